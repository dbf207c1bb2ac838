"""Rewritings that factor or expand. Quotients, roots and ite count as variables, so every value is kept."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from numbers import Rational
from random import Random

from sympy import QQ
from sympy.polys.rings import PolyElement, PolyRing

from .choices import nonlinear_comparisons
from .terms import ZERO, Term, apply, difference, number, product, rewrite, subterms, total

MAX_MONOMIALS = 1000
# SymPy factors in a dense form, which is slow beyond these sizes.
MAX_FACTORED_MONOMIALS, MAX_FACTORED_ATOMS = 200, 12


class TooLarge(Exception):
    """Nobody would write this polynomial out."""


def is_ring_operation(term: Term) -> bool:
    if term.op == "^":
        return (exponent := term.args[1].value) is not None and exponent > 0 and exponent.denominator == 1
    return term.op in ("+", "-", "*", "/") and not term.is_quotient


def operands(term: Term) -> list[Term]:
    """The arguments, with a power written as a product."""
    return [term.args[0]] * int(term.args[1].value or 0) if term.op == "^" else list(term.args)


def combined(op: str, args: list[PolyElement]) -> PolyElement:
    result = -args[0] if op == "-" and len(args) == 1 else args[0]
    for arg in args[1:]:
        if op in ("+", "-"):
            result = result + arg if op == "+" else result - arg
        else:
            result = result / arg if op == "/" else result * arg
        if len(result) > MAX_MONOMIALS:
            raise TooLarge
    return result


def to_polynomial(term: Term) -> tuple[PolyElement, list[Term]]:
    """The polynomial, and the terms that its variables stand for."""
    parts = subterms([term], is_ring_operation)
    atoms = [part for part in parts if part.value is None and not is_ring_operation(part)]
    ring = PolyRing([f"x{index}" for index in range(len(atoms))], QQ, "grlex")
    values = dict(zip(atoms, ring.gens, strict=True))
    for part in parts:
        if part.value is not None:
            values[part] = ring(QQ(part.value.numerator, part.value.denominator))
        elif part not in values:
            values[part] = combined(part.op, [values[arg] for arg in operands(part)])
    return values[term], atoms


def coefficient(value: Rational) -> Term:
    return number(Fraction(int(value.numerator), int(value.denominator)))


def to_term(polynomial: PolyElement, atoms: list[Term]) -> Term:
    return total(
        product([coefficient(value), *(atom for atom, n in zip(atoms, exponents, strict=True) for _ in range(n))])
        for exponents, value in polynomial.terms()
    )


def has_brackets(term: Term) -> bool:
    """Whether some product has a sum in it, without which expanding would only reorder."""
    holds_sum: dict[Term, bool] = {}
    for part in subterms([term], is_ring_operation):
        holds_sum[part] = part.is_sum or (is_ring_operation(part) and any(holds_sum[arg] for arg in part.args))
        if holds_sum[part] and part.op in ("*", "^"):
            return True
    return False


def expand(assertions: list[Term], _rng: Random) -> list[Term]:
    @cache
    def expanded(term: Term) -> Term:
        if is_ring_operation(term) and has_brackets(term):
            with suppress(TooLarge):
                polynomial, atoms = to_polynomial(term)
                return to_term(polynomial, [expanded(atom) for atom in atoms])
        return apply(term.op, *map(expanded, term.args)) if term.args else term

    chosen = set(nonlinear_comparisons(assertions))
    return rewrite(assertions, lambda old, new: expanded(new) if old in chosen else new)


def factor(assertions: list[Term], _rng: Random) -> list[Term]:
    # Many comparisons are the same polynomial in other variables.
    factor_list = cache(PolyElement.factor_list)

    def as_product(term: Term) -> Term | None:
        with suppress(TooLarge):
            polynomial, atoms = to_polynomial(term)
            if polynomial.is_ground or len(polynomial) > MAX_FACTORED_MONOMIALS or len(atoms) > MAX_FACTORED_ATOMS:
                return None
            content, powers = factor_list(polynomial)
            if sum(exponent for _, exponent in powers) > 1:
                atoms = [factored(atom) for atom in atoms]
                parts = [to_term(base, atoms) for base, exponent in powers for _ in range(exponent)]
                return product([coefficient(content), *parts])
        return None

    @cache
    def factored(term: Term) -> Term:
        """Where the whole does not factor, its parts may."""
        if term.degree < 2:
            return term
        if term.is_comparison and (gap := difference(*term.args)).is_sum and (whole := as_product(gap)):
            return apply(term.op, whole, ZERO)
        if term.is_sum and (whole := as_product(term)):
            return whole
        return apply(term.op, *map(factored, term.args))

    return [factored(formula) for formula in assertions]
