"""A schedule as one entry for each person and period."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from rotation_core.model.arrays import NO_TASK
from rotation_core.model.layers import tasks_held
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.pages.schedule import task_names
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.values.slot_times import hours_of


class Duty(NamedTuple):
    """`date` is None in a plan without dates, and `start` and `end` where its slots have no times."""

    worker: str
    day: str
    date: dt.date | None
    slot: str
    start: dt.datetime | None
    end: dt.datetime | None
    task: str
    is_away: bool
    day_after: dt.date | None = None
    # Where `task` joins several.
    parts: tuple[str, ...] = ()


def duties(plan: Plan, schedule: Schedule) -> Iterator[Duty]:
    """Period by period."""
    problem, periods, names = schedule.problem, plan.periods, task_names(schedule)
    hours = hours_of(periods.slots, plan.settings.values["hours"])
    held = tasks_held(schedule.assignment, schedule.further)
    is_away = problem.absent & (schedule.assignment == NO_TASK)
    for period in range(len(problem.days)):
        day, slot = divmod(period, periods.per_day)
        date, start, end = periods.dates[day] if periods.dates else None, None, None
        if date and hours:
            start, end = (dt.datetime.combine(date, dt.time()) + offset for offset in hours[slot])
        when = periods.days[day], date, periods.slots[slot] if periods.slots else "", start, end
        for at, worker in enumerate(problem.workers):
            tasks, after = held[at][period], date and periods.end_of(date)
            parts = tuple(problem.tasks[task] for task in tasks if len(tasks) > 1)
            yield Duty(worker, *when, names[at][period], bool(is_away[at, period]), after, parts)
