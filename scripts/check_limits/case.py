"""A script with its arguments, and its form as a file."""

import re
import shlex
from dataclasses import dataclass
from enum import Enum

SUBCOMMANDS = ("solutions", "qe", "cad")
BRACKETS = re.compile(r'[()]|"[^"]*"|\|[^|]*\||;.*')


class Known(Enum):
    """What is known of a script's answers from the way it was made."""

    NOTHING = "nothing"
    SATISFIABLE = "one point satisfies every assertion"
    CONTRADICTORY = "the last assertion is false"


@dataclass(frozen=True)
class Case:
    arguments: tuple[str, ...]
    commands: tuple[str, ...]
    known: Known = Known.NOTHING

    @property
    def subcommand(self) -> str | None:
        return next((name for name in SUBCOMMANDS if name in self.arguments[:1]), None)

    def number_after(self, flag: str) -> float | None:
        """The value of a flag such as `--memory 100`, or of one of z3's such as `-t:100`."""
        for argument, following in zip(self.arguments, [*self.arguments[1:], ""], strict=False):
            if argument == flag:
                return float(following)
            if flag.endswith(":") and argument.startswith(flag):
                return float(argument.removeprefix(flag))
        return None

    @property
    def total_seconds(self) -> float | None:
        return self.number_after("--timeout" if self.subcommand else "--total-timeout")

    @property
    def seconds_per_command(self) -> float | None:
        if milliseconds := self.number_after("-t:"):
            return milliseconds / 1000
        return None if self.subcommand else self.number_after("--timeout")

    @property
    def megabytes(self) -> float | None:
        return self.number_after("--memory") or self.number_after("-memory:")

    def to_text(self, remarks: list[str]) -> str:
        known = [] if self.known is Known.NOTHING else [f"known: {self.known.value}"]
        header = [f"run: {shlex.join(self.arguments)}", *known, *remarks]
        return "\n".join([*(f"; {line}" for line in header), *self.commands, ""])

    @staticmethod
    def from_text(text: str) -> "Case":
        header = dict(re.findall(r"^; (run|known): (.*)$", text, re.MULTILINE))
        arguments = tuple(shlex.split(header.get("run", "")))
        return Case(arguments, split_commands(text), Known(header.get("known", Known.NOTHING.value)))


def split_commands(text: str) -> tuple[str, ...]:
    commands, depth, start = [], 0, 0
    for token in BRACKETS.finditer(text):
        if token[0] == "(":
            if depth == 0:
                start = token.start()
            depth += 1
        elif token[0] == ")":
            depth -= 1
            if depth == 0:
                commands.append(text[start : token.end()])
    return tuple(commands)
