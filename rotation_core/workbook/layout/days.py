"""The day, and the time of day, for which each heading of a table stands."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from rotation_core.workbook.layout import dating
from rotation_core.workbook.layout.body import Spots
from rotation_core.workbook.layout.date_headings import DateHeading
from rotation_core.workbook.layout.dating import ORDERS, UNDATED, Dates
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.sources.cells import shown
from rotation_core.workbook.values.moments import Moment

_LONGEST_SPAN = 62


class When(NamedTuple):
    """`time` is empty for the whole day, and `last` ends a run of days.

    `label` is the heading, where that is no date. `day` is then a stand-in, which keeps its place in the
    order.
    """

    day: dt.date
    time: str = ""
    last: dt.date | None = None
    label: str = ""


@dataclass
class Days:
    """`whens` is by sheet and heading. `period` is what each covers: a day, a week or a month."""

    whens: dict[tuple[str, Spots], When]
    is_dated: bool = False
    has_weekdays: bool = False
    period: str = "day"

    @property
    def headed(self) -> list[When]:
        """Among dates, a heading that is none counts only where something stands under it."""
        return [when for when in self.whens.values() if not (self.is_dated and when.label)]


def days_of(table: Table, headings: list[DateHeading], order: str | None) -> Days:
    """`order` is day first or month first, where that is known."""
    first = table.first_date
    moments = moments_of(headings, Moment(first.year, first.month) if first else None)
    if are_dates(moments):
        whens = _dated(table, headings, moments, order)
        days = Days({}, True, True, _period([moment for moment in moments if moment.month]))
    else:
        whens = _undated(table, headings, moments)
        has_weekdays = any(moment.weekday is not None for moment in moments)
        days = Days({}, first is not None, has_weekdays or first is not None, _period(moments))
    for heading, when in zip(headings, _with_named_slots(headings, whens), strict=True):
        if when:
            days.whens[heading.body.sheet.name, heading.spots] = when
    return days


def moments_of(headings: list[DateHeading], first_month: Moment | None) -> list[Moment]:
    titles = [heading.month_title for heading in headings]
    return dating.with_months([heading.moment for heading in headings], titles, first_month)


def are_dates(moments: list[Moment]) -> bool:
    """Or else months. Where most headings are something else, the odd date among them is a label too."""
    n_dates = sum(moment.is_a_date for moment in moments)
    n_months = sum(moment.grain == 1 for moment in moments)
    return 3 * n_dates > len(moments) or 2 * n_months > len(moments)


def only_dates(moments: list[Moment]) -> list[Moment]:
    """Among dates, a month alone is the title of those below it."""
    if not any(moment.is_a_date for moment in moments):
        return moments
    return [moment if moment.is_a_date else Moment() for moment in moments]


def _dated(
    table: Table, headings: list[DateHeading], moments: list[Moment], order: str | None
) -> list[When | None]:
    moments, first = only_dates(moments), table.first_date
    readings = {}
    for one in ORDERS if any(moment.may_swap for moment in moments) else ORDERS[:1]:
        ordered = dating.in_order(moments, one)
        year = dating.written_year(ordered) or (first or dt.date.today()).year
        readings[one] = dating.from_year(ordered, year)

    def unlikeliness(one: str) -> tuple[object, ...]:
        n_misfits, *rest = dating.faults(moments, readings[one])
        return first is not None and _first_of(readings[one]) != first, n_misfits, one != order, *rest

    order = min(readings, key=unlikeliness)
    dates = [_on_its_weekday(day, heading) for day, heading in zip(readings[order], headings, strict=True)]
    _require_first_date(table, headings, moments, [*readings[order], *dates])
    whens: list[When | None] = []
    previous = (_first_of(dates) or UNDATED) - dt.timedelta(2)
    taken = set(dates)
    for heading, moment, day in zip(headings, moments, dates, strict=True):
        if day is None:
            stand_in = previous if previous + dt.timedelta(1) in taken else previous + dt.timedelta(1)
            whens.append(
                When(stand_in, heading.moment.time or "", None, heading.label) if heading.label else None
            )
            continue
        previous = day
        whens.append(When(day, moment.time or "", _last_day(day, heading.end, order)))
    return whens


def _first_of(dates: Dates) -> dt.date | None:
    return next(filter(None, dates), None)


def _on_its_weekday(day: dt.date | None, heading: DateHeading) -> dt.date | None:
    if day is None or heading.weekday_after is None:
        return day
    return day + dt.timedelta((heading.weekday_after - day.weekday()) % 7)


def _last_day(first: dt.date, end: Moment | None, order: str) -> dt.date | None:
    if end is None:
        return None
    ends = dating.from_year(
        dating.in_order([Moment(first.year, first.month, first.day), end], order), first.year
    )
    last = ends[1]
    return last if last and 0 < (last - first).days < _LONGEST_SPAN else None


def _require_first_date(
    table: Table, headings: list[DateHeading], moments: list[Moment], dates: Dates
) -> None:
    first = table.first_date
    are_months = not any(moment.is_a_date for moment in moments)
    if first is None or (first.replace(day=1) if are_months else first) in dates:
        return
    heading = next(heading for heading, moment in zip(headings, moments, strict=True) if moment.month)
    raise _misfit(table, heading)


def _misfit(table: Table, heading: DateHeading) -> Exception:
    where = f" in {heading.body.sheet.address(*heading.spots[-1])}" if heading.spots else ""
    return table.error(
        "first_date",
        f"{table.first_date} does not fit the first heading, {shown(heading.label)}{where}. "
        "Correct it, or clear it.",
    )


def _undated(table: Table, headings: list[DateHeading], moments: list[Moment]) -> list[When | None]:
    named = [moment for moment in moments if moment.grain > 1]
    are_times = all(
        moment.time or not heading.label for heading, moment in zip(headings, moments, strict=True)
    )
    numbers = [moment.day for moment in named if moment.day and moment.weekday is None]
    falls_back = numbers != sorted(numbers) and len(numbers) > 27 and numbers[0] != numbers[1]
    if len(named) == len(moments) and not falls_back:
        days = dating.counted(moments)
    else:
        # Each other heading, such as "Sprint 4", is a period of its own.
        keys: list[object] = [
            heading.spots
            if falls_back
            else (replace(moment, time=None), heading.rest * are_times)
            if moment.time
            else heading.label.casefold()
            for heading, moment in zip(headings, moments, strict=True)
        ]
        order = {key: at for at, key in enumerate(dict.fromkeys(keys))}
        days = [UNDATED + dt.timedelta(order[key]) for key in keys]
    if first := table.first_date:
        if days and moments[0].weekday not in (None, first.weekday()):
            raise _misfit(table, headings[0])
        days = [first + (day - days[0]) for day in days]
    return [
        When(day, moment.time or "", None, "" if first else heading.label)
        for heading, moment, day in zip(headings, moments, days, strict=True)
    ]


def _with_named_slots(headings: list[DateHeading], whens: list[When | None]) -> list[When | None]:
    """A line that says nothing of when, such as AM or Early, is a slot where a day has several of them."""
    rests: dict[dt.date, set[str]] = defaultdict(set)
    for heading, when in zip(headings, whens, strict=True):
        if when and heading.moment.grain > 1:
            rests[when.day].add(heading.rest)
    if all(len(found) < 2 for found in rests.values()):
        return whens
    return [
        when._replace(time=heading.rest) if when and not when.time and heading.moment.grain > 1 else when
        for heading, when in zip(headings, whens, strict=True)
    ]


def _period(moments: list[Moment]) -> str:
    if moments and not any(moment.day for moment in moments) and are_dates(moments):
        return "month"
    n_weeks = sum(moment.is_span or moment.grain == 2 for moment in moments)
    return "week" if 2 * n_weeks > len(moments) else "day"
