"""Which sheets hold such a table: those that the Layout names, and those that look the part."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.body import within
from rotation_core.workbook.layout.ranges import Areas, columns_of, covering, rows_of
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.sources.cells import Sheet, Spot
from rotation_core.workbook.values.names import Names

# It is told whether the sheet is known to hold such a table.
Guess = Callable[[Sheet, bool], Table | None]
_SAMPLE = 300


def tables_holding(
    kind: str, reader: TableReader, unread: list[str], guess: Guess, needs: tuple[str, ...]
) -> Iterator[tuple[Table, Sheet]]:
    """Takes their titles out of `unread`. Such a table cannot do without the ranges in `needs`."""
    found: list[tuple[Table, Sheet]] = []
    for told in reader.layout.holding(kind):
        sheet = reader.sheet(told.sheets[0], is_main=False)
        guessed = (None if told.has_all_ranges else guess(sheet, True)) or told
        given = {key: getattr(told, key) for key in RANGES}
        table = told.with_ranges(
            {key: guessed.areas(key) if one is None else one for key, one in given.items()}
        )
        if lacking := [key for key in needs if not table.areas(key)]:
            raise told.error(
                "holds", f"says {kind}, but none was found on {sheet.name}. Give its {listed(lacking)}."
            )
        for key in RANGES:
            within(table, key, sheet)
        found.append((table, sheet))
    for title in list(unread):
        with suppress(InputError):
            sheet = reader.sheet(title, is_main=False)
            if sheet.rows and (own := guess(sheet, False)):
                unread.remove(title)
                found.append((replace(own, source=Source.GUESSED), sheet))
    for table, sheet in found:
        reader.use(UsedTable(table, [sheet]))
        yield table, sheet


def spots_in(areas: Areas, sheet: Sheet) -> list[Spot]:
    """Those that are filled."""
    return [
        (row, at)
        for area in areas
        for row in sheet.rows
        if row in rows_of(area)
        for at in sheet.filled(row)
        if at in columns_of(area)
    ]


def line_naming(sheet: Sheet, names: Names) -> list[Spot]:
    """The cells with these names, in the row or the column that has the most of them."""
    lines: dict[tuple[int, int], list[Spot]] = {}
    for row in islice(sheet.rows, _SAMPLE):
        for at in sheet.filled(row)[:_SAMPLE]:
            if names.get(sheet.at(row, at)) is not None:
                lines.setdefault((1, at), []).append((row, at))
                lines.setdefault((0, row), []).append((row, at))
    return max(
        lines.values(), key=lambda spots: len({names.get(sheet.at(*one)) for one in spots}), default=[]
    )


def columns_over(rows: list[int], columns: list[int | None]) -> Areas:
    """In the order of `columns`."""
    span = range(min(rows), max(rows) + 1)
    return tuple(area for at in columns if at is not None for area in covering((row, at) for row in span))
