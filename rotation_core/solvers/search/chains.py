"""Weighs all the rows that each worker could follow, without listing them.

A row is a chain of blocks of one or two periods. A table for each worker says which block may follow which,
under the limits that fit in two blocks: for four slots a day, that is every rule within the day. The tables
are the same every day, so a pass along all the chains is a few products of matrices.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotation_core.model.arrays import NO_TASK, Floats, Ints
from rotation_core.model.timeline import AWAY, SPARE
from rotation_core.solvers.forms.limit import Limit, ScopedLimit
from rotation_core.solvers.forms.rows import MISSING
from rotation_core.solvers.forms.window import Layout, Window
from rotation_core.solvers.search.program import Program

Reals = NDArray[np.floating]


class Precision(NamedTuple):
    """Limits that keep products in range. `faintest` is the log of the least weight beside the best."""

    kind: type[np.floating]
    faintest: float
    least_message: float
    tiny: float


SINGLE, DOUBLE = Precision(np.float32, -16, 1e-22, 1e-37), Precision(np.float64, -50, 1e-80, 1e-300)

LAYOUTS = [Layout(blocks) for blocks in ((1,), (2,), (2, 1), (2, 2), (3, 2), (3, 3))]
# The entries of all tables together. It bounds the time of a pass, and the memory.
MOST_ENTRIES = 12_000_000
# Products wasted on padding that cost about as much as the calls for one more group of workers.
_WASTE = 3_000_000


def entries_of(layout: Layout, options: Ints) -> int:
    """`options` holds each worker's number of tasks."""
    return int(((options + 1.0) ** (layout.blocks[0] + layout.blocks[-1])).sum())


