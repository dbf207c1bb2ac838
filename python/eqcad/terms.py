"""Terms and their operators. The classes and methods have the names that z3 gives them."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from . import display
from ._core import EqcadError
from .node import BOOL, INT, QUANTIFIERS, REAL, Node, SortRef, Symbol, shape, write

LOGICAL = ("not", "and", "or", "xor", "=>")
COMPARISONS = ("<", "<=", ">", ">=", "=", "distinct")
#: The sort of the operands and of the result, where those are fixed.
SIGNATURES = {
    "/": (REAL, REAL),
    "div": (INT, INT),
    "mod": (INT, INT),
    "rem": (INT, INT),
    "to_real": (INT, REAL),
    "to_int": (REAL, INT),
    "is_int": (REAL, BOOL),
} | dict.fromkeys(LOGICAL, (BOOL, BOOL))
#: The condition of `ite` is not counted.
ARITIES = dict.fromkeys(("not", "abs", "to_real", "to_int", "is_int"), 1) | dict.fromkeys(("ite", "^", "mod", "rem"), 2)
#: The `data` of an `ite` that has a value only where both of its branches have one, as a maximum does.
STRICT = "strict"


class FuncDeclRef(Symbol):
    """A constant or an uninterpreted function."""

    def name(self) -> str:
        return self.label

    def arity(self) -> int:
        return len(self.takes)

    def domain(self, place: int) -> SortRef:
        return self.takes[place]

    def range(self) -> SortRef:
        return self.gives

    def __repr__(self) -> str:
        return self.label

    def __call__(self, *args: Any) -> Any:
        if len(args) != len(self.takes):
            raise EqcadError(f"{self.label} takes {len(self.takes)} argument(s), not {len(args)}")
        return make("call", tuple(map(cast, args, self.takes)), self.gives, self)


class ExprRef(Node):
    """Any term. `==` builds a formula, and `eq` compares structure."""

    __slots__ = ()

    def sort(self) -> SortRef:
        return self.kind

    def sexpr(self) -> str:
        return write(self, {})

    def children(self) -> list[Any]:
        return [self.data[1]] if self.op in QUANTIFIERS else list(self.args)

    def num_args(self) -> int:
        return len(self.args)

    def arg(self, place: int) -> Any:
        return self.args[place]

    def decl(self) -> FuncDeclRef:
        if self.op != "call":
            raise EqcadError(f"{self} is neither a constant nor a call of a function")
        symbol: FuncDeclRef = self.data
        return symbol

    def eq(self, other: ExprRef) -> bool:
        table: dict[Hashable, int] = {}
        mine, theirs = (shape(each, lambda key: table.setdefault(key, len(table))) for each in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return shape(self, hash) if self.args or self.op != "call" else hash(self.data)

    def __eq__(self, other: object) -> Any:
        return _operate("=", self, other)

    def __ne__(self, other: object) -> Any:
        return _operate("distinct", self, other)

    def __bool__(self) -> bool:
        if self.op in ("true", "false"):
            return self.op == "true"
        if self.op == "=" and len(self.args) == 2:
            return bool(self.args[0].eq(self.args[1]))
        raise EqcadError(f"{self} has no truth value in Python: use And, Or and Not, and no chained comparison")

    def __repr__(self) -> str:
        return display.show(self)

    def _repr_latex_(self) -> str | None:
        # LaTeX that was cut off is malformed. Without any, a notebook shows the plain text.
        text = display.show(self, is_latex=True)
        return f"${text}$" if len(text) <= display.LONGEST else None

    def _sympy_(self) -> Any:
        from .symbolic import to_sympy  # SymPy is optional.

        return to_sympy(self)

    def __add__(self, other: Any) -> ArithRef:
        return _operate("+", self, other)

    def __radd__(self, other: Any) -> ArithRef:
        return _operate("+", other, self)

    def __mul__(self, other: Any) -> ArithRef:
        return _operate("*", self, other)

    def __rmul__(self, other: Any) -> ArithRef:
        return _operate("*", other, self)


class BoolRef(ExprRef):
    """A formula. In arithmetic it counts as 1 or 0."""

    __slots__ = ()

    def __and__(self, other: Any) -> BoolRef:
        return formula("and", (self, other))

    def __or__(self, other: Any) -> BoolRef:
        return formula("or", (self, other))

    def __xor__(self, other: Any) -> BoolRef:
        return formula("xor", (self, other))

    def __invert__(self) -> BoolRef:
        return formula("not", (self,))


class GuardedRef(BoolRef):
    """The conditions under which a comparison's sides have values, and then that comparison."""

    __slots__ = ()

    def __bool__(self) -> bool:
        # A dictionary compares its keys with `==`.
        return bool(self.args[-1])


