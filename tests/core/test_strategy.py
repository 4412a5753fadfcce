"""The order of the methods, and HiGHS beside the search."""

import itertools
import logging
import threading
import time

import highspy
import numpy as np
import pytest
from scipy.sparse import csr_array

from plans import rotation, write_xlsx
from rotation_core import People, Problem, Rules, Running, Total, solve
from rotation_core.solvers import highs, tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import Constraints, GrowingProgram, own_threads
from rotation_core.solvers.methods import second_core
from rotation_core.solvers.search.swaps import Swaps


def roster(n_nurses=10, n_days=14):
    """The third shift is the day off."""
    costs = np.random.default_rng(1).integers(1, 5, (n_nurses, 3, n_days))
    rows = [Total(tasks=[0, 1], at_least=9, at_most=9), Running(tasks=[0, 1], at_least=2, at_most=4)]
    rows += [People(tasks=shift, at_least=3) for shift in (0, 1)]
    return Problem(costs, n_days, headcount=[n_nurses] * 3), Rules(rows=rows)


@pytest.fixture
def steps(caplog):
    caplog.set_level(logging.INFO, "rotation_core.solvers")
    return lambda: {one.step: one.getMessage() for one in caplog.records if hasattr(one, "step")}


def slowed(work, seconds):
    def slowly(*arguments, **keywords):
        time.sleep(seconds)
        return work(*arguments, **keywords)

    return slowly


@pytest.mark.parametrize(
    "close", [0, pytest.param(1, marks=pytest.mark.slow)], ids=["HiGHS leads", "the search leads"]
)
def test_the_schedule_is_the_same_whichever_core_is_the_quicker(close, monkeypatch, steps):
    monkeypatch.setattr(tuning, "MOST_TALLY_WORK", 0)
    monkeypatch.setattr(tuning, "CLOSE", close)
    monkeypatch.setattr(tuning, "LEVELS", 3)
    found = []
    for owner, name, seconds in ((second_core, "solve_mip_up_to", 1), (Swaps, "__init__", 0.3)):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, slowed(getattr(owner, name), seconds))
            found.append(solve(*roster(), time_limit=600))
    assert "start HiGHS beside the search" in steps()
    assert found[0].optimal and np.array_equal(found[0].assignment, found[1].assignment)


def test_blocks_that_local_search_cannot_mend_come_from_the_first_quick_step(steps):
    rows = [Running(tasks=0, at_least=7, at_most=7), Running(tasks=1, at_least=4, at_most=4)]
    schedule = solve(Problem(np.ones((12, 5)), 21), Rules(rows=[*rows, Total(tasks=2, at_most=1, per=6)]))
    assert not schedule.violations and "a valid schedule" in steps()["feasibility jump"]


def test_ctrl_c_hands_over_the_best_so_far_and_stops_highs(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_TALLY_WORK", 0)
    before, pressed = set(threading.enumerate()), []
    # A model that has no end by itself.
    monkeypatch.setattr(second_core, "solve_mip_up_to", lambda *given: market_split(given[3]))

    def press(line):
        if "best so far" in line and highs._running and not pressed:
            pressed.append(True)
            raise KeyboardInterrupt

    schedule = solve(*roster(), time_limit=3600, progress=press)
    assert pressed and not schedule.violations
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def market_split(clock):
    """After Cornuéjols and Dawande: small, and far beyond branch and bound."""
    weights = np.random.default_rng(0).integers(0, 100, (8, 70)).astype(float)
    halves = weights.sum(axis=1) // 2
    highs.minimise(
        np.zeros(70), highs.Constraints(highs.csr_array(weights), halves, halves), np.ones(70), clock
    )


@pytest.mark.parametrize("size", [10, 12])
def test_partners_are_mixed_for_as_long_as_that_helps(size):
    rows = solve(
        Problem(np.ones((size, size // 2)), size - 1, headcount=[2] * (size // 2)), time_limit=600
    ).assignment
    assert {int((one == other).sum()) for one, other in itertools.combinations(rows, 2)} == {1}


def test_explain_says_each_step_and_only_when_asked(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Costs=[["Cost", "Cut", "Weld"], ["Ana", 10, 20], ["Ben", 30, 45]])
    flags = ("solve", path, "--days", 4, "--max-total", 2, "--json")
    assert (
        "like days (every day is like every other): a valid schedule; proven"
        in rotation(capsys, *flags, "--explain")[2]
    )
    assert "like days" not in rotation(capsys, *flags)[2]


@pytest.mark.parametrize("name", ["line_24", "hospital_34"])
def test_tight_departments_get_a_schedule_at_the_first_try(name, cases, capsys, steps):
    result = rotation(capsys, "solve", cases / "everyday" / f"{name}.xlsx", "--json", "--time-limit", 60)[1]
    assert result["violations"] == [] and "a valid schedule" in steps()["feasibility jump"]


def test_a_callers_own_highs_with_other_threads_works_before_and_after():
    def theirs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 4)
        highs.maximize(highs.addVariable(ub=3))
        return highs.getObjectiveValue()

    def ours():
        with own_threads():
            rows = Constraints(csr_array([[1.0]]), np.ones(1), np.ones(1))
            return GrowingProgram(np.ones(1), rows, np.ones(1)).solve(Clock(9))[2]

    assert [theirs(), ours(), theirs()] == [3, 1, 3]


def test_only_a_search_that_was_still_gaining_asks_for_more_time():
    clock = Clock(10)
    assert not clock.has_cut_short(clock.started)
    clock.started, clock.deadline = clock.started - 10, clock.deadline - 10
    assert clock.has_cut_short(clock.started + 8) and not clock.has_cut_short(clock.started + 2)
    assert not solve(Problem([[1, 2], [2, 1]], 3)).was_gaining
