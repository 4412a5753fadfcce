"""xlwings, without what it would do to Excel at exit. Take it from here, and nowhere else.

On Windows it kills every Excel that shows no workbook window, such as one with a file in Protected View.
On Mac it runs any macro named CleanUp, which is wanted only when a button started Python.
"""

import atexit
import sys
from typing import Any

import xlwings

xw: Any = xlwings

if _windows := sys.modules.get("xlwings._xlwindows"):
    atexit.unregister(_windows.cleanup)
if (_mac := sys.modules.get("xlwings._xlmac")) and "--from_xl=1" not in sys.argv:
    atexit.unregister(_mac.cleanup)


def bring_forward(sheet: Any) -> None:
    """On Mac, xlwings' own `activate` drives System Events, for which the user would be asked permission."""
    sheet.book.impl.activate()
    sheet.impl.activate()


def selection_in(book: Any) -> Any:
    """The selected cells, or None. xlwings would count them, which overflows for a whole sheet."""
    chosen = book.app.impl.selection
    return None if chosen is None else xw.Range(impl=chosen)
