"""People who have joined since the Schedule was made. A re-plan gives them their share of the work."""

import numpy as np

from rotation_core.model.arrays import NO_TASK, Duty, Ints
from rotation_core.model.layers import gathered, n_layers, spread
from rotation_core.model.problem import Problem, costs_on, without_extras
from rotation_core.rules.layering import in_layers
from rotation_core.rules.rule_set import Rules
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import Roster


def joiners(plan: Plan, roster: Roster) -> dict[int, int]:
    """Each one's first period. They have no turn, and the Schedule lacks them or has them away throughout."""
    is_new = ~roster.is_listed | roster.away.all(axis=1)
    present = ~plan.problem.absent
    return {one: int(present[one].argmax()) for one in np.flatnonzero(is_new & present.any(axis=1)).tolist()}


def with_turns_handed_over(
    problem: Problem, previous: Roster, newcomers: list[int], first_day: int
) -> tuple[Ints, tuple[Duty, ...]]:
    """From those with the most, where that costs no more.

    The re-plan then mends any rule that this breaks.
    """
    count = n_layers(problem)
    problem, first_day = in_layers(problem, Rules())[0], first_day * count
    assignment, present = spread(problem, previous.assignment, previous.further)[0], ~problem.absent
    sign, pinned = -1 if problem.maximize else 1, {pin[:2] for pin in problem.pinned}
    share = (assignment[:, first_day:] >= 0).sum() / max(present[:, first_day:].sum(), 1)
    for newcomer in newcomers:
        owed, done = 0.5, np.zeros(len(problem.tasks))
        for period in (np.flatnonzero(present[newcomer, first_day:]) + first_day).tolist():
            owed += share
            costs, tasks = sign * costs_on(problem, period), without_extras(problem, assignment)[:, period]
            givers = [
                one
                for one, task in enumerate(tasks.tolist())
                if task >= 0 and one not in newcomers and (one, period) not in pinned
                if costs[newcomer, task] <= costs[one, task]
            ]
            if owed >= 1 and givers:
                busyness = (assignment >= 0).sum(axis=1) / np.maximum(present.sum(axis=1), 1)
                giver = min(givers, key=lambda one: (done[tasks[one]], -busyness[one]))
                assignment[[newcomer, giver], period] = tasks[giver], NO_TASK
                done[tasks[giver]] += 1
                owed -= 1
    return gathered(assignment, count)
