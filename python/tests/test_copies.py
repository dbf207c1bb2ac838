"""A copy shares nothing that can change with its original."""

import copy
import pickle
import subprocess
import sys

import eqcad as e
import pytest

x, y = e.Reals("x y")


@pytest.fixture(
    params=[copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))], ids=["copy", "deep", "pickle"]
)
def duplicate(request):
    return request.param


@pytest.mark.parametrize("kind", [e.Solver, e.Optimize])
@pytest.mark.parametrize("is_checked", [False, True])
def test_a_copy_is_a_solver_of_its_own(duplicate, kind, is_checked):
    first = kind()
    first.add(x > 0)
    if is_checked:
        first.check()
    second = duplicate(first)
    second.add(x < 0, y > 0)
    first.add(e.Int("y") > 0)
    assert (first.check(), second.check()) == (e.sat, e.unsat)


def test_a_copy_has_the_scopes_and_trackers_but_not_the_last_check(duplicate):
    first = e.Solver()
    first.add(x > 0)
    first.push()
    first.assert_and_track(x < 0, "negative")
    assert first.check() == e.unsat
    second = duplicate(first)
    with pytest.raises(e.EqcadError, match="no check"):
        second.unsat_core()
    assert (second.check(), str(second.unsat_core())) == (e.unsat, "[negative]")
    second.pop()
    assert (second.check(), first.num_scopes(), str(first.unsat_core())) == (e.sat, 1, "[negative]")


def test_a_copy_has_parameters_of_its_own(duplicate):
    first = e.Optimize()
    first.add(x + y <= 1, x >= 0, y >= 0)
    first.maximize(x)
    goal = first.maximize(y)
    first.set(priority="box")
    second, third = duplicate(first), duplicate(first)
    third.set(priority="lex")
    goals = [goal, second.maximize(y), third.maximize(y)]
    assert [each.check() for each in (first, second, third)] == [e.sat] * 3
    assert [each.value().as_long() for each in goals] == [1, 1, 0]


def test_an_objective_belongs_to_the_solver_that_gave_it(duplicate):
    first = e.Optimize()
    first.add(x > 0)
    mine = first.add_soft(x < 0, 2)
    second = duplicate(first)
    theirs = second.add_soft(x < -1, 3)
    assert (first.check(), second.check()) == (e.sat, e.sat)
    assert (mine.value().as_long(), theirs.value().as_long()) == (2, 5)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_answers_for_the_objectives_that_it_took_over(duplicate):
    first = e.Optimize()
    first.add(x >= 1)
    goal, second = first.minimize(x), duplicate(first)
    second.add(x >= 2)
    assert (first.check(), second.check()) == (e.sat, e.sat)
    assert (goal.value().as_long(), second.lower(goal).as_long()) == (1, 2)


def test_a_model_and_its_values_are_copied(duplicate):
    solver, f = e.Solver(), e.Function("f", e.RealSort(), e.RealSort())
    assert solver.check(x * x == 2, x > 0, f(1) == 7) == e.sat
    model = duplicate(solver.model())
    assert solver.check(x == 0) == e.sat
    assert (duplicate(model[x]).as_decimal(2), str(duplicate(model[f]))) == ("1.41?", "[1 -> 7, else -> 0]")


def test_a_theory_refuses_to_be_copied(duplicate):
    with pytest.raises(e.EqcadError, match="cannot be copied"):
        duplicate(e.Theory())


def test_a_fresh_name_stays_fresh_in_another_process():
    program = "import pickle, sys, eqcad as e; print(pickle.load(sys.stdin.buffer).eq(e.FreshReal()))"
    given = pickle.dumps(e.Real("b!0"))
    finished = subprocess.run([sys.executable, "-c", program], input=given, capture_output=True, check=True)
    assert finished.stdout.strip() == b"False"
