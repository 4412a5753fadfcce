"""Who is away, and when: from lists, from calendars, and from columns beside the skills."""

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import islice, product

import numpy as np

from rotation_core.workbook.layout.extract import Cells, Extract
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import BLANK, DAYS
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.dated.dated_table import DatedTable, guessing_beside
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.day_words import with_choices
from rotation_core.workbook.reading.floor import WORKER_FIELD, Floor
from rotation_core.workbook.reading.grid.colours import colours_of
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.reading.guess.calendars import guess_calendar
from rotation_core.workbook.reading.guess.completing import completed
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.leave_list import guess_leave_list, guess_months, list_table
from rotation_core.workbook.reading.guess.leave_marks import NOT_AWAY
from rotation_core.workbook.reading.places import cell_place
from rotation_core.workbook.reading.records import find_records, with_whole_names
from rotation_core.workbook.reading.sheets.leave_lists import LeaveList
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear, month_in
from rotation_core.workbook.values.numbers import is_number

_FEW_DAYS = 5


class Absences:
    def __init__(self, floor: Floor, reader: TableReader) -> None:
        self.floor, self._reader = floor, reader
        self.away = np.zeros((len(floor.workers), len(floor.days.periods.labels)), bool)
        # Where a turn is a week or a month: by worker and period, the days of leave within it.
        self.short_leave: dict[tuple[int, int], set[dt.date]] = defaultdict(set)

    def settle_short_leave(self) -> None:
        """Once all is read. A few days leave the turn with its holder, and more take it away."""
        periods = self.floor.days.periods
        days = periods.by_day().dates if self.short_leave else []
        lengths = Counter(periods.days_on(day).start for day in days)
        for (worker, period), dates in list(self.short_leave.items()):
            self.away[worker, period] |= (
                len(dates) > _FEW_DAYS or 2 * len(dates) >= lengths[period // periods.per_day]
            )
            if self.away[worker, period]:
                del self.short_leave[worker, period]

    def _enter(self, workers: list[int], periods: list[int], dates: list[dt.date] | None) -> None:
        """`dates` are the days themselves, where they are only part of the periods."""
        if dates is None:
            self.away[np.ix_(workers, periods)] = True
            return
        days = self.floor.days.periods
        for worker, period, date in product(workers, periods, dates):
            if period // days.per_day in days.days_on(date):
                self.short_leave[worker, period].add(date)

    def read(self, sheet: Sheet, told: Table | None = None) -> None:
        """Whatever `told` leaves out is guessed."""
        guessing = guessing_beside(self.floor, self._reader, self.floor.workers)
        if not (table := completed(told, sheet, partial(self._guess, sheet), guessing)):
            return
        table = replace(table, sheets=(sheet.name,))
        if Cells(table, [sheet]).lists_days:
            self._reader.use(UsedTable(table, [sheet]))
            guessing.ask()
            for entry in LeaveList(self.floor, table, sheet).absences():
                self._enter(*entry)
        else:
            self._from_calendar(table, sheet, guessing)

    def _guess(self, sheet: Sheet, guessing: Guessing) -> Table | None:
        floor = self.floor
        if table := guess_months(sheet):
            return table
        if _holds_only_balances(sheet):
            floor.notes.append(f"Not read: the sheet {sheet.name}, which holds no days of leave.")
            return None
        if table := guess_leave_list(sheet, guessing, floor.words, is_leave=True):
            return table if guessing.doubts else self._checked(table, sheet)
        is_a_list = find_records(sheet, WORKER_FIELD | WHEN, "From", least=2)
        if not is_a_list and (table := guess_calendar(sheet, floor.workers, floor.days.is_a_day, guessing)):
            return table
        records = floor.days.records(sheet.unmerged(), WORKER_FIELD, "Worker", "From")
        columns = [records.columns[field] for field in ("Worker", "From", "To") if field in records.columns]
        return list_table(sheet, records.rows, *columns) if records.rows else None

    def _checked(self, table: Table, sheet: Sheet) -> Table:
        """A misspelt label, or a day under no label, is an error."""
        days = list(dict.fromkeys(area.left for area in table.areas("dates")))
        if len(days) < 3:
            whole, first = with_whole_names(sheet.unmerged()), table.areas("people")[0]
            header = max(row for row in sheet.rows if row < first.top)
            labels = zip((first.left, *days), ("Worker", "From", "To"), strict=False)
            usual = whole.edited({(header, at): label for at, label in labels})
            self.floor.days.records(usual, WORKER_FIELD, "Worker", "From")
        return table

    def _from_calendar(self, table: Table, sheet: Sheet, guessing: Guessing) -> None:
        cells = Cells(table, [sheet])
        if not cells.values:
            body = cells.bodies[0]
            colours, _ = colours_of(sheet, (strip.spot(at) for strip in body.strips for at in strip.places))
            sheet, guessing.is_coloured = sheet.edited(colours), bool(colours)
        calendar = DatedTable(self._reader, table, [sheet], guessing, is_beside=True)
        periods = self.floor.days.of_headings(calendar.headings, calendar.extract.days)
        calendar.use()
        workers = {
            name: self.floor.workers.find(sheet, *spot, name)
            for name, spot in _marked(calendar.extract).items()
        }
        turns = [tuple(some) for when, some in periods.items() if some and not (when.label or when.last)]
        is_finer = self.floor.days.periods.period != "day" and len(turns) > 2 * len(set(turns))
        for entry in calendar.extract.absences:
            if entry.when and entry.person in workers:
                dates = [entry.when.day] if is_finer and not entry.when.label else None
                self._enter([workers[entry.person]], periods[entry.when], dates)

    def read_columns(self, sheet: Sheet, columns: list[tuple[str, list[Spot]]]) -> None:
        """Columns of another table, each with its label and every worker's cell."""
        ends = [spots for label, spots in columns if words.labels("to") & set(words.plain_words(label)[1:])]
        for label, spots in (column for column in columns if column[1] not in ends[:1] or len(columns) == 1):
            is_start = bool(ends) and bool(words.labels("from") & set(words.plain_words(label)))
            for worker, spot in enumerate(spots):
                if words.mark_of(sheet.value(*spot)) not in NOT_AWAY:
                    end = sheet.value(*ends[0][worker]) if is_start else None
                    self.away[worker, self._days_in(sheet, spot, label, end)] = True

    def _days_in(self, sheet: Sheet, spot: Spot, label: str, end: Value) -> list[int]:
        periods, value = self.floor.days.periods, sheet.at(*spot)
        if words.mark_of(value) in words.YES | words.CROSS or label_key(value) in words.AWAY:
            return list(range(len(periods.labels)))
        if (
            is_number(value)
            and end is None
            and len(text_of(value)) < 5
            and not self.floor.words.says(label, DAYS)
        ):
            days = choice("The day of the plan on which they are away", **meaning(label, DAYS))
            count = choice(f"A count: leave out {shown(label)}", skip=label)
            fits_the_plan = isinstance(value, float) and value.is_integer() and value <= periods.n_days
            raise asking(
                sheet.error(*spot, f"what is the number under {shown(label)}?"),
                *((days, count) if fits_the_plan else (count, days)),
            )
        try:
            if end is not None:
                return periods.named(f"{text_of(value)} to {text_of(end)}")
            weekly = periods.weekly(text_of(value))
            return periods.meant(value) if weekly is None else weekly
        except Unclear as unclear:
            error = sheet.error(*spot, str(unclear))
            if (asked := with_choices(error, unclear)) is not error:
                raise asked from None
            choices = (
                choice("Pass over this cell", skip=cell_place(sheet, spot)),
                choice(f"Leave out {shown(label)}", skip=label),
            )
            raise asking(error, *choices, is_slip=True) from None


def _marked(found: Extract) -> dict[str, Spot]:
    """Where each name stands, of those against which something is written."""
    names = {entry.person for entry in found.absences if entry.sheet.at(*entry.spot) is not None}
    return {name: spot for name, (_, spot) in found.people.items() if name in names or BLANK in found.words}


def _holds_only_balances(sheet: Sheet) -> bool:
    labels = [cell for row in islice(sheet.rows.values(), 5) for cell in row]
    cells = (cell for row in islice(sheet.rows.values(), 200) for cell in row if cell is not None)
    is_narrow = max(map(len, sheet.rows.values())) < 12
    return (
        is_narrow
        and any(words.mentions(label, words.phrases("balance")) for label in labels)
        and not any(
            is_a_day(text_of(cell)) or month_in(cell) or label_key(cell) in WHEN["From"] - {"days"}
            for cell in cells
        )
    )
