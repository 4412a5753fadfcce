"""Guesses the ranges of a calendar whose names are known already: one of leave, or of headcounts."""

from collections.abc import Callable
from itertools import islice

from rotation_core.workbook.layout.ranges import Areas, turned
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.reading.guess.by_person import People
from rotation_core.workbook.reading.guess.frames import WEEKDAY, find_frame, frame_at
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.rows import rows_in
from rotation_core.workbook.sources.cells import Area, Sheet, Value, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.names import Names

_NOT_DAYS = words.TOTAL | words.ABOUT_A_WORKER | words.IDENTIFIER | words.WORKER
_TALLIES = words.SUMMARY_WORDS | words.ABOUT_LEAVE | words.phrases("leave_tallies")


def guess_calendar(
    sheet: Sheet, names: Names, is_a_day: Callable[[Value], bool], guessing: Guessing
) -> Table | None:
    """`is_a_day` knows the plan's own days too, such as a bare 3."""
    frame = find_frame(sheet)
    if frame is None or (len(frame.bands) == 1 and frame.bands[0].grain <= WEEKDAY):
        dates = _days_beside(sheet, names, is_a_day)
        frame = (frame_at(sheet, dates) if dates else None) or frame
    if frame is None:
        return None
    people = People(frame, rows_in(frame, guessing)[0], guessing)
    return people.table("leave") if people.found else None


def _days_beside(sheet: Sheet, names: Names, is_a_day: Callable[[Value], bool]) -> Areas:
    rows = islice(sheet.rows.values(), 5)
    is_down = any(
        sum(isinstance(cell, str) and names.get(cell) is not None for cell in row) > 1 for row in rows
    )
    side = sheet.turned() if is_down else sheet
    spots = ((row, at) for row in side.rows for at in side.filled(row)[:3])
    known = (spot for spot in spots if names.get(side.at(*spot)) is not None)
    top, left = next(known, (max(side.rows), min(side.filled(row)[0] for row in side.rows)))

    def merit(row: int) -> tuple[int, int]:
        cells = side.rows[row][left + 1 :][:50]
        return sum(map(is_a_day, cells)), sum(map(looks_like_a_date, cells))

    header = max((row for row in side.rows if row < top), key=merit, default=top)
    if header == top or not merit(header)[0] or names.resembles(side.at(header, left)):
        return ()
    labels = {at: side.at(header, at) for at in side.filled(header) if at > left}
    columns = [
        at
        for at, label in labels.items()
        if label_key(label) not in _NOT_DAYS and (is_a_day(label) or not words.mentions(label, _TALLIES))
    ]
    areas = (Area(header, columns[0], header, columns[-1]),) if columns else ()
    return tuple(map(turned, areas)) if is_down else areas
