"""The rule `running`: the length of each unbroken run on some tasks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, FieldError, Group, Rule, doing
from rotation_core.words import counted


@dataclass(frozen=True, kw_only=True)
class Running(Rule):
    """Limits how long each of `who` stays on `tasks` without a break. A run ends with its span.

    Each period over counts once, and so does each short run. `at_least` is not owed where an absence or the
    span's end cuts the run, or at an open start. Without `per`, runs reach back into the history.
    """

    keyword = "running"
    takes = ("at_least", "at_most", "per")

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "running". Leave it out.')

    @property
    def is_ongoing(self) -> bool:
        return self.per is None

    @property
    def counts_duties(self) -> bool:
        return False

    def looks_back(self, problem: Problem) -> int:
        return int(max(self.at_least or 0, self.at_most or 0))

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        return []

    def spans(self, timeline: Timeline, worker: int) -> list[Span]:
        # The setting Min time on a task has never looked at the history.
        if self.per is None and self.stands_for != "min_consecutive":
            return [Span(0, timeline.stop)]
        return timeline.spans(self.per, worker)

    def demand(self, problem: Problem) -> str:
        if self.tasks_called and self.at_most == 1 and not (self.each or self.who or self.at_least):
            return f"Nobody is on {self.tasks_called} twice running{self._span(problem, '')}"
        length = self._range(problem.unit)
        return (
            f"{self._subject(problem, 'stay')} on {self._object(problem)} for {length} "
            f"running{self._span(problem, '')}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        group_of = {task: group for group in self.groups(timeline.problem) for task in group}
        for worker in self.workers(timeline.problem):
            for span in self.spans(timeline, worker):
                start = span.start
                for group, periods in groupby(lines[worker][span.start : span.stop], group_of.get):
                    run = range(start, start := start + len(list(periods)))
                    is_too_long = self.at_most is not None and len(run) > self.at_most
                    if group and (is_too_long or len(run) < (self.at_least or 0)):
                        yield from self._of_run(timeline, worker, lines[worker], group, run, span)

    def _of_run(
        self, timeline: Timeline, worker: int, line: list[int], group: Group, run: range, span: Span
    ) -> Iterator[Fault]:
        def fault(period: int, length: str) -> Fault:
            problem = timeline.problem
            what = (
                doing(problem, worker, line[period])
                if len(group) == 1
                else f"{problem.workers[worker]} is on {self._tasks_in_words(problem, group)}"
            )
            return Fault(worker, line[period], max(period, timeline.start), f"{what} for {length} running")

        for period in run[int(self.at_most) :] if self.at_most is not None else ():
            if period >= timeline.start:
                yield fault(period, counted(period - run.start + 1, timeline.unit))
        is_known = run.start > 0 or not timeline.is_under_way
        if len(run) < (self.at_least or 0) and timeline.start <= run.stop < span.stop and is_known:
            following = run.stop - timeline.start
            # A run from the past may have been on a task that the person can no longer do.
            could_go_on = (
                timeline.can(np.array([worker]), group)[0]
                if run.start < timeline.start
                else timeline.present[worker]
            )
            if could_go_on[following]:
                yield fault(run.start, f"only {counted(len(run), timeline.unit)}")
