"""The functions that build and inspect terms, under z3's names."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import prod
from typing import Any

from ._core import EqcadError
from .node import BOOL, INT, QUANTIFIERS, REAL, SortRef, free_symbols, fresh_name, postorder
from .stackless import Call, finish
from .terms import (
    FALSE,
    TRUE,
    ArithRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    RatNumRef,
    apply,
    arithmetic,
    cast,
    formula,
    fraction,
    make,
    number,
    split,
    term,
)


def flatten(args: Iterable[Any]) -> list[Any]:
    """Arguments may be given one by one, or in lists."""
    items, open_lists = [], {id(args): (args, iter(args))}
    while open_lists:
        for arg in next(reversed(open_lists.values()))[1]:
            if not _is_list(arg):
                items.append(arg)
            elif id(arg) in open_lists:
                raise EqcadError("a list of terms holds itself")
            else:
                open_lists[id(arg)] = (arg, iter(arg))
                break
        else:
            open_lists.popitem()
    return items


def _is_list(value: Any) -> bool:
    return not isinstance(value, ExprRef | str) and hasattr(value, "__iter__")


def _names(names: str | Iterable[str]) -> Iterable[str]:
    return names.split() if isinstance(names, str) else names


def RealSort() -> SortRef:
    return REAL


def IntSort() -> SortRef:
    return INT


def BoolSort() -> SortRef:
    return BOOL


def Function(name: str, *signature: SortRef) -> FuncDeclRef:
    """An uninterpreted function, from the sorts of its arguments and then of its value."""
    sorts, label = flatten(signature), str(name)
    if not sorts:
        raise EqcadError(f"{label} needs sorts, such as RealSort()")
    return FuncDeclRef(label, tuple(sorts[:-1]), sorts[-1])


def Const(name: str, sort: SortRef) -> Any:
    return Function(name, sort)()


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    return [Const(name, sort) for name in _names(names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    return Const(fresh_name(prefix), sort)


def Real(name: str) -> ArithRef:
    return ArithRef("call", (), REAL, Function(name, REAL))


def Int(name: str) -> ArithRef:
    return ArithRef("call", (), INT, Function(name, INT))


def Bool(name: str) -> BoolRef:
    return BoolRef("call", (), BOOL, Function(name, BOOL))


def Reals(names: str | Iterable[str]) -> list[ArithRef]:
    return Consts(names, REAL)


def Ints(names: str | Iterable[str]) -> list[ArithRef]:
    return Consts(names, INT)


def Bools(names: str | Iterable[str]) -> list[BoolRef]:
    return Consts(names, BOOL)


def RealVector(prefix: str, sz: int) -> list[ArithRef]:
    return Reals(f"{prefix}__{place}" for place in range(sz))


def IntVector(prefix: str, sz: int) -> list[ArithRef]:
    return Ints(f"{prefix}__{place}" for place in range(sz))


def BoolVector(prefix: str, sz: int) -> list[BoolRef]:
    return Bools(f"{prefix}__{place}" for place in range(sz))


def FreshReal(prefix: str = "b") -> ArithRef:
    return Real(fresh_name(prefix))


def FreshInt(prefix: str = "x") -> ArithRef:
    return Int(fresh_name(prefix))


def FreshBool(prefix: str = "b") -> BoolRef:
    return Bool(fresh_name(prefix))


def RealVal(val: Any) -> RatNumRef:
    """A number, or a text such as `"1/3"` or `"0.1"`."""
    return number(fraction(val), REAL)


def IntVal(val: Any) -> RatNumRef:
    return number(int(fraction(val)), INT)


def BoolVal(val: object) -> BoolRef:
    return TRUE if val else FALSE


def Q(a: Any, b: Any) -> RatNumRef:
    if fraction(b) == 0:
        raise EqcadError("the denominator is zero")
    return number(fraction(a) / fraction(b), REAL)


def And(*args: Any) -> BoolRef:
    return formula("and", operands) if (operands := flatten(args)) else TRUE


def Or(*args: Any) -> BoolRef:
    return formula("or", operands) if (operands := flatten(args)) else FALSE


def Not(a: Any) -> BoolRef:
    return formula("not", (a,))


def Xor(a: Any, b: Any) -> BoolRef:
    return formula("xor", (a, b))


def Implies(a: Any, b: Any) -> BoolRef:
    return formula("=>", (a, b))


def If(a: Any, b: Any, c: Any) -> Any:
    return apply("ite", (a, b, c))


def Distinct(*args: Any) -> BoolRef:
    return formula("distinct", operands) if len(operands := flatten(args)) > 1 else TRUE


def Sum(*args: Any) -> Any:
    """As in z3py, the sum of Python numbers is a Python number."""
    return apply("+", operands) if any(map(is_expr, operands := flatten(args))) else sum(operands)


def Product(*args: Any) -> Any:
    return apply("*", operands) if any(map(is_expr, operands := flatten(args))) else prod(operands)


def Abs(a: Any) -> ArithRef:
    return arithmetic("abs", (a,))


def Sqrt(a: Any) -> ArithRef:
    """As in z3, it is 0 for a negative number."""
    return arithmetic("^", (a, Fraction(1, 2)))


def Cbrt(a: Any) -> ArithRef:
    return arithmetic("^", (a, Fraction(1, 3)))


def ToReal(a: Any) -> ArithRef:
    return arithmetic("to_real", (a,))


def ToInt(a: Any) -> ArithRef:
    return arithmetic("to_int", (a,))


def IsInt(a: Any) -> BoolRef:
    return formula("is_int", (a,))


def _count(formulas: Iterable[Any]) -> Any:
    return Sum([term(each, BOOL) for each in flatten(formulas)])


def AtMost(*args: Any) -> BoolRef:
    """Formulas, and then how many of them may hold."""
    return formula("<=", (_count(args[:-1]), args[-1]))


def AtLeast(*args: Any) -> BoolRef:
    return formula(">=", (_count(args[:-1]), args[-1]))


def PbLe(args: Iterable[tuple[Any, int]], k: int) -> BoolRef:
    """The weights of the formulas that hold add up to at most `k`."""
    return formula("<=", (Sum([If(each, weight, 0) for each, weight in args]), k))


def PbGe(args: Iterable[tuple[Any, int]], k: int) -> BoolRef:
    return formula(">=", (Sum([If(each, weight, 0) for each, weight in args]), k))


def PbEq(args: Iterable[tuple[Any, int]], k: int) -> BoolRef:
    return formula("=", (Sum([If(each, weight, 0) for each, weight in args]), k))


def quantify(op: str, variables: Any, body: Any) -> BoolRef:
    bound = tuple(dict.fromkeys(term(each) for each in flatten([variables])))
    if not bound or not all(each.op == "call" and not each.args for each in bound):
        raise EqcadError("a quantifier binds one or more constants")
    return BoolRef(op, (), BOOL, (bound, cast(body, BOOL)))


def ForAll(vs: Any, body: Any, **_hints: Any) -> BoolRef:
    return quantify("forall", vs, body)


def Exists(vs: Any, body: Any, **_hints: Any) -> BoolRef:
    return quantify("exists", vs, body)


def substitute(t: Any, *m: Any) -> Any:
    """Replaces terms, given as pairs of the old and the new."""
    listed = flatten(each.items() if isinstance(each, dict) else each for each in m)
    olds = [split(term(each))[0] for each in listed[::2]]
    pairs = [(old, cast(new, old.kind)) for old, new in zip(olds, listed[1::2], strict=True)]
    return finish(_substitute(term(t), pairs))


def _substitute(root: ExprRef, pairs: list[tuple[Any, Any]]) -> Call:
    table, ops, done = dict(pairs), {old.op for old, _ in pairs}, dict[int, Any]()
    for node in postorder(root):
        if node.op in ops and node in table:
            done[id(node)] = table[node]
        elif node.op in QUANTIFIERS:
            done[id(node)] = yield _substitute_under(node, pairs)
        else:
            args = tuple(done[id(arg)] for arg in node.args)
            done[id(node)] = make(node.op, args, node.kind, node.data) if args else node
    return done[id(root)]


def _substitute_under(node: ExprRef, pairs: list[tuple[Any, Any]]) -> Call:
    variables, body = node.data
    bound = free_symbols(*variables).keys()
    pairs = [pair for pair in pairs if not bound & free_symbols(pair[0]).keys()]
    entering = free_symbols(*(new for _, new in pairs))
    renamed = [FreshConst(each.kind, each.data.label) if each.data.label in entering else each for each in variables]
    pairs += [(old, new) for old, new in zip(variables, renamed, strict=True) if old is not new]
    return quantify(node.op, renamed, (yield _substitute(body, pairs)))


def eq(a: ExprRef, b: ExprRef) -> bool:
    return a.eq(b)


def is_quantifier(a: object) -> bool:
    return isinstance(a, ExprRef) and a.op in QUANTIFIERS


def is_arith(a: object) -> bool:
    return isinstance(a, ArithRef)


def is_expr(a: object) -> bool:
    return isinstance(a, ExprRef)


def is_bool(a: object) -> bool:
    return isinstance(a, BoolRef)


def is_real(a: object) -> bool:
    return isinstance(a, ArithRef) and a.is_real()


def is_int(a: object) -> bool:
    return isinstance(a, ArithRef) and a.is_int()


def is_true(a: object) -> bool:
    return isinstance(a, BoolRef) and a.op == "true"


def is_false(a: object) -> bool:
    return isinstance(a, BoolRef) and a.op == "false"


def is_const(a: object) -> bool:
    return isinstance(a, ExprRef) and not a.children()


def is_int_value(a: object) -> bool:
    return isinstance(a, RatNumRef) and a.is_int()


def is_rational_value(a: object) -> bool:
    return isinstance(a, RatNumRef) and a.is_real()


def is_algebraic_value(a: object) -> bool:
    return isinstance(a, ExprRef) and a.op == "root"
