"""Find a grid on a sheet, among its titles, notes, totals and extra columns.

Whatever is left out is said in a note. Where a row or column could be either data or decoration, the
reader asks instead of choosing.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from rotation_core.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.reading.grid.headers import (
    Fits,
    column_labels,
    find_header,
    find_name_columns,
    is_entry,
    is_numbering,
    no_grid,
)
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    Value,
    column_letters,
    label_key,
    shown,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import reading

Combine = Callable[[list[float]], float]

_EXTREMES: dict[str, Combine] = {"max": max, "min": min}
_NOT_TASKS = words.TOTAL | words.TOTAL_OR_NAME | words.IDENTIFIER | words.ABOUT_A_WORKER | words.WORK_DETAILS


@dataclass
class Layout:
    """`rows` and `columns` map each place in the grid to its name. `extras` are set aside by their label."""

    sheet: Sheet
    header: int
    name_column: int
    rows: dict[int, str] = field(default_factory=dict)
    columns: dict[int, str] = field(default_factory=dict)
    extra_rows: dict[int, str] = field(default_factory=dict)
    extra_columns: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def row_names(self) -> list[tuple[str, Spot]]:
        return [(name, (row, self.name_column)) for row, name in self.rows.items()]

    def column_names(self) -> list[tuple[str, Spot]]:
        return [(name, (self.header, column)) for column, name in self.columns.items()]


def find_grid(
    sheet: Sheet,
    fits: Fits = is_entry,
    extra_rows: frozenset[str] = frozenset(),
    extra_columns: frozenset[str] = frozenset(),
) -> Layout:
    header, body = find_header(sheet, fits)
    labels = column_labels(sheet, header, body[0])
    name_columns = find_name_columns(sheet, header, labels, body, fits)
    layout = Layout(sheet, header, name_columns[0])
    require_size(len(body) // 2, len(labels) // 2, 1)
    skipped = _sort_columns(layout, labels, name_columns, body, fits, extra_columns)
    skipped_rows = [row for row in sheet.rows if row < body[0] and row != header]
    skipped_rows += _sort_rows(layout, name_columns, body, fits, extra_rows)
    skipped += _unnamed_columns(layout, {*labels, *name_columns}, fits)
    if not layout.rows or not layout.columns:
        raise no_grid(sheet)
    require_size(len(layout.rows), len(layout.columns), 1)
    _doubt_totals(layout)
    parts = [f"row {row + 1} ({shown(sheet.at(row, sheet.filled(row)[0]))})" for row in skipped_rows]
    parts += [
        f"column {column_letters(at)}" + (f" ({shown(labels[at])})" if at in labels else "") for at in skipped
    ]
    if parts:
        layout.notes.append(f"{sheet.name}: skipped {listed(parts, most=12)}.")
    return layout


def _sort_columns(
    layout: Layout,
    labels: dict[int, str],
    name_columns: list[int],
    body: list[int],
    fits: Fits,
    extras: frozenset[str],
) -> list[int]:
    sheet, skipped = layout.sheet, []
    for column, label in labels.items():
        if column in name_columns:
            continue
        key = label_key(label)
        values = [
            value
            for row in body
            if (value := sheet.at(row, column)) is not None and value != sheet.at(layout.header, column)
        ]
        is_text = bool(values) and not any(fits(value) or _is_near_number(value) for value in values)
        is_beside = not values and (len(label.split()) > 4 or column - 1 not in {*labels, *name_columns})
        is_leading = column < name_columns[0] and (key in words.PLACE or is_numbering(label, values))
        is_task = key in words.DETAIL_OR_TASK and values and all(len(text_of(one)) < 7 for one in values)
        if key in extras:
            layout.extra_columns[column] = key
        elif is_text or is_beside or is_leading or (key in _NOT_TASKS and not is_task) or label == "#":
            skipped.append(column)
        else:
            layout.columns[column] = label
    left = [column for column in layout.columns if column < name_columns[0]]
    if 0 < len(left) < len(layout.columns):
        raise sheet.error(
            layout.header,
            left[0],
            f"the column {shown(labels[left[0]])} stands left of the names, and could be a task or not. "
            'Move it to their right if it is a task, or call it "Note" if it is not.',
        )
    return skipped


def _is_near_number(value: Value) -> bool:
    """A number with a slip or an unknown unit, which must be asked about and not passed over."""
    return (
        isinstance(value, str)
        and re.fullmatch(r"\W?\d[\d.,]* ?\D{1,8}", value.strip()) is not None
        and not re.fullmatch(r"\d+(st|nd|rd|th|[A-Z])", value.strip())
    )


def _sort_rows(
    layout: Layout,
    name_columns: list[int],
    body: list[int],
    fits: Fits,
    extras: frozenset[str],
) -> list[int]:
    sheet, skipped = layout.sheet, []
    columns = list(layout.columns)

    def has_entries(row: int) -> bool:
        return any(fits(sheet.at(row, column)) for column in columns)

    def repeats_header(row: int, cells: list[int]) -> bool:
        is_same = all(name_key(sheet.at(row, at)) == name_key(layout.columns[at]) for at in cells)
        return is_same and len(cells) > has_entries(row)

    last_data = max(filter(has_entries, body), default=-1)
    after_gap = after_total = False
    for before, row in zip([layout.header, *body], body, strict=False):
        name = " ".join(filter(None, (text_of(sheet.at(row, column)) for column in name_columns)))
        key = label_key(name or sheet.at(row, sheet.filled(row)[0]))
        cells = list(islice((column for column in columns if sheet.at(row, column) is not None), 3))
        after_gap |= row > before + 1 and bool(layout.rows)
        is_below = row > last_data and (after_total or (after_gap and _apart(sheet, row, last_data)))
        is_note = is_below or _is_remark(name)
        is_legend = len(cells) == 1 and words.mark_of(name) in words.MARKS and row >= last_data and after_gap
        if key in extras and not repeats_header(row, cells):
            layout.extra_rows[row] = key
        elif key in words.TOTAL or (_names_a_total(name) and _is_sum(layout, row=row)):
            skipped.append(row)
            after_total = True
        elif (
            is_legend
            or (key in words.TOTAL_OR_NAME and _sums_up(layout, row, key, after_total))
            or repeats_header(row, cells)
            or (is_note and not has_entries(row))
        ):
            skipped.append(row)
        elif not name:
            is_rule = all(set(text_of(sheet.at(row, at))) <= set("-–—") for at in columns)
            if not is_rule and not _is_sum(layout, row=row):
                raise sheet.error(
                    row, layout.name_column, "this row has entries but no name. Type one, or delete the row."
                )
            skipped.append(row)
        elif len(cells) == 1 and name.endswith(":"):
            skipped.append(row)
        else:
            if len(columns) > 2 and cells == columns[:1] and row == last_data and row > before + 1:
                raise sheet.error(
                    row,
                    layout.name_column,
                    f"{shown(name)} stands apart from the grid, and could be a worker or a note. Delete the "
                    "empty row above it if it is a worker, or end it with a colon if it is a note.",
                )
            layout.rows[row] = name
    return skipped


def _sums_up(layout: Layout, row: int, key: str, after_total: bool) -> bool:
    """Whether a row called Max, say, holds the largest of each column and is no person."""
    combine = _EXTREMES.get(key, sum)
    return after_total or (len(layout.rows) > 2 and _is_sum(layout, row=row, combine=combine))


def _apart(sheet: Sheet, row: int, last_data: int) -> bool:
    return any(between not in sheet.rows for between in range(last_data + 1, min(row, last_data + 10_000)))


def _names_a_total(name: str) -> bool:
    return any(label_key(word) in words.TOTAL for word in name.split())


def _is_remark(text: str) -> bool:
    parts = text.split()
    is_sentence = len(parts) > 2 and any(part.islower() for part in parts[1:]) and not parts[0].islower()
    return (
        is_sentence
        or len(parts) > 4
        or re.search(r"[:=]\s|:$|^[*#(]|^notes?\b|^\W*$", text, re.IGNORECASE) is not None
    )


def _unnamed_columns(layout: Layout, named: set[int], fits: Fits) -> list[int]:
    sheet, skipped = layout.sheet, []
    widest = max((len(sheet.rows[row]) for row in layout.rows), default=0)
    for column in (column for column in range(widest) if column not in named):
        rows = [row for row in layout.rows if sheet.at(row, column) is not None]
        entries = [row for row in rows if fits(sheet.at(row, column))]
        is_inside = column > layout.name_column and (column - 1 in named or column < max(named))
        if entries and is_inside and not _is_sum(layout, column=column):
            cure = "Type one, or delete the column."
            if sheet.delimiter and column > max(named):
                cure += f' If a number or name holds a "{sheet.delimiter}", put it in quotation marks.'
            fault = f"row {entries[0] + 1} has an entry in this column, but the column has no name."
            raise sheet.error(layout.header, column, f"{fault} {cure}")
        skipped += [column] if rows else []
    return skipped


def _doubt_totals(layout: Layout) -> None:
    """A last row or column that adds up the others is a total if its name says so, and a doubt if not."""
    for places, side, word in ((layout.columns, "column", "task"), (layout.rows, "row", "worker")):
        last, name = next(reversed(places.items()))
        if len(places) > 2 and _is_sum(layout, *((last, None) if side == "row" else (None, last))):
            if _names_a_total(name):
                del places[last]
                layout.notes.append(f"{layout.sheet.name}: skipped the {side} {shown(name)}, a total.")
            elif len(layout.rows) > 1 and len(layout.columns) > 1:
                layout.notes.append(
                    f"{layout.sheet.name}: {shown(name)} was read as a {word}, though it equals "
                    "the sum of the "
                    'others. If it is a total, call it "Total".'
                )


def _is_sum(
    layout: Layout, row: int | None = None, column: int | None = None, combine: Combine = sum
) -> bool:
    def amount(at_row: int, at_column: int) -> float | None:
        value = layout.sheet.at(at_row, at_column)
        if found := reading(value) if isinstance(value, str) else None:
            return found.comma if found.point is None else found.point
        return value if isinstance(value, float) else None

    def combines(given: float | None, parts: list[float | None]) -> bool:
        numbers = [part for part in parts if part is not None]
        return bool(given and numbers and math.isclose(given, combine(numbers), rel_tol=1e-6))

    if row is not None:
        before = [one for one in layout.rows if one < row]
        return all(combines(amount(row, at), [amount(one, at) for one in before]) for at in layout.columns)
    assert column is not None
    before = [one for one in layout.columns if one < column]
    return all(combines(amount(at, column), [amount(at, one) for one in before]) for at in layout.rows)
