"""A grid's numbers as costs or scores, and whether that is what they are."""

import datetime as dt
import re

import numpy as np

from rotation_core.model.arrays import Floats
from rotation_core.model.problem import LARGEST_COST
from rotation_core.options import GRID_KINDS
from rotation_core.words import counted, listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.entries import is_a_named_level
from rotation_core.workbook.reading.grid.evidence import table_kind
from rotation_core.workbook.reading.grid.levels import Levels
from rotation_core.workbook.reading.grid.table import BLANK, Grid
from rotation_core.workbook.reading.places import cell_place
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import address, shown
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import NumberReader, is_number, reading

_NO_PAIR = words.NO | words.CROSS
# No scale of skill goes higher, even in percent.
_HIGHEST_LEVEL = 150


def what_it_holds(grid: Grid, values: Values) -> str:
    """costs, scores or skills, for a table on a sheet that is called none of them."""
    if values["table"] in GRID_KINDS or values["maximize"]:
        return "scores" if values["maximize"] else str(values["table"])
    if grid.pairs_only or values["qualified_mark"] or values["dates_mean"] or values["min_level"] is not None:
        return "skills"
    cells = [value for _, value in grid.entries if value is not None]
    numbers, said = [value for value in cells if is_number(value)], table_kind(grid.clues)
    n_numbers, n_levels = (
        grid.where({entry: is_so(entry[1]) for entry in grid.entries}).sum()
        for is_so in (is_number, is_a_named_level)
    )
    if n_numbers <= n_levels:
        return "skills"
    units = {found.unit for value in numbers if isinstance(value, str) and (found := reading(value))} - {
        "",
        "%",
    }
    if said == "costs" or units or dt.timedelta in map(type, numbers):
        return "costs"
    levels = Levels(grid, values)
    low, high = min(levels.numbers.values()), max(levels.numbers.values())
    marks = {words.mark_of(value) for value in cells if not is_number(value)} - _NO_PAIR
    speaks_for_levels = (
        said == "skills" or bool(grid.legend.meanings) or bool(marks & words.YES) or len(marks) > 1
    )
    is_yes_or_no = set(levels.numbers.values()) <= {0, 1}
    if is_yes_or_no and (speaks_for_levels or (low == 1 and BLANK in grid.entries)):
        return "skills"
    if (low < 0 or high > _HIGHEST_LEVEL) and said != "scores":
        return "costs"
    costs = choice("Costs: lower is better", table="costs")
    scores = choice("Scores: higher is better, and anyone with a number can do the task", table="scores")
    as_levels = levels.choices(table="skills") if 0 <= low <= high <= _HIGHEST_LEVEL else []
    is_short_scale = len(set(levels.numbers.values())) <= 11 and (
        high <= 10
        or levels.are_percentages
        or (all(number % 5 == 0 for number in levels.numbers.values()) and high == 100)
    )
    if said == "scores" and not (is_short_scale and high <= 5):
        choices = [scores, *as_levels, costs]
    elif speaks_for_levels or is_short_scale or levels.are_percentages:
        choices = [*as_levels, scores, costs]
    else:
        choices = [costs, scores, *as_levels]
    spot = levels.highest_spot
    text = (
        f"the numbers, from {levels.shown(low)} to {levels.shown(high)}, may be skill levels, "
        "scores or costs. Which are they?"
    )
    # A released call on a bare table of numbers solved it as costs, and so it must go on.
    is_bare = not speaks_for_levels and not (is_yes_or_no and low < high)
    raise asking(grid.sheet.error(*spot, text), *choices, for_a_script=costs if is_bare else None)


def read_costs(grid: Grid, values: Values) -> Floats:
    """NaN where a pair is barred."""
    sheet, entries = grid.sheet, grid.entries
    numbers = NumberReader(sheet, (value for _, value in entries), values["decimal_mark"])
    meanings = {key: np.nan if key[1] is None else cost_at(numbers, *spot) for key, spot in entries.items()}
    costs = grid.by_pair(meanings)
    first = next((spot for (kind, _), spot in entries.items() if kind is float), None)
    # Live Excel hands over a duration as a fraction of a day, and only its format tells.
    if first and re.search(r"h\]?:m|m\]?:s", sheet.looks.number_format(first)):
        costs *= 24
    if numbers.has_durations:
        grid.notes.append(f"{sheet.name}: durations count in hours, so 1:30 is 1.5.")
    if BLANK in entries:
        blank = [spot for spot in grid.spots() if sheet.at(*spot) is None]
        cells = listed((address(*spot) for spot in blank if spot[0] >= 0), most=6)
        where = f" ({cells})" if cells else ""
        grid.notes.append(
            f"{sheet.name}: {counted(len(blank), 'blank cost')}{where}. A blank bars the pair; it "
            "is not zero."
        )
    return costs


def cost_at(numbers: NumberReader, row: int, column: int) -> float:
    sheet = numbers.sheet
    number, value = numbers.read(row, column), sheet.at(row, column)
    if number is None and words.mark_of(value) not in _NO_PAIR:
        kind = (
            "a date, which Excel may have made of a number"
            if isinstance(value, dt.datetime)
            else "not a cost"
        )
        fault = f"{shown(value)} is {kind}. Type a number, or x if the pair is not allowed."
        barred = choice("The pair is not allowed", skip=cell_place(sheet, (row, column)))
        raise asking(sheet.error(row, column, fault), barred, is_slip=True)
    if number is not None and abs(number) > LARGEST_COST:
        raise sheet.error(row, column, "this number is too large. Type x if the pair is not allowed.")
    return np.nan if number is None else number
