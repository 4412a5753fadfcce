"""The setting Working days: weekdays, days that come round, or dates, each perhaps with exceptions."""

import datetime as dt
import re
from dataclasses import replace

from rotation_core.workbook.reading.day_words import EVERY_DAY, with_choices
from rotation_core.workbook.reading.recurring import EverySoOften, OfTheMonth, recurrence_in
from rotation_core.workbook.reading.rhythm import Rhythm
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.sources.cells import shown
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.weekdays import AND, EVERY, spans_in, weekdays_in

_SHORT = {"weekdays": "mon-fri", "5": "mon-fri", "6": "mon-sat", "7": "mon-sun"}
_SHORT |= dict.fromkeys(EVERY_DAY, "mon-sun")
_EXCEPT = re.compile(r",? ?\b(?:except(?: for| on)?|but not) ")
_LONGEST_BREAK = 366


def working_days(settings: Settings, style: DateStyle, rota: Rhythm) -> tuple[list[int], Rhythm]:
    """The weekdays, and the rhythm within them. `rota` is what their own sheet shows."""
    text, *exceptions = _EXCEPT.split(name_key(settings.values["working_days"] or "Mon-Fri"), maxsplit=1)
    try:
        start = date_of(settings.values["start_date"], style, None)
    except Unclear:
        start = None
    try:
        days, told = _usual(settings, _SHORT.get(text, text or "mon-fri"), style, start)
        if told and not start:
            start = told.anchor or next(iter(told.listed), None)
        if (told or exceptions) and not start:
            raise Unclear('these Working days need dates. Set "Start date".')
        near = start and start + dt.timedelta(120)
        closed = [day for part in exceptions for day in _dates(part, style, near, is_required=True)]
    except Unclear as unclear:
        raise with_choices(settings.error("working_days", str(unclear)), unclear) from None
    if told and told.is_whole:
        listed = [day for day in told.listed if day >= (start or day) and day not in closed]
        settings.guess({"start_date": start, "days": len(listed) or None})
        if not rota.is_settled and (settings.values["days"] or 1) > len(listed):
            fault = f"Working days lists only {len(listed)} dates from {start}. Add more, or lower Days."
            raise settings.error("working_days", fault)
    if rota.is_settled:
        return days, replace(told or rota, listed=rota.listed, is_settled=True, closed=frozenset(closed))
    return days, replace(told or rota, closed=frozenset(closed))


def _usual(
    settings: Settings, text: str, style: DateStyle, start: dt.date | None
) -> tuple[list[int], Rhythm | None]:
    if (days := weekdays_in(EVERY.sub("", text))) is not None:
        return days, None
    recurrence = recurrence_in(text)
    if isinstance(recurrence, OfTheMonth) and (days := weekdays_in(recurrence.which)):
        return days, Rhythm(weekdays=tuple(days), places=recurrence.places)
    if isinstance(recurrence, EverySoOften):
        first = date_of(recurrence.since, style, start) if recurrence.since else start
        days = [first.weekday()] if first and recurrence.which == "week" else weekdays_in(recurrence.which)
        if days and (first or not recurrence.since):
            settings.guess({"start_date": first})
            return days, Rhythm(weekdays=tuple(days), weeks=recurrence.weeks, anchor=first)
    if dates := sorted(set(_dates(text, style, start, is_required=False))):
        return sorted({day.weekday() for day in dates}), Rhythm(tuple(dates), is_whole=True)
    raise Unclear(
        f"{shown(text)} is not a list of weekdays. Write Working days like Mon-Fri, or Mon, Wed, Fri. "
        '"1st and 3rd Sunday", "every 2 weeks from 3 Jan 2027" and dates will do too.'
    )


def _dates(text: str, style: DateStyle, near: dt.date | None, is_required: bool) -> list[dt.date]:
    """From a list of dates and spans of dates."""
    found = []
    for item in (item.strip() for item in AND.split(text) if item.strip()):
        for parts in ((item, item), *spans_in(item)):
            first, last = (date_of(part, style, near) for part in parts)
            if first and last and 0 <= (last - first).days < _LONGEST_BREAK:
                found += [first + dt.timedelta(step) for step in range((last - first).days + 1)]
                break
        else:
            if is_required:
                raise Unclear(f"{shown(item)} is not a date. After except, write dates such as 2027-03-26.")
            return []
    return found
