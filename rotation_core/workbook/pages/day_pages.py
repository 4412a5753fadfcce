"""A page a day, in the largest type that fits."""

from itertools import product
from typing import NamedTuple

from rotation_core.errors import InputError
from rotation_core.model.schedule import Schedule
from rotation_core.workbook.pages.page import ALERT, BODY, INK, Page, Paging, Style, width_for
from rotation_core.workbook.pages.paper import (
    LANDSCAPE,
    POINTS_A_CHARACTER,
    PORTRAIT,
    USUAL_TYPE,
    Paper,
    even_parts,
)
from rotation_core.workbook.pages.schedule import breach_cells, colours_by_task, task_names, unstaffed
from rotation_core.workbook.pages.wall import headings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Area

# Capitals of 18 points are 4 mm high, and normal sight needs 3 at two metres. A page takes 28 such rows.
_SMALLEST_TYPE, _LARGEST_TYPE = 18, 44
# People come up to a board to find their name, and one page is easier to search than four.
_SMALLEST_FOR_ONE_PAGE = 9
_LINE_SPACING, _MOST_SPACING = 1.2, 2.0
# Excel keeps no more page breaks.
_MOST_PAGES = 1000
# The day, the slots and the unstaffed places.
_FURTHER_ROWS = 3


class _Layout(NamedTuple):
    paper: Paper
    size: int
    people: list[range]
    slots: list[range]


def day_pages(plan: Plan, schedule: Schedule) -> Page:
    """A day goes on one page, in the largest type that fits. If that would be too small, it takes several."""
    problem, periods = schedule.problem, plan.periods
    names = task_names(schedule)
    texts = {*periods.slots, *(name for row in names for name in row)}
    widths = width_for(problem.workers, least=6), width_for(texts, least=9)
    sizes = len(problem.workers), periods.per_day, *widths
    whole_days = [_layout(paper, *sizes, _SMALLEST_FOR_ONE_PAGE) for paper in (LANDSCAPE, PORTRAIT)]
    layout = min(
        [one for one in whole_days if len(one.people) == len(one.slots) == 1]
        or [_layout(paper, *sizes, _SMALLEST_TYPE) for paper in (LANDSCAPE, PORTRAIT)],
        key=lambda one: (one.size < _SMALLEST_TYPE, len(one.people) * len(one.slots), -one.size),
    )
    parts = list(product(range(periods.n_days), layout.slots, layout.people))
    if len(parts) > _MOST_PAGES:
        raise InputError(f"That would be {len(parts):,} day pages. Plan fewer days at a time.")
    page = Page("Day pages", "days", is_wide=layout.paper.is_wide, headings=headings(plan))
    gaps, breaches, tops = unstaffed(schedule), breach_cells(schedule), []
    pages_a_day = len(parts) // periods.n_days
    for number, (day, slots, people) in enumerate(parts):
        part = f" ({number % pages_a_day + 1} of {pages_a_day})" if pages_a_day > 1 else ""
        shown = [day * periods.per_day + slot for slot in slots]
        tops.append(page.add([periods.days[day] + part], Style(bold=True, colour=INK)))
        header = ["Worker", *([periods.slots[slot] for slot in slots] if periods.slots else ["Task"])]
        table = page.add_table(
            header, ([problem.workers[one], *(names[one][at] for at in shown)] for one in people)
        )
        page.marks += [
            (table.top + 1 + people.index(one), 1 + shown.index(at))
            for one, at in breaches
            if one in people and at in shown
        ]
        if any(gaps[at] for at in shown) and people.stop == len(problem.workers):
            page.add(
                ["Unstaffed", *(gaps[at] for at in shown)],
                Style(colour=ALERT, size=min(layout.size, 12), wrap=True).over(BODY),
            )
    whole = Area(0, 0, len(page.rows) - 1, len(layout.slots[0]))
    page.styles.insert(0, (whole, Style(size=layout.size)))
    page.coloured, page.colours = whole._replace(left=1), colours_by_task(schedule)
    stretch = layout.paper.width / POINTS_A_CHARACTER / (widths[0] + whole.right * widths[1])
    page.widths = [round(width * stretch, 1) for width in (widths[0], *[widths[1]] * whole.right)]
    height = min(layout.paper.height / (len(layout.people[0]) + _FURTHER_ROWS), _MOST_SPACING * layout.size)
    page.heights.append((range(len(page.rows)), height // 0.75 * 0.75))
    page.paging = Paging(100, tuple(tops[1:]))
    return page


def _layout(
    paper: Paper, n_people: int, n_slots: int, name_width: float, task_width: float, least: int
) -> _Layout:
    # In characters, times the size of their type.
    room = paper.width / POINTS_A_CHARACTER * USUAL_TYPE
    slots = even_parts(range(n_slots), max(int((room / least - name_width) / task_width), 1))
    people = even_parts(range(n_people), int(paper.height / least / _LINE_SPACING) - _FURTHER_ROWS)
    size = min(
        room / (name_width + len(slots[0]) * task_width),
        paper.height / (len(people[0]) + _FURTHER_ROWS) / _LINE_SPACING,
        _LARGEST_TYPE,
    )
    return _Layout(paper, int(size), people, slots)
