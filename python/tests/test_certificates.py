"""`Certificate.check` accepts a refutation of its own check, and nothing else."""

import eqcad as e
import pytest

x = e.Real("x")


def refuted():
    solver = e.Solver()
    solver.add(x > 0)
    assert solver.check(x < 0) == e.unsat
    return solver.certificate()


def test_a_model_is_no_refutation():
    solver = e.Solver()
    solver.add(x > 0)
    assert solver.check() == e.sat
    with pytest.raises(e.EqcadError):
        e.Certificate(solver.to_smt2(), solver.model().sexpr()).check()


def test_a_refutation_of_another_check_is_refused():
    certificate = refuted()
    problem = certificate.problem.replace("(check-sat-assuming", "(check-sat) (check-sat-assuming")
    text = certificate.text.replace("(check 1)", "(check 2)")
    assert e.Certificate(problem, text, check_number=2).check()
    with pytest.raises(e.EqcadError):
        e.Certificate(problem, text).check()


def test_only_unsat_has_a_certificate():
    solver = e.Solver()
    assert (solver.check(x > 0, x < 0), solver.check(x > 0)) == (e.unsat, e.sat)
    with pytest.raises(e.EqcadError):
        solver.certificate()
