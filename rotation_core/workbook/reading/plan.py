"""The one reader: a book of plain cells becomes a `Problem` and its `Rules`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.problem import Problem
from rotation_core.rules import Rules
from rotation_core.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.ownership import digest_of, tags_in
from rotation_core.workbook.reading.day_tables import DayTables
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.grid.choosing import Tables, costs_and_skills, has_costs, read_tables
from rotation_core.workbook.reading.grid.pairs import Grid
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.sheet_roles import GRID_ROLES, input_titles, without_tips
from rotation_core.workbook.reading.sheets import workers_and_tasks as details
from rotation_core.workbook.reading.sheets.absences import read_absences
from rotation_core.workbook.reading.sheets.changes import read_changes
from rotation_core.workbook.reading.sheets.headcount import read_headcounts
from rotation_core.workbook.reading.sheets.moves import read_moves
from rotation_core.workbook.reading.sheets.pins import read_pins
from rotation_core.workbook.reading.sheets.schedule import Roster, read_history, read_roster
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.settings import SETTINGS
from rotation_core.workbook.sources.cells import Book, Sheet, label_key
from rotation_core.workbook.values.dates import order_shown_by

_SETTINGS_SHEETS = ("Settings", "More settings")


@dataclass
class Plan:
    """`sheets` maps each role to its sheet, and `tables` each grid's role to its grid and numbers."""

    problem: Problem
    rules: Rules
    settings: Settings
    periods: Periods
    grid: Grid
    tables: Tables
    sheets: dict[str, Sheet]
    history: Roster | None
    notes: list[str]
    book: Book

    @property
    def has_costs(self) -> bool:
        return has_costs(self.tables)

    def roster(self, *, may_skip_leavers: bool = False) -> Roster:
        """The schedule that the workbook holds, which must be for the plan's days."""
        tags = [tag for tag in tags_in(self.book.names) if tag.title in self.book.titles]
        ours = [str(tag.title) for tag in tags if tag.role == "schedule"]
        for tag in tags:
            if tag.role == "tasks" and tag.digest != digest_of(self.book.load(str(tag.title))):
                self.notes.append(f"{tag.title}: edits there are not read. Make them on the Schedule sheet.")
        titles = ours or [title for title in self.book.titles if label_key(title) == "schedule"]
        if not titles:
            raise InputError("There is no Schedule sheet yet. Solve first.")
        sheet, notes = self.book.load(titles[0]), self.notes if may_skip_leavers else None
        roster = read_roster(sheet, self.grid.workers, self.grid.tasks, notes)
        days = self.problem.days
        is_dated = ours and self.periods.dates and roster.labels and not roster.labels[0].startswith("Day")
        if len(roster.labels) != len(days) or (is_dated and roster.labels[0] != days[0]):
            has = f"{len(roster.labels)} days" + (f" from {roster.labels[0]}" if roster.labels else "")
            fault = f"the schedule has {has}, but Settings gives {len(days)} from {days[0]}."
            raise roster.sheet.error(roster.header, 0, f"{fault} Make them agree, or solve again.")
        return roster


def read_plan(book: Book, overrides: Mapping[str, Any] | None = None, past: Sheet | None = None) -> Plan:
    """`overrides` replace settings, and `past` replaces the book's history."""
    settings, notes = Settings(), list(book.notes)
    settings.override(overrides or {})
    titles, others = input_titles(book)
    loaded = {role: without_tips(book.load(title)) for role, title in titles.items()}
    loaded |= {"Past days": without_tips(past)} if past else {}
    sheets = {
        role: sheet if role in _SETTINGS_SHEETS else sheet.unmerged()
        for role, sheet in loaded.items()
        if sheet.rows and role not in GRID_ROLES
    }
    for role in _SETTINGS_SHEETS:
        if role in sheets:
            settings.read_sheet(sheets[role])
    settings.read_names(book, others)
    values = settings.values
    tables = read_tables(
        book, {role: loaded[role] for role in GRID_ROLES if role in loaded}, others, settings
    )
    grid = next(iter(tables.values()))[0]
    sheets |= {role: one.sheet for role, (one, _) in tables.items()}
    used = {sheet.name for sheet in sheets.values()} | {sheet.name for sheet, *_ in settings.homes.values()}
    if skipped := [title for title in others if title not in used]:
        notes.append(f"Not read: the sheet{'s' * (len(skipped) > 1)} {listed(skipped)}.")
    dated = [sheet for role, sheet in sheets.items() if role not in tables]
    periods = Periods(settings, values["date_order"] or order_shown_by(dated))
    workers, tasks, n_periods = grid.workers, grid.tasks, len(periods.labels)
    require_size(len(workers), len(tasks), n_periods)
    floor = Floor(workers, tasks, DayTables(periods, notes), notes)
    notes += [note for one, _ in tables.values() for note in one.notes]
    for role, names, found, fields in (
        ("Workers", workers, grid.worker_details, details.WORKER_FIELDS),
        ("Tasks", tasks, grid.task_details, details.TASK_SHEET_FIELDS),
    ):
        if role in sheets:
            details.add_details(found, sheets[role], names, fields, notes)
    usual = details.each(grid.task_details, "Headcount", len(tasks), details.headcount_at, 1)
    places = np.full((len(tasks), n_periods), np.reshape(usual or 1, (-1, 1)))
    if "Headcount" in sheets:
        read_headcounts(floor, sheets["Headcount"], places)
    costs, skills = costs_and_skills(tables, notes)
    history = (
        read_history(sheets["Past days"], workers, tasks, periods, notes) if "Past days" in sheets else None
    )
    problem = Problem(
        read_changes(floor, sheets["Changes"], costs, skills, has_costs(tables), values)
        if "Changes" in sheets
        else costs + skills,
        periods.labels,
        workers=workers.names,
        tasks=tasks.names,
        maximize="Scores" in tables,
        absent=read_absences(floor, sheets["Absences"]) if "Absences" in sheets else None,
        headcount=places,
        priority=details.priorities(grid.task_details, len(tasks)),
        pinned=read_pins(floor, sheets["Pins"]) if "Pins" in sheets else None,
        history=history.assignment if history else None,
    )
    notes += floor.days.closing_notes()
    rules = _rules(grid, settings, floor, sheets)
    has_limits = any(values[key] for key in ("days_of_rotation", "max_consecutive", "max_total"))
    if has_limits and periods.slots:
        notes.append("With slots, DAYS-OF-ROTN, B_m and T_m count slots, not days.")
    if values["days"] is None:
        if has_limits:
            raise settings.error("days", "Say how many days to plan: set Days in Settings, or give --days.")
        notes.append("Days is not set, so one day was planned.")
    return Plan(problem, rules, settings, periods, grid, tables, sheets, history, notes, book)


def _rules(grid: Grid, settings: Settings, floor: Floor, sheets: dict[str, Sheet]) -> Rules:
    rules = {key: settings.values[key] for key, setting in SETTINGS.items() if setting.is_rule}
    rules |= details.worker_limits(grid.worker_details, len(grid.workers), settings)
    rules |= details.loads(grid.task_details, len(grid.tasks), settings)
    if rules["shift_length"] is None and (floor.days.periods.slots or settings.values["noise_standard"]):
        # A noise dose is a dose for one day.
        rules["shift_length"] = floor.days.periods.per_day
    moves = [details.group_moves(grid.task_details, len(grid.tasks), settings)]
    moves += [read_moves(floor, sheets["Moves"]).tolist()] if "Moves" in sheets else []
    permitted = np.all([one for one in moves if one], axis=0)
    return Rules(**rules, permitted=None if permitted.all() else permitted.tolist())
