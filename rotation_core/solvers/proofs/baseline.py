"""The cheapest schedule without limits: each day's own assignment problem."""

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.counts import count_table
from rotation_core.solvers.proofs.peeling import peel
from rotation_core.solvers.proofs.transport import cheapest_flow
from rotation_core.solvers.record import NoSchedule

# Past this size our own flow beats scipy's assignment on costs like wage × hours, and heeds the clock.
_LARGE_DAY = 100_000


def unlimited(instance: Instance, clock: Clock) -> Ints:
    if instance.lost_pins and not instance.soft:
        raise NoSchedule
    columns = {kind: _best_day(instance, kind, clock) for kind in np.unique(instance.kind).tolist()}
    return np.array([columns[kind] for kind in instance.kind]).T


def _best_day(instance: Instance, day: int, clock: Clock) -> Ints:
    clock.tick()
    n_workers, n_tasks, _ = instance.shape
    column = None
    is_plain = instance.units.table.ndim == 2 and not instance.replan and not instance.soft
    if n_workers * n_tasks > _LARGE_DAY and is_plain and (instance.fixed[:, day] < 0).all():
        table = count_table(instance, instance.options(day)[:, :-1].astype(np.int64), range(day, day + 1))
        if flow := cheapest_flow(table, clock):
            column = peel(flow.counts, n_workers, 1, clock)[:, 0]
    else:
        empty_price = float(instance.breach_price * n_workers) if instance.soft else None
        column = instance.days[day].assign(instance.prices(day), empty_price)
    if column is None:
        raise NoSchedule
    return column
