"""Turn counts into days, when all the days are alike.

The counts are K times one day's supply and demand, so a whole day fits inside them (König's theorem), and
what is left is again of that form. Each day found is taken out as many times as it fits.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.proofs.transport import largest_flow


def peel(counts: Ints, n_workers: int, n_days: int, clock: Clock) -> Ints:
    """Workers × days with these counts, each kind of day spread evenly over the period."""
    n_rows, n_columns = counts.shape
    columns, moments = [], []
    row, column = np.nonzero(counts)
    left = counts[row, column]
    ends = np.concatenate([counts.sum(axis=1), counts.sum(axis=0)]) // max(n_days, 1)
    days_left = n_days
    while days_left:
        clock.tick()
        today = _one_day(row, column, left, ends, n_rows)
        used = today > 0
        times = int((left[used] // today[used]).min(initial=days_left))
        tasks = np.full(n_workers, NO_TASK)
        real = used & (row < n_workers) & (column < n_columns - 1)
        tasks[row[real]] = column[real]
        columns += [tasks] * times
        # A different offset for each kind of day keeps the rare ones from bunching in the middle.
        moments += list((np.arange(times) + (0.5 + 0.618034 * days_left) % 1) / times)
        left, days_left = left - times * today, days_left - times
        row, column, left = row[left > 0], column[left > 0], left[left > 0]
    return np.array(columns, np.int64).reshape(n_days, n_workers)[np.argsort(moments, kind="stable")].T.copy()


def _one_day(row: Ints, column: Ints, left: Ints, ends: Ints, n_rows: int) -> Ints:
    """How much of each pair a day takes. `ends` is a day's supply, then its demand."""
    n_columns, source, sink = len(ends) - n_rows, len(ends), len(ends) + 1
    if ends.max() == 1:
        starts = np.searchsorted(row, np.arange(n_rows + 1)).astype(np.int32)
        graph = csr_array((left, column.astype(np.int32), starts), (n_rows, n_columns))
        return np.asarray(maximum_bipartite_matching(graph, perm_type="column")[row] == column, np.int64)
    tails = np.concatenate([row, np.full(n_rows, source), n_rows + np.arange(n_columns)])
    heads = np.concatenate([n_rows + column, np.arange(n_rows), np.full(n_columns, sink)])
    return largest_flow(tails, heads, np.concatenate([left, ends]), source, sink)[: len(left)]
