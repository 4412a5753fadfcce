"""The Rules sheet, to fill in."""

from collections.abc import Iterable, Mapping, Sequence

from rotation_core.model.timeline import SPANS
from rotation_core.rules.kinds import KINDS
from rotation_core.workbook.pages.page import ENTRY, REMARK, Area, Page, Style, Validation
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.reading.sheets.rules import COLUMNS, SWITCHED_OFF

Row = Mapping[str, object]

_BLANK_ROWS = 10
# Excel's limit on a list that is typed into a drop-down.
_LONGEST_LIST = 255
_HELP = (
    "total: the time spent on Task. running: the length of each run. different: how many different tasks.",
    "load: Task names a column such as Load back on Tasks. order: Task lists a cycle. with: "
    "never without With.",
    "people: how many of Who are on Task at once. share: Task, on the days in When, is shared evenly.",
    "Who is everyone, names or teams. Task is tasks, groups, any, spare or each task. Per may be: any 5.",
    "A row counts once its Strength is blank, must, prefer or a weight. With example or off, it does not.",
)


def rules_page(rows: Iterable[Row], workers: Sequence[str], tasks: Sequence[str]) -> Page:
    page = Page("Rules", freeze=(1, 0), widths=[18, 12, 26, 10, 10, 11, 18, 16, 11])
    cells = [[row.get(label) for label in COLUMNS] for row in rows]
    table = page.add_table(COLUMNS, [*cells, *[()] * _BLANK_ROWS], ENTRY)
    page.style_columns(table, 0, 0, Style(bold=False, fill=ENTRY.fill))
    for label in ("Who", "Task", "When", "With"):
        page.style_columns(table, COLUMNS.index(label), COLUMNS.index(label), Style(number_format="@"))
    page.add()
    for line in _HELP:
        page.add([TIP + line], REMARK)
    offers = {
        "Who": ["everyone", *workers],
        "Rule": list(KINDS),
        "Task": ["each task", "any", "spare", *tasks],
        "Per": [*SPANS, "any 5"],
        "With": ["everyone", *workers],
        "Strength": ["must", "prefer", *SWITCHED_OFF],
    }
    for label, choices in offers.items():
        column = COLUMNS.index(label)
        message = "That is not on the list, but teams, groups, lists with commas and other numbers are fine."
        page.validations.append(Validation(Area(1, column, table.bottom, column), message, _fitting(choices)))
    return page


def example_rules(workers: Sequence[str], tasks: Sequence[str]) -> list[Row]:
    rows: list[Row] = [
        {"Who": "everyone", "Rule": "total", "Task": "each task", "At least": 1, "Per": "any 20"},
        {"Who": "everyone", "Rule": "running", "Task": "any", "At most": 3},
        {"Who": workers[0], "Rule": "total", "Task": tasks[0], "At most": 0, "When": "1 to 2"},
        {"Who": workers[-1], "Rule": "with", "Task": "any", "With": workers[0]},
    ]
    return [{**row, "Strength": "example"} for row in rows]


def _fitting(choices: list[str]) -> tuple[str, ...]:
    kept: list[str] = []
    for one in (one for one in choices if not set(one) & set(',;"') and one[0] not in "=+-@"):
        if len(",".join([*kept, one])) <= _LONGEST_LIST:
            kept.append(one)
    return tuple(kept)
