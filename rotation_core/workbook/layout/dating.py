"""Gives a sequence of headings their months, their years and the order of day and month."""

import datetime as dt
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from rotation_core.workbook.values.moments import Moment

# A Monday. The days of a table without dates are counted from it.
UNDATED = dt.date(2001, 1, 1)
ORDERS = ("day first", "month first")
Dates = list[dt.date | None]


def with_months(moments: Sequence[Moment], titles: Sequence[Hashable], first: Moment | None) -> list[Moment]:
    """For days that have only a number. `titles` tells apart the cells that gave each its month.

    Under one title, a number that falls back begins the next month. `first` is the month of the first day.
    """
    found: list[Moment] = []
    last, last_under = first, dict[Hashable, Moment]()
    for at, (moment, title) in enumerate(zip(moments, titles, strict=True)):
        if moment.day is not None and (moment.month is None or title is not None):
            before = last if moment.month is None else last_under.get(title)
            if before and before.month:
                moment = _in_month(moment, before, 1 if moment.day < (before.day or 0) - 15 else 0)
            elif moment.month and _opens_with_last_month(moments[at : at + 15], titles[at : at + 15]):
                moment = _in_month(moment, moment, -1)
            last_under[title] = moment
        last = moment if moment.is_a_date else last
        found.append(moment)
    return found


def _in_month(moment: Moment, month: Moment, step: int) -> Moment:
    years, number = divmod((month.month or 1) - 1 + step, 12)
    return replace(moment, year=month.year and month.year + years, month=number + 1)


def _opens_with_last_month(moments: Sequence[Moment], titles: Sequence[Hashable]) -> bool:
    """As a wall calendar's first week may: 29, 30, 31, 1, 2, and on through the month."""
    days = [moment.day for moment, title in zip(moments, titles, strict=True) if title == titles[0]]
    return len(days) == 15 and (days[0] or 0) > 22 and 1 in days[1:7]


def in_order(moments: Sequence[Moment], order: str) -> list[Moment]:
    return [moment.swapped if order == "month first" else moment for moment in moments]


def from_year(moments: Sequence[Moment], year: int) -> Dates:
    """`year` is that of the first. One that is no day of the calendar gives None."""
    dates: Dates = []
    for moment, its_year in zip(moments, _years(moments, year), strict=True):
        dates.append(None)
        if moment.month and 1900 < its_year < 2200:
            with suppress(ValueError):
                dates[-1] = dt.date(its_year, moment.month, moment.day or 1)
    return dates


def _years(moments: Sequence[Moment], year: int) -> list[int]:
    """January after December is in the next year."""
    years, month = [], None
    for moment in moments:
        if moment.month and moment.month <= 12:
            step = moment.month - (month or moment.month)
            year, month = moment.year or year + (step < -8) - (step > 8), moment.month
        years.append(year)
    return years


def written_year(moments: Sequence[Moment]) -> int | None:
    """That of the first heading, counted back from the first that gives one."""
    for at, moment in enumerate(moments):
        if moment.year and moment.month:
            return moment.year - _years([*moments[:at], replace(moment, year=None)], 0)[-1]
    return None


def misfits(moments: Sequence[Moment], dates: Dates) -> int:
    """How many are no day of the calendar, or not the weekday that they say."""
    return sum(
        day is None or (moment.weekday not in (None, day.weekday()) and not moment.is_span)
        for moment, day in zip(moments, dates, strict=True)
    )


def faults(moments: Sequence[Moment], dates: Dates) -> tuple[int, bool, int]:
    """The misfits, whether the steps between the dates are irregular, and their span. Less is likelier."""
    known = sorted(set(filter(None, dates)))
    steps = {min((after - before).days, 28) for before, after in pairwise(known)}
    is_irregular = len(steps) > 3 or (28 in steps and len(steps) > 1)
    return misfits(moments, dates), is_irregular, (known[-1] - known[0]).days if known else 0


def counted(moments: Sequence[Moment]) -> list[dt.date]:
    """Stand-ins for days that have only a weekday or a number. A weekday that falls back begins a week."""
    first = next((moment.weekday for moment in moments if moment.weekday is not None), 0)
    dates, week, last_place = [], 0, 0
    for moment in moments:
        if moment.weekday is None:
            days = 7 * (moment.week - 1) if moment.week else (moment.count or moment.day or 1) - 1
        else:
            place = (moment.weekday - first) % 7
            week = moment.week - 1 if moment.week else week + (place < last_place)
            days, last_place = 7 * week + first + place, place
        dates.append(UNDATED + dt.timedelta(days))
    return dates
