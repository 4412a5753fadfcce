"""Someone's empty form for one day, with tasks down and slots across."""

from typing import NamedTuple

from rotation_core.workbook.reading.beside.finding import line_naming
from rotation_core.workbook.sources.cells import Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names
from rotation_core.workbook.values.slot_times import hours_of

_MOST_ROWS = 150


class Board(NamedTuple):
    """`rows` are by task. `columns` holds the label of each that is empty in all those rows."""

    sheet: Sheet
    rows: dict[int, list[int]]
    columns: dict[int, str]

    @property
    def slots(self) -> list[str]:
        """Its labels, if they are plainly the parts of a day."""
        labels = [one for one in self.columns.values() if not words.mentions(one, words.phrases("notes"))]
        are_parts = all(
            label_key(one).rstrip("0123456789") in words.labels("parts_of_day") | {"slot"} for one in labels
        )
        return labels if len(set(labels)) == len(labels) > 1 and (are_parts or hours_of(labels)) else []

    @property
    def is_for_a_day(self) -> bool:
        """As against a table that is yet to be filled in with anything else."""
        is_titled = words.mentions(self.sheet.name, words.phrases("boards"))
        return (
            bool(self.slots)
            or is_titled
            or any(label_key(one) in words.WORKER for one in self.columns.values())
        )


def board_on(sheet: Sheet, tasks: Names) -> Board | None:
    named = line_naming(sheet, tasks) if 1 < len(sheet.rows) < _MOST_ROWS else []
    if not named or named[0][1] != named[-1][1]:
        return None
    (top, left), rows = named[0], dict[int, list[int]]()
    # A task's name may be merged down over a row for each of its places.
    below = {first: range(first, last + 1) for first, at, last, _ in sheet.looks.merges() if at == left}
    for row, _ in named:
        rows.setdefault(tasks.find(sheet, row, left), []).extend(below.get(row, [row]))
    header = max((row for row in sheet.rows if row < top and len(sheet.filled(row)) > 1), default=None)
    if header is None:
        return None
    columns = {
        at: text_of(sheet.at(header, at))
        for at in sheet.filled(header)
        if at > left and all(sheet.at(row, at) is None for own in rows.values() for row in own)
    }
    return Board(sheet, rows, columns) if columns else None
