"""The form of `load`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.load import Load
from rotation_core.solvers.forms.limit import (
    NO_LIMIT,
    Limit,
    ScopedLimit,
    form_of,
)
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import Scope, scopes_of


@form_of.register
def _(rule: Load, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    for scope in scopes_of(rule, timeline):
        yield MostLoad(scope, np.array([*rule.loads, 0.0, 0.0]), rule.most)


class MostLoad(ScopedLimit):
    """`length` is set where it holds for everyone in like blocks, which the bounds on counts can use."""

    def __init__(self, scope: Scope, load: Floats, most: float) -> None:
        super().__init__(scope)
        self.load, self.most, self.reach = load, most, scope.members.shape[1] - 1
        self.room = np.maximum(most - scope.past_sums(load[scope.known]), 0)
        self.length = (scope.block_length or 0) if (scope.place >= 0).all() and scope.counted.all() else 0

    def breaches_of(self, rows: Ints, place: Ints) -> Ints | Bools:
        scope = self.scope
        loads = np.pad(self.load[rows] * scope.counted, [(0, 0), (0, 1)])[:, scope.members]
        if scope.overlaps:
            return scope.at_span_ends(loads.sum(axis=2) > self.room[place])
        over = np.cumsum(loads, axis=2) > self.room[place, :, None]
        over[..., 1:] &= ~over[..., :-1]
        return np.asarray(over[:, scope.members < scope.n_days])

    def write(self, rows: Rows) -> None:
        scope = self.scope
        cells = scope.by_span(np.where(scope.counted, rows.work[scope.who], MISSING).swapaxes(1, 2))
        # The solver's tolerance is absolute, so the weights are brought to one size.
        scale = self.most or self.load.max() or 1.0
        share = np.minimum(self.load / scale, 2.0) if self.most else (self.load > 0) * 1.0
        weights = np.tile(share[rows.task[scope.who, :-1]], scope.members.shape[1])[:, None]
        slack = rows.slack_variables((*cells.shape[:2], 1))
        rows.at_most(self.room / scale, (cells, weights), (slack, -share.max() * scope.members.shape[1]))

    def in_span(self, cells: list[Ints], place: Ints) -> Any:
        half = len(cells) // 2
        return sum(self.load[cell] for cell in cells[:half]) > self.most - sum(
            self.load[cell] for cell in cells[half:]
        )

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 1 + self.scope.members.size // n_days

    @property
    def most_per_shift(self) -> Ints:
        """How many periods of each task fit in one span."""
        load = self.load[:-2]
        fits = np.floor(self.most / np.maximum(load, max(self.most, 1e-200) / NO_LIMIT))
        return np.where(load > 0, fits, NO_LIMIT).astype(np.int64)
