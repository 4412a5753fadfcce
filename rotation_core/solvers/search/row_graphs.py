"""All the rows that a worker may follow, as the paths through a graph with a layer for each period.

Rows that a limit remembers alike lead to the same node. So limits on a whole row, such as contract hours or
weekends, fit here, where the chains of `chains.py` hold only those within a few periods.
"""

from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Limit

# In one layer of one limit's graph.
_MOST_NODES = 400


class Layer(NamedTuple):
    """Nodes × slots: where each choice leads, and what it costs. That is infinite where it is barred."""

    leads_to: Ints
    cost: Floats


class Graph(NamedTuple):
    """A row costs `base`, and what its path adds."""

    layers: list[Layer]
    base: float

    @property
    def n_edges(self) -> int:
        return sum(layer.cost.size for layer in self.layers)

    @property
    def width(self) -> int:
        return max(len(layer.cost) for layer in self.layers)


def graph_of(limit: Limit, worker: int, tasks: Ints, is_open: Bools) -> Graph | None:
    """`tasks` holds each slot's task, and `is_open` is slots × periods. None if the limit does not suit."""
    n_days, rows = is_open.shape[1], np.full((1, is_open.shape[1]), NO_TASK)
    offers, links = [rows], []
    for day in range(n_days):
        rows = np.repeat(rows, len(tasks), axis=0)
        rows.reshape(-1, len(tasks), n_days)[..., day] = np.where(
            is_open[:, day], tasks, tasks[is_open[:, day].argmax()]
        )
        memory = limit.memory(rows, np.full(len(rows), worker), day + 1) if day + 1 < n_days else rows[:, :0]
        if memory is None:
            return None
        first, node = _alike(memory)
        if len(first) > _MOST_NODES:
            return None
        offers.append(rows)
        links.append((first, node.reshape(-1, len(tasks))))
        rows = rows[first]
    every = np.vstack(offers)
    breaches = np.asarray(limit.breaches(every, np.full(len(every), worker)).sum(axis=1), float)
    before, *totals = np.split(breaches, np.cumsum([len(one) for one in offers[:-1]]))
    base, layers = float(before[0]), []
    for day, ((first, node), total) in enumerate(zip(links, totals, strict=True)):
        layers.append(
            Layer(node, np.where(is_open[:, day], total.reshape(node.shape) - before[:, None], np.inf))
        )
        before = total[first]
    layers, least = _tidied(layers, bars_extras=not limit.weight)
    if limit.weight:
        return Graph(
            [Layer(node, cost * limit.weight) for node, cost in layers], (base + least) * limit.weight
        )
    return Graph(layers, np.inf if base + least else 0.0)


def product(graphs: list[Graph], prices: Floats, most_edges: float, clock: Clock) -> Graph | None:
    """The rows that all of `graphs` allow. None if that is too large. `prices` is slots × periods."""
    plain, stateful = prices.T.copy(), []
    for graph in graphs:
        if graph.width == 1:
            plain += np.vstack([layer.cost for layer in graph.layers])
        else:
            stateful.append(graph)
    nodes, layers, size = np.zeros((1, len(stateful)), np.int64), [], 0
    for day, own in enumerate(plain):
        clock.tick()
        cost, after = np.tile(own, (len(nodes), 1)), np.zeros((len(nodes), len(own), len(stateful)), np.int64)
        for at, graph in enumerate(stateful):
            cost += graph.layers[day].cost[nodes[:, at]]
            after[..., at] = graph.layers[day].leads_to[nodes[:, at]]
        is_allowed, leads_to = np.isfinite(cost), np.zeros(cost.shape, np.int64)
        size += cost.size
        if size > most_edges or not is_allowed.any():
            return None
        first, leads_to[is_allowed] = _alike(after[is_allowed])
        nodes = after[is_allowed][first]
        layers.append(Layer(leads_to, cost))
    layers, least = _tidied(layers, bars_extras=False)
    return Graph(layers, least + sum(graph.base for graph in graphs))


def _tidied(layers: list[Layer], bars_extras: bool) -> tuple[list[Layer], float]:
    """Nodes with the same future become one, and each cost is the extra over the cheapest way on.

    Also the cost of the cheapest path.
    """
    to_go, names, tidy = np.zeros(int(layers[-1].leads_to.max()) + 1), None, []
    for leads_to, cost in reversed(layers):
        onward = cost + to_go[leads_to]
        to_go = onward.min(axis=1)
        extra = onward - np.where(np.isfinite(to_go), to_go, 0)[:, None]
        extra[(extra > 0) & bars_extras] = np.inf
        leads_to = np.where(np.isfinite(extra), 0 if names is None else names[leads_to], 0)
        first, names = _alike(np.hstack([leads_to, extra]))
        tidy.append(Layer(leads_to[first], extra[first]))
    return tidy[::-1], float(to_go[0])


def _alike(table: np.ndarray) -> tuple[Ints, Ints]:
    """The first row of each kind, and each row's kind."""
    if not table.shape[1] or len(table) == 1:
        return np.zeros(1, np.int64), np.zeros(len(table), np.int64)
    order = np.lexsort(table.T)
    ordered, kinds = table[order], np.empty(len(table), np.int64)
    opens = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    kinds[order] = np.cumsum(opens) - 1
    return order[opens], kinds


class Paths:
    """The graphs of several workers side by side, so that one pass prices them all."""

    def __init__(self, graphs: list[Graph]) -> None:
        self._base = np.array([graph.base for graph in graphs])
        sizes = np.array([[*(len(layer.cost) for layer in graph.layers), 1] for graph in graphs]).T
        self._sizes, starts = sizes[:-1], np.cumsum(sizes, axis=1) - sizes
        self._leads_to, self._cost = [], []
        for day, layers in enumerate(zip(*(graph.layers for graph in graphs), strict=True)):
            onward = np.repeat(starts[day + 1], sizes[day])[:, None]
            self._leads_to.append(
                np.ascontiguousarray((np.vstack([one.leads_to for one in layers]) + onward).T)
            )
            self._cost.append(np.ascontiguousarray(np.vstack([one.cost for one in layers]).T))

    def cheapest(self, prices: Floats) -> tuple[Ints, Floats]:
        """Each worker's slots, and the cost of that row alone. `prices` is periods × slots × workers."""
        to_go, onward = np.zeros(len(self._base)), []
        for day in reversed(range(len(prices))):
            total = to_go.take(self._leads_to[day])
            total += self._cost[day]
            total += np.repeat(prices[day], self._sizes[day], axis=1)
            onward.append(total)
            to_go = total.min(axis=0)
        node, slots, cost = np.arange(len(self._base)), [], self._base.copy()
        for day, total in enumerate(reversed(onward)):
            slots.append(slot := total[:, node].argmin(axis=0))
            cost += self._cost[day][slot, node]
            node = self._leads_to[day][slot, node]
        return np.array(slots).T, cost
