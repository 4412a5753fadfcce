"""Decides what kind of table a workbook starts from, before any of its values are given a meaning."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rotation_core.errors import InputError
from rotation_core.options import GRID_KINDS
from rotation_core.words import listed
from rotation_core.workbook.layout.table import DATED_KINDS, RANGES, Table
from rotation_core.workbook.questions import asking, choice, left_open
from rotation_core.workbook.reading.dated.choosing import OF_TOTALS, DatedTables, Shape
from rotation_core.workbook.reading.grid.blocks import Block
from rotation_core.workbook.reading.grid.candidates import Candidate
from rotation_core.workbook.reading.grid.choosing import Chooser, Tables
from rotation_core.workbook.reading.grid.context import NoGridError
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import table_kind
from rotation_core.workbook.reading.grid.long_list import LongList
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of
from rotation_core.workbook.reading.guess.completing import completed
from rotation_core.workbook.reading.guess.frames import Frame
from rotation_core.workbook.reading.guess.lists import Lists, find_lists
from rotation_core.workbook.reading.guess.marks import titled_as
from rotation_core.workbook.reading.heeding import lacking_table
from rotation_core.workbook.reading.open_tables import OpenTables
from rotation_core.workbook.reading.plain_lists import read_lists
from rotation_core.workbook.reading.sheet_roles import has_a_tip, role_of
from rotation_core.workbook.sources.cells import Sheet, Value, address, label_key, overlap, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

_MOST_SHEETS, _MOST_COLUMNS = 120, 60
_OF_A_GRID = ("maximize", "min_level", "qualified_mark", "dates_mean")


@dataclass
class Kinds:
    """`leave` holds the sheets that are titled as leave, and `own` Workers and Tasks, by role."""

    chooser: Chooser
    leave: list[Sheet]
    own: dict[str, Sheet]

    def __post_init__(self) -> None:
        self.reader = self.chooser.reader
        self.book, self.values, self.layout = (
            self.reader.book,
            self.reader.settings.values,
            self.reader.layout,
        )
        self.open, self.dated = (
            OpenTables(self.values, self.own),
            DatedTables(self.reader, self.chooser.workers),
        )

    def read(self) -> Tables:
        told, layout = self.values["table"], self.layout
        is_of_a_grid = told in GRID_KINDS or (
            not told and any(self.values[key] is not None for key in _OF_A_GRID)
        )
        if self.chooser.has_a_named_grid or (
            is_of_a_grid and not layout.holding("rota", "availability", "lists")
        ):
            return self.chooser.read()
        if tables := layout.holding("rota") or layout.holding("availability"):
            return self.open.of_diary(self.dated.told_diary(tables, self._sheets))
        if lists := layout.holding("lists"):
            found = read_lists(self.reader, [table for one in lists for table in self._completed_lists(one)])
            is_of_leave = layout.tables[0].holds == "leave"
            return (
                self.open.of_diary(self.dated.told_diary(layout.tables[:1], []), found)
                if is_of_leave
                else self.open.of_lists(found)
            )
        return self._guessed()

    def _guessed(self) -> Tables:
        told = self.values["table"]
        shapes = [
            one for sheet in self._sheets if told != "lists" and (one := self.dated.shape_on(sheet, told))
        ]
        if shapes and (grids := self._grids_beside(shapes)):
            return self.chooser.read(grids)
        dated = self.dated.read_all(shapes, told)
        if leave := list(map(self.dated.told, self.layout.holding("leave"))):
            named = {key for one in leave for key in one.diary.people}
            dated = [
                one for one in dated if one.table.holds != "leave" and not named.isdisjoint(one.diary.people)
            ] + leave
        if diary := self.dated.chosen_diary(
            [one for one in dated if one.table.holds != "leave"], self._sheets
        ):
            return self.open.of_diary(diary)
        undated = [
            sheet for sheet in self._sheets if all(sheet.name not in one.table.sheets for one in dated)
        ]
        lists = None if told in DATED_KINDS and not dated else self._lists_among(undated)
        on_leave = {key for one in dated for key in one.diary.people}
        if (
            lists
            and on_leave
            and on_leave.isdisjoint(name_key(name) for one in lists.people for name in one.names)
        ):
            lists = None
        is_on_their_sheet = lists and lists.people[0].sheet.name in (sheet.name for sheet in undated)
        if lists and is_on_their_sheet and told != "leave" and self._stand_alone(lists, undated):
            return self._of_lists(lists)
        others = (one for sheet in undated for one in self.chooser.candidates_on(sheet.name))
        if (
            leave
            and not told
            and any(one.is_titled and not on_leave.isdisjoint(map(name_key, one.names)) for one in others)
        ):
            # Leave that has been told stands beside whatever else there is.
            dated = []
        if diary := self.dated.chosen_diary(dated):
            return self.open.of_diary(diary, read_lists(self.reader, lists.tables) if lists else None)
        try:
            if told and self._sheets and not (told == "lists" and lists):
                raise lacking_table(self.reader.settings, self._sheets[0].name)
            return self._undated_grid()
        except NoGridError:
            shapes = [one for sheet in self.leave[:1] if (one := self.dated.shape_on(sheet, told or "leave"))]
            if diary := self.dated.chosen_diary(self.dated.read_all(shapes, told)):
                return self.open.of_diary(diary, read_lists(self.reader, lists.tables) if lists else None)
            if lists and not lists.may_be_a_grid and not any(one.are_entries for one in lists.unknown):
                return self._of_lists(lists)
            if self.values["newcomers"]:
                return self.open.of_nothing()
            raise

    def _of_lists(self, lists: Lists) -> Tables:
        found = read_lists(self.reader, lists.tables)
        if unknown := listed(address(min(one.cells), one.at) for one in lists.unknown):
            found.notes.append(f"{found.sheets[0].name}: skipped the column at {unknown}.")
        return self.open.of_lists(found)

    def _completed_lists(self, told: Table) -> list[Table]:
        sheet = self.reader.sheet(told.sheets[0])
        if any(told.areas(key) for key in RANGES) and told.people is not None and told.tasks is not None:
            return [told.with_ranges({key: told.areas(key) for key in RANGES})]
        others = [
            self.reader.sheet(title) for table in self.layout.holding("lists") for title in table.sheets
        ]
        lists = self._lists_among(
            [one for one in others if one.name not in (own.name for own in self.own.values())]
        )
        guessed = next((one for one in lists.tables if one.sheets == told.sheets), None) if lists else None
        table = completed(
            replace(told, cells=()) if told.people else told, sheet, lambda _: guessed, self.reader.guessing()
        )
        return [table] if table else []

    def _lists_among(self, sheets: list[Sheet]) -> Lists | None:
        """Our own Workers and Tasks sheets give details and newcomers. They replace no list of theirs."""

        def beside(own: dict[str, Sheet]) -> Lists | None:
            return find_lists(list(filter(None, [own.get("Workers"), *sheets, own.get("Tasks")])))

        ours = {
            role_of(title)
            for title in self.book.titles
            if role_of(title) in self.own and has_a_tip(self.book.load(title))
        }
        theirs = {role: one for role, one in self.own.items() if role not in ours}
        return (ours and beside(theirs)) or beside(self.own)

    def _undated_grid(self) -> Tables:
        """Dates, weekdays and clock times are never people or tasks, unless someone says so."""
        tables = self.chooser.read()
        grid = tables.grid
        for names in (grid.workers, grid.tasks):
            timed = [one for one in names.names if (moment := moment_of(one)) and moment.grain != 1]
            if 2 * len(timed) > len(names):
                fault = f"{listed(timed, most=3)} look like days or times, but this reads as no rota."
                go_on = choice(f"They are {names.kind}s", table=tables.kind)
                doubt = grid.sheet.error(*names.spots[0], fault)
                raise (
                    asking(doubt, go_on, for_a_script=go_on)
                    if tables.costs is not None
                    else left_open(asking(doubt, go_on))
                )
        return tables

    @cached_property
    def _sheets(self) -> list[Sheet]:
        """Those that have no role, and of which the Layout says nothing."""
        chooser, sheets = self.chooser, []
        for title in [chooser.chosen] if chooser.chosen else chooser.others[:_MOST_SHEETS]:
            with suppress(InputError):
                sheet = self.reader.sheet(title)
                sheets.append(sheet.part(*chooser.area) if chooser.area else sheet)
        return [sheet for sheet in sheets if sheet.rows and sheet.name not in self.layout.titles]

    def _grids_beside(self, dated: list[Shape]) -> list[str]:
        """The sheets with a grid of skills or costs, which then comes first. A rota's own totals are none."""
        if self.values["table"] in DATED_KINDS:
            return []
        on = {one.sheet.name: one for one in dated}
        rotas = [one.frame for one in dated if one.frame and names_duties(one.frame)]
        texts = {name_key(part) for one in rotas for text in one.texts for part in [text, *parts_of(text)]}
        plain, doubtful = [], []
        sheets = [
            sheet for sheet in self._sheets if sheet.name not in on or not _fills_its_sheet(on[sheet.name])
        ]
        for candidate in (one for sheet in sheets for one in self.chooser.candidates_on(sheet.name)):
            title, table = candidate.whole.name, on.get(candidate.whole.name)
            if table and (table.is_a_form or overlap(candidate.corners, table.corners)):
                is_alone = all(one is table.frame for one in rotas)
                plain += [title] if is_alone and _is_a_record_of_skills(candidate, table) else []
                continue
            if (
                candidate.is_calendar
                or not (entries := _entries_in(candidate))
                or (table and not candidate.people)
            ):
                continue
            has_their_people = 2 * sum(name_key(one) in texts for one in candidate.names) >= len(
                candidate.names
            )
            is_of_skills = table_kind([title, *_titles_of(candidate)]) == "skills"
            if is_of_skills or (entries == {Kind.TICK} and (has_their_people or not rotas)):
                plain.append(title)
            elif (
                not table
                and not words.mentions(title, OF_TOTALS)
                and (candidate.people or candidate.is_titled)
            ):
                doubtful.append(candidate)
        if plain or not doubtful or not rotas:
            return list(dict.fromkeys(plain or (one.whole.name for one in doubtful)))
        grid = choice(str(doubtful[0]), grid=doubtful[0].whole.name)
        rota = choice(f"The rota on {rotas[0].sheet.name}", table="rota")
        fault = "There is both a rota and another table. Which has the people and tasks to plan?"
        doubt = InputError(fault, sheet=rotas[0].sheet.name)
        raise asking(doubt, rota, grid, for_a_script=grid if self.values["days"] else rota)

    def _stand_alone(self, lists: Lists, sheets: list[Sheet]) -> bool:
        """Whether these lists are the plan's input, and not a list of pairs or the source of a grid's
        drop-downs.
        """
        if self.values["table"] == "lists":
            return True
        used = {one.name for one in lists.sheets}
        others = (
            one
            for sheet in sheets
            if sheet.name not in used
            for one in self.chooser.candidates_on(sheet.name)
        )
        if lists.unknown or lists.may_be_a_grid or any(map(_entries_in, others)):
            return False
        if lists.may_be_pairs and lists.tasks:
            both = choice("Two lists: everyone can do every task", table="lists")
            pairs = choice("Pairs: each can do only the task beside them", table="skills")
            doubt = lists.tasks.sheet.error(
                min(lists.tasks.cells), lists.tasks.at, "are these two lists, or who can do what?"
            )
            is_one_each = len(set(lists.people[0].names)) == len(lists.tasks.names)
            raise asking(doubt, both, pairs, for_a_script=both if is_one_each else pairs)
        return True


