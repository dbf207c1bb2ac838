"""Runs one program under a time limit, and measures it."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .results import Run

PANIC = 101
# Once this is set, every program that is running is killed, and its result is not reported.
abandoned = threading.Event()


@dataclass(frozen=True)
class Process:
    output: str
    diagnostics: str
    code: int
    # This is "timeout" or "crash", and empty if the program ended by itself, whatever it answered.
    failure: str
    seconds: float
    cpu_seconds: float
    peak_mb: float

    def solved(self, answer: str = "", value: str = "", **figures: float) -> Run:
        return Run("solved", self.seconds, answer, value, figures)

    def unsolved(self, outcome: str = "error", **figures: float) -> Run:
        detail = " ".join((self.diagnostics or self.output).split())[:200]
        return Run(self.failure or outcome, self.seconds, figures=figures, detail=detail)


def watch(group: int, deadline: float, ended: threading.Event) -> None:
    """Kills the whole group in the end, since QEPCAD starts programs of its own."""
    while not abandoned.is_set() and (left := deadline - time.perf_counter()) > 0 and not ended.wait(min(left, 0.1)):
        pass
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)


def execute(command: Sequence[str | Path], limit: float, given: str = "") -> Process:
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        source.write(given.encode())
        source.seek(0)
        start, ended = time.perf_counter(), threading.Event()
        child = subprocess.Popen(command, stdin=source, stdout=output, stderr=errors, process_group=0)
        watcher = threading.Thread(target=watch, args=(child.pid, start + limit, ended))
        watcher.start()
        # The child is not reaped yet, so its id cannot pass to another process while the watcher uses it.
        os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
        seconds = time.perf_counter() - start
        ended.set()
        watcher.join()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = code = os.waitstatus_to_exitcode(status)
        if abandoned.is_set():
            raise KeyboardInterrupt
        output.seek(0)
        errors.seek(0)
        return Process(
            output.read().decode(errors="replace"),
            errors.read().decode(errors="replace"),
            code,
            "timeout" if seconds >= limit else "crash" if code < 0 or code == PANIC else "",
            seconds,
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10)),
        )
