"""Makes a page from a copy of the user's own sheet, in an open workbook."""

import datetime as dt
from itertools import groupby
from typing import Any

from rotation_addin import native
from rotation_addin.live_values import cells_at
from rotation_core.workbook.layout.ranges import around, cell_area
from rotation_core.workbook.pages.copying import Copy, Step
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.sources.cells import Area, Value, column_letters

# Each is a call into Excel.
_MOST_SINGLE_LOOKS = 1500


def rearrange(sheet: Any, source: Any, copy: Copy) -> None:
    """Merged cells are parted first, since Excel copies no row or column that holds part of one."""
    sheet.used_range.unmerge()
    for step in copy.steps:
        _take(sheet, step)
    if len(copy.looks) <= _MOST_SINGLE_LOOKS:
        for spot, model in copy.looks.items():
            cells_at(source, cell_area(model)).copy(cells_at(sheet, cell_area(spot)))


def _lines(sheet: Any, first: int, last: int, is_rows: bool) -> Any:
    return sheet.range(
        f"{first + 1}:{last + 1}" if is_rows else f"{column_letters(first)}:{column_letters(last)}"
    )


def _take(sheet: Any, step: Step) -> None:
    """The new lines go in before the last old one, so that ranges over the old ones stretch to hold them."""
    at, size, is_rows = step.stop - 1, len(step.sources), step.is_rows
    _lines(sheet, at, at + size - 1, is_rows).insert("down" if is_rows else "right")
    sources = [line + size * (line >= at) for line in step.sources]
    for _, run in groupby(enumerate(sources, at), key=lambda pair: pair[1] - pair[0]):
        (first, source), *rest = run
        _lines(sheet, source, source + len(rest), is_rows).copy(
            _lines(sheet, first, first + len(rest), is_rows)
        )
    for first, last in ((at + size, at + size), (step.start, at - 1)):
        if first <= last:
            _lines(sheet, first, last, is_rows).delete("up" if is_rows else "left")


def written_block(page: Page) -> tuple[Area, list[list[Value]]] | None:
    """A time goes in as a number, since its cell has kept its format."""
    assert page.copy is not None
    if not page.copy.written:
        return None
    area = around(map(cell_area, page.copy.written))
    rows = (row[area.left : area.right + 1] for row in page.rows[area.top : area.bottom + 1])
    return area, [
        [cell / dt.timedelta(1) if isinstance(cell, dt.timedelta) else cell for cell in row] for row in rows
    ]


def finish(sheet: Any, copy: Copy) -> None:
    for area in copy.merges:
        cells_at(sheet, area).merge()
    if copy.breaks:
        native.break_pages(sheet, copy.breaks)
