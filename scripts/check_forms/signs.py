"""Finds the signs that a term can have, from its form and from what is asserted at top level."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from .terms import Term, difference, factors

SignSet = frozenset[int]

ANY, NONZERO = frozenset({-1, 0, 1}), frozenset({-1, 1})
POSITIVE, NEGATIVE, NOT_NEGATIVE = frozenset({1}), frozenset({-1}), frozenset({0, 1})
# These are the signs of the left side minus the right.
ALLOWED = {"<": NEGATIVE, "<=": ANY - POSITIVE, "=": ANY - NONZERO, ">=": NOT_NEGATIVE, ">": POSITIVE}


def sign_of(value: Fraction) -> SignSet:
    return frozenset({(value > 0) - (value < 0)})


def times(left: SignSet, right: SignSet) -> SignSet:
    return frozenset(a * b for a in left for b in right)


def plus(left: SignSet, right: SignSet) -> SignSet:
    return ANY if -1 in times(left, right) else frozenset(a or b for a in left for b in right)


def opposite(signs: SignSet) -> SignSet:
    return times(signs, NEGATIVE)


class Signs:
    """Where the assertions hold, a term has one of the signs that `of` gives."""

    def __init__(self, assertions: Iterable[Term]) -> None:
        self.asserted: dict[Term, SignSet] = {}
        self.found: dict[Term, SignSet] = {}
        for formula in assertions:
            self.assume(formula, True)

    def assume(self, formula: Term, holds: bool) -> None:
        if formula.op == "not":
            self.assume(formula.args[0], not holds)
        elif formula.op == ("and" if holds else "or"):
            for arg in formula.args:
                self.assume(arg, holds)
        elif formula.is_comparison:
            signs = ALLOWED[formula.op] if holds else ANY - ALLOWED[formula.op]
            left, right = formula.args
            for side, other, gap in ((left, right, signs), (right, left, opposite(signs))):
                self.restrict(difference(side, other), gap)
                if other.value is not None:
                    self.restrict(side, plus(gap, sign_of(other.value)))

    def restrict(self, term: Term, signs: SignSet) -> None:
        self.asserted[term] = self.asserted.get(term, ANY) & signs
        if term.is_negation:
            self.restrict(term.args[0], opposite(signs))
        elif term.op == "*" and 0 not in signs:
            for arg in term.args:
                self.restrict(arg, NONZERO)

    def of(self, term: Term) -> SignSet:
        if term not in self.found:
            self.found[term] = self.evident(term) & self.asserted.get(term, ANY)
        return self.found[term]

    def evident(self, term: Term) -> SignSet:
        if term.value is not None:
            return sign_of(term.value)
        if term.op == "*" or term.is_negation:
            return reduce(times, (self.power(*pair) for pair in Counter(factors(term)).items()))
        if term.op == "+":
            return reduce(plus, map(self.of, term.args))
        if term.op == "-":
            return reduce(plus, (opposite(self.of(arg)) for arg in term.args[1:]), self.of(term.args[0]))
        # A quotient by 0 may be anything.
        if term.op == "/" and 0 not in self.of(term.args[1]):
            return times(*map(self.of, term.args))
        if term.op == "^" and (exponent := term.args[1].value):
            return self.power(term.args[0], exponent)
        if term.op == "ite":
            return self.of(term.args[1]) | self.of(term.args[2])
        return ANY

    def power(self, base: Term, exponent: Fraction | int) -> SignSet:
        if exponent.denominator % 2 == 0:
            # An even root of a negative number is 0.
            return frozenset(max(sign, 0) for sign in self.of(base))
        return self.of(base) if exponent.numerator % 2 else frozenset(map(abs, self.of(base)))
