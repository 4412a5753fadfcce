"""Decides what kind of table a workbook starts from, before any of its values are given a meaning."""

import datetime as dt
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rotation_core.errors import InputError
from rotation_core.options import GRID_KINDS
from rotation_core.words import listed
from rotation_core.workbook.questions import QuestionError, asking, choice, left_open
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.grid.blocks import Block
from rotation_core.workbook.reading.grid.candidates import Candidate
from rotation_core.workbook.reading.grid.choosing import Chooser, Tables
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import table_kind
from rotation_core.workbook.reading.grid.long_list import LongList
from rotation_core.workbook.reading.grid.matrix import NoGridError
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of
from rotation_core.workbook.reading.guess.dated import DATED_KINDS, read_frame, titled_as
from rotation_core.workbook.reading.guess.doubts import ask_if_odd
from rotation_core.workbook.reading.guess.forms import Form, find_form, read_form
from rotation_core.workbook.reading.guess.frames import Frame, find_frame
from rotation_core.workbook.reading.guess.lists import Lists, find_lists
from rotation_core.workbook.reading.leave_alone import find_leave_list
from rotation_core.workbook.reading.open_tables import OpenTables
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheet_roles import has_a_tip, newest_first, role_of, without_tips
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, overlap, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of, looks_like_a_date
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

Dated = Frame | Form | Diary
_MOST_SHEETS, _MOST_COLUMNS, _MOST_GUESSES = 120, 60, 8
OF_TOTALS = words.SUMMARY_WORDS | words.phrases("about_totals")


@dataclass
class Kinds:
    """`leave` holds the sheets that are titled as leave, and `own` Workers and Tasks, by role."""

    chooser: Chooser
    leave: list[Sheet]
    own: dict[str, Sheet]

    def __post_init__(self) -> None:
        self.book, self.values = self.chooser.book, self.chooser.settings.values
        self.open = OpenTables(self.values, self.own)

    def read(self) -> Tables:
        chooser, told = self.chooser, self.values["table"]
        if (
            chooser.has_a_named_grid
            or told in GRID_KINDS
            or any(
                self.values[key] is not None
                for key in ("maximize", "min_level", "qualified_mark", "dates_mean")
            )
        ):
            return chooser.read()
        dated = [one for sheet in self._sheets if told != "lists" and (one := self._dated_on(sheet))]
        if dated and (grids := self._grids_beside(dated)):
            return chooser.read(grids)
        diaries = self._glances(dated)
        if diary := self.chosen_diary(dated, glances=[one for one in diaries if one.kind != "leave"]):
            return self.open.of_diary(diary)
        undated = [one for one in self._sheets if all(one.name != each.sheet.name for each in diaries)]
        lists = self._lists_among(undated)
        on_leave = {key for one in diaries for key in one.people}
        if (
            lists
            and on_leave
            and on_leave.isdisjoint(name_key(name) for one in lists.people for name in one.names)
        ):
            lists = None
        if (
            lists
            and lists.people[0].sheet.name in (one.name for one in undated)
            and self._stand_alone(lists, undated)
        ):
            return self.open.of_lists(lists)
        if diary := self.chosen_diary(dated, glances=diaries):
            return self.open.of_diary(diary, lists)
        try:
            return self._undated_grid()
        except NoGridError:
            if diary := self.chosen_diary(
                [one for sheet in self.leave[:1] if (one := self._dated_on(sheet))]
            ):
                return self.open.of_diary(diary, lists)
            if lists and not lists.may_be_a_grid and not any(one.are_entries for one in lists.unknown):
                return self.open.of_lists(lists)
            if self.values["newcomers"]:
                return self.open.of_nothing()
            raise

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
        chooser, sheets = self.chooser, []
        for title in [chooser.chosen] if chooser.chosen else chooser.others[:_MOST_SHEETS]:
            with suppress(InputError):
                sheet = Places(self.values["skip"]).cleared(
                    without_tips(self.book.load(title)), [], is_grid=True
                )
                sheets.append(sheet.part(*chooser.area) if chooser.area else sheet)
        return [sheet for sheet in sheets if sheet.rows]

    def _dated_on(self, sheet: Sheet) -> Dated | None:
        told = self.values["table"]
        if told in (None, "leave") and (
            leave := find_leave_list(sheet, self.book.file_name, self.values["date_order"])
        ):
            return leave
        return (told in (None, "availability") and find_form(sheet)) or find_frame(sheet)

    def _grids_beside(self, dated: list[Dated]) -> list[str]:
        """The sheets with a grid of skills or costs, which then comes first. A rota's own totals are none."""
        if self.values["table"] in DATED_KINDS:
            return []
        on = {one.sheet.name: one for one in dated}
        rotas = [one for one in dated if isinstance(one, Frame) and names_duties(one)]
        texts = {name_key(part) for one in rotas for text in one.texts for part in [text, *parts_of(text)]}
        plain, doubtful = [], []
        for candidate in (one for sheet in self._sheets for one in self.chooser.candidates_on(sheet.name)):
            title, table = candidate.whole.name, on.get(candidate.whole.name)
            if isinstance(table, Form) or (table and overlap(candidate.corners, table.corners)):
                is_alone = all(one is table for one in rotas)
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

    def _glances(self, dated: list[Dated], workers: Iterable[str] = ()) -> list[Diary]:
        """Each as it reads with the likeliest answers. Only the ones that are chosen raise questions."""
        found = []
        for table in dated:
            settings = Settings(dict(self.values))
            for _ in range(_MOST_GUESSES):
                try:
                    found.append(self._diary_of(table, workers, settings.values))
                    break
                except QuestionError as asked:
                    settings.assume(asked.questions[0].choices[0].settings)
        return [one for one in found if one.people and (one.turns or one.kind != "rota" or len(dated) == 1)]

    def chosen_diary(
        self, dated: list[Dated], workers: Iterable[str] = (), glances: list[Diary] | None = None
    ) -> Diary | None:
        if not (glances := self._glances(dated, workers) if glances is None else glances):
            return None
        on = {one.sheet.name: one for one in dated}
        diary, *others = (
            self._diary_of(on[one.sheet.name], workers, self.values) for one in _in_use(glances)
        )
        for other in others:
            diary.take_in(other)
        ask_if_odd(diary, Places(self.values["use"]))
        return diary

    def _diary_of(self, table: Dated, workers: Iterable[str], values: Values) -> Diary:
        if isinstance(table, Diary):
            return table
        near = dt.date.today()
        with suppress(Unclear):
            near = date_of(self.values["start_date"], DateStyle(self.values["date_order"]), near) or near
        if isinstance(table, Form):
            return read_form(table, values, near)
        known = self.chooser.workers | set(map(name_key, workers))
        return read_frame(table, values, near, [self.book.file_name], known)

    def _stand_alone(self, lists: Lists, sheets: list[Sheet]) -> bool:
        """As against the lists behind a grid's drop-downs, or a list of pairs."""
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


