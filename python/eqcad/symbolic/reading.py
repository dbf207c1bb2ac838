"""Terms from SymPy. An expression has a value only where each part of it is real and finite."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import sympy
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from .._core import EqcadError
from ..build import And, If, IsInt, Or, ToInt
from ..node import BOOL, INT, REAL, SortRef
from ..stackless import Call, finish
from ..terms import FALSE, STRICT, TRUE, FuncDeclRef, apply, cast, exact, fraction, make, number, restrict, split
from .operators import NAMES

FORMULAS = (BooleanAtom, BooleanFunction, sympy.Rel)
KNOWN_ASSUMPTIONS = [sympy.Symbol("x", **facts).assumptions0 for facts in ({}, {"real": True}, {"integer": True})]


def from_sympy(expr: Any, sort: SortRef = REAL) -> Any:
    """`sort` is that of a symbol which stands alone."""
    return finish(_read(expr, sort, {}))


def _read(expr: Any, sort: SortRef, done: dict[tuple[int, SortRef], Any]) -> Call:
    # The key is the expression's identity, because SymPy's hash and equality recurse.
    if (key := (id(expr), sort)) not in done:
        combine, operands = _rule(expr, sort)
        values = []
        for operand, its_sort in operands:
            values.append((yield _read(operand, its_sort, done)))
        done[key] = combine(*values)
    return done[key]


def _rule(expr: Any, sort: SortRef) -> tuple[Callable[..., Any], list[tuple[Any, SortRef]]]:
    """The function that gives the expression's term, and the operands that it needs with their likely sorts."""
    if expr.func is sympy.Piecewise:
        return _piecewise, [operand for case in expr.args for operand in ((case.expr, sort), (case.cond, BOOL))]
    if expr.func in FUNCTIONS:
        return FUNCTIONS[expr.func], [(arg, REAL) for arg in expr.args]
    if expr.func in NAMES:
        is_logical = isinstance(expr, BooleanFunction) or any(isinstance(arg, FORMULAS) for arg in expr.args)
        return lambda *args: apply(NAMES[expr.func], args), [(arg, BOOL if is_logical else REAL) for arg in expr.args]
    return partial(_leaf, expr, sort), []


def _leaf(expr: Any, sort: SortRef) -> Any:
    if isinstance(expr, sympy.Symbol):
        if expr.assumptions0 not in KNOWN_ASSUMPTIONS:
            raise EqcadError(f"{expr} has assumptions beyond real or integer: state them as constraints")
        name = f"{expr.name}.{expr.dummy_index}" if expr.is_Dummy else expr.name
        return FuncDeclRef(name, (), INT if expr.is_integer and sort is not BOOL else sort, expr)()
    if isinstance(expr, BooleanAtom):
        return TRUE if expr else FALSE
    if isinstance(expr, sympy.Rational | sympy.Float):
        return number(fraction(expr), INT if expr.is_Integer else REAL)
    if expr is sympy.zoo or expr is sympy.nan:
        # SymPy leaves these in the cases of a `Piecewise` that have no value.
        return restrict(number(0, REAL), FALSE)
    if isinstance(expr, sympy.CRootOf) and expr.is_real:
        (lower, upper), _ = expr.poly.intervals()[expr.index]
        return exact([int(each) for each in reversed(expr.poly.all_coeffs())], fraction(lower), fraction(upper))
    # Printing a whole expression would recurse.
    raise EqcadError(f"{expr if expr.is_Atom or isinstance(expr, sympy.CRootOf) else expr.func} is beyond real algebra")


def _piecewise(*operands: Any) -> Any:
    """The operands are values and their conditions in turn. There is no value where no condition holds."""
    *cases, (last, last_condition) = zip(operands[::2], operands[1::2], strict=True)
    result = restrict(last, last_condition)
    for value, condition in reversed(cases):
        result = If(condition, value, result)
    return result


def _power(base: Any, exponent: Any) -> Any:
    """SymPy takes the principal power, which is real for a negative base only if the exponent is whole."""
    power = apply("^", (base, exponent))
    (b, _), (e, _) = split(base), split(exponent)
    if b.op == "number" and b.data > 0:
        return power
    if e.op != "number":
        return restrict(power, Or(b > 0, And(b < 0, IsInt(e)), And(b == 0, e >= 0)))
    if e.data.denominator == 1:
        return restrict(power, b != 0) if e.data < 0 else power
    return restrict(power, b > 0 if e.data < 0 else b >= 0)


def _extreme(wins: str, *operands: Any) -> Any:
    def better(a: Any, b: Any) -> Any:
        sort = INT if a.kind is INT and b.kind is INT else REAL
        return make("ite", (apply(wins, (a, b)), cast(a, sort), cast(b, sort)), sort, STRICT)

    return reduce(better, operands)


def _modulo(dividend: Any, divisor: Any) -> Any:
    """Unlike `mod`, it has the sign of the divisor."""
    return restrict(dividend - divisor * ToInt(apply("/", (dividend, divisor))), divisor != 0)


def _sign(value: Any) -> Any:
    # The last branch is the operand itself, so that its sign has no value where it has none.
    return If(value > 0, 1, If(value < 0, -1, value))


#: SymPy's functions that are no operator of SMT-LIB as they stand.
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Pow: _power,
    sympy.Min: partial(_extreme, "<="),
    sympy.Max: partial(_extreme, ">="),
    sympy.Mod: _modulo,
    sympy.sign: _sign,
    sympy.ceiling: lambda value: -ToInt(-value),
}
