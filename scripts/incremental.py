#!/usr/bin/env python3
"""Derives push/pop workloads and their reset twins, and times solvers on both.

Each source (a folder, a list or a file) gives a row, and so do a generated unrolling and a bisection.
The exit code is 1 if any two runs disagree on a query.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from pathlib import Path

from benchmark_text import Run, files_in, named_command, read, run

LOGIC = "(set-logic QF_NRA)"
PUSH, POP, CHECK = "(push 1)", "(pop 1)", "(check-sat)"
MODES = ("push/pop", "reset")
CONJUNCTS = range(4, 41)


@dataclass(frozen=True)
class Workload:
    """Commands that use push and pop."""

    name: str
    commands: list[str]

    def script(self, mode: str) -> list[str]:
        """In reset mode, each query starts afresh and repeats all that is in force."""
        if mode == "push/pop":
            return [LOGIC, *self.commands]
        script: list[str] = []
        scopes: list[list[str]] = [[]]
        for command in self.commands:
            if command == PUSH:
                scopes.append([])
            elif command == POP:
                scopes.pop()
            elif command == CHECK:
                script += [LOGIC, *(line for scope in scopes for line in scope), CHECK, "(reset)"]
            else:
                scopes[-1].append(command)
        return script


def query(formula: str) -> list[str]:
    return [PUSH, f"(assert {formula})", CHECK, POP]


def replay(path: Path) -> Workload | None:
    """Tests the negation of each conjunct, then asserts the conjunct; at the end, pops back while querying."""
    benchmark = read(path)
    conjuncts = benchmark.conjuncts()
    if conjuncts is None or len(conjuncts) not in CONJUNCTS:
        return None
    commands = list(benchmark.declarations)
    for conjunct in conjuncts:
        commands += [*query(f"(not {conjunct})"), PUSH, f"(assert {conjunct})", CHECK]
    return Workload(path.stem, commands + [POP, CHECK] * len(conjuncts))


def unrolling(depth: int) -> Workload:
    """Bounded model checking of a bouncing ball that loses a varying share of its speed."""
    commands = ["(declare-fun v0 () Real)", "(assert (and (<= 8 v0) (<= v0 10)))"]
    for step in range(1, depth + 1):
        before, after, share = f"v{step - 1}", f"v{step}", f"k{step}"
        commands += [f"(declare-fun {name} () Real)" for name in (after, share)]
        commands.append(f"(assert (and (<= 0.5 {share}) (<= {share} 0.9) (= {after} (* {share} {before}))))")
        commands += query(f"(> (* {after} {after}) 100)") + query(f"(< (* {after} {after}) 1)")
    return Workload(f"unrolling-{depth}", commands)


def bisection(radius: int, rounds: int) -> Workload:
    """Finds the greatest x y z in a ball, which is the cube of radius / sqrt(3)."""
    commands = [f"(declare-fun {name} () Real)" for name in "xyz"]
    commands.append(f"(assert (<= (+ (* x x) (* y y) (* z z)) {radius**2}))")
    low, high = Fraction(0), Fraction(radius**3)
    for _ in range(rounds):
        middle = (low + high) / 2
        commands += query(f"(> (* x y z) (/ {middle.numerator} {middle.denominator}))")
        low, high = (middle, high) if 27 * middle**2 < radius**6 else (low, middle)
    return Workload(f"bisection-{radius}", commands)


def groups(sources: list[Path], count: int) -> Iterator[tuple[str, list[Workload]]]:
    for source in sources:
        paths = files_in(source)
        random.Random(0).shuffle(paths)
        yield source.stem, list(islice(filter(None, map(replay, paths)), count))
    yield "unrolling", [unrolling(depth) for depth in (5, 10, 20)]
    yield "bisection", [bisection(radius, 30) for radius in (1, 2, 3)]


@dataclass
class Tally:
    """The time of one solver in one mode. A workload that is not wholly answered costs the time limit."""

    seconds: float = 0
    unfinished: int = 0

    def __str__(self) -> str:
        return f"{self.seconds:.3f}" + (f" ({self.unfinished})" if self.unfinished else "")


@dataclass
class Bench:
    """Runs workloads under each solver and mode."""

    commands: dict[tuple[str, str], str]
    folder: Path
    timeout: float
    repeats: int
    start_up: dict[tuple[str, str], float] = field(default_factory=dict)
    disagreements: int = 0

    def __post_init__(self) -> None:
        empty = Workload("empty", [CHECK])
        self.start_up = {key: self.run(key, empty).seconds for key in self.commands}

    def run(self, key: tuple[str, str], workload: Workload) -> Run:
        """The fastest of some runs, since most workloads take less time than a process needs to start."""
        path = self.folder / f"{workload.name}.{key[1].replace('/', '-')}.smt2"
        runs: list[Run] = []
        while len(runs) < self.repeats and sum(done.seconds for done in runs) < self.timeout:
            runs.append(run(self.commands[key], workload.script(key[1]), path, self.timeout))
        return min(runs, key=lambda done: done.seconds)

    def measure(self, workload: Workload, *rows: dict[tuple[str, str], Tally]) -> None:
        seen: dict[int, str] = {}
        for key in self.commands:
            result = self.run(key, workload)
            decided = {index: answer for index, answer in enumerate(result.answers()) if answer != "unknown"}
            if any(seen.setdefault(index, answer) != answer for index, answer in decided.items()):
                print(f"{workload.name}: {' '.join(key)} disagrees with an earlier run", file=sys.stderr)
                self.disagreements += 1
            finished = len(decided) == workload.commands.count(CHECK)
            for row in rows:
                tally = row.setdefault(key, Tally())
                tally.seconds += max(0, result.seconds - self.start_up[key]) if finished else self.timeout
                tally.unfinished += not finished


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path)
    parser.add_argument("--solver", action="append", type=named_command, required=True, metavar="NAME=COMMAND")
    parser.add_argument("--count", type=int, default=12, help="files from each source")
    parser.add_argument("--timeout", type=float, default=2, help="seconds for one workload")
    parser.add_argument("--repeats", type=int, default=10, help="runs of each script, as far as its time allows")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the scripts")
    return parser.parse_args()


def main() -> int:
    args = arguments()
    commands = {(name, mode): command for name, command in args.solver for mode in MODES}
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(commands, folder, args.timeout, args.repeats)
        print("Seconds without start-up, and in brackets the workloads that were not finished.\n")
        print_row("workloads", "queries", *(" ".join(key) for key in commands))
        print_row("---", *["--:"] * (1 + len(commands)))
        derived: dict[tuple[str, str], Tally] = {}
        for index, (name, workloads) in enumerate(groups(args.sources, args.count)):
            row: dict[tuple[str, str], Tally] = {}
            for workload in workloads:
                bench.measure(workload, row, derived if index < len(args.sources) else {})
            print_row(name, sum(workload.commands.count(CHECK) for workload in workloads), *row.values())
            if index + 1 == len(args.sources):
                print_row("all from files", "", *derived.values())
    return 1 if bench.disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
