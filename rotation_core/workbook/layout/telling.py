"""Someone says where one part of a table is.

The other parts make way, and the cells follow their headings.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from rotation_core.workbook.layout.ranges import (
    LAST_COLUMN,
    LAST_ROW,
    Areas,
    around,
    columns_of,
    crossing,
    is_one_cell,
    rows_of,
    turned,
    without,
)
from rotation_core.workbook.layout.table import HEADINGS, RANGES, Table
from rotation_core.workbook.sources.cells import Area, overlap

NOT_USED = "not used"


def with_part(table: Table, key: str, areas: Areas) -> Table:
    """`key` is one of RANGES, or NOT_USED. A part that is None afterwards is still to be guessed."""
    if key == NOT_USED:
        return _without(table, areas)
    ranges = {other: _rest(getattr(table, other), areas) for other in RANGES} | {key: areas}
    body = table.areas("cells")
    if key in ("people", "tasks") and body and _is_the_body(areas, table):
        # They lie in the cells, so the headings that were taken for them are the other kind.
        other = "tasks" if key == "people" else "people"
        ranges |= {key: (), other: ranges[other] or _rest(getattr(table, key), areas), "cells": areas}
    elif key in HEADINGS:
        ranges |= _level_with(areas, ranges, key)
    else:
        ranges |= {kind: _along(ranges[kind], areas) for kind in HEADINGS}
    return replace(table.with_ranges(ranges), is_dated_by_tab=table.is_dated_by_tab and key != "dates")


def with_implied_cells(table: Table) -> Table:
    """Where headings run both ways, the cells are where they cross. In a list they are the names."""
    lines = [area for kind in HEADINGS for area in table.areas(kind) if not is_one_cell(area)]
    down = [area for area in lines if _runs_down(area)]
    across = [area for area in lines if not _runs_down(area)]
    if table.cells is not None or not lines:
        return table
    if not (down and across):
        return replace(table, cells=()) if table.people else table
    rows = (row for area in down for row in rows_of(area))
    return replace(table, cells=crossing(rows, (at for area in across for at in columns_of(area))))


def _runs_down(area: Area) -> bool:
    return len(rows_of(area)) > len(columns_of(area))


def _rest(areas: Areas | None, holes: Areas) -> Areas | None:
    return None if areas is None else without(areas, holes)


def _size(areas: Areas) -> int:
    return sum(len(rows_of(area)) * len(columns_of(area)) for area in areas)


def _is_the_body(areas: Areas, table: Table) -> bool:
    """As against one line of it, which heads the rest."""
    body, whole = table.areas("cells"), around(areas)
    inside = _size(areas) - _size(without(areas, body))
    is_one_line = min(len(rows_of(whole)), len(columns_of(whole))) == 1
    return inside > 0 and (not is_one_line or 2 * inside > _size(body))


def _level_with(heading: Areas, ranges: Mapping[str, Areas | None], key: str) -> dict[str, Areas | None]:
    """The cells, and the other headings that run the same way, take the lines of a new heading."""
    whole, body = around(heading), ranges["cells"]
    if not body or is_one_cell(whole):
        return {}
    turn: Callable[[Area], Area] = (lambda area: area) if _runs_down(whole) else turned
    rows = [row for area in map(turn, heading) for row in rows_of(area)]
    columns = {at for area in map(turn, body) for at in columns_of(area)}
    columns -= {at for area in map(turn, heading) for at in columns_of(area)}
    cells = tuple(map(turn, crossing(rows, columns)))
    return {kind: _along(ranges[kind], cells) for kind in HEADINGS if kind != key and cells} | {
        "cells": cells
    }


def _along(heading: Areas | None, cells: Areas) -> Areas | None:
    """A heading in one piece is made as long as the cells beside it."""
    if not heading or len(heading) > 1 or is_one_cell(heading[0]):
        return heading
    area, body = heading[0], around(cells)
    if area.right < body.left or area.left > body.right:
        return (area._replace(top=body.top, bottom=body.bottom),)
    if area.bottom < body.top or area.top > body.bottom:
        return (area._replace(left=body.left, right=body.right),)
    return heading


def _without(table: Table, holes: Areas) -> Table:
    """A heading takes its whole line of cells with it."""
    lines = []
    for area in (area for kind in HEADINGS for area in table.areas(kind) if not is_one_cell(area)):
        for hole in holes:
            if not without([area], [hole]) or not overlap(area, hole):
                continue
            is_whole = hole.left <= area.left and area.right <= hole.right
            if _runs_down(area) and is_whole:
                lines.append(hole._replace(left=0, right=LAST_COLUMN))
            elif not _runs_down(area):
                lines.append(hole._replace(top=0, bottom=LAST_ROW))
    return table.with_ranges({key: _rest(getattr(table, key), (*holes, *lines)) for key in RANGES})