class Chains:
    """`penalty` is the log of what an unmet preference of weight 1 divides a row's weight by."""

    def __init__(
        self, program: Program, layout: Layout, limits: list[Limit], penalty: float, precision: Precision
    ) -> None:
        sizes = (program.rows.work != MISSING).any(axis=2).sum(axis=1)
        repeats = -(-program.instance.shape[2] // layout.cycle)
        self._groups = [
            _Group(program, who, layout, limits, penalty, precision) for who in _alike(sizes, layout, repeats)
        ]
        self.layout, self._n_cells, self._kind = layout, program.n_cells, precision.kind

    def restart(self) -> None:
        for group in self._groups:
            group.restart()

    def shares(self, fields: Reals) -> tuple[Reals, Reals]:
        """Each cell's share of its worker's rows, and its odds. A row weighs exp(its cells' fields)."""
        padded = np.concatenate([fields, [0, -np.inf]], dtype=self._kind)
        shares, odds = np.empty_like(padded), np.empty_like(padded)
        for group in self._groups:
            shares[group.cells], odds[group.cells] = group.shares(padded[group.cells])
        odds[self._n_cells] = 0
        return shares[: self._n_cells], odds[:-1]

    def cheapest(self, costs: Floats) -> float:
        """The sum over the workers of the cost of their cheapest row."""
        padded = np.concatenate([costs, [0, np.inf]])
        return sum(group.cheapest(padded[group.cells]) for group in self._groups)


def _alike(sizes: Ints, layout: Layout, repeats: int) -> list[Ints]:
    """Workers with about as many tasks share arrays."""
    groups: list[Ints] = []
    for size in np.unique(sizes)[::-1]:
        who = np.flatnonzero(sizes == size)
        if groups:
            padded = entries_of(layout, np.full(len(who), sizes[groups[-1][0]]))
            if (padded - entries_of(layout, sizes[who])) * repeats <= _WASTE:
                who = np.concatenate([groups.pop(), who])
        groups.append(who)
    return groups


class _Table:
    """Which block may follow which, for each worker.

    Where its rows are of few kinds, it is kept as two thin factors.
    """

    def __init__(self, weights: Reals) -> None:
        _, n_rows, n_columns = weights.shape
        prints = weights @ np.random.default_rng(0).random(n_columns)
        kinds = [np.unique(row.round(9), return_index=True, return_inverse=True)[1:] for row in prints]
        most = max(len(firsts) for firsts, _ in kinds)
        self.forwards = [np.ascontiguousarray(weights)]
        if most * (n_rows + n_columns) < n_rows * n_columns / 1.5:
            distinct = np.array(
                [rows[np.resize(firsts, most)] for rows, (firsts, _) in zip(weights, kinds, strict=True)]
            )
            self.forwards = [
                (np.array([kind for _, kind in kinds])[..., None] == np.arange(most)).astype(weights.dtype),
                distinct,
            ]
        self.backwards = [np.ascontiguousarray(factor.swapaxes(1, 2)) for factor in reversed(self.forwards)]


class _Group:
    """Arrays are workers × the repeats of the cycle × the ways to fill a block."""

    def __init__(
        self,
        program: Program,
        who: Ints,
        layout: Layout,
        limits: list[Limit],
        penalty: float,
        precision: Precision,
    ) -> None:
        self.precision = precision
        self.who, self.layout, self.instance = who, layout, program.instance
        self.starts = np.cumsum([0, *layout.blocks]).tolist()
        self.symbols, cells = self._options(program, limits)
        self.cells = np.ascontiguousarray(
            cells.reshape(*cells.shape[:2], -1, layout.cycle).transpose(3, 0, 2, 1)
        )
        self.tables = [self._table(block, limits, penalty) for block in range(len(layout.blocks))]
        self.members = [self._members(size) for size in layout.blocks]
        self.opening = self._opening(limits, penalty)
        self.restart()

    def restart(self) -> None:
        shapes = [
            (len(self.who), self.cells.shape[2], self.symbols.shape[1] ** size) for size in self.layout.blocks
        ]
        self.ahead, self.behind = (
            [np.ones(shape, self.precision.kind) for shape in shapes] for _ in range(2)
        )
        self.ahead[0][:, 0] = self.opening

    def shares(self, fields: Reals) -> tuple[Reals, Reals]:
        fields -= fields.max(axis=3, keepdims=True)
        cells = np.exp(np.maximum(fields, self.precision.faintest)) * (fields > -np.inf)
        weights = [
            self._product(cells[start:], members)
            for start, members in zip(self.starts, self.members, strict=False)
        ]
        ahead, behind, last = self.ahead, self.behind, len(weights) - 1
        # Messages within a cycle are exact. Those between cycles move on by one cycle at each call.
        ahead[0][:, 1:] = self._passed(ahead[last] * weights[last], self.tables[last].forwards)[:, :-1]
        behind[last][:, :-1] = self._passed(behind[0] * weights[0], self.tables[last].backwards)[:, 1:]
        if last:
            ahead[1] = self._passed(ahead[0] * weights[0], self.tables[0].forwards)
            behind[0] = self._passed(behind[1] * weights[1], self.tables[0].backwards)
        for block, whole in enumerate(weights):
            whole = (whole * ahead[block] * behind[block]).reshape(-1, whole.shape[2])
            for at, members in enumerate(self.members[block]):
                cells[self.starts[block] + at] = (whole @ members.T).reshape(cells.shape[1:])
        cells /= cells @ np.ones((cells.shape[3], 1), self.precision.kind) + self.precision.tiny
        # An option that was raised to the faintest weight gets its own odds, so as not to mislead its row.
        own = np.exp(np.clip(fields - self.precision.faintest, -30, 0))
        others = np.maximum(1 - cells, 8 * np.finfo(cells.dtype).eps)
        return cells, own * (cells + self.precision.least_message) / others

    def _passed(self, weights: Reals, factors: list[Reals]) -> Reals:
        message = reduce(np.matmul, factors, weights)
        message *= 1 / (message @ np.ones((message.shape[2], 1), message.dtype) + self.precision.tiny)
        message += self.precision.least_message
        return message

    def cheapest(self, costs: Floats) -> float:
        barriers = [np.where(reduce(np.matmul, table.forwards) > 0, 0, np.inf) for table in self.tables]
        least = np.where(self.opening > 2 * self.precision.least_message, 0, np.inf)
        for number, (repeat, block) in enumerate(np.ndindex(costs.shape[2], len(barriers))):
            if number:
                least = (least[:, :, None] + barriers[block - 1]).min(axis=1)
            for at, members in enumerate(self.members[block]):
                least += costs[self.starts[block] + at, :, repeat][:, members.argmax(axis=0)]
        return float(least.min(axis=1).sum())

    @staticmethod
    def _product(cells: Reals, members: list[Reals]) -> Reals:
        spread = (
            period.reshape(-1, period.shape[2]) @ ways for period, ways in zip(cells, members, strict=False)
        )
        return np.asarray(reduce(np.multiply, spread)).reshape(*cells.shape[1:3], -1)

    def _members(self, size: int) -> list[Reals]:
        """For each period of a block: symbols × the ways to fill the block, 1 where they agree."""
        n_symbols = self.symbols.shape[1]
        ways = np.indices((n_symbols,) * size).reshape(size, 1, -1)
        return list((ways == np.arange(n_symbols)[:, None]).astype(self.precision.kind))

    def _options(self, program: Program, limits: list[Limit]) -> tuple[Ints, Ints]:
        """Each worker's symbols, and the cell for each in each period. Beyond the plan, everyone is away."""
        rows, who = program.rows, self.who
        width = max(int((rows.work[who] != MISSING).any(axis=2).cumsum(axis=1).argmax(axis=1).max()) + 1, 1)
        present, beyond = self.instance.present[who], -self.instance.shape[2] % self.layout.cycle
        tasks, work, rests = rows.task[who, :width], rows.work[who, :width], rows.cell[who, -1]
        scoped = (limit for limit in limits if isinstance(limit, ScopedLimit))
        if all(limit.packing for limit in limits) and not any(
            limit.scope.group_of[SPARE] >= 0 for limit in scoped
        ):
            idle = {AWAY: rests}
        else:
            idle = {SPARE: np.where(present, rests, MISSING), AWAY: np.where(present, MISSING, rests)}
        cells = np.concatenate([work, *(one[:, None] for one in idle.values())], axis=1)
        cells = np.pad(cells, [(0, 0), (0, 0), (0, beyond)], constant_values=MISSING)
        cells[:, -1, cells.shape[2] - beyond :] = program.n_cells
        return np.hstack([tasks, np.tile(list(idle), (len(who), 1))]), cells

    def _table(self, block: int, limits: list[Limit], penalty: float) -> _Table:
        sizes, n_symbols = self.layout.blocks, self.symbols.shape[1]
        first, second = sizes[block], sizes[(block + 1) % len(sizes)]
        weights = self._weights(self._axes(first + second), self.starts[block], first, limits, penalty)
        whole = np.broadcast_to(weights, (len(self.who), *[n_symbols] * (first + second)))
        return _Table(whole.reshape(len(self.who), n_symbols**first, -1))

    def _opening(self, limits: list[Limit], penalty: float) -> Reals:
        size, before = self.layout.blocks[0], self.layout.blocks[-1]
        cells = self._axes(size)
        nobody = [np.full((1,) * (size + 1), AWAY)] * before
        shape = (len(self.who), *[self.symbols.shape[1]] * size)
        weights = np.broadcast_to(
            self._weights([*nobody, *cells], -before, before, limits, penalty), shape
        ).reshape(len(self.who), -1)
        if self.instance.has_past and size <= self.instance.shape[2]:
            rows = np.full((weights.size, self.instance.shape[2]), NO_TASK)
            rows[:, :size] = np.stack([np.broadcast_to(cell, shape).ravel() for cell in cells], axis=1).clip(
                NO_TASK
            )
            for limit in (limit for limit in limits if limit.packing and not limit.weight):
                is_kept = ~limit.breaches(rows, np.repeat(self.who, weights.shape[1]))[:, :size].any(axis=1)
                weights = weights * np.reshape(is_kept, weights.shape)
        return np.asarray(weights + self.precision.least_message, self.precision.kind)

    def _axes(self, periods: int) -> list[Ints]:
        shapes = ([-1 if axis == at else 1 for axis in range(periods)] for at in range(periods))
        return [self.symbols.reshape(len(self.who), *shape) for shape in shapes]

    def _weights(
        self, cells: list[Ints], first: int, split: int, limits: list[Limit], penalty: float
    ) -> Reals:
        who = self.who.reshape(-1, *[1] * (cells[-1].ndim - 1))
        weights, window = np.ones(who.shape, self.precision.kind), Window(cells, who, first, split)
        for limit in limits:
            breaches = np.asarray(limit.in_window(window))
            if breaches.any():
                weights = weights * (
                    np.exp(breaches * -penalty * min(limit.weight, 2)) if limit.weight else breaches == 0
                )
        return np.asarray(weights, self.precision.kind)
