"""The general search and the steps beside it, each alone against the oracle or a known answer."""

from contextlib import suppress
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from random_cases import built, rules_case
from rotation_core import Meet, Problem, Rules, Running, Total, check, solve, unmet
from rotation_core.errors import TimeLimitError
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers import strategy, tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.methods import counts, general
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.proofs.most_filled import most_filled
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.columns import columns_for
from rows_oracle import WithRows

generators = st.integers(0, 2**32).map(np.random.default_rng)


@pytest.fixture
def only_the_general_search(monkeypatch):
    steps = [counts.without_limits, general.find_a_schedule, general.up_to_cost]
    monkeypatch.setattr(strategy, "ROUTES", [strategy.Route("a test", lambda _: True, steps)])
    monkeypatch.setattr(tuning, "LEVELS", 1)
    monkeypatch.setattr(tuning, "IDLE_MENDS", 200)


@pytest.mark.slow
def test_alone_it_nearly_always_meets_the_most_wishes_of_any_mix(only_the_general_search):
    outcomes = []
    for seed in range(60):
        case, rules = rules_case(np.random.default_rng(seed))
        case["allow_gaps"] = False
        if (least := WithRows(case, rules).least_unmet()) is None:
            continue
        problem, rules = built(case, rules)
        record, clock = Record(Instance(problem, fitted(problem, rules))), Clock(60)
        strategy.improve(record, unlimited(record.instance, clock), clock)
        weight = sum(one.weight for one in unmet(problem, rules, record.assignment))
        assert not record.valid or (not check(problem, rules, record.assignment) and weight >= least - 1e-9)
        outcomes.append(record.valid and weight <= least + 1e-9)
    assert len(outcomes) >= 15 and np.mean(outcomes) >= 0.9


@settings(max_examples=60)
@given(generators)
def test_no_schedule_fills_more_places_than_the_totals_are_said_to_allow(rng):
    n_tasks = int(rng.integers(2, 4))
    problem = Problem(np.ones((3, n_tasks)), 6, headcount=rng.integers(1, 3, n_tasks), min_headcount=0)
    rows = [
        Total(
            tasks=rng.permutation(n_tasks)[: rng.integers(1, 3)].tolist(),
            at_most=int(rng.integers(1, 4)),
            per=per,
        )
        for per in (None, "shift", None)
    ]
    schedule = solve(problem, rules := Rules(rows=rows, fair=False, shift_length=3))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counts, "most_filled", lambda *_: None)
        unaided = solve(problem, rules)
    filled = (unaided.assignment >= 0).sum()
    assert (schedule.assignment >= 0).sum() == filled
    assert most_filled(Instance(problem, fitted(problem, rules)), Clock(60)) >= filled


def test_a_dive_that_runs_out_of_time_still_gives_its_schedule():
    problem = Problem(np.ones((6, 1)), 14, headcount=6, min_headcount=0)
    rows = [
        Running(at_least=2, at_most=4),
        Total(at_least=8, at_most=8),
        Total(when=[5, 6], at_most=0, weight=1),
    ]
    instance = Instance(problem, fitted(problem, Rules(rows=rows)))
    columns, record = columns_for(instance, [*instance.limits, *instance.wishes], Clock(60)), Record(instance)
    columns.bound(Clock(60))
    with suppress(TimeLimitError, NoSchedule):
        columns.dive(record, np.zeros(6, bool), np.random.default_rng(0), Clock(0))
    assert record.valid


def test_blocks_with_exact_totals_are_fitted():
    lengths = (5, 4, 3, 3, 2, 1)
    rows = [Total(tasks=task, at_least=length, at_most=length) for task, length in enumerate(lengths)]
    rows += [Running(tasks=task, at_least=length) for task, length in enumerate(lengths)]
    problem = Problem(np.ones((6, 6)), 19, headcount=[2, 2, 2, 1, 1, 1], min_headcount=0)
    assert not check(
        problem, Rules(rows=rows), solve(problem, Rules(rows=rows, fair=False), time_limit=120).assignment
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_lowest_peak_is_an_even_share_where_one_exists(seed):
    loads = np.random.default_rng(seed).integers(2, 100, 12)
    loads[0] += -loads.sum() % 12
    schedule = solve(
        Problem(np.ones((12, 12)), 9), Rules(load=loads, max_load="lowest", fair=False), time_limit=120
    )
    assert schedule.rules.max_load == loads[schedule.assignment].sum(axis=1).max() == 9 * loads.sum() / 12


def test_many_people_are_seated_so_that_no_two_meet_again():
    problem = Problem(np.ones((100, 25)), 5, headcount=4)
    seats = solve(problem, Rules(rows=[Meet(at_most=1)], fair=False), time_limit=120).assignment
    assert max((one == other).sum() for one, other in combinations(seats, 2)) == 1
