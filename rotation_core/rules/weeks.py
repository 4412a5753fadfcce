"""The rule `weeks`: how many weeks, or weekends, hold any of some work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Group, Rule, doing, last_that_counts, task_words
from rotation_core.words import counted


@dataclass(frozen=True, kw_only=True)
class Weeks(Rule):
    """Limits the weeks in which each of `who` has any period on `tasks`.

    `per` is None, "month", or N for every N weeks running. Each week short or over counts once. `at_least` is
    owed as for `Total`.
    """

    keyword = "weeks"
    spans_known = ("month",)

    @property
    def is_a_cap(self) -> bool:
        return False

    def looks_back(self, problem: Problem) -> int:
        return (
            super().looks_back(problem) * len(problem.calendar.weekdays or range(7)) * problem.calendar.slots
        )

    def spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        if not isinstance(self.per, int):
            return timeline.spans(self.per, worker)
        week, per = timeline.week_of, self.per
        weeks = timeline.problem.calendar.weeks(len(timeline.problem.days))
        windows = [
            Span(
                int(np.searchsorted(week, last - per + 1)),
                int(np.searchsorted(week, last, "right")),
                is_whole,
            )
            for last, (_, _, is_whole) in enumerate(weeks)
            if last - per + 1 >= week[0]
        ]
        return [one for one in windows if one.stop > timeline.start] or [
            Span(0, timeline.stop, is_whole=False)
        ]

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        return self.spans(timeline, worker) if self.at_least else []

    def demand(self, problem: Problem) -> str:
        span = (
            f" in any {counted(self.per, 'week')} running"
            if isinstance(self.per, int)
            else self._span(problem)
        )
        who = self._subject(problem, "spend")
        return f"{who} time on {self._object(problem)} in {self._range('week')}{span}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        for worker in self.workers(timeline.problem):
            for group in self.groups(timeline.problem):
                for span in self.spans(timeline, worker):
                    yield from self._in_span(timeline, worker, lines[worker], group, span)

    def _in_span(
        self, timeline: Timeline, worker: int, line: list[int], group: Group, span: Span
    ) -> Iterator[Fault]:
        problem, counts, week = timeline.problem, self.counts(timeline), timeline.week_of.tolist()
        where = f"of {self.per} running" if isinstance(self.per, int) else f"of the {self.per or 'plan'}"
        periods = [period for period in range(span.start, span.stop) if counts[period]]
        first_in: dict[int, int] = {}
        for period in periods:
            if line[period] in group:
                first_in.setdefault(week[period], period)
        for rank, period in enumerate(first_in.values(), start=1):
            if self.at_most is not None and rank > self.at_most and period >= timeline.start:
                text = f"{doing(problem, worker, line[period])}, as week number {rank} {where}"
                yield Fault(worker, line[period], period, text)
        if self.at_least and span.is_whole:
            can = timeline.can(np.array([worker]), group)[0]
            possible = {number for number, period in first_in.items() if period < timeline.start}
            possible |= {week[one] for one in periods if one >= timeline.start and can[one - timeline.start]}
            owed = min(self.at_least, len(possible))
            text = (
                f"{problem.workers[worker]} has {task_words(problem, group)} in "
                f"{counted(len(first_in), 'week')} {where}, of {owed} owed"
            )
            for _ in range(owed - len(first_in)):
                yield Fault(worker, group[0], last_that_counts(counts, timeline, span), text)
