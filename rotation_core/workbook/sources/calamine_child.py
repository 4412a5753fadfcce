"""Run as a program: a workbook's bytes come in, and its sheets go out, pickled. See `other_formats.py`."""

import ctypes
import io
import pickle
import sys
from contextlib import suppress
from typing import Any

HAS_PASSWORD, TOO_LARGE, CANNOT_LOAD = 3, 4, 5
MOST_MEMORY = 2 * 2**30
# In Windows' JOBOBJECT_EXTENDED_LIMIT_INFORMATION, as 64-bit words: its length, and where two fields stand.
_LIMITS_CLASS, _N_WORDS, _FLAGS, _PROCESS_MEMORY = 9, 18, 2, 14
_LIMITS_PROCESS_MEMORY = 0x100


def _limit_memory() -> None:
    """A Mac refuses, so there the parent watches."""
    if sys.platform == "win32":
        kernel, limits = ctypes.windll.kernel32, (ctypes.c_uint64 * _N_WORDS)()
        limits[_FLAGS], limits[_PROCESS_MEMORY] = _LIMITS_PROCESS_MEMORY, MOST_MEMORY
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job, this_process = ctypes.c_void_p(kernel.CreateJobObjectW(None, None)), ctypes.c_void_p(-1)
        if kernel.SetInformationJobObject(job, _LIMITS_CLASS, limits, ctypes.sizeof(limits)):
            kernel.AssignProcessToJobObject(job, this_process)
    else:
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


def main() -> int:
    try:
        from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        return CANNOT_LOAD
    _limit_memory()
    sheets: list[tuple[Any, ...]] = []
    room = int(sys.argv[1])
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        return HAS_PASSWORD
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.height * sheet.width > 4 * room:
                return TOO_LARGE
            rows = [row if row.count("") < len(row) else () for row in sheet.to_python()]
            room -= sum(map(len, rows))
            if room < 0:
                return TOO_LARGE
            is_hidden, merges = about.visible != SheetVisibleEnum.Visible, sheet.merged_cell_ranges or []
            sheets.append((about.name, is_hidden, sheet.start or (0, 0), merges, rows))
    pickle.dump(sheets, sys.stdout.buffer)
    return 0


if __name__ == "__main__":
    sys.exit(main())
