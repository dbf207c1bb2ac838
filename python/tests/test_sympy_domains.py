"""Wherever a SymPy expression enters, its domain enters with it."""

import eqcad as e
import pytest

sympy = pytest.importorskip("sympy")
t, k = sympy.symbols("t k")
x, y = e.Reals("x y")
f = e.Function("f", e.RealSort(), e.RealSort())
root = sympy.sqrt(t)


def test_a_float_exponent_that_is_whole_takes_a_negative_base(capsys):
    e.prove(t**2.0 >= 0)
    assert capsys.readouterr().out == "proved\n"
    assert e.Solver().check(sympy.Eq(t**2.0, 4), t < 0) == e.sat


def test_an_odd_root_stays_real():
    assert sympy.sympify(e.Cbrt(-8)) == -2
    assert e.Solver().check(t > e.Cbrt(x), x == -8, t < -1) == e.sat


@pytest.mark.parametrize(
    "formula",
    [
        lambda: x == root,
        lambda: x != root,
        lambda: x >= root,
        lambda: root <= x,
        lambda: -abs(x * root + 1) / 2 <= y,
        lambda: (x - root) ** 2 >= 0,
        lambda: e.Sum(x, root) == e.Product(y, 2),
        lambda: e.Distinct(x, y, root),
        lambda: e.If(x > 0, root, root + 1) == y,
        lambda: e.If(True, root, 0) == y,
        lambda: e.Sqrt(root) + e.Cbrt(root) + e.Abs(root) >= 0,
        lambda: e.ToInt(root) % 2 + y == 0,
        lambda: e.IsInt(root),
        lambda: f(root) == 0,
        lambda: e.Function("p", e.RealSort(), e.BoolSort())(root),
        lambda: e.Exists(x, x == root),
        lambda: e.substitute(x >= 0, (x, root)),
        lambda: e.substitute(e.Exists(y, y == x), (x, root)),
        lambda: e.substitute(x + 1, (x, root)) > 0,
        lambda: e.substitute(x + sympy.sqrt(k), (k, t)) > 0,
        lambda: e.substitute(x + sympy.Max(k, 0), (k, root)) > 0,
        lambda: e.simplify(x + 0 * (y + root)) > 0,
        lambda: e.PbGe([(True, root)], 0),
    ],
)
def test_a_mixed_formula_is_false_outside_the_domain(formula):
    solver = e.Solver()
    solver.add(formula())
    assert (solver.check(sympy.Eq(t, 4)), solver.check(t < 0)) == (e.sat, e.unsat)


def test_a_branch_that_is_not_taken_needs_no_value():
    assert e.Solver().check(e.If(t > 0, 1 / t, 5) == y, sympy.Eq(t, 0), y == 5) == e.sat


def test_each_question_keeps_the_domain(capsys):
    e.solve(x == 1 / t, x == 0)
    e.prove(e.Implies(x == 1 / t, x * t == 1))
    assert capsys.readouterr().out == "no solution\nproved\n"
    assert e.solutions([x == root, x * x == 0]) == [{t: 0, sympy.Symbol("x"): 0}]
    assert e.eliminate(e.Exists(x, x == root)).as_set() == sympy.Interval(0, sympy.oo)
    assert e.Solver().check(e.ForAll(t, e.Abs(root) >= 0)) == e.unsat
    tracked = e.Solver()
    tracked.assert_and_track(x == root, sympy.Symbol("p"))
    assert (tracked.check(sympy.Eq(t, -1)), len(tracked.unsat_core())) == (e.unsat, 2)


def test_what_cannot_keep_a_domain_refuses():
    with pytest.raises(e.EqcadError, match="has a value only where t >= 0"):
        (x + root).sexpr()
    with pytest.raises(e.EqcadError, match="not a comparison of two polynomials"):
        e.Theory().register(x > 1 / t)
    with pytest.raises(e.EqcadError, match="no real value"):
        e.simplify(e.substitute(1 / t, (t, 0)))


def test_simplify_states_a_domain_only_if_the_form_lost_it():
    assert [e.simplify(each) for each in (1 / t, root, root > 1)] == [1 / t, root, root > 1]
    vanished = e.simplify(e.RealVal(0) * root)
    assert (vanished.subs(t, 1), vanished.subs(t, -1)) == (0, sympy.nan)


def test_a_model_has_no_value_outside_the_domain():
    solver, p = e.Solver(), sympy.Symbol("p")
    assert solver.check(sympy.Eq(t, -1), f(0) == 3, p) == e.sat
    model = solver.model()
    for attempt in (lambda: model.eval(root), lambda: model[f(root)], lambda: model.eval(y + root)):
        with pytest.raises(e.EqcadError, match="no real value"):
            attempt()
    assert (model[f(1 / t + 1)].as_long(), e.is_true(model[p]), e.is_true(model.eval(p))) == (3, True, True)


def test_an_objective_is_sought_where_it_has_a_value():
    optimiser = e.Optimize()
    optimiser.add(t >= 0, t <= 1)
    with optimiser:
        least = optimiser.minimize(1 / t)
        assert (optimiser.check(), str(least.value()), str(optimiser.model()[t])) == (e.sat, "1", "1")
    assert optimiser.check(sympy.Eq(t, 0)) == e.sat


def test_a_soft_constraint_fails_outside_the_domain():
    optimiser = e.Optimize()
    optimiser.add(t < 0)
    cost = optimiser.add_soft(x == root, sympy.Integer(3))
    assert (optimiser.check(), cost.value().as_long()) == (e.sat, 3)


def test_independent_objectives_do_not_confine_each_other():
    optimiser = e.Optimize()
    optimiser.set(priority="box")
    optimiser.add(t >= -1, t <= 4)
    goals = [optimiser.minimize(t), optimiser.maximize(root)]
    with pytest.raises(e.EqcadError, match="assert it first"):
        optimiser.check()
    optimiser.add(t >= 1)
    assert (optimiser.check(), [goal.value().as_long() for goal in goals]) == (e.sat, [1, 2])


def test_symbols_that_are_counted_are_boolean():
    assert e.Solver().check(e.AtLeast(*sympy.symbols("p q"), 3)) == e.unsat


def test_a_term_with_a_domain_is_a_key():
    assert {x + root: 1}[x + root] == 1
