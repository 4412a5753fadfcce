"""The days on which a task takes more or fewer people than usual."""

import numpy as np

from rotation_core.analysis.cover import Cover
from rotation_core.model.arrays import Floats
from rotation_core.model.problem import Problem, changed, costs_on, needed
from rotation_core.workbook.reading.day_tables import DayCell
from rotation_core.workbook.reading.floor import TASK_FIELD, Floor
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS, headcount_at
from rotation_core.workbook.sources.cells import Sheet


def read_headcounts(floor: Floor, sheet: Sheet, places: Floats) -> None:
    """Write over `places` (tasks × periods × the two numbers of a `Headcount`).

    An exception wins over a row that covers more days.
    """
    fields = TASK_FIELD | {"Headcount": TASK_SHEET_FIELDS["Headcount"]}
    if found := floor.days.grid(sheet, floor.tasks, fields):
        sheet, cells = found[0], [cell for cell in found[1] if found[0].at(cell.row, cell.column) is not None]
    else:
        records = floor.days.records(sheet, fields, "Task", "Headcount")
        names, counts = records.columns["Task"], records.columns["Headcount"]
        cells = [
            DayCell(
                floor.tasks.find(sheet, row, names),
                floor.days.when(records, row, blank_is_all=True),
                row,
                counts,
            )
            for row in floor.rows_of(records)
        ]
    for task, periods, row, column in sorted(cells, key=lambda cell: -len(cell[1])):
        places[task, periods] = headcount_at((sheet, row, column))


def with_plain_places_first(problem: Problem) -> Problem:
    """A range's further places must not draw people away from a task with a plain number.

    So on days when all that is needed can be staffed, plain numbers are musts too. A Priority overrules.
    """
    least, places = problem.min_headcount, needed(problem)
    if np.isnan(least).all() or not np.isnan(least).any() or len(set(problem.priority)) > 1:
        return problem
    least = least.copy()
    for day in np.flatnonzero((~problem.absent).sum(axis=0) < problem.headcount.sum(axis=0)).tolist():
        able = ~np.isnan(costs_on(problem, day)) & ~problem.absent[:, day, None]
        if not Cover(able, places[:, day]).empty:
            least[:, day] = places[:, day]
    return changed(problem, min_headcount=least)
