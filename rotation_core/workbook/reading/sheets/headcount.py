"""How many people each task takes: as the setting Headcount says, and on the days that differ."""

import re
from dataclasses import replace

import numpy as np

from rotation_core.analysis.spread import evenly
from rotation_core.errors import InputError
from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.problem import Problem, changed, costs_on
from rotation_core.words import listed
from rotation_core.workbook.layout.extract import extract
from rotation_core.workbook.layout.table import KEEP_MARK
from rotation_core.workbook.layout.words import Words
from rotation_core.workbook.reading.dated.applying import Applied
from rotation_core.workbook.reading.dated.dated_table import DatedTable, guessing_beside
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.floor import TASK_FIELD, Floor
from rotation_core.workbook.reading.guess.calendars import guess_calendar
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.sheets.workers_and_tasks import (
    TASK_SHEET_FIELDS,
    Details,
    Headcount,
    headcount_at,
)
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Sheet, Spot, label_key, shown
from rotation_core.workbook.values.names import Names, name_key, suggestion

EVERYONE = "everyone"


def headcounts_given(setting: str | None) -> dict[str, str]:
    """By name, from "Till=3; Floor=1 to 2"."""
    if setting is None:
        return {}
    items = Places(
        setting if ";" in setting or setting.count("=") < 2 else re.sub(r"(?<=\d) ?,", ";", setting)
    ).items
    pairs = [item.rpartition("=") for item in items if label_key(item) != EVERYONE]
    if not all(name.strip() for name, _, _ in pairs):
        raise InputError(f'Headcount must be "everyone", or like "Till=3; Floor=5", not {shown(setting)}.')
    return {name.strip(): count.strip() for name, _, count in pairs}


def _headcounts_set(tasks: Names, settings: Settings) -> dict[int, Headcount]:
    found, spelt = {}, {name_key(name).replace(";", ","): at for at, name in enumerate(tasks.names)}
    for name, count in headcounts_given(settings.values["headcount"]).items():
        if (task := spelt.get(name_key(name), tasks.get(name))) is None:
            if tasks.is_left_out(name):
                continue
            hint = suggestion(name_key(name), {name_key(one): one for one in tasks.names})
            raise settings.error(
                "headcount", f"Headcount names no task: {shown(name)}.{hint or ' Correct it.'}"
            )
        try:
            found[task] = headcount_at((Sheet("Headcount", {0: [count]}), 0, 0))
        except InputError as error:
            raise settings.error("headcount", f"{name}: {str(error).partition(': ')[2]}") from None
    return found


class UsualPlaces:
    """`usual` is each task's: from the setting, or else its cell, or else the rota or poll, or else 1."""

    def __init__(self, floor: Floor, details: Details, settings: Settings, diary: Applied | None) -> None:
        self._floor, self._diary = floor, diary
        self.takes_everyone = Places(settings.values["headcount"]).has(EVERYONE)
        cells = {
            task: cell
            for task, cell in details.get("Headcount", {}).items()
            if cell[0].at(*cell[1:]) is not None
        }
        self.in_cells = {task: headcount_at(cell) for task, cell in cells.items()}
        self.given = self.in_cells | _headcounts_set(floor.tasks, settings)
        self._found = diary.usual() if diary else [1] * len(floor.tasks)
        self.usual = [self.given.get(task, Headcount(count)) for task, count in enumerate(self._found)]
        if closed := [
            name
            for task, name in enumerate(floor.tasks.names)
            if not self._found[task] and task not in self.given
        ]:
            floor.notes.append(
                "Seldom or never filled in the rota, and so closed until given a Headcount: "
                f"{listed(closed)}."
            )

    def differences(self, task: int) -> str:
        """The days on which a rota gives the task another number, in words."""
        return self._diary.differences(task) if self._diary and not self._is_changed(task) else ""

    def _is_changed(self, task: int) -> bool:
        return self.usual[task].places != self._found[task] or not np.isnan(self.usual[task].least)

    def by_period(self) -> Floats:
        """Tasks × periods × the two numbers of a `Headcount`. A new number leaves closed days closed."""
        places = np.full(
            (len(self.usual), len(self._floor.days.periods.labels), 2),
            np.reshape(self.usual, (-1, 1, 2)),
            float,
        )
        for task, found in enumerate(self._diary.places(self._found) if self._diary else ()):
            if not self._is_changed(task):
                places[task, :, 0] = found
            elif self._found[task]:
                places[task, found == 0] = Headcount(0)
        return places


def with_everyone_placed(problem: Problem) -> Problem:
    """Closed tasks stay closed. Where the others differ by one, the plan chooses which have more."""
    places, least = np.zeros_like(problem.headcount), np.full(problem.headcount.shape, np.nan)
    known: dict[bytes, Ints] = {}
    for day in range(len(problem.days)):
        is_open, present = problem.headcount[:, day] > 0, ~problem.absent[:, day]
        able = ~np.isnan(costs_on(problem, day))[np.ix_(present, is_open)]
        if not able.size:
            continue
        key = is_open.tobytes() + able.tobytes()
        counts = known[key] if key in known else known.setdefault(key, evenly(able))
        if np.ptp(counts) == 1 and counts.sum() == len(able):
            places[is_open, day], least[is_open, day] = counts.max(), counts.min()
        else:
            places[is_open, day] = counts
    return changed(problem, headcount=places, min_headcount=least)


def read_headcounts(floor: Floor, reader: TableReader, sheet: Sheet, places: Floats) -> None:
    """Write over `places` (tasks × periods × the two numbers of a `Headcount`).

    An exception wins over a row that covers more days.
    """
    fields = TASK_FIELD | {"Headcount": TASK_SHEET_FIELDS["Headcount"]}
    guessing = guessing_beside(floor, reader, floor.tasks)
    is_a_list = find_records(sheet, fields | WHEN, "Task", least=2)
    if not is_a_list and (table := guess_calendar(sheet, floor.tasks, floor.days.is_a_day, guessing)):
        cells = _on_a_calendar(
            floor,
            DatedTable(
                reader, replace(table, holds="rota", split=(), keep=KEEP_MARK, words={}), [sheet], guessing
            ),
        )
    else:
        records = floor.days.records(sheet, fields, "Task", "Headcount")
        names, counts = records.columns["Task"], records.columns["Headcount"]
        cells = [
            (
                floor.tasks.find(sheet, row, names),
                floor.days.when(records, row, blank_is_all=True),
                (row, counts),
            )
            for row in floor.rows_of(records)
        ]
    for task, periods, spot in sorted(cells, key=lambda cell: -len(cell[1])):
        places[task, periods] = headcount_at((sheet, *spot))


def _on_a_calendar(floor: Floor, calendar: DatedTable) -> list[tuple[int, list[int], Spot]]:
    """Each filled cell, with its task and its periods. The tasks stand where a rota has its people."""
    calendar.guessing.ask()
    found, periods = calendar.extract, floor.days.of_headings(calendar.headings, calendar.extract.days)
    every = extract(found.table, found.cells, Words(), found.days).entries
    return [
        (floor.tasks.find(one.sheet, *found.people[one.person][1], one.person), periods[one.when], one.spot)
        for one in every
        if one.when and one.person in found.people
    ]
