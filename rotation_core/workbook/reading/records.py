"""Tables with one record a row, such as absences, whose columns are known by their labels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Areas
from rotation_core.workbook.sources.cells import Area, Sheet, column_letters, label_key, shown, text_of
from rotation_core.workbook.values.names import suggestion
from rotation_core.workbook.values.vocabulary import (
    ABOUT_A_WORKER,
    FIRST_NAME,
    IDENTIFIER,
    LAST_NAME,
    TOTAL,
    VAGUE,
)

Fields = Mapping[str, frozenset[str]]

_MOST_COLUMNS = 300
_REMARKS = ABOUT_A_WORKER | IDENTIFIER | {"reason", "why", "type", "description", "help", "status"}


@dataclass
class Records:
    sheet: Sheet
    header: int
    columns: dict[str, int]
    rows: list[int]
    unknown: list[int]


def find_records(sheet: Sheet, fields: Fields, key: str, least: int = 1) -> Records | None:
    """The table whose header has the field `key`, and at least `least` fields in all."""
    for header in islice(sheet.rows, 60):
        columns: dict[str, int] = {}
        unknown = []
        labels = {
            column: label_key(sheet.at(header, column)) for column in sheet.filled(header)[:_MOST_COLUMNS]
        }
        for column, label in sorted(labels.items(), key=lambda entry: entry[1] in VAGUE):
            field = next(
                (name for name, known in fields.items() if label in known and name not in columns), None
            )
            if field:
                columns[field] = column
            elif label not in _REMARKS:
                unknown.append(column)
        if (
            key in columns
            and len(columns) + len(unknown) >= max(least, min(2, len(fields)))
            and len(columns) >= least
        ):
            return Records(sheet, header, columns, _rows(sheet, header, columns, key), unknown)
    return None


def _rows(sheet: Sheet, header: int, columns: dict[str, int], key: str) -> list[int]:
    def is_record(row: int) -> bool:
        name = sheet.at(row, columns[key])
        is_total = label_key(name) in TOTAL and key != "Rule"
        is_repeat = is_total or label_key(name) == label_key(sheet.at(header, columns[key]))
        return not is_repeat and any(sheet.at(row, column) is not None for column in columns.values())

    return [row for row in sheet.rows if row > header and is_record(row)]


def with_whole_names(sheet: Sheet) -> Sheet:
    """Columns of first and last names, made into one column of workers."""
    parts = find_records(sheet, {"first": FIRST_NAME, "last": LAST_NAME}, "first", least=2)
    if parts is None:
        return sheet
    first, last, rows = parts.columns["first"], parts.columns["last"], dict(sheet.rows)
    for row in (parts.header, *parts.rows):
        rows[row] = cells = sheet.rows[row] + [None] * (max(first, last) + 1 - len(sheet.rows[row]))
        name = f"{text_of(cells[first])} {text_of(cells[last])}".strip()
        cells[first], cells[last] = "Worker" if row == parts.header else name, None
    return replace(sheet, rows=rows)


def with_joined_names(sheet: Sheet, rows: list[int], columns: list[int]) -> Sheet:
    if len(columns) < 2:
        return sheet
    names = {row: " ".join(filter(None, (text_of(sheet.at(row, at)) for at in columns))) for row in rows}
    return sheet.edited({(row, columns[0]): name or None for row, name in names.items()})


def name_areas(sheet: Sheet, column: int, top: int, bottom: int) -> Areas:
    """Where the names stand that `with_whole_names` gives in `column`."""
    parts = find_records(sheet, {"first": FIRST_NAME, "last": LAST_NAME}, "first", least=2)
    columns = [column, parts.columns["last"]] if parts and parts.columns["first"] == column else [column]
    return tuple(Area(top, at, bottom, at) for at in columns)


def read_records(sheet: Sheet, fields: Fields, key: str, notes: list[str]) -> Records:
    """As `find_records`, for a sheet that must hold such a table. A misspelt label is an error."""
    sheet = with_whole_names(sheet)
    records = find_records(sheet, fields, key)
    if records is None:
        row = next(iter(sheet.rows))
        raise sheet.error(
            row,
            sheet.filled(row)[0],
            f"this sheet needs a header row with the labels {listed(fields)}. "
            "If it is not part of the plan, give the sheet another name.",
        )
    choices = {
        label: name for name, labels in fields.items() for label in labels if name not in records.columns
    }
    for column in sorted(set(sheet.filled(records.header)) - set(records.columns.values())):
        label = sheet.at(records.header, column)
        is_known = column not in records.unknown or any(label_key(label) in one for one in fields.values())
        if not is_known and (hint := suggestion(label_key(label), choices, cutoff=0.75)):
            raise sheet.error(
                records.header, column, f"{shown(label)} is not a label that is known here.{hint}"
            )
        notes.append(f"{sheet.name}: skipped column {column_letters(column)} ({shown(label)}).")
    remarks = [
        row
        for row in records.rows
        if len(sheet.filled(row)) == 1
        and len(str(sheet.at(row, sheet.filled(row)[0])).split()) > 4
        and row - 1 not in sheet.rows
    ]
    notes += [f"{sheet.name}: skipped row {row + 1}." for row in remarks]
    records.rows = [row for row in records.rows if row not in remarks]
    return records
