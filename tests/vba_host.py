"""The built VBA in an interpreter, with Excel stood in for."""

import re

from pyopenvba.interpreter import Interpreter
from pyopenvba.interpreter._preprocess import strip_directives

from rotation_addin import vba_project
from rotation_addin.build import ADDIN

SOLVE = "import rotation_addin.macros; rotation_addin.macros.solve()"
PYTHON = {False: r"C:\Job Rotation\python.exe", True: "/opt/python"}
SETTINGS = {False: r"<USERPROFILE>\.rotation\rotation.conf", True: "<home>/rotation.conf"}
STAND_INS = {
    "Book": "Public Name As String",
    "Excel": "Public Name, Path, Hwnd, StatusBar, Calculation, ScreenUpdating, EnableEvents\n"
    "Public EnableCancelKey",
    "Shell": """
        Function Run(line, style, wait)
            If InStr(line, "Blocked") Then Err.Raise 70, , "Permission denied"
            Started = line
            Run = 0
        End Function""",
}
HOST = """
    Public ActiveWorkbook As Book, Application As Excel, Started As String, Opened As String
    Function Press(bookName As String, python As String)
        Set ActiveWorkbook = New Book
        Set Application = New Excel
        ActiveWorkbook.Name = bookName
        Application.Path = "Excel.app"
        RunPython python
        Press = Started
    End Function
    Function Server()
        Dim core As New xlwingsCore
        Server = core.XLPyCommand()
    End Function
    Function FilesOpened()
        FilesOpened = Opened
    End Function
    Function GetConfigFromFile(file As String, key As String, found As String)
        Opened = Opened & file & vbLf
        found = "{python}"
    End Function
    Function AppleScriptTask(script, handler, parameters)
        Started = parameters
    End Function
    Function WScript()
        Set WScript = New Shell
    End Function
    Function Environ(variable)
        Environ = "<" & variable & ">"
    End Function
    Function MacScript(script)
        MacScript = "<home>"
    End Function
    Function FileExists(file)
        FileExists = True
    End Function
    Function ReadFile(file)
    End Function
    Function CreateGUID()
    End Function
"""


def excel(built, is_mac, python=None):
    vba = Interpreter()
    constants = {"Mac": is_mac, "Win64": not is_mac, "MAC_OFFICE_VERSION": 16}
    for name in ("xlwings", "xlwingsCore"):
        text = re.sub(r"(?m)^(#Const .*?) '.*", r"\1", vba_project.read_module(built / ADDIN, name))
        text = strip_directives(text, constants=constants).replace("Kill LOG_FILE", "")
        for replaced in re.findall(r"Function (\w+)\(", HOST):
            text = re.sub(rf"^(Public )?Function {replaced}\(.*?^End Function", "", text, flags=re.M | re.S)
        vba.add_module(text, name=name, kind="class" if name == "xlwingsCore" else "standard")
    for name, text in STAND_INS.items():
        vba.add_module(text, name=name, kind="class")
    vba.add_module(HOST.format(python=python or PYTHON[is_mac]), name="Host")
    return vba
