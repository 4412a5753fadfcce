"""Whom to train, against trying every skill and every absence."""

import re
from functools import cache

import numpy as np
import pytest

from rotation_core import InfeasibleError, Problem, Rules, Total, solve
from rotation_core.explaining.training import advise
from rotation_core.solvers.clock import Clock


@cache
def most_filled(skills, places):
    if not skills:
        return 0
    taken = (
        1 + most_filled(skills[1:], (*places[:task], places[task] - 1, *places[task + 1 :]))
        for task in skills[0]
        if places[task]
    )
    return max([most_filled(skills[1:], places), *taken])


def risk(able, problem):
    empty = exposed = 0
    for day, places in enumerate(map(tuple, problem.headcount.T.tolist())):
        skills = tuple(tuple(np.flatnonzero(row)) for row in able[~problem.absent[:, day], :, day])
        filled = most_filled(skills, places)
        empty += sum(places) - filled
        exposed += sum(
            most_filled(skills[:at] + skills[at + 1 :], places) < filled for at in range(len(skills))
        )
    return empty, exposed


def taught(able, worker, task):
    able = able.copy()
    able[worker, task] = True
    return able


@pytest.mark.parametrize("seed", range(120))
def test_each_suggestion_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    n_workers, n_tasks, n_days = rng.integers(2, 9), rng.integers(1, 6), rng.integers(1, 4)
    able = np.repeat(rng.random((n_workers, n_tasks, 1)) < rng.uniform(0.1, 0.5), n_days, axis=2)
    if seed % 4 == 0:
        able &= rng.random(able.shape) < 0.8
    problem = Problem(
        np.where(able, 1.0, np.nan),
        n_days,
        absent=rng.random((n_workers, n_days)) < 0.15,
        headcount=rng.choice([0, 1, 1, 1, 2], (n_tasks, n_days)),
        priority=rng.integers(1, 3, n_tasks),
    )
    advice = advise(problem, Clock(100))
    assert advice.now == risk(able, problem) and advice.is_complete
    for training in [*advice.trainings, None][:10]:
        ranks = {
            (worker, task): (
                risk(taught(able, worker, task), problem),
                problem.priority[task],
                able[:, task].any(axis=1).sum(),
            )
            for worker, task in np.ndindex(n_workers, n_tasks)
        }
        best = min(ranks.values())
        assert (best[0] < risk(able, problem)) == (training is not None)
        if training:
            assert (ranks[training[:2]], training.after) == (best, best[0])
            able = taught(able, *training[:2])


def test_when_time_runs_out_that_is_said():
    advice = advise(Problem([[1, None], [1, None]], 1), Clock(-1))
    assert (advice.now, advice.trainings, advice.is_complete) == ((1, 0), [], False)


ONE_WELDER = [[1, 1], [1, None], [1, None]]


@pytest.mark.parametrize(
    ("skills", "given", "rules", "n_named"),
    [
        (ONE_WELDER, {"absent": [[0, 1, 0], [0] * 3, [0] * 3]}, Rules(), 1),
        (ONE_WELDER, {}, Rules(max_consecutive=2), 1),
        (ONE_WELDER, {}, Rules(max_total=1), 2),
        (ONE_WELDER, {"pinned": [(2, 0, 1)]}, Rules(), 1),
        (ONE_WELDER, {}, Rules(rows=[Total(who=0, tasks=1, at_most=1)]), 1),
        (ONE_WELDER, {}, Rules(rows=[Total(each=True, at_most=0)]), 0),
    ],
)
def test_an_impossible_plan_names_a_training_that_makes_it_possible(skills, given, rules, n_named):
    with pytest.raises(InfeasibleError) as stop:
        solve(Problem(skills, 3, **given), rules)
    pairs = re.findall(r"Worker (\d) on Task (\d)", str(stop.value).partition("Training")[2])
    assert len(pairs) == n_named
    costs = np.array(skills, float)
    for worker, task in pairs:
        costs[int(worker) - 1, int(task) - 1] = 1
    assert not pairs or solve(Problem(costs, 3, **given), rules).violations == ()
