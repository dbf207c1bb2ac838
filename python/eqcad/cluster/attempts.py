"""What a worker does with one cube."""

from __future__ import annotations

import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from uuid import uuid4

from .._core import EqcadError, Session
from ..parameters import option
from ..reader import spell, trees

#: Formulas in SMT-LIB that are assumed, in the order of their splits.
Cube = tuple[str, ...]

#: What a cube gets before it is split: this, and a multiple of the time that reading the script took.
FIRST_SECONDS = 0.25
READING_MULTIPLE = 4
#: Each formula of a cube multiplies its time by this, so that splitting that does not help comes to an end.
GROWTH = 1.3
MAX_GROWTHS = 50
POLL_SECONDS = 0.02

_stopped: set[str] = set()
#: For each thread: its last job, the session, and the seconds that reading the script took.
_loaded: dict[int, tuple[str, Session, float]] = {}


@dataclass(frozen=True)
class Job:
    """Each task carries the compressed script, so that losing a worker loses no data."""

    script: bytes
    memory: int
    #: No task takes longer, even if nobody is left to stop it.
    seconds: float | None = None
    name: str = field(default_factory=lambda: uuid4().hex)


@dataclass(frozen=True)
class Attempt:
    """The outcome for a cube. `detail` is the model after `sat`, and the reason after `unknown`."""

    cube: Cube
    seconds: float
    answer: str
    detail: str = ""
    #: The formulas of the cube that a refutation needs.
    core: Cube = ()
    #: The formula to split on, if one was sought and found.
    split: str | None = None


def stop(name: str) -> None:
    """Ends this process's work on a job. Dask itself cannot stop a task that has begun."""
    _stopped.add(name)
    for thread, (job, *_) in list(_loaded.items()):
        if job == name:
            _loaded.pop(thread, None)


def _limit(seconds: float) -> str:
    return option("timeout", max(1, round(1000 * seconds)))


def _load(job: Job) -> tuple[str, Session, float]:
    session, start, memory = Session(), time.monotonic(), option("max_memory", job.memory)
    session.run(memory)
    session.load(zlib.decompress(job.script))
    overruled = ("print-success", "dump-models", "pp.decimal", "minimal-unsat-cores")
    session.run(memory + "".join(f"(set-option :{name} false)" for name in overruled))
    return job.name, session, time.monotonic() - start


@contextmanager
def _session(job: Job) -> Iterator[tuple[Session, float]]:
    """The thread's session, which keeps what it learns from one cube to the next, and its time for reading."""
    loaded, start, finished = _loaded.pop(threading.get_ident(), None), time.monotonic(), threading.Event()
    _, session, reading = loaded = loaded if loaded and loaded[0] == job.name else _load(job)

    def watch() -> None:
        while not finished.wait(POLL_SECONDS):
            if job.name in _stopped or (job.seconds is not None and time.monotonic() - start > job.seconds):
                session.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield session, reading
    finally:
        finished.set()
    if job.name not in _stopped:
        _loaded[threading.get_ident()] = loaded


def _check(session: Session, cube: Cube, limit: str) -> tuple[str, str]:
    answer = session.run(f"{limit} (check-sat-assuming ({' '.join(cube)}))").strip()
    if answer == "unknown":
        return answer, str(trees(session.run("(get-info :reason-unknown)"))[0][1])
    return answer, session.run("(set-option :timeout 0) (get-model)") if answer == "sat" else ""


def _core(session: Session, cube: Cube, seconds: float) -> Cube:
    needed = trees(session.run(f"{_limit(seconds)} (get-unsat-assumptions)"))[0]
    by_tree = {spell(trees(formula)[0]): formula for formula in cube}
    return tuple(by_tree[spell(tree)] for tree in needed)


def _split(session: Session, cube: Cube) -> str | None:
    try:
        formula = session.run(f"(set-option :timeout 0) (get-split ({' '.join(cube)}))").strip()
    except EqcadError:
        return None
    return None if formula == "true" else formula


def split_cube(job: Job, cube: Cube) -> Attempt:
    start = time.monotonic()
    with _session(job) as (session, _):
        split = _split(session, cube)
    return Attempt(cube, time.monotonic() - start, "unknown", split=split)


def try_cube(job: Job, cube: Cube) -> Attempt:
    start = time.monotonic()
    with _session(job) as (session, reading):
        seconds = (FIRST_SECONDS + READING_MULTIPLE * reading) * GROWTH ** min(len(cube), MAX_GROWTHS)
        answer, detail = _check(session, cube, _limit(seconds))
        core = _core(session, cube, seconds / 4) if answer == "unsat" else ()
    return Attempt(cube, time.monotonic() - start, answer, detail, core)


def finish_cube(job: Job, cube: Cube) -> Attempt:
    """Takes as long as it needs."""
    start = time.monotonic()
    with _session(job) as (session, _):
        answer, detail = _check(session, cube, "(set-option :timeout 0)")
    return Attempt(cube, time.monotonic() - start, answer, detail, cube)
