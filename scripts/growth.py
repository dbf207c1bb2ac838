#!/usr/bin/env python3
"""Times solvers on scripts whose cost should grow gently with their size. A wrong answer gives the exit code 1."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmark_text import named_command, run
from incremental import CHECK, print_row, query


def reals(count: int) -> list[str]:
    return [f"(declare-const x{index} Real)" for index in range(count)]


def unrolled(size: int, step: str, bad: str) -> list[str]:
    script = [*reals(1), "(assert (= x0 0))"]
    for index in range(size):
        old, new = f"x{index}", f"x{index + 1}"
        script += [f"(declare-const {new} Real)", f"(assert {step.format(old=old, new=new)})", *query(bad.format(new))]
    return script


def branch(size: int) -> list[str]:
    return unrolled(size, "(or (= {new} (- {old} 3)) (<= (- {old} 1) {new} {old}))", "(> {} 0)")


def unroll(size: int) -> list[str]:
    return unrolled(size, "(<= {old} {new} (+ {old} 1))", "(< {} 0)")


def big_base(size: int) -> list[str]:
    base = [f"(assert (> (* x{index} x{index}) {index + 1}))" for index in range(size)]
    return reals(size) + base + [line for index in range(100) for line in query(f"(< (* x{index} x{index}) 1)")]


def cycle(size: int) -> list[str]:
    return [*reals(size), *(f"(assert (< x{index} x{(index + 1) % size}))" for index in range(size)), CHECK]


def count(size: int) -> list[str]:
    summands = " ".join(f"(ite (> x{index} 0) 1 0)" for index in range(size))
    return [*reals(size), f"(assert (>= (+ {summands}) {size // 2}))", CHECK]


@dataclass(frozen=True)
class Family:
    """Every check of its scripts has the same answer."""

    script: Callable[[int], list[str]]
    sizes: tuple[int, ...]
    logic: str = "QF_LRA"
    answer: str = "unsat"


FAMILIES = [
    Family(branch, (200, 1000)),
    Family(unroll, (3000, 15000, 30000)),
    Family(big_base, (10000, 50000), logic="QF_NRA"),
    Family(cycle, (1500, 7500)),
    Family(count, (200, 1000), answer="sat"),
]


def measure(command: str, family: Family, size: int, path: Path, timeout: float) -> str:
    """The best of three runs, or one that takes long."""
    script = [f"(set-logic {family.logic})", *family.script(size)]
    times: list[float] = []
    while len(times) < 3 and sum(times) < timeout / 2:
        result = run(command, script, path, timeout)
        if set(result.answers()) - {family.answer, "unknown"}:
            sys.exit(f"{command} is wrong on {family.script.__name__} {size}")
        if result.answers().count(family.answer) < script.count(CHECK):
            return f"> {timeout:g}"
        times.append(result.seconds)
    return f"{min(times):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", action="append", type=named_command, required=True, metavar="NAME=COMMAND")
    parser.add_argument("--timeout", type=float, default=5, help="seconds for one script")
    args = parser.parse_args()
    print_row("script", "size", *(name for name, _ in args.solver))
    print_row("---", *["--:"] * (1 + len(args.solver)))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "growth.smt2"
        for family in FAMILIES:
            for size in family.sizes:
                cells = [measure(command, family, size, path, args.timeout) for _, command in args.solver]
                print_row(family.script.__name__, size, *cells)


if __name__ == "__main__":
    main()
