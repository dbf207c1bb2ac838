"""Reads SMT-LIB into terms: a user's script, and the solver's responses."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from typing import Any, TypeAlias

from ._core import EqcadError
from .build import And, Const, FreshConst, Function, Or, quantify, substitute
from .node import INT, QUANTIFIERS, REAL, SortRef, Symbol
from .stackless import Call, finish
from .terms import COMPARISONS, FALSE, SIGNATURES, TRUE, apply, cast, exact, number

Tree: TypeAlias = Any

TOKEN = re.compile(r""";[^\n\r]*|\|[^|]*\||"[^"]*"|[()]|[^\s();|"]+|\S""")
NUMERAL = re.compile(r"-?\d+(\.\d*)?\Z")
OPERATORS = {*SIGNATURES, *COMPARISONS, "+", "-", "*", "^", "abs", "ite"}
SYNONYMS = {"implies": "=>", "iff": "=", "if": "ite", "pow": "^"}
#: Commands that would change which assertions are meant.
REFUSED = ("push", "pop", "reset", "reset-assertions", "minimize", "maximize", "assert-soft", "define-fun-rec")


def trees(text: str) -> list[Tree]:
    stack: list[list[Tree]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token[0] != ";":
            item = stack.pop() if token == ")" else token
            if not stack:
                raise EqcadError("a parenthesis closes nothing")
            stack[-1].append(item)
    if len(stack) > 1:
        raise EqcadError("a parenthesis is never closed")
    return stack[0]


def spell(tree: Tree) -> str:
    """The tree's tokens in one text. Unlike `str` and `==` on lists, this does not recurse."""
    tokens, stack = [], [tree]
    while stack:
        if isinstance(item := stack.pop(), str):
            tokens.append(item)
        else:
            stack += [")", *reversed(item), "("]
    return " ".join(tokens)


def _title(command: Tree) -> str:
    return spell(command[0] if command else command)


@dataclass(frozen=True)
class Definition:
    parameters: list[Any]
    body: Any

    def __call__(self, *args: Any) -> Any:
        return substitute(self.body, list(zip(self.parameters, args, strict=True))) if args else self.body


