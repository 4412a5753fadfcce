"""The rule `load`: the sum of a load, such as strain on the back or a noise dose."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, Self

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_floats, as_number
from rotation_core.model.calendar import Span
from rotation_core.model.labels import Labelled, matched
from rotation_core.model.problem import LARGEST_COST, Problem, names_to_match
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.rule import Fault, FieldError, Rule, doing, last_that_counts
from rotation_core.words import number

# A sum of loads may pass the limit by this share, which is only the rounding of binary fractions.
LOAD_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Load(Rule):
    """Limits the sum of `loads`, a number for each task, for each of `who`.

    Each span short or over counts once. `at_least` is owed in proportion to the time present, and not in a
    week or month that the plan covers only in part.
    """

    keyword = "load"

    at_least: float | None = None  # type: ignore[assignment]
    loads: Sequence[float]
    name: str = ""

    def _check_numbers(self) -> None:
        check_amounts(self)
        vars(self)["loads"] = as_loads(self.loads, "loads")

    @property
    def most(self) -> float:
        return math.inf if self.at_most is None else self.at_most * (1 + LOAD_ROUNDING)

    @property
    def title(self) -> str:
        return f"{self.name} load".strip()

    @property
    def _a_load(self) -> str:
        return f"{'an' if self.title.startswith(('a', 'e', 'i', 'o', 'hour')) else 'a'} {self.title}"

    @property
    def _span_name(self) -> str:
        return "those periods" if isinstance(self.per, int) else f"the {self.per or 'plan'}"

    @property
    def counts_duties(self) -> bool:
        return True

    def fitted(self, problem: Problem) -> Self:
        return replace(super().fitted(problem), loads=fitted_loads(self.loads, problem))

    def demand(self, problem: Problem) -> str:
        least, most = number(self.at_least or 0), number(self.at_most or 0)
        amount = (
            f"at least {least}"
            if self.at_most is None
            else f"{least} to {most}"
            if self.at_least
            else f"at most {most}"
        )
        amount = f"exactly {most}" if self.at_least == self.at_most else amount
        counts = self.counts(Timeline(problem, None))[problem.history.shape[1] :]
        is_reduced = self.at_least and (problem.absent[list(self.workers(problem))] & counts).any()
        return (
            f"{self._subject(problem, 'take')} {self._a_load} of {amount}{self._span(problem)}"
            f"{', with the least cut in proportion to time away' if is_reduced else ''}"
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
            for span in timeline.spans(self.per, worker):
                start, stop, _ = span
                if self.at_least and span.is_whole:
                    yield from self._short(timeline, worker, lines[worker], loads, span)
                sums = enumerate(accumulate(loads[start:stop]), start=start)
                over = [
                    period
                    for period, load in sums
                    if load > self.most and loads[period] and period >= timeline.start
                ]
                if over:
                    task = lines[worker][over[0]]
                    text = (
                        f"{doing(problem, worker, task)} and ends {self._span_name} with {self._a_load} of "
                        f"{math.fsum(loads[start:stop]):.6g}"
                    )
                    yield Fault(worker, task, over[0], text)

    def _short(
        self, timeline: Timeline, worker: int, line: list[int], loads: list[float], span: Span
    ) -> Iterator[Fault]:
        problem, counts = timeline.problem, self.counts(timeline)
        periods = [period for period in range(span.start, span.stop) if counts[period]]
        coming = [period - timeline.start for period in periods if period >= timeline.start]
        present = (
            sum(line[one] != AWAY for one in periods if one < timeline.start)
            + timeline.present[worker, coming].sum()
        )
        owed = (self.at_least or 0) * present / max(len(periods), 1)
        if span.start < timeline.start:
            # The past may have left more to catch up on than there is room for.
            heaviest = np.max(
                [load * timeline.can(np.array([worker]), (task,))[0] for task, load in enumerate(self.loads)],
                axis=0,
            )
            owed = min(owed, math.fsum([*loads[span.start : timeline.start], *heaviest[coming]]))
        if (load := math.fsum(loads[span.start : span.stop])) < owed * (1 - LOAD_ROUNDING):
            text = (
                f"{problem.workers[worker]} ends {self._span_name} with {self._a_load} of {load:.6g}, "
                f"of {owed:.6g} owed"
            )
            yield Fault(worker, int(np.argmax(self.loads)), last_that_counts(counts, timeline, span), text)


def check_amounts(rule: Rule) -> None:
    """For a rule on a load, whose numbers need not be whole."""
    if rule.tasks is not None:
        raise FieldError("tasks", "has no meaning for a load. Give the other tasks a load of 0.")
    for name in ("at_least", "at_most"):
        if (given := getattr(rule, name)) is not None:
            vars(rule)[name] = amount = as_number(given, name)
            if amount < 0:
                raise FieldError(name, "must be 0 or more.")


def fitted_loads(loads: Sequence[float], problem: Problem) -> Sequence[float]:
    if len(loads) != len(problem.tasks):
        raise FieldError("loads", f"must have one entry per task ({len(problem.tasks)}).")
    return tuple(matched(loads, "loads", names_to_match(problem)[1]))


def as_loads(value: Any, name: str) -> tuple[float, ...]:
    loads = as_floats(value, name)
    if loads.ndim != 1 or not ((loads >= 0) & (loads <= LARGEST_COST)).all():
        raise InputError(f"{name} must be one number per task, from 0 to 1e100.")
    return Labelled.like(value, loads.tolist())
