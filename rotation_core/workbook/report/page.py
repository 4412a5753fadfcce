"""The Report sheet. Its first page says who bore the most of each load."""

import datetime as dt
from itertools import groupby

import numpy as np

from rotation_core.words import counted, listed, number
from rotation_core.workbook.pages.inputs import show_dates
from rotation_core.workbook.pages.lapses import day_in_words, lapse_lines
from rotation_core.workbook.pages.loads import CAUTION
from rotation_core.workbook.pages.page import (
    ACCENT,
    ACROSS,
    ALERT,
    ENTRY,
    HEADING,
    REMARK,
    ROW_POINTS,
    TITLE,
    Chart,
    Page,
    Paging,
    Series,
    Style,
    width_for,
)
from rotation_core.workbook.pages.paper import POINTS_A_CHARACTER, PORTRAIT, even_parts, page_starts
from rotation_core.workbook.pages.sections import ORANGE, add_lines, amount_style, leave_room_for_chart
from rotation_core.workbook.pages.wall import plan_name
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.report.figures import AHEAD, LONG_UNUSED, Report
from rotation_core.workbook.sources.cells import Area, Sheet, Value

ROLE = "report"
# The columns of figures that fit across a page.
_WIDTH = 7
_DATES_ROW, _HIGHEST = 1, Style(bold=True, fill="F7B977")


def range_typed_on(sheet: Sheet) -> tuple[Value, Value]:
    return sheet.at(_DATES_ROW, 1), sheet.at(_DATES_ROW, 3)


def report_page(plan: Plan, report: Report, first: dt.date | None, last: dt.date | None) -> Page:
    """`first` and `last` are the dates that were asked for."""
    page = Page("Report", ROLE, is_wide=False, headings=(plan_name(plan), _span(report)))
    page.add(["Who did what, and what it weighed"], TITLE)
    page.add(["From", first, "To", last, "Type dates, and ask for Report again."])
    page.styles += [
        (Area(_DATES_ROW, at, _DATES_ROW, at), style)
        for at, style in enumerate((Style(bold=True), ENTRY, Style(bold=True, align="center"), ENTRY, REMARK))
    ]
    for line in (covers(plan, report), CAUTION):
        page.add([line], REMARK)
    add_lines(page, "In short", in_short(plan, report)[-2:])
    if report.strains:
        _add_leaders(page, report)
        _add_totals(page, plan, report)
    second_page = len(page.rows) + 1 if report.strains else 0
    caveat = ["Earlier days are judged by today's rules, restrictions and dates of expiry."] * bool(
        report.periods[0] < len(report.worked.labels) - report.worked.n_planned
    )
    add_lines(
        page,
        "Breaches",
        [*(report.breaches or ["None found."]), *caveat],
        Style(colour=ALERT) if report.breaches else None,
    )
    add_lines(
        page,
        "Not judged",
        [line.removeprefix("Warning: ") for line in plan.warnings] if not plan.is_judged else [],
        Style(colour=ALERT),
    )
    _add_ahead(page, plan, report)
    if report.strains:
        _add_chart(page, report)
        _add_peaks(page, plan, report)
    _add_time_on_tasks(page, plan, report)
    page.widths = [width_for(report.worked.people, least=20), *[13.0] * _WIDTH]
    page.paging = _paging(page, second_page)
    show_dates(page)
    return page


def _paging(page: Page, second_page: int) -> Paging:
    """A chart stays with the table below it."""
    scale, rows = PORTRAIT.width / POINTS_A_CHARACTER / sum(page.widths), page.rows
    edges = [at for at in range(second_page + 1, len(rows)) if rows[at] and not rows[at - 1] and rows[at - 2]]
    firsts = page_starts([second_page, *edges, len(rows)], int(PORTRAIT.height / scale / ROW_POINTS))
    return Paging(int(100 * scale), tuple(filter(None, firsts)))


def _day(date: dt.date | None) -> str:
    return day_in_words(date) if date else ""


def _span(report: Report) -> str:
    first, last = report.span
    labels = report.worked.labels
    return f"{_day(first) or labels[report.periods[0]]} to {_day(last) or labels[report.periods[-1]]}"


def covers(plan: Plan, report: Report) -> str:
    worked = report.worked
    days, is_planned = worked.day[report.periods], report.periods >= len(worked.labels) - worked.n_planned
    parts = ((days[~is_planned], "as worked"), (days[is_planned], "of the present plan"))
    counts = [f"{counted(len(set(some)), plan.periods.period)} {what}" for some, what in parts if some.size]
    return f"{_span(report)}: {listed(counts)}."


def in_short(plan: Plan, report: Report) -> list[str]:
    """The last two lines are the verdicts."""
    lines = [
        f"Most {name or 'load'}: {_leaders(report, one.total)}, {number(one.total.max())}."
        for name, one in report.strains.items()
    ]
    found = counted(len(report.breaches), "breach", "breaches") if report.breaches else "No breach"
    doubt = "" if plan.is_judged else ", but not everything could be judged"
    thin = f" {counted(len(report.thin), 'task')} would have nobody to spare." if report.thin else ""
    lapsing = f"{counted(len(report.lapsing), 'skill')} will lapse" if report.lapsing else "No skill lapses"
    return [*lines, f"{found} found{doubt}.", f"{lapsing} by {AHEAD.days} days after the last date.{thin}"]


def _leaders(report: Report, figures: np.ndarray) -> str:
    return listed((report.worked.people[one] for one in np.flatnonzero(figures == figures.max())), most=3)


