"""A sheet's values as a page, for a file that cannot itself be carried: CSV, .xls, .xlsb or .ods."""

import math

from rotation_core.workbook.pages.inputs import show_dates
from rotation_core.workbook.pages.page import ENTRY, HEADER, ROW_NAME, Page, width_for
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import UNSAVED, Area, Sheet

_ROWS_FOR_WIDTHS = 30


def copy_of(sheet: Sheet, title: str, plan: Plan | None) -> Page:
    """Every cell keeps its place, since settings may name cells."""
    page = Page(title)
    rows = (sheet.rows.get(at, []) for at in range(max(sheet.rows, default=0) + 1))
    page.rows = [[None if cell == UNSAVED else cell for cell in row] for row in rows]
    sample = list(sheet.rows.values())[:_ROWS_FOR_WIDTHS]
    for role, grid in plan.tables.grids.items() if plan and not plan.tables.is_open else ():
        if grid.sheet.name != sheet.name:
            continue
        table = Area(*grid.corners)
        page.styles += [
            (table, ENTRY),
            (table._replace(right=table.left), ROW_NAME),
            (table._replace(bottom=table.top), HEADER),
        ]
        page.freeze = (table.top + 1, table.left + 1) if table.top < 8 and table.left < 4 else None
        page.names[role] = table
        sample = page.rows[table.top : table.top + _ROWS_FOR_WIDTHS]
        if role != "Skills" and plan and plan.tables.costs is not None:
            for (row, column), cost in zip(grid.spots(), plan.tables.costs.ravel().tolist(), strict=True):
                if not math.isnan(cost):
                    page.rows[row][column] = cost
    columns = range(max(map(len, sample), default=0))
    page.widths = [width_for((row[at] for row in sample if at < len(row)), least=11) for at in columns]
    show_dates(page)
    return page
