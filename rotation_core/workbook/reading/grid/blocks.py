"""Cuts a sheet into the blocks that could each be a table. Nothing here knows people from tasks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from rotation_core.workbook.reading.grid.entries import SAMPLE, Entries, are_twins, is_corner
from rotation_core.workbook.sources.cells import Corners, Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

_ROWS_TO_COMPARE, _MOST_BLOCKS = 20, 30
_UNIT = re.compile(
    r"\(.*\)|\[.*\]|(in |per )?\W*(eur|usd|gbp|[€$£%]|h|hrs|min|hours|day|units?)( ?(/|per) ?\w+)?"
)


@dataclass
class Block:
    """`sheet` holds only this block. `top` is its rows of labels, and `body` the rows under them."""

    sheet: Sheet
    is_entry: Entries
    titles: list[int]
    top: list[int]
    body: list[int]

    @cached_property
    def columns(self) -> list[int]:
        return sorted({at for row in [*self.top, *self.body] for at in _filled_quickly(self.sheet, row)})

    @property
    def corners(self) -> Corners:
        return (self.top or self.body)[0], self.columns[0], self.body[-1], self.columns[-1]

    def column(self, at: int) -> list[Value]:
        """A sample of its values."""
        return [value for row in self.body[:SAMPLE] if (value := self.sheet.at(row, at)) is not None]

    @cached_property
    def text_columns(self) -> list[int]:
        return [at for at in self.columns if _is_text(self.column(at), self.is_entry)]


def _filled_quickly(sheet: Sheet, row: int) -> list[int] | range:
    return sheet.filled(row) if None in sheet.rows[row] else range(len(sheet.rows[row]))


def _is_text(values: list[Value], is_entry: Entries) -> bool:
    return not all(type(value) is float for value in values) and 2 * sum(map(is_entry, values)) < len(values)


def strips_of(sheet: Sheet, is_entry: Entries) -> list[Sheet]:
    """The parts between empty columns. A part with no names of its own belongs to its neighbour."""
    wide = [
        row for row in islice(sheet.rows, SAMPLE) if len(sheet.rows[row]) - sheet.rows[row].count(None) > 1
    ]
    used = sorted({at for row in wide for at in _filled_quickly(sheet, row)})
    starts = [at for before, at in pairwise(used) if at > before + 1]

    def column(at: int) -> list[Value]:
        return [sheet.at(row, at) for row in wide if sheet.at(row, at) is not None][1:]

    cuts = [0]
    for start in starts[:_MOST_BLOCKS]:
        has_names = any(_is_text(column(at), is_entry) for at in (start, start + 1))
        before = [at for at in used if cuts[-1] <= at < start]
        are_only_names = all(_is_text(column(at), is_entry) for at in before[1:] or before)
        if has_names and not (are_only_names and 2 * len(column(before[-1])) > len(column(start))):
            cuts.append(start)
    if len(cuts) == 1:
        return [sheet]
    return [
        sheet.part(0, left, 2**30, right - 1) for left, right in zip(cuts, [*cuts[1:], 2**30], strict=True)
    ]


def blocks_of(strip: Sheet, is_entry: Entries) -> Iterator[Block]:
    for block in islice(_Stack(strip, is_entry).blocks(), _MOST_BLOCKS):
        # A table below may have filled the empty column between two above.
        parts = strips_of(block.sheet, is_entry) if len(block.sheet.rows) < len(strip.rows) else []
        if len(parts) > 1:
            yield from (inner for part in parts for inner in _Stack(part, is_entry).blocks())
        else:
            yield block


def plain_block(sheet: Sheet, is_entry: Entries) -> Block | None:
    """Where no cell looks like an entry: the first of the widest rows, over all the rest."""
    order = list(sheet.rows)
    header = max(
        order[:60],
        key=lambda row: len(sheet.filled(row)) + is_corner(sheet.at(row, sheet.filled(row)[0])),
        default=None,
    )
    if header is None or header == order[-1] or len(sheet.rows[header]) < 2:
        return None
    at = order.index(header)
    return Block(sheet, is_entry, order[:at], [header], order[at + 1 :])


def headless_block(sheet: Sheet, is_entry: Entries) -> Block | None:
    """Entries with no labels over them."""
    rows = [row for row in sheet.rows if sum(map(is_entry, sheet.rows[row][:SAMPLE])) > 1]
    return (
        Block(sheet, is_entry, [row for row in sheet.rows if row < rows[0]], [], rows)
        if len(rows) > 1
        else None
    )


class _Stack:
    """Tables one below another. Each begins with rows of labels that stand over columns of entries."""

    def __init__(self, sheet: Sheet, is_entry: Entries) -> None:
        self.sheet, self.is_entry, self.order = sheet, is_entry, list(sheet.rows)
        self._entries: dict[int, set[int]] = {}

    def blocks(self) -> Iterator[Block]:
        titles: list[int] = []
        top: list[int] = []
        body: list[int] = []
        for at, row in enumerate(self.order):
            if (
                not body
                and self._labels(at, is_first=not top)
                and not (top and self._is_a_faulty_row(row, top[-1]))
            ):
                top.append(row)
            elif not top:
                titles.append(row)
            elif body and self._starts_another(at, top, body):
                next_titles = self._take_titles(body)
                yield from self._block(titles, top, body)
                titles, top, body = next_titles, [row], []
            else:
                body.append(row)
        yield from self._block(titles, top, body)

    def _block(self, titles: list[int], top: list[int], body: list[int]) -> Iterator[Block]:
        if any(map(self._data, body)):
            part = (
                self.sheet
                if len(titles + top + body) == len(self.order)
                else self.sheet.part((titles or top)[0], 0, body[-1], 2**30)
            )
            yield Block(part, self.is_entry, titles, top, body)

    def _take_titles(self, body: list[int]) -> list[int]:
        titles: list[int] = []
        while body and not self._data(body[-1]):
            if body[-1] - 1 not in self.sheet.rows or any(
                row - 1 not in self.sheet.rows for row in body[-3:-1] if not self._data(row)
            ):
                titles.insert(0, body.pop())
            else:
                break
        return titles

    def _data(self, row: int) -> set[int]:
        """The columns in which a row has entries, apart from its first cell, which may be a name."""
        if row not in self._entries:
            cells = self.sheet.rows[row][:SAMPLE]
            filled = [at for at, value in enumerate(cells) if value is not None]
            self._entries[row] = {at for at in filled[1:] if self.is_entry(cells[at])}
        return self._entries[row]

    def _has_corner(self, row: int) -> bool:
        cells = [value for value in self.sheet.rows[row][:SAMPLE] if value is not None][:4]
        return any(
            is_corner(value) and not self.is_entry(value) for value in cells[: 1 if len(cells) < 3 else -1]
        )

    def _labels(self, at: int, is_first: bool) -> set[int]:
        """The columns of entries that a row names, if it is a row of labels."""
        row, below = self.order[at], self.order[at + 1 : at + 1 + _ROWS_TO_COMPARE]
        cells = self.sheet.rows[row]
        named = {one for other in below for one in self._data(other) if self.sheet.at(row, one) is not None}
        entries = {one for one in named if self.is_entry(cells[one])}
        is_paired = len(named) > 3 and 2 * len(entries) == len(named) and not self._has_a_name(row, named)
        if 2 * len(entries) < len(named) or (is_paired and are_twins([text_of(cells[one]) for one in named])):
            is_title = len(cells) - cells.count(None) == 1 and len(set().union(*map(self._data, below))) > 1
            return set() if is_title else named
        # Numbers and marks can name tasks, but then something else must show that the row is no worker's.
        wide = [other for other in below if self._data(other)]
        is_indented = bool(wide) and self.sheet.filled(row)[0] > max(
            self.sheet.filled(one)[0] for one in wide[:3]
        )
        are_distinct = len({cells[one] for one in named}) == len(named)
        is_next = (bool(below) and below[0] in wide[:1]) or self._has_corner(row)
        return (
            named
            if is_first and are_distinct and is_next and (self._has_corner(row) or is_indented)
            else set()
        )

    def _has_a_name(self, row: int, named: set[int]) -> bool:
        return self.sheet.filled(row)[0] < min(named) and not self._has_corner(row)

    def _is_a_faulty_row(self, row: int, above: int) -> bool:
        """A first worker whose cells are all words must be asked about, and not taken for more labels."""
        first = self.sheet.at(row, self.sheet.filled(above)[0])
        is_label = (
            is_corner(first) or label_key(first) in words.ABOUT_A_WORKER or _UNIT.fullmatch(name_key(first))
        )
        is_whole = set(self.sheet.filled(above)) >= set(self.sheet.filled(row))
        return (
            first is not None
            and not is_label
            and is_whole
            and self._has_corner(above)
            and not self._has_corner(row)
        )

    def _starts_another(self, at: int, top: list[int], body: list[int]) -> bool:
        row = self.order[at]
        cells = self.sheet.rows[row]
        if type(cells[-1]) is float and row - 1 in self.sheet.rows:
            return False
        follows_a_gap = any(
            one - 1 not in self.sheet.rows for one in (row, body[-1]) if one == row or not self._data(one)
        )
        named = self._labels(at, is_first=False)
        if not named:
            return False
        if any(
            all(
                name_key(cells[one]) == name_key(self.sheet.at(header, one))
                for one in named
                if self.sheet.at(header, one) is not None
            )
            and any(self.sheet.at(header, one) is not None for one in named)
            for header in top
        ):
            return self._names_repeat(at, body)
        width = len(set().union(*map(self._data, body[-_ROWS_TO_COMPARE:])))
        is_wide = len(named) > 1 and 2 * len(named) >= width and len({cells[one] for one in named}) > 1
        return (
            not width
            or (
                (follows_a_gap or self._has_corner(row))
                and (is_wide or (len(self.sheet.filled(row)) > 1 and follows_a_gap and self._has_corner(row)))
            )
            or (is_wide and len(named) > width)
        )

    def _names_repeat(self, at: int, body: list[int]) -> bool:
        """Under the same labels, new names continue a table, and the same names begin another."""

        def names(rows: list[int]) -> set[str]:
            texts = (
                (value for value in self.sheet.rows[row] if value is not None and not self.is_entry(value))
                for row in rows
                if self._data(row)
            )
            return {name_key(next(found, None)) for found in texts} - {""}

        below = names(self.order[at + 1 : at + 4])
        return 2 * len(below & names(body[:SAMPLE])) > len(below)
