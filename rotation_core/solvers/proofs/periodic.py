"""One window limit on like days: some optimal schedule repeats, so the horizon drops out.

With "a pair at most m times in any W days" and K = aW + r, minimise (a + 1) c(A) + a c(B) over counts A for
r days and B for W - r days with A + B <= m; docs/models.md has the proof. That equals a c(A + B) + c(A), so
two separate flows bound it. If the bound is not met, their reduced costs rule out most pairs, and a small
integer program over the rest settles it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import NO_LIMIT
from rotation_core.solvers.forms.repeats import Spacing, Streak
from rotation_core.solvers.highs import Constraints, minimise, relax, whole_bound
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.counts import count_table, total_units
from rotation_core.solvers.proofs.peeling import peel
from rotation_core.solvers.proofs.transport import Flow, Transport, cheapest_flow
from rotation_core.solvers.record import NoSchedule


def window_of(instance: Instance) -> tuple[int, int] | None:
    """(W, m) of the tightest window that binds every worker."""
    for limit in instance.limits:
        if isinstance(limit, Spacing):
            return min(limit.gap + 1, instance.shape[2]), 1
        if isinstance(limit, Streak) and limit.most.max() < min(NO_LIMIT, instance.shape[2]):
            return int(limit.most.max()) + 1, int(limit.most.max())
    return None


def repeating(instance: Instance, length: int, most: int, clock: Clock) -> Iterator[tuple[Ints, int]]:
    """Ever better schedules under this window alone, each with a bound."""
    n_workers, _, n_days = instance.shape
    table = count_table(instance, most * instance.options(0)[:, :-1], range(length))
    cycle = _Cycle(table, n_days, length, clock)
    for bound in cycle.improve():
        blocks = [
            peel(counts, n_workers, days, clock)
            for counts, days in zip(cycle.best, cycle.lengths, strict=True)
        ]
        yield np.hstack(blocks)[:, np.arange(n_days) % length], bound


class _Cycle:
    """`best` holds the counts of block A and of block B."""

    def __init__(self, table: Transport, n_days: int, length: int, clock: Clock) -> None:
        self.table, self.clock = table, clock
        self.repeats, rest = divmod(n_days, length)
        self.lengths = rest, length - rest
        whole = cheapest_flow(table, clock)
        if whole is None:
            raise NoSchedule
        self.whole = whole
        first = self._block(0, whole.counts) if rest else None
        counts = first.counts if first else 0 * whole.counts
        self.best = np.stack([counts, whole.counts - counts])

    def improve(self) -> Iterator[int]:
        """Yields a bound after each step."""
        bound = self.repeats * total_units(self.table, self.whole.counts)
        alone = self._block(0, self.table.capacity) if self.lengths[0] else None
        if alone:
            bound += total_units(self.table, alone.counts)
            if self._units(self.best) > bound:
                self._complete(0, alone.counts)
        yield bound
        slack = self._units(self.best) - bound
        if alone and slack:
            in_second = self.repeats * np.maximum(self.whole.reduced, 0).astype(float)
            in_first = in_second + np.maximum(alone.reduced, 0)
            kept = np.stack([in_first < slack, in_second < slack]) & (self.table.capacity > 0)
            for floor in self._settle(kept) if kept.any() else [bound + slack]:
                yield min(max(bound, floor), self._units(self.best))

    def _units(self, counts: Ints) -> int:
        return total_units(self.table, counts[0]) + self.repeats * total_units(self.table, counts.sum(axis=0))

    def _block(self, block: int, capacity: Ints) -> Flow | None:
        table, days, length = self.table, self.lengths[block], sum(self.lengths)
        supply, demand = table.supply // length * days, table.demand // length * days
        return cheapest_flow(replace(table, capacity=capacity, supply=supply, demand=demand), self.clock)

    def _complete(self, block: int, counts: Ints) -> None:
        """Given one block, the best other block is a flow."""
        if other := self._block(1 - block, self.table.capacity - counts):
            both = np.stack([other.counts, counts] if block else [counts, other.counts])
            self.best = min(self.best, both, key=self._units)

    def _settle(self, kept: Bools) -> Iterator[int]:
        """The linear program first, then integer programs on ever more of the pairs that it leaves open."""
        block, cost, sums, amounts = self._equations(kept)
        shorter = int(np.argmin(self.lengths))

        def take(values: Ints) -> None:
            counts = np.zeros(kept.shape, np.int64)
            counts[kept] = values[block < 2]
            self._complete(shorter, counts[shorter])

        relaxed = relax(cost, sums, amounts, self.clock)
        if relaxed is None:
            yield self._units(self.best)
            return
        values, reduced, least = relaxed
        rounded = np.round(values)
        if np.abs(values - rounded).max() < 1e-7:
            take(rounded.astype(np.int64))
            yield self._units(self.best)
            return
        floor, reach, noise = whole_bound(least), 0.0, 1e-6 + 1e-11 * least
        while self._units(self.best) > floor:
            free = np.abs(reduced) <= reach + noise
            # With variables held at 0 and others not whole, HiGHS is slow, and has wrongly found no solution.
            rows = Constraints(sums.tocsc()[:, free].tocsr(), amounts, amounts)
            top = np.full(free.sum(), float(amounts.max()))
            found = minimise(cost[free], rows, top, self.clock, gap=0.9 / (least + 1))
            if found.values is not None:
                whole = np.zeros(len(free), np.int64)
                whole[free] = found.values
                take(whole)
            if not found.proven:
                break
            # A cheaper schedule must move a variable that was held, and pay its reduced cost.
            beyond = least + np.abs(reduced[~free]).min(initial=np.inf)
            floor = max(floor, min(self._units(self.best), whole_bound(beyond)))
            gap = self._units(self.best) - 1 - least
            reach = max(min(gap, max(4 * reach, gap / 32)), beyond - least)
            yield floor
        yield floor

    def _equations(self, kept: Bools) -> tuple[Ints, Floats, coo_array, Ints]:
        """Each variable's block and cost, and the equations. Block 2 is the room that a pair has left.

        As a variable, that room can be held at zero like any other, which shrinks the integer programs.
        """
        table, (n_rows, n_columns) = self.table, self.table.cost.shape
        used, n_nodes = kept.any(axis=0), n_rows + n_columns
        block, row, column = np.nonzero([*kept, used])
        each, real = np.arange(len(block)), np.flatnonzero(block < 2)
        nodes = np.concatenate([row[real], n_rows + column[real]]) + np.tile(block[real], 2) * n_nodes
        pairs = 2 * n_nodes + np.cumsum(used).reshape(used.shape)[row, column] - 1
        day = np.concatenate([table.supply, table.demand]) // sum(self.lengths)
        amounts = np.concatenate([np.outer(self.lengths, day).ravel(), table.capacity[used]])
        where = np.concatenate([nodes, pairs]), np.concatenate([real, real, each])
        sums = coo_array((np.ones(len(where[0])), where), (len(amounts), len(each)))
        return (
            block,
            table.cost[row, column] * np.array([self.repeats + 1.0, self.repeats, 0])[block],
            sums,
            amounts,
        )
