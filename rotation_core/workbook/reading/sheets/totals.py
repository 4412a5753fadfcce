"""The Totals sheet, which Next period writes: what each person has done in all the periods so far."""

from dataclasses import dataclass, field

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.model.totals import Totals, totals_of
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.roster import Roster, task_or_gone
from rotation_core.workbook.reading.sheets.workers_and_tasks import number_at
from rotation_core.workbook.sources.cells import Sheet, text_of

FIRST_COLUMNS = ("Worker", "Present", "Away")
LATE_COLUMNS = ("Qualified part of the time", "Task", "Present and qualified")
# As earlier versions headed that table.
_LEARNT_LATER = "Learnt later"
AHEAD = "Ahead on: "


@dataclass
class Past:
    """`ahead` is by the name of a share."""

    totals: Totals
    ahead: dict[str, list[float]] = field(default_factory=dict)


def past_of(history: Roster, allowed: Bools) -> Past:
    """Without a Totals sheet, Past days is all that is known. Whoever is not on it is new."""
    totals = totals_of(history.assignment, history.away, allowed, history.further)
    return Past(Totals(totals.on_task, totals.present, totals.away * history.is_listed, totals.able))


def read_totals(floor: Floor, sheet: Sheet) -> Past:
    """A blank for a task means that the person was never qualified for it."""
    shape, header = (len(floor.workers), len(floor.tasks)), next(iter(sheet.rows))
    done, able, (present, away) = np.zeros(shape), np.zeros(shape), np.zeros((2, shape[0]))
    labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)[len(FIRST_COLUMNS) :]}
    ahead = {at: [0.0] * shape[0] for at, label in labels.items() if label.startswith(AHEAD)}
    seen = [label for at, label in labels.items() if at not in ahead]
    tasks = {
        at: task_or_gone(sheet, (header, at), floor.tasks, seen, True) for at in labels if at not in ahead
    }
    late = next(
        (row for row in sheet.rows if sheet.at(row, 0) in (LATE_COLUMNS[0], _LEARNT_LATER)),
        max(sheet.rows) + 1,
    )
    for row in (row for row in sheet.rows if row > header and row != late):
        name = sheet.at(row, 0)
        if floor.workers.get(name) is None and (
            floor.workers.is_left_out(name)
            or not floor.workers.resembles(name, (cells[0] for cells in sheet.rows.values()))
        ):
            continue
        worker = floor.workers.find(sheet, row, 0)
        if row > late:
            if (task := floor.tasks.get(sheet.at(row, 1))) is not None:
                able[worker, task] = _count(sheet, row, 2)
            continue
        present[worker], away[worker] = _count(sheet, row, 1), _count(sheet, row, 2)
        for at, task in tasks.items():
            if task is not None and sheet.at(row, at) is not None:
                done[worker, task] += _count(sheet, row, at)
                able[worker, task] = present[worker]
        for at, values in ahead.items():
            values[worker] = number_at((sheet, row, at), "Ahead", -1e9) if sheet.at(row, at) else 0.0
        if done[worker].max() > present[worker]:
            raise sheet.error(
                row, 1, "this is less than the periods on tasks beside it. Raise it, or lower those."
            )
    totals = Totals(done, present, away, np.maximum(able, done))
    return Past(totals, {labels[at].removeprefix(AHEAD): values for at, values in ahead.items()})


def _count(sheet: Sheet, row: int, column: int) -> float:
    value = sheet.at(row, column)
    if value is None or (isinstance(value, float) and value.is_integer() and 0 <= value < 1e9):
        return value or 0.0
    return number_at((sheet, row, column), "A total", 0, whole=True)
