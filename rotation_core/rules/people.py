"""The rule `people`: how many of some people are on some tasks, at once or over a span."""

from collections.abc import Iterator
from dataclasses import dataclass

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import SPANS, SPARE, Timeline
from rotation_core.rules.rule import Fault, Group, Rule, doing, last_that_counts, task_words
from rotation_core.words import counted, people

WHOLE_PLAN = "plan"


@dataclass(frozen=True, kw_only=True)
class People(Rule):
    """Limits how many of `who` are on `tasks` in each period.

    With `per`, which may be "plan", it limits their periods on `tasks` in each span, all added up. Each
    person or period short or over counts once. `at_least` is not owed while the tasks are closed.
    """

    keyword = "people"
    is_personal = False
    spans_known = (*SPANS, WHOLE_PLAN)

    @property
    def is_by_period(self) -> bool:
        return self.per is None

    @property
    def counts_duties(self) -> bool:
        return super().counts_duties and self.per is not None

    def spans(self, timeline: Timeline) -> list[Span]:
        return timeline.spans(None if self.per == WHOLE_PLAN else self.per or 1, None)

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        return self.spans(timeline) if self.at_least else []

    def demand(self, problem: Problem) -> str:
        if self.per is None:
            return (
                f"In every {problem.unit}, "
                f"{self._object(problem)} has {self._range('person', 'people')}{self._among(problem)}"
            )
        span = " in all" if self.per == WHOLE_PLAN else self._span(problem)
        amount = f"{self._range(problem.unit)} on {self._object(problem)}"
        return f"Between them, {self._names(problem)} spend {amount}{span}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts, workers = timeline.problem, self.counts(timeline), self.workers(timeline.problem)
        spans = [span for span in self.spans(timeline) if self.per or counts[span.start]]
        for group in self.groups(problem):
            for span in spans:
                periods = [period for period in range(span.start, span.stop) if counts[period]]
                there = [
                    (one, period) for period in periods for one in workers if lines[one][period] in group
                ]
                for worker, period in there[int(self.at_most) :] if self.at_most is not None else ():
                    if period >= timeline.start:
                        task = lines[worker][period]
                        text = f"{doing(problem, worker, task)}, so {self._count(problem, group, len(there))}"
                        yield Fault(worker, task, period, text)
                is_open = (
                    task == SPARE or problem.headcount[task, period - timeline.plan_start]
                    for period in periods
                    if period >= timeline.start
                    for task in group
                )
                for _ in range((self.at_least or 0) - len(there)) if span.is_whole and any(is_open) else ():
                    text = (
                        f"{self._count(problem, group, len(there))}, "
                        f"and need{'s' * (self.per is None)} {self.at_least}"
                    )
                    yield Fault(None, group[0], last_that_counts(counts, timeline, span), text)

    def _count(self, problem: Problem, group: Group, count: int) -> str:
        if self.per is None:
            return f"{task_words(problem, group)} has {people(count)}{self._among(problem)}"
        turns = f"{counted(count, 'turn')} on {task_words(problem, group)}"
        return f"{self._names(problem)} have {turns} {self._this_span(problem)}"

    def _names(self, problem: Problem) -> str:
        return "all the people" if self.who is None else self._who(problem)

    def _among(self, problem: Problem) -> str:
        return "" if self.who is None else f" out of {self._names(problem)}"
