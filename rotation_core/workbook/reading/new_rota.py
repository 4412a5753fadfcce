"""An edit on New rota counts as one on Schedule."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK, Bools, Duty, Ints
from rotation_core.model.problem import Problem
from rotation_core.workbook.layout.extract import Entry
from rotation_core.workbook.layout.table import ONE_DUTY, Table
from rotation_core.workbook.layout.words import SCHEDULE, Words
from rotation_core.workbook.ownership import is_edited
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.dated.dated_table import DatedTable
from rotation_core.workbook.reading.dated.entering import closed_days, in_order_of_time, turns_in
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.roster import EMPTY, PLUS, SPARE, Roster, also_on, read_roster
from rotation_core.workbook.reading.sheet_roles import tag_of
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Book, Sheet, Spot, Value, text_of
from rotation_core.workbook.values.names import Names

NEW_ROTA = "New rota"
_HINT_OPENS = "To change it by hand"
# A worker, a period, a task, and the cell that says so.
Said = tuple[int, int, int, Spot]
_SAID_AWAY = -2


def present_rota(reader: TableReader) -> DatedTable | None:
    """The copy of their sheet that the workbook holds."""
    tag, table = tag_of(reader.book, "rota"), reader.new_rota
    if tag is None or table is None:
        return None
    return _read(reader, replace(table, sheets=(str(tag.title),)), reader.book.load(str(tag.title)))


def _read(reader: TableReader, table: Table, sheet: Sheet) -> DatedTable:
    return DatedTable(reader, replace(table, holds="rota"), [sheet], reader.guessing())


def _numbers_of(days: list[dt.date], planned: list[dt.date]) -> dict[dt.date, int]:
    """A date that has been moved by a few days stands for the one that is missing."""
    numbers = {day: at for at, day in enumerate(planned)}
    missing = sorted(set(planned) - set(days))
    for day in sorted(set(days) - set(planned)):
        if near := [one for one in missing if abs(one - day).days < 7]:
            missing.remove(was := min(near, key=lambda one: abs(one - day)))
            numbers[day] = numbers[was]
    return numbers


def _said_on(
    rota: DatedTable, periods: Periods, workers: Names, tasks: Names, warnings: list[str]
) -> Iterator[Said]:
    found = rota.extract
    days = sorted({when.day for when in found.days.headed})
    numbers = (
        _numbers_of(days, periods.dates) if found.days.is_dated else {day: at for at, day in enumerate(days)}
    )
    if found.days.is_dated and (others := [day for day in days if day not in periods.dates]):
        warnings += [
            f"Warning: {found.table.sheets[0]} has {day}, which is not one of the plan's days. "
            + (
                f"It counts as {periods.dates[numbers[day]]}."
                if day in numbers
                else "Its turns are not counted."
            )
            for day in others
        ]
    times = in_order_of_time(list(dict.fromkeys(when.time for when in found.days.headed if when.time)))
    turns = [*turns_in(found), *(one for one in found.of_leavers if workers.get(one.person) is not None)]
    for at, entry in enumerate((*turns, *found.absences)):
        is_gone = workers.is_left_out(entry.person)
        if not entry.when or is_gone or numbers.get(entry.when.day, periods.n_days) >= periods.n_days:
            continue
        time, first = entry.when.time, numbers[entry.when.day] * periods.per_day
        slots = [times.index(time)] if time and len(times) == periods.per_day > 1 else range(periods.per_day)
        name = entry.person if workers.get(entry.person) is not None else workers.whole_name_of(entry.person)
        worker = workers.find(entry.sheet, *entry.spot, name or entry.person)
        task = _task_of(entry, found.words, tasks) if at < len(turns) else _SAID_AWAY
        yield from ((worker, first + slot, task, entry.spot) for slot in slots)


def _task_of(entry: Entry, said: Words, tasks: Names) -> int:
    with_time = f"{entry.when.time if entry.when else ''} {entry.task}".strip()
    names = [said.heading(name).name for name in (with_time, entry.task or ONE_DUTY) if name]
    known = [task for name in names if (task := tasks.get(name)) is not None]
    return known[0] if known else tasks.find(entry.sheet, *entry.spot, names[-1])


class _Codes:
    """A number for what a cell holds: its task's, or a further one for each set of several."""

    def __init__(self, tasks: Names) -> None:
        self._tasks = tasks
        self._sets: list[tuple[int, ...]] = [(task,) for task in range(len(tasks))]

    def of(self, roster: Roster) -> Ints:
        return self.joined(roster.assignment, roster.further)

    def joined(self, assignment: Ints, further: Iterable[Duty]) -> Ints:
        found = assignment.copy()
        for worker, period, task in further:
            held = tuple(sorted({*self._sets[found[worker, period]], task}))
            self._sets += [held] * (held not in self._sets)
            found[worker, period] = self._sets.index(held)
        return found

    def text(self, code: int) -> str:
        if code < 0:
            return "away" if code == _SAID_AWAY else SPARE
        return PLUS.join(self._tasks.names[task] for task in self._sets[code])


def _entered(said: Iterable[Said], shape: tuple[int, int]) -> tuple[Ints, dict[Duty, Spot]]:
    """Each one's first duty, or that they are away, and the further duties with their cells."""
    found, further = np.full(shape, NO_TASK), dict[Duty, Spot]()
    for worker, period, task, spot in said:
        if task >= 0 <= found[worker, period] != task:
            further[worker, period, task] = spot
        elif task >= 0 or found[worker, period] == NO_TASK:
            found[worker, period] = task
    return found, further


