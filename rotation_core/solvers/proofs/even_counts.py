"""Of the cheapest counts, the most even.

A sum of squares is a flow problem again, so each aim is one more flow.

A flow's prices say exactly which other flows are as good. So each aim narrows a range for every count, and
the next aim is solved within those ranges.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.evenness import Band, Spread, Squares
from rotation_core.solvers.proofs.transport import Flow, Transport, cheapest_flow

# One period repays a debt by at most this part of a fair share, or by one turn.
_REPAID = 0.25


@dataclass(frozen=True)
class Ranges:
    """Laid out as the flow's table. `counts` is one flow that lies within them."""

    counts: Ints
    fewest: Ints
    most: Ints


def as_good_as(table: Transport, flow: Flow) -> Ranges:
    counts, square = flow.counts, 0 if table.square is None else table.square
    up = (flow.reduced + square * (2 * counts + 1) == 0) & (counts < table.capacity)
    down = (flow.reduced + square * (2 * counts - 1) == 0) & (counts > 0)
    # A count can change only around a cycle of such steps.
    n_rows, size = len(table.supply), sum(counts.shape)
    (row, column), (back_row, back_column) = np.nonzero(up), np.nonzero(down)
    edges = np.concatenate([row, n_rows + back_column]), np.concatenate([n_rows + column, back_row])
    graph = csr_array((np.ones(len(edges[0])), edges), (size, size))
    part = connected_components(graph, connection="strong")[1]
    on_a_cycle, stride = part[:n_rows, None] == part[n_rows:], np.where(square, 1, table.capacity)
    fewest, most = counts - stride * (down & on_a_cycle), counts + stride * (up & on_a_cycle)
    return Ranges(counts, np.maximum(fewest, 0), np.minimum(most, table.capacity))


def evenest(
    table: Transport, ranges: Ranges, turns: Squares, tasks: Squares, clock: Clock
) -> tuple[Ranges, Ranges]:
    """The ranges after turns, and after tasks too."""
    workers, present = slice(len(turns.square)), table.supply[: len(turns.square), None]
    square, linear = np.zeros_like(table.cost), np.zeros_like(table.cost)
    # The table counts spare periods, which are the periods present less the turns.
    square[workers, -1:], linear[workers, -1:] = turns.square, -2 * turns.square * present - turns.linear
    by_turns = _narrowed(table, ranges, square, linear, clock)
    square, linear = np.zeros_like(table.cost), np.zeros_like(table.cost)
    square[workers, :-1], linear[workers, :-1] = tasks.square, tasks.linear
    return by_turns, _narrowed(table, by_turns, square, linear, clock)


def within_bands(
    table: Transport, ranges: Ranges, turns: Squares, tasks: Squares, clock: Clock
) -> tuple[Ranges, list[Spread]]:
    """`ranges`, kept near the shares that would be fair with no past. `turns` and `tasks` must have none."""
    by_turns, by_tasks = evenest(table, ranges, turns, tasks, clock)
    n_workers, present = len(turns.square), table.supply[: len(turns.square), None]
    least_turns, most_turns = (present - spare[:n_workers, -1:] for spare in (by_turns.most, by_turns.fewest))
    most_tasks = by_tasks.most[:n_workers, :-1]
    bands = (
        Band(turns.scope, turns.span, least_turns - _leeway(least_turns), most_turns + _leeway(most_turns)),
        Band(tasks.scope, tasks.span, 0 * most_tasks, most_tasks + _leeway(most_tasks)),
    )
    fewest, most = ranges.fewest.copy(), ranges.most.copy()
    fewest[:n_workers, -1:] = np.maximum(fewest[:n_workers, -1:], present - bands[0].most)
    most[:n_workers] = np.minimum(most[:n_workers], np.hstack([bands[1].most, present - bands[0].fewest]))
    return Ranges(by_tasks.counts, fewest, most), list(bands)


def _leeway(counts: Ints) -> Ints:
    return np.maximum((_REPAID * counts).astype(np.int64), 1)


def _narrowed(table: Transport, ranges: Ranges, square: Ints, linear: Ints, clock: Clock) -> Ranges:
    base, room = ranges.fewest, ranges.most - ranges.fewest
    if not (square * room).any():
        return ranges
    rest = replace(
        table,
        cost=linear + 2 * square * base,
        capacity=room,
        supply=table.supply - base.sum(axis=1),
        demand=table.demand - base.sum(axis=0),
        square=square,
    )
    flow = cheapest_flow(rest, clock, _first_prices(rest, square))
    assert flow is not None, "the flow before is one such"
    found = as_good_as(rest, flow)
    return Ranges(base + found.counts, base + found.fewest, base + found.most)


def _first_prices(table: Transport, square: Ints) -> Ints:
    """For each column, the price at which its counts, if they were fractions, would add up."""
    give = np.where(square * table.capacity > 0, 0.5 / np.maximum(square, 1), 0.0)
    price = (table.demand + (give * table.cost).sum(axis=0)) / np.maximum(give.sum(axis=0), 1e-300)
    return np.concatenate([0 * table.supply, -np.where(give.any(axis=0), price, 0).astype(np.int64)])
