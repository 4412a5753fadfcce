"""The built files: valid, the same each time, and wired to things that exist."""

import html
import inspect
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pyopenvba.cfb import CFB
from pyopenvba.interpreter import parse_module
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.vba import decompress
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_office_file

from rotation_addin import functions, macros, ribbon, vba_project, xlwings_vba
from rotation_addin.build import ADDIN, TEMPLATE
from rotation_core.errors import InputError
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.files import read_file

both_files = pytest.mark.parametrize("name", [ADDIN, TEMPLATE])


def parts(path, pattern):
    with zipfile.ZipFile(path) as package:
        return "".join(package.read(name).decode() for name in package.namelist() if re.search(pattern, name))


@both_files
def test_the_xml_is_valid(built, xml_errors, name):
    assert xml_errors(built / name) == []


def test_a_rebuild_by_the_command_is_identical(built, tmp_path):
    command = [sys.executable, "-m", "rotation_core", "addin", "build", "-o", tmp_path]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"})
    files = [path.relative_to(built) for path in built.rglob("*.*")]
    assert len(files) == 7
    assert [path for path in files if (built / path).read_bytes() != (tmp_path / path).read_bytes()] == []


def test_only_the_add_in_has_the_add_in_content_type(built):
    assert "addin.macroEnabled" in parts(built / ADDIN, "Content_Types")
    assert "sheet.macroEnabled" in parts(built / TEMPLATE, "Content_Types")


@both_files
@pytest.mark.parametrize("is_mac", [False, True])
def test_the_vba_has_no_errors_on_either_platform(built, name, is_mac):
    constants = {"Mac": is_mac, "Win64": not is_mac, "Win32": not is_mac, "VBA7": True}
    environment = ConditionalCompilationEnvironment(compiler_constants=constants)
    found = analyze_office_file(built / name, conditional_compilation=environment)
    assert {"RotationButtons", "RotationFormulas", "xlwings", "xlwingsCore"} <= set(found)
    assert [one.message for each in found.values() for one in each if one.severity.value == "error"] == []


@pytest.mark.parametrize("module", ["RotationButtons", "RotationFormulas", "xlwings"])
def test_a_module_parses_and_is_also_written_out_for_import(built, module):
    text = vba_project.read_module(built / ADDIN, module)
    assert parse_module(text).procedures
    assert text.split() == (built / "modules" / f"{module}.bas").read_text("cp1252").split()


def test_nothing_that_a_mac_lacks_is_compiled_there():
    text = "".join(vba_project.modules().values())
    assert "#If Not" not in text
    formulas = vba_project.modules()["RotationFormulas.bas"]
    for is_mac in (False, True):
        assert ("MacroOptions" in strip_directives(formulas, constants={"Mac": is_mac})) != is_mac


def test_the_project_holds_source_alone_as_the_format_asks():
    storage = CFB.from_bytes(vba_project.binary())
    assert storage.get_stream("_VBA_PROJECT")[:4] == bytes.fromhex("CC61FFFF")
    assert len(storage.get_stream("_VBA_PROJECT")) == 7
    assert decompress(storage.get_stream("dir")).endswith(bytes.fromhex("2B0000000000 100000000000"))


def test_xlwings_is_always_taken_without_its_exit_handler():
    sources = Path(functions.__file__).parent.glob("*.py")
    importing = [
        path.name for path in sources if re.search(r"(?m)^\s*import xlwings", path.read_text("utf-8"))
    ]
    assert importing == ["excel.py"]
    commands = re.findall(r"import [\w., ]*xlwings\.utils", xlwings_vba.hardened())
    assert commands == ["import rotation_addin.excel, xlwings.utils"] * 2


def test_every_ribbon_button_has_an_icon_a_tip_and_a_callback(built):
    buttons = re.findall(r"<button [^>]*>", parts(built / ADDIN, r"customUI.*\.xml$"))
    code = vba_project.read_module(built / ADDIN, "RotationButtons")
    assert len(buttons) == len(ribbon.buttons()) > 6
    for button in buttons:
        assert "imageMso=" in button and "supertip=" in button
        callback = re.search(r'onAction="(\w+)"', button)[1]
        assert f"Public Sub {callback}(control As Object)" in code


def test_every_sheet_button_has_its_macro(built):
    called = re.findall(r"FmlaMacro>\[0\]!(\w+)<", html.unescape(parts(built / TEMPLATE, r"\.vml$")))
    code = vba_project.read_module(built / TEMPLATE, "RotationButtons")
    assert "RotationSolve" in called
    assert [macro for macro in called if f"Public Sub {macro}()" not in code] == []


def test_every_python_name_that_vba_calls_exists(built):
    code = {
        name: vba_project.read_module(built / ADDIN, name) for name in ("RotationButtons", "RotationFormulas")
    }
    pressed = re.findall(r"rotation_addin\.macros\.(\w+)\(\)", code["RotationButtons"])
    assert len(pressed) == len(ribbon.buttons())
    assert all(callable(getattr(macros, name)) for name in pressed)
    calls = re.findall(
        r'CallUDF\("rotation_addin.functions", "(\w+)", Array\((.*?)\)', code["RotationFormulas"]
    )
    assert sorted(name for name, _ in calls) == functions.__all__
    for name, arguments in calls:
        assert arguments.split(", ") == list(inspect.signature(getattr(functions, name)).parameters)
        assert f'MacroOptions Macro:="{name}"' in code["RotationFormulas"]


def test_the_function_wizard_s_texts_fit_its_limit():
    texts = [*functions.ARGUMENTS.values(), *(function.__doc__ for function in functions.FUNCTIONS)]
    assert all(len(text) < 255 and '"' not in text and "\n" not in text for text in texts)


def test_the_template_with_buttons_is_read_like_any_other(built):
    book = read_file(built / TEMPLATE)
    for cells in list(book.load("Costs").rows.values())[1:7]:
        cells += [1.0] * 6
    plan = read_plan(book)
    assert (plan.problem.shape, plan.notes) == ((6, 6, 10), [])


def test_an_xlwings_whose_code_has_changed_is_refused(monkeypatch):
    stock = xlwings_vba.shipped_file("xlwings_custom_addin.bas")
    monkeypatch.setattr(xlwings_vba, "shipped_file", lambda _: stock.replace(b" -B -c ", b" -c "))
    with pytest.raises(InputError, match="cannot be built"):
        xlwings_vba.hardened()
