"""Rewritings that change the variables or add some."""

from fractions import Fraction
from random import Random

from .choices import a_few, a_few_variables, main_comparisons
from .terms import Term, apply, fresh_symbols, number, rewrite, substitute, subterms

SHIFTS = [number(Fraction(text)) for text in ("1", "-1", "2", "-2", "3", "1/2")]
SCALES = [number(Fraction(text)) for text in ("2", "3", "10", "1/2", "2/3", "-1", "-2")]


def shift(assertions: list[Term], rng: Random) -> list[Term]:
    return substitute(assertions, {x: apply("+", x, rng.choice(SHIFTS)) for x in a_few_variables(assertions, rng)})


def scale(assertions: list[Term], rng: Random) -> list[Term]:
    return substitute(assertions, {x: apply("*", rng.choice(SCALES), x) for x in a_few_variables(assertions, rng)})


def is_compound(term: Term) -> bool:
    """A multiple of another term is not worth a name."""
    varying = sum(arg.degree > 0 for arg in term.args)
    return term.is_real and varying >= (2 if term.op == "*" or term.is_negation else 1)


def define_variables(assertions: list[Term], rng: Random) -> list[Term]:
    candidates = [term for term in subterms(main_comparisons(assertions)) if is_compound(term)]
    names = dict(zip(a_few(candidates, rng), fresh_symbols(assertions, "defined"), strict=False))
    equations = []

    def change(old: Term, new: Term) -> Term:
        if old in names:
            equations.append(apply("=", names[old], new))
        return names.get(old, new)

    rewritten = rewrite(assertions, change)
    return equations + rewritten
