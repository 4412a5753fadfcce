"""A pattern keeps its rules across the join just if it keeps them when it is worked over and over."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from random_cases import built, random_row
from rotation_core import After, InfeasibleError, InputError, Problem, Rules, Running, Total, check, solve
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers.instance import Instance
from soft_programs import any_staffing, least_in_the_program

generators = st.integers(0, 2**32).map(np.random.default_rng)
LAPS = 14


def pattern_case(rng, n_workers, n_tasks, n_days):
    """Only rules that reach across the join, and for everyone."""
    rows = [random_row(rng, n_workers, n_tasks, n_days) | {"weight": None, "who": None} for _ in range(12)]
    case = {
        "costs": rng.integers(1, 9, (n_workers, n_tasks)),
        "days": n_days,
        "calendar": {"weekdays": [0, 1]},
    }
    rows = [
        row for row in rows if row["kind"] != "Weeks" and built(case, {"rows": [row]})[1].rows[0].is_ongoing
    ]
    settings_too = [{}, {}, {"days_of_rotation": 1}, {"max_consecutive": 2}, {"min_consecutive": 2}][
        rng.integers(5)
    ]
    assume(rows or settings_too)
    return case, {"rows": rows[:1], "cycle": str(rng.choice(["repeat", "roll"])), **settings_too}


def holds_for_ever(case, rules, grid):
    """Judged as an ordinary long plan, which the oracle vouches for, away from its ends."""
    n_days, step = case["days"], -(rules["cycle"] == "roll")
    laps = np.hstack([np.roll(grid, step * lap, axis=0) for lap in range(LAPS)])
    rows = [
        row | {"when": [day + lap * n_days for lap in range(LAPS) for day in row["when"]]}
        if row.get("when")
        else row
        for row in rules["rows"]
    ]
    long = built(case | {"days": LAPS * n_days, "open_start": True}, rules | {"rows": rows, "cycle": None})
    return not any(one.day // n_days in (LAPS - 5, LAPS - 4) for one in check(*long, laps))


@settings(max_examples=120)
@given(generators)
def test_the_check_and_the_solvers_see_the_join(rng):
    case, rules = pattern_case(rng, *rng.integers(2, 4, 2).tolist(), int(rng.integers(2, 6)))
    problem, its_rules = built(case, rules)
    instance = Instance(problem, fitted(problem, its_rules), soft=True)
    grid = any_staffing(instance, rng)
    holds = holds_for_ever(case, rules, grid)
    assert (not check(problem, its_rules, grid)) == holds
    assert (not instance.score(grid).breaches) == holds
    assert (least_in_the_program(instance, grid, "breaches") < 0.5) == holds


@pytest.mark.slow
@settings(max_examples=25)
@given(generators)
def test_the_optimum_is_that_of_brute_force(rng):
    case, rules = pattern_case(rng, 3, 2, 3)
    problem, its_rules = built(case, rules)
    grids = (np.transpose(days) for days in itertools.product(itertools.permutations([-1, 0, 1]), repeat=3))
    prices = np.pad(case["costs"], [(0, 0), (0, 1)])
    costs = [prices[[[0], [1], [2]], grid].sum() for grid in grids if not check(problem, its_rules, grid)]
    if not costs:
        with pytest.raises(InfeasibleError):
            solve(problem, its_rules, time_limit=60)
        return
    schedule = solve(problem, its_rules, time_limit=60)
    assert schedule.total_cost == min(costs) and schedule.optimal


def test_a_large_rolling_rota():
    rows = [
        Running(at_least=3, at_most=6),
        Running(tasks="spare", at_least=2, at_most=4),
        Running(each=True, at_least=2, at_most=5),
        After(tasks=2, then=[0, 1], at_most=0),
        After(tasks=1, then=0, at_most=0),
    ]
    problem = Problem(np.ones((90, 3)), 7, headcount=[[24] * 5 + [12] * 2, [20] * 7, [14] * 7])
    line = solve(problem, Rules(rows=rows, cycle="roll"), time_limit=60).assignment.ravel()
    one_person = Problem(np.ones((1, 3)), 2 * len(line), min_headcount=0, open_start=True)
    assert check(one_person, Rules(rows=rows), [np.tile(line, 2)]) == []


def test_a_pattern_that_cannot_join_says_so():
    with pytest.raises(InfeasibleError, match="Cycle = repeat"):
        solve(Problem(np.ones((2, 2)), 3), Rules(rows=[Running(each=True, at_most=1)], cycle="repeat"))


@pytest.mark.parametrize(
    ("costs", "row", "words"),
    [
        ([[1, 1], [1, 1]], Running(at_most=2, weight=1), "Make it a must"),
        ([[1, 1], [1, 1]], Total(who=0, at_most=2), "must be for everyone"),
        ([[1, 1], [1, None]], Total(at_most=9), "Worker 2 cannot do Task 2"),
    ],
)
def test_what_cannot_roll_is_refused_by_name(costs, row, words):
    with pytest.raises(InputError, match=words):
        solve(Problem(costs, 3), Rules(rows=[row], cycle="roll"))
