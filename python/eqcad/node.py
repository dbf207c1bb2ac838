"""The immutable graph behind every term, and its SMT-LIB text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from operator import attrgetter
from typing import Any, Self

from ._core import EqcadError
from .stackless import Call, finish


class SortRef(Enum):
    """What kind of value a term has."""

    BOOL = "Bool"
    INT = "Int"
    REAL = "Real"

    def __repr__(self) -> str:
        return self.value

    __str__ = __repr__


BOOL, INT, REAL = SortRef.BOOL, SortRef.INT, SortRef.REAL
QUANTIFIERS = ("forall", "exists")
PLAIN_NAME = re.compile(r"(?!(as|let|par|match|forall|exists|_)\Z)[A-Za-z_][A-Za-z0-9_.!]*\Z")
#: The operators that a function of the same name would hide from the solver.
BUILT_IN = re.compile(r"abs|div|mod|rem|to_real|to_int|is_int|root-of-with-interval|[/^]")
#: The highest number that any name has had after a `!`.
_highest = [-1]


def fresh_name(prefix: str) -> str:
    return f"{prefix}!{_highest[0] + 1}"


@dataclass(frozen=True)
class Symbol:
    """A constant or a function. `origin` is the SymPy symbol that it came from."""

    label: str
    takes: tuple[SortRef, ...]
    gives: SortRef
    origin: Any = field(default=None, compare=False)

    def __post_init__(self) -> None:
        """Every name that reaches a script passes here, so none can end its quotation."""
        label = self.label
        if "|" in label or "\\" in label or label.startswith("@"):
            raise EqcadError(f"the name {label} has a bar or a backslash, or begins with @")
        if label in ("true", "false") or (self.takes and BUILT_IN.fullmatch(label)):
            raise EqcadError(f"the name {label} is built in")
        if not all(isinstance(sort, SortRef) for sort in (*self.takes, self.gives)):
            raise EqcadError(f"{label} needs sorts, such as RealSort()")
        if "!" in label and (suffix := label.rpartition("!")[2]).isdecimal():
            _highest[0] = max(_highest[0], int(suffix))

    def __reduce__(self) -> tuple[Any, ...]:
        # The process that unpickles a fresh name must learn that it is taken.
        return type(self), (self.label, self.takes, self.gives, self.origin)

    def text(self) -> str:
        return self.label if PLAIN_NAME.match(self.label) else f"|{self.label}|"

    def declaration(self) -> str:
        return f"(declare-fun {self.text()} ({' '.join(map(str, self.takes))}) {self.gives})"


class Node:
    """`op` is an operator of SMT-LIB, or else it says what `data` is.

    | `op` | `data` |
    |---|---|
    | `call` | a `Symbol` |
    | `number` | a `Fraction` |
    | `root` | a polynomial's coefficients, constant first, and two ends that hold one of its roots |
    | `forall`, `exists` | the variables, and the body |
    | `partial` | nothing: the arguments are a term, and the formula under which it has a value |
    """

    __slots__ = ("args", "data", "kind", "op")

    def __init__(self, op: str, args: tuple[Any, ...], kind: SortRef, data: Any = None) -> None:
        self.op, self.args, self.kind, self.data = op, args, kind, data

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # `pickle` recurses into what it is given, so it is given a flat table.
        nodes = list(postorder(self, parts))
        places = {id(node): place for place, node in enumerate(nodes)}
        rows = []
        for node in nodes:
            data = None if node.op in QUANTIFIERS else node.data
            rows.append((type(node), node.op, [places[id(part)] for part in parts(node)], node.kind, data))
        return _from_table, (rows,)


def _from_table(rows: list[tuple[type[Node], str, list[int], SortRef, Any]]) -> Node:
    nodes: list[Node] = []
    for cls, op, places, kind, data in rows:
        args = tuple(nodes[place] for place in places)
        nodes.append(cls(op, (), kind, (args[:-1], args[-1])) if op in QUANTIFIERS else cls(op, args, kind, data))
    return nodes[-1]


def parts(node: Node) -> tuple[Any, ...]:
    """The arguments, or a quantifier's variables and then its body."""
    return (*node.data[0], node.data[1]) if node.op in QUANTIFIERS else node.args


