"""The rule `together`: some people serve in the same periods, or not at all."""

from collections.abc import Iterator
from dataclasses import dataclass

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Rule, doing
from rotation_core.words import listed


@dataclass(frozen=True, kw_only=True)
class Together(Rule):
    """In each period, all of `who` are on one of `tasks`, or none is. It need not be the same one.

    Someone who is away binds nobody. Each period with only some of them counts once.
    """

    keyword = "together"
    is_personal = False
    takes = ("when",)

    @property
    def is_by_period(self) -> bool:
        return True

    @property
    def counts_duties(self) -> bool:
        return False

    def doubt(self, problem: Problem) -> str | None:
        if len(self.workers(problem)) > 1:
            return None
        return "one person is no pair. Under Who, write all who serve together."

    def demand(self, problem: Problem) -> str:
        names = "All the people" if self.who is None else self._who(problem)
        doing_what = "work" if self.tasks is None and not self.each else f"are on {self._object(problem)}"
        return f"{names} {doing_what} together or not at all"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem, counts, workers = timeline.problem, self.counts(timeline), self.workers(timeline.problem)
        for group in self.groups(problem):
            for period in (one for one in range(timeline.start, timeline.stop) if counts[one]):
                present = [one for one in workers if timeline.present[one, period - timeline.start]]
                there = [one for one in present if lines[one][period] in group]
                if 0 < len(there) < len(present):
                    missing = listed(problem.workers[one] for one in present if one not in there)
                    task = lines[there[0]][period]
                    yield Fault(there[0], task, period, f"{doing(problem, there[0], task)} without {missing}")
