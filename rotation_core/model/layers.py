"""Several duties at once, as a plain plan in which each period is split into layers.

The first layer has the tasks that exclude one another, and each task on top has a layer of its own. A worker
then has at most one task in each, so every method can plan it. `rules/views.py` says how a rule sees it.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from rotation_core.model.arrays import NO_TASK, Duty, Ints
from rotation_core.model.calendar import Calendar
from rotation_core.model.problem import Problem, changed
from rotation_core.model.totals import Totals, counts_of


def layer_of(problem: Problem) -> Ints:
    """For each task."""
    return np.asarray((np.cumsum(problem.on_top) - problem.on_top.all()) * problem.on_top)


def n_layers(problem: Problem) -> int:
    return int(layer_of(problem).max()) + 1


def needs_layers(problem: Problem) -> bool:
    return n_layers(problem) > problem.calendar.layers


def duties_in(assignment: Ints, further: Iterable[Duty] = ()) -> list[Duty]:
    """All of them, by worker and period. Within a period, the one in `assignment` is first."""
    first = [
        (worker, day, int(assignment[worker, day])) for worker, day in np.argwhere(assignment >= 0).tolist()
    ]
    return sorted(dict.fromkeys([*first, *further]), key=lambda duty: duty[:2])


def tasks_held(assignment: Ints, further: Iterable[Duty] = ()) -> list[list[list[int]]]:
    """Workers × periods × the tasks held then."""
    held = [[[task] if task >= 0 else [] for task in row] for row in assignment.tolist()]
    for worker, day, task in further:
        held[worker][day].append(task)
    return held


def staffing(assignment: Ints, further: Iterable[Duty], n_tasks: int) -> Ints:
    """Tasks × periods: how many people each has."""
    counts = counts_of(assignment.T, n_tasks).T.copy()
    for _, day, task in further:
        counts[task, day] += 1
    return counts


def spread(problem: Problem, assignment: Ints, further: Iterable[Duty]) -> tuple[Ints, list[Duty]]:
    """Workers × the layers of all periods, and the duties that found their layer taken."""
    layer, count = layer_of(problem).tolist(), n_layers(problem)
    grid, left_over = np.full((len(assignment), assignment.shape[1] * count), NO_TASK), []
    for worker, day, task in duties_in(assignment, further):
        if grid[worker, at := day * count + layer[task]] == NO_TASK:
            grid[worker, at] = task
        else:
            left_over.append((worker, day, task))
    return grid, left_over


def gathered(grid: Ints, count: int) -> tuple[Ints, tuple[Duty, ...]]:
    """The reverse of `spread`: each period's first duty, and the further ones."""
    cells = grid.reshape(len(grid), -1, count)
    is_further = (cells >= 0) & (np.cumsum(cells >= 0, axis=2) > 1)
    further = (
        (worker, day, int(cells[worker, day, layer]))
        for worker, day, layer in np.argwhere(is_further).tolist()
    )
    return np.where(is_further, NO_TASK, cells).max(axis=2), tuple(further)


def layered(problem: Problem, most_at_once: int) -> Problem:
    layer, count = layer_of(problem), n_layers(problem)
    is_open = np.tile(layer[:, None] == np.arange(count), len(problem.days))
    totals = problem.totals

    def repeated(table: np.ndarray) -> np.ndarray:
        return np.repeat(table, count, axis=-1)

    # As in any plan, nobody is asked for more than they can hold.
    is_optional = problem.on_top[:, None] & (
        places_in(problem) > most_at_once * (~problem.absent).sum(axis=0)
    )
    least = np.where(is_optional, np.nan_to_num(problem.min_headcount), problem.min_headcount)
    return changed(
        problem,
        costs=problem.costs if problem.costs.ndim == 2 else repeated(problem.costs),
        days=[label for label in problem.days for _ in range(count)],
        absent=repeated(problem.absent),
        headcount=repeated(problem.headcount) * is_open,
        min_headcount=np.where(is_open, repeated(least), np.nan),
        pinned=[(worker, day * count + layer[task], task) for worker, day, task in problem.pinned],
        history=spread(problem, problem.history, problem.past_further)[0],
        past_absent=repeated(problem.past_absent),
        calendar=with_layers(problem.calendar, count),
        totals=totals
        and Totals(totals.on_task, *(count * one for one in (totals.present, totals.away, totals.able))),
    )


def places_in(problem: Problem) -> Ints:
    """For each period, those that there would be people for if anyone could hold all layers at once."""
    layer, present = layer_of(problem), (~problem.absent).sum(axis=0)
    by_layer = [problem.headcount[layer == one].sum(axis=0) for one in range(n_layers(problem))]
    return np.asarray(np.minimum(by_layer, present).sum(axis=0))


def with_layers(calendar: Calendar, count: int) -> Calendar:
    was = calendar.layers
    hours = calendar.hours and [
        own and (own[0] // was * count, (own[1] // was + 1) * count - 1) for own in calendar.hours
    ]
    return replace(calendar, slots=calendar.slots // was * count, hours=hours, layers=count)


def one_layer(problem: Problem, layer: int) -> Problem:
    """Of a layered problem, as a plain one."""
    those = np.s_[..., layer :: problem.calendar.layers]
    by_period = ("absent", "headcount", "min_headcount", "history", "past_absent")
    return changed(
        problem,
        **{name: getattr(problem, name)[those] for name in by_period},
        costs=problem.costs if problem.costs.ndim == 2 else problem.costs[those],
        days=problem.days[those[1]],
        calendar=with_layers(problem.calendar, 1),
        pinned=None,
        totals=None,
        on_top=None,
    )


def without_tasks_on_top(problem: Problem) -> Problem:
    """They are closed, which leaves a plain plan."""
    if not needs_layers(problem):
        return problem
    return changed(problem, headcount=problem.headcount * ~problem.on_top[:, None], on_top=None)
