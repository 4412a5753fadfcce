"""Rules that each cell keeps or breaks alone, such as "never Weld" or "Early on the 5th".

A roster may have thousands, so all that have the same weight become one table.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.rows import MISSING, Rows


class Unwanted(NamedTuple):
    """Each of these workers on each of these tasks, of which -1 is being spare, in each of these periods."""

    who: Ints
    tasks: Ints
    periods: Ints


class Requests(Limit):
    """`packing` is false for those that ask for a task, and so find fault with being spare."""

    def __init__(self, timeline: Timeline, cells: Unwanted, packing: bool) -> None:
        self.timeline, self.parts, self.packing = timeline, [cells], packing

    @cached_property
    def table(self) -> Ints:
        """Workers × (tasks, then no task) × periods: how many requests each cell goes against."""
        present = self.timeline.present
        table = np.zeros((len(present), len(self.timeline.problem.tasks) + 1, present.shape[1]), np.int16)
        for part in self.parts:
            table[np.ix_(*part)] += 1
        return np.asarray(table * present[:, None])

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        return np.asarray(self.table[who[:, None], rows, np.arange(rows.shape[1])], np.int64)

    def write(self, rows: Rows) -> None:
        counts = np.take_along_axis(self.table, rows.task[..., None], axis=1) * (rows.cell != MISSING)
        worker, day = np.nonzero(counts.any(axis=1))
        slack = rows.slack_variables((len(worker), 1), counts.max())
        rows.at_most(0, (rows.cell[worker, :, day], counts[worker, :, day]), (slack, -1))

    def bars(self, day: int) -> Bools | None:
        barred = self.table[:, :-1, day] > 0
        return barred if barred.any() else None

    def by_cell(self, worker: int) -> Ints:
        return np.asarray(self.table[worker], np.int64)

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 0

    def takes_in(self, other: Limit) -> bool:
        if not isinstance(other, Requests) or other.packing != self.packing:
            return False
        self.parts += other.parts
        return True
