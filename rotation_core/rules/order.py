"""The rule `order`: tasks follow one another in a set cycle."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, FieldError, Rule, as_tuple, doing, task_words


@dataclass(frozen=True, kw_only=True)
class Order(Rule):
    """After one of `tasks` comes the same or the next, and after the last the first.

    Tasks that are closed, or that the person cannot do, are passed over, and so are periods spent on anything
    else. Each wrong move counts once. Without `per`, the cycle goes on from the history.
    """

    keyword = "order"
    takes = ("per",)

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(set(tasks := as_tuple(self.tasks) or ())) < len(tasks):
            raise FieldError("tasks", "names a task twice. A cycle can hold each task only once.")
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "order". Leave it out.')

    def spans(self, timeline: Timeline, worker: int) -> list[Span]:
        return timeline.spans(self.per, worker) if self.per else [Span(0, timeline.stop)]

    def demand(self, problem: Problem) -> str:
        cycle = ", then ".join(task_words(problem, [task]) for task in self.task_list(problem))
        return (
            f"{self._subject(problem, 'move')} in the order {cycle}, and round again{self._span(problem, '')}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, cycle = timeline.problem, self.task_list(timeline.problem)
        for worker in self.workers(problem):
            can = {task: timeline.can(np.array([worker]), (task,))[0] for task in cycle}
            for span in self.spans(timeline, worker):
                last = None
                for period in range(span.start, span.stop):
                    if (task := lines[worker][period]) not in cycle:
                        continue
                    if last is not None and task != last and period >= timeline.start:
                        after = cycle[cycle.index(last) + 1 :] + cycle[: cycle.index(last)]
                        due = next(one for one in after if one == task or can[one][period - timeline.start])
                        if due != task:
                            move = (
                                f"after {task_words(problem, [last])}, "
                                f"where {task_words(problem, [due])} is next"
                            )
                            yield Fault(worker, task, period, f"{doing(problem, worker, task)} {move}")
                    last = task
