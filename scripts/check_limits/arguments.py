"""Chooses the limits and the other arguments of a run."""

from .constructs import ENLARGEMENT
from .script import Script

MEGABYTES = (64, 64, 100, 200)


def flag(script: Script, probability: float, name: str, *values: str) -> list[str]:
    """The flag with one of its values, or else nothing."""
    if not script.chance(probability):
        return []
    script.features.add(name)
    return [name, script.random.choice(values)] if values else [name]


def memory_limit(script: Script) -> list[str]:
    return flag(script, 0.7, "--memory", *map(str, MEGABYTES))


def for_script(script: Script, seconds: float, *, is_total: bool, keeps_newton: bool) -> list[str]:
    if script.chance(0.12):
        script.features.add("z3's dialect")
        arguments = [script.random.choice(["-in", "-smt2"]), f"-memory:{script.random.choice(MEGABYTES)}"]
        arguments += flag(script, 0.2, "-model") + flag(script, 0.2, "pp.decimal=true")
        limit_per_check = [f"-t:{round(1000 * seconds)}"]
    else:
        arguments = memory_limit(script)
        limit_per_check = ["--timeout", f"{seconds:g}"]
    arguments += ["--total-timeout", f"{seconds:g}"] if is_total else limit_per_check
    script.features.add("--total-timeout" if is_total else "--timeout")
    arguments += flag(script, 0.5, "--algebraic", "interval", "root-obj", "decimal")
    arguments += flag(script, 0.08, "--threads", "2")
    arguments += flag(script, 0.12, "--certify") + flag(script, 0.08, "--proof", "out.cert")
    arguments += flag(script, 0.08, "--no-preprocess") + flag(script, 0.03, "--stats")
    if script.names_assertions:
        arguments += ["--produce-unsat-cores", *flag(script, 0.5, "--minimal-cores")]
    if not keeps_newton:
        arguments += flag(script, 0.25, "--engine", "covering", "mcsat", "cad") + flag(script, 0.08, "--no-ec")
        arguments += flag(script, 0.15, "--rlimit", "1", "30", "1000", "10000")
    return arguments


def for_solutions(script: Script) -> list[str]:
    usual_digits = script.random.choice([0, 20, 1000])
    digits = usual_digits * (ENLARGEMENT if script.chance(0.25) else 1)
    return (
        flag(script, 0.4, "--json") + flag(script, 0.5, "--digits", str(digits)) + flag(script, 0.08, "--threads", "2")
    )


def for_qe(script: Script) -> list[str]:
    arguments = flag(script, 0.6, script.random.choice(["--latex", "--smtlib"])) + flag(script, 0.08, "--threads", "2")
    if script.scope.reals:
        arguments += flag(script, 0.25, "--assume", script.admissible(script.atom()).text)
    return arguments + flag(script, 0.4 if len(script.scope.reals) == 2 else 0.02, "--svg", "out.svg")


def for_cad(script: Script) -> list[str]:
    return [
        *flag(script, 0.35, "--json"),
        *flag(script, 0.25, "--summary"),
        *flag(script, 0.3 if len(script.scope.reals) > 1 else 0.02, "--svg", "out.svg"),
        *flag(script, 0.6, "--ec", "auto", "none", "single", "resultants", "groebner"),
        *flag(script, 0.2, "--lifting", "full", "ec-only"),
    ]


def for_subcommand(script: Script, subcommand: str, seconds: float) -> list[str]:
    own = {"solutions": for_solutions, "qe": for_qe, "cad": for_cad}[subcommand](script)
    return [subcommand, "--timeout", f"{seconds:g}", *memory_limit(script), *own]
