"""Runs several solvers on the files of a set. What a folder of results already holds is not run again."""

import csv
import json
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path

from .problems import Problems
from .process import abandoned
from .results import Refused, Run, Runs
from .solvers import Solver, translating
from .tasks import Task


def run_bench(bench: Solver, solvers: list[Solver], problems: Problems, limit: float, jobs: int, out: Path) -> Runs:
    """Has `eqcad bench` run the solvers."""
    listing, summary = out / "files.txt", out / "summary.md"
    listing.write_text("".join(f"{file}\n" for file in problems.statuses), encoding="utf-8")
    summary.unlink(missing_ok=True)
    command = [*bench.command, "bench", str(listing), "--root", str(problems.root), "--out", str(out)]
    command += ["--timeout", str(limit), "--jobs", str(jobs), "--no-eqcad", "--resume"]
    command += [f"--solver={solver.name}={shlex.join(translating(solver))}" for solver in solvers]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            process.wait()
        finally:
            # Asked in this way, it also ends the solvers that it started.
            process.terminate()
    # The exit code is 1 for a wrong answer too, so only the summary shows that every run was made.
    if not summary.exists():
        raise Refused("eqcad bench did not finish")
    runs: Runs = {file: {} for file in problems.statuses}
    with (out / "results.csv").open(encoding="utf-8", newline="") as results:
        for row in csv.DictReader(results):
            figures = {"peak_mb": float(row["peak_mb"])}
            run = Run(row["outcome"], float(row["seconds"]), row["answer"], figures=figures, detail=row["detail"])
            runs[row["file"]][row["solver"]] = run
    return runs


def attempt(task: Task, solver: Solver, file: Path, limit: float) -> Run:
    """Output that makes no sense costs that one file, and does not end a long run."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            return task(solver, file, limit, Path(scratch))
        except (ValueError, LookupError, OverflowError) as reason:
            return Run("error", limit, detail=f"cannot read the output: {reason}"[:200])


def run_task(task: Task, solvers: list[Solver], problems: Problems, limit: float, jobs: int, out: Path) -> Runs:
    """As in `eqcad bench`, the solvers meet each file one after another, and take turns at going first."""

    def meet(index: int, file: str) -> tuple[str, dict[str, Run]]:
        first, row = index % len(solvers), {}
        for solver in solvers[first:] + solvers[:first]:
            row[solver.name] = attempt(task, solver, problems.root / file, limit)
        return file, row

    path = out / "results.jsonl"
    # A run that was killed may have left half a line, which is dropped.
    lines = path.read_text(encoding="utf-8").split("\n")[:-1] if path.exists() else []
    runs = {file: {name: Run(**run) for name, run in row.items()} for file, row in map(json.loads, lines)}
    with path.open("w", encoding="utf-8", buffering=1) as journal, ThreadPoolExecutor(jobs) as pool:
        journal.writelines(f"{line}\n" for line in lines)
        try:
            due = [pool.submit(meet, index, file) for index, file in enumerate(problems.statuses) if file not in runs]
            for done in as_completed(due):
                file, runs[file] = done.result()
                print(json.dumps([file, {name: asdict(run) for name, run in runs[file].items()}]), file=journal)
        except BaseException:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
            abandoned.clear()
            raise
    return {file: runs[file] for file in problems.statuses}
