"""Terms as a graph in which equal terms are the same object."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from weakref import WeakValueDictionary

RELATIONS = ("<", "<=", "=", ">=", ">")
ARITHMETIC = ("+", "-", "*", "/", "^")


@dataclass(frozen=True, eq=False)
class Term:
    """An application, a number, or a symbol whose name is `op`. Only this module's functions make one."""

    op: str
    args: tuple["Term", ...] = field(repr=False)
    value: Fraction | None
    is_real: bool
    # This counts the nodes as if nothing were shared.
    size: int
    # This bounds the degree of a polynomial, and is at least 2 for a quotient or a root of variables.
    degree: int

    @property
    def is_variable(self) -> bool:
        return self.is_real and not self.args and self.value is None

    @property
    def is_comparison(self) -> bool:
        return self.op in RELATIONS and self.args[0].is_real

    @property
    def is_sum(self) -> bool:
        return self.op in ("+", "-") and len(self.args) > 1

    @property
    def is_negation(self) -> bool:
        return self.op == "-" and len(self.args) == 1

    @property
    def is_quotient(self) -> bool:
        """Division by a number other than 0 is only a coefficient."""
        return self.op == "/" and not self.args[1].value


known: WeakValueDictionary[tuple[object, ...], Term] = WeakValueDictionary()


def intern(op: str, args: tuple[Term, ...], value: Fraction | None, is_real: bool, degree: int) -> Term:
    term = Term(op, args, value, is_real, 1 + sum(arg.size for arg in args), degree)
    return known.setdefault((op, args, value, is_real), term)


def number(value: Fraction | int) -> Term:
    return intern("", (), Fraction(value), True, 0)


def symbol(name: str, is_real: bool = True) -> Term:
    return intern(name, (), None, is_real, int(is_real))


ZERO, ONE = number(0), number(1)


def apply(op: str, *args: Term) -> Term:
    """Only the ways of writing a rational number are folded, so that a term keeps its form."""
    first, last = args[0].value, args[-1].value
    if op == "-" and len(args) == 1 and first is not None:
        return number(-first)
    if op == "/" and first is not None and last:
        return number(first / last)
    degrees = [arg.degree for arg in args]
    degree = sum(degrees) if op == "*" else max(degrees)
    if op == "^" or (op == "/" and last is None):
        degree *= 2
    return intern(op, args, None, op in ARITHMETIC or (op == "ite" and args[1].is_real), degree)


def total(terms: Iterable[Term]) -> Term:
    kept = [term for term in terms if term is not ZERO] or [ZERO]
    return apply("+", *kept) if len(kept) > 1 else kept[0]


def product(terms: Iterable[Term]) -> Term:
    kept = [term for term in terms if term is not ONE] or [ONE]
    if ZERO in kept:
        return ZERO
    return apply("*", *kept) if len(kept) > 1 else kept[0]


def difference(left: Term, right: Term) -> Term:
    if right is ZERO:
        return left
    return apply("-", right) if left is ZERO else apply("-", left, right)


def summands(term: Term) -> list[Term]:
    if term.op == "+":
        return [part for arg in term.args for part in summands(arg)]
    if term.is_sum:
        return summands(term.args[0]) + [apply("-", part) for arg in term.args[1:] for part in summands(arg)]
    return [term]


def factors(term: Term) -> list[Term]:
    if term.is_negation:
        return [number(-1), *factors(term.args[0])]
    return [part for arg in term.args for part in factors(arg)] if term.op == "*" else [term]


def subterms(roots: Iterable[Term], enters: Callable[[Term], bool] = lambda _: True) -> list[Term]:
    """Each term once, after its arguments. It does not look below a term that `enters` refuses."""
    done: dict[Term, None] = {}
    stack = [(root, False) for root in roots][::-1]
    while stack:
        term, is_ready = stack.pop()
        if term in done:
            continue
        if is_ready or not enters(term):
            done[term] = None
        else:
            stack += [(term, True), *((arg, False) for arg in reversed(term.args))]
    return list(done)


def variables(roots: Iterable[Term]) -> list[Term]:
    return [term for term in subterms(roots) if term.is_variable]


def rewrite(roots: list[Term], change: Callable[[Term, Term], Term]) -> list[Term]:
    """Works upwards. `change` gets each term as it was, and as it is with its arguments rewritten."""
    new: dict[Term, Term] = {}
    for term in subterms(roots):
        new[term] = change(term, apply(term.op, *(new[arg] for arg in term.args)) if term.args else term)
    return [new[root] for root in roots]


def substitute(roots: list[Term], values: dict[Term, Term]) -> list[Term]:
    return rewrite(roots, lambda old, new: values.get(old, new))


def fresh_symbols(roots: Iterable[Term], stem: str) -> Iterator[Term]:
    taken = {term.op.strip("|") for term in subterms(roots)}
    return (symbol(name) for index in count() if (name := f"{stem}_{index}") not in taken)
