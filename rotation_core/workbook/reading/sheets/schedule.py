"""Read a schedule back from cells: the Schedule sheet after edits by hand, or the days before the plan."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, names_in
from rotation_core.workbook.values.numbers import is_number

SPARE, AWAY, EMPTY, CLOSED, UNSTAFFED = "(spare)", "(away)", "(empty)", "(closed)", "(unstaffed)"
LEFT = "(left)"
_LONGEST_BREAK = 4
_NO_TASK = words.AWAY | {"", "spare", "idle", "none", "free", "left"}
_NOBODY = _NO_TASK | {"empty", "closed", "na"}
_NOT_DAYS = words.ABOUT_A_WORKER | words.TOTAL


@dataclass
class Roster:
    """`rows` holds each listed worker's row on the sheet, and `columns` each day's column.

    `leavers` holds the tasks of those who are no longer in the grid.
    """

    sheet: Sheet
    header: int
    assignment: Ints
    labels: list[str]
    rows: dict[int, int]
    columns: list[int]
    leavers: dict[str, list[int]] = field(default_factory=dict)

    @property
    def is_listed(self) -> Bools:
        return np.isin(np.arange(len(self.assignment)), list(self.rows)) | (not self.rows)

    @property
    def away(self) -> Bools:
        """Workers × days, as far as the sheet tells."""
        away = np.repeat(~self.is_listed[:, None], len(self.columns), axis=1)
        for worker, row in self.rows.items():
            away[worker] = [label_key(self.sheet.at(row, column)) in words.AWAY for column in self.columns]
        return np.asarray(away & (self.assignment == NO_TASK))

    def typed_absences(self) -> Iterator[tuple[int, int]]:
        """The worker and day of each cell in which someone typed a word such as "sick"."""
        for worker, row in self.rows.items():
            for day in np.flatnonzero(self.assignment[worker] == NO_TASK).tolist():
                if (cell := self.sheet.at(row, self.columns[day])) != AWAY and label_key(cell) in words.AWAY:
                    yield worker, day


def read_roster(sheet: Sheet, workers: Names, tasks: Names, notes: list[str] | None = None) -> Roster:
    """With `notes`, names that are no longer in the grid are passed over and noted, as history needs."""
    if not sheet.is_turned and _has_days_down(sheet, workers, tasks):
        sheet = sheet.turned()
    if by_task := _read_by_task(sheet, workers, tasks):
        return by_task
    header, left, columns = _frame_of(sheet, workers, tasks)
    require_size(len(workers), 1, len(columns))
    assignment = np.full((len(workers), len(columns)), NO_TASK)
    rows: dict[int, int] = {}
    known: dict[Value, int] = {None: NO_TASK}
    gone, leavers = [], {}
    body = [row for row in sheet.rows if row > header and sheet.at(row, left) != UNSTAFFED]
    seen = Counter(sheet.at(row, column) for row in body for column in columns)

    def task_at(row: int, column: int) -> int:
        if (value := sheet.at(row, column)) not in known:
            is_blank = tasks.get(sheet.value(row, column)) is None and label_key(value) in _NO_TASK
            may_be_gone = notes is not None and 2 * seen[value] >= len(columns) > 1
            task = None if is_blank else task_or_gone(sheet, (row, column), tasks, seen, may_be_gone)
            known[value] = NO_TASK if task is None else task
            if task is None and not is_blank:
                gone.append(text_of(value))
        return known[value]

    for row in body:
        name, cells = sheet.at(row, left), [sheet.at(row, at) for at in columns]
        if workers.get(name) is None and (workers.is_left_out(name) or cells.count(None) == len(cells)):
            continue
        if (
            workers.get(name) is None
            and name
            and (LEFT in cells or (notes is not None and not workers.resembles(name)))
        ):
            if any(tasks.get(cell) is not None for cell in cells):
                leavers[text_of(name)] = [
                    NO_TASK if (task := tasks.get(cell)) is None else task for cell in cells
                ]
            gone.append(text_of(name))
            continue
        worker = workers.find(sheet, row, left)
        if rows.setdefault(worker, row) != row:
            raise sheet.error(
                row, left, f"{workers.names[worker]} is also in row {rows[worker] + 1}. Delete one row."
            )
        assignment[worker] = [task_at(row, column) for column in columns]
    if gone and notes is not None:
        notes.append(
            f"{sheet.name}: {listed(gone)} {'is' if len(gone) == 1 else 'are'} no longer in {workers.source}."
        )
    return Roster(sheet, header, assignment, _labels(sheet, header, columns), rows, columns, leavers)


def has_other_dates(roster: Roster, periods: Periods) -> bool:
    """Whether it is headed with dates that are not the plan's."""
    pairs = zip(periods.dates_of(roster.labels), periods.dates, strict=False)
    return any(theirs not in (None, ours) for theirs, ours in pairs)


