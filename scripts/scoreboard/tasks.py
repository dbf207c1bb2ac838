"""The measurements that `eqcad bench` cannot make, because their result is more than sat or unsat.

Each takes a solver, a file, a time limit and a folder for scratch files.
"""

import json
import re
import sys
from collections.abc import Callable
from pathlib import Path

from benchmark_text import commands
from check_elimination import QEPCAD_ATOM, SMTLIB_ATOM
from check_optima import Tree, number, parse

from .process import execute
from .results import PEERS, Run
from .solvers import Solver

Task = Callable[[Solver, Path, float, Path], Run]

STATUS = re.compile(r"\(set-info\s+:status\s+\w+\s*\)")
Z3_TACTIC = "(apply (using-params qe :qe-nonlinear true))"

# This is the formula of five-variables.smt2. The run stops before QEPCAD builds a solution formula.
FIVE_VARIABLES_FOR_QEPCAD = r"""[five variables]
(v,u,x,y,z)
5
[x - y + z^2 = 0 /\ z^2 - u^2 + v^2 - 1 = 0 /\ x + y + z^2 = 0 /\ z^2 + u^2 - v^2 - 1 = 0
 /\ x^2 - 1 >= 0 /\ z >= 0].
full-cad
go
go
go
d-fpc-stat
quit
"""


def without_status(file: Path) -> str:
    return STATUS.sub("", file.read_text(encoding="utf-8", errors="replace"))


def write_script(text: str, scratch: Path) -> Path:
    script = scratch / "problem.smt2"
    script.write_text(text, encoding="utf-8")
    return script


def describe_optimum(optimum: Tree) -> str:
    match optimum:
        case "oo" | ["*", _, "oo"]:
            return "unbounded"
        case ["+", value, _]:
            return f"{float(number(value)):.12g} approached"
    return f"{float(number(optimum)):.12g} attained"


def optimise(solver: Solver, file: Path, limit: float, scratch: Path) -> Run:
    """Solves a file with one objective. z3's optimum is left out, because it is sometimes wrong."""
    text = without_status(file).replace("(get-objectives)", "").replace("(check-sat)", "(check-sat)(get-objectives)")
    process = execute([*solver.command, write_script(text, scratch)], limit)
    answer, _, rest = process.output.partition("\n")
    if process.failure or answer not in ("sat", "unsat"):
        return process.unsolved("unknown" if answer == "unknown" else "error")
    if answer == "unsat" or solver.name in PEERS:
        return process.solved(answer)
    match parse(next(commands(rest), [""])):
        case ["objectives", [*_, optimum]]:
            return process.solved(answer, describe_optimum(optimum))
    return process.unsolved()


def eliminate_with_qepcad(solver: Solver, file: Path, limit: float) -> Run:
    translation = execute([sys.executable, str(solver.translator), file], limit)
    if translation.failure or not translation.output:
        return translation.unsolved()
    process = execute([*solver.command, "-noecho", "+N50000000"], limit, translation.output)
    found = re.search(r"quantifier-free formula:(.*?)=====", " ".join(process.output.split()))
    if process.failure or not found:
        return process.unsolved()
    return process.solved(atoms=len(QEPCAD_ATOM.findall(found[1])))


def eliminate(solver: Solver, file: Path, limit: float, scratch: Path) -> Run:
    """Eliminates the quantifiers of a file that ends in `(apply qe)`, and counts the atoms of the result."""
    if solver.name == "QEPCAD":
        return eliminate_with_qepcad(solver, file, limit)
    if solver.name == "z3":
        script = write_script(without_status(file).replace("(apply qe)", Z3_TACTIC), scratch)
        process = execute([*solver.command, script], limit)
        is_done = ":precision precise" in process.output and not re.search(r"\((exists|forall)\s", process.output)
        return process.solved() if is_done and not process.failure else process.unsolved("unknown")
    process = execute([*solver.command, "qe", "--smtlib", file], limit)
    formula = process.output.strip()
    if process.failure or process.code != 0 or not formula:
        return process.unsolved()
    constant = formula if formula in ("true", "false") else ""
    return process.solved(value=constant, atoms=len(SMTLIB_ATOM.findall(formula)))


