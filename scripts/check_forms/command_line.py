"""Rewrites solved problems into equivalent forms, and runs eqcad on each.

A variant is late if it has no answer within 10 times the original's time plus a second.
The exit code is 1 if an answer changes, if eqcad fails on a variant, or if more than 3% of the variants are late.
"""

import argparse
import shutil
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from random import Random

from scoreboard.problems import listed
from scoreboard.results import Absent

from .summary import passes, print_summary, write_results
from .trial import REWRITINGS, Settings, Trial, try_problem

SELECTIONS = [listed("further", "olympiad", "geometry", "biology"), listed("QF_NRA")]
MAX_BYTES = 30_000
PROGRESS_SECONDS = 10


def positive(text: str) -> int:
    if (value := int(text)) < 1:
        raise argparse.ArgumentTypeError("expected a positive number")
    return value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="check_forms", description=__doc__)
    parser.add_argument("benchmarks", type=Path, help="the folder with QF_NRA, further and their tables")
    parser.add_argument("--eqcad", default="target/release/eqcad", metavar="EXE", help="the program to check")
    parser.add_argument("--jobs", type=positive, default=1, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="for the order of problems and the rewritings")
    parser.add_argument("--count", type=positive, metavar="N", help="try only this many problems, solved or not")
    parser.add_argument("--only", nargs="+", choices=REWRITINGS, metavar="REWRITING", help=", ".join(REWRITINGS))
    parser.add_argument("--out", type=Path, metavar="DIR", help="keep the variants and results.tsv here")
    args = parser.parse_args()
    if not (program := shutil.which(args.eqcad)):
        parser.error(f"cannot run {args.eqcad}")
    args.eqcad = Path(program).absolute()
    return args


def problem_files(benchmarks: Path, seed: int) -> list[str]:
    """The small core files, shuffled so that the first few are a fair sample."""
    sets = [select(benchmarks) for select in SELECTIONS]
    paths = sorted(problems.root / file for problems in sets for file in problems.statuses)
    files = [path.relative_to(benchmarks).as_posix() for path in paths if path.stat().st_size <= MAX_BYTES]
    Random(seed).shuffle(files)
    return files


def run_trials(settings: Settings, files: list[str], jobs: int) -> list[Trial]:
    """Ctrl-C ends the runs early, once the problems in hand are done."""
    trials: list[Trial] = []
    start = last_report = time.monotonic()
    # With threads, the rewriting of one problem would hold up the clock of another.
    pool = ProcessPoolExecutor(jobs, initializer=partial(signal.signal, signal.SIGINT, signal.SIG_IGN))
    try:
        with suppress(KeyboardInterrupt):
            for trial in pool.map(partial(try_problem, settings), files):
                trials.append(trial)
                if (now := time.monotonic()) - last_report > PROGRESS_SECONDS:
                    last_report = now
                    print(f"{len(trials)} of {len(files)} problems in {now - start:.0f} s", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return trials


def main() -> int:
    args = parse_arguments()
    try:
        files = problem_files(args.benchmarks, args.seed)[: args.count]
        if args.out:
            args.out.mkdir(parents=True, exist_ok=True)
    except (Absent, OSError) as reason:
        print(f"check_forms: {reason}", file=sys.stderr)
        return 2
    rewritings = [name for name in REWRITINGS if name in (args.only or REWRITINGS)]
    trials = run_trials(Settings(args.eqcad, args.benchmarks, args.seed, rewritings, args.out), files, args.jobs)
    variants = [variant for trial in trials for variant in trial.variants]
    if args.out:
        write_results(variants, args.out / "results.tsv")
    print_summary(trials, variants, rewritings)
    return 0 if passes(variants) and len(trials) == len(files) else 1
