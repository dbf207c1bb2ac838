#!/usr/bin/env python3
"""Has eqcad dump its theory lemmas on some benchmarks, and other solvers recheck them.

Each lemma is a file that should be unsat. The exit code is 1 if a peer finds a model, or none is confirmed.
"""

import argparse
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmark_text import files_in, run

ENGINES = ("auto", "covering", "mcsat", "cad")
PEERS = ("z3", "yices-smt2")


def recheck(args: argparse.Namespace, lemma: Path, name: str) -> Counter[str]:
    lines = lemma.read_text().splitlines()
    with tempfile.TemporaryDirectory() as folder:
        answers = {peer: run(peer, lines, Path(folder) / lemma.name, args.peer_timeout).answers() for peer in args.peer}
    counts = Counter(["lemmas", *(f"confirmed by {peer}" for peer in answers if answers[peer] == ["unsat"])])
    if ["sat"] in answers.values():
        args.keep.mkdir(parents=True, exist_ok=True)
        print(f"REFUTED {shutil.copy(lemma, args.keep / name)}: {answers}", file=sys.stderr)
        counts["refuted"] += 1
    else:
        counts["confirmed" if ["unsat"] in answers.values() else "undecided"] += 1
    return counts


def examine(args: argparse.Namespace, job: tuple[Path, str]) -> Counter[str]:
    source, engine = job
    if args.dumped:
        return recheck(args, source, source.name)
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--engine", engine, "--timeout", str(args.timeout), "--dump-lemmas", folder]
        subprocess.run([*shlex.split(args.eqcad), *flags, source], stdout=subprocess.DEVNULL, check=True)
        lemmas = files_in(Path(folder))
        sample = random.Random(0).sample(lemmas, min(args.each, len(lemmas)))
        return sum((recheck(args, lemma, f"{source.stem}-{engine}-{lemma.name}") for lemma in sample), Counter())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path, help="folders, lists of files, or files")
    parser.add_argument("--dumped", action="store_true", help="the sources are lemmas from --dump-lemmas already")
    parser.add_argument("--eqcad", default="target/release/eqcad", metavar="COMMAND")
    parser.add_argument("--peer", action="append", metavar="COMMAND", help=f"default: {' and '.join(PEERS)}")
    parser.add_argument("--lemmas", type=int, default=10_000, help="stop after about this many")
    parser.add_argument("--each", type=int, default=30, help="the most lemmas to take from one run")
    parser.add_argument("--timeout", type=float, default=0.2, help="seconds for each run of eqcad")
    parser.add_argument("--peer-timeout", type=float, default=1, help="seconds for each lemma")
    parser.add_argument("--keep", type=Path, default=Path("target/refuted"), help="where refuted lemmas go")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    args.peer = args.peer or PEERS
    paths = [path for source in args.sources for path in files_in(source)]
    jobs = [(path, engine) for path in paths for engine in (ENGINES[:1] if args.dumped else ENGINES)]
    random.Random(0).shuffle(jobs)
    totals: Counter[str] = Counter({"lemmas": 0, "refuted": 0})
    with ThreadPoolExecutor(args.jobs) as pool:
        for counts in pool.map(partial(examine, args), jobs):
            totals.update(counts)
            if totals["lemmas"] >= args.lemmas:
                pool.shutdown(cancel_futures=True)
                break
    for name, count in totals.items():
        print(f"{count:8} {name}")
    return 1 if totals["refuted"] or not totals["confirmed"] else 0


if __name__ == "__main__":
    sys.exit(main())
