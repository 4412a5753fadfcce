"""The cells of the time-indexed program, and a place for each limit to write its rows."""

from copy import copy
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from rotation_core.model.arrays import Bools, Floats, Ints

MISSING = -1


class Rows:
    """Rows of the form sum(weight * variable) <= most, over variables between 0 and their `upper`.

    Attributes:
        task: workers × slots; the task in each of a worker's slots. The last slot is having no task.
        cell: workers × slots × days; the variable for each, or MISSING.
        soft, weight: whether the rows now being added may be broken, and the weight if they are a preference.
        slacks: variables that each stand for one breach, with that weight.
        reals: the variables that need not be whole numbers.
        has_repeats: a variable may stand twice in one row.
    """

    def __init__(self, task: Ints, cell: Ints) -> None:
        self.task, self.cell = task, cell
        self.soft, self.weight, self.has_repeats = False, 0, False
        self.upper: list[Floats] = [np.ones(int(cell.max()) + 1)]
        self.slacks: list[tuple[Ints, int]] = []
        self.reals: list[Ints] = []
        self._blocks: list[tuple[Ints, Floats, Ints, Floats]] = []

    @property
    def work(self) -> Ints:
        """`cell` without the last slot."""
        return self.cell[:, :-1]

    def seen_as(self, task: Ints, cell: Ints) -> "Rows":
        """With other cells, and writing into the same program."""
        other = copy(self)
        other.task, other.cell = task, cell
        return other

    def variables(self, shape: tuple[int, ...], upper: float = 1.0, are_whole: bool = True) -> Ints:
        start, count = sum(map(len, self.upper)), int(np.prod(shape))
        self.upper.append(np.full(count, float(upper)))
        self.reals += [] if are_whole else [np.arange(start, start + count)]
        return np.arange(start, start + count).reshape(shape)

    def variables_where(self, exists: Bools) -> Ints:
        found = np.full(exists.shape, MISSING)
        found[exists] = self.variables((int(exists.sum()),))
        return found

    def slack_variables(self, shape: tuple[int, ...], upper: float = 1.0) -> Ints:
        if not self.soft:
            return np.full(shape, MISSING)
        self.slacks.append((slacks := self.variables(shape, upper), self.weight))
        return slacks

    def at_most(self, most: Any, *terms: tuple[Ints, Any], upper: float = 1.0) -> None:
        """Add rows. A term is (variables, weights): the last axis runs along a row, the others over rows.

        Rows that cannot bind are left out, given that no variable with a positive weight is above `upper`.
        """
        lead = np.broadcast_shapes(*(cells.shape[:-1] for cells, _ in terms))
        shapes = [(*lead, cells.shape[-1]) for cells, _ in terms]
        cells, weights = (
            np.concatenate([np.broadcast_to(t[part], s) for t, s in zip(terms, shapes, strict=True)], axis=-1)
            for part in (0, 1)
        )
        used = (cells != MISSING) & (weights != 0)
        most = np.broadcast_to(most, lead)
        can_bind = np.where(used & (weights > 0), weights, 0).sum(axis=-1) * upper > most
        used &= can_bind[..., None]
        self._blocks.append((cells[used], weights[used], used.sum(axis=-1)[can_bind], most[can_bind]))

    def take(self) -> tuple[csr_array, Floats]:
        """The rows added since the last call, over all the variables so far."""
        cells, weights, lengths, most = (
            np.concatenate([block[part] for block in self._blocks] + [np.empty(0, np.int64)])
            for part in range(4)
        )
        self._blocks = []
        starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
        shape = (len(most), sum(map(len, self.upper)))
        matrix = csr_array((weights.astype(float), cells.astype(np.int32), starts), shape)
        if self.has_repeats:
            matrix.sum_duplicates()
            matrix.eliminate_zeros()
        return matrix, most.astype(float)


def write_how_many_are_used(rows: Rows, cells: Ints, owed: Ints, room: Ints) -> None:
    """Limit how many sets have any cell. The last axes of `cells` are sets, periods and a period's cells."""
    used = rows.variables_where((cells != MISSING).any(axis=(-2, -1)))
    slack = rows.slack_variables((*room.shape, 1), used.shape[-1])
    if room.min() < used.shape[-1]:
        rows.at_most(0, (cells, 1), (used[..., None, None], -1))
        rows.at_most(room, (used, 1), (slack, -1))
    if owed.any():
        rows.at_most(0, (used[..., None], 1), (cells.reshape(*used.shape, -1), -1))
        rows.at_most(-owed, (used, -1), (slack, -1))


def earlier(cells: Ints, periods: int) -> Ints:
    """What stood so many periods before. Periods are the last axis but one."""
    shifted = np.full_like(cells, MISSING)
    shifted[..., periods:, :] = cells[..., : max(cells.shape[-2] - periods, 0), :]
    return shifted


def padded(cells: Ints, before: int = 0, after: int = 0) -> Ints:
    """`cells` with MISSING days added at either end."""
    return np.pad(cells, [(0, 0)] * (cells.ndim - 1) + [(before, after)], constant_values=MISSING)


def by_shift(cells: Ints, length: int) -> Ints:
    """The last axis split into shifts × periods; a short last shift is padded."""
    return padded(cells, after=-cells.shape[-1] % length).reshape(*cells.shape[:-1], -1, length)
