"""Exact optima, as z3's `Optimize`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

from ._core import EqcadError
from .build import And, Function, Not, flatten, is_true
from .node import BOOL, INT, REAL, numeral
from .reader import Reader, trees
from .solver import CheckSatResult, Solver, unsat
from .terms import TRUE, BoolRef, cast, fraction, narrow, split, term

#: What an optimum that is infinite or only approached is written with.
EXTREMES = [Function("oo", REAL), Function("epsilon", REAL)]


@dataclass(frozen=True, eq=False)
class Goal:
    """A term, or the name of a group of soft constraints. It names no solver, so that copies of one can share it."""

    subject: Any
    is_maximised: bool = False
    #: Where the term has a value.
    domain: BoolRef = TRUE

    def __deepcopy__(self, _memo: object) -> Self:
        return self


@dataclass(frozen=True)
class OptimizeObjective:
    """After `sat` the two bounds are the optimum. After a limit they are what has been proved."""

    owner: Optimize
    goal: Goal

    def lower(self) -> Any:
        return self.owner.lower(self)

    def upper(self) -> Any:
        return self.owner.upper(self)

    def value(self) -> Any:
        return self.upper() if self.goal.is_maximised else self.lower()


class Optimize(Solver):
    """A solver whose model is the best one. `set(priority="box")` optimises each objective alone."""

    def minimize(self, arg: Any) -> OptimizeObjective:
        return self._add_objective("minimize", term(arg))

    def maximize(self, arg: Any) -> OptimizeObjective:
        return self._add_objective("maximize", term(arg))

    def _add_objective(self, command: str, subject: Any) -> OptimizeObjective:
        value, domain = split(cast(subject, INT) if subject.kind is BOOL else subject)
        text = self._write(value)
        if not is_true(domain):
            # The node is new, so that it can be told from an assertion that says the same.
            self.add(domain := And(domain))
        self._send(f"({command} {text})")
        return self._pursue(Goal(subject, command == "maximize", domain))

    def _pursue(self, goal: Goal) -> OptimizeObjective:
        self._scopes[-1].objectives.append(goal)
        return OptimizeObjective(self, goal)

    def _goals(self) -> list[Goal]:
        return [goal for scope in self._scopes for goal in scope.objectives]

    def add_soft(self, arg: Any, weight: Any = 1, id: str | None = None) -> OptimizeObjective:
        """A formula that may fail at a cost. The objective is the total cost of the group `id`."""
        group = Function(id or "", BOOL)
        formula, cost = self._write(cast(arg, BOOL)), numeral(fraction(weight), REAL)
        self._send(f"(assert-soft {formula} :weight {cost} :id {group.text()})")
        for goal in self._goals():
            if isinstance(goal.subject, str) and goal.subject == group.label:
                return OptimizeObjective(self, goal)
        return self._pursue(Goal(group.label))

    def check(self, *assumptions: Any) -> CheckSatResult:
        formulas = flatten(assumptions)
        if self._parameters.priority == "box" and len(self._goals()) > 1 and not self._implies_domains(formulas):
            self._forget_checks()
            raise EqcadError("with priority box, one objective's domain must not confine another: assert it first")
        return super().check(formulas)

    def _implies_domains(self, assumptions: list[Any]) -> bool:
        """Whether the other assertions are shown to give every objective a value."""
        domains = {id(goal.domain): goal.domain for goal in self._goals() if not is_true(goal.domain)}
        if not domains:
            return True
        others = Solver()
        others._parameters = self._parameters
        others.add([each for each in self.assertions() if id(each) not in domains], Not(And(domains.values())))
        return others.check(assumptions, [scope.trackers for scope in self._scopes]) is unsat

    def _bound(self, objective: OptimizeObjective, side: int) -> Any:
        if (goal := objective.goal) not in self._pursued:
            raise EqcadError("the objective was not part of the last check")
        tree = trees(self._ask("(get-objectives)"))[0][1 + self._pursued.index(goal)][-1]
        bound = Reader(EXTREMES).term(tree[1 + side] if tree[0] == "interval" else tree)
        is_whole = bound.op == "number" and bound.data.denominator == 1
        return narrow(bound, getattr(goal.subject, "kind", INT)) if is_whole else bound

    def lower(self, obj: OptimizeObjective) -> Any:
        return self._bound(obj, 0)

    def upper(self, obj: OptimizeObjective) -> Any:
        return self._bound(obj, 1)
