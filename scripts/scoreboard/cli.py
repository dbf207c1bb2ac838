"""Runs the benchmark sets beside an earlier build or the peers, and prints what got worse.

The exit code is 1 if anything did, and 2 if the run could not be made or finished. See docs/scoreboard.md.
"""

import argparse
import math
import signal
import sys
import time
from pathlib import Path

from .measure import SCORES, Plan, measure
from .pages import all_tables, write_docs
from .results import CURRENT, EARLIER, REPOSITORY, Absent, Refused, Scores
from .sets import SETS, Set
from .solvers import build_revision, freeze


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def duration(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def parse_arguments(words: list[str]) -> argparse.Namespace:
    names, target = [each.name for each in SETS], REPOSITORY / "target"
    parser = argparse.ArgumentParser(prog="scoreboard", description=__doc__, epilog=f"Sets: {', '.join(names)}.")
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="the folder of benchmarks")
    add("--eqcad", type=Path, default=target / "release" / "eqcad", metavar="PROGRAM", help="the build to measure")
    add("--earlier", metavar="PROGRAM|REVISION", help="the build to compare with; a git revision is built first")
    add("--peers", type=Path, nargs="?", const=target / "peers", metavar="VENV", help="also run the peers")
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--quick", action="store_true", help="short limits, and not the largest sets")
    extent.add_argument("--everything", action="store_true", help="also the sets that only the docs need")
    add("--only", nargs="+", choices=names, metavar="SET", help="these sets and no others")
    add("--jobs", type=count, default=2, help="files at a time (default: 2)")
    add("--sample", type=count, metavar="N", help="at most this many files of each set")
    add("--timeout", type=duration, metavar="SECONDS", help="at most this limit in each set")
    add("--out", type=Path, default=REPOSITORY / "bench-results" / "scoreboard", metavar="DIR", help="for the results")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--resume", action="store_true", help="go on with the same run after an interruption")
    source.add_argument("--saved", action="store_true", help="run nothing, and report the results in --out")
    add("--write-docs", action="store_true", help="rewrite the tables of the README and docs/")
    args = parser.parse_args(words)
    if not args.saved and not (args.folder and args.folder.is_dir()):
        parser.error("name a folder of benchmarks, or give --saved")
    if args.write_docs and (args.quick or args.sample or args.timeout):
        parser.error("the docs show only whole sets at their own limits")
    return args


def is_chosen(candidate: Set, args: argparse.Namespace) -> bool:
    if args.only:
        return candidate.name in args.only
    if candidate.is_extra:
        return bool(args.everything or args.saved)
    return candidate.quick is not None or not args.quick


def make_plan(args: argparse.Namespace) -> Plan:
    out = args.out.resolve()
    current, earlier = freeze(CURRENT, args.eqcad, out / "builds"), None
    if args.earlier:
        program = Path(args.earlier) if Path(args.earlier).is_file() else build_revision(args.earlier)
        earlier = freeze(EARLIER, program, out / "builds")
    return Plan(
        benchmarks=args.folder.resolve(),
        out=out,
        current=current,
        earlier=earlier,
        peers=args.peers and args.peers.resolve(),
        jobs=args.jobs,
        is_quick=args.quick,
        longest_limit=args.timeout,
        sample=args.sample,
        resumes=args.resume,
    )


def describe(name: str, scores: Scores) -> str:
    results = (f"{solver} {scores.solved(solver)} in {scores.seconds(solver):.1f} s" for solver in scores.solvers)
    lines = [f"{name}, {len(scores.runs)} files at {scores.limit:g} s: {', '.join(results)}"]
    return "\n".join(lines + [f"  {finding.kind}: {finding.text}" for finding in scores.findings])


def collect(chosen: list[Set], args: argparse.Namespace) -> dict[str, Scores]:
    """Runs or loads the sets, and prints each as soon as it is known."""
    plan = None if args.saved else make_plan(args)
    measured = {}
    for each in chosen:
        saved = args.out / each.name / SCORES
        try:
            if plan is None and not saved.exists():
                raise Absent("it has no saved results")
            measured[each.name] = measure(each, plan) if plan else Scores.load(saved)
            print(describe(each.name, measured[each.name]), flush=True)
        except Absent as reason:
            print(f"{each.name}: skipped: {reason}", flush=True)
    if not measured:
        raise Refused("every set was skipped")
    return measured


def publish(measured: dict[str, Scores], out: Path) -> None:
    if shortened := [name for name, scores in measured.items() if not scores.is_official]:
        print(f"Left out of the docs, since they ran with fewer files or shorter limits: {', '.join(shortened)}")
    changed = write_docs(REPOSITORY, measured, out / "core" / "cactus.svg")
    print(f"Rewrote {', '.join(str(page.relative_to(REPOSITORY)) for page in changed) or 'no page'}.")


def verdict(chosen: list[Set], measured: dict[str, Scores]) -> int:
    if skipped := [each.name for each in chosen if each.name not in measured]:
        print(f"Skipped: {', '.join(skipped)}")
    worse = [
        f"  {name}: {finding.text}"
        for name, scores in measured.items()
        for finding in scores.findings
        if finding.kind == "worse"
    ]
    if worse:
        print("Worse:", *worse, sep="\n")
    elif any(EARLIER in scores.solvers for scores in measured.values()):
        print("Nothing got worse.")
    else:
        print("No answer was wrong, and nothing crashed. No earlier build was compared.")
    return int(bool(worse))


def main(words: list[str]) -> int:
    args, start = parse_arguments(words), time.monotonic()
    chosen = [each for each in SETS if is_chosen(each, args)]
    # An exact optimum can have more digits than Python reads by default.
    sys.set_int_max_str_digits(0)
    # The solvers run in process groups of their own, so they have to be ended from here.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        measured = collect(chosen, args)
        (args.out / "tables.md").write_text(all_tables(measured), encoding="utf-8")
        print(f"\nThat took {(time.monotonic() - start) / 60:.1f} minutes. The results are in {args.out}.")
        if args.write_docs:
            publish(measured, args.out)
        return verdict(chosen, measured)
    except (Refused, OSError) as reason:
        print(f"error: {reason}", file=sys.stderr)
    except KeyboardInterrupt:
        print("stopped; run the same command with --resume to go on", file=sys.stderr)
    return 2
