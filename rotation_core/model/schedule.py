"""The result: who does what on each day, what it costs, and how much of that is proven."""

import math
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import Bools, Duty, Floats, Ints, frozen, total
from rotation_core.model.layers import tasks_held
from rotation_core.model.problem import Problem, daily_costs, extras_in, totals_after, without_extras
from rotation_core.model.totals import Totals
from rotation_core.words import counted, number

if TYPE_CHECKING:
    from rotation_core.rules.rule_set import Rules

_NOT_PROVEN = {
    "unmet": "the least",
    "spread": "the best spread",
    "changes": "the fewest changes",
    "max_load": "the lowest load",
    "staffing": "the most places filled",
    "ahead": "the best, since it had to leave the next period possible",
    "learners": "the best, since only some periods were tried for the learners",
}


@dataclass(frozen=True)
class Violation:
    """One broken rule. `rule` is its kind, or its keyword in `Rules` or `Problem`.

    `worker`, `task` and `day` are indices. `worker` is None where the fault is an empty place, and `task` is
    -1 for being spare. `row` is the index in `Rules.rows`, and `weight` is set for a preference.
    """

    rule: str
    worker: int | None
    task: int
    day: int
    message: str
    row: int | None = None
    weight: float | None = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule:
    """A checked schedule, as `solve` returns it.

    Attributes:
        assignment: workers × days; a task's index, or -1.
        further: (worker, day, task) for each duty on top of the one in `assignment`.
        daily_baseline: each day's best cost without limits.
        bound: no schedule that keeps the rules, and meets the preferences as well, is better than this.
        optimal: true only when that is proven, for every aim that was asked for.
        violations: empty, unless best effort or one of the paper's surcharges was asked for.
        unmet: the preferences that were not met, once for each period or span that counts.
        unproven: the first aim that is not proven best, such as "breaches", "unmet", "cost" or "turns".
        distance: for turns or tasks, how far its sum of squares lies above the bound, as a fraction.
        was_gaining: the time limit ended a search that was still finding better schedules.
    """

    problem: Problem
    rules: "Rules" = field(repr=False)
    assignment: Ints = field(repr=False)
    daily_baseline: Floats = field(repr=False)
    bound: float
    optimal: bool
    method: str
    violations: tuple[Violation, ...] = ()
    unmet: tuple[Violation, ...] = ()
    unproven: str | None = None
    distance: float | None = None
    further: tuple[Duty, ...] = field(default=(), repr=False)
    was_gaining: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        frozen(self.assignment)
        frozen(self.daily_baseline)

    @property
    def extras(self) -> Bools:
        """Workers × days: where a learner is an extra on their task, and fills no place."""
        return extras_in(self.problem, self.assignment)

    @property
    def daily_cost(self) -> Floats:
        return daily_costs(self.problem, self.assignment, self.further)

    @property
    def totals(self) -> Totals:
        """With this schedule's periods, for the next `Problem`."""
        return totals_after(self.problem, without_extras(self.problem, self.assignment), further=self.further)

    @property
    def total_cost(self) -> float:
        return total(self.daily_cost)

    @property
    def baseline_cost(self) -> float:
        return total(self.daily_baseline)

    @property
    def daily_penalty(self) -> Floats:
        """Each day's loss as a fraction of its baseline; NaN where that is not positive."""
        return self._penalty(self.daily_cost, self.daily_baseline)

    @property
    def average_penalty(self) -> Floats:
        """The same fraction over all days so far. The last entry is the whole schedule's penalty."""
        return self._penalty(np.cumsum(self.daily_cost), np.cumsum(self.daily_baseline))

    @property
    def gap(self) -> float:
        """The distance to the bound, as a fraction of the bound (of the cost, where the bound is 0)."""
        cost = self.total_cost
        room = self.bound - cost if self.problem.maximize else cost - self.bound
        return room / abs(self.bound or cost) if room > 0 else 0.0

    def to_frame(self) -> Any:
        """A pandas DataFrame of workers × days, with task names or None. Two at once read "A + B"."""
        try:
            pandas = import_module("pandas")
        except ImportError:
            raise InputError("to_frame needs pandas. Install it with: pip install pandas") from None
        problem, held = self.problem, tasks_held(self.assignment, self.further)
        cells = [[" + ".join(problem.tasks[task] for task in cell) or None for cell in row] for row in held]
        return pandas.DataFrame(cells, index=list(problem.workers), columns=list(problem.days), dtype=object)

    def summary(self) -> str:
        """The result in one line."""
        word = "Score" if self.problem.maximize else "Cost"
        if math.isnan(self.total_cost):
            return f"No {word.lower()} is known, since a pair is not allowed. {verdict(self)}"
        text = f"{word} {number(self.total_cost)}; without rotation {number(self.baseline_cost)}"
        penalty = self.average_penalty[-1]
        if not math.isnan(penalty) and not (self.violations and penalty < 0):
            text += f"; penalty {penalty:.1%}"
        return f"{text}. {verdict(self)}"

    def _penalty(self, cost: Floats, baseline: Floats) -> Floats:
        loss = baseline - cost if self.problem.maximize else cost - baseline
        return loss / np.where(baseline > 0, baseline, np.nan)


def verdict(schedule: Schedule) -> str:
    """What is proven, and what is not."""
    if schedule.violations:
        doubt = ", not proven the fewest" if schedule.unproven == "breaches" else ""
        return f"{counted(len(schedule.violations), 'breach', 'breaches')} of the rules{doubt}."
    weight = sum(one.weight or 0 for one in schedule.unmet)
    unmet = f"Unmet preferences weigh {number(weight)}. " if weight else ""
    if schedule.optimal:
        return f"{unmet}Proven optimal."
    if schedule.unproven in _NOT_PROVEN:
        return f"{unmet}Not proven {_NOT_PROVEN[schedule.unproven]}."
    if not schedule.gap:
        return f"{unmet}Proven cheapest; not proven the most even."
    return f"{unmet}Not proven optimal: the bound is {number(schedule.bound)}, a gap of {schedule.gap:.2%}."
