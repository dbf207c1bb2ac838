"""Terms as SymPy expressions that have the same values."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy

from .._core import EqcadError
from ..algebra import is_shown_valid
from ..build import And, Implies
from ..node import BOOL, INT, postorder
from ..terms import split, term
from .operators import OPERATORS
from .reading import from_sympy

X = sympy.Symbol("x")
#: The effort for showing that a plainer form means the same.
RLIMIT = 5_000


def to_sympy(value: Any) -> Any:
    """An irrational number becomes radicals if it is quadratic or a pure root, and otherwise a `CRootOf`."""
    value = term(value)
    try:
        expr = _express(value, _convert)
        plain = _plain_form(value) if any(map(_has_cases, postorder(value))) else None
    except RecursionError:
        raise EqcadError("the term is nested too deeply for SymPy") from None
    return expr if plain is None else plain


def _has_cases(node: Any) -> bool:
    if node.op != "^":
        return node.op == "partial" or _is_reciprocal(node)
    exponent = node.args[1]
    return not (exponent.op == "number" and exponent.data >= 0 and exponent.data.denominator == 1)


def _plain_form(value: Any) -> Any:
    """The term in SymPy's own powers and with no word on its domain, or `None` if that may mean something else."""
    total, domain = split(value)
    try:
        plain = _express(total, _convert_plainly)
        its_total, its_domain = split(from_sympy(plain, total.kind))
        is_same = is_shown_valid(And(domain == its_domain, Implies(domain, total == its_total)), RLIMIT)
    except EqcadError:
        return None
    return plain if is_same else None


def _express(root: Any, convert: Callable[[Any, list[Any]], Any]) -> Any:
    done: dict[int, Any] = {}
    for node in postorder(root):
        try:
            done[id(node)] = convert(node, [done[id(arg)] for arg in node.args])
        except (TypeError, ValueError) as error:
            raise EqcadError(f"SymPy has no form for {node}") from error
    return done[id(root)]


def _convert_plainly(node: Any, args: list[Any]) -> Any:
    if node.op == "^":
        return sympy.Pow(*args)
    return args[2] if _is_reciprocal(node) else _convert(node, args)


def _is_reciprocal(node: Any) -> bool:
    """Whether it looks like the solver's text for a negative power, which is 0 where the base is."""
    return node.op == "ite" and [arg.op for arg in node.args] == ["=", "number", "/"]


def _real_power(base: Any, exponent: Any) -> Any:
    """The solver's power: an odd root keeps the sign, and what SymPy makes complex or infinite is otherwise 0."""
    if not exponent.is_Rational or (exponent.is_Integer and exponent >= 0):
        return base**exponent
    if exponent.is_Integer:
        sign, size = 1, base
    elif exponent.q % 2:
        sign, size = sympy.sign(base) ** (exponent.p % 2), abs(base)
    else:
        sign, size = 1, sympy.Max(base, 0)
    power = sign * size**exponent
    return power if exponent > 0 else sympy.Piecewise((power, sympy.Ne(size, 0)), (0, True))


def _divide(dividend: Any, divisor: Any) -> Any:
    if divisor.is_zero:
        raise EqcadError("SymPy has no form for a quotient by zero")
    return dividend / divisor


def _remainder(dividend: Any, divisor: Any) -> Any:
    """Unlike SymPy's `Mod`, it is never negative."""
    return dividend - abs(divisor) * sympy.floor(_divide(dividend, abs(divisor)))


def _convert(node: Any, args: list[Any]) -> Any:
    match node.op, args:
        case "call", []:
            return (
                sympy.Symbol(node.data.label, **({"integer": True} if node.kind is INT else {}))
                if node.data.origin is None
                else node.data.origin
            )
        case "call", _:
            return sympy.Function(node.data.label)(*args)
        case "number", _:
            return sympy.Rational(node.data)
        case "root", _:
            poly = sympy.Poly(node.data[0][::-1], X).sqf_part()
            return sympy.rootof(poly, poly.count_roots(sup=sympy.Rational(node.data[1])))
        case (("true" | "false"), _):
            return sympy.true if node.op == "true" else sympy.false
        case "partial", [value, domain]:
            return sympy.Piecewise((value, domain))
        case "^", [base, exponent]:
            return _real_power(base, exponent)
        case "to_real", [only]:
            return only
        case "is_int", [only]:
            return sympy.Eq(sympy.floor(only), only)
        case "-", [only]:
            return -only
        case (("-" | "/"), _):
            return reduce(operator.sub if node.op == "-" else _divide, args)
        case "mod", [dividend, divisor]:
            return _remainder(dividend, divisor)
        case "div", [dividend, divisor]:
            return (dividend - _remainder(dividend, divisor)) / divisor
        case "ite", [condition, then, otherwise]:
            return sympy.ITE(*args) if node.kind is BOOL else sympy.Piecewise((then, condition), (otherwise, True))
        case (("=" | "distinct"), [a, b]) if node.args[0].kind is BOOL:
            return sympy.Equivalent(a, b) if node.op == "=" else sympy.Xor(a, b)
        case op, _ if op in OPERATORS and (len(args) <= 2 or op in ("+", "*", "and", "or", "xor")):
            return OPERATORS[op](*args)
    raise EqcadError(f"SymPy has no form for {node}")
