"""Where a grid begins: the row that names its columns, and the column that names its rows."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from rotation_core.errors import InputError
from rotation_core.workbook.sources.cells import Sheet, Value, is_error, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

Fits = Callable[[Value], bool]

_ROWS_TO_SEARCH, _ROWS_TO_COMPARE = 60, 20
_CORNERS = words.WORKER | words.TASK | words.IDENTIFIER | words.FIRST_NAME | words.LAST_NAME | words.AMOUNT
_UNIT = re.compile(
    r"\(.*\)|\[.*\]|(in |per )?\W*(eur|usd|gbp|[€$£%]|h|hrs|min|hours|day|units?)( ?(/|per) ?\w+)?"
)


class NoGridError(InputError):
    """The sheet holds nothing like a grid, as against a grid with a fault in it."""


@lru_cache(maxsize=200_000, typed=True)
def _text_is_entry(text: str) -> bool:
    return is_number(text) or words.mark_of(text) in words.MARKS or is_error(text)


def is_entry(value: Value) -> bool:
    """Whether a cell looks like the inside of a grid: a number or a mark."""
    return _text_is_entry(value) if isinstance(value, str) else isinstance(value, bool) or is_number(value)


def no_grid(sheet: Sheet) -> InputError:
    row = next(iter(sheet.rows), 0)
    if len(sheet.rows) > 1 and [at for at in sheet.rows if len(sheet.filled(at)) > 1] == [row]:
        fault = "the grid is empty. Fill in a cost or a mark for each pair that is allowed."
        return sheet.error(row + 1, sheet.filled(row)[1], fault, NoGridError)
    return sheet.error(
        row,
        sheet.filled(row)[0] if sheet.rows else 0,
        "no grid was found here. Put the tasks across the top and the workers down the left, with "
        '"Worker" in the corner, and fill in a cost or a mark for each pair that is allowed. '
        'For marks of your own, such as Expert, set "Qualified mark".',
        NoGridError,
    )


def find_header(sheet: Sheet, fits: Fits) -> tuple[int, list[int]]:
    """The header's row, and the rows of the grid's body."""
    order, top = list(sheet.rows), _Top(sheet, fits)
    at = top.widest_header()
    row, above = order[at], order[max(at - 1, 0)]
    if above == row or not top.could_name(above, row):
        return row, order[at + 1 :]
    texts = top.texts(row)
    if all(map(_UNIT.fullmatch, texts[1:])):
        return above, order[at + 1 :]
    if top.has_corner(row):
        return row, order[at + 1 :]
    has_repeats = len(set(texts)) < len(texts)
    is_right_above = above == row - 1 and top.filled[above][0] == top.filled[row][0]
    if is_right_above and (top.has_corner(above) or has_repeats):
        # A first worker whose cells are all faulty must be asked about, not taken for the header.
        return above, order[at:]
    return above if has_repeats else row, order[at + 1 :]


def _is_corner(label: str) -> bool:
    """Such as "Worker", "Operator ID" or "Name / Task"."""
    keys = {label_key(word) for word in re.findall(r"\w+", label[:200])}
    return label_key(label) in _CORNERS or (bool(keys) and keys <= _CORNERS)


class _Top:
    """The first rows of a sheet: the columns that each fills, and those where it has entries."""

    def __init__(self, sheet: Sheet, fits: Fits) -> None:
        self.sheet, self.rows = sheet, list(sheet.rows)[: _ROWS_TO_SEARCH + _ROWS_TO_COMPARE]
        self.filled = {row: sheet.filled(row) for row in self.rows}
        self.entries = {row: {at for at in self.filled[row] if fits(sheet.at(row, at))} for row in self.rows}

    def texts(self, row: int) -> list[str]:
        return [name_key(self.sheet.at(row, column)) for column in self.filled[row]]

    def data_columns(self, row: int) -> set[int]:
        return self.entries[row] - {self.filled[row][0]}

    def has_corner(self, row: int) -> bool:
        first = (column for column in self.filled[row][:3] if column not in self.entries[row])
        return any(_is_corner(text_of(self.sheet.at(row, column))) for column in first)

    def could_name(self, above: int, row: int) -> bool:
        texts = self.texts(above)
        return set(self.filled[above]) >= set(self.filled[row]) and len(set(texts)) == len(texts) > 1

    def widest_header(self) -> int:
        """The index of the row that names the most columns of entries."""
        best, best_width = None, 0
        for at, row in enumerate(self.rows[:_ROWS_TO_SEARCH]):
            below = [
                one for one in self.rows[at + 1 : at + 1 + _ROWS_TO_COMPARE] if len(self.filled[one]) > 1
            ]
            if not below or not self.data_columns(below[0]):
                continue
            has_corner = self.has_corner(row)
            if (
                self.data_columns(row)
                and not has_corner
                and (best is not None or not self._heads(row, below))
            ):
                continue
            if best is not None and best_width > 2 and self.has_corner(self.rows[best]) and not has_corner:
                continue
            named = len(set(self.filled[row]) & set().union(*map(self.data_columns, below)))
            if named and named + has_corner > best_width:
                best, best_width = at, named + has_corner
        if best is None:
            raise no_grid(self.sheet)
        return best

    def _heads(self, row: int, below: list[int]) -> bool:
        """Numbers and marks can name tasks, but then something else must show that the row is no worker's."""
        is_indented = self.filled[row][0] > min(self.filled[one][0] for one in below)
        return is_indented or 2 * len(self.entries[row]) < len(self.filled[row]) - 1


