"""Each worker's graph of rows, from as many of their own limits as fit in it."""

from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import NO_TASK, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.rows import MISSING
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.row_graphs import Graph, graph_of, product

# A product is this much larger before its like nodes are merged.
_BEFORE_MERGING = 4


class OwnGraphs(NamedTuple):
    """`left_out` are the limits that some graph lacks."""

    graphs: list[Graph]
    left_out: list[Limit]


def own_graphs(instance: Instance, limits: list[Limit], most_edges: float, clock: Clock) -> OwnGraphs | None:
    """None if the graphs would be too large, or would hold nothing that the cells' LP lacks."""
    cells, n_workers = Program(instance, limits=[]).rows, instance.shape[0]
    parts, graphs = _Parts(instance, clock), []
    left_out = {id(limit): limit for limit in limits if not limit.is_personal}
    products: dict[object, tuple[Graph | None, list[Limit]]] = {}
    for worker, tasks in enumerate(cells.task):
        prices = np.where(cells.cell[worker] != MISSING, 0.0, np.inf)
        near: list[Graph] = []
        far: list[Graph] = []
        counts = []
        for limit in limits:
            if not limit.is_personal or not limit.concerns(worker):
                continue
            if (table := limit.by_cell(worker)) is not None:
                prices += table[tasks] * limit.weight if limit.weight else np.where(table[tasks], np.inf, 0)
            elif (graph := parts.graph(limit, worker, tasks)) is None:
                left_out[id(limit)] = limit
            elif limit.is_a_plain_count and not limit.weight:
                counts.append((limit, graph))
            else:
                (near if 2 * limit.reach < len(prices[0]) else far).append(graph)
        key = tuple(map(id, (*near, *far, *(count for _, count in counts)))), prices.tobytes()
        if key not in products:
            products[key] = _product(near, far, counts, prices, most_edges / n_workers, clock)
        whole, lacking = products[key]
        if whole is None:
            return None
        graphs.append(whole)
        left_out |= {id(limit): limit for limit in lacking}
    if all(graph.width == 1 for graph in graphs) or sum(graph.n_edges for graph in graphs) > 2 * most_edges:
        return None
    return OwnGraphs(graphs, list(left_out.values()))


def _product(
    near: list[Graph],
    far: list[Graph],
    counts: list[tuple[Limit, Graph]],
    prices: Floats,
    room: float,
    clock: Clock,
) -> tuple[Graph | None, list[Limit]]:
    """With those of `counts` that there is room for, and the limits of the others.

    The limits on a few periods merge into far fewer nodes, which those on the whole row then multiply.
    """
    nothing, lacking = np.zeros_like(prices), []
    whole = product(near, prices, _BEFORE_MERGING * room, clock)
    whole = whole and product([whole, *far], nothing, _BEFORE_MERGING * room, clock)
    if whole is None or whole.base == np.inf:
        return None, []
    for limit, count in sorted(counts, key=lambda one: one[1].width):
        may_fit = whole.n_edges * count.width <= 2 * room
        if may_fit and (wider := product([whole, count], nothing, 2 * room, clock)) and wider.base < np.inf:
            whole = wider
        else:
            lacking.append(limit)
    return whole, lacking


class _Parts:
    """The graph of each limit alone, which workers with the same skills, days and past have in common."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.clock = instance, clock
        self._known: dict[tuple[int, bytes], Graph | None] = {}

    def graph(self, limit: Limit, worker: int, tasks: Ints) -> Graph | None:
        instance = self.instance
        present = instance.present[worker]
        facts = tasks, present, instance.units.allowed[worker], instance.timeline.known[worker]
        key = id(limit), b"".join(fact.tobytes() for fact in (*facts, limit.own_numbers(worker)))
        if key not in self._known:
            self.clock.tick()
            self._known[key] = graph_of(limit, worker, tasks, present | (tasks == NO_TASK)[:, None])
        return self._known[key]
