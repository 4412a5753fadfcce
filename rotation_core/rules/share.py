"""The rule `share`: some work, such as weekends, or a load, such as hours, is shared evenly."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from rotation_core.model.arrays import as_floats
from rotation_core.model.calendar import Span
from rotation_core.model.problem import Problem
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.load import LOAD_ROUNDING, as_loads, check_amounts, require_loads_fit
from rotation_core.rules.rule import Fault, FieldError, Group, Rule, last_that_counts, task_words
from rotation_core.words import counted, number


@dataclass(frozen=True, kw_only=True)
class Share(Rule):
    """`who` share `tasks`, in the periods `when`, as evenly as the other rules and cost allow.

    With `loads`, a number for each task, it is their sum that is shared. `ahead` says how much over their
    fair share each worker has had.

    That much is an aim, and is never broken. `at_most` is a limit too: the most between the highest and the
    lowest, among those who are qualified and equally present. Each turn over counts once, or for a load each
    set of such people.
    """

    keyword = "share"
    is_personal = False
    takes = ("at_most", "per", "when")
    needs_a_number = False

    ahead: Sequence[float] | None = None
    name: str = ""
    loads: Sequence[float] | None = None
    load_name: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "share". Leave it out.')
        if self.ahead is not None:
            vars(self)["ahead"] = tuple(as_floats(self.ahead, "ahead").ravel().tolist())

    def _check_numbers(self) -> None:
        if self.loads is None:
            super()._check_numbers()
        else:
            check_amounts(self)
            vars(self)["loads"] = as_loads(self.loads, "loads")

    @property
    def is_a_must(self) -> bool:
        return self.weight is None and self.at_most is not None

    @property
    def is_a_cap(self) -> bool:
        return False

    def fitted(self, problem: Problem) -> Self:
        if self.ahead is not None and len(self.ahead) != len(problem.workers):
            raise FieldError("ahead", f"must have one entry per worker ({len(problem.workers)}).")
        if self.loads is not None:
            require_loads_fit(self.loads, problem)
        return super().fitted(problem)

    def task_list(self, problem: Problem) -> Group:
        bearing = tuple(task for task, load in enumerate(self.loads or ()) if load)
        return bearing or super().task_list(problem)

    def groups(self, problem: Problem) -> list[Group]:
        return super().groups(problem) if self.loads is None else [self.task_list(problem)]

    def what(self, problem: Problem) -> str:
        if self.loads is not None:
            return f"the {self.load_name} load".replace("  ", " ")
        return self._object(problem).replace("any task", "the work")

    def amount(self, value: float) -> str:
        return counted(int(value), "turn") if self.loads is None else number(value)

    def owing_spans(self, timeline: Timeline, worker: int | None) -> list[Span]:
        return timeline.spans(self.per, None)

    def doubt(self, problem: Problem) -> str | None:
        if len(self.workers(problem)) > 1:
            return None
        return "one person has nobody to share with. Under Who, write all who share it, or everyone."

    def demand(self, problem: Problem) -> str:
        names = "everyone" if self.who is None else self._who(problem)
        apart = "" if self.at_most is None else f", at most {self.amount(self.at_most)} apart"
        if apart and not self.per and problem.history.size:
            apart += " in this plan"
        if apart and problem.absent[list(self.workers(problem))].any():
            apart += " among those who are present for as long"
        return f"Share {self.what(problem)} among {names}{self._span(problem, '')}{apart}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        if self.at_most is None:
            return
        problem, counts = timeline.problem, self.counts(timeline)
        for group in self.groups(problem):
            alike: dict[tuple[Span, int], list[tuple[float, int]]] = defaultdict(list)
            for worker in self.workers(problem):
                line, can = lines[worker], timeline.can(np.array([worker]), group)[0]
                for span in timeline.spans(self.per, None):
                    periods = [period for period in range(span.start, span.stop) if counts[period]]
                    chances = sum(can[at - timeline.start] for at in periods if at >= timeline.start)
                    before = sum(line[at] != AWAY for at in periods if at < timeline.start)
                    turns = [line[period] for period in periods if line[period] in group]
                    had = len(turns) if self.loads is None else math.fsum(self.loads[task] for task in turns)
                    if chances:
                        alike[span, before + chances].append((had, worker))
            for (span, _), people in alike.items():
                (fewest, low), (most, high) = min(people), max(people)
                over = most - fewest - self.at_most
                what = (
                    f"on {task_words(problem, group)}" if self.loads is None else f"of {self.what(problem)}"
                )
                text = (
                    f"{problem.workers[high]} has {self.amount(most)} {what} {self._this_span(problem)}, "
                    f"and {problem.workers[low]} has {number(fewest)}"
                )
                units = int(over) if self.loads is None else int(over > LOAD_ROUNDING * most)
                for _ in range(units):
                    yield Fault(high, group[0], last_that_counts(counts, timeline, span), text)
