"""Entries with a time of day, such as an absence from 10:00 to 14:00.

They hold in the slots that they overlap.
"""

import datetime as dt
import re
from contextlib import suppress
from typing import NamedTuple

from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.records import Records
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear

_TIME = re.compile(r"(?i)(?<![\d.:])(\d\d?)(?::([0-5]\d)(?::\d\d)? ?([ap]m)?| ?([ap]m)\b)")
_DAY = dt.timedelta(1)


class _Cell(NamedTuple):
    date: dt.date | None
    times: list[dt.timedelta]


def _read(value: Value, periods: Periods) -> _Cell:
    if isinstance(value, dt.datetime):
        time = value - dt.datetime.combine(value.date(), dt.time())
        return _Cell(value.date(), [time] if time else [])
    if isinstance(value, dt.timedelta):
        return _Cell(None, [value] if value < _DAY else [])
    text, times = text_of(value), []
    for hour, minute, *halves in _TIME.findall(text):
        half = "".join(halves).lower()
        times.append(
            dt.timedelta(
                hours=int(hour) % 12 + 12 * (half == "pm") if half else int(hour), minutes=int(minute or 0)
            )
        )
    with suppress(Unclear):
        rest = re.sub(r"(?i)\b(at|from|to)\b|[-–,T ]+$", "", _TIME.sub("", text)).strip(" -–,")
        if rest and (date := periods.date_in(rest)):
            return _Cell(date, [time for time in times if time])
    return _Cell(None, times)


def _names_a_slot(value: Value, periods: Periods) -> bool:
    """As "5 Jan 10:00" does where that is a slot's name. A span of those includes its last."""
    text = text_of(value)
    return isinstance(value, str) and not re.search(r"\d{4}", text) and text.endswith(tuple(periods.slots))


def times_in(records: Records, row: int, periods: Periods) -> tuple[dt.datetime, dt.datetime] | None:
    """When it starts and ends, if it has a date and a time. Times may have columns of their own."""
    sheet, ends = records.sheet, [records.columns.get(label) for label in ("From", "To")]
    if not periods.dates or any(
        _names_a_slot(sheet.at(row, at), periods) and _read(sheet.at(row, at), periods).date for at in ends
    ):
        return None
    beside = [
        at
        for at in (sheet.filled(row) if row in sheet.rows else ())
        if at not in records.columns.values() and _is_about_when(sheet.at(records.header, at))
    ]
    cells = {
        at: _read(sheet.at(row, at), periods)
        for at in sorted([*beside, *(at for at in ends if at is not None)])
    }
    dates = [cell.date for at, cell in cells.items() if cell.date and at in ends] or [
        cell.date for cell in cells.values() if cell.date
    ]
    times = [(at, time) for at, cell in cells.items() for time in cell.times]
    if not dates or not times:
        return None
    first, last = (dt.datetime.combine(date, dt.time()) for date in (dates[0], dates[-1]))
    is_only_an_end = len(times) == 1 and (
        times[0][0] == ends[1]
        or words.mentions(sheet.at(records.header, times[0][0]), words.phrases("says_to"))
    )
    start = first if is_only_an_end else first + times[0][1]
    end = last + (times[-1][1] if is_only_an_end or len(times) > 1 else _DAY)
    return start, end if end > start else end + _DAY


def _is_about_when(label: Value) -> bool:
    known = words.phrases("says_from") | words.phrases("says_to") | {"time", "times"}
    return words.mentions(label, known) or label_key(label) in words.labels("day")


def time_in(value: Value, periods: Periods) -> dt.datetime | None:
    date, times = _read(value, periods) if periods.dates else (None, [])
    return dt.datetime.combine(date, dt.time()) + times[0] if date and times else None


def is_a_time(value: Value) -> bool:
    return isinstance(value, dt.timedelta) or _TIME.fullmatch(text_of(value)) is not None
