"""A learner is an extra: beside someone qualified, filling no place, and under every rule."""

import numpy as np
import pytest

from rotation_core import InputError, Problem, Rules, Running, Total, check, replan, solve

NAN = np.nan


def floor(rng, **more):
    can = rng.random((6, 4)) < 0.8
    can[:4] |= np.eye(4, dtype=bool)
    can[5] = [False, False, True, True]
    return Problem(np.where(can, 0.0, NAN), 6, learning=[(5, 0), (5, 1)], **more), can


@pytest.mark.parametrize("seed", range(8))
def test_every_place_goes_to_someone_qualified_and_the_rules_hold_for_extras(seed):
    problem, can = floor(np.random.default_rng(seed), pinned=[(5, 2, 1)])
    rules = Rules(
        max_consecutive=2, rows=[Total(who=5, tasks=0, at_least=2), Running(who=5, tasks=[0, 1], at_most=2)]
    )
    schedule = solve(problem, rules, time_limit=2)
    grid = schedule.assignment
    is_qualified = (grid >= 0) & can[np.arange(6)[:, None], grid]
    assert all(
        sorted(column[able]) == [0, 1, 2, 3] for column, able in zip(grid.T, is_qualified.T, strict=True)
    )
    assert (schedule.extras == ((grid >= 0) & ~is_qualified)).all() and not schedule.extras[:5].any()
    assert grid[5, 2] == 1 and (grid[5] == 0).sum() >= 2
    assert "111" not in "".join(str(int(task in (0, 1))) for task in grid[5])
    assert check(problem, rules, grid) == [] and not schedule.optimal


def test_a_spare_learner_learns_and_a_replan_leaves_that():
    problem = Problem([[0, 0], [0, 0], [NAN, NAN]], 4, learning=[(2, 0), (2, 1)])
    schedule = solve(problem)
    assert sorted(schedule.assignment[2]) == [0, 0, 1, 1] and schedule.optimal
    assert (replan(problem, None, schedule.assignment, first_day=1).assignment == schedule.assignment).all()


def test_an_extra_fills_no_place_and_is_never_alone():
    problem = Problem([[0], [NAN]], 1, learning=[(1, 0)])
    assert {one.rule for one in check(problem, None, [[-1], [0]])} == {"headcount", "learning"}
    assert check(problem, Rules(rows=[Total(who=1, tasks=0, at_least=1)]), [[0], [-1]])[0].rule == "total"
    with pytest.raises(InputError, match="learners"):
        solve(problem, method="paper")


def test_the_lowest_peak_is_that_of_all_the_loads():
    loads = {"back": [4, 0, 1], "wrist": [0, 5, 1]}
    schedule = solve(Problem(np.zeros((3, 3)), 3), Rules(load=loads, max_load="lowest"))
    assert schedule.rules.max_load == 6 and schedule.optimal
