"""Draws pages into an .xlsx with openpyxl, and saves through a temporary file."""

import datetime as dt
import re
import textwrap
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from rotation_core.workbook.pages.page import (
    ACROSS,
    ALERT,
    INK,
    MARKED,
    ROW_POINTS,
    Formula,
    Page,
    Printing,
    Style,
    Validation,
    colour_rules,
    name_formula,
)
from rotation_core.workbook.pages.paper import END_MARGIN, SIDE_MARGIN, heading_code
from rotation_core.workbook.painting.saving import new_workbook
from rotation_core.workbook.painting.xlsx_charts import native_chart
from rotation_core.workbook.sources.cells import Value, address, column_letters, text_of

# openpyxl writes a font's parts in an order that the OOXML schema forbids.
_FONT_PARTS = "b i strike condense extend outline shadow u vertAlign sz color name family charset scheme"
Font.__elements__ = tuple(_FONT_PARTS.split())

_POINTS_AN_INCH, _LAST_ROW, _LAST_COLUMN = 72, 2**20 - 1, 2**14 - 1
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LOOKS_LIKE_MORE = re.compile(r"[-=+@'#.(]|\d")


def save_pages(pages: list[Page], path: Path) -> None:
    with new_workbook(path) as file:
        write_pages(pages, file)


def write_pages(pages: list[Page], file: BinaryIO, counts_from_1904: bool = False) -> None:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Job Rotation"
    if counts_from_1904:
        workbook.epoch = CALENDAR_MAC_1904
    for page in pages:
        # Closed at once, since a sheet left open by a failure prints a traceback at exit.
        with closing(workbook.create_sheet(page.title)) as sheet:
            paint(workbook, sheet, page)
    workbook.save(file)


def escaped(text: str) -> str:
    """With the codes that Excel uses for characters that XML cannot hold."""
    return _NEEDS_ESCAPE.sub(lambda char: f"_x{ord(char[0]):04X}_", text[:30_000])


def paint(workbook: Workbook, sheet: Any, page: Page) -> None:
    for column, width in enumerate(page.widths):
        sheet.column_dimensions[column_letters(column)].width = width
    heights = {at: height for rows, height in page.heights for at in rows}
    for at, lines in _wrapped_rows(page):
        heights.setdefault(at, lines * ROW_POINTS)
    for at, height in heights.items():
        sheet.row_dimensions[at + 1].height = height
    sheet.sheet_view.showGridLines = page.role is None
    if page.freeze:
        sheet.freeze_panes = address(*page.freeze)
    _set_up_printing(sheet, page.printing)
    for priority, (formula, style) in enumerate(colour_rules(page).items(), start=1):
        look = DifferentialStyle(
            fill=PatternFill(bgColor="FF" + str(style.fill)),
            font=Font(color=style.colour and "FF" + style.colour, bold=style.bold, italic=style.italic),
        )
        rule = Rule(type="cellIs", operator="equal", formula=[formula], dxf=look, priority=priority)
        sheet.conditional_formatting.add(page.coloured and page.coloured.address, rule)
    for validation in page.validations:
        sheet.data_validations.append(_validation(validation))
    for chart in page.charts:
        sheet.add_chart(native_chart(chart, page), address(*chart.anchor))
    names = {name: name_formula(page.title, area) for name, area in page.names.items()}
    for name, formula in [*names.items(), *([page.tag()] if page.role else [])]:
        workbook.defined_names[name] = DefinedName(name, attr_text=formula.removeprefix("="))
    for row in _Cells(sheet, page, workbook.write_only).rows():
        sheet.append(row)


def _wrapped_rows(page: Page) -> Iterator[tuple[int, int]]:
    """Each row that needs more than one line, and how many. Only Excel works that out by itself."""
    for row in (area.top for area, style in page.styles if style.wrap):
        cells = zip(page.rows[row], page.widths, strict=False)
        lines = max((len(textwrap.wrap(text_of(text), int(width))) for text, width in cells), default=1)
        if lines > 1:
            yield row, min(lines, 20)


def _set_up_printing(sheet: Any, printing: Printing) -> None:
    sheet.page_setup.orientation = "landscape" if printing.is_wide else "portrait"
    if paging := printing.paging:
        sheet.page_setup.scale = paging.zoom
        sheet.row_breaks.brk = [Break(row, max=_LAST_COLUMN) for row in paging.first_rows]
        sheet.col_breaks.brk = [Break(column, max=_LAST_ROW) for column in paging.first_columns]
    else:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = printing.pages_across, 0
    margins = sheet.page_margins
    margins.left = margins.right = SIDE_MARGIN / _POINTS_AN_INCH
    margins.top = margins.bottom = END_MARGIN / _POINTS_AN_INCH
    margins.header = margins.footer = END_MARGIN / _POINTS_AN_INCH / 2.5
    sheet.HeaderFooter.scaleWithDoc = False
    sheet.oddHeader.left.text, sheet.oddFooter.center.text = "&A", "Page &P of &N"
    if printing.headings:
        sheet.oddHeader.left.text, sheet.oddHeader.right.text = map(
            escaped, map(heading_code, printing.headings)
        )
    sheet.print_title_rows = printing.title_rows or None
    sheet.print_title_cols = printing.title_columns or None


