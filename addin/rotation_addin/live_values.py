"""The values of an open workbook's cells, a block at a time, as they would be read from its file."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from rotation_addin import native
from rotation_core.model.arrays import Bools
from rotation_core.workbook.pages.page import Formula
from rotation_core.workbook.sources.cells import Area, is_error, split_reference, text_of
from rotation_core.workbook.sources.number_formats import shows_a_duration, shows_a_moment

Rows = list[list[Any]]

# Above this, xlwings splits a block into several calls.
_CELLS_IN_ONE_CALL = 100_000


class LiveValues:
    """xlwings' converters take some forty calls into Excel for each block, so Windows goes without."""

    def __init__(self, book: Any) -> None:
        self._book = book

    @cached_property
    def counts_from_1904(self) -> bool:
        return native.counts_from_1904(self._book)

    @cached_property
    def _engine(self) -> Any:
        return self._book.app.engine.impl

    def read(self, sheet: Any, area: Area) -> Rows:
        """Excel hands over a time as a bare number. Only its format tells 8:00 from 0.33."""
        rows = self.as_given(cells_at(sheet, area), area)
        is_number = np.array([[type(value) is float for value in row] for row in rows])
        for box, code in _formats(sheet, area, is_number):
            if shows_a_moment(code):
                for row, column in np.argwhere(is_number[_within(area, box)]).tolist():
                    row, column = row + box.top - area.top, column + box.left - area.left
                    rows[row][column] = self._moment(rows[row][column], code)
        return rows

    def as_given(self, cells: Any, area: Area) -> Rows:
        """With each error cell as its text."""
        if native.is_mac():
            return native.values_on_mac(cells)
        try:
            raw = as_rows(
                cells.raw_value
                if size_of(area) <= _CELLS_IN_ONE_CALL
                else cells.options(ndim=2, err_to_str=True).value
            )
        except Exception:
            # One number that is too large for its date format spoils the block. Value2 has no dates.
            raw = as_rows(cells.api.Value2)
        if any(Decimal in map(type, row) for row in raw):
            # Money is rounded to four decimals.
            pairs = zip(raw, as_rows(cells.api.Value2), strict=True)
            raw = [
                [exact if type(one) is Decimal else one for one, exact in zip(*rows, strict=True)]
                for rows in pairs
            ]
        return [
            native.named_errors(row)
            for row in self._engine.clean_value_data(raw, dt.datetime, None, None, True)
        ]

    def write(self, cells: Any, rows: Rows) -> None:
        """`rows` is as typed, and fills `cells`."""
        if native.is_mac() or len(rows) * len(rows[0]) > _CELLS_IN_ONE_CALL:
            cells.value = rows
        else:
            cells.raw_value = [
                [self._engine.prepare_xl_data_element(value, None) for value in row] for row in rows
            ]

    def to_restore(self, cells: Any, area: Area) -> Rows:
        """What to type to get these cells back: each one's formula, or else its value."""
        return [
            [
                formula
                if (str(formula).startswith("=") and formula != value) or is_error(value)
                else as_typed(value)
                for value, formula in zip(*rows, strict=True)
            ]
            for rows in zip(self.as_given(cells, area), as_rows(cells.formula), strict=True)
        ]

    def _moment(self, serial: float, code: str) -> Any:
        epoch = MAC_EPOCH if self.counts_from_1904 else WINDOWS_EPOCH
        with suppress(OverflowError, ValueError):
            return from_excel(serial, epoch, timedelta=shows_a_duration(code))
        return "#VALUE!"


def as_typed(value: Any) -> Any:
    """A leading apostrophe is Excel's mark for text, and is not part of the value."""
    if isinstance(value, Formula):
        return str(value)
    if isinstance(value, dt.timedelta):
        return f"'{text_of(value)}"
    return f"'{value}" if value and isinstance(value, str) else value


def cells_at(sheet: Any, area: Area) -> Any:
    return sheet.range(area.address)


def area_of(cells: Any) -> Area:
    """Of several, the first. The address takes one call, where the row, column and shape take seven."""
    found = split_reference("Sheet!" + re.split("[,;]", cells.address)[0])
    assert found is not None
    return Area(*found[1])


def size_of(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def as_rows(block: Any) -> Rows:
    return [list(row) for row in block] if isinstance(block, list | tuple) else [[block]]


def _within(area: Area, box: Area) -> tuple[slice, slice]:
    rows = slice(box.top - area.top, box.bottom - area.top + 1)
    return rows, slice(box.left - area.left, box.right - area.left + 1)


def _formats(sheet: Any, area: Area, is_wanted: Bools) -> Iterator[tuple[Area, str]]:
    """Boxes that cover the wanted cells, each of one format. They are found by halving."""
    rows, columns = (np.flatnonzero(is_wanted.any(axis=axis)).tolist() for axis in (1, 0))
    if not rows:
        return
    box = Area(area.top + rows[0], area.left + columns[0], area.top + rows[-1], area.left + columns[-1])
    if (code := native.common_format(cells_at(sheet, box), size_of(box))) is not None:
        yield box, code
        return
    if size_of(box) == 1:
        return
    # Formats mostly run down columns, or else along rows.
    first_column = box._replace(right=box.left)
    runs_down = len(rows) == 1 or (
        len(columns) > 1
        and native.common_format(cells_at(sheet, first_column), size_of(first_column)) is not None
    )
    if runs_down:
        middle = area.left + columns[len(columns) // 2]
        halves = box._replace(right=middle - 1), box._replace(left=middle)
    else:
        middle = area.top + rows[len(rows) // 2]
        halves = box._replace(bottom=middle - 1), box._replace(top=middle)
    for half in halves:
        yield from _formats(sheet, half, is_wanted[_within(area, half)])
