"""Takes one set from its declaration to its saved scores."""

import json
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import tasks
from .compare import compare
from .faults import find_faults, mark_wrong
from .problems import Problems
from .results import EARLIER, Absent, Refused, Runs, Scores
from .runners import run_bench, run_task
from .sets import Set
from .solvers import Solver

SCORES = "scores.json"
# A solver that should keep its own limit is killed this many seconds after it.
GRACE = 4


@dataclass(frozen=True)
class Plan:
    """What the user asked for, as far as it is the same for every set."""

    benchmarks: Path
    out: Path
    current: Solver
    earlier: Solver | None
    peers: Path | None
    jobs: int
    is_quick: bool
    longest_limit: float | None
    sample: int | None
    resumes: bool

    def limit(self, chosen: Set) -> float:
        return min(filter(None, [chosen.limit, self.is_quick and chosen.quick, self.longest_limit]))

    def builds(self, chosen: Set) -> list[Solver]:
        if chosen.variants:
            limit = ["--timeout", str(self.limit(chosen))] if chosen.keeps_own_limit else []
            start = [*self.current.command, *limit]
            return [Solver(name, (*start, *flags.split())) for name, flags in chosen.variants.items()]
        builds = [self.current, self.earlier] if self.earlier else [self.current]
        for build in builds:
            if chosen.task is tasks.certify and not build.checker.is_file():
                raise Absent(f"there is no {build.checker.name} beside the program of `{build.name}`")
        return builds

    def find_peers(self, chosen: Set) -> list[Solver]:
        """A set that lacks a peer is still worth running beside an earlier build."""
        found = []
        for peer in chosen.peers:
            try:
                found += [peer.find(self.peers, self.benchmarks)] if self.peers else []
            except Absent as reason:
                if self.earlier is None:
                    raise
                print(f"{chosen.name}: runs without {peer.name}: {reason}", flush=True)
        return found

    def run(self, chosen: Set, solvers: list[Solver], problems: Problems, limit: float, jobs: int, out: Path) -> Runs:
        if chosen.task:
            runs = run_task(chosen.task, solvers, problems, limit, jobs, out)
        else:
            runs = run_bench(self.current, solvers, problems, limit + GRACE * chosen.keeps_own_limit, jobs, out)
        return mark_wrong(runs, problems.statuses)


def prepare(out: Path, settings: object, resumes: bool) -> None:
    """Empties the folder of a set, unless it holds the start of the very same run."""
    path, text = out / "settings.json", json.dumps(settings, indent=1)
    if path.exists() and resumes:
        if path.read_text(encoding="utf-8") != text:
            raise Refused(f"cannot resume: {out} has other builds, peers, files or limits")
        return
    if path.exists():
        shutil.rmtree(out)
    elif out.exists() and any(out.iterdir()):
        raise Refused(f"{out} holds something other than the scoreboard's results")
    out.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def measure(chosen: Set, plan: Plan) -> Scores:
    whole = chosen.files(plan.benchmarks)
    problems = whole.spread(plan.sample) if plan.sample else whole
    peers, limit, out = plan.find_peers(chosen), plan.limit(chosen), plan.out / chosen.name
    solvers = {solver.name: solver for solver in plan.builds(chosen) + peers}
    commands = {name: solver.command for name, solver in solvers.items()}
    prepare(
        out, {"limit": limit, "solvers": commands, "root": str(whole.root), "files": problems.statuses}, plan.resumes
    )
    if (out / SCORES).exists():
        return Scores.load(out / SCORES)

    def rerun(files: list[str], order: list[str], seconds: float) -> Runs:
        print(f"{chosen.name}: rerunning {files[0] if len(files) == 1 else f'{len(files)} files'}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as scratch:
            return plan.run(chosen, [solvers[name] for name in order], problems.only(files), seconds, 1, Path(scratch))

    runs = plan.run(chosen, list(solvers.values()), problems, limit, plan.jobs, out)
    findings = find_faults(runs)
    if EARLIER in solvers:
        findings += compare(runs, limit, chosen.tolerance, rerun)
        if peers and not chosen.task:
            # Every run is saved already, so this only redraws the plot for the docs, without the earlier build.
            plan.run(chosen, [plan.current, *peers], problems, limit, plan.jobs, out)
    scores = Scores(limit, problems == whole and limit == chosen.limit, list(solvers), runs, findings)
    scores.save(out / SCORES)
    return scores
