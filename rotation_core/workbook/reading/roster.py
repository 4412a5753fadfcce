"""A schedule in the plan's own names: the Schedule sheet after edits by hand, or the days before the plan."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK, Bools, Duty, Ints
from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.layout.body import Body
from rotation_core.workbook.layout.days import Days
from rotation_core.workbook.layout.extract import Cells, extract
from rotation_core.workbook.layout.ranges import around, columns_of
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import LEAVER, NOTHING, PERSON, Words
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.guess.roster import guess_roster
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, names_in

SPARE, AWAY, EMPTY, CLOSED, UNSTAFFED = "(spare)", "(away)", "(empty)", "(closed)", "(unstaffed)"
LEFT = "(left)"
# After the task, or the name, of an extra.
LEARNING = " (learning)"
# Between the duties in one cell.
PLUS = " + "
_LONGEST_BREAK = 4
_NO_TASK = words.AWAY | {"", "spare", "idle", "none", "free", "left"}
_NOBODY = _NO_TASK | {"empty", "closed", "na"}


@dataclass
class Roster:
    """`rows` holds each listed worker's row on the sheet, and `columns` each day's column.

    `leavers` holds the tasks of those who are no longer in the grid, and `gone_rows` their rows.
    `has_swaps` says that edits on New rota have been taken in. `learning` are the cells of extras.
    `further` is as in a `Schedule`.
    """

    sheet: Sheet
    header: int
    assignment: Ints
    labels: list[str]
    rows: dict[int, int]
    columns: list[int]
    leavers: dict[str, list[int]] = field(default_factory=dict)
    gone_rows: dict[str, int] = field(default_factory=dict)
    has_swaps: bool = False
    learning: set[Spot] = field(default_factory=set)
    further: list[Duty] = field(default_factory=list)
    leavers_further: list[tuple[str, int, int]] = field(default_factory=list)

    def lines(
        self, workers: list[str], tasks: list[str], away: Bools | None = None
    ) -> dict[str, list[Value]]:
        """By name, for the record. What the plan no longer knows stays as it was written."""
        names = np.array([*tasks, AWAY, None], object)
        is_away = self.away if away is None else self.away | (away & (self.assignment == NO_TASK))
        cells = names[np.where(is_away, -2, self.assignment)].tolist()
        for worker, day, task in self.further:
            cells[worker][day] += PLUS + tasks[task]
        found = {
            name: line
            for name, line, is_listed in zip(workers, cells, self.is_listed, strict=True)
            if is_listed
        }
        for worker, row in self.rows.items():
            written = self.sheet.rows.get(row, [])
            if dropped := {cell for cell in set(written[1:]) - set(tasks) if label_key(cell) not in _NO_TASK}:
                own = (self.sheet.at(row, at) for at in self.columns)
                found[workers[worker]] = [
                    cell or (text if text in dropped else None)
                    for cell, text in zip(cells[worker], own, strict=True)
                ]
        for name, row in self.gone_rows.items():
            found[name] = [None if (cell := self.sheet.at(row, at)) == SPARE else cell for at in self.columns]
        name_in = {row: workers[at] for at, row in self.rows.items()} | {
            row: name for name, row in self.gone_rows.items()
        }
        period_in = {column: at for at, column in enumerate(self.columns)}
        for row, column in (spot for spot in self.learning if spot[0] in name_in and spot[1] in period_in):
            found[name_in[row]][period_in[column]] = f"{self.sheet.at(row, column)}{LEARNING}"
        return found

    def after(self, earlier: "Roster") -> "Roster":
        both = np.hstack([earlier.assignment, self.assignment])
        marks = np.where(np.hstack([earlier.away, self.away]), AWAY, None).tolist()  # type: ignore[call-overload]
        rows, labels = {worker: worker for worker in range(len(both))}, [*earlier.labels, *self.labels]
        later = [(worker, day + len(earlier.labels), task) for worker, day, task in self.further]
        sheet = Sheet(self.sheet.name, dict(enumerate(marks)))
        return Roster(sheet, 0, both, labels, rows, list(range(len(labels))), further=earlier.further + later)

    @property
    def is_listed(self) -> Bools:
        return np.isin(np.arange(len(self.assignment)), list(self.rows)) | (not self.rows)

    @cached_property
    def away(self) -> Bools:
        """Workers × days, as far as the sheet tells."""
        away = np.repeat(~self.is_listed[:, None], len(self.columns), axis=1)
        for worker, row in self.rows.items():
            cells = self.sheet.rows.get(row, [])
            marks = {cell for cell in set(cells) if label_key(cell) in words.AWAY or cell == LEFT}
            away[worker] = [at < len(cells) and cells[at] in marks for at in self.columns] if marks else False
        return np.asarray(away & (self.assignment == NO_TASK))

    def typed_absences(self) -> Iterator[tuple[int, int]]:
        """The worker and day of each cell in which someone typed a word such as "sick"."""
        for worker, row in self.rows.items():
            for day in np.flatnonzero(self.assignment[worker] == NO_TASK).tolist():
                if (cell := self.sheet.at(row, self.columns[day])) != AWAY and label_key(cell) in words.AWAY:
                    yield worker, day


def is_no_task(text: str) -> bool:
    return label_key(text) in _NO_TASK


def labels_on(sheet: Sheet, workers: Names, tasks: Names) -> list[str]:
    return _blank_roster(sheet, workers, tasks)[0].labels


def _blank_roster(sheet: Sheet, workers: Names, tasks: Names) -> tuple[Roster, Table]:
    sheet, table = guess_roster(sheet, workers, tasks)
    body = Body(table, sheet)
    header = around(table.dates).bottom if table.dates else 0
    columns = [at for area in table.areas("dates") for at in columns_of(area)]
    require_size(len(workers), 1, len(columns))
    heads = {
        at: spots
        for block in body.blocks
        for at, spots in zip(columns_of(block.area), block.heads["dates"].by_column, strict=False)
    }
    labels = [" ".join(text_of(sheet.at(*spot)) for spot in heads.get(at, [(header, at)])) for at in columns]
    roster = Roster(sheet, header, np.full((len(workers), len(columns)), NO_TASK), labels, {}, columns)
    return roster, table


def read_roster(
    sheet: Sheet, workers: Names, tasks: Names, notes: list[str] | None = None, one_each: bool = False
) -> Roster:
    """With `notes`, names that are no longer in the grid are passed over and noted, as history needs.

    With `one_each`, two duties at once are a slip.
    """
    marked = _marked_as_learning(sheet)
    roster, table = _blank_roster(sheet.edited(marked) if marked else sheet, workers, tasks)
    roster.learning = set(marked)
    if table.tasks:
        _enter_by_task(roster, table, workers, tasks, one_each)
    elif table.people:
        _enter_by_worker(roster, table.people[0].left, workers, tasks, notes)
        for worker, day, task in roster.further if one_each else ():
            spot = roster.rows[worker], roster.columns[day]
            raise also_on(roster.sheet, spot, workers.names[worker], tasks.names[task])
    return roster


def also_on(sheet: Sheet, spot: Spot, worker: str, task: str) -> InputError:
    cure = "Give them one task, or on the Tasks sheet say which is On top."
    return sheet.error(*spot, f"{worker} is also on {task} then. {cure}")


def tasks_in(value: Value, tasks: Names) -> list[int]:
    """Those in a cell such as "Door + Tea". None of them, unless all are known."""
    if (task := tasks.get(value)) is not None:
        return [task]
    for parts in (value.split(PLUS), names_in(value, tasks)) if isinstance(value, str) else ():
        found = [tasks.get(part) for part in parts if not tasks.is_left_out(part)]
        if len(parts) > 1 and None not in found:
            return [task for task in dict.fromkeys(found) if task is not None]
    return []


def _marked_as_learning(sheet: Sheet) -> dict[Spot, Value]:
    """Each such cell, without its mark."""
    rows = (
        row for row, cells in sheet.rows.items() if any(str(cell).endswith(LEARNING) for cell in set(cells))
    )
    cells = (((row, at), cell) for row in rows for at, cell in enumerate(sheet.rows[row]))
    return {
        spot: cell.removesuffix(LEARNING)
        for spot, cell in cells
        if isinstance(cell, str) and cell.endswith(LEARNING)
    }


def _enter_by_task(roster: Roster, table: Table, workers: Names, tasks: Names, one_each: bool) -> None:
    sheet, table = (
        roster.sheet,
        replace(table, dates=(), split=(",", ";", "/", "&", "+", "\n", *words.marks("and"))),
    )
    cells = Cells(table, [sheet])
    said = dict.fromkeys(workers.every_spelling, PERSON)
    said |= {text_of(label): NOTHING for label in cells.labels("tasks") if _is_an_aside(label, tasks)}
    day_of = {column: day for day, column in enumerate(roster.columns)}
    found = extract(table, cells, Words(said), Days({}))
    for entry in found.entries:
        if workers.get(entry.person) is None and (
            label_key(entry.person) in _NOBODY or workers.is_left_out(entry.person)
        ):
            continue
        worker, day = workers.find(sheet, *entry.spot, entry.person), day_of[entry.spot[1]]
        task = tasks.find(sheet, *found.tasks[entry.task][1], entry.task)
        if (other := roster.assignment[worker, day]) in (NO_TASK, task):
            roster.assignment[worker, day] = task
        elif one_each:
            raise also_on(sheet, entry.spot, workers.names[worker], tasks.names[other])
        elif (worker, day, task) not in roster.further:
            roster.further.append((worker, day, task))


def _is_an_aside(label: Value, tasks: Names) -> bool:
    is_an_aside = label_key(label) in _NO_TASK | words.TOTAL | words.ABOUT_A_WORKER
    return tasks.get(label) is None and (is_an_aside or tasks.is_left_out(label))


def _enter_by_worker(
    roster: Roster, left: int, workers: Names, tasks: Names, notes: list[str] | None
) -> None:
    sheet, header, columns, assignment = roster.sheet, roster.header, roster.columns, roster.assignment
    rows, leavers, gone = roster.rows, roster.leavers, list[str]()
    known: dict[Value, int] = {None: NO_TASK}
    body = [row for row in sheet.rows if row > header and sheet.at(row, left) != UNSTAFFED]
    seen = (
        Counter(cell for row in body for cell in sheet.rows[row][columns[0] : columns[-1] + 1])
        if columns
        else Counter[Value]()
    )

    listed_names = [sheet.at(row, left) for row in body]
    held = {value: tasks_in(value, tasks) for value in seen}
    known |= {value: some[0] for value, some in held.items() if some and isinstance(value, str)}
    several = {value: some[1:] for value, some in held.items() if len(some) > 1}

    def further_in(cells: list[Value]) -> list[tuple[int, int]]:
        return [
            (day, task) for day, cell in enumerate(cells if several else ()) for task in several.get(cell, ())
        ]

    def task_at(row: int, column: int) -> int:
        if (value := sheet.at(row, column)) not in known:
            is_blank = tasks.get(sheet.value(row, column)) is None and label_key(value) in _NO_TASK
            may_be_gone = (
                notes is not None
                and len(columns) > 1
                and (2 * seen[value] >= len(columns) or seen[value] > 9)
            )
            task = None if is_blank else task_or_gone(sheet, (row, column), tasks, seen, may_be_gone)
            known[value] = NO_TASK if task is None else task
            if task is None and not is_blank:
                gone.append(text_of(value))
        return known[value]

    for row in body:
        name, cells = sheet.at(row, left), [sheet.at(row, at) for at in columns]
        is_unticked = workers.is_left_out(name)
        has_worked = is_unticked and any(map(held.get, cells))
        if workers.get(name) is None and (
            cells.count(None) == len(cells) or (is_unticked and not has_worked)
        ):
            continue
        is_gone = (
            is_unticked or LEFT in cells or (notes is not None and not workers.resembles(name, listed_names))
        )
        if workers.get(name) is None and name and is_gone:
            if any(map(held.get, cells)):
                leavers[text_of(name)] = [(held.get(cell) or [NO_TASK])[0] for cell in cells]
                roster.leavers_further += [(text_of(name), *duty) for duty in further_in(cells)]
            roster.gone_rows[text_of(name)] = row
            gone += [text_of(name)] if cells[-1] != LEFT and not is_unticked else []
            continue
        worker = workers.find(sheet, row, left)
        if rows.setdefault(worker, row) != row:
            raise sheet.error(
                row, left, f"{workers.names[worker]} is also in row {rows[worker] + 1}. Delete one row."
            )
        assignment[worker] = [task_at(row, column) for column in columns]
        roster.further += [(worker, *duty) for duty in further_in(cells)]
    if gone and notes is not None:
        notes.append(
            f"{sheet.name}: {listed(gone)} {'is' if len(gone) == 1 else 'are'} no longer in {workers.source}."
        )


def has_other_dates(roster: Roster, periods: Periods) -> bool:
    """Whether it is headed with dates that are not the plan's."""
    pairs = zip(periods.dates_of(roster.labels), periods.dates, strict=False)
    return any(theirs not in (None, ours) for theirs, ours in pairs)


