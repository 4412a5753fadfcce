"""The pages for the wall: the schedule by worker, and by task."""

import re
from itertools import takewhile

import numpy as np

from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.model.problem import needed
from rotation_core.model.schedule import Schedule
from rotation_core.model.totals import counts_of
from rotation_core.words import listed
from rotation_core.workbook.pages.page import ALERT, FAINT, REMARK, Area, Page, Style, width_for
from rotation_core.workbook.pages.palette import task_colours
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.reading.sheets.schedule import AWAY, CLOSED, EMPTY, LEFT, SPARE, UNSTAFFED, Roster
from rotation_core.workbook.sources.cells import Sheet, Spot, text_of

_KEY = "In a red box: "
_GAPS = {
    SPARE: Style(fill="FFFFFF", colour=FAINT),
    AWAY: Style(fill="E5E7EB", colour=FAINT),
    LEFT: Style(fill="E5E7EB", colour=FAINT),
    CLOSED: Style(fill="E5E7EB", colour=FAINT),
    EMPTY: Style(fill="FFFFFF", colour=ALERT),
}


def task_names(schedule: Schedule) -> list[list[str]]:
    problem = schedule.problem
    names = np.array([*problem.tasks, AWAY, SPARE], object)
    cells = np.where((schedule.assignment == NO_TASK) & problem.absent, -2, schedule.assignment)
    return [list(row) for row in names[cells]]


def colours_by_task(schedule: Schedule) -> dict[str, Style]:
    tasks = schedule.problem.tasks
    colours = {task: Style(fill=colour) for task, colour in zip(tasks, task_colours(len(tasks)), strict=True)}
    return {gap: _GAPS[gap] for gap in (SPARE, AWAY, LEFT)} | colours


def breach_cells(schedule: Schedule) -> list[Spot]:
    """The worker and day of each violation that has a worker."""
    return sorted({(one.worker, one.day) for one in schedule.violations if one.worker is not None})


def by_worker(schedule: Schedule, changed: list[Spot], n_leavers: int = 0) -> Page:
    """The last `n_leavers` workers are no longer in the grid."""
    problem, page = schedule.problem, Page("Schedule", "schedule", freeze=(1, 1))
    rows = ([name, *tasks] for name, tasks in zip(problem.workers, task_names(schedule), strict=True))
    table = page.add_table(["Worker", *problem.days], rows)
    for row in page.rows[len(page.rows) - n_leavers :]:
        row[1:] = [LEFT if cell == AWAY else cell for cell in row[1:]]
    page.coloured, page.colours = table._replace(top=1, left=1), colours_by_task(schedule)
    page.marks = [(worker + 1, day + 1) for worker, day in sorted({*breach_cells(schedule), *changed})]
    if any(gaps := unstaffed(schedule)):
        page.add([UNSTAFFED, *gaps], Style(colour=ALERT, wrap=True, align="center"))
    if page.marks:
        meanings = ["changed in the re-plan"] * bool(changed) + ["breaks a rule"] * bool(
            breach_cells(schedule)
        )
        page.add()
        page.add([f"{_KEY}{', or '.join(meanings)}. The Summary lists them."], REMARK)
    page.widths = [
        width_for([*problem.workers, UNSTAFFED]),
        *[_day_width(schedule, problem.tasks)] * len(problem.days),
    ]
    return page


def holds_only_the_schedule(roster: Roster, redrawn: Page) -> bool:
    """Whether drawing the schedule afresh would lose nothing that someone typed or arranged."""
    sheet, width = roster.sheet, len(redrawn.rows[0])
    return (
        sheet.rows.get(0) == redrawn.rows[0]
        and all(row == worker + 1 for worker, row in roster.rows.items())
        and all(len(cells) <= width for cells in sheet.rows.values())
        and all(
            str(cells[0]).startswith((UNSTAFFED, _KEY))
            for at, cells in sheet.rows.items()
            if at > len(roster.rows)
        )
    )


