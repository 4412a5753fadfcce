"""Who is away, and when."""

import numpy as np

from rotation_core.arrays import Bools
from rotation_core.workbook.reading.floor import WORKER_FIELD, Floor
from rotation_core.workbook.reading.records import with_whole_names
from rotation_core.workbook.sources.cells import Sheet, label_key, shown
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import is_number

_CALLED_OFF = words.set_of("rejected declined denied refused cancelled canceled withdrawn")


def read_absences(floor: Floor, sheet: Sheet) -> Bools:
    away = np.zeros((len(floor.workers), len(floor.days.periods.labels)), bool)
    if (cells := floor.days.grid(with_whole_names(sheet), floor.workers, WORKER_FIELD)) is not None:
        marks = {words.mark_of(sheet.value(*cell[2:])) for cell in cells} - words.NO
        for worker, periods, row, column in cells:
            away[worker, periods] = _means_away(sheet, row, column, is_only_mark=len(marks - {"0"}) == 1)
        return away
    records = floor.days.records(sheet, WORKER_FIELD, "Worker", "From")
    for row in records.rows:
        if called_off := [cell for cell in sheet.rows[row] if label_key(cell) in _CALLED_OFF]:
            floor.notes.append(f"{sheet.name}: skipped row {row + 1}, which says {shown(called_off[0])}.")
        else:
            worker = floor.workers.find(records.sheet, row, records.columns["Worker"])
            away[worker, floor.days.when(records, row)] = True
    return away


def _means_away(sheet: Sheet, row: int, column: int, is_only_mark: bool) -> bool:
    value = sheet.at(row, column)
    mark = words.mark_of(value)
    if mark in words.NO | {"0"}:
        return False
    is_doubtful = mark in words.YES | words.PRESENT or (is_number(value) and mark != "1")
    if label_key(value) in words.AWAY or mark in words.CROSS or (is_only_mark and not is_doubtful):
        return True
    raise sheet.error(
        row, column, f"{shown(value)} could mean present or away. Write away, or leave it blank."
    )
