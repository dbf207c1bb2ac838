"""Writes problems as SMT-LIB scripts, without a status."""

from collections import Counter
from fractions import Fraction

from benchmark_text import Benchmark

from .terms import Term, fresh_symbols, subterms

# A smaller term is easier to read when it is repeated than when it has a name.
MIN_SHARED_SIZE = 12


def script(lines: list[str]) -> str:
    return "\n".join(["(set-logic QF_NRA)", *lines, "(check-sat)", ""])


def as_written(benchmark: Benchmark) -> str:
    return script(benchmark.preamble() + [f"(assert {' '.join(tokens)})" for tokens in benchmark.assertions])


def numeral(value: Fraction) -> str:
    if value < 0:
        return f"(- {numeral(-value)})"
    return str(value) if value.denominator == 1 else f"(/ {value.numerator} {value.denominator})"


def with_sharing(assertions: list[Term], order: list[str]) -> str:
    """Symbols are declared in the given order, and new ones last, since a solver may break ties by it."""
    terms = subterms(assertions)
    uses = Counter(assertions) + Counter(arg for term in terms for arg in term.args)
    names = fresh_symbols(assertions, "shared")
    texts: dict[Term, str] = {}
    sorts: dict[str, str] = {}
    definitions = []
    for term in terms:
        sort = "Real" if term.is_real else "Bool"
        if term.value is not None:
            text = numeral(term.value)
        elif term.args:
            text = f"({term.op} {' '.join(texts[arg] for arg in term.args)})"
        elif (text := term.op) not in ("true", "false"):
            sorts[text] = sort
        if uses[term] > 1 and term.size >= MIN_SHARED_SIZE:
            name = next(names).op
            definitions.append(f"(define-fun {name} () {sort} {text})")
            text = name
        texts[term] = text
    declarations = [
        f"(declare-fun {name} () {sorts[name]})" for name in dict.fromkeys([*order, *sorts]) if name in sorts
    ]
    return script(declarations + definitions + [f"(assert {texts[formula]})" for formula in assertions])
