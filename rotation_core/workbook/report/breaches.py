"""The breaches in what was worked. Earlier days can only be judged by the sheets as they are today."""

from dataclasses import replace

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.model.problem import changed
from rotation_core.rules.checking import check
from rotation_core.workbook.leavers import with_leavers
from rotation_core.workbook.moving_on import on_days
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.safety import LAPSED
from rotation_core.workbook.report.worked import Worked
from rotation_core.workbook.sources.cells import Sheet

# Headcounts, pins and who is qualified may all have been different then.
_OF_TODAY_ONLY = ("headcount", "priority", "pinned", "absent", "barred", "people", "learning", "on_top")


def breaches_in(plan: Plan, worked: Worked, periods: Ints) -> list[str]:
    first_planned = len(worked.labels) - worked.n_planned
    past = periods[periods < first_planned]
    found = _in_the_past(plan, worked, past) if past.size else []
    whole, roster = with_leavers(plan, plan.roster(may_skip_leavers=True), worked.n_planned)
    now = check(whole.problem, whole.rules, roster.assignment, further=roster.further)
    found += [
        str(one) for one in plan.safety.explained(now, plan.problem) if one.day + first_planned in periods
    ]
    return list(dict.fromkeys(found))


def _in_the_past(plan: Plan, worked: Worked, periods: Ints) -> list[str]:
    dates = list(dict.fromkeys(worked.dates[at] for at in periods))
    if None in dates or len(dates) * plan.periods.per_day != len(periods):
        return ["The earlier days were not judged, since they are not all dated, with the plan's slots."]
    try:
        then = on_days(
            plan,
            [date for date in dates if date],
            {role: Sheet(role, {}) for role in ("Past days", "Totals")},
        )
    except InputError as error:
        return [f"The earlier days were not judged. {str(error).splitlines()[0]}"]
    n_workers, n_tasks, _ = then.problem.shape
    assignment = worked.assignment[:n_workers, periods]
    assignment = np.where(assignment < n_tasks, assignment, NO_TASK)
    problem = changed(
        then.problem,
        absent=worked.is_away[:n_workers, periods],
        history=None,
        totals=None,
        pinned=None,
        learning=None,
        calendar=replace(then.problem.calendar, past_dates=None),
    )
    further = [duty for duty in worked.further_in(periods) if duty[0] < n_workers and duty[2] < n_tasks]
    # Several periods in a row are no cycle, and may begin within a run.
    problem, rules = (
        changed(problem, open_start=problem.open_start or bool(then.rules.cycle)),
        replace(then.rules, cycle=None),
    )
    found = then.safety.explained(check(problem, rules, assignment, further=further), problem)
    lapsed = [
        one for one in found if LAPSED in one.message and not worked.is_extra[one.worker, periods[one.day]]
    ]
    return [str(one) for one in found if one.rule not in _OF_TODAY_ONLY or one in lapsed]
