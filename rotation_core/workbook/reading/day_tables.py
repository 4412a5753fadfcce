"""Tables that say when something holds: lists with a From and a To, and grids with the days across."""

from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from rotation_core.words import listed
from rotation_core.workbook.reading.day_words import NotADay
from rotation_core.workbook.reading.months import with_whole_dates
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.records import Fields, Records, find_records, read_records
from rotation_core.workbook.sources.cells import Sheet, Value, address, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear, looks_like_a_date, month_in, weekday_of
from rotation_core.workbook.values.names import Names


def _either_way(ends: str) -> set[str]:
    """Such as "start", "start date" and "leave start"."""
    things = ("", "date", "day", "dayoff", "leave", "absence", "holiday", "away", "vacation")
    return {label for end in ends.split() for thing in things for label in (end + thing, thing + end)}


WHEN = {
    "From": words.labels("day") | words.labels("from") | _either_way("from start first"),
    "To": words.set_of("till through") | words.labels("to") | _either_way("to until end last"),
    "Slot": words.set_of("slot slots"),
}
LENGTHS = words.labels("length")
_NOT_DAYS = words.TOTAL | words.ABOUT_A_WORKER | words.IDENTIFIER | words.WORKER
_TALLIES = words.SUMMARY_WORDS | words.ABOUT_LEAVE | words.set_of("days taken remaining left balance")


class DayCell(NamedTuple):
    owner: int
    periods: list[int]
    row: int
    column: int


