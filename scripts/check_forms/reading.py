"""Reads a benchmark into a list of assertions."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations, pairwise

from benchmark_text import Benchmark, commands

from .terms import ARITHMETIC, RELATIONS, Term, apply, number, substitute, symbol

NUMERAL = re.compile(r"-?\d+(\.\d*)?")
CONNECTIVES = ("and", "or", "not", "=>", "xor", "ite")

# A name stands for a body in its parameters, of which most have none.
Scope = dict[str, tuple[list[Term], Term]]


class Unsupported(Exception):
    """The benchmark has more than real and Boolean terms."""


def declared(name: str, sort: str) -> Term:
    if sort not in ("Real", "Bool"):
        raise Unsupported(f"the sort of {name}")
    return symbol(name, sort == "Real")


def conjunction(parts: list[Term]) -> Term:
    return apply("and", *parts) if len(parts) > 1 else parts[0]


def application(head: str, args: list[Term]) -> Term:
    """Comparisons and quotients come out with two arguments each."""
    if head in RELATIONS:
        return conjunction([apply(head, *pair) for pair in pairwise(args)])
    if head == "distinct":
        return conjunction([apply("not", apply("=", *pair)) for pair in combinations(args, 2)])
    if head == "/":
        return reduce(partial(apply, "/"), args)
    if head == "^" and args[1].value is None:
        raise Unsupported("an exponent that is not a number")
    if head not in ARITHMETIC + CONNECTIVES:
        raise Unsupported(head)
    return apply(head, *args)


def read_term(first: str, rest: Iterator[str], scope: Scope) -> Term:
    """Reads the term that starts with the token `first`."""
    if first in scope:
        return scope[first][1]
    if NUMERAL.fullmatch(first):
        return number(Fraction(first))
    if first != "(":
        raise Unsupported(first)
    head = next(rest)
    if head == "let":
        next(rest)
        inner = dict(scope)
        while next(rest) == "(":
            name = next(rest)
            inner[name] = [], read_term(next(rest), rest, scope)
            next(rest)
        body = read_term(next(rest), rest, inner)
        next(rest)
        return body
    args = [read_term(token, rest, scope) for token in iter(lambda: next(rest), ")")]
    if head in scope:
        parameters, body = scope[head]
        return substitute([body], dict(zip(parameters, args, strict=True)))[0]
    return application(head, args)


def read_definition(tokens: list[str], scope: Scope) -> None:
    if tokens[1] != "define-fun":
        raise Unsupported(tokens[1])
    rest, inner, parameters = iter(tokens[4:]), dict(scope), []
    while next(rest) == "(":
        name, sort, _ = next(rest), next(rest), next(rest)
        # No declared name starts with a space, so a parameter captures nothing.
        parameters.append(declared(f" {name}", sort))
        inner[name] = [], parameters[-1]
    next(rest)
    scope[tokens[2]] = parameters, read_term(next(rest), rest, inner)


def conjuncts(formula: Term) -> list[Term]:
    if formula.op != "and":
        return [formula]
    return list(dict.fromkeys(part for arg in formula.args for part in conjuncts(arg)))


def read_assertions(benchmark: Benchmark) -> list[Term]:
    """The distinct top-level conjuncts."""
    scope: Scope = {name: ([], symbol(name, is_real=False)) for name in ("true", "false")}
    for tokens in commands(" ".join(benchmark.declarations)):
        if tokens[1] != "declare-const" and tokens[3:5] != ["(", ")"]:
            raise Unsupported(f"the declaration of {tokens[2]}")
        scope[tokens[2]] = [], declared(tokens[2], tokens[-2])
    for tokens in benchmark.definitions:
        read_definition(tokens, scope)
    formulas = [read_term(tokens[0], iter(tokens[1:]), scope) for tokens in benchmark.assertions]
    return conjuncts(apply("and", *formulas)) if formulas else []
