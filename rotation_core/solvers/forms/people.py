"""The form of `people`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import SPARE, Timeline
from rotation_core.rules.people import People
from rotation_core.solvers.forms.limit import NO_LIMIT, Limit, form_of
from rotation_core.solvers.forms.rows import Rows
from rotation_core.solvers.forms.scope import Scope


@form_of.register
def _(rule: People, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    problem, groups = timeline.problem, rule.groups(timeline.problem)
    least, most = rule.at_least or 0, NO_LIMIT if rule.at_most is None else int(rule.at_most)
    places, counted = (
        problem.headcount[:, timeline.first_day :],
        np.array(rule.counts(timeline))[timeline.start :],
    )
    is_open = np.array([(SPARE in group) | places[list(group)].any(axis=0) for group in groups]) & counted
    who, spans = list(rule.workers(problem)), rule.spans(timeline)
    if rule.per is None:
        room = np.broadcast_to(np.where(counted, most, NO_LIMIT), is_open.shape)
        yield Crowd(rule, timeline, least * is_open, room)
    else:
        scope = Scope(rule, timeline, who, spans, groups)
        before = scope.past_sums(scope.one_hot(scope.group_of[scope.known])).sum(axis=0)
        owed = np.maximum(least - before, 0) * (scope.sums(is_open) > 0) * scope.is_whole
        yield JointTotal(scope, owed, np.maximum(most - before, 0))


class JointTotal(Limit):
    """`owed` and `room` are groups × spans, for all the scope's people together."""

    is_personal = False

    def __init__(self, scope: Scope, owed: Ints, room: Ints) -> None:
        self.scope, self.owed, self.room = scope, owed, room
        self.packing, self.reach = not owed.any(), scope.members.shape[1] - 1

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        scope, found = self.scope, np.zeros(rows.shape, np.int64)
        each = scope.sums(there := self._there(rows))
        total = each.sum(axis=0)
        for suspects, units in (
            (each, total - self.room),
            (scope.sums(scope.can & ~there), self.owed - total),
        ):
            np.add.at(found, (scope.who[suspects.argmax(axis=0)], scope.ends), np.maximum(units, 0))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        scope, place = self.scope, self.scope.place[who]
        each = scope.sums(self._there(schedule))
        total = each.sum(axis=0) - each[place] + scope.sums(scope.one_hot(scope.symbols(rows, place)))
        wrong = np.maximum(total - self.room, 0) + np.maximum(self.owed - total, 0)
        return np.where(place >= 0, wrong.sum(axis=(1, 2)), 0)

    def write(self, rows: Rows) -> None:
        cells = np.moveaxis(self.scope.by_span(self.scope.cells(rows)), 0, 2).reshape(*self.owed.shape, -1)
        slack = rows.slack_variables(
            (*self.owed.shape, 1), max(len(self.scope.who) * (self.reach + 1), self.owed.max())
        )
        rows.at_most(self.room, (cells, 1), (slack, -1))
        rows.at_most(-self.owed, (cells, -1), (slack, -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 2 * max(self.scope.members.size // n_days, 1)

    @property
    def share_of_cells(self) -> float:
        return self.scope.share_of_cells

    def _there(self, schedule: Ints) -> Bools:
        scope = self.scope
        return scope.one_hot(scope.symbols(schedule[scope.who], np.arange(len(scope.who))))


class Crowd(JointTotal):
    """Each period is a span, which is far quicker to price."""

    def __init__(self, rule: People, timeline: Timeline, owed: Ints, room: Ints) -> None:
        self.rule, self.timeline, self.owed, self.room = rule, timeline, owed, room
        self.packing = not owed.any()

    @cached_property
    def scope(self) -> Scope:  # type: ignore[override]
        """Most of a roster's rows are taken in by another, and never need this."""
        rule, timeline = replace(self.rule, when=None), self.timeline
        who, groups = list(rule.workers(timeline.problem)), rule.groups(timeline.problem)
        return Scope(rule, timeline, who, rule.spans(timeline), groups)

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        there, found = self._there(rows), np.zeros(rows.shape, np.int64)
        found[self.scope.who] = (there & (np.cumsum(there, axis=0) > self.room)).sum(axis=1)
        # A shortage is put down to someone who could make it up.
        could = self.scope.who[(self.scope.can & ~there).argmax(axis=0)]
        np.add.at(found, (could, np.arange(rows.shape[1])), np.maximum(self.owed - there.sum(axis=0), 0))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        scope, there = self.scope, self._there(schedule)
        others = there.sum(axis=0) - there
        joining = np.pad(1 * (others >= self.room) - (others < self.owed), [(0, 0), (0, 1), (0, 0)])
        place = scope.place[who]
        added = joining[place[:, None], scope.symbols(rows, place), np.arange(scope.n_days)].sum(axis=1)
        return np.where(place >= 0, added, 0)

    def takes_in(self, other: Limit) -> bool:
        if not isinstance(other, Crowd) or _subject(other.rule) != _subject(self.rule):
            return False
        is_free = [(one.owed == 0) & (one.room == NO_LIMIT) for one in (self, other)]
        if not np.logical_or(*is_free).all():
            return False
        self.owed, self.room = self.owed + other.owed, np.minimum(self.room, other.room)
        self.packing &= other.packing
        return True


def _subject(rule: People) -> tuple[object, ...]:
    return rule.who, rule.tasks, rule.each
