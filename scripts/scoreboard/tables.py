"""The tables of the docs. Each row comes from one set, so its solvers always met in the same run."""

from dataclasses import dataclass
from statistics import geometric_mean, median

from .cells import (
    Cell,
    atoms_for_each_of_qepcads,
    certificate_size,
    decomposition,
    each_solved,
    files,
    limit,
    over_plain_answer,
    par2,
    peak,
    ranking,
    refuted,
    seconds,
    slowest,
    solved,
    solved_in_time,
    solved_with_par2,
    time_over_msolves,
)
from .results import CURRENT
from .sets import PARTS, WITH_AND_WITHOUT_ECS


@dataclass(frozen=True)
class Row:
    """The label is the first cell, by which the row is found in a page."""

    label: str
    set_name: str
    cells: list[Cell]
    family: str = ""


@dataclass(frozen=True)
class Table:
    """The header is in Markdown, with its rule."""

    header: str
    rows: list[Row]


def header(*titles: str, text_columns: tuple[int, ...] = (0,)) -> str:
    rule = "|".join("---" if column in text_columns else "--:" for column in range(len(titles)))
    return f"| {' | '.join(titles)} |\n|{rule}|"


def by_family(set_name: str, families: dict[str, str], cells: list[Cell]) -> list[Row]:
    return [Row(label, set_name, cells, family) for label, family in families.items()]


def named(families: str) -> dict[str, str]:
    return {family: family for family in families.split()}


SMT_SOLVERS = (CURRENT, "z3", "Yices", "cvc5")
ALONE: list[Cell] = [files, solved(CURRENT)]
ALONE_WITH_LIMIT: list[Cell] = [files, limit, solved(CURRENT)]
BESIDE_Z3: list[Cell] = [*ALONE, solved("z3")]
BESIDE_ALL: list[Cell] = [files, *each_solved(*SMT_SOLVERS)]
TIMED_BESIDE_Z3: list[Cell] = [files, solved_in_time(CURRENT), solved_in_time("z3"), "", ""]
CERTIFIED: list[Cell] = [refuted, solved(CURRENT), over_plain_answer("writing"), over_plain_answer("checking")]
CERTIFIED += [certificate_size(median), certificate_size(max)]

CORE_FAMILIES = named(
    "Economics-Mulligan ezsmt Geogebra Heizmann hong hycomp kissing LassoRanker meti-tarski Pine pPDA Sturm-MBO "
    "Sturm-MGC UltimateAutomizer Uncu zankl"
)
OMT_FAMILIES = {
    "MINLPLib": "minlplib",
    "Schittkowski": "schittkowski",
    "Planning": "omtplan",
    "Library files, with a variable as the objective": "smtrat-variable",
    "Library files, with a product": "smtrat-product",
}
NRAT_FAMILIES = named("coqinterval cvc5 dreal3 flyspeck ibex metitarski olympiad powersystems")
LEFT_OUT = [
    "nothing",
    "equational constraints",
    "simplification",
    "all workers but MCSAT",
    "all workers but DPLL(T)",
    "those, intervals, linearisation and coverings",
]


def part(flags: str, left_out: str) -> Row:
    solver = f"eqcad {flags}".strip()
    cells = [left_out, solved(solver), par2(solver), slowest(solver), peak(solver)]
    return Row(f"`{flags}`" if flags else "none", "parts", cells)


def headline(label: str, set_name: str, *peers: str) -> Row:
    return Row(label, set_name, [*ALONE_WITH_LIMIT, ranking(*peers)])