class ArithRef(ExprRef):
    """A real or an integer term. As in z3, `/` on two integers rounds."""

    __slots__ = ()

    def is_int(self) -> bool:
        return self.kind is INT

    def is_real(self) -> bool:
        return self.kind is REAL

    def __sub__(self, other: Any) -> ArithRef:
        return _operate("-", self, other)

    def __rsub__(self, other: Any) -> ArithRef:
        return _operate("-", other, self)

    def __truediv__(self, other: Any) -> ArithRef:
        return _divide(self, other)

    def __rtruediv__(self, other: Any) -> ArithRef:
        return _divide(other, self)

    def __mod__(self, other: Any) -> ArithRef:
        return _operate("mod", self, other)

    def __rmod__(self, other: Any) -> ArithRef:
        return _operate("mod", other, self)

    def __pow__(self, other: Any) -> ArithRef:
        return _operate("^", self, other)

    def __rpow__(self, other: Any) -> ArithRef:
        return _operate("^", other, self)

    def __neg__(self) -> ArithRef:
        return arithmetic("-", (self,))

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return arithmetic("abs", (self,))

    def __lt__(self, other: Any) -> BoolRef:
        return formula("<", (self, other))

    def __le__(self, other: Any) -> BoolRef:
        return formula("<=", (self, other))

    def __gt__(self, other: Any) -> BoolRef:
        return formula(">", (self, other))

    def __ge__(self, other: Any) -> BoolRef:
        return formula(">=", (self, other))


class RatNumRef(ArithRef):
    """A rational number."""

    __slots__ = ()

    def as_fraction(self) -> Fraction:
        return Fraction(self.data)

    def as_decimal(self, prec: int) -> str:
        return display.decimal(self, prec)

    def as_string(self) -> str:
        return str(self.data)

    def as_long(self) -> int:
        if not self.is_int_value():
            raise EqcadError(f"{self} is not whole")
        return self.numerator_as_long()

    def is_int_value(self) -> bool:
        return self.denominator_as_long() == 1

    def numerator_as_long(self) -> int:
        return int(self.data.numerator)

    def denominator_as_long(self) -> int:
        return int(self.data.denominator)

    def numerator(self) -> RatNumRef:
        return number(self.data.numerator, INT)

    def denominator(self) -> RatNumRef:
        return number(self.data.denominator, INT)

    def __float__(self) -> float:
        return float(self.data)


class IntNumRef(RatNumRef):
    """A number of the sort Int."""

    __slots__ = ()

    def __int__(self) -> int:
        return self.as_long()


class AlgebraicNumRef(ArithRef):
    """An irrational root of a polynomial."""

    __slots__ = ()

    def approx(self, precision: int = 10) -> RatNumRef:
        """A fraction above the number, by less than `10**-precision`."""
        return number(display.narrowed(self.data, precision)[1], REAL)

    def as_decimal(self, prec: int) -> str:
        return display.decimal(self, prec)

    def poly(self) -> list[RatNumRef]:
        """The coefficients of the minimal polynomial, constant first."""
        return [number(each, REAL) for each in self.data[0]]

    def __float__(self) -> float:
        places = 20
        while abs((ends := display.narrowed(self.data, places))[0]) * 10**places < 10**18:
            places *= 2
        return float(ends[0])


TRUE, FALSE = BoolRef("true", (), BOOL), BoolRef("false", (), BOOL)


def make(op: str, args: tuple[Any, ...], sort: SortRef, data: Any = None) -> Any:
    """The one way to put a node over others, so that no operator can lose a domain.

    A term from SymPy may be `partial`. Its domain rises through arithmetic, and stops at the nearest formula, which is
    false outside it. So `partial` stands only at the top of a term, where `write` refuses it until it is `split`.
    """
    if op == "partial":
        return restrict(*args)
    for arg in args:
        if arg.op == "partial":
            return _make_of_partial(op, args, sort, data)
    return (BoolRef if sort is BOOL else ArithRef)(op, args, sort, data)


def _make_of_partial(op: str, args: tuple[Any, ...], sort: SortRef, data: Any) -> Any:
    values, domains = zip(*map(split, args), strict=True)
    if op == "ite" and data != STRICT:
        domains = (BoolRef("ite", (values[0], *domains[1:]), BOOL),)
    return restrict(make(op, values, sort, data), *domains)


def split(value: Any) -> tuple[Any, BoolRef]:
    """A term that has a value everywhere, and the formula under which the given term has that value."""
    return value.args if value.op == "partial" else (value, TRUE)


