"""Labelled tables are matched by label, or refused."""

import numpy as np
import pandas as pd
import pytest

from rotation_core import InputError, Load, Problem, Rules, Totals, check, frontier, replan, solve
from rotation_core.rules.rule_set import fitted

COSTS = pd.DataFrame([[1, 5, 9], [6, 2, 7], [8, 4, 3]], ["Ana", "Ben", "Cy"], ["Cut", "Weld", "Pack"])
BACKWARDS = ["Cy", "Ben", "Ana"]
BY_TASK = pd.Series({"Pack": 3, "Cut": 1, "Weld": 2})


@pytest.mark.parametrize("kind", ["Int64", "Float64", "float"])
def test_names_and_missing_values_come_from_the_frame(kind):
    problem = Problem(COSTS.where(COSTS != 9).astype(kind), 2)
    assert (problem.workers, problem.tasks) == (tuple(COSTS.index), tuple(COSTS.columns))
    assert np.argwhere(np.isnan(problem.costs)).tolist() == [[0, 2]]


def test_the_problems_tables_are_matched():
    days = pd.date_range("2027-01-04", periods=2)
    absent = pd.DataFrame(
        [[True, False], [False, False], [False, False]], BACKWARDS, days[::-1], dtype="boolean"
    )
    history = pd.DataFrame({"Fri": ["Cut", None, "Pack"]}, BACKWARDS)
    problem = Problem(COSTS, days.date, absent=absent, headcount=BY_TASK, priority=BY_TASK, history=history)
    assert np.argwhere(problem.absent).tolist() == [[2, 1]] and problem.history.tolist() == [[2], [-1], [0]]
    assert problem.headcount[:, 0].tolist() == problem.priority.tolist() == [1, 2, 3]


def test_the_rules_tables_are_matched():
    permitted = pd.DataFrame(True, BY_TASK.index, BY_TASK.index)
    permitted.loc["Pack", "Cut"] = False
    own = pd.Series([1, None, 3], BACKWARDS, dtype="Int64")
    rules = Rules(max_total=own, load=BY_TASK, permitted=permitted, rows=[Load(loads=BY_TASK, at_most=9)])
    problem = Problem(COSTS, 2)
    rules = fitted(problem, fitted(problem, rules))
    assert rules.max_total == (3, None, 1) and rules.load == rules.rows[0].loads == (1, 2, 3)
    assert np.argwhere(~np.array(rules.permitted)).tolist() == [[2, 0]]


def test_given_names_put_the_frame_in_order_or_rename_it():
    assert Problem(COSTS, 1, workers=BACKWARDS).costs[0, 0] == 8
    absent = pd.DataFrame([True, False, False], BACKWARDS)
    renamed = Problem(COSTS, 1, workers=["A", "B", "C"], absent=absent)
    assert renamed.costs[0, 0] == 1 and renamed.absent[2, 0]


def test_default_labels_go_by_position():
    problem = Problem(pd.DataFrame(COSTS.to_numpy()), 1, absent=pd.DataFrame([True, False, False]))
    assert problem.workers[0] == "Worker 1" and problem.absent[0, 0]
    assert Problem(COSTS, 1, headcount=pd.Series([2, 1, 0])).headcount[:, 0].tolist() == [2, 1, 0]


def test_labels_that_do_not_match_are_refused():
    with pytest.raises(InputError, match="it lacks Cy; it has Di"):
        Problem(COSTS, 1, absent=pd.DataFrame([0, 0, 1], ["Ana", "Ben", "Di"]))
    with pytest.raises(InputError, match="by position"):
        Totals(COSTS, [30, 30, 30])


def test_a_schedule_as_a_frame_and_back():
    problem, rules = Problem(COSTS.iloc[:, :2], 4), Rules(max_total=2)
    schedule = solve(problem, rules)
    frame = schedule.to_frame()
    assert frame.loc["Ana", "Day 1"] == "Cut" and frame.isna().sum().tolist() == [1] * 4
    assert check(problem, rules, frame.iloc[::-1]) == []
    assert (replan(problem, rules, frame.iloc[::-1]).assignment == schedule.assignment).all()


def test_a_frontier_as_a_frame():
    frame = pd.DataFrame(frontier(Problem(COSTS, 4)))
    assert list(frame) == ["limit", "total_cost", "baseline_cost", "optimal", "strictest"]
    assert frame["total_cost"].tolist() == [50, 37, 24]
