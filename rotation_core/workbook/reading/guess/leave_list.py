"""Guesses the ranges of a list of leave: a column of names, and one or more of days."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise

from rotation_core.workbook.layout.listed_days import days_listed_in
from rotation_core.workbook.layout.ranges import around, crossing, runs_of
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import CALENDAR_DAYS, DAY_OF_RETURN, LAST_DAY, WORKING_DAYS, Words
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.day_tables import LENGTHS, WHEN
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.labels import names_people
from rotation_core.workbook.reading.guess.marks import says_cannot, titled_as
from rotation_core.workbook.reading.places import place_of
from rotation_core.workbook.reading.records import name_areas, with_whole_names
from rotation_core.workbook.sources.cells import Area, Sheet, Value, label_key, line_words, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import (
    DateStyle,
    Unclear,
    date_of,
    looks_like_a_date,
    month_in,
    order_shown_by,
)
from rotation_core.workbook.values.names import name_key, split

_SAMPLE, _LONGEST, _LONGEST_HANDOVER = 50, 3660, 3


def guess_leave_list(original: Sheet, guessing: Guessing, told: Words, is_leave: bool) -> Table | None:
    """For one that holds dates. Where the sheet `is_leave` for sure, they may have any labels."""
    sheet = with_whole_names(original)
    if table := _with_repeated_spans(sheet, original):
        return table
    for header in islice(sheet.rows, 10):
        labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
        if any(name_key(label) in guessing.workers or looks_like_a_date(label) for label in labels.values()):
            break
        if 1 < len(labels) < 30 and (found := _List(sheet, guessing, told, header, is_leave)).columns():
            return list_table(original, found.rows, *found.columns())
    return None


def list_table(sheet: Sheet, rows: list[int], names: int, *days: int) -> Table:
    """Empty rows between are taken in, so that each range stays in one piece."""
    runs = runs_of({*rows, *(row for row in range(rows[0], rows[-1]) if row not in sheet.rows)})
    people = tuple(area for top, bottom in runs for area in name_areas(sheet, names, top, bottom))
    dates = tuple(Area(top, at, bottom, at) for at in days for top, bottom in runs)
    return Table("leave", (sheet.name,), people, (), dates, ())


def _with_repeated_spans(sheet: Sheet, original: Sheet) -> Table | None:
    """A tracker with a From and a To for each month, or for each of several leaves."""
    for header in islice(sheet.rows, 10):
        keys = {at: label_key(sheet.at(header, at)).rstrip("0123456789") for at in sheet.filled(header)}
        starts = [at for at, key in keys.items() if key in WHEN["From"] and keys.get(at + 1) in WHEN["To"]]
        above = [row for row in sheet.rows if header - 3 < row <= header] if len(starts) > 1 else []
        names = [
            at for row in above for at in sheet.filled(row) if label_key(sheet.at(row, at)) in words.WORKER
        ]
        if names and (rows := _rows_under(sheet, header)):
            return list_table(original, rows, names[0], *(at + step for at in starts for step in (0, 1)))
    return None


def guess_months(sheet: Sheet) -> Table | None:
    """A column for each month, with its days of leave written in each cell."""
    for header in islice(sheet.rows, 10):
        columns = sheet.filled(header)
        months = {at: found for at in columns if (found := month_in(sheet.at(header, at)))}
        names = [at for at in columns if label_key(sheet.at(header, at)) in words.WORKER]
        is_by_month = len(set(months.values())) > 1 and len(months) >= len(columns) - 4
        if is_by_month and names and sheet.at(header + 1, names[0]) is not None:
            rows = _rows_under(sheet, header)
            people, dates = crossing(rows, names[:1]), crossing([header], months)
            return Table("leave", (sheet.name,), people, (), dates, crossing(rows, months))
    return None


def _rows_under(sheet: Sheet, header: int) -> list[int]:
    """Without totals, and without a remark that stands apart."""

    def is_an_aside(row: int) -> bool:
        first, *others = (sheet.at(row, at) for at in sheet.filled(row))
        is_a_remark = not others and len(text_of(first).split()) > 4 and row - 1 not in sheet.rows
        return is_a_remark or label_key(first) in words.TOTAL

    return [row for row in sheet.rows if row > header and not is_an_aside(row)]


class _List:
    def __init__(self, sheet: Sheet, guessing: Guessing, told: Words, header: int, is_leave: bool) -> None:
        self._sheet, self._guessing, self._told = sheet, guessing, told
        self._header, self._is_leave = header, is_leave
        self._labels = labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
        self._sample = list(islice((row for row in sheet.rows if row > header), _SAMPLE))
        self._dated = [at for at in labels if self._mostly(at, _names_dates)]
        self._columns: list[int] | None = None

    @cached_property
    def rows(self) -> list[int]:
        return _rows_under(self._sheet, self._header)

    def columns(self) -> list[int]:
        """Those of the names, the first day and the end, if it has one. Empty if this is no such list."""
        if self._columns is None:
            names = self._names() if 0 < len(self._dated) < 6 else None
            first = None if names is None else self._first_day(names)
            self._columns = [] if names is None or first is None else [names, first, *self._end(names, first)]
        return self._columns

    def _names(self) -> int | None:
        labels, workers = self._labels, self._guessing.workers
        labelled = [
            at for at, label in labels.items() if label_key(label) in words.WORKER or names_people(label)
        ]
        known = [
            at
            for at in labels
            if self._mostly(at, lambda cell: not workers.isdisjoint(map(name_key, [cell, *split(cell)])))
        ]
        numbered = [
            at for at, label in labels.items() if is_identifier(label) and words.mentions(label, words.WORKER)
        ]
        return next(iter(labelled or (known if len(known) == 1 else numbered)), None)

    def _first_day(self, names: int) -> int | None:
        labelled = [at for at, label in self._labels.items() if label_key(label) in WHEN["From"] - LENGTHS]
        of_leave = [
            at for at in self._dated if words.mentions(self._labels[at], words.CANNOT | words.ABOUT_LEAVE)
        ]
        only = [at for at in self._dated if not words.mentions(self._labels[at], words.phrases("not_a_rota"))]
        only = only if len(only) == 1 or self._is_leave else []
        starts = [at for at in labelled or self._speaking_of("from") or of_leave or only[:1] if at != names]
        starts = [at for at in starts if label_key(self._labels[at]) not in WHEN["To"]]
        return next((at for at in starts if at in self._dated), next(iter(starts), None))

    def _end(self, names: int, first: int) -> list[int]:
        """It may give the last day, the day of return, or a number of days."""
        free = [at for at in self._labels if at not in (names, first)]
        if labelled := [at for at in free if label_key(self._labels[at]) in WHEN["To"]]:
            return labelled[:1]
        for at in free:
            if at in self._dated and self._may_be_an_end(first, at):
                if at not in self._speaking_of("to") + self._speaking_of("back"):
                    self._doubt(at, LAST_DAY, DAY_OF_RETURN)
                return [at]
        for at in free:
            if label_key(self._labels[at]) in LENGTHS and self._mostly(at, is_a_length):
                self._doubt(at, WORKING_DAYS, CALENDAR_DAYS)
                return [at]
        return []

    def _may_be_an_end(self, first: int, at: int) -> bool:
        """A date of asking or approving comes before the leave."""
        pairs = ((_date(self._sheet.at(row, first)), _date(self._sheet.at(row, at))) for row in self._sample)
        later = [last > start for start, last in pairs if start and last and start != last]
        return at in self._speaking_of("to") + self._speaking_of("back") or 2 * sum(later) > len(later)

    def _doubt(self, at: int, *meanings: str) -> None:
        label = self._labels[at]
        if not any(self._told.says(label, one) for one in meanings):
            choices = [choice(one.capitalize(), **meaning(label, one)) for one in meanings]
            neither = choice(
                "Neither: each row is one day", skip=place_of(self._sheet, line_words(False, at))
            )
            doubt = self._sheet.error(self._header, at, f"what does {shown(label)} give?")
            self._guessing.doubts.append(asking(doubt, *choices, neither))

    def _speaking_of(self, key: str) -> list[int]:
        return [at for at in self._dated if words.mentions(self._labels[at], words.phrases(f"says_{key}"))]

    def _mostly(self, at: int, is_so: Callable[[Value], bool]) -> bool:
        cells = [cell for row in self._sample if (cell := self._sheet.at(row, at)) is not None]
        return 2 * sum(map(is_so, cells)) > len(cells)


def _names_dates(value: Value) -> bool:
    return looks_like_a_date(value) or any(day.is_a_date for day in days_listed_in(value))


def _date(value: Value, order: str | None = None) -> dt.date | None:
    with suppress(Unclear):
        return (
            date_of(value, DateStyle(order or "day first"), dt.date.today()) if _names_dates(value) else None
        )
    return None


def is_a_length(value: Value) -> bool:
    return isinstance(value, float) and 0 < value < _LONGEST


def is_likely_leave(table: Table, sheet: Sheet, file_name: str, order: str | None) -> bool:
    """As against a rota with a row for each turn. Nothing else says what this list is."""
    body = around(table.areas("dates"))
    top = max((row for row in sheet.rows if row < body.top), default=-1)
    header = [text_of(cell) for cell in sheet.rows.get(top, ()) if cell is not None]
    rows = [row for row in sheet.rows if body.top <= row <= body.bottom][:400]
    columns = sorted({area.left for area in table.areas("dates")})
    order = order or order_shown_by([sheet.part(body.top, 0, body.top + 400, body.right)])
    days = ([day for at in columns if (day := _date(sheet.at(row, at), order))] for row in rows)
    spans = sorted((min(some), max(some)) for some in days if some)
    above = [cell for row in sheet.rows if row < top for cell in sheet.rows[row]]
    titled = titled_as(
        [*filter(says_cannot, (sheet.at(top, columns[0]),)), sheet.name, *above, *header, file_name]
    )
    cells = [cell for row in rows[:_SAMPLE] for cell in sheet.rows[row] if isinstance(cell, str)]
    is_of_skills = any(
        words.mentions(title, words.EXPIRY | words.ABOUT_SKILLS) for title in (sheet.name, *above)
    )
    if is_of_skills:
        return False
    if titled == "leave" or 2 * sum(kind_of(cell) is Kind.LEAVE for cell in cells) > len(rows[:_SAMPLE]):
        return True
    gaps = [(after[0] - before[1]).days for before, after in pairwise(spans)]
    is_handed_over = len(spans) > 2 and all(0 <= gap <= _LONGEST_HANDOVER for gap in gaps)
    has_work = any(
        label_key(label) in words.TASK | words.SKILL | words.labels("duty_labels") for label in header
    )
    has_spans = any(first < last for first, last in spans) and len(header) < 6
    return has_spans and not (titled or is_handed_over or has_work)
