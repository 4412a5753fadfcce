"""Rows of the program that count cells, such as "exactly 3 of these", as belief propagation sees them."""

import numpy as np
from scipy.sparse import csr_array

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers.search.chains import Reals

# No message moves further than this at once, and a broken must weighs exp(-_MUST) for each cell.
_LARGEST_STEP, _MUST = 4.0, 60.0
# Beyond this, the odds would overflow.
_LOUDEST = 200.0


class Tallies:
    """Rows of about one width and count.

    `messages` is members × rows: the log of the odds that each row gives a cell.
    """

    def __init__(self, members: Ints, least: Ints, most: Ints, penalty: Floats, n_cells: int) -> None:
        self.members = members
        self.n_cells = n_cells
        self.least = least
        self.most = most
        self.is_must = penalty == _MUST
        width = (members < n_cells).sum(axis=0)
        self.top = int(np.where(most < width, most + 1, least).max())
        count = np.arange(self.top + 1)[:, None]
        self.weights = np.exp(-np.minimum(penalty * np.abs(count - np.clip(count, least, most)), 200))
        self.is_all_but_one = bool((most == width - 1).all() and self.is_must.all() and not least.any())
        self.penalty, self.gain = penalty, np.sqrt(np.maximum(np.minimum(most, self.top), 1))
        self.is_one = bool((most == 1).all() and (penalty == _MUST).all())
        self.messages = np.zeros(members.shape)

    @property
    def work(self) -> int:
        """About the products in one update."""
        return self.members.size * (1 if self.is_one or self.is_all_but_one else self.top + 1)

    def fields(self) -> Floats:
        return self._by_cell(self.messages)

    def are_kept(self, chosen: Bools) -> bool:
        counts = chosen[self.members].sum(axis=0)
        return bool((((self.least <= counts) & (counts <= self.most)) | ~self.is_must).all())

    def update(self, odds: Reals, damping: float, own: float) -> None:
        """Tell each cell what the others leave for it. `odds` ends with a 0, for the padding."""
        without_us = odds[self.members] * np.exp(-np.clip(self.messages, -_LOUDEST, _LOUDEST))
        if self.is_one:
            fresh, common = self._for_one(without_us)
        else:
            method = self._for_all_but_one if self.is_all_but_one else self._for_any
            fresh, common = method(without_us / (1 + without_us))
        self.messages += damping * np.clip(
            np.log(fresh / common) * own + np.log(common) - self.messages, -_LARGEST_STEP, _LARGEST_STEP
        )

    def reprice(self, shares: Reals, step: float) -> None:
        """Tell all of a row's cells the same: a price, which moves until their shares add up."""
        total, price = np.append(shares, 0)[self.members].sum(axis=0) + 1e-9, self.messages[0]
        up, down = (
            price + step * np.clip(np.log((side + 1e-9) / total) * self.gain, -2, 2)
            for side in (self.least, self.most)
        )
        cap = np.where(self.is_must, np.inf, self.penalty)
        self.messages[:] = np.clip(np.maximum(up, 0) + np.minimum(down, 0), -cap, cap)

    def paid(self) -> tuple[Floats, float]:
        """For the musts, after `reprice`: each cell's price, and the least that any schedule collects."""
        price = np.where(self.is_must, self.messages[0], 0).astype(np.float64)
        by_cell = self._by_cell(np.broadcast_to(price, self.members.shape))
        return by_cell, float(price @ np.where(price > 0, self.least, self.most))

    def _by_cell(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.members.ravel(), values.ravel(), self.n_cells + 1)[:-1], float)

    def _for_one(self, odds: Reals) -> tuple[Floats, Floats]:
        total = odds.sum(axis=0)
        empty = (self.least == 0) + 1e-100
        return 1 / (np.maximum(total - odds, 1e-14 * total) + empty), 1 / (total + empty)

    def _for_all_but_one(self, chances: Floats) -> tuple[Floats, Floats]:
        chances = np.where(self.members == self.n_cells, 1, np.maximum(chances, 1e-30))
        all_taken = chances.prod(axis=0)
        return np.maximum(1 - all_taken / chances, 1e-14), np.ones_like(all_taken)

    def _for_any(self, chances: Floats) -> tuple[Floats, Floats]:
        """The chance of each count among the members before each one, and each count's worth after it."""
        before = np.zeros((len(chances), *self.weights.shape))
        before[0, 0] = 1
        for at, chance in enumerate(chances[:-1]):
            moved = before[at, :-1] * chance
            before[at + 1] = before[at]
            before[at + 1, :-1] -= moved
            before[at + 1, 1:] += moved
        worth, ratios = self.weights.copy(), np.empty_like(chances)
        for at in reversed(range(len(chances))):
            beyond = before[at, -1] * worth[-1] + 1e-100
            taken, left = (
                np.einsum("ij,ij->j", before[at, :-1], part) + beyond for part in (worth[1:], worth[:-1])
            )
            ratios[at] = taken / left
            worth[:-1] = worth[:-1] * (1 - chances[at]) + worth[1:] * chances[at]
        return ratios, (worth[1] + 1e-100) / (worth[0] + 1e-100)


def tallies_of(rows: csr_array, least: Floats, most: Floats, penalty: Floats | None = None) -> list[Tallies]:
    """`rows` holds only ones. `penalty` is for each cell short or over, and is 0 for a must."""
    widths = np.diff(rows.indptr)
    fewest, most_cells = np.clip(least, 0, widths).astype(np.int64), np.clip(most, 0, widths).astype(np.int64)
    penalty = np.where(penalty, penalty, _MUST) if penalty is not None else np.full(len(widths), _MUST)
    counts = np.where(most_cells < widths, most_cells, fewest)
    batch = np.ceil(np.log2(counts + (counts > 1) + 0.5)) * 100 + np.ceil(np.log(widths + 1) / np.log(4))
    can_bind, found = (widths > 0) & ((fewest > 0) | (most_cells < widths)), []
    for key in np.unique(batch[can_bind]):
        chosen = np.flatnonzero(can_bind & (batch == key))
        nth = np.arange(widths[chosen].max())[:, None]
        members = np.where(
            nth < widths[chosen],
            rows.indices[np.minimum(rows.indptr[chosen] + nth, rows.nnz - 1)],
            rows.shape[1],
        )
        found.append(
            Tallies(
                members.astype(np.int64), fewest[chosen], most_cells[chosen], penalty[chosen], rows.shape[1]
            )
        )
    return found
