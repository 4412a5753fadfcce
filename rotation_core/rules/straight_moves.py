"""The limits on going straight from one task to another. Passing through a spare period is no move."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rotation_core.model.problem import Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, Rule, doing


def _moves(line: list[int], start: int, stop: int) -> list[int]:
    return [period for period in range(start + 1, stop) if 0 <= line[period - 1] != line[period] >= 0]


@dataclass(frozen=True, kw_only=True)
class Permitted(Rule):
    """The long form of `Rules.permitted`."""

    keyword = "permitted"
    takes = ()
    sees_tasks_on_top = False

    moves: Sequence[Sequence[bool]]

    @property
    def is_ongoing(self) -> bool:
        return True

    def looks_back(self, problem: Problem) -> int:
        return 1

    def demand(self, problem: Problem) -> str:
        return "Only the permitted moves are made"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem = timeline.problem
        for worker, line in enumerate(lines):
            for period in _moves(line, max(timeline.plan_start, timeline.start - 1), timeline.stop):
                if not self.moves[line[period - 1]][line[period]]:
                    move = f"right after {problem.tasks[line[period - 1]]}, a move that is not permitted"
                    yield Fault(
                        worker, line[period], period, f"{doing(problem, worker, line[period])} {move}"
                    )


@dataclass(frozen=True, kw_only=True)
class Rotations(Rule):
    """The long form of `Rules.max_rotations`."""

    keyword = "max_rotations"
    takes = ("at_most", "per")
    sees_tasks_on_top = False

    def demand(self, problem: Problem) -> str:
        return f"Everyone makes {self._range('move')}{self._span(problem)}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        for worker, line in enumerate(lines):
            for span in timeline.spans(self.per, worker):
                for count, period in enumerate(_moves(line, span.start, span.stop), start=1):
                    if count > (self.at_most or 0) and period >= timeline.start:
                        text = (
                            f"{doing(timeline.problem, worker, line[period])} as change number {count} of "
                            "the shift"
                        )
                        yield Fault(worker, line[period], period, text)
