"""The rule `moves`: how often someone changes task."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Rule, doing, task_words


@dataclass(frozen=True, kw_only=True)
class Moves(Rule):
    """Limits the changes from one of `tasks` to another, for each of `who` in each span.

    Periods on anything else are passed over, so a break hides no change. Each change over counts once.
    """

    keyword = "moves"
    takes = ("at_most", "per", "when")
    sees_tasks_on_top = False

    def demand(self, problem: Problem) -> str:
        among = "" if self.tasks is None else f" among {task_words(problem, self.task_list(problem), 'and')}"
        changes = self._range("change of task", "changes of task")
        return f"{self._subject(problem, 'make')} {changes}{among}{self._span(problem)}"

    def doubt(self, problem: Problem) -> str | None:
        if len(self.task_list(problem)) > 1:
            return None
        return 'there is no other task to change to. Under Task write "any", or several tasks.'

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts, tasks = timeline.problem, self.counts(timeline), self.task_list(timeline.problem)
        for worker in self.workers(problem):
            line = lines[worker]
            for start, stop, _ in timeline.spans(self.per, worker):
                periods = [
                    period for period in range(start, stop) if counts[period] and line[period] in tasks
                ]
                changes = [period for before, period in pairwise(periods) if line[before] != line[period]]
                for rank, period in enumerate(changes, start=1):
                    if rank > (self.at_most or 0) and period >= timeline.start:
                        text = (
                            f"{doing(problem, worker, line[period])} as change number {rank} "
                            f"{self._this_span(problem)}"
                        )
                        yield Fault(worker, line[period], period, text)
