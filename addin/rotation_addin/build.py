"""Builds the add-in and a template with buttons. The same inputs give the same bytes."""

import datetime as dt
import io
import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import xlsxwriter
from openpyxl import load_workbook
from openpyxl.writer.excel import ExcelWriter

from rotation_addin import ribbon, vba_project
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.painting.saving import write_file
from rotation_core.workbook.painting.xlsx import paint
from rotation_core.workbook.sources.cells import Area

ADDIN, TEMPLATE = "rotation.xlam", "rotation-plan.xlsm"
_ON_THE_SHEET = (
    "Solve",
    "Trade-off",
    "Compare",
    "Check",
    "Re-plan",
    "Next period",
    "Add Absences",
    "Add Rules",
)
_BUTTON_ROWS, _BUTTON_PIXELS = 2, 88
_FIXED_DATE = dt.datetime(2026, 1, 1)


def build(folder: Path) -> list[Path]:
    contents = {ADDIN: addin(), TEMPLATE: template(), "modules/ribbon.xml": ribbon.ribbon_xml()}
    contents |= {f"modules/{name}": text.encode("cp1252") for name, text in vba_project.modules().items()}
    for name, content in contents.items():
        write_file(folder / name, content)
    return [folder / name for name in contents]


def addin() -> bytes:
    package = io.BytesIO()
    workbook, _ = _with_macros(package, "Job Rotation")
    with tempfile.TemporaryDirectory() as folder:
        (xml := Path(folder) / "ribbon.xml").write_bytes(ribbon.ribbon_xml())
        workbook.add_custom_ui(str(xml))
        workbook.close()
    return _repacked(package, kind=b"addin")


def template() -> bytes:
    """XlsxWriter makes the buttons, which openpyxl cannot; the usual painter then adds the plan."""
    grid, *others = templates.blank()
    package = io.BytesIO()
    base, sheet = _with_macros(package, grid.title)
    macros = {button.label: button.macro for button in ribbon.buttons()}
    for at, label in enumerate(_ON_THE_SHEET):
        place = {
            "x_offset": 4 + at * _BUTTON_PIXELS,
            "y_offset": 5,
            "width": _BUTTON_PIXELS - 6,
            "height": 28,
        }
        sheet.insert_button(0, 0, {"macro": macros[label], "caption": label, **place})
    for column, width in enumerate(grid.widths):
        sheet.set_column(column, column, width)
    base.close()
    workbook = load_workbook(package, keep_vba=True)
    # The widths were only there to place the buttons, and would overlap the painter's.
    workbook[grid.title].column_dimensions.clear()
    paint(workbook, workbook[grid.title], _below_buttons(grid))
    for page in others:
        paint(workbook, workbook.create_sheet(page.title), page)
    package = io.BytesIO()
    ExcelWriter(workbook, zipfile.ZipFile(package, "w")).save()
    return _repacked(package, kind=b"sheet")


def _with_macros(package: io.BytesIO, title: str) -> tuple[Any, Any]:
    workbook = xlsxwriter.Workbook(package, {"in_memory": True})
    workbook.set_properties({"title": "Job Rotation", "author": "Job Rotation", "created": _FIXED_DATE})
    workbook.set_calc_mode("auto", calc_id=191029)
    workbook.add_vba_project(io.BytesIO(vba_project.binary()), is_stream=True)
    workbook.set_vba_name("ThisWorkbook")
    sheet = workbook.add_worksheet(title)
    sheet.set_vba_name("Sheet1")
    return workbook, sheet


def _below_buttons(page: Page) -> Page:
    def lowered(area: Area) -> Area:
        return area._replace(top=area.top + _BUTTON_ROWS, bottom=area.bottom + _BUTTON_ROWS)

    return replace(
        page,
        rows=[[] for _ in range(_BUTTON_ROWS)] + page.rows,
        styles=[(lowered(area), style) for area, style in page.styles],
        validations=[replace(one, area=lowered(one.area)) for one in page.validations],
        names={name: lowered(area) for name, area in page.names.items()},
        freeze=(_BUTTON_ROWS + 1, 0),
    )


def _repacked(package: io.BytesIO, kind: bytes) -> bytes:
    """Without dates, and in a fixed order. An add-in differs from a workbook by one content type."""
    result = io.BytesIO()
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(result, "w") as target:
        for name in sorted(source.namelist()):
            content = source.read(name)
            if name == "[Content_Types].xml":
                content = re.sub(rb"(<Default [^>]*>)+", _in_order, content)
                content = content.replace(b".sheet.macroEnabled", b".%s.macroEnabled" % kind)
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def _in_order(elements: re.Match[bytes]) -> bytes:
    return b"".join(sorted(re.findall(rb"<[^>]*>", elements[0])))
