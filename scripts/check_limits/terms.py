"""Terms that carry their value at the planted point, wherever that is cheap to know."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

# Longer values are forgotten, so that generating stays fast.
LONGEST_VALUE_BITS = 2000

RELATIONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
    "distinct": operator.ne,
}

OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    # At the planted point, dividing by zero leaves the dividend as it is.
    "/": lambda dividend, divisor: dividend / divisor if divisor else dividend,
    "div": lambda dividend, divisor: (dividend - dividend % abs(divisor)) / divisor if divisor else dividend,
    "mod": lambda dividend, divisor: dividend % abs(divisor) if divisor else dividend,
}


@dataclass(frozen=True, slots=True)
class Number:
    text: str
    value: Fraction | None = None


@dataclass(frozen=True, slots=True)
class Formula:
    text: str
    truth: bool | None = None


def call(head: str, operands: Sequence[Number | Formula]) -> str:
    return f"({head} {' '.join(operand.text for operand in operands)})"


def constant(value: Fraction | int) -> Number:
    text = str(abs(value.numerator))
    if value.denominator != 1:
        text = f"(/ {text} {value.denominator})"
    return Number(f"(- {text})" if value < 0 else text, Fraction(value))


def bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def combine(operation: str, *operands: Number) -> Number:
    def step(left: Fraction | None, right: Fraction | None) -> Fraction | None:
        if left is None or right is None or bits(left) + bits(right) > LONGEST_VALUE_BITS:
            return None
        return OPERATIONS[operation](left, right)

    if len(operands) == 1:
        return operands[0]
    return Number(call(operation, operands), reduce(step, (operand.value for operand in operands)))


def power(base: Number, exponent: int) -> Number:
    text = f"(^ {base.text} {exponent})"
    if base.value is None or bits(base.value) * exponent > LONGEST_VALUE_BITS:
        return Number(text)
    return Number(text, base.value**exponent)


def choice(condition: Formula, then: Number, otherwise: Number) -> Number:
    value = None if condition.truth is None else (then if condition.truth else otherwise).value
    return Number(call("ite", [condition, then, otherwise]), value)


def compare(relation: str, left: Number, right: Number) -> Formula:
    truth = None if left.value is None or right.value is None else RELATIONS[relation](left.value, right.value)
    return Formula(call(relation, [left, right]), truth)


def negation(formula: Formula) -> Formula:
    return Formula(call("not", [formula]), None if formula.truth is None else not formula.truth)


def connect(connective: str, *operands: Formula) -> Formula:
    """Joins formulas by `and` or `or`."""
    truths, decisive = {operand.truth for operand in operands}, connective == "or"
    truth = decisive if decisive in truths else None if None in truths else not decisive
    return Formula(call(connective, operands), truth)
