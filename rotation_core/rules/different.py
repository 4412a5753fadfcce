"""The rule `different`: how many different tasks are done."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Rule, doing, last_that_counts, task_words
from rotation_core.words import counted


@dataclass(frozen=True, kw_only=True)
class Different(Rule):
    """Limits how many different ones of `tasks` each of `who` does in each span.

    Each task short or over counts once. `at_least` is owed as for `Total`.
    """

    keyword = "different"

    @property
    def counts_duties(self) -> bool:
        return True

    def demand(self, problem: Problem) -> str:
        among = "" if self.tasks is None else f" of {task_words(problem, self.task_list(problem), 'and')}"
        return (
            f"{self._subject(problem, 'do')} "
            f"{self._range('task', 'different tasks')}{among}{self._span(problem)}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts = timeline.problem, self.counts(timeline)
        tasks = self.task_list(problem)
        for worker in self.workers(problem):
            line = lines[worker]
            chances = {
                task: timeline.can(np.array([worker]), (task,))[0] & counts[timeline.start :]
                for task in tasks
                if self.at_least
            }
            for span in timeline.spans(self.per, worker):
                first_done: dict[int, int] = {}
                for period in range(span.start, span.stop):
                    if counts[period] and line[period] in tasks:
                        first_done.setdefault(line[period], period)
                for rank, (task, period) in enumerate(first_done.items(), start=1):
                    if self.at_most is not None and rank > self.at_most and period >= timeline.start:
                        yield Fault(
                            worker,
                            task,
                            period,
                            f"{doing(problem, worker, task)} as task number {rank} "
                            f"{self._this_span(problem)}",
                        )
                if not self.at_least or not span.is_whole:
                    continue
                before = {task for task, period in first_done.items() if period < timeline.start}
                open_part = slice(max(span.start - timeline.start, 0), span.stop - timeline.start)
                new = [
                    able[open_part]
                    for task, able in chances.items()
                    if task not in before and able[open_part].any()
                ]
                owed = min(self.at_least, len(before) + min(len(new), int(np.any(new, axis=0).sum())))
                text = (
                    f"{problem.workers[worker]} does "
                    f"{counted(len(first_done), 'task', 'different tasks')} "
                    f"{self._this_span(problem)}, of {owed} owed"
                )
                for _ in range(owed - len(first_done)):
                    yield Fault(worker, tasks[0], last_that_counts(counts, timeline, span), text)
