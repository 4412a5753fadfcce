"""A table's cells on one sheet, and the cells that head each of them.

A cell takes the nearest headings of each kind, above it and to its left. A heading that is one cell heads all
below it and to its right. Where a kind has as many areas as the cells have, they pair in order.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from rotation_core.errors import InputError
from rotation_core.workbook.layout.ranges import (
    Areas,
    around,
    as_text,
    columns_of,
    holds,
    is_one_cell,
    rows_of,
    turned,
    without,
)
from rotation_core.workbook.layout.repeats import repeated_headings
from rotation_core.workbook.layout.table import HEADINGS, RANGES, Table
from rotation_core.workbook.sources.cells import MOST_CELLS, Area, Sheet, Spot, Value, address, overlap

# The filled cells that make up one heading, the outermost first.
Spots = tuple[Spot, ...]
Read = TypeVar("Read")


class Heads(NamedTuple):
    """One kind of heading over a block. `by_row` and `by_column` are empty where it has none that way."""

    by_row: list[Spots]
    by_column: list[Spots]
    title: Spots
    joins_title: bool

    def at(self, row: int, column: int) -> Spots:
        """`row` and `column` count within the block."""
        own = (self.by_row[row] if self.by_row else ()) + (self.by_column[column] if self.by_column else ())
        if own and not self.joins_title:
            return own
        return tuple(spot for spot in self.title if spot not in own) + own


@dataclass(eq=False)
class Block:
    """A rectangle of the body, in which a heading depends only on the row, or on the column, or on both."""

    area: Area
    heads: dict[str, Heads]
    shared: dict[tuple[str, object], list[object]] = field(default_factory=dict)


class Strip(NamedTuple):
    """One row of a block, or one column where the dates run down. So it runs through time."""

    block: Block
    line: int
    is_column: bool

    @property
    def places(self) -> range:
        return rows_of(self.block.area) if self.is_column else columns_of(self.block.area)

    def spot(self, place: int) -> Spot:
        return (place, self.line) if self.is_column else (self.line, place)

    def headings(self, kind: str, read: Callable[[Spots], Read]) -> list[Read]:
        """For each of its cells. `read` should be cached, since headings repeat."""
        block, heads = self.block, self.block.heads[kind]
        own, along = (heads.by_column, heads.by_row) if self.is_column else (heads.by_row, heads.by_column)
        at = self.line - (block.area.left if self.is_column else block.area.top)

        def heading(step: int) -> Read:
            return read(heads.at(step, at) if self.is_column else heads.at(at, step))

        if not along:
            return [heading(0)] * len(self.places)
        if own:
            return [heading(step) for step in range(len(along))]
        if (kind, read) not in block.shared:
            block.shared[kind, read] = [heading(step) for step in range(len(along))]
        return block.shared[kind, read]  # type: ignore[return-value]


class Body:
    def __init__(self, table: Table, sheet: Sheet) -> None:
        self.table, self.sheet = table, sheet
        ranges = {key: within(table, key, sheet) for key in RANGES}
        # In a plain list the names are the body, and so they are where both ranges are the same.
        own = next((kind for kind in ("people", "tasks") if ranges[kind]), "people")
        self._cells = ranges["cells"] or ranges[own]
        self.headings = {
            kind: ()
            if ranges[kind] and not without(self._cells, ranges[kind]) and kind != "dates"
            else ranges[kind]
            for kind in HEADINGS
        }
        self._origins = _merged_cells(sheet)
        self._lines: dict[tuple[str, Area, bool], dict[int, Spots]] = {}
        self.blocks = self._blocks()
        if self._cells and not self.blocks:
            raise table.error("cells", "lies wholly within the headings. Give the cells under them.")

    def has(self, kind: str) -> bool:
        """Whether headings give it. Otherwise people or tasks lie in the cells."""
        return bool(self.headings[kind])

    def value(self, spot: Spot) -> Value:
        return self.sheet.at(*spot)

    def runs_down(self, kind: str) -> bool:
        """Whether headings of this kind change from row to row, more than from column to column."""
        heads = [block.heads[kind] for block in self.blocks]
        n_by_row = sum(len(set(one.by_row)) for one in heads)
        n_by_column = sum(len(set(one.by_column)) for one in heads)
        return n_by_row > 0 and (n_by_column == 0 or (kind != "dates" and n_by_row > n_by_column))

    @cached_property
    def strips(self) -> list[Strip]:
        is_column = self.runs_down("dates") if self.has("dates") else self._has_crews_in_columns
        strips = [
            Strip(block, line, is_column)
            for block in self.blocks
            for line in (columns_of(block.area) if is_column else rows_of(block.area))
        ]
        return sorted(strips, key=lambda strip: strip.line)

    @property
    def _has_crews_in_columns(self) -> bool:
        return not self.has("people") and not self.runs_down("tasks")

    def values(self, strip: Strip) -> list[Value]:
        """A merged cell's value stands in each cell that it covers."""
        places, rows, line = strip.places, self.sheet.rows, strip.line
        if strip.is_column:
            found = [cells[line] if line < len(cells := rows.get(row, ())) else None for row in places]
        else:
            found = rows.get(line, [])[places.start : places.stop]
            found += [None] * (len(places) - len(found))
        for place, value in self._merged_in.get((strip.is_column, line), ()):
            if place in places:
                found[place - places.start] = value
        return found

    @cached_property
    def _merged_in(self) -> dict[tuple[bool, int], list[tuple[int, Value]]]:
        """By column and by row. A band that is merged across from outside the body is no entry."""
        inside = {
            origin
            for origin in set(self._origins.values())
            if any(holds(area, origin) for area in self.areas)
        }
        found: dict[tuple[bool, int], list[tuple[int, Value]]] = {}
        for (row, column), origin in self._origins.items():
            if origin in inside:
                found.setdefault((True, column), []).append((row, self.value(origin)))
                found.setdefault((False, row), []).append((column, self.value(origin)))
        return found

    @cached_property
    def areas(self) -> Areas:
        return tuple(block.area for block in self.blocks)

    @cached_property
    def extent(self) -> Area:
        """Of the cells and their headings."""
        areas = [*self.areas, *(area for areas in self.headings.values() for area in areas)]
        return around(areas) if areas else Area(0, 0, 0, 0)

    def all_headings(self, kind: str) -> Iterator[Spots]:
        """Each once, block by block."""
        seen: set[Spots] = {()}
        for block in self.blocks:
            heads = block.heads[kind]
            for row in range(len(heads.by_row) or 1):
                for column in range(len(heads.by_column) or 1):
                    if (spots := heads.at(row, column)) not in seen:
                        seen.add(spots)
                        yield spots

    def _blocks(self) -> list[Block]:
        repeated, skipped = repeated_headings(self.sheet, self.headings, self._cells)
        paired = [
            kind for kind in HEADINGS if not repeated[kind] and _are_paired(self.headings[kind], self._cells)
        ]
        self.headings = {kind: areas + repeated[kind] for kind, areas in self.headings.items()}
        every_heading = [area for areas in self.headings.values() for area in areas]
        self._parts = [without([area], [*every_heading, *skipped]) for area in self._cells]
        titles = [area for area in every_heading if is_one_cell(area)]
        blocks = []
        for number, parts in enumerate(self._parts):
            for area in (piece for part in parts for piece in _cut_at(part, titles)):
                heads = {
                    kind: self._heads(kind, area, (areas[number],) if kind in paired else areas)
                    for kind, areas in self.headings.items()
                }
                blocks.append(Block(area, heads))
        return blocks

    def _heads(self, kind: str, block: Area, areas: Areas) -> Heads:
        singles = [area for area in areas if is_one_cell(area)]
        above = [area for area in singles if area.top <= block.top]
        # A month's title may be centred over its days, and a paired heading may stand anywhere.
        before = [area for area in above if area.left <= block.left] or above * (kind == "dates")
        title = max(before or (singles if len(areas) == 1 else []), default=None)
        by_row = self._by_line(kind, block, areas, is_by_row=True)
        by_column = self._by_line(kind, block, areas, is_by_row=False)
        if title is None:
            return Heads(by_row, by_column, (), False)
        spot = self._origins.get(title[:2], title[:2])
        joins = kind == "dates" or (kind == "tasks" and not self._is_in_line(title))
        return Heads(by_row, by_column, (spot,) if self.value(spot) is not None else (), joins)

    def _is_in_line(self, title: Area) -> bool:
        """Whether it heads a row or a column of its own, and so is no section's title."""
        return any(title.top in rows_of(area) or title.left in columns_of(area) for area in self._cells)

    def _by_line(self, kind: str, block: Area, areas: Areas, is_by_row: bool) -> list[Spots]:
        """The heading of each of the block's rows. For its columns, everything is turned first."""
        turn: Callable[[Area], Area] = (lambda area: area) if is_by_row else turned
        block, areas = turn(block), tuple(map(turn, areas))
        level = [area for area in areas if area.top <= block.bottom and block.top <= area.bottom]
        if not level:
            return []
        bodies = [turn(part) for parts in self._parts for part in parts]
        bodies = [part for part in bodies if part.top <= block.bottom and block.top <= part.bottom]
        found: list[Spots] = []
        edges = {edge for area in level for edge in (area.top, area.bottom + 1) if edge in rows_of(block)}
        for top, stop in pairwise(sorted({block.top, *edges, block.bottom + 1})):
            beside = [area for area in level if top in rows_of(area)]
            lines = [
                self._lines_in(kind, turn(area), is_by_row)
                for area in _nearest(block, beside, bodies, takes_the_last=is_by_row)
            ]
            found += [tuple(spot for line in lines for spot in line[row]) for row in range(top, stop)]
        return found if any(found) else []

    def _lines_in(self, kind: str, area: Area, is_by_row: bool) -> dict[int, Spots]:
        """A blank heading carries on from the one before, as do the outer lines of one that has several."""
        if (kind, area, is_by_row) in self._lines:
            return self._lines[kind, area, is_by_row]
        lines, depths = (rows_of(area), columns_of(area)) if is_by_row else (columns_of(area), rows_of(area))
        found: dict[int, Spots] = {}
        last: list[Spot | None] = [None] * len(depths)
        for line in lines:
            spots = [(line, depth) if is_by_row else (depth, line) for depth in depths]
            spots = [self._origins.get(spot, spot) for spot in spots]
            filled = [spot if self.value(spot) is not None else None for spot in spots]
            if any(filled):
                # Someone with no first name has not that of the person above.
                first = 0 if kind == "people" else next(at for at, spot in enumerate(filled) if spot)
                last = last[:first] + filled[first:]
            found[line] = tuple(dict.fromkeys(filter(None, last)))
        self._lines[kind, area, is_by_row] = found
        return found


