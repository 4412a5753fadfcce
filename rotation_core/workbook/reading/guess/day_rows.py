"""Whether one row is a row of days: dates, weekdays, their letters, or numbers under a month."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice, pairwise

from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle, date_of, month_in
from rotation_core.workbook.values.moments import (
    Moment,
    counted_as,
    day_number,
    moment_of,
    weekdays_of_letters,
)

GLANCE, ROWS_ABOVE, _SHORTEST_MONTH = 80, 4, 28
_OF_A_LIST = words.phrases("day") | words.phrases("says_from") | words.phrases("week_words")
Moments = dict[int, Moment]


def may_speak_of_days(cell: Value) -> bool:
    if isinstance(cell, float):
        return cell == _SHORTEST_MONTH or 40_000 < cell < 60_000
    text = text_of(cell)
    is_a_sign = text in ("T", "F", "J", str(_SHORTEST_MONTH)) or re.fullmatch(r"[45]\d{4}", text)
    return bool(moment_of(cell) or month_in(cell) or counted_as(cell) or is_a_sign)


def days_in(sheet: Sheet, row: int) -> Moments:
    """Empty unless the row is mostly days, or months, or times."""
    if not _is_worth_a_look(sheet.rows[row]):
        return {}
    cells = {at: value for at, value in enumerate(sheet.rows[row]) if value is not None}
    found = {at: moment for at, value in cells.items() if (moment := moment_of(value))}
    numbered = _numbered(sheet, row, cells)
    # "mar. 30" between "lun. 29" and "mer. 31" is a Tuesday.
    is_mixed = {4, 5} <= {moment.grain for moment in found.values()}
    found = max(numbered if is_mixed and numbered else found, numbered, _lettered(cells), key=len)
    first, *rest = found or [0]
    if len(rest) > 2 and any(first < at < rest[0] for at in cells):
        # A title's date, above the heading.
        del found[first]
    if len(found) < 2:
        return {}
    grain = sorted(moment.grain for moment in found.values())[len(found) // 2]
    if grain == 3:
        weekdays = {at: moment for at, moment in found.items() if moment.weekday is not None}
        found = {at: Moment(weekday=day.weekday, time=day.time) for at, day in weekdays.items()} or found
    found = {
        at: moment for at, moment in found.items() if moment.grain == grain or min(moment.grain, grain) > 3
    }
    first, last = min(found), max(found)
    labels = [cells[at] for at in cells if at < first]
    is_a_list = sheet.is_turned and any(
        words.mentions(label, _OF_A_LIST) and not words.mentions(label, words.ABOUT_LEAVE) for label in labels
    )
    is_most = 5 * len(found) > 3 * sum(first <= at <= last for at in cells)
    # Among other words, a few that look like a weekday or a month are names, as Sam and April are.
    is_among_names = grain in (1, 3) and 2 * len(found) < sum(at >= first for at in cells) - 3
    if not is_most or is_among_names or len(found) < 2:
        return {}
    return found if _is_in_order(list(found.values()), grain, is_a_list) else {}


def _is_worth_a_look(cells: list[Value]) -> bool:
    """A long row of a few codes is passed over quickly."""
    if len(cells) < GLANCE:
        return True
    different = set(cells) - {None}
    n_letters = sum(len(text_of(cell)) < 3 and text_of(cell).isalpha() for cell in islice(different, GLANCE))
    are_letters = n_letters > 3 and bool(_lettered(dict(enumerate(cells[GLANCE // 2 : GLANCE]))))
    return are_letters or any(
        moment_of(cell) or day_number(cell) or may_speak_of_days(cell) for cell in different
    )


def _is_in_order(moments: list[Moment], grain: int, may_be_unsorted: bool) -> bool:
    """As against a column of days off, of start times, or of people called April and June."""
    if grain > 3:
        return _are_close_and_sorted(moments, may_be_unsorted) or _are_close_and_sorted(
            [moment.swapped for moment in moments], may_be_unsorted
        )
    if may_be_unsorted and grain > 1:
        return True
    if grain == 0:
        return len(set(moments)) > 2 and len(set(moments)) == len(moments)
    numbers = [moment.month or 0 if grain == 1 else moment.week or moment.count or 0 for moment in moments]
    cycle = 12 if grain == 1 else 1000
    if moments[0].weekday is not None:
        numbers, cycle = [moment.weekday or 0 for moment in moments], 7
    steps = [(after - before) % cycle for before, after in pairwise(numbers) if after != before]
    if not steps:
        return grain == 3 and len(moments) > 2
    is_regular = len(set(pairwise(steps))) <= len(set(numbers)) and len(steps) > len(set(numbers))
    is_within_a_week = grain == 3 and sum(steps) < 7
    has_enough = len(steps) > (1 if grain == 1 else 0)
    return has_enough and (is_within_a_week or is_regular or 2 * steps.count(1) > len(steps))


def _are_close_and_sorted(moments: list[Moment], may_be_unsorted: bool) -> bool:
    days = [moment.roughly for moment in moments]
    steps = [after - before for before, after in pairwise(days) if after != before]
    gaps = sorted(after - before for before, after in pairwise(sorted(set(days))))
    if not gaps:
        return may_be_unsorted
    n_backward = min(sum(step < 0 for step in steps), sum(step > 0 for step in steps))
    # Dates without a year fall back at New Year, and a year may be mistyped.
    if moments[0].year is None:
        n_backward -= 1
    is_sorted = may_be_unsorted or 5 * n_backward <= len(steps)
    return gaps[(len(gaps) - 1) // 2] < 40 and is_sorted


def numbers_in(cells: Mapping[int, Value]) -> dict[int, int]:
    return {at: number for at, value in cells.items() if (number := day_number(value)) is not None}


def _serial_dates(cells: Mapping[int, Value]) -> Moments:
    """Dates that have lost their format. Unlike staff numbers, they keep a rhythm."""
    is_serial = {value: re.fullmatch(r"[45]\d{4}(\.\d+)?", text_of(value)) for value in set(cells.values())}
    serials = {at: int(float(text_of(value))) for at, value in cells.items() if is_serial[value]}
    steps = [after - before for before, after in pairwise(serials.values())]
    has_a_rhythm = 2 * sum(step in (0, 1, 3, 4, 7, 14) for step in steps) > len(steps)
    if len(steps) < 3 or not has_a_rhythm or min(steps) < -400:
        return {}
    labels = (text_of(value) for at, value in cells.items() if at not in serials)
    if set(steps) == {1} and any(map(is_identifier, labels)):
        return {}
    dates = {at: date_of(float(serial), DateStyle(), None) for at, serial in serials.items()}
    return {at: Moment(date.year, date.month, date.day) for at, date in dates.items() if date}


def _numbered(sheet: Sheet, row: int, cells: Mapping[int, Value]) -> Moments:
    """Bare numbers are days only where a month, a row of weekdays or their own label says so."""
    if len(cells) < 4 and not all(map(day_number, cells.values())):
        return {}
    if serials := _serial_dates(cells):
        return serials
    numbers = _counting_up(numbers_in(cells))
    n_different = len(set(numbers.values()))
    if len(numbers) < 3 or 2 * len(numbers) < len(cells) or 2 * n_different < min(len(numbers), 8):
        return {}
    labels = [cells.get(at) for at in range(min(numbers))]
    unit = next(filter(None, map(counted_as, labels)), None)
    if not unit and sheet.is_turned and any(is_identifier(text_of(label)) for label in labels[-2:]):
        return {}
    if unit == "week":
        return {at: Moment(week=number) for at, number in numbers.items()}
    has_weekdays = any(_has_weekdays(sheet, near, list(numbers)) for near in (row - 1, row + 1))
    is_long = len(numbers) > 6 or " " in text_of(cells[min(numbers)])
    has_a_month = is_long and bool(month_over(sheet, row, max(numbers)) or month_in(sheet.name))
    spans_months = len(numbers) > 2 * _SHORTEST_MONTH and n_different >= _SHORTEST_MONTH
    if max(numbers.values()) <= 31 and (has_weekdays or has_a_month or spans_months):
        return {at: Moment(day=number) for at, number in numbers.items()}
    is_a_month = list(numbers.values()) == list(range(1, len(numbers) + 1)) and 27 < len(numbers) < 32
    below = (sheet.at(row + step, at) for step in range(1, 6) for at in numbers)
    has_shifts = 3 * sum(isinstance(cell, str) and not is_known_entry(cell) for cell in below) > len(numbers)
    if unit or (is_a_month and has_shifts):
        return {at: Moment(count=number) for at, number in numbers.items()}
    return {}


def _counting_up(numbers: dict[int, int]) -> dict[int, int]:
    """As far as they do, from month to month. Totals may follow the days."""
    steps = [after - before for before, after in pairwise(numbers.values())]
    if len(steps) < 2 or not any(steps):
        return {}
    breaks = (at for at, step in enumerate(steps) if not (0 <= step <= 7 or -31 < step < -20))
    return {at: number for at, number in islice(numbers.items(), next(breaks, len(steps)) + 1) if number > 0}


def _lettered(cells: Mapping[int, Value]) -> Moments:
    """M T W T F S S."""
    marks = {at: words.mark_of(value) for at, value in cells.items()}
    letters = {at: mark for at, mark in marks.items() if 0 < len(mark) < 3 and mark.isalpha()}
    weekdays = weekdays_of_letters(list(letters.values()))
    return {at: Moment(weekday=weekday) for at, weekday in zip(letters, weekdays, strict=False)}


def _has_weekdays(sheet: Sheet, row: int, columns: list[int]) -> bool:
    cells = {at: value for at, value in enumerate(sheet.rows.get(row, ())) if value is not None}
    moments = filter(None, (moment_of(cells.get(at)) for at in columns))
    return 2 * sum(moment.weekday is not None for moment in moments) > len(columns) or bool(_lettered(cells))


def month_over(sheet: Sheet, row: int, column: int) -> Spot | None:
    """The nearest cell that heads the column with a month, or else the one in a title."""
    return next((spot for spot in _spots_over(sheet, row, column) if month_in(sheet.at(*spot))), None)


def _spots_over(sheet: Sheet, row: int, column: int) -> Iterator[Spot]:
    near = [above for above in range(row, row - 1 - ROWS_ABOVE, -1) if above in sheet.rows]
    for above in near:
        cells = sheet.rows[above]
        # A number cannot name a month, and most of these cells are numbers.
        before = range(min(column, len(cells) - 1), -1, -1)
        yield from ((above, at) for at in before if cells[at] is not None and type(cells[at]) is not float)
    for above in near:
        yield from ((above, at) for at in sheet.filled(above) if at >= column)
    for top in islice(sheet.rows, 3):
        yield from ((top, at) for at in range(20))
