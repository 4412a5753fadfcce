"""Tasks on top: the check and the optimum against brute force, and the solvers' view against the check."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import duties_oracle as oracle
from random_cases import built, rules_case
from rotation_core import (
    InfeasibleError,
    InputError,
    Order,
    Problem,
    Rules,
    Share,
    check,
    frontier,
    replan,
    solve,
    unmet,
)
from rotation_core.model.layers import gathered, tasks_held
from rotation_core.rules.combining import require_compatible
from rotation_core.rules.layering import in_layers
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers import tuning
from rotation_core.solvers.instance import Instance, Replan
from soft_programs import any_staffing, require_the_program_to_count_alike

generators = st.integers(0, 2**32).map(np.random.default_rng)


def small_case(rng):
    n_workers, n_days = 3, 3
    on_top = [[False, True], [True, True], [False, True, True], [False, False, True]][rng.integers(4)]
    absent = np.zeros((n_workers, n_days), bool)
    absent[rng.integers(n_workers), rng.integers(n_days)] = rng.random() < 0.4
    places = [1] * (len(on_top) - 1) + [int(rng.integers(1, 3))]
    costs = rng.integers(1, 30, (n_workers, len(on_top)))
    rows = [oracle.random_row(rng, n_workers, on_top, n_days) for _ in range(rng.integers(1, 3))]
    case = {"costs": costs, "days": n_days, "on_top": on_top, "absent": absent, "headcount": places}
    days = [list(oracle.full_days(~away, places, on_top, 2)) for away in absent.T]
    return case, rows, days


def merit(case, rows, plan):
    """Broken musts, unmet wishes, doubled duties, and cost."""
    found = [(row["weight"], oracle.breaches(row, plan, case["on_top"])) for row in rows]
    cells = [(worker, cell) for worker, line in enumerate(plan) for cell in line if cell]
    return (
        any(count for weight, count in found if not weight),
        sum(weight * count for weight, count in found if weight),
        sum(len(cell) - 1 for _, cell in cells),
        sum(case["costs"][worker, task] for worker, cell in cells for task in cell),
    )


@settings(max_examples=150)
@given(generators)
def test_the_check_counts_as_the_definitions_do(rng):
    case, rows, days = small_case(rng)
    plan = list(zip(*(ways[rng.integers(len(ways))] for ways in days), strict=True))
    first = [[min(cell or [-1]) for cell in line] for line in plan]
    further = [
        (w, d, task)
        for w, line in enumerate(plan)
        for d, cell in enumerate(line)
        for task in sorted(cell or ())[1:]
    ]
    problem, rules = built(case, {"rows": rows})
    is_broken, weight, *_ = merit(case, rows, plan)
    assert bool(check(problem, rules, first, further=further)) == is_broken
    assert sum(one.weight for one in unmet(problem, rules, first, further=further)) == weight


@pytest.mark.parametrize("tiny", [tuning.TINY, pytest.param(0, marks=pytest.mark.slow)])
@settings(max_examples=25)
@given(generators)
def test_the_optimum_is_that_of_brute_force(tiny, rng):
    case, rows, days = small_case(rng)
    best = min(merit(case, rows, list(zip(*chosen, strict=True))) for chosen in itertools.product(*days))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "TINY", tiny)
        if best[0]:
            with pytest.raises(InfeasibleError):
                solve(*built(case, {"rows": rows}), time_limit=60)
            return
        schedule = solve(*built(case, {"rows": rows}), time_limit=60)
    held = tasks_held(schedule.assignment, schedule.further)
    plan = [
        [None if is_away else set(cell) for cell, is_away in zip(*pair, strict=True)]
        for pair in zip(held, case["absent"], strict=True)
    ]
    assert merit(case, rows, plan) == best and schedule.optimal
    assert schedule.total_cost == best[-1] == schedule.bound


@settings(max_examples=80)
@given(generators)
def test_with_any_older_rule_and_any_past_the_solvers_count_as_the_check_does(rng):
    case, rules = rules_case(rng)
    case["on_top"] = rng.random(case["costs"].shape[1]) < 0.5
    problem, rules = built(case, rules)
    try:
        require_compatible(problem, rules := fitted(problem, rules))
    except InputError:
        assume(False)
    layered, its_rules = in_layers(problem, rules)
    count, first_day = layered.calendar.layers, int(rng.integers(case["days"])) * (rng.random() < 0.5)
    worked = any_staffing(Instance(layered, its_rules, soft=True), rng)
    instance = Instance(layered, its_rules, Replan(worked, first_day * count), soft=True)
    rest = any_staffing(instance, rng)
    assignment, further = gathered(np.hstack([instance.worked, rest]), count)
    found, wishes = (
        judge(problem, rules, assignment, first_day=first_day, further=further) for judge in (check, unmet)
    )
    score = instance.score(rest)
    assert sum(one.rule != "pinned" for one in found) == score.breaches
    assert sum(one.weight for one in wishes) == pytest.approx(score.unmet * instance.wish_unit)
    require_the_program_to_count_alike(instance, rest)


def duties_each(schedule):
    return np.array([list(map(len, line)) for line in tasks_held(schedule.assignment, schedule.further)])


def test_a_duty_goes_to_someone_free_unless_visits_are_to_be_few():
    problem = Problem(np.ones((6, 4)), 6, on_top=[False, False, True, True])
    spread, few = (duties_each(solve(problem, Rules(few_visits=flag))) for flag in (None, True))
    assert spread.max() == 1 and (spread.sum(axis=1) == 4).all()
    assert set(few.ravel()) == {0, 2} and (few.sum(axis=1) == 4).all()


def test_too_few_hands_fill_as_many_places_as_they_can():
    schedule = solve(Problem(np.ones((2, 5)), 3, on_top=[True] * 5))
    assert (duties_each(schedule) == 2).all()
    assert duties_each(solve(schedule.problem, Rules(most_at_once=3))).sum() == 15


def test_the_check_names_duties_that_cannot_be_held_at_once():
    problem = Problem(
        np.ones((1, 4)), 1, workers=["Ana"], tasks="ABCD".replace("", " ").split(), on_top=[0, 0, 1, 1]
    )
    found = [one.message for one in check(problem, None, [[0]], further=[(0, 0, 1), (0, 0, 2), (0, 0, 3)])]
    assert "Day 1: Ana does B as well as A, but neither is on top." in found
    assert "Day 1: Ana does A, C and D at once (Most at once = 2)." in found


def test_a_replan_moves_only_the_duties_of_whoever_is_away():
    problem = Problem(np.ones((4, 5)), 5, on_top=[0, 0, 0, 1, 1])
    before = solve(problem)
    worker = int(duties_each(before)[:, 2].argmax())
    absent = np.zeros((4, 5), bool)
    absent[worker, 2] = True
    after = replan(
        Problem(**vars(problem) | {"absent": absent}), None, before.assignment, further=before.further
    )
    old, new = (tasks_held(one.assignment, one.further) for one in (before, after))
    assert all(old[at][day] == new[at][day] for at in range(4) for day in (0, 1, 3, 4))
    assert new[worker][2] == [] and duties_each(after)[:, 2].sum() == 5


def test_the_past_and_its_totals_hold_every_duty():
    problem = Problem(
        np.ones((3, 3)), 1, on_top=[0, 1, 1], history=[[0], [2], [-1]], past_further=[(0, 0, 1)]
    )
    schedule = solve(problem, Rules(days_of_rotation=1))
    assert not {0, 1} & set(tasks_held(schedule.assignment, schedule.further)[0][0])
    assert schedule.totals.on_task.sum() == 6


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda problem: solve(problem, method="paper"), "tasks on top"),
        (frontier, "tasks on top"),
        (lambda problem: solve(problem, Rules(cycle="repeat")), "On top and Cycle"),
        (lambda problem: solve(problem, Rules(rows=[Order(tasks=[0, 1, 2])])), "Take out Task 3"),
        (lambda problem: solve(problem, Rules(rows=[Share(tasks="spare")])), "cannot count spare"),
    ],
)
def test_what_cannot_be_combined_is_refused_by_name(work, words):
    with pytest.raises(InputError, match=words):
        work(Problem(np.ones((3, 3)), 2, on_top=[0, 0, 1]))
