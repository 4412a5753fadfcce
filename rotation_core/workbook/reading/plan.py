"""One reading of a book of plain cells, as a `Problem` and its `Rules`. A doubt is raised as a question."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from rotation_core.errors import InputError
from rotation_core.model.arrays import Bools
from rotation_core.model.problem import Problem
from rotation_core.model.sizes import require_size
from rotation_core.options import FIRST_DAYS
from rotation_core.rules.combining import require_compatible
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules, fitted
from rotation_core.words import counted, listed, people
from rotation_core.workbook.layout.table import OF_A_LINE, Layout
from rotation_core.workbook.layout.words import SCHEDULE, meanings_in
from rotation_core.workbook.ownership import digest_of, tags_in
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.as_before import like_the_rota
from rotation_core.workbook.reading.beside.board import Board, board_on
from rotation_core.workbook.reading.dated.applying import Applied
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.pattern import when_covered, when_next
from rotation_core.workbook.reading.day_tables import DayTables
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.grid.choosing import Chooser, Tables
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.guess.roster import holds_a_roster
from rotation_core.workbook.reading.habits import Habit, habits_taken
from rotation_core.workbook.reading.heeding import unheeded
from rotation_core.workbook.reading.kinds import Kinds
from rotation_core.workbook.reading.layout_sheet import layout_in_force, layout_title, new_rota_table
from rotation_core.workbook.reading.new_rota import with_edits
from rotation_core.workbook.reading.optional_sheets import OptionalSheets, absences_in
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.rhythm import Rhythm, next_monday
from rotation_core.workbook.reading.roster import (
    Roster,
    ask_about_new_names,
    has_other_dates,
    read_roster,
)
from rotation_core.workbook.reading.safety import Safety, guess_heavy_load
from rotation_core.workbook.reading.sheet_roles import (
    GRID_ROLES,
    Titles,
    has_a_schedule,
    input_titles,
    is_a_rota,
    role_of,
    settings_titles,
    without_tips,
)
from rotation_core.workbook.reading.sheets.headcount import (
    UsualPlaces,
)
from rotation_core.workbook.reading.sheets.loads import RATING_WORDS
from rotation_core.workbook.reading.sheets.on_top import as_in_the_rota, doubles_in_words
from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.reading.unread import ask_about_people_against_days, take_last_rota
from rotation_core.workbook.settings import Values, items_of
from rotation_core.workbook.sources.cells import Book, Sheet, label_key, plain, sheet_of
from rotation_core.workbook.values.dates import DateStyle, order_shown_by
from rotation_core.workbook.values.names import name_key


class Needs(NamedTuple):
    """What a reading is for. With `days`, a file that sets none gets our best guess at when.

    `dates` are the plan's own, where a schedule has them already.
    """

    schedule: bool = False
    days: bool = False
    dates: tuple[dt.date, ...] = ()


@dataclass
class Plan:
    problem: Problem
    rules: Rules
    settings: Settings
    periods: Periods
    tables: Tables
    history: Roster | None
    notes: list[str]
    book: Book
    unread: list[str]
    places: UsualPlaces
    reader: TableReader
    diary: Applied | None
    safety: Safety
    board: Board | None
    # False where a restriction or a date of expiry was not understood, or the record is too short for a rule.
    is_judged: bool
    warnings: list[str] = field(default_factory=list)
    # As Past days has it. `history` may go further back.
    recent_history: Roster | None = None
    # What stands in for the book's Past days and Totals.
    past: Mapping[str, Sheet] = field(default_factory=dict)
    # Workers × periods: their regular days and hours off, as against leave.
    off_duty: Bools | None = None
    # By worker and period, the days of leave that are too few to take away a week's or a month's turn.
    short_leave: Mapping[tuple[int, int], set[dt.date]] = field(default_factory=dict)
    # Those that have been taken, and are yet to be saved on the Rules sheet.
    habits: list[Habit] = field(default_factory=list)

    @property
    def has_one_task_each(self) -> bool:
        return not self.problem.on_top.any()

    @property
    def stands(self) -> bool:
        """The plan is the days of someone's own rota, which is its schedule."""
        return self.diary is not None and self.diary.stands

    @property
    def grid(self) -> Grid:
        return self.tables.grid

    @property
    def has_costs(self) -> bool:
        return self.tables.costs is not None

    @property
    def reading(self) -> str:
        """What was read, in a line."""
        n_workers, n_tasks, _ = self.problem.shape
        return f"{people(n_workers)}, {counted(n_tasks, 'task')}, {self.tables.said}"

    def roster(self, *, may_skip_leavers: bool = False) -> Roster:
        """The schedule that the workbook holds, which must be for the plan's days."""
        if self.diary and self.stands:
            return self.diary.roster
        tags = [tag for tag in tags_in(self.book.names) if tag.title in self.book.titles]
        ours = [str(tag.title) for tag in tags if tag.role == "schedule"]
        for tag in tags:
            if tag.role == "tasks" and tag.digest != digest_of(self.book.load(str(tag.title))):
                self.notes.append(f"{tag.title}: edits there are not read. Make them on the Schedule sheet.")
        titles = ours or [title for title in self.book.titles if label_key(title) == "schedule"]
        titles = titles or [
            title for title in self.book.titles if is_a_rota(title) and title != self.grid.sheet.name
        ]
        title = titles[0] if titles else self._rota_by_its_cells()
        self.take_up(title)
        sheet, notes = self.book.load(title), self.notes if may_skip_leavers else None
        roster = read_roster(sheet, self.grid.workers, self.grid.tasks, notes, self.has_one_task_each)
        days = self.problem.days
        is_dated = ours and self.periods.dates and roster.labels and not roster.labels[0].startswith("Day")
        is_shifted = (is_dated and roster.labels[0] != days[0]) or has_other_dates(roster, self.periods)
        if len(roster.labels) != len(days) or is_shifted:
            has = counted(len(roster.labels), self.problem.unit) + (
                f" from {roster.labels[0]}" if roster.labels else ""
            )
            fault = f"the schedule has {has}, but Settings gives {len(days)} from {days[0]}."
            raise roster.sheet.error(roster.header, 0, f"{fault} Make them agree, or solve again.")
        if may_skip_leavers:
            ask_about_new_names(roster, self.grid.workers, self.reader.words)
        roster = with_edits(
            roster, self.reader, self.periods, self.grid.workers, self.grid.tasks, self.has_one_task_each
        )
        self.warnings += [one for one in dict.fromkeys(self.reader.warnings) if one not in self.warnings]
        return roster

    def take_up(self, title: str) -> None:
        """A sheet that the plan does not use has been read for a job."""
        if title in self.unread:
            self.notes[:] = [note for note in self.notes if note not in _not_read(self.unread)]
            self.unread.remove(title)
            self.notes += _not_read(self.unread)

    def _rota_by_its_cells(self) -> str:
        grid, said = self.grid, self.reader.words
        titles = [
            title
            for title in self.book.titles
            if (title in self.unread or said.says(title, SCHEDULE))
            and holds_a_roster(self.book.load(title), grid.workers, grid.tasks)
        ]
        if chosen := [title for title in titles if said.says(title, SCHEDULE)]:
            return chosen[-1]
        if not titles:
            raise InputError("There is no Schedule sheet yet. Solve first.")
        raise asking(
            InputError("There is no Schedule sheet. Which sheet holds the rota?", sheet=titles[0]),
            *(choice(title, **meaning(title, SCHEDULE)) for title in titles),
        )