class Reader:
    def __init__(self, symbols: Iterable[Symbol] = ()) -> None:
        self.functions: dict[str, Any] = {symbol.label: symbol for symbol in symbols}
        self.sorts: ChainMap[str, SortRef] = ChainMap({}, {sort.value: sort for sort in SortRef})
        #: The values of each local name, innermost last.
        self.locals: dict[str, list[Any]] = {}

    def script(self, text: str) -> list[Any]:
        """The assertions."""
        commands, assertions = trees(text), []
        try:
            for command in takewhile(lambda each: each != ["exit"], commands):
                assertions.extend(self._run(command))
        except (ValueError, TypeError, IndexError, AttributeError, KeyError):
            raise EqcadError(f"the command {_title(command)} is malformed") from None
        return assertions

    def _run(self, command: Tree) -> list[Any]:
        match command:
            case ["assert", formula]:
                return [self.term(formula)]
            case ["declare-const", name, sort]:
                self._add(name, Function(name.strip("|"), self.sort(sort)))
            case ["declare-fun", name, domain, sort]:
                self._add(name, Function(name.strip("|"), *map(self.sort, [*domain, sort])))
            case ["define-const", name, sort, body]:
                self._add(name, self.definition([], sort, body))
            case ["define-fun", name, parameters, sort, body]:
                self._add(name, self.definition(parameters, sort, body))
            case ["define-sort", name, [], sort]:
                self.sorts[name] = self.sort(sort)
            case [name, *_] if name not in REFUSED and re.match("(set|get|check)-|echo|eval|apply", name):
                pass
            case _:
                raise EqcadError(f"the command {_title(command)} is malformed, or cannot be read into a solver")
        return []

    def _add(self, name: str, meaning: Any) -> None:
        """A declaration may be repeated, since a script may name what its solver has already."""
        known = self.functions.setdefault(name.strip("|"), meaning)
        if name.strip("|") in ("true", "false") or not (
            known is meaning or (isinstance(known, Symbol) and known == meaning)
        ):
            raise EqcadError(f"{name} is already declared")

    def sort(self, tree: Tree) -> SortRef:
        if not isinstance(tree, str) or tree not in self.sorts:
            raise EqcadError(f"the sort {spell(tree)} is not Real, Int or Bool")
        return self.sorts[tree]

    def definition(self, parameters: Tree, sort: Tree, body: Tree) -> Definition:
        variables = [FreshConst(self.sort(kind)) for _, kind in parameters]
        value = finish(self._bind([name for name, _ in parameters], variables, body))
        return Definition(variables, cast(value, self.sort(sort)))

    def term(self, tree: Tree) -> Any:
        return finish(self._read(tree))

    def _bind(self, names: list[str], values: list[Any], body: Tree) -> Call:
        for name, value in zip(names, values, strict=True):
            self.locals.setdefault(name.strip("|"), []).append(value)
        result = yield self._read(body)
        for name in names:
            self.locals[name.strip("|")].pop()
        return result

    def _read(self, tree: Tree) -> Call:
        match tree:
            case str():
                return self._leaf(tree)
            case ["let", bindings, body]:
                values = yield self._read_all([part for _, part in bindings])
                return (yield from self._bind([name for name, _ in bindings], values, body))
            case [op, bound, body] if op in QUANTIFIERS:
                variables = [self._variable(name.strip("|"), self.sort(sort)) for name, sort in bound]
                return quantify(op, variables, (yield from self._bind([name for name, _ in bound], variables, body)))
            case ["!", body, *attributes]:
                value = yield self._read(body)
                if ":named" in attributes:
                    self._add(attributes[attributes.index(":named") + 1], Definition([], value))
                return value
            case ["root-of-with-interval", [_, *coefficients], lower, upper]:
                *numbers, low, high = yield self._read_all([*coefficients, lower, upper])
                return exact([int(each.data) for each in numbers], low.data, high.data)
        args = yield from self._read_all(tree[1:])
        return self._call(tree[0].strip("|"), args)

    def _read_all(self, parts: list[Tree]) -> Call:
        values = []
        for part in parts:
            values.append((yield self._read(part)))
        return values

    def _variable(self, name: str, sort: SortRef) -> Any:
        # A `let` or a definition may carry the outer meaning of the name under the quantifier.
        is_taken = name in self.functions or any(self.locals.values())
        return FreshConst(sort, name) if is_taken else Const(name, sort)

    def _leaf(self, token: str) -> Any:
        name = token.strip("|")
        if self.locals.get(name):
            return self.locals[name][-1]
        if NUMERAL.match(token) and not (token[0] == "-" and name in self.functions):
            return number(Fraction(Decimal(token)), REAL if "." in token else INT)
        if token.endswith("?") and NUMERAL.match(token[:-1]):
            raise EqcadError(f"a value near {token[:-1]} has no exact form")
        return TRUE if name == "true" else FALSE if name == "false" else self._call(name, [])

    def _call(self, name: str, args: list[Any]) -> Any:
        if name in self.functions:
            return self.functions[name](*args)
        op, are_numbers = SYNONYMS.get(name, name), all(arg.op == "number" for arg in args)
        if op in ("and", "or"):
            return And(args) if op == "and" else Or(args)
        if op not in OPERATORS or not args:
            raise EqcadError(f"{name} is unknown or unsupported")
        if op == "-" and len(args) == 1 and are_numbers:
            return number(-args[0].data, args[0].kind)
        if op == "/" and len(args) == 2 and are_numbers and args[1].data:
            return number(args[0].data / args[1].data, REAL)
        return args[0] if op == "to_real" and args[0].kind is REAL else apply(op, args)
