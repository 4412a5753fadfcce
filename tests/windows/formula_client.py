"""Run by Windows Python. It plays Excel's part in formulas: xlwings' DLL starts the real COM server with the
command line in the given file, and each call in that file is made. The results are printed as JSON."""

import ctypes
import faulthandler
import json
import sys
from pathlib import Path

import pythoncom
import win32com.client

OMITTED = win32com.client.VARIANT(pythoncom.VT_ERROR, -2147352572)


def as_excel_would(value):
    if isinstance(value, list):
        return tuple(map(as_excel_would, value))
    return float(value) if isinstance(value, int) else value


# Wine can hang without a word.
faulthandler.dump_traceback_later(60, exit=True)
job = json.loads(Path(sys.argv[1]).read_text("utf-8"))
library = ctypes.WinDLL(str(next(Path(sys.executable).parent.glob("xlwings64-*.dll"))))
variant = (ctypes.c_uint64 * 3)()
if library.XLPyDLLActivateAuto(variant, job["command"].encode("mbcs"), 1):
    sys.exit(ctypes.wstring_at(variant[1]))
server = win32com.client.Dispatch(pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch))
results = [
    server.CallUDF(
        "rotation_addin.functions",
        name,
        [OMITTED if one is None else as_excel_would(one) for one in arguments],
    )
    for name, arguments in job["calls"]
]
print(json.dumps(results))