def postorder(root: Node, below: Callable[[Node], tuple[Any, ...]] = attrgetter("args")) -> Iterator[Any]:
    """Each node once, after those below it. By default it does not enter quantifiers. It does not recurse."""
    seen, stack = {id(root)}, [(root, iter(below(root)))]
    while stack:
        for arg in stack[-1][1]:
            if id(arg) not in seen:
                seen.add(id(arg))
                stack.append((arg, iter(below(arg))))
                break
        else:
            yield stack.pop()[0]


def shape(root: Node, name: Callable[[Hashable], int]) -> int:
    """A number for the term's structure, whatever it shares, from a way to number each node."""
    numbers: dict[int, int] = {}
    for node in postorder(root, parts):
        data = None if node.op in QUANTIFIERS else node.data
        numbers[id(node)] = name((node.op, node.kind, data, *(numbers[id(part)] for part in parts(node))))
    return numbers[id(root)]


def digits(whole: int) -> str:
    # `str` refuses very long integers.
    return str(whole) if whole.bit_length() < 10_000 else format(Decimal(whole), "f")


def numeral(value: Fraction | int, sort: SortRef) -> str:
    point = ".0" if sort is REAL else ""
    text = digits(abs(value.numerator)) + point
    if value.denominator != 1:
        text = f"(/ {text} {digits(value.denominator)}{point})"
    return f"(- {text})" if value.numerator < 0 else text


def write(root: Node, symbols: dict[str, Symbol]) -> str:
    """The term in SMT-LIB, with a `let` for each shared part. Its free symbols are added to `symbols`."""
    return str(finish(_write(root, symbols)))


def _write(root: Node, symbols: dict[str, Symbol]) -> Call:
    nodes = list(postorder(root))
    uses = Counter(id(arg) for node in nodes for arg in node.args if arg.args or arg.op in QUANTIFIERS)
    texts: dict[int, str] = {}
    bindings: list[str] = []
    for node in nodes:
        text = (yield _write_quantifier(node, symbols)) if node.op in QUANTIFIERS else _head(node, symbols)
        if node.args:
            # A text that is used once is dropped, or a long chain would take quadratic memory.
            operands = [texts.pop(id(arg)) if uses.get(id(arg)) == 1 else texts[id(arg)] for arg in node.args]
            text = f"({text} {' '.join(operands)})"
        if uses.get(id(node), 0) > 1:
            bindings.append(f"(let ((@{len(bindings)} {text})) ")
            text = f"@{len(bindings) - 1}"
        texts[id(node)] = text
    return "".join(bindings) + text + ")" * len(bindings)


def _head(node: Node, symbols: dict[str, Symbol]) -> str:
    if node.op == "call":
        note(node.data, symbols)
        return str(node.data.text())
    if node.op == "partial":
        raise EqcadError(f"{node} has a value only where {node.args[1]}, which SMT-LIB cannot say of a term")
    if node.op == "number":
        return numeral(node.data, node.kind)
    if node.op == "root":
        coefficients, lower, upper = node.data
        listed = " ".join(numeral(each, INT) for each in coefficients)
        return f"(root-of-with-interval (coeffs {listed}) {numeral(lower, REAL)} {numeral(upper, REAL)})"
    return node.op


def _write_quantifier(node: Node, symbols: dict[str, Symbol]) -> Call:
    variables, body = node.data
    inner = {each.data.label: each.data for each in variables}
    bound = len(inner)
    text = yield _write(body, inner)
    for symbol in list(inner.values())[bound:]:
        note(symbol, symbols)
    return f"({node.op} ({' '.join(f'({each.data.text()} {each.kind})' for each in variables)}) {text})"


def note(symbol: Symbol, symbols: dict[str, Symbol]) -> None:
    known = symbols.setdefault(symbol.label, symbol)
    if known is not symbol and (known.takes, known.gives) != (symbol.takes, symbol.gives):
        raise EqcadError(f"{symbol.label} is used with two different sorts")
    if known.origin is not None and symbol.origin is not None and known.origin != symbol.origin:
        raise EqcadError(f"{symbol.label} is the name of two different SymPy symbols")


def free_symbols(*roots: Node) -> dict[str, Symbol]:
    symbols: dict[str, Symbol] = {}
    for root in roots:
        for part in root.args if root.op == "partial" else [root]:
            write(part, symbols)
    return symbols
