"""Constructs that add a run of commands of a given size."""

from itertools import pairwise

from . import formulas, queries, real_terms
from .case import Known
from .script import Script
from .terms import Formula, Number, combine, compare, connect, constant, power


def many_assertions(script: Script, count: int) -> None:
    for _ in range(count):
        script.require(script.formula())


def many_variables(script: Script, count: int) -> None:
    variables = [script.variable(), *(script.new_real() for _ in range(count))]
    operation = script.random.choice(["+", "*"])
    for left, right in pairwise(variables):
        script.require(script.constrain(combine(operation, left, right)))


def substitution_chain(script: Script, length: int) -> None:
    """Each equation defines a variable by the one before, which invites the solver to substitute."""
    latest, operation = script.variable(), script.random.choice(["+", "*"])
    for _ in range(length):
        definition = combine("+", combine(operation, latest, latest), constant(1))
        latest = script.new_real(is_planted=False)
        script.require(Formula(compare("=", latest, definition).text, True))
    script.require(script.constrain(latest))


def table_by_zero(script: Script, count: int) -> None:
    for row in range(count):
        script.require(compare("=", combine("/", constant(row), constant(0)), constant(row)))
    script.define_formula(formulas.positive_by_zero(script, script.leaf() if script.chance(0.5) else constant(1)))


def function_table(script: Script, count: int) -> None:
    name = real_terms.declare_function(script, 1)
    for row in range(count):
        script.require(compare("=", real_terms.apply_function(name, [constant(row)]), constant(row)))
    script.require(script.constrain(script.define_number(real_terms.apply_function(name, [script.leaf()]))))


def shared_existential(script: Script, count: int) -> None:
    """A long existential in many assertions, each of which may want a witness of its own."""
    parameter = script.variable()
    cases = " ".join(f"(> (* z (+ {parameter.text} {shift})) {shift % 7})" for shift in range(count))
    shared = script.define_formula(Formula(f"(exists ((z Real)) (or {cases}))", True))
    for bound in range(1 + count // 10):
        script.require(connect("or", compare(">", parameter, constant(bound)), shared))


def cyclic_system(script: Script, count: int) -> list[tuple[Number, Number, Number]]:
    """New variables, each with the two that follow it in a circle."""
    variables = [script.new_real(is_planted=False) for _ in range(count)]
    return [
        (variables[index], variables[(index + 1) % count], variables[(index + 2) % count]) for index in range(count)
    ]


def quadratic_system(script: Script, count: int) -> None:
    """The right sides are so large that there is a real solution for each choice of signs."""
    for first, second, third in cyclic_system(script, count):
        left = combine("+", combine("*", first, first), second, combine("*", constant(2), third))
        script.require(Formula(compare("=", left, constant(script.random.randint(100, 150))).text, True))


def odd_system(script: Script, count: int, degree: int) -> None:
    """Odd powers outgrow the other terms, so there is a real solution, but algebra is too slow to find it."""
    lefts, rights = [], [constant(script.random.randint(2, 9)) for _ in range(count)]
    for (first, second, third), right in zip(cyclic_system(script, count), rights, strict=True):
        lower_terms = [combine("*", second, second, third), combine("*", third, first)]
        lefts.append(combine("+", power(first, degree | 1), *lower_terms))
        script.require(Formula(compare("=", lefts[-1], right).text, True))
    # Newton's method gets its turn soonest while the system is square.
    script.add("(check-sat)")
    if script.chance(0.3):
        queries.ask_about_model(script)
    # These sums are equal at the root, which no enclosure can show, so whatever compares them needs algebra.
    left_sum, right_sum = combine("+", *lefts[:2]), combine("+", *rights[:2])
    script.define_number(combine("-", left_sum, right_sum))
    if script.chance(0.5):
        coordinate, below = script.scope.reals[-count], script.new_real(is_planted=False)
        script.require(Formula(f"(<= (- 9) {below.text} {coordinate.text})", True))
        same_bound = compare("<=", combine("*", below, left_sum), combine("*", right_sum, coordinate))
        script.require(Formula(same_bound.text, True))


def system_of_high_degree(script: Script, degree: int) -> None:
    odd_system(script, 3, degree)


def system_of_many_equations(script: Script, count: int) -> None:
    odd_system(script, count, 5)


def finitely_many_points(script: Script, degree: int) -> None:
    for variable in script.scope.reals[:4]:
        left = combine("-", power(variable, degree), combine("*", constant(3), script.variable()))
        script.require(compare("=", left, constant(1 if left.value is None else left.value)))


def refutable_cycle(script: Script, length: int) -> None:
    """Every link is in the core. A satisfiable script gets the links that hold at its solution, or their opposites."""
    variables = [script.new_real() for _ in range(length)]
    terms = variables if script.chance(0.5) else [combine("*", variable, variable) for variable in variables]
    for left, right in pairwise([*terms, terms[0]]):
        script.require(compare("<", left, right))


def refutable_ball(script: Script, dimension: int) -> None:
    variables = [script.new_real() for _ in range(dimension)]
    script.require(compare("<", combine("+", *(power(variable, 2) for variable in variables)), constant(1)))
    script.require(compare(">", combine("*", *variables), constant(1)))


def objective(script: Script) -> None:
    term = script.leaf() if script.chance(0.5) else script.polynomial(3)
    script.add(f"({script.random.choice(['minimize', 'maximize'])} {term.text})")


def objectives(script: Script, count: int) -> None:
    if script.chance(0.3):
        script.add("(set-option :opt.priority box)")
    for _ in range(count):
        objective(script)


def objective_in_a_ball(script: Script, dimension: int) -> None:
    variables = [script.new_real() for _ in range(dimension)]
    script.require(compare("<=", combine("+", *(power(x, 2) for x in variables)), constant(40 * dimension)))
    products = [combine("*", script.coefficient(), x, script.random.choice(variables)) for x in variables]
    script.add(f"(minimize {combine('+', *products, script.leaf()).text})")


def soft_constraints(script: Script, count: int) -> None:
    for _ in range(count):
        weight, group = script.random.randint(1, 9), script.random.randint(1, 2)
        script.add(f"(assert-soft {script.atom().text} :weight {weight} :id group{group})")


def deep_scopes(script: Script, depth: int) -> None:
    variable = script.variable()
    for level in range(depth):
        script.push()
        script.require(compare("<", variable, constant(7 + depth - level)))
    script.pop(script.random.randint(1, depth))


def contradiction(script: Script) -> None:
    """Ends a contradictory script. Its terms are costly at times, so that a limit may stop the assertion."""
    assert script.known is Known.CONTRADICTORY
    is_costly = script.chance(0.4)
    term = real_terms.composing_definitions(script, script.random.randint(12, 17)) if is_costly else script.polynomial()
    script.require(connect("and", compare(">", term, constant(0)), compare("<", term, constant(0))))
