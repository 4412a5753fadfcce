"""The Rules sheet, to fill in."""

from collections.abc import Iterable, Sequence, Set

from rotation_core.model.timeline import SPANS
from rotation_core.rules.kinds import KINDS
from rotation_core.workbook.pages.page import ENTRY, HEADER, REMARK, ROW_NAME, Page, Style, Validation
from rotation_core.workbook.pages.recipes import Row, recipes
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS
from rotation_core.workbook.reading.sheets.rules import SWITCHED_OFF
from rotation_core.workbook.sources.cells import Area

_BLANK_ROWS = 8
_RECIPE = Style(bold=True, fill=ROW_NAME.fill, align="left")
# Excel's limit on a list that is typed into a drop-down.
_LONGEST_LIST = 255
_HELP = (
    "Recipes. Copy one to the top, or change it where it stands. It counts once its Strength is must "
    "or prefer.",
    "Who is everyone, names or teams. Task is tasks, groups, any, spare or each task. The Summary "
    "says each rule back.",
)


def rules_page(
    rows: Iterable[Row],
    workers: Sequence[str],
    tasks: Sequence[str],
    slots: Sequence[str] = (),
    traits: Set[str] | None = None,
) -> Page:
    page = Page("Rules", freeze=(1, 0), widths=[22, 12, 26, 10, 10, 13, 18, 18, 11])
    page.add(COLUMNS, HEADER)
    for row in (*rows, *[{}] * _BLANK_ROWS):
        page.add(map(row.get, COLUMNS))
    table, titles = Area(0, 0, len(page.rows) - 1, len(COLUMNS) - 1), []
    page.add()
    for line in _HELP:
        page.add([TIP + line], REMARK)
    for title, its_rows in recipes(workers, tasks, slots, traits).items():
        titles.append(page.add([f"{TIP}to {title[0].lower()}{title[1:]}"]))
        for row in its_rows:
            page.add(map(row.get, COLUMNS))
    whole = table._replace(bottom=len(page.rows) - 1)
    page.style_columns(table, 0, table.right, ENTRY)
    page.styles.append((whole._replace(top=titles[0]), Style(align="center")))
    page.styles += [(Area(at, 0, at, table.right), _RECIPE) for at in titles]
    for label in ("Who", "Task", "When", "With"):
        page.style_columns(whole, COLUMNS.index(label), COLUMNS.index(label), Style(number_format="@"))
    offers = {
        "Who": ["everyone", *workers],
        "Rule": list(KINDS),
        "Task": ["each task", "any", "spare", *tasks],
        "Per": [*SPANS, "any 5", "any 4 weeks"],
        "With": ["everyone", "any", "spare", *workers, *tasks],
        "Strength": ["must", "prefer", *SWITCHED_OFF],
    }
    for label, choices in offers.items():
        column = COLUMNS.index(label)
        message = "That is not on the list, but teams, groups, lists with commas and other numbers are fine."
        page.validations.append(Validation(Area(1, column, whole.bottom, column), message, _fitting(choices)))
    return page


def _fitting(choices: list[str]) -> tuple[str, ...]:
    kept: list[str] = []
    for one in (one for one in choices if not set(one) & set(',;"') and one[0] not in "=+-@"):
        if len(",".join([*kept, one])) <= _LONGEST_LIST:
            kept.append(one)
    return tuple(kept)
