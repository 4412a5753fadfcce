"""The rule `people`: how many of some people are on some tasks at once."""

from collections.abc import Iterator
from dataclasses import dataclass

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import SPARE, Timeline
from rotation_core.rules.rule import Fault, Rule, doing, task_words
from rotation_core.words import listed, people


@dataclass(frozen=True, kw_only=True)
class People(Rule):
    """Limits how many of `who` are on `tasks` in each period.

    Each person short or over counts once. `at_least` is not owed while the tasks are closed.
    """

    keyword = "people"
    takes = ("at_least", "at_most", "when")

    @property
    def is_by_period(self) -> bool:
        return True

    def demand(self, problem: Problem) -> str:
        return (
            f"In every {problem.unit}, "
            f"{self._object(problem)} has {self._range('person', 'people')}{self._among(problem)}"
        )

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts, workers = timeline.problem, self.counts(timeline), self.workers(timeline.problem)
        for group in self.groups(problem):
            for period in (period for period in range(timeline.start, timeline.stop) if counts[period]):
                there = [worker for worker in workers if lines[worker][period] in group]
                count = f"{task_words(problem, group)} has {people(len(there))}{self._among(problem)}"
                for worker in there[int(self.at_most) :] if self.at_most is not None else ():
                    yield Fault(
                        worker,
                        lines[worker][period],
                        period,
                        f"{doing(problem, worker, lines[worker][period])}, so {count}",
                    )
                if any(
                    task == SPARE or problem.headcount[task, period - timeline.plan_start] for task in group
                ):
                    for _ in range((self.at_least or 0) - len(there)):
                        yield Fault(None, group[0], period, f"{count}, and needs {self.at_least}")

    def _among(self, problem: Problem) -> str:
        return (
            ""
            if self.who is None
            else f" out of {listed(problem.workers[one] for one in self.workers(problem))}"
        )
