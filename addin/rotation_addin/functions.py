"""The worksheet functions. Their names and arguments are public. Bad input gives a message in the cell."""

import math
import pickle
from collections.abc import Callable
from functools import lru_cache, wraps
from inspect import signature
from typing import Any, ParamSpec

import numpy as np
from xlwings.conversion import ValueAccessor

from rotation_addin.excel import xw
from rotation_addin.formula_arguments import Placed
from rotation_addin.formula_plan import Arguments, one_value
from rotation_core.errors import InputError, RotationError
from rotation_core.model.schedule import Schedule
from rotation_core.rules.checking import check
from rotation_core.workbook import jobs
from rotation_core.workbook.outcome import Outcome, lines_of
from rotation_core.workbook.pages.charts import penalty_at
from rotation_core.workbook.pages.schedule import empty_places, task_names
from rotation_core.workbook.reading.plan import Plan

__all__ = ["ROTATION_CHECK", "ROTATION_COST", "ROTATION_FRONTIER", "ROTATION_PENALTY", "ROTATION_SCHEDULE"]

Parameters = ParamSpec("Parameters")
Table = list[list[Any]]

ARGUMENTS = {
    "costs": "The grid of costs or skills, with its row of tasks and its column of workers.",
    "schedule": "A schedule, with its row of days and its column of workers.",
    "days": "How many days to plan.",
    "days_of_rotn": "After a task, not that task again for this many days. Blank means no limit.",
    "b_m": "The most days running on one task: one number, or one for each worker. Blank means no limit.",
    "t_m": "The most days in all on one task: one number, or one for each worker. Blank means no limit.",
    "method": "best (the default) or paper.",
    "absences": "Who is away and when, with its headings, as on the Absences sheet.",
    "headcounts": "How many people each task needs, with headings: Task and Headcount, or a column a day.",
    "rules": "Further rules, with their headings, as on the Rules sheet.",
    "settings": "Other settings, such as Start date or Minimum level: names, with their values beside them.",
}
FUNCTIONS: list[Callable[..., Any]] = []
# Longer text in an array turns the whole result into #VALUE! in some versions of Excel.
_LONGEST_TEXT = 255


def _formula(function: Callable[Parameters, Any]) -> Callable[Parameters, Any]:
    @wraps(function)
    def guarded(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Any:
        try:
            return function(*arguments, **keywords)
        except RotationError as error:
            return f"Job Rotation: {error}"[:_LONGEST_TEXT]

    # Each converter is named, since xlwings would otherwise take the annotations for converters.
    for name in signature(function).parameters:
        xw.arg(name, Placed, doc=ARGUMENTS[name])(guarded)
    xw.ret(ValueAccessor)(xw.func(guarded))
    FUNCTIONS.append(guarded)
    return guarded


@_formula
def ROTATION_SCHEDULE(
    costs: Any,
    days: Any,
    days_of_rotn: Any = None,
    b_m: Any = None,
    t_m: Any = None,
    method: Any = None,
    absences: Any = None,
    headcounts: Any = None,
    rules: Any = None,
    settings: Any = None,
) -> Table:
    """The cheapest or fairest schedule within the limits, with its row of days and its column of workers."""
    limits = {"days_of_rotn": days_of_rotn, "b_m": b_m, "t_m": t_m, "method": method}
    given = Arguments(
        costs, **limits, absences=absences, headcounts=headcounts, rules=rules, settings=settings
    )
    plan = given.plan(one_value("days", days))
    schedule = _remembered(_Request(jobs.solve_plan, plan)).schedule
    assert schedule is not None
    rows = zip(plan.problem.workers, task_names(schedule), strict=True)
    return [[_corner(given, plan, schedule), *plan.problem.days], *([name, *tasks] for name, tasks in rows)]


@_formula
def ROTATION_COST(costs: Any, schedule: Any) -> float:
    """The total cost of a schedule."""
    return _appraised(costs, schedule).total_cost


@_formula
def ROTATION_PENALTY(costs: Any, schedule: Any) -> float:
    """The rise of a schedule's cost over the cheapest without limits, as a fraction: 0.1 is 10%."""
    penalty = float(_appraised(costs, schedule).average_penalty[-1])
    if math.isnan(penalty):
        raise InputError("there is no percentage, since the cost without rotation is not above 0.")
    return penalty


@_formula
def ROTATION_CHECK(
    costs: Any,
    schedule: Any,
    days_of_rotn: Any = None,
    b_m: Any = None,
    t_m: Any = None,
    absences: Any = None,
    headcounts: Any = None,
    rules: Any = None,
    settings: Any = None,
) -> Table:
    """OK if the schedule keeps every limit, or else one row for each breach."""
    limits = {"days_of_rotn": days_of_rotn, "b_m": b_m, "t_m": t_m}
    given = Arguments(
        costs, **limits, absences=absences, headcounts=headcounts, rules=rules, settings=settings
    )
    plan, roster = given.with_schedule(schedule)
    breaches = lines_of(check(plan.problem, plan.rules, roster.assignment, further=roster.further))
    return [[line[:_LONGEST_TEXT]] for line in breaches] or [["OK"]]


@_formula
def ROTATION_FRONTIER(costs: Any, days: Any) -> Table:
    """The cost and penalty at each value of T_m that is worth having, strictest first."""
    plan = Arguments.of_costs(costs).plan(one_value("days", days))
    points = _remembered(_Request(jobs.sweep_plan, plan)).points
    header = ["T_m", "Cost" if all(point.optimal for point in points) else "Cost (not proven)", "Penalty"]
    return [header, *([point.limit, point.total_cost, penalty_at(point, plan)] for point in points)]


def _corner(given: Arguments, plan: Plan, schedule: Schedule) -> str:
    """The one place in which a formula can warn."""
    remarks = []
    if schedule.violations:
        remarks.append("breaks a rule")
    elif plan.has_costs and schedule.gap and schedule.method == "best":
        remarks.append("not proven cheapest")
    if empty_places(schedule).any():
        remarks.append("some places are empty")
    # Alone, a bare grid of numbers is costs, as the argument's name says, unless it is very like levels.
    if plan.warnings and (given.has_further_ranges or _is_like_levels(plan)):
        remarks.append(plan.warnings[0].removeprefix("Warning: ").partition(" If that is wrong")[0])
    return f"Worker ({'; '.join(remarks)[: _LONGEST_TEXT - 10]})" if remarks else "Worker"


def _is_like_levels(plan: Plan) -> bool:
    numbers = set(np.unique(plan.problem.costs[~np.isnan(plan.problem.costs)]).tolist())
    return 0 in numbers and numbers <= set(range(6))


def _appraised(costs: Any, schedule: Any) -> Schedule:
    plan, roster = Arguments.of_costs(costs).with_schedule(schedule)
    appraised = jobs.appraised(plan, roster)
    if math.isnan(appraised.total_cost):
        raise InputError(next(str(one) for one in appraised.violations if one.rule == "barred"))
    return appraised


class _Request:
    """A job and its plan, equal to any other that must get the same answer."""

    def __init__(self, job: jobs.Job, plan: Plan) -> None:
        self.job, self.plan = job, plan
        self._key = job, pickle.dumps((plan.problem, plan.rules, plan.settings.values))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Request) and self._key == other._key


@lru_cache(maxsize=64)
def _remembered(request: _Request) -> Outcome:
    return request.job(request.plan, None)
