"""Terms for people: as Python, in the manner of z3, and as LaTeX."""

from __future__ import annotations

from fractions import Fraction
from math import floor
from typing import Any

from .node import QUANTIFIERS, Node, digits, parts, postorder

#: What `set_option` sets.
options: dict[str, Any] = {"precision": 10, "rational_to_decimal": False}

#: Shared parts can make a small term endless to write.
LONGEST = 20_000
TIGHTEST = 9
#: How tightly each binds, and its sign in Python and in LaTeX. Python has a function for those without one.
INFIX: dict[str, tuple[int, str | None, str]] = {
    "=>": (1, None, r" \Rightarrow "),
    "xor": (1, None, r" \oplus "),
    "or": (2, None, r" \lor "),
    "and": (3, None, r" \land "),
    "=": (4, " == ", " = "),
    "distinct": (4, " != ", r" \neq "),
    "<": (4, " < ", " < "),
    "<=": (4, " <= ", r" \leq "),
    ">": (4, " > ", " > "),
    ">=": (4, " >= ", r" \geq "),
    "+": (5, " + ", " + "),
    "-": (5, " - ", " - "),
    "*": (6, "*", r" \cdot "),
    "/": (6, "/", " / "),
    "div": (6, "/", r" \div "),
    "mod": (6, "%", r" \bmod "),
    "^": (8, "**", "^"),
}
FUNCTIONS = {
    "=>": "Implies",
    "ite": "If",
    "to_real": "ToReal",
    "to_int": "ToInt",
    "is_int": "IsInt",
    "forall": "ForAll",
}
#: How a name shows the characters that mean something to LaTeX, or to the HTML that a notebook puts around it.
LATEX_ESCAPES = {each: "\\" + each for each in "_#$%&{}"} | {
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "\\": r"{\backslash}",
    "<": "{<}",
    ">": "{>}",
}


def narrowed(root: tuple[tuple[int, ...], Fraction, Fraction], places: int) -> tuple[Fraction, Fraction]:
    """Ends around an irrational root between which no decimal with so many places lies."""
    coefficients, lower, upper = root

    def is_positive(at: Fraction) -> bool:
        value, power = 0, 1
        for coefficient in reversed(coefficients):
            value, power = value * at.numerator + coefficient * power, power * at.denominator
        return value > 0

    rises, scale = is_positive(upper), 10**places
    while floor(lower * scale) + 1 < upper * scale:
        middle = Fraction(max(floor((lower + upper) * scale / 2), floor(lower * scale) + 1), scale)
        lower, upper = (lower, middle) if is_positive(middle) == rises else (middle, upper)
    return lower, upper


def decimal(node: Node, places: int) -> str:
    """A number cut off after so many places, with a question mark if anything was lost."""
    value = sum(narrowed(node.data, places)) / 2 if node.op == "root" else node.data
    scaled = abs(value) * 10**places
    whole, rest = divmod(floor(scaled), 10**places)
    text = f"{'-' * (value < 0)}{digits(whole)}.{digits(rest).zfill(places)}"
    return text.rstrip("0").rstrip(".") if scaled.denominator == 1 else text + "?"


def show(root: Node, is_latex: bool = False) -> str:
    shown: dict[int, tuple[str, int]] = {}
    for node in postorder(root, parts):
        text, binding = _piece(node, [shown[id(part)] for part in parts(node)], is_latex)
        shown[id(node)] = (text if len(text) <= LONGEST else text[:LONGEST] + "...", binding)
    return shown[id(root)][0]


def _number(node: Node, is_latex: bool) -> tuple[str, int]:
    if node.op == "root" or options["rational_to_decimal"]:
        text = decimal(node, options["precision"]).replace("?", r"\ldots" if is_latex else "?")
    elif node.data.denominator == 1:
        text = digits(node.data.numerator)
    elif is_latex:
        text = rf"{'-' * (node.data < 0)}\frac{{{digits(abs(node.data.numerator))}}}{{{digits(node.data.denominator)}}}"
    else:
        return f"{digits(node.data.numerator)}/{digits(node.data.denominator)}", 6
    return text, 7 if text.startswith("-") else TIGHTEST


def _latex_name(name: str) -> str:
    if len(name) == 1 and name.isalnum():
        return name
    shown = (LATEX_ESCAPES.get(each, each) if each.isprintable() and each != " " else r"\ " for each in name)
    return r"\mathit{" + "".join(shown) + "}"


def _piece(node: Node, pieces: list[tuple[str, int]], is_latex: bool) -> tuple[str, int]:
    """The text, and how tightly it binds."""

    def tight(part: tuple[str, int], needed: int) -> str:
        return part[0] if part[1] >= needed else f"({part[0]})"

    if node.op in ("number", "root"):
        return _number(node, is_latex)
    if node.op == "partial":
        return pieces[0]
    if node.op in QUANTIFIERS:
        names, body = ", ".join(text for text, _ in pieces[:-1]), pieces[-1][0]
        if is_latex:
            return rf"\{node.op} {names}.\; {body}", 0
        pieces = [(f"[{names}]" if len(node.data[0]) > 1 else names, TIGHTEST), (body, 0)]
    elif node.op == "-" and len(pieces) == 1:
        return "-" + tight(pieces[0], 8), 7
    elif node.op == "not" and is_latex:
        return r"\lnot " + tight(pieces[0], TIGHTEST), 7
    elif node.op in INFIX and not (node.op == "distinct" and len(pieces) > 2):
        binding, plain, latex = INFIX[node.op]
        if node.op == "^" and is_latex:
            return f"{tight(pieces[0], TIGHTEST)}^{{{pieces[1][0]}}}", binding
        if sign := latex if is_latex else plain:
            first = tight(pieces[0], binding + (binding in (1, 4, 8)))
            return sign.join([first, *(tight(part, binding + (node.op != "+")) for part in pieces[1:])]), binding
    name = node.data.label if node.op == "call" else FUNCTIONS.get(node.op, node.op.capitalize())
    name = _latex_name(name) if is_latex else name
    return f"{name}({', '.join(part[0] for part in pieces)})" if pieces else name, TIGHTEST
