"""The pages that people fill in: fresh ones for a template, and copies that let results be solved again."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence

from rotation_core.workbook.pages.page import (
    ENTRY,
    HEADER,
    HEADING,
    REMARK,
    ROW_NAME,
    Area,
    Page,
    Style,
    Validation,
    width_for,
)
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.settings import FIRST_SETTINGS, MORE_SETTINGS, Setting, Values
from rotation_core.workbook.sources.cells import UNSAVED, Sheet, Value
from rotation_core.workbook.values.vocabulary import TASK, WORKER

_TEXT = Style(number_format="@")
_BLANK_ROWS = 12
_LONGEST_GAP = 50
_GRID_TIPS = {
    "Costs": "type what a day of each worker on each task costs. A blank or x means not allowed.",
    "Skills": "mark each task that a worker is qualified for, with x, yes or a tick.",
    "Moves": "type no where the task across the top may not follow the task down the side.",
    "Past days": "the days before the plan, oldest first. Next period fills this in.",
}
LISTS = {
    "Absences": (("Worker", "From", "To"), "a day's number or a date. Leave To blank for one day."),
    "Tasks": (
        ("Task", "Headcount", "Priority", "Group", "Load", "Noise (dBA)"),
        "all are optional. Priority 1 is filled first.",
    ),
    "Headcount": (("Task", "Headcount", "From", "To"), "days that differ from the usual. 0 closes a task."),
    "Pins": (("Worker", "Task", "From", "To"), "assignments that must hold."),
    "Workers": (("Worker", "B_m", "T_m"), "limits for single workers, in place of those in Settings."),
    "Changes": (
        ("Worker", "Task", "Cost or qualified", "From", "To"),
        "a new cost, or yes or no, from a day on.",
    ),
}


def grid_page(
    role: str, workers: Sequence[str], tasks: Sequence[str], cells: Sequence[Sequence[object]] = ()
) -> Page:
    page = Page(role, freeze=(1, 1))
    rows = ([name, *(cells[at] if cells else ())] for at, name in enumerate(workers))
    table = page.add_table(["Task" if role == "Moves" else "Worker", *tasks], rows, ENTRY)
    page.styles += [(table._replace(right=0), _TEXT), (table._replace(bottom=0), _TEXT)]
    page.add()
    page.add([TIP + _GRID_TIPS[role]], REMARK)
    page.widths = [width_for(workers, least=14), *[width_for(tasks, least=11)] * len(tasks)]
    page.names[role.replace(" ", "_")] = table
    if role == "Costs":
        message = "A cost is a number. A blank or x means that the pair is not allowed."
        page.validations.append(Validation(table._replace(top=1, left=1), message, least=-1e15))
    return page


def list_page(role: str, rows: Iterable[Sequence[object]] = (), header: Sequence[str] | None = None) -> Page:
    labels, tip = LISTS[role]
    page, header = Page(role, freeze=(1, 0)), header or labels
    table = page.add_table(header, [*rows, *[()] * _BLANK_ROWS], ENTRY)
    page.style_columns(table, 0, 0, Style(bold=False, fill=ENTRY.fill, number_format="@"))
    page.rows[0] += [None, TIP + tip]
    page.styles.append((Area(0, len(header) + 1, 0, len(header) + 1), REMARK))
    page.widths = [18.0] * len(header) + [3.0, 62.0]
    _show_dates(page)
    return page


def settings_pages(values: Mapping[str, object]) -> list[Page]:
    pages = []
    for title, groups in (("Settings", {"": FIRST_SETTINGS}), ("More settings", MORE_SETTINGS)):
        page = Page(title, widths=[20, 26, 104], freeze=(1, 0))
        page.add(["Setting", "Value", "What it means"], HEADER)
        for heading, settings in groups.items():
            if heading:
                page.add([heading + ":"], HEADING)
            for setting in settings:
                if setting.key != "maximize":
                    _add_setting(page, setting, values.get(setting.key))
        _show_dates(page)
        pages.append(page)
    return pages


def _add_setting(page: Page, setting: Setting, value: object) -> None:
    if isinstance(value, tuple):
        value = f"{value[1]:g}%" if value[0] == "percent" else value[1]
    at = page.add(
        [setting.label, ("yes" if value else "no") if isinstance(value, bool) else value, setting.help]
    )
    cell = Area(at, 1, at, 1)
    page.styles += [(Area(at, 0, at, 0), ROW_NAME), (cell, ENTRY), (Area(at, 2, at, 2), REMARK)]
    page.names[setting.range_name] = cell
    choices = ("yes", "no") if setting.kind == "flag" else setting.choices
    if choices or setting.kind in ("whole", "number"):
        page.validations.append(
            Validation(cell, setting.help, choices, setting.least, setting.kind == "whole")
        )


def carried_inputs(plan: Plan) -> list[Page]:
    """The input sheets as they were read, with the settings that were in force."""
    pages = [_copy(plan, role, sheet) for role, sheet in plan.sheets.items() if "ettings" not in role]
    pages.sort(key=lambda page: page.title not in plan.tables)
    # The copies are called by their roles, which says what these three said.
    values: Values = plan.settings.values | {
        "days": plan.periods.n_days,
        "grid": None,
        "table": None,
        "maximize": None,
    }
    values["start_date"] = plan.periods.dates[0] if plan.periods.dates else None
    first, more = settings_pages(values)
    return [*pages[: len(plan.tables)], first, *pages[len(plan.tables) :], more]


def _copy(plan: Plan, role: str, sheet: Sheet) -> Page:
    rows: dict[int, list[Value]] = {
        at: [None if cell == UNSAVED else cell for cell in row] for at, row in sheet.rows.items()
    }
    for key, field in (("max_consecutive", "B_m"), ("max_total", "T_m")):
        for home, row, column in (
            plan.grid.worker_details.get(field, {}).values() if key in plan.settings.overridden else ()
        ):
            if home is sheet and column < len(rows[row]):
                rows[row][column] = None
    header, grid = next(iter(rows)), plan.tables[role][0] if role in plan.tables else None
    if grid:
        header = grid.header
        for (row, column), cost in zip(grid.spots(), plan.tables[role][1].ravel().tolist(), strict=True):
            if role != "Skills" and not math.isnan(cost):
                rows[row][column] = cost
    elif records := find_records(sheet, {"key": WORKER | TASK}, "key"):
        header = records.header
    page, moved, last = Page(role, "past" if role == "Past days" else None), {}, -1
    for at, cells in rows.items():
        page.rows += [[] for _ in range(min(at - last - 1, _LONGEST_GAP))] + [cells]
        moved[at], last = len(page.rows) - 1, at
    filled = sheet.filled(header)
    left = min(filled[0], grid.workers.spots[0][1]) if grid else filled[0]
    bottom = moved[int(grid.cell_rows.max())] if grid else len(page.rows) - 1
    table = Area(moved[header], left, bottom, filled[-1])
    page.styles += [
        (table, ENTRY),
        (table._replace(right=left), ROW_NAME),
        (table._replace(bottom=table.top), HEADER),
    ]
    page.freeze = (table.top + 1, left + 1) if table.top < 8 and left < 4 else None
    sample = page.rows[table.top : min(bottom + 1, table.top + 30)]
    page.widths = [
        width_for((row[at] for row in sample if at < len(row)), least=11) for at in range(table.right + 1)
    ]
    if grid:
        page.names[role] = table
    _show_dates(page)
    return page


def _show_dates(page: Page) -> None:
    for at, row in enumerate(page.rows):
        if dt.datetime in set(map(type, row)):
            columns = [column for column, cell in enumerate(row) if isinstance(cell, dt.datetime)]
            page.styles += [
                (Area(at, column, at, column), Style(number_format="yyyy-mm-dd")) for column in columns
            ]
