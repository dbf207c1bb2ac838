#!/usr/bin/env python3
"""Times the full sign-invariant CAD of the paper's five-variable example, in eqcad and in QEPCAD B.

The exit code is 1 if eqcad needs more than a third of QEPCAD's processor time, or 1 GiB of memory.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "tests" / "cases" / "paper" / "five-variables.smt2"

# The same formula. QEPCAD lists the lowest variable first too; the run stops before the solution formula.
QEPCAD_INPUT = r"""[five variables]
(v,u,x,y,z)
5
[x - y + z^2 = 0 /\ z^2 - u^2 + v^2 - 1 = 0 /\ x + y + z^2 = 0 /\ z^2 + u^2 - v^2 - 1 = 0
 /\ x^2 - 1 >= 0 /\ z >= 0].
full-cad
go
go
go
d-fpc-stat
quit
"""


@dataclass(frozen=True)
class Measurement:
    output: str
    seconds: float
    megabytes: float


def measure(command: list[str], text: str) -> Measurement:
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(text)
        source.seek(0)
        with subprocess.Popen(command, stdin=source, stdout=sink) as process:
            _, status, usage = os.wait4(process.pid, 0)
        sink.seek(0)
        output = sink.read()
    if status != 0:
        sys.exit(f"{command[0]} failed:\n{output[-1000:]}")
    return Measurement(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def qepcad_cells(output: str) -> int:
    row = re.search(r"^total\s+\d+\s+\d+\s+(\d+)", output, re.MULTILINE)
    if row is None:
        sys.exit(f"QEPCAD gave no cell counts:\n{output[-1000:]}")
    return int(row.group(1))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--eqcad", default=str(ROOT / "target" / "release" / "eqcad"))
    parser.add_argument("--qepcad", default="qepcad")
    parser.add_argument("--words", type=int, default=200_000_000, help="the size of QEPCAD's heap (its +N)")
    args = parser.parse_args()

    flags = ["--order", "v,u,x,y,z", "--ec", "none", "--json", "--summary"]
    ours = measure([args.eqcad, "cad", str(EXAMPLE), *flags], "")
    theirs = measure([args.qepcad, f"+N{args.words}"], QEPCAD_INPUT)
    print("| program | cells | seconds | MiB |\n|---|--:|--:|--:|")
    for name, cells, run in [
        ("eqcad", json.loads(ours.output)["cells_per_level"][-1], ours),
        ("QEPCAD B", qepcad_cells(theirs.output), theirs),
    ]:
        print(f"| {name} | {cells:,} | {run.seconds:.2f} | {run.megabytes:.0f} |")
    print(f"\neqcad is {theirs.seconds / ours.seconds:.1f} times as fast.")
    return int(3 * ours.seconds > theirs.seconds or ours.megabytes >= 1024)


if __name__ == "__main__":
    sys.exit(main())
