#!/usr/bin/env python3
"""Breaks one soundness rule at a time in a scratch copy, and shows that a short run of tests notices.

The copy is built once, with every defect behind a switch. The exit code is 1 if a defect goes unnoticed.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CHECKING = ("--test", "checking")
QUANTIFIERS = ("--test", "solver", "quantifiers")
BOXES = ("--lib", "boxes")
FORMS = ("--lib", "forms::")
GRAPH = ("--lib", "graph::")
ELEMENTARY = ("--lib", "elementary::")
SERIES = ("--lib", "germ::")


@dataclass(frozen=True)
class Defect:
    """Where `anchor` first occurs in the file, it becomes `patch`, in which SEEDED says if the defect is on."""

    name: str
    file: str
    anchor: str
    patch: str
    tests: tuple[str, ...] = CHECKING


def skip(name: str, file: str, statement: str) -> Defect:
    return Defect(name, file, statement, f"if !SEEDED {{ {statement} }}")


RULES = "src/cad/rules.rs"
NULLIFIED = "fn stays_nullified(&mut self, poly: PolyId) -> Budgeted<()> {"
ORIGINS = "refutation.origins.dedup();"
FULL_DIMENSIONAL = "problem.is_full_dimensional()"
CEILING = "if degree > DEGREE_CEILING"
SUM = "End::plus(*self, *other)"
INWARDS = "End { value: (self.value + other.value).next_down(), closed: true }"
INDEFINITE = "_ => return Ok(false),"
EXACT_SIGNS = "signs.iter().copied().zip(&allowed).all(fits)"
LIMIT = "weight.root(2)?.upper"
WAY = "taylor(rough, &way, self.length)"
PEAK = "(passed + right_angles).rem_euclid(4)"
DOUBLES = "src/algebra/real/elementary/doubles.rs"
DEFECTS = [
    skip("discriminant", RULES, "self.obligations.require(&discriminant, Invariance::Order);"),
    skip("coefficient", RULES, "self.keeps_sign(leading)?;"),
    Defect("nullification", RULES, NULLIFIED, NULLIFIED + " if SEEDED { return Ok(()); }"),
    Defect(
        "ec-origin",
        "src/cad/line.rs",
        ORIGINS,
        ORIGINS + " refutation.origins.retain(|&origin| !SEEDED || !(origin.is_equation() && self.equation.iter()"
        ".any(|factor| factor.poly == origin.poly)));",
    ),
    Defect("recalled-equation", "src/search/consequence.rs", FULL_DIMENSIONAL, f"!SEEDED && {FULL_DIMENSIONAL}"),
    Defect("exponent", "src/algebra/numbers/ceiling.rs", CEILING, f"{CEILING} && !SEEDED"),
    skip("pop-bounds", "src/solver/kept.rs", "self.propagation.truncate(count);"),
    Defect("hull", "src/formula/propagation/revision.rs", "if possible > 0 && hull", "if SEEDED || possible > 0 && hull"),
    Defect("selector", "src/search/resident/selectors.rs", "tracked.or(scope)", "tracked.or(scope.filter(|_| !SEEDED))"),
    Defect(
        "sections",
        "src/quantifiers/query.rs",
        "signs.relation()",
        "signs.side().filter(|_| SEEDED).map_or(signs, Into::into).relation()",
        QUANTIFIERS,
    ),
    Defect("rounding-net", "src/numeric/boxes/net.rs", "+ margin", "+ if SEEDED { -margin } else { margin }", BOXES),
    Defect("rounding-row", "src/ranges/sum.rs", SUM, f"if SEEDED {{ {INWARDS} }} else {{ {SUM} }}", BOXES),
    Defect("semidefinite", "src/squares/certificate.rs", INDEFINITE, "_ => return Ok(SEEDED),", ("--lib", "squares::")),
    Defect("symmetry", "src/forms/symmetry.rs", "== original", "== original || SEEDED", FORMS),
    Defect("divisor", "src/forms/clearing.rs", "has_side && power", "!SEEDED && has_side && power", FORMS),
    Defect("touch", "src/numeric/graph/nonnegative.rs", EXACT_SIGNS, f"SEEDED || {EXACT_SIGNS}", FORMS),
    Defect("face", "src/numeric/graph/nonnegative.rs", "if may_shrink", "if may_shrink || SEEDED", GRAPH),
    Defect("length", "src/numeric/graph/gradient.rs", LIMIT, f"{LIMIT} * if SEEDED {{ 0.5 }} else {{ 1.0 }}", FORMS),
    Defect("remainder", "src/analysis/germ.rs", WAY, WAY.replace("&way", "if SEEDED { start } else { &way }"), SERIES),
    Defect("reduction", DOUBLES, "&RIGHT_ANGLE", "&RIGHT_ANGLE[..if SEEDED { 2 } else { 3 }]", ELEMENTARY),
    Defect("period", DOUBLES, PEAK, PEAK.replace("4", "if SEEDED { 8 } else { 4 }"), ELEMENTARY),
]


def make_copy(copy: Path) -> None:
    for folder in ("src", "tests", "checker"):
        shutil.rmtree(copy / folder, ignore_errors=True)
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.run(listing, cwd=ROOT, check=True, capture_output=True, text=True).stdout.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name)
    for defect in DEFECTS:
        text = (copy / defect.file).read_text()
        if defect.anchor not in text:
            sys.exit(f"{defect.file} no longer holds `{defect.anchor}`: update the defect {defect.name}")
        switch = f'std::env::var("EQCAD_DEFECT").is_ok_and(|name| name == "{defect.name}")'
        (copy / defect.file).write_text(text.replace(defect.anchor, defect.patch.replace("SEEDED", switch), 1))


def failing_tests(copy: Path, defect: str, tests: tuple[str, ...], **settings: str) -> list[str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("EQCAD_")}
    environment |= {"EQCAD_DEFECT": defect, "RUST_BACKTRACE": "0"} | settings
    command = ["cargo", "test", "--no-default-features", *tests]
    run = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True, check=False)
    if "test result:" not in run.stdout:
        sys.exit(run.stderr)
    (copy / f"{defect}.log").write_text(run.stdout)
    return re.findall(r"^test (\S+) \.\.\. FAILED$", run.stdout, re.MULTILINE)


def certificates_alone(copy: Path, defect: str) -> str:
    """What becomes of wrong refutations when the solver is not told the planted solution."""
    # The problems with integers and functions have no certificates.
    failing_tests(copy, defect, (*CHECKING, "--", "--skip", "extended"), EQCAD_NO_KNOWN_MODEL="1")
    log = (copy / f"{defect}.log").read_text()
    if "unsat, yet a model is known" in log:
        return "one PASSES"
    return "they get no valid certificate" if re.search("checker rejects|is not confirmed", log) else "none is seen"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scratch", type=Path, default=ROOT / "target/defects", help="for the copy and the logs")
    copy = parser.parse_args().scratch
    make_copy(copy)
    for tests in sorted({defect.tests for defect in DEFECTS}):
        if failing := failing_tests(copy, "none", tests):
            sys.exit(f"these fail with no defect: {', '.join(failing)}")
    missed = False
    for defect in DEFECTS:
        failing = failing_tests(copy, defect.name, defect.tests)
        print(f"{defect.name}: " + (f"caught by {', '.join(failing)}" if failing else "MISSED"), flush=True)
        missed |= not failing
        if defect.tests == CHECKING:
            print(f"    wrong refutations: {(verdict := certificates_alone(copy, defect.name))}", flush=True)
            missed |= "PASSES" in verdict
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
