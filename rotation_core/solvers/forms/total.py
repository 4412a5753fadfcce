"""The form of `total`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.total import Total
from rotation_core.solvers.forms.limit import (
    Cap,
    Limit,
    ScopedLimit,
    for_everyone,
    form_of,
)
from rotation_core.solvers.forms.repeats import Quota, Spacing, too_many
from rotation_core.solvers.forms.requests import Requests, Unwanted
from rotation_core.solvers.forms.rows import Rows
from rotation_core.solvers.forms.scope import Scope, running_sums, scopes_of
from rotation_core.solvers.forms.window import Layout, count


@form_of.register
def _(rule: Total, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    if request := _as_a_request(rule, timeline):
        yield request
        return
    for scope in scopes_of(rule, timeline):
        if rule.at_least:
            yield Fewest(scope, rule.at_least)
        if rule.at_most is None or rule.at_most >= (scope.stops - scope.backs).max():
            continue
        most, is_window = int(rule.at_most), isinstance(rule.per, int) and rule.at_most == 1
        if rule.is_spacing or (is_must and is_window and scope.is_plain and rule.weight and rule.who is None):
            gap = int(rule.per or 0) - 1
            past = np.maximum(timeline.known[:, -gap:], NO_TASK)
            yield Spacing(gap, past)
        elif scope.is_plain and scope.block_length:
            yield Quota(for_everyone(scope, most), scope.block_length)
        else:
            yield Most(scope, most)


def _as_a_request(rule: Total, timeline: Timeline) -> Requests | None:
    problem = timeline.problem
    who, tasks = np.array(rule.workers(problem)), rule.task_list(problem)
    periods = np.flatnonzero(rule.counts(timeline)[timeline.start :])
    if rule.at_most == 0 and not isinstance(rule.per, int):
        return Requests(timeline, Unwanted(who, np.array(tasks), periods), packing=True)
    asks_for_one = rule.at_least == 1 and rule.at_most is None and not rule.per and not rule.each
    if asks_for_one and len(rule.when or ()) == len(periods) == 1:
        able = who[timeline.can(who, tasks)[:, periods[0]]]
        others = [task for task in range(NO_TASK, len(problem.tasks)) if task not in tasks]
        return Requests(timeline, Unwanted(able, np.array(others, np.int64), periods), packing=False)
    return None


class Most(ScopedLimit):
    is_a_plain_count = True

    def __init__(self, scope: Scope, most: int) -> None:
        super().__init__(scope)
        self.most, self.reach = most, scope.members.shape[1] - 1
        self.room = np.maximum(most - scope.past_sums(scope.one_hot(scope.group_of[scope.known])), 0)

    def breaches_of(self, rows: Ints, place: Ints) -> Ints | Bools:
        scope = self.scope
        symbols = scope.symbols(rows, place)
        done = scope.one_hot(symbols)
        if scope.overlaps:
            return scope.at_span_ends(np.maximum(scope.sums(done) - self.room[place], 0).sum(axis=1))
        sums = running_sums(done)
        so_far = sums[..., 1:] - sums[..., scope.starts[scope.span_of]]
        return np.asarray((done & (so_far > self.room[place][..., scope.span_of])).any(axis=1))

    def write(self, rows: Rows) -> None:
        cells = self.scope.by_span(self.scope.cells(rows))
        rows.at_most(
            self.room,
            (cells, 1),
            (rows.slack_variables((*cells.shape[:-1], 1), self.scope.members.shape[1]), -1),
        )

    def caps(self) -> list[Cap]:
        scope = self.scope
        if scope.overlaps or not scope.counted.all():
            return []
        return [
            Cap(scope.who, group, self.room[:, nth].sum(axis=1)) for nth, group in enumerate(scope.groups)
        ]

    def memory_of(self, rows: Ints, place: Ints, day: int) -> Ints:
        return self.scope.counts_before(rows, place, day, self.most)

    def in_span(self, cells: list[Ints], place: Ints) -> Any:
        return too_many([self.scope.group_of[cell] for cell in cells], self.most)

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 1 + self.scope.members.size // n_days


class Fewest(ScopedLimit):
    packing = False

    def __init__(self, scope: Scope, least: int) -> None:
        super().__init__(scope)
        self.least, self.reach = least, scope.members.shape[1] - 1
        missing = np.maximum(least - scope.past_sums(scope.one_hot(scope.group_of[scope.known])), 0)
        self.owed = np.minimum(missing, scope.sums(scope.can)) * scope.is_whole
        is_too_much = self.owed.sum(axis=1) > scope.sums(scope.present)
        self.owed *= ~(is_too_much & (scope.backs < -scope.timeline.first_day))[:, None]

    def breaches_of(self, rows: Ints, place: Ints) -> Ints:
        scope = self.scope
        done = scope.sums(scope.one_hot(scope.symbols(rows, place)))
        return scope.at_span_ends(np.maximum(self.owed[place] - done, 0).sum(axis=1))

    def write(self, rows: Rows) -> None:
        cells = self.scope.by_span(self.scope.cells(rows))
        rows.at_most(
            -self.owed, (cells, -1), (rows.slack_variables((*cells.shape[:-1], 1), self.owed.max()), -1)
        )

    def memory_of(self, rows: Ints, place: Ints, day: int) -> Ints:
        return self.scope.counts_before(rows, place, day, self.least)

    def fits(self, layout: Layout) -> bool:
        return super().fits(layout) and (not self.least or self.scope.is_steady)

    def in_span(self, cells: list[Ints], place: Ints) -> Any:
        scope = self.scope
        owed = np.minimum(count(cell != AWAY for cell in cells), min(self.least, len(cells)))
        done = (count(scope.group_of[cell] == group for cell in cells) for group in range(len(scope.groups)))
        return count(
            np.maximum(owed - times, 0) * scope.can[place, group].any(axis=-1)
            for group, times in enumerate(done)
        )

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 1 + self.scope.members.size // n_days
