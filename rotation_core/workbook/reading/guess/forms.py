"""Guesses the ranges of tables with no line of dates: a form's answers, and a sheet for each day."""

from collections.abc import Sequence
from itertools import islice

from rotation_core.workbook.layout.listed_days import days_listed_in
from rotation_core.workbook.layout.ranges import crossing
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import share_of_people
from rotation_core.workbook.reading.records import name_areas, with_whole_names
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import TIME, moment_of

_MOST_COLUMNS, _SAMPLE = 60, 200


def guess_form(original: Sheet) -> Table | None:
    sheet = with_whole_names(original)
    header = next((row for row in islice(sheet.rows, 10) if len(sheet.filled(row)) > 1), None)
    if header is None or len(sheet.rows[header]) > _MOST_COLUMNS:
        return None
    sample = [row for row in islice(sheet.rows, _SAMPLE) if row > header]
    labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
    cells = {at: [cell for row in sample if (cell := sheet.at(row, at)) is not None] for at in labels}
    is_stamped = any(words.mentions(label, words.phrases("timestamp")) for label in labels.values())
    columns = [at for at in labels if _lists_days(labels[at], cells[at])]
    others = [at for at in labels if at not in columns and cells[at]]
    if not columns or not others or any(_is_about_skills(labels[at], cells[at], is_stamped) for at in others):
        return None

    def as_names(at: int) -> tuple[bool, bool, float]:
        is_labelled = words.mentions(labels[at], words.WORKER) and len(labels[at]) < 60
        return (
            label_key(labels[at]) in words.WORKER,
            is_labelled,
            share_of_people(list(map(text_of, cells[at]))),
        )

    names = max(others, key=as_names)
    rows = [row for row in sheet.rows if row > header and sheet.at(row, names) is not None]
    if not any(as_names(names)) or not rows:
        return None
    timed = [at for at in columns if TIME.search(labels[at]) or "[" in labels[at]]
    return Table(
        "availability",
        (sheet.name,),
        people=name_areas(original, names, rows[0], rows[-1]),
        tasks=(),
        dates=crossing([header], columns) if timed else (),
        cells=crossing(rows, columns),
    )


def _lists_days(label: str, cells: Sequence[Value]) -> bool:
    if words.mentions(label, words.ABOUT_LEAVE | words.CANNOT):
        return False
    found = [days_listed_in(cell) if isinstance(cell, str) else () for cell in cells]
    is_asked = words.mentions(label, words.phrases("about_coming")) or "[" in label
    has_several = 5 * sum(len(days) > 1 for days in found) >= len(found)
    return 2 * sum(map(bool, found)) > len(found) and (is_asked or has_several)


def _is_about_skills(label: str, cells: Sequence[Value], is_stamped: bool) -> bool:
    are_marks = all(isinstance(cell, float) or is_known_entry(text_of(cell)) for cell in cells)
    is_a_fact = label_key(label) in words.IDENTIFIER | words.ABOUT_A_WORKER
    return label_key(label) in words.TASK | words.SKILL or (are_marks and not is_stamped and not is_a_fact)


def guess_day_sheet(sheet: Sheet, titles: list[str]) -> Table | None:
    """One of several that are each named by their date, with names under a row of duties or times."""
    dated = [
        title for title in titles if (moment := moment_of(title)) and moment.is_a_date and not moment.is_span
    ]
    header = next((row for row in islice(sheet.rows, 5) if len(sheet.filled(row)) > 1), None)
    if sheet.name not in dated or len(dated) < 2 or header is None or header == max(sheet.rows):
        return None
    columns, rows = sheet.filled(header), range(header + 1, max(sheet.rows) + 1)
    names = [
        text_of(cell) for row in rows[:_SAMPLE] for at in columns if (cell := sheet.at(row, at)) is not None
    ]
    if any(map(is_known_entry, names)) or not names:
        return None
    return Table(
        "rota",
        (sheet.name,),
        (),
        crossing([header], columns),
        (),
        crossing(rows, columns),
        is_dated_by_tab=True,
    )
