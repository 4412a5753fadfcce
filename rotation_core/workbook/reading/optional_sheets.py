"""The sheets beside the main table, which together with it make the Problem and its Rules."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from rotation_core.model.arrays import Bools, Floats
from rotation_core.model.calendar import LONGEST_MONTH, Calendar
from rotation_core.model.problem import Problem
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules
from rotation_core.words import listed
from rotation_core.workbook.reading.dated.applying import Applied
from rotation_core.workbook.reading.dated.choosing import DatedTables
from rotation_core.workbook.reading.floor import Floor, offering_to_skip
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.roster import (
    Roster,
    ask_about_new_names,
    read_history,
    read_roster,
)
from rotation_core.workbook.reading.safety import heavy_rules, lapsed_bars, read_safety
from rotation_core.workbook.reading.sheet_roles import (
    earlier_titles,
)
from rotation_core.workbook.reading.sheets import workers_and_tasks as details
from rotation_core.workbook.reading.sheets.absences import Absences
from rotation_core.workbook.reading.sheets.changes import read_changes, with_bars
from rotation_core.workbook.reading.sheets.headcount import (
    UsualPlaces,
    read_headcounts,
    with_everyone_placed,
)
from rotation_core.workbook.reading.sheets.hours import not_employed, off_duty, own_hours
from rotation_core.workbook.reading.sheets.moves import read_moves
from rotation_core.workbook.reading.sheets.on_top import tasks_on_top
from rotation_core.workbook.reading.sheets.pins import read_pins
from rotation_core.workbook.reading.sheets.remarks import Remarks
from rotation_core.workbook.reading.sheets.rules import RulesSheet
from rotation_core.workbook.reading.sheets.totals import Past, past_of, read_totals
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.settings import SETTINGS
from rotation_core.workbook.sources.cells import Sheet, label_key, text_of
from rotation_core.workbook.values.names import names_in

Part = TypeVar("Part")


@dataclass
class OptionalSheets:
    """`sheets` are by role. Those that prove to be of use are taken out of `unread`."""

    reader: TableReader
    floor: Floor
    tables: Tables
    sheets: dict[str, Sheet]
    diary: Applied | None
    unread: list[str]
    rule_sheets: list[Sheet]

    def __post_init__(self) -> None:
        self.settings = self.reader.settings
        self._add_details()
        self.safety = read_safety(
            self.reader, self.floor, self.tables, self.unread, self.sheets, self.rule_sheets
        )
        self._named_loads = dict(self.safety.loads.by_name)
        self.places = UsualPlaces(self.floor, self.tables.grid.task_details, self.settings, self.diary)
        self.hours = own_hours(self.floor, self.tables.grid.worker_details)

    @cached_property
    def off_duty(self) -> Bools:
        return off_duty(self.floor, self.tables.grid.worker_details, self.hours)

    def optional(self, role: str, read: Callable[[Sheet], Part]) -> Part | None:
        if role not in self.sheets or not self.sheets[role].rows:
            return None
        with offering_to_skip(self.sheets[role]):
            return read(self.sheets[role])

    @cached_property
    def _past(self) -> Past | None:
        return self.optional("Totals", lambda sheet: read_totals(self.floor, sheet))

    def note_unrecorded_leave(self, history: Roster | None) -> None:
        if (
            history
            and self._past
            and (n_periods := int((self._past.totals.present + self._past.totals.away).max()))
            > len(history.labels)
        ):
            recorded = (history.away * history.is_listed[:, None]).sum(axis=1)
            self.floor.unrecorded_leave = (self._past.totals.away - recorded).tolist()
            self.floor.n_periods_so_far = n_periods

    def with_earlier_days(self, history: Roster | None, reach: int) -> Roster | None:
        """The sheets of earlier days are read only as far back as a rule looks."""
        floor, book = self.floor, self.reader.book
        for title in reversed(earlier_titles(book)):
            if history is None or len(history.labels) >= reach:
                break
            history = history.after(read_roster(book.load(title), floor.workers, floor.tasks, []))
        return history

    def history(self) -> Roster | None:
        floor = self.floor
        history = self.optional(
            "Past days",
            lambda sheet: read_history(sheet, floor.workers, floor.tasks, floor.days.periods, floor.notes),
        )
        if history:
            ask_about_new_names(history, floor.workers, floor.words)
            self._note_corrections(history)
        elif self.diary and not self.diary.stands and self.diary.roster.labels:
            return self.diary.roster
        return history

    def _note_corrections(self, history: Roster) -> None:
        """Their own rota was taken onto Past days once, and is not read for turns again."""
        if not self.diary or self.diary.stands or history.labels[:1] != self.diary.roster.labels[:1]:
            return
        own = self.diary.roster
        size = min(len(own.labels), len(history.labels))
        differs = (own.assignment[:, :size] != history.assignment[:, :size]).any(axis=0)
        if days := listed((own.labels[at] for at in np.flatnonzero(differs)), most=3):
            titles = f"{self.diary.diary.sheet.name} and {history.sheet.name}"
            self.floor.notes.append(f"{titles} differ for {days}. It is {history.sheet.name} that counts.")

    def problem(self, absent: Bools, history: Roster | None) -> tuple[Problem, dict[str, list[float]]]:
        """Also how far ahead each person is on each share."""
        floor, grid, periods = self.floor, self.tables.grid, self.floor.days.periods
        places = self.places.by_period()
        self.optional("Headcount", lambda sheet: read_headcounts(floor, self.reader, sheet, places))
        costs, hours = self._costs(), self.hours
        past = self._past
        if history and not past:
            past = past_of(history, np.asarray(~np.isnan(np.atleast_3d(costs)).all(axis=2)))
        on_top = tasks_on_top(floor.tasks, grid.task_details, self.settings)
        problem = Problem(
            costs,
            periods.labels,
            workers=grid.workers.names,
            tasks=grid.tasks.names,
            maximize=self.tables.kind == "scores",
            absent=absent | self.off_duty | not_employed(floor, grid.worker_details),
            headcount=places[..., 0],
            min_headcount=places[..., 1],
            priority=details.priorities(grid.task_details, len(grid.tasks)),
            pinned=[
                *(self.optional("Pins", lambda sheet: read_pins(floor, sheet)) or ()),
                *(self.diary.pins(on_top) if self.diary else ()),
            ],
            history=history.assignment if history else None,
            past_absent=history.away if history else None,
            past_further=history.further if history else None,
            on_top=on_top,
            shares=self._shares(),
            totals=past.totals if past else None,
            learning=self._learning(),
            open_start=bool(self.settings.values["open_start"]),
            allow_gaps=bool(self.settings.values["allow_gaps"]),
            calendar=Calendar(
                slots=periods.per_day,
                dates=periods.dates or None,
                weekdays=periods.working if periods.weekdays else _weekday_of_weeks(periods),
                hours=hours if any(hours) else None,
                past_dates=_past_dates(periods, history),
                period=periods.period,
            ),
        )
        problem = with_everyone_placed(problem) if self.places.takes_everyone else problem
        return problem, past.ahead if past else {}

    def _add_details(self) -> None:
        grid, notes = self.tables.grid, self.floor.notes
        self.optional(
            "Workers",
            lambda sheet: details.add_details(
                grid.worker_details, sheet, grid.workers, details.WORKER_SHEET_FIELDS, notes
            ),
        )
        self.optional(
            "Tasks",
            lambda sheet: details.add_details(
                grid.task_details, sheet, grid.tasks, details.task_fields_on(sheet), notes
            ),
        )
        for sheet, label, spots in self.tables.remarks():
            for name in ("Joins", "Leaves", "Learning"):
                if label_key(label) in details.WORKER_SHEET_FIELDS[name]:
                    cells = {worker: (sheet, *spot) for worker, spot in enumerate(spots)}
                    grid.worker_details[name] = cells | grid.worker_details.get(name, {})

    def _shares(self) -> Floats:
        grid = self.tables.grid
        own = details.shares(grid.worker_details, len(grid.workers), self.settings.values["decimal_mark"])
        if self.settings.values["repeats"] == "share" and self.tables.kind != "lists":
            raise self.settings.error(
                "repeats", "Repeated names = share is for a list of names. Use the column Share on Workers."
            )
        return np.asarray(
            np.multiply(own or 1.0, [grid.times_listed.get(name, 1) for name in grid.workers.names])
        )

    def _learning(self) -> list[tuple[int, int]]:
        tasks, found = (
            self.floor.tasks,
            self.tables.one_level_short() if self.settings.values["learners"] else [],
        )
        for worker, (sheet, row, column) in self.tables.grid.worker_details.get("Learning", {}).items():
            names = (text_of(name).strip() for name in names_in(sheet.at(row, column), tasks))
            found += [
                (worker, tasks.find(sheet, row, column, name))
                for name in names
                if name and not tasks.is_left_out(name)
            ]
        return found

    def _costs(self) -> Floats:
        periods = self.floor.days.periods
        costs, bars = self.tables.costs_and_bars(periods, self.floor.notes)
        if self.reader.has_used("expiry"):
            bars = with_bars(bars, lapsed_bars(self.safety, self.floor))
        has_costs, values = self.tables.costs is not None, self.settings.values
        dated = self.optional(
            "Changes", lambda sheet: read_changes(self.floor, sheet, costs, bars, has_costs, values)
        )
        return self.safety.barring(with_bars(costs, bars) if dated is None else dated, len(periods.labels))

    def rules(self, ahead: dict[str, list[float]], n_past: int) -> Rules:
        grid, settings, periods = self.tables.grid, self.settings, self.floor.days.periods
        rules = {key: settings.values[key] for key, setting in SETTINGS.items() if setting.is_rule}
        rules |= details.worker_limits(grid.worker_details, len(grid.workers), settings)
        rules |= details.loads(grid.task_details, len(grid.tasks), settings, self._named_loads)
        if isinstance(rules["load"], list | tuple):
            self.safety.loads.by_name["noise" if "Noise" in grid.task_details else ""] = list(rules["load"])
        if rules["shift_length"] is None and (periods.slots or settings.values["noise_standard"]):
            # A noise dose is a dose for one day.
            rules["shift_length"] = periods.per_day
        moves = [details.group_moves(grid.task_details, len(grid.tasks), settings)]
        moves.append(self.optional("Moves", lambda sheet: read_moves(self.floor, sheet).tolist()))
        permitted = np.all([one for one in moves if one], axis=0)
        rows = [row for sheet in self.rule_sheets for row in self.rows_on(sheet, ahead, n_past)]
        rows += [*heavy_rules(self.safety.loads, settings, bool(periods.slots)), *self.safety.rules]
        return Rules(**rules, permitted=None if permitted.all() else permitted.tolist(), rows=rows)

    def rows_on(self, sheet: Sheet, ahead: dict[str, list[float]], n_past: int) -> list[Rule]:
        grid, mark, loads = self.tables.grid, self.settings.values["decimal_mark"], self.safety.loads
        teams = details.sets_of(grid.worker_details, "Team")
        groups = details.sets_of(grid.task_details, "Group")
        with offering_to_skip(sheet):
            has_costs = self.tables.costs is not None
            reader = RulesSheet(
                self.floor, teams, groups, loads, ahead.get, mark, n_past, self.off_duty, has_costs
            )
            return reader.read(sheet)


def absences_in(optional: OptionalSheets, leave: list[Sheet]) -> Absences:
    """`leave` are the sheets that are titled so."""
    reader, floor, tables = optional.reader, optional.floor, optional.tables
    absences, diary = Absences(floor, reader), tables.diary
    told = {title: table for table in reader.layout.holding("leave") for title in table.sheets}
    done = diary.titles if diary else []
    if diary and diary.kind == "leave" and diary.extracts[0].cells.lists_days:
        # It has given only the people and the days so far.
        leave, done = [diary.sheet, *(sheet for sheet in leave if sheet.name != diary.sheet.name)], []
        reader.used = [one for one in reader.used if one.extract is not diary.extracts[0]]
    for title, table in told.items():
        if title not in done or (diary and diary.kind != "leave"):
            absences.read(reader.sheet(title, is_main=False), table)
    for sheet in (sheet for sheet in leave if sheet.name not in done and sheet.name not in told):
        with offering_to_skip(sheet):
            absences.read(sheet)
    for table in reader.layout.holding("availability") if tables.kind != "availability" else ():
        poll = DatedTables(reader, set(floor.workers.names)).told_diary([table], [])
        absences.away |= Applied(poll, floor, stands=False).absent()
    for sheet in tables.beside:
        absences.read(sheet)
        floor.notes.append(
            f"{sheet.name}: the table from row {next(iter(sheet.rows)) + 1} was read as leave."
        )
    for grid in tables.grids.values():
        order = [grid.workers.find(grid.sheet, 0, 0, name) for name in tables.grid.workers.names]
        columns, remarks = (
            [(label, [spots[at] for at in order]) for label, spots in side]
            for side in (grid.leave, grid.remarks)
        )
        absences.read_columns(grid.sheet, columns)
        absences.away |= Remarks(floor, reader.settings.values, grid.sheet, remarks, optional.hours).away()
    if optional.diary:
        absences.away |= optional.diary.absent()
    absences.settle_short_leave()
    return absences


def _past_dates(periods: Periods, history: Roster | None) -> list[dt.date] | None:
    """Those of the last days, as far back as they are dated and in order."""
    if not history or not periods.dates:
        return None
    dates = periods.dates[:1]
    for date in reversed(periods.dates_of(history.labels[-LONGEST_MONTH * periods.per_day :])):
        if date is None or date >= dates[0]:
            break
        dates.insert(0, date)
    return dates[:-1]


def _weekday_of_weeks(periods: Periods) -> list[int] | None:
    return [periods.dates[0].weekday()] if periods.dates and periods.period == "week" else None
