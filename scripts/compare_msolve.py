#!/usr/bin/env python3
"""Counts the real solutions of systems with `eqcad solutions` and with msolve, and compares counts and times.

Each NAME.ms under the folder needs NAME-real.smt2 beside it. The exit code is 1 if two counts differ.
"""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean
from threading import Timer


def timed(command: list[str], timeout: float) -> tuple[str, float]:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        timer = Timer(timeout, process.kill)
        timer.start()
        output, _ = process.communicate()
        timer.cancel()
    return output, time.perf_counter() - start


def msolve_count(output: str) -> int | None:
    """None unless it finished, and found finitely many complex solutions."""
    text = "".join(output.split())
    if text == "[-1]:":
        return 0
    if not (text.startswith("[0,") and text.endswith("]:")):
        return None
    depth = points = 0
    for character in text:
        depth += (character == "[") - (character == "]")
        points += character == "[" and depth == 4
    return points


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--eqcad", default="eqcad")
    parser.add_argument("--msolve", default="msolve")
    parser.add_argument("--timeout", type=float, default=5)
    args = parser.parse_args()
    finite, differing, ratios = 0, 0, []
    for system in sorted(args.folder.rglob("*.ms")):
        output, their_time = timed([args.msolve, "-f", str(system)], args.timeout)
        if (theirs := msolve_count(output)) is None:
            continue
        finite += 1
        script = system.with_name(f"{system.stem}-real.smt2")
        output, our_time = timed([args.eqcad, "solutions", str(script)], args.timeout)
        found = re.search(r"^(\d+) real solutions?$", output, re.MULTILINE)
        ours = int(found[1]) if found else None
        print(f"{system.stem}: msolve {theirs} in {their_time:.3f} s, eqcad {ours} in {our_time:.3f} s", flush=True)
        if ours is not None:
            ratios.append(our_time / their_time)
            differing += ours != theirs
    print(f"eqcad finished {len(ratios)} of {finite}, and {differing} counts differ")
    if ratios:
        print(f"its time over msolve's: {geometric_mean(ratios):.2f} (geometric mean), {max(ratios):.1f} at worst")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
