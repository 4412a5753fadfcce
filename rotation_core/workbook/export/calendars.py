"""One person's duties as an iCalendar file.

An event is known by its rota, person, date and slot, and every export is a later version of it. So a calendar
that imports again updates what it has, and a period that has become an absence is cancelled.
"""

import datetime as dt
import time
import uuid
from collections.abc import Iterable

from icalendar import Calendar, Event

from rotation_core import __version__
from rotation_core.workbook.export.duties import Duty
from rotation_core.workbook.reading.roster import SPARE
from rotation_core.workbook.values.names import name_key

# Neither may ever change, or events that were imported before would be doubled or left as they were.
_NAMESPACE = uuid.UUID("7b0f6c0e-52d4-4c5b-9a53-0d1c6a3e8f41")
_FIRST_VERSION = dt.datetime(2026, 1, 1, tzinfo=dt.UTC)


def calendar_of(
    duties: Iterable[Duty], plan_name: str, now: dt.datetime, zone: dt.tzinfo | None = None, rota: str = ""
) -> bytes:
    """With no `zone`, times are on this computer's clock. `rota` is as `pages/identity.py` gives it."""
    calendar = Calendar()
    calendar.add("prodid", f"-//Job Rotation//{__version__}//EN")
    calendar.add("version", "2.0")
    for duty in duties:
        calendar.add_component(_event(duty, plan_name, now, zone, rota))
    return bytes(calendar.to_ical())


def _event(duty: Duty, plan_name: str, now: dt.datetime, zone: dt.tzinfo | None, rota: str) -> Event:
    assert duty.date is not None
    task = "Away" if duty.is_away else "Spare" if duty.task == SPARE else duty.task
    facts = [name_key(duty.worker), str(duty.date), name_key(duty.slot), *[rota] * bool(rota)]
    properties = {
        "uid": str(uuid.uuid5(_NAMESPACE, "|".join(facts))),
        "dtstamp": now,
        "last-modified": now,
        "sequence": max(int((now - _FIRST_VERSION).total_seconds()), 0),
        "dtstart": _in_utc(duty.start, zone) or duty.date,
        "dtend": _in_utc(duty.end, zone) or duty.day_after or duty.date + dt.timedelta(1),
        "summary": f"{duty.slot}: {task}" if duty.slot and not duty.start else task,
        "description": f"{duty.worker}, {plan_name}",
        "status": "CANCELLED" if duty.is_away else "CONFIRMED",
    }
    event = Event()
    for name, value in properties.items():
        event.add(name, value)
    return event


def _in_utc(moment: dt.datetime | None, zone: dt.tzinfo | None) -> dt.datetime | None:
    """A time with no zone should mean the reader's own, but Google Calendar may take it for UTC."""
    if moment is None or (zone is None and not (time.timezone or time.daylight)):
        # A computer on UTC all year is likely a server, whose clock says nothing of the floor's.
        return moment
    return moment.replace(tzinfo=zone).astimezone(dt.UTC)
