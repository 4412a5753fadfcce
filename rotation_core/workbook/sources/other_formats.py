"""Read .xls, .xlsb and .ods with python-calamine.

It sets memory aside for every cell up to the farthest, and ends the process where that fails. So it runs in
a process of its own, where a damaged or oversized file can do no harm.
"""

import io
import pickle
import subprocess
import sys
import zipfile

from rotation_core.errors import InputError
from rotation_core.workbook.sources import calamine_child
from rotation_core.workbook.sources.cells import (
    MOST_CELLS,
    Book,
    Corners,
    Looks,
    book_of,
    sheet_of,
    too_many_cells,
)
from rotation_core.workbook.sources.xlsx_file import LARGEST_UNPACKED

_MOST_SECONDS = 60


class _Merges(Looks):
    def __init__(self, areas: list[Corners]) -> None:
        self._areas = areas

    def merges(self) -> list[Corners]:
        return self._areas


def read_other_format(name: str, content: bytes) -> Book:
    sheets, hidden = [], set()
    for title, is_hidden, (top, left), merges, rows in pickle.loads(_converted(name, content)):
        sheets.append(sheet := sheet_of(title, rows, top, left))
        sheet.looks = _Merges([(*first, *last) for first, last in merges])
        if is_hidden:
            hidden.add(title)
    book = book_of(*sheets)
    book.hidden = frozenset(hidden)
    book.notes.append(
        f"In a file of {name}'s format only values can be read: hidden and struck-out rows count like any "
        "other, colours are not seen, and an error counts as blank. Saved as .xlsx, it shows them all."
    )
    return book


def _converted(name: str, content: bytes) -> bytes:
    if _unpacked_size(content) > LARGEST_UNPACKED:
        raise too_many_cells(name)
    try:
        done = subprocess.run(
            [sys.executable, "-P", calamine_child.__file__, str(MOST_CELLS)],
            input=content,
            capture_output=True,
            timeout=_MOST_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise too_many_cells(name) from None
    if done.returncode == calamine_child.TOO_LARGE or b"memory allocation" in done.stderr:
        raise too_many_cells(name)
    if done.returncode == calamine_child.CANNOT_LOAD:
        raise InputError(
            f"Files like {name} cannot be read on this computer. Save a copy from Excel as .xlsx."
        )
    if done.returncode:
        fault = "has a password" if done.returncode == calamine_child.HAS_PASSWORD else "is damaged"
        raise InputError(f"{name} {fault}. Open it in Excel and save a copy as .xlsx, without a password.")
    return done.stdout


def _unpacked_size(content: bytes) -> int:
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return len(content)
