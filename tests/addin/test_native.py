"""The AppleScript terms that we use are in the copy of Excel's dictionary that xlwings ships."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings

from rotation_addin import native
from rotation_core.workbook.pages.page import Page, Paging


def test_every_mac_term_exists(monkeypatch):
    terms = runpy.run_path(str(Path(xlwings.__file__).with_name("mac_dict.py")))
    keywords = SimpleNamespace(**{name: name for name, _ in terms["enums"]})
    monkeypatch.setitem(sys.modules, "appscript", SimpleNamespace(k=keywords))
    monkeypatch.setattr(native, "sys", SimpleNamespace(platform="darwin"))
    sheet = MagicMock()
    app = sheet.book.app
    native.freeze(app, (1, 1), False)
    native.set_up_printing(app, sheet, Page("Wide").printing, False)
    native.set_up_printing(app, sheet, Page("Tall", is_wide=False).printing, False)
    native.set_up_printing(
        app, sheet, Page("Wall", paging=Paging(90, (3,)), headings=("a", "b")).printing, False
    )
    native.is_protected(sheet)
    native.offer_choices(validation := native.validation_of(sheet), sheet, ("a", "b"), ",")
    native.set_validation_message(validation, "Teams are fine too.")
    given = sheet.api.validation.add_data_validation.call_args.kwargs
    (takes,) = (dict(names) for name, _, names in terms["commands"] if name == "add_data_validation")
    assert given["alert_style"] == "valid_alert_warning" and given.keys() <= takes.keys()
    sheet.api.filter_mode.get.return_value = True
    assert native.clear_filters(sheet)
    native.is_structure_protected(sheet.book)
    native.clear_comments(sheet.used_range)
    native.set_number_format(sheet.used_range, "0.0", native.format_signs(sheet.book.app))
    native.count_filled(MagicMock(sheet=sheet))
    native.charts_in(sheet), native.chart_sheets(sheet.book), native.pivot_caches(sheet.book)
    sheet.api.series_collection.get.return_value = [sheet.api]
    sheet.api.source_data.get.return_value = "Schedule!R1C1"
    assert native.series_formulas(sheet.api) and native.pivot_sources(sheet.api) == ["Schedule!R1C1"]
    used = {term for name, _, _ in sheet.method_calls for term in name.partition("api.")[2].split(".")}
    known = {entry[0] for kind in ("properties", "elements", "commands") for entry in terms[kind]}
    assert len(used) > 10 and used - known <= {"get", "set", ""}


@pytest.mark.parametrize(
    ("values", "shown", "rows"),
    [
        ([[None]], "#N/A", [["#N/A"]]),
        ([[1.0], [None]], ["###", "#SPILL!"], [[1.0], ["#SPILL!"]]),
        ([["a", None], [None, 2.0]], [["a", ""], ["#REF!", "2"]], [["a", None], ["#REF!", 2.0]]),
    ],
)
def test_a_mac_s_error_cells_are_named_without_xlwings_help(monkeypatch, values, shown, rows):
    monkeypatch.setattr(native, "sys", SimpleNamespace(platform="darwin"))
    cells = MagicMock(options=lambda ndim: SimpleNamespace(value=values))
    cells.api.string_value.get.return_value = shown
    assert native.values_on_mac(cells) == rows