def holds_a_roster(sheet: Sheet, workers: Names, tasks: Names) -> bool:
    """Whether it sets our people and our tasks against days."""
    cells = {cell for row in islice(sheet.rows.values(), 100) for cell in row[:50] if cell is not None}
    n_days = sum(is_a_day(text_of(cell)) for cell in cells)
    n_tasks = sum(tasks.get(cell) is not None for cell in cells)
    has_people = any(workers.get(cell) is not None or workers.likely(cell) for cell in cells)
    return n_days > 0 and n_tasks >= min(2, len(tasks)) and has_people


def _frame_of(sheet: Sheet, workers: Names, tasks: Names) -> tuple[int, int, list[int]]:
    """The row of days, the column of names, and each day's column."""
    wide = [row for row in sheet.rows if len(sheet.filled(row)) > 1]
    first = next(
        (
            row
            for row in sheet.rows
            if workers.get(sheet.at(row, sheet.filled(row)[0])) is not None and row > min(sheet.rows)
        ),
        None,
    )
    corners = [row for row in wide if label_key(sheet.at(row, sheet.filled(row)[0])) in words.WORKER]
    above = corners[:1] or [row for row in sheet.rows if first is not None and row < first]
    if first is None or not above or above[-1] > first:
        row = next(iter(sheet.rows), 0)
        raise sheet.error(
            row,
            0,
            "no schedule was found here. It needs the days across the top and the workers down the left.",
        )
    header, left = above[-1], sheet.filled(first)[0]
    columns = [
        at
        for at in sheet.filled(header)
        if at > left and label_key(sheet.at(header, at)) not in words.ABOUT_A_WORKER | words.TOTAL
    ]
    while len(columns) > 1 and _is_a_remark(sheet, header, columns, tasks):
        columns.pop()
    for at in (at for at in columns if label_key(sheet.at(header, at)) in words.TASK):
        raise sheet.error(header, at, "this is a list. Put the days across the top, and a task in each cell.")
    return header, left, columns


def _is_a_remark(sheet: Sheet, header: int, columns: list[int], tasks: Names) -> bool:
    """Whether the last of `columns` is someone's own, beside the days."""
    *labels, label = (text_of(sheet.at(header, at)) for at in columns)
    cells = {sheet.at(row, columns[-1]) for row in sheet.rows if row > header} - {None}
    is_like_a_day = (
        label in labels
        or is_a_day(label)
        or is_number(label)
        or not all(is_a_day(one) or labels.count(one) > 1 for one in labels[:1])
    )
    is_set_apart = columns[-1] - columns[0] >= len(columns)
    has_days_work = any(tasks.get(cell) is not None or cell in (SPARE, AWAY, LEFT) for cell in cells)
    return (
        label_key(label) not in words.TASK
        and not has_days_work
        and (not is_like_a_day or (is_set_apart and not is_a_day(label) and label not in labels))
    )


def _labels(sheet: Sheet, header: int, columns: list[int]) -> list[str]:
    """Where each day is headed once, over its slots, a label has both."""
    labels = [text_of(sheet.at(header, at)) for at in columns]
    above = [text_of(sheet.at(header - 1, at)) for at in columns]
    if not labels or not above[0]:
        return labels
    if len(set(labels)) == len(labels) and (is_a_day(labels[0]) or not is_a_day(above[0])):
        return labels
    for at in range(1, len(above)):
        above[at] = above[at] or above[at - 1]
    return [f"{day} {slot}" for day, slot in zip(above, labels, strict=True)]


