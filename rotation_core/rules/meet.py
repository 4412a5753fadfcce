"""The rule `meet`: how often each two people share a task."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.partnered import Partnered
from rotation_core.rules.rule import (
    Fault,
    Group,
    Names,
    as_tuple,
    last_that_counts,
)
from rotation_core.words import times


@dataclass(frozen=True, kw_only=True)
class Meet(Partnered):
    """Limits the periods in which two people are on the same one of `tasks`.

    It holds for each pair of `who`, or for each of `who` with each of `partners`. Each meeting short or over
    counts once. `at_least` is owed only as far as both can do a task that has places for two.
    """

    keyword = "meet"
    is_personal = False

    def pairs(self, problem: Problem) -> list[tuple[int, int]]:
        who = self.workers(problem)
        partners = who if self.partners is None else self.partner_list(problem)
        return sorted({(min(pair), max(pair)) for pair in product(who, partners) if pair[0] != pair[1]})

    def doubt(self, problem: Problem) -> str | None:
        if not self.pairs(problem):
            return "one person is no pair. Under With, write whom they are to meet, or everyone."
        if problem.headcount[list(self.task_list(problem))].max() < 2:
            return "two people meet on the same task, but no task has two places. Raise a Headcount on Tasks."
        return super().doubt(problem)

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        return super().owing_spans(timeline, None)

    def demand(self, problem: Problem) -> str:
        def names(people: Names) -> str:
            rule = replace(self, who=people)
            return "everyone" if len(rule.workers(problem)) == len(problem.workers) else rule._who(problem)

        what = self._object(problem).replace("any task", "a task")
        how_often = f"{self._range(problem.unit)}{self._span(problem)}"
        how_often = "at no time" if self.at_most == 0 else f"for {how_often}"
        if self.partners is not None:
            each = "each of " * (1 < len(as_tuple(self.partners)) < len(problem.workers))
            return f"{self._subject(problem, 'share')} {what} with {each}{names(self.partners)} {how_often}"
        among = "" if self.who is None else f" out of {names(self.who)}"
        return f"Every pair{among} shares {what} {how_often}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts = timeline.problem, self.counts(timeline)
        spans = timeline.spans(self.per, None)
        for group in self.groups(problem):
            able = able_in_company(timeline, group) if self.at_least else None
            for (one, other), span in product(self.pairs(problem), spans):
                pair = f"{problem.workers[one]} and {problem.workers[other]}"
                periods = [period for period in range(span.start, span.stop) if counts[period]]
                met = [at for at in periods if lines[one][at] == lines[other][at] and lines[one][at] in group]
                for rank, period in enumerate(met, start=1):
                    if self.at_most is not None and rank > self.at_most and period >= timeline.start:
                        task = lines[one][period]
                        text = (
                            f"{pair} share {problem.tasks[task]}, "
                            f"as meeting number {rank} {self._this_span(problem)}"
                        )
                        yield Fault(other, task, period, text)
                if able is not None and span.is_whole:
                    could = (able[one] & able[other]).any(axis=0)
                    chances = sum(
                        at in met if at < timeline.start else could[at - timeline.start] for at in periods
                    )
                    owed = min(self.at_least or 0, int(chances))
                    text = f"{pair} meet {times(len(met))} {self._this_span(problem)}, of {owed} owed"
                    for _ in range(owed - len(met)):
                        yield Fault(other, group[0], last_that_counts(counts, timeline, span), text)


def able_in_company(timeline: Timeline, tasks: Group) -> Bools:
    """Workers × `tasks` × the open periods: able to do a task that has places for two."""
    everyone = np.arange(len(timeline.present))
    able = np.stack([timeline.can(everyone, (task,)) for task in tasks], axis=1)
    return np.asarray(able & (timeline.problem.headcount[list(tasks), timeline.first_day :] > 1))
