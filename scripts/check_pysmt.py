"""Drives eqcad through pySMT's generic solver: push and pop, validity, and a model.

usage: check_pysmt.py PATH_TO_EQCAD
"""

import sys
from fractions import Fraction

from pysmt.logics import QF_NRA
from pysmt.shortcuts import GE, GT, LT, And, Equals, Real, Solver, Symbol, get_env
from pysmt.typing import REAL


def expect(what: str, expected: object, found: object) -> None:
    if found != expected:
        sys.exit(f"{what}: expected {expected}, found {found}")
    print(f"{what}: {found}")


def main(program: str) -> None:
    get_env().factory.add_generic_solver("eqcad", [program], [QF_NRA])
    x, y = Symbol("x", REAL), Symbol("y value", REAL)
    with Solver(name="eqcad", logic=QF_NRA) as solver:
        solver.add_assertion(Equals(x * x + y * y, Real(1)))
        expect("the circle has a point", True, solver.solve())

        solver.push()
        solver.add_assertion(GT(x * y, Real(1)))
        expect("it reaches x y > 1", False, solver.solve())
        solver.pop()

        expect("x y <= 1/2 all round it", True, solver.is_valid(GE(Real(Fraction(1, 2)), x * y)))

        solver.add_assertion(And(Equals(x, Real(Fraction(3, 5))), LT(y, Real(0))))
        expect("it has a point below x = 3/5", True, solver.solve())
        expect("its y", Fraction(-4, 5), solver.get_py_value(y))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
