"""Decides what was wrong with a run."""

import re
from dataclasses import dataclass
from pathlib import Path

from .case import Case, Known
from .process import Run, overrun, run

SLACK_SECONDS = 0.3
SLACK_SHARE_OF_MEMORY = 0.25
# An overrun counts only if it shows in this many runs in a row, since the machine may be busy.
REPEATS = 3
ANSWERS = ("sat", "unsat", "unknown")
COMPLETE_LIST = re.compile(r"^(\d+) real solutions?$", re.MULTILINE)


@dataclass(frozen=True)
class Fault:
    kind: str
    detail: str


@dataclass(frozen=True)
class Verdict:
    run: Run
    faults: list[Fault]
    seconds_over: float
    share_over_memory: float


def without_numbers(message: str) -> str:
    return re.sub(r"\d+", "N", message)[:110]


def crash(outcome: Run) -> Fault | None:
    place = outcome.steps[-1].name
    if found := re.search(r"panicked at (\S+?)(?::\d+)?:\n(.*)", outcome.errors):
        return Fault(f"panic at {found[1]}", f"in {place}: {found[2][:200]}")
    if "overflowed its stack" in outcome.errors:
        return Fault(f"stack overflow in {place}", "")
    said = "\n".join([*(response for step in outcome.steps for response in step.responses), outcome.errors])
    if found := re.search(r"(internal error|panicked).*", said):
        return Fault(without_numbers(found[0]), found[0][:200])
    if outcome.exit_code not in (0, 1) and not outcome.was_killed:
        ending = f"signal {-outcome.exit_code}" if outcome.exit_code < 0 else f"exit code {outcome.exit_code}"
        return Fault(f"{ending} in {place}", " ".join(outcome.errors[-200:].split()))
    return None


def subcommand_answer(case: Case, outcome: Run) -> str:
    """What a subcommand's output says of whether the assertions have a solution."""
    if outcome.exit_code != 0:
        is_infinite = "infinitely many" in outcome.output or '"status":"infinite"' in outcome.output
        return "sat" if is_infinite else "unknown"
    if found := COMPLETE_LIST.search(outcome.output) or re.search(
        r'(?:True cells: |"true_cells":)(\d+)', outcome.output
    ):
        return "unsat" if found[1] == "0" else "sat"
    if case.subcommand == "solutions":
        return "unsat" if '"solutions":[]' in outcome.output else "sat"
    return {"false": "unsat", "true": "sat"}.get(outcome.output.strip(), "done")


def answers(case: Case, outcome: Run) -> list[str]:
    if case.subcommand:
        return [subcommand_answer(case, outcome)]
    checks = [step for step in outcome.steps if step.name.startswith("check-sat")]
    return [next((response for response in step.responses if response in ANSWERS), "none") for step in checks]


def wrong_answer(case: Case, outcome: Run) -> Fault | None:
    given, asker = answers(case, outcome), case.subcommand or "a check"
    # In a decomposition, a comparison that divides by zero is false, so the planted point may not count.
    if case.known is Known.SATISFIABLE and "unsat" in given and case.subcommand != "cad":
        return Fault(f"wrong answer: {asker} finds no solution", "one was planted")
    is_last_given = case.subcommand or outcome.steps[-1].name == "exit"
    # Under a side condition that cannot hold, any formula is a right elimination.
    if case.known is Known.CONTRADICTORY and is_last_given and given[-1] == "sat" and "--assume" not in case.arguments:
        return Fault(f"wrong answer: {asker} finds a solution", Known.CONTRADICTORY.value)
    return None


def seconds_over(case: Case, outcome: Run) -> tuple[float, str]:
    """The worst overrun, and the name of the step that spent the most time past a limit."""
    overruns = [(overrun(case, step, step.end), step) for step in outcome.steps]
    _, culprit = max(overruns, key=lambda pair: min(pair[0], pair[1].end - pair[1].start))
    return max(seconds for seconds, _ in overruns), culprit.name


@dataclass(frozen=True)
class Judge:
    eqcad: Path
    patience: float
    is_timed: bool

    def once(self, case: Case) -> Verdict:
        outcome = run(self.eqcad, case, self.patience)
        faults = [fault for fault in (crash(outcome), wrong_answer(case, outcome)) if fault]
        seconds, culprit = seconds_over(case, outcome)
        share = outcome.megabytes / case.megabytes - 1 if outcome.megabytes and case.megabytes else 0
        if self.is_timed and seconds > SLACK_SECONDS:
            ending = "killed " if outcome.was_killed else ""
            detail = f"{ending}{seconds:.2f} s past the limit, with {outcome.processor_seconds:.2f} s of CPU in all"
            faults.append(Fault(f"overrun of time in {culprit}", detail))
        if self.is_timed and share > SLACK_SHARE_OF_MEMORY:
            detail = f"{outcome.megabytes:.0f} MB under a limit of {case.megabytes:.0f}"
            faults.append(Fault(f"overrun of memory in {case.subcommand or 'a script'}", detail))
        return Verdict(outcome, faults, seconds, share)

    def confirmed(self, case: Case) -> Verdict:
        """Repeats a run that passed a limit, and takes the mildest. A crash or a wrong answer counts at once."""
        verdicts = [self.once(case)]
        while len(verdicts) < REPEATS - verdicts[-1].run.was_killed and only_overruns(verdicts[-1]):
            verdicts.append(self.once(case))
        if not only_overruns(verdicts[-1]):
            return verdicts[-1]
        return min(verdicts, key=lambda verdict: (len(verdict.faults), verdict.seconds_over))


def only_overruns(verdict: Verdict) -> bool:
    return bool(verdict.faults) and all(fault.kind.startswith("overrun") for fault in verdict.faults)
