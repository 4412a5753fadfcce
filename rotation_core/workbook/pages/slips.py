"""A slip for each person, to cut out and take along. None is split over two pages, unless it is longer."""

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.pages.page import HEADING, LINE, Page, Paging, Style, width_for
from rotation_core.workbook.pages.paper import POINTS_A_CHARACTER, PORTRAIT, page_starts
from rotation_core.workbook.pages.schedule import colours_by_task, task_names
from rotation_core.workbook.pages.wall import headings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Area

_ROW_HEIGHT, _LARGEST_SCALE = 16.5, 1.3
# Excel keeps no more page breaks.
_MOST_PAGES = 1000


def slips(plan: Plan, schedule: Schedule) -> Page:
    """Each lists only that person's dates and duties."""
    problem, periods = schedule.problem, plan.periods
    page = Page("Slips", "slips", is_wide=False, headings=headings(plan))
    n_columns, tops = periods.per_day, []
    names = np.array(task_names(schedule), object)
    names[schedule.assignment == NO_TASK] = None
    names = names.reshape(len(problem.workers), -1, n_columns)
    for worker, days in zip(problem.workers, names.tolist(), strict=True):
        tops.append(top := page.add([f"{worker}: {', '.join(headings(plan))}"]))
        page.styles.append((Area(top, 0, top, max(n_columns, 3)), Style(top_line="medium").over(HEADING)))
        worked = [[day, *tasks] for day, tasks in zip(periods.days, days, strict=True) if any(tasks)]
        for row in ([[None, *periods.slots]] if periods.slots and worked else []) + (worked or [["No duty"]]):
            page.add(row)
        page.styles.append(
            (Area(top + 1, 0, len(page.rows) - 1, n_columns), Style(border=LINE, align="center"))
        )
        page.add()
    page.coloured, page.colours = Area(0, 1, len(page.rows) - 1, n_columns), colours_by_task(schedule)
    width = width_for([*page.colours, *periods.slots], least=14, most=45)
    page.widths = [width_for(periods.days, least=16), *[width] * max(n_columns, 3)]
    scale = min(PORTRAIT.width / POINTS_A_CHARACTER / sum(page.widths), _LARGEST_SCALE)
    firsts = page_starts([*tops, len(page.rows)], int(PORTRAIT.height / scale / _ROW_HEIGHT))
    if len(firsts) > _MOST_PAGES:
        raise InputError(f"The slips would take more than {_MOST_PAGES:,} pages. Plan fewer days at a time.")
    page.heights.append((range(len(page.rows)), _ROW_HEIGHT))
    page.paging = Paging(int(100 * scale), tuple(firsts[1:]))
    return page
