"""Who is away by a table whose cells name the days: with a From and a To, or a column for each month."""

import datetime as dt
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from rotation_core.errors import InputError
from rotation_core.words import counted, listed
from rotation_core.workbook.layout.ranges import columns_of, rows_of, turned
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.layout.words import (
    ALONE,
    CALENDAR_DAYS,
    DAY_OF_RETURN,
    DAYS,
    LAST_DAY,
    NOTHING,
    ONWARD,
    WORKING_DAYS,
    Words,
)
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.day_tables import yearless_key
from rotation_core.workbook.reading.day_words import with_choices
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.guess.leave_list import is_a_length
from rotation_core.workbook.reading.guess.leave_marks import NOT_AWAY
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.places import cell_place
from rotation_core.workbook.reading.records import Records, with_joined_names
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.settings import list_of
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, plain, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import MONTHS, Unclear, month_in, months_after
from rotation_core.workbook.values.names import names_in


class Leave(NamedTuple):
    """One entry. `dates` are its own days, where each period is a week or a month."""

    workers: list[int]
    periods: list[int]
    dates: list[dt.date] | None


@dataclass
class LeaveList:
    floor: Floor
    table: Table
    sheet: Sheet

    def absences(self) -> Iterator[Leave]:
        sheet, table = self.sheet, self.table
        if table.people and len(rows_of(table.people[0])) < len(columns_of(table.people[0])) > 2:
            ranges = {key: tuple(map(turned, table.areas(key))) for key in RANGES}
            sheet, table = sheet.turned(), table.with_ranges(ranges)
        names = list(dict.fromkeys(at for area in table.areas("people") for at in columns_of(area)))
        rows = [row for row in sheet.rows if any(row in rows_of(area) for area in table.areas("people"))]
        sheet = with_joined_names(sheet.unmerged(), rows, names)
        header = max((row for row in sheet.rows if rows and row < rows[0]), default=-1)
        rows = [row for row in rows if not self._is_passed_over(sheet, header, row, names[0])]
        self._ask_about_strangers(sheet, [(row, names[0]) for row in rows])
        days = list(
            dict.fromkeys(at for area in table.cells or table.areas("dates") for at in columns_of(area))
        )
        are_spans = not table.cells and len(days) % 2 == 0
        for columns in zip(days[::2], days[1::2], strict=True) if are_spans else zip(days):
            fields = dict(zip(("Worker", "From", "To"), (names[0], *columns), strict=False))
            records = Records(sheet, header, fields | self.floor.days.slot_column(sheet, header), rows, [])
            records.sheet = (
                self._with_months(records) if table.cells and table.dates else self._with_last_days(records)
            )
            yield from self._from_records(records, must_name_days=len(days) < 3 and self._is_our_list)

    @property
    def _is_our_list(self) -> bool:
        """There, a name without a day is a slip. Elsewhere it is someone who is never away."""
        return role_of(self.sheet.name) == "Absences" and self.table.source is not Source.TOLD

    def _is_passed_over(self, sheet: Sheet, header: int, row: int, names: int) -> bool:
        name = sheet.at(row, names)
        if name is not None and label_key(name) == label_key(sheet.at(header, names)):
            return True
        if called_off := [cell for cell in sheet.rows[row] if label_key(cell) in words.CALLED_OFF]:
            self.floor.notes.append(
                f"{sheet.name}: skipped row {row + 1}, which says {shown(called_off[0])}."
            )
        return (
            bool(called_off)
            or self.floor.workers.is_left_out(name)
            or self.floor.words.says(text_of(name), NOTHING)
        )

    def _from_records(self, records: Records, must_name_days: bool) -> Iterator[Leave]:
        sheet, columns = records.sheet, records.columns
        said = Words(self.table.words, self.floor.words.as_told)
        spots = [(row, at) for row in records.rows for at in columns.values()]
        struck = {row for row, _ in sheet.looks.struck(spots)}
        for row in records.rows:
            days = [sheet.at(row, columns.get(field)) for field in ("From", "To")]
            is_blank = all(day is None or said.says(text_of(day), NOTHING) for day in days)
            if is_blank and not (must_name_days and sheet.at(row, columns["Worker"]) is not None):
                continue
            if row in struck:
                self.floor.notes.append(
                    f"{sheet.name}: row {row + 1} is struck out, but still counts as leave."
                )
            workers, periods = self._people_in(records, row), self._days_of(records, row)
            self._doubt_the_year(records, row, workers, periods)
            yield Leave(workers, periods, self._dates_within_turns(records, row, periods))

    def _dates_within_turns(self, records: Records, row: int, turns: list[int]) -> list[dt.date] | None:
        """A turn that is named by its number, its label or its first day alone is meant whole."""
        periods, sheet = self.floor.days.periods, records.sheet
        first, last = records.columns.get("From"), records.columns.get("To")
        if periods.period == "day" or not periods.dates or not turns:
            return None
        daily = periods.by_day()
        try:
            dates = [daily.dates[day] for day in daily.read(sheet, row, first, last)]
        except InputError:
            return None
        is_a_name = len(dates) == 1 and dates[0] in periods.dates and sheet.at(row, last) is None
        is_alike = {turn // periods.per_day for turn in turns} == {
            periods.days_on(day).start for day in dates
        }
        return dates if is_alike and not (is_a_name or daily.uses_numbers) else None

    def _doubt_the_year(self, records: Records, row: int, workers: list[int], periods: list[int]) -> None:
        """Earlier versions kept no year.

        Where the totals hold enough leave that no record shows, it may be old.
        """
        floor, sheet = self.floor, records.sheet
        key = yearless_key(sheet, row, map(records.columns.get, ("From", "To")))
        if (
            not key
            or key in floor.words
            or not periods
            or not all(floor.was_away_a_year_ago(one, periods) for one in workers)
        ):
            return
        day = floor.days.periods.dates[periods[0] // floor.days.periods.per_day]
        past = choice(f"{day.year - 1}: it is over", **meaning(key, f"near {months_after(day, -12)}"))
        doubt = sheet.error(row, records.columns["From"], "this has no year. Which is meant?")
        raise asking(doubt, past, choice(str(day.year), **meaning(key, f"near {day}")), for_a_script=past)

    def _with_months(self, records: Records) -> Sheet:
        """Under March, "3, 5-7" becomes whole dates."""
        sheet, column, periods = records.sheet, records.columns["From"], self.floor.days.periods
        if not (found := month_in(sheet.at(records.header, column))):
            return sheet
        ending = f" {MONTHS[found[1] - 1]} {found[0] or _year_of(sheet, found[1], periods)}"
        edits: dict[Spot, Value] = {}
        for row in records.rows:
            value = sheet.value(row, column)
            if words.mark_of(value) in NOT_AWAY:
                edits[row, column] = None
                continue
            if isinstance(value, float) and not self.floor.words.says(sheet.name, DAYS):
                raise asking(
                    sheet.error(row, column, f"is {shown(value)} a day of the month, or a count of days?"),
                    choice("A day of the month", **meaning(sheet.name, DAYS)),
                    choice(f"A count: plan without {sheet.name}", skip=sheet.name),
                )
            parts = map(str.strip, re.split("[,;&+]", text_of(value)))
            edits[row, column] = ", ".join(
                part + ending if re.fullmatch(r"\d\d?(\s*(-|–|to)\s*\d\d?)?", part) else part
                for part in parts
            )
        return sheet.edited(edits)

    def _with_last_days(self, records: Records) -> Sheet:
        """Where the second column gives the day of return, or a number of days."""
        sheet, column, said = records.sheet, records.columns.get("To"), self.floor.words
        label = text_of(sheet.at(records.header, column))
        if column is None or said.says(label, LAST_DAY):
            return sheet
        if said.says(label, WORKING_DAYS) or said.says(label, CALENDAR_DAYS):
            are_working = said.says(label, WORKING_DAYS)
            return sheet.edited(
                {(row, column): self._last_day(records, row, are_working) for row in records.rows}
            )
        if not said.says(label, DAY_OF_RETURN) and not words.mentions(label, words.phrases("says_back")):
            return sheet
        self.floor.notes.append(f"{sheet.name}: leave ends the day before {shown(label)}.")
        back = {row: day for row in records.rows if (day := self._date(sheet, row, column))}
        return sheet.edited({(row, column): plain(day - dt.timedelta(1)) for row, day in back.items()})

    def _last_day(self, records: Records, row: int, are_working: bool) -> Value:
        sheet, column = records.sheet, records.columns["To"]
        first, length = self._date(sheet, row, records.columns["From"]), sheet.at(row, column)
        if length is None:
            return None
        if first is None or not isinstance(length, float) or not is_a_length(length):
            raise sheet.error(row, column, "this needs a number of days, and a date for the first of them.")
        week = [not are_working or day in self.floor.days.periods.working for day in range(7)]
        return plain(np.busday_offset(first, math.ceil(length) - 1, "forward", week).item())

    def _date(self, sheet: Sheet, row: int, column: int) -> dt.date | None:
        try:
            return self.floor.days.periods.date_in(sheet.at(row, column))
        except Unclear as unclear:
            raise with_choices(sheet.error(row, column, str(unclear)), unclear) from None

    def _people_in(self, records: Records, row: int) -> list[int]:
        workers, column = self.floor.workers, records.columns["Worker"]
        several = [self._worker_called(name) for name in names_in(records.sheet.at(row, column), workers)]
        known = [worker for worker in several if worker is not None]
        return known if len(known) == len(several) else [workers.find(records.sheet, row, column)]

    def _worker_called(self, name: Value) -> int | None:
        """A first name will do, if only one person has it."""
        workers = self.floor.workers
        if workers.get(name) is None and (whole := workers.whole_name_of(name)):
            self.floor.notes.append(f"{self.sheet.name}: {shown(name)} was taken for {whole}.")
            return workers.get(whole)
        return workers.get(name)

    def _days_of(self, records: Records, row: int) -> list[int]:
        sheet, last = records.sheet, records.columns.get("To")
        end = sheet.at(row, last)
        said = [
            cell
            for cell in (sheet.rows[row] if end is None else [end])
            if words.mentions(cell, words.OPEN_ENDED)
        ]
        if not said or (end is None and self._is_one_day(records, row, said[0])):
            return self.floor.days.when(records, row)
        self.floor.notes.append(f"{sheet.name}: row {row + 1} says {shown(said[0])}, so it has no end.")
        columns = {field: at for field, at in records.columns.items() if field != "To"}
        return self.floor.days.when(replace(records, columns=columns), row, onward=True)

    def _is_one_day(self, records: Records, row: int, reason: Value) -> bool:
        """For a row with no To, and a reason such as "ongoing". One that began before the plan goes on."""
        sheet, column, said = records.sheet, records.columns["From"], self.floor.words
        cell = cell_place(sheet, (row, column))
        if said.says(cell, ONWARD) or not self.floor.days.periods.read(sheet, row, column):
            return False
        if said.says(cell, ALONE):
            return True
        alone = choice("Only then", **meaning(cell, ALONE))
        raise asking(
            sheet.error(row, column, f"this has no last day, and says {shown(reason)}. How long is it?"),
            choice("From then on", **meaning(cell, ONWARD)),
            alone,
            for_a_script=alone,
        )

    def _ask_about_strangers(self, sheet: Sheet, spots: list[Spot]) -> None:
        """A firm's list of leave has people from other teams, and one question covers them all."""
        workers = self.floor.workers
        names = {text_of(sheet.at(*spot)): spot for spot in spots[::-1] if sheet.at(*spot) is not None}
        strangers = [
            name
            for name in reversed(names)
            if all(workers.get(part) is None for part in names_in(name, workers)) and not workers.likely(name)
        ]
        if len(strangers) > 1:
            fault = (
                f"there is no worker {listed(map(shown, strangers), most=5, last='or')} in {workers.source}."
            )
            leave_out = choice(
                f"These {counted(len(strangers), 'name')} are not part of this plan",
                skip=list_of(strangers),
            )
            raise asking(sheet.error(*names[strangers[0]], fault), leave_out, is_slip=True)


def _year_of(sheet: Sheet, month: int, periods: Periods) -> int:
    """The one in the sheet's name or title, or else the one that puts the month nearest the plan."""
    titles = [
        sheet.name,
        *(cell for row in islice(sheet.rows.values(), 2) for cell in row[:3] if isinstance(cell, str)),
    ]
    years = {int(year) for title in titles for year in re.findall(r"(?<![\d/-])20\d\d(?![\d/-])", title)}
    near = periods.dates[0] if periods.dates else dt.date.today()
    return years.pop() if len(years) == 1 else near.year + round((near.month - month) / 12)
