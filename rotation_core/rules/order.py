"""The rule `order`: tasks, or groups of tasks, follow one another in a set cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import SPARE, Timeline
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

REST = (SPARE,)
IN_TURN = "People take a duty in turn with no rule, in the order in which they are listed."


@dataclass(frozen=True, kw_only=True)
class Order(Rule):
    """After one step of `tasks` comes the same or the next, and after the last the first.

    A step is a task or a list of tasks, and "spare" may be several steps. Steps that are closed, or that the
    person cannot do, are passed over, and so are periods spent on anything else. Each wrong move counts once.
    Without `per`, the cycle goes on from the history.
    """

    keyword = "order"
    takes = ("per",)
    sees_tasks_on_top = False

    tasks: Names | Sequence[Names] = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        super().__post_init__()
        steps = [as_tuple(step) for step in as_tuple(self.tasks) or ()]
        named = [task for step in dict.fromkeys(steps) if step in (REST, ("spare",)) for task in step]
        named += [task for step in steps if step not in (REST, ("spare",)) for task in step]
        if len(set(named)) < len(named):
            raise FieldError("tasks", "names a task twice. Only spare can stand more than once in a cycle.")
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "order". Leave it out.')
        if steps:
            vars(self)["tasks"] = tuple(step[0] if len(step) == 1 else step for step in steps)

    @property
    def is_ongoing(self) -> bool:
        return self.per is None

    def _task_indices(self, problem: Problem) -> Any:
        steps = as_tuple(self.tasks)
        return (
            [task_indices(as_tuple(step), problem, "tasks") for step in steps]
            if steps
            else super()._task_indices(problem)
        )

    def steps(self, problem: Problem) -> list[Group]:
        return [as_tuple(step) for step in as_tuple(self.tasks) or range(len(problem.tasks))]

    def task_list(self, problem: Problem) -> Group:
        return tuple(dict.fromkeys(task for step in self.steps(problem) for task in step))

    def spans(self, timeline: Timeline, worker: int) -> list[Span]:
        return timeline.spans(self.per, worker) if self.per else [Span(0, timeline.stop)]

    def doubt(self, problem: Problem) -> str | None:
        steps = self.steps(problem)
        if len(steps) == 1:
            return (
                '"order" is about the tasks that one person goes through, so one task says nothing. '
                f"{IN_TURN}"
            )
        if len(steps) == 2:
            return (
                "anyone may stay on a step, so an order of two steps forbids nothing. "
                'To make people move on, use the rule "after", or "running" with At most.'
            )
        return None

    def demand(self, problem: Problem) -> str:
        cycle = ", then ".join(task_words(problem, step) for step in self.steps(problem))
        return (
            f"{self._subject(problem, 'move')} in the order {cycle}, and round again{self._span(problem, '')}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, steps = timeline.problem, self.steps(timeline.problem)
        for worker in self.workers(problem):
            can = [timeline.can(np.array([worker]), step)[0] for step in steps]
            for span in self.spans(timeline, worker):
                last: int | None = None
                for period in range(span.start, span.stop):
                    task = lines[worker][period]
                    if not (fitting := [at for at, step in enumerate(steps) if task in step]):
                        continue
                    if last is None:
                        # Which of several rests this is shows only from the work after it.
                        last = fitting[0] if len(fitting) == 1 else None
                        continue
                    ahead = [(last + by) % len(steps) for by in range(1, len(steps) + 1)]
                    if last in fitting:
                        last = ahead[0] if ahead[0] in fitting else last
                        continue
                    if period >= timeline.start:
                        due = next(at for at in ahead if at in fitting or can[at][period - timeline.start])
                        if due not in fitting:
                            before, wanted = (task_words(problem, steps[at]) for at in (last, due))
                            move = f"after {before}, where {wanted} is next"
                            yield Fault(worker, task, period, f"{doing(problem, worker, task)} {move}")
                    last = next(at for at in ahead if at in fitting)
