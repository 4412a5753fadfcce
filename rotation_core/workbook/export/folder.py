"""Writes the schedule as one long CSV file, and a calendar for each person."""

import csv
import datetime as dt
import io
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path
from zoneinfo import ZoneInfo

from rotation_core.model.schedule import Schedule
from rotation_core.words import counted, listed
from rotation_core.workbook.export.duties import Duty, duties
from rotation_core.workbook.pages.identity import identity_of
from rotation_core.workbook.pages.wall import plan_name
from rotation_core.workbook.painting.saving import refuse_to_replace, write_file
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import shown

TABLE = "schedule.csv"
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[. ]|[. ]$')
_KEPT_BY_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def export(plan: Plan, schedule: Schedule, folder: Path, source: Path | None = None) -> str:
    """Returns what to tell the user. `source` is the file that was read."""
    entries, zone = list(duties(plan, schedule)), _zone_of(plan)
    for name in (TABLE, *(f"{name}.ics" for name in _file_names(schedule.problem.workers))) if source else ():
        refuse_to_replace(source or folder, folder / name)
    write_file(folder / TABLE, _long_table(entries))
    if not plan.periods.dates:
        return f"Wrote {folder / TABLE}\nFor calendars too, set Start date, or give --start-date."
    # It is slow to import.
    from rotation_core.workbook.export.calendars import calendar_of

    by_worker, now = defaultdict(list), dt.datetime.now(dt.UTC).replace(microsecond=0)
    for duty in entries:
        by_worker[duty.worker].append(duty)
    title, rota = plan_name(plan), identity_of(plan)
    for name, own in zip(_file_names(by_worker), by_worker.values(), strict=True):
        write_file(folder / f"{name}.ics", calendar_of(own, title, now, zone, rota))
    wrote = f"Wrote {TABLE} and {counted(len(by_worker), 'calendar')} in {folder}"
    times = {one.slot: f"{one.start:%H:%M}–{one.end:%H:%M}" for one in entries if one.start and one.end}
    if times:
        clock = f"in {zone}" if zone else "on this computer's clock. For another, set Time zone"
        return f"{wrote}\nThe slots were taken as {listed(times.values(), most=8)}, {clock}."
    if plan.periods.slots:
        return f"{wrote}\nEvents last all day, since the slots are not named by the hour."
    return wrote


def _zone_of(plan: Plan) -> ZoneInfo | None:
    name = plan.settings.values["time_zone"]
    try:
        return ZoneInfo(name.strip().replace(" ", "_")) if name else None
    except (KeyError, ValueError, OSError):
        fault = (
            f"{shown(name)} is not a time zone. Write one like Europe/Berlin or America/Chicago, or clear it."
        )
        raise plan.settings.error("time_zone", fault) from None


def _long_table(entries: list[Duty]) -> bytes:
    table = csv.writer(text := io.StringIO())
    table.writerow(["Day", "Date", "Slot", "Start", "End", "Worker", "Task"])
    for duty in entries:
        start, end = (time and time.isoformat(" ", "minutes") for time in (duty.start, duty.end))
        when = [duty.day, duty.date, _as_text(duty.slot), start, end]
        table.writerows([*when, _as_text(duty.worker), _as_text(task)] for task in duty.parts or [duty.task])
    # Excel needs the mark at the start to take it for UTF-8.
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


def _file_names(workers: Iterable[str]) -> list[str]:
    names: dict[str, str] = {}
    for worker in workers:
        stem = _NOT_IN_A_FILE_NAME.sub("_", worker[:60])
        stem = f"_{stem}" if _KEPT_BY_WINDOWS.match(stem) else stem
        choices = chain([stem], (f"{stem} ({number})" for number in count(2)))
        name = next(choice for choice in choices if choice.casefold() not in names)
        names[name.casefold()] = name
    return list(names.values())
