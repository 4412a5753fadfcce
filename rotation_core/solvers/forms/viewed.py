"""Any limit, through one of the views of `rules/views.py`."""

from functools import singledispatch

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.rules.views import Cyclic, Held, OneLayer, View
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.rows import MISSING, Rows


@singledispatch
def through(view: View, limit: Limit) -> Limit:
    """`limit` is for the view's own timeline, and the result for the plan's."""
    return limit


class _Viewed(Limit):
    def __init__(self, view: View, inner: Limit, periods_each: int) -> None:
        self.view, self.inner, self.periods_each = view, inner, periods_each
        self.packing, self.is_personal = inner.packing, inner.is_personal
        self.reach = (inner.reach + 1) * periods_each - 1

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        found = np.zeros(rows.shape, np.int64)
        found[:, self.view.day_of(0) :: self.periods_each] = self.inner.breaches(self.view.of(rows), who)
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        return self.inner.pressure(self.view.of(schedule), self.view.of(rows), who)

    def concerns(self, worker: int) -> bool:
        return self.inner.concerns(worker)

    def entries(self, n_tasks: int, n_days: int) -> int:
        return self.inner.entries(n_tasks, n_days // self.periods_each)

    @property
    def share_of_cells(self) -> float:
        return self.inner.share_of_cells / self.periods_each


@through.register(OneLayer)
class InOneLayer(_Viewed):
    view: OneLayer

    def __init__(self, view: OneLayer, inner: Limit) -> None:
        super().__init__(view, inner, view.n_layers)

    def write(self, rows: Rows) -> None:
        self.inner.write(rows.seen_as(rows.task, self.view.of(rows.cell)))

    def bars(self, day: int) -> Bools | None:
        period, layer = divmod(day, self.periods_each)
        return self.inner.bars(period) if layer == self.view.layer else None


@through.register(Held)
class OnWhatIsHeld(_Viewed):
    view: Held

    def __init__(self, view: Held, inner: Limit) -> None:
        super().__init__(view, inner, view.n_layers)
        self.packing = False

    def write(self, rows: Rows) -> None:
        """The view's cells are further variables: one for each way to be in the rule's sets, and no task."""
        bits, (n_workers, n_slots, n_periods) = self.view.bits, rows.cell.shape
        n_periods //= self.periods_each
        tasks = np.append(np.unique(bits[:-1], return_index=True)[1], NO_TASK)
        is_bound = np.array([self.concerns(worker) for worker in range(n_workers)])[:, None, None]
        held = rows.variables_where(np.broadcast_to(is_bound, (n_workers, n_periods, len(tasks))))
        rows.at_most(1, (held, 1))
        rows.at_most(-1 * is_bound[..., 0], (held, -1))
        duties = np.where(is_bound, rows.cell, MISSING).reshape(n_workers, n_slots, n_periods, -1)
        for is_in in (bits >= 0, np.isin(bits, (1, 3)), bits >= 2):
            theirs = np.where(is_in[rows.task, None, None], duties, MISSING).transpose(0, 2, 3, 1)
            rows.at_most(0, (theirs, 1), (held[:, :, None, is_in[tasks]], -1))
            rows.at_most(0, (held[..., is_in[tasks]], 1), (theirs.reshape(n_workers, n_periods, -1), -1))
        self.inner.write(rows.seen_as(np.tile(tasks, (n_workers, 1)), held.swapaxes(1, 2)))


@through.register(Cyclic)
class AroundTheCycle(Limit):
    """Only for musts: its rows count a breach once in each lap."""

    def __init__(self, view: Cyclic, inner: Limit) -> None:
        self.view, self.inner = view, inner
        self.rolls = bool((view.source != view.source[:, :1]).any())
        self.packing, self.is_personal = inner.packing, inner.is_personal and not self.rolls
        self.reach = view.n_days - 1

    def breaches(self, rows: Ints, who: Ints) -> Ints | Bools:
        laps = self.view.of(rows) if self.rolls else np.tile(rows, self.view.source.shape[1])
        return self.inner.breaches(laps, who)[:, self.view.own_days]

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        if self.is_personal:
            return super().pressure(schedule, rows, who)
        laps = self.view.of(schedule)
        changed = laps[who]
        changed[:, self.view.own_days] = rows
        return self.inner.pressure(laps, changed, who)

    def write(self, rows: Rows) -> None:
        rows.has_repeats = True
        task, cell = _with_a_slot_for_each_task(rows) if self.rolls else (rows.task, rows.cell)
        self.inner.write(rows.seen_as(task, self.view.of(cell)))

    def concerns(self, worker: int) -> bool:
        return self.inner.concerns(worker)

    def entries(self, n_tasks: int, n_days: int) -> int:
        n_laps = self.view.source.shape[1]
        return int(n_laps * self.inner.entries(n_tasks, n_laps * n_days))


def _with_a_slot_for_each_task(rows: Rows) -> tuple[Ints, Ints]:
    """So that one worker's cells can follow another's."""
    n_workers, _, n_days = rows.cell.shape
    tasks = np.append(np.arange(rows.task.max() + 1), NO_TASK)
    cell = np.full((n_workers, len(tasks), n_days), MISSING)
    cell[np.arange(n_workers)[:, None], rows.task] = rows.cell
    return np.tile(tasks, (n_workers, 1)), cell
