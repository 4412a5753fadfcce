"""Column generation: its graphs against the limits that they stand for, and its bound against the oracle."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from random_cases import built, rules_case
from rotation_core import Calendar, Order, Problem, Rules, Running, Total, check, solve
from rotation_core.rules.rule_set import fitted
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.columns import columns_for
from rotation_core.solvers.search.row_graphs import graph_of
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.files import read_file
from rows_oracle import WithRows

generators = st.integers(0, 2**32).map(np.random.default_rng)


@settings(max_examples=300)
@given(generators)
def test_a_path_costs_what_its_row_breaks(rng):
    problem, rules = built(*rules_case(rng))
    workers, tasks, days = problem.shape
    replan = Replan(
        rng.integers(-1, tasks, (workers, days)), int(rng.integers(days)) if rng.random() < 0.3 else 0
    )
    instance, slots = Instance(problem, fitted(problem, rules), replan), np.append(np.arange(tasks), -1)
    for limit in (one for one in (*instance.limits, *instance.wishes) if one.is_personal):
        for worker in filter(limit.concerns, range(workers)):
            is_open = instance.present[worker] | (slots[:, None] < 0)
            if (table := limit.by_cell(worker)) is not None:
                row = np.where(instance.present[worker], rng.integers(-1, tasks, instance.shape[2]), -1)
                assert (
                    table[row, np.arange(len(row))] == limit.breaches(row[None], np.array([worker]))
                ).all()
            elif graph := graph_of(limit, worker, slots, is_open):
                rows = np.where(
                    instance.present[worker], rng.integers(-1, tasks, (40, instance.shape[2])), -1
                )
                node, cost = np.zeros(40, int), np.full(40, graph.base)
                for layer, column in zip(graph.layers, rows.T, strict=True):
                    node, cost = layer.leads_to[node, column], cost + layer.cost[node, column]
                broken = limit.breaches(rows, np.full(40, worker)).sum(axis=1)
                assert (
                    cost == (broken * limit.weight if limit.weight else np.where(broken, np.inf, 0))
                ).all()


@settings(max_examples=80)
@given(generators)
def test_the_bound_is_no_higher_than_the_optimum_and_a_dive_keeps_every_must(rng):
    case, rules = rules_case(rng)
    case["allow_gaps"] = False
    if (least := WithRows(case, rules).least_unmet()) is None:
        return
    problem, rules = built(case, rules)
    instance, clock = Instance(problem, fitted(problem, rules)), Clock(60)
    if columns := columns_for(instance, [*instance.limits, *instance.wishes], clock):
        assert columns.bound(clock) * instance.wish_unit <= least + 1e-9
        columns.dive(record := Record(instance), np.zeros(len(problem.workers), bool), rng, clock)
        assert not record.valid or not check(problem, rules, record.assignment)


@pytest.mark.slow
@pytest.mark.parametrize("number", range(1, 8))
def test_curtois_and_qu_are_within_a_twentieth_of_the_best_known(cases, number, stop_at_unmet):
    name = f"curtois_{number}.xlsx"
    best = json.loads((cases / "rosters/curtois_best_known.json").read_text("utf-8"))[name]
    plan = read_plan(read_file(cases / "rosters" / name))
    stop_at_unmet(1.05 * best)
    schedule = solve(plan.problem, plan.rules, time_limit=200)
    assert not schedule.violations and best <= sum(one.weight for one in schedule.unmet) <= 1.05 * best


def test_a_cycle_that_no_week_has_room_for_is_proven_impossible():
    problem = Problem(np.ones((8, 3)), 14, headcount=[2, 2, 1], calendar=Calendar(weekdays=range(7)))
    rows = [
        Order(tasks=[0, 1, 2, "spare"]),
        Running(tasks=2, at_least=2, at_most=3),
        Total(at_most=5, per="week"),
    ]
    instance, clock = Instance(problem, fitted(problem, Rules(rows=rows))), Clock(60)
    assert columns_for(instance, instance.limits, clock).bound(clock, enough=0) > 0