@dataclass
class DayTables:
    periods: Periods
    notes: list[str]
    _outside: dict[str, list[str]] = field(default_factory=dict)

    def closing_notes(self) -> list[str]:
        return [
            f"{title}: outside the plan's days, so without effect: {listed(cells)}."
            for title, cells in self._outside.items()
        ]

    def records(self, sheet: Sheet, fields: Fields, *needed: str) -> Records:
        # Shift may as well mean a crew, so it counts only on a sheet that names a slot.
        cells = (cell for row in sheet.rows.values() for cell in row)
        has_slots = self.periods.slots and any(
            cell is not None and self.periods.slots_named(cell) for cell in cells
        )
        when = WHEN | {"Slot": WHEN["Slot"] | {"shift"}} if has_slots else WHEN
        records = read_records(sheet, {**fields, **when}, needed[0], self.notes)
        for label in (label for label in needed if label not in records.columns):
            end = len(sheet.rows[records.header])
            raise sheet.error(records.header, end, f'this sheet needs a column "{label}".')
        if "From" in records.columns:
            self._refuse_lost_days(records)
        return records

    def when(self, records: Records, row: int, blank_is_all: bool = False, onward: bool = False) -> list[int]:
        sheet, periods = records.sheet, self.periods
        first, last, slot = (records.columns.get(label) for label in WHEN)
        if sheet.at(row, first) is not None or sheet.at(row, last) is not None:
            found = periods.read(sheet, row, first, last, onward)
        elif blank_is_all:
            found = list(range(len(periods.labels)))
        else:
            raise sheet.error(row, first or 0, 'a day is missing. Type a day, a date, a span, or "all".')
        if slot is not None and (name := sheet.value(row, slot)) is not None:
            if (slots := periods.slots_named(name)) is None:
                cure = (
                    f"Write {listed(periods.slots, last='or')}."
                    if periods.slots
                    else "Set Slots in Settings."
                )
                raise sheet.error(row, slot, f"there is no slot {shown(name)}. {cure}")
            found = [period for period in found if period % periods.per_day in slots]
        if not found:
            self._outside.setdefault(sheet.name, []).append(sheet.address(row, first or 0))
        elif self._is_like_a_date(day := sheet.at(row, first)):
            meant = (
                f"{sheet.name}: {shown(day)} in {address(row, first or 0)} is the plan's day {text_of(day)}"
            )
            self.notes.append(f"{meant}, {periods.labels[found[0]]}. For a date, add its month.")
        return found

    def grid(self, sheet: Sheet, names: Names, fields: Fields) -> tuple[Sheet, list[DayCell]] | None:
        """The cells of a grid of names and days, blank ones too, and the sheet as it was read.

        None if the sheet holds a list with some of `fields`, or no such grid.
        """
        if any(
            sum(names.get(cell) is not None for cell in row if isinstance(cell, str)) > 1
            for row in islice(sheet.rows.values(), 5)
        ):
            sheet = sheet.turned()
        elif find_records(sheet, {**fields, **WHEN}, next(iter(fields)), least=2):
            return None
        sheet = with_whole_dates(sheet, self.periods)
        spots = ((row, at) for row in sheet.rows for at in sheet.filled(row)[:3])
        known = (spot for spot in spots if names.get(sheet.at(*spot)) is not None)
        top, left = next(known, (max(sheet.rows), min(sheet.filled(row)[0] for row in sheet.rows)))

        def merit(row: int) -> tuple[int, int]:
            cells = sheet.rows[row][left + 1 :][:50]
            return sum(map(self.is_a_day, cells)), sum(map(looks_like_a_date, cells))

        header = max((row for row in sheet.rows if row < top), key=merit, default=top)
        if header == top or not merit(header)[0] or names.resembles(sheet.at(header, left)):
            return None
        days, cells = self._days_across(sheet, header, left), []
        for row in (row for row in sheet.rows if row > header):
            name = sheet.at(row, left)
            if names.get(name) is None and merit(row)[1] > 1:
                days = self._days_across(sheet, row, left)
            elif names.get(name) is not None or (
                not _is_decoration(sheet, row, left, list(days)) and not names.is_left_out(name)
            ):
                index = names.find(sheet, row, left)
                cells += [DayCell(index, periods, row, at) for at, periods in days.items()]
        return sheet, cells

    def _days_across(self, sheet: Sheet, header: int, left: int) -> dict[int, list[int]]:
        labels = {at: sheet.at(header, at) for at in sheet.filled(header) if at > left}
        columns = [
            at
            for at, label in labels.items()
            if label_key(label) not in _NOT_DAYS
            and (self.is_a_day(label) or not words.mentions(label, _TALLIES))
        ]
        for at in (at for at in columns if self._is_like_a_date(labels[at])):
            fault = f"{shown(labels[at])} could be a day of the month, or of the plan."
            raise sheet.error(header, at, f'{fault} Write whole dates, or "Day {text_of(labels[at])}".')
        return {at: self.periods.read(sheet, header, at) for at in columns}

    def _refuse_lost_days(self, records: Records) -> None:
        sheet = records.sheet
        used = {label_key(sheet.at(records.header, at)) for at in records.columns.values()}
        for at in sorted(set(sheet.filled(records.header)) - set(records.columns.values())):
            label = sheet.at(records.header, at)
            if label_key(label).rstrip("0123456789") in used:
                raise sheet.error(
                    records.header, at, "this label stands twice. Give each entry a row of its own."
                )
            if "To" not in records.columns and (
                label_key(label) in LENGTHS or words.mentions(label, words.phrases("says_back"))
            ):
                fault = f"{shown(label)} may or may not count weekends and the day of return."
                raise sheet.error(records.header, at, f'{fault} Give the last day in a column "To".')
        for row, at in ((one, at) for one in records.rows for at in sheet.filled(one)):
            value = sheet.at(row, at)
            if sheet.at(records.header, at) is None and (not isinstance(value, str) or self.is_a_day(value)):
                raise sheet.error(row, at, "this column has no label. Give each entry a row of its own.")

    def is_a_day(self, value: Value) -> bool:
        try:
            self.periods.named(value)
        except Unclear as unclear:
            return not isinstance(unclear, NotADay)
        return True

    def _is_like_a_date(self, value: Value) -> bool:
        """A bare number that would mean another day if it were a day of the month."""
        dates, text = self.periods.dates, text_of(value)
        if not (text.isdecimal() and len(text) < 3 and any(date.day == int(text) for date in dates[:31])):
            return False
        return int(text) > len(dates) or dates[int(text) - 1].day != int(text)


def _is_decoration(sheet: Sheet, row: int, left: int, columns: list[int]) -> bool:
    """A total, a heading, or a row of weekdays under the dates."""
    name, cells = sheet.at(row, left), [cell for at in columns if (cell := sheet.at(row, at)) is not None]
    is_unnamed = name is None or label_key(name) in words.WORKER or month_in(name) is not None
    are_weekdays = all(
        weekday_of(text_of(cell)) is not None or month_in(cell) or (len(text_of(cell)) < 3 and len(cells) > 4)
        for cell in cells
    )
    return not cells or words.mentions(name, words.TOTAL) or (is_unnamed and are_weekdays)
