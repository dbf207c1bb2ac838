"""What a measurement leaves behind, and how that is saved."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal, Self

CURRENT, EARLIER = "eqcad", "earlier"
PEERS = ("z3", "Yices", "cvc5", "QEPCAD", "msolve")
REPOSITORY = Path(__file__).resolve().parents[2]


class Refused(Exception):
    """The command cannot go on, for a reason that the user can mend."""


class Absent(Exception):
    """Files, a program or a measurement that something needs are not there."""


@dataclass(frozen=True)
class Run:
    """One solver on one file. The outcomes are those of `eqcad bench`."""

    outcome: str
    seconds: float
    # This has a word for each check, or a count, and must agree with the file's status.
    answer: str = ""
    # This is a further result, such as an optimum, on which the builds must agree.
    value: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    detail: str = ""

    @property
    def is_solved(self) -> bool:
        return self.outcome == "solved"


# The keys are a file's name, and then a solver's.
Runs = dict[str, dict[str, Run]]


@dataclass(frozen=True)
class Finding:
    kind: Literal["worse", "better", "note"]
    text: str


@dataclass(frozen=True)
class Scores:
    """A finished set. It is official if it ran on all its files at its own limit."""

    limit: float
    is_official: bool
    solvers: list[str]
    runs: Runs
    findings: list[Finding]

    def save(self, path: Path) -> None:
        # Renaming keeps an interrupted write from leaving half a file.
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(asdict(self)), encoding="utf-8")
        draft.replace(path)

    @classmethod
    def load(cls, path: Path) -> Self:
        saved = json.loads(path.read_text(encoding="utf-8"))
        runs = {file: {solver: Run(**run) for solver, run in row.items()} for file, row in saved["runs"].items()}
        return cls(**saved | {"runs": runs, "findings": [Finding(**finding) for finding in saved["findings"]]})

    def within(self, family: str) -> Self:
        """The part whose files have this text in the name of their folder."""
        runs = {file: row for file, row in self.runs.items() if family in file.rpartition("/")[0]}
        if not runs:
            raise Absent(f"no files of {family}")
        return type(self)(self.limit, self.is_official, self.solvers, runs, [])

    def of(self, solver: str) -> list[Run]:
        if solver not in self.solvers:
            raise Absent(f"{solver} did not run")
        return [row[solver] for row in self.runs.values()]

    def solved(self, *solvers: str) -> int:
        """How many files at least one of the solvers solved."""
        return sum(any(run.is_solved for run in row) for row in zip(*map(self.of, solvers), strict=True))

    def seconds(self, solver: str) -> float:
        return sum(run.seconds for run in self.of(solver))

    def par2(self, solver: str) -> float:
        return sum(run.seconds if run.is_solved else 2 * self.limit for run in self.of(solver))

    def peak_mb(self, solver: str) -> float:
        return max(run.figures["peak_mb"] for run in self.of(solver))

    def solved_by_both(self, first: str, second: str) -> list[tuple[Run, Run]]:
        pairs = zip(self.of(first), self.of(second), strict=True)
        return [(one, other) for one, other in pairs if one.is_solved and other.is_solved]
