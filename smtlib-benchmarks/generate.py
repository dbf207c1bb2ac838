"""Writes problems of the classic scalable families, in sizes from 1 up to a limit."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

# The most unit spheres that can touch one more, in the dimensions where this is known.
KISSING_NUMBERS = {1: 2, 2: 6, 3: 12, 4: 24, 8: 240}


def apply(operator: str, arguments: Sequence[str]) -> str:
    return arguments[0] if len(arguments) == 1 else f"({operator} {' '.join(arguments)})"


def sum_of_squares(terms: Sequence[str]) -> str:
    return apply("+", [f"(* {term} {term})" for term in terms])


def script(status: str, variables: Sequence[str], assertions: Sequence[str]) -> str:
    lines = ["(set-logic QF_NRA)", f"(set-info :status {status})"]
    lines += [f"(declare-const {variable} Real)" for variable in variables]
    lines += [f"(assert {assertion})" for assertion in assertions]
    return "\n".join([*lines, "(check-sat)", ""])


def hong(dimension: int) -> str:
    """A point inside the unit ball whose coordinates have a product above 1."""
    point = [f"x{axis}" for axis in range(dimension)]
    return script("unsat", point, [f"(< {sum_of_squares(point)} 1)", f"(> {apply('*', point)} 1)"])


def kissing_status(spheres: int, dimension: int) -> str:
    if dimension in KISSING_NUMBERS:
        return "sat" if spheres <= KISSING_NUMBERS[dimension] else "unsat"
    known_to_fit = max(number for lower, number in KISSING_NUMBERS.items() if lower < dimension)
    return "sat" if spheres <= known_to_fit else "unknown"


def kissing(spheres: int, dimension: int) -> str:
    """Points of the unit sphere that are at least 1 apart."""
    points = [[f"x{sphere}_{axis}" for axis in range(dimension)] for sphere in range(spheres)]
    assertions = [f"(= {sum_of_squares(point)} 1)" for point in points]
    for first, second in combinations(points, 2):
        differences = [f"(- {a} {b})" for a, b in zip(first, second, strict=True)]
        assertions.append(f"(>= {sum_of_squares(differences)} 1)")
    return script(kissing_status(spheres, dimension), [name for point in points for name in point], assertions)


def problems(size: int, dimensions: Sequence[int]) -> Iterator[tuple[str, str]]:
    for count in range(1, size + 1):
        yield f"hong/hong-{count:02}.smt2", hong(count)
        for dimension in dimensions:
            yield f"kissing/kissing-{count:02}-in-{dimension}d.smt2", kissing(count, dimension)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to put hong/ and kissing/")
    parser.add_argument("--size", type=positive, default=12, help="the most variables (Hong) or spheres (kissing)")
    parser.add_argument("--dimensions", type=positive, nargs="+", default=[2, 3, 4], help="of the kissing problems")
    arguments = parser.parse_args()
    for name, text in problems(arguments.size, arguments.dimensions):
        path = arguments.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="ascii")


if __name__ == "__main__":
    main()
