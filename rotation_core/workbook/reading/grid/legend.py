"""A sheet's key to its own marks: "3 = works alone", or marks with their meanings beside or below them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.scales import Step, step_of

_IN_ONE_CELL = re.compile(
    r"(?:^|(?<=[\s,;|:(]))(?:(?i:level|stufe|niveau|n[ií]vel) ?|L(?=\d))?"
    r"(\d{1,3}%?|[A-Za-z]|[A-Z]{2,3}(?= ?=)|[^\w\s,;|:=()-]\ufe0f?)"
    r"(?: ?[=:：＝] ?| ?[-–] |(?<=\d)[-–.)] ?|(?<=[\u2300-\u2bff\ufe0f\U0001f300-\U0001f7ff]) )(?=[^\W\d])"
)
_LONGEST, _ROWS_AT_EACH_END, _MOST_COLUMNS = 11, 100, 300


@dataclass
class Legend:
    """`meanings` is by mark, as `mark_of` gives it. `cells` is where the legend stands."""

    meanings: dict[str, str] = field(default_factory=dict)
    cells: list[Spot] = field(default_factory=list)
    start: Spot | None = None

    def step(self, mark: str) -> Step | None:
        meaning = self.meanings.get(mark, "")
        return Step.ALONE if words.mark_of(meaning) in words.YES else step_of(meaning)


Line = tuple[str, str, list[Spot]]


def find_legend(sheet: Sheet) -> Legend:
    """Only lines that speak of skill count, so that no part of the table is taken for a legend."""
    legend, order = Legend(), list(sheet.rows)
    rows = dict.fromkeys([*order[:_ROWS_AT_EACH_END], *order[-_ROWS_AT_EACH_END:]])
    texts = [
        (row, column)
        for row in rows
        for column, value in enumerate(islice(sheet.rows[row], _MOST_COLUMNS))
        if isinstance(value, str) and len(value) > 2 and not value[1:].isdecimal()
    ]
    for lines in [*_written_out(sheet, texts), *_side_by_side(sheet, texts)]:
        marks, steps = {mark for mark, _, _ in lines}, [step_of(meaning) for _, meaning, _ in lines]
        known = [step for step in steps if step is not None]
        top, left = min(spot for line in lines for spot in line[2])
        headings = [
            spot
            for spot in ((top - 1, left), (top - 1, left + 1), (top, left - 1))
            if _is_heading(sheet.at(*spot))
        ]
        are_signs = len(lines) > 2 and all(len(line[2]) == 1 and not line[0].isalnum() for line in lines)
        is_telling = are_signs or (len(set(known)) > 1 and 2 * len(known) >= len(lines))
        is_headed = any(_says_legend(sheet.at(*one)) for one in headings)
        if len(lines) == 1 and marks <= words.MARKS and (is_headed or "=" in text_of(sheet.at(top, left))):
            # It may stand within a title, which has more to tell.
            legend.meanings.setdefault(*lines[0][:2])
            legend.cells += [*lines[0][2], *headings] if is_headed else []
            legend.start = legend.start or (top, left)
        elif 1 < len(marks) == len(lines) <= _LONGEST and (is_telling or is_headed):
            legend.meanings = {mark: meaning for mark, meaning, _ in lines} | legend.meanings
            legend.cells += [*(spot for line in lines for spot in line[2]), *headings, *_echoes(sheet, lines)]
            legend.start = min(legend.cells)
    return legend


def _echoes(sheet: Sheet, lines: list[Line]) -> list[Spot]:
    """A column that gives each line's mark again, as a sample of its colour."""
    for step in range(1, 5):
        spots = [(cells[-1][0], cells[-1][1] + step) for _, _, cells in lines]
        if all(_mark(sheet.at(*spot)) == line[0] for spot, line in zip(spots, lines, strict=True)):
            return spots
    return []


def _is_heading(value: Value) -> bool:
    return isinstance(value, str) and (label_key(value) in words.LEGEND or _says_legend(value))


def _says_legend(value: Value) -> bool:
    return not words.LEGEND.difference(words.LEVEL, words.ABOUT_SKILLS).isdisjoint(
        words.plain_words(value)[:1]
    )


def _is_mark(value: Value) -> bool:
    return (type(value) is float and 0 <= value <= 100) or (
        isinstance(value, str) and 0 < len(text_of(value).rstrip("%")) < 3 + value.endswith("%")
    )


def _mark(value: Value) -> str:
    mark = words.mark_of(value)
    return f"{int(mark[:-1]) / 100:g}" if re.fullmatch(r"\d+%", mark) else mark


def _written_out(sheet: Sheet, texts: list[Spot]) -> Iterator[list[Line]]:
    """Several in one cell, or one a cell down a column or along a row.

    A table's cells repeat; these do not.
    """
    lines: dict[Spot, list[Line]] = {}
    for spot in texts:
        _, *parts = _IN_ONE_CELL.split(text_of(sheet.at(*spot))[:1000])
        if parts:
            lines[spot] = [
                (_mark(mark), meaning.strip(" ,;|."), [spot])
                for mark, meaning in zip(parts[::2], parts[1::2], strict=True)
            ]
    yield from (found for found in lines.values() if len(found) > 1)
    single = {spot: found[0] for spot, found in lines.items() if len(found) == 1}
    if len({line[:2] for line in single.values()}) == len(single):
        for down, along in ((1, 0), (0, 1), (0, 2)):
            yield from _runs(single, down, along)


def _side_by_side(sheet: Sheet, texts: list[Spot]) -> Iterator[list[Line]]:
    for to_mark, to_next in (
        ((0, -1), (1, 0)),
        ((0, 1), (1, 0)),
        ((0, -1), (0, 2)),
        ((0, -1), (0, 3)),
        ((-1, 0), (0, 1)),
    ):
        lines: dict[Spot, Line] = {}
        for row, column in texts:
            mark = (row + to_mark[0], column + to_mark[1])
            beyond = [(mark[0] + to_mark[0], mark[1] + to_mark[1]), (row - to_mark[0], column - to_mark[1])]
            stands_alone = to_next[1] > 1 or not any(_is_mark(sheet.at(*spot)) for spot in beyond)
            if _is_mark(sheet.at(*mark)) and stands_alone:
                lines[row, column] = (
                    _mark(sheet.at(*mark)),
                    text_of(sheet.at(row, column)),
                    [mark, (row, column)],
                )
        counts: dict[str, int] = defaultdict(int)
        for spot in texts if lines else ():
            counts[text_of(sheet.at(*spot))] += 1
        for run in _runs(lines, *to_next):
            # Words beside marks can be a table's own cells, where a level stands beside its name.
            if not all(map(str.isdecimal, (line[0] for line in run))) or all(
                counts[line[1]] < 3 for line in run
            ):
                yield run


def _runs(lines: dict[Spot, Line], down: int, along: int) -> Iterator[list[Line]]:
    for row, column in lines:
        if (row - down, column - along) not in lines:
            run = []
            while (row, column) in lines:
                run.append(lines[row, column])
                row, column = row + down, column + along
            yield run
