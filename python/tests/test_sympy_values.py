"""Each operator goes from and to SymPy, and is compared with SymPy's own value at awkward and at random points."""

import itertools
import operator
import random

import eqcad as e
import pytest

sympy = pytest.importorskip("sympy")
R = sympy.Rational
t, u = sympy.symbols("t u")
x, y = e.Reals("t u")
m, n = e.Ints("m n")
POINTS = [R(-8), R(-3, 2), R(-1), R(0), R(1, 4), R(1), R(2)]
EXPONENTS = [0, 1, 2, 3, -1, -2, R(1, 2), R(-1, 2), R(3, 2), R(1, 3), R(2, 3), R(-1, 3), R(-2, 3), 2.0, -1.0, 0.5, 0.0]
RELATIONS = [sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge, sympy.Eq, sympy.Ne]

SYMPY_UNARY = {
    **{f"power {each}": lambda a, each=each: sympy.Pow(a, each, evaluate=False) for each in EXPONENTS},
    "minus": operator.neg,
    "abs": sympy.Abs,
    "floor": sympy.floor,
    "sign": sympy.sign,
    "ceiling": sympy.ceiling,
    "gap": lambda a: sympy.Piecewise((a, t < 0), (a + 1, t > 1)),
    "infinite case": lambda a: sympy.Piecewise((sympy.zoo, t < 0), (sympy.nan, t > 1), (a, True)),
    "guarded quotient": lambda a: sympy.Piecewise((1 / a, t > 0), (sympy.sqrt(-a), True)),
}
SYMPY_BINARY = {
    "plus": operator.add,
    "minus": operator.sub,
    "times": operator.mul,
    "over": operator.truediv,
    "mod": sympy.Mod,
    "min": sympy.Min,
    "max": sympy.Max,
    "max of a root": lambda a, b: sympy.Max(sympy.sqrt(a), b),
    "choice": lambda a, b: sympy.Piecewise((a, t <= u), (b, True)),
}
OWN_UNARY = {
    **{f"power {each}": lambda a, each=each: a**each for each in EXPONENTS},
    "minus": operator.neg,
    "abs": e.Abs,
    "sqrt": e.Sqrt,
    "cbrt": e.Cbrt,
    "floor": e.ToInt,
}
OWN_BINARY = {
    "plus": operator.add,
    "minus": operator.sub,
    "times": operator.mul,
    "guarded quotient": lambda a, b: e.If(y != 0, a / y, b),
    "choice": lambda a, b: e.If(a <= b, a + 1, b),
}


def sympy_value(expr, point):
    """What SymPy computes from the leaves up, or `None` if a part is complex or infinite."""
    if expr in (sympy.zoo, sympy.nan):
        return None
    if expr.is_Atom:
        return R(str(expr)) if expr.is_Float else point.get(expr, expr)
    if isinstance(expr, sympy.Piecewise):
        return next((sympy_value(case.expr, point) for case in expr.args if sympy_value(case.cond, point)), None)
    args = [sympy_value(arg, point) for arg in expr.args]
    if any(arg is None for arg in args):
        return sympy.false if expr.is_Relational else None
    if isinstance(expr, sympy.Mod) and args[1] == 0:
        return None
    value = expr.func(*args)
    return value if not isinstance(value, sympy.Expr) or value.is_real else None


def model_at(point):
    solver = e.Solver()
    assert solver.check([sympy.Eq(symbol, value) for symbol, value in point.items()]) == e.sat
    return solver.model()


def assert_read_rightly(expr, point):
    expected, model = sympy_value(expr, point), model_at(point)
    if expected is None:
        with pytest.raises(e.EqcadError, match="no real value"):
            model.eval(expr)
    else:
        assert float(model.eval(expr)) == pytest.approx(float(expected)), (expr, point)


def assert_written_rightly(term, point):
    expected, found = model_at(point).eval(term), sympy.sympify(term).subs(point)
    if e.is_bool(term):
        assert bool(found) == e.is_true(expected), (term, point)
    else:
        assert complex(found) == pytest.approx(float(expected)), (term, point)


def grid(first, second, values):
    return [{first: a, second: b} for a, b in itertools.product(values, repeat=2)]


def random_tree(rng, depth, leaves, unary, binary):
    if depth == 0:
        return rng.choice(leaves)
    table, arity = rng.choice([(unary, 1), (binary, 2)])
    operands = [
        random_tree(rng, rng.randrange(depth) if place else depth - 1, leaves, unary, binary) for place in range(arity)
    ]
    return rng.choice(list(table.values()))(*operands)


@pytest.mark.parametrize("name", SYMPY_UNARY)
def test_a_function_of_one_operand_is_read(name):
    for value in POINTS:
        assert_read_rightly(SYMPY_UNARY[name](t), {t: value})


@pytest.mark.parametrize("name", SYMPY_BINARY)
def test_a_function_of_two_operands_is_read(name):
    for point in grid(t, u, [R(-3, 2), R(-1), R(0), R(2)]):
        assert_read_rightly(SYMPY_BINARY[name](t, u), point)


