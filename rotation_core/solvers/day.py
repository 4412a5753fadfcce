"""One day's assignment problem: who is free, which places are open, and how many must be filled."""

from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.proofs.first_prices import staircase_prices

FREE = -2
_LARGE_TABLE, _SLOW_TABLE = 30_000, 100_000


class Day:
    """Price tables here have a last column for having no task, which the index -1 picks.

    Attributes:
        fixed: each worker's task where it is settled, NO_TASK where they are away, else FREE.
        places: the places on each task, settled ones included.
        level: each task's priority, from 0.
        quota: the places that each level must fill.
    """

    def __init__(
        self, fixed: Ints, present: int, places: Ints, level: Ints, allowed: Bools, allow_gaps: bool
    ) -> None:
        self.fixed, self.places, self.level = fixed, places, level
        self.free = np.flatnonzero(fixed == FREE)
        settled = np.bincount(fixed[fixed >= 0], minlength=len(places))
        self.open = places - settled
        self.seats = np.repeat(np.arange(len(places)), self.open)
        self.allowed = allowed
        self.level_places = np.bincount(level, places).astype(np.int64)
        self.due = min(present, int(places.sum()))
        if allow_gaps:
            self.due = int(settled.sum() + (self.matching(self.seats) >= 0).sum())
        self._has_gaps = self.due < min(present, places.sum())
        self.has_spares = present > self.due
        self.quota = np.array([self.due])
        if len(self.level_places) > 1:
            self.quota = self._quota(np.bincount(level, settled).astype(np.int64))

    def matching(self, seats: Ints) -> Ints:
        """A largest matching of the free workers to `seats`: each one's seat, or -1."""
        graph = csr_array(self.allowed[self.free][:, seats])
        return maximum_bipartite_matching(graph, perm_type="column").astype(np.int64)

    def _quota(self, settled: Ints) -> Ints:
        levels = range(len(settled))
        reach = [(self.matching(self.seats[self.level[self.seats] <= top]) >= 0).sum() for top in levels]
        quota: Ints = np.diff(reach, prepend=0) + settled
        for level in levels:
            quota[level] += min(self.due - quota.sum(), self.level_places[level] - quota[level])
        return quota

    def unfilled(self, column: Ints) -> int:
        filled = np.bincount(self.level[column[column >= 0]], minlength=len(self.quota))
        return int(np.maximum(self.quota - filled, 0).sum())

    def assign(self, prices: Floats, empty_price: float | None = None) -> Ints | None:
        """The cheapest way to fill the day, if there is one. With `empty_price`, a place may stay empty."""
        spare = prices[self.free, -1]
        table = prices[self.free][:, self.seats] - np.where(np.isfinite(spare), spare, 0)[:, None]
        if len(self.quota) > 1 or self._has_gaps or empty_price is not None:
            table = np.vstack([table, *self._stand_ins(empty_price)])
        try:
            rows, seats = _cheapest_pairs(table)
        except ValueError:
            return None
        real = rows < len(self.free)
        column = np.where(self.fixed == FREE, NO_TASK, self.fixed)
        column[self.free[rows[real]]] = self.seats[seats[real]]
        return column if empty_price is not None or (column >= 0).sum() == self.due else None

    def assign_in_time(self, prices: Floats, clock: Clock, empty_price: float | None = None) -> Ints | None:
        """A large table can take seconds, for which Ctrl-C and the time limit should not wait."""
        fill = partial(self.assign, prices, empty_price)
        return clock.wait_for(fill) if prices.size > _SLOW_TABLE else fill()

    def _stand_ins(self, empty_price: float | None) -> list[Floats]:
        """Rows that take the places which may stay empty."""
        unfilled = np.repeat(np.arange(len(self.quota)), self.level_places - self.quota)
        rows = [np.where(unfilled[:, None] == self.level[self.seats], 0.0, np.inf)]
        if empty_price is not None:
            rows.append(np.full((min(self.due, len(self.seats)), len(self.seats)), empty_price))
        return rows


def _cheapest_pairs(table: Floats) -> tuple[Ints, Ints]:
    """Where everyone wants the same tasks, scipy is twenty times quicker once the tasks have prices."""
    size, (n_rows, n_columns) = max(table.shape), table.shape
    if table.size > _LARGE_TABLE and size < 2 * min(table.shape):
        square, ones = np.pad(table, [(0, size - n_rows), (0, size - n_columns)]), np.ones(size, np.int64)
        usable = np.isfinite(square)
        prices = staircase_prices(np.where(usable, square, 0), usable, ones, ones)
        if prices.any():
            rows, columns = linear_sum_assignment(square + prices)
            real = (rows < n_rows) & (columns < n_columns)
            return rows[real], columns[real]
    return linear_sum_assignment(table)
