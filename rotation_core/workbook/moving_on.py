"""From one period to the next: the days that were worked, what they hand on, and when the next one is."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK
from rotation_core.model.problem import changed
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.layout.words import AS_READ, DAYS_WORKED
from rotation_core.workbook.ownership import EARLIER
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.past import totals_page
from rotation_core.workbook.pages.record import record_pages
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import DATES, read_plan
from rotation_core.workbook.reading.rhythm import weekdays_as_text
from rotation_core.workbook.reading.roster import Roster, labels_on
from rotation_core.workbook.reading.sheet_roles import tag_of
from rotation_core.workbook.reading.sheets.settings import with_answers
from rotation_core.workbook.sources.cells import Sheet
from rotation_core.workbook.values.dates import MONTHS, months_after

_OF_WHEN = ("start_date", "days")


def as_worked(plan: Plan) -> Plan:
    """The plan for the days that the Schedule holds. The settings may already be those of the next."""
    if plan.stands or (days := _days_on_schedule(plan)) is None:
        return plan
    dates, n_days = days
    if n_days == plan.periods.n_days and dates in ([], plan.periods.dates):
        return plan
    return on_days(plan, dates or n_days)


def on_days(plan: Plan, days: list[dt.date] | int, past: Mapping[str, Sheet] | None = None) -> Plan:
    """The same workbook, read for these dates, or for so many days."""
    when: dict[str, Any] = {"days": days}
    if isinstance(days, list):
        when, weekdays = (
            {"days": len(days), "start_date": days[0], DATES: tuple(days)},
            {day.weekday() for day in days},
        )
        if plan.periods.period == "day" and not weekdays <= set(plan.periods.working):
            when["working_days"] = weekdays_as_text(sorted(weekdays))
    return read_plan(plan.book, plan.reader.overrides | plan.reader.settings.assumed_items | when, past)


def _days_on_schedule(plan: Plan) -> tuple[list[dt.date], int] | None:
    """Its dates, if it has any, and how many days."""
    if (tag := tag_of(plan.book, "schedule")) is None:
        return None
    periods = plan.periods
    labels = labels_on(plan.book.load(str(tag.title)), plan.grid.workers, plan.grid.tasks)
    if not labels or len(labels) % periods.per_day:
        return None
    dates = periods.dates_in_turn(labels) if periods.dates else []
    return dates, len(labels) // periods.per_day


def is_moving_on(plan: Plan) -> bool:
    """Whether Solve has been given later dates than the Schedule has, and that is to be kept as worked."""
    days, tag = None, tag_of(plan.book, "schedule")
    with suppress(InputError):
        days = _days_on_schedule(plan)
    if not tag or not days or not days[0] or plan.periods.dates[0] <= days[0][0]:
        return False
    title, said = str(tag.title), plan.reader.words
    if said.says(title, DAYS_WORKED) or said.says(title, AS_READ):
        return said.says(title, DAYS_WORKED)
    keep = choice("Yes: keep it, and plan on from it", **meaning(title, DAYS_WORKED))
    doubt = InputError(
        f"{title} holds {days[0][0]} to {days[0][-1]}, and the new plan starts on "
        f"{plan.periods.dates[0]}. Were the days before that worked?",
        sheet=title,
    )
    raise asking(doubt, keep, choice("No: replace it", **meaning(title, AS_READ)), for_a_script=keep)


def following(plan: Plan, is_solve: bool = False) -> tuple[Plan, list[Page], str | None]:
    """The next plan, the pages that hand on to it, and a title for the rota that it follows."""
    old = as_worked(plan)
    roster = old.roster(may_skip_leavers=True)
    when = _when_next(plan, old, is_solve)
    start = when.get("start_date")
    n_days = (
        sum(day < start for day in old.periods.dates) if start and old.periods.dates else old.periods.n_days
    )
    past = handed_on(old, roster, n_days)
    given = {key: plan.settings.values[key] for key in plan.settings.guessed}
    overrides = given | plan.reader.overrides | when
    sheets = {page.title: page.as_sheet() for page in past if page.role != EARLIER}
    new = read_plan(plan.book, with_answers(overrides, plan.settings.assumed_items), sheets)
    new.settings.take_as_assumed(plan.settings)
    rolled_up = (roster.sheet.name, *([old.history.sheet.name] if old.history else []))
    new.notes += [note for note in old.notes if note.startswith(rolled_up)]
    new.warnings[:0] = [one for one in plan.warnings if one not in new.warnings and "Taken as" in one]
    new.warnings += [one for one in dict.fromkeys(old.reader.warnings) if one not in new.warnings]
    return new, past, _title_for(old.periods, n_days)


def _when_next(plan: Plan, old: Plan, is_solve: bool) -> dict[str, Any]:
    """What differs from the Schedule's own days was meant for the next period.

    After a month comes a month.
    """
    periods, worked = plan.periods, old.periods
    has_a_start = bool(worked.dates) and periods.dates[0] != worked.dates[0]
    start = periods.dates[0] if has_a_start else worked.next_start
    if has_a_start and not is_solve and periods.dates[0] <= worked.dates[-1]:
        fault = f"The Schedule runs to {worked.dates[-1]}, so the next period cannot start on {start}."
        raise plan.settings.error("start_date", f"{fault} Give a later Start date.")
    has_a_length = is_solve or periods.n_days != worked.n_days or "days" in plan.settings.overridden
    months = 0 if has_a_length or not start or plan.rules.cycle else _whole_months(old)
    if start and months:
        return {
            "start_date": start,
            "days": len(periods.dates_before(start, months_after(start.replace(day=1), months))),
        }
    return {"start_date": start, "days": periods.n_days}


def _whole_months(old: Plan) -> int:
    """Four weeks that follow four weeks make a whole February only by chance."""
    periods = old.periods
    months = periods.rhythm.whole_months(periods.dates, periods.working, periods.period)
    n_past = len(old.history.labels) if old.history and not old.diary else 0
    if (
        months
        and n_past
        and n_past % len(periods.labels) == 0
        and len(periods.dates) == 4 * len(periods.working)
    ):
        assert old.history
        began = periods.dates_in_turn(old.history.labels, before=True)[:1]
        return (
            months
            if all(periods.rhythm.opens_a_month(day, periods.working, periods.period) for day in began)
            else 0
        )
    return months


def handed_on(old: Plan, roster: Roster, n_days: int) -> list[Page]:
    problem = old.problem
    kept = slice(n_days * old.periods.per_day)
    absent, assignment = problem.absent | roster.away, roster.assignment.copy()
    # Days that are planned anew count for nothing.
    absent[:, kept.stop :], assignment[:, kept.stop :] = True, NO_TASK
    worked = Schedule(
        problem=changed(problem, absent=absent),
        rules=old.rules,
        assignment=assignment,
        further=tuple(duty for duty in roster.further if duty[1] < kept.stop),
        daily_baseline=np.zeros(0),
        bound=0,
        optimal=False,
        method="checked",
    )
    n_unlisted = np.where(roster.is_listed, len(problem.days) - kept.stop, len(problem.days))
    return [*record_pages(old, roster, n_days), totals_page(worked, n_unlisted)]


def _title_for(periods: Periods, n_days: int) -> str | None:
    if not periods.dates or not n_days:
        return "Earlier rota"
    first, last = (
        f"{day.day} {MONTHS[day.month - 1][:3]}" for day in (periods.dates[0], periods.dates[n_days - 1])
    )
    return f"Rota {first} to {last} {periods.dates[n_days - 1].year}"
