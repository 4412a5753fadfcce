"""Of equally good schedules, one whose cheap days come first, so that the penalty builds up."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rotation_core.model.arrays import Ints
from rotation_core.solvers.record import Record

# In cells that are judged. It holds this to some hundredths of a second, at any size.
_EFFORT = 500_000
_TRIES_A_DAY = 2


def put_cheap_days_first(record: Record) -> None:
    """A schedule that repeats is first rearranged within its period, since no single day of it can move."""
    assert record.assignment is not None
    instance, effort = record.instance, _EFFORT
    for period in dict.fromkeys([_period_of(record.assignment), instance.shape[2]]):
        _sort_whole_days(record, period)
        if not instance.is_loose and instance.n_levels == 1:
            effort = _exchange_while_it_gains(record, period, effort)


def _exchange_while_it_gains(record: Record, period: int, effort: int) -> int:
    """Returns the effort that is left. An exchange can free an earlier day, hence the further passes."""
    assert record.assignment is not None
    kinds, days, has_gained = record.instance.kind[:period], np.arange(period), True
    while has_gained:
        has_gained = False
        for day in range(period - 1):
            later = np.flatnonzero((kinds == kinds[day]) & (days > day))
            for _ in range(_TRIES_A_DAY if len(later) else 0):
                if (effort := effort - len(later) * record.assignment.size) < 0:
                    return 0
                if not _exchange(record, period, day, later):
                    break
                has_gained = True
    return effort


def _period_of(schedule: Ints) -> int:
    n_days = schedule.shape[1]
    repeats = (days for days in range(1, n_days) if (schedule[:, days] == schedule[:, 0]).all())
    return next((days for days in repeats if (schedule[:, days:] == schedule[:, :-days]).all()), n_days)


def _sort_whole_days(record: Record, period: int) -> None:
    """Each among those that are like it, and are repeated as often."""
    instance, schedule = record.instance, record.assignment
    assert schedule is not None
    n_days, order = schedule.shape[1], np.arange(period)
    costs = instance.cell_units(schedule, instance.everyone).sum(axis=0)
    classes = 2 * instance.kind[:period] + (order < n_days % period)
    order[np.argsort(classes, kind="stable")] = np.lexsort((costs[:period], classes))
    source = order[np.arange(n_days) % period]
    if (source != np.arange(n_days) % period).any() and (instance.kind[source] == instance.kind).all():
        record.accepts(schedule[:, source])


def _exchange(record: Record, period: int, day: int, later: Ints) -> bool:
    """With the best of the `later` days. People swap their two tasks in chains, which keep both staffed."""
    instance, schedule = record.instance, record.assignment
    assert schedule is not None
    (n_workers, n_tasks, n_days), place = instance.shape, np.arange(schedule.shape[1]) % period
    sources = np.where(place == day, later[:, None], np.where(place == later[:, None], day, place))
    are_alike = (instance.kind[sources] == instance.kind).all(axis=1)
    rows = schedule[:, sources[are_alike]].swapaxes(0, 1).reshape(-1, n_days)
    if not len(rows):
        return False
    pair, who = np.divmod(np.arange(len(rows)), n_workers)
    first, second = (pair * (n_tasks + 1) + 1 + tasks for tasks in (schedule[who, day], rows[:, day]))
    links = coo_array((np.ones(len(rows)), (first, second)), (len(later) * (n_tasks + 1),) * 2)
    chain = connected_components(links, directed=False)[1][first]
    units, now = instance.cell_units(rows, who), instance.cell_units(schedule, instance.everyone)[who]
    is_good = np.bincount(chain, now[:, day] - units[:, day]) > 0
    if not is_good.any():
        return False
    before = instance.row_aims(schedule, schedule, instance.everyone)
    for aim, values in instance.row_aims(schedule, rows, who).items():
        is_good &= np.bincount(chain, values - before[aim][who]) <= 0
    gains = np.bincount(pair, (now[:, day] - units[:, day]) * is_good[chain])
    best = pair == gains.argmax()
    return bool(gains.max() > 0) and record.accepts(
        np.where(is_good[chain[best], None], rows[best], schedule)
    )
