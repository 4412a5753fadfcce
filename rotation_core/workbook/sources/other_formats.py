"""Read .xls, .xlsb and .ods with python-calamine.

It sets memory aside for every cell up to the farthest, and ends the process where that fails. So it runs in
a process of its own, where a damaged or oversized file can do no harm.
"""

import io
import pickle
import subprocess
import sys
import threading
import zipfile
import zlib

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

_MOST_SECONDS, _SECONDS_BETWEEN_LOOKS = 60, 0.2
_CANNOT_LIMIT_ITSELF = sys.platform == "darwin"
_MANIFEST, _LARGEST_PART = "META-INF/manifest.xml", 2**20
# [MS-XLS]: the record Date1904, set, and the start of CalcPrecision, which follows it.
_XLS_FROM_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")
# [MS-XLSB]: the record BrtWbProp, whose first bit says so.
_XLSB_PROPERTIES = 153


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
    book.hidden, book.counts_from_1904 = frozenset(hidden), _counts_from_1904(content)
    book.notes.append(
        f"In a file of {name}'s format only values can be read: hidden and struck-out rows count like any "
        "other, colours are not seen, and an error counts as blank. Saved as .xlsx, it shows them all."
    )
    return book


def _converted(name: str, content: bytes) -> bytes:
    if _unpacked_size(content) > LARGEST_UNPACKED:
        raise too_many_cells(name)
    try:
        done = _watched([sys.executable, "-P", calamine_child.__file__, str(MOST_CELLS)], content)
    except subprocess.TimeoutExpired:
        raise too_many_cells(name) from None
    except OSError:
        # A locked-down PC may refuse to start a second program.
        done = None
    if done is None or done.returncode == calamine_child.CANNOT_LOAD:
        raise InputError(
            f"Files like {name} cannot be read on this computer. Save a copy from Excel as .xlsx."
        )
    if done.returncode == calamine_child.TOO_LARGE or b"memory allocation" in done.stderr:
        raise too_many_cells(name)
    if done.returncode:
        is_locked = done.returncode == calamine_child.HAS_PASSWORD or b"encryption-data" in _part(
            content, _MANIFEST
        )
        fault = "has a password" if is_locked else "is damaged"
        raise InputError(f"{name} {fault}. Open it in Excel and save a copy as .xlsx, without a password.")
    return done.stdout


def _watched(command: list[str], content: bytes) -> subprocess.CompletedProcess[bytes]:
    """Raises TimeoutExpired if it takes too long, or on a Mac too much memory."""
    pipe, flags = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, creationflags=flags) as child:
        has_ended = threading.Event()

        def watch() -> None:
            while not has_ended.wait(_SECONDS_BETWEEN_LOOKS):
                if _memory_of(child.pid) > calamine_child.MOST_MEMORY:
                    has_ended.set()
                    child.kill()

        if _CANNOT_LIMIT_ITSELF:
            threading.Thread(target=watch, daemon=True).start()
        try:
            output, messages = child.communicate(content, _MOST_SECONDS)
            if has_ended.is_set():
                raise subprocess.TimeoutExpired(command, _MOST_SECONDS)
        finally:
            has_ended.set()
            child.kill()
    return subprocess.CompletedProcess(command, child.returncode, output, messages)


def _memory_of(process: int) -> int:
    kilobytes = subprocess.run(
        ["ps", "-o", "rss=", "-p", str(process)], capture_output=True, check=False
    ).stdout
    return 1024 * int(kilobytes.strip() or 0)


def _counts_from_1904(content: bytes) -> bool:
    """calamine heeds it for cells that are formatted as dates. We need it for dates that are bare numbers."""
    if not content.startswith(b"PK"):
        return _XLS_FROM_1904 in content
    records = io.BytesIO(_part(content, "xl/workbook.bin"))
    while (kind := _packed_number(records)) is not None:
        body = records.read(min(_packed_number(records) or 0, _LARGEST_PART))
        if kind == _XLSB_PROPERTIES:
            return bool(body and body[0] & 1)
    return False


def _packed_number(stream: io.BytesIO) -> int | None:
    """Seven bits a byte, the lowest first."""
    number = 0
    for place in range(4):
        if not (byte := stream.read(1)):
            return None
        number |= (byte[0] & 0x7F) << 7 * place
        if byte[0] < 0x80:
            break
    return number


def _part(content: bytes, name: str) -> bytes:
    """The start of a file inside a zip, or nothing."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package, package.open(name) as part:
            return part.read(_LARGEST_PART)
    except (zipfile.BadZipFile, KeyError, ValueError, RuntimeError, EOFError, zlib.error):
        return b""


def _unpacked_size(content: bytes) -> int:
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return len(content)
