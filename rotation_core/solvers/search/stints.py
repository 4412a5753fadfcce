"""What the neighbourhood search chooses among: single cells, or stints of several periods on one task.

Where runs must be long, no single cell can change, and stints are far easier to plan with. A longer run is
several stints. Not every run that a rule excuses is among them, so a search on stints proves nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_array, eye_array

from rotation_core.model.arrays import Ints
from rotation_core.solvers.forms.limit import NO_LIMIT
from rotation_core.solvers.forms.rows import MISSING
from rotation_core.solvers.forms.running import ShortestRun
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.search.program import Program


class Stints(NamedTuple):
    """`cells` is the program's cells × the stints. `first` and `last` are periods."""

    worker: Ints
    task: Ints
    first: Ints
    last: Ints
    cells: csr_array


def single_cells(program: Program) -> Stints:
    every = eye_array(program.n_cells, format="csr")
    return Stints(program.worker, program.task, program.day, program.day, every)


def kept_by_stints(instance: Instance) -> list[ShortestRun]:
    """The musts that any row of stints keeps. One that a run from the past is still owed to is not."""
    return [
        limit
        for limit in instance.limits
        if isinstance(limit, ShortestRun)
        and all(len(group) == 1 for group in limit.scope.groups)
        and len(limit.scope.stops) == 1
        and not limit.carried.any()
    ]


def stints_of(program: Program, limits: list[ShortestRun]) -> Stints:
    instance, slots = program.instance, program.rows.task
    n_workers, n_tasks, n_days = instance.shape
    least, longest = (np.full((n_workers, n_tasks + 1), start) for start in (1, NO_LIMIT))
    for limit in limits:
        pairs = np.ix_(limit.scope.who, np.ravel(limit.scope.groups))
        least[pairs] = np.maximum(least[pairs], limit.least_run)
        longest[pairs] = np.minimum(longest[pairs], limit.longest)
    least, longest = (np.take_along_axis(table, slots, axis=1)[..., None] for table in (least, longest))
    by_length = []
    for length in range(1, min(2 * least.max() - 1, n_days) + 1):
        cells = sliding_window_view(program.rows.cell, length, axis=2)
        is_excused = np.pad(~instance.present[:, length:], [(0, 0), (0, 1)], constant_values=True)
        is_excused[:, 0] |= instance.timeline.is_under_way
        is_whole = (least <= length) & (length < 2 * least) & (length <= longest)
        # Where there is room for only one whole run, a short one would seldom be of use.
        is_cut = (length < least) & (longest >= 2 * least) & is_excused[:, None]
        is_away = (length == 1) & ~instance.present[:, None, : cells.shape[2]]
        by_length.append(cells[(is_whole | is_cut | is_away) & (cells != MISSING).all(axis=3)])
    first, last = (np.concatenate([cells[:, end] for cells in by_length]) for end in (0, -1))
    lengths = program.day[last] - program.day[first] + 1
    where = np.concatenate([cells.ravel() for cells in by_length]), np.repeat(np.arange(len(first)), lengths)
    cells_by_stint = csr_array((np.ones(lengths.sum()), where), (program.n_cells, len(first)))
    return Stints(
        program.worker[first], program.task[first], program.day[first], program.day[last], cells_by_stint
    )
