"""A rolling pattern as one closed walk through the states that a person can be in on each day.

Everyone is alike, so only the number of people who take each step matters. That is a small flow, whatever the
size of the crew. Where its steps hang together, an Euler tour puts them in order.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack
from scipy.sparse.csgraph import connected_components

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.viewed import AroundTheCycle
from rotation_core.solvers.highs import Constraints, minimise
from rotation_core.solvers.instance import Instance

_MOST_STATES = 20_000
# A rule that names no reach, such as an order, is followed for so many periods.
_USUAL_REACH = 7


class Steps(NamedTuple):
    """Step n leads from the state tail[n] to head[n], by doing task[n] on day[n]."""

    tail: Ints
    head: Ints
    day: Ints
    task: Ints


def rolling_pattern(instance: Instance, clock: Clock) -> Ints | None:
    """None proves nothing. It is still to be checked against the limits that no state can follow."""
    if (steps := _steps(instance, clock)) is None:
        return None
    steps = _merged(steps)
    (n_workers, _, n_days), n_states = instance.shape, int(max(steps.tail.max(), steps.head.max())) + 1
    rows, most = _flow_rows(instance, steps, n_states), np.full(len(steps.day), float(n_workers))
    while (counts := minimise(1.0 * (steps.task == NO_TASK), rows, most, clock).values) is not None:
        used = counts > 0
        links = coo_array((counts[used], (steps.tail[used], steps.head[used])), (n_states, n_states))
        part = connected_components(links, directed=False)[1]
        if len(parts := np.unique(part[steps.tail[used]])) == 1:
            return _tour(steps, counts).reshape(n_workers, n_days)
        begins, ends = (part[states] == parts[:, None] for states in (steps.tail, steps.head))
        # Whoever enters a loose part must have a way out of it.
        cuts = csr_array(np.where(ends, 1.0, -n_workers * n_days) * begins)
        rows = Constraints(
            csr_array(vstack([rows.matrix, cuts])),
            np.append(rows.least, np.full(len(parts), -np.inf)),
            np.concatenate([rows.most, np.zeros(len(parts))], dtype=np.float64),
        )
    return None


def _steps(instance: Instance, clock: Clock) -> Steps | None:
    """A state is the last few periods. They are found by walking on from any start, until a lap is exact."""
    n_days = instance.shape[2]
    around = [one for one in instance.limits if isinstance(one, AroundTheCycle) and one.inner.is_personal]
    within = [one for one in instance.limits if one.is_personal]
    reach = max((one.inner.reach or _USUAL_REACH for one in around), default=0)
    length = max(reach, n_days - 1 if within else 0) + 1
    states, found = np.full((1, length), NO_TASK), []
    names: dict[tuple[int, bytes], int] = {}
    warming_up = -(-(length + 1) // n_days) * n_days
    for period in range(warming_up + n_days):
        clock.tick()
        day = period % n_days
        tasks = np.append(np.flatnonzero(instance.places[:, day]), NO_TASK)
        walks = np.column_stack([np.repeat(states, len(tasks), axis=0), np.tile(tasks, len(states))])
        walks = walks[_is_valid(walks, day, period + 1, around, within, n_days)]
        states = np.unique(walks[:, 1:], axis=0)
        if not 0 < len(states) <= _MOST_STATES:
            return None
        for walk in walks if period >= warming_up else ():
            keys = (day, walk[:-1].tobytes()), ((day + 1) % n_days, walk[1:].tobytes())
            found.append([*(names.setdefault(key, len(names)) for key in keys), day, walk[-1]])
    return Steps(*np.array(found).T)


def _is_valid(
    walks: Ints, day: int, n_known: int, around: list[AroundTheCycle], within: list[Limit], n_days: int
) -> Bools:
    """The last of each walk's periods is `day`. The one before it is judged, now that its sequel is known."""
    is_valid, who = np.ones(len(walks), bool), np.zeros(len(walks), np.int64)
    for limit in around:
        if n_known < (limit.inner.reach or _USUAL_REACH) + 2:
            continue
        stop, n_periods = limit.view.own_days.stop + day + 1, limit.view.timeline.stop
        laps, shown = np.full((len(walks), n_periods), NO_TASK), min(walks.shape[1], stop)
        laps[:, stop - shown : stop] = walks[:, -shown:]
        is_valid &= limit.inner.breaches(laps, who)[:, stop - 2] == 0
    for own in within if day == n_days - 1 else ():
        is_valid &= ~own.breaches(walks[:, -n_days:], who).any(axis=1)
    return is_valid


def _merged(steps: Steps) -> Steps:
    """States with the same future become one, by Moore's refinement. Dead ends go."""
    while not (goes_on := np.isin(steps.head, steps.tail)).all() and goes_on.any():
        steps = Steps(*(part[goes_on] for part in steps))
    kind = np.zeros(max(steps.tail.max(), steps.head.max()) + 1, np.int64)
    kind[steps.tail] = steps.day + 1
    while True:
        future = np.full((len(kind), steps.task.max() + 2), -1)
        future[steps.tail, steps.task] = kind[steps.head]
        finer = np.unique(np.column_stack([kind, future]), axis=0, return_inverse=True)[1].ravel()
        if finer.max() + 1 == len(np.unique(kind)):
            table = np.column_stack([finer[steps.tail], finer[steps.head], steps.day, steps.task])
            return Steps(*np.unique(table, axis=0).T)
        kind = finer


def _flow_rows(instance: Instance, steps: Steps, n_states: int) -> Constraints:
    """As many leave each state as enter it, everyone takes a step a day, and each task has its people."""
    n_workers, n_tasks, n_days = instance.shape
    each, ones = np.arange(len(steps.day)), np.ones(len(steps.day))
    works = steps.task != NO_TASK

    def sums(rows: Ints, weights: np.ndarray, count: int) -> csr_array:
        return csr_array((1.0 * weights, (rows, each)), (count, len(each)))

    balance = sums(steps.head, ones, n_states) - sums(steps.tail, ones, n_states)
    staffed = sums(steps.task.clip(0) * n_days + steps.day, works, n_tasks * n_days)
    least = np.nan_to_num(instance.problem.min_headcount).ravel()
    due = np.array([0 if instance.is_loose else day.due for day in instance.days])
    everyone = np.full(n_days, n_workers)
    return Constraints(
        csr_array(vstack([balance, staffed, sums(steps.day, ones, n_days), sums(steps.day, works, n_days)])),
        np.concatenate([np.zeros(n_states), least, everyone, due]),
        np.concatenate([np.zeros(n_states), instance.places.ravel(), everyone, everyone]),
    )


def _tour(steps: Steps, counts: Ints) -> Ints:
    """The tasks in order from a first day, by Hierholzer's method."""
    ways_out = defaultdict(list)
    for step in np.repeat(np.arange(len(counts)), counts).tolist():
        ways_out[steps.tail[step]].append(step)
    path, tour = [ways_out[steps.tail[(counts > 0) & (steps.day == 0)][0]].pop()], []
    while path:
        if ways := ways_out[steps.head[path[-1]]]:
            path.append(ways.pop())
        else:
            tour.append(path.pop())
    return np.asarray(steps.task[tour[::-1]])