def remarks_beside(old: Sheet, new: Page) -> list[Spot] | None:
    """The cells that someone added around a schedule. None if they cannot keep their places on `new`."""
    header, n_days = old.rows.get(0, []), len(new.rows[0]) - 1
    names = [row[0] for row in takewhile(lambda row: row and row[0] != UNSTAFFED, new.rows)]
    if [old.at(row, 0) for row in range(len(names))] != names:
        return None
    width = next((at for at, label in enumerate(header) if at and not is_a_day(text_of(label))), len(header))
    if width > n_days + 1 or (width < n_days + 1 and len(header) > width):
        return None
    spots = [
        (row, column)
        for row, cells in old.rows.items()
        for column in old.filled(row)
        if column >= width or not (row < len(names) or str(cells[0]).startswith((UNSTAFFED, _KEY)))
    ]
    is_covered = any(row < len(new.rows) and column < len(new.rows[row]) for row, column in spots)
    return None if is_covered else spots


def by_task(schedule: Schedule) -> Page:
    """A row for each place on a task, then rows for the people who are spare or away."""
    problem, page = schedule.problem, Page("By task", "tasks", freeze=(1, 1))
    n_workers, n_tasks, n_days = problem.shape
    group = np.where(schedule.assignment == NO_TASK, n_tasks + problem.absent, schedule.assignment)
    staffed = np.array([np.bincount(day, minlength=n_tasks + 2) for day in group.T]).T
    wanted = np.vstack([np.minimum(problem.headcount, n_workers), np.zeros((2, n_days), int)])
    heights = np.maximum(np.minimum(wanted, staffed + 3), staffed).max(axis=1)
    heights[:n_tasks] = np.maximum(heights[:n_tasks], 1)
    tops, owner = np.cumsum(heights) - heights, np.repeat(np.arange(n_tasks + 2), heights)
    place = (np.arange(len(owner)) - tops[owner])[:, None]
    cells = np.where(place < np.pad(needed(problem), [(0, 2), (0, 0)])[owner], EMPTY, "").astype(object)
    cells[(wanted[owner] == 0) & (owner < n_tasks)[:, None]] = CLOSED
    row_of = np.empty_like(group)
    for day, groups in enumerate(group.T):
        order = np.argsort(groups, kind="stable")
        row_of[order, day] = (
            tops[groups[order]] + np.arange(n_workers) - np.searchsorted(groups[order], groups[order])
        )
    cells[row_of, np.arange(n_days)] = np.array(problem.workers, object)[:, None]
    names = [*problem.tasks, SPARE, AWAY]
    table = page.add_table(
        ["Task", *problem.days], ([names[at], *row] for at, row in zip(owner, cells, strict=True))
    )
    for task, colour in enumerate(task_colours(n_tasks)):
        page.styles.append(
            (Area(int(tops[task]) + 1, 0, int(tops[task] + heights[task]), n_days), Style(fill=colour))
        )
    page.coloured, page.colours = table._replace(top=1, left=1), {gap: _GAPS[gap] for gap in (EMPTY, CLOSED)}
    page.marks = [(int(row_of[worker, day]) + 1, day + 1) for worker, day in breach_cells(schedule)]
    page.widths = [width_for(names), *[_day_width(schedule, problem.workers)] * n_days]
    return page


def empty_places(schedule: Schedule) -> Ints:
    """Tasks × days."""
    staffed = counts_of(schedule.assignment.T, len(schedule.problem.tasks)).T
    return np.asarray(np.maximum(needed(schedule.problem) - staffed, 0))


def unstaffed(schedule: Schedule) -> list[str]:
    """For each day, the tasks with an empty place, in words."""
    tasks, lines = schedule.problem.tasks, []
    for empty in empty_places(schedule).T:
        names = (tasks[at] + f" ×{empty[at]}" * int(empty[at] > 1) for at in np.flatnonzero(empty > 0))
        lines.append(listed(names, most=6))
    return lines


def _day_width(schedule: Schedule, names: tuple[str, ...]) -> float:
    # A header may wrap before its slot, but not inside its date.
    days = [re.sub(r"^(\w+ \d+( \w{3})?) .*", r"\1", day) for day in schedule.problem.days[:50]]
    return width_for([*names, *(day + "…" for day in days)], most=30)
