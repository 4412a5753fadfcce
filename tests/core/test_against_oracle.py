"""Seeded property tests: the solvers and the check against the textbook program."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oracle import Textbook
from random_cases import built, extended_case, floor_case, keep_one_past_period, paper_case, rules_case
from rotation_core import InfeasibleError, Problem, Rules, check, frontier, replan, solve, unmet
from rotation_core.model.problem import cell_costs
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers import tuning
from rotation_core.solvers.instance import Instance, Replan
from rows_oracle import WithRows
from soft_programs import any_staffing, require_the_program_to_count_alike

generators = st.integers(0, 2**32).map(np.random.default_rng)
KINDS = [paper_case, floor_case, pytest.param(extended_case, marks=pytest.mark.slow), rules_case]


def weight_of(wishes):
    return sum(one.weight for one in wishes)


def solved_like_the_oracle(case, rules):
    oracle = WithRows(case, rules)
    least = oracle.least_unmet()
    if least is None:
        with pytest.raises(InfeasibleError):
            solve(*built(case, rules), time_limit=60)
        return None, oracle
    schedule = solve(*built(case, rules), time_limit=60)
    assert weight_of(schedule.unmet) == pytest.approx(least)
    assert schedule.total_cost == pytest.approx(oracle.optimum(), abs=1e-7)
    assert schedule.optimal
    assert schedule.bound == schedule.total_cost
    return schedule, oracle


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=60)
@given(generators)
def test_the_optimum_is_the_oracles(kind, rng):
    solved_like_the_oracle(*kind(rng))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(generators)
def test_so_it_is_by_the_methods_for_large_problems(kind, rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "TINY", 0)
        patch.setattr(tuning, "SMALL", 0)
        solved_like_the_oracle(*kind(rng))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15)
@given(generators)
def test_the_route_for_plants_keeps_the_rules_and_claims_no_more_than_is_so(kind, rng):
    case, rules = kind(rng)
    oracle = WithRows(case, rules)
    with pytest.MonkeyPatch.context() as patch:
        for size in ("TINY", "SMALL", "LARGE"):
            patch.setattr(tuning, size, 0)
        if (least := oracle.least_unmet()) is None:
            with pytest.raises(InfeasibleError):
                solve(*built(case, rules), time_limit=60)
            return
        schedule = solve(*built(case, rules), time_limit=60)
    assert weight_of(schedule.unmet) >= least - 1e-9
    if schedule.optimal or not schedule.unmet:
        ordered = oracle.sign * np.array([schedule.bound, oracle.optimum(), schedule.total_cost])
        assert (np.diff(ordered) >= -1e-7).all()
        assert not schedule.optimal or ordered[1] == pytest.approx(ordered[2], abs=1e-7)
    for (worker, task, day), cell in np.ndenumerate(oracle.x):
        oracle.add(cell, *[int(schedule.assignment[worker, day] == task)] * 2)
    assert not schedule.violations and (
        schedule.unmet or oracle.optimum() == pytest.approx(schedule.total_cost)
    )


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(generators)
def test_fair_is_the_most_even_of_the_cheapest(kind, rng):
    case, rules = kind(rng, largest=4)
    case["costs"] = np.abs(np.round(case["costs"])) % 2
    equal = bool(rng.random() < 0.3)
    # One past period is too short for a debt, of which only a part would be repaid.
    keep_one_past_period(case, rules)
    # The oracle knows one share, over the whole plan.
    shares = [
        row | {"per": None, "of_cost": False} for row in rules.get("rows", ()) if row["kind"] == "Share"
    ]
    rules["rows"] = [*shares[:1], *(row for row in rules.get("rows", ()) if row["kind"] != "Share")]
    schedule, oracle = solved_like_the_oracle(
        case, rules | {"fair": True, "turns": "equal" if equal else None}
    )
    if schedule:
        oracle.add(oracle.cost_terms(), high=oracle.sign * schedule.total_cost)
        shares = [oracle.shares(row, equal) for row in rules.get("rows", ()) if row["kind"] == "Share"]
        for terms, value in (*shares, oracle.squares(False, equal), oracle.squares(True, equal)):
            assert value(schedule.assignment) == pytest.approx(least := oracle.minimise(terms))
            oracle.add(terms, high=least + 1e-5)


@pytest.mark.slow
@settings(max_examples=200)
@given(generators)
def test_check_passes_just_what_the_oracle_allows(rng):
    case, rules = rules_case(rng)
    try:
        grid = solve(
            *built(case, {k: v for k, v in rules.items() if rng.random() < 0.7 or k == "load"})
        ).assignment.copy()
    except InfeasibleError:
        return
    if rng.random() < 0.4:
        grid[rng.integers(len(grid)), rng.integers(case["days"])] = rng.integers(-1, case["costs"].shape[1])
    oracle = WithRows(case, rules)
    for (worker, task, day), cell in np.ndenumerate(oracle.x):
        oracle.add(cell, *[int(grid[worker, day] == task)] * 2)
    least = oracle.least_unmet()
    assert (check(*built(case, rules), grid) == []) == (least is not None)
    assert least is None or weight_of(unmet(*built(case, rules), grid)) == pytest.approx(least)


@pytest.mark.slow
@settings(max_examples=400)
@given(generators)
def test_the_solvers_count_breaches_as_the_check_does_whatever_was_worked(rng):
    problem, rules = built(*rules_case(rng))
    workers, tasks, days = problem.shape
    first_day = int(rng.integers(days)) if rng.random() < 0.6 else 0
    worked = rng.integers(-1, tasks, (workers, days))
    instance = Instance(problem, fitted(problem, rules), Replan(worked, first_day), soft=True)
    rest = any_staffing(instance, rng)
    grid, score = np.hstack([instance.worked, rest]), instance.score(rest)
    found = [one for one in check(problem, rules, grid, first_day=first_day) if one.rule != "pinned"]
    assert len(found) == score.breaches
    assert weight_of(unmet(problem, rules, grid, first_day=first_day)) == pytest.approx(
        score.unmet * instance.wish_unit
    )
    require_the_program_to_count_alike(instance, rest)


@pytest.mark.parametrize("limit", ["max_total", "days_of_rotation", "max_consecutive"])
@settings(max_examples=15)
@given(generators)
def test_the_frontier_is_the_oracles(limit, rng):
    case, _ = (paper_case if rng.random() < 0.6 else floor_case)(rng, largest=4)
    span = case["days"] + len(case.get("history", [[]])[0])
    values = range(span - 1, -1, -1) if limit == "days_of_rotation" else range(1, span + 1)
    expected, sign = [], -1 if case["maximize"] else 1
    for value in values:
        cost = Textbook(case, {limit: value}).optimum()
        if cost is not None and (not expected or sign * cost < sign * expected[-1][1] - 1e-9):
            expected.append((value, cost))
    if not expected:
        with pytest.raises(InfeasibleError):
            frontier(Problem(**case), limit=limit)
        return
    points = frontier(Problem(**case), limit=limit, time_limit=600)
    assert [(point.limit, point.total_cost) for point in points] == [
        (at, pytest.approx(cost)) for at, cost in expected
    ]
    assert points[0].strictest
    for point in points:
        assert point.schedule.total_cost == pytest.approx(point.total_cost)
        assert check(Problem(**case), Rules(**{limit: point.limit}), point.schedule.assignment) == []


@pytest.mark.parametrize("tiny", [tuning.TINY, 0])
@settings(max_examples=50)
@given(generators)
def test_a_replan_changes_least_and_then_costs_least(tiny, rng):
    case, rules = (rules_case if rng.random() < 0.5 else extended_case)(rng)
    # The oracle judges the days worked too, which changes only what is owed, and who counts as a peer.
    rules["rows"] = [row for row in rules.get("rows", ()) if "at_least" not in row and row["kind"] != "Share"]
    try:
        previous = solve(*built(case, rules)).assignment
    except InfeasibleError:
        return
    day, away = int(rng.integers(case["days"])), np.array(case.get("absent", previous < -1))
    away[rng.integers(len(away)), day : day + 2] = True
    case["absent"] = away
    oracle = WithRows(case, rules)
    changes = {}
    for (worker, task, at), cell in np.ndenumerate(oracle.x):
        if at < day:
            oracle.add(cell, *[int(previous[worker, at] == task)] * 2)
        changes[cell] = 1 if previous[worker, at] < 0 else -int(previous[worker, at] == task)
    oracle.fewest_gaps()
    fewest = oracle.minimise(changes)
    if fewest is None:
        with pytest.raises(InfeasibleError):
            replan(*built(case, rules), previous, first_day=day)
        return
    oracle.add(changes, high=fewest)
    oracle.least_unmet()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "TINY", tiny)
        schedule = replan(*built(case, rules), previous, first_day=day, time_limit=60)
    assert (schedule.assignment != previous).sum() == fewest + (previous >= 0).sum()
    assert schedule.total_cost == pytest.approx(oracle.optimum())


@pytest.mark.slow
@settings(max_examples=20)
@given(generators)
def test_best_effort_breaks_as_little_as_any_schedule(rng):
    case, rules = extended_case(rng, largest=3)
    costs = case["costs"] if case["costs"].ndim == 2 else case["costs"][:, :, 0]
    ranks = rng.integers(1, 3, len(costs[0, :2]))
    problem = Problem(costs[:2, :2], 3, absent=rng.random((len(costs[:2]), 3)) < 0.15, priority=ranks)
    kept = ("days_of_rotation", "min_consecutive", "max_rotations", "max_per_shift", "shift_length")
    rules = Rules(**{name: rules[name] for name in kept if name in rules}, max_total=int(rng.integers(1, 4)))
    workers, tasks, _ = problem.shape

    def merit(grid, found):
        return len(found), -(grid >= 0).sum(), round(float(cell_costs(problem, grid).sum()), 6)

    best = (99,)
    for cells in itertools.product(range(-1, tasks), repeat=3 * workers):
        found = check(problem, rules, grid := np.reshape(cells, (workers, 3)))
        if not any(one.rule in ("absent", "barred", "headcount") and one.worker is not None for one in found):
            best = min(best, merit(grid, found))
    schedule = solve(problem, rules, best_effort=True, time_limit=60)
    assert merit(schedule.assignment, schedule.violations) == best and schedule.unproven is None
    assert not {"absent", "barred"} & {one.rule for one in schedule.violations}


@settings(max_examples=25)
@given(generators, st.sampled_from([999999, 1e9, 1e15]), st.booleans())
def test_a_huge_cost_beside_cents_stays_exact(rng, never, two_sizes):
    cents = rng.integers(1, 30, (4, 4))
    tier = rng.choice([0, 0, 1, 2 if two_sizes and never < 1e15 else 1], (4, 4))
    rules = [{"max_total": 2}, {"days_of_rotation": 1}, {"days_of_rotation": 2, "max_total": 2}][
        rng.integers(3)
    ]
    grid = solve(Problem(np.where(tier, tier * never, cents / 100), 5), Rules(**rules)).assignment
    stand_in = np.where(tier, tier * 1000, cents)
    assert (
        stand_in[np.arange(4)[:, None], grid].sum()
        == Textbook({"costs": stand_in, "days": 5}, rules).optimum()
    )
