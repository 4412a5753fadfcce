"""The form of `order`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.order import Order
from rotation_core.solvers.forms.limit import (
    Limit,
    ScopedLimit,
    form_of,
)
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import NO_GROUP, Scope, scopes_of
from rotation_core.solvers.forms.window import Layout


@form_of.register
def _(rule: Order, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    cycle = [(task,) for task in rule.task_list(timeline.problem)]
    # Two tasks follow one another in any order.
    if len(cycle) > 2:
        yield from map(Cycle, scopes_of(rule, timeline, partial(rule.spans, timeline), list(cycle)))


class Cycle(ScopedLimit):
    """`due` is `who` × groups × periods: what comes after each group then."""

    packing = False
    reach = 3

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        size = len(scope.groups)
        own = np.arange(size)[:, None]
        self.due = np.broadcast_to(own, scope.can.shape)
        for step in range(size - 1, 0, -1):
            self.due = np.where(np.roll(scope.can, -step, axis=1), (own + step) % size, self.due)
        past = np.pad(scope.group_of[scope.known], [(0, 0), (1, 0)], constant_values=NO_GROUP)
        self.last = past[np.arange(len(past)), _latest(past)[:, -1]]

    def breaches_of(self, rows: Ints, place: Ints) -> Bools:
        scope = self.scope
        symbols = scope.symbols(rows, place)
        line = np.hstack([self.last[place, None], symbols])
        latest = _latest(line)[:, :-1]
        is_in_span = (latest > scope.starts[scope.span_of]) | (scope.span_of == 0)
        last = np.where(is_in_span, np.take_along_axis(line, latest, axis=1), NO_GROUP)
        due = self.due[place[:, None], last, np.arange(scope.n_days)]
        return np.asarray((symbols != NO_GROUP) & (last != NO_GROUP) & (symbols != last) & (symbols != due))

    def write(self, rows: Rows) -> None:
        scope = self.scope
        cells, groups = scope.cells(rows)[..., 0], np.arange(len(scope.groups))
        n_days, each = scope.n_days, cells.swapaxes(1, 2)[:, None]
        latest = rows.variables(cells.shape)
        starts_a_span = np.isin(np.arange(n_days), scope.starts)
        before = np.where(starts_a_span, MISSING, np.roll(latest, 1, axis=2))[..., None]
        from_the_past = (self.last[:, None] == groups)[..., None] & (np.arange(n_days) == 0)
        rows.at_most(0, (cells[..., None], 1), (latest[..., None], -1))
        rows.at_most(-1 * from_the_past, (before, 1), (each, -1), (latest[..., None], -1))
        wrong = np.where((groups != groups[:, None, None]) & (groups != self.due[..., None]), each, MISSING)
        rows.at_most(
            1 - from_the_past, (before, 1), (wrong, 1), (rows.slack_variables((len(cells), 1, n_days, 1)), -1)
        )

    def fits(self, layout: Layout) -> bool:
        return False

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 2 * len(self.scope.groups)


def _latest(line: Ints) -> Ints:
    """For each cell, where the last one with a group stands, up to and including it."""
    return np.asarray(np.maximum.accumulate(np.where(line == NO_GROUP, 0, np.arange(line.shape[1])), axis=1))
