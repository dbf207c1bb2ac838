"""Runs eqcad on generated scripts that mix all its features under small limits.

A fault is a crash, a wrong answer, or a run that passes a limit by more than 0.3 s or 25% of its memory.
Each faulty script is saved with its arguments in the first line, and the exit code is then 1.
"""

import argparse
import shutil
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from .case import Case
from .generate import Generated, generate
from .judge import SLACK_SECONDS, Judge
from .shrink import shrink
from .summary import Result, Summary

# An untimed run may use a build without optimisation, which needs longer to get as far.
UNTIMED_STRETCH = 5
PROGRESS_SECONDS = 10


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="check_limits", description=__doc__)
    parser.add_argument("eqcad", help="the program to check")
    parser.add_argument("--runs", type=int, default=20_000, metavar="N")
    parser.add_argument("--first-seed", type=int, default=0, metavar="S")
    parser.add_argument("--jobs", type=int, default=1, metavar="J")
    parser.add_argument("--out", type=Path, default=Path("target/tmp/limits"), metavar="DIR", help="for faulty scripts")
    parser.add_argument("--only", nargs="+", metavar="SEED_OR_FILE", help="run just these seeds or saved scripts")
    parser.add_argument("--untimed", action="store_true", help="judge only crashes and answers, under longer limits")
    parser.add_argument("--patience", type=float, default=3, metavar="SECONDS", help="kill a run this far past a limit")
    parser.add_argument("--shrink", type=float, default=0, metavar="SECONDS", help="shrink each fault for this long")
    parser.add_argument("--save-all", action="store_true", help="save the scripts without a fault too")
    args = parser.parse_args()
    if not (program := shutil.which(args.eqcad)):
        parser.error(f"cannot run {args.eqcad}")
    args.eqcad = Path(program).absolute()
    if missing := [label for label in args.only or [] if not label.isdigit() and not Path(label).is_file()]:
        parser.error(f"{missing[0]} is neither a seed nor a file")
    return args


def examine(args: argparse.Namespace, label: str) -> Result:
    if label.isdigit():
        generated = generate(int(label), UNTIMED_STRETCH if args.untimed else 1)
    else:
        generated = Generated(Case.from_text(Path(label).read_text()), frozenset(), ())
    judge = Judge(args.eqcad, args.patience, is_timed=not args.untimed)
    case = generated.case
    verdict = judge.confirmed(case)
    result = Result.of(label, case, verdict, generated.features, generated.enlarged)
    remarks = [f"{fault.kind}; {result.describe(fault)}" for fault in verdict.faults]
    if verdict.faults or args.save_all:
        args.out.mkdir(parents=True, exist_ok=True)
        name = f"seed-{label}" if label.isdigit() else f"rerun-{Path(label).stem}"
        (args.out / f"{name}.smt2").write_text(case.to_text(remarks))
        if verdict.faults and args.shrink:
            # Waiting any longer for a run that is already at fault would leave time for few attempts.
            hasty = replace(judge, patience=2 * SLACK_SECONDS) if verdict.seconds_over > SLACK_SECONDS else judge
            shrunk = shrink(hasty, case, verdict.faults[0].kind, args.shrink)
            (args.out / f"{name}-shrunk.smt2").write_text(shrunk.to_text(remarks[:1]))
    return result


def prepare_worker() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)
    # The pool ends its workers by this signal, and exiting in order lets each kill its child first.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())


def main() -> int:
    args = parse_arguments()
    labels = args.only or [str(seed) for seed in range(args.first_seed, args.first_seed + args.runs)]
    summary = Summary()
    start = last_report = time.monotonic()
    # The runs start from small workers, because a child's peak size starts from its parent's size.
    # They are not forked from this process, whose threads may hold locks.
    workers = get_context("forkserver").Pool(args.jobs, prepare_worker, maxtasksperchild=200)
    # Ctrl-C ends the runs early, and the summary is still printed.
    with suppress(KeyboardInterrupt), workers as pool:
        for result in pool.imap_unordered(partial(examine, args), labels):
            summary.add(result)
            for fault in result.faults:
                print(f"{fault.kind}; {result.describe(fault)}", file=sys.stderr)
            if (now := time.monotonic()) - last_report > PROGRESS_SECONDS:
                last_report = now
                progress = f"{summary.runs} of {len(labels)} runs in {now - start:.0f} s, {summary.fault_count} faults"
                print(progress, file=sys.stderr)
    summary.print()
    saved = f" The faulty scripts are in {args.out}." if summary.faults else ""
    print(f"\nThat took {time.monotonic() - start:.0f} s.{saved}")
    return 1 if summary.faults or summary.runs < len(labels) else 0
