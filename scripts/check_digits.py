#!/usr/bin/env python3
"""Compares the digits that eqcad gives for transcendental functions with those of mpmath.

The arguments are of any size, and often next to a zero or a pole. The exit code is 1 if a digit is wrong or missing.
"""

import argparse
import math
import random
import re
import subprocess
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath

DIGITS = 40
BATCH = 2_000
# Each function with its domain, short of values that are too long to print.
FUNCTIONS: dict[str, tuple[Any, Callable[[float], bool]]] = {
    "exp": (mpmath.exp, lambda x: abs(x) < 500),
    "log": (mpmath.log, lambda x: x > 0),
    "sin": (mpmath.sin, math.isfinite),
    "cos": (mpmath.cos, math.isfinite),
    "tan": (mpmath.tan, math.isfinite),
    "arctan": (mpmath.atan, math.isfinite),
    "arcsin": (mpmath.asin, lambda x: abs(x) <= 1),
    "arccos": (mpmath.acos, lambda x: abs(x) <= 1),
    "sinh": (mpmath.sinh, lambda x: abs(x) < 500),
    "atanh": (mpmath.atanh, lambda x: abs(x) < 1),
}


def argument(rng: random.Random) -> float:
    sizes = [
        math.ldexp(rng.random(), rng.randrange(-1000, 1000)),
        (rng.randrange(1 << 30) >> rng.randrange(30)) * math.pi / 2,
        1 + math.ldexp(rng.random() - 0.5, -rng.randrange(53)),
        math.ldexp(rng.random(), rng.randrange(-4, 11)),
    ]
    return rng.choice(sizes) * rng.choice((1, -1))


def draw(rng: random.Random) -> tuple[str, float]:
    name = rng.choice(list(FUNCTIONS))
    while not FUNCTIONS[name][1](x := argument(rng)):
        pass
    return name, x


def is_right(name: str, x: float, line: str) -> bool:
    """Whether the value, cut off after its digits, is the one at the end of the line."""
    if not (found := re.search(r" (\(- )?(\d+\.\d+)\??\)?\)\)$", line)):
        return False
    # The cosine of a tiny angle is 1 to twice as many bits as the angle has zeros.
    with mpmath.workprec(1_000 + 2 * abs(math.frexp(x)[1])):
        value = FUNCTIONS[name][0](mpmath.mpf(x))
        digits = int(mpmath.floor(abs(value) * 10**DIGITS))
    return Fraction(found[2]) == Fraction(digits, 10**DIGITS) and (digits == 0 or (value < 0) == bool(found[1]))


def count_faults(eqcad: str, calls: list[tuple[str, float]]) -> int:
    queries = ["(get-value (({} (/ {} {}))))".format(name, *x.as_integer_ratio()) for name, x in calls]
    script = f"(set-option :pp.decimal_precision {DIGITS})(check-sat)" + "\n".join(queries)
    lines = subprocess.run([eqcad], input=script, capture_output=True, text=True, check=False).stdout.splitlines()
    faults = [(call, line) for call, line in zip(calls, lines[1:], strict=True) if not is_right(*call, line)]
    for (name, x), line in faults:
        print(f"{name} of {x!r}: ...{line[-80:]}")
    return len(faults)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("eqcad")
    parser.add_argument("--count", type=int, default=BATCH, help="how many arguments")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng, faults = random.Random(options.seed), 0
    for done in range(0, options.count, BATCH):
        faults += count_faults(options.eqcad, [draw(rng) for _ in range(min(BATCH, options.count - done))])
    print(f"{options.count} arguments, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
