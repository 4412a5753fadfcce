"""Makes a sheet's XML into that of its copy: its rows and columns moved, and its looks along with them."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import groupby
from typing import cast
from xml.dom.minidom import Element, Text

from rotation_core.workbook.layout.ranges import (
    LAST_COLUMN,
    Areas,
    Unreadable,
    areas_in,
    columns_of,
    crossing,
    rows_of,
)
from rotation_core.workbook.pages.copying import Copy
from rotation_core.workbook.pages.page import Formula, Page
from rotation_core.workbook.painting.package import (
    LINKS,
    CannotEdit,
    Package,
    add_text,
    child,
    children,
    new_element,
)
from rotation_core.workbook.painting.package_cells import spot_of
from rotation_core.workbook.painting.xlsx import escaped
from rotation_core.workbook.sources.cells import Area, Value, address, quoted

# Each points at cells or parts that belong to the source alone.
_LEFT_BEHIND = (
    "dimension autoFilter sortState customSheetViews hyperlinks legacyDrawing oleObjects controls tableParts"
)
_LEFT_BEHIND += " ignoredErrors extLst AlternateContent sheetProtection protectedRanges"
_AFTER_MERGES = (
    "phoneticPr conditionalFormatting dataValidations printOptions pageMargins pageSetup headerFooter"
)
_AFTER_BREAKS = (
    "colBreaks customProperties cellWatches smartTags drawing legacyDrawingHF picture webPublishItems"
)


def make_into_copy(sheet: Element, page: Page, counts_from_1904: bool) -> None:
    copy = page.copy
    assert copy is not None
    for part in (part for part in children(sheet) if str(part.localName) in _LEFT_BEHIND.split()):
        sheet.removeChild(part)
    for element in (sheet, *children(sheet, "sheetPr")):
        for name, _ in element.attributes.items():
            if name == "codeName" or name.endswith(":uid"):
                element.removeAttribute(name)
    _move_cells(
        child(sheet, "sheetData"),
        page,
        copy,
        dt.datetime(1904, 1, 1) if counts_from_1904 else dt.datetime(1899, 12, 30),
    )
    for columns in children(sheet, "cols"):
        _move_columns(columns, copy)
    _set_merges(sheet, copy)
    _move_rules(sheet, copy)
    _set_breaks(sheet, copy)
    for part in (part for printed in children(sheet, "headerFooter") for part in children(printed)):
        for node in (node for node in part.childNodes if isinstance(node, Text)):
            # An ampersand opens a code, such as that of a font.
            texts = re.split(r'(&"[^"]*"|&K\w{6}|&\d+|&.)', node.data)
            node.data = "".join(one if one.startswith("&") else copy.retitle(one) for one in texts)
    for view in sheet.getElementsByTagNameNS("*", "sheetView"):
        view.setAttribute("tabSelected", "0")
        view.setAttribute("topLeftCell", "A1")


def _move_cells(data: Element, page: Page, copy: Copy, day_zero: dt.datetime) -> None:
    old = {int(row.getAttribute("r")) - 1: row for row in children(data)}
    cells = {spot_of(cell): cell for row in old.values() for cell in children(row, "c")}
    for row in old.values():
        data.removeChild(row)
    n_columns = max(
        copy.length(max((at for _, at in cells), default=0) + 1, is_rows=False), len(page.rows[0])
    )
    columns = [copy.line_origin(at, is_rows=False) for at in range(min(n_columns, LAST_COLUMN + 1))]
    for at in range(max(copy.length(max(old, default=0) + 1, is_rows=True), len(page.rows))):
        origin = copy.line_origin(at, is_rows=True)
        if origin not in old and at >= len(page.rows):
            continue
        row = _shallow_copy(old[origin]) if origin in old else new_element(data, "row")
        row.setAttribute("r", str(at + 1))
        for name in filter(row.hasAttribute, ("spans", "hidden") if copy.steps else ("spans",)):
            row.removeAttribute(name)
        for column, origin_column in enumerate(columns):
            spot = at, column
            model = cells.get(copy.looks.get(spot, (origin, origin_column)))
            if spot in copy.written:
                row.appendChild(_cell(data, model, page.rows[at][column], day_zero)).setAttribute(
                    "r", address(*spot)
                )
            elif model:
                row.appendChild(_deep_copy(model)).setAttribute("r", address(*spot))
        data.appendChild(row)


def _shallow_copy(element: Element) -> Element:
    return cast(Element, element.cloneNode(False))


def _deep_copy(element: Element) -> Element:
    return cast(Element, element.cloneNode(True))


def _cell(data: Element, model: Element | None, value: Value, day_zero: dt.datetime) -> Element:
    cell = new_element(
        data, "c", **({"s": model.getAttribute("s")} if model and model.hasAttribute("s") else {})
    )
    if isinstance(value, dt.datetime | dt.timedelta):
        value = (value - day_zero if isinstance(value, dt.datetime) else value) / dt.timedelta(1)
    if isinstance(value, Formula):
        add_text(child(cell, "f"), value.removeprefix("="))
    elif isinstance(value, bool | float):
        cell.setAttribute("t", "b" if isinstance(value, bool) else "n")
        add_text(child(cell, "v"), f"{value:.15g}")
    elif value is not None:
        cell.setAttribute("t", "inlineStr")
        text = child(child(cell, "is"), "t")
        text.setAttribute("xml:space", "preserve")
        add_text(text, escaped(value))
    return cell


def _move_columns(columns: Element, copy: Copy) -> None:
    old = [
        (range(int(one.getAttribute("min")) - 1, int(one.getAttribute("max"))), one)
        for one in children(columns)
    ]
    for _, one in old:
        columns.removeChild(one)
    n_columns = min(
        copy.length(max((span.stop for span, _ in old), default=0), is_rows=False), LAST_COLUMN + 1
    )
    origins = (copy.line_origin(at, is_rows=False) for at in range(n_columns))
    models = enumerate(
        next((number for number, (span, _) in enumerate(old) if origin in span), None) for origin in origins
    )
    for number, run in groupby(models, key=lambda pair: pair[1]):
        if number is not None:
            places, element = [at for at, _ in run], _shallow_copy(old[number][1])
            element.setAttribute("min", str(places[0] + 1))
            element.setAttribute("max", str(places[-1] + 1))
            columns.appendChild(element)
    if not children(columns) and columns.parentNode:
        columns.parentNode.removeChild(columns)


def _set_merges(sheet: Element, copy: Copy) -> None:
    for old in children(sheet, "mergeCells"):
        sheet.removeChild(old)
    if copy.merges:
        merges = child(sheet, "mergeCells", before=f"{_AFTER_MERGES} rowBreaks {_AFTER_BREAKS}")
        for area in copy.merges:
            merges.appendChild(new_element(sheet, "mergeCell", ref=area.address))


def _move_rules(sheet: Element, copy: Copy) -> None:
    """Conditional formats and drop-downs cover each cell that is a copy of one that they covered."""
    for rule in (
        *children(sheet, "conditionalFormatting"),
        *sheet.getElementsByTagNameNS("*", "dataValidation"),
    ):
        try:
            old = areas_in(rule.getAttribute("sqref").replace(" ", ","))
        except Unreadable:
            raise CannotEdit from None
        new = [moved for area in old for moved in _copies_of(area, copy)] or [copy.area(old[0])]
        rule.setAttribute("sqref", " ".join(area.address for area in new))
        for formula in (
            one
            for name in ("formula", "formula1", "formula2")
            for one in rule.getElementsByTagNameNS("*", name)
        ):
            for node in formula.childNodes:
                if isinstance(node, Text):
                    node.data = copy.formula("=" + node.data, old[0][:2], stays=True).removeprefix("=")


def _copies_of(area: Area, copy: Copy) -> Areas:
    def lines(span: range, is_rows: bool, whole: range) -> Sequence[int]:
        if len(span) > 2000:
            return whole
        return [at for at in range(copy.length(span.stop, is_rows)) if copy.line_origin(at, is_rows) in span]

    whole = copy.area(area)
    return crossing(
        lines(rows_of(area), True, rows_of(whole)), lines(columns_of(area), False, columns_of(whole))
    )


def _set_breaks(sheet: Element, copy: Copy) -> None:
    for name, is_rows in (("rowBreaks", True), ("colBreaks", False)):
        for old in children(sheet, name) if any(step.is_rows == is_rows for step in copy.steps) else ():
            sheet.removeChild(old)
    if copy.breaks:
        breaks = child(sheet, "rowBreaks", before=_AFTER_BREAKS)
        breaks.setAttribute("count", str(len(copy.breaks)))
        breaks.setAttribute("manualBreakCount", str(len(copy.breaks)))
        for row in copy.breaks:
            breaks.appendChild(new_element(sheet, "brk", id=str(row), max=str(LAST_COLUMN), man="1"))
        for setup in children(sheet, "pageSetup"):
            # Fitted to one page down, all the days would share it.
            setup.setAttribute("fitToHeight", "0")


def moved_name(formula: str, title: str, copy: Copy) -> str:
    """For the print area and the print titles, which belong to one sheet."""
    parts = (
        copy.formula(f"={part}", (0, 0), stays=True).removeprefix("=")
        for part in re.split(r",(?=[^']*(?:'[^']*'[^']*)*$)", formula)
    )
    return ",".join(f"{quoted(title)}!{part}" for part in parts if "!" not in part)


def copy_part(package: Package, source: str, page: Page, counts_from_1904: bool) -> str:
    """Returns the new part. Pictures and the stripes of a table come along, and charts do not."""
    part = package.duplicate(source)
    sheet = package.root(part)
    make_into_copy(sheet, page, counts_from_1904)
    for element in (one for one in children(sheet) if one.hasAttributeNS(LINKS, "id")):
        link = next(
            (
                one
                for one in package.links(source)
                if one.getAttribute("Id") == element.getAttributeNS(LINKS, "id")
            ),
            None,
        )
        target = package.target(source, link) if link else ""
        if (
            link
            and element.localName == "drawing"
            and target in package.parts
            and not package.linked(target, "chart")
        ):
            drawing = package.duplicate(target)
            package.share_links(target, drawing, package.links(target))
            element.removeAttributeNS(LINKS, "id")
            element.setAttribute("xmlns:r", LINKS)
            element.setAttributeNS(LINKS, "r:id", package.link(part, link.getAttribute("Type"), drawing))
        elif element.localName == "pageSetup":
            element.removeAttributeNS(LINKS, "id")
        else:
            sheet.removeChild(element)
    for table in package.linked(source, "table"):
        _copy_table(package, table, part, page)
    return part


def _copy_table(package: Package, source: str, sheet_part: str, page: Page) -> None:
    """Only one whose columns stay as they are. It needs a name and a number of its own."""
    copy, sheet = page.copy, package.root(sheet_part)
    area = areas_in(package.root(source).getAttribute("ref"))[0]
    assert copy is not None
    if any(not step.is_rows for step in copy.steps) or any(row == area.top for row, _ in copy.written):
        return
    others = [package.root(name) for name in list(package.parts) if re.search(r"tables/[^/]+\.xml$", name)]
    number = max(int(one.getAttribute("id") or 0) for one in others) + 1
    table = package.root(part := package.duplicate(source))
    old_name, name = table.getAttribute("displayName"), f"NewRota{number}"
    for key, value in (("id", str(number)), ("name", name), ("displayName", name)):
        table.setAttribute(key, value)
    for element in (table, *children(table, "autoFilter")):
        element.setAttribute("ref", copy.area(areas_in(element.getAttribute("ref"))[0]).address)
        for held in (*children(element, "filterColumn"), *children(element, "sortState")):
            element.removeChild(held)
    for formula in (
        *sheet.getElementsByTagNameNS("*", "f"),
        *table.getElementsByTagNameNS("*", "calculatedColumnFormula"),
    ):
        for node in (node for node in formula.childNodes if isinstance(node, Text)):
            node.data = node.data.replace(f"{old_name}[", f"{name}[")
    entry = child(sheet, "tableParts").appendChild(new_element(sheet, "tablePart"))
    entry.setAttribute("xmlns:r", LINKS)
    entry.setAttributeNS(LINKS, "r:id", package.link(sheet_part, f"{LINKS}/table", part))
