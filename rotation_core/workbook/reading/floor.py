"""What every optional sheet is read against: the people, the tasks and the days."""

from dataclasses import dataclass

from rotation_core.workbook.reading.day_tables import DayTables
from rotation_core.workbook.reading.records import Records
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names

WORKER_FIELD, TASK_FIELD = {"Worker": words.WORKER}, {"Task": words.TASK}


@dataclass
class Floor:
    workers: Names
    tasks: Names
    days: DayTables
    notes: list[str]

    def pair(self, records: Records, row: int) -> tuple[int, int]:
        sheet, columns = records.sheet, records.columns
        return self.workers.find(sheet, row, columns["Worker"]), self.tasks.find(sheet, row, columns["Task"])
