"""Measures eqcad beside an earlier build or its peers, and says what got worse. See docs/scoreboard.md."""
