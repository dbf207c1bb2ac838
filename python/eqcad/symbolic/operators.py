"""The operators that mean the same in SMT-LIB and in SymPy, wherever their operands are real."""

from typing import Any

import sympy

OPERATORS: dict[str, Any] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "abs": sympy.Abs,
    "to_int": sympy.floor,
    "<": sympy.StrictLessThan,
    "<=": sympy.LessThan,
    ">": sympy.StrictGreaterThan,
    ">=": sympy.GreaterThan,
    "=": sympy.Eq,
    "distinct": sympy.Ne,
    "not": sympy.Not,
    "and": sympy.And,
    "or": sympy.Or,
    "xor": sympy.Xor,
    "=>": sympy.Implies,
}
NAMES = {function: op for op, function in OPERATORS.items()} | {sympy.Equivalent: "=", sympy.ITE: "ite"}
