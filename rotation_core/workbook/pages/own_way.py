"""The new rota, the same way round as the old one."""

from collections.abc import Iterator

from rotation_core.model.layers import duties_in
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.pages.page import ALERT, REMARK, Page, Style, width_for
from rotation_core.workbook.pages.palette import task_style
from rotation_core.workbook.pages.schedule import colours_by_task, empty_places, task_names
from rotation_core.workbook.pages.wall import add_period_table, hang, headings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import EMPTY
from rotation_core.workbook.sources.cells import Area

_WIDEST = 45
_HINT = "To change it by hand, edit it here or on Schedule, and press Check."


def own_way(plan: Plan, schedule: Schedule) -> list[Page]:
    """None where theirs has the people down the side and the days across, as Schedule has."""
    diary = plan.tables.diary
    if not diary or not diary.turns:
        return []
    by_person, has_days_down = diary.body.has("people"), diary.body.runs_down("dates")
    if by_person and not has_days_down:
        return []
    problem, page = schedule.problem, Page("New rota", "rota", headings=headings(plan))
    crews, corner = _crews(schedule), "Date" if plan.periods.dates else problem.unit.capitalize()
    if has_days_down and (diary.body.runs_down("tasks") or diary.body.runs_down("people")):
        page.add_table([corner, "Task", "Name"], _entries(schedule, crews))
        page.coloured, page.colours = Area(1, 1, len(page.rows) - 1, 1), colours_by_task(schedule)
    elif by_person:
        table = page.add_table(
            [corner, *problem.workers], zip(problem.days, *task_names(schedule), strict=True)
        )
        page.coloured, page.colours = table._replace(top=1, left=1), colours_by_task(schedule)
    else:
        cells = [[", ".join(crew) for crew in row] for row in crews]
        if not has_days_down:
            return [_across(page, plan, schedule, cells)]
        table = page.add_table([corner, *problem.tasks], zip(problem.days, *cells, strict=True))
        for task in range(len(problem.tasks)):
            page.style_columns(table, task + 1, task + 1, Style(wrap=True).over(task_style(task)))
    columns = zip(*page.rows[:400], strict=True)
    page.widths, page.freeze = [width_for(column, least=12, most=_WIDEST) for column in columns], (1, 1)
    page.is_wide = sum(page.widths) > 100
    page.add()
    page.add([_HINT], REMARK)
    return [page]


def _crews(schedule: Schedule) -> list[list[list[str]]]:
    """Tasks × periods."""
    crews = [[[EMPTY] * count for count in row] for row in empty_places(schedule).tolist()]
    for worker, period, task in reversed(duties_in(schedule.assignment, schedule.further)):
        crews[task][period].insert(0, schedule.problem.workers[worker])
    return crews


def _entries(schedule: Schedule, crews: list[list[list[str]]]) -> Iterator[tuple[str, str, str]]:
    for period, day in enumerate(schedule.problem.days):
        for task, row in zip(schedule.problem.tasks, crews, strict=True):
            yield from ((day, task, name) for name in row[period])


def _across(page: Page, plan: Plan, schedule: Schedule, cells: list[list[str]]) -> Page:
    tasks = schedule.problem.tasks
    entries = add_period_table(
        page, plan.periods, "Task", ([task, *row] for task, row in zip(tasks, cells, strict=True))
    )
    for task in range(len(tasks)):
        page.styles.append(
            (
                entries._replace(top=entries.top + task, bottom=entries.top + task),
                Style(wrap=True).over(task_style(task)),
            )
        )
    page.coloured, page.colours = entries, {EMPTY: Style(fill="FFFFFF", colour=ALERT)}
    page.widths = [width_for(tasks)]
    hang(page, plan, entries, (cell for row in cells for cell in row))
    return page
