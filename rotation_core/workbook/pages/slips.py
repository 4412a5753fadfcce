"""A slip for each person, to cut out and take along. None is split over two pages, unless it is longer."""

from rotation_core.errors import InputError
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.pages.page import HEADING, LINE, Page, Paging, Style, width_for
from rotation_core.workbook.pages.paper import POINTS_A_CHARACTER, PORTRAIT, even_parts
from rotation_core.workbook.pages.schedule import colours_by_task, task_names
from rotation_core.workbook.pages.wall import headings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Area

_DAYS_ACROSS, _ROW_HEIGHT, _LARGEST_SCALE = 7, 16.5, 1.3
# Excel keeps no more page breaks.
_MOST_PAGES = 1000


def slips(plan: Plan, schedule: Schedule) -> Page:
    problem, periods = schedule.problem, plan.periods
    page = Page("Slips", "slips", is_wide=False, headings=headings(plan))
    weeks = [part for week in periods.weeks for part in even_parts(week, _DAYS_ACROSS)]
    n_columns, tops = max(map(len, weeks)), []
    for worker, tasks in zip(problem.workers, task_names(schedule), strict=True):
        tops.append(top := page.add([f"{worker}: {', '.join(headings(plan))}"]))
        page.styles.append((Area(top, 0, top, n_columns), Style(top_line="medium").over(HEADING)))
        for week in weeks:
            page.add([None, *(periods.days[day] for day in week)])
            for slot, name in enumerate(periods.slots or ["Task"]):
                page.add([name, *(tasks[day * periods.per_day + slot] for day in week)])
        page.styles.append(
            (Area(top + 1, 0, len(page.rows) - 1, n_columns), Style(border=LINE, align="center"))
        )
        page.add()
    page.coloured = Area(0, 1, len(page.rows) - 1, n_columns)
    page.colours = colours_by_task(schedule) | dict.fromkeys(periods.days, Style(fill="FFFFFF", bold=True))
    width = width_for([*problem.tasks, *periods.days], least=11, most=30)
    page.widths = [width_for(periods.slots, least=8), *[width] * n_columns]
    scale = min(PORTRAIT.width / POINTS_A_CHARACTER / sum(page.widths), _LARGEST_SCALE)
    rows_a_slip = len(page.rows) // len(tops)
    slips_a_page = max(int(PORTRAIT.height / scale / _ROW_HEIGHT / rows_a_slip), 1)
    if len(tops) > _MOST_PAGES * slips_a_page:
        raise InputError(f"The slips would take more than {_MOST_PAGES:,} pages. Plan fewer days at a time.")
    page.heights.append((range(len(page.rows)), _ROW_HEIGHT))
    page.paging = Paging(int(100 * scale), tuple(tops[slips_a_page::slips_a_page]))
    return page
