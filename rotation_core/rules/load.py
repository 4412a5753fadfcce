"""The rule `load`: the sum of a load, such as strain on the back or a noise dose."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_floats, as_number
from rotation_core.model.problem import LARGEST_COST, Problem
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Fault, FieldError, Rule, doing
from rotation_core.words import number

# A sum of loads may pass the limit by this share, which is only the rounding of binary fractions.
LOAD_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Load(Rule):
    """Limits the sum of `loads`, a number for each task, for each of `who`. Each span over counts once."""

    keyword = "load"
    takes = ("at_most", "per", "when")

    loads: Sequence[float]
    name: str = ""

    def _check_numbers(self) -> None:
        if self.tasks is not None:
            raise FieldError("tasks", "has no meaning for a load. Give the other tasks a load of 0.")
        vars(self).update(loads=as_loads(self.loads, "loads"), at_most=as_number(self.at_most, "at_most"))
        if self.most < 0:
            raise FieldError("at_most", "must be 0 or more.")

    @property
    def most(self) -> float:
        return (self.at_most or 0) * (1 + LOAD_ROUNDING)

    @property
    def title(self) -> str:
        return f"{self.name} load".strip()

    @property
    def _span_name(self) -> str:
        return "those periods" if isinstance(self.per, int) else f"the {self.per or 'plan'}"

    def fitted(self, problem: Problem) -> Self:
        if len(self.loads) != len(problem.tasks):
            raise FieldError("loads", f"must have one entry per task ({len(problem.tasks)}).")
        return super().fitted(problem)

    def demand(self, problem: Problem) -> str:
        return (
            f"{self._subject(problem, 'take')} a {self.title} of at most "
            f"{number(self.at_most or 0)}{self._span(problem)}"
        )

    def borne(self, timeline: Timeline, line: list[int]) -> list[float]:
        return [
            self.loads[task] if task >= 0 and counts else 0.0
            for task, counts in zip(line, self.counts(timeline), strict=True)
        ]

    def span_loads(self, timeline: Timeline, worker: int, line: list[int]) -> list[float]:
        loads = self.borne(timeline, line)
        return [math.fsum(loads[start:stop]) for start, stop, _ in timeline.spans(self.per, worker)]

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        problem = timeline.problem
        for worker in self.workers(problem):
            loads = self.borne(timeline, lines[worker])
            for start, stop, _ in timeline.spans(self.per, worker):
                sums = enumerate(accumulate(loads[start:stop]), start=start)
                over = [
                    period
                    for period, load in sums
                    if load > self.most and loads[period] and period >= timeline.start
                ]
                if over:
                    task = lines[worker][over[0]]
                    text = (
                        f"{doing(problem, worker, task)} and ends {self._span_name} with a {self.title} of "
                        f"{math.fsum(loads[start:stop]):.6g}"
                    )
                    yield Fault(worker, task, over[0], text)


def as_loads(value: Any, name: str) -> tuple[float, ...]:
    loads = as_floats(value, name)
    if loads.ndim != 1 or not ((loads >= 0) & (loads <= LARGEST_COST)).all():
        raise InputError(f"{name} must be one number per task, from 0 to 1e100.")
    return tuple(loads.tolist())
