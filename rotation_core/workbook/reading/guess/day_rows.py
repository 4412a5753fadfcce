"""Whether one row is a row of days: dates, weekdays, their letters, or numbers under a month."""

import re
from collections.abc import Mapping
from itertools import islice, pairwise

from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle, date_of, month_in
from rotation_core.workbook.values.moments import Moment, moment_of

GLANCE, ROWS_ABOVE, _SHORTEST_MONTH = 80, 4, 28


_WEEKDAY_LETTERS = ("mtwtfss", "mtwtf", "mdmdfss", "mdmdf", "lmmjvsd", "lmxjvsd", "lmmjv", "lmxjv", "stqqssd")


Moments = dict[int, Moment]


def may_speak_of_days(cell: Value) -> bool:
    if isinstance(cell, float):
        return cell == _SHORTEST_MONTH or 40_000 < cell < 60_000
    return bool(
        moment_of(cell)
        or month_in(cell)
        or counted_as(cell)
        or text_of(cell) in ("T", "F", "J", str(_SHORTEST_MONTH))
    )


def days_in(sheet: Sheet, row: int) -> Moments:
    """Empty unless the row is mostly days, or months, or times."""
    cells = {at: value for at, value in enumerate(sheet.rows[row]) if value is not None}
    found = {at: moment for at, value in cells.items() if (moment := moment_of(value))}
    numbered = _numbered(sheet, row, cells)
    # "mar. 30" between "lun. 29" and "mer. 31" is a Tuesday.
    is_mixed = {4, 5} <= {one.grain for one in found.values()}
    found = max(numbered if is_mixed and numbered else found, numbered, _lettered(cells), key=len)
    first, *rest = found or [0]
    if len(rest) > 2 and any(first < at < rest[0] for at in cells):
        # A title's date, above the heading.
        del found[first]
    if len(found) < 2:
        return {}
    grain = sorted(one.grain for one in found.values())[len(found) // 2]
    if grain == 3:
        found = {
            at: Moment(weekday=one.weekday, time=one.time)
            for at, one in found.items()
            if one.weekday is not None
        } or found
    found = {at: one for at, one in found.items() if one.grain == grain or min(one.grain, grain) > 3}
    is_a_list = sheet.is_turned and any(
        words.mentions(
            cells.get(at), words.phrases("day") | words.phrases("says_from") | words.phrases("week_words")
        )
        and not words.mentions(cells.get(at), words.ABOUT_LEAVE)
        for at in range(min(found))
    )
    is_most = 5 * len(found) > 3 * sum(min(found) <= at <= max(found) for at in cells)
    return (
        found if is_most and len(found) > 1 and _is_in_order(list(found.values()), grain, is_a_list) else {}
    )


def _is_in_order(moments: list[Moment], grain: int, may_be_unsorted: bool) -> bool:
    """As against a column of days off, of start times, or of people called April and June."""
    if grain > 3:
        return any(
            _are_close_and_sorted(order, may_be_unsorted)
            for order in (moments, [one.swapped for one in moments])
        )
    if may_be_unsorted and grain > 1:
        return True
    if grain == 0:
        return len(set(moments)) > 2 and len(set(moments)) == len(moments)
    numbers = [one.month or 0 if grain == 1 else one.week or one.count or 0 for one in moments]
    cycle = 12 if grain == 1 else 1000
    if moments[0].weekday is not None:
        numbers, cycle = [one.weekday or 0 for one in moments], 7
    steps = [(after - before) % cycle for before, after in pairwise(numbers) if after != before]
    if not steps:
        return grain == 3 and len(moments) > 2
    is_regular = len(set(pairwise(steps))) <= len(set(numbers)) and len(steps) > len(set(numbers))
    return len(steps) > (grain == 1) and (
        sum(steps) < 7 * (grain == 3) or is_regular or 2 * steps.count(1) > len(steps)
    )


def _are_close_and_sorted(moments: list[Moment], may_be_unsorted: bool) -> bool:
    days = [one.roughly for one in moments]
    steps = [after - before for before, after in pairwise(days) if after != before]
    gaps = sorted(after - before for before, after in pairwise(sorted(set(days))))
    # Dates without a year fall back at New Year, and a year may be mistyped.
    backward = min(sum(step < 0 for step in steps), sum(step > 0 for step in steps)) - (
        moments[0].year is None
    )
    is_sorted = may_be_unsorted or 5 * backward <= len(steps)
    return gaps[(len(gaps) - 1) // 2] < 40 and is_sorted if gaps else may_be_unsorted


def numbers_in(cells: Mapping[int, Value]) -> dict[int, int]:
    found = (
        (at, re.fullmatch(r"(?:[^\W\d]{2,3}\.? )?(\d\d?)(?:st|nd|rd|th|\.|日)?", text_of(one)))
        for at, one in cells.items()
    )
    return {at: int(number[1]) for at, number in found if number}


def _serial_dates(cells: Mapping[int, Value]) -> Moments:
    """Dates that have lost their format. Unlike staff numbers, they keep a rhythm."""
    serials = {
        at: float(text)
        for at, one in cells.items()
        if re.fullmatch(r"[45]\d{4}(\.\d+)?", text := text_of(one))
    }
    steps = [int(after) - int(before) for before, after in pairwise(serials.values())]
    if (
        len(steps) < 3
        or 2 * sum(step in (0, 1, 3, 4, 7, 14) for step in steps) <= len(steps)
        or min(steps) < -400
    ):
        return {}
    if set(steps) == {1} and any(
        is_identifier(text_of(one)) for at, one in cells.items() if at not in serials
    ):
        return {}
    dates = {at: date_of(float(int(one)), DateStyle(), None) for at, one in serials.items()}
    return {at: Moment(one.year, one.month, one.day) for at, one in dates.items() if one}


def _numbered(sheet: Sheet, row: int, cells: Mapping[int, Value]) -> Moments:
    """Bare numbers are days only where a month, a row of weekdays or their own label says so."""
    if serials := _serial_dates(cells):
        return serials
    numbers = numbers_in(cells)
    steps = [after - before for before, after in pairwise(numbers.values())]
    if len(steps) < 2 or not any(steps):
        return {}
    # Totals may follow the days.
    length = next(
        (at for at, step in enumerate(steps) if not (0 <= step <= 7 or -31 < step < -20)), len(steps)
    )
    numbers = {at: one for at, one in islice(numbers.items(), length + 1) if one > 0}
    if (
        len(numbers) < 3
        or 2 * len(numbers) < len(cells)
        or 2 * len(set(numbers.values())) < min(len(numbers), 8)
    ):
        return {}
    label = next((kind for at in range(min(numbers)) if (kind := counted_as(cells.get(at)))), None)
    if (
        not label
        and any(is_identifier(text_of(cells.get(at))) for at in range(min(numbers))[-2:])
        and sheet.is_turned
    ):
        return {}
    if label == "week":
        return {at: Moment(week=one) for at, one in numbers.items()}
    has_weekdays = any(_has_weekdays(sheet, near, list(numbers)) for near in (row - 1, row + 1))
    if max(numbers.values()) <= 31 and (
        has_weekdays
        or (
            (len(numbers) > 6 or " " in text_of(cells[min(numbers)])) and month_over(sheet, row, max(numbers))
        )
    ):
        return {at: Moment(day=one) for at, one in numbers.items()}
    is_a_month = (
        list(numbers.values()) == list(range(1, len(numbers) + 1)) and _SHORTEST_MONTH <= len(numbers) <= 31
    )
    below = (sheet.at(row + step, at) for step in range(1, 6) for at in numbers)
    has_shifts = 3 * sum(isinstance(one, str) and not is_known_entry(one) for one in below) > len(numbers)
    return (
        {at: Moment(count=one) for at, one in numbers.items()} if label or (is_a_month and has_shifts) else {}
    )


def counted_as(label: Value) -> str | None:
    key = label_key(label).removesuffix("no") if isinstance(label, str) else ""
    return next(
        (one for one in ("week", "day") if len(key) > 1 and key in words.labels(f"{one}_words")), None
    )


def _lettered(cells: Mapping[int, Value]) -> Moments:
    """M T W T F S S."""
    letters = {
        at: text[0] for at, one in cells.items() if 0 < len(text := words.mark_of(one)) < 3 and text.isalpha()
    }
    run = "".join(letters.values())
    for week in _WEEKDAY_LETTERS if len(run) > 4 else ():
        if (first := (week * (len(run) // len(week) + 2)).find(run)) >= 0:
            return {at: Moment(weekday=(first + nth) % len(week)) for nth, at in enumerate(letters)}
    return {}


def _has_weekdays(sheet: Sheet, row: int, columns: list[int]) -> bool:
    cells = {at: value for at, value in enumerate(sheet.rows.get(row, ())) if value is not None}
    named = sum(
        bool(one := moment_of(cells.get(at))) and one is not None and one.weekday is not None
        for at in columns
    )
    return 2 * named > len(columns) or bool(_lettered(cells))


def month_over(sheet: Sheet, row: int, column: int) -> Moment | None:
    """The nearest that heads the column, or else the one in a title or the sheet's name."""
    near = [sheet.rows.get(above, []) for above in range(row, row - 1 - ROWS_ABOVE, -1)]
    cells = [
        *(cell for one in near for cell in one[: column + 1][::-1]),
        *(cell for one in near for cell in one[column:]),
    ]
    cells += [cell for one in islice(sheet.rows.values(), 3) for cell in one[:20]]
    found = next(filter(None, map(month_in, [*filter(None, cells), sheet.name])), None)
    return Moment(*found) if found else None
