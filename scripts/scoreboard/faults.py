"""Finds wrong answers, disagreements and crashes. These need no second run to be believed."""

import math
from dataclasses import replace

from .results import EARLIER, PEERS, Finding, Run, Runs


def words_differ(one: str, other: str) -> bool:
    if one == other or "unknown" in (one, other):
        return False
    try:
        # An irrational optimum is kept only to some digits, but a count is exact.
        is_count = one.isdigit() and other.isdigit()
        return is_count or not math.isclose(float(one), float(other), rel_tol=1e-10, abs_tol=1e-8)
    except ValueError:
        return True


def disagree(one: Run, other: Run) -> bool:
    """Only as much is compared as both have said."""
    pairs = ((one.answer, other.answer), (one.value, other.value))
    return any(any(map(words_differ, first.split(), second.split())) for first, second in pairs)


def mark_wrong(runs: Runs, statuses: dict[str, str]) -> Runs:
    """Judges by the table's status, which many files do not state themselves. It holds for every check."""

    def judge(run: Run, status: str) -> Run:
        is_wrong = status and any(words_differ(word, status) for word in run.answer.split())
        return replace(run, outcome="wrong", detail=f"{run.answer}, but the status is {status}") if is_wrong else run

    return {file: {solver: judge(run, statuses[file]) for solver, run in row.items()} for file, row in runs.items()}


def said(run: Run) -> str:
    return f"{run.answer} {run.value}".strip()


def find_faults(runs: Runs) -> list[Finding]:
    findings = []
    for file, row in runs.items():
        ours = [solver for solver in row if solver not in (EARLIER, *PEERS)]
        for solver, run in row.items():
            if run.outcome == "wrong":
                text = f"{file}: {solver} is wrong: {run.detail or run.answer}"
                findings.append(Finding("worse" if solver in ours else "note", text))
            elif run.outcome == "crash" and solver in ours:
                findings.append(Finding("worse", f"{file}: {solver} crashed: {run.detail}"))
        unrefuted = sorted(solver for solver, run in row.items() if run.outcome != "wrong")
        findings += [
            Finding("worse", f"{file}: {one} ({said(row[one])}) and {other} ({said(row[other])}) disagree")
            for index, one in enumerate(unrefuted)
            for other in unrefuted[index + 1 :]
            if (one in ours or other in ours) and disagree(row[one], row[other])
        ]
    return findings