def system_as_script(system: str) -> str:
    """Translates msolve's format, for polynomials that are multiplied out and have whole coefficients."""
    variables, _characteristic, *polynomials = system.split()
    lines = [f"(declare-const {name} Real)" for name in variables.split(",")]
    for polynomial in "".join(polynomials).split(","):
        terms = []
        for sign, product in re.findall(r"([+-]?)([^+-]+)", polynomial):
            powers = (factor.partition("^") for factor in product.split("*"))
            factors = " ".join(base for base, _, exponent in powers for _ in range(int(exponent or 1)))
            terms.append(f"(* {'(- 1)' if sign == '-' else '1'} {factors})")
        lines.append(f"(assert (= (+ 0 {' '.join(terms)}) 0))")
    return "\n".join(lines)


def msolve_count(output: str) -> int | None:
    """None unless it finished, and found finitely many complex solutions."""
    text = "".join(output.split())
    if text == "[-1]:":
        return 0
    if not (text.startswith("[0,") and text.endswith("]:")):
        return None
    depth = points = 0
    for character in text:
        depth += (character == "[") - (character == "]")
        points += character == "[" and depth == 4
    return points


def count_solutions(solver: Solver, file: Path, limit: float, scratch: Path) -> Run:
    """Lists the real solutions of a system in msolve's format."""
    if solver.name == "msolve":
        process = execute([*solver.command, "-f", file], limit)
        count = msolve_count(process.output)
    else:
        script = write_script(system_as_script(file.read_text(encoding="utf-8")), scratch)
        process = execute([*solver.command, "solutions", script], limit)
        found = re.search(r"^(\d+) real solutions?$", process.output, re.MULTILINE)
        count = int(found[1]) if found else None
    return process.unsolved("unknown") if process.failure or count is None else process.solved(str(count))


def certify(solver: Solver, file: Path, limit: float, scratch: Path) -> Run:
    """The limit is for writing a certificate. The plain answer before it gets half, and the checker twice that."""
    script, certificate = write_script(without_status(file), scratch), scratch / "certificate"
    plain = execute([*solver.command, script], limit / 2)
    answer = plain.output.strip()
    if plain.failure or answer != "unsat":
        return Run("unknown", plain.seconds, "sat") if answer == "sat" else plain.unsolved("unknown")
    writing = execute([*solver.command, "--proof", certificate, script], limit)
    if writing.failure or writing.output.strip() != "unsat" or writing.code != 0:
        return writing.unsolved(solving=plain.cpu_seconds)
    checking = execute([solver.checker, script, certificate], 2 * limit)
    if checking.failure or not checking.output.startswith("valid"):
        return checking.unsolved("wrong", solving=plain.cpu_seconds)
    figures = {
        "solving": plain.cpu_seconds,
        "writing": writing.cpu_seconds,
        "checking": checking.cpu_seconds,
        "bytes": certificate.stat().st_size,
    }
    return Run("solved", writing.seconds + checking.seconds, answer, figures=figures)


def decompose(solver: Solver, file: Path, limit: float, _scratch: Path) -> Run:
    """Counts the cells of the full sign-invariant decomposition of five-variables.smt2."""
    if solver.name == "QEPCAD":
        process = execute([*solver.command, "+N200000000"], limit, FIVE_VARIABLES_FOR_QEPCAD)
        found = re.search(r"^total\s+\d+\s+\d+\s+(\d+)", process.output, re.MULTILINE)
        cells = found and found[1]
    else:
        flags = ["--order", "v,u,x,y,z", "--ec", "none", "--json", "--summary"]
        process = execute([*solver.command, "cad", file, *flags], limit)
        cells = json.loads(process.output)["cells_per_level"][-1] if process.code == 0 else None
    if process.failure or not cells:
        return process.unsolved()
    return process.solved(str(cells), cpu_seconds=process.cpu_seconds, peak_mb=process.peak_mb)
