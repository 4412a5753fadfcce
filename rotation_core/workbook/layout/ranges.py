"""Ranges as people type them, such as "A2:A9, A12": reading them, writing them, and cutting them."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rotation_core.workbook.sources.cells import Area, Spot, address, overlap, shown, split_reference

Areas = tuple[Area, ...]
LAST_ROW, LAST_COLUMN = 2**20 - 1, 2**14 - 1
MOST_AREAS = 2000
_AREA = re.compile(r"[A-Z]{1,3}\d{1,7}(:[A-Z]{1,3}\d{1,7})?|[A-Z]{1,3}:[A-Z]{1,3}|\d{1,7}:\d{1,7}")


class Unreadable(Exception):
    """What is wrong with a part of a Layout. The caller knows where it was typed."""


def areas_in(text: str) -> Areas:
    parts = [part.strip() for part in re.split("[,;]", text) if part.strip()]
    if len(parts) > MOST_AREAS:
        raise Unreadable(f"has over {MOST_AREAS:,} parts. Give one range around blocks that repeat.")
    return tuple(map(_area_in, parts))


def _area_in(text: str) -> Area:
    if "#REF" in text.upper():
        raise Unreadable(f"{shown(text)} points at cells that have been deleted. Give the range again.")
    cells = re.sub(r"[$\s]", "", text.removeprefix("=")).upper()
    found = split_reference(f"Sheet!{cells}") if _AREA.fullmatch(cells) else None
    if found is None:
        raise Unreadable(f"{shown(text)} is not a range. Write it like B2:H9, with commas between several.")
    top, left, bottom, right = found[1]
    area = Area(min(top, bottom), min(left, right), max(top, bottom), max(left, right))
    if area.top < 0 or area.bottom > LAST_ROW or area.right > LAST_COLUMN:
        raise Unreadable(f"{shown(text)} is beyond the edge of any sheet. Correct it.")
    return area


def as_text(areas: Iterable[Area]) -> str:
    return ",".join(address(area.top, area.left) if is_one_cell(area) else area.address for area in areas)


def is_one_cell(area: Area) -> bool:
    return area.top == area.bottom and area.left == area.right


def cell_area(spot: Spot) -> Area:
    return Area(*spot, *spot)


def rows_of(area: Area) -> range:
    return range(area.top, area.bottom + 1)


def columns_of(area: Area) -> range:
    return range(area.left, area.right + 1)


def turned(area: Area) -> Area:
    return Area(area.left, area.top, area.right, area.bottom)


def around(areas: Iterable[Area]) -> Area:
    tops, lefts, bottoms, rights = zip(*areas, strict=True)
    return Area(min(tops), min(lefts), max(bottoms), max(rights))


def holds(area: Area, spot: Spot) -> bool:
    return area.top <= spot[0] <= area.bottom and area.left <= spot[1] <= area.right


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each unbroken run."""
    runs: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] + 1 == number:
            runs[-1] = runs[-1][0], number
        else:
            runs.append((number, number))
    return runs


def crossing(rows: Iterable[int], columns: Iterable[int]) -> Areas:
    """The cells that lie in one of these rows and in one of these columns."""
    column_runs = runs_of(columns)
    return tuple(
        Area(top, left, bottom, right) for top, bottom in runs_of(rows) for left, right in column_runs
    )


def covering(spots: Iterable[Spot]) -> Areas:
    """Just these cells. Equal runs in rows that follow each other make one area."""
    by_row: dict[int, list[int]] = defaultdict(list)
    for row, column in spots:
        by_row[row].append(column)
    rows_with: dict[tuple[int, int], list[int]] = defaultdict(list)
    for row, columns in by_row.items():
        for run in runs_of(columns):
            rows_with[run].append(row)
    areas = (
        Area(top, left, bottom, right)
        for (left, right), rows in rows_with.items()
        for top, bottom in runs_of(rows)
    )
    return tuple(sorted(areas))


def without(areas: Iterable[Area], holes: Iterable[Area]) -> Areas:
    """What is left of each area, from the top down."""
    holes = sorted(holes)
    return tuple(piece for area in areas for piece in _rest_of(area, holes))


def _rest_of(area: Area, holes: list[Area]) -> list[Area]:
    done, pieces = list[Area](), [area]
    for hole in holes:
        if not overlap(area, hole):
            continue
        # The holes come from the top down, so no later one reaches a piece above this one.
        done += [piece for piece in pieces if piece.bottom < hole.top]
        pieces = [part for piece in pieces if piece.bottom >= hole.top for part in _cut(piece, hole)]
    return sorted(done + pieces)


def _cut(area: Area, hole: Area) -> list[Area]:
    if not overlap(area, hole):
        return [area]
    level = area._replace(top=max(area.top, hole.top), bottom=min(area.bottom, hole.bottom))
    parts = [
        area._replace(bottom=hole.top - 1),
        level._replace(right=hole.left - 1),
        level._replace(left=hole.right + 1),
        area._replace(top=hole.bottom + 1),
    ]
    return [part for part in parts if part.top <= part.bottom and part.left <= part.right]
