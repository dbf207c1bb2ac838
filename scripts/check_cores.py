#!/usr/bin/env python3
"""Names every assertion of each file, asks eqcad for cores, and has other solvers confirm them.

Reports how many files naming loses. The exit code is 1 if a core is refuted or naming changes an answer.
"""

import argparse
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmark_text import files_in, read, run

PREFIX = "tracked!"
DECIDED = ("sat", "unsat")


def script(preamble: list[str], formulas: list[str]) -> list[str]:
    return ["(set-logic QF_NRA)", *preamble, *(f"(assert {formula})" for formula in formulas), "(check-sat)"]


def first_answer(command: str, lines: list[str], path: Path, timeout: float) -> str:
    return next(iter(run(command, lines, path, timeout).answers()), "unknown")


def examine(args: argparse.Namespace, source: Path) -> Counter[str]:
    benchmark = read(source)
    preamble = benchmark.preamble()
    formulas = (args.split and benchmark.conjuncts()) or [" ".join(tokens) for tokens in benchmark.assertions]
    named = [f"(! {formula} :named {PREFIX}{index})" for index, formula in enumerate(formulas)]
    asking = ["(set-option :produce-unsat-cores true)", *script(preamble, named), "(get-unsat-core)"]
    # The check and the core each have the time limit; the rest is for reading the file.
    eqcad, patience = f"{args.eqcad} --timeout {args.timeout}", 2 * args.timeout + 5
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / source.name
        plain = first_answer(eqcad, script(preamble, formulas), path, patience)
        if plain not in DECIDED:
            return Counter(["files"])
        answer, *rest = run(eqcad, asking, path, patience).lines or ["unknown"]
        counts = Counter(["files", "solved without names"])
        if answer not in DECIDED or (answer == "unsat" and not "".join(rest).endswith(")")):
            return counts
        counts["solved with names"] += 1
        verdict = answer
        if answer == "unsat":
            core = [formulas[int(index)] for index in re.findall(PREFIX + r"(\d+)", " ".join(rest))]
            verdicts = (first_answer(peer, script(preamble, core), path, args.timeout) for peer in args.peer)
            verdict = next((verdict for verdict in verdicts if verdict in DECIDED), "unknown")
            counts.update({"cores": 1, "assertions of unsat files": len(formulas), "assertions in cores": len(core)})
            counts["cores confirmed"] += verdict == "unsat"
    if answer != plain or verdict not in (answer, "unknown"):
        print(f"{source}: {plain} without names, {answer} with them, {verdict} when rechecked", file=sys.stderr)
        counts["wrong"] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", type=Path, help="folders, lists of files, or files")
    parser.add_argument("--eqcad", default="target/release/eqcad", metavar="COMMAND")
    parser.add_argument("--peer", action="append", required=True, metavar="COMMAND", help="tried in turn")
    parser.add_argument("--split", action="store_true", help="name each top-level conjunct")
    parser.add_argument("--timeout", type=float, default=1, help="seconds for each check and each core")
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    paths = [path for source in args.sources for path in files_in(source)]
    totals: Counter[str] = Counter({"wrong": 0})
    with ThreadPoolExecutor(args.jobs) as pool:
        for counts in pool.map(partial(examine, args), paths):
            totals.update(counts)
    for name, count in totals.items():
        print(f"{count:8} {name}")
    return 1 if totals["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
