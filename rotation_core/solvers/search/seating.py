"""Meetings among many people: one is taken from each team, and an assignment problem seats them again."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.search.teams import Ledger

# Passes over the periods with no gain.
_PATIENCE = 20


def reseated(
    instance: Instance, start: Ints, ledgers: list[Ledger], rng: np.random.Generator, clock: Clock
) -> Ints:
    """It weighs only the meetings, and returns the best so far when the time is up."""
    schedule, n_days = start.copy(), start.shape[1]
    met = [
        np.sum([ledger.mates(schedule[:, day], day) for day in range(n_days)], axis=0) for ledger in ledgers
    ]
    least, idle = np.inf, 0
    while least and idle < _PATIENCE and clock.left > 0:
        for day in rng.permutation(n_days).tolist():
            column = schedule[:, day]
            for ledger, counts in zip(ledgers, met, strict=True):
                counts -= ledger.mates(column, day)
            _seat(instance.options(day), column, ledgers, met, day, rng)
            for ledger, counts in zip(ledgers, met, strict=True):
                counts += ledger.mates(column, day)
        clock.report()
        total = sum(ledger.cost(counts).sum() for ledger, counts in zip(ledgers, met, strict=True))
        least, idle = min(least, total), 0 if total < least else idle + 1
    return schedule


def _seat(
    options: Bools, column: Ints, ledgers: list[Ledger], met: list[Floats], day: int, rng: np.random.Generator
) -> None:
    """`met` leaves this period out."""
    prices = [
        (ledger.cost(counts + 1) - ledger.cost(counts)) * ledger.periods[day]
        for ledger, counts in zip(ledgers, met, strict=True)
    ]
    for _ in range(np.bincount(column[column != NO_TASK], minlength=1).max()):
        order = rng.permutation(np.flatnonzero(options.sum(axis=1) > 1))
        tasks, first = np.unique(column[order], return_index=True)
        movers, stays = order[first], column[:, None] == tasks
        stays[movers] = False
        table = sum(
            price[movers] @ (stays * ledger.tasks[tasks])
            for ledger, price in zip(ledgers, prices, strict=True)
        )
        table = np.where(options[np.ix_(movers, tasks)], table + 1e-3 * rng.random((len(tasks),) * 2), np.inf)
        column[movers] = tasks[linear_sum_assignment(table)[1]]
