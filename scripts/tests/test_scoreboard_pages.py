"""How the scoreboard writes its tables into the docs."""

import pytest
from scoreboard.pages import MARKED, write_docs
from scoreboard.results import REPOSITORY, Refused, Run, Scores
from scoreboard.sets import SETS
from scoreboard.tables import TABLES

PAGE = f"""Before.

<!-- scoreboard: headline -->
{TABLES["headline"].header}
| [Optima](docs/optimisation.md#speed) | 100 | 5 s | 81 | z3 52 |
| [Quantified formulas](docs/quantifiers.md#speed) | 137 | 5 s | 127 | z3 76, cvc5 35 |
<!-- /scoreboard -->

After.
"""


def scores(*solvers, is_official=True):
    """Only z3 fails, on one of two files."""
    solved = dict.fromkeys(solvers, Run("solved", 1, figures={"peak_mb": 10}))
    failed = {"z3": Run("timeout", 5, figures={"peak_mb": 10})} if "z3" in solvers else {}
    return Scores(5, is_official, list(solvers), {"hong/a.smt2": solved, "hong/b.smt2": solved | failed}, [])


def written(root, measured, page=PAGE):
    (root / "docs").mkdir(exist_ok=True)
    (root / "README.md").write_text(page)
    (root / "plot.svg").write_text("<svg/>")
    write_docs(root, measured, root / "plot.svg")
    return (root / "README.md").read_text()


def test_only_the_measured_row_changes(tmp_path):
    expected = PAGE.replace("137 | 5 s | 127 | z3 76, cvc5 35", "2 | 5 s | 2 | cvc5 2, z3 1")
    assert written(tmp_path, {"NRA": scores("eqcad", "earlier", "z3", "cvc5")}) == expected


def test_a_row_needs_all_its_peers(tmp_path):
    assert written(tmp_path, {"NRA": scores("eqcad", "z3"), "OMT": scores("eqcad", "earlier")}) == PAGE


def test_a_shortened_run_is_not_published(tmp_path):
    assert written(tmp_path, {"OMT": scores("eqcad", "z3", is_official=False)}) == PAGE


def test_the_plot_goes_with_the_core_table(tmp_path):
    written(tmp_path, {"core": scores("eqcad", "z3")})
    assert not (tmp_path / "docs" / "cactus.svg").exists()
    page = "<!-- scoreboard: core -->\n<!-- /scoreboard -->\n"
    text = written(tmp_path, {"core": scores("eqcad", "z3", "Yices", "cvc5")}, page)
    assert "| hong | 2 | 2 | 1 | 2 | 2 |\n" in text
    assert "| **PAR-2, s** | | 2 | 11 | 2 | 2 |\n" in text
    assert (tmp_path / "docs" / "cactus.svg").read_text() == "<svg/>"


@pytest.mark.parametrize("page", [PAGE.replace("headline", "misspelt"), PAGE.replace("<!-- /scoreboard -->", "")])
def test_a_faulty_marker_is_refused(tmp_path, page):
    with pytest.raises(Refused):
        written(tmp_path, {}, page)


def test_every_row_names_a_set():
    assert {row.set_name for table in TABLES.values() for row in table.rows} <= {each.name for each in SETS}


def test_the_tables_in_the_docs_have_the_form_that_would_be_written():
    pages = [REPOSITORY / "README.md", *REPOSITORY.glob("docs/*.md")]
    marked = [found for page in pages for found in MARKED.findall(page.read_text())]
    assert marked
    for _, name, standing, closing in marked:
        lines = standing.splitlines()
        assert closing
        assert "\n".join(lines[:2]) == TABLES[name].header
        assert [line.split("|")[1].strip() for line in lines[2:]] == [row.label for row in TABLES[name].rows]