def table_reader(book: Book, settings: Settings, given: Layout | None) -> TableReader:
    """`settings` holds what overrides the book's own, and takes those in."""
    for title in settings_titles(book):
        settings.read_sheet(without_tips(book.load(title)))
    warnings: list[str] = []
    reader = TableReader(book, settings, layout_in_force(book, settings, given, warnings))
    reader.warnings += warnings
    reader.new_rota = new_rota_table(book)
    return reader


def plan_from(reader: TableReader, past: Mapping[str, Sheet], needs: Needs) -> Plan:
    """`past` replaces the book's Past days and Totals."""
    book, settings, notes, layout = reader.book, reader.settings, reader.notes, reader.layout
    titles = input_titles(book, settings.values, [*layout.titles, *filter(None, [layout_title(book)])])
    settings.read_names(book, [*titles.others, *(title for title in layout.titles if not role_of(title))])
    values = settings.values

    def load(title: str) -> Sheet:
        return reader.sheet(title, is_main=False).unmerged()

    named = {role: title for role, title in titles.roles.items() if role in GRID_ROLES}
    roles = {
        role: title
        for role, title in titles.roles.items()
        if role not in (*named, "Settings", "More settings")
    }
    sheets = {role: sheet for role, title in roles.items() if (sheet := load(title)).rows}
    sheets |= {role: without_tips(sheet) for role, sheet in past.items()}
    leave = [sheet for title in titles.leave if (sheet := reader.sheet(title, is_main=False)).rows]
    own: dict[str, Sheet] = {role: sheets[role] for role in ("Workers", "Tasks") if role in sheets}
    lists = [*leave, *filter(None, [own.get("Workers")])]
    has_lists = any(len(sheet.rows) > 1 for sheet in lists)
    chooser = Chooser(reader, named, titles.others, _workers_named(lists), has_lists)
    kinds = Kinds(chooser, leave, own)
    tables = kinds.read()
    if tables.is_open:
        # A bare list of names has been read, and says no more.
        sheets = {role: one for role, one in sheets.items() if role not in own or _has_details(one)}
    else:
        take_last_rota(kinds, tables, _unread(titles, tables, settings), needs.schedule)
    diary = tables.diary
    unread = _unread(titles, tables, settings)
    board = _board_among(reader, unread, tables)
    if board and not diary and not has_a_schedule(book):
        settings.guess({"slots": ", ".join(board.slots) or None})
    n_notes = len(notes)
    notes += [note for grid in tables.grids.values() for note in grid.notes]
    order = values["date_order"] or order_shown_by(
        [
            *sheets.values(),
            *leave,
            *tables.beside,
            *(reader.sheet(title) for one in layout.holding("leave") for title in one.sheets),
            *([diary.sheet] if diary and diary.kind == "leave" else []),
        ]
    )
    stands = bool(diary and diary.turns and needs.schedule) and not has_a_schedule(book)
    periods = Periods(
        settings, DateStyle(order, book.counts_from_1904), _when(settings, diary, stands, needs)
    )
    grid = tables.grid
    reader.people = grid.workers.names
    require_size(len(grid.workers), len(grid.tasks), len(periods.labels))
    floor = Floor(grid.workers, grid.tasks, DayTables(periods, notes, reader), notes, reader.words)
    rule_sheets, applied = (
        [load(title) for title in titles.rules],
        Applied(diary, floor, stands) if diary else None,
    )
    optional = OptionalSheets(reader, floor, tables, sheets, applied, unread, rule_sheets)
    notes[n_notes:n_notes] = _not_read(unread)
    tables.others += [one.table.sheets[0] for one in reader.used if one.table.holds in OF_A_LINE]
    if not has_a_schedule(book):
        guess_heavy_load(optional.safety, settings, rule_sheets, needs.days)
    history = optional.history()
    optional.note_unrecorded_leave(history)
    absences = absences_in(optional, leave)
    absent = absences.away
    ask_about_people_against_days(reader, floor, unread, diary is not None)
    problem, ahead = optional.problem(absent, history)
    if applied and applied.diary.turns and not has_a_schedule(book):
        problem = (
            _like_the_rota(optional, problem, applied, needs.days) or optional.problem(absent, history)[0]
        )
    rules = optional.rules(ahead, problem.history.shape[1])
    recent, reach = history, max((row.looks_back(problem) for row in rules.rows), default=0)
    if (history := optional.with_earlier_days(recent, reach)) is not recent:
        problem, ahead = optional.problem(absent, history)
        rules = optional.rules(ahead, problem.history.shape[1])
    notes += floor.days.closing_notes()
    rules = fitted(problem, rules)
    require_compatible(problem, rules)
    if habits := habits_taken(problem, rules, applied, settings):
        rules = fitted(problem, replace(rules, rows=[*rules.rows, *_as_rules(habits, optional, problem)]))
    _check_days(settings, periods, notes)
    notes = list(dict.fromkeys(notes))
    doubts = [f"{row.label}: {doubt}" for row in rules.rows if (doubt := _doubt(row, problem, rules))]
    doubts = [
        f"Warning: {doubt}" for doubt in dict.fromkeys([*doubts, *periods.doubts, *_short_day(values, rules)])
    ]
    doubts += [f"Warning: {row.label}: {short}" for row in rules.rows if (short := row.short_record(problem))]
    doubts += [f"Warning: {one}" for one in floor.unjudged.values()]
    doubts += reader.warnings + unheeded(reader, tables)
    parts = book, unread, optional.places, reader, optional.diary
    return Plan(
        problem,
        rules,
        settings,
        periods,
        tables,
        history,
        notes,
        *parts,
        safety=optional.safety,
        board=board,
        is_judged=not (
            floor.unjudged
            or _rests_on_a_colour(settings)
            or any(row.short_record(problem) for row in rules.rows)
        ),
        warnings=doubts,
        recent_history=recent,
        past=past,
        off_duty=optional.off_duty,
        short_leave=absences.short_leave,
        habits=habits,
    )