def within(table: Table, key: str, sheet: Sheet) -> Areas:
    """Without what lies beyond the sheet's last row and column."""
    n_rows, n_columns = max(sheet.rows, default=-1) + 1, max(map(len, sheet.rows.values()), default=0)
    areas = table.areas(key)
    for area in areas:
        if len(rows_of(area)) * len(columns_of(area)) > MOST_CELLS:
            raise table.error(key, f"{area.address} is far larger than any table. Give just its cells.")
    # A heading may run on past the last filled cell, and a body may be empty as yet.
    if areas and key != "cells" and all(area.top >= n_rows or area.left >= n_columns for area in areas):
        raise _outside(table, key, sheet)
    if key == "cells" and any(area.top > n_rows + 1 or area.left > n_columns + 1 for area in areas):
        raise _outside(table, key, sheet)
    return tuple(
        area._replace(bottom=min(area.bottom, n_rows - 1), right=min(area.right, n_columns - 1))
        for area in areas
        if area.top < n_rows and area.left < n_columns
    )


def _outside(table: Table, key: str, sheet: Sheet) -> InputError:
    last = address(max(sheet.rows, default=0), max(map(len, sheet.rows.values()), default=1) - 1)
    return table.error(
        key, f"{as_text(table.areas(key))} is outside {sheet.name}, which ends at {last}. Correct it."
    )


