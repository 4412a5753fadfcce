"""Corners that random cases seldom reach."""

import numpy as np
import pytest

from rotation_core import (
    InfeasibleError,
    InputError,
    Problem,
    Rules,
    Total,
    check,
    frontier,
    solve,
    within_budget,
)
from rotation_core.solvers import strategy
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.methods import counts, local_search
from rotation_core.solvers.search.first_schedule import forward

TWO = Problem([[1, 2], [2, 1]], days=2)


@pytest.mark.parametrize("shape", [(30, 30), (30, 25)])
def test_runs_of_a_fixed_length_get_a_first_schedule_near_the_best_in_blocks(shape):
    costs = np.random.default_rng(0).integers(10, 100, shape)
    problem, rules = Problem(costs, 30), Rules(min_consecutive=3, max_consecutive=3)
    first = forward(Instance(problem, rules), Clock(600), in_step=True)
    blocks = solve(Problem(costs, 10), Rules(max_consecutive=1))
    assert check(problem, rules, first) == []
    assert np.pad(costs, (0, 1))[np.arange(30)[:, None], first].sum() < 1.05 * 3 * blocks.total_cost


@pytest.mark.parametrize("rules", [Rules(days_of_rotation=1), Rules(max_consecutive=1)])
def test_the_paper_heeds_history_with_one_task(rules):
    problem = Problem([[1], [2]], 1, history=[[0], [-1]])
    assert solve(problem, rules, method="paper").assignment.tolist() == [[-1], [0]]


def test_a_budget_equal_to_a_point_s_cost_buys_it_whatever_the_decimals():
    problem = Problem(np.random.default_rng(0).random((5, 5)) * 100, 10)
    points = frontier(problem)
    assert [within_budget(problem, budget=one.schedule.total_cost).limit for one in points] == list(
        range(2, 11)
    )


@pytest.mark.parametrize(
    ("load", "said"), [(50.01, "100.01 is the lowest that works."), (50 + 1 / 3, "to 4 digits.")]
)
def test_the_lowest_load_is_exact_or_says_that_it_is_rounded(load, said):
    with pytest.raises(InfeasibleError) as error:
        solve(TWO, Rules(load=[50, load], max_load=100))
    assert str(error.value).endswith(said)


def test_a_masked_cost_bars_the_pair():
    assert solve(Problem(np.ma.array([[1, 2], [2, 1]], mask=np.eye(2)), 1)).total_cost == 4


def test_a_tiny_cost_is_told_from_none():
    assert solve(Problem([[1e-7, 0, 5000.123456789, 6000.3, 7000]], 1)).total_cost == 0


@pytest.mark.parametrize("rules", [{"max_total": {0: 2}}, {"max_total": 10**400}, {"load": [1e308]}])
def test_odd_rules_are_refused(rules):
    with pytest.raises(InputError):
        Rules(**rules)


def test_a_schedule_that_is_all_but_valid_at_the_time_limit_is_mended(monkeypatch):
    route = strategy.Route("no time", bool, [counts.without_limits, local_search.last_repair])
    monkeypatch.setattr(strategy, "ROUTES", [route])
    problem, rules = Problem([[1, 9], [9, 1]], 4), Rules(rows=[Total(who=0, tasks=1, at_least=1)])
    assert (solve(problem, rules).assignment[0] == 1).any()
