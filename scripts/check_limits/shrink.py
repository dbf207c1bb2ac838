"""Makes a faulty case smaller, by dropping commands and flags while the same kind of fault remains."""

import time
from collections.abc import Iterator
from dataclasses import replace

from .case import Case, Known
from .judge import Judge

LIMIT_FLAGS = ("--timeout", "--total-timeout", "--memory", "-t:", "-memory:")


def without_one_flag(case: Case) -> Iterator[Case]:
    arguments = case.arguments
    for place, argument in enumerate(arguments):
        if argument.startswith("-") and not argument.startswith(LIMIT_FLAGS):
            has_value = place + 1 < len(arguments) and not arguments[place + 1].startswith("-")
            yield replace(case, arguments=arguments[:place] + arguments[place + 1 + has_value :])


def shrink(judge: Judge, case: Case, kind: str, seconds: float) -> Case:
    deadline = time.monotonic() + seconds
    if not kind.startswith("wrong answer"):
        case = replace(case, known=Known.NOTHING)
    # The false assertion and its check are the reason why the answer is wrong.
    protected = 2 if case.known is Known.CONTRADICTORY else 0

    def still_fails(candidate: Case) -> bool:
        return time.monotonic() < deadline and any(fault.kind == kind for fault in judge.confirmed(candidate).faults)

    length = len(case.commands)
    while length > 1 and time.monotonic() < deadline:
        length = (length + 1) // 2
        # Going backwards drops the uses of a name before its declaration.
        for end in range(len(case.commands) - protected, 0, -length):
            candidate = replace(case, commands=case.commands[: max(0, end - length)] + case.commands[end:])
            if still_fails(candidate):
                case = candidate
    while simpler := next(filter(still_fails, without_one_flag(case)), None):
        case = simpler
    return case
