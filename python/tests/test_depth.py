"""Input that nests deeper than Python's stack."""

import copy
import pickle
import sys
from functools import reduce

import eqcad as e
import pytest

DEPTH = 2 * sys.getrecursionlimit()
x, y, z = e.Reals("x y z")


def nest(step, innermost):
    return reduce(lambda inner, _: step(inner), range(DEPTH), innermost)


@pytest.mark.parametrize("step", [e.Not, lambda body: e.ForAll(y, e.Or(y > 0, body))], ids=["operators", "quantifiers"])
def test_a_deep_formula_is_printed_read_compared_and_copied(step):
    deep, solver = nest(step, x > 0), e.Solver()
    assert str(deep).startswith(("Not(Not(", "ForAll(y, Or(y > 0, ForAll("))
    assert e.substitute(deep, (x, z)).eq(nest(step, z > 0))
    assert {deep: 1}[pickle.loads(pickle.dumps(deep))] == 1
    solver.add(deep)
    [read] = e.parse_smt2_string(copy.deepcopy(solver).to_smt2())
    assert read.sexpr().count("(") == deep.sexpr().count("(")


def test_a_deep_assumption_is_found_in_a_core():
    deep, solver = nest(lambda inner: inner + 1, x) < 0, e.Solver()
    solver.add(x > 0)
    assert solver.check(deep) == e.unsat
    assert solver.unsat_core()[0] is deep


def test_deep_lists_are_flattened():
    assert e.And(nest(lambda inner: [inner, x > 0], [])).num_args() == DEPTH
    endless = [x > 0]
    endless.append(endless)
    with pytest.raises(e.EqcadError, match="holds itself"):
        e.And(endless)


def test_a_long_table_is_pickled():
    table = nest(lambda rest: f"(ite (= a 1.0) 2.0 {rest})", "0.0")
    model = pickle.loads(pickle.dumps(e.ModelRef(f"((define-fun f ((a Real)) Real {table}))")))
    assert model[model[0]].num_entries() == DEPTH


@pytest.mark.parametrize(
    "script",
    [
        nest("({})".format, "a"),
        f"(declare-const a {nest('({})'.format, 'Real')})",
        f"(assert (> 0 {nest('(root-of-with-interval (coeffs {} 1) 0 1)'.format, '1')}))",
    ],
    ids=["command", "sort", "root"],
)
def test_a_deep_and_malformed_script_is_refused(script):
    with pytest.raises(e.EqcadError, match="malformed|is not Real"):
        e.parse_smt2_string(script)


def test_a_deep_or_shared_expression_comes_from_sympy():
    sympy = pytest.importorskip("sympy")
    t = sympy.Symbol("t")
    # SymPy's own constructors recurse, so the expressions are put together without them.
    deep = nest(lambda inner: sympy.Add._from_args((inner, sympy.S.One), True), 1 / t)
    shared = reduce(lambda inner, _: sympy.Add._from_args((inner, inner), True), range(100), t)
    solver = e.Solver()
    assert solver.check(x == deep, y == shared, sympy.Eq(t, 1)) == e.sat
    assert (solver.model()[x].as_long(), solver.model()[y].as_long()) == (DEPTH + 1, 2**100)


def test_a_deep_term_goes_to_sympy_unless_sympy_cannot_hold_it():
    sympy = pytest.importorskip("sympy")
    assert sympy.sympify(nest(lambda inner: inner + 1, x)) == sympy.Symbol("x") + DEPTH
    with pytest.raises(e.EqcadError, match="too deeply"):
        sympy.sympify(e.And(x > 0, nest(lambda inner: inner * x + 1, x) > 0))
