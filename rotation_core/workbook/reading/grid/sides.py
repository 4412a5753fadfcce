"""The two sides of a block, and the name of each row and column. The same code reads both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice, left_open
from rotation_core.workbook.reading.grid.blocks import Block
from rotation_core.workbook.reading.grid.entries import SAMPLE, are_twins, is_corner
from rotation_core.workbook.reading.grid.evidence import share_of_people
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    Value,
    column_letters,
    label_key,
    line_words,
    shown,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

# Stands for the row or column of names, where a table has none.
UNNAMED = -1


@dataclass
class Side:
    """A block's rows, or its columns. Each is a line, and a label stands across it.

    Attributes:
        names: each line's name, which may be empty.
        named_by: the column (or row) that holds the names.
        others: the further columns (or rows) of labels, each with its own heading.
        surnames: the column that holds those, where they stand apart.
    """

    sheet: Sheet
    is_rows: bool
    names: dict[int, str]
    named_by: int
    others: dict[int, str] = field(default_factory=dict)
    surnames: int | None = None

    @property
    def name_bands(self) -> list[int]:
        return [self.named_by] if self.surnames is None else [self.named_by, self.surnames]

    def spot(self, line: int, across: int) -> Spot:
        return (line, across) if self.is_rows else (across, line)

    def at(self, line: int, across: int) -> Value:
        return self.sheet.at(line, across) if self.is_rows else self.sheet.at(across, line)

    def name_spot(self, line: int) -> Spot:
        return self.spot(line, max(self.named_by, 0))

    def described(self, line: int) -> str:
        first = self.sheet.at(line, self.sheet.filled(line)[0]) if self.is_rows else None
        name = self.names.get(line) or first
        return line_words(self.is_rows, line) + (f" ({shown(name)})" if name is not None else "")

    def spread(self, across: int) -> dict[int, str]:
        """A label for each line, where one stands for those after it, as a merged cell does."""
        labels, last = {}, ""
        for line in self.names:
            last = labels[line] = text_of(self.at(line, across)) or last
        return labels


def sides_of(block: Block, values: Values) -> tuple[Side, Side]:
    sheet, headings = block.sheet, _headings(block)
    name_columns = _name_columns(block, headings, values["names_in"])
    names = {
        row: " ".join(filter(None, (text_of(sheet.at(row, at)) for at in name_columns))) for row in block.body
    }
    if name_columns == [UNNAMED]:
        names = {row: f"Worker {number}" for number, row in enumerate(block.body, start=1)}
    columns = {at: headings.get(at, "") for at in block.columns if at not in name_columns}
    labelled = [at for at in columns if at in block.text_columns or is_identifier(columns[at])]
    down = Side(sheet, True, names, name_columns[0], {at: columns[at] for at in labelled}, *name_columns[1:])
    if not block.top:
        return down, Side(
            sheet, False, {at: f"Task {number}" for number, at in enumerate(columns, start=1)}, UNNAMED
        )
    header = _header(block)
    others = {row: text_of(sheet.at(row, name_columns[0])) for row in block.top if row != header}
    return down, Side(sheet, False, columns, header, others)


def is_identifier(label: str) -> bool:
    found = words.plain_words(label)
    return (
        "#" in label
        or label_key(label) in words.IDENTIFIER
        or (is_corner(label) and found[-1] in words.IDENTIFIER)
    )


def counts_up(values: Sequence[Value]) -> bool:
    numbers = [int(text) for value in values if (text := text_of(value)).isdecimal()]
    return len(numbers) == len(values) > 2 and all(after - before == 1 for before, after in pairwise(numbers))


def _header(block: Block) -> int:
    """The row that best tells the columns apart. Rows of Actual and Target name nothing."""
    columns = [at for at in block.columns[:SAMPLE] if at not in block.text_columns]

    def merit(row: int) -> tuple[bool, float, bool, bool, bool, int]:
        labels = [label for at in columns if (label := name_key(block.sheet.at(row, at)))]
        has_corner = any(is_corner(block.sheet.at(row, at)) for at in block.columns[:4])
        is_prose = sum(map(len, labels)) > 40 * len(labels) or all(label[0] in "([" for label in labels[:2])
        has_words = not all(any(map(str.isdigit, label)) for label in labels)
        is_full = len(labels) >= 0.8 * len(columns) and len(set(labels)) > 1
        return (
            not are_twins(labels),
            is_full + len(set(labels)) / 1000,
            not is_prose,
            has_corner,
            has_words,
            row,
        )

    return max(block.top, key=merit)


def _headings(block: Block) -> dict[int, str]:
    """Each column's label. One that is merged downwards stands in another row than the rest."""
    if not block.top:
        return {}
    header, headings = _header(block), {}
    twins = [
        row
        for row in block.top
        if are_twins([text_of(one) for one in block.sheet.rows[row] if one is not None][1:])
    ]
    for row in sorted(block.top, key=lambda row: -abs(row - header)):
        is_near = abs(row - header) < 3
        for at in block.sheet.filled(row) if is_near else ():
            if (
                row not in twins
                or label_key(block.sheet.at(row, at)) not in words.COUNTING | words.NOT_COUNTING
            ):
                headings[at] = text_of(
                    block.sheet.value(row, at) if row == header else block.sheet.at(row, at)
                )
    return headings