def _in_use(diaries: list[Diary]) -> list[Diary]:
    """Sheets for different dates are one rota. Otherwise the reader asks."""
    diaries = [one for one in diaries if not words.mentions(one.sheet.name, OF_TOTALS)] or diaries
    diaries = sorted(diaries, key=lambda one: (one.worked or one.days or [dt.date.min])[0])
    fullest = max(diaries, key=lambda one: len(one.turns))
    diaries = [
        one
        for one in diaries
        if one is fullest or one.kind != "rota" or 20 * len(one.turns) > len(fullest.turns)
    ]
    follow_on = all(_follows(*pair) for pair in pairwise(diaries))
    if follow_on:
        return diaries
    order = newest_first([one.sheet.name for one in diaries])
    diaries.sort(
        key=lambda one: (
            one.kind != "rota",
            2 * len(one.turns) < len(fullest.turns),
            -(one.days[-1].toordinal() if one.is_dated and one.days else 0),
            order.index(one.sheet.name),
        )
    )
    titles = [one.sheet.name for one in diaries]
    choices = [
        choice(
            f"{one.source} ({one.kind}: {listed(one.people.values(), most=4)})",
            grid=one.sheet.name,
            **({"table": "rota"} if one.kind == "rota" else {}),
        )
        for one in diaries
    ]
    doubt = InputError(
        f"The sheets {listed(titles)} each set people against days. Which is the plan to start from?",
        sheet=titles[0],
    )
    raise asking(doubt, *choices, choice("None of these", skip="; ".join(titles)), most=None)


def _follows(before: Diary, after: Diary) -> bool:
    earlier, later = (one.worked or one.days for one in (before, after))
    is_alike = (before.kind, before.period, True, True) == (
        after.kind,
        after.period,
        before.is_dated,
        after.is_dated,
    )
    is_later = bool(earlier and later) and later[len(later) // 4] > earlier[-1 - len(earlier) // 4]
    return (
        is_alike
        and is_later
        and not after.is_a_leave_list
        and not before.people.keys().isdisjoint(after.people)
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


def _is_a_record_of_skills(candidate: Candidate, table: Dated | None) -> bool:
    """With a date on each row, such as that of an assessment."""
    shape = candidate.shape
    if isinstance(table, Form) or candidate.is_calendar:
        return False
    if isinstance(shape, LongList):
        keys = set(map(label_key, shape.labels.values()))
        if keys & (words.SKILL - {"roles"} | words.LEVEL - {"status"} | {"cost", "score"}):
            return True
        pairs = [
            (shape.sheet.at(row, shape.worker), shape.sheet.at(row, shape.tasks[0])) for row in shape.rows
        ]
        return (
            isinstance(table, Frame)
            and len(set(pairs)) == len(pairs)
            and titled_as(table.titles) != "rota"
            and not _is_regular(table)
        )
    is_once_each = len(set(candidate.names)) == len(candidate.names) and candidate.people > 0
    is_down = isinstance(table, Frame) and table.is_down and not _is_regular(table)
    return is_down and is_once_each and bool(_entries_in(candidate))


def _is_regular(frame: Frame) -> bool:
    moments = [one for band in frame.bands for one in band.moments.values()]
    days = sorted({one.roughly for one in moments})
    steps = [after - before for before, after in pairwise(days)]
    return len(steps) > 1 and 2 * max(map(steps.count, set(steps))) > len(steps)


def names_duties(frame: Frame) -> bool:
    cells = [one for band in frame.bands for row in band.rows[:50] for one in band.cells(row).values()]
    return 2 * sum(kind_of(one) in (Kind.WORDS, Kind.CODE, Kind.HOURS) for one in cells) > len(cells)
