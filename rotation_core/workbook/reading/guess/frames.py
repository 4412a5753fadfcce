"""Finds where a sheet has its days, and the rows that stand against them.

A sheet with the days down the side is turned first, so that all the rest sees days across the top. A list of
date, duty and name is then a row of dates over a row of duties and a row of names.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import islice, pairwise

from rotation_core.errors import InputError
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.guess.day_rows import (
    GLANCE,
    ROWS_ABOVE,
    Moments,
    days_in,
    may_speak_of_days,
    month_over,
    numbers_in,
)
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, Value, is_error, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_in
from rotation_core.workbook.values.moments import Moment, moment_of
from rotation_core.workbook.values.numbers import is_number

_NOT_OF_A_ROTA = words.EXPIRY | words.TRAINED_ON | words.phrases("not_a_rota") | words.ABOUT_SKILLS


@dataclass
class Band:
    """Rows of days, and the rows that stand against them.

    `moments` is by column. A day that is headed once over several columns is in each. `ends` holds the last
    days, where a second row gives them.
    """

    sheet: Sheet
    header: list[int]
    moments: Moments
    ends: Moments = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    is_all_dates: bool = False

    @property
    def left(self) -> int:
        return min(self.moments)

    def cells(self, row: int) -> dict[int, Value]:
        values = self.sheet.rows.get(row, ())
        return {at: one for at, one in enumerate(values) if one is not None and at in self.moments}

    def headings(self, column: int) -> list[Value]:
        """What stands in a column of labels, beside the days and just below them."""
        return [one for row in self.header if (one := self.sheet.at(row, column)) is not None]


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

    @cached_property
    def corners(self) -> Corners:
        rows = [row for band in self.bands for row in band.header + [r for r in band.rows if band.cells(r)]]
        first = min(band.sheet.filled(row)[0] for band in self.bands for row in band.header + band.rows)
        last = max(max(band.moments) for band in self.bands)
        return *self.spot(min(rows), first), *self.spot(max(rows), last)

    @cached_property
    def titles(self) -> list[Value]:
        """The sheet's name, and what stands above the days."""
        band = self.bands[0]
        top = band.left if self.is_down else band.header[-1] + 1
        above = (row for at, row in islice(self.sheet.rows.items(), 8) if at < top)
        lone = (row for row in above if len(row) - row.count(None) < 4)
        corner = (cell for at in range(band.left) for cell in band.headings(at))
        return [
            self.sheet.name,
            *(one for row in [*lone, corner] for one in row if isinstance(one, str | float)),
        ]

    @cached_property
    def texts(self) -> set[str]:
        """A sample of the labels and cells."""
        rows = (band.sheet.rows[row] for band in self.bands for row in band.rows)
        return {text_of(cell) for row in islice(rows, 300) for cell in row[:300] if cell is not None}


def find_frame(sheet: Sheet) -> Frame | None:
    glance = (cell for row in islice(sheet.rows.values(), GLANCE) for cell in row[:GLANCE])
    if not month_in(sheet.name) and not any(may_speak_of_days(cell) for cell in set(glance)):
        return None
    sides = [sheet]
    with suppress(InputError):
        sides.append(sheet.turned())
    found = [Frame(sheet, bands) for side in sides if (bands := _bands(side, side is not sheet))]
    return max(found, key=_merit, default=None)


def _merit(frame: Frame) -> tuple[bool, int]:
    moments = [one for band in frame.bands for one in band.moments.values()]
    names_days = max(one.grain for one in moments) > 2
    return names_days, sum(len(band.cells(row)) for band in frame.bands for row in band.rows) + len(moments)


def _bands(sheet: Sheet, is_turned: bool) -> list[Band]:
    days = {row: found for row in sheet.rows if (found := days_in(sheet, row))}
    finest = max((one.grain for found in days.values() for one in found.values()), default=-1)
    bands: list[Band] = []
    for row in sheet.rows:
        if bands and row in bands[-1].header:
            continue
        found = days.get(row) or (_goes_on(sheet, row, bands[-1]) if bands else {})
        # Months, weeks and times head a table only where nothing names its days more closely.
        if bands and (_is_about_the_same_days(found, bands[-1]) if is_turned else _heads_months(sheet, row)):
            continue
        is_of_another_table = (
            is_turned and bands and bands[-1].cells(row) and bands[-1].moments.keys().isdisjoint(found)
        )
        if found and _grain(found) >= min(3, finest) and not is_of_another_table:
            bands.append(_band_at(sheet, row, found, days, bands[-1] if bands else None, is_turned))
        elif bands:
            bands[-1].rows.append(row)
    for band in bands if is_turned else ():
        band.rows = _without_tallies(band)
    if bands and is_turned:
        # In a list, the names may stand to the left of the dates.
        first = bands[0]
        before = [row for row in sheet.rows if row < first.header[0]]
        first.rows[:0] = [row for row in before if 2 * len(first.cells(row)) > len(first.moments)]
    return [band for band in bands if band.rows and _is_of_a_rota(band)]


