"""The pages for the wall: the schedule by worker, and by task."""

from collections import Counter, defaultdict
from itertools import product, takewhile

import numpy as np

from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.model.layers import duties_in, staffing, tasks_held
from rotation_core.model.problem import needed, without_extras
from rotation_core.model.schedule import Schedule
from rotation_core.words import listed
from rotation_core.workbook.pages.identity import name_for
from rotation_core.workbook.pages.page import ALERT, FAINT, REMARK, Page, Style, width_for
from rotation_core.workbook.pages.palette import task_style
from rotation_core.workbook.pages.wall import add_period_table, hang
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import (
    AWAY,
    CLOSED,
    EMPTY,
    LEARNING,
    LEFT,
    PLUS,
    SPARE,
    UNSTAFFED,
    Roster,
)
from rotation_core.workbook.sources.cells import Area, Sheet, Spot, Value, text_of

_KEY = "In a red box: "
_MOST_SETS_COLOURED = 30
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
    found = names[cells]
    found[schedule.extras] += LEARNING
    for worker, period, task in schedule.further:
        found[worker, period] += PLUS + problem.tasks[task]
    return [list(row) for row in found]


def changes_from(previous: Roster, schedule: Schedule) -> dict[Spot, str]:
    """By worker and period, in words, and in order of time."""
    problem, now = schedule.problem, task_names(schedule)
    old, new = (tasks_held(one.assignment, one.further) for one in (previous, schedule))
    return {
        (worker, day): f"{problem.days[day]}: {problem.workers[worker]}, "
        f"from {PLUS.join(problem.tasks[task] for task in old[worker][day]) or SPARE} to {now[worker][day]}."
        for day, worker in product(range(len(problem.days)), range(len(old)))
        if set(old[worker][day]) != set(new[worker][day])
    }


def colours_by_task(schedule: Schedule) -> dict[str, Style]:
    styles = {task: task_style(at) for at, task in enumerate(schedule.problem.tasks)}
    learnt = dict.fromkeys(schedule.problem.tasks[task] for _, task in schedule.problem.learning)
    styles |= {task + LEARNING: Style(italic=True).over(styles[task]) for task in learnt}
    names = task_names(schedule) if schedule.further else []
    # Each style is a rule in Excel, so only the commonest sets of duties are coloured.
    several = Counter((names[one][at], int(schedule.assignment[one, at])) for one, at, _ in schedule.further)
    styles |= {text: task_style(first) for (text, first), _ in several.most_common(_MOST_SETS_COLOURED)}
    return {gap: _GAPS[gap] for gap in (SPARE, AWAY, LEFT)} | styles


def breach_cells(schedule: Schedule) -> list[Spot]:
    """The worker and day of each violation that has a worker."""
    return sorted({(one.worker, one.day) for one in schedule.violations if one.worker is not None})


def by_worker(plan: Plan, schedule: Schedule, changed: list[Spot]) -> Page:
    problem, page = schedule.problem, Page("Schedule", "schedule")
    rows = ([name, *tasks] for name, tasks in zip(problem.workers, task_names(schedule), strict=True))
    entries = add_period_table(page, plan.periods, "Worker", rows)
    # Those who have left the grid come last.
    for row in page.rows[entries.top + len(plan.grid.workers) :]:
        row[1:] = [LEFT if cell == AWAY else cell for cell in row[1:]]
    page.coloured, page.colours = entries, colours_by_task(schedule)
    marked = {"changed in the re-plan": changed, "breaks a rule": breach_cells(schedule)}
    page.marks = sorted(
        {(entries.top + worker, day + 1) for spots in marked.values() for worker, day in spots}
    )
    if any(gaps := unstaffed(schedule)):
        page.add([UNSTAFFED, *gaps], Style(colour=ALERT, wrap=True, align="center"))
    if page.marks:
        page.add()
        meanings = ", or ".join(meaning for meaning, spots in marked.items() if spots)
        page.add([f"{_KEY}{meanings}. The Summary lists them."], REMARK)
    page.widths = [width_for([*problem.workers, UNSTAFFED])]
    if not plan.stands and (name := name_for(plan)):
        page.names[name] = Area(0, 0, 0, 0)
    hang(page, plan, entries, page.colours)
    return page


def holds_only_the_schedule(roster: Roster, redrawn: Page) -> bool:
    """Whether drawing the schedule afresh would lose nothing that someone typed or arranged."""
    sheet, top, drawn = roster.sheet, _header_row(redrawn) + 1, redrawn.as_sheet()
    return (
        all(sheet.rows.get(at) == drawn.rows[at] for at in range(top))
        and all(row == top + worker for worker, row in roster.rows.items())
        and all(len(cells) <= len(redrawn.rows[0]) for cells in sheet.rows.values())
        and all(_is_our_footer(cells) for at, cells in sheet.rows.items() if at >= top + len(roster.rows))
    )


