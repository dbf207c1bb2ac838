"""Rewritings that multiply or divide both sides of a comparison."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from random import Random

from .choices import a_few, main_comparisons
from .signs import NEGATIVE, NONZERO, POSITIVE, Signs
from .terms import ONE, ZERO, Term, apply, factors, product, rewrite, subterms, summands, total, variables

REVERSED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}

# This is a numerator, and the factors of a denominator that is not 0.
Ratio = tuple[Term, Counter[Term]]


def over_common_denominator(ratios: list[Ratio]) -> tuple[list[Term], Counter[Term]]:
    common: Counter[Term] = Counter()
    for _, below in ratios:
        common |= below
    return [product([above, *(common - below).elements()]) for above, below in ratios], common


def as_ratio(term: Term, ratios: dict[Term, Ratio], signs: Signs) -> Ratio:
    """`ratios` has the arguments. A quotient whose divisor may be 0 stays as it is."""
    parts = [ratios[arg] for arg in term.args]
    if term.is_quotient and 0 not in signs.of(term.args[1]):
        (above, below), (divisor, inverted) = parts
        return product([above, *inverted.elements()]), below + Counter(factors(divisor))
    if any(below for _, below in parts):
        if term.op in ("+", "-"):
            numerators, common = over_common_denominator(parts)
            return apply(term.op, *numerators), common
        if term.op == "*":
            return product(above for above, _ in parts), sum((below for _, below in parts), Counter())
        if term.op == "/" and not term.is_quotient:
            return apply("/", parts[0][0], term.args[1]), parts[0][1]
    return term, Counter()


def cleared(signs: Signs, _old: Term, comparison: Term) -> Term:
    if not comparison.is_comparison:
        return comparison
    ratios: dict[Term, Ratio] = {}
    for term in subterms(comparison.args):
        ratios[term] = as_ratio(term, ratios, signs)
    sides, common = over_common_denominator([ratios[side] for side in comparison.args])
    relation, again = comparison.op, []
    for factor, exponent in common.items():
        if exponent % 2 and relation != "=":
            if (sign := signs.of(factor) & NONZERO) == NEGATIVE:
                relation = REVERSED[relation]
            elif sign != POSITIVE:
                # An even power of it is positive.
                again.append(factor)
    return apply(relation, *(product([side, *again]) for side in sides))


def clear_quotients(assertions: list[Term], _rng: Random) -> list[Term]:
    """Each step relies only on the other assertions as they then are, so no two steps justify each other."""
    result = list(assertions)
    # A claim goes before the conditions on its divisors, which it needs to find unchanged.
    for index in sorted(range(len(result)), key=lambda index: -assertions[index].size):
        if any(term.is_quotient for term in subterms([result[index]])):
            signs = Signs(result[:index] + result[index + 1 :])
            [result[index]] = rewrite([result[index]], partial(cleared, signs))
    return result


def positive_polynomial(comparison: Term, signs: Signs, rng: Random) -> Term:
    present = variables([comparison])
    x, y = rng.choice(present), rng.choice(present)
    square = product([x, x])
    options = [total([ONE, square]), total([square, x, ONE]), total([ONE, square, product([y, y])])]
    if positive := [variable for variable in present if signs.of(variable) == POSITIVE]:
        options += [rng.choice(positive), total(a_few(positive, rng)), product(a_few(positive, rng))]
    return rng.choice(options)


def on_both_sides(assertions: list[Term], rng: Random, operation: Callable[[Term, Term], Term]) -> list[Term]:
    """Combines the sides of each main comparison with a positive polynomial."""
    # Linear assertions are not rewritten, so what they say still holds afterwards.
    signs = Signs(formula for formula in assertions if formula.degree <= 1)
    chosen = {comparison: positive_polynomial(comparison, signs, rng) for comparison in main_comparisons(assertions)}

    def change(old: Term, new: Term) -> Term:
        if old not in chosen:
            return new
        return apply(new.op, *(side if side is ZERO else operation(side, chosen[old]) for side in new.args))

    return rewrite(assertions, change)


def introduce_quotients(assertions: list[Term], rng: Random) -> list[Term]:
    is_termwise = rng.random() < 0.5

    def divide(side: Term, divisor: Term) -> Term:
        return total(apply("/", part, divisor) for part in (summands(side) if is_termwise else [side]))

    return on_both_sides(assertions, rng, divide)


def multiply(assertions: list[Term], rng: Random) -> list[Term]:
    return on_both_sides(assertions, rng, lambda side, factor: product([factor, side]))
