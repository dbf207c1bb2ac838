"""Writes the tables between their markers in the README and the pages of docs/."""

import re
from pathlib import Path

from .results import Absent, Refused, Scores
from .tables import TABLES, Row, Table

MARKED = re.compile(r"^(<!-- scoreboard: (\S+) -->\n)((?:\|.*\n)*)(<!-- /scoreboard -->)?", re.MULTILINE)


def render_row(row: Row, measured: dict[str, Scores]) -> str | None:
    """None unless the row's set ran with every solver that the row shows."""
    if row.set_name not in measured:
        return None
    try:
        scores = measured[row.set_name].within(row.family)
        cells = [cell if isinstance(cell, str) else cell(scores) for cell in row.cells]
    except Absent:
        return None
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in [row.label, *cells])


def render(table: Table, measured: dict[str, Scores], standing: str = "") -> str:
    """A row that was not measured stays as it is in the standing text."""
    fresh = [render_row(row, measured) for row in table.rows]
    if not any(fresh):
        return standing
    kept = {line.split("|")[1].strip(): line for line in standing.splitlines()[2:]}
    lines = [line or kept.get(row.label) for row, line in zip(table.rows, fresh, strict=True)]
    return "".join(f"{line}\n" for line in [table.header, *lines] if line)


def all_tables(measured: dict[str, Scores]) -> str:
    """Every row that was measured, also of tables that no page shows."""
    rendered = {name: render(table, measured) for name, table in TABLES.items()}
    return "\n".join(f"## {name}\n\n{text}" for name, text in rendered.items() if text)


def rewrite(page: Path, measured: dict[str, Scores]) -> str:
    def fill(marked: re.Match[str]) -> str:
        opening, name, standing, closing = marked.groups()
        if name not in TABLES:
            raise Refused(f"{page} has a marker for {name}, but there is no such table")
        if closing is None:
            raise Refused(f"in {page}, the table {name} is not followed at once by <!-- /scoreboard -->")
        return f"{opening}{render(TABLES[name], measured, standing)}{closing}"

    return MARKED.sub(fill, page.read_text(encoding="utf-8"))


def write_docs(root: Path, measured: dict[str, Scores], plot: Path) -> list[Path]:
    """Returns the files that changed. Shortened runs never reach the docs."""
    official = {name: scores for name, scores in measured.items() if scores.is_official}
    texts = {page: rewrite(page, official) for page in [root / "README.md", *sorted(root.glob("docs/*.md"))]}
    if render(TABLES["core"], official):
        texts[root / "docs" / "cactus.svg"] = plot.read_text(encoding="utf-8")
    changed = [page for page, text in texts.items() if not page.exists() or page.read_text(encoding="utf-8") != text]
    for page in changed:
        page.write_text(texts[page], encoding="utf-8")
    return changed
