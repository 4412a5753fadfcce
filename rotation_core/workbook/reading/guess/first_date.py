"""Makes dates of a table's headings, which settle between them the year and the order of day and month."""

import datetime as dt
import re
from contextlib import suppress
from itertools import pairwise

from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.guess.frames import Frame
from rotation_core.workbook.sources.cells import text_of
from rotation_core.workbook.values.dates import MONTHS
from rotation_core.workbook.values.moments import Moment

# A Monday. The days of a table without dates are counted from it.
UNDATED = dt.date(2001, 1, 1)
_ORDERS = ("day first", "month first")
_YEARS_AROUND = 12


def dates_of(moments: list[Moment], frame: Frame, order: str | None, near: dt.date) -> list[dt.date | None]:
    """`moments` are in the table's order. One that is no day of the calendar gives None."""
    years = [int(one) for title in frame.titles for one in re.findall(r"(?<!\d)20\d\d(?!\d)", text_of(title))]
    if not any(one.may_swap for one in moments):
        return _in_years(moments, years[:1], near)
    readings = {
        one: _in_years([each.swapped if one == "month first" else each for each in moments], years[:1], near)
        for one in _ORDERS
    }
    faults = {one: _faults(moments, dates) for one, dates in readings.items()}
    best, other = sorted(_ORDERS, key=faults.__getitem__)
    if order and faults[order][0] == faults[best][0]:
        return readings[order]
    if faults[best][:2] < faults[other][:2] or readings[best] == readings[other]:
        return readings[best]
    choices = [
        choice(f"From {_said(min(known))} to {_said(max(known))}", date_order=one)
        for one in (best, other)
        if (known := list(filter(None, readings[one])))
    ]
    band = frame.bands[0]
    doubt = band.sheet.error(
        band.header[-1], band.left, "does the day or the month come first in these dates?"
    )
    raise asking(doubt, *choices, for_a_script=choices[0] if faults[best] < faults[other] else None)


def _said(day: dt.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def _faults(moments: list[Moment], dates: list[dt.date | None]) -> tuple[int, int, int]:
    """The dates that cannot be right, whether the steps between them are irregular, and their span."""
    known = sorted(set(filter(None, dates)))
    steps = {min((after - before).days, 28) for before, after in pairwise(known)}
    return (
        _misfits(moments, dates),
        len(steps) > 3 or (28 in steps and len(steps) > 1),
        (known[-1] - known[0]).days if known else 0,
    )


def _misfits(moments: list[Moment], dates: list[dt.date | None]) -> int:
    pairs = zip(moments, dates, strict=True)
    return sum(
        day is None or (one.weekday not in (None, day.weekday()) and not one.is_span) for one, day in pairs
    )


def _in_years(moments: list[Moment], titled: list[int], near: dt.date) -> list[dt.date | None]:
    """Without a year, it is the title's; or else the nearest in which the weekdays fit."""
    first = next((one for one in moments if one.month), Moment())
    given = [one.year for one in moments if one.year][:1] or titled
    if first.year or (given and not any(one.weekday is not None for one in moments)):
        return _from_year(moments, first.year or given[0])
    usual = given[0] if given else near.year + round((near.month - (first.month or 1)) / 12 - 0.01)
    years = sorted(
        range(usual - _YEARS_AROUND, max(usual, near.year + 1) + 1), key=lambda year: abs(year - usual)
    )
    return min((_from_year(moments, year) for year in years), key=lambda dates: _misfits(moments, dates))


def _from_year(moments: list[Moment], year: int) -> list[dt.date | None]:
    dates: list[dt.date | None] = []
    month = None
    for one in moments:
        dates.append(None)
        if one.month and one.month <= 12:
            step = one.month - (month or one.month)
            year, month = one.year or year + (step < -8) - (step > 8), one.month
            with suppress(ValueError):
                dates[-1] = dt.date(year, month, one.day or 1) if 1900 < year < 2200 else None
    return dates


def counted_from(moments: list[Moment], week: int) -> list[dt.date]:
    """Stand-ins for days that have only a weekday or a number. `week` is the first one's, from 0."""
    dates, first = [], next((one.weekday for one in moments if one.weekday is not None), 0)
    last = 0
    for one in moments:
        if one.weekday is None:
            days = 7 * (one.week - 1) if one.week else 7 * week + (one.count or one.day or 1) - 1
            dates.append(UNDATED + dt.timedelta(days))
            continue
        place = (one.weekday - first) % 7
        week, last = one.week - 1 if one.week else week + (place < last), place
        dates.append(UNDATED + dt.timedelta(7 * week + first + place))
    return dates
