"""Who is away, and when: from lists, from calendars, and from columns beside the skills."""

import re
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from rotation_core.words import counted, listed
from rotation_core.workbook.questions import Ticks, asking, choice
from rotation_core.workbook.reading.day_tables import WHEN, DayCell
from rotation_core.workbook.reading.day_words import with_choices
from rotation_core.workbook.reading.floor import WORKER_FIELD, Floor
from rotation_core.workbook.reading.grid.colours import colours_of
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.reading.months import year_of
from rotation_core.workbook.reading.places import Places, cell_place
from rotation_core.workbook.reading.records import Records, find_records, with_whole_names
from rotation_core.workbook.reading.sheets.leave_lists import with_usual_labels
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import MONTHS, Unclear, month_in
from rotation_core.workbook.values.names import names_in
from rotation_core.workbook.values.numbers import is_number

BLANK = "blank"
_HOURS = re.compile(r"\d[\d:.]* ?[ap]?m? ?[-–] ?\d[\d:.]* ?[ap]?m?")
_NOT_AWAY = words.NO | {"0", ""}


@dataclass
class Absences:
    floor: Floor
    values: Values

    def __post_init__(self) -> None:
        self.away = np.zeros((len(self.floor.workers), len(self.floor.days.periods.labels)), bool)

    def read(self, sheet: Sheet) -> None:
        floor, sheet = self.floor, with_whole_names(sheet)
        if blocks := repeated_spans(sheet):
            for records in blocks:
                self._from_list(records)
            return
        if self._from_months(sheet):
            return
        if _holds_only_balances(sheet):
            floor.notes.append(f"Not read: the sheet {sheet.name}, which holds no days of leave.")
            return
        sheet = with_usual_labels(sheet, floor, Places(self.values["use"]))
        if _is_a_list(sheet) or not (found := floor.days.grid(sheet, floor.workers, WORKER_FIELD)):
            self._from_list(floor.days.records(sheet, WORKER_FIELD, "Worker", "From"))
        else:
            self._from_calendar(*found)

    def read_columns(self, sheet: Sheet, columns: list[tuple[str, list[Spot]]]) -> None:
        """Columns of another table, each with its label and every worker's cell."""
        ends = [spots for label, spots in columns if words.labels("to") & set(words.plain_words(label)[1:])]
        for label, spots in (column for column in columns if column[1] not in ends[:1] or len(columns) == 1):
            is_start = bool(ends) and bool(words.labels("from") & set(words.plain_words(label)))
            for worker, spot in enumerate(spots):
                if words.mark_of(sheet.value(*spot)) not in _NOT_AWAY:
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
            and not Places(self.values["use"]).has(f"{label} as days")
        ):
            days = choice("The day of the plan on which they are away", use=f"{label} as days")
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
            return periods.named(value) if weekly is None else weekly
        except Unclear as unclear:
            error = sheet.error(*spot, str(unclear))
            if (asked := with_choices(error, unclear)) is not error:
                raise asked from None
            choices = (
                choice("Pass over this cell", skip=cell_place(sheet, spot)),
                choice(f"Leave out {shown(label)}", skip=label),
            )
            raise asking(error, *choices, is_slip=True) from None

    def _from_list(self, records: Records) -> None:
        floor, sheet = self.floor, records.sheet
        rows = floor.rows_of(records)
        self._ask_about_strangers(sheet, [(row, records.columns["Worker"]) for row in rows])
        struck = {
            row
            for row, _ in sheet.looks.struck([(row, at) for row in rows for at in records.columns.values()])
        }
        for row in rows:
            called_off = [cell for cell in sheet.rows[row] if label_key(cell) in words.CALLED_OFF]
            if called_off:
                floor.notes.append(f"{sheet.name}: skipped row {row + 1}, which says {shown(called_off[0])}.")
                continue
            if row in struck:
                floor.notes.append(f"{sheet.name}: row {row + 1} is struck out, but still counts as leave.")
            self.away[np.ix_(self._people_in(records, row), self._days_of(records, row))] = True

    def _people_in(self, records: Records, row: int) -> list[int]:
        workers, column = self.floor.workers, records.columns["Worker"]
        several = [workers.get(name) for name in names_in(records.sheet.at(row, column), workers)]
        known = [worker for worker in several if worker is not None]
        return known if len(known) == len(several) else [workers.find(records.sheet, row, column)]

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
        sheet, column, use = records.sheet, records.columns["From"], Places(self.values["use"])
        cell = cell_place(sheet, (row, column))
        if use.has(f"{cell} onward") or not self.floor.days.periods.read(sheet, row, column):
            return False
        if use.has(f"{cell} alone"):
            return True
        alone = choice("Only then", use=f"{cell} alone")
        raise asking(
            sheet.error(row, column, f"this has no last day, and says {shown(reason)}. How long is it?"),
            choice("From then on", use=f"{cell} onward"),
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
                skip="; ".join(strangers),
            )
            raise asking(sheet.error(*names[strangers[0]], fault), leave_out, is_slip=True)

    def _from_months(self, sheet: Sheet) -> bool:
        """A column for each month, with its days of leave written in each cell."""
        floor = self.floor
        for header in list(sheet.rows)[:10]:
            months = {at: found for at in sheet.filled(header) if (found := month_in(sheet.at(header, at)))}
            names = [at for at in sheet.filled(header) if label_key(sheet.at(header, at)) in words.WORKER]
            if (
                len(set(months.values())) > 1
                and names
                and len(months) >= len(sheet.filled(header)) - 4
                and sheet.at(header + 1, names[0]) is not None
            ):
                break
        else:
            return False
        for row in (
            row
            for row in sheet.rows
            if row > header and not floor.workers.is_left_out(sheet.at(row, names[0]))
        ):
            for at, (year, month) in months.items():
                if (
                    words.mark_of(text := sheet.value(row, at)) in _NOT_AWAY
                    or label_key(sheet.at(row, names[0])) in words.TOTAL
                ):
                    continue
                if isinstance(text, float) and not Places(self.values["use"]).has(f"{sheet.name} as days"):
                    doubt = sheet.error(row, at, f"is {shown(text)} a day of the month, or a count of days?")
                    raise asking(
                        doubt,
                        choice("A day of the month", use=f"{sheet.name} as days"),
                        choice(f"A count: plan without {sheet.name}", skip=sheet.name),
                    )
                ending = f" {MONTHS[month - 1]} {year or year_of(sheet, month, floor.days.periods)}"
                for part in re.split("[,;&+]", text_of(text)):
                    whole = part.strip() + (
                        ending if re.fullmatch(r"\s*\d\d?(\s*(-|–|to)\s*\d\d?)?\s*", part) else ""
                    )
                    days = floor.days.periods.read(replace(sheet, rows={row: [*[None] * at, whole]}), row, at)
                    self.away[floor.workers.find(sheet, row, names[0]), days] = True
        return True

    def _from_calendar(self, sheet: Sheet, cells: list[DayCell]) -> None:
        spots = [(cell.row, cell.column) for cell in cells]
        colours: dict[Spot, str] = {}
        if not sheet.is_turned and all(sheet.at(*spot) is None for spot in spots):
            colours, _ = colours_of(sheet, spots)
            sheet = sheet.edited(colours)
        marks: dict[str, Spot] = {}
        for cell, spot in zip(cells, spots, strict=True):
            if cell.periods or not self.floor.days.periods.dates:
                marks.setdefault(words.mark_of(sheet.value(*spot)), spot)
        every = {words.mark_of(sheet.at(*spot)) for spot in spots}
        if every - _NOT_AWAY == {"1"} and not self.values["away_mark"]:
            self._ask_about_ones(sheet, spots)
        away = self._away_marks(sheet, marks, is_only_mark=len(every - _NOT_AWAY) == 1 and not colours)
        for cell, spot in zip(cells, spots, strict=True):
            if words.mark_of(sheet.at(*spot)) in away:
                self.away[cell.owner, cell.periods] = True

    def _ask_about_ones(self, sheet: Sheet, spots: list[Spot]) -> None:
        """Most people are there on most days, so a sheet that is mostly 1s is likely one of attendance."""
        ones = [spot for spot in spots if text_of(sheet.at(*spot)) == "1"]
        is_titled_leave = words.mentions(sheet.name, words.ABOUT_LEAVE)
        if 2 * len(ones) > len(spots) or words.mentions(sheet.name, words.phrases("about_attendance")):
            away = choice("Away", away_mark="1")
            raise asking(
                sheet.error(*ones[0], "does 1 mean present or away?"),
                choice("Present: 0 or a blank means away", away_mark=BLANK),
                away,
                for_a_script=away if is_titled_leave and len(spots) < 20 else None,
            )

    def _away_marks(self, sheet: Sheet, marks: dict[str, Spot], is_only_mark: bool) -> set[str]:
        own = marks_in(self.values["away_mark"])
        if BLANK in own:
            return {mark for mark in marks if mark in _NOT_AWAY | own or label_key(mark) in words.AWAY}
        used = [mark for mark in marks if mark not in _NOT_AWAY]
        present = {
            mark
            for mark in used
            if mark in words.YES | words.PRESENT
            or (is_number(mark) and mark != "1")
            or _HOURS.fullmatch(mark)
        }
        sure = {
            mark
            for mark in used
            if label_key(mark) in words.AWAY or mark in words.CROSS or (is_only_mark and mark not in present)
        }
        if own or len(sure) == len(used):
            return sure | own
        doubtful = [mark for mark in used if mark not in sure]
        likely = [mark for mark in doubtful if mark not in present or mark in ("0.5", "y", "yes")]
        readings = dict.fromkeys(
            tuple(found) for found in (likely, doubtful, *([mark] for mark in doubtful[:6])) if found
        )
        choices = [
            choice(f"Away: {listed([*sorted(sure), *found])}", away_mark=", ".join(found))
            for found in readings
        ]
        none = (
            choice(f"Away: {listed(sorted(sure))}", away_mark=", ".join(sorted(sure)))
            if sure
            else choice("They mean present, and a blank means away", away_mark=BLANK)
        )
        choices.insert(len(choices) if likely else 0, none)
        first = marks[doubtful[0]]
        raise asking(
            sheet.error(
                *first, f"{shown(sheet.at(*first))} could mean present or away. Which marks mean away?"
            ),
            *choices,
            ticks=Ticks(tuple(doubtful), "away_mark") if len(doubtful) > 2 else None,
        )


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


def _is_a_list(sheet: Sheet) -> bool:
    records = find_records(sheet, WORKER_FIELD | WHEN, "From", least=2)
    return records is not None and "Worker" in records.columns and len(records.unknown) < 2


def repeated_spans(sheet: Sheet) -> list[Records]:
    """A tracker with a From and a To for each month, or for each of several leaves."""
    for header in list(sheet.rows)[:10]:
        keys = {at: label_key(sheet.at(header, at)).rstrip("0123456789") for at in sheet.filled(header)}
        starts = [at for at, key in keys.items() if key in WHEN["From"] and keys.get(at + 1) in WHEN["To"]]
        above = [row for row in sheet.rows if header - 3 < row <= header]
        names = [
            at for row in above for at in sheet.filled(row) if label_key(sheet.at(row, at)) in words.WORKER
        ]
        if len(starts) > 1 and names:
            return [
                Records(
                    sheet,
                    header,
                    {"Worker": names[0], "From": at, "To": at + 1},
                    [
                        row
                        for row in sheet.rows
                        if row > header and (sheet.at(row, at) or sheet.at(row, at + 1))
                    ],
                    [],
                )
                for at in starts
            ]
    return []
