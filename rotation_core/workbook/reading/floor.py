"""What every optional sheet is read against: the people, the tasks and the days."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rotation_core.errors import InputError
from rotation_core.workbook.layout.words import Words
from rotation_core.workbook.questions import QuestionError, asking, choice
from rotation_core.workbook.reading.day_tables import DayTables
from rotation_core.workbook.reading.records import Records
from rotation_core.workbook.sources.cells import Sheet
from rotation_core.workbook.values.dates import months_after
from rotation_core.workbook.values.names import Names
from rotation_core.workbook.values.vocabulary import TASK, WORKER

WORKER_FIELD, TASK_FIELD = {"Worker": WORKER}, {"Task": TASK}


@dataclass
class Floor:
    workers: Names
    tasks: Names
    days: DayTables
    notes: list[str]
    words: Words
    # By worker, as far as Totals and Past days tell: the periods away before the record began.
    unrecorded_leave: list[int] = field(default_factory=list)
    n_periods_so_far: int = 0
    # What the workbook asks for the sake of safety, and could not be understood, in words.
    unjudged: dict[str, str] = field(default_factory=dict)

    def was_away_a_year_ago(self, worker: int, periods: list[int]) -> bool:
        """Whether they may have been, in these periods."""
        days = self.days.periods
        a_year = len(days.dates_before(months_after(days.dates[0], -12), days.dates[0])) * days.per_day
        is_that_old = self.n_periods_so_far + periods[-1] >= a_year
        return is_that_old and bool(self.unrecorded_leave) and self.unrecorded_leave[worker] >= len(periods)

    def pair(self, records: Records, row: int) -> tuple[int, int]:
        sheet, columns = records.sheet, records.columns
        return self.workers.find(sheet, row, columns["Worker"]), self.tasks.find(sheet, row, columns["Task"])

    def rows_of(self, records: Records) -> list[int]:
        """The rows that are not about someone or something that Skip leaves out."""
        named = [
            (names, records.columns.get(label))
            for label, names in (("Worker", self.workers), ("Task", self.tasks))
        ]
        return [
            row
            for row in records.rows
            if not any(names.is_left_out(records.sheet.at(row, at)) for names, at in named)
        ]


@contextmanager
def offering_to_skip(sheet: Sheet) -> Iterator[None]:
    """A fault on an optional sheet never forces anyone to edit it."""
    try:
        yield
    except InputError as error:
        if isinstance(error, QuestionError) or error.sheet != sheet.name or not error.cell:
            raise
        row = int(re.sub(r"\D", "", error.cell))
        choices = [choice(f"Plan without row {row} of {sheet.name}", skip=f"{sheet.name}!row {row}")]
        is_header = row - 1 <= next((at for at in sheet.rows if len(sheet.filled(at)) > 1), row)
        without = choice(f"Plan without the sheet {sheet.name}", skip=sheet.name)
        raise asking(error, *([] if is_header else choices), without, is_slip=True) from None
