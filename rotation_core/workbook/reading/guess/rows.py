"""The rows that stand against a frame's days: each one's label, the labels further out, and its cells."""

from dataclasses import dataclass, field
from functools import cached_property

from rotation_core.workbook.reading.grid.evidence import share_of_people
from rotation_core.workbook.reading.grid.sides import counts_up, is_identifier
from rotation_core.workbook.reading.guess.frames import WEEK, Band, Frame
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.places import place_of
from rotation_core.workbook.sources.cells import Spot, Value, column_letters, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.names import name_key

_ASIDES = words.ABOUT_A_WORKER - words.labels("duty_labels") - words.labels("day")


@dataclass(eq=False)
class Row:
    """`cells` is by column.

    Attributes:
        label_columns: one, or two for first and last names, or one for each day that is a table of its own.
        section: the cell of the title over its part of the table.
        groups: by column, the cells of the labels further out.
        hours: the columns of labels that give its time of day.
    """

    band: Band
    at: int
    label: str
    label_columns: list[int]
    cells: dict[int, Value]
    section: Spot | None = None
    groups: dict[int, Spot] = field(default_factory=dict)
    hours: list[int] = field(default_factory=list)

    @cached_property
    def key(self) -> str:
        return label_key(self.label)

    @property
    def spot(self) -> Spot:
        return self.at, self.label_columns[0] if self.label and self.label_columns else min(
            self.cells, default=0
        )

    @property
    def line(self) -> str:
        return f"column {column_letters(self.at)}" if self.band.sheet.is_turned else f"row {self.at + 1}"

    def place(self, frame: Frame) -> str:
        """As Skip and Use name it."""
        return self.label if self.label and ";" not in self.label else place_of(frame.sheet, self.line)

    def is_kept(self, frame: Frame, guessing: Guessing, noun: str, reason: str | None) -> bool:
        """`reason` is why it is likely no person or duty. Use overrules that."""
        if reason and not guessing.use.has(self.place(frame)):
            guessing.leave_out(noun, self.label or self.line.capitalize(), reason, self.place(frame))
            return False
        return True


def rows_in(frame: Frame, guessing: Guessing) -> tuple[list[Row], str]:
    """Also the heading that stands over their labels."""
    rows, corner = list[Row](), ""
    for band in frame.bands:
        columns = _label_columns(band, guessing.values["names_in"], guessing.workers)
        corner = corner or next((text_of(cell) for at in columns for cell in band.headings(at)), "")
        rows += _rows_of(band, columns)
    return rows, corner


def _label_columns(band: Band, given: str | None, workers: set[str]) -> list[int]:
    """One, or two where first and last names stand apart. None where the rows have no labels."""
    filled = [row for row in band.rows if band.cells(row)] or band.rows
    texts = {at: labels for at in _places_for_labels(band) if (labels := _labels_in(band, at, filled))}
    headings = {at: label_key(band.headings(at)[-1]) if band.headings(at) else "" for at in texts}
    for at in texts if given and not band.sheet.is_turned else ():
        if label_key(given).removeprefix("column") in (headings[at], column_letters(at).lower()):
            return [at]
    first = [at for at in texts if headings[at] in words.FIRST_NAME]
    last = [at for at in texts if headings[at] in words.LAST_NAME | words.WORKER]
    if first and last:
        return [first[0], last[0]]

    def merit(at: int) -> float:
        names, heading = list(map(text_of, texts[at])), headings[at]
        is_aside = heading in _ASIDES or is_identifier(heading)
        n_addresses = sum("@" in name for name in names)
        n_figures = n_addresses + sum(not any(map(str.isalpha, name)) for name in names)
        are_figures = counts_up(texts[at]) or 3 * n_figures > 2 * len(names) - 3 * bool(n_addresses)
        is_named = heading in words.WORKER | words.TASK or (
            band.sheet.is_turned and heading in words.labels("day")
        )
        variety = len(set(names)) / len(filled)
        is_known = any(name_key(name) in workers for name in names[:50])
        return (
            2 * (variety + is_known) + is_named + share_of_people(names) - is_aside - are_figures + at / 100
        )

    return [max(texts, key=merit)] if texts else []


