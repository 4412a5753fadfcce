"""Model 1's least cost at every limit q, without building any schedule.

Cost is convex in q, and a flow's prices give a line that touches the curve from below. Where that line also
meets the curve at another q, the curve is straight between the two and needs no more flows.
"""

from dataclasses import replace

import numpy as np

from rotation_core.model.arrays import Ints, total
from rotation_core.model.problem import costs_on, daily_costs
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.counts import count_table, total_units
from rotation_core.solvers.proofs.transport import Flow, cheapest_flow

# Below this, one more day changes the caps so much that the last flow's prices mislead.
_WARM_FROM = 7


def cost_curve(instance: Instance, unlimited: Ints, clock: Clock) -> dict[int, float]:
    """Cost by limit, from the strictest that has a schedule to the first that costs no more than none.

    `instance` has like days and no limits, and `unlimited` is its best schedule.
    """
    n_workers, _, n_days = instance.shape
    allowed = instance.allowed(0) & instance.days[0].open.astype(bool)
    table = count_table(instance, allowed.astype(np.int64), range(n_days))
    least_units, least_cost = instance.score(unlimited).units, total(daily_costs(instance.problem, unlimited))
    costs = costs_on(instance.problem, 0)
    curve: dict[int, float] = {}
    recent: list[Flow] = []
    for limit in range(max(-(-instance.filled // max(int(allowed.sum()), 1)), 1), n_days):
        capacity = table.capacity.copy()
        capacity[:n_workers, :-1] *= limit
        prices = recent[-1].prices if recent and limit >= _WARM_FROM else None
        flow = _continued(recent, capacity) or cheapest_flow(replace(table, capacity=capacity), clock, prices)
        if not flow:
            continue
        recent = [*recent[-1:], flow]
        units, counts = total_units(table, flow.counts), flow.counts[:n_workers, :-1]
        if units == least_units:
            return curve | {limit: least_cost}
        curve[limit] = cost = total((costs * counts)[counts > 0].tolist())
        slope = int(np.minimum(flow.reduced[:n_workers, :-1], 0)[allowed].sum())
        if units + slope * (n_days - limit) == least_units:
            step = (least_cost - cost) / (n_days - limit)
            curve |= {later: total([cost, step * (later - limit)]) for later in range(limit, n_days)}
            break
    return curve | {n_days: least_cost}


def _continued(recent: list[Flow], capacity: Ints) -> Flow | None:
    """The last change of counts, made once more, if the last prices prove the result optimal."""
    if len(recent) < 2:
        return None
    counts, reduced = 2 * recent[1].counts - recent[0].counts, recent[1].reduced
    fits = (counts >= capacity * (reduced < 0)) & (counts <= capacity * (reduced <= 0))
    return replace(recent[1], counts=counts) if fits.all() else None
