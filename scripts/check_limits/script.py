"""A script under construction: its commands, the names in scope, and small random terms over those."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random

from .case import Known
from .terms import RELATIONS, Formula, Number, combine, compare, connect, constant, negation

COEFFICIENTS = [constant(Fraction(text)) for text in ["-7", "-3", "-5/2", "-1", "1/3", "1", "2", "3", "5", "12"]]


@dataclass
class Scope:
    reals: list[Number] = field(default_factory=list)
    integers: list[Number] = field(default_factory=list)
    booleans: list[Formula] = field(default_factory=list)
    # Later terms use these defined names, and that is how one construct comes to stand inside another.
    defined_numbers: list[Number] = field(default_factory=list)
    defined_formulas: list[Formula] = field(default_factory=list)

    def copy(self) -> "Scope":
        return Scope(**{name: list(terms) for name, terms in vars(self).items()})


class Script:
    def __init__(self, random: Random, known: Known) -> None:
        self.random = random
        self.known = known
        self.commands: list[str] = []
        self.features: set[str] = set()
        self.scope = Scope()
        self.outer_scopes: list[Scope] = []
        self.bound: list[Number] = []
        self.names_assertions = False
        self.name_count = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def add(self, *commands: str) -> None:
        self.commands.extend(commands)

    def fresh(self, prefix: str) -> str:
        """No name is used twice, so dropping a command cannot change what another one means."""
        self.name_count += 1
        return f"{prefix}{self.name_count}"

    def declare(self, prefix: str, sort: str) -> str:
        name = self.fresh(prefix)
        self.add(f"(declare-const {name} {sort})")
        return name

    def new_real(self, *, is_planted: bool = True) -> Number:
        value = Fraction(self.random.randint(-6, 6), self.random.choice([1, 1, 2, 3]))
        self.scope.reals.append(Number(self.declare("x", "Real"), value if is_planted else None))
        return self.scope.reals[-1]

    def new_integer(self) -> Number:
        self.scope.integers.append(Number(self.declare("n", "Int"), Fraction(self.random.randint(-9, 9))))
        return self.scope.integers[-1]

    def new_boolean(self) -> Formula:
        self.scope.booleans.append(Formula(self.declare("p", "Bool"), self.chance(0.5)))
        return self.scope.booleans[-1]

    def define_number(self, term: Number) -> Number:
        name = self.fresh("t")
        self.add(f"(define-fun {name} () Real {term.text})")
        self.scope.defined_numbers.append(Number(name, term.value))
        return self.scope.defined_numbers[-1]

    def define_formula(self, formula: Formula) -> Formula:
        name = self.fresh("b")
        self.add(f"(define-fun {name} () Bool {formula.text})")
        self.scope.defined_formulas.append(Formula(name, formula.truth))
        return self.scope.defined_formulas[-1]

    def push(self) -> None:
        self.add("(push 1)")
        self.outer_scopes.append(self.scope)
        self.scope = self.scope.copy()

    def pop(self, count: int = 1) -> None:
        self.add(f"(pop {count})")
        self.scope = self.outer_scopes[-count]
        del self.outer_scopes[-count:]

    def reset(self, command: str) -> None:
        self.add(command)
        self.scope, self.outer_scopes = Scope(), []

    @contextmanager
    def binding(self, variables: list[Number]) -> Iterator[None]:
        outer, self.bound = self.bound, self.bound + variables
        yield
        self.bound = outer

    def coefficient(self) -> Number:
        return self.random.choice(COEFFICIENTS)

    def variable(self) -> Number:
        if self.bound and self.chance(0.6):
            return self.random.choice(self.bound)
        return self.random.choice(self.scope.reals) if self.scope.reals else self.new_real()

    def integer(self) -> Number:
        return self.random.choice(self.scope.integers) if self.scope.integers else self.new_integer()

    def leaf(self) -> Number:
        if self.scope.defined_numbers and self.chance(0.15):
            return self.random.choice(self.scope.defined_numbers)
        return self.variable()

    def monomial(self, degree: int) -> Number:
        return combine("*", self.coefficient(), *(self.leaf() for _ in range(self.random.randint(1, degree))))

    def polynomial(self, degree: int = 2) -> Number:
        monomials = [self.monomial(degree) for _ in range(self.random.randint(1, 2))]
        return combine("+", *monomials, self.coefficient())

    def constrain(self, term: Number) -> Formula:
        """Compares the term with its own planted value at times, so that equations can be true there."""
        relation = self.random.choice(list(RELATIONS))
        if term.value is not None and self.chance(0.4):
            return compare(relation, term, constant(term.value))
        return compare(relation, term, self.variable() if self.chance(0.5) else self.coefficient())

    def atom(self) -> Formula:
        named = self.scope.defined_formulas or self.scope.booleans
        if named and self.chance(0.15):
            return self.random.choice(named)
        return self.constrain(self.polynomial())

    def formula(self) -> Formula:
        if self.chance(0.6):
            return self.atom()
        return connect(self.random.choice(["and", "or"]), self.atom(), self.atom())

    def admissible(self, formula: Formula) -> Formula:
        """The formula, changed if need be so that the planted solution of a satisfiable script stays one."""
        if self.known is not Known.SATISFIABLE or formula.truth:
            return formula
        if formula.truth is not None:
            return negation(formula)
        planted = [real for real in self.scope.reals[:8] if real.value is not None] or [self.new_real()]
        product = combine("*", self.random.choice(planted), self.random.choice(planted))
        return connect("or", formula, self.admissible(compare("<", product, self.coefficient())))

    def require(self, formula: Formula) -> None:
        text = self.admissible(formula).text
        self.add(f"(assert (! {text} :named {self.fresh('a')}))" if self.names_assertions else f"(assert {text})")
