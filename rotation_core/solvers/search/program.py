"""The time-indexed program: a 0/1 variable for each worker, task and day.

The searches price its rows, the relaxation bounds it, and as a last resort HiGHS solves what is left of it.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.instance import AIMS, Instance


class Program:
    """Cells come first among the variables, in order of day.

    Attributes:
        complete: no option was left out, so what is proven here is proven for the problem.
        aims, cost: each variable's part in each linear aim, and in all but the breaches at their prices.
        limit_rows, limit_most: the rules.
        day_rows, day_least, day_most: one task a worker, and the places to fill.
    """

    def __init__(
        self,
        instance: Instance,
        pairs: Bools | None = None,
        counts: tuple[Ints, Ints] | None = None,
        limits: list[Limit] | None = None,
    ) -> None:
        """`pairs` narrows the options, and `limits` the rules.

        `counts` is the fewest and the most, laid out as a flow's table.
        """
        self.instance, self.complete = instance, pairs is None and limits is None
        n_workers, n_tasks, n_days = instance.shape
        allowed = instance.units.allowed
        usable = (allowed if allowed.ndim == 2 else allowed.any(axis=2)) & (True if pairs is None else pairs)
        slots = np.argsort(~usable, axis=1, kind="stable")[:, : max(usable.sum(axis=1).max(), 1)]
        task = np.hstack([slots, np.full((n_workers, 1), NO_TASK)])
        by_day = np.array([np.take_along_axis(instance.prices(day), task, axis=1) for day in range(n_days)])
        exists = np.isfinite(by_day)
        exists[:, :, :-1] &= np.take_along_axis(usable, slots, axis=1)
        self.day, self.worker, slot = np.nonzero(exists)
        self.task = task[self.worker, slot]
        self.n_cells = len(self.day)
        self.starts = np.searchsorted(self.day, np.arange(n_days + 1))
        cell = np.full(exists.shape, MISSING)
        cell[exists] = np.arange(self.n_cells)
        self.rows = rows = Rows(task, cell.transpose(1, 2, 0))
        for limit in (*instance.limits, *instance.wishes) if limits is None else limits:
            rows.soft, rows.weight = instance.soft or limit.weight > 0, limit.weight
            limit.write(rows)
        rows.soft, rows.weight = instance.soft, 0
        if counts is not None:
            self._write_counts(*counts)
        empties = rows.slack_variables((n_days, instance.n_levels), n_workers)
        gaps = instance.open_places.write_gaps(rows) if instance.counts_gaps else None
        self.limit_rows, self.limit_most = rows.take()
        self.upper = np.concatenate(rows.upper)
        self.is_whole = ~np.isin(np.arange(len(self.upper)), np.concatenate([[], *rows.reals]))
        self.aims = self._aims()
        self.cost = instance.wish_price * self.aims["unmet"]
        self.cost[: self.n_cells] = by_day[exists]
        if gaps:
            self.aims["idle"][gaps[0]] = gaps[1]
            self.cost[gaps[0]] = instance.idle_price
        self.is_slack = (self.aims["breaches"] + self.aims["unmet"] + self.aims["idle"] > 0) & (
            np.arange(len(self.upper)) >= self.n_cells
        )
        self._write_days(n_workers, n_tasks, empties)

    def _aims(self) -> dict[str, Floats]:
        instance, cells = self.instance, slice(self.n_cells)
        aims = {aim: np.zeros(len(self.upper)) for aim in AIMS[: AIMS.index("units") + 1]}
        for slacks, weight in self.rows.slacks:
            aims["unmet" if weight else "breaches"][slacks] = weight or 1
        where = (self.worker, self.task, self.day)[: instance.units.table.ndim]
        aims["units"][cells] = np.where(self.task == NO_TASK, 0, instance.units.table[where])
        is_present = instance.present[self.worker, self.day]
        if instance.soft and not instance.is_loose:
            aims["idle"][cells] = (self.task == NO_TASK) & is_present
        if instance.has_optional:
            aims["unfilled"][cells] = instance.open_places.cell_worth[self.task] * is_present
        if instance.change_price:
            aims["changes"][cells] = self.task != instance.previous[self.worker, self.day]
        return aims

    def _write_counts(self, fewest: Ints, most: Ints) -> None:
        instance, rows = self.instance, self.rows
        n_workers, n_tasks, n_days = instance.shape
        cells = np.where(instance.present[:, None], rows.cell, MISSING)
        rows.at_most(np.take_along_axis(most[:n_workers], rows.task, axis=1), (cells, 1))
        rows.at_most(-np.take_along_axis(fewest[:n_workers], rows.task, axis=1), (cells, -1))
        if any(day.due < day.places.sum() for day in instance.days):
            work = np.flatnonzero(self.task != NO_TASK)
            work = work[np.argsort(self.task[work], kind="stable")]
            task = self.task[work]
            by_task = np.full((n_tasks, max(np.bincount(task, minlength=1).max(), n_days)), MISSING)
            by_task[task, np.arange(len(task)) - np.searchsorted(task, task)] = work
            places = instance.places.sum(axis=1)
            rows.at_most(places - fewest[n_workers:, :-1].sum(axis=0), (by_task, 1))
            rows.at_most(most[n_workers:, :-1].sum(axis=0) - places, (by_task, -1))

    def _write_days(self, n_workers: int, n_tasks: int, empties: Ints) -> None:
        instance, n_days = self.instance, len(empties)
        cells = np.arange(self.n_cells)
        work = cells[self.task != NO_TASK]
        quota = np.array([day.quota for day in instance.days])
        full = (quota == np.array([day.level_places for day in instance.days])) & (not instance.soft)
        first_task, first_level = n_days * n_workers, n_days * (n_workers + n_tasks)
        unfilled = np.flatnonzero(empties.ravel() != MISSING)
        level = instance.level[self.task, self.day]
        loose = work[~full[self.day[work], level[work]]]
        row = np.concatenate([
            self.day * n_workers + self.worker,
            first_task + self.day[work] * n_tasks + self.task[work],
            first_level + self.day[loose] * quota.shape[1] + level[loose],
            first_level + unfilled,
        ])  # fmt: skip
        column = np.concatenate([cells, work, loose, empties.ravel()[unfilled]])
        shape = (first_level + quota.size, len(self.upper))
        self.day_rows = csr_array((np.ones(len(row)), (row.astype(np.int32), column.astype(np.int32))), shape)
        places, one_each = instance.places.T, np.ones(first_task)
        needed = np.where(np.take_along_axis(full, instance.level.T, axis=1), places, -np.inf)
        self.day_least = np.concatenate([one_each, needed.ravel(), np.where(full, -np.inf, quota).ravel()])
        self.day_most = np.concatenate([one_each, places.ravel(), np.full(quota.size, np.inf)])

    def on(self, day: int) -> slice:
        return slice(self.starts[day], self.starts[day + 1])

    def table(self, day: int, prices: NDArray[np.floating], elsewhere: float = np.inf) -> Floats:
        """The prices of one day's cells, laid out for `Day.assign`."""
        table = np.full((self.instance.shape[0], self.instance.shape[1] + 1), elsewhere, np.float64)
        table[self.worker[self.on(day)], self.task[self.on(day)]] = prices
        return table

    def is_in(self, schedule: Ints) -> Bools:
        return np.asarray(schedule[self.worker, self.day] == self.task)

    def cells_around(self, schedule: Ints, who: Ints) -> Bools:
        """The cells of a schedule, and every other cell of some workers."""
        return self.is_in(schedule) | np.isin(self.worker, who)

    def assignment(self, values: Ints) -> Ints:
        chosen = np.flatnonzero(values[: self.n_cells])
        assignment = np.full((self.instance.shape[0], self.instance.shape[2]), NO_TASK)
        assignment[self.worker[chosen], self.day[chosen]] = self.task[chosen]
        return assignment

    def rounded(self, shares: NDArray[np.floating], clock: Clock) -> Ints:
        """The schedule that fills every day with the largest shares."""
        instance = self.instance
        columns = []
        for day, today in enumerate(instance.days):
            clock.tick()
            table = self.table(day, -shares[self.on(day)], elsewhere=0.01)
            table[~instance.options(day)] = np.inf
            columns.append(today.assign(table, 0.1 if instance.soft else None))
        return np.array(columns).T
