"""Chooses the parts of a problem that a rewriting touches."""

from random import Random

from .terms import Term, subterms, variables

FEW = 3


def nonlinear_comparisons(assertions: list[Term]) -> list[Term]:
    return [term for term in subterms(assertions) if term.is_comparison and term.degree > 1]


def main_comparisons(assertions: list[Term]) -> list[Term]:
    """The largest few nonlinear comparisons, without side conditions that are much smaller than the claim."""
    largest = sorted(nonlinear_comparisons(assertions), key=lambda term: -term.size)[:FEW]
    return [term for term in largest if 2 * term.size >= largest[0].size]


def a_few(terms: list[Term], rng: Random) -> list[Term]:
    return rng.sample(terms, min(FEW, len(terms)))


def a_few_variables(assertions: list[Term], rng: Random) -> list[Term]:
    return a_few(variables(main_comparisons(assertions)), rng)
