"""The pages that people fill in."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence, Set

from rotation_core.workbook.pages.page import (
    ENTRY,
    HEADER,
    HEADING,
    REMARK,
    ROW_NAME,
    Page,
    Style,
    Validation,
    width_for,
)
from rotation_core.workbook.reading.sheet_roles import SKILLS_TIP, TIP
from rotation_core.workbook.settings import FIRST_SETTINGS, MORE_SETTINGS, NEEDS, READING, Setting
from rotation_core.workbook.sources.cells import Area, Value, plain

_TEXT = Style(number_format="@")
_BLANK_ROWS = 12
_LONGEST_GAP = 50
_GRID_TIPS = {
    "Costs": "type what a day of each worker on each task costs. A blank or x means not allowed.",
    "Skills": SKILLS_TIP,
    "Moves": "type no where the task across the top may not follow the task down the side.",
    "Past days": "the days before the plan, oldest first. Next period fills this in.",
}
LISTS = {
    "Absences": (("Worker", "From", "To"), "a day's number or a date. Leave To blank for one day."),
    "Tasks": (
        ("Task", "Headcount", "Priority", "Group", "Load", "Noise (dBA)", "On top"),
        "all are optional. Priority 1 is filled first. A Headcount may be 1 to 3. "
        "On top is yes for a task that may be held beside another.",
    ),
    "Headcount": (("Task", "Headcount", "From", "To"), "days that differ from the usual. 0 closes a task."),
    "Pins": (("Worker", "Task", "From", "To"), "assignments that must hold."),
    "Workers": (
        (
            "Worker",
            "B_m",
            "T_m",
            "Team",
            "Working days",
            "Start",
            "End",
            "Joins",
            "Leaves",
            "Learning",
            "Share",
        ),
        "all are optional. Start and End are slots, Joins and Leaves are dates, and Learning lists tasks. "
        "A Share of 2 is twice the usual turns.",
    ),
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
    show_dates(page)
    return page


def settings_pages(values: Mapping[str, object], traits: Set[str] | None = None) -> list[Page]:
    """With a plan's `traits`, only the settings that can apply to it, or that have a value."""

    def is_shown(setting: Setting, heading: str) -> bool:
        applies = traits is None or setting.key not in NEEDS or NEEDS[setting.key] in traits
        return values.get(setting.key) is not None or (applies and heading != READING)

    first, more = Page("Settings", widths=[32, 26, 16, 92]), Page("More settings", widths=[20, 26, 104])
    first.add(["Setting", "Value", "In the paper", "What it means"], HEADER)
    for setting in FIRST_SETTINGS:
        _add_setting(
            first, setting, values.get(setting.key), [setting.label if setting.plain_label else None]
        )
    more.add(["Setting", "Value", "What it means"], HEADER)
    for heading, settings in MORE_SETTINGS.items():
        settings = tuple(one for one in settings if is_shown(one, heading))
        if settings:
            more.add([heading + ":"], HEADING)
        for setting in settings:
            _add_setting(more, setting, values.get(setting.key), [])
    if traits is not None:
        more.add()
        more.add([f"{TIP}any other setting from the manual can be typed in a new row."], REMARK)
    for page in (first, more):
        page.freeze = (1, 0)
        show_dates(page)
    return [first, more]


def setting_cell(value: object) -> Value:
    if isinstance(value, tuple):
        return f"{value[1]:g}%" if value[0] == "percent" else plain(value[1])
    return ("yes" if value else "no") if isinstance(value, bool) else plain(value)


def _add_setting(page: Page, setting: Setting, value: object, beside: list[str | None]) -> None:
    cell = add_field(page, setting.plain_label or setting.label, setting_cell(value), [*beside, setting.help])
    page.names[setting.range_name] = cell
    validate(page, cell, setting)


def add_field(page: Page, label: str, value: Value, remarks: Sequence[Value]) -> Area:
    """Returns the cell to fill in."""
    at = page.add([label, value, *remarks])
    cell = Area(at, 1, at, 1)
    page.styles += [
        (Area(at, 0, at, 0), ROW_NAME),
        (cell, ENTRY),
        (Area(at, 2, at, 1 + len(remarks)), REMARK),
    ]
    return cell


def validate(page: Page, cell: Area, setting: Setting) -> None:
    choices = ("yes", "no") if setting.kind == "flag" else setting.choices
    if choices or setting.kind in ("whole", "number"):
        page.validations.append(
            Validation(cell, setting.help, choices, setting.least, setting.kind == "whole")
        )


def show_dates(page: Page) -> None:
    for at, row in enumerate(page.rows):
        if dt.datetime in set(map(type, row)):
            columns = [column for column, cell in enumerate(row) if isinstance(cell, dt.datetime)]
            page.styles += [
                (Area(at, column, at, column), Style(number_format="yyyy-mm-dd")) for column in columns
            ]