def remarks_beside(old: Sheet, new: Page) -> list[Spot] | None:
    """The cells that someone added around a schedule. None if they cannot keep their places on `new`."""
    top = _header_row(new)
    header, n_days = old.rows.get(top, []), len(new.rows[top]) - 1
    names = [row[0] for row in takewhile(lambda row: row and row[0] != UNSTAFFED, new.rows)]
    if [old.at(row, 0) for row in range(len(names))] != names:
        return None
    slots = set(new.rows[top]) if top else set()
    others = (
        at for at, label in enumerate(header) if at and label not in slots and not is_a_day(text_of(label))
    )
    width = next(others, len(header))
    if width > n_days + 1 or (width < n_days + 1 and len(header) > width):
        return None
    spots = [
        (row, column)
        for row, cells in old.rows.items()
        for column in old.filled(row)
        if column >= width or not (row < len(names) or _is_our_footer(cells))
    ]
    is_covered = any(row < len(new.rows) and column < len(new.rows[row]) for row, column in spots)
    return None if is_covered else spots


def _header_row(page: Page) -> int:
    """With slots, the days stand in a row above it."""
    return 1 if page.rows[0][0] is None else 0


def _is_our_footer(cells: list[Value]) -> bool:
    return str(cells[0]).startswith((UNSTAFFED, _KEY))


def by_task(plan: Plan, schedule: Schedule) -> Page:
    """A row for each place on a task, then rows for the people who are spare or away."""
    problem, page = schedule.problem, Page("By task", "tasks")
    n_workers, n_tasks, n_days = problem.shape
    # Someone with several duties stands under each.
    first = np.where(schedule.assignment == NO_TASK, n_tasks + problem.absent, schedule.assignment)
    extras, duties = schedule.extras, duties_in(first, schedule.further)
    staffed = staffing(first, schedule.further, n_tasks + 2)
    wanted = np.vstack([np.minimum(problem.headcount, n_workers), np.zeros((2, n_days), int)])
    heights = np.maximum(np.minimum(wanted, staffed + 3), staffed).max(axis=1)
    heights[:n_tasks] = np.maximum(heights[:n_tasks], 1)
    tops, owner = np.cumsum(heights) - heights, np.repeat(np.arange(n_tasks + 2), heights)
    place = (np.arange(len(owner)) - tops[owner])[:, None]
    cells = np.where(place < np.pad(needed(problem), [(0, 2), (0, 0)])[owner], EMPTY, "").astype(object)
    cells[(wanted[owner] == 0) & (owner < n_tasks)[:, None]] = CLOSED
    next_row, rows_of = np.repeat(tops[:, None], n_days, axis=1).tolist(), defaultdict(list)
    for worker, day, group in sorted(duties, key=lambda duty: extras[duty[:2]]) if extras.any() else duties:
        row, next_row[group][day] = next_row[group][day], next_row[group][day] + 1
        cells[row, day] = problem.workers[worker] + LEARNING * bool(extras[worker, day])
        rows_of[worker, day].append(row)
    names = [*problem.tasks, SPARE, AWAY]
    rows = ([names[at], *row] for at, row in zip(owner, cells, strict=True))
    entries = add_period_table(page, plan.periods, "Task", rows)
    for task, top in enumerate((entries.top + tops[:n_tasks]).tolist()):
        page.styles.append((Area(top, 0, top + int(heights[task]) - 1, n_days), task_style(task)))
    page.coloured, page.colours = entries, {gap: _GAPS[gap] for gap in (EMPTY, CLOSED)}
    page.marks = [
        (entries.top + row, spot[1] + 1) for spot in breach_cells(schedule) for row in rows_of[spot]
    ]
    page.widths = [width_for(names)]
    hang(page, plan, entries, set(cells.ravel()) if extras.any() else problem.workers)
    return page


def empty_places(schedule: Schedule) -> Ints:
    """Tasks × days."""
    placed = without_extras(schedule.problem, schedule.assignment)
    staffed = staffing(placed, schedule.further, len(schedule.problem.tasks))
    return np.asarray(np.maximum(needed(schedule.problem) - staffed, 0))


def unstaffed(schedule: Schedule) -> list[str]:
    """For each day, the tasks with an empty place, in words."""
    tasks, lines = schedule.problem.tasks, []
    for empty in empty_places(schedule).T:
        names = (
            f"{tasks[at]} ×{empty[at]}" if empty[at] > 1 else tasks[at] for at in np.flatnonzero(empty > 0)
        )
        lines.append(listed(names, most=6))
    return lines
