"""Cells that name days, such as "Mon, Wed" on a form and "3 Jan, 10 Jan" in a list of leave."""

import datetime as dt
from functools import cache, lru_cache

from rotation_core.words import WEEKDAYS
from rotation_core.workbook.layout.body import Body, Spots
from rotation_core.workbook.layout.date_headings import DateHeading
from rotation_core.workbook.sources.cells import Spot, Value, text_of
from rotation_core.workbook.values.moments import TIME, Moment, moment_of
from rotation_core.workbook.values.names import split
from rotation_core.workbook.values.weekdays import weekdays_in

# Stands for a row, in the key of a day that shares its cell with others.
_LISTED = -2


def listed_key(spot: Spot, number: int) -> Spots:
    return (_LISTED, number), spot


@lru_cache(maxsize=20_000, typed=True)
def days_listed_in(cell: Value) -> tuple[Moment, ...]:
    if isinstance(cell, dt.datetime):
        return (Moment(cell.year, cell.month, cell.day),)
    if not isinstance(cell, str):
        return ()
    if weekdays := weekdays_in(text_of(cell)[:200]):
        return tuple(Moment(weekday=weekday) for weekday in weekdays)
    found: list[Moment] = []
    for moment in filter(None, map(moment_of, split(cell))):
        last = found[-1] if found else Moment()
        # "Monday, 1 March" is one day, and so is "1 March, Monday".
        if last.grain == 3 and not last.time and moment.is_a_date and moment.weekday is None:
            moment = moment.within(found.pop())
        elif len(found) == 1 and last.is_a_date and last.weekday is None and moment.grain == 3:
            moment = found.pop().within(moment)
        found.append(moment)
    return tuple(moment for moment in found if moment.grain > 2)


def listed_headings(body: Body) -> list[DateHeading]:
    """One for each day in each cell. The heading over the cell may give its time."""

    @cache
    def time_in(spots: Spots) -> Moment:
        label = " ".join(text_of(body.value(spot)) for spot in spots)
        time = TIME.search(label)
        return Moment(time=time[0] if time else label.partition("[")[2].rstrip("]") or None)

    found = []
    for strip in body.strips:
        for place, value, time in zip(
            strip.places, body.values(strip), strip.headings("dates", time_in), strict=True
        ):
            for number, moment in enumerate(days_listed_in(value)):
                label = text_of(value) if moment.weekday is None else WEEKDAYS[moment.weekday]
                found.append(
                    DateHeading(body, listed_key(strip.spot(place), number), label, moment.within(time))
                )
    if any(heading.moment.is_a_date for heading in found):
        return found
    return sorted(found, key=lambda heading: heading.moment.weekday or 0)
