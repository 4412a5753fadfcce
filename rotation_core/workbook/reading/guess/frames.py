"""Finds where a sheet has its days, and the rows that stand against them.

A sheet with the days down the side is turned first, so that all the rest sees days across the top. A list of
date, duty and name is then a row of dates over a row of duties and a row of names.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise

from rotation_core.errors import InputError
from rotation_core.workbook.layout.ranges import Areas, columns_of, is_one_cell, rows_of, turned
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.guess.day_rows import (
    GLANCE,
    ROWS_ABOVE,
    Moments,
    days_in,
    may_speak_of_days,
    numbers_in,
)
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, Value, is_error, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date, month_in
from rotation_core.workbook.values.moments import Moment, moment_of
from rotation_core.workbook.values.numbers import is_number

_NOT_OF_A_ROTA = words.EXPIRY | words.TRAINED_ON | words.phrases("not_a_rota") | words.ABOUT_SKILLS
# How closely a heading names a day, as `Moment.grain` gives it.
TIME, MONTH, WEEK, WEEKDAY, DAY_NUMBER, DATE = range(6)


@dataclass
class Band:
    """Rows of days, and the rows that stand against them.

    `moments` is by column, from the row that names the days most closely. A day that is headed once over
    several columns is in each. `ends` holds the last days, where a second row gives them.
    """

    sheet: Sheet
    header: list[int]
    moments: Moments
    ends: Moments = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    is_all_dates: bool = False
    _cells: dict[int, dict[int, Value]] = field(default_factory=dict)

    @property
    def left(self) -> int:
        return next(iter(self.moments))

    @property
    def right(self) -> int:
        return next(reversed(self.moments))

    @property
    def grain(self) -> int:
        return _grain(self.moments)

    def cells(self, row: int) -> dict[int, Value]:
        """The filled ones under its days. Ask only once the days are settled."""
        if row not in self._cells:
            values, days = self.sheet.rows.get(row, ()), self.moments
            self._cells[row] = {at: cell for at, cell in enumerate(values) if cell is not None and at in days}
        return self._cells[row]

    def headings(self, column: int) -> list[Value]:
        """What stands in a column of labels, beside the days."""
        return [cell for row in self.header if (cell := self.sheet.at(row, column)) is not None]

    def sample(self, n_rows: int) -> list[Value]:
        return [cell for row in self.rows[:n_rows] for cell in islice(self.cells(row).values(), 400)]


@dataclass
class Frame:
    """`sheet` is as it stands, and the bands hold it turned if its days run down."""

    sheet: Sheet
    bands: list[Band]

    @property
    def is_down(self) -> bool:
        return self.bands[0].sheet is not self.sheet

    def spot(self, row: int, column: int) -> Spot:
        return (column, row) if self.is_down else (row, column)

    def as_it_stands(self, areas: Areas) -> Areas:
        return tuple(map(turned, areas)) if self.is_down else areas

    @cached_property
    def corners(self) -> Corners:
        rows = [row for band in self.bands for row in band.header + band.rows if band.cells(row)]
        rows += [row for band in self.bands for row in band.header]
        first = min(_first_filled(band.sheet, row) for band in self.bands for row in band.header + band.rows)
        return *self.spot(min(rows), first), *self.spot(max(rows), max(band.right for band in self.bands))

    @cached_property
    def titles(self) -> list[Value]:
        """The sheet's name, and what stands above the days."""
        band = self.bands[0]
        top = band.left if self.is_down else band.header[-1] + 1
        above = (row for at, row in islice(self.sheet.rows.items(), 8) if at < top)
        lone = [cell for row in above if len(row) - row.count(None) < 4 for cell in row]
        corner = [cell for at in range(band.left) for cell in band.headings(at)]
        return [self.sheet.name, *(cell for cell in lone + corner if isinstance(cell, str | float))]

    @cached_property
    def texts(self) -> set[str]:
        """A sample of the labels and cells."""
        rows = (band.sheet.rows[row] for band in self.bands for row in band.rows)
        return set(map(text_of, {cell for row in islice(rows, 300) for cell in row[:300]} - {None}))


