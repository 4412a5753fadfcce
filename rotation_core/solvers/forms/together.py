"""The form of `together`."""

from collections.abc import Iterator

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.together import Together
from rotation_core.solvers.forms.limit import Limit, form_of
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import Scope, scopes_of


@form_of.register
def _(rule: Together, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    return map(AllOrNone, scopes_of(rule, timeline))


class AllOrNone(Limit):
    packing = is_personal = False

    def __init__(self, scope: Scope) -> None:
        self.scope, self.n_present = scope, scope.present.sum(axis=0)

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        there, found = self._there(rows[self.scope.who]), np.zeros(rows.shape, np.int64)
        blamed = self.scope.who[there.argmax(axis=0)], np.arange(rows.shape[1])
        np.add.at(found, blamed, self._is_split(there.sum(axis=0)))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        place, there = self.scope.place[who], self._there(schedule[self.scope.who])
        count = there.sum(axis=0) - there[place] + self._there(rows, place)
        return np.where(place >= 0, self._is_split(count).sum(axis=(1, 2)), 0)

    def write(self, rows: Rows) -> None:
        cells, is_bound = self.scope.cells(rows), (self.scope.present & self.scope.counted)[:, None, :, None]
        everyone = np.where(is_bound, rows.variables((*cells.shape[1:3], 1)), MISSING)
        slack = rows.slack_variables((*cells.shape[1:3], 1)), -1
        rows.at_most(0, (cells, 1), (everyone, -1))
        rows.at_most(0, (everyone, 1), (cells, -1), slack)

    @property
    def share_of_cells(self) -> float:
        return self.scope.share_of_cells

    def _there(self, rows: Ints, place: Ints | None = None) -> Bools:
        scope, place = self.scope, np.arange(len(rows)) if place is None else place
        return np.asarray(scope.one_hot(scope.symbols(rows, place)) & scope.present[place, None])

    def _is_split(self, count: Ints) -> Bools:
        return np.asarray((count > 0) & (count < self.n_present))
