import itertools

import numpy as np
import pytest

from rotation_core import DeadEndError, InfeasibleError, InputError, Problem, Rules, check, solve

TWO = Problem([[1, 4], [4, 1]], days=4)


def by_enumeration(costs, days, extra):
    """Each day's cheapest permutation, given a surcharge that may look at the days so far."""
    rows = []

    def price(day):
        return sum(costs[i, j] + extra([row[i] for row in rows], j, costs[i, j]) for i, j in enumerate(day))

    for _ in range(days):
        rows.append(min(itertools.permutations(range(len(costs))), key=price))
    return np.array(rows).T


def fading(past, task, _):
    return max((0.6 * (3 - back) / 3 for back, done in enumerate(past[:-4:-1]) if done == task), default=0)


@pytest.mark.parametrize(
    ("rules", "options", "extra"),
    [
        (Rules(days_of_rotation=2), {}, lambda past, task, _: 1e6 * (task in past[-2:])),
        (
            Rules(days_of_rotation=2),
            {"repeat_rule": "flat", "surcharge": 0.2},
            lambda past, task, _: 0.2 * (task in past[-2:]),
        ),
        (
            Rules(days_of_rotation=2),
            {"repeat_rule": "multiply", "surcharge": 2},
            lambda past, task, cost: cost * (task in past[-2:]),
        ),
        (Rules(days_of_rotation=3), {"repeat_rule": "fade", "surcharge": 0.6}, fading),
        (
            Rules(max_consecutive=2, max_total=3),
            {},
            lambda past, task, _: 1e6 * (past[-2:] == [task] * 2 or past.count(task) >= 3),
        ),
    ],
)
def test_each_heuristic_follows_its_description(rules, options, extra):
    for seed in range(4):
        costs = np.random.default_rng(seed).random((5, 5))
        schedule = solve(Problem(costs, 7), rules, method="paper", **options)
        assert (schedule.assignment == by_enumeration(costs, 7, extra)).all()


def test_repeats_that_a_surcharge_lets_through_are_listed():
    schedule = solve(TWO, Rules(days_of_rotation=1), method="paper", repeat_rule="flat", surcharge=1)
    assert [(one.worker, one.day) for one in schedule.violations] == [
        (w, d) for d in (1, 2, 3) for w in (0, 1)
    ]
    assert schedule.total_cost == 8
    assert not schedule.optimal


def test_a_dead_end_names_the_day_and_is_no_proof():
    problem = Problem(np.random.default_rng(0).integers(1, 10, (5, 5)), 10)
    rules = Rules(max_consecutive=1, max_total=2)
    with pytest.raises(DeadEndError, match=r"Day \d+.*'best'") as caught:
        solve(problem, rules, method="paper")
    assert not isinstance(caught.value, InfeasibleError)
    assert solve(problem, rules).optimal


@pytest.mark.parametrize(
    "rules",
    [
        Rules(min_consecutive=2),
        Rules(max_rotations=1),
        Rules(permitted=[[1, 0], [1, 1]]),
        Rules(load=[1, 2], max_load=9),
        Rules(fair=True),
    ],
)
def test_it_refuses_a_rule_that_it_cannot_honour(rules):
    with pytest.raises(InputError, match="cannot honour"):
        solve(TWO, rules, method="paper")


def test_it_claims_no_optimum_without_a_proof():
    schedule = solve(TWO, Rules(days_of_rotation=1), method="paper")
    assert (schedule.total_cost, schedule.bound, schedule.optimal) == (20, 8, False)


@pytest.mark.parametrize(
    "rules",
    [Rules(max_total=4), Rules(days_of_rotation=2), Rules(max_consecutive=2, max_total=4)],
    ids=["T_m", "D", "B_m and T_m"],
)
@pytest.mark.parametrize("seed", range(5))
def test_no_cheaper_day_could_change_places_with_an_earlier_one(seed, rules):
    problem = Problem(np.random.default_rng(seed).integers(1, 100, (8, 8)), 10)
    schedule = solve(problem, rules)
    for day, later in itertools.combinations(range(10), 2):
        swapped = schedule.assignment.copy()
        swapped[:, [day, later]] = swapped[:, [later, day]]
        assert schedule.daily_cost[later] >= schedule.daily_cost[day] or check(problem, rules, swapped)
