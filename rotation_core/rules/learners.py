"""A learner as an extra on a task: beside someone qualified, and filling no place."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rotation_core.model.problem import Problem, changed, ever_allowed
from rotation_core.rules.people import People
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules, is_to_be_fair
from rotation_core.rules.total import Total

# A worker, a period and a task, as a pin is.
Extra = tuple[int, int, int]


def with_extras(problem: Problem, rules: Rules, extras: Sequence[Extra]) -> tuple[Problem, Rules]:
    """A plan without learners, in which each extra is pinned to a further place that costs nothing."""
    if not extras:
        return changed(problem, learning=None), rules
    costs = np.array(np.broadcast_to(np.atleast_3d(problem.costs), problem.shape))
    further = np.zeros(problem.headcount.shape, np.int64)
    for worker, period, task in extras:
        costs[worker, task, period] = 0
        further[task, period] += 1
    wider = changed(
        problem,
        costs=costs,
        headcount=problem.headcount + further,
        min_headcount=problem.min_headcount + further,
        pinned=[*problem.pinned, *extras],
        learning=None,
    )
    rows = [_without_learners(problem, row, {worker for worker, _, _ in extras}) for row in rules.rows]
    return wider, replace(rules, rows=rows, fair=is_to_be_fair(problem, rules))


def _without_learners(problem: Problem, rule: Rule, learners: set[int]) -> Rule:
    """An extra is not one of the people that a task needs."""
    if not isinstance(rule, People) or not rule.at_least:
        return rule
    tasks = [task for task in rule.task_list(problem) if task >= 0]
    can = np.asarray(ever_allowed(problem)[:, tasks].any(axis=1))
    return replace(
        rule, who=[one for one in rule.workers(problem) if one not in learners or can[one]] or rule.who
    )


def asks_for_extras(problem: Problem, rule: Rule) -> bool:
    """A row that names both a learner and what they are learning."""
    return (
        isinstance(rule, Total)
        and bool(rule.at_least and rule.who and rule.tasks)
        and any(
            worker in rule.workers(problem) and task in rule.task_list(problem)
            for worker, task in problem.learning
        )
    )


def as_if_qualified(problem: Problem) -> Problem:
    costs = problem.costs.copy()
    for pair in problem.learning:
        costs[pair] = np.nan_to_num(costs[pair])
    return changed(problem, costs=costs, learning=None)
