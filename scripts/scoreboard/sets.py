"""The sets that the scoreboard runs. A new one is an entry in SETS, and a row in tables.py if the docs show it."""

from dataclasses import dataclass, field

from . import tasks
from .problems import Selection, drawn, finite_systems, five_variables, listed, not_sat
from .solvers import Peer

Z3, YICES, CVC5 = Peer("z3"), Peer("Yices"), Peer("cvc5")


@dataclass(frozen=True)
class Set:
    name: str
    files: Selection
    limit: float = 5
    # This is the limit in quick mode, or None if that leaves the set out.
    quick: float | None = 1.5
    # An extra set only keeps a figure of the docs up to date, and runs only when it is asked for.
    is_extra: bool = False
    peers: tuple[Peer, ...] = ()
    # Without a task, `eqcad bench` runs the set.
    task: tasks.Task | None = None
    # These are names with flags for this build, which then runs in no other way and beside no earlier one.
    variants: dict[str, str] = field(default_factory=dict)
    # This says that eqcad is told the limit and is left to keep it, so that an overrun can be measured.
    keeps_own_limit: bool = False
    # The time for all files together may grow by this factor.
    tolerance: float = 1.15


PARTS = ["", "--no-ec", "--no-preprocess", "--engine mcsat", "--engine covering", "--engine cad"]
RICH_IN_EQUATIONS = ["20211101-Geogebra", "20180501-Economics-Mulligan", "20161105-Sturm-MGC"]
# Preprocessing substitutes solved equations, which would hide some of them from both sides.
WITH_AND_WITHOUT_ECS = {
    f"{engine}{flag}": f"--engine {engine} --no-preprocess{flag}"
    for engine in ("covering", "cad")
    for flag in ("", " --no-ec")
}

CORE = listed("QF_NRA")
METI_TARSKI = listed("QF_NRA", "meti-tarski", part=None)
SYSTEMS = listed("wider", "systems")

SETS = [
    Set("core", CORE, limit=10, peers=(Z3, YICES, CVC5)),
    Set("systems", SYSTEMS),
    Set("flyspeck", listed("wider", "QF_NRA/flyspeck", part=None)),
    Set("OMT", listed("wider", "OMT"), peers=(Z3,), task=tasks.optimise),
    Set("NRA", listed("wider", "NRA"), peers=(Z3, CVC5)),
    Set("LRA", listed("wider", "LRA", part=None), peers=(Z3,)),
    Set("QE", listed("wider", "QE"), peers=(Peer("QEPCAD", translator="smt2qepcad.py"), Z3), task=tasks.eliminate),
    Set("incremental", listed("wider", "incremental"), peers=(Z3, Peer("Yices", ("--incremental",)), CVC5)),
    Set("integers", listed("wider", "QF_NIA", "QF_UFNRA"), peers=(Z3,)),
    Set("olympiad", listed("further", "olympiad")),
    Set("geometry", listed("further", "geometry")),
    Set("biology", listed("further", "biology")),
    Set("boxes", listed("further", "boxes")),
    Set("NRAT", listed("further", "NRAT"), peers=(Peer("cvc5", translator="nolog.py"),)),
    # The noise of thousands of short runs cancels, so a smaller change in their total means something.
    Set("meti-tarski", METI_TARSKI, limit=2, tolerance=1.1),
    Set("solutions", finite_systems, quick=1, peers=(Peer("msolve"),), task=tasks.count_solutions),
    Set("certificates", not_sat(CORE), limit=30, task=tasks.certify),
    Set("library", listed("QF_NRA", part=None), limit=2, quick=None),
    Set("keymaera", listed("wider", "NRA/keymaera", part=None), quick=None, peers=(Z3,)),
    Set("decomposition", five_variables, limit=120, quick=None, peers=(Peer("QEPCAD"),), task=tasks.decompose),
    Set(
        "parts",
        CORE,
        limit=1,
        is_extra=True,
        variants={f"eqcad {flags}".strip(): f"--memory 500 {flags}" for flags in PARTS},
        keeps_own_limit=True,
    ),
    Set("ec-savings", drawn("QF_NRA", RICH_IN_EQUATIONS, 30), limit=1, is_extra=True, variants=WITH_AND_WITHOUT_ECS),
    Set("systems-no-ec", SYSTEMS, is_extra=True, variants={"eqcad": "--no-ec"}),
    Set("systems-rest", listed("wider", "systems", part="rest"), limit=1, is_extra=True),
    Set("OMT-all", listed("wider", "OMT", part=None), limit=1, is_extra=True, task=tasks.optimise),
    Set("QE-rest", listed("wider", "QE", part="rest"), limit=1, is_extra=True, task=tasks.eliminate),
    Set("integers-rest", listed("wider", "QF_NIA", "QF_UFNRA", part="rest"), limit=1, is_extra=True),
    Set("certificates-meti-tarski", not_sat(METI_TARSKI), limit=30, is_extra=True, task=tasks.certify),
    Set("certificates-systems", not_sat(SYSTEMS), limit=30, is_extra=True, task=tasks.certify),
]
