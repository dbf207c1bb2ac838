"""Questions that need no solver of their own: simplification, elimination, all solutions, and cells."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._core import EqcadError, Session
from .build import And, Not, flatten, is_false, is_true
from .node import BOOL, INT, QUANTIFIERS, Symbol, postorder, write
from .parameters import option
from .reader import Reader, trees
from .terms import cast, exact, narrow, restrict, split, term

#: Without these, a term that has no symbols has just one value.
UNDETERMINED = ("/", "div", "mod", "rem", *QUANTIFIERS)


def _declare(terms: list[Any], timeout: int) -> tuple[Session, dict[str, Symbol], list[str]]:
    """A session that knows the terms' symbols, those symbols, and the terms' texts."""
    symbols: dict[str, Symbol] = {}
    texts, session = [write(each, symbols) for each in terms], Session()
    session.run(option("timeout", int(timeout)) + "".join(each.declaration() for each in symbols.values()))
    return session, symbols, texts


def is_shown_valid(formula: Any, rlimit: int) -> bool:
    """Whether so many steps prove that the formula always holds."""
    session, _, [text] = _declare([Not(formula)], 0)
    return session.run(f"{option('rlimit', rlimit)} (assert {text}) (check-sat)").split() == ["unsat"]


def _in_kind(value: Any, symbols: dict[str, Symbol]) -> Any:
    """SymPy for those who gave SymPy."""
    if all(symbol.origin is None for symbol in symbols.values()):
        return value
    from .symbolic import to_sympy  # SymPy is optional.

    return to_sympy(value)


def _respond(command: str, t: Any, timeout: int) -> tuple[Any, dict[str, Symbol]]:
    session, symbols, [text] = _declare([t], timeout)
    result = Reader(symbols.values()).term(trees(session.run(f"({command} {text})"))[0])
    if not symbols and result.args and not any(node.op in UNDETERMINED for node in postorder(result)):
        result = Reader().term(trees(session.run(f"(check-sat) (eval {result.sexpr()})"))[-1])
    return narrow(result, t.kind), symbols


def simplify(a: Any, **_options: Any) -> Any:
    """A real multiplied out, or a formula shortened."""
    value, domain = split(term(a))
    result, symbols = _respond("simplify", value, 0)
    if not is_true(domain):
        domain, more_symbols = _respond("simplify", domain, 0)
        if is_false(domain):
            raise EqcadError(f"{value} has no real value")
        result, symbols = restrict(result, domain), symbols | more_symbols
    return _in_kind(result, symbols)


def eliminate(formula: Any, timeout: int = 0) -> Any:
    """An equivalent formula without quantifiers. A `timeout` is in milliseconds."""
    return _in_kind(*_respond("get-qe", cast(formula, BOOL), timeout))


def _pose(formulas: Any, variables: Any, timeout: int) -> tuple[Session, dict[str, Symbol], list[Any]]:
    chosen = [term(each).decl() for each in flatten([variables])]
    session, symbols, texts = _declare([*(each() for each in chosen), And(formulas)], timeout)
    session.run(f"(assert {texts[-1]})")
    return session, symbols, chosen or sorted((each for each in symbols.values() if not each.takes), key=str)


def solutions(formulas: Any, variables: Any = (), timeout: int = 0) -> list[dict[Any, Any]]:
    """Every real solution, exactly, for the given variables or else for all. It is an error if there is no end to them."""
    session, symbols, chosen = _pose(formulas, variables, timeout)
    chosen = [each for each in chosen if each.gives is not BOOL]
    if any(each.gives is INT for each in chosen):
        raise EqcadError("solutions are listed for reals, and not for integers")
    if (rows := session.solutions([each.label for each in chosen])) is None:
        raise EqcadError("there are infinitely many real solutions")
    keys = [_in_kind(each(), symbols) for each in chosen]
    return [{key: _in_kind(exact(*value), symbols) for key, value in zip(keys, row, strict=True)} for row in rows]


@dataclass(frozen=True)
class Cell:
    """A connected set on which the formula has one truth value."""

    index: tuple[int, ...]
    dimension: int
    truth: bool
    sample: tuple[Any, ...]
    description: str


@dataclass(frozen=True)
class Decomposition:
    """Cells that partition space. With two variables it has a picture, which a notebook shows."""

    variables: list[Any]
    cells: list[Cell]
    svg: str | None = field(repr=False)

    def _repr_svg_(self) -> str | None:
        return self.svg


def decompose(formulas: Any, order: Any = (), timeout: int = 0) -> Decomposition:
    """A cylindrical algebraic decomposition. `order` lists the variables, lowest first; without it one is chosen."""
    session, symbols, chosen = _pose(formulas, order, timeout)
    names, rows, svg = session.decompose([each.label for each in chosen], bool(flatten([order])))
    variables = {each.label: _in_kind(each(), symbols) for each in chosen}
    cells = [
        Cell(tuple(index), dimension, truth, tuple(_in_kind(exact(*value), symbols) for value in sample), text)
        for index, dimension, truth, sample, text in rows
    ]
    return Decomposition([variables[name] for name in names], cells, svg)