def _first_filled(sheet: Sheet, row: int) -> int:
    return next((at for at, cell in enumerate(sheet.rows.get(row, ())) if cell is not None), 0)


def find_frame(sheet: Sheet) -> Frame | None:
    glance = (cell for row in islice(sheet.rows.values(), GLANCE) for cell in row[:GLANCE])
    if not month_in(sheet.name) and not any(may_speak_of_days(cell) for cell in set(glance)):
        return None
    found = [Frame(sheet, bands)] if (bands := _bands(sheet)) else []
    # A long row of dates needs no second look, which would be slow.
    if not any(band.grain == DATE and len(band.moments) > 5 * GLANCE for band in bands):
        with suppress(InputError):
            found += [Frame(sheet, bands)] if (bands := _bands(sheet.turned())) else []
    return max(found, key=_merit) if len(found) > 1 else next(iter(found), None)


def frame_at(sheet: Sheet, dates: Areas) -> Frame | None:
    """Where someone has said that the days are. They need not look like days."""
    lines = [area for area in dates if not is_one_cell(area)] or list(dates)
    is_down = len(rows_of(lines[0])) > len(columns_of(lines[0]))
    side = sheet.turned() if is_down else sheet
    bands: list[Band] = []
    for area in sorted(map(turned, lines) if is_down else lines):
        columns = range(area.left, min(area.right, max(map(len, side.rows.values()), default=0)) + 1)
        header = [row for row in side.rows if row in rows_of(area)]
        if header and columns:
            moments = {at: moment_of(side.at(header[-1], at)) or Moment(count=at) for at in columns}
            bands.append(Band(side, header, moments))
    for row in side.rows if bands else ():
        before = [band for band in bands if band.header[0] <= row]
        if (not before and is_down) or (before and row not in before[-1].header):
            (before or bands[:1])[-1].rows.append(row)
    return Frame(sheet, bands) if (bands := [band for band in bands if band.rows]) else None


def _merit(frame: Frame) -> tuple[bool, int]:
    names_days = max(band.grain for band in frame.bands) >= WEEKDAY
    n_days = sum(len(band.moments) for band in frame.bands)
    cells = Counter(cell for band in frame.bands for row in band.rows for cell in band.cells(row).values())
    # Read the wrong way round, stacked weeks have their dates among the cells.
    n_entries = sum(count for cell, count in cells.items() if not looks_like_a_date(cell))
    return names_days, n_days + n_entries


def _bands(sheet: Sheet) -> list[Band]:
    days = {row: found for row in sheet.rows if (found := days_in(sheet, row))}
    finest = max(map(_grain, days.values()), default=-1)
    if finest > WEEKDAY:
        days = {row: found for row, found in days.items() if not _is_one_name_over_and_over(found, days)}
    bands: list[Band] = []
    for row in sheet.rows if days else ():
        last = bands[-1] if bands else None
        if last and row in last.header:
            continue
        found = days.get(row) or (_goes_on(sheet, row, last) if last else {})
        if last and (_is_about_the_same_days(found, last) if sheet.is_turned else _heads_months(sheet, row)):
            continue
        is_of_another_table = (
            sheet.is_turned and last and last.cells(row) and last.moments.keys().isdisjoint(found)
        )
        # Months, weeks and times head a table only where nothing names its days more closely.
        if found and _grain(found) >= min(WEEKDAY, finest) and not is_of_another_table:
            bands.append(_band_at(sheet, row, found, days))
        elif last:
            last.rows.append(row)
    if bands and sheet.is_turned:
        for band in bands:
            band.rows = _without_tallies(band)
        # In a list, the names may stand to the left of the dates.
        first = bands[0]
        before = [row for row in sheet.rows if row < first.header[0]]
        first.rows[:0] = [row for row in before if 2 * len(first.cells(row)) > len(first.moments)]
    return [band for band in bands if band.rows and _is_of_a_rota(band)]