def test_integer_symbols_divide_as_in_sympy():
    i, j = sympy.symbols("i j", integer=True)
    for point, expr in itertools.product(grid(i, j, [R(-7), R(-2), R(0), R(3)]), [i / j, i // j, i % j, i**-2, i**2.0]):
        assert_read_rightly(expr, point)


def test_an_exponent_that_is_filled_in_later_keeps_its_domain():
    for base, exponent in itertools.product([R(-8), R(0), R(4)], [R(-1), R(0), R(1, 3), R(2)]):
        expected = sympy_value(t**u, {t: base, u: exponent})
        power = e.substitute(t**u, (t, base), (u, exponent))
        assert e.Solver().check(y == power, y == (y if expected is None else expected)) == (
            e.unsat if expected is None else e.sat
        )


@pytest.mark.parametrize("relation", RELATIONS)
def test_a_comparison_is_false_outside_its_domain(relation):
    for point in grid(t, u, [R(-1), R(0), R(1)]):
        formula = relation(1 / t, sympy.sqrt(u))
        assert e.is_true(model_at(point).eval(formula)) == bool(sympy_value(formula, point)), point


def test_the_connectives_go_both_ways():
    symbols, own = sympy.symbols("p q r"), e.Bools("p q r")
    p, q, r = own
    theirs = [f(*symbols) for f in (sympy.And, sympy.Or, sympy.Xor, sympy.Nand, sympy.Nor, sympy.Equivalent, sympy.ITE)]
    theirs += [f(symbols[0], ~symbols[1]) for f in (sympy.Implies, sympy.Eq, sympy.Ne)]
    ours = [e.And(own), e.Or(own), p ^ q, ~p, e.Implies(p, q), p == q, p != q, e.If(p, q, r), e.AtMost(*own, 1)]
    for values in itertools.product([False, True], repeat=3):
        solver, point = e.Solver(), dict(zip(symbols, map(sympy.sympify, values)))
        assert solver.check([each == value for each, value in zip(own, values)]) == e.sat
        for formula in theirs:
            assert e.is_true(solver.model().eval(formula)) == bool(formula.xreplace(point)), (formula, point)
        for formula in ours:
            assert e.is_true(solver.model().eval(formula)) == bool(sympy.sympify(formula).xreplace(point)), formula


@pytest.mark.parametrize("name", OWN_UNARY)
def test_a_function_of_one_operand_is_written(name):
    for value in POINTS:
        assert_written_rightly(OWN_UNARY[name](x), {t: value})
        assert_written_rightly(OWN_UNARY[name](e.RealVal(value)), {})


def test_the_other_operators_are_written():
    comparisons = [x < y, x <= y, x > y, x >= y, x == y, x != y, e.IsInt(x)]
    for point in grid(t, u, [R(-3, 2), R(0), R(2)]):
        for term in [*(each(x, y) for each in OWN_BINARY.values()), *comparisons]:
            assert_written_rightly(term, point)
    for dividend, divisor in itertools.product([-7, 0, 6, 7], [-2, 3]):
        for term in (m / n, m % n, e.ToReal(m) / n, n**-2):
            assert_written_rightly(term, {sympy.sympify(m): dividend, sympy.sympify(n): divisor})


@pytest.mark.parametrize("seed", range(60))
def test_random_expressions_are_read(seed):
    rng, expr = random.Random(seed), sympy.nan
    while expr.has(sympy.nan, sympy.zoo, sympy.I, sympy.re, sympy.im) or not expr.free_symbols:
        try:
            expr = random_tree(rng, 3, [t, u, t - 1, R(2)], SYMPY_UNARY, SYMPY_BINARY)
        except (ValueError, TypeError, ZeroDivisionError):
            continue  # SymPy refuses some operands itself.
    for _ in range(4):
        assert_read_rightly(expr, {t: rng.choice(POINTS), u: rng.choice(POINTS)})


@pytest.mark.parametrize("seed", range(40))
def test_random_terms_are_written_and_read_back(seed):
    rng = random.Random(seed)
    term = random_tree(rng, 2, [x, y, x - 1, e.RealVal(-2)], OWN_UNARY, OWN_BINARY)
    expr = sympy.sympify(term)
    for _ in range(4):
        model = model_at(point := {t: rng.choice(POINTS), u: rng.choice(POINTS)})
        expected = pytest.approx(float(model.eval(term)))
        assert (complex(sympy_value(expr, point)), float(model.eval(expr))) == (expected, expected), (term, point)


def test_algebraic_numbers_go_both_ways():
    for polynomial in (t**2 - 3, t**3 + 2, t**4 - 5, t**3 - 3 * t + 1, 3 * t**5 - 7 * t + 1):
        roots = sympy.real_roots(polynomial)
        found = [each[t] for each in e.solutions(sympy.Eq(polynomial, 0))]
        assert list(map(complex, found)) == pytest.approx(list(map(complex, roots)))
        assert [float(model_at({t: root})[t]) for root in roots] == pytest.approx(list(map(float, roots)))


def test_a_float_keeps_all_its_digits():
    for value in (0.1, 1.0000000000000002, 0.12345678901234568, 2.0**53 + 2, -1e-300):
        assert model_at({t: sympy.Float(value)})[t].as_fraction() == e.RealVal(value).as_fraction()
    assert e.RealVal(sympy.Float("0.1234567890123456789012345", 25)).as_decimal(30) == "0.1234567890123456789012345"


@pytest.mark.parametrize(
    "expr",
    [
        *(sympy.I, sympy.oo, sympy.pi, sympy.CRootOf(t**5 - t - 1, 1), sympy.Function("f")(t)),
        *(sympy.Symbol("w", **{fact: True}) for fact in ("positive", "nonzero", "even", "rational", "imaginary")),
        *(sympy.Symbol("w", **{fact: False}) for fact in ("real", "integer", "commutative")),
    ],
    ids=str,
)
def test_what_is_not_real_algebra_is_refused(expr):
    with pytest.raises(e.EqcadError, match="beyond real"):
        e.Solver().add(y > expr)
