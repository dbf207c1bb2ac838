"""Constructs that make a real term of a given size."""

from fractions import Fraction
from math import floor

from .script import Script
from .terms import Number, call, choice, combine, constant, power


def wide_sum(script: Script, count: int) -> Number:
    return combine("+", *(script.monomial(3) for _ in range(count)))


def wide_product(script: Script, count: int) -> Number:
    return combine("*", *(combine("+", script.leaf(), constant(shift)) for shift in range(count)))


def high_degree(script: Script, degree: int) -> Number:
    lower = combine("*", power(script.leaf(), script.random.randint(1, degree)), script.leaf())
    return combine("+", power(script.leaf(), degree), lower, script.polynomial())


def power_of_sum(script: Script, exponent: int) -> Number:
    summands = [script.leaf() for _ in range(script.random.randint(1, 6))]
    return power(combine("+", *summands, script.coefficient()), exponent)


def close_roots(script: Script, degree: int) -> Number:
    """Mignotte's polynomial, two of whose roots are hard to tell apart."""
    variable = script.variable()
    line = combine("-", combine("*", constant(1000), variable), constant(1))
    return combine("-", power(variable, degree), combine("*", constant(2), line, line))


def digits(script: Script, count: int) -> str:
    return "7" + "".join(script.random.choices("0123456789", k=count))


def huge_numeral(script: Script, length: int) -> Number:
    first, second = digits(script, length), digits(script, length)
    numeral = script.random.choice([first, f"(/ {first} {second})", f"0.{first}", f"(^ 10 {length})"])
    return combine("+", combine("*", Number(numeral), script.leaf(), script.leaf()), script.polynomial())


def deep_term(script: Script, depth: int) -> Number:
    """One layer is repeated, which is cheap to write at any depth."""
    leaf, atom = script.leaf().text, script.atom().text
    opening, closing = script.random.choice(
        [
            ("(- ", ")"),
            ("(+ 1 ", ")"),
            ("(+ ", f" {leaf})"),
            (f"(+ 1 (* {leaf} ", "))"),
            ("(abs (- 1 ", "))"),
            (f"(/ 1 (+ {leaf} ", "))"),
            ("(/ ", " 0)"),
            (f"(ite {atom} 1 (+ 1 ", "))"),
            ("(ite (> ", f" 0) {leaf} 2)"),
        ]
    )
    return Number(opening * depth + script.leaf().text + closing * depth)


def ite_table(script: Script, count: int) -> Number:
    key = script.leaf().text
    rows = "".join(f"(ite (< {key} {row}) {row * row % 17} " for row in range(count))
    return Number(rows + script.polynomial().text + ")" * count)


def sum_of_ites(script: Script, count: int) -> Number:
    return combine("+", *(choice(script.atom(), script.leaf(), script.coefficient()) for _ in range(count)))


def let_chain(script: Script, length: int) -> Number:
    step = script.random.choice(["(+ v v)", "(* v v)", "(+ v 1)", "(+ v (* v 3) 1)", "(ite (> v 1) (- v 1) v)"])
    return Number(f"(let ((v {script.polynomial().text})) " + f"(let ((v {step})) " * length + "v" + ")" * (length + 1))


def definition_chain(script: Script, length: int, body: str) -> Number:
    name = script.fresh("f")
    first = script.random.choice(["(+ a 1)", "(+ a 1)", "(* 2 a)", "(+ (* a a) 1)", "(ite (> a 0) (- a 1) 3)"])
    script.add(f"(define-fun {name}_0 ((a Real)) Real {first})")
    for link in range(length):
        script.add(f"(define-fun {name}_{link + 1} ((a Real)) Real {body.format(f=f'{name}_{link}')})")
    return Number(call(f"{name}_{length}", [script.leaf()]))


def doubling_definitions(script: Script, length: int) -> Number:
    return definition_chain(script, length, script.random.choice(["(+ ({f} a) ({f} a))", "(- ({f} a) ({f} (* 2 a)))"]))