def _labels_in(band: Band, column: int, rows: list[int]) -> list[Value]:
    """None of a column of days. Among names, Sam and Sun are names."""
    cells: list[Value] = [cell for row in rows if (cell := band.sheet.at(row, column)) is not None]
    others: list[Value] = [cell for cell in cells if not names_a_day(cell)]
    return cells if 2 * len(others) >= len(cells) else others


def _places_for_labels(band: Band) -> range:
    """Above days that run down, what lies beyond an empty row is another table."""
    if not band.sheet.is_turned:
        return range(band.left)
    sheet, rows = band.sheet, [row for row in band.rows if band.cells(row)]
    used = {at for row in rows for at in range(band.left) if sheet.at(row, at) is not None}
    first = max((at for at in used if band.headings(at)), default=0)
    if 2 * sum(sheet.at(row, first) is not None for row in rows) <= len(rows):
        return range(band.left)
    while first - 1 in used:
        first -= 1
    return range(first, band.left)


def names_a_day(value: Value) -> bool:
    """A label with a week, a weekday or a date in it. A month alone may be someone's name."""
    moment = moment_of(value)
    return moment is not None and moment.grain >= WEEK and len(text_of(value)) > 2


def _first_section(band: Band) -> Spot | None:
    """A title in the corner, or alone in the row above."""
    sheet = band.sheet
    if sheet.is_turned:
        return None
    corner = [(row, at) for at in range(band.left) for row in band.header if sheet.at(row, at) is not None]
    if corner and label_key(sheet.at(*corner[0])) not in words.WORKER | words.TASK | words.labels("day"):
        return corner[0]
    above = band.header[0] - 1
    return (above, sheet.filled(above)[0]) if above in sheet.rows and len(sheet.filled(above)) == 1 else None


def _rows_of(band: Band, columns: list[int]) -> list[Row]:
    sheet, rows = band.sheet, list[Row]()
    section, groups = _first_section(band), dict[int, Spot]()
    further = [column for column in _places_for_labels(band) if column not in columns]
    labels = {cell for column in columns for cell in _labels_in(band, column, band.rows)}
    for at in band.rows:
        label = " ".join(text_of(cell) for column in columns if (cell := sheet.at(at, column)) in labels)
        others = {column: cell for column in further if (cell := sheet.at(at, column))}
        named = [column for column, cell in others.items() if isinstance(cell, str) and not moment_of(cell)]
        groups = groups | {column: (at, column) for column in named}
        hours = [column for column, cell in others.items() if is_hours(cell)]
        rows.append(
            Row(band, at, label, columns, _without_its_label(band, at, label), section, groups, hours)
        )
        if not rows[-1].cells and not label and len(others) == 1:
            section, groups = (at, next(iter(others))), {}
    if not columns and not sheet.is_turned:
        _take_labels_from_days(band, rows)
    return rows


def _without_its_label(band: Band, row: int, label: str) -> dict[int, Value]:
    """A wide table may give the names again between its days."""
    cells = band.cells(row)
    twins = {cell for cell in set(cells.values()) if label and name_key(cell) == name_key(label)}
    return (
        {at: cell for at, cell in cells.items() if cell not in twins or band.headings(at)} if twins else cells
    )


def _take_labels_from_days(band: Band, rows: list[Row]) -> None:
    """Where each day is a small table of its own, its first column holds the labels."""
    days = band.moments
    firsts = [at for at in days if days.get(at - 1) != days[at] and days[at] == days.get(at + 1)]
    labels = [{text_of(row.cells.get(at)) for at in firsts} - {""} for row in rows]
    if not firsts or 4 * len(firsts) < len(days) or any(len(found) > 1 for found in labels):
        return
    for row, found in zip(rows, labels, strict=True):
        label = next(iter(found), "")
        is_a_heading = label_key(label) in words.TASK | words.labels("duty_labels")
        row.label, row.label_columns = "" if is_a_heading else label, firsts
        row.cells = {} if is_a_heading else {at: cell for at, cell in row.cells.items() if at not in firsts}
