"""People in one list and tasks in another, read from the ranges of their tables."""

from dataclasses import dataclass, field

from rotation_core.workbook.layout.body import within
from rotation_core.workbook.layout.ranges import around, columns_of, covering
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import Splitter, Words
from rotation_core.workbook.reading.records import with_whole_names
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS, Cell
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.sources.cells import Area, Corners, Sheet, Spot, label_key
from rotation_core.workbook.values import vocabulary as words

PLACES_LABELS = TASK_SHEET_FIELDS["Headcount"] | words.labels("how_many")


@dataclass
class PlainLists:
    """`headcounts` is by task, from a labelled column beside them."""

    sheets: list[Sheet]
    corners: Corners
    people: list[str] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    headcounts: dict[str, Cell] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_lists(reader: TableReader, tables: list[Table]) -> PlainLists:
    sheets = [reader.sheet(table.sheets[0]) for table in tables]
    if not any(table.people for table in tables):
        raise tables[0].error("people", "is missing. Give the range of the names.")
    found = PlainLists(sheets, around([*tables[0].areas("people"), *tables[0].areas("tasks")]))
    for table, sheet in zip(tables, sheets, strict=True):
        splitter = Splitter(Words(table.words, reader.own_words), table.split, table.keep)
        named, places = with_whole_names(sheet), list[Spot]()
        for key, names in (("people", found.people), ("tasks", found.tasks)):
            for area in within(table, key, sheet):
                part, column = (
                    named.part(*area),
                    _column_of_places(sheet, area, table) if key == "tasks" else None,
                )
                for row, at in _down_each_column(part):
                    items = [item.name for item in splitter(part.value(row, at)) if item.is_a_name]
                    names += items
                    if column is not None and sheet.at(row, column) is not None:
                        found.headcounts |= dict.fromkeys(items, (sheet, row, column))
                        places.append((row, column))
        reader.use(UsedTable(table, [sheet], also=covering(places)))
    return found


def _column_of_places(sheet: Sheet, tasks: Area, table: Table) -> int | None:
    names = {at for area in (tasks, *table.areas("people")) for at in columns_of(area)}
    header = max((row for row in sheet.rows if row < tasks.top), default=-1)
    labels = enumerate(sheet.rows.get(header, ()))
    return next((at for at, label in labels if at not in names and label_key(label) in PLACES_LABELS), None)


def _down_each_column(sheet: Sheet) -> list[Spot]:
    return sorted(((row, at) for row in sheet.rows for at in sheet.filled(row)), key=lambda spot: spot[::-1])
