import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import eqcad as e
import pytest

x, y = e.Reals("x y")
ROOT = Path(__file__).parents[2]


def endless():
    """Thirteen unit spheres cannot all touch a fourteenth, and no method here shows that."""
    points, solver = [e.RealVector(f"p{place}", 3) for place in range(13)], e.Solver()
    for place, point in enumerate(points):
        solver.add(e.Sum([each * each for each in point]) == 1)
        solver.add([e.Sum([(a - b) ** 2 for a, b in zip(point, other)]) >= 1 for other in points[:place]])
    return solver


def test_a_limit_gives_unknown_with_its_reason():
    solver = endless()
    solver.set(timeout=50)
    assert (solver.check(), solver.reason_unknown()) == (e.unknown, "timeout")


def test_another_thread_runs_during_a_check_and_can_end_it():
    solver, done = endless(), threading.Event()

    def pester():
        while not done.wait(0.05):
            solver.interrupt()

    threading.Thread(target=pester).start()
    answer = solver.check()
    done.set()
    assert (answer, solver.reason_unknown()) == (e.unknown, "interrupted")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_ends_a_check_and_leaves_the_solver_usable():
    solver, earlier = endless(), signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        solver.check()
    signal.signal(signal.SIGINT, earlier)
    assert solver.check(e.Real("p0__0") > 2) == e.unsat


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: x == [1], "found list"),
        (lambda: e.Function("abs", e.RealSort(), e.RealSort()), "built in"),
        (lambda: e.parse_smt2_string("(declare-const a Real) (declare-const a Int)"), "already declared"),
        (lambda: e.solve(x > 0, priority="pareto"), "unsupported value"),
        (lambda: e.And(x), "sort Bool"),
        (lambda: 0 < x < 1, "chained comparison"),
        (lambda: e.RealVal(float("nan")), "not a finite number"),
        (lambda: e.Q(1, 0), "denominator"),
        (lambda: e.Real("a|b"), "bar"),
        (lambda: e.ForAll(x + 1, x > 0), "binds"),
        (lambda: e.Function("f", e.RealSort(), e.RealSort())(x, y), "takes 1"),
        (lambda: e.solve(x > e.Int("x")), "two different sorts"),
        (lambda: e.solve(x**70000 == 2), "degree"),
        (lambda: e.solve(2**x == 3), "no exact form"),
        (lambda: e.Solver().unsat_core(), "no check"),
        (lambda: e.Solver().from_string("(assert (> z 0))"), "z is unknown"),
        (lambda: e.Solver().from_string("(assert (> 1 0)"), "never closed"),
        (lambda: e.Solver().from_string("(push) (assert false) (pop)"), "push"),
        (lambda: e.Solver().from_string("(assert (not true false))"), "argument"),
        (lambda: e.solutions(x * y == 1), "infinitely many"),
        (lambda: e.Theory().register(x / y > 0), "not a polynomial"),
        (lambda: e.Theory().add(7), "no literal"),
    ],
)
def test_misuse_names_its_cause(attempt, cause):
    with pytest.raises((e.EqcadError, TypeError), match=cause):
        attempt()


def test_a_rejected_assertion_stays_an_error_until_it_is_popped():
    solver = e.Solver()
    solver.add(x == 3)
    with solver:
        solver.add(x**70000 == 2)
        for _ in range(2):
            with pytest.raises(e.EqcadError):
                solver.check()
    assert (solver.check(), solver.model()[x].as_fraction()) == (e.sat, 3)


def test_deep_shared_and_long_terms():
    deep = shared = x
    for _ in range(5000):
        deep = deep + 1
    for _ in range(200):
        shared = shared + shared
    solver = e.Solver()
    solver.add(deep == 5001, y == shared * 10**5000)
    copy = e.Solver()
    copy.from_string(solver.to_smt2())
    assert (copy.check(), copy.model()[y].as_long()) == (e.sat, 2**200 * 10**5000)


def test_no_quantifier_captures_a_name():
    above = e.substitute(e.Exists(y, y > x), (x, y))
    [carried] = e.parse_smt2_string("(declare-const x Real) (assert (let ((a x)) (exists ((x Real)) (> x a))))")
    assert e.Solver().check(above, carried) == e.sat
    name = f"c!{int(str(e.FreshReal()).split('!')[1]) + 1}"
    script = f"(declare-const {name} Real) (define-fun f ((a Real)) Real (+ a {name})) (assert (= (f 1) 5)) (exit) (assert false)"
    assert e.Solver().check(e.parse_smt2_string(script)) == e.sat


def test_values_convert_and_pickle():
    f, solver = e.Function("f", e.RealSort(), e.IntSort()), e.Solver()
    solver.add(x * x * 10**60 == 2, x > 0, f(1) == 7, 1 / y == 5, y == 0)
    assert solver.check() == e.sat
    model = pickle.loads(pickle.dumps(solver.model()))
    assert float(model[x]) == pytest.approx(2**0.5 * 1e-30, rel=1e-14, abs=0)
    assert (str(model[f]), model.eval(1 / y).as_fraction()) == ("[1 -> 7, else -> 0]", 5)


def test_a_nonlinear_optimum_is_exact():
    optimiser = e.Optimize()
    optimiser.add(x * x + y * y <= 1)
    goal = optimiser.maximize(x + y)
    assert (optimiser.check(), [each.as_long() for each in goal.value().poly()]) == (e.sat, [-2, 0, 1])


