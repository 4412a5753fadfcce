"""A problem and its rules in the form that all the solvers share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.model.problem import Problem, has_equal_costs
from rotation_core.rules.rule_set import Rules
from rotation_core.solvers.day import FREE, Day
from rotation_core.solvers.forms.limit import limits_of
from rotation_core.solvers.whole_costs import Units


class Score(NamedTuple):
    """Lower is better, and an earlier field outranks a later one."""

    breaches: int
    units: int
    unevenness: int


@dataclass(frozen=True)
class Replan:
    """A schedule to stay close to. Days before `first_day` stay as they are."""

    previous: Ints
    first_day: int


class Instance:
    def __init__(
        self, problem: Problem, rules: Rules, replan: Replan | None = None, soft: bool = False
    ) -> None:
        """With `soft`, rules may be broken and places left empty, at a price above any cost."""
        self.problem, self.rules, self.replan, self.soft = problem, rules, replan, soft
        self.shape = n_workers, _, n_days = problem.shape
        self.present = ~problem.absent
        self.places = np.minimum(problem.headcount, self.present.sum(axis=0))
        self.level = np.unique(problem.priority, return_inverse=True)[1].astype(np.int64)
        self._allowed = ~np.isnan(problem.costs)
        self.lost_pins: list[tuple[int, int, int]] = []
        self.fixed = self._settled()
        self.kind, self.days = self._days()
        self.filled = sum(day.due for day in self.days)
        self.units = Units(problem, self.filled, headroom=self.filled + 2 if replan else 1)
        self.top_price = int(self.units.table.max())
        self.change_price = self.top_price * self.filled + 1 if replan else 0
        # Of two schedules with as many breaches, the one that staffs more places should win.
        self.empty_price = self.top_price + self.change_price + 1
        self.limits = limits_of(problem, rules)
        self.fair = has_equal_costs(problem) if rules.fair is None else rules.fair
        self.spare_weight = n_days
        self.everyone = np.arange(n_workers)

    @property
    def uniform(self) -> bool:
        """Whether every day is like every other."""
        return not self.kind.any() and self.replan is None and not (self.fixed >= 0).any()

    def allowed(self, day: int) -> Bools:
        return self._allowed if self._allowed.ndim == 2 else self._allowed[:, :, day]

    def options(self, day: int) -> Bools:
        """Workers × (tasks, then no task): what each worker may be given, rules aside."""
        today = self.days[day]
        options = np.zeros((self.shape[0], self.shape[1] + 1), bool)
        options[:, :-1] = today.allowed & (today.open > 0)
        options[:, -1] = today.has_spares or self.soft
        settled = np.flatnonzero(today.fixed != FREE)
        options[settled] = False
        options[settled, today.fixed[settled]] = True
        return options

    def prices(self, day: int) -> Floats:
        """The units that each option costs, and infinity where there is no such option."""
        table = self.units.table
        prices = np.zeros((self.shape[0], self.shape[1] + 1))
        prices[:, :-1] = table if table.ndim == 2 else table[:, :, day]
        if self.replan:
            prices += self.change_price
            prices[self.everyone, self.replan.previous[:, day]] -= self.change_price
        prices[~self.options(day)] = np.inf
        return prices

    def cell_units(self, rows: Ints, who: Ints) -> Ints:
        """What each cell costs, if worker who[n] follows rows[n]."""
        units = np.where(rows == NO_TASK, 0, self.units.table[self._cells(rows, who)])
        return units + self.change_price * (rows != self.replan.previous[who]) if self.replan else units

    def can_follow(self, rows: Ints, who: Ints) -> Bools:
        fixed = self.fixed[who]
        able = self.units.allowed[self._cells(rows, who)] | (rows == NO_TASK)
        return np.asarray(np.where(fixed == FREE, able, rows == fixed).all(axis=1))

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        """How many limits each cell breaks."""
        total = np.zeros(rows.shape, np.int8)
        for limit in self.limits:
            total += limit.breaches(rows, who)
        return total.astype(np.int64)

    def unevenness(self, rows: Ints, who: Ints) -> Ints:
        """Sums of squares are least when the counts are even. Spare days weigh most."""
        width = self.shape[1] + 1
        keys = rows + 1 + width * np.arange(len(rows))[:, None]
        counts = np.bincount(keys.ravel(), minlength=len(rows) * width).reshape(-1, width)
        spare = counts[:, 0] - self._days_away[who]
        return np.asarray((counts[:, 1:] ** 2).sum(axis=1) + self.spare_weight * spare**2)

    def score(self, assignment: Ints) -> Score:
        empty = sum(map(Day.unfilled, self.days, assignment.T)) if self.soft else 0
        return Score(
            int(self.breaches(assignment, self.everyone).sum()) + empty,
            int(self.cell_units(assignment, self.everyone).sum()) + empty * self.empty_price,
            int(self.unevenness(assignment, self.everyone).sum()) if self.fair else 0,
        )

    @cached_property
    def _days_away(self) -> Ints:
        return np.asarray(self.problem.absent.sum(axis=1))

    def _cells(self, rows: Ints, who: Ints) -> tuple[Ints, ...]:
        return (who[:, None], rows, np.arange(self.shape[2]))[: self.units.table.ndim]

    def _settled(self) -> Ints:
        fixed = np.where(self.present, FREE, NO_TASK)
        past = np.empty((0, 0), np.int64)
        if self.replan:
            past = self.replan.previous[:, : self.replan.first_day]
            fixed[:, : self.replan.first_day] = NO_TASK
        room = self.places.copy()
        kept = [(worker, day, int(past[worker, day])) for worker, day in np.argwhere(past >= 0).tolist()]
        for index, (worker, day, task) in enumerate([*kept, *self.problem.pinned]):
            is_free = self.present[worker, day] if index < len(kept) else fixed[worker, day] == FREE
            if is_free and room[task, day] and self.allowed(day)[worker, task]:
                fixed[worker, day] = task
                room[task, day] -= 1
            elif fixed[worker, day] != task:
                self.lost_pins.append((worker, day, task))
        return fixed

    def _days(self) -> tuple[Ints, list[Day]]:
        """Each day's kind, as the first day that is like it, and its `Day`; like days share one."""
        first: dict[bytes, int] = {}
        kinds, days = [], []
        for day in range(self.shape[2]):
            facts = [self.fixed[:, day], self.places[:, day], self.present[:, day]]
            if self.problem.costs.ndim == 3:
                facts.append(self.problem.costs[:, :, day])
            if self.replan:
                facts.append(self.replan.previous[:, day])
            kind = first.setdefault(b"".join(fact.tobytes() for fact in facts), day)
            kinds.append(kind)
            if kind == day:
                present = int(self.present[:, day].sum())
                days.append(
                    Day(
                        self.fixed[:, day],
                        present,
                        self.places[:, day],
                        self.level,
                        self.allowed(day),
                        self.problem.allow_gaps,
                    )
                )
            else:
                days.append(days[kind])
        return np.array(kinds), days
