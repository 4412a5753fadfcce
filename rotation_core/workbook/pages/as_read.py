"""As read: the user's own cells, tinted by what they were taken for."""

import datetime as dt
from collections import Counter
from itertools import product

from rotation_core.errors import InputError
from rotation_core.words import counted, listed
from rotation_core.workbook.layout.ranges import Areas, around, as_text, columns_of, covering, rows_of
from rotation_core.workbook.layout.telling import NOT_USED
from rotation_core.workbook.pages.page import FAINT, HEADING, LINE, REMARK, TITLE, Page, Style, width_for
from rotation_core.workbook.reading.cell_roles import ENTRIES, roles_on
from rotation_core.workbook.reading.table_reader import UsedTable
from rotation_core.workbook.sources.cells import UNSAVED, Area, Sheet, Spot, Value, column_letters, text_of

ROLE = "asread"
_TINTS = {
    "people": Style(fill="BFDBFE", colour="000000"),
    "tasks": Style(fill="FDE68A", colour="000000"),
    "dates": Style(fill="DDD0FB", colour="000000"),
    ENTRIES: Style(fill="D5F5DC", colour="000000"),
    NOT_USED: Style(fill="E5E7EB", colour=FAINT),
}
_EDGE = Style(bold=True, size=9, colour=FAINT, fill="FFFFFF", align="center", border=LINE)
_HINT = "To mend it, select cells here or on your sheet and press These are, or type the ranges on Setup."
_MOST_ROWS, _MOST_COLUMNS, _MOST_SHEETS = 600, 400, 14
# Each patch of colour is a call into Excel. Beyond these, a value that is never used is greyed by a rule.
_MOST_PATCHES = 150


def as_read_page(sheets: list[Sheet], tables: list[UsedTable]) -> Page:
    page = Page("As read", ROLE, freeze=(3, 1))
    page.add(["As read"], TITLE)
    page.add([None, *(role.capitalize() for role in _TINTS)])
    page.styles += [
        (Area(1, at, 1, at), tint.over(Style(align="center", border=LINE)))
        for at, tint in enumerate(_TINTS.values(), start=1)
    ]
    page.add([_HINT], REMARK)
    for sheet in sheets[:_MOST_SHEETS]:
        _add_sheet(page, sheet, roles_on(sheet, tables))
    if len(sheets) > _MOST_SHEETS:
        page.add([f"Not shown: {listed((sheet.name for sheet in sheets[_MOST_SHEETS:]), most=6)}."], REMARK)
    rows = [
        row for row in page.rows[3:] if row and isinstance(row[0], float) and len(row) - row.count(None) > 2
    ][:60]
    columns = range(1, max(map(len, page.rows)))
    page.widths = [
        5.0,
        *(
            width_for((row[at] for row in rows if at < len(row)), least=4.5 if at > 5 else 9.5, most=24)
            for at in columns
        ),
    ]
    return page


def _add_sheet(page: Page, sheet: Sheet, roles: dict[Spot, str]) -> None:
    width = min(max(map(len, sheet.rows.values()), default=1), _MOST_COLUMNS)
    shown_rows = _rows_to_show(sheet, roles)
    page.add([sheet.name], HEADING)
    top = page.add([None, *map(column_letters, range(width))], _EDGE) + 1
    for row in shown_rows:
        page.add([row + 1, *(None if cell == UNSAVED else cell for cell in sheet.rows.get(row, [])[:width])])
    whole = Area(top, 1, top + len(shown_rows) - 1, width)
    page.styles += [
        (whole, _TINTS[NOT_USED].over(Style(border="FFFFFF", align="left"))),
        (whole._replace(left=0, right=0), _EDGE),
    ]
    place_of_row = {row: top + at for at, row in enumerate(shown_rows)}
    tinted = {
        (place_of_row[row], at + 1): role
        for (row, at), role in roles.items()
        if row in place_of_row and at < width
    }
    if len(covering(spot for spot, role in tinted.items() if role == ENTRIES)) > _MOST_PATCHES:
        _grey_by_rule(page, whole, tinted)
    for role, tint in _TINTS.items():
        page.styles += [(area, tint) for area in covering(spot for spot in tinted if tinted[spot] == role)]
    dates = (
        (row, at)
        for row in rows_of(whole)
        for at, cell in enumerate(page.rows[row])
        if isinstance(cell, dt.datetime)
    )
    page.styles += [(area, Style(number_format="d mmm yyyy")) for area in covering(dates)]
    if n_hidden := len(sheet.rows.keys() - set(shown_rows)):
        page.add([None, f"Not shown: {counted(n_hidden, 'more row')}, read like those above."], REMARK)
    if max(map(len, sheet.rows.values()), default=0) > width:
        beyond = [
            (row, at)
            for row in sheet.rows
            for at in sheet.filled(row)
            if at >= width and (row, at) not in roles
        ]
        unused = f" Not used there: {listed(map(as_text, zip(covering(beyond))), most=8)}." if beyond else ""
        page.add([None, f"Not shown: the columns after {column_letters(width - 1)}.{unused}"], REMARK)
    page.add()


def _rows_to_show(sheet: Sheet, roles: dict[Spot, str]) -> list[int]:
    """Of a long table: its start, its end, and each row that holds an unused value not seen before."""
    every = range(max(sheet.rows, default=0) + 1)
    if len(every) <= _MOST_ROWS:
        return list(every)
    first_seen = {
        sheet.at(row, at): row
        for row in reversed(sheet.rows)
        for at in sheet.filled(row)
        if (row, at) not in roles
    }
    filled = list(sheet.rows)
    return sorted({*filled[:100], *sorted(first_seen.values())[: _MOST_ROWS - 120], *filled[-20:]})


def _grey_by_rule(page: Page, whole: Area, tinted: dict[Spot, str]) -> None:
    def value(spot: Spot) -> Value:
        return page.rows[spot[0]][spot[1]] if spot[1] < len(page.rows[spot[0]]) else None

    body = around(covering(spot for spot, role in tinted.items() if role == ENTRIES))
    holes = [spot for spot in product(rows_of(body), columns_of(body)) if spot not in tinted]
    used = set(map(value, tinted))
    texts = [
        text
        for text, _ in Counter(map(value, holes)).most_common(30)
        if isinstance(text, str) and text not in used
    ]
    page.coloured = whole if page.coloured is None else around([page.coloured, whole])
    page.colours |= dict.fromkeys(texts, _TINTS[NOT_USED])
    tinted |= {spot: ENTRIES for spot in holes if value(spot) in texts}


def their_cells(as_read: Sheet, selected: Areas) -> tuple[str, Areas]:
    """The sheet and the cells that a selection on As read stands for."""
    title, spots = "", dict[str, list[Spot]]()
    for row, cells in as_read.rows.items():
        if as_read.at(row + 1, 1) == "A" and as_read.at(row + 1, 0) is None and len(cells) == 1:
            title = text_of(cells[0])
        elif title and isinstance(cells[0], float):
            columns = (
                at
                for area in selected
                if row in rows_of(area)
                for at in columns_of(area)[:_MOST_COLUMNS]
                if at
            )
            spots.setdefault(title, []).extend((int(cells[0]) - 1, at - 1) for at in columns)
    chosen = {title: found for title, found in spots.items() if found}
    if len(chosen) != 1:
        raise InputError("Select cells of one of the sheets that are shown on As read, and press again.")
    title, found = chosen.popitem()
    # Rows of a long table that are not shown lie between those that are.
    is_one_block = len(selected) == 1
    return title, (around(covering(found)),) if is_one_block else covering(found)