def _is_about_the_same_days(moments: Moments, band: Band) -> bool:
    """A further column of a list, such as the day on which a night shift ends."""
    close = (
        abs(one.roughly - band.moments[at].roughly) < 3
        for at, one in moments.items()
        if at in band.moments and one.is_a_date
    )
    return 2 * sum(close) > len(moments) and all(
        at in band.sheet.rows for at in range(band.header[0], max(band.rows, default=0))
    )


def _without_tallies(band: Band) -> list[int]:
    """Beyond an empty column, figures and a list in which nothing stands twice are another table.

    So is all that follows those, unless it holds what the rota holds.
    """
    rows, is_beyond, has_ended = list[int](), False, False
    for before, row in pairwise([band.header[-1], *band.rows]):
        is_beyond |= row > before + 1 and any(map(band.cells, rows))
        cells = list(band.cells(row).values())
        are_figures = all(is_number(one) or is_error(one) for one in cells)
        is_a_tally = are_figures or 3 < len(set(cells)) == len(cells) < len(band.moments)
        if has_ended:
            known = {one for earlier in rows[:20] for one in band.cells(earlier).values()}
            is_a_tally |= 2 * sum(one in known for one in cells) < len(cells)
        if is_beyond and is_a_tally and len(band.header) < 3 and not _is_like(band, cells, rows):
            has_ended |= bool(cells)
        else:
            rows.append(row)
    return rows


def _is_like(band: Band, cells: list[Value], rows: list[int]) -> bool:
    """Numbers beside numbers, as the hours of one more person are."""
    earlier = [one for row in rows[:20] for one in band.cells(row).values()]
    return all(map(is_number, cells)) and 2 * sum(map(is_number, earlier)) > len(earlier)


def _heads_months(sheet: Sheet, row: int) -> bool:
    cells = [one for one in sheet.rows[row] if one is not None]
    return len(cells) < 3 and all(
        isinstance(one, str) and month_in(one) and not is_a_person(one) for one in cells
    )


def _grain(moments: Moments) -> int:
    return max(one.grain for one in moments.values())


def _goes_on(sheet: Sheet, row: int, band: Band) -> Moments:
    """The next week of a calendar, which may be a single day."""
    last, cells = band.moments[max(band.moments)], {at: sheet.at(row, at) for at in sheet.filled(row)}
    dates = {at: one for at, cell in cells.items() if (one := moment_of(cell)) and one.is_a_date}
    if len(dates) == len(cells) and last.is_a_date and not sheet.is_turned:
        return dates
    numbers = list(numbers_in(cells).values())
    is_first_week = last.weekday is not None and last.day is None and not band.rows
    if sheet.is_turned or not len(cells) == len(numbers) <= 7 or not (last.day or is_first_week):
        return {}
    before = last.day or 0
    steps = [after - one for one, after in pairwise([before, *numbers])]
    if 0 < steps[0] < 7 and all(step == 1 or step < -26 for step in steps[1:]) and max(numbers) <= 31:
        return {at: Moment(day=one) for at, one in zip(cells, numbers, strict=True)}
    return {}


def _band_at(
    sheet: Sheet, row: int, found: Moments, days: dict[int, Moments], before: Band | None, is_turned: bool
) -> Band:
    band, stack = Band(sheet, [row], found), [found]
    while (below := band.header[-1] + 1) in sheet.rows and len(stack) <= ROWS_ABOVE:
        band.moments = max(stack, key=_grain)
        if not (more := days.get(below) or _goes_on(sheet, below, band)) or _grain(more) == 0:
            break
        band.header.append(below)
        stack.append(more)
    above = [one for one in (row - 1, row - 2) if one in days and 0 < _grain(days[one]) < 3]
    stack += [days[one] for one in above]
    band.header[:0] = sorted(above) if is_turned else []
    finest, *others = sorted(stack, key=lambda one: -_grain(one))
    if len(others) > 1 and _grain(others[1]) == 5:
        # Three rows of dates are a table of dates, such as of training.
        band.is_all_dates = True
    if others and _grain(others[0]) == _grain(finest) == 5:
        band.ends = others.pop(0)
    band.moments = dict(finest)
    if _grain(finest) == 0 and (day := _day_over(sheet, row)):
        band.moments = {at: one.within(day) for at, one in finest.items()}
    for other in others:
        for at, moment in band.moments.items():
            over = (
                at
                if at in other or _grain(other) > 2
                else max((one for one in other if one < at), default=at)
            )
            band.moments[at] = moment.within(other.get(over, Moment()))
    _name_the_months(band, [at for at, one in finest.items() if one.grain == 4], before)
    _spread(band, is_turned)
    return band


