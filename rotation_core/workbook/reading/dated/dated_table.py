"""A table with dates, from its ranges to its entries. Whatever it leaves unsaid is guessed on the way."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from rotation_core.workbook.layout.body import Body, Strip
from rotation_core.workbook.layout.days import When, days_of
from rotation_core.workbook.layout.extract import Cells, Extract, extract
from rotation_core.workbook.layout.ranges import Areas, covering, holds
from rotation_core.workbook.layout.table import Source, Table
from rotation_core.workbook.layout.words import AS_READ, PERSON, TASK, THE_TABLE, Words
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.entering import diary_of
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.guess.doubts import ask_if_odd, doubt_the_cells
from rotation_core.workbook.reading.guess.first_date import guess_first_date
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.meanings import with_meanings
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.settings import OF_PLACE, Values
from rotation_core.workbook.sources.cells import Area, Sheet, label_key, plain, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of
from rotation_core.workbook.values.names import Names


class DatedTable:
    """`table` is complete. Its doubts wait in `guessing` until it is used."""

    def __init__(
        self,
        reader: TableReader,
        table: Table,
        sheets: list[Sheet],
        guessing: Guessing,
        is_beside: bool = False,
    ) -> None:
        """`is_beside` says that another table gives the people."""
        self._reader, self._sheets, self.guessing = reader, sheets, guessing
        cells, values = Cells(table, sheets), guessing.values
        table = with_meanings(table, cells, reader.words, guessing, is_beside)
        said = Words(table.words, reader.words.as_told)
        self.headings = cells.date_headings(said)
        if table.first_date is None:
            first = guess_first_date(self.headings, guessing, _near(values))
            # Any date of a list may come first, and each is read by itself later on.
            table = replace(table, first_date=None if cells.lists_days and table.holds == "leave" else first)
        else:
            first = table.first_date
        days = days_of(replace(table, first_date=first), self.headings, values["date_order"])
        self.table, self.extract = table, extract(table, cells, said, days, values["repeats"] == "apart")

    @cached_property
    def diary(self) -> Diary:
        return diary_of([self.extract])

    def use(self) -> None:
        self._reader.use(UsedTable(self.table, self._sheets, self.extract, self.places[1]))
        if self.table.source is Source.GUESSED:
            doubt_the_cells(self.extract, self.headings, self.guessing)
        self.guessing.ask()

    @cached_property
    def places(self) -> tuple[dict[When, int], Areas]:
        """From a row of numbers over or under a poll's answers. Also where they stand."""
        found, areas = dict[When, int](), list[Area]()
        for body in self.extract.cells.bodies if self.table.holds == "availability" else ():
            for strip in body.strips[:1] if body.has("people") and body.has("dates") else ():
                whens = [
                    self.extract.days.whens.get((body.sheet.name, spots))
                    for spots in strip.headings("dates", tuple)
                ]
                if line := _line_of_places(body, strip):
                    counts = (body.value(line.spot(place)) for place in line.places)
                    found |= {
                        when: int(text_of(count))
                        for when, count in zip(whens, counts, strict=True)
                        if when and count is not None
                    }
                    areas += covering(map(line.spot, line.places))
        return found, tuple(areas)


def guessing_beside(floor: Floor, reader: TableReader, names: Names) -> Guessing:
    """For a calendar that is read once the plan's names and days are known."""
    periods, guessing = floor.days.periods, reader.guessing(names.every_spelling)
    start = plain(periods.dates[len(periods.dates) // 2]) if periods.dates else None
    guessing.values = (
        guessing.values | dict.fromkeys(OF_PLACE) | {"date_order": periods.style.order, "start_date": start}
    )
    guessing.titles = []
    return guessing


def diary_from(tables: list[DatedTable], told: Words) -> Diary:
    """Of the tables that are to be used. Their doubts are raised now."""
    for table in tables:
        table.use()
    diary = tables[0].diary if len(tables) == 1 else diary_of([table.extract for table in tables])
    for table in tables:
        diary.places |= {
            (when.day, when.time if diary.slots else ""): count for when, count in table.places[0].items()
        }
        diary.left_out += [*table.guessing.left_out, *_skipped(table.extract, table.guessing.skip)]
    if diary.kind == "availability" and any(
        kind_of(value) is Kind.MAYBE for value in diary.extracts[0].cells.values
    ):
        diary.notes.append(f'{diary.sheet.name}: an answer such as "if need be" counts as yes.')
    if not diary.people or (
        diary.kind == "rota" and not diary.turns and tables[0].table.source is Source.TOLD
    ):
        raise tables[0].table.error(
            "cells",
            f"gives {'no turns' if diary.people else 'nobody'} on {diary.sheet.name}. Check its ranges.",
        )
    if tables[0].table.source is Source.GUESSED and not told.says(THE_TABLE, AS_READ):
        ask_if_odd(diary)
    return diary


def _near(values: Values) -> dt.date:
    today = dt.date.today()
    with suppress(Unclear):
        return date_of(values["start_date"], DateStyle(values["date_order"]), today) or today
    return today


def _skipped(found: Extract, skip: Places) -> list[LeftOut]:
    if not skip.items:
        return []
    nouns = {PERSON: "worker", TASK: "task"}
    items = ((nouns[role], item) for item, role in found.items if role in nouns)
    return [LeftOut(noun, one.name, "as Skip says", one.name) for noun, one in items if skip.has(one.name)]


def _line_of_places(body: Body, first: Strip) -> Strip | None:
    """One above the people that has no label, or one that is labelled as the places needed."""
    used = {strip.line for strip in body.strips}
    names = first.headings("people", tuple)[0]
    label_at = names[0][0 if first.is_column else 1] if names else 0
    for at in range(max(first.line - 6, 0), max(used) + 6):
        line = first._replace(line=at)
        cells = [text_of(cell) for place in line.places if (cell := body.value(line.spot(place))) is not None]
        is_a_heading = any(holds(area, line.spot(line.places[0])) for area in body.headings["dates"])
        if at in used or is_a_heading or 2 * len(cells) <= len(line.places):
            continue
        label = body.value(line.spot(label_at))
        is_labelled = label_key(label) in TASK_SHEET_FIELDS["Headcount"] or words.mentions(
            label, words.phrases("places_wanted")
        )
        if (is_labelled or (label is None and at < first.line)) and all(
            re.fullmatch(r"\d{1,3}", cell) for cell in cells
        ):
            return line
    return None
