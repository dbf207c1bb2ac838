"""Compares this build with the earlier one. A loss is reported only if it shows again in runs of its own."""

import math
from collections.abc import Callable, Iterable

from .faults import find_faults
from .results import CURRENT, EARLIER, Finding, Run, Runs

# This runs files with one job at a time, given the solvers in their order and the limit.
Rerun = Callable[[list[str], list[str], float], Runs]

ROUNDS = 3
# Two timings of the same work can differ by a third, so a larger ratio is suspect.
SUSPECT = 1.35
# Noise only ever adds time, so the best of several timings is steadier than one. These ratios are for the best.
SLOWER, SAME = 1.5, 1.2
# Smaller differences, in seconds, can come from starting a process.
FILE_SLACK, SET_SLACK = 0.05, 0.1
# A rerun gets more time, so that a file near the limit shows how long it really takes.
EXTENSION = 1.5
# After this many losses in a set the verdict is certain, and further reruns would only delay it.
ENOUGH_LOSSES = 5


def solving_time(run: Run) -> float:
    return run.seconds if run.is_solved else math.inf


def best_time(runs: Iterable[Run]) -> float:
    return min(map(solving_time, runs))


def fewest_atoms(runs: Iterable[Run]) -> float:
    """The size of the shortest result of an elimination. Other kinds of run have size zero."""
    return min((run.figures.get("atoms", 0) for run in runs if run.is_solved), default=math.inf)


def exceeds(seconds: float, other: float, ratio: float) -> bool:
    return seconds > ratio * other + FILE_SLACK


def is_larger(these: list[Run], those: list[Run]) -> bool:
    return fewest_atoms(those) < fewest_atoms(these) < math.inf


def is_suspect(now: Run, before: Run) -> bool:
    # A wrong answer or a crash is reported as such.
    if now.outcome in ("wrong", "crash"):
        return False
    return exceeds(solving_time(now), solving_time(before), SUSPECT) or is_larger([now], [before])


def turn_order(turn: int) -> list[str]:
    return [CURRENT, EARLIER] if turn % 2 else [EARLIER, CURRENT]


def judge_file(file: str, first: dict[str, Run], now: list[Run], before: list[Run], limit: float) -> Finding | None:
    """The verdict on a suspect, from its reruns."""
    new, old = best_time(now), best_time(before)
    result = f"{new:.2f} s" if new < math.inf else now[-1].outcome
    times = f"{result}, against {old:.2f} s before"
    if old == math.inf:
        is_settled = new < math.inf
        return None if is_settled else Finding("note", f"{file}: the earlier build solved it once, but not again")
    if new > limit and not first[CURRENT].is_solved:
        if exceeds(new, old, SAME):
            return Finding("worse", f"{file}: lost: {times}")
        return Finding("note", f"{file}: at the limit in both builds: {times}")
    if is_larger(now, before):
        return Finding("worse", f"{file}: larger: {fewest_atoms(now):g} atoms, against {fewest_atoms(before):g} before")
    return Finding("worse", f"{file}: slower: {times}") if exceeds(new, old, SLOWER) else None


def rerun_file(file: str, first: dict[str, Run], limit: float, rerun: Rerun) -> list[dict[str, Run]]:
    """Alternates the builds, and stops early once this one has matched the best that the earlier one ever did."""
    rows: list[dict[str, Run]] = []
    for turn in range(ROUNDS):
        # If the earlier build now passes the limit too, a timeout must still mean that this one is clearly slower.
        needed = max(limit, min((row[EARLIER].seconds for row in rows), default=0))
        rows.append(rerun([file], turn_order(turn), EXTENSION * needed)[file])
        now, before = [row[CURRENT] for row in rows], [row[EARLIER] for row in [first, *rows]]
        is_as_fast = best_time(now) <= limit and not exceeds(best_time(now), best_time(before), SAME)
        if is_as_fast and not is_larger(now, before):
            break
    return rows


def totals(rounds: list[Runs], files: list[str]) -> tuple[float, float]:
    """The sums of each file's best time, for this build and for the earlier one."""
    now, before = (
        sum(min(runs[file][solver].seconds for runs in rounds) for file in files) for solver in (CURRENT, EARLIER)
    )
    return now, before


def compare_totals(runs: Runs, limit: float, tolerance: float, rerun: Rerun) -> list[Finding]:
    """Finds a set that is slower as a whole, though no single file need stand out."""
    files = [file for file, row in runs.items() if row[CURRENT].is_solved and row[EARLIER].is_solved]
    now, before = totals([runs], files)
    if before > tolerance * now + SET_SLACK:
        return [Finding("better", f"faster as a whole: {now:.2f} s, against {before:.2f} s before")]
    rounds: list[Runs] = []
    while now > tolerance * before + SET_SLACK:
        if len(rounds) == ROUNDS:
            return [Finding("worse", f"slower as a whole: {now:.2f} s, against {before:.2f} s on {len(files)} files")]
        rounds.append(rerun(files, turn_order(len(rounds)), EXTENSION * limit))
        now, before = totals(rounds, files)
    return []


def some_of(files: list[str]) -> str:
    return ", ".join(files[:3]) + (f" and {len(files) - 3} more" if len(files) > 3 else "")


def find_gains(runs: Runs) -> list[Finding]:
    gains: dict[str, list[str]] = {"newly solved": [], "smaller": [], "faster": []}
    for file, row in runs.items():
        now, before = row[CURRENT], row[EARLIER]
        if now.is_solved and not before.is_solved:
            gains["newly solved"].append(file)
        elif is_larger([before], [now]):
            gains["smaller"].append(file)
        elif exceeds(solving_time(before), solving_time(now), SLOWER):
            gains["faster"].append(file)
    return [Finding("better", f"{len(files)} {gain}: {some_of(files)}") for gain, files in gains.items() if files]


def compare(runs: Runs, limit: float, tolerance: float, rerun: Rerun) -> list[Finding]:
    """The losses and gains of a set. Its total time may grow by the factor `tolerance`."""
    suspects = [file for file, row in runs.items() if is_suspect(row[CURRENT], row[EARLIER])]
    suspects.sort(key=lambda file: (runs[file][CURRENT].is_solved, runs[file][EARLIER].seconds))
    findings: list[Finding] = []
    # These count towards the total. A file that has a finding of its own is not reported twice.
    others = dict(runs)
    for index, file in enumerate(suspects):
        if sum(finding.kind == "worse" for finding in findings) >= ENOUGH_LOSSES:
            findings.append(Finding("worse", f"also suspected, but not rerun: {', '.join(suspects[index:])}"))
            return findings + find_gains(runs)
        rows = rerun_file(file, runs[file], limit, rerun)
        now, before = [row[CURRENT] for row in rows], [row[EARLIER] for row in rows]
        faults = next(filter(None, (find_faults({file: row}) for row in rows)), [])
        verdict = judge_file(file, runs[file], now, before, limit)
        findings += faults + ([verdict] if verdict else [])
        if verdict:
            del others[file]
        else:
            others[file] = {CURRENT: min(now, key=solving_time), EARLIER: min(before, key=solving_time)}
    return findings + compare_totals(others, limit, tolerance, rerun) + find_gains(runs)
