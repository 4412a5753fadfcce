"""A box to tick for each level of each task, made into one level a task."""

from itertools import islice

from rotation_core.workbook.sources.cells import Sheet, Spot, Value
from rotation_core.workbook.values import vocabulary as words

_SCALES = [list(scale) for scale in ("012345", "01234", "12345", "0123", "1234", "123", "iluo")]


def with_boxes_as_levels(sheet: Sheet) -> Sheet:
    """The highest ticked box gives the level, which goes into the first of the task's columns."""
    for header in islice(sheet.rows, 30):
        marks = [words.mark_of(cell) for cell in sheet.rows[header][:1000]]
        for scale in _SCALES:
            starts = [
                at
                for at, mark in enumerate(marks)
                if mark == scale[0] and marks[at : at + len(scale)] == scale and sheet.at(header - 1, at)
            ]
            boxes = [start + step for start in starts for step in range(len(scale))]
            if len(starts) > 1 and _are_ticked(sheet, header, boxes, starts):
                return sheet.edited(_levels(sheet, header, starts, len(scale)))
    return sheet


def _are_ticked(sheet: Sheet, header: int, boxes: list[int], starts: list[int]) -> bool:
    below = [row for row in sheet.rows if row > header][:20]
    cells = [cell for row in below for at in boxes if (cell := sheet.at(row, at)) is not None]
    is_one_task_each = all(
        sheet.at(header - 1, at) in (None, sheet.at(header - 1, at - 1)) for at in set(boxes) - set(starts)
    )
    return is_one_task_each and 2 * sum(map(_is_a_tick, cells)) > len(cells)


def _is_a_tick(value: Value) -> bool:
    return words.mark_of(value) in words.YES | words.CROSS | {"1"}


def _levels(sheet: Sheet, header: int, starts: list[int], width: int) -> dict[Spot, Value]:
    edits: dict[Spot, Value] = {}
    for start in starts:
        boxes = range(start, start + width)
        edits |= {(header - 1, at): None for at in boxes[1:]}
        for row in (row for row in sheet.rows if row >= header):
            ticked = [at for at in boxes if row > header and _is_a_tick(sheet.at(row, at))]
            edits |= {(row, at): None for at in boxes}
            if ticked:
                edits[row, start] = sheet.at(header, ticked[-1])
    return edits