def test_an_objective_has_no_value_from_another():
    optimiser = e.Optimize()
    optimiser.add(x >= 1, y >= 7)
    with optimiser:
        optimiser.minimize(x)
        optimiser.check()
    goal = optimiser.minimize(y)
    with pytest.raises(e.EqcadError, match="not part of the last check"):
        goal.value()
    assert (optimiser.check(), goal.value().as_long()) == (e.sat, 7)


def test_elimination_solutions_and_cells():
    a, b = e.Reals("a b")
    condition = e.eliminate(e.ForAll(x, x * x + a * x + b > 0))
    assert e.Solver().check(condition != (a * a < 4 * b)) == e.unsat
    found = e.solutions([x * x + y * y == 5, x * y == 2])
    assert [(each[x].as_long(), each[y].as_long()) for each in found] == [(-2, -1), (-1, -2), (1, 2), (2, 1)]
    disc = e.decompose(x * x + y * y < 1, order=[x, y])
    assert (len(disc.cells), [cell.index for cell in disc.cells if cell.truth]) == (13, [(3, 3)])
    assert "<svg" in disc._repr_svg_()
    assert e.And(x**2 <= Fraction(1, 2), y != 0)._repr_latex_() == r"$x^{2} \leq \frac{1}{2} \land y \neq 0$"


def test_a_certificate_is_for_its_own_check():
    solver = e.Solver()
    solver.add(x * x + y * y < 1)
    assert (solver.check(), solver.check(x * y > 1)) == (e.sat, e.unsat)
    certificate = solver.certificate()
    assert certificate.check()
    with pytest.raises(e.EqcadError, match="no such assertion"):
        e.Certificate(solver.to_smt2(), certificate.text).check()


def test_the_plugin():
    theory = e.Theory()
    circle, right, far = map(theory.register, [x**2 + y * y == 1, x - y / 2 > 0, x * y > 1])
    theory.add(circle)
    theory.push()
    theory.add(far)
    assert sorted(theory.check().core) == sorted([circle, far])
    theory.pop()
    theory.add(-right)
    sample = theory.check().sample
    assert e.is_true(e.simplify(e.substitute(e.And(x * x + y * y == 1, 2 * x <= y), list(sample.items()))))


def test_sympy_goes_in_and_comes_out():
    sympy = pytest.importorskip("sympy")
    t, k = sympy.symbols("t k", real=True)
    assert e.eliminate(e.Exists(t, sympy.Eq(t**2, k))).as_set() == sympy.Interval(0, sympy.oo)
    assert e.solutions(sympy.Eq(t**2, 2)) == [{t: -sympy.sqrt(2)}, {t: sympy.sqrt(2)}]
    [root] = e.solutions(sympy.Eq(t**5 - t, 1))
    assert root[t] == sympy.CRootOf(t**5 - t - 1, 0)
    solver = e.Solver()
    solver.add(sympy.Eq(t, root[t]), sympy.Max(t, 2) > k / 3, sympy.Eq(k, sympy.sqrt(8) + 0.5))
    assert solver.check() == e.sat
    assert sympy.simplify(sympy.sympify(solver.model()[k]) - 2 * sympy.sqrt(2)) == sympy.Rational(1, 2)
    with pytest.raises(e.EqcadError, match="beyond real algebra"):
        solver.add(sympy.sin(t) > 0)


def test_sympy_keeps_its_meaning():
    sympy = pytest.importorskip("sympy")
    (t, a), n = sympy.symbols("t a"), e.Int("n")
    assert e.solutions(sympy.Eq(1 / t, t)) == [{t: -1}, {t: 1}]
    assert e.solutions(sympy.Eq(sympy.sqrt(t), t + 1)) == []
    assert e.solutions(sympy.Eq(sympy.Piecewise((1 / t, t > 0), (t + 1, True)), 1)) == [{t: 0}, {t: 1}]
    assert e.Solver().check(sympy.Dummy("d") > 1, sympy.Dummy("d") < 0) == e.sat
    assert e.Solver().check(t + n > 0, t + n < 1, sympy.Eq(t, 0)) == e.unsat
    assert e.Solver().check(sympy.Ne(a, sympy.true), sympy.Ne(a, sympy.false)) == e.unsat
    assert e.Solver().check(e.Not(a), sympy.Equivalent(a, t > 0), t > 1) == e.unsat
    for formulas in ([sympy.Symbol("w", positive=True) < 1], [t > 1, sympy.Symbol("t", real=True) < 0]):
        with pytest.raises(e.EqcadError, match="assumptions|different SymPy symbols"):
            e.Solver().add(formulas)


def test_the_command():
    command = [sys.executable, "-m", "eqcad"]
    finished = subprocess.run(command, input="(check-sat) (pop)", capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stdout.split()[0]) == (1, "sat")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/tutorial.md"])
def test_the_examples_print_what_their_comments_say(page, capsys):
    pytest.importorskip("sympy")
    code = "".join(re.findall(r"```python\n(?!from dask)(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    exec(code, {})  # noqa: S102
    assert capsys.readouterr().out.splitlines() == re.findall(
        r"^(?:print|prove|solve)\(.*  # (.*)$", code, re.MULTILINE
    )