def _name_columns(block: Block, headings: dict[int, str], given: str | None) -> list[int]:
    """One column, or two where first and last names stand apart."""
    if given:
        return [_given_column(block, headings, given)]

    def labelled(kind: frozenset[str]) -> list[int]:
        return [at for at, label in sorted(headings.items()) if label_key(label) in kind][:1]

    if labelled(words.FIRST_NAME) and (last := labelled(words.LAST_NAME) or labelled(words.WORKER)):
        return labelled(words.FIRST_NAME) + last
    first, named = block.columns[0], labelled(words.WORKER | words.LAST_NAME)
    if named == [first] and not any(
        at in block.text_columns for at in named + labelled(words.WORKER - {label_key(headings[first])})
    ):
        return named
    n_rows = sum(len(block.sheet.rows[row]) > first + 1 for row in block.body[:SAMPLE])

    def merit(at: int) -> float:
        label, names = headings.get(at, ""), [text_of(value) for value in block.column(at)]
        key = label_key(label)
        is_aside = key in words.ABOUT_A_WORKER | words.PLACE or is_identifier(label)
        is_prose = sum(len(name) > 60 or "@" in name[1:] for name in names) > len(names) / 2
        is_names = key in words.WORKER | words.LAST_NAME or words.plain_words(label)[-1:] in (
            ("name",),
            ("title",),
        )
        by_label = 1.0 if is_names else 0.5 * is_corner(label)
        distinct = min(len(set(names)) / max(n_rows, 1), 1)
        return (
            2 * distinct
            + by_label
            + 1.5 * share_of_people(names)
            - 1.2 * is_aside
            - is_prose
            - 0.02 * min(at - first, 20)
        )

    if block.text_columns and merit(best := max(block.text_columns, key=merit)) > 0.2:
        return [best]
    label = headings.get(first, "")
    if named or (
        block.top
        and (not label or is_corner(label) or is_identifier(label) or counts_up(block.column(first)))
    ):
        return named or [first]
    if first in block.text_columns:
        return [first]
    sample = listed(text_of(value) for value in block.column(first)[:3])
    raise left_open(
        asking(
            block.sheet.error(
                (block.top or block.body)[0], first, "this table has no column of names. Who are the people?"
            ),
            choice("Each row is a person: number them", names_in="none", people="down the side"),
            choice(
                f"Column {column_letters(first)} names them: {sample}…",
                names_in=column_letters(first),
                people="down the side",
            ),
        )
    )


def _given_column(block: Block, headings: dict[int, str], given: str) -> int:
    key = re.sub("^column ", "", name_key(given))
    by_label = [at for at, label in headings.items() if name_key(label) == key]
    by_letter = [at for at in block.columns if column_letters(at).lower() == key]
    if found := by_letter or by_label or ([UNNAMED] if key == "none" else []):
        return found[0]
    raise block.sheet.error(
        block.corners[0],
        block.corners[1],
        f"Names in says {shown(given)}, but this table has no such column. Correct it, or clear it.",
    )
