"""The Layout sheet, whose table of ranges Setup shows too."""

from rotation_core.workbook.layout.ranges import rows_of
from rotation_core.workbook.layout.table import KEEPS, KINDS
from rotation_core.workbook.layout.telling import NOT_USED
from rotation_core.workbook.layout.words import OF_VALUES
from rotation_core.workbook.pages.page import (
    ENTRY,
    HEADER,
    REMARK,
    UNSEEN,
    Page,
    Style,
    Validation,
    width_for,
)
from rotation_core.workbook.reading.layout_sheet import LABELS, ROLE, TITLE, WORD_LABELS, as_shown
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.sources.cells import Area, Value

_TYPED = Style(number_format="@").over(ENTRY)
_TIP = (
    "this is where your tables are, and what their values mean. "
    "A blank is guessed, and none says that there are none."
)


def layout_page(rows: list[list[Value]], words: list[tuple[str, str, str | None]]) -> Page:
    """Each word has its meaning, and the sheet that it is for."""
    page = Page(
        TITLE, ROLE, widths=[width_for((row[0] for row in rows), least=20), 20, 16, 16, 16, 20, 12, 14, 15]
    )
    add_ranges(page, rows, n_blank=0)
    page.add()
    top = page.add(WORD_LABELS, HEADER) + 1
    for text, meaning, title in [*words, *[(None, "", None)] * 3]:
        page.add([text, as_shown(meaning) or None, title])
    area = Area(top, 0, len(page.rows) - 1, 2)
    page.styles.append((area, _TYPED))
    offer_meanings(page, area._replace(left=1, right=1))
    page.add()
    page.add([TIP + _TIP], REMARK)
    return page


def add_ranges(page: Page, rows: list[list[Value]], n_blank: int) -> None:
    """Each row ends with its seal."""
    top, last = page.add(LABELS, HEADER) + 1, len(LABELS) - 1
    for row in [*rows, *[[]] * n_blank]:
        page.add(row)
    if len(page.rows) == top:
        return
    area = Area(top, 0, len(page.rows) - 1, last)
    page.styles += [(area._replace(top=row, bottom=row), Style(wrap=True)) for row in rows_of(area)]
    page.styles += [(area, _TYPED), (area._replace(left=last + 1, right=last + 1), UNSEEN)]
    page.validations += [
        Validation(area._replace(left=1, right=1), "Pick one from the list.", (*KINDS, NOT_USED)),
        Validation(
            area._replace(left=last),
            "How much of each cell counts. With mark, any filled cell is a turn.",
            KEEPS,
        ),
    ]


def offer_meanings(page: Page, area: Area) -> None:
    page.validations.append(
        Validation(area, "Pick one from the list, or type same as and a name.", OF_VALUES)
    )
