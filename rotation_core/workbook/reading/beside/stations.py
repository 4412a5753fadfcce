"""A table of stations: how many each takes, and a load for each column of ratings."""

import re
from collections.abc import Iterator
from itertools import islice, product

from rotation_core.workbook.layout.ranges import around, columns_of, covering, rows_of
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.reading.beside.finding import line_naming, spots_in
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.sheets.loads import RATING_WORDS
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS, Details
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key
from rotation_core.workbook.values.numbers import is_number

_FIELDS = {field: TASK_SHEET_FIELDS[field] for field in ("Headcount", "Priority", "Group")}
_FIELDS["Headcount"] |= words.labels("crew_size")
_NO_PART_OF_A_NAME = re.compile(r"(?i)\(.*|\b(load|rating|score|risk|strain)\b")


def guess_stations(tasks: Names, workers: Names, sheet: Sheet, is_known: bool) -> Table | None:
    named = line_naming(sheet, tasks)
    n_named = len({tasks.get(sheet.at(*spot)) for spot in named})
    is_about_tasks = (
        n_named == len(named) > 1 and 2 * n_named >= len(tasks) and not line_naming(sheet, workers)
    )
    if not named or not (is_known or is_about_tasks):
        return None
    is_down = named[0][1] == named[-1][1]
    lines = range(named[0][not is_down], named[-1][not is_down] + 1)
    size = max(map(len, sheet.rows.values())) if is_down else max(sheet.rows) + 1
    found = []
    for at in (at for at in range(min(size, 100)) if at != named[0][is_down]):
        spots = [(line, at) if is_down else (at, line) for line in lines]
        label, values = _label_of(sheet, spots[0], is_down), [sheet.at(*spot) for spot in spots]
        if any(one is not None for one in values) and (
            _field_of(label) or _is_a_rating(label, values, is_known)
        ):
            found += spots
    names = covering((line, named[0][1]) if is_down else (named[0][0], line) for line in lines)
    return Table("tasks", (sheet.name,), (), names, (), covering(found)) if found else None


def _label_of(sheet: Sheet, first: Spot, is_down: bool) -> Value:
    before = ((first[0] - step, first[1]) if is_down else (first[0], first[1] - step) for step in (1, 2))
    return next((label for spot in before if min(spot) >= 0 and (label := sheet.at(*spot)) is not None), None)


def _field_of(label: Value) -> str | None:
    return next((field for field, labels in _FIELDS.items() if label_key(label) in labels), None)


def _is_a_rating(label: Value, values: list[Value], is_known: bool) -> bool:
    are_ratings = all(one is None or is_number(one) or label_key(one) in RATING_WORDS for one in values)
    is_a_sum = words.mentions(label, words.TOTAL) or label_key(label) in words.IDENTIFIER
    return are_ratings and not is_a_sum and (is_known or words.mentions(label, words.phrases("strains")))


def station_details(table: Table, sheet: Sheet, floor: Floor) -> Details:
    names = around(table.areas("tasks"))
    is_down = names.left == names.right
    details: Details = {}
    across = [at for area in table.areas("cells") for at in (columns_of if is_down else rows_of)(area)[:100]]
    for spot, at in product(_tasks_in(table, sheet, floor), dict.fromkeys(across)):
        label = _label_of(sheet, (names.top, at) if is_down else (at, names.left), is_down)
        name = name_key(_NO_PART_OF_A_NAME.sub("", text_of(label))).strip(":- ") or name_key(label)
        cell = (sheet, spot[0], at) if is_down else (sheet, at, spot[1])
        if sheet.at(*cell[1:]) is not None:
            details.setdefault(_field_of(label) or f"Load {name}", {})[floor.tasks.find(sheet, *spot)] = cell
    return details


def _tasks_in(table: Table, sheet: Sheet, floor: Floor) -> Iterator[Spot]:
    """It may have the stations of other lines too. One that looks like a slip is asked about."""
    spots = spots_in(table.areas("tasks"), sheet)
    names = [sheet.at(*spot) for spot in spots]
    for spot, name in zip(spots, names, strict=True):
        if floor.tasks.get(name) is not None or (
            floor.tasks.resembles(name, names) and not floor.tasks.is_left_out(name)
        ):
            yield spot


def colours_on(sheet: Sheet) -> dict[str, float]:
    """From a key such as "1 = green, 2 = amber, 3 = red"."""
    texts = " ; ".join(
        cell for row in islice(sheet.rows.values(), 200) for cell in row if isinstance(cell, str)
    ).casefold()
    pairs = re.findall(r"(\d+)(?: ?(?:\+|[-–] ?\d+))? ?[=:] ?([^\W\d]+)", texts)
    pairs = [one for one in pairs if one[1] in RATING_WORDS] or [
        one[::-1] for one in re.findall(r"([^\W\d]+) ?[=:] ?(\d+)", texts)
    ]
    return {word: float(level) for level, word in pairs if word in RATING_WORDS}


def asks_for_relief(sheet: Sheet) -> bool:
    """Whether it says something like "never two reds running"."""
    cells = (cell for row in islice(sheet.rows.values(), 200) for cell in row)
    return any(words.mentions(cell, words.phrases("twice_running")) for cell in cells)
