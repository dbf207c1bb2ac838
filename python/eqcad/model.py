"""A model, which stays as it is when its solver moves on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._core import EqcadError, Session
from .algebra import simplify
from .build import Function, is_true, substitute
from .node import BOOL, Symbol, free_symbols, note, write
from .reader import Definition, Reader, trees
from .terms import FuncDeclRef, cast, narrow, split, term

BY_ZERO = ("/", "div", "mod")


class FuncInterp:
    """A function's values at some arguments, and one for all others."""

    def __init__(self, definition: Definition) -> None:
        self._rows, rest = [], definition.body
        while rest.op == "ite":
            condition, value, rest = rest.args
            tests = condition.args if condition.op == "and" else [condition]
            self._rows.append([*(test.args[1] for test in tests), value])
        self._otherwise = rest

    def else_value(self) -> Any:
        return self._otherwise

    def num_entries(self) -> int:
        return len(self._rows)

    def as_list(self) -> list[Any]:
        """For each entry its arguments and its value, and then the other value."""
        return [*map(list, self._rows), self._otherwise]

    def __repr__(self) -> str:
        entries = [f"{row[0] if len(row) == 2 else tuple(row[:-1])} -> {row[-1]}" for row in self._rows]
        return f"[{', '.join([*entries, f'else -> {self._otherwise}'])}]"


class ModelRef:
    """Exact values for the constants and functions of a check. It iterates over their declarations."""

    def __init__(self, text: str, symbols: dict[str, Any] | None = None) -> None:
        self._text, self._reader = text, Reader()
        self._trees = {tree[1].strip("|"): tree[2:] for tree in trees(text)[0]}
        self._symbols = self._defined() if symbols is None else dict(symbols)

    def __reduce__(self) -> tuple[Any, ...]:
        # A function's table nests as deep as it is long, and `pickle` would recurse into it.
        return type(self), (self._text, self._symbols)

    def _defined(self) -> dict[str, Any]:
        """The symbols that the text defines, but for division by zero and those of declared sorts."""
        sorts, symbols = self._reader.sorts, {}
        for name, (parameters, sort, _) in self._trees.items():
            signature = [*(kind for _, kind in parameters), sort]
            if name not in BY_ZERO and all(isinstance(kind, str) and kind in sorts for kind in signature):
                symbols[name] = Function(name, *(sorts[kind] for kind in signature))
        return symbols

    def decls(self) -> list[FuncDeclRef]:
        return list(self._symbols.values())

    def sexpr(self) -> str:
        return self._text

    def __len__(self) -> int:
        return len(self._symbols)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __getitem__(self, key: Any) -> Any:
        """The value of a constant or a function, or `None` if the check had none such. A number picks a declaration."""
        if isinstance(key, int):
            return self.decls()[key]
        if isinstance(key, FuncDeclRef):
            symbol = key
        else:
            key = self._term(key)
            symbol = split(key)[0].decl()
            if key.args:
                return self.eval(key)
        if self._symbols.get(symbol.label) != symbol:
            return None
        parameters, sort, body = self._trees[symbol.label]
        if parameters:
            return FuncInterp(self._reader.definition(parameters, sort, body))
        return cast(self._reader.term(body), symbol.gives)

    def _term(self, value: Any) -> Any:
        """A SymPy symbol that stands alone is Boolean if the check took it so."""
        read = term(value)
        if read is not value and read.op == "call":
            return term(value, BOOL if self._symbols.get(read.data.label, read.data).gives is BOOL else read.kind)
        return read

    def __repr__(self) -> str:
        return f"[{', '.join(f'{symbol} = {self[symbol]}' for symbol in self)}]"

    def eval(self, t: Any, model_completion: bool = False) -> Any:
        """The exact value. Constants that the model lacks stay, or with `model_completion` are zero or false."""
        symbols = free_symbols(t := self._term(t))
        for symbol in symbols.values():
            note(symbol, {symbol.label: self._symbols.get(symbol.label, symbol)})
        missing = [symbol for symbol in symbols.values() if symbol.label not in self._symbols]
        if missing and not model_completion:
            known = [self._symbols[name] for name, symbol in symbols.items() if symbol not in missing]
            return simplify(substitute(t, [(each(), self[each]) for each in known if not each.takes]))
        if t.op == "call" and not t.args and not missing:
            return self[t]
        value, domain = split(t)
        if not is_true(domain) and not is_true(self._value(domain, missing)):
            raise EqcadError(f"{t} has no real value in this model")
        return self._value(value, missing)

    def _value(self, t: Any, missing: list[Symbol]) -> Any:
        response = Session().run(f"{self._text} {' '.join(map(_default, missing))} (check-sat) (eval {write(t, {})})")
        return cast(narrow(self._reader.term(trees(response)[-1]), t.kind), t.kind)

    evaluate = eval


def _default(symbol: Symbol) -> str:
    parameters = " ".join(f"(x{place} {sort})" for place, sort in enumerate(symbol.takes))
    return f"(define-fun {symbol.text()} ({parameters}) {symbol.gives} {'false' if symbol.gives is BOOL else 0})"
