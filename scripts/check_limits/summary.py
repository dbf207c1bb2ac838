"""Gathers the results of many runs, and prints them."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from .case import Case
from .judge import Fault, Verdict, answers, without_numbers

STRETCH = re.compile(r"stretch of (\d+) ms and (-?\d+) MB from (\S+) to (\S+)")
ROWS = 12
ERRORS = "Runs by error"


@dataclass(frozen=True)
class Stretch:
    """The work between two polls of the limits."""

    milliseconds: int
    megabytes: int
    places: str


@dataclass(frozen=True)
class Result:
    """What the summary needs of one run. Its label is a seed or the name of a file."""

    label: str
    enlarged: tuple[str, ...]
    faults: list[Fault]
    counts: dict[str, Counter[str]]
    stretches: list[Stretch]
    seconds_over: float
    share_over_memory: float

    @staticmethod
    def of(label: str, case: Case, verdict: Verdict, features: frozenset[str], enlarged: tuple[str, ...]) -> "Result":
        steps, errors = verdict.run.steps, verdict.run.errors
        refusals = [response for step in steps for response in step.responses if response.startswith("(error")]
        refusals += re.findall(r"^eqcad: (?:script.smt2: )?(.*)", errors, re.MULTILINE)
        counts = {
            "Runs": Counter([case.subcommand or "script"]),
            "Runs by feature": Counter(features),
            "Runs by enlarged construct": Counter(set(enlarged)),
            "Runs by command": Counter({step.name for step in steps} - {"building", "exit", case.subcommand or ""}),
            "Answers": Counter(f"{case.subcommand or 'check'} {answer}" for answer in answers(case, verdict.run)),
            ERRORS: Counter({cause_of(refusal) for refusal in refusals}),
        }
        stretches = [Stretch(int(ms), int(mb), f"{start} to {end}") for ms, mb, start, end in STRETCH.findall(errors)]
        return Result(
            label, enlarged, verdict.faults, counts, stretches, verdict.seconds_over, verdict.share_over_memory
        )

    def describe(self, fault: Fault) -> str:
        enlarged = f" [enlarged: {', '.join(self.enlarged)}]" if self.enlarged else ""
        return f"{self.label}: {fault.detail}{enlarged}"


def cause_of(refusal: str) -> str:
    return without_numbers(re.sub(r'^(\(error ")?(\d+:\d+: )?|"\)$', "", refusal))


class Summary:
    def __init__(self) -> None:
        self.runs = 0
        self.counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.faults: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        self.first_with_error: dict[str, str] = {}
        self.worst_time = self.worst_memory = (0.0, "none")
        self.longest: dict[str, tuple[int, str]] = {}
        self.largest: dict[str, tuple[int, str]] = {}

    def add(self, result: Result) -> None:
        self.runs += 1
        for title, counts in result.counts.items():
            self.counts[title].update(counts)
        for cause in result.counts[ERRORS]:
            self.first_with_error.setdefault(cause, result.label)
        for fault in result.faults:
            self.faults[fault.kind].append((result.label, result.describe(fault)))
        if result.seconds_over > self.worst_time[0]:
            self.worst_time = (result.seconds_over, result.label)
        if result.share_over_memory > self.worst_memory[0]:
            self.worst_memory = (result.share_over_memory, result.label)
        for stretch in result.stretches:
            for table, amount in ((self.longest, stretch.milliseconds), (self.largest, stretch.megabytes)):
                if amount > table.get(stretch.places, (0, ""))[0]:
                    table[stretch.places] = (amount, result.label)

    @property
    def fault_count(self) -> int:
        return sum(map(len, self.faults.values()))

    def print(self) -> None:
        for title, counts in self.counts.items():
            if title == ERRORS:
                print(f"\n{title}:")
                for cause, count in counts.most_common(3 * ROWS):
                    print(f"{count:7}  {cause} ({self.first_with_error[cause]})")
            elif counts:
                print(f"\n{title}: " + ", ".join(f"{name} {count}" for name, count in sorted(counts.items())))
        print("\nWorst overrun of time: {:.3f} s ({})".format(*self.worst_time))
        print("Worst overrun of memory: {:.0%} ({})".format(*self.worst_memory))
        print_stretches("Longest stretches between two polls", "ms", self.longest)
        print_stretches("Largest growth between two polls", "MB", self.largest)
        print(f"\n{self.fault_count} faults in {self.runs} runs")
        for kind, examples in sorted(self.faults.items()):
            print(f"\n{kind} ({len(examples)})", *(f"  {text}" for _, text in examples[:ROWS]), sep="\n")
            if len(examples) > ROWS:
                print("  also", *(label for label, _ in examples[ROWS:]))


def print_stretches(title: str, unit: str, table: dict[str, tuple[int, str]]) -> None:
    print(f"\n{title}:" if table else f"\n{title}: none was logged")
    for places, (amount, label) in sorted(table.items(), key=lambda row: row[1], reverse=True)[:ROWS]:
        print(f"{amount:7} {unit}  from {places} ({label})")
