"""All that the workbook knows to have been worked or planned, period by period."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Duty, Ints
from rotation_core.model.totals import counts_of
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import (
    AWAY,
    LEARNING,
    LEFT,
    Roster,
    is_no_task,
    read_roster,
    tasks_in,
)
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
    further: list[Duty]

    def further_in(self, periods: Ints) -> list[Duty]:
        """With each period's place among `periods`."""
        place = {period: at for at, period in enumerate(periods.tolist())}
        return [(one, place[period], task) for one, period, task in self.further if period in place]

    def on_task(self, periods: Ints) -> Ints:
        """People × tasks."""
        counts = counts_of(self.assignment[:, periods], len(self.tasks))
        for one, _, task in self.further_in(periods):
            counts[one, task] += 1
        return counts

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
        [] if text in ("", AWAY, LEFT) else _tasks_called(plan, text.removesuffix(LEARNING)) for text in texts
    ]
    all_tasks = list(dict.fromkeys([*tasks.names, *(name for names in named for name in names)]))
    further = [
        (one, period, all_tasks.index(name))
        for code, names in enumerate(named)
        for name in names[1:]
        for one, period in np.argwhere(codes.reshape(cells.shape) == code).tolist()
    ]

    def by_cell(values: list[int] | list[bool]) -> np.ndarray:
        return np.asarray(np.array(values)[codes].reshape(cells.shape))

    return Worked(
        people,
        all_tasks,
        labels,
        [*[None] * (len(labels) - len(dates)), *dates],
        (np.arange(len(labels)) - len(labels)) // periods.per_day,
        by_cell([all_tasks.index(names[0]) if names else NO_TASK for names in named]),
        by_cell([text in (AWAY, LEFT) for text in texts]),
        by_cell([text.endswith(LEARNING) for text in texts]),
        len(periods.labels),
        further,
    )


def _tasks_called(plan: Plan, text: str) -> list[str]:
    tasks = plan.grid.tasks
    return [tasks.names[task] for task in tasks_in(text, tasks)] or ([] if is_no_task(text) else [text])
