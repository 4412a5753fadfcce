"""The long form of `Rules.most_at_once`."""

from collections.abc import Iterator
from dataclasses import dataclass

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault
from rotation_core.rules.total import Total
from rotation_core.words import listed


@dataclass(frozen=True, kw_only=True)
class AtOnce(Total):
    """Limits the duties in one period."""

    per: str | int | None = 1

    @property
    def is_by_period(self) -> bool:
        return True

    @property
    def is_ongoing(self) -> bool:
        return False

    @property
    def counts_duties(self) -> bool:
        return True

    def demand(self, problem: Problem) -> str:
        return f"Everyone has {self._range('duty', 'duties')} at once"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, layers = timeline.problem, timeline.problem.calendar.layers
        for worker, task, period, _ in super().faults(timeline, lines):
            assert worker is not None
            held = lines[worker][period - period % layers :][:layers]
            tasks = listed(problem.tasks[one] for one in held if one >= 0)
            yield Fault(worker, task, period, f"{problem.workers[worker]} does {tasks} at once")