def _like_the_rota(
    optional: OptionalSheets, problem: Problem, rota: Applied, is_for_setup: bool
) -> Problem | None:
    """Fills in the settings that the rota suggests. Gives the problem back, unless those change it."""
    settings = optional.settings
    is_told = settings.values["on_top"] is not None or "On top" in optional.tables.grid.task_details
    may_guess = not (is_told or problem.learning or settings.values["cycle"])
    guess = like_the_rota(problem, rota.roster, is_for_setup, may_guess)
    if rota.stands and may_guess:
        # What was worked is judged whole.
        guess = as_in_the_rota(rota.roster, list(problem.tasks), fewest_times=1)
    settings.guess(guess)
    if rota.roster.further and (guess.get("on_top") or not (rota.stands or problem.on_top.any())):
        sequel = (
            f"So these are taken to be On top: {guess['on_top']}."
            if guess.get("on_top")
            else "Both count as turns, but the plan gives one at a time. To allow two, set On top."
        )
        optional.floor.notes.append(f"{doubles_in_words(rota.roster, list(problem.workers))} {sequel}")
    return None if guess.get("on_top") else problem


def _as_rules(habits: list[Habit], optional: OptionalSheets, problem: Problem) -> list[Rule]:
    """They are read as they will be from the Rules sheet."""
    sheet = sheet_of(
        "Habits", [list(COLUMNS), *([plain(one.row[label]) for label in COLUMNS] for one in habits)]
    )
    rules = optional.rows_on(sheet, {}, problem.history.shape[1])
    return [replace(rule, label=f"Habit {at}") for at, rule in enumerate(rules, start=1)]


