"""The whole command, on one elimination and with shell scripts for builds."""

import subprocess
import sys

import pytest
from scoreboard.results import REPOSITORY

SHORT, LONG = "echo '(< x 0)'", "echo '(and (< x 0) (< x 1))'"


@pytest.fixture
def scoreboard(tmp_path):
    (tmp_path / "wider" / "QE").mkdir(parents=True)
    (tmp_path / "wider" / "QE" / "a.smt2").write_text("(apply qe)")
    (tmp_path / "wider.tsv").write_text("file\tset\tstatus\nQE/a.smt2\tcore\tunknown\n")

    def run(now, *flags, only=("--only", "QE")):
        for name, body in (("now", now), ("before", SHORT)):
            (tmp_path / name).write_text(f"#!/bin/sh\necho {name} >> {tmp_path}/calls\n{body}\n")
            (tmp_path / name).chmod(0o755)
        command = [sys.executable, REPOSITORY / "scripts" / "scoreboard", ".", "--out", "out", "--eqcad", "now", *only]
        finished = subprocess.run([*command, *flags], cwd=tmp_path, capture_output=True, text=True, check=False)
        return finished.returncode, finished.stdout + finished.stderr

    return run


def test_sets_without_files_are_skipped(scoreboard):
    code, output = scoreboard(SHORT, "--earlier", "before", only=())
    assert code == 0
    assert "core: skipped: there is no" in output
    assert "Nothing got worse." in output


@pytest.mark.parametrize(("now", "verdict"), [(LONG, "larger"), ("exit 101", "eqcad crashed"), ("sleep 9", "lost")])
def test_a_loss_fails_the_run_and_is_saved(scoreboard, now, verdict):
    for flags in (["--earlier", "before", "--timeout", "0.3"], ["--saved"]):
        code, output = scoreboard(now, *flags)
        assert code == 1
        assert f"Worse:\n  QE: QE/a.smt2: {verdict}" in output


def test_a_resumed_run_repeats_nothing_and_refuses_another_build(scoreboard, tmp_path):
    scoreboard(SHORT)
    (tmp_path / "out" / "QE" / "scores.json").unlink()
    assert scoreboard(SHORT, "--resume")[0] == 0
    assert (tmp_path / "calls").read_text() == "now\n"
    code, output = scoreboard(LONG, "--resume")
    assert code == 2
    assert "cannot resume" in output


def test_a_missing_peer_skips_a_set_unless_there_is_an_earlier_build(scoreboard):
    assert "QE: skipped: QEPCAD needs" in scoreboard(SHORT, "--peers", "nowhere")[1]
    code, output = scoreboard(SHORT, "--peers", "nowhere", "--earlier", "before")
    assert code == 0
    assert "QE: runs without z3" in output