def _validation(rule: Validation) -> DataValidation:
    shared: dict[str, Any] = {
        "allow_blank": True,
        "showErrorMessage": True,
        "errorStyle": "warning",
        "error": rule.message,
        "sqref": rule.area.address,
    }
    if rule.source:
        return DataValidation(type="list", formula1=rule.source.fixed_address, **shared)
    if rule.choices:
        return DataValidation(type="list", formula1='"' + ",".join(rule.choices) + '"', **shared)
    return DataValidation(
        type="whole" if rule.whole else "decimal",
        operator="greaterThanOrEqual",
        formula1=f"{rule.least:.15g}",
        **shared,
    )


def _border(style: Style) -> Border:
    if style.border == ALERT:
        box = Side("medium", "FF" + ALERT)
        return Border(box, box, box, box)
    side = Side("thin", "FF" + style.border) if style.border else Side()
    lines: list[Any] = [style.left_line, style.top_line]
    left, top = (Side(weight, "FF" + INK) if weight else side for weight in lines)
    return Border(left, side, top, side)


class _Cells:
    """A streamed sheet writes each cell at once, so one styled cell can serve for all of its style."""

    def __init__(self, sheet: Any, page: Page, reuse: bool) -> None:
        self.sheet, self.page, self.reuse = sheet, page, reuse
        self.styles = [Style()]
        self.index = {Style(): 0}
        self.made: dict[tuple[int, bool, type | None], Cell] = {}
        height = max([len(page.rows), *(area.bottom + 1 for area, _ in page.styles)])
        self.ids = np.zeros((height, max((area.right + 1 for area, _ in page.styles), default=0)), np.int32)
        for area, style in page.styles:
            part = self.ids[area.top : area.bottom + 1, area.left : area.right + 1]
            old, where = np.unique(part, return_inverse=True)
            part[:] = np.array([self._over(style, one) for one in old.tolist()])[where].reshape(part.shape)
        if page.coloured:
            # Fixed fills as well as rules, since previews on phones and in mail show no rules.
            top, left, bottom, right = page.coloured
            known: dict[tuple[Value, int], int] = {}
            for at in range(top, bottom + 1):
                ids = self.ids[at].tolist()
                for column, text in enumerate(page.rows[at][left : right + 1], start=left):
                    if isinstance(text, str) and text in page.colours:
                        key = text, ids[column]
                        ids[column] = known.get(key) or known.setdefault(
                            key, self._over(page.colours[text], key[1])
                        )
                self.ids[at] = ids
        for spot in page.marks:
            self.ids[spot] = self._over(MARKED, self.ids[spot])

    def _over(self, style: Style, below: int) -> int:
        merged = style.over(self.styles[below])
        if merged not in self.index:
            self.index[merged] = len(self.styles)
            self.styles.append(merged)
        return self.index[merged]

    def rows(self) -> Iterator[Iterator[Cell | None]]:
        for at, ids in enumerate(self.ids):
            yield self._row(at, self.page.rows[at] if at < len(self.page.rows) else [], ids.tolist())

    def _row(self, at: int, values: list[Value], ids: list[int]) -> Iterator[Cell | None]:
        for column in range(max(len(values), len(ids))):
            value = values[column] if column < len(values) else None
            style = ids[column] if column < len(ids) else 0
            if not style and value in (None, ""):
                yield None
                continue
            is_text = isinstance(value, str) and not isinstance(value, Formula)
            is_quoted = is_text and _LOOKS_LIKE_MORE.match(str(value)) is not None
            key = style, is_quoted, type(value) if isinstance(value, dt.datetime | dt.timedelta) else None
            cell = self.made.get(key) if self.reuse else None
            if cell is None:
                cell = self.made[key] = self._styled(self.styles[style], is_quoted)
            if isinstance(value, str):
                value = escaped(value) or None
            cell.value, cell.row, cell.column = value, at + 1, column + 1
            if is_text and value:
                cell.data_type = "s"
            yield cell

    def _styled(self, style: Style, is_quoted: bool) -> Cell:
        cell = Cell(self.sheet, row=1, column=1)
        cell.font = Font(
            name="Calibri",
            size=style.size or 11,
            bold=bool(style.bold),
            italic=bool(style.italic),
            color="FF" + (style.colour or "000000"),
        )
        align = "centerContinuous" if style.align == ACROSS else style.align
        cell.alignment = Alignment(horizontal=align, vertical="center", wrap_text=style.wrap)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor="FF" + style.fill)
        cell.border = _border(style)
        if style.number_format:
            cell.number_format = style.number_format
        # Excel's own mark for text, so that it stays text even when the cell is edited.
        cell.quotePrefix = is_quoted
        return cell