def _doubt(row: Rule, problem: Problem, rules: Rules) -> str | None:
    """In a cycle, no span is longer than the plan."""
    is_only_short = rules.cycle and isinstance(row.per, int)
    return None if is_only_short else row.doubt(problem)


def _board_among(reader: TableReader, unread: list[str], tables: Tables) -> Board | None:
    """It is taken out of `unread`."""
    for title in unread:
        with suppress(InputError):
            board = board_on(reader.sheet(title, is_main=False), tables.grid.tasks)
            if board and 2 * len(board.rows) > len(tables.grid.tasks) and board.is_for_a_day:
                unread.remove(title)
                return board
    return None


def _rests_on_a_colour(settings: Settings) -> bool:
    """Whether it had to be assumed what a word such as "red" means."""
    return not RATING_WORDS.keys().isdisjoint(meanings_in(items_of(settings.assumed_items.get("means"))))


def _short_day(values: Values, rules: Rules) -> list[str]:
    """A time that has lost its format is a fraction of a day, which would make any noise look safe."""
    if not values["noise_standard"] or not 0 < (values["hours"] or 0) * (rules.shift_length or 1) <= 1:
        return []
    return [
        f"Hours per period is {values['hours']:.3g}, so the noise dose is for a day of an hour or less. "
        f"If you mean {24 * values['hours']:.3g} hours, type that number."
    ]


def _has_details(sheet: Sheet) -> bool:
    return any(len(sheet.filled(row)) > 1 for row in sheet.rows)


def _when(settings: Settings, diary: Diary | None, stands: bool, needs: Needs) -> Rhythm | None:
    """Fills in the settings of when that nobody has given."""
    rhythm, home = None, settings.homes.get("days")
    lacks_days = home is None or home[0].at(*home[1:]) is None
    if diary and stands:
        when, rhythm = when_covered(diary, diary.worked)
        settings.values |= when | {"start_date": plain(when["start_date"])}
        settings.guessed |= when.keys()
    elif diary:
        when, rhythm = when_next(diary)
        settings.guess(when)
    if needs.days and lacks_days and not stands:
        settings.guess({"start_date": next_monday(), "days": FIRST_DAYS})
        if settings.values["start_date"] and settings.values["period"] in (None, "day"):
            settings.guess({"working_days": "Mon-Fri"})
    return replace(rhythm or Rhythm(), listed=needs.dates, is_settled=True) if needs.dates else rhythm


def _not_read(titles: list[str]) -> list[str]:
    return [f"Not read: the sheet{'s' if len(titles) > 1 else ''} {listed(titles)}."] if titles else []


def _workers_named(sheets: list[Sheet]) -> set[str]:
    rows = (row for sheet in sheets for row in islice(sheet.rows.values(), 1, 200))
    return {name_key(next(cell for cell in row if cell is not None)) for row in rows if len(row) > 1}


def _unread(titles: Titles, tables: Tables, settings: Settings) -> list[str]:
    used = {*tables.titles, *(sheet.name for sheet, *_ in settings.homes.values())}
    return [title for title in titles.others if title not in used]


def _check_days(settings: Settings, periods: Periods, notes: list[str]) -> None:
    has_limits = any(settings.values[key] for key in ("days_of_rotation", "max_consecutive", "max_total"))
    if has_limits and periods.slots:
        notes.append("With slots, DAYS-OF-ROTN, B_m and T_m count slots, not days.")
    if settings.values["days"] is None:
        if has_limits:
            raise settings.error("days", "Say how many days to plan: set Days in Settings, or give --days.")
        notes.append("Days is not set, so one day was planned.")
