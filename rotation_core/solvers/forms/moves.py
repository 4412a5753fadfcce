"""The form of `moves`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.moves import Moves
from rotation_core.solvers.forms.limit import Limit, ScopedLimit, form_of
from rotation_core.solvers.forms.rows import MISSING, Rows, earlier
from rotation_core.solvers.forms.scope import NO_GROUP, Scope, carried_on, scopes_of
from rotation_core.solvers.forms.window import count


@form_of.register
def _(rule: Moves, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    for scope in scopes_of(rule, timeline, groups=[(task,) for task in rule.task_list(timeline.problem)]):
        if (rule.at_most or 0) < (scope.stops - scope.backs).max() - 1:
            yield Switches(scope, int(rule.at_most or 0))


class Switches(ScopedLimit):
    """`last` is `who` × spans: the group on which the span's past part ends."""

    packing = False

    def __init__(self, scope: Scope, most: int) -> None:
        super().__init__(scope)
        self.most, self.reach = most, scope.members.shape[1] - 1
        inside = np.arange(-scope.known.shape[1], 0) >= scope.backs[:, None]
        past = np.where(inside, scope.group_of[scope.known][:, None], NO_GROUP)
        past = carried_on(np.pad(past, [(0, 0), (0, 0), (1, 0)], constant_values=NO_GROUP))
        self.last, self.room = past[..., -1], np.maximum(most - _changes(past), 0)

    def breaches_of(self, rows: Ints, place: Ints) -> Ints:
        lines = self._lines(self.scope.symbols(rows, place), place)
        return self.scope.at_span_ends(np.maximum(_changes(lines) - self.room[place], 0))

    def memory_of(self, rows: Ints, place: Ints, day: int) -> Ints:
        lines = self._lines(self.scope.symbols_before(rows, place, day), place)[:, self.scope.stops > day]
        return np.hstack([lines[..., -1], np.minimum(_changes(lines), self.most)])

    def _lines(self, symbols: Ints, place: Ints) -> Ints:
        """Rows × spans × periods: the task that someone was last on."""
        symbols = np.pad(symbols, [(0, 0), (0, 1)], constant_values=NO_GROUP)[:, self.scope.members]
        return carried_on(np.concatenate([self.last[place, :, None], symbols], axis=2))

    def write(self, rows: Rows) -> None:
        """Everyone belongs to a task all the time, even while spare. A change is joining another."""
        scope = self.scope
        cells = scope.by_span(scope.cells(rows))
        is_used = np.broadcast_to((cells != MISSING).any(axis=3, keepdims=True), cells.shape)
        belongs, joins = rows.variables_where(is_used), rows.variables_where(is_used)
        rows.at_most(0, (cells[..., None], 1), (belongs[..., None], -1))
        rows.at_most(1, (np.moveaxis(belongs, 1, -1), 1))
        groups = np.arange(len(scope.groups))[:, None]
        may_open = (self.last[:, None] == groups) | (self.last[:, None] == NO_GROUP)
        is_free = may_open[..., None] & (np.arange(cells.shape[3]) == 0)
        stays = earlier(belongs[..., None], 1)
        rows.at_most(is_free, (belongs[..., None], 1), (stays, -1), (joins[..., None], -1))
        joins = np.moveaxis(joins, 1, 2).reshape(*self.room.shape, -1)
        rows.at_most(self.room, (joins, 1), (rows.slack_variables((*self.room.shape, 1), self.reach + 1), -1))

    def in_span(self, cells: list[Ints], place: Ints) -> Any:
        last, changes = np.array(NO_GROUP), []
        for symbol in (self.scope.group_of[cell] for cell in cells):
            changes.append((symbol != last) & (symbol != NO_GROUP) & (last != NO_GROUP))
            last = np.where(symbol == NO_GROUP, last, symbol)
        return np.maximum(count(changes) - self.most, 0)

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 6 * (1 + self.scope.members.size // n_days)


def _changes(lines: Ints) -> Ints:
    return np.asarray(((lines[..., 1:] != lines[..., :-1]) & (lines[..., :-1] != NO_GROUP)).sum(axis=-1))
