"""Assignments that must hold."""

from rotation_core.workbook.reading.floor import TASK_FIELD, WORKER_FIELD, Floor
from rotation_core.workbook.sources.cells import Sheet


def read_pins(floor: Floor, sheet: Sheet) -> list[tuple[int, int, int]]:
    records = floor.days.records(sheet, WORKER_FIELD | TASK_FIELD, "Worker", "Task", "From")
    pins = []
    for row in floor.rows_of(records):
        worker, task = floor.pair(records, row)
        pins += [(worker, period, task) for period in floor.days.when(records, row)]
    return pins
