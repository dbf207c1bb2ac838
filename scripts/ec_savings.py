#!/usr/bin/env python3
"""Tabulates what equational constraints save: the same engines on the same files, with ECs on and off.

The exit code is 1 if an answer is wrong or two runs disagree.
"""

import argparse
import random
import subprocess
import sys
from pathlib import Path

from benchmark_text import files_in

FAMILIES = ["20211101-Geogebra", "20180501-Economics-Mulligan", "20161105-Sturm-MGC"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="the QF_NRA folder of the SMT-LIB benchmarks")
    parser.add_argument("--eqcad", default=str(Path(__file__).resolve().parent.parent / "target/release/eqcad"))
    parser.add_argument("--families", nargs="+", default=FAMILIES)
    parser.add_argument("--engines", nargs="+", default=["covering", "cad"])
    parser.add_argument("--sample", type=int, default=30, help="the most files to draw from each family")
    parser.add_argument("--timeout", default="1")
    parser.add_argument("--jobs", default="1")
    parser.add_argument("--out", type=Path, default=Path("bench-results/ec-savings"))
    args = parser.parse_args()

    chosen: list[Path] = []
    for family in args.families:
        files = files_in(args.library / family)
        chosen += sorted(random.Random(family).sample(files, min(args.sample, len(files))))
    args.out.mkdir(parents=True, exist_ok=True)
    listing = args.out / "files.txt"
    listing.write_text("".join(f"{path.relative_to(args.library)}\n" for path in chosen), encoding="utf-8")

    command = [args.eqcad, "bench", str(listing), "--root", str(args.library), "--no-eqcad"]
    command += ["--timeout", args.timeout, "--jobs", args.jobs, "--out", str(args.out)]
    for engine in args.engines:
        # Preprocessing substitutes solved equations, which would hide some of them from both sides.
        solver = f"eqcad --engine {engine} --no-preprocess"
        command += ["--solver", f"{engine}={solver}", "--solver", f"{engine}-no-ec={solver} --no-ec"]
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
