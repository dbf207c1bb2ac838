"""Checks, and the commands that ask about their results or about a term."""

from . import formulas
from .case import Known
from .script import Script
from .terms import Formula, Number


def subject_number(script: Script) -> Number:
    defined = script.scope.defined_numbers
    return script.random.choice(defined) if defined and script.chance(0.6) else script.polynomial()


def subject_formula(script: Script) -> Formula:
    defined = script.scope.defined_formulas
    if defined and script.chance(0.7):
        return script.random.choice(defined)
    return formulas.nested_quantifiers(script, 1) if script.chance(0.5) else script.constrain(subject_number(script))


def subject(script: Script) -> str:
    is_formula = script.chance(0.7 if script.scope.defined_formulas else 0.25)
    return subject_formula(script).text if is_formula else subject_number(script).text


def assumptions(script: Script, count: int) -> None:
    assumed = " ".join(script.admissible(script.atom()).text for _ in range(count))
    script.add(f"(check-sat-assuming ({assumed}))", "(get-unsat-assumptions)")


def many_values(script: Script, count: int) -> None:
    script.add("(check-sat)", f"(get-value ({' '.join(subject(script) for _ in range(count))}))")


def many_digits(script: Script, count: int) -> None:
    square = script.new_real(is_planted=False).text
    script.add(f"(assert (= (* {square} {square} {square}) 2))")
    script.add("(set-option :pp.decimal true)", f"(set-option :pp.decimal_precision {count})")
    script.add("(check-sat)", "(get-model)")


def many_checks(script: Script, count: int) -> None:
    for _ in range(count):
        script.push()
        script.require(script.atom())
        script.add("(check-sat)")
        script.pop()


def ask_about_model(script: Script) -> None:
    script.add(
        script.random.choice(
            [
                "(get-model)",
                "(get-model)",
                f"(get-value ({subject(script)}))",
                f"(get-value ({subject(script)} {script.variable().text}))",
                f"(eval {subject(script)})",
                "(get-assignment)",
            ]
        )
    )


def ask_about_refutation(script: Script) -> None:
    script.add("(get-unsat-core)" if script.names_assertions and script.chance(0.7) else "(get-proof)")


def ask_about_term(script: Script) -> None:
    script.add(
        script.random.choice(
            [
                f"(get-qe {subject_formula(script).text})",
                f"(get-qe {formulas.wide_binder(script, 1).text})",
                "(apply qe)",
                f"(simplify {subject(script)})",
                f"(get-split ({script.atom().text}))",
                "(get-split ())",
                "(get-info :all-statistics)",
            ]
        )
    )


def check_and_ask(script: Script) -> None:
    # A question may declare a variable if there is none, and that would discard the model.
    script.variable()
    script.add("(check-sat)" if script.chance(0.95) else "(check-sat-using (then simplify qfnra-nlsat))")
    if any(command.startswith(("(minimize", "(maximize", "(assert-soft")) for command in script.commands):
        script.add("(get-objectives)")
    if script.chance(0.8):
        ask_about_model(script)
    if script.known is not Known.SATISFIABLE and script.chance(0.6):
        ask_about_refutation(script)
    if script.chance(0.25):
        ask_about_term(script)
