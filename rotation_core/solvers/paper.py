"""The heuristics of Bhadury and Radovilsky (2006): solve one day, raise the pairs used, go on to the next.

Avoid-Consecutive-Repetitions (Model 2) raises a pair for the next D days, to infinity or by a surcharge.
Hybrid-Model (Model 3) bans a pair for a day once it has run B_m days, and for good once it reaches T_m.
The paper bans by a huge cost, and so breaks a limit silently at a dead end. Here a dead end is an error.
"""

from dataclasses import dataclass

import numpy as np

from rotation_core.errors import DeadEndError
from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.problem import costs_on
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.repeats import Spacing
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.pair_counters import Usage, one_hot


@dataclass(frozen=True)
class Surcharge:
    """`rule` is flat (add `amount`), multiply (by `amount`) or fade (add `amount`, less each day)."""

    rule: str
    amount: float

    def on(self, costs: Floats, days_left: Ints, gap: int) -> Floats:
        if self.rule == "multiply":
            # Scaling the size, not the signed cost, keeps it a penalty for negative costs and for scores.
            return np.where(days_left > 0, np.abs(costs) * (self.amount - 1), 0.0)
        share = np.maximum(days_left, 0) / gap if self.rule == "fade" else days_left > 0
        return np.asarray(self.amount * share)


def day_by_day(instance: Instance, clock: Clock, surcharge: Surcharge | None = None) -> Ints:
    """The heuristic's schedule. It heeds the limits on repetition and no others."""
    problem = instance.problem
    n_workers, n_tasks, n_days = instance.shape
    usages = [Usage(limit, n_workers, n_tasks) for limit in instance.limits if Usage.follows(limit)]
    assignment = np.empty((n_workers, n_days), np.int64)
    yesterday = np.empty(0)
    for day, today in enumerate(instance.days):
        clock.tick()
        prices = instance.prices(day)
        work = prices[:, :-1]
        if surcharge:
            costs = np.nan_to_num(costs_on(problem, day)) * (-1 if problem.maximize else 1)
            work[:] = np.where(np.isfinite(work), costs, np.inf)
        for usage in usages:
            if surcharge and isinstance(usage.limit, Spacing):
                work += surcharge.on(costs, usage.count.astype(np.int64), usage.limit.gap)
            else:
                work[usage.blocked()] = np.inf
        column: Ints | None = assignment[:, day - 1]
        if not (day and today is instance.days[day - 1] and np.array_equal(prices, yesterday)):
            column = today.assign_in_time(prices, clock)
        if column is None or np.isinf(prices[instance.everyone, column]).any():
            raise DeadEndError(
                f"The paper's heuristic meets a dead end on {problem.days[day]}: its earlier choices "
                f"leave no way to fill that {problem.unit}. Use the method 'best', which looks ahead."
            )
        assignment[:, day], yesterday = column, prices
        for usage in usages:
            usage.record(one_hot(column, n_tasks))
    return assignment