def task_or_gone(
    sheet: Sheet, spot: Spot, tasks: Names, seen: Iterable[Value], may_be_gone: bool
) -> int | None:
    """None for a task that has been dropped. A task of today that is not among `seen` may be its new name."""
    value = sheet.value(*spot)
    if (task := tasks.get(value)) is not None or tasks.is_left_out(value):
        return task
    known = set(map(tasks.get, seen))
    new = [name for at, name in enumerate(tasks.names) if at not in known]
    if may_be_gone and not new and not tasks.resembles(value):
        return None
    raise tasks.unknown(sheet, *spot, value, new)


def _has_days_down(sheet: Sheet, workers: Names, tasks: Names) -> bool:
    def is_named(cell: Value) -> bool:
        return workers.get(cell) is not None or tasks.get(cell) is not None

    firsts = [sheet.at(row, sheet.filled(row)[0]) for row in islice(sheet.rows, 30)]
    return (
        not any(map(is_named, firsts))
        and sum(is_a_day(text_of(cell)) or is_number(cell) for cell in firsts) > 0
        and any(sum(map(is_named, row[:200])) > 1 for row in islice(sheet.rows.values(), 5))
    )


def _read_by_task(sheet: Sheet, workers: Names, tasks: Names) -> Roster | None:
    """A rota with the tasks down the side and names in the cells. None if the sheet is not one."""
    firsts = {row: sheet.at(row, sheet.filled(row)[0]) for row in sheet.rows}
    named = [row for row, cell in firsts.items() if tasks.get(cell) is not None and workers.get(cell) is None]
    left = sheet.filled(named[0])[0] if named else 0
    above = [row for row in sheet.rows if named and row < named[0] and len(sheet.rows[row]) > left + 1]
    if not above or sum(workers.get(sheet.at(row, left)) is not None for row in sheet.rows) >= len(named):
        return None
    header, task = above[-1], NO_TASK
    columns = [
        at for at in sheet.filled(header) if at > left and label_key(sheet.at(header, at)) not in _NOT_DAYS
    ]
    require_size(len(workers), 1, len(columns))
    assignment = np.full((len(workers), len(columns)), NO_TASK)
    for row in (
        row for row in sheet.rows if row > header and any(sheet.at(row, at) is not None for at in columns)
    ):
        label = sheet.at(row, left)
        if label is not None:
            is_no_task = tasks.get(label) is None and (
                label_key(label) in _NO_TASK | words.TOTAL | _NOT_DAYS or tasks.is_left_out(label)
            )
            task = NO_TASK if is_no_task else tasks.find(sheet, row, left)
        for day, column in enumerate(columns) if task != NO_TASK else ():
            for worker in _people_in(sheet, row, column, workers):
                if assignment[worker, day] not in (NO_TASK, task):
                    fault = (
                        f"{workers.names[worker]} is also on {tasks.names[assignment[worker, day]]} then. "
                        "Give them one task."
                    )
                    raise sheet.error(row, column, fault)
                assignment[worker, day] = task
    return Roster(sheet, header, assignment, _labels(sheet, header, columns), {}, columns)


def _people_in(sheet: Sheet, row: int, column: int, workers: Names) -> list[int]:
    names = [
        part
        for part in names_in(sheet.value(row, column), workers)
        if workers.get(part) is not None or not (label_key(part) in _NOBODY or workers.is_left_out(part))
    ]
    return [workers.find(sheet, row, column, text_of(name)) for name in names]


def ask_about_new_names(past: Roster, workers: Names, use: Places) -> None:
    """One name has gone and another has come. That is a leaver and a newcomer, or a new spelling."""
    new = [name for name, is_listed in zip(workers.names, past.is_listed, strict=True) if not is_listed]
    for name in (name for name in past.leavers if new and not use.has(f"{name} as a leaver")):
        left = choice(f"{name} has left", use=f"{name} as a leaver")
        same = [choice(f"{name} is now called {one}", same_as=f"{name} = {one}") for one in new]
        fault = (
            f"{name} is on {past.sheet.name}, but no longer in {workers.source}. Is that a change of name?"
        )
        raise asking(InputError(fault, sheet=past.sheet.name), left, *same, for_a_script=left)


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
    )
