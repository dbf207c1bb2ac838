"""Rewritings between a root and a variable that names it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from random import Random

from .signs import NOT_NEGATIVE, Signs
from .terms import (
    ZERO,
    Term,
    apply,
    difference,
    factors,
    fresh_symbols,
    number,
    product,
    rewrite,
    substitute,
    summands,
    total,
    variables,
)


@dataclass(frozen=True)
class Naming:
    """An equation, solved for a power of a variable."""

    variable: Term
    index: int
    radicand: Term


def name_roots(assertions: list[Term], _rng: Random) -> list[Term]:
    signs, fresh = Signs(assertions), fresh_symbols(assertions, "named")
    names: dict[tuple[Term, int], Term] = {}

    def change(old: Term, new: Term) -> Term:
        exponent = old.args[1].value if old.op == "^" else None
        if exponent is None or exponent < 0 or exponent.denominator == 1:
            return new
        if exponent.denominator % 2 == 0 and not signs.of(old.args[0]) <= NOT_NEGATIVE:
            return new
        if (root := (new.args[0], exponent.denominator)) not in names:
            names[root] = next(fresh)
        return product([names[root]] * exponent.numerator)

    result = rewrite(assertions, change)
    for (radicand, index), name in names.items():
        result.append(apply("=", product([name] * index), radicand))
        if index % 2 == 0:
            result.append(apply(">=", name, ZERO))
    return result


def solved_for_power(power: Term, rest: Term) -> Iterator[Naming]:
    """Solves `power = rest`, if the first is a multiple of a power of a variable that the second lacks."""
    parts = factors(power)
    coefficient = prod((part.value for part in parts if part.value is not None), start=Fraction(1))
    bases = [part for part in parts if part.value is None]
    is_power = len(bases) > 1 and len(set(bases)) == 1 and bases[0].is_variable
    if is_power and coefficient and bases[0] not in variables([rest]):
        yield Naming(bases[0], len(bases), product([number(1 / coefficient), rest]))


def named_root(equation: Term, signs: Signs) -> Naming | None:
    left, right = equation.args
    for naming in (*solved_for_power(left, right), *solved_for_power(right, left)):
        if naming.index % 2 or signs.of(naming.variable) <= NOT_NEGATIVE:
            return naming
    parts = summands(difference(left, right))
    namings = [
        naming
        for index, part in enumerate(parts)
        for naming in solved_for_power(apply("-", part), total(parts[:index] + parts[index + 1 :]))
        if signs.of(naming.variable) <= NOT_NEGATIVE
    ]
    # An equation that would serve for several variables, as a sphere's does, is a constraint and names none.
    return namings[0] if len(namings) == 1 else None


def inline_roots(assertions: list[Term], _rng: Random) -> list[Term]:
    result = list(assertions)
    true = apply(">=", ZERO, ZERO)
    for index in range(len(result)):
        equation = result[index]
        if equation.op != "=" or not equation.is_comparison or equation.degree < 2:
            continue
        if naming := named_root(equation, Signs(result[:index] + result[index + 1 :])):
            result[index] = true
            if naming.index % 2 == 0:
                # An even root is never negative, but it exists only where its radicand is not.
                redundant = (apply(">=", naming.variable, ZERO), apply("<=", ZERO, naming.variable))
                result = [true if formula in redundant else formula for formula in result]
                result[index] = apply(">=", naming.radicand, ZERO)
            root = apply("^", naming.radicand, number(Fraction(1, naming.index)))
            result = substitute(result, {naming.variable: root})
    return assertions if result == assertions else [formula for formula in result if formula is not true]
