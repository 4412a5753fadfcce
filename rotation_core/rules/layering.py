"""Rules and schedules, into the layers of `model/layers.py` and out again."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rotation_core.model.layers import gathered, layered, n_layers, needs_layers, spread
from rotation_core.model.problem import Problem
from rotation_core.model.schedule import Schedule, Violation
from rotation_core.options import USUAL_MOST_AT_ONCE
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules

AnyRule = TypeVar("AnyRule", bound=Rule)


def in_layers(problem: Problem, rules: Rules) -> tuple[Problem, Rules]:
    """A plan with nothing on top stays as it is."""
    if not needs_layers(problem):
        return problem, rules
    count, most = n_layers(problem), rules.most_at_once or USUAL_MOST_AT_ONCE
    rows = [rule_in_layers(row, count) for row in rules.rows]
    shift_length = rules.shift_length and rules.shift_length * count
    return layered(problem, most), replace(
        rules, rows=rows, shift_length=shift_length, most_at_once=most if most < count else None
    )


def rule_in_layers(rule: AnyRule, count: int) -> AnyRule:
    if rule.when is None:
        return rule
    return replace(rule, when=[period * count + layer for period in rule.when for layer in range(count)])


def schedule_in_layers(schedule: Schedule) -> Schedule:
    """For whatever counts turns or loads, which then sees every duty in `assignment`."""
    if not needs_layers(schedule.problem):
        return schedule
    problem, rules = in_layers(schedule.problem, schedule.rules)
    count = problem.calendar.layers
    return replace(
        schedule,
        problem=problem,
        rules=rules,
        assignment=spread(problem, schedule.assignment, schedule.further)[0],
        further=(),
        daily_baseline=np.repeat(schedule.daily_baseline / count, count),
        violations=_dated(schedule.violations, count, 1),
        unmet=_dated(schedule.unmet, count, 1),
    )


def out_of_layers(schedule: Schedule, problem: Problem, rules: Rules) -> Schedule:
    """For `problem` and `rules`, which are as they were given."""
    if not needs_layers(problem):
        return schedule
    count = n_layers(problem)
    assignment, further = gathered(schedule.assignment, count)
    return replace(
        schedule,
        problem=problem,
        rules=replace(rules, max_load=schedule.rules.max_load),
        assignment=assignment,
        further=further,
        daily_baseline=schedule.daily_baseline.reshape(-1, count).sum(axis=1),
        violations=by_period(schedule.violations, count),
        unmet=by_period(schedule.unmet, count),
    )


def by_period(violations: Iterable[Violation], count: int) -> tuple[Violation, ...]:
    return _dated(violations, 1, count)


def _dated(violations: Iterable[Violation], times: int, divided_by: int) -> tuple[Violation, ...]:
    return tuple(replace(one, day=one.day * times // divided_by) for one in violations)
