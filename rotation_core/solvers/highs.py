"""The calls into HiGHS, scipy's linear and integer solver."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import coo_array

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers.clock import Clock

_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2
_COMFORTABLE_COST = 1e5


@dataclass(frozen=True)
class Outcome:
    """`bound` is infinite where there is no solution, and minus infinity where nothing is known."""

    values: Ints | None
    proven: bool
    bound: float
    fractions: Floats | None = None


def minimise(
    cost: Floats,
    rows: list[LinearConstraint],
    upper: Floats,
    clock: Clock,
    *,
    whole: Bools | None = None,
    gap: float = 0.0,
) -> Outcome:
    """Minimise to within the fraction `gap`. Variables are whole numbers, or only those marked `whole`."""
    clock.tick()
    scale = _scale(cost)
    # HiGHS can overrun, and then `wait_for` leaves it behind; a margin lets it report in most cases.
    seconds = max(min(0.9 * clock.left, 1e8), 0.001)
    result = clock.wait_for(
        lambda: milp(
            cost / scale,
            integrality=np.ones(len(cost), np.int8) if whole is None else whole.astype(np.int8),
            bounds=Bounds(0, upper),
            constraints=rows,
            options={"time_limit": seconds, "mip_rel_gap": gap},
        )
    )
    if result.status == _INFEASIBLE:
        return Outcome(None, True, np.inf)
    if result.status not in (_OPTIMAL, _OUT_OF_TIME) or result.x is None:
        return Outcome(None, False, -np.inf)
    is_linear = whole is not None and not whole.any()
    bound = (result.fun if result.status == _OPTIMAL else None) if is_linear else result.mip_dual_bound
    bound = -np.inf if bound is None else bound * scale
    return Outcome(np.round(result.x).astype(np.int64), result.status == _OPTIMAL, bound, result.x)


def relax(cost: Floats, sums: coo_array, amounts: Ints, clock: Clock) -> tuple[Floats, Floats, float] | None:
    """The optimum with fractions allowed: its values, reduced costs and cost. None if there is none."""
    clock.tick()
    scale, seconds = _scale(cost), max(min(clock.left, 1e8), 0.001)
    arguments: dict[str, Any] = {"A_eq": sums, "b_eq": amounts, "options": {"time_limit": seconds}}
    result = clock.wait_for(lambda: linprog(cost / scale, **arguments))
    if result.status == _INFEASIBLE:
        return None
    if result.status != _OPTIMAL:
        raise clock.expired()
    return result.x, result.lower.marginals * scale, result.fun * scale


def _scale(cost: Floats) -> float:
    sizes = np.abs(cost[cost != 0])
    return max(1.0, float(np.quantile(sizes, 0.1)) / _COMFORTABLE_COST) if sizes.size else 1.0


def whole_bound(bound: float) -> int:
    """A bound in whole units, with room for the rounding in a float."""
    bound = min(max(bound, -(2.0**61)), 2.0**62)
    return int(np.ceil(bound - abs(bound) * 1e-11 - 1e-6))
