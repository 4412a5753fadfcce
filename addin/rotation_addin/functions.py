"""The worksheet functions. Their names and arguments are public. Bad input gives a message in the cell."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, wraps
from inspect import signature
from typing import Any, ParamSpec

import xlwings as xw
from xlwings.conversion import ValueAccessor

from rotation_addin.formula_arguments import Placed, as_sheet, values_in
from rotation_core.errors import InputError, RotationError
from rotation_core.model.problem import changed
from rotation_core.model.schedule import Schedule
from rotation_core.rules.checking import check
from rotation_core.workbook import jobs
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.pages.charts import penalty_at
from rotation_core.workbook.pages.schedule import task_names
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.reading.sheets.schedule import read_roster
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.sources.cells import Sheet, Value, book_of

__all__ = ["ROTATION_CHECK", "ROTATION_COST", "ROTATION_FRONTIER", "ROTATION_PENALTY", "ROTATION_SCHEDULE"]

Arguments = ParamSpec("Arguments")
Table = list[list[Any]]

ARGUMENTS = {
    "costs": "The grid of costs, with its row of tasks and its column of workers.",
    "schedule": "A schedule, with its row of days and its column of workers.",
    "days": "How many days to plan.",
    "days_of_rotn": "After a task, not that task again for this many days. Blank means no limit.",
    "b_m": "The most days running on one task: one number, or one for each worker. Blank means no limit.",
    "t_m": "The most days in all on one task: one number, or one for each worker. Blank means no limit.",
    "method": "best (the default) or paper.",
}
FUNCTIONS: list[Callable[..., Any]] = []
# Longer text in an array turns the whole result into #VALUE! in some versions of Excel.
_LONGEST_TEXT = 255
_LIMITS = {"b_m": "max_consecutive", "t_m": "max_total"}


def _formula(function: Callable[Arguments, Any]) -> Callable[Arguments, Any]:
    @wraps(function)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Any:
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
    costs: Any, days: Any, days_of_rotn: Any = None, b_m: Any = None, t_m: Any = None, method: Any = None
) -> Table:
    """The cheapest schedule within the limits, with its row of days and its column of workers."""
    plan = _plan(costs, days, days_of_rotn, b_m, t_m, method)
    schedule = _remembered(_Request(jobs.solve_plan, plan)).schedule
    assert schedule is not None
    rows = zip(plan.problem.workers, task_names(schedule), strict=True)
    corner = "Worker (not proven cheapest)" if schedule.gap and schedule.method == "best" else "Worker"
    return [[corner, *plan.problem.days], *([name, *tasks] for name, tasks in rows)]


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
    costs: Any, schedule: Any, days_of_rotn: Any = None, b_m: Any = None, t_m: Any = None
) -> Table:
    """OK if the schedule keeps every limit, or else one row for each breach."""
    plan, assignment = _with_schedule(costs, schedule, days_of_rotn, b_m, t_m)
    return [[str(one)[:_LONGEST_TEXT]] for one in check(plan.problem, plan.rules, assignment)] or [["OK"]]


@_formula
def ROTATION_FRONTIER(costs: Any, days: Any) -> Table:
    """The cost and penalty at each value of T_m that is worth having, strictest first."""
    plan = _plan(costs, days)
    points = _remembered(_Request(jobs.sweep_plan, plan)).points
    header = ["T_m", "Cost" if all(point.optimal for point in points) else "Cost (not proven)", "Penalty"]
    return [header, *([point.limit, point.total_cost, penalty_at(point, plan)] for point in points)]


def _plan(
    costs: Any, days: Any, days_of_rotn: Any = None, b_m: Any = None, t_m: Any = None, method: Any = None
) -> Plan:
    sheet = costs if isinstance(costs, Sheet) else as_sheet("costs", costs)
    settings = {
        "days": _one("days", days),
        "days_of_rotation": _one("days_of_rotn", days_of_rotn),
        "method": _one("method", method),
    }
    if settings["days"] is None:
        raise InputError("days is blank. Say how many days to plan.")
    if role_of(sheet.name) not in ("Scores", "Skills") and _has_numbers(sheet):
        settings["table"] = "costs"
    limits = {name: values_in(name, given) for name, given in (("b_m", b_m), ("t_m", t_m))}
    settings |= {_LIMITS[name]: values[0] for name, values in limits.items() if len(values) == 1}
    plan = read_plan(book_of(sheet), settings)
    for name, values in limits.items():
        if len(values) > 1:
            if len(values) != len(plan.problem.workers):
                raise InputError(f"{name} has {len(values)} cells for {len(plan.problem.workers)} workers.")
            each: Any = [_limit(_LIMITS[name], value) for value in values]
            plan.rules = replace(plan.rules, **{_LIMITS[name]: each})
    return plan


def _has_numbers(sheet: Sheet) -> bool:
    return any(float in map(type, row[sheet.filled(at)[0] + 1 :]) for at, row in list(sheet.rows.items())[1:])


def _one(name: str, given: Any) -> Value:
    values = values_in(name, given)
    if len(values) > 1:
        raise InputError(f"{name} must be one cell.")
    return values[0] if values else None


def _limit(key: str, value: Value) -> Any:
    settings = Settings()
    settings.override({key: value})
    return settings.values[key]


def _with_schedule(costs: Any, schedule: Any, *limits: Any) -> tuple[Plan, Any]:
    sheet = as_sheet("costs", costs)
    grid = _plan(sheet, 1).grid
    roster = read_roster(as_sheet("schedule", schedule), grid.workers, grid.tasks)
    if not roster.labels:
        raise InputError("schedule has no days. Include its row of days and its column of workers.")
    plan = _plan(sheet, len(roster.labels), *limits)
    if len(set(roster.labels)) == len(roster.labels):
        plan.problem = changed(plan.problem, days=roster.labels)
    return plan, roster.assignment


def _appraised(costs: Any, schedule: Any) -> Schedule:
    plan, assignment = _with_schedule(costs, schedule)
    appraised = jobs.appraised(plan, assignment)
    if math.isnan(appraised.total_cost):
        raise InputError(next(str(one) for one in appraised.violations if one.rule == "barred"))
    return appraised


class _Request:
    """A job and its plan, equal to any other that must get the same answer."""

    def __init__(self, job: jobs.Job, plan: Plan) -> None:
        problem = plan.problem
        self.job, self.plan = job, plan
        self._key = (
            job,
            problem.costs.tobytes(),
            problem.shape,
            problem.maximize,
            problem.headcount.tobytes(),
            repr((problem.priority, plan.rules, plan.settings.values)),
        )

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Request) and self._key == other._key


@lru_cache(maxsize=64)
def _remembered(request: _Request) -> Outcome:
    return request.job(request.plan, None)
