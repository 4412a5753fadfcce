"""What rotation costs at each strength of one limit, and how much of it a budget buys."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import InitVar, dataclass, replace
from functools import cached_property, partial

import numpy as np

from rotation_core.errors import InfeasibleError, InputError, TimeLimitError
from rotation_core.explaining.explain import why_not
from rotation_core.model.arrays import NO_TASK, Floats, as_number
from rotation_core.model.layers import needs_layers
from rotation_core.model.problem import Problem
from rotation_core.model.schedule import Schedule
from rotation_core.options import DEFAULT_TIME_LIMIT, SWEPT_LIMITS
from rotation_core.rules.rule_set import LOWEST, Rules, fitted, with_rule
from rotation_core.rules.share import Share
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.proofs.cost_curve import cost_curve
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solving import attempt, clock_for, finished, solve
from rotation_core.words import listed, number


@dataclass(frozen=True, eq=False, kw_only=True)
class FrontierPoint:
    """One value of the limit, and its cost.

    Attributes:
        baseline_cost: the cost without any limit.
        optimal: it is proven that no schedule is cheaper at this limit, or at any short of the next point's.
        strictest: it is proven that no stricter limit has any schedule.
    """

    limit: int
    total_cost: float
    baseline_cost: float
    optimal: bool
    strictest: bool = False
    # No fields, so that a list of points makes a clean DataFrame.
    _build: InitVar[Callable[[], Schedule] | None] = None
    _unmet: InitVar[float] = 0.0

    def __post_init__(self, _build: Callable[[], Schedule] | None, _unmet: float) -> None:
        vars(self).update(_build=_build, _unmet=_unmet)

    @cached_property
    def schedule(self) -> Schedule:
        """Built when first asked for."""
        build: Callable[[], Schedule] = vars(self)["_build"]
        return build()


def frontier(
    problem: Problem,
    rules: Rules | None = None,
    *,
    limit: str = "max_total",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> list[FrontierPoint]:
    """The Pareto points of cost against one limit, strictest first; each is better in cost than the last.

    `limit` is "max_total" (Model 1), "days_of_rotation" or "max_consecutive". Its value in `rules` is set
    aside, the other rules stay in force, and `time_limit` covers the whole sweep. So that costs compare,
    every point fills all the places that skills and absences allow, optional ones too.

    >>> [(point.limit, point.total_cost) for point in frontier(Problem([[1, 2], [2, 1]], days=4))]
    [(2, 12.0), (3, 10.0), (4, 8.0)]
    """
    if limit not in SWEPT_LIMITS:
        raise InputError(f"limit must be {listed(map(repr, SWEPT_LIMITS), last='or')}, not {limit!r}.")
    clock = clock_for(time_limit, progress)
    instance = Instance(problem, with_rule(fitted(problem, rules), limit, None), full=True)
    if instance.rules.max_load == LOWEST:
        raise InputError('A trade-off needs a number for Max load, not "lowest". Solve first to find it.')
    own_aims = {
        "tasks on top": needs_layers(problem),
        "a Cycle": instance.rules.cycle,
        "a share of the cost that has no At most": any(
            isinstance(row, Share) and row.of_cost and row.at_most is None for row in instance.rules.rows
        ),
    }
    if in_the_way := [name for name, is_used in own_aims.items() if is_used]:
        raise InputError(
            f"A trade-off cannot be made with {listed(in_the_way)}. Solve at each limit instead."
        )
    is_model_1 = limit == "max_total" and instance.uniform and not (instance.limits or instance.wishes)
    try:
        points = _model_1(instance, clock) if is_model_1 else _swept(instance, limit, clock)
    except NoSchedule:
        raise InfeasibleError(why_not(instance, clock)) from None
    return _undominated(points, -1 if problem.maximize else 1)


def _undominated(points: list[FrontierPoint], sign: int) -> list[FrontierPoint]:
    def merit(point: FrontierPoint) -> tuple[float, float]:
        return vars(point)["_unmet"], sign * point.total_cost

    kept = points[:1]
    for point in points[1:]:
        if merit(point) < merit(kept[-1]):
            kept.append(point)
        elif not point.optimal:
            # The stricter point now stands for this limit too, where something cheaper may yet exist.
            kept[-1] = replace(kept[-1], optimal=False)
    return kept


def within_budget(
    problem: Problem,
    rules: Rules | None = None,
    *,
    budget: float | None = None,
    percent: float | None = None,
    limit: str = "max_total",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: Callable[[str], None] | None = None,
) -> FrontierPoint:
    """The strictest point that costs at most `budget`, or at most `percent` more than no rotation.

    With scores, `budget` is the least total score, and `percent` the most that may be lost.

    >>> within_budget(Problem([[1, 2], [2, 1]], days=4), percent=25).limit
    3
    """
    if (budget is None) == (percent is None):
        raise InputError("Give either budget or percent.")
    points = frontier(problem, rules, limit=limit, time_limit=time_limit, progress=progress)
    return affordable(problem, points, spending_cap(problem, points, budget, percent))


def spending_cap(
    problem: Problem, points: list[FrontierPoint], budget: float | None, percent: float | None
) -> float:
    if percent is None:
        return as_number(budget, "budget")
    if as_number(percent, "percent") < 0:
        raise InputError(f"percent must be 0 or more, not {percent:g}.")
    baseline = points[0].baseline_cost
    return baseline + abs(baseline) * percent / 100 * (-1 if problem.maximize else 1)


def affordable(problem: Problem, points: list[FrontierPoint], cap: float) -> FrontierPoint:
    sign = -1 if problem.maximize else 1
    for point in points:
        if sign * (point.total_cost - cap) <= 1e-12 * abs(cap):
            return point
    best = number(points[-1].total_cost)
    if points[-1].optimal:
        raise InfeasibleError(f"No schedule meets a budget of {number(cap)}; {best} works.")
    raise TimeLimitError(f"No schedule was found for a budget of {number(cap)}; {best} works.")


def _model_1(instance: Instance, clock: Clock) -> list[FrontierPoint]:
    curve = cost_curve(instance, unlimited(instance, clock.with_grace()), clock)
    return [
        FrontierPoint(
            limit=limit,
            total_cost=curve[limit],
            baseline_cost=curve[max(curve)],
            optimal=True,
            strictest=not index,
            _build=partial(
                solve, instance.problem, with_rule(instance.rules, "max_total", limit), time_limit=None
            ),
        )
        for index, limit in enumerate(sorted(curve))
    ]


def _swept(loosest: Instance, limit: str, clock: Clock) -> list[FrontierPoint]:
    """Each point gets only a share of the time. If some is left over, the sweep is made again with that."""
    points = list(_tightening(loosest, limit, clock))
    if not all(point.optimal for point in points) and clock.left > 0.3 * clock.seconds:
        with suppress(TimeLimitError):
            again = list(_tightening(loosest, limit, clock, most_shares=2))
            if again[-1].limit == points[-1].limit and all(point.optimal for point in again):
                points = again
    return points[::-1]


def _tightening(
    loosest: Instance, limit: str, clock: Clock, most_shares: int = 20
) -> Iterator[FrontierPoint]:
    """Points from the loosest to the strictest, skipping the limits that a schedule already keeps."""
    problem = loosest.problem
    n_workers, n_tasks, n_days = problem.shape
    is_gap = limit == "days_of_rotation"
    end = max(n_days - 1 + problem.history.shape[1], 0) if is_gap else 1
    point, instance, value = None, loosest, 0 if is_gap else n_days
    while True:
        to_come = (
            min(end, max(n_workers, n_tasks)) - value if is_gap else value - n_days // max(n_workers, n_tasks)
        )
        try:
            record, baseline = _attempt_in_share(instance, max(min(to_come + 1, most_shares), 1), clock)
        except (NoSchedule, TimeLimitError) as failure:
            if point is None:
                raise
            yield replace(point, strictest=isinstance(failure, NoSchedule))
            return
        if point:
            yield point
        schedule = finished(record, baseline, "best")
        value = _strictest_kept(schedule, limit, end)
        point = FrontierPoint(
            limit=value,
            total_cost=schedule.total_cost,
            baseline_cost=schedule.baseline_cost,
            optimal=record.cheapest,
            strictest=value == end,
            _build=partial(replace, schedule, rules=with_rule(loosest.rules, limit, value)),
            _unmet=round(sum(one.weight or 0 for one in schedule.unmet), 6),
        )
        if value == end or clock.left <= 0:
            yield point
            return
        instance = Instance(
            problem, with_rule(loosest.rules, limit, value + (1 if is_gap else -1)), full=True
        )


def _attempt_in_share(instance: Instance, shares: int, clock: Clock) -> tuple[Record, Floats]:
    """Without this point there are no later ones, so it may take their time if it must."""
    for parts in (parts for parts in (shares, shares / 4) if parts > 1):
        with suppress(TimeLimitError):
            return attempt(Record(instance), clock.within(clock.left / parts))
    return attempt(Record(instance), clock.within(clock.left))


def _strictest_kept(schedule: Schedule, limit: str, end: int) -> int:
    grid, past = schedule.assignment, schedule.problem.history
    if limit == "max_total":
        return max(int(np.bincount(row[row != NO_TASK], minlength=1).max(initial=1)) for row in grid)
    line, running = np.hstack([past, grid]), np.ones(grid.shape, bool)
    for back in range(1, line.shape[1]):
        earlier = np.pad(line, [(0, 0), (back, 0)], constant_values=NO_TASK)[:, past.shape[1] : line.shape[1]]
        repeats = (grid == earlier) & (grid != NO_TASK)
        running &= repeats
        if limit == "days_of_rotation" and repeats.any():
            return back - 1
        if limit == "max_consecutive" and not running.any():
            return back
    return end if limit == "days_of_rotation" else line.shape[1]
