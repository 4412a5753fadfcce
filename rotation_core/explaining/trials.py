"""Whether changed rules have any schedule, and the nearest number that does."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.model.problem import Problem, changed
from rotation_core.rules.rule_set import Rules
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.strategy import improve
from rotation_core.solvers.tuning import LARGE, SHARE_FOR_EVERY_PLACE

Item = TypeVar("Item")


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
        instance = self.instance(rules, **changes)
        # On a large floor, the quick methods need every place filled.
        if instance.is_loose and instance.n_cells > LARGE:
            full = Instance(instance.whole, instance.rules, self.replan, full=True)
            if self._has_schedule(full, clock.within(SHARE_FOR_EVERY_PLACE * clock.left)):
                return True
        return self._has_schedule(instance, clock)

    def instance(self, rules: Rules, **changes: Any) -> Instance:
        """With the musts alone, and no costs."""
        flat = np.where(np.isnan(changes.pop("costs", self.problem.costs)), np.nan, 0)
        musts = replace(rules, fair=False, rows=[row for row in rules.rows if row.weight is None])
        return Instance(changed(self.problem, costs=flat, **changes), musts, self.replan)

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


def with_row(rules: Rules, row: int, **fields: Any) -> Rules:
    return replace(
        rules, rows=[replace(rule, **fields) if at == row else rule for at, rule in enumerate(rules.rows)]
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
