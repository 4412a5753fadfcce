"""Each button's own VBA, run by LibreOffice, through to Python and back into the workbook.

Only RunPython is stood in for. It starts a Python that runs the command as it was given.
"""

import shlex
import sys
import time
from pathlib import Path

import office
import pytest
from live_workbook import LiveWorkbook

from rotation_addin import ribbon
from rotation_addin.build import ADDIN, TEMPLATE
from rotation_core.workbook.pages import templates

RUN_PYTHON = """Option VBASupport 1
Public Sub RunPython(PythonCommand As String)
    Shell "{script}", 0, Chr(34) & PythonCommand & Chr(34), False
End Sub
"""
PYTHON = """
import sys, calc_engine, office
book = calc_engine.as_caller(office.connect(sys.argv[1]).CurrentComponent)
exec(sys.argv[2])
print(*book.impl.app._alerts)
"""


@pytest.fixture
def macros_of(desktop, built, pipe, tmp_path):
    """Opens a built file, and gives the function that presses one of its buttons."""
    script, log, opened = tmp_path / "python.sh", tmp_path / "log", set(desktop.Components)
    python = shlex.join([sys.executable, "-c", PYTHON, pipe])
    script.write_text(
        f'#!/bin/sh\ncd "{Path(__file__).parent}"\n{python} "$1" >{log}.new 2>&1\nmv {log}.new {log}\n'
    )
    script.chmod(0o755)

    def open_file(name):
        always_run = 4
        kind = "Calc MS Excel 2007 VBA XML"
        document = office.open_document(desktop, built / name, FilterName=kind, MacroExecutionMode=always_run)
        library = document.BasicLibraries.getByName("VBAProject")
        for module in ("xlwingsCore", "RotationFormulas"):
            library.removeByName(module)
        library.replaceByName("xlwings", RUN_PYTHON.format(script=script))

        def press(macro, *arguments):
            log.unlink(missing_ok=True)
            address = (
                f"vnd.sun.star.script:VBAProject.RotationButtons.{macro}?language=Basic&location=document"
            )
            document.ScriptProvider.getScript(address).invoke(arguments, (), ())
            deadline = time.monotonic() + 120
            while not log.exists():
                assert time.monotonic() < deadline, f"{macro} did not reach Python"
                time.sleep(0.05)
            return log.read_text().strip()

        return document, press

    yield open_file
    for document in list(desktop.Components):
        if document not in opened:
            document.close(True)


@pytest.mark.slow
def test_the_ribbon_opens_new_workbooks(desktop, macros_of):
    addin, press = macros_of(ADDIN)
    for button, sheet in {
        "NewPlan": "Costs",
        "Example": "Costs",
        "FloorExample": "Skills",
        "Help": "Help",
    }.items():
        assert press(f"Rotation{button}FromRibbon", addin) == ""
        assert desktop.CurrentComponent.Sheets.ElementNames[0] == sheet
    assert addin.Sheets.ElementNames == ("Job Rotation",)


@pytest.mark.slow
def test_the_ribbon_works_on_the_active_workbook(desktop, macros_of, tmp_path):
    addin, press = macros_of(ADDIN)
    workbook = LiveWorkbook(desktop, templates.demo(), tmp_path / "plan.xlsx")
    effects = {
        "Solve": ("Schedule", ""),
        "TradeOff": ("Trade-off", ""),
        "Compare": ("Compare", ""),
        "Check": ("Summary", "The schedule keeps every rule"),
        "Replan": ("Summary", "Nothing needs to change"),
        "Train": ("Training", ""),
        "PrintPages": ("Slips", ""),
        "Calendars": ("Slips", "Wrote "),
        "NextPeriod": ("Past days", ""),
        "AddPins": ("Pins", ""),
        "MoreInputs": ("Absences", "Fill in the new sheets"),
        "SetUp": ("Setup", ""),
    }
    assert len(effects) + 19 == len(ribbon.buttons())
    for button, (sheet, said) in effects.items():
        message = press(f"Rotation{button}FromRibbon", addin)
        assert message.startswith(said) and bool(message) == bool(said)
        assert sheet in workbook.titles


@pytest.mark.slow
def test_the_template_s_button_solves_its_own_grid(macros_of):
    document, press = macros_of(TEMPLATE)
    assert document.Sheets.getByName("Costs").DrawPage.Count == 8
    costs = [[1 + (row != column) for column in range(6)] for row in range(6)]
    document.Sheets.getByName("Costs").getCellRangeByName("B4:G9").DataArray = costs
    assert press("RotationSolve") == ""
    assert document.Sheets.getByName("Schedule").getCellRangeByName("K7").String == "Task 6"
