"""What a grid's cells mean: costs, or marks and levels of skill."""

import datetime as dt
import re

import numpy as np

from rotation_core.arrays import Floats
from rotation_core.problem import LARGEST_COST
from rotation_core.words import counted, listed
from rotation_core.workbook.reading.grid.pairs import Grid, own_marks
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, address, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import NumberReader, is_number

_SKILL_WORDS = re.compile(r"skill|training|qualif|competen", re.IGNORECASE)
_NO_PAIR = words.NO | words.CROSS


def holds_skills(grid: Grid, values: Values) -> bool:
    """For a table on a sheet that is called neither Costs nor Skills."""
    if values["table"]:
        return bool(values["table"] == "skills")
    if grid.pairs_only or values["qualified_mark"] or values["min_level"] is not None:
        return True
    sheet, entries = grid.sheet, grid.entries()
    numbers = {text_of(value): spot for (_, value), spot in entries.items() if is_number(value)}
    marks = {words.mark_of(value) for _, value in entries if value is not None}
    titles = " ".join(
        [sheet.name, *(text_of(v) for row in sheet.rows if row < grid.header for v in sheet.rows[row])]
    )
    if not numbers or (set(numbers) <= {"0", "1"} and marks & words.YES):
        return True
    if re.search(r"cost|score", titles, re.IGNORECASE):
        return False
    is_small = all(number.isdigit() and len(number) == 1 for number in numbers)
    if set(numbers) == {"0", "1"} and not _SKILL_WORDS.search(titles):
        raise sheet.error(
            *numbers["0"],
            "a grid of only 0 and 1 could hold costs, or skills where 0 means not qualified. "
            'Set "Table holds" to costs or skills in Settings (or give --table).',
        )
    if is_small and _SKILL_WORDS.search(titles):
        return True
    if "0" in numbers and set(numbers) <= set("012345"):
        grid.notes.append(
            f'{sheet.name}: read as costs. If these are skill levels, set "Table holds" to skills.'
        )
    return False


def read_costs(grid: Grid, values: Values) -> Floats:
    """NaN where a pair is barred."""
    sheet, entries = grid.sheet, grid.entries()
    numbers = NumberReader(sheet, (value for _, value in entries), values["decimal_mark"])
    meanings = {key: np.nan if key[1] is None else cost_at(numbers, *spot) for key, spot in entries.items()}
    costs = grid.table(meanings)
    first = next((spot for (kind, _), spot in entries.items() if kind is float), None)
    # Live Excel hands over a duration as a fraction of a day, and only its format tells.
    if first and re.search(r"h\]?:m|m\]?:s", sheet.number_format(*first)):
        costs *= 24
    if numbers.has_durations:
        grid.notes.append(f"{sheet.name}: durations count in hours, so 1:30 is 1.5.")
    if (type(None), None) in entries:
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
        raise sheet.error(
            row, column, f"{shown(value)} is {kind}. Type a number, or x if the pair is not allowed."
        )
    if number is not None and abs(number) > LARGEST_COST:
        raise sheet.error(row, column, "this number is too large. Type x if the pair is not allowed.")
    return np.nan if number is None else number


def read_skills(grid: Grid, values: Values) -> Floats:
    """0 where a worker is qualified, and NaN where not."""
    if grid.pairs_only:
        return np.where(grid.cell_rows >= 0, 0.0, np.nan)
    sheet, entries = grid.sheet, grid.entries()
    numbers = NumberReader(sheet, (value for _, value in entries), values["decimal_mark"])
    levels = {key: level for key, spot in entries.items() if (level := numbers.read(*spot)) is not None}
    marks = {words.mark_of(key[1]): spot for key, spot in entries.items() if key not in levels}
    yes = _qualifying(sheet, marks, own_marks(values), "1" in map(text_of, levels.values()))
    least, direction = values["min_level"], values["level_direction"]
    if set(levels.values()) <= {0, 1} and least is None:
        least, direction = 1, "higher"
    elif least is None or not direction:
        raise sheet.error(
            *entries[max(levels, key=levels.__getitem__)] if levels else (grid.header, 0),
            'this looks like a skill level. In Settings, set "Minimum level" to the level that qualifies and '
            '"Level direction" to higher or lower (or give --min-level and --level-direction). '
            'If the grid holds costs, set "Table holds" to costs.',
        )

    def qualifies(key: tuple[type, Value]) -> bool:
        if key not in levels:
            return words.mark_of(key[1]) in yes
        return level_qualifies(levels[key], least, direction)

    return grid.table({key: 0.0 if qualifies(key) else np.nan for key in entries})


def level_qualifies(level: float, least: float, direction: str) -> bool:
    # Where 1 is the best level, 0 still means no training at all.
    return level >= least if direction == "higher" else 0 < level <= least


def _qualifying(sheet: Sheet, marks: dict[str, Spot], own: set[str], has_ones: bool) -> set[str]:
    used = set(marks) - {""}
    if own:
        return own | words.YES
    ticks, crosses = used & words.YES, used & words.CROSS
    doubtful = used - words.YES - words.NO - words.CROSS
    # Beside one kind of tick a cross is as likely to mean "no"; among many kinds and blanks it is one more.
    if crosses and (len(ticks) + has_ones == 1 or (ticks and "" not in marks)):
        doubtful |= crosses
    if doubtful:
        options = sorted(doubtful | crosses | (ticks if crosses else set()))
        question = f"which of {listed(options)} means" if len(options) > 1 else f'does "{options[0]}" mean'
        raise sheet.error(
            *marks[min(doubtful)],
            f'{question} qualified? Answer by setting "Qualified mark" in Settings, '
            f"or with --qualified-mark {options[-1]}.",
        )
    return ticks | crosses
