"""An open workbook, or a formula's range, as the plain cells that the one reader takes."""

from bisect import bisect_left
from functools import cache
from typing import Any

from rotation_addin import native
from rotation_core.workbook.pages.page import Area
from rotation_core.workbook.sources.cells import MOST_CELLS, Book, Corners, Sheet, sheet_of, too_many_cells

_CELLS_READ_UNTRIMMED = 100_000
_XL_SHEET_VERY_HIDDEN = 2


def read_book(book: Any) -> Book:
    sheets = {sheet.name: sheet for sheet in book.sheets}

    @cache
    def load(title: str) -> Sheet:
        # By name, since a Mac knows the listed sheets by places that may have shifted since.
        return read_cells(book.sheets[title].used_range)

    hidden = frozenset(
        title for title, sheet in sheets.items() if sheet.visible in (False, _XL_SHEET_VERY_HIDDEN)
    )
    return Book(list(sheets), load, {name.name: str(name.refers_to) for name in book.names}, hidden)


def read_cells(cells: Any) -> Sheet:
    source, area = cells.sheet, area_of(cells)
    if _size(area) > _CELLS_READ_UNTRIMMED:
        area = _trimmed(source, area)
    if _size(area) > MOST_CELLS:
        raise too_many_cells(source.name)
    sheet = sheet_of(source.name, native.values_of(cells_at(source, area)), area.top, area.left)
    sheet.merges = lambda: _merges(source, cells, sheet)
    sheet.number_format = lambda row, column: str(source.range((row + 1, column + 1)).number_format)
    return sheet


def _merges(source: Any, cells: Any, sheet: Sheet) -> list[Corners]:
    # Excel says None where only some of the cells are merged.
    if cells.merge_cells is False:
        return []
    spots = [(row, at) for row in sheet.rows for at in sheet.filled(row)]
    open_ended = (
        one for one in spots if None in (sheet.at(one[0], one[1] + 1), sheet.at(one[0] + 1, one[1]))
    )
    return [area_of(source.range((row + 1, column + 1)).merge_area) for row, column in open_ended]


def cells_at(sheet: Any, area: Area) -> Any:
    return sheet.range(area.address)


def area_of(cells: Any) -> Area:
    top, left, (height, width) = cells.row - 1, cells.column - 1, cells.shape
    return Area(top, left, top + height - 1, left + width - 1)


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def _trimmed(sheet: Any, area: Area) -> Area:
    """Without the empty rows and columns at its end, which a whole column or stray formatting brings."""

    def is_empty(rest: Area) -> bool:
        return not native.count_filled(cells_at(sheet, rest))

    rows, columns = range(area.top + 1, area.bottom + 1), range(area.left + 1, area.right + 1)
    return area._replace(
        bottom=area.top + bisect_left(rows, True, key=lambda row: is_empty(area._replace(top=row))),
        right=area.left + bisect_left(columns, True, key=lambda column: is_empty(area._replace(left=column))),
    )
