"""The assertion stack, as z3's `Solver`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields
from enum import Enum
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from . import _core, display
from ._core import EqcadError, Session
from .build import Bool, Implies, Not, flatten
from .model import ModelRef
from .node import BOOL, Symbol, note, write
from .parameters import Parameters, named
from .reader import Reader, spell, trees
from .terms import BoolRef, cast

#: What `set_option` has set for new solvers.
_defaults = [Parameters()]


class CheckSatResult(Enum):
    sat = 1
    unsat = -1
    unknown = 0

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


sat, unsat, unknown = CheckSatResult.sat, CheckSatResult.unsat, CheckSatResult.unknown


@dataclass(frozen=True)
class Certificate:
    """A script, and the text that shows it unsatisfiable. `eqcad-check` reads the two from files."""

    problem: str
    text: str
    #: Which of the script's checks is refuted, counted from 1.
    check_number: int = 1

    def check(self) -> bool:
        """Runs the separate checker, which raises an error unless the text refutes that very check."""
        _core.check_refutation(self.problem, self.text, self.check_number)
        return True


@dataclass
class Scope:
    commands: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    assertions: list[BoolRef] = field(default_factory=list)
    trackers: list[BoolRef] = field(default_factory=list)
    objectives: list[Any] = field(default_factory=list)

    def copy(self) -> Scope:
        return Scope(*(list(getattr(self, each.name)) for each in fields(self)))


def set_option(*args: Any, **keys: Any) -> None:
    """Sets `precision` and `rational_to_decimal` for printing, and the parameters of solvers yet to be made."""
    settings = named(args, keys)
    _defaults[0] = _defaults[0].updated(settings)
    display.options.update({name: value for name, value in settings.items() if name in display.options})


class Solver:
    """Commands wait in Python until a check needs them, so the last model and core outlast `add` and `pop`."""

    def __init__(self) -> None:
        self._parameters = _defaults[0]
        self.reset()

    def reset(self) -> None:
        self._scopes, self._symbols = [Scope()], dict[str, Symbol]()
        self._forget_checks()

    def _forget_checks(self) -> None:
        self._session: Session | None = None
        self._waiting: list[str] = []
        #: The symbols, objectives and assumptions of the last check.
        self._checked: dict[str, Symbol] = {}
        self._pursued: list[Any] = []
        self._assumed: list[tuple[str, BoolRef]] = []

    def __getstate__(self) -> dict[str, Any]:
        """What `copy` and `pickle` both take: lists of its own, and nothing from any check."""
        twin = object.__new__(Solver)
        vars(twin).update(vars(self))
        twin._scopes, twin._symbols = [scope.copy() for scope in self._scopes], dict(self._symbols)
        twin._forget_checks()
        return vars(twin)

    def set(self, *args: Any, **keys: Any) -> None:
        """Sets `timeout` in milliseconds, `rlimit`, `max_memory` in MB, `threads` or `core.minimize`."""
        self._parameters = self._parameters.updated(named(args, keys))

    def _send(self, command: str) -> None:
        self._scopes[-1].commands.append(command)
        self._waiting.append(command)

    def _write(self, value: Any) -> str:
        """The text of a term, whose new symbols are declared."""
        symbols: dict[str, Symbol] = {}
        text = write(value, symbols)
        for name, symbol in symbols.items():
            if name not in self._symbols:
                self._scopes[-1].names.append(name)
                self._send(symbol.declaration())
            note(symbol, self._symbols)
        return text

    def add(self, *args: Any) -> None:
        for formula in [cast(each, BOOL) for each in flatten(args)]:
            self._send(f"(assert {self._write(formula)})")
            self._scopes[-1].assertions.append(formula)

    append = insert = assert_exprs = add

    def __iadd__(self, formula: Any) -> Self:
        self.add(formula)
        return self

    def assert_and_track(self, a: Any, p: Any) -> None:
        """Asserts `a`. If a refutation needs it, the core has `p`, which is a Boolean constant or its name."""
        tracker = Bool(p) if isinstance(p, str) else cast(p, BOOL)
        self.add(Implies(tracker, a))
        self._scopes[-1].trackers.append(tracker)

    def from_string(self, s: str) -> None:
        self.add(Reader(self._symbols.values()).script(s))

    def from_file(self, filename: str | Path) -> None:
        self.from_string(Path(filename).read_text(encoding="utf-8-sig"))

    def push(self) -> None:
        self._scopes.append(Scope())
        self._waiting.append("(push)")

    def pop(self, num: int = 1) -> None:
        if not 0 <= num <= self.num_scopes():
            raise EqcadError(f"cannot pop {num} scope(s) with {self.num_scopes()} open")
        for _ in range(num):
            for name in self._scopes.pop().names:
                del self._symbols[name]
            self._waiting.append("(pop)")

    def num_scopes(self) -> int:
        return len(self._scopes) - 1

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.pop()

    def assertions(self) -> list[BoolRef]:
        return [formula for scope in self._scopes for formula in scope.assertions]

    def __repr__(self) -> str:
        return repr(self.assertions())

    def sexpr(self) -> str:
        return "".join(f"{command}\n" for scope in self._scopes for command in scope.commands)

    def to_smt2(self) -> str:
        return self.sexpr() + "(check-sat)\n"

    def _as_problem(self) -> tuple[bytes, dict[str, Symbol]]:
        """A script that asserts the trackers too, and its symbols."""
        trackers = [f"(assert {self._write(tracker)})\n" for scope in self._scopes for tracker in scope.trackers]
        return (self.sexpr() + "".join(trackers)).encode(), self._symbols

    def check(self, *assumptions: Any) -> CheckSatResult:
        """Decides the assertions. Other threads run meanwhile, and Ctrl-C raises `KeyboardInterrupt`."""
        formulas = [cast(each, BOOL) for each in flatten([assumptions, [scope.trackers for scope in self._scopes]])]
        self._assumed, self._checked = [(self._write(each), each) for each in formulas], dict(self._symbols)
        self._pursued = [objective for scope in self._scopes for objective in scope.objectives]
        if self._session is None:
            self._session, self._waiting = Session(), ["(push)".join("".join(scope.commands) for scope in self._scopes)]
        waiting, self._waiting = "".join(self._waiting), []
        try:
            self._parameters.apply(self._session)
            return CheckSatResult[self._session.run(waiting + self._check_command()).split()[-1]]
        except BaseException:
            # Some commands did not run, so the next check starts afresh.
            self._session = None
            raise

    def _check_command(self) -> str:
        return f"(check-sat-assuming ({' '.join(text for text, _ in self._assumed)}))"

    def _ask(self, command: str) -> str:
        if self._session is None:
            raise EqcadError("there has been no check")
        return self._session.run(command)

    def interrupt(self) -> None:
        """Makes a check that runs on another thread answer `unknown`."""
        if session := self._session:
            session.interrupt()

    def model(self) -> ModelRef:
        return ModelRef(self._ask("(get-model)"), self._checked)

    def unsat_core(self) -> list[BoolRef]:
        """The assumptions and trackers that the refutation needs."""
        needed = set(map(spell, trees(self._ask("(get-unsat-assumptions)"))[0]))
        by_tree = {spell(trees(text)[0]): formula for text, formula in self._assumed}
        return [formula for tree, formula in by_tree.items() if tree in needed]

    def reason_unknown(self) -> str:
        return str(trees(self._ask("(get-info :reason-unknown)"))[0][1])

    def statistics(self) -> dict[str, int]:
        return {
            name: int(count) for name, count in re.findall(r":(\S+) (\d+)\b", self._ask("(get-info :all-statistics)"))
        }

    def certificate(self) -> Certificate:
        """Evidence for the last check, which answered `unsat`."""
        if self._waiting:
            raise EqcadError("there is no certificate: the assertions have changed since the last check")
        text = re.sub(r"\(check \d+\)", "(check 1)", self._ask("(get-proof)"), count=1)
        return Certificate(f"{self.sexpr()}{self._check_command()}\n", text)


def SolverFor(_logic: str) -> Solver:
    return Solver()


def parse_smt2_string(s: str) -> list[BoolRef]:
    return Reader().script(s)


def parse_smt2_file(f: str | Path) -> list[BoolRef]:
    return parse_smt2_string(Path(f).read_text(encoding="utf-8-sig"))


def _report(formulas: Any, keys: dict[str, Any], words: tuple[str, str, str]) -> None:
    solver = Solver()
    solver.set(**keys)
    solver.add(formulas)
    answer = solver.check()
    print(f"{words[0]}{solver.model()}" if answer is sat else words[1] if answer is unsat else words[2])


def solve(*args: Any, **keys: Any) -> None:
    """Prints a model, or says that there is none."""
    _report(args, keys, ("", "no solution", "failed to solve"))


def prove(claim: Any, **keys: Any) -> None:
    """Prints `proved`, or a counterexample."""
    _report(Not(claim), keys, ("counterexample\n", "proved", "failed to prove"))
