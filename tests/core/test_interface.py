import dataclasses
import itertools
import time

import numpy as np
import pytest

import rotation_core
from rotation_core import (
    InfeasibleError,
    InputError,
    Problem,
    RotationError,
    Rules,
    TimeLimitError,
    check,
    noise_load,
    solve,
    within_budget,
)
from rotation_core.solvers.clock import Clock

TWO = [[1, 4], [4, 1]]


def test_errors_share_one_base():
    errors = [getattr(rotation_core, name) for name in rotation_core.__all__ if name.endswith("Error")]
    assert all(issubclass(error, RotationError) for error in errors)
    assert issubclass(InputError, ValueError)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: Problem([[1, 2], [3]], 2), "costs"),
        (lambda: Problem([[1, "x"]], 2), "costs"),
        (lambda: Problem([[1, np.inf]], 2), "costs"),
        (lambda: Problem([], 2), "costs"),
        (lambda: Problem(TWO, 2.5), "days"),
        (lambda: Problem(TWO, True), "days"),
        (lambda: Problem(TWO, []), "days"),
        (lambda: Problem(TWO, 10**9), "too large"),
        (lambda: Problem(TWO, 2, workers=["Ana", "Ana"]), "workers"),
        (lambda: Problem(TWO, 2, absent=[[0, 1]]), "absent"),
        (lambda: Problem(TWO, 2, headcount=[1, -1]), "headcount"),
        (lambda: Problem(TWO, 2, pinned=[(0, 2, 0)]), "pinned"),
        (lambda: Problem(TWO, 2, history=[[2], [0]]), "history"),
        (lambda: Rules(max_consecutive=0), "max_consecutive"),
        (lambda: Rules(days_of_rotation="3"), "days_of_rotation"),
        (lambda: Rules(max_load=3), "load"),
        (lambda: solve(Problem(TWO, 2), Rules(max_total=[1, 2, 3])), "max_total"),
        (lambda: solve(Problem(TWO, 2), method="quick"), "method"),
        (lambda: solve(Problem(TWO, 2), time_limit=0), "time_limit"),
        (lambda: check(Problem(TWO, 2), Rules(), [[0], [1]]), "assignment"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(InputError, match=named):
        call()


def test_inputs_are_copied_and_results_frozen():
    costs = np.array(TWO, float)
    schedule = solve(Problem(costs, 2))
    costs[:] = 0
    assert schedule.total_cost == 4
    with pytest.raises(ValueError, match="read-only"):
        schedule.assignment[0, 0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        schedule.problem.days = ()


def test_penalties_are_fractions_of_the_baseline():
    schedule = solve(Problem(TWO, 3), Rules(days_of_rotation=1))
    assert schedule.daily_penalty.tolist() == [0, 3, 0]
    assert schedule.average_penalty.tolist() == [0, 1.5, 1]
    assert np.isnan(solve(Problem([[-1, 2], [2, -1]], 2)).daily_penalty).all()
    assert solve(Problem(TWO, 2, maximize=True), Rules(max_total=1)).average_penalty[-1] == 6 / 16


def test_the_same_input_gives_the_same_schedule():
    rng = np.random.default_rng(1)
    problem = Problem(rng.integers(1, 9, (14, 12)), 12, absent=rng.random((14, 12)) < 0.05)
    first, second = (solve(problem, Rules(max_consecutive=2, max_total=4), time_limit=60) for _ in range(2))
    assert first.optimal
    assert (first.assignment == second.assignment).all()


def test_a_violation_names_worker_task_day_and_rule():
    problem = Problem(TWO, ["Mon", "Tue"], workers=["Ana", "Ben"], tasks=["Cut", "Weld"], history=[[0], [0]])
    (found,) = check(problem, Rules(max_consecutive=2), [[0, 0], [1, 1]])
    assert (found.rule, found.worker, found.task, found.day) == ("max_consecutive", 0, 0, 1)
    assert str(found) == "Tue: Ana does Cut for 3 days running (B_m = 2)."


def test_equal_costs_share_out_and_interleave():
    grid = solve(Problem(np.ones((7, 4)), 28)).assignment
    for row in grid:
        assert np.bincount(row + 1).tolist() == [12, 4, 4, 4, 4]
        assert all(len(list(run)) <= (2 if task < 0 else 1) for task, run in itertools.groupby(row))
        assert all(len(set(half)) == 5 for half in row.reshape(2, 14))


def test_priority_decides_which_place_stays_empty():
    problem = Problem([[1, 1, 9], [1, 1, 9]], 1, priority=[2, 3, 1])
    assert sorted(solve(problem).assignment[:, 0]) == [0, 2]
    assert [one.rule for one in check(problem, Rules(), [[0], [1]])] == ["priority"]


def test_best_effort_shares_a_load_that_cannot_be_met():
    grid = solve(Problem(TWO, 4), Rules(load=[1, 9], max_load=10), best_effort=True).assignment
    assert np.array([1, 9])[grid].sum(axis=1).tolist() == [20, 20]


def test_a_budget_buys_the_strictest_limit_it_can():
    problem = Problem(TWO, 6)
    assert [within_budget(problem, budget=sum_).limit for sum_ in (12, 23.9, 24, 99)] == [6, 5, 4, 3]
    assert within_budget(problem, percent=50).schedule.total_cost == 18
    with pytest.raises(InfeasibleError, match="12 works"):
        within_budget(problem, budget=11)


def test_noise_follows_the_published_durations():
    assert noise_load([89, 90, 95, 100], hours=4) == [0, 50, 100, 200]
    assert noise_load([79, 85], hours=8, standard="osha-action") == [0, 50]
    assert noise_load([79, 85, 91], hours=2, standard="niosh") == [0, 25, 100]


def test_compiled_work_that_overruns_is_left_behind():
    with pytest.raises(TimeLimitError):
        Clock(0.01).wait_for(lambda: time.sleep(30))


@pytest.mark.parametrize("kind", ["uniform", "ties", "wage"])
def test_large_tables_agree_with_a_linear_program(kind):
    from scipy.optimize import linprog
    from scipy.sparse import eye, kron, vstack

    rng, n = np.random.default_rng(2), 70
    costs = {
        "uniform": rng.random((n, n)),
        "ties": rng.integers(1, 4, (n, n)) * 1.0,
        "wage": np.outer(*rng.integers(1, 50, (2, n))) * 1.0,
    }[kind]
    barred = rng.random((n, n)) < 0.3
    sums = vstack([kron(eye(n), np.ones((1, n))), kron(np.ones((1, n)), eye(n))])
    bounds = np.column_stack([np.zeros(n * n), 4 * ~barred.ravel()])
    expected = linprog(costs.ravel(), A_eq=sums, b_eq=np.full(2 * n, 23), bounds=bounds).fun
    assert solve(
        Problem(np.where(barred, np.nan, costs), 23), Rules(max_total=4)
    ).total_cost == pytest.approx(expected)
