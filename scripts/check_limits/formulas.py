"""Constructs that make a formula of a given size."""

from . import real_terms
from .script import Script
from .terms import Formula, Number, call, choice, combine, compare, connect, constant


def clauses(script: Script, count: int) -> Formula:
    outer, inner = script.random.sample(["and", "or"], 2)
    return connect(outer, *(connect(inner, script.atom(), script.atom()) for _ in range(count)))


def deep_formula(script: Script, depth: int) -> Formula:
    first, second = script.atom().text, script.new_boolean().text
    opening, closing = script.random.choice(
        [
            ("(not ", ")"),
            (f"(and {second} (or {first} ", "))"),
            (f"(xor {second} ", ")"),
            ("(=> ", f" {second})"),
            (f"(= {second} ", ")"),
            ("(ite ", f" {second} {first})"),
            ("(! ", " :weight 1)"),
        ]
    )
    return Formula(opening * depth + script.atom().text + closing * depth)


def shifted_leaves(script: Script, count: int) -> list[Number]:
    return [combine("+", script.leaf(), constant(shift)) for shift in range(count)]


def distinct(script: Script, count: int) -> Formula:
    terms = shifted_leaves(script, count) if script.chance(0.5) else [script.new_real() for _ in range(count)]
    values = {term.value for term in terms}
    return Formula(call("distinct", terms), None if None in values else len(values) == count)


def chained_comparison(script: Script, count: int) -> Formula:
    return Formula(call(script.random.choice(["<", "<=", ">="]), shifted_leaves(script, count)))


def cardinality(script: Script, count: int) -> Formula:
    members = [script.atom() if script.chance(0.2) else script.new_boolean() for _ in range(count)]
    if script.chance(0.5):
        return Formula(call(f"(_ {script.random.choice(['at-most', 'at-least'])} {count // 2})", members))
    weights = [script.random.randint(1, 1000) for _ in members]
    relation = script.random.choice(["pble", "pbge", "pbeq"])
    return Formula(call(f"(_ {relation} {sum(weights[::2])} {' '.join(map(str, weights))})", members))


def integer_tests(script: Script, count: int) -> Formula:
    def test() -> Formula:
        if script.chance(0.5):
            return Formula(call("is_int", [script.polynomial()]))
        product = combine("*", script.integer(), script.new_integer())
        return Formula(call(f"(_ divisible {script.random.randint(2, 30)})", [combine("+", product, constant(1))]))

    return connect("and", *(test() for _ in range(count)))


def declared_sort(script: Script, count: int) -> Formula:
    sort, weight = script.fresh("U"), script.fresh("g")
    script.add(f"(declare-sort {sort} 0)", f"(declare-fun {weight} ({sort}) Real)")
    members = [Number(script.declare("u", sort)) for _ in range(count)]
    weighed = [script.constrain(Number(call(weight, [member]))) for member in members]
    return connect("and", Formula(call("distinct", members)), *weighed)


def new_bound_variables(script: Script, count: int) -> list[Number]:
    return [Number(script.fresh("y")) for _ in range(count)]


def binder(script: Script, variables: list[Number]) -> str:
    sorted_variables = " ".join(f"({variable.text} Real)" for variable in variables)
    return f"({script.random.choice(['forall', 'exists'])} ({sorted_variables}) "


def quantified_atom(script: Script) -> Formula:
    if script.chance(0.7):
        return script.formula()
    makers = [real_terms.quotients, real_terms.root_of_degree, real_terms.sum_of_ites, real_terms.high_degree]
    return script.constrain(script.random.choice(makers)(script, 2))


def nested_quantifiers(script: Script, depth: int) -> Formula:
    variables, openings = new_bound_variables(script, depth), []
    for level in range(depth):
        with script.binding(variables[max(0, level - 1) : level + 1]):
            connective = script.random.choice(["and", "or", "=>"])
            openings.append(f"{binder(script, [variables[level]])}({connective} {quantified_atom(script).text} ")
    with script.binding(variables):
        return Formula("".join(openings) + script.atom().text + "))" * depth)


def deep_quantifiers(script: Script, depth: int) -> Formula:
    """Every layer binds the same two names, and refers to the layer outside it."""
    first, second = new_bound_variables(script, 2)
    outer = f"{binder(script, [second])}(or (< {second.text} {first.text}) "
    inner = f"{binder(script, [first])}(and (> {first.text} {second.text}) "
    with script.binding([first, second]):
        core = script.atom().text
    return Formula(binder(script, [first]) + (outer + inner) * depth + core + "))))" * depth + ")")


def wide_binder(script: Script, count: int) -> Formula:
    variables = new_bound_variables(script, count)
    with script.binding(variables):
        body = connect(script.random.choice(["and", "or"]), *(quantified_atom(script) for _ in range(count + 1)))
    return Formula(f"{binder(script, variables)}{body.text})")


def other_sorts_bound(script: Script, count: int) -> Formula:
    """Axioms over integers and functions, which are cut down, and quantifiers over Booleans."""

    def axiom() -> Formula:
        leaf, atom = script.leaf().text, script.atom().text
        function = real_terms.declare_function(script, 1)
        bodies = [
            f"((k Int)) (> (* k k) {leaf})",
            f"((k Real)) (>= ({function} k) (* k {leaf}))",
            f"((k Bool) (z Real)) (= k (or {atom} (> z {leaf})))",
        ]
        return Formula(f"({script.random.choice(['forall', 'exists'])} {script.random.choice(bodies)})")

    return connect("and", *(axiom() for _ in range(count)))


def positive_by_zero(script: Script, term: Number) -> Formula:
    """At the planted point, this says that the term is positive."""
    name = script.fresh("y")
    text = f"(exists (({name} Real)) (and (= {name} {term.text}) (> (/ {name} 0) 0)))"
    return Formula(text, compare(">", term, constant(0)).truth)


def quantified_conditions(script: Script, count: int) -> Formula:
    def condition() -> Formula:
        return positive_by_zero(script, script.leaf()) if script.chance(0.3) else nested_quantifiers(script, 1)

    return script.constrain(combine("+", *(choice(condition(), script.leaf(), constant(2)) for _ in range(count))))


def quantified_divisor(script: Script, count: int) -> Formula:
    """A true formula in which a divisor depends on a quantified condition."""

    def instance() -> Formula:
        [variable] = new_bound_variables(script, 1)
        divisor = choice(positive_by_zero(script, variable), constant(1), constant(script.random.randint(2, 5)))
        body = f"(= (> {variable.text} 0) (= 1 (/ 1 {divisor.text})))"
        return Formula(f"(forall (({variable.text} Real)) {body})", True)

    return connect("and", *(instance() for _ in range(count)))


def quantified_definitions(script: Script, length: int) -> Formula:
    name = script.fresh("q")
    with script.binding([Number("a")]):
        script.add(f"(define-fun {name}_0 ((a Real)) Bool {nested_quantifiers(script, 1).text})")
    body = script.random.choice(["(and (> z a) ({q} z))", "(or ({q} z) ({q} (+ a z)))", "(= ({q} a) (> z a))"])
    for link in range(length):
        quantified = f"{binder(script, [Number('z')])}{body.format(q=f'{name}_{link}')})"
        script.add(f"(define-fun {name}_{link + 1} ((a Real)) Bool {quantified})")
    return Formula(call(f"{name}_{length}", [script.leaf()]))