def duties_on(
    reader: TableReader, periods: Periods, table: Table, sheet: Sheet, problem: Problem
) -> set[Duty]:
    """What a copy that is yet to be written would read as."""
    workers, tasks = (
        Names(kind, Sheet(sheet.name, {}), ((name, (0, 0)) for name in names))
        for kind, names in (("worker", problem.workers), ("task", problem.tasks))
    )
    said = _said_on(_read(reader, table, sheet), periods, workers, tasks, [])
    return {(worker, period, task) for worker, period, task, _ in said if task >= 0}


def with_edits(
    roster: Roster, reader: TableReader, periods: Periods, workers: Names, tasks: Names, one_each: bool
) -> Roster:
    book, tag, ours = reader.book, tag_of(reader.book, "rota"), tag_of(reader.book, "schedule")
    if not tag or not ours or not is_edited(tag, book.load(str(tag.title))):
        return roster
    # Someone who has left since may have swapped too.
    everyone, title, codes = workers.with_more(roster.gone_rows), str(tag.title), _Codes(tasks)
    schedule = read_roster(roster.sheet, everyone, tasks, [])
    here, there = (
        codes.of(schedule),
        codes.joined(*_on_new_rota(reader, title, periods, everyone, tasks, one_each)),
    )
    differs = (np.maximum(there, NO_TASK) != here) | ((there == _SAID_AWAY) & ~schedule.away)
    if differs.any() and is_edited(ours, roster.sheet):
        planned = _as_planned(book, everyone, tasks)
        differs, clashes = _changes_there(differs, there, here, codes.of(planned) if planned else None)
        if clashes.any() and _counts_more(reader.words, title, roster, periods.labels[int(clashes.argmax())]):
            differs |= (np.maximum(there, NO_TASK) != here) & clashes
    if not differs.any():
        return roster
    rows, edits = dict(schedule.rows), dict[Spot, Value]()
    for worker, period in np.argwhere(differs).tolist():
        if worker not in rows:
            rows[worker] = max(*rows.values(), *roster.sheet.rows) + 1
            edits[rows[worker], 0] = everyone.names[worker]
        edits[rows[worker], schedule.columns[period]] = codes.text(there[worker, period])
    return replace(read_roster(roster.sheet.edited(edits), workers, tasks, []), has_swaps=True)


def _changes_there(differs: Bools, there: Ints, here: Ints, planned: Ints | None) -> tuple[Bools, Bools]:
    """The cells that were changed on New rota alone, and the periods for which both sheets were."""
    changed_there = changed_here = differs
    if planned is not None and planned.shape == here.shape:
        changed_there, changed_here = differs & (np.maximum(there, NO_TASK) != planned), here != planned
    # A swap moves two people, so any two edits to one period may clash.
    clashes = np.asarray(changed_there.any(axis=0) & (differs & changed_here).any(axis=0))
    return changed_there & ~clashes, clashes


def _on_new_rota(
    reader: TableReader, title: str, periods: Periods, workers: Names, tasks: Names, one_each: bool
) -> tuple[Ints, list[Duty]]:
    # The hint is that of our plain form.
    sheet = reader.book.load(title)
    sheet = sheet.edited(
        {(row, 0): None for row in sheet.rows if text_of(sheet.at(row, 0)).startswith(_HINT_OPENS)}
    )
    if rota := present_rota(reader):
        reader.warnings += [
            f"Warning: {title} says that {day} is closed. "
            "To plan nobody then, give it a 0 on the Headcount sheet."
            for day in sorted(closed_days(rota.extract))
        ]
        said = _said_on(rota, periods, workers, tasks, reader.warnings)
    elif sheet.rows.get(0, [])[1:] == ["Task", "Name"]:
        said = (
            (workers.find(sheet, row, 2), period, tasks.find(sheet, row, 1), (row, 2))
            for row in sheet.rows
            if row and sheet.at(row, 2) not in (None, EMPTY)
            for period in periods.read(sheet, row, 0)
        )
    else:
        roster = read_roster(sheet, workers, tasks, [], one_each)
        if len(roster.labels) != len(periods.labels):
            fault = "its days are not those of the Schedule sheet. Put them back, or delete this sheet."
            raise sheet.error(0, 0, fault)
        return roster.assignment, roster.further
    found, further = _entered(said, (len(workers), len(periods.labels)))
    for (worker, period, _), spot in further.items() if one_each else ():
        raise also_on(sheet, spot, workers.names[worker], tasks.names[found[worker, period]])
    return found, list(further)


def _as_planned(book: Book, workers: Names, tasks: Names) -> Roster | None:
    """By task is a third copy of what was planned, and so shows on which sheet each cell was changed."""
    tag = tag_of(book, "tasks")
    if tag and not is_edited(tag, sheet := book.load(str(tag.title))):
        with suppress(InputError):
            return read_roster(sheet, workers, tasks, [])
    return None


def _counts_more(said: Words, title: str, roster: Roster, day: str) -> bool:
    """Whether New rota does, where both sheets were changed."""
    if said.says(title, SCHEDULE) or said.says(roster.sheet.name, SCHEDULE):
        return said.says(title, SCHEDULE)
    doubt = InputError(
        f"{title} and {roster.sheet.name} were both changed for {day}, and they disagree. Which is right?",
        sheet=title,
    )
    raise asking(
        doubt, *(choice(one, **meaning(one, SCHEDULE)) for one in (title, roster.sheet.name)), is_slip=True
    )