def composing_definitions(script: Script, length: int) -> Number:
    return definition_chain(script, length, "({f} ({f} a))")


def calling_definitions(script: Script, length: int) -> Number:
    return definition_chain(script, length, script.random.choice(["(+ 1 ({f} a))", "({f} (+ a 1))", "({f} a)"]))


def quotients(script: Script, count: int) -> Number:
    def divisor() -> Number:
        return constant(0) if script.chance(0.25) else combine("+", script.leaf(), script.coefficient())

    return combine("+", *(combine("/", script.polynomial(), divisor()) for _ in range(count)))


def root_of_degree(script: Script, degree: int) -> Number:
    base = script.polynomial() if script.chance(0.6) else script.coefficient()
    exponent = constant(Fraction(script.random.choice([1, 1, 2, -1, degree + 1]), degree))
    return combine("+", Number(call("^", [base, exponent])), script.leaf())


def nested_roots(script: Script, depth: int) -> Number:
    core = script.leaf() if script.chance(0.5) else constant(3)
    return Number("(^ (+ 2 " * depth + core.text + f") (/ 1 {script.random.randint(2, 3)}))" * depth)


def algebraic_number(script: Script, degree: int) -> Number:
    """The only positive root of a trinomial, in either form in which such numbers are printed."""
    shift = script.random.randint(2, 9)
    if script.chance(0.5):
        return Number(f"(root-obj (+ (^ x {degree}) x (- {shift})) {2 - degree % 2})")
    return Number(f"(root-of-with-interval (coeffs (- {shift}) 1 {'0 ' * (degree - 2)}1) 0.0 {shift}.0)")


def algebraic_product(script: Script, degree: int) -> Number:
    return combine("+", combine("*", algebraic_number(script, degree), script.leaf()), algebraic_number(script, 2))


def sum_of_radicals(script: Script, count: int) -> Number:
    return combine("+", *(Number(f"(^ {radicand + 2} 0.5)") for radicand in range(count)))


def rounded_down(term: Number) -> Number:
    return Number(call("to_int", [term]), None if term.value is None else Fraction(floor(term.value)))


def as_real(term: Number) -> Number:
    return Number(call("to_real", [term]), term.value)


def integer_terms(script: Script, count: int) -> Number:
    def summand() -> Number:
        if script.chance(0.25):
            return rounded_down(script.polynomial())
        right = script.integer() if script.chance(0.5) else constant(script.random.randint(-2, 9))
        return combine(script.random.choice(["div", "mod", "*", "*"]), script.integer(), right)

    for _ in range(1 + count // 3):
        script.new_integer()
    return as_real(combine("+", *(summand() for _ in range(count))))


def deep_integer_term(script: Script, depth: int) -> Number:
    integer = script.integer().text
    opening, closing = script.random.choice(
        [("(div (+ 1 ", ") 2)"), ("(mod (* 3 ", f") {integer})"), ("(to_int (* 1.5 (to_real ", ")))"), ("(rem ", " 7)")]
    )
    return as_real(Number(opening * depth + integer + closing * depth))


def declare_function(script: Script, arity: int) -> str:
    name = script.fresh("g")
    script.add(f"(declare-fun {name} ({' '.join(['Real'] * arity)}) Real)")
    return name


def apply_function(name: str, arguments: list[Number]) -> Number:
    """At the planted point, every declared function gives its first argument."""
    return Number(call(name, arguments), arguments[0].value)


def function_calls(script: Script, count: int) -> Number:
    name = declare_function(script, 1)
    return combine("+", *(apply_function(name, [script.polynomial()]) for _ in range(count)))


def nested_calls(script: Script, depth: int) -> Number:
    core = script.leaf()
    return Number(f"({declare_function(script, 1)} " * depth + core.text + ")" * depth, core.value)


def many_arguments(script: Script, arity: int) -> Number:
    name = declare_function(script, arity)
    return combine("-", *(apply_function(name, [script.leaf() for _ in range(arity)]) for _ in range(2)))