def column_labels(sheet: Sheet, header: int, first_row: int) -> dict[int, str]:
    """Each column's name. Merged headers lend theirs from the row above, where one is missing or repeated."""
    labels = {column: text_of(sheet.value(header, column)) for column in sheet.filled(header)}
    if header - 1 not in sheet.rows:
        return labels
    upper = {column: text_of(sheet.at(header - 1, column)) for column in sheet.filled(header - 1)}
    if len(upper) > 1:
        repeated = len(set(map(name_key, labels.values()))) < len(labels)
        for column in list(labels) if repeated else ():
            group = max((at for at in upper if at <= column), default=None)
            if (
                group is not None
                and label_key(upper[group]) not in _CORNERS
                and column > sheet.filled(first_row)[0]
            ):
                labels[column] = f"{upper[group]} {labels[column]}"
        labels = upper | labels
    return dict(sorted(labels.items()))


def find_name_columns(
    sheet: Sheet, header: int, labels: dict[int, str], body: list[int], fits: Fits
) -> list[int]:
    """One column, or two where first and last names stand apart."""
    rows = [row for row in body[:200] if len(sheet.filled(row)) > 1]
    first = min(sheet.filled(row)[0] for row in rows)

    def labelled(kind: frozenset[str]) -> list[int]:
        return [column for column, label in labels.items() if label_key(label) in kind][:1]

    def values(column: int) -> list[Value]:
        return [value for row in rows if (value := sheet.at(row, column)) is not None]

    def holds_words(column: int) -> bool:
        return 2 * sum(map(fits, values(column))) < len(values(column)) > len(rows) / 2

    if labelled(words.FIRST_NAME) and (last := labelled(words.LAST_NAME) or labelled(words.WORKER)):
        return labelled(words.FIRST_NAME) + last
    named = labelled(words.WORKER | words.LAST_NAME)
    if named and values(named[0]) and (named[0] == first or float not in map(type, values(named[0]))):
        return named
    for column in range(first, first + 4):
        if label_key(labels.get(column)) in words.ABOUT_A_WORKER | words.IDENTIFIER:
            continue
        if holds_words(column):
            return [column]
        if values(column) and column > first:
            break
    if named and not values(named[0]):
        return named
    label = labels.get(first, "")
    is_plain = not label or _is_corner(label) or not all(map(fits, values(first)))
    if not is_plain and not is_numbering(label, values(first)):
        raise sheet.error(
            header,
            first,
            f"the column {shown(label)} could be a task, or the workers' names. If it holds the names, "
            'call it "Worker". If not, add a column of names on its left.',
        )
    return [first]


def is_numbering(label: str, values: Sequence[Value]) -> bool:
    """Whether a column of numbers tells people apart, going by its label or by its counting up."""
    if "#" in label or any(
        label_key(word) in words.IDENTIFIER | words.WORKER for word in re.split(r"[\W_]+", label)
    ):
        return True
    numbers = [int(text) for value in values if (text := text_of(value)).isdecimal()]
    return len(numbers) == len(values) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
