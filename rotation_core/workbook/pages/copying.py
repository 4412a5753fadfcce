"""How a page is made from a copy of someone's own sheet, and what becomes of its ranges and formulas."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from openpyxl.formula import Tokenizer
from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.utils import column_index_from_string

from rotation_core.workbook.layout.ranges import LAST_COLUMN, LAST_ROW
from rotation_core.workbook.sources.cells import Area, Spot, column_letters, quoted

_END = re.compile(r"(?:(\$?)([A-Z]{1,3}))?(?:(\$?)(\d{1,7}))?")


class Step(NamedTuple):
    """The rows, or columns, from `start` up to `stop` give way to copies of `sources`.

    `filled` are the first and the last of the old ones that held entries. A range over those covers the new.
    """

    is_rows: bool
    start: int
    stop: int
    sources: tuple[int, ...]
    filled: tuple[int, int]

    @property
    def growth(self) -> int:
        return len(self.sources) - (self.stop - self.start)

    def origin(self, line: int) -> int:
        if line < self.start:
            return line
        return self.sources[line - self.start] if line < self.stop + self.growth else line - self.growth

    def span(self, first: int, last: int) -> tuple[int, int]:
        """Where a run of lines lies afterwards."""
        if first <= self.filled[0] and self.filled[1] <= last:
            return first, min(last + self.growth, LAST_ROW if self.is_rows else LAST_COLUMN)
        return self._moved(first), self._moved(last)

    def _moved(self, line: int) -> int:
        if line >= self.stop:
            return min(line + self.growth, LAST_ROW if self.is_rows else LAST_COLUMN)
        return min(line, self.stop + self.growth - 1)


@dataclass
class Copy:
    """A copy of the sheet `source`, after `steps`.

    Attributes:
        written: the cells whose values are new.
        looks: the cells that look as another cell of the source does, and not as their own origin.
        breaks: the rows that begin a printed page, if not as in the source.
        retitle: gives a printed page's header its new dates.
    """

    source: str
    steps: list[Step] = field(default_factory=list)
    written: set[Spot] = field(default_factory=set)
    looks: dict[Spot, Spot] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    breaks: list[int] | None = None
    retitle: Callable[[str], str] = str

    def line_origin(self, line: int, is_rows: bool) -> int:
        for step in reversed(self.steps):
            line = step.origin(line) if step.is_rows == is_rows else line
        return line

    def origin(self, spot: Spot) -> Spot:
        return self.line_origin(spot[0], True), self.line_origin(spot[1], False)

    def length(self, before: int, is_rows: bool) -> int:
        steps = [step for step in self.steps if step.is_rows == is_rows]
        for step in steps:
            before = max(before, step.stop) + step.growth
        return before

    def area(self, area: Area) -> Area:
        """Such as the print area."""
        for step in self.steps:
            if step.is_rows:
                top, bottom = step.span(area.top, area.bottom)
                area = area._replace(top=top, bottom=bottom)
            else:
                left, right = step.span(area.left, area.right)
                area = area._replace(left=left, right=right)
        return area

    def formula(self, text: str, spot: Spot, stays: bool = False) -> str:
        """The source's formula as it reads at `spot`. One that `stays` was not moved with its line."""
        try:
            tokens = Tokenizer(text).items
        except (TokenizerError, IndexError):
            return text
        places = [spot]
        for step in reversed(self.steps):
            row, column = places[0]
            before = (step.origin(row), column) if step.is_rows else (row, step.origin(column))
            places.insert(0, places[0] if stays else before)
        parts = (
            self._reference(one.value, places) if one.subtype == one.RANGE else one.value for one in tokens
        )
        return "=" + "".join(parts)

    def _reference(self, text: str, places: list[Spot]) -> str:
        title, mark, cells = text.rpartition("!")
        is_ours = not mark or title in (self.source, quoted(self.source))
        ends = [found for part in cells.split(":") if (found := _END.fullmatch(part))]
        is_whole = all(end[2] and end[4] for end in ends)
        if not is_ours or len(ends) != cells.count(":") + 1 or not (is_whole or len(ends) == 2):
            return text
        rows = [int(end[4]) - 1 for end in ends if end[4]]
        columns = [column_index_from_string(end[2]) - 1 for end in ends if end[2]]
        for step, (before, after) in zip(self.steps, pairwise(places), strict=True):
            lines, axis = (rows, 0) if step.is_rows else (columns, 1)
            are_fixed = [bool(end[3] if step.is_rows else end[1]) for end in ends]
            lines[:] = _after(step, lines, are_fixed, before[axis], after[axis]) if lines else []
        written = (
            (f"{end[1]}{column_letters(columns[at])}" if end[2] else "")
            + (f"{end[3]}{rows[at] + 1}" if end[4] else "")
            for at, end in enumerate(ends)
        )
        return ":".join(written)


def _after(step: Step, lines: list[int], are_fixed: list[bool], was_at: int, is_at: int) -> list[int]:
    """A formula that is copied with its line takes its relative references along, as in Excel."""
    spanned = list(step.span(lines[0], lines[-1]))[: len(lines)]
    covers_all = lines[0] <= step.filled[0] and step.filled[1] <= lines[-1] and len(lines) > 1
    if not step.start <= was_at < step.stop or (covers_all and all(are_fixed)):
        return spanned
    return [
        max(line + is_at - was_at, 0) if not is_fixed and step.start - 1 <= line < step.stop else moved
        for line, is_fixed, moved in zip(lines, are_fixed, spanned, strict=True)
    ]
