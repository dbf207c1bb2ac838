"""Runs one problem and its variants."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from benchmark_text import read
from scoreboard.process import execute

from .coordinates import define_variables, scale, shift
from .polynomials import expand, factor
from .printing import as_written, with_sharing
from .quotients import clear_quotients, introduce_quotients, multiply
from .reading import Unsupported, read_assertions
from .roots import inline_roots, name_roots
from .terms import Term

ORIGINAL_SECONDS = 2
FACTOR, SLACK_SECONDS = 10, 1
# Each `let` costs the reader a level, and some files nest thousands.
RECURSION_LIMIT = 10_000

# Each gives assertions that are satisfiable exactly if the given ones are, and the same ones if it does not apply.
REWRITINGS: dict[str, Callable[[list[Term], Random], list[Term]]] = {
    "quotients-cleared": clear_quotients,
    "quotients-introduced": introduce_quotients,
    "roots-named": name_roots,
    "roots-inline": inline_roots,
    "factored": factor,
    "expanded": expand,
    "multiplied": multiply,
    "shifted": shift,
    "scaled": scale,
    "defined": define_variables,
}


@dataclass(frozen=True)
class Settings:
    eqcad: Path
    benchmarks: Path
    seed: int
    rewritings: list[str]
    out: Path | None


@dataclass(frozen=True)
class Answer:
    # This is sat, unsat, unknown, timeout, crash or error.
    word: str
    seconds: float

    @property
    def is_solved(self) -> bool:
        return self.word in ("sat", "unsat")


@dataclass(frozen=True)
class Variant:
    file: str
    rewriting: str
    original: Answer
    answer: Answer

    @property
    def verdict(self) -> str:
        if not self.answer.is_solved:
            return "late"
        if self.answer.word != self.original.word:
            return "changed"
        return "within" if self.answer.seconds <= bound(self.original) else "late"


@dataclass(frozen=True)
class Trial:
    variants: list[Variant] = field(default_factory=list)
    # This is why the problem was skipped, if it was.
    skipped: str = ""


def bound(original: Answer) -> float:
    return FACTOR * original.seconds + SLACK_SECONDS


def solve(eqcad: Path, script: str, limit: float) -> Answer:
    process = execute([eqcad, "--threads", "1"], limit, script)
    word = process.output.strip()
    return Answer(word if word in ("sat", "unsat", "unknown") else process.failure or "error", process.seconds)


def variant_path(file: str, rewriting: str) -> Path:
    return Path(file).with_suffix(f".{rewriting}.smt2")


def try_problem(settings: Settings, file: str) -> Trial:
    sys.setrecursionlimit(RECURSION_LIMIT)
    benchmark = read(settings.benchmarks / file)
    try:
        assertions = read_assertions(benchmark)
    except (Unsupported, RecursionError):
        return Trial(skipped="unsupported")
    written = solve(settings.eqcad, as_written(benchmark), ORIGINAL_SECONDS)
    if not written.is_solved:
        return Trial(skipped="unsolved")
    order = [declaration.split()[2] for declaration in benchmark.declarations]
    trial = Trial()
    for name in settings.rewritings:
        # A variant is the same whichever others are made.
        rng = Random(f"{settings.seed} {file} {name}")
        start, original = assertions, written
        # The benchmarks name all their roots, so this rewriting starts from the inline form, against that form's time.
        if REWRITINGS[name] is name_roots and (inline := inline_roots(assertions, rng)) != assertions:
            timed = solve(settings.eqcad, with_sharing(inline, order), ORIGINAL_SECONDS)
            if not timed.is_solved:
                continue
            start, original = inline, Answer(written.word, timed.seconds)
        if (rewritten := REWRITINGS[name](start, rng)) == start:
            continue
        script = with_sharing(rewritten, order)
        if settings.out:
            path = settings.out / variant_path(file, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(script, encoding="utf-8")
        trial.variants.append(Variant(file, name, original, solve(settings.eqcad, script, bound(original))))
    return trial
