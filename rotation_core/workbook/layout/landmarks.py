"""A saved table is found again after rows or columns have been inserted, deleted, or added at its end.

Its landmarks are two letters for each row and each column, made from the line's first cell. Comparing them
with today's tells where each line has gone. Excel's own names would not do: other programs do not move them.
"""

import base64
import zlib
from collections.abc import Callable
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import islice, takewhile
from typing import NamedTuple

from rotation_core.workbook.layout.ranges import Areas, as_text, columns_of, rows_of, turned
from rotation_core.workbook.layout.table import HEADINGS, RANGES, Table
from rotation_core.workbook.sources.cells import Area, Sheet, Value, line_words, text_of
from rotation_core.workbook.values.dates import month_in

# A cell holds 32,767 letters. Lines beyond these are taken to have moved as the last of them did.
_MOST_LINES = 7000
_EMPTY = "--"
# Whether a new row, or column, at a table's edge is part of it.
Belongs = Callable[[Table, int, bool], bool]


class Followed(NamedTuple):
    """`new` are the lines, such as "row 9", that have come into the table, and `strays` those beside it."""

    table: Table
    new: list[str]
    strays: list[str]
    is_alike: bool = True


def landmarks_of(table: Table, sheet: Sheet) -> str:
    ends = "".join(
        str(int(_is_clear(sheet, area, is_row))) for is_row in (True, False) for area in _bodies(table)
    )
    return ".".join(
        ["".join(_of_rows(sheet)), "".join(_of_columns(table, sheet)), ends, _of_dates(table, sheet)]
    )


def fits(landmarks: str, sheet: Sheet) -> bool:
    """Whether this is the same sheet, under whatever name."""
    return bool(sheet.rows) and landmarks.partition(".")[0] == "".join(_of_rows(sheet))


def followed(table: Table, sheet: Sheet, landmarks: str, belongs: Belongs) -> Followed:
    if landmarks.count(".") != 3:
        return Followed(table, [], [])
    rows, columns, ends, dates = landmarks.split(".")
    new, strays, is_alike = list[str](), list[str](), True
    n_bodies = len(_bodies(table))
    for is_row, before, were_clear in ((True, rows, ends[:n_bodies]), (False, columns, ends[n_bodies:])):
        now = _of_rows(sheet) if is_row else _of_columns(table, sheet)
        moves = _Moves([before[at : at + 2] for at in range(0, len(before), 2)], now)
        table = _moved(table, moves, is_row)
        table = _grown(table, sheet, moves, is_row, were_clear, belongs)
        spans = [rows_of(area) if is_row else columns_of(area) for key in RANGES for area in table.areas(key)]
        for line in sorted(moves.fresh):
            (new if any(line in span for span in spans) else strays).append(line_words(is_row, line))
        is_alike &= moves.is_alike
    if _of_dates(table, sheet) != dates:
        table = replace(table, first_date=None)
    return Followed(table, new, strays, is_alike)


def _sign(*values: object) -> str:
    return base64.b64encode(zlib.crc32(repr(values).encode(errors="replace")).to_bytes(4)).decode()[:2]


def _of_rows(sheet: Sheet) -> list[str]:
    firsts = {row: next(cell for cell in cells if cell is not None) for row, cells in sheet.rows.items()}
    n_rows = min(max(firsts, default=-1) + 1, _MOST_LINES)
    return [_sign(text_of(firsts[row])) if row in firsts else _EMPTY for row in range(n_rows)]


def _of_columns(table: Table, sheet: Sheet) -> list[str]:
    """From the table's own rows, and the row of labels over a list."""
    top = min((area.top for key in RANGES for area in table.areas(key)), default=0)
    is_headless = all(area.top == top for key in RANGES for area in table.areas(key))
    firsts: dict[int, Value] = {}
    for row in islice((row for row in sheet.rows if row >= top - is_headless), 200):
        firsts = {
            at: cell for at, cell in enumerate(sheet.rows[row][:_MOST_LINES]) if cell is not None
        } | firsts
    return [
        _sign(text_of(firsts[at])) if at in firsts else _EMPTY for at in range(max(firsts, default=-1) + 1)
    ]


def _of_dates(table: Table, sheet: Sheet) -> str:
    """The first heading, and the months named over it. When these change, so does the first date."""
    if not table.dates:
        return ""
    first = table.dates[0]
    above = (cell for row in islice(sheet.rows, 30) if row < first.top for cell in sheet.rows[row][:30])
    heading = (
        sheet.at(first.top, first.left),
        sheet.at(first.bottom if first.right > first.left else first.top, first.left),
    )
    return _sign(heading, list(filter(None, map(month_in, above))))


