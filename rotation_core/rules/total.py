"""The rule `total`: the periods spent on some tasks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Group, Rule, doing, last_that_counts
from rotation_core.words import counted, times


@dataclass(frozen=True, kw_only=True)
class Total(Rule):
    """Limits the periods that each of `who` spends on `tasks` in each span.

    Each period short or over counts once. `at_least` is owed only as far as the person can do the tasks, and
    not in a week or month that the plan covers only in part.
    """

    keyword = "total"

    @property
    def is_spacing(self) -> bool:
        """Model 2's limit. As a must, a repeat counts once, however many windows hold it."""
        is_plain = (self.who, self.tasks, self.when, self.weight) == (None,) * 4 and not self.at_least
        return is_plain and self.each and self.at_most == 1 and isinstance(self.per, int)

    @property
    def is_by_period(self) -> bool:
        return not self.per and (self.at_most == 0 or (self.when is not None and len(self.when) < 2))

    @property
    def counts_duties(self) -> bool:
        return super().counts_duties and not self.each

    def demand(self, problem: Problem) -> str:
        if self.at_most == 0:
            return (
                f"{self._subject(problem, 'spend')} no time on "
                f"{self._tasks_in_words(problem, self.task_list(problem))}"
            )
        return (
            f"{self._subject(problem, 'spend')} {self._range(problem.unit)} on "
            f"{self._object(problem)}{self._span(problem)}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        groups, counts = self.groups(timeline.problem), self.counts(timeline)
        group_of = {task: group for group in groups for task in group}
        periods = list(compress(range(timeline.stop), counts))
        for worker in self.workers(timeline.problem):
            line = lines[worker]
            if self.is_spacing:
                yield from self._repeats(timeline, worker, line)
                continue
            done: list[Group | None] = [None] * len(line)
            for period in periods:
                done[period] = group_of.get(line[period])
            chances = {
                group: timeline.can(np.array([worker]), group)[0] & counts[timeline.start :]
                for group in groups
                if self.at_least
            }
            for span in timeline.spans(self.per, worker):
                yield from self._over(timeline, worker, line, done, span)
                if self.at_least and span.is_whole:
                    yield from self._short(timeline, worker, done, span, chances, counts)

    def _repeats(self, timeline: Timeline, worker: int, line: list[int]) -> Iterator[Fault]:
        last_done: dict[int, int] = {}
        for period, task in enumerate(line):
            if (
                period >= timeline.start
                and task >= 0
                and task in last_done
                and period - last_done[task] < int(self.per or 0)
            ):
                rest = counted(period - last_done[task] - 1, timeline.unit)
                yield Fault(
                    worker, task, period, f"{doing(timeline.problem, worker, task)} again after {rest} off it"
                )
            last_done[task] = period

    def _over(
        self, timeline: Timeline, worker: int, line: list[int], done: list[Group | None], span: Span
    ) -> Iterator[Fault]:
        if self.at_most is None:
            return
        most, problem = int(self.at_most), timeline.problem
        for group, count in Counter(done[span.start : span.stop]).items():
            if group and count > most:
                amount = counted(most, timeline.unit)
                if most and len(group) > 1:
                    fault = f", and so has more than {amount} on {self._tasks_in_words(problem, group)}"
                else:
                    fault = f" more than {times(most)}" if self.per else f" for more than {amount}"
                fault = f"{fault} {self._this_span(problem)}" if most or self.stands_for else ""
                turns = [period for period in range(span.start, span.stop) if done[period] == group]
                for period in turns[most:]:
                    if period >= timeline.start:
                        yield Fault(
                            worker, line[period], period, doing(problem, worker, line[period]) + fault
                        )

    def _short(
        self,
        timeline: Timeline,
        worker: int,
        done: list[Group | None],
        span: Span,
        chances: dict[Group, np.ndarray],
        counts: list[bool],
    ) -> Iterator[Fault]:
        problem, first = timeline.problem, max(span.start, timeline.start)
        open_part = slice(first - timeline.start, span.stop - timeline.start)
        before, since = Counter(done[span.start : first]), Counter(done[first : span.stop])
        owed = {
            group: min(max((self.at_least or 0) - before[group], 0), int(able[open_part].sum()))
            for group, able in chances.items()
        }
        if (
            span.start < timeline.plan_start
            and sum(owed.values()) > timeline.present[worker, open_part].sum()
        ):
            # The history left more to catch up on than there is room for.
            return
        for group, due in owed.items():
            spent = counted(before[group] + since[group], timeline.unit)
            text = (
                f"{problem.workers[worker]} has {spent} on {self._tasks_in_words(problem, group)} "
                f"{self._this_span(problem)}, of {before[group] + due} owed"
            )
            for _ in range(due - since[group]):
                yield Fault(worker, group[0], last_that_counts(counts, timeline, span), text)
