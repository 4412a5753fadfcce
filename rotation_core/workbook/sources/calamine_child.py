"""Run as a program: a workbook's bytes come in, and its sheets go out, pickled. See `other_formats.py`."""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

HAS_PASSWORD, TOO_LARGE, CANNOT_LOAD = 3, 4, 5
_MOST_MEMORY = 2 * 2**30


def main() -> int:
    try:
        from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        return CANNOT_LOAD
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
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
