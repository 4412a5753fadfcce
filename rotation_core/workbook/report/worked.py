"""All that the workbook knows to have been worked or planned, period by period."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import AWAY, LEARNING, LEFT, Roster, is_no_task, read_roster
from rotation_core.workbook.reading.sheet_roles import earlier_titles
from rotation_core.workbook.sources.cells import text_of


@dataclass
class Worked:
    """The plan's people and tasks come first, and then those that only the record has.

    `day` numbers each period's day. The last `n_planned` periods are the present plan's.
    """

    people: list[str]
    tasks: list[str]
    labels: list[str]
    dates: list[dt.date | None]
    day: Ints
    assignment: Ints
    is_away: Bools
    is_extra: Bools
    n_planned: int

    def during(self, first: dt.date | None, last: dt.date | None) -> Bools:
        if not first and not last:
            return np.ones(len(self.labels), bool)
        return np.array([bool(one and (first or one) <= one <= (last or one)) for one in self.dates], bool)


def all_worked(plan: Plan, present: Roster) -> Worked:
    workers, tasks, periods = plan.grid.workers, plan.grid.tasks, plan.periods
    earlier = [read_roster(plan.book.load(title), workers, tasks, []) for title in earlier_titles(plan.book)]
    past = [*earlier, *filter(None, [plan.recent_history])]
    parts = [one.lines(workers.names, tasks.names) for one in past]
    parts.append(present.lines(workers.names, tasks.names, away=plan.problem.absent))
    labels = [label for one in past for label in one.labels]
    known = (
        periods.dates_in_turn(labels[len(labels) % periods.per_day :], before=True) if periods.dates else []
    )
    dates = [date for date in (*known, *periods.dates) for _ in range(periods.per_day)]
    labels += periods.labels_with_years
    people = list(dict.fromkeys([*workers.names, *(name for part in parts for name in part)]))
    sizes = [len(one.labels) for one in (*past, present)]
    cells = np.array(
        [
            [
                text_of(cell)
                for part, size in zip(parts, sizes, strict=True)
                for cell in part.get(name, [AWAY] * size)
            ]
            for name in people
        ],
        object,
    )
    texts, codes = np.unique(cells, return_inverse=True)
    named = [
        None if text in ("", AWAY, LEFT) else _task_called(plan, text.removesuffix(LEARNING))
        for text in texts
    ]
    all_tasks = list(dict.fromkeys([*tasks.names, *filter(None, named)]))

    def by_cell(values: list[int] | list[bool]) -> np.ndarray:
        return np.asarray(np.array(values)[codes].reshape(cells.shape))

    return Worked(
        people,
        all_tasks,
        labels,
        [*[None] * (len(labels) - len(dates)), *dates],
        (np.arange(len(labels)) - len(labels)) // periods.per_day,
        by_cell([all_tasks.index(name) if name else NO_TASK for name in named]),
        by_cell([text in (AWAY, LEFT) for text in texts]),
        by_cell([text.endswith(LEARNING) for text in texts]),
        len(periods.labels),
    )


def _task_called(plan: Plan, text: str) -> str | None:
    tasks = plan.grid.tasks
    if (task := tasks.get(text)) is not None:
        return tasks.names[task]
    return None if is_no_task(text) else text
