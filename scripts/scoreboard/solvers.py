"""Finds the builds of eqcad and the peers."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .results import REPOSITORY, Absent, Refused

CHECKER = "eqcad-check"


@dataclass(frozen=True)
class Solver:
    """The file comes after the command."""

    name: str
    command: tuple[str, ...]
    # A peer that cannot read a set's files has a script that translates them.
    translator: Path | None = None

    @property
    def checker(self) -> Path:
        return Path(self.command[0]).with_name(CHECKER)


def build_revision(revision: str) -> Path:
    """Builds a commit apart from the working tree, unless that was done before."""
    git = ["git", "-C", str(REPOSITORY)]
    asking = [*git, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"]
    commit = subprocess.run(asking, capture_output=True, text=True, check=False).stdout.strip()
    if not commit:
        raise Refused(f"{revision} is neither a program nor a git revision")
    tree = REPOSITORY / "target" / "revisions" / commit
    program = tree / "target" / "release" / "eqcad"
    if not (program.is_file() and program.with_name(CHECKER).is_file()):
        tree.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run([*git, "archive", commit], stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        building = ["cargo", "build", "--release", "--locked", "--target-dir", "target"]
        if subprocess.run(building, cwd=tree, check=False).returncode != 0:
            raise Refused(f"cannot build {revision}")
    return program


def freeze(name: str, program: Path, folder: Path) -> Solver:
    """Copies a build and its checker into a folder named by their contents.

    A new build during the run then changes nothing, and a resumed run can tell that it has another build.
    """
    if not (program.is_file() and os.access(program, os.X_OK)):
        raise Refused(f"there is no program {program}; `cargo build --release` makes one")
    sources = {"eqcad": program, CHECKER: program.with_name(CHECKER)}
    sources = {copy: source for copy, source in sources.items() if source.is_file()}
    home = folder / hashlib.sha256(b"".join(source.read_bytes() for source in sources.values())).hexdigest()[:16]
    home.mkdir(parents=True, exist_ok=True)
    for copy, source in sources.items():
        if not (home / copy).exists():
            Path(shutil.copy(source, home / "draft")).replace(home / copy)
    return Solver(name, (str(home / "eqcad"),))


def find_peer(name: str, environment: Path) -> tuple[str, ...]:
    """The command for a peer, from a virtual environment such as install_peers.sh makes."""
    packages = next(environment.glob("lib/python*/site-packages"), environment)
    if name == "cvc5":
        if not (packages / "cvc5").is_dir():
            raise Absent(f"cvc5 is not in {environment}")
        return str(environment / "bin" / "python"), str(REPOSITORY / "scripts" / "run_cvc5.py")
    # The other peers are not sought on the PATH, where a distribution's much older versions may be.
    program = {
        "z3": environment / "bin" / "z3",
        "Yices": environment / "bin" / "yices-smt2",
        "msolve": packages / "sage_wheels" / "bin" / "msolve",
        "QEPCAD": Path(shutil.which("qepcad") or environment / "bin" / "qepcad"),
    }[name]
    if not program.is_file():
        raise Absent(f"there is no {program}")
    return (str(program),)


@dataclass(frozen=True)
class Peer:
    """A peer as a set asks for it. The translator is a script in the folder of benchmarks."""

    name: str
    flags: tuple[str, ...] = ()
    translator: str = ""

    def find(self, environment: Path, benchmarks: Path) -> Solver:
        translator = benchmarks / self.translator if self.translator else None
        if translator and not translator.is_file():
            raise Absent(f"{self.name} needs {translator}")
        return Solver(self.name, (*find_peer(self.name, environment), *self.flags), translator)


def translating(solver: Solver) -> tuple[str, ...]:
    """The solver's command as one that first translates the file, if that is needed."""
    if solver.translator is None:
        return solver.command
    translate = shlex.join([sys.executable, str(solver.translator)])
    return "sh", "-c", f'{translate} "$0" > "$0.smt2" && exec {shlex.join(solver.command)} "$0.smt2"'
