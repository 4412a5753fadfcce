"""Tables that say when something holds: lists with a From and a To, and grids with the days across."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from rotation_core.words import listed
from rotation_core.workbook.layout.date_headings import DateHeading
from rotation_core.workbook.layout.days import Days, When
from rotation_core.workbook.layout.words import NEAR
from rotation_core.workbook.reading.clock_times import is_a_time, times_in
from rotation_core.workbook.reading.day_words import NeedsDates, NotADay, with_choices
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.records import Fields, Records, read_records
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Sheet, Value, address, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear, month_of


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


@dataclass
class DayTables:
    periods: Periods
    notes: list[str]
    reader: TableReader
    _outside: dict[str, list[str]] = field(default_factory=dict)

    def closing_notes(self) -> list[str]:
        return [
            f"{title}: outside the plan's days, so without effect: {listed(cells)}."
            for title, cells in self._outside.items()
        ]

    def records(self, sheet: Sheet, fields: Fields, *needed: str) -> Records:
        when = WHEN | {"Slot": self._slot_labels(sheet)}
        records = read_records(sheet, {**fields, **when}, needed[0], self.notes)
        for label in (label for label in needed if label not in records.columns):
            end = len(sheet.rows[records.header])
            raise sheet.error(records.header, end, f'this sheet needs a column "{label}".')
        if "From" in records.columns:
            self._refuse_lost_days(records)
        return records

    def _slot_labels(self, sheet: Sheet) -> frozenset[str]:
        """Shift may as well mean a crew, so it counts only on a sheet that names a slot."""
        cells = (cell for row in sheet.rows.values() for cell in row if cell is not None)
        return (
            WHEN["Slot"] | {"shift"}
            if self.periods.slots and any(map(self.periods.slots_named, cells))
            else WHEN["Slot"]
        )

    def slot_column(self, sheet: Sheet, header: int) -> dict[str, int]:
        known, labels = self._slot_labels(sheet), sheet.rows.get(header, [])
        return next(({"Slot": at} for at, label in enumerate(labels) if label_key(label) in known), {})

    def read(
        self, sheet: Sheet, row: int, first: int | None, last: int | None = None, onward: bool = False
    ) -> list[int]:
        """As `Periods.read`. A date without a year keeps the one that it was first given."""
        periods, key = self.periods, yearless_key(sheet, row, (first, last))
        if not key or not periods.dates:
            return periods.read(sheet, row, first, last, onward)
        near = NEAR.fullmatch(self.reader.words.of(key))
        periods.near = dt.date.fromisoformat(near[1]) if near else None
        self.reader.settled[key] = f"near {periods.near or periods.middle}"
        try:
            return periods.read(sheet, row, first, last, onward)
        finally:
            periods.near = None

    def when(self, records: Records, row: int, blank_is_all: bool = False, onward: bool = False) -> list[int]:
        sheet, periods = records.sheet, self.periods
        first, last, slot = (records.columns.get(label) for label in WHEN)
        if times := None if onward else times_in(records, row, periods):
            found = self._during(*times, f"{sheet.name}, row {row + 1}")
        elif sheet.at(row, first) is not None or sheet.at(row, last) is not None:
            found = self.read(sheet, row, first, last, onward)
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

    def _during(self, start: dt.datetime, end: dt.datetime, where: str) -> list[int]:
        periods = self.periods
        if (found := periods.during(start, end)) is not None:
            return found
        last = (end - dt.timedelta.resolution).date()
        days = range(periods.days_on(start.date()).start, periods.days_on(last).stop)
        if days:
            self.notes.append(f"{where}: it holds all day, since the plan has no slots named by the hour.")
        return list(range(days.start * periods.per_day, days.stop * periods.per_day))

    def of_headings(self, headings: list[DateHeading], days: Days) -> dict[When, list[int]]:
        """The periods under each heading of a calendar. One that is no date may name a day of the plan."""
        found = {}
        for heading in headings:
            sheet = heading.body.sheet
            if when := days.whens.get((sheet.name, heading.spots)):
                try:
                    found[when] = self._named(heading) if when.label else self._on(when, heading)
                except Unclear as unclear:
                    raise with_choices(sheet.error(*heading.cell, str(unclear)), unclear) from None
        return found

    def _on(self, when: When, heading: DateHeading) -> list[int]:
        periods = self.periods
        if not periods.dates:
            raise NeedsDates(heading.body.value(heading.cell), when.day)
        days = range(periods.days_on(when.day).start, periods.days_on(when.last or when.day).stop)
        slots = (when.time and periods.slots_named(when.time)) or range(periods.per_day)
        if not when.time and (named := heading.rest or self._slot_in(heading.label)):
            slots = periods.slots_named(named) or slots
        return [day * periods.per_day + slot for day in days for slot in slots]

    def _slot_in(self, label: str) -> str:
        return next(
            (slot for slot in self.periods.slots if label.casefold().endswith(f" {slot.casefold()}")), ""
        )

    def _named(self, heading: DateHeading) -> list[int]:
        label = heading.label
        if self._is_like_a_date(label):
            raise Unclear(
                f"{shown(label)} could be a day of the month, or of the plan. "
                f'Write whole dates, or "Day {label}".'
            )
        if not self.is_a_day(label) and words.mentions(label, words.SUMMARY_WORDS | words.TOTAL):
            return []
        sheet = heading.body.sheet
        return self.periods.read(
            replace(sheet, rows={heading.cell[0]: [label] * (heading.cell[1] + 1)}), *heading.cell
        )

    def _refuse_lost_days(self, records: Records) -> None:
        sheet = records.sheet
        used = {label_key(sheet.at(records.header, at)) for at in records.columns.values()}
        for at in sorted(set(sheet.filled(records.header)) - set(records.columns.values())):
            label = sheet.at(records.header, at)
            if all(sheet.at(row, at) is None or is_a_time(sheet.at(row, at)) for row in records.rows):
                continue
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


def yearless_key(sheet: Sheet, row: int, columns: Iterable[int | None]) -> str:
    """How the Layout's words know an entry whose dates have no year. Empty for any other."""
    texts = [cell for at in columns if isinstance(cell := sheet.at(row, at), str)]
    has_a_month = any(month_of(word) for text in texts for word in words.plain_words(text))
    has_a_date = has_a_month or any(re.search(r"\d ?/ ?\d|\d\.\d\d?\.", text) for text in texts)
    if not has_a_date or any(re.search(r"\d{4}|\d[./]\d\d?[./]\d", text) for text in texts):
        return ""
    owner = next(cell for cell in sheet.rows[row] if cell is not None)
    return f"{text_of(owner)}: {' to '.join(map(text_of, texts))}"