def _day_over(sheet: Sheet, row: int) -> Moment | None:
    """The one day of a table that is headed by times alone."""
    titles = (one for above in range(row - 1, row - 1 - ROWS_ABOVE, -1) for one in sheet.rows.get(above, ()))
    day = reduce(Moment.within, filter(None, map(moment_of, titles)), Moment())
    return day if day.is_a_date else None


def _name_the_months(band: Band, bare: list[int], before: Band | None) -> None:
    """For days with only a number. Under one heading, a number that falls back begins the next month."""
    sheet, last, heading = band.sheet, Moment(), None
    if before:
        last, heading = (
            before.moments[max(before.moments)],
            month_over(sheet, before.header[-1], max(before.moments)),
        )
    for at in bare:
        day = band.moments[at].day or 0
        over = month_over(sheet, band.header[-1], at) or (heading if before else None)
        is_same_heading, heading = over == heading or over is None, over
        if is_same_heading and last.month and last.day:
            month = last.month + (day < last.day - 15 and not (at == bare[0] and len(bare) > 7))
            over = Moment(last.year and last.year + (month > 12), (month - 1) % 12 + 1)
        if over:
            last = band.moments[at] = replace(band.moments[at], year=over.year, month=over.month)


def _spread(band: Band, is_turned: bool) -> None:
    """Over the columns up to the next heading, where a day has several."""
    sheet, columns = band.sheet, list(band.moments)
    widths = [after - before for before, after in pairwise(columns)] or [1 if is_turned else 2]
    if not is_turned and 3 * sum(width > 1 for width in widths) < len(widths):
        return
    for at, width in zip(columns, [*widths, sorted(widths)[len(widths) // 2]], strict=False):
        for further in range(at + 1, at + min(width, GLANCE)):
            is_headed = any(sheet.at(row, further) is not None for row in band.header if sheet.at(row, at))
            if is_headed or (
                is_turned and all(len(one) <= further or one[further] is None for one in sheet.rows.values())
            ):
                break
            band.moments[further] = band.moments[at]
    band.moments = dict(sorted(band.moments.items()))


def _is_of_a_rota(band: Band) -> bool:
    """As against dates of joining or training, and weekdays beside a grid of skills."""
    sheet, headings = band.sheet, [one for at in range(band.left) for one in band.headings(at)]
    if (
        band.is_all_dates
        or len(band.header) > 4
        or (sheet.is_turned and any(words.mentions(one, _NOT_OF_A_ROTA) for one in headings[-2:]))
    ):
        return False
    body = [one for row in band.rows[:50] for one in band.cells(row).values()]
    if 4 * sum(bool(moment and moment.is_a_date) for moment in map(moment_of, body)) > len(body) or any(
        is_a_person(text_of(one)) and not words.mentions(one, words.set_of("name"))
        for one in headings
        if not sheet.is_turned
    ):
        return False

    lengths = [end.roughly - band.moments[at].roughly for at, end in band.ends.items() if at in band.moments]
    if 2 * sum(one < 0 for one in lengths) > len(lengths) / 2 and not band.moments[band.left].may_swap:
        return False

    def is_marked(at: int) -> bool:
        cells = [one for row in band.rows[:50] if (one := sheet.at(row, at)) is not None]
        is_a_fact = (
            words.mentions(
                label := band.headings(at)[0], words.SUMMARY_WORDS | words.IDENTIFIER | words.ABOUT_LEAVE
            )
            or label_key(label) in words.ABOUT_A_WORKER | words.PRESENT | words.WORK_DETAILS
        )
        return bool(cells) and not is_a_fact and all(is_known_entry(text_of(one)) for one in cells)

    labelled = {at for row in band.header for at in sheet.filled(row)[:GLANCE] if at not in band.moments}
    are_ticks = all(words.mark_of(one) in words.MARKS | {"0", "1"} for one in body)
    is_by_weekday = all(one.grain == 3 for one in band.moments.values())
    return sheet.is_turned or not (are_ticks and is_by_weekday and sum(map(is_marked, labelled)) > 1)
