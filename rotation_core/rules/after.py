"""The rule `after`: what must, or must not, follow some tasks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.rule import (
    Fault,
    FieldError,
    Group,
    Names,
    Rule,
    as_tuple,
    doing,
    task_indices,
    task_words,
)
from rotation_core.words import counted


@dataclass(frozen=True, kw_only=True)
class After(Rule):
    """After a period on one of `tasks` comes one on a task of `then`. With `at_most=0`, on none of them.

    `then` of None means all work, and `when` picks the earlier period. `per=N` takes the next N periods, and
    a span such as "day" looks no further than its end. Nothing is owed across an absence. Each later period
    that is wrong counts once.
    """

    keyword = "after"
    takes = ("at_most", "per", "when")
    needs_a_number = False

    then: Names = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.at_most:
            raise FieldError(
                "at_most",
                "must be 0 for what may not follow, or left out for what must. For the next 2, "
                'per is "any 2".',
            )
        vars(self)["then"] = as_tuple(self.then)

    def fitted(self, problem: Problem) -> Self:
        return replace(super().fitted(problem), then=task_indices(self.then, problem, "then"))

    @property
    def forbids(self) -> bool:
        return self.at_most == 0

    @property
    def length(self) -> int:
        """How many later periods it looks at."""
        return self.per if isinstance(self.per, int) else 1

    @property
    def is_a_cap(self) -> bool:
        return not isinstance(self.per, str)

    @property
    def counts_the_whole_plan(self) -> bool:
        return False

    @property
    def is_ongoing(self) -> bool:
        return not isinstance(self.per, str)

    @property
    def counts_duties(self) -> bool:
        return False

    def task_sets(self, problem: Problem) -> list[Group]:
        return [self.task_list(problem), self.later_tasks(problem)]

    def with_task(self, task: int) -> Self:
        return replace(super().with_task(task), then=(*as_tuple(self.then), task))

    def looks_back(self, problem: Problem) -> int:
        return self.length

    def later_tasks(self, problem: Problem) -> Group:
        return replace(self, tasks=self.then).task_list(problem)

    def spans(self, timeline: Timeline, worker: int) -> list[Span]:
        return timeline.spans(self.per, worker) if isinstance(self.per, str) else [Span(0, timeline.stop)]

    def exemption(self, problem: Problem) -> str | None:
        is_anyone_away = problem.absent[list(self.workers(problem))].any()
        return "It does not apply across time away." if is_anyone_away else None

    def demand(self, problem: Problem) -> str:
        who = "" if self.who is None else f" for {self._who(problem)}"
        later = task_words(problem, self.later_tasks(problem))
        what = f"{later} never comes" if self.forbids else f"only {later} comes"
        if later == "any task":
            what = "no work comes" if self.forbids else "work comes"
        reach = f"in the {counted(self.length, problem.unit)}" if self.length > 1 else "right"
        within = f" in the same {self.per}" if isinstance(self.per, str) else ""
        if self.tasks is None and self.then is None and self.length == 1 and not self.forbids:
            return f"Whoever works also works in the next {problem.unit}{within}{who}".replace(
                " in the next day", " the next day"
            )
        first = task_words(problem, self.task_list(problem)).replace("any task", "any work")
        return f"{reach[0].upper()}{reach[1:]} after {first}{within}, {what}{who}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts = timeline.problem, self.counts(timeline)
        tasks, later = self.task_list(problem), self.later_tasks(problem)
        for worker in self.workers(problem):
            line = lines[worker]
            for span in self.spans(timeline, worker):
                last = None
                for period in range(span.start, span.stop):
                    task = line[period]
                    if task == AWAY or (
                        period >= timeline.start and not timeline.present[worker, period - timeline.start]
                    ):
                        last = None
                        continue
                    is_wrong = period >= timeline.start and (task in later) == self.forbids
                    if is_wrong and last is not None and period - last <= self.length:
                        gap = "right" if period - last == 1 else counted(period - last, problem.unit)
                        text = (
                            f"{doing(problem, worker, task)} {gap} after {task_words(problem, [line[last]])}"
                        )
                        yield Fault(worker, task, period, text)
                    if counts[period] and task in tasks:
                        last = period