def _fills_its_sheet(shape: Shape) -> bool:
    """A calendar that leaves no room for a grid. A list with dates may itself be one, of skills."""
    if shape.frame is None or shape.frame.is_down:
        return False
    top, _, bottom, right = shape.corners
    return (
        sum(not top <= row <= bottom or len(cells) > right + 3 for row, cells in shape.sheet.rows.items()) < 3
    )


def _titles_of(candidate: Candidate) -> list[Value]:
    top, left, _, right = candidate.corners
    return [
        one
        for row in candidate.whole.part(max(top - 3, 0), left, top - 1, right).rows.values()
        for one in row
    ]


def _entries_in(candidate: Candidate) -> set[Kind]:
    """Ticks for a column of marks, and numbers for one of levels or costs; nothing unless it has several."""
    shape = candidate.shape
    if isinstance(shape, LongList):
        return {Kind.TICK} if label_key(shape.labels[shape.tasks[0]]) in words.TASK | words.SKILL else set()
    if not isinstance(shape, Block):
        return {Kind.TICK}
    found = []
    for at in shape.columns[1:_MOST_COLUMNS]:
        cells = [text_of(one) for one in shape.column(at) if not (is_hours(one) or looks_like_a_date(one))]
        if cells and 2 * sum(map(is_known_entry, cells)) > len(shape.column(at)):
            are_amounts = any(is_number(one) and one not in ("0", "1") for one in cells)
            found.append(Kind.NUMBER if are_amounts else Kind.TICK)
    return set(found) if len(found) > 1 else set()


