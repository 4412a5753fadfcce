"""One day's assignment problem: who is free, which places are open, and how many must be filled."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.proofs.first_prices import staircase_prices

FREE = -2
_LARGE_TABLE, _SLOW_TABLE = 30_000, 100_000


class Places(NamedTuple):
    """One day's places, with an entry for each task.

    Attributes:
        least: the lower number of a range, and else -1.
        level: the order of filling, from 0: tasks with a plain number by priority, then those with a range.
    """

    most: Ints
    least: Ints
    level: Ints
    n_levels: int


class Day:
    """Price tables here have a last column for having no task, which the index -1 picks.

    Attributes:
        fixed: each worker's task where it is settled, NO_TASK where they are away, else FREE.
        places: the places on each task, settled ones included.
        most: how many of them can be filled.
        quota: the places that each level must fill.
        needed, due: the places on each task that may be owed, and how many of them are.
    """

    def __init__(self, fixed: Ints, present: int, places: Places, allowed: Bools, allow_gaps: bool) -> None:
        self.fixed, self.places, self.level, self._least = fixed, places.most, places.level, places.least
        self.free, self.present = np.flatnonzero(fixed == FREE), present
        self.open = self.places - np.bincount(fixed[fixed >= 0], minlength=len(self.places))
        self.seats = np.repeat(np.arange(len(self.places)), self.open)
        self.allowed, self.needed, self._is_loose = allowed, self.places, False
        self.level_places = self._by_level(self.places, places.n_levels)
        self.quota = np.array([min(present, int(self.places.sum()))])
        has_ranges = bool(self.places[self._least >= 0].any())
        if places.n_levels > 1 or allow_gaps or has_ranges:
            self.quota = self._within_reach()
            if not allow_gaps:
                self._owe_every_plain_place()
        self.most = self.due = int(self.quota.sum())
        self.has_spares = present > self.due

    def loosen(self, may_have_gaps: bool) -> None:
        """Optional places may stay empty, and `may_have_gaps` says that the others may too.

        The lower number of a range is a limit of its own, and so no part of the quota.
        """
        is_ranged, settled = self._least >= 0, self.places - self.open
        self.needed = np.where(is_ranged, np.maximum(self._least, settled), self.places) * (not may_have_gaps)
        self.quota = np.minimum(self.quota, self._by_level(self.needed * ~is_ranged, len(self.quota)))
        self.due = int(self.quota.sum() + self.needed[is_ranged].sum())
        self._is_loose, self.has_spares = True, self.present > self.quota.sum()

    def matching(self, seats: Ints) -> Ints:
        """A largest matching of the free workers to `seats`: each one's seat, or -1."""
        graph = csr_array(self.allowed[self.free][:, seats])
        return maximum_bipartite_matching(graph, perm_type="column").astype(np.int64)

    def _most_seated(self, seats: Ints) -> int:
        """Whoever can do a task that has room for everyone needs no matching."""
        is_roomy = np.bincount(seats, minlength=len(self.places)) >= len(self.free)
        if self.allowed[self.free][:, is_roomy].any(axis=1).all():
            return len(self.free)
        return int((self.matching(seats) >= 0).sum())

    def _by_level(self, counts: Ints, n_levels: int) -> Ints:
        return np.bincount(self.level, counts, n_levels).astype(np.int64)

    def _within_reach(self) -> Ints:
        """As many as skills and pins allow: the lower numbers of ranges first, and then level by level."""
        settled, n_levels = self.places - self.open, len(self.level_places)
        nth = np.arange(len(self.seats)) - np.searchsorted(self.seats, self.seats) + settled[self.seats]
        turn = np.where(nth < self._least[self.seats], -1, self.level[self.seats])
        reach = [self._most_seated(self.seats[turn <= top]) for top in range(-1, n_levels)]
        taken = self.matching(first := self.seats[turn < 0])
        placed = settled + np.bincount(first[taken[taken >= 0]], minlength=len(settled))
        return np.asarray(np.diff(reach) + self._by_level(placed, n_levels))

    def _owe_every_plain_place(self) -> None:
        """Even where nobody is qualified for it, which makes the day impossible.

        Only the lower numbers of ranges, and pins to them, come first.
        """
        is_plain = self._least < 0
        plain = self._by_level(self.places * is_plain, len(self.quota))
        left = self.present - np.maximum(self._least, self.places - self.open)[~is_plain].sum()
        for level in np.flatnonzero(plain):
            unplaced = left - self.quota[plain > 0].sum()
            self.quota[level] += max(min(unplaced, plain[level] - self.quota[level]), 0)

    def unfilled(self, column: Ints) -> int:
        filled = np.bincount(self.level[column[column >= 0]], minlength=len(self.quota))
        return int(np.maximum(self.quota - filled, 0).sum())

    def assign(self, prices: Floats, empty_price: float | None = None) -> Ints | None:
        """The cheapest way to fill the day, if there is one. With `empty_price`, a place may stay empty."""
        spare = prices[self.free, -1]
        table = prices[self.free][:, self.seats] - np.where(np.isfinite(spare), spare, 0)[:, None]
        if self._is_loose and len(self.quota) == 1 and empty_price is None:
            return self._assign_with_spares(table)
        has_gaps = self._is_loose or self.due < min(self.present, self.places.sum())
        if len(self.quota) > 1 or has_gaps or empty_price is not None:
            table = np.vstack([table, *self._stand_ins(empty_price)])
        try:
            rows, seats = _cheapest_pairs(table)
        except ValueError:
            return None
        real = rows < len(self.free)
        column = np.where(self.fixed == FREE, NO_TASK, self.fixed)
        column[self.free[rows[real]]] = self.seats[seats[real]]
        return column if empty_price is not None or (column >= 0).sum() >= self.quota.sum() else None

    def _assign_with_spares(self, table: Floats) -> Ints | None:
        """With far more places than people, a column for each spare beats a row for each empty place."""
        owed = max(int(self.quota[0] - (self.fixed >= 0).sum()), 0)
        spares = np.zeros((len(self.free), max(len(self.free) - owed, 0)))
        try:
            rows, seats = linear_sum_assignment(np.hstack([table, spares]))
        except ValueError:
            return None
        column = np.where(self.fixed == FREE, NO_TASK, self.fixed)
        column[self.free[rows]] = np.append(self.seats, np.full(spares.shape[1], NO_TASK))[seats]
        return column if (column >= 0).sum() >= self.quota[0] else None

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