TABLES = {
    "headline": Table(
        header("Problems", "Files", "Limit", "eqcad", "Peers", text_columns=(0, 4)),
        [
            headline("[QF_NRA, from all 16 families](docs/performance.md)", "core", "z3", "Yices", "cvc5"),
            headline("[Optima](docs/optimisation.md#speed)", "OMT", "z3"),
            headline("[Quantified formulas](docs/quantifiers.md#speed)", "NRA", "z3", "cvc5"),
            headline("[Quantifier elimination](docs/quantifiers.md#speed)", "QE", "QEPCAD", "z3"),
        ],
    ),
    "core": Table(
        header("Family", "Files", *SMT_SOLVERS),
        [
            *by_family("core", CORE_FAMILIES, BESIDE_ALL),
            Row("**Solved**", "core", BESIDE_ALL),
            Row("**PAR-2, s**", "core", ["", *map(par2, SMT_SOLVERS)]),
            Row("**Largest peak, MB**", "core", ["", *map(peak, SMT_SOLVERS)]),
        ],
    ),
    "library": Table(
        header("Family", "Files", "Solved", "Total time, s"),
        [
            Row("meti-tarski", "meti-tarski", [*ALONE, seconds]),
            *by_family("library", named("LassoRanker zankl"), [*ALONE, seconds]),
            Row("**All 16**", "library", [*ALONE, seconds]),
        ],
    ),
    "applications": Table(
        header("Problems", "Files", "Solved"),
        [
            Row("Inequalities from olympiads and Cîrtoaje's books", "olympiad", ALONE),
            Row("Constructive theorems of geometry, mostly Chou's", "geometry", ALONE),
            Row("Steady states of reaction networks, from ODEbase", "biology", ALONE),
            Row("Ibex's polynomial systems on boxes", "boxes", ALONE),
        ],
    ),
    "parts": Table(
        header("Flags", "What is left out", "Solved", "PAR-2, s", "Slowest run, s", "Peak, MB", text_columns=(0, 1)),
        list(map(part, PARTS, LEFT_OUT)),
    ),
    "optima": Table(
        header("Family", "Files", "eqcad", "z3"),
        [*by_family("OMT", OMT_FAMILIES, BESIDE_Z3), Row("**All**", "OMT", BESIDE_Z3)],
    ),
    "all-optima": Table(
        header("Problems", "Files", "Limit", "Solved"), [Row("All from those sources", "OMT-all", ALONE_WITH_LIMIT)]
    ),
    "systems": Table(
        header("Problems", "Files", "Limit", "Solved", "PAR-2, s"),
        [
            Row("The core", "systems", [*ALONE_WITH_LIMIT, par2(CURRENT)]),
            Row("The core, with `--no-ec`", "systems-no-ec", [*ALONE_WITH_LIMIT, par2(CURRENT)]),
            Row("The rest", "systems-rest", [*ALONE_WITH_LIMIT, par2(CURRENT)]),
        ],
    ),
    "solutions": Table(
        header("Systems", "Count", "eqcad", "msolve", "Mean ratio of times", "Worst ratio"),
        [
            Row(
                "With finitely many solutions",
                "solutions",
                [*ALONE, solved("msolve"), time_over_msolves(geometric_mean, 2), time_over_msolves(max, 1)],
            )
        ],
    ),
    "quantifiers": Table(
        header("Files", "Count", "eqcad", "z3", "cvc5", "Either peer"),
        [
            Row(
                "NRA: templates, exam problems, geometry, KeYmaera",
                "NRA",
                [*BESIDE_Z3, solved("cvc5"), solved("z3", "cvc5")],
            ),
            Row("KeYmaera, nonlinear", "keymaera", TIMED_BESIDE_Z3),
            Row("LRA", "LRA", TIMED_BESIDE_Z3),
        ],
    ),
    "elimination": Table(
        header("Eliminations", "Files", "Limit", "eqcad", "QEPCAD", "z3", "Either peer", "Ratio of atoms"),
        [
            Row(
                "The core",
                "QE",
                [*ALONE_WITH_LIMIT, *each_solved("QEPCAD", "z3"), solved("QEPCAD", "z3"), atoms_for_each_of_qepcads],
            ),
            Row("The rest", "QE-rest", [*ALONE_WITH_LIMIT, "", "", "", ""]),
        ],
    ),
    "integers": Table(
        header("Logic", "Files", "Limit", "eqcad", "z3"),
        [
            *by_family("integers", named("QF_NIA QF_UFNRA"), [*ALONE_WITH_LIMIT, solved("z3")]),
            Row("Further files of both", "integers-rest", [*ALONE_WITH_LIMIT, ""]),
        ],
    ),
    "incremental": Table(header("Models", "Files", *SMT_SOLVERS), [Row("Sally", "incremental", BESIDE_ALL)]),
    "flyspeck": Table(
        header("Inequalities", "Files", "Proved", "Total time, s"), [Row("Flyspeck", "flyspeck", [*ALONE, seconds])]
    ),
    "transcendental": Table(
        header("Family", "Files", "eqcad", "cvc5"),
        [*by_family("NRAT", NRAT_FAMILIES, [*ALONE, solved("cvc5")]), Row("**All**", "NRAT", [*ALONE, solved("cvc5")])],
    ),
    "certificates": Table(
        header("Refuted files", "Count", "Certified", "Answering and writing", "Checking", "Median size", "Largest"),
        [
            Row("the [core set](performance.md#the-core-set)", "certificates", CERTIFIED),
            Row("meti-tarski", "certificates-meti-tarski", CERTIFIED),
            Row("[systems](solutions.md#speed)", "certificates-systems", CERTIFIED),
        ],
    ),
    "decomposition": Table(
        header("program", "cells", "seconds", "MiB"),
        [
            Row("eqcad", "decomposition", [decomposition(CURRENT)]),
            Row("QEPCAD B", "decomposition", [decomposition("QEPCAD")]),
        ],
    ),
    "ec-savings": Table(
        header("family", "files", "`covering`", "without ECs", "`cad`", "without ECs"),
        by_family("ec-savings", named("Geogebra Mulligan MGC"), [files, *map(solved_with_par2, WITH_AND_WITHOUT_ECS)]),
    ),
}