def task_or_gone(
    sheet: Sheet, spot: Spot, tasks: Names, seen: Iterable[Value], may_be_gone: bool
) -> int | None:
    """None for a task that has been dropped. A task of today that is not among `seen` may be its new name."""
    value = sheet.value(*spot)
    if (task := tasks.get(value)) is not None or tasks.is_left_out(value):
        return task
    known = {task for cell in seen for task in tasks_in(cell, tasks)}
    new = [name for at, name in enumerate(tasks.names) if at not in known]
    if may_be_gone and not new and not tasks.resembles(value):
        return None
    raise tasks.unknown(sheet, *spot, value, new)


def ask_about_new_names(past: Roster, workers: Names, said: Words) -> None:
    """One name has gone and another has come. That is a leaver and a newcomer, or a new spelling."""
    new = [name for name, is_listed in zip(workers.names, past.is_listed, strict=True) if not is_listed]
    marked = {name for name, row in past.gone_rows.items() if past.sheet.at(row, past.columns[-1]) == LEFT}
    for name in (name for name in past.leavers if new and name not in marked and not said.says(name, LEAVER)):
        left = choice(f"{name} has left", **meaning(name, LEAVER))
        same = [choice(f"{name} is now called {one}", same_as=f"{name} = {one}") for one in new]
        fault = (
            f"{name} is on {past.sheet.name}, but no longer in {workers.source}. Is that a change of name?"
        )
        akin = [
            one
            for one, now in zip(same, new, strict=True)
            if workers.is_short_for_one(name) and now in workers.likely(name)[:1]
        ]
        choices = [*akin, left, *(one for one in same if one not in akin)]
        raise asking(InputError(fault, sheet=past.sheet.name), *choices, for_a_script=None if akin else left)


def read_history(sheet: Sheet, workers: Names, tasks: Names, periods: Periods, notes: list[str]) -> Roster:
    """Oldest first. Where the days are dates, they give the order."""
    past = read_roster(sheet, workers, tasks, notes)
    if not past.labels or not all(re.fullmatch(r"\d{4}-\d\d-\d\d", label) for label in past.labels):
        return past
    order = sorted(range(len(past.labels)), key=past.labels.__getitem__)
    last = past.labels[order[-1]]
    if periods.dates and last >= (start := periods.dates[0]).isoformat():
        fault = f"{last} is not before the plan's start, {start}. Delete that day, or change Start date."
        raise sheet.error(past.header, past.columns[order[-1]], fault)
    if periods.dates and last < (start - dt.timedelta(_LONGEST_BREAK)).isoformat():
        notes.append(f"{sheet.name}: its last day, {last}, counts as the day before the plan.")
    return replace(
        past,
        assignment=past.assignment[:, order],
        labels=[past.labels[at] for at in order],
        columns=[past.columns[at] for at in order],
        further=[(worker, order.index(day), task) for worker, day, task in past.further],
    )