def _bodies(table: Table) -> Areas:
    return table.cells or (*table.areas("people"), *table.areas("tasks"), *table.areas("dates"))


def _is_clear(sheet: Sheet, area: Area, is_row: bool, step: int = 1) -> bool:
    """Whether the cells just past the area's end are empty."""
    if is_row:
        return all(
            cell is None for cell in sheet.rows.get(area.bottom + step, [])[area.left : area.right + 1]
        )
    return all(sheet.at(row, area.right + step) is None for row in range(area.top, area.bottom + 1))


class _Moves:
    """Where each old line is now. `fresh` are the filled lines that were not there, or were empty."""

    def __init__(self, before: list[str], now: list[str]) -> None:
        self._steps = [("equal", 0, len(before), 0, len(now))]
        if before != now:
            self._steps = list(SequenceMatcher(None, before, now, autojunk=len(now) > 1000).get_opcodes())
        self.inserted: set[int] = set()
        self.fresh: set[int] = set()
        for _, start, stop, new_start, new_stop in (step for step in self._steps if step[0] != "equal"):
            for step, line in enumerate(range(new_start, new_stop)):
                is_inserted = start + step >= stop
                self.inserted |= {line} if is_inserted else set()
                self.fresh |= (
                    {line}
                    if now[line] != _EMPTY and (is_inserted or before[start + step] == _EMPTY)
                    else set()
                )
        n_kept = sum(stop - start for kind, start, stop, *_ in self._steps if kind == "equal")
        self.is_alike = 2 * n_kept >= len(before)
        self._shift = len(now) - len(before) if len(now) < _MOST_LINES else 0
        self._is_cut = len(before) == _MOST_LINES

    def of(self, line: int, is_last: bool) -> int:
        """A deleted line gives way to the next, or at a range's end to the one before."""
        for _, start, stop, new_start, new_stop in self._steps:
            if start <= line < stop:
                return min(new_start + line - start, new_stop - is_last)
        equal = [step for step in self._steps if step[0] == "equal"]
        return line + (equal[-1][3] - equal[-1][1] if equal else 0)


def _moved(table: Table, moves: _Moves, is_row: bool) -> Table:
    turn: Callable[[Area], Area] = (lambda area: area) if is_row else turned
    ranges = {}
    for key in RANGES:
        old = map(turn, table.areas(key))
        areas = (
            area._replace(top=moves.of(area.top, False), bottom=moves.of(area.bottom, True)) for area in old
        )
        ranges[key] = tuple(turn(area) for area in areas if area.top <= area.bottom)
        if table.areas(key) and not ranges[key]:
            raise table.error(
                key,
                f"{as_text(table.areas(key))} points at cells that have been deleted. Give the range again.",
            )
    return table.with_ranges(ranges)


def _grown(
    table: Table, sheet: Sheet, moves: _Moves, is_row: bool, were_clear: str, belongs: Belongs
) -> Table:
    """By the new lines at each end of the body. The headings that end there grow with it."""
    turn: Callable[[Area], Area] = (lambda area: area) if is_row else turned
    lasts, firsts = dict[object, int](), dict[object, int]()
    is_apart = table.holds == "lists"
    for body, was_clear in zip(_bodies(table), were_clear, strict=False):
        area, size = turn(body), 0
        while True:
            line = area.bottom + size + 1
            is_filled = not _is_clear(sheet, body, is_row, size + 1) or (line in moves.fresh and not is_apart)
            if not (
                is_filled and (line in moves.inserted or was_clear == "1") and belongs(table, line, is_row)
            ):
                break
            size += 1
        key = area if is_apart else area.bottom
        lasts[key] = max(size, lasts.get(key, 0))
        above = takewhile(lambda line: line in moves.fresh & moves.inserted, range(area.top - 1, -1, -1))
        is_headed = (
            any(turn(one).bottom < area.top for kind in HEADINGS for one in table.areas(kind)) or area.top > 1
        )
        firsts[area if is_apart else area.top] = is_headed * len(
            list(takewhile(lambda line: belongs(table, line, is_row), above))
        )

    def grow(area: Area) -> Area:
        top, bottom = (area, area) if is_apart else (area.top, area.bottom)
        return area._replace(top=area.top - firsts.get(top, 0), bottom=area.bottom + lasts.get(bottom, 0))

    return table.with_ranges(
        {key: tuple(turn(grow(turn(area))) for area in table.areas(key)) for key in RANGES}
    )
