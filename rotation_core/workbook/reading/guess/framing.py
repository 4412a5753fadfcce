"""Writes down as ranges what has been found in a frame."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from rotation_core.workbook.layout.ranges import Areas, cell_area, crossing, runs_of
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.reading.guess.day_rows import ROWS_ABOVE, month_over
from rotation_core.workbook.reading.guess.frames import DAY_NUMBER, MONTH, TIME, WEEK, WEEKDAY, Band, Frame
from rotation_core.workbook.reading.guess.rows import Row
from rotation_core.workbook.sources.cells import Area, Spot
from rotation_core.workbook.values.dates import month_in
from rotation_core.workbook.values.moments import counted_as, moment_of


class Ranges:
    """Those of a frame's rows that are the body, and their headings. All is seen with the days across."""

    def __init__(self, frame: Frame, body: list[Row]) -> None:
        self.frame = frame
        ordered = sorted(body, key=lambda row: (row.band.header, row.at))
        self.by_band = [list(rows) for _, rows in groupby(ordered, lambda row: id(row.band))]
        self.people: list[Area] = []
        self.tasks: list[Area] = []
        self.times: list[Area] = []

    def beside(self, columns_of: Callable[[Row], Iterable[int]]) -> list[Area]:
        """In each band, some columns of labels, level with the body."""
        areas = []
        for rows in self.by_band:
            columns = dict.fromkeys(column for row in rows for column in columns_of(row))
            areas += [Area(rows[0].at, column, rows[-1].at, column) for column in columns]
        return areas

    def table(self, holds: str) -> Table:
        frame = self.frame
        cells = [area for rows in self.by_band for area in self._cells(rows)]
        people, tasks, dates, body = (
            frame.as_it_stands(_joined(areas)) for areas in (self.people, self.tasks, self._dates(), cells)
        )
        return Table(holds, (frame.sheet.name,), people, tasks, dates, body)

    def _cells(self, rows: list[Row]) -> Areas:
        """Empty lines between are taken in, so that the range stays in one piece."""
        band = rows[0].band
        sheet, lines = band.sheet, {row.at for row in rows}
        lines |= {at for at in range(rows[0].at, rows[-1].at) if at not in sheet.rows}
        columns = set(band.moments) - {column for row in rows for column in row.label_columns}
        gaps = (at for at in range(band.left, band.right) if at not in band.moments)
        columns |= {at for at in gaps if all(sheet.at(row, at) is None for row in [*band.header, *lines])}
        # A column that gives the names again is no day's.
        columns -= {at for row in rows if len(row.cells) < len(band.cells(row.at)) for at in _lost(row)}
        return crossing(lines, columns)

    def _dates(self) -> list[Area]:
        areas: list[Area] = []
        this_week: set[str] = set()
        for rows in self.by_band:
            band, labels = rows[0].band, {row.key for row in rows if row.cells}
            # Under weekdays alone, the same labels again begin another week, and new ones another section.
            is_a_section = bool(areas) and band.grain == WEEKDAY and 2 * len(labels & this_week) < len(labels)
            this_week = this_week | labels if is_a_section else labels
            if not (
                is_a_section and not self.frame.is_down and band.moments == self.by_band[0][0].band.moments
            ):
                areas += _titles(band) + [along(band, top, bottom) for top, bottom in runs_of(band.header)]
            areas += _weeks_beside(rows)
        return list(dict.fromkeys(areas + self.times))


def dates_in(frame: Frame) -> Areas:
    """Of a frame with one run of them."""
    band, *others = frame.bands
    return () if others else frame.as_it_stands((along(band, band.header[0], band.header[-1]),))


def along(band: Band, top: int, bottom: int | None = None) -> Area:
    """Some rows, under all of a band's days."""
    return Area(top, band.left, top if bottom is None else bottom, band.right)


def _lost(row: Row) -> set[int]:
    return row.band.cells(row.at).keys() - row.cells.keys()


def _joined(areas: list[Area]) -> Areas:
    """Lines that lie side by side, and in order, make one area."""
    found: list[Area] = []
    for area in dict.fromkeys(areas):
        if (
            found
            and found[-1] == area._replace(left=found[-1].left, right=area.left - 1)
            and area.top < area.bottom
        ):
            found[-1] = found[-1]._replace(right=area.right)
        elif (
            found
            and found[-1] == area._replace(top=found[-1].top, bottom=area.top - 1)
            and area.left < area.right
        ):
            found[-1] = found[-1]._replace(bottom=area.bottom)
        else:
            found.append(area)
    return tuple(found)


def _titles(band: Band) -> list[Area]:
    """The cells outside a band's headings that its days cannot be told without."""
    sheet, above = band.sheet, range(band.header[0] - 1, band.header[0] - 1 - ROWS_ABOVE, -1)
    if band.grain == TIME:
        spots = [(row, at) for row in above if row in sheet.rows for at in sheet.filled(row)]
        dated = [spot for spot in spots if (moment := moment_of(sheet.at(*spot))) and moment.is_a_date]
        return [cell_area(spot) for spot in dated[:1]]
    if band.grain == WEEK:
        corner = [(row, at) for row in band.header for at in range(band.left)]
        return [cell_area(spot) for spot in corner if counted_as(sheet.at(*spot)) == "week"][:1]
    if band.grain == WEEKDAY and not sheet.is_turned:
        return [along(band, row) for row in above[:1] if _has_weeks(band, row)]
    if band.grain != DAY_NUMBER:
        return []
    titles = [spot for spot in dict.fromkeys(_months(band)) if not _is_in_header(band, spot)]
    rows = {row for row, _ in titles}
    is_one_row = len(titles) > 1 and len(rows) == 1 and titles[0][1] == band.left
    if is_one_row and all(month_in(cell) for cell in band.cells(titles[0][0]).values()):
        return [along(band, *rows)]
    return list(map(cell_area, titles))


def _months(band: Band) -> Iterator[Spot]:
    """A search for each day would be slow, so there is one at each new month and at each title."""
    row, days = band.header[-1], band.moments
    near = range(row - ROWS_ABOVE, row + 1)
    for at, day in days.items():
        before = days.get(at - 1)
        is_new = before is None or (day.day or 0) < (before.day or 0)
        if is_new or any(month_in(band.sheet.at(above, at)) for above in near):
            spot = month_over(band.sheet, row, at)
            yield from [spot] if spot else []


def _is_in_header(band: Band, spot: Spot) -> bool:
    return spot[0] in band.header and spot[1] in band.moments


def _has_weeks(band: Band, row: int) -> bool:
    moments = [moment_of(cell) for cell in band.cells(row).values()]
    return len(moments) > 1 and all(moment and moment.grain in (MONTH, WEEK) for moment in moments)


def _weeks_beside(rows: list[Row]) -> list[Area]:
    """Weeks down the side, where weekdays run across the top."""
    band = rows[0].band
    if band.grain != WEEKDAY:
        return []
    found = []
    for column in range(band.left):
        moments = filter(None, (moment_of(band.sheet.at(at, column)) for at in band.rows))
        weeks = {moment for moment in moments if (moment.is_a_date or moment.week) and not moment.time}
        if len(weeks) > 1:
            found.append((max(week.grain for week in weeks), -column))
    if not found:
        return []
    column = -max(found)[1]
    return [Area(band.rows[0], column, rows[-1].at, column)]
