"""Every block of a sheet that could be the table, and how likely each is."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.reading.grid.blocks import (
    Block,
    blocks_of,
    headless_block,
    plain_block,
    strips_of,
)
from rotation_core.workbook.reading.grid.context import Context, Guess
from rotation_core.workbook.reading.grid.crews import Crews, find_crews, guess_crews
from rotation_core.workbook.reading.grid.entries import Entries
from rotation_core.workbook.reading.grid.evidence import Likeness, share_of_days, table_kind
from rotation_core.workbook.reading.grid.from_table import prepared
from rotation_core.workbook.reading.grid.legend import Legend, find_legend
from rotation_core.workbook.reading.grid.list_guess import guess_list
from rotation_core.workbook.reading.grid.long_list import LongList, find_list
from rotation_core.workbook.reading.grid.matrix import guess_matrix
from rotation_core.workbook.reading.grid.matrix_reading import is_about_leave
from rotation_core.workbook.reading.grid.sides import sides_of
from rotation_core.workbook.sources.cells import Corners, Sheet, address, label_key, text_of
from rotation_core.workbook.values import vocabulary as words

_WHEN = words.labels("from") | words.labels("to")


@dataclass
class Candidate:
    """`whole` is the sheet that it stands on. `names` are its first few, and `size` its number of cells."""

    whole: Sheet
    shape: Block | LongList | Crews
    legend: Legend
    corners: Corners
    names: list[str]
    size: int
    people: float
    is_calendar: bool
    is_titled: bool

    @property
    def area(self) -> str:
        return f"{address(*self.corners[:2])}:{address(*self.corners[2:])}"

    @property
    def merit(self) -> float:
        return math.log10(self.size + 1) + 2 * self.people + self.is_titled - 4 * self.is_calendar

    def __str__(self) -> str:
        return f"{self.whole.name}!{self.area} ({listed(self.names, most=4)})"


def candidates_on(whole: Sheet, sheet: Sheet, context: Context) -> list[Candidate]:
    """`sheet` is the part of `whole` to look in."""
    legend = find_legend(whole)
    sheet = prepared(sheet, legend)
    if not sheet.rows:
        return []
    if crews := find_crews(sheet):
        return [_weighed(whole, crews, legend, context)]
    is_entry = Entries(sheet, context.values)
    shapes = list(_shapes(sheet, is_entry, context))
    if not shapes and (block := headless_block(sheet, is_entry) or plain_block(sheet, is_entry)):
        shapes = [block]
    return [_weighed(whole, shape, legend, context) for shape in shapes]


def _shapes(sheet: Sheet, is_entry: Entries, context: Context) -> Iterator[Block | LongList]:
    for strip in strips_of(sheet, is_entry):
        blocks = list(blocks_of(strip, is_entry))
        # Words that repeat in a list can look like entries under new labels. Only a gap ends a list.
        has_gaps = bool(blocks) and any(
            block.corners[0] - 1 not in strip.rows or block.titles for block in blocks[1:]
        )
        if len(blocks) > 1 and not has_gaps and (whole := find_list(strip, is_entry, context)):
            yield whole
            continue
        parts = [block.sheet for block in blocks] if len(blocks) > 1 else [strip]
        lists = [find_list(part, is_entry, context) for part in parts]
        yield from (found for found in lists if found)
        yield from (block for block, found in zip(blocks, lists, strict=False) if not found)


def _weighed(whole: Sheet, shape: Block | LongList | Crews, legend: Legend, context: Context) -> Candidate:
    sheet = shape.sheet
    if isinstance(shape, LongList):
        corners = (shape.header, min(shape.labels), shape.rows[-1], max(shape.labels))
        sides = [list(dict.fromkeys(map(text_of, shape.column(shape.worker)))), list(shape.labels.values())]
        corner, titles = shape.labels[shape.worker], [row for row in sheet.rows if row < shape.header]
    elif isinstance(shape, Crews):
        corners, titles, corner = shape.corners, [], ""
        sides = [shape.names(shape.spots), shape.names(shape.members)]
    else:
        corners, titles, corner = shape.corners, shape.titles, ""
        sides = [[], [text_of(value) for row in shape.top[-1:] for value in sheet.rows[row] if value]]
        with suppress(InputError):
            down, across = sides_of(shape, context.values)
            sides = [[name for name in side.names.values() if name] for side in (down, across)]
            corner = text_of(sheet.at(across.named_by, down.named_by))
    likeness = [Likeness.of(names, context.workers).people for names in sides]
    clues = [corner, *(value for row in titles[-3:] for value in sheet.rows[row] if value)]
    is_calendar = max(map(share_of_days, sides)) > 0.5 or len(_WHEN & set(map(label_key, sides[1]))) > 1
    return Candidate(
        whole,
        shape,
        legend,
        corners,
        sides[likeness[1] > likeness[0]],
        (corners[2] - corners[0]) * (corners[3] - corners[1]),
        max(*likeness, 0.5 * (label_key(corner) in words.WORKER)),
        is_calendar or any(is_about_leave(text_of(clue)) for clue in clues),
        table_kind(clues) is not None,
    )


def guess_ranges(candidate: Candidate, context: Context) -> Guess:
    shape = candidate.shape
    if isinstance(shape, Crews):
        return guess_crews(shape)
    return (
        guess_list(shape, candidate.whole, context)
        if isinstance(shape, LongList)
        else guess_matrix(shape, context)
    )
