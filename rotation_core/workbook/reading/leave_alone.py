"""A list of leave as all that there is: it gives the people, and the days that the plan might cover."""

import datetime as dt
from contextlib import suppress
from itertools import islice, pairwise

from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.guess.dated import titled_as
from rotation_core.workbook.reading.records import with_whole_names
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of, looks_like_a_date, order_shown_by

_LONGEST, _LONGEST_HANDOVER = 400, 3


def find_leave_list(sheet: Sheet, file_name: str, order: str | None) -> Diary | None:
    """Its absences are left for the reader of leave, which knows every way to write them."""
    sheet = with_whole_names(sheet)
    spots = [(row, at) for row in islice(sheet.rows, 10) for at in sheet.filled(row)[:30]]
    named = [spot for spot in spots if label_key(sheet.at(*spot)) in words.WORKER]
    named += [
        spot
        for spot in spots
        if is_identifier(label := text_of(sheet.at(*spot))) and words.mentions(label, words.WORKER)
    ]
    header, names = named[0] if named else (-1, -1)
    labels = {
        at: text_of(sheet.at(row, at))
        for row in (header, header + 1)
        if row in sheet.rows
        for at in sheet.filled(row)
        if not _is_in_use(sheet, row, header, names)
    }
    ends = [
        at
        for at, label in labels.items()
        if label_key(label) in WHEN["From"] | WHEN["To"]
        or (
            words.mentions(label, words.phrases("says_from") | {"date"} | words.phrases("says_to"))
            and not words.mentions(label, words.phrases("not_a_rota"))
        )
    ]
    rows = [
        row
        for row in sheet.rows
        if row > header
        and sheet.at(row, names) is not None
        and label_key(sheet.at(row, names)) not in words.TOTAL
    ]
    style = DateStyle(order or order_shown_by([sheet]) or "day first")
    spans = sorted(
        (min(days), max(days))
        for row in rows
        if (days := [day for at in ends if (day := _date(sheet.at(row, at), style))])
    )
    if not spans:
        return None
    titles = [
        sheet.name,
        *(cell for row in sheet.rows if row < header for cell in sheet.rows[row]),
        *labels.values(),
        file_name,
    ]
    cells = [cell for row in rows[:50] for cell in sheet.rows[row] if isinstance(cell, str)]
    titled = titled_as(titles)
    speaks_of_leave = titled == "leave" or 2 * sum(kind_of(cell) is Kind.LEAVE for cell in cells) > min(
        len(rows), 50
    )
    is_handed_over = len(spans) > 2 and all(
        0 <= (after[0] - before[1]).days <= _LONGEST_HANDOVER for before, after in pairwise(spans)
    )
    has_work = any(label_key(label) in words.TASK | words.SKILL | {"shift"} for label in labels.values())
    has_spans = any(first < last for first, last in spans) and len(labels) < 6
    if not speaks_of_leave and (titled or is_handed_over or has_work or not has_spans):
        return None
    diary = Diary(
        "leave", sheet, (header, min(names, *ends), rows[-1], max(names, *ends)), is_a_leave_list=True
    )
    for row in rows:
        diary.people.add(text_of(sheet.at(row, names)))
    first, last = spans[0][0], max(last for _, last in spans)
    worked = {*range(5), *(day.weekday() for span in spans for day in span)}
    covered = (first + dt.timedelta(step) for step in range(min((last - first).days + 1, _LONGEST)))
    diary.days = [day for day in covered if day.weekday() in worked]
    return diary


def _is_in_use(sheet: Sheet, row: int, header: int, names: int) -> bool:
    """As against a second row of labels."""
    return row > header and sheet.at(row, names) is not None


def _date(value: Value, style: DateStyle) -> dt.date | None:
    with suppress(Unclear):
        return date_of(value, style, None) if looks_like_a_date(value) else None
    return None
