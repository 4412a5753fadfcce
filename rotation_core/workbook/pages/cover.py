"""The days of short leave within a long turn, and who could stand in."""

import numpy as np

from rotation_core.model.layers import tasks_held
from rotation_core.model.problem import costs_on
from rotation_core.model.schedule import Schedule
from rotation_core.words import WEEKDAYS, counted, listed
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.values.dates import MONTHS


def cover_lines(plan: Plan, schedule: Schedule) -> list[str]:
    problem, lines = schedule.problem, []
    held = tasks_held(schedule.assignment, schedule.further) if plan.short_leave else []
    days = sorted(
        (date, period, worker) for (worker, period), dates in plan.short_leave.items() for date in dates
    )
    for date, period, worker in days:
        for task in held[worker][period]:
            able = ~np.isnan(costs_on(problem, period)[:, task]) & ~problem.absent[:, period]
            free = listed(
                problem.workers[one]
                for one in np.flatnonzero(able).tolist()
                if (problem.on_top[task] or not held[one][period]) and task not in held[one][period]
                if date not in plan.short_leave.get((one, period), ())
            )
            lines.append(
                f"{WEEKDAYS[date.weekday()][:3]} {date.day} {MONTHS[date.month - 1][:3]}: "
                f"{problem.workers[worker]} is away from {problem.tasks[task]}. "
                + (f"Free: {free}." if free else "Nobody who can do it is free.")
            )
    return list(dict.fromkeys(lines))


def cover_warning(plan: Plan, schedule: Schedule) -> list[str]:
    if not (lines := cover_lines(plan, schedule)):
        return []
    rest = " The Summary lists them all." if len(lines) > 1 else ""
    return [f"Short leave needs cover on {counted(len(lines), 'day')}. {lines[0]}{rest}"]
