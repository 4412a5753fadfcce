"""Calendars that name the month once, and then number its days."""

import datetime as dt
import re
from contextlib import suppress
from itertools import pairwise

from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, text_of
from rotation_core.workbook.values.dates import month_in

_ROWS_ABOVE = 3


def year_of(sheet: Sheet, month: int, periods: Periods) -> int:
    """The one in the sheet's name or title, or else the one that puts the month nearest the plan."""
    titles = [
        sheet.name,
        *(cell for row in list(sheet.rows.values())[:2] for cell in row[:3] if isinstance(cell, str)),
    ]
    years = {int(year) for title in titles for year in re.findall(r"(?<![\d/-])20\d\d(?![\d/-])", title)}
    near = periods.dates[0] if periods.dates else dt.date.today()
    return years.pop() if len(years) == 1 else near.year + round((near.month - month) / 12)


def with_whole_dates(sheet: Sheet, periods: Periods) -> Sheet:
    """Each row of day numbers becomes dates, where a heading or the sheet's name gives the month."""
    dates: dict[Spot, Value] = {}
    for row in sheet.rows:
        numbers = {
            at: int(text)
            for at in sheet.filled(row)[:400]
            if re.fullmatch("[0-3]?[0-9]", text := text_of(sheet.at(row, at)))
        }
        steps = [after - before for before, after in pairwise(numbers.values())]
        if len(steps) < 2 or not all(0 < step < 5 or step < -20 for step in steps):
            continue
        for at, day in numbers.items():
            if found := _month_over(sheet, row, at, min(numbers)):
                dates[row, at] = None
                with suppress(ValueError):
                    dates[row, at] = dt.datetime(found[0] or year_of(sheet, found[1], periods), found[1], day)
    return sheet.edited(dates)


def _month_over(sheet: Sheet, row: int, column: int, first: int) -> tuple[int | None, int] | None:
    near = [[sheet.at(row, at) for at in range(first)]]
    near += [
        sheet.rows.get(above, [])[: column + 1][::-1] for above in range(row - 1, row - 1 - _ROWS_ABOVE, -1)
    ]
    near += [sheet.rows.get(above, [])[column:] for above in range(row - 1, row - 1 - _ROWS_ABOVE, -1)]
    headings = (cell for cells in near for cell in cells if cell is not None)
    return next(filter(None, map(month_in, [*headings, sheet.name])), None)
