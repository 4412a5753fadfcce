"""A problem and its rules in the form that all the solvers share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.model.problem import Problem, changed, from_day, has_equal_costs
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule_set import Rules, is_to_be_fair
from rotation_core.rules.short_forms import allows_any_gap
from rotation_core.solvers.day import FREE, Day, Places
from rotation_core.solvers.evenness import Evenness
from rotation_core.solvers.forms.all_limits import limits_of
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.open_places import OpenPlaces
from rotation_core.solvers.whole_costs import Units


class Score(NamedTuple):
    """Lower is better, and an earlier aim outranks a later one.

    `idle` counts the needed places left empty, by best effort or Allow gaps, and `unfilled` the optional
    ones. `excess_catch_up` is how far a debt is repaid too fast.
    """

    breaches: int = 0
    idle: int = 0
    changes: int = 0
    unmet: int = 0
    unfilled: int = 0
    units: int = 0
    shares: int = 0
    excess_catch_up: int = 0
    turns: int = 0
    tasks: int = 0


AIMS = Score._fields


@dataclass(frozen=True)
class Replan:
    """A schedule to stay close to.

    Days before `first_day` are facts, and those from `stop_day` on stay too.
    """

    previous: Ints
    first_day: int
    stop_day: int | None = None
    counts_changes: bool = True


class Instance:
    """`whole` is the problem as given, and `problem` its open days. Every array here covers only those.

    The prices rank the aims for methods that need one sum. Only `Score` decides what is best.
    """

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        replan: Replan | None = None,
        soft: bool = False,
        strict: bool = False,
        full: bool = False,
        n_asked: int | None = None,
    ) -> None:
        """With `soft`, musts may be broken and places left empty. With `strict`, preferences are musts.

        With `full`, every place is filled that skills and absences allow, which the proofs know far better.
        In a re-plan that leaves out the optional places, since fewer changes come first.

        With `n_asked`, the periods after so many only have to be possible. Cost and fairness leave them out.
        """
        self.whole, self.rules, self.replan, self.soft, self.strict = problem, rules, replan, soft, strict
        self.full, self.n_asked = full, n_asked
        first_day = replan.first_day if replan else 0
        self.worked = (
            replan.previous[:, :first_day] if replan else np.empty((len(problem.workers), 0), np.int64)
        )
        self.previous = replan.previous[:, first_day:] if replan else self.worked
        self.timeline = Timeline(problem, rules.shift_length, self.worked)
        self.problem = problem = from_day(problem, first_day)
        self.shape = n_workers, _, n_days = problem.shape
        self.everyone = np.arange(n_workers)
        self.present = ~problem.absent
        self.places = np.minimum(problem.headcount, self.present.sum(axis=0))
        is_ranged, rank = (
            ~np.isnan(problem.min_headcount),
            np.unique(problem.priority, return_inverse=True)[1],
        )
        levels, level = np.unique(rank[:, None] + len(rank) * is_ranged, return_inverse=True)
        self.level, self.n_levels = level.reshape(is_ranged.shape).astype(np.int64), len(levels)
        self.may_have_gaps = not full and allows_any_gap(self.whole, rules)
        self.has_optional = bool(is_ranged.any()) and (not full or bool(replan and replan.counts_changes))
        self.is_loose = self.may_have_gaps or self.has_optional
        limits = limits_of(self.timeline, rules, strict, self.may_have_gaps)
        self.limits, self.wishes, self.wish_unit = limits.musts, limits.wishes, limits.unit
        self._allowed = ~np.isnan(problem.costs)
        self.lost_pins: list[tuple[int, int, int]] = []
        self.fixed = self._settled()
        self._bars = [None if soft else self._bars_on(day) for day in range(n_days)]
        self.kind, self.days = self._days()
        self.filled = sum(day.most for day in self.days)
        heaviest = 1 + max((wish.weight for wish in self.wishes), default=0)
        self.units = Units(
            problem if n_asked is None else _free_after(problem, n_asked),
            self.filled,
            headroom=(self.filled + 2) * min(heaviest, 100) if replan else 1,
        )
        self.top_price = int(self.units.table.max())
        self.fill_price = self.top_price + 1 if self.has_optional else 0
        dearest = self.top_price + self.fill_price
        self.wish_price = dearest * min(n_days, 8) + 1
        self.change_price = (
            (dearest * self.filled + 1) * min(heaviest, 100) if replan and replan.counts_changes else 0
        )
        self.idle_price = dearest + self.change_price + 1 if soft or self.may_have_gaps else 0
        self.breach_price = dearest + self.change_price + self.wish_price * (heaviest - 1) + 1
        if self.may_have_gaps:
            self.idle_price, self.breach_price = self.breach_price, 2 * self.breach_price
        self.fair = is_to_be_fair(self.whole, rules)
        self.evenness = Evenness(self.timeline, rules, self.fair, n_asked)

    @cached_property
    def open_places(self) -> OpenPlaces:
        return OpenPlaces(self.problem, self.present)

    @property
    def counts_gaps(self) -> bool:
        """Whether `idle` counts gaps. Where all places are needed, spare periods are quicker to count."""
        return self.is_loose and bool(self.idle_price)

    @property
    def fills_a_set_number(self) -> bool:
        """Flows and prices bound the cost only where every schedule fills as many places."""
        return not self.soft and not self.is_loose

    @cached_property
    def least_run(self) -> int:
        """The longest run that any must asks for."""
        return max((limit.least_run for limit in self.limits), default=1)

    @property
    def has_awkward_rows(self) -> bool:
        """Rules that ask for more, or that hold between people."""
        limits = (*self.limits, *self.wishes)
        return bool(self.rules.rows) and not all(one.is_personal and one.packing for one in limits)

    @property
    def has_bars(self) -> bool:
        return any(bars is not None for bars in self._bars)

    @cached_property
    def n_cells(self) -> int:
        """About the size of the program."""
        return int(self._allowed.sum()) * (self.shape[2] if self._allowed.ndim == 2 else 1)

    @property
    def has_past(self) -> bool:
        return bool(self.timeline.start)

    @property
    def uniform(self) -> bool:
        """Whether every day is like every other."""
        return not (self.kind.any() or self.replan or self.is_loose or (self.fixed >= 0).any())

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
        if (bars := self._bars[day]) is not None:
            options[:, :-1] &= ~bars
        return options

    def prices(self, day: int) -> Floats:
        """The units that each option costs, and infinity where there is no such option."""
        table = self.units.table
        prices = np.zeros((self.shape[0], self.shape[1] + 1))
        prices[:, :-1] = table if table.ndim == 2 else table[:, :, day]
        if self.replan:
            prices += self.change_price
            prices[self.everyone, self.previous[:, day]] -= self.change_price
        prices[self.present[:, day], -1] += self.idle_price
        if self.has_optional:
            prices += self.fill_price * self.open_places.cell_worth / self.open_places.unit
        prices[~self.options(day)] = np.inf
        return prices

    def cell_units(self, rows: Ints, who: Ints) -> Ints:
        """What each cell costs, if worker who[n] follows rows[n]."""
        return np.where(rows == NO_TASK, 0, self.units.table[self._cells(rows, who)])

    def can_follow(self, rows: Ints, who: Ints) -> Bools:
        fixed = self.fixed[who]
        able = self.units.allowed[self._cells(rows, who)] | (rows == NO_TASK)
        return np.asarray(np.where(fixed == FREE, able, rows == fixed).all(axis=1))

    def breaches(self, schedule: Ints) -> Ints:
        """How many musts each cell breaks."""
        found = np.zeros_like(schedule)
        for limit in self.limits:
            found += limit.breaches(schedule, self.everyone)
        return found

    def unmet(self, schedule: Ints) -> Ints:
        return sum(
            (wish.weight * wish.breaches(schedule, self.everyone) for wish in self.wishes),
            np.zeros_like(schedule),
        )

    def own_aims(self, rows: Ints, who: Ints) -> dict[str, Ints]:
        """For each row, the aims in force that owe nothing to any limit."""
        aims = {"units": self.cell_units(rows, who).sum(axis=1)} if self.top_price else {}
        if self.soft and not self.is_loose:
            aims["idle"] = ((rows == NO_TASK) & self.present[who]).sum(axis=1)
        if self.has_optional:
            aims["unfilled"] = self.open_places.unfilled(rows, who)
        if self.change_price:
            aims["changes"] = (rows != self.previous[who]).sum(axis=1)
        return aims | self.evenness.values(rows, who)

    def row_aims(
        self, schedule: Ints, rows: Ints, who: Ints, musts: list[Limit] | None = None
    ) -> dict[str, Ints]:
        """Every aim in force, for each row, while the other workers follow `schedule`.

        `musts` are the only ones to count.
        """
        aims, nothing = self.own_aims(rows, who), np.zeros(len(rows), np.int64)
        for aim, limits in (("breaches", self.limits if musts is None else musts), ("unmet", self.wishes)):
            if limits:
                aims[aim] = sum(
                    (max(limit.weight, 1) * limit.pressure(schedule, rows, who) for limit in limits), nothing
                )
        if self.counts_gaps:
            aims["idle"] = self.open_places.gap_pressure(schedule, rows, who)
        return aims

    def priced(self, score: Score) -> int:
        return self.change_price * score.changes + self.wish_price * score.unmet + score.units

    def score(self, assignment: Ints) -> Score:
        empty = sum(map(Day.unfilled, self.days, assignment.T)) if self.soft else 0
        aims = {aim: sum(values.tolist()) for aim, values in self.own_aims(assignment, self.everyone).items()}
        if self.counts_gaps:
            aims["idle"] = self.open_places.gaps(assignment)
        return Score(
            breaches=int(self.breaches(assignment).sum()) + empty,
            unmet=int(self.unmet(assignment).sum()),
            **aims,
        )

    def _cells(self, rows: Ints, who: Ints) -> tuple[Ints, ...]:
        return (who[:, None], rows, np.arange(self.shape[2]))[: self.units.table.ndim]

    def _bars_on(self, day: int) -> Bools | None:
        found = [bars for limit in self.limits if (bars := limit.bars(day)) is not None]
        return np.any(found, axis=0) if found else None

    def _settled(self) -> Ints:
        fixed = np.where(self.present, FREE, NO_TASK)
        room = self.places.copy()
        if self.replan and self.replan.stop_day is not None:
            kept = slice(self.replan.stop_day - self.replan.first_day, None)
            fixed[:, kept] = self.previous[:, kept]
        for worker, day, task in self.problem.pinned:
            if fixed[worker, day] == FREE and room[task, day] and self.allowed(day)[worker, task]:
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
            least = np.nan_to_num(self.problem.min_headcount[:, day], nan=-1).astype(np.int64)
            facts = [self.fixed[:, day], self.places[:, day], self.present[:, day], least]
            if self.problem.costs.ndim == 3:
                facts.append(self.problem.costs[:, :, day])
            if self.replan:
                facts.append(self.previous[:, day])
            if (bars := self._bars[day]) is not None:
                facts.append(bars)
            kind = first.setdefault(b"".join(fact.tobytes() for fact in facts), day)
            kinds.append(kind)
            if kind == day:
                present = int(self.present[:, day].sum())
                places = Places(self.places[:, day], least, self.level[:, day], self.n_levels)
                days.append(
                    Day(self.fixed[:, day], present, places, self.allowed(day), self.problem.allow_gaps)
                )
                if self.is_loose:
                    days[-1].loosen(self.may_have_gaps)
            else:
                days.append(days[kind])
        return np.array(kinds), days


def _free_after(problem: Problem, n_asked: int) -> Problem:
    if has_equal_costs(problem):
        return problem
    costs = np.broadcast_to(np.atleast_3d(problem.costs), problem.shape)
    return changed(problem, costs=costs * (np.arange(problem.shape[2]) < n_asked))
