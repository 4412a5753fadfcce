"""The rule `share`: some work, such as weekends, or a load, such as hours, is shared evenly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rotation_core.model.arrays import Floats, as_flag, as_floats
from rotation_core.model.calendar import Span
from rotation_core.model.labels import Labelled, matched
from rotation_core.model.problem import Problem, names_to_match
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.load import LOAD_ROUNDING, as_loads, check_amounts, fitted_loads
from rotation_core.rules.rule import Fault, FieldError, Group, Rule, last_that_counts, task_words
from rotation_core.words import counted, number


@dataclass(frozen=True, kw_only=True)
class Share(Rule):
    """`who` share `tasks`, in the periods `when`, as evenly as the other rules and cost allow.

    With `loads`, a number for each task, it is their sum that is shared, and with `of_cost` the cost. `ahead`
    says how much over their fair share each worker has had.

    That much is an aim, and is never broken. `at_most` is a limit too: the most between whoever is furthest
    over their fair share and whoever is furthest under it, to the nearest turn. A fair share is in proportion
    to presence. Each turn over counts once, or for a load each span.
    """

    keyword = "share"
    is_personal = False
    takes = ("at_most", "per", "when")
    needs_a_number = False

    ahead: Sequence[float] | None = None
    name: str = ""
    loads: Sequence[float] | None = None
    load_name: str = ""
    of_cost: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.per, int):
            raise FieldError("per", 'cannot be a number of periods for the rule "share". Leave it out.')
        if self.ahead is not None:
            vars(self)["ahead"] = Labelled.like(self.ahead, as_floats(self.ahead, "ahead").ravel().tolist())

    def _check_numbers(self) -> None:
        vars(self)["of_cost"] = as_flag(self.of_cost, "of_cost")
        if self.of_cost and self.loads is not None:
            raise FieldError("loads", "has no meaning where it is the cost that is shared. Leave it out.")
        if self.counts_turns:
            super()._check_numbers()
        else:
            check_amounts(self)
        if self.loads is not None:
            vars(self)["loads"] = as_loads(self.loads, "loads")

    @property
    def counts_turns(self) -> bool:
        return self.loads is None and not self.of_cost

    def worth(self, problem: Problem) -> Floats:
        """Workers × tasks: what a period counts for."""
        each = np.nan_to_num(problem.costs) if self.of_cost else np.array(self.loads or 1.0)
        return np.broadcast_to(each, problem.shape[:2])

    @property
    def is_a_must(self) -> bool:
        return self.weight is None and self.at_most is not None

    @property
    def is_a_cap(self) -> bool:
        return False

    @property
    def counts_duties(self) -> bool:
        return True

    def fitted(self, problem: Problem) -> Self:
        if self.ahead is not None and len(self.ahead) != len(problem.workers):
            raise FieldError("ahead", f"must have one entry per worker ({len(problem.workers)}).")
        if self.of_cost and problem.costs.ndim == 3:
            raise FieldError(
                "tasks", "cannot be cost where costs change from day to day. Share a load instead."
            )
        loads = None if self.loads is None else fitted_loads(self.loads, problem)
        ahead = matched(self.ahead, "ahead", names_to_match(problem)[0])
        return replace(super().fitted(problem), loads=loads, ahead=ahead)

    def task_list(self, problem: Problem) -> Group:
        bearing = tuple(task for task, load in enumerate(self.loads or ()) if load)
        return bearing or super().task_list(problem)

    def groups(self, problem: Problem) -> list[Group]:
        return super().groups(problem) if self.counts_turns else [self.task_list(problem)]

    def what(self, problem: Problem) -> str:
        if self.of_cost:
            return "the score" if problem.maximize else "the cost"
        if self.loads is not None:
            return f"the {self.load_name} load".replace("  ", " ")
        return self._object(problem).replace("any task", "the work")

    def amount(self, value: float) -> str:
        return counted(int(value), "turn") if self.counts_turns else number(value)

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
            apart += ", in proportion to the time present"
        return f"Share {self.what(problem)} among {names}{self._span(problem, '')}{apart}"

    def faults(self, timeline: Timeline, lines: list[list[int]]) -> Iterator[Fault]:
        if self.at_most is None:
            return
        for group in self.groups(timeline.problem):
            for span in timeline.spans(self.per, None):
                yield from self._in_span(timeline, lines, group, span)

    def _in_span(
        self, timeline: Timeline, lines: list[list[int]], group: Group, span: Span
    ) -> Iterator[Fault]:
        problem, counts, worth = timeline.problem, self.counts(timeline), self.worth(timeline.problem)
        periods = [period for period in range(span.start, span.stop) if counts[period]]
        had: dict[int, float] = {}
        due: dict[int, float] = {}
        for worker in self.workers(problem):
            line, can = lines[worker], timeline.available(np.array([worker]), group)[0]
            if chances := sum(can[at - timeline.start] for at in periods if at >= timeline.start):
                before = sum(line[at] != AWAY for at in periods if at < timeline.start)
                had[worker] = math.fsum(worth[worker, line[at]] for at in periods if line[at] in group)
                due[worker] = (before + chances) * problem.shares[worker]
        if not had:
            return
        rate = math.fsum(had.values()) / math.fsum(due.values())
        ahead = [(had[worker] - rate * due[worker], worker) for worker in had]
        (behind, low), (furthest, high) = min(ahead), max(ahead)
        over = furthest - behind - (self.at_most or 0) - LOAD_ROUNDING * max(map(abs, had.values()))
        what = f"on {task_words(problem, group)}" if self.counts_turns else f"of {self.what(problem)}"
        text = (
            f"{problem.workers[high]} has {self.amount(had[high])} {what} {self._this_span(problem)}, "
            f"and {problem.workers[low]} has {number(had[low])}"
        )
        if due[high] != due[low]:
            text += f", where their fair shares are {rate * due[high]:.1f} and {rate * due[low]:.1f}"
        for _ in range(math.ceil(over - 0.5) if self.counts_turns else int(over > 0)):
            yield Fault(high, group[0], last_that_counts(counts, timeline, span), text)
