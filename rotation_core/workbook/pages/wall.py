"""A table with a column for each period, laid out for the wall.

Each day is headed once. Pages break between days, and between weeks where a week fits, and are filled.
"""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from rotation_core.workbook.pages.page import ACROSS, INK, ROW_POINTS, Page, Paging, Style, width_for
from rotation_core.workbook.pages.paper import LANDSCAPE, POINTS_A_CHARACTER, PORTRAIT, Paper, even_parts
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.sources.cells import Area, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of

# As scales of the usual type. Smaller saves pages, and is hard to read on a wall.
_SMALLEST, _LARGEST = 0.8, 2.0
# How far rows and columns may grow to fill a page. More looks odd on the screen.
_TALLEST, _WIDEST = 2.6, 1.8
# Each line and each page break is a call into Excel.
_MOST_DAYS_RULED = 400
_OUR_ENDINGS = re.compile(r"(-(schedule|replan|next|print|rotation|training|setup)(-\d+)?)+$")


def file_stem(plan: Plan) -> str:
    return _OUR_ENDINGS.sub("", plan.book.file_name) or "Job rotation"


_A_DATE = re.compile(r"[\d./-]{4,}|\w{3}-\w{3}|\d\d?(?:st|nd|rd|th)")


def plan_name(plan: Plan) -> str:
    """The title over their table, or else its sheet's name if that says anything. Old dates are left out."""
    sheet, top = plan.grid.whole or plan.grid.sheet, plan.grid.corners[0]
    titles = [
        cells[-1] for row, cells in islice(sheet.rows.items(), 4) if row < top and len(sheet.filled(row)) == 1
    ]
    for title in (*titles, *([] if sheet.delimiter or role_of(sheet.name) else [sheet.name])):
        # As in "Line 3 - Skills matrix".
        halves = [
            half
            for half in re.split(" [-–] ", text_of(title))
            if not words.mentions(half, words.ABOUT_SKILLS)
        ]
        parts = (" - ".join(halves) or text_of(title)).split()
        dated = [at for at, word in enumerate(parts) if month_of(word) or _A_DATE.fullmatch(word)]
        kept = [*parts[: dated[0]], *parts[dated[-1] + 1 :]] if dated else parts
        name = " ".join(kept).strip(" -–:,")
        if (
            isinstance(title, str)
            and 0 < len(name) < 60
            and not set(words.plain_words(name))
            <= words.phrases("plain_titles") | {"to", *map(str, range(10))}
        ):
            return name
    return "Rota" if plan.tables.diary else "Job rotation"


def headings(plan: Plan) -> tuple[str, str]:
    periods = plan.periods
    span = " to ".join(dict.fromkeys([periods.days[0], periods.days[-1]]))
    if periods.dates and not span.endswith(year := str(periods.dates[-1].year)):
        span += f" {year}"
    return plan_name(plan), span


def header_rows(periods: Periods) -> int:
    return 2 if periods.slots else 1


def add_period_table(page: Page, periods: Periods, corner: str, rows: Iterable[Iterable[object]]) -> Area:
    """Returns the area of its entries."""
    if periods.slots:
        days = (cell for day in periods.days for cell in [day, *[None] * (periods.per_day - 1)])
        page.add([None, *days], Style(bold=True, size=12, colour="FFFFFF", fill=INK, align=ACROSS))
    table = page.add_table([corner, *(periods.slots * periods.n_days or periods.days)], rows)
    page.freeze = (table.top + 1, 1)
    return table._replace(top=table.top + 1, left=1)


def hang(page: Page, plan: Plan, entries: Area, names: Iterable[str]) -> None:
    """Finish a page whose first column has its width. `names` are what its entries may hold."""
    periods = plan.periods
    if periods.slots:
        width = max(width_for([*names, *periods.slots], least=8, most=45), 15 / periods.per_day)
    else:
        width = width_for([*names, *(day + "…" for day in periods.days[:50])], most=45)
    page.headings = headings(plan)
    # The row of unstaffed places wraps.
    n_rows = len(page.rows) + (2 if len(page.rows) > entries.bottom + 1 else 0)
    layout = _best_layout(periods, page.widths[0], width, n_rows)
    page.is_wide = layout.paper.is_wide
    page.widths += [round(width * layout.widening, 1)] * len(periods.labels)
    page.heights.append((range(entries.bottom + 1), layout.row_height))
    if periods.n_days <= _MOST_DAYS_RULED:
        starts = tuple(1 + days.start * periods.per_day for days in layout.days[1:])
        parts = even_parts(range(entries.top, len(page.rows)), -(-n_rows // layout.pages_down))
        rows = tuple(part.start for part in parts[1:])
        page.paging = Paging(max(int(100 * layout.scale), 10), rows, starts)
        _rule_off(page, periods, entries)


class _Layout(NamedTuple):
    paper: Paper
    scale: float
    days: list[range]
    pages_down: int
    row_height: float
    widening: float


def _best_layout(periods: Periods, first_width: float, width: float, n_rows: int) -> _Layout:
    """On the fewest pages, unless a few people would leave those mostly blank: then a week goes on each."""

    def fewest_pages(most_days: int) -> _Layout:
        layouts = [
            _layout(paper, periods, first_width, width, n_rows, most_days) for paper in (LANDSCAPE, PORTRAIT)
        ]
        return min(layouts, key=lambda one: (len(one.days) * one.pages_down, -one.scale))

    tight = fewest_pages(periods.n_days)
    if n_rows * tight.row_height * tight.scale > tight.paper.height / 2:
        return tight
    return fewest_pages(max(map(len, periods.weeks)))


def _layout(
    paper: Paper, periods: Periods, first_width: float, width: float, n_rows: int, most_days: int
) -> _Layout:
    room, day_width = paper.width / POINTS_A_CHARACTER, width * periods.per_day
    days_that_fit = max(int((room / _SMALLEST - first_width) / day_width), 1)
    days = _days_by_page(periods.weeks, min(days_that_fit, most_days))
    days_width = max(map(len, days)) * day_width
    scale = min(room / (first_width + days_width), _LARGEST)
    titles = header_rows(periods)
    most_rows = int(paper.height / min(scale, _SMALLEST) / ROW_POINTS) - titles
    pages_down = -(-(n_rows - titles) // most_rows)
    rows_a_page = titles - (-n_rows // pages_down)
    scale = min(scale, paper.height / rows_a_page / ROW_POINTS)
    # Excel keeps heights in steps of a pixel.
    row_height = min(paper.height / scale / rows_a_page, _TALLEST * ROW_POINTS) // 0.75 * 0.75
    widening = min((room / scale - first_width) / days_width, _WIDEST)
    return _Layout(paper, scale, days, pages_down, max(row_height, ROW_POINTS), widening)


def _days_by_page(weeks: list[range], most: int) -> list[range]:
    if max(map(len, weeks)) > most:
        return [part for week in weeks for part in even_parts(week, most)]
    if weeks[-1].stop <= most:
        return [range(weeks[-1].stop)]
    parts = even_parts(range(len(weeks)), most // max(map(len, weeks)))
    return [range(weeks[part[0]].start, weeks[part[-1]].stop) for part in parts]


def _rule_off(page: Page, periods: Periods, entries: Area) -> None:
    lines = dict.fromkeys(range(periods.n_days) if periods.slots else (), "medium")
    lines |= {week.start: "thick" for week in periods.weeks[1:]}
    for day, weight in lines.items():
        column = 1 + day * periods.per_day
        page.styles.append((Area(0, column, entries.bottom, column), Style(left_line=weight)))
