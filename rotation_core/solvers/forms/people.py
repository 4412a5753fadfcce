"""The form of `people`."""

from collections.abc import Iterator

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import SPARE, Timeline
from rotation_core.rules.people import People
from rotation_core.solvers.forms.limit import (
    NO_LIMIT,
    Limit,
    form_of,
)
from rotation_core.solvers.forms.rows import Rows
from rotation_core.solvers.forms.scope import Scope, scopes_of


@form_of.register
def _(rule: People, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    for scope in scopes_of(rule, timeline):
        yield Crowd(scope, rule.at_least or 0, NO_LIMIT if rule.at_most is None else int(rule.at_most))


class Crowd(Limit):
    is_personal = False

    def __init__(self, scope: Scope, least: int, most: int) -> None:
        self.scope, self.most, self.packing = scope, most, not least
        places = scope.timeline.problem.headcount[:, scope.timeline.first_day :]
        is_open = np.array([(SPARE in group) | places[list(group)].any(axis=0) for group in scope.groups])
        self.owed = least * (is_open & scope.counted)

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        there, found = self._there(rows), np.zeros(rows.shape, np.int64)
        found[self.scope.who] = (there & (np.cumsum(there, axis=0) > self.most)).sum(axis=1)
        # A shortage is put down to someone who could make it up.
        could = self.scope.who[(self.scope.can & ~there).argmax(axis=0)]
        np.add.at(found, (could, np.arange(rows.shape[1])), np.maximum(self.owed - there.sum(axis=0), 0))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        scope, there = self.scope, self._there(schedule)
        others = there.sum(axis=0) - there
        joining = np.pad(1 * (others >= self.most) - (others < self.owed), [(0, 0), (0, 1), (0, 0)])
        place = scope.place[who]
        added = joining[place[:, None], scope.symbols(rows, place), np.arange(scope.n_days)].sum(axis=1)
        return np.where(place >= 0, added, 0)

    def write(self, rows: Rows) -> None:
        cells = self.scope.cells(rows).transpose(1, 2, 0, 3).reshape(*self.owed.shape, -1)
        slack = rows.slack_variables((*self.owed.shape, 1), max(len(self.scope.who), self.owed.max()))
        rows.at_most(self.most, (cells, 1), (slack, -1))
        rows.at_most(-self.owed, (cells, -1), (slack, -1))

    def _there(self, schedule: Ints) -> Bools:
        scope = self.scope
        return scope.one_hot(scope.symbols(schedule[scope.who], np.arange(len(scope.who))))
