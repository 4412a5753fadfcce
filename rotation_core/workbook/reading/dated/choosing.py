"""Finds a workbook's dated tables, and which of them make the diary."""

import datetime as dt
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import around
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.layout.telling import with_part
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.dated.dated_table import DatedTable, diary_from
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.guess.completing import completed
from rotation_core.workbook.reading.guess.dated import guess_dated
from rotation_core.workbook.reading.guess.forms import guess_day_sheet, guess_form
from rotation_core.workbook.reading.guess.frames import Frame, find_frame, frame_at
from rotation_core.workbook.reading.guess.framing import dates_in
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.leave_list import guess_leave_list, is_likely_leave
from rotation_core.workbook.reading.sheet_roles import newest_first
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Corners, Sheet
from rotation_core.workbook.values import vocabulary as words

OF_TOTALS = words.SUMMARY_WORDS | words.phrases("about_totals")


@dataclass
class Shape:
    """A first look at a sheet with dates. It gives a frame of days, or else at once the ranges of a list."""

    sheet: Sheet
    guessing: Guessing
    frame: Frame | None = None
    table: Table | None = None

    @property
    def is_a_form(self) -> bool:
        return self.table is not None and self.table.holds == "availability"

    @property
    def corners(self) -> Corners:
        if self.frame:
            return self.frame.corners
        assert self.table is not None
        return around(area for key in RANGES for area in self.table.areas(key))


@dataclass
class DatedTables:
    """`workers` are the names that other sheets use."""

    reader: TableReader
    workers: set[str]

    def shape_on(self, sheet: Sheet, holds: str | None, guessing: Guessing | None = None) -> Shape | None:
        reader, guessing = self.reader, guessing or self.reader.guessing(self.workers)
        # Its doubts come up when its leave is read.
        table = (
            guess_leave_list(sheet, replace(guessing, doubts=[]), reader.words, holds == "leave")
            if holds in (None, "leave")
            else None
        )
        if table and (
            holds or is_likely_leave(table, sheet, reader.book.file_name, guessing.values["date_order"])
        ):
            return Shape(sheet, guessing, table=table)
        if holds in (None, "availability") and (table := guess_form(sheet)):
            return Shape(sheet, guessing, table=table)
        if frame := find_frame(sheet):
            return Shape(sheet, guessing, frame)
        table = guess_day_sheet(sheet, reader.book.titles) if holds in (None, "rota") else None
        return Shape(sheet, guessing, table=table) if table else None

    def read_all(self, shapes: list[Shape], holds: str | None) -> list[DatedTable]:
        """Those that name somebody. One that cannot be read spoils no other."""
        found, faults = list[DatedTable](), list[InputError]()
        for shape in shapes:
            try:
                table = self._ranges(shape, holds)
                if table.cells or table.people:
                    dated = DatedTable(self.reader, table, [shape.sheet], shape.guessing)
                    found += [dated] if dated.diary.people else []
            except InputError as fault:
                faults.append(fault)
        if faults and not found:
            raise faults[0]
        return [one for one in found if one.diary.turns or one.table.holds != "rota" or len(shapes) == 1]

    def _ranges(self, shape: Shape, holds: str | None) -> Table:
        if shape.frame:
            return guess_dated(shape.frame, shape.guessing, self.reader.book.file_name, holds)
        assert shape.table is not None
        return shape.table

    def told(self, told: Table) -> DatedTable:
        sheets = [self.reader.sheet(title) for title in told.sheets]
        guessing = self.reader.guessing(self.workers)

        def guess(guessing: Guessing) -> Table | None:
            frame = frame_at(sheets[0], told.dates) if told.dates else None
            shape = (
                Shape(sheets[0], guessing, frame) if frame else self.shape_on(sheets[0], told.holds, guessing)
            )
            return self._ranges(shape, told.holds) if shape else None

        table = completed(told, sheets[0], guess, guessing)
        assert table is not None
        return DatedTable(self.reader, table, sheets, guessing)

    def told_diary(self, tables: Sequence[Table], others: list[Sheet]) -> Diary:
        """A layout that was only our guess also takes in the sheets, among `others`, that go on from it."""
        found = list(map(self.told, tables))
        if all(table.source is Source.SAVED for table in tables):
            shapes = [one for sheet in others if (one := self.shape_on(sheet, tables[0].holds))]
            with suppress(InputError):
                for new in sorted(self.read_all(shapes, tables[0].holds), key=lambda one: one.diary.days[:1]):
                    is_a_summary = words.mentions(new.diary.sheet.name, OF_TOTALS)
                    found += [new] if _follows(found[-1].diary, new.diary) and not is_a_summary else []
            found += self._standing_ready(found, others)
        return diary_from(found, self.reader.words)

    def _standing_ready(self, found: list[DatedTable], others: Iterable[Sheet]) -> list[DatedTable]:
        """The next tab, laid out as the last one is, with later dates and hardly a name yet."""
        last, taken = found[-1], {title for one in found for title in one.table.sheets}
        if last.table.holds != "rota" or not last.diary.is_dated or not last.diary.turns:
            return []
        labels = {label for kind in ("people", "tasks") for label in last.extract.cells.labels(kind)}
        ready = []
        for sheet in (sheet for sheet in others if sheet.name not in taken):
            frame = find_frame(sheet)
            dates = dates_in(frame) if frame and frame.is_down == last.diary.body.runs_down("dates") else ()
            with suppress(InputError):
                table = replace(
                    with_part(last.table, "dates", dates) if dates else last.table,
                    sheets=(sheet.name,),
                    first_date=None,
                )
                new = DatedTable(self.reader, table, [sheet], self.reader.guessing()) if dates else None
                own = (
                    {label for kind in ("people", "tasks") for label in new.extract.cells.labels(kind)}
                    if new
                    else set()
                )
                is_next = (
                    new and new.diary.is_dated and 0 < (new.diary.days[0] - last.diary.days[-1]).days < 40
                )
                if (
                    new
                    and is_next
                    and 2 * len(own & labels) >= len(labels)
                    and 4 * len(new.diary.every_turn) < len(last.diary.turns)
                ):
                    ready.append(new)
        return sorted(ready, key=lambda one: one.diary.days[0])[:1]

    def chosen_diary(self, found: list[DatedTable], others: Iterable[Sheet] = ()) -> Diary | None:
        """Among `others` may be a tab that stands ready."""
        if not found:
            return None
        by_diary = {id(one.diary): one for one in found}
        fullest = max(found, key=lambda one: len(one.diary.turns))
        ready = {one.table.sheets for one in self._standing_ready([fullest], others)}
        chosen = [
            by_diary[id(diary)]
            for diary in _in_use([one.diary for one in found if one.table.sheets not in ready])
        ]
        return diary_from(chosen + self._standing_ready(chosen, others), self.reader.words)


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
        and (
            not after.duties
            or not before.duties.keys().isdisjoint(after.duties)
            or len(before.duties) == 1 == len(after.duties)
        )
        and not after.extracts[0].cells.lists_days
        and (after.extracts[0].table.is_dated_by_tab or not before.people.keys().isdisjoint(after.people))
    )
