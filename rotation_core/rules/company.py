"""The rule `with`: someone works only beside someone else."""

from collections.abc import Iterator
from dataclasses import dataclass

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.partnered import Partnered
from rotation_core.rules.rule import (
    Fault,
    doing,
    task_words,
)
from rotation_core.words import listed


@dataclass(frozen=True, kw_only=True)
class With(Partnered):
    """Whenever one of `who` is on one of `tasks`, someone else of `partners` is on that same task.

    `partners` of None means anyone. Each period alone counts once.
    """

    keyword = "with"
    is_personal = False
    takes = ("when",)

    @property
    def is_by_period(self) -> bool:
        return True

    def demand(self, problem: Problem) -> str:
        return (
            f"{self._subject(problem, 'do')} {task_words(problem, self.task_list(problem))} only beside "
            f"{self._company(problem)}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts = timeline.problem, self.counts(timeline)
        tasks, partners = set(self.task_list(problem)), self.partner_list(problem)
        for worker in self.workers(problem):
            for period in range(timeline.start, timeline.stop):
                task = lines[worker][period]
                if (
                    counts[period]
                    and task in tasks
                    and not any(lines[one][period] == task for one in partners if one != worker)
                ):
                    yield Fault(
                        worker,
                        task,
                        period,
                        f"{doing(problem, worker, task)} without {self._company(problem)}",
                    )

    def _company(self, problem: Problem) -> str:
        return (
            "someone else"
            if self.partners is None
            else listed((problem.workers[one] for one in self.partner_list(problem)), last="or")
        )
