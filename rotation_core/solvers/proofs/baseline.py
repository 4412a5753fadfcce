"""The cheapest schedule without limits: each day's own assignment problem."""

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.record import NoSchedule


def unlimited(instance: Instance, clock: Clock) -> Ints:
    if instance.lost_pins and not instance.soft:
        raise NoSchedule
    columns = {kind: _best_day(instance, kind, clock) for kind in np.unique(instance.kind).tolist()}
    return np.array([columns[kind] for kind in instance.kind]).T


def _best_day(instance: Instance, day: int, clock: Clock) -> Ints:
    clock.tick()
    empty_price = float(instance.breach_price * instance.shape[0]) if instance.soft else None
    column = instance.days[day].assign_in_time(instance.prices(day), clock, empty_price)
    if column is None:
        raise NoSchedule
    return column