def _is_one_name_over_and_over(found: Moments, days: dict[int, Moments]) -> bool:
    """Such as Sam, which is also a Saturday. A real weekday stands at each date, and at every one."""
    if _grain(found) != WEEKDAY or len({moment.weekday for moment in found.values()}) > 2:
        return False
    dated = [
        other for other in days.values() if _grain(other) > WEEKDAY and not other.keys().isdisjoint(found)
    ]
    return not any(
        10 * len(found) > 9 * len(other)
        and all(other[at].may_fall_on(day) for at, day in found.items() if at in other)
        for other in dated
    )


def _is_about_the_same_days(moments: Moments, band: Band) -> bool:
    """A further column of a list, such as the day on which a night shift ends."""
    n_close = sum(
        abs(moment.roughly - band.moments[at].roughly) < 3
        for at, moment in moments.items()
        if at in band.moments and moment.is_a_date
    )
    is_unbroken = all(at in band.sheet.rows for at in range(band.header[0], max(band.rows, default=0)))
    return 2 * n_close > len(moments) and is_unbroken


def _without_tallies(band: Band) -> list[int]:
    """Beyond an empty column, figures and a list in which nothing stands twice are another table.

    So is all that follows those, unless it holds what the rota holds.
    """
    rows, is_beyond, has_ended = list[int](), False, False
    for before, row in pairwise([band.header[-1], *band.rows]):
        is_beyond |= row > before + 1 and any(map(band.cells, rows))
        if is_beyond and len(band.header) < 3 and _is_a_tally(band, row, rows, has_ended):
            has_ended |= bool(band.cells(row))
        else:
            rows.append(row)
    return rows


def _is_a_tally(band: Band, row: int, rows: list[int], follows_one: bool) -> bool:
    cells = list(band.cells(row).values())
    earlier = [cell for other in rows[:20] for cell in band.cells(other).values()]
    if all(map(is_number, cells)) and 2 * sum(map(is_number, earlier)) > len(earlier):
        # Numbers beside numbers, as the hours of one more person are.
        return False
    are_figures = all(is_number(cell) or is_error(cell) for cell in cells)
    has_each_once = 3 < len(set(cells)) == len(cells) < len(band.moments)
    is_strange = follows_one and 2 * sum(map(set(earlier).__contains__, cells)) < len(cells)
    return are_figures or has_each_once or is_strange


def _heads_months(sheet: Sheet, row: int) -> bool:
    cells = sheet.rows[row]
    if len(cells) - cells.count(None) > 2:
        return False
    filled = [cell for cell in cells if cell is not None]
    return all(isinstance(cell, str) and month_in(cell) and not is_a_person(cell) for cell in filled)


def _grain(moments: Moments) -> int:
    return max(moment.grain for moment in moments.values())


def _goes_on(sheet: Sheet, row: int, band: Band) -> Moments:
    """The next week of a calendar, which may be a single day."""
    values, last = sheet.rows[row], band.moments[band.right]
    if sheet.is_turned or len(values) - values.count(None) > GLANCE:
        return {}
    # A label such as "Date" may be repeated at each block.
    cells = {
        at: values[at] for at in sheet.filled(row) if at >= band.left or values[at] not in band.headings(at)
    }
    moments = {at: moment for at, cell in cells.items() if (moment := moment_of(cell))}
    if cells and len(moments) == len(cells) and last.is_a_date:
        are_its_weekdays = not band.rows and all(
            day.grain == WEEKDAY and at in band.moments and band.moments[at].may_fall_on(day)
            for at, day in moments.items()
        )
        if are_its_weekdays or all(day.is_a_date for day in moments.values()):
            return moments
    numbers = list(numbers_in(cells).values())
    is_first_week = last.weekday is not None and last.day is None and not band.rows
    if not 0 < len(cells) == len(numbers) <= 7 or not (last.day or is_first_week):
        return {}
    first_step, *steps = (after - before for before, after in pairwise([last.day or 0, *numbers]))
    if 0 < first_step < 7 and all(step == 1 or step < -26 for step in steps) and max(numbers) <= 31:
        return {at: Moment(day=number) for at, number in zip(cells, numbers, strict=True)}
    return {}


