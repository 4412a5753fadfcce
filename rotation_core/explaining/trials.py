"""Whether changed rules have any schedule, and the nearest number that does."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.model.problem import Problem, changed
from rotation_core.model.timeline import Timeline
from rotation_core.rules.load import LOAD_ROUNDING, Load
from rotation_core.rules.rule_set import Rules, shift_loads
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.strategy import improve
from rotation_core.solvers.tuning import LARGE, SHARE_FOR_EVERY_PLACE

Item = TypeVar("Item")

_EXACT_DIGITS, _ROUNDED_DIGITS = 6, 4


class Trials:
    """All trials share one clock. Each may have `share` of what is left on it."""

    def __init__(self, problem: Problem, replan: Replan | None, clock: Clock) -> None:
        self.problem, self.replan, self.clock = problem, replan, clock
        self.share = 1 / 3
        self.witness: Ints = np.empty((0, 0), np.int64)

    def works(self, rules: Rules, **changes: Any) -> bool | None:
        """None if there was no time to tell. After True, `witness` holds the open days of such a schedule."""
        clock = self.clock.within(self.share * self.clock.left)
        if clock.left <= 0:
            return None
        flat = np.where(np.isnan(changes.pop("costs", self.problem.costs)), np.nan, 0)
        musts = replace(rules, fair=False, rows=[row for row in rules.rows if row.weight is None])
        instance = Instance(changed(self.problem, costs=flat, **changes), musts, self.replan)
        # On a large floor, the quick methods need every place filled.
        if instance.is_loose and instance.n_cells > LARGE:
            full = Instance(instance.whole, musts, self.replan, full=True)
            if self._has_schedule(full, clock.within(SHARE_FOR_EVERY_PLACE * clock.left)):
                return True
        return self._has_schedule(instance, clock)

    def _has_schedule(self, instance: Instance, clock: Clock) -> bool | None:
        record = Record(instance, any_will_do=True)
        try:
            improve(record, unlimited(record.instance, clock), clock)
        except NoSchedule:
            return False
        except TimeLimitError:
            return None
        if not record.valid or record.assignment is None:
            return None
        self.witness = record.assignment
        return True

    def least_step(self, loosened: Callable[[int], Rules], enough: int) -> int:
        """The least loosening found to work, given that `enough` does. Small steps are tried first."""
        fails = 0
        while enough - fails > 1:
            step = min(2 * fails + 1, (fails + enough) // 2)
            if self.works(loosened(step)):
                enough = step
            else:
                fails = step
        return enough


@dataclass(frozen=True)
class LowestLoad:
    value: float
    is_proven: bool
    is_rounded: bool

    @property
    def claim(self) -> str:
        if not self.is_proven:
            return "works, and less may"
        return "is the lowest that works" + (f", to {_ROUNDED_DIGITS} digits" if self.is_rounded else "")


def lowest_load(trials: Trials, rules: Rules, row: int | None = None, is_the_aim: bool = False) -> LowestLoad:
    """For Max load, or for one row. It needs a `witness`, and any limit now set is known to fail."""
    limits = shift_loads(rules) if row is None else [cast(Load, rules.rows[row])]
    failing = rules.max_load if row is None else limits[0].at_most

    def limited(most: float) -> Rules:
        return replace(rules, max_load=most) if row is None else with_row(rules, row, at_most=most)

    def steps() -> int:
        return math.ceil(_peak(trials, rules, limits) / step / (1 + LOAD_ROUNDING))

    loads = np.concatenate([rule.loads for rule in limits])
    magnitude = math.floor(math.log10(max(_peak(trials, rules, limits), 1e-300))) + 1
    step = 10.0 ** (magnitude - _EXACT_DIGITS)
    in_steps = np.round(loads / step)
    is_exact = np.allclose(in_steps * step, loads, rtol=1e-12, atol=0) and in_steps.max() < 2**53
    step = (
        step * max(int(np.gcd.reduce(in_steps.astype(np.int64))), 1)
        if is_exact
        else 10.0 ** (magnitude - _ROUNDED_DIGITS)
    )
    refuted, works = -1 if failing is None else math.floor(float(failing) / step), steps()
    # A value that could not be decided counts as failing.
    # Where the lowest is what was asked for, the rest of the time goes on the next one down.
    for share in (1 / 3, 1.0) if is_the_aim else (1 / 3,):
        fails, trials.share = refuted, share
        while works - fails > 1:
            middle = (fails + works) // 2 if share < 1 else works - 1
            if answer := trials.works(limited(middle * step)):
                works = min(middle, steps())
            else:
                fails, refuted = middle, middle if answer is False else refuted
    return LowestLoad(float(f"{works * step:.12g}"), works - refuted <= 1, not is_exact)


def with_row(rules: Rules, row: int, **fields: Any) -> Rules:
    return replace(
        rules, rows=[replace(rule, **fields) if at == row else rule for at, rule in enumerate(rules.rows)]
    )


def _peak(trials: Trials, rules: Rules, limits: list[Load]) -> float:
    worked = trials.replan.previous[:, : trials.replan.first_day] if trials.replan else trials.witness[:, :0]
    timeline = Timeline(trials.problem, rules.shift_length, worked)
    lines = timeline.lines(np.hstack([worked, trials.witness])).tolist()
    return max(
        max(rule.span_loads(timeline, worker, lines[worker]))
        for rule in limits
        for worker in rule.workers(trials.problem)
    )


def without_the_needless(
    items: list[Item], suffice: Callable[[list[Item]], bool], least: int, clock: Clock
) -> list[Item]:
    """Leave out all that can be, from the front: many at a time, then fewer. `least` always stay."""
    size = max(len(items) // 2, 1)
    while size:
        for chunk in [set(items[at : at + size]) for at in range(0, len(items), size)]:
            if clock.left <= 0:
                return items
            rest = [item for item in items if item not in chunk]
            if len(rest) >= least and suffice(rest):
                items = rest
        size //= 2
    return items
