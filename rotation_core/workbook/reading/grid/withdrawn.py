"""Marks that still stand in a skills grid, though their looks say that they no longer count."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.words import counted
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Spot, shown
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.scales import COLOUR_NAMES, Step, colour_name, step_of

_MOST_WARNINGS = 8


def withdrawn(grid: Grid, qualified: Bools, values: Values) -> Bools:
    """Workers × tasks."""
    spots = [spot for spot, is_so in zip(grid.spots(), qualified.flat, strict=True) if is_so]
    barred: set[Spot] = set()
    for look, reason, marked in _marked(grid, spots):
        kind = f"{look} cells"
        if not marked or Places(values["use"]).has(kind):
            continue
        if not Places(values["skip"]).has(kind):
            some = counted(len(marked), "cell")
            raise asking(
                grid.sheet.error(*min(marked), f"this is {look}{reason}. Do such cells still qualify?"),
                choice(f"No: not qualified in {some}", skip=kind),
                choice("Yes: they count like the others", use=kind),
            )
        barred |= marked
    return np.reshape([spot in barred for spot in grid.spots()], qualified.shape)


def _marked(grid: Grid, spots: list[Spot]) -> Iterator[tuple[str, str, set[Spot]]]:
    looks = grid.sheet.looks
    yield "struck out", "", looks.struck(spots)
    warnings = {} if grid.is_coloured else dict(_warning_colours(grid))
    fills = looks.fills(grid.corners) if warnings else {}
    for colour, text in warnings.items():
        marked = {spot for spot in spots if spot in fills and colour_name(fills[spot]) == colour}
        yield colour, f", of which the sheet says {shown(text)}", marked


def _warning_colours(grid: Grid) -> Iterator[tuple[str, str]]:
    """From a key such as "Red = expired", or "Expired" in or beside a coloured cell."""
    sheet, (top, _, bottom, right) = grid.whole or grid.sheet, grid.corners
    texts = (
        (row, column, text)
        for row, cells in sheet.rows.items()
        for column, text in enumerate(cells)
        if not (top <= row <= bottom and column <= right)
        and isinstance(text, str)
        and (row, column) not in grid.legend.cells
        and (step := step_of(text)) is not None
        and step < Step.MIDDLING
        and not words.mentions(text, words.SUMMARY_WORDS - {"trained", "qualified"} | {"matrix"})
    )
    for row, column, text in islice(texts, _MOST_WARNINGS):
        fills = sheet.looks.fills((row, max(column - 1, 0), row, column))
        named = [word for word in words.plain_words(text) if word in COLOUR_NAMES]
        for colour in named[:1] or filter(None, map(colour_name, fills.values())):
            yield colour, text
