"""The capacitated transportation problem, solved exactly in integers by the primal-dual method.

Every row and column has a price, and the flow always suits the prices: a pair cheaper than its two
prices is full, a dearer one is empty. Each phase pushes a maximum flow over the pairs that cost exactly
their prices, then moves the prices by shortest-path distances so that more pairs do. Once nothing is left
to send, the prices prove the flow optimal. Phases run on a few promising pairs a row, and the whole table
is priced at the end to let in any that were missed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, maximum_flow

from rotation_core.model.arrays import Bools, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.proofs.first_prices import FAR, first_prices

_SMALL_TABLE = 1600
_SPARE_CANDIDATES = 8


@dataclass(frozen=True)
class Transport:
    """Minimise sum(cost * x + square * x**2) with 0 <= x <= capacity and the given row and column sums."""

    cost: Ints
    capacity: Ints
    supply: Ints
    demand: Ints
    square: Ints | None = None


@dataclass(frozen=True)
class Flow:
    counts: Ints
    prices: Ints
    reduced: Ints


def cheapest_flow(table: Transport, clock: Clock, prices: Ints | None = None) -> Flow | None:
    """The optimal flow, or None if there is no flow. `prices` from a like table give a head start."""
    n_rows = len(table.supply)
    usable = table.capacity > 0
    if prices is None:
        prices = first_prices(table.cost, table.capacity, table.supply, table.demand)
    counts = np.zeros_like(table.cost)
    reduced = table.cost - prices[:n_rows, None] + prices[n_rows:]
    chosen = usable if table.square is not None else _promising(table, reduced, usable)
    while True:
        arcs = _Arcs(table, chosen, counts, prices)
        stranded = arcs.balance(clock)
        prices = arcs.prices
        counts[arcs.row, arcs.column] = arcs.flow
        reduced = table.cost - prices[:n_rows, None] + prices[n_rows:]
        if stranded is not None:
            exits = usable & ~chosen & stranded[:n_rows, None] & ~stranded[n_rows:]
            if not exits.any():
                return None
            chosen = chosen | _promising(table, reduced, exits)
        elif (missed := usable & ~chosen & (reduced < 0)).any():
            chosen = chosen | _promising(table, reduced, missed)
        else:
            return Flow(counts, prices, reduced)


def _promising(table: Transport, reduced: Ints, among: Bools) -> Bools:
    """The cheapest few pairs of each row and column: as many as it must fill, and some to spare."""
    if among.size <= _SMALL_TABLE or among.sum() <= 4 * sum(among.shape):
        return among
    # A scatter breaks ties, which would else send every row to the same few columns.
    scatter = np.random.default_rng(0).random(reduced.shape, np.float32)
    keys = np.where(among, reduced.astype(np.float32) + scatter, np.float32(FAR))
    picked = np.zeros_like(among)
    for side, view, amount, capacity in (
        (keys, picked, table.supply, table.capacity),
        (keys.T, picked.T, table.demand, table.capacity.T),
    ):
        needed = amount * np.count_nonzero(capacity, axis=1) // np.maximum(capacity.sum(axis=1), 1)
        last = np.minimum(needed + needed // 4 + _SPARE_CANDIDATES, side.shape[1] - 1)
        ordered = np.sort(np.ascontiguousarray(side), axis=1)
        view |= side <= ordered[np.arange(len(side)), last][:, None]
    return picked & among


class _Arcs:
    """The chosen pairs as a graph: rows are nodes 0..R-1, and columns follow."""

    def __init__(self, table: Transport, chosen: Bools, counts: Ints, prices: Ints) -> None:
        self.row, self.column = where = np.nonzero(chosen)
        self.head = self.column + len(table.supply)
        self.cost, self.capacity, self.flow = table.cost[where], table.capacity[where], counts[where]
        self.square = None if table.square is None else table.square[where]
        self.prices = prices.copy()
        self.supply = np.concatenate([table.supply, -table.demand])
        self.size = len(self.supply)
        # Each pair is an edge both ways; sorted by tail, they form one sparse matrix for all phases.
        tails = np.concatenate([self.row, self.head])
        self.order = np.argsort(tails, kind="stable")
        self.tails = tails[self.order]
        self.heads = np.concatenate([self.head, self.row])[self.order].astype(np.int32)
        starts = np.searchsorted(self.tails, np.arange(self.size + 1)).astype(np.int32)
        self.graph = csr_array((np.zeros(len(tails)), self.heads, starts), shape=(self.size, self.size))
        self.mirror = np.argsort(self.order)[(self.order + len(self.row)) % max(len(tails), 1)]

    def balance(self, clock: Clock) -> Bools | None:
        """Send all the supply. If some cannot leave, return the nodes that it can reach."""
        reduced = self._reduced()
        if self.square is None:
            self.flow = np.where(reduced < 0, self.capacity, np.where(reduced > 0, 0, self.flow))
        else:
            step = np.maximum(2 * self.square, 1)
            wanted = np.where(self.square > 0, -((reduced + self.square) // step), (reduced < 0) * FAR)
            self.flow = np.clip(wanted, 0, self.capacity)
        forwards = True
        while True:
            clock.tick()
            self._push()
            excess = self._excess()
            if not excess.any():
                return None
            costs, room = self._residual()
            lengths = np.where(room > 0, costs, np.inf)
            # Searching from each side in turn keeps one large tree from swallowing all the paths.
            self.graph.data = lengths if forwards else lengths[self.mirror]
            sources = np.flatnonzero(excess > 0 if forwards else excess < 0)
            distance = dijkstra(self.graph, indices=sources, min_only=True)
            reached = np.isfinite(distance)
            targets = reached & (excess < 0 if forwards else excess > 0)
            if not targets.any():
                return reached if forwards else ~reached
            moved = np.minimum(distance, distance[targets].max()).astype(np.int64)
            self.prices += -moved if forwards else moved
            self.prices -= self.prices[0]
            forwards = not forwards

    def _reduced(self) -> Ints:
        return self.cost - self.prices[self.row] + self.prices[self.head]

    def _excess(self) -> Ints:
        net = np.bincount(self.row, self.flow, self.size) - np.bincount(self.head, self.flow, self.size)
        return np.asarray(self.supply - net.astype(np.int64))

    def _residual(self) -> tuple[Ints, Ints]:
        """For each edge, the reduced cost of one more unit, and how many units go at that cost."""
        reduced = self._reduced()
        lengths = np.concatenate([reduced, -reduced])
        room = np.concatenate([self.capacity - self.flow, self.flow])
        if self.square is not None:
            lengths += np.concatenate([self.square * (2 * self.flow + 1), self.square * (1 - 2 * self.flow)])
            room = np.where(np.tile(self.square, 2) > 0, np.minimum(room, 1), room)
        return lengths[self.order], room[self.order]

    def _push(self) -> None:
        lengths, room = self._residual()
        excess = self._excess()
        tight = np.flatnonzero((lengths == 0) & (room > 0))
        givers, takers = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        if not len(tight) or not len(givers):
            return
        source, sink = self.size, self.size + 1
        tails = np.concatenate([self.tails[tight], takers, np.full(len(givers), source)])
        heads = np.concatenate([self.heads[tight], np.full(len(takers), sink), givers])
        amounts = np.concatenate([room[tight], -excess[takers], excess[givers]])
        pushed = largest_flow(tails, heads, amounts, source, sink)[: len(tight)]
        change = np.zeros(len(room), np.int64)
        change[self.order[tight]] = np.maximum(pushed, 0)
        self.flow += change[: len(self.flow)] - change[len(self.flow) :]


def largest_flow(tails: Ints, heads: Ints, capacity: Ints, source: int, sink: int) -> Ints:
    """The net amount on each edge in a maximum flow. The sink is the last node."""
    size = sink + 1
    keys = tails * size + heads
    order = np.argsort(keys, kind="stable")
    starts = np.searchsorted(tails[order], np.arange(size + 1)).astype(np.int32)
    graph = csr_array((capacity[order].astype(np.int32), heads[order].astype(np.int32), starts), (size, size))
    flow = maximum_flow(graph, source, sink).flow
    flow.sort_indices()
    found = np.repeat(np.arange(size) * size, np.diff(flow.indptr)) + flow.indices
    return flow.data[np.searchsorted(found, keys)].astype(np.int64)