def restrict(value: Any, *conditions: BoolRef) -> Any:
    """The term with no value, or the formula made false, wherever a condition fails."""
    value, domain = split(value)
    needed = tuple({id(each): each for each in (domain, *conditions) if each.op != "true"}.values())
    if not needed:
        return value
    if value.kind is BOOL:
        return GuardedRef("and", (*needed, value), BOOL)
    return ArithRef("partial", (value, needed[0] if len(needed) == 1 else BoolRef("and", needed, BOOL)), value.kind)


def number(value: Fraction | int, sort: SortRef) -> RatNumRef:
    return (IntNumRef if sort is INT else RatNumRef)("number", (), sort, Fraction(value))


def exact(coefficients: Sequence[int], lower: Fraction, upper: Fraction) -> RatNumRef | AlgebraicNumRef:
    """The root between two ends, or with no coefficients, the first end."""
    return (
        AlgebraicNumRef("root", (), REAL, (tuple(coefficients), lower, upper)) if coefficients else number(lower, REAL)
    )


def _is_sympy(value: Any) -> bool:
    # SymPy is optional and slow to import, and whoever has an expression has imported it.
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def fraction(value: Any) -> Fraction:
    """A float means the decimal that it prints as."""
    if _is_sympy(value) and value.is_Float and value._prec == sys.float_info.mant_dig:
        # SymPy holds a Python float exactly, but prints it without its last two digits.
        value = float(value) if sys.float_info.min <= abs(value) <= sys.float_info.max else value
    try:
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise EqcadError(f"{value!r} is not a finite number") from None


def term(value: Any, sort: SortRef = REAL) -> Any:
    """A term, from a term, a number or its text, a Boolean, or SymPy. `sort` is that of a lone SymPy symbol."""
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, int):
        return number(value, INT)
    if _is_sympy(value):
        from .symbolic import from_sympy  # SymPy is optional.

        return from_sympy(value, sort)
    if isinstance(value, str):
        return number(fraction(value), INT if value.lstrip("-").isdigit() else REAL)
    if isinstance(value, Rational | float | Decimal):
        return number(fraction(value), INT if hasattr(value, "__index__") else REAL)
    raise EqcadError(f"expected a term or a number, found {type(value).__name__}: {value!r}")


def cast(value: Any, sort: SortRef) -> Any:
    """Booleans widen to integers, and those to reals."""
    value = term(value, BOOL if sort is BOOL else REAL)
    if value.kind is sort:
        return value
    if value.kind is BOOL:
        return make("ite", (value, number(1, sort), number(0, sort)), sort)
    if sort is REAL:
        return number(value.data, REAL) if value.op == "number" else make("to_real", (value,), REAL)
    raise EqcadError(f"expected a term of sort {sort}, found {value} of sort {value.kind}")


def narrow(value: Any, sort: SortRef) -> Any:
    """The solver writes some whole terms as reals, where Python has integers."""
    if sort is not INT or value.kind is INT:
        return value
    return number(value.data, INT) if value.op == "number" else make("to_int", (value,), INT)


def apply(op: str, operands: Sequence[Any]) -> Any:
    """An operator of SMT-LIB, on operands that are widened to one sort."""
    args, condition = [term(each, BOOL if op in LOGICAL else REAL) for each in operands], []
    if op == "ite":
        condition = [cast(args.pop(0), BOOL)]
    sorts = {each.kind for each in args}
    if op in ARITIES and len(args) != ARITIES[op]:
        raise EqcadError(f"{op} has the wrong number of arguments")
    if op in SIGNATURES:
        sort, result = SIGNATURES[op]
    elif op == "^":
        is_natural = args[1].op == "number" and args[1].kind is INT and args[1].data >= 0
        sort = result = INT if is_natural and REAL not in sorts else REAL
    else:
        sort = REAL if REAL in sorts else BOOL if sorts == {BOOL} and op in ("=", "distinct", "ite") else INT
        result = BOOL if op in COMPARISONS else sort
    return make(op, (*condition, *[cast(each, sort) for each in args]), result)


def formula(op: str, operands: Sequence[Any]) -> BoolRef:
    result: BoolRef = apply(op, operands)
    return result


def arithmetic(op: str, operands: Sequence[Any]) -> ArithRef:
    result: ArithRef = apply(op, operands)
    return result


def _operate(op: str, left: Any, right: Any) -> ArithRef:
    # That lets an array apply the operator to each of its members, and makes a term differ from `None`.
    if right is None or getattr(right, "ndim", 0) > 0:
        return NotImplemented  # type: ignore[no-any-return]
    return arithmetic(op, (left, right))


def _divide(left: Any, right: Any) -> ArithRef:
    left, right = term(left), term(right)
    return _operate("/" if REAL in (left.kind, right.kind) else "div", left, right)
