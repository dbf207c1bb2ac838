"""What the scoreboard calls worse, on made-up timings."""

import math

import pytest
from scoreboard.compare import ENOUGH_LOSSES, ROUNDS, compare
from scoreboard.faults import find_faults, mark_wrong
from scoreboard.results import CURRENT, EARLIER, Run

LIMIT = 10


def taking(seconds, limit=LIMIT, **figures):
    return Run("solved", seconds, figures=figures) if seconds <= limit else Run("timeout", limit)


def judge(first, true=None, noise=(1, 1, 1)):
    """Times are pairs for this build and the earlier one. The noise slows this build, in each round of reruns."""
    orders = []

    def rerun(files, order, limit):
        factor, times = noise[len(orders) % ROUNDS], true or first
        orders.append(order)
        return {f: {CURRENT: taking(times[f][0] * factor, limit), EARLIER: taking(times[f][1], limit)} for f in files}

    runs = {file: {CURRENT: taking(now), EARLIER: taking(before)} for file, (now, before) in first.items()}
    return [f"{finding.kind}: {finding.text}" for finding in compare(runs, LIMIT, 1.15, rerun)], orders


def test_equal_builds_need_no_rerun():
    assert judge({"a": (1.05, 1), "b": (math.inf, math.inf), "c": (0.02, 0.004)}) == ([], [])


def test_a_loss_is_rerun_with_the_builds_alternating():
    findings, orders = judge({"a": (math.inf, 1)})
    assert findings == ["worse: a: lost: timeout, against 1.00 s before"]
    assert orders == [[EARLIER, CURRENT], [CURRENT, EARLIER], [EARLIER, CURRENT]]


def test_noise_in_the_first_run_is_cleared_by_one_rerun():
    findings, orders = judge({"a": (4, 2)}, {"a": (2, 2)})
    assert (findings, len(orders)) == ([], 1)


def test_noise_in_some_reruns_raises_no_alarm():
    assert judge({"a": (12, 9)}, {"a": (9, 9)}, noise=(1.33, 1.33, 1))[0] == []


def test_a_file_at_the_limit_in_both_builds_is_only_a_note():
    assert judge({"a": (10.4, 9.8)})[0] == ["note: a: at the limit in both builds: 10.40 s, against 9.80 s before"]


def test_a_machine_that_slows_down_neither_raises_an_alarm_nor_hides_a_loss():
    assert judge({"a": (11, 9.9)}, {"a": (15.5, 14.5)})[0][0].startswith("note: a: at the limit")
    assert judge({"a": (11, 9.9)}, {"a": (math.inf, 16)})[0][0].startswith("worse: a: lost")


def test_a_real_loss_near_the_limit_is_not_hidden():
    assert judge({"a": (12, 9)})[0] == ["worse: a: lost: 12.00 s, against 9.00 s before"]


def test_a_slower_file_is_reported_once():
    assert judge({"a": (4, 2), "b": (1, 1)})[0] == ["worse: a: slower: 4.00 s, against 2.00 s before"]


def test_many_small_slowdowns_add_up():
    first = {str(index): (0.013, 0.01) for index in range(1000)}
    assert judge(first)[0] == ["worse: slower as a whole: 13.00 s, against 10.00 s on 1000 files"]
    assert judge(first, dict.fromkeys(first, (0.01, 0.01)))[0] == []


def test_a_gain_does_not_make_up_for_a_loss():
    findings, _ = judge({"a": (math.inf, 1), "b": (1, math.inf)})
    assert findings == ["worse: a: lost: timeout, against 1.00 s before", "better: 1 newly solved: b"]


def test_reruns_stop_once_the_verdict_is_certain():
    findings, orders = judge({f"f{index}": (math.inf, 1) for index in range(ENOUGH_LOSSES + 2)})
    assert len(orders) == ROUNDS * ENOUGH_LOSSES
    assert findings[-1] == "worse: also suspected, but not rerun: f5, f6"


@pytest.mark.parametrize(("again", "expected"), [(5, ["a: larger: 5 atoms, against 4 before"]), (4, [])])
def test_a_larger_elimination_must_show_again(again, expected):
    def sized(atoms):
        return {"a": {CURRENT: taking(1, atoms=atoms), EARLIER: taking(1, atoms=4)}}

    assert [finding.text for finding in compare(sized(5), LIMIT, 1.15, lambda *_: sized(again))] == expected


def answering(answer, value=""):
    return Run("solved", 1, answer, value)


@pytest.mark.parametrize(
    ("status", "row", "kinds"),
    [
        ("unsat", {CURRENT: answering("unsat sat")}, ["worse"]),
        ("unsat", {CURRENT: answering("unsat"), "z3": answering("sat")}, ["note"]),
        ("", {CURRENT: answering("unsat"), "z3": answering("sat")}, ["worse"]),
        ("", {CURRENT: answering("sat unknown"), EARLIER: answering("sat unsat sat")}, []),
        ("", {CURRENT: Run("crash", 1), EARLIER: Run("crash", 1)}, ["worse"]),
        ("", {CURRENT: answering("sat"), "z3": Run("crash", 1)}, []),
        ("8", {CURRENT: answering("7")}, ["worse"]),
        ("sat", {CURRENT: answering("sat", "1.5 attained"), EARLIER: answering("sat", "1.5000000001 attained")}, []),
        ("sat", {CURRENT: answering("sat", "1.5 attained"), EARLIER: answering("sat", "1.501 attained")}, ["worse"]),
        ("sat", {CURRENT: answering("sat", "1.5 attained"), EARLIER: answering("sat", "1.5 approached")}, ["worse"]),
    ],
)
def test_faults(status, row, kinds):
    assert [finding.kind for finding in find_faults(mark_wrong({"a": row}, {"a": status}))] == kinds
