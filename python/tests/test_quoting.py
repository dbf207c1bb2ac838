"""Text from a user stays a name or a value, in SMT-LIB, in LaTeX and in SVG."""

import re
from xml.etree import ElementTree

import eqcad as e
import pytest

x = e.Real("x")
COMMANDS = "1000) (assert false"


@pytest.mark.parametrize("name", ["timeout", "rlimit", "max_memory", "threads", "core.minimize", "priority"])
@pytest.mark.parametrize("value", [COMMANDS, "true) (assert false", "box) (assert false", "1 ;", "", -1, 0.5, None])
def test_a_parameter_takes_only_its_own_values(name, value):
    solver = e.Solver()
    for setter in (solver.set, e.set_option):
        with pytest.raises(e.EqcadError, match="unsupported value"):
            setter(name, value)
    assert (solver.check(), e.Solver().check()) == (e.sat, e.sat)


def test_a_parameter_may_be_given_as_text_and_an_unknown_one_is_ignored():
    solver = e.Solver()
    solver.set("timeout", "60000", ":smt.core.minimize", "True", f"timeout {COMMANDS}", COMMANDS, priority="BOX")
    assert solver.check() == e.sat


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: e.Optimize().add_soft(x > 0, COMMANDS),
        lambda: e.Optimize().add_soft(x > 0, id=f"a| :weight {COMMANDS}"),
        lambda: e.Solver().assert_and_track(x > 0, "a| () Bool) (assert false"),
        lambda: e.FreshReal("a|"),
        lambda: e.FuncDeclRef("a|", (), e.RealSort()),
        lambda: e.FuncDeclRef("a", (), "Real) (assert false"),
        lambda: x == COMMANDS,
    ],
)
def test_text_that_would_leave_its_place_is_refused(attempt):
    with pytest.raises(e.EqcadError, match="bar|finite number|needs sorts"):
        attempt()


@pytest.mark.parametrize("name", [COMMANDS, "a ; b", 'a"b', "a\nb", ":id", "1", "-3", "let", "!", "(", "", "é"])
def test_an_odd_name_is_only_a_name(name):
    optimiser, odd = e.Optimize(), e.Real(name)
    optimiser.add(odd == -3 + x, x == 5)
    cost = optimiser.add_soft(odd > 2, 4, id=name)
    assert (optimiser.check(), optimiser.model()[odd].as_long(), cost.value().as_long()) == (e.sat, 2, 4)
    solver = e.Solver()
    assert (solver.check(e.Bool(name), e.Not(e.Bool(name))), len(solver.unsat_core())) == (e.unsat, 2)


@pytest.mark.parametrize("name", [*"%$#{}_&^~<>\n ", "a^b^c", "a~b", "<b>a</b>", "a$ $b"])
def test_no_special_character_reaches_latex(name):
    for term in (e.Real(name), e.Function(f"{name}f", e.RealSort(), e.RealSort())(x)):
        inner = re.fullmatch(r"\$\\mathit\{(.*)\}(\(x\))?\$", term._repr_latex_())[1]
        assert re.fullmatch(r"([a-z/]|\\[%$#{}_& ]|\\hat\{\\ \}|\{(\\sim|<|>)\})*", inner)


def test_latex_is_never_cut_off():
    assert e.Sum(e.RealVector("v", 5000))._repr_latex_() is None


def test_a_name_is_text_in_a_picture():
    odd = e.Real("<b>&</b>")
    picture = ElementTree.fromstring(e.decompose(odd > x, order=[x, odd]).svg)
    assert "<b>&</b>" in "".join(picture.itertext())
