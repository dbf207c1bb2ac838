"""z3's parameters, and the one way in which their values reach a script."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ._core import EqcadError, Session

COUNT = "[0-9]+"
#: The parameters that have a meaning here, with their options in SMT-LIB and the values that they take.
KNOWN = {
    "timeout": ("timeout", COUNT),
    "rlimit": ("rlimit", COUNT),
    "max_memory": ("memory_max_size", COUNT),
    "core.minimize": ("minimal-unsat-cores", "true|false"),
    "priority": ("opt.priority", "lex|box"),
    "threads": (None, COUNT),
}


def named(args: tuple[Any, ...], keys: dict[str, Any]) -> dict[str, Any]:
    """Values by their plain names, from names and values in turn and from keywords."""
    given = dict(zip(args[::2], args[1::2], strict=True)) | keys
    return {re.sub(r"^:?(smt\.|sat\.|opt\.)?", "", name): value for name, value in given.items()}


def _word(name: str, value: Any) -> str:
    word = str(value).strip().lower()
    if not re.fullmatch(KNOWN[name][1], word):
        raise EqcadError(f"the parameter {name} has an unsupported value: {value!r}")
    return word


def option(name: str, value: Any) -> str:
    """The command that sets a parameter."""
    return f"(set-option :{KNOWN[name][0]} {_word(name, value)})"


@dataclass(frozen=True)
class Parameters:
    """It never changes, so solvers can share it."""

    _words: dict[str, str] = field(default_factory=dict)

    def updated(self, values: dict[str, Any]) -> Parameters:
        """Other names are z3's tuning, and are ignored."""
        return Parameters(self._words | {name: _word(name, value) for name, value in values.items() if name in KNOWN})

    @property
    def priority(self) -> str:
        return self._words.get("priority", "lex")

    def apply(self, session: Session) -> None:
        session.set_threads(int(self._words.get("threads", 1)))
        if commands := "".join(option(name, word) for name, word in self._words.items() if name != "threads"):
            session.run(commands)
