"""The form of `with`."""

from collections.abc import Iterator

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.company import With
from rotation_core.solvers.forms.limit import (
    Limit,
    form_of,
)
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import Scope


@form_of.register
def _(rule: With, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    problem = timeline.problem
    tasks, spans = [(task,) for task in rule.task_list(problem)], timeline.spans(None, 0)
    yield Company(
        *(
            Scope(rule, timeline, list(who), spans, list(tasks))
            for who in (rule.workers(problem), rule.partner_list(problem))
        )
    )


class Company(Limit):
    packing = is_personal = False

    def __init__(self, scope: Scope, partners: Scope) -> None:
        self.scope, self.partners = scope, partners
        self.needs, self.gives = ((one.place >= 0)[:, None, None] for one in (scope, partners))

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        there = self._there(rows)
        return np.asarray((there & self.needs & (self._company(there) == 0)).any(axis=1))

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        there = self._there(schedule)
        company = self._company(there)
        # Those who would be alone but for this worker: the ones with no company, once theirs is taken away.
        alone = [there & self.needs & (company == count) for count in (0, 1)]
        helped = np.where(there, alone[1].sum(axis=0) - alone[1], alone[0].sum(axis=0))
        joining = np.pad(1 * (self.needs & (company == 0)) - self.gives * helped, [(0, 0), (0, 1), (0, 0)])
        symbols = self.scope.symbols(rows, who)
        return np.asarray(joining[who[:, None], symbols, np.arange(rows.shape[1])].sum(axis=1))

    def write(self, rows: Rows) -> None:
        cells, theirs = self.scope.cells(rows), self.partners.cells(rows)[..., 0].transpose(1, 2, 0)
        others = np.where((self.partners.who != self.scope.who[:, None])[:, None, None], theirs, MISSING)
        others = np.where(cells != MISSING, others, MISSING)
        rows.at_most(
            0, (cells, 1), (others, -1), (rows.slack_variables((len(cells), 1, cells.shape[2], 1)), -1)
        )

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 1 + len(self.scope.who) * len(self.partners.who) // len(self.scope.place)

    def _there(self, schedule: Ints) -> Bools:
        return self.scope.one_hot(self.scope.symbols(schedule, np.arange(len(schedule))))

    def _company(self, there: Bools) -> Ints:
        """Workers × tasks × periods: how many partners are there, apart from the worker."""
        giving = there & self.gives
        return np.asarray(giving.sum(axis=0) - giving)