def _band_at(sheet: Sheet, row: int, found: Moments, days: dict[int, Moments]) -> Band:
    band, lines = Band(sheet, [row], found), [found]
    while (below := band.header[-1] + 1) in sheet.rows and len(lines) <= ROWS_ABOVE:
        band.moments = max(lines, key=_grain)
        more = days.get(below) or _goes_on(sheet, below, band)
        if (
            not more
            or _grain(more) == TIME
            or (_grain(more) == MONTH and _grain(found) > MONTH and not sheet.is_turned)
        ):
            break
        band.header.append(below)
        lines.append(more)
    if sheet.is_turned:
        band.header[:0] = [
            at for at in (row - 2, row - 1) if at in days and _grain(days[at]) in (MONTH, WEEK)
        ]
    # A date over a whole month's numbers is only that month's title.
    most = max(map(len, lines))
    finest, *others = sorted(lines, key=lambda line: (10 * len(line) < most, -_grain(line)))
    dated = [line for line in others if _grain(line) == DATE]
    # Three rows of dates are a table of dates, such as of training.
    band.is_all_dates = len(dated) > 1
    band.ends = dated[0] if dated and _grain(finest) == DATE else {}
    band.moments = _spread(band, finest)
    return band


def _spread(band: Band, moments: Moments) -> Moments:
    """Gives each unheaded column the day to its left, where a day has several columns."""
    sheet, found = band.sheet, dict(moments)
    widths = [after - before for before, after in pairwise(moments)] or [1 if sheet.is_turned else 2]
    if not sheet.is_turned and 3 * sum(width > 1 for width in widths) < len(widths):
        return found
    usual_width = sorted(widths)[len(widths) // 2]
    for at, width in zip(moments, [*widths, usual_width], strict=False):
        for further in range(at + 1, at + min(width, GLANCE)):
            is_headed = any(sheet.at(row, further) is not None for row in band.header if sheet.at(row, at))
            if is_headed or (sheet.is_turned and all(sheet.at(row, further) is None for row in sheet.rows)):
                break
            found[further] = moments[at]
    return dict(sorted(found.items()))


def _is_of_a_rota(band: Band) -> bool:
    """As against dates of joining or training, and weekdays beside a grid of skills."""
    sheet, body = band.sheet, band.sample(50)
    corner = [cell for at in range(band.left) for cell in band.headings(at)]
    if band.is_all_dates or len(band.header) > 4:
        return False
    if 4 * sum(moment.is_a_date for moment in filter(None, map(moment_of, body))) > len(body):
        return False
    lengths = [end.roughly - band.moments[at].roughly for at, end in band.ends.items() if at in band.moments]
    if 4 * sum(length < 0 for length in lengths) > len(lengths) and not band.moments[band.left].may_swap:
        return False
    if sheet.is_turned:
        return not any(words.mentions(cell, _NOT_OF_A_ROTA) for cell in corner[-2:])
    if any(
        is_a_person(text_of(cell)) and not words.mentions(cell, words.phrases("name_words"))
        for cell in corner
    ):
        return False
    labelled = {at for row in band.header for at in sheet.filled(row)[:GLANCE] if at not in band.moments}
    are_ticks = all(words.mark_of(cell) in words.MARKS | {"0", "1"} for cell in set(body))
    is_by_weekday = all(moment.grain == WEEKDAY for moment in band.moments.values())
    return not (are_ticks and is_by_weekday and sum(_is_a_skill(band, at) for at in labelled) > 1)


def _is_a_skill(band: Band, column: int) -> bool:
    label = band.headings(column)[0]
    cells = [cell for row in band.rows[:50] if (cell := band.sheet.at(row, column)) is not None]
    is_a_figure = words.mentions(label, words.SUMMARY_WORDS | words.IDENTIFIER | words.ABOUT_LEAVE)
    is_a_fact = label_key(label) in words.ABOUT_A_WORKER | words.PRESENT | words.WORK_DETAILS
    return (
        bool(cells)
        and not (is_a_figure or is_a_fact)
        and all(is_known_entry(text_of(cell)) for cell in cells)
    )
