"""Picks the files of a set from the folder of benchmarks."""

import csv
import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .results import REPOSITORY, Absent

TABLES = {"QF_NRA": "index.tsv", "wider": "wider.tsv", "further": "further.tsv"}


@dataclass(frozen=True)
class Problems:
    """Paths below a root, each with its status. An unknown status is empty."""

    root: Path
    statuses: dict[str, str]

    def only(self, files: list[str]) -> "Problems":
        return Problems(self.root, {file: self.statuses[file] for file in files})

    def spread(self, count: int) -> "Problems":
        """At most this many files, at even distances."""
        files = list(self.statuses)
        return self.only([files[index * len(files) // count] for index in range(count)])


Selection = Callable[[Path], Problems]


def read_table(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        raise Absent(f"there is no {path}")
    # A published formula can be longer than the reader allows by default.
    csv.field_size_limit(1 << 30)
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def present(root: Path, statuses: dict[str, str]) -> Problems:
    """A set with gaps is refused, since its totals would not compare with any others."""
    if not statuses:
        raise Absent("the table lists none of its files")
    if missing := [file for file in statuses if not (root / file).is_file()]:
        raise Absent(f"{len(missing)} of its {len(statuses)} files are missing, such as {root / missing[0]}")
    return Problems(root, statuses)


def listed(collection: str, *folders: str, part: str | None = "core") -> Selection:
    """The files in these folders of a collection that its table puts in a part, or all of them for None."""
    prefixes = tuple(f"{folder}/" for folder in folders) or ("",)

    def select(benchmarks: Path) -> Problems:
        rows = read_table(benchmarks / TABLES[collection])
        rows = [row for row in rows if row["file"].startswith(prefixes) and part in (None, row["set"])]
        return present(benchmarks / collection, {row["file"]: row["status"].replace("unknown", "") for row in rows})

    return select


def not_sat(selection: Selection) -> Selection:
    def select(benchmarks: Path) -> Problems:
        problems = selection(benchmarks)
        return present(problems.root, {file: status for file, status in problems.statuses.items() if status != "sat"})

    return select


def drawn(collection: str, families: list[str], count: int) -> Selection:
    """A random choice from each family, which is the same every time."""

    def select(benchmarks: Path) -> Problems:
        chosen: list[str] = []
        for family in families:
            files = sorted(listed(collection, family, part=None)(benchmarks).statuses, key=Path)
            chosen += sorted(random.Random(family).sample(files, min(count, len(files))))
        return listed(collection, *families, part=None)(benchmarks).only(chosen)

    return select


def finite_systems(benchmarks: Path) -> Problems:
    """The systems with finitely many complex solutions. A status is the number of real ones."""
    rows = [row for row in read_table(benchmarks / "systems.tsv") if row["complex"] == "finite"]
    return present(benchmarks / "wider" / "systems", {f"{row['name']}.ms": row["real"] for row in rows})


def five_variables(_benchmarks: Path) -> Problems:
    return present(REPOSITORY / "tests" / "cases", {"paper/five-variables.smt2": ""})
