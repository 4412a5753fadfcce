"""The VBA modules as text, and as the binary project that goes into a workbook."""

import inspect
import tempfile
import zipfile
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from rotation_addin import functions, xlwings_vba

_NO_COMPILED_CODE = bytes.fromhex("CC61 FFFF 00 0100")
_END_OF_DIR = bytes.fromhex("1000 00000000")
_CLASS_HEADER = """\
VERSION 1.0 CLASS
BEGIN
  MultiUse = -1  'True
END
Attribute VB_Name = "xlwingsCore"
Attribute VB_GlobalNameSpace = False
Attribute VB_Creatable = False
Attribute VB_PredeclaredId = False
Attribute VB_Exposed = False
"""
# No workbook is passed on, since xlwings would look in it for Python code to run.
_WRAPPER = """
Public Function {name}({parameters})
    #If Mac Then
        {name} = "Job Rotation: formulas need Excel for Windows. Use the buttons."
    #Else
        Dim core As xlwingsCore
        Set core = New xlwingsCore
        If Not core.HasInterpreter() Then
            {name} = Failure("no interpreter")
            Exit Function
        End If
        On Error GoTo failed
        {name} = core.XLPy().CallUDF("{module}", "{name}", Array({arguments}))
        Exit Function
failed:
        {name} = Failure(Err.Description)
    #End If
End Function
"""


def modules() -> dict[str, str]:
    """Each module's file name and text, as the VBA editor imports them."""
    formulas = [_wrapper(function) for function in functions.FUNCTIONS]
    descriptions = [_description(function) for function in functions.FUNCTIONS]
    # Excel for Mac has no ArgumentDescriptions, and would fail to compile the module at every start.
    describing = [
        "\nPrivate Sub DescribeFormulas()\n#If Mac Then\n#Else\n",
        *descriptions,
        "#End If\nEnd Sub\n",
    ]
    additions = {
        "RotationButtons.bas": ("", ""),
        "RotationFormulas.bas": ("", "".join([*formulas, *describing])),
        "xlwings.bas": ("", ""),
        "xlwingsCore.cls": (_CLASS_HEADER + xlwings_vba.hardened(), ""),
    }
    folder = files("rotation_addin") / "vba"
    return {
        name: (before + (folder / name).read_text("ascii") + after).replace("\n", "\r\n")
        for name, (before, after) in additions.items()
    }


def binary() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        seed = Path(folder) / "seed.xlam"
        with ExcelFile.create_new(seed) as workbook:
            project = workbook.vba_project()
            for name, text in modules().items():
                kind = VBAModuleKind.other if name.endswith(".cls") else VBAModuleKind.standard
                project.add_module(Path(name).stem, text, kind=kind)
            project.delete_module("Module1")
            # Rewriting these drops the compiled code that the seed file carries.
            for name in ("ThisWorkbook", "Sheet1"):
                workbook.set_module(name, "Option Explicit\r\n")
            workbook.save()
        with zipfile.ZipFile(seed) as package:
            return _as_source_only(package.read("xl/vbaProject.bin"))


def _as_source_only(project: bytes) -> bytes:
    """As MS-OVBA 2.3.4 asks of a writer, so that every Excel compiles the text afresh."""
    storage = CFB.from_bytes(project)
    storage.write_stream("_VBA_PROJECT", _NO_COMPILED_CODE)
    directory = decompress(storage.get_stream("dir"))
    storage.write_stream("dir", compress(directory[: directory.rindex(_END_OF_DIR) + len(_END_OF_DIR)]))
    return bytes(storage.to_bytes())


def read_module(path: Path, name: str) -> str:
    with ExcelFile(path) as workbook:
        return str(workbook.get_module(name))


def _wrapper(function: Callable[..., Any]) -> str:
    parameters = inspect.signature(function).parameters
    return _WRAPPER.format(
        name=function.__name__,
        module=functions.__name__,
        parameters=", ".join(
            name if one.default is one.empty else f"Optional {name}" for name, one in parameters.items()
        ),
        arguments=", ".join(parameters),
    )


def _description(function: Callable[..., Any]) -> str:
    arguments = ", _\n        ".join(
        f'"{functions.ARGUMENTS[name]}"' for name in inspect.signature(function).parameters
    )
    return (
        f'    Application.MacroOptions Macro:="{function.__name__}", Category:="Job Rotation", _\n'
        f'        Description:="{function.__doc__}", _\n'
        f"        ArgumentDescriptions:=Array({arguments})\n"
    )
