"""Guesses what a table's headings leave unsaid of their dates: the month, the year, and which comes first."""

import datetime as dt
import re
from itertools import islice

from rotation_core.workbook.layout import dating
from rotation_core.workbook.layout.date_headings import DateHeading
from rotation_core.workbook.layout.dating import ORDERS, Dates
from rotation_core.workbook.layout.days import are_dates, moments_of, only_dates
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.guess.day_rows import month_over
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.sources.cells import Value, text_of
from rotation_core.workbook.values.dates import MONTHS, month_in
from rotation_core.workbook.values.moments import Moment

_YEARS_AROUND = 12


def guess_first_date(headings: list[DateHeading], guessing: Guessing, near: dt.date) -> dt.date | None:
    """None where the headings say it all, or are no dates. Without a year, they are taken near `near`."""
    if not headings:
        return None
    month = None if are_dates(moments_of(headings, None)) else _titled_month(headings)
    moments = only_dates(moments_of(headings, month))
    if not are_dates(moments):
        return None
    years = [
        int(year)
        for title in _titles(headings[0])
        for year in re.findall(r"(?<!\d)20\d\d(?!\d)", text_of(title))
    ]
    orders = ORDERS if any(moment.may_swap for moment in moments) else ORDERS[:1]
    readings = {order: _in_years(dating.in_order(moments, order), years[:1], near) for order in orders}
    dates = _likeliest(headings, moments, readings, guessing)
    is_written = month is None and dating.written_year(moments) is not None
    return None if is_written else next(filter(None, dates), None)


def _titled_month(headings: list[DateHeading]) -> Moment | None:
    """For bare numbers: from a title over them, or the sheet's name."""
    first = next((heading for heading in headings if heading.moment.day and heading.spots), None)
    if first is None or 2 * sum(heading.moment.day is not None for heading in headings) <= len(headings):
        return None
    sheet = first.body.sheet
    spot = month_over(sheet, *first.spots[-1])
    found = month_in(sheet.at(*spot) if spot else sheet.name)
    return Moment(*found) if found else None


def _titles(first: DateHeading) -> list[Value]:
    """The sheet's name, and the text that stands alone above the first heading or in its corner."""
    sheet, (top, left) = first.body.sheet, max(first.spots, default=(0, 0))
    rows = [row[:left] if at == top else row for at, row in islice(sheet.rows.items(), 8) if at <= top]
    lone = [cell for row in rows for cell in (row if len(row) - row.count(None) < 4 else row[:left])]
    return [sheet.name, *(cell for cell in lone if isinstance(cell, str | float))]


def _in_years(moments: list[Moment], titled: list[int], near: dt.date) -> Dates:
    """Without a year, it is the title's; or else the nearest in which the weekdays fit."""
    year = dating.written_year(moments)
    if year or (titled and all(moment.weekday is None for moment in moments)):
        return dating.from_year(moments, year or titled[0])
    month = next((moment.month for moment in moments if moment.month), 1)
    usual = titled[0] if titled else near.year + round((near.month - month) / 12 - 0.01)
    years = sorted(
        range(usual - _YEARS_AROUND, max(usual, near.year + 1) + 1), key=lambda year: abs(year - usual)
    )
    sample = moments[:400]
    best = min(years, key=lambda year: dating.misfits(sample, dating.from_year(sample, year)))
    return dating.from_year(moments, best)


def _likeliest(
    headings: list[DateHeading], moments: list[Moment], readings: dict[str, Dates], guessing: Guessing
) -> Dates:
    """Of the two orders of day and month."""
    faults = {order: dating.faults(moments, dates) for order, dates in readings.items()}
    best, *others = sorted(readings, key=faults.__getitem__)
    given = guessing.values["date_order"]
    if given in readings and faults[given][0] == faults[best][0]:
        return readings[given]
    if others and faults[best][:2] == faults[others[0]][:2] and readings[best] != readings[others[0]]:
        choices = [
            choice(f"From {_said(min(known))} to {_said(max(known))}", date_order=order)
            for order in (best, *others)
            if (known := list(filter(None, readings[order])))
        ]
        first = next(heading for heading in headings if heading.moment.may_swap)
        doubt = first.body.sheet.error(*first.cell, "does the day or the month come first in these dates?")
        is_likelier = faults[best] < faults[others[0]]
        guessing.doubts.append(asking(doubt, *choices, for_a_script=choices[0] if is_likelier else None))
    return readings[best]


def _said(day: dt.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"
