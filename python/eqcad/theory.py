"""The theory plugin, for a SAT solver of your own. As in DIMACS, a literal is an integer whose sign negates."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, Literal, NoReturn, TypeAlias

from . import _core
from .node import BOOL, INT, Symbol, postorder
from .terms import COMPARISONS, cast, exact

#: Coefficients, by the sorted variables of their monomials, with repeats.
Polynomial: TypeAlias = dict[tuple[int, ...], Fraction]


@dataclass(frozen=True)
class Verdict:
    """`status` is `sat`, `unsat`, `consistent` or `lemmas`, or else it names the limit that was reached."""

    status: str
    sample: dict[Any, Any]
    core: list[int]
    lemmas: list[list[int]]


def _combine(parts: list[tuple[Fraction | int, Polynomial]]) -> Polynomial:
    total: Polynomial = defaultdict(Fraction)
    for weight, part in parts:
        for monomial, coefficient in part.items():
            total[monomial] += weight * coefficient
    return total


def _multiply(a: Polynomial, b: Polynomial) -> Polynomial:
    return _combine(
        [(weight, {tuple(sorted(own + other)): each for other, each in b.items()}) for own, weight in a.items()]
    )


class Theory:
    """An incremental decision procedure for conjunctions of polynomial constraints."""

    def __init__(self) -> None:
        self._native = _core.Theory()
        self._variables: dict[Symbol, tuple[int, Any]] = {}

    def __reduce__(self) -> NoReturn:
        # `copy` and `pickle` both come here. A shallow copy would share the native state.
        raise _core.EqcadError("a Theory cannot be copied or pickled: its literals belong to it alone")

    def register(self, constraint: Any) -> int:
        """The literal for a comparison of two polynomials."""
        constraint = cast(constraint, BOOL)
        if constraint.op not in COMPARISONS or len(constraint.args) != 2 or constraint.args[0].kind is BOOL:
            raise _core.EqcadError(f"{constraint} is not a comparison of two polynomials")
        done: dict[int, Polynomial] = {}
        for node in postorder(difference := constraint.args[0] - constraint.args[1]):
            done[id(node)] = self._expand(node, [done[id(arg)] for arg in node.args])
        monomials = [(weight, list(Counter(factors).items())) for factors, weight in done[id(difference)].items()]
        return self._native.register(monomials, constraint.op)

    def _expand(self, node: Any, args: list[Polynomial]) -> Polynomial:
        last = node.args[-1].data if node.args and node.args[-1].op == "number" else None
        match node.op:
            case "number":
                return {(): node.data}
            case "call" if not args and node.kind is not BOOL:
                if node.data not in self._variables:
                    self._variables[node.data] = (self._native.new_variable(node.kind is INT), node)
                return {(self._variables[node.data][0],): Fraction(1)}
            case "+" | "to_real":
                return _combine([(1, arg) for arg in args])
            case "-":
                return _combine([(1 if place == 0 and len(args) > 1 else -1, arg) for place, arg in enumerate(args)])
            case "*":
                return reduce(_multiply, args)
            case "/" if last and len(args) == 2:
                return _combine([(1 / last, args[0])])
            case "^" if last is not None and last >= 0 and last.denominator == 1:
                return reduce(_multiply, [args[0]] * int(last), {(): Fraction(1)})
        raise _core.EqcadError(f"{node} is not a polynomial")

    def add(self, literal: int) -> None:
        self._native.add(literal)

    def push(self) -> None:
        self._native.push()

    def pop(self, count: int = 1) -> None:
        self._native.pop(count)

    def check(self, effort: Literal["partial", "final", "complete"] = "complete", timeout: int = 0) -> Verdict:
        """A partial check reasons linearly, a final one may give lemmas, and a complete one decides."""
        status, clauses, values = self._native.check(effort, timeout)
        sample = {variable: exact(*values[index]) for index, variable in self._variables.values() if values}
        return Verdict(status, sample, clauses[0] if status == "unsat" else [], clauses if status == "lemmas" else [])

    def take_implied(self) -> list[int]:
        """The literals found implied since the last call."""
        return self._native.take_implied()

    def explain(self, literal: int) -> list[int]:
        """Asserted literals that imply one of those."""
        return self._native.explain(literal)