def _is_a_record_of_skills(candidate: Candidate, table: Shape) -> bool:
    """With a date on each row, such as that of an assessment."""
    shape, frame = candidate.shape, table.frame
    if table.is_a_form or candidate.is_calendar:
        return False
    if isinstance(shape, LongList):
        keys = set(map(label_key, shape.labels.values()))
        if keys & (words.SKILL - {"roles"} | words.LEVEL - {"status"} | {"cost", "score"}):
            return True
        pairs = [
            (shape.sheet.at(row, shape.worker), shape.sheet.at(row, shape.tasks[0])) for row in shape.rows
        ]
        return (
            frame is not None
            and len(set(pairs)) == len(pairs)
            and titled_as(frame.titles) != "rota"
            and not _is_regular(frame)
        )
    is_once_each = len(set(candidate.names)) == len(candidate.names) and candidate.people > 0
    is_down = frame is not None and frame.is_down and not _is_regular(frame)
    return is_down and is_once_each and bool(_entries_in(candidate))


def _is_regular(frame: Frame) -> bool:
    moments = [one for band in frame.bands for one in band.moments.values()]
    days = sorted({one.roughly for one in moments})
    steps = [after - before for before, after in pairwise(days)]
    return len(steps) > 1 and 2 * max(map(steps.count, set(steps))) > len(steps)


def names_duties(frame: Frame) -> bool:
    cells = [one for band in frame.bands for row in band.rows[:50] for one in band.cells(row).values()]
    return 2 * sum(kind_of(one) in (Kind.WORDS, Kind.CODE, Kind.HOURS) for one in cells) > len(cells)
