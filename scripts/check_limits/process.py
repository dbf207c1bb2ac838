"""Runs eqcad on one case, and records from outside what it says, when, and how large it grows."""

import os
import re
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from .case import Case

# A run of these commands shares one time limit, and every other command has its own.
BUILDING = ("(assert", "(declare-", "(define-", "(minimize", "(maximize", "(push", "(pop", "(set-", "(reset")
MARK = '(echo "@mark")'
NOTABLE = re.compile(rb'^(?:"?@mark"?|sat|unsat|unknown|\(error .{,200})|internal error.{,200}', re.MULTILINE)
KEPT_BYTES = 1 << 18
# A run is killed at this size whatever its limit, to spare the machine.
FATAL_MEGABYTES = 2000
LOOK_SECONDS = 0.1


@dataclass
class Step:
    """The commands between two marks."""

    name: str
    start: float
    end: float = 0
    responses: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Run:
    steps: list[Step]
    output: str
    errors: str
    exit_code: int
    was_killed: bool
    processor_seconds: float
    # None if the peak cannot be told from the size that the process inherits.
    megabytes: float | None


def with_marks(case: Case) -> tuple[str, list[str]]:
    """The script with a mark after each step, and the names of the steps."""
    if case.subcommand:
        return "\n".join(case.commands), [case.subcommand]
    lines, names, is_building = [], [], False
    for command in case.commands:
        if command.startswith(BUILDING):
            if not is_building:
                names.append("building")
            lines.append(command)
        else:
            names.append(command[1:40].replace(")", " ").split()[0])
            lines += [MARK, command, MARK] if is_building else [command, MARK]
        is_building = command.startswith(BUILDING)
    return "\n".join(lines), [*names, "exit"]


def overrun(case: Case, step: Step, now: float) -> float:
    """How far a step that is still running has passed the tightest of its time limits."""
    deadlines = [case.total_seconds] if case.total_seconds else []
    if limit := case.seconds_per_command:
        deadlines.append(step.start + limit)
    return now - min(deadlines, default=now)


class Transcript:
    """Sorts the output into steps as it arrives. It keeps little, since the next child inherits this one's size."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.steps = [Step(names[0], 0)]
        self.beginning = b""
        self.unfinished_line = b""

    def receive(self, chunk: bytes, now: float) -> None:
        self.beginning += chunk[: KEPT_BYTES - len(self.beginning)]
        lines, _, rest = (self.unfinished_line + chunk).rpartition(b"\n")
        self.unfinished_line = rest[:KEPT_BYTES]
        for notable in NOTABLE.findall(lines):
            if notable.strip(b'"') == b"@mark":
                self.steps[-1].end = now
                self.steps.append(Step(self.names[len(self.steps)], now))
            else:
                self.steps[-1].responses.append(notable.decode(errors="replace"))


def status_megabytes(process: int | str, key: str) -> float | None:
    with suppress(OSError):
        if found := re.search(rf"{key}:\s*(\d+)", Path(f"/proc/{process}/status").read_text()):
            return int(found[1]) / 1024
    return None


def forget_own_peak() -> None:
    """On Linux, a child's peak size starts from its parent's."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def follow(child: subprocess.Popen[bytes], case: Case, transcript: Transcript, start: float, patience: float) -> bool:
    """Reads the output to its end. Returns false if the run is to be killed first."""
    assert child.stdout is not None
    while True:
        is_ready = select.select([child.stdout], [], [], LOOK_SECONDS)[0]
        now = time.monotonic() - start
        if is_ready:
            if not (chunk := os.read(child.stdout.fileno(), 1 << 16)):
                return True
            transcript.receive(chunk, now)
        elif (status_megabytes(child.pid, "VmRSS") or 0) > FATAL_MEGABYTES:
            return False
        if overrun(case, transcript.steps[-1], now) > patience:
            return False


def run(eqcad: Path, case: Case, patience: float) -> Run:
    """Kills the run once it is `patience` seconds past a time limit."""
    text, names = with_marks(case)
    transcript = Transcript(names)
    command = [str(eqcad), *case.arguments, *([] if "-in" in case.arguments else ["script.smt2"])]
    environment = {**os.environ, "RUST_LOG": "eqcad::polls=debug", "RUST_BACKTRACE": "0"}
    with TemporaryDirectory(prefix="check-limits-") as folder:
        script, errors = Path(folder, "script.smt2"), Path(folder, "errors")
        script.write_text(text)
        with script.open("rb") as source, errors.open("wb") as sink:
            forget_own_peak()
            child = subprocess.Popen(
                command, stdin=source, stdout=subprocess.PIPE, stderr=sink, cwd=folder, env=environment
            )
        start, inherited, has_ended = time.monotonic(), status_megabytes("self", "VmHWM") or 0, False
        with child:
            try:
                has_ended = follow(child, case, transcript, start, patience)
            finally:
                if not has_ended:
                    os.kill(child.pid, signal.SIGKILL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        transcript.steps[-1].end = time.monotonic() - start
        peak = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        return Run(
            steps=transcript.steps,
            output=transcript.beginning.decode(errors="replace"),
            errors=errors.read_text(errors="replace"),
            exit_code=child.returncode,
            was_killed=not has_ended,
            processor_seconds=usage.ru_utime + usage.ru_stime,
            megabytes=peak if peak > inherited + 1 else None,
        )
