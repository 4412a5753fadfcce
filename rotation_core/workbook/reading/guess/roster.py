"""Guesses the ranges of a schedule whose people and tasks are known already. Its days may have any labels."""

from itertools import islice

from rotation_core.workbook.layout.ranges import crossing
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.reading.grid.evidence import is_a_day
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names
from rotation_core.workbook.values.numbers import is_number

_NOT_DAYS = words.ABOUT_A_WORKER | words.TOTAL


def guess_roster(sheet: Sheet, workers: Names, tasks: Names) -> tuple[Sheet, Table]:
    """The sheet is turned, if need be, so that its days run across."""
    sheet = sheet.turned() if not sheet.is_turned and _has_days_down(sheet, workers, tasks) else sheet
    by_task = _frame_by_task(sheet, workers, tasks)
    header, left, columns = by_task or _frame_of(sheet, workers, tasks)
    rows = range(header + 1, max(sheet.rows) + 1)
    names, dates = (
        crossing(rows, [left]),
        crossing(range(header - _has_slots(sheet, header, columns), header + 1), columns),
    )
    people, duties = ((), names) if by_task else (names, ())
    return sheet, Table("rota", (sheet.name,), people, duties, dates, crossing(rows, columns))


def _frame_by_task(sheet: Sheet, workers: Names, tasks: Names) -> tuple[int, int, list[int]] | None:
    """As `_frame_of`, where the tasks are down the side and the names in the cells."""
    firsts = {row: sheet.at(row, sheet.filled(row)[0]) for row in sheet.rows}
    named = [row for row, cell in firsts.items() if tasks.get(cell) is not None and workers.get(cell) is None]
    left = sheet.filled(named[0])[0] if named else 0
    above = [row for row in sheet.rows if named and row < named[0] and len(sheet.rows[row]) > left + 1]
    if not above or sum(workers.get(sheet.at(row, left)) is not None for row in sheet.rows) >= len(named):
        return None
    columns = [
        at
        for at in sheet.filled(above[-1])
        if at > left and label_key(sheet.at(above[-1], at)) not in _NOT_DAYS
    ]
    return above[-1], left, columns


def _has_slots(sheet: Sheet, header: int, columns: list[int]) -> bool:
    """Whether each day is headed once, in the row above, over its slots."""
    labels = [text_of(sheet.at(header, at)) for at in columns]
    above = text_of(sheet.at(header - 1, columns[0])) if columns else ""
    return bool(above) and (len(set(labels)) < len(labels) or (is_a_day(above) and not is_a_day(labels[0])))


def holds_a_roster(sheet: Sheet, workers: Names, tasks: Names) -> bool:
    """Whether it sets our people and our tasks against days."""
    cells = {cell for row in islice(sheet.rows.values(), 100) for cell in row[:50] if cell is not None}
    n_days = sum(is_a_day(text_of(cell)) for cell in cells)
    n_tasks = sum(tasks.get(cell) is not None for cell in cells)
    has_people = any(workers.get(cell) is not None or workers.likely(cell) for cell in cells)
    return n_days > 0 and n_tasks >= min(2, len(tasks)) and has_people


def _frame_of(sheet: Sheet, workers: Names, tasks: Names) -> tuple[int, int, list[int]]:
    """The row of days, the column of names, and each day's column."""
    wide = [row for row in sheet.rows if len(sheet.filled(row)) > 1]
    first = next(
        (
            row
            for row in sheet.rows
            if workers.get(sheet.at(row, sheet.filled(row)[0])) is not None and row > min(sheet.rows)
        ),
        None,
    )
    corners = [row for row in wide if label_key(sheet.at(row, sheet.filled(row)[0])) in words.WORKER]
    above = corners[:1] or [row for row in sheet.rows if first is not None and row < first]
    if first is None or not above or above[-1] > first:
        row = next(iter(sheet.rows), 0)
        raise sheet.error(
            row,
            0,
            "no schedule was found here. It needs the days across the top and the workers down the left.",
        )
    header, left = above[-1], sheet.filled(first)[0]
    columns = [
        at
        for at in sheet.filled(header)
        if at > left and label_key(sheet.at(header, at)) not in words.ABOUT_A_WORKER | words.TOTAL
    ]
    while len(columns) > 1 and _is_a_remark(sheet, header, columns, tasks):
        columns.pop()
    for at in (at for at in columns if label_key(sheet.at(header, at)) in words.TASK):
        raise sheet.error(header, at, "this is a list. Put the days across the top, and a task in each cell.")
    return header, left, columns


def _is_a_remark(sheet: Sheet, header: int, columns: list[int], tasks: Names) -> bool:
    """Whether the last of `columns` is someone's own, beside the days."""
    *labels, label = (text_of(sheet.at(header, at)) for at in columns)
    cells = {sheet.at(row, columns[-1]) for row in sheet.rows if row > header} - {None}
    is_like_a_day = (
        label in labels
        or is_a_day(label)
        or is_number(label)
        or not all(is_a_day(one) or labels.count(one) > 1 for one in labels[:1])
    )
    is_set_apart = columns[-1] - columns[0] >= len(columns)
    has_days_work = any(tasks.get(cell) is not None or str(cell).startswith("(") for cell in cells)
    return (
        label_key(label) not in words.TASK
        and not has_days_work
        and (not is_like_a_day or (is_set_apart and not is_a_day(label) and label not in labels))
    )


def _has_days_down(sheet: Sheet, workers: Names, tasks: Names) -> bool:
    def is_named(cell: Value) -> bool:
        return workers.get(cell) is not None or tasks.get(cell) is not None

    firsts = [sheet.at(row, sheet.filled(row)[0]) for row in islice(sheet.rows, 30)]
    return (
        not any(map(is_named, firsts))
        and sum(is_a_day(text_of(cell)) or is_number(cell) for cell in firsts) > 0
        and any(sum(map(is_named, row[:200])) > 1 for row in islice(sheet.rows.values(), 5))
    )
