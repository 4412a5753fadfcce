"""The installed xlwings' VBA, made into a class in which no workbook can choose what runs.

Only the listed procedures are kept, and each edit must find its text, so a new xlwings cannot slip a new
way in past this file unseen.
"""

import re
from importlib.metadata import distribution
from pathlib import Path

from rotation_core.errors import InputError

PROJECT = "rotation"
_KEPT = (
    "ExecuteMac ExecuteWindows CleanUp XLPyCommand XLPyLoadDLL XLPy GetConfigFilePath GetConfigFromFile "
    "WScript FileExists FileExistsOnWindows FileOrFolderExistsOnMac ParentFolder KillFileOnMac ToMacPath "
    "GetMacDir ToPosixPath ShowError ExpandEnvironmentStrings ReadFile SheetExists CreateGUID CheckConda"
)
_EDITS = (
    ('Attribute VB_Name = "xlwings"\n', ""),
    ('PROJECT_NAME As String = "myaddin"', f'PROJECT_NAME As String = "{PROJECT}"'),
    # A class may have no public constants or declarations.
    ("Public Const", "Private Const"),
    ("  Declare ", "  Private Declare "),
    ("Private Sub CleanUp", "Public Sub CleanUp"),
    # File names would be pasted into a shell command and into Python source.
    ("ActiveWorkbook.FullName", '""'),
    ("ThisWorkbook.FullName", '""'),
    ("ActiveWorkbook.Name", "PlainWorkbookName()"),
    # -P keeps the current folder, often the workbook's, off Python's path.
    (" -B -c ", " -P -B -c "),
    ('"|" + PythonInterpreter', '"|" + PythonInterpreter + " -P"'),
    # Our module comes first, since it stops xlwings from killing other Excels at exit.
    ("import xlwings.utils;", "import rotation_addin.excel, xlwings.utils;"),
    # xlwings would put even an empty entry on the path, where it stands for the current folder.
    (' & ";" & GetConfig("PYTHONPATH")', ""),
    # cmd.exe would be looked for in the current folder too.
    ('"cmd.exe ', 'Environ("SystemRoot") & "\\System32\\cmd.exe '),
    # The installer writes the Mac interpreter as a word for the shell, already quoted.
    ("ToPosixPath(PYTHON_MAC)", "PYTHON_MAC"),
)


def version() -> str:
    return distribution("xlwings").version


def shipped_file(name: str) -> bytes:
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}"))).read_bytes()


def hardened() -> str:
    stock = shipped_file("xlwings_custom_addin.bas").decode("cp1252").replace("\r\n", "\n")
    parts = [stock[: stock.index("Public Function RunPython")].rstrip()]
    for name in _KEPT.split():
        found = re.search(
            rf"^(?:Public |Private )?(Sub|Function) {name}\(.*?^End \1", stock, re.MULTILINE | re.DOTALL
        )
        if not found:
            raise _unknown_version()
        parts.append(found[0])
    text = "\n\n".join(parts)
    for old, new in _EDITS:
        if old not in text:
            raise _unknown_version()
        text = text.replace(old, new)
    return text + "\n\n"


def _unknown_version() -> InputError:
    return InputError(f"The add-in cannot be built with xlwings {version()}. Run: python run.py install")
