"""An open workbook, or a formula's range, as the plain cells that the one reader takes."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any, TypeVar

from rotation_addin import native
from rotation_addin.live_values import LiveValues, area_of, as_rows, cells_at, size_of
from rotation_core.workbook.sources.cells import (
    MOST_CELLS,
    Area,
    Book,
    Corners,
    Looks,
    Sheet,
    Spot,
    sheet_of,
    too_many_cells,
)

Item = TypeVar("Item")

# Each colour takes a call into Excel.
_MOST_COLOURS = 20_000
_CELLS_READ_UNTRIMMED = 100_000
_XL_SHEET_VERY_HIDDEN = 2


def read_book(book: Any) -> Book:
    sheets, values = {sheet.name: sheet for sheet in book.sheets}, LiveValues(book)

    @cache
    def load(title: str) -> Sheet:
        # By name, since a Mac knows the listed sheets by places that may have shifted since.
        sheet = book.sheets[title]
        return _read(values, sheet, title, area_of(sheet.used_range), _AllLooks)

    hidden = frozenset(
        title for title, sheet in sheets.items() if sheet.visible in (False, _XL_SHEET_VERY_HIDDEN)
    )
    names, file_name = native.defined_names(book), book.name.rpartition(".")[0]
    return Book(
        list(sheets), load, names, hidden, file_name=file_name, counts_from_1904=values.counts_from_1904
    )


def references_in(book: Any, titles: Iterable[str]) -> list[str]:
    """The formulas of the cells and charts on these sheets, of chart sheets, and of pivot tables."""
    sheets = [book.sheets[title] for title in titles]
    charts = _gathered(native.charts_in, sheets) + _gathered(native.chart_sheets, [book])
    return [
        *_gathered(_formulas_on, sheets),
        *_gathered(native.series_formulas, charts),
        *_gathered(native.pivot_sources, _gathered(native.pivot_caches, [book])),
    ]


def _gathered(read: Callable[[Any], list[Any]], owners: list[Any]) -> list[Any]:
    """Some do not tell: a huge sheet, one that hides its formulas, a chart or pivot table of a database."""
    found = []
    for owner in owners:
        with suppress(Exception):
            found += read(owner)
    return found


def _formulas_on(sheet: Any) -> list[str]:
    area = _worth_reading(sheet, area_of(sheet.used_range))
    return [one for row in as_rows(cells_at(sheet, area).formula) for one in row if str(one).startswith("=")]


def read_cells(cells: Any) -> Sheet:
    source = cells.sheet
    return _read(LiveValues(source.book), source, source.name, area_of(cells), _Formats)


def _read(values: LiveValues, source: Any, title: str, area: Area, looks: type["_Formats"]) -> Sheet:
    area = _worth_reading(source, area)
    sheet = sheet_of(title, values.read(source, area), area.top, area.left)
    sheet.looks = looks(source, area, sheet)
    return sheet


def _worth_reading(sheet: Any, area: Area) -> Area:
    if size_of(area) > _CELLS_READ_UNTRIMMED:
        area = _trimmed(sheet, area)
    if size_of(area) > MOST_CELLS:
        raise too_many_cells(sheet.name)
    return area


class _Formats(Looks):
    """What a value cannot be read without. A formula sees no more: Excel does not recalculate for looks.

    Excel answers None for a range whose cells differ, so one call can clear a whole range.
    """

    def __init__(self, source: Any, area: Area, sheet: Sheet) -> None:
        self._source, self._area, self._sheet = source, area, sheet
        self._merges: list[Corners] | None = None

    def _cell(self, spot: Spot) -> Any:
        return self._source.range((spot[0] + 1, spot[1] + 1))

    def number_format(self, spot: Spot) -> str:
        return str(self._cell(spot).number_format)

    def font(self, spot: Spot) -> str:
        return str(self._cell(spot).font.name or "")

    def merges(self) -> list[Corners]:
        if self._merges is None:
            sheet = self._sheet
            spots = [(row, at) for row in sheet.rows for at in sheet.filled(row)]
            open_ended = [
                (row, at) for row, at in spots if None in (sheet.at(row, at + 1), sheet.at(row + 1, at))
            ]
            merged = _those(open_ended, self._are_merged)
            self._merges = [area_of(self._cell(spot).merge_area) for spot in merged]
        return self._merges

    def _are_merged(self, spots: list[Spot]) -> bool | None:
        if cells_at(self._source, _around(spots)).merge_cells is False:
            return False
        return True if len(spots) == 1 else None


class _AllLooks(_Formats):
    def formulas(self) -> dict[Spot, str]:
        rows = enumerate(as_rows(cells_at(self._source, self._area).formula), self._area.top)
        found = {
            (row, at): text
            for row, cells in rows
            for at, text in enumerate(cells, self._area.left)
            if str(text).startswith("=")
        }
        # Text that opens like a formula is given back as it stands.
        return {spot: text for spot, text in found.items() if text != self._sheet.at(*spot)}

    def hidden(self) -> tuple[set[int], set[int]]:
        rows, columns = (set(range(self._area[at], self._area[at + 2] + 1)) for at in (0, 1))
        visible = None
        # Excel refuses this on a protected sheet, and then all rows count, as they do in a formula.
        with suppress(Exception):
            visible = list(map(area_of, cells_at(self._source, self._area).get_special_cells("visible")))
        for top, left, bottom, right in visible or [self._area]:
            rows.difference_update(range(top, bottom + 1))
            columns.difference_update(range(left, right + 1))
        return rows, columns

    def struck(self, spots: list[Spot]) -> set[Spot]:
        return set(_those(spots, lambda some: native.is_struck(cells_at(self._source, _around(some)))))

    def fills(self, area: Corners) -> dict[Spot, str]:
        top, left, bottom, right = (
            pick(ours, asked)
            for pick, ours, asked in zip((max, max, min, min), self._area, area, strict=True)
        )
        spots = list(product(range(top, bottom + 1), range(left, right + 1)))[:_MOST_COLOURS]
        return {spot: bytes(colour).hex().upper() for spot in spots if (colour := self._cell(spot).color)}


def _those(items: list[Item], holds_for: Callable[[list[Item]], bool | None]) -> list[Item]:
    """The items of which something holds, found by halving wherever they differ."""
    answer = holds_for(items) if items else False
    if answer is None and len(items) > 1:
        return _those(items[: len(items) // 2], holds_for) + _those(items[len(items) // 2 :], holds_for)
    return items if answer else []


def _around(spots: list[Spot]) -> Area:
    rows, columns = zip(*spots, strict=True)
    return Area(min(rows), min(columns), max(rows), max(columns))


def _trimmed(sheet: Any, area: Area) -> Area:
    """Without the empty rows and columns at its end, which a whole column or stray formatting brings."""

    def is_empty(rest: Area) -> bool:
        return not native.count_filled(cells_at(sheet, rest))

    rows, columns = range(area.top + 1, area.bottom + 1), range(area.left + 1, area.right + 1)
    return area._replace(
        bottom=area.top + bisect_left(rows, True, key=lambda row: is_empty(area._replace(top=row))),
        right=area.left + bisect_left(columns, True, key=lambda column: is_empty(area._replace(left=column))),
    )