def _merged_cells(sheet: Sheet) -> dict[Spot, Spot]:
    """Each cell that a filled, merged cell covers, and the cell that holds its value."""
    last_row, n_columns = max(sheet.rows, default=0), max(map(len, sheet.rows.values()), default=0)
    return {
        (row, column): (top, left)
        for top, left, bottom, right in sheet.looks.merges()
        if sheet.at(top, left) is not None
        for row in range(top, min(bottom, last_row) + 1)
        for column in range(left, min(right + 1, n_columns))
        if (row, column) != (top, left) and sheet.at(row, column) is None
    }


def _are_paired(headings: Areas, cells: Areas) -> bool:
    """Each is one cell, or else each runs the same way along its own area of cells."""
    if len(headings) != len(cells):
        return False
    pairs = list(zip(headings, cells, strict=True))
    return (
        all(map(is_one_cell, headings))
        or all(rows_of(heading) == rows_of(body) for heading, body in pairs)
        or all(columns_of(heading) == columns_of(body) for heading, body in pairs)
    )


def _cut_at(area: Area, titles: list[Area]) -> list[Area]:
    """So that the same title heads all of each piece."""
    near = [title for title in titles if overlap(area, area._replace(top=title.top, left=title.left))]
    tops = {area.top, area.bottom + 1, *(title.top for title in near if title.top in rows_of(area))}
    lefts = {area.left, area.right + 1, *(title.left for title in near if title.left in columns_of(area))}
    return [
        Area(top, left, below - 1, beyond - 1)
        for top, below in pairwise(sorted(tops))
        for left, beyond in pairwise(sorted(lefts))
    ]


def _nearest(block: Area, beside: list[Area], bodies: list[Area], takes_the_last: bool) -> list[Area]:
    """Of the headings level with a block: the nearest to its left, with any that no cells part from it.

    Those beyond the last cells head nothing else. They count where there is no other, and in a list's row.
    """
    left = [area for area in beside if area.right < block.left]
    edge = max((area.left for area in left), default=0)
    barrier = max((body.right for body in bodies if body.right < edge), default=-1)
    end = max(body.right for body in bodies) if left else block.right
    if not left:
        start = min((area.left for area in beside), default=0)
        stop = min((body.left for body in bodies if body.left > start), default=2**20)
        return [area for area in beside if area.left < stop]
    return [
        area for area in beside if barrier < area.left < block.left or (takes_the_last and area.left > end)
    ]