def _add_heading(page: Page, heading: str, remark: str = "") -> None:
    page.add()
    page.add([heading], HEADING)
    if remark:
        page.add([remark], REMARK)


def _add_leaders(page: Page, report: Report) -> None:
    _add_heading(page, "Who bore the most")
    rows = (
        [
            name.capitalize() or "Load",
            one.total.max(),
            one.total[report.people].mean(),
            _leaders(report, one.total),
            None,
            None,
            None,
        ]
        for name, one in report.strains.items()
    )
    table = page.add_table(["Load", "Highest total", "Average", "Who", None, None, None], rows)
    page.style_columns(table, 1, 1, amount_style(one.total.max() for one in report.strains.values()))
    page.style_columns(table, 2, 2, Style(number_format="#,##0.0"))
    page.styles.append((table._replace(left=3), Style(align=ACROSS, wrap=False)))


def _add_by_person(page: Page, report: Report, columns: dict[str, np.ndarray], first_marked: int = 0) -> None:
    """The highest of each column is marked, unless most people share it."""
    people, labels = report.people, list(columns)
    for part in even_parts(range(len(labels)), _WIDTH):
        if part.start:
            page.add()
        shown = [columns[labels[at]][people] for at in part]
        names = (report.worked.people[one] for one in people)
        table = page.add_table(["Worker", *labels[part.start : part.stop]], zip(names, *shown, strict=True))
        for column, figures in enumerate(shown, 1):
            page.style_columns(table, column, column, amount_style(figures[~np.isnan(figures)].tolist()))
            highest = np.flatnonzero(figures == np.nanmax(figures, initial=0))
            for row in (
                highest + table.top + 1
                if part[column - 1] >= first_marked and 2 * len(highest) <= len(people)
                else ()
            ):
                page.styles.append((Area(int(row), column, int(row), column), _HIGHEST))


def _add_totals(page: Page, plan: Plan, report: Report) -> None:
    unit = plan.problem.unit
    _add_heading(
        page,
        "Total loads",
        f"Each is the sum of the task's rating over the {unit}s worked. The highest is marked.",
    )
    columns = {f"{unit.capitalize()}s worked": report.on_task.sum(axis=1) * 1.0}
    _add_by_person(page, report, columns | _by_load(report, "total"), first_marked=1)


def _by_load(report: Report, figure: str) -> dict[str, np.ndarray]:
    return {name.capitalize() or "Load": getattr(one, figure) * 1.0 for name, one in report.strains.items()}


def _add_chart(page: Page, report: Report) -> None:
    """For the load that is shared the least evenly."""
    people = report.people
    name, strain = max(
        report.strains.items(), key=lambda one: np.ptp(one[1].total[people]) / (one[1].total.mean() or 1)
    )
    _add_heading(page, "The least evenly shared load")
    anchor, mean = leave_room_for_chart(page), strain.total[people].mean()
    rows = (
        [
            report.worked.people[one],
            strain.total[one],
            mean,
            strain.worst_day[one],
            _day(report.worked.dates[strain.worst_period[one]]) or None,
        ]
        for one in sorted(people, key=lambda one: -strain.total[one])
    )
    table = page.add_table(["Worker", "Total", "Average", "Worst day", "On"], rows)
    page.style_columns(table, 2, 2, Style(number_format="#,##0.0"))
    series = Series("column", ACCENT), Series("line", ORANGE)
    title = f"{name} load".strip().capitalize()
    page.charts.append(
        Chart(title, "Worker", "Total", table._replace(right=2), series, anchor, "General", width=560)
    )


def _add_peaks(page: Page, plan: Plan, report: Report) -> None:
    unit, within = plan.problem.unit, ", within a day" * bool(plan.periods.slots)
    _add_heading(page, f"Worst {plan.periods.period}")
    _add_by_person(page, report, _by_load(report, "worst_day"))
    _add_heading(
        page,
        "Longest heavy run",
        f"{unit.capitalize()}s running at a rating of {number(report.heavy)} or more{within}.",
    )
    _add_by_person(page, report, _by_load(report, "longest_run"))


def _add_time_on_tasks(page: Page, plan: Plan, report: Report) -> None:
    _add_heading(page, f"{plan.problem.unit.capitalize()}s on each task")
    counts = np.where(report.on_task > 0, report.on_task, np.nan)
    columns = {
        task: counts[:, at] for at, task in enumerate(report.worked.tasks) if report.on_task[:, at].any()
    }
    _add_by_person(page, report, columns, first_marked=len(columns))


def _add_ahead(page: Page, plan: Plan, report: Report) -> None:
    people, tasks = report.worked.people, report.worked.tasks
    lines = [
        f"{tasks[one.task]} needs {one.needed}. Of its {one.now} qualified people, {one.then} would be left."
        for one in report.thin
    ]
    lines += [
        f"Even with everyone present, {counted(report.places_lost, 'more place')} would stay empty."
    ] * bool(report.places_lost)
    add_lines(page, "Places that would lose their cover", lines, Style(colour=ALERT))
    add_lines(page, "Skills that lapse", lapse_lines(plan, report.lapsing) or ["None."])
    unused = [
        f"{people[one]}: {listed((tasks[task] for _, task in own), most=99)}."
        for one, own in groupby(report.unused or (), key=lambda pair: pair[0])
    ]
    none = "The record is too short to tell." if report.unused is None else "None."
    add_lines(page, f"Skills unused for {LONG_UNUSED.days} days", unused or [none])
