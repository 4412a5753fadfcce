"""What has been told binds, and only the ranges that are left out are guessed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.table import RANGES, Source, Table
from rotation_core.workbook.layout.telling import with_implied_cells, with_part
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.sources.cells import Sheet


def completed(
    told: Table | None, sheet: Sheet, guess: Callable[[Guessing], Table | None], guessing: Guessing
) -> Table | None:
    """None where nothing is told, and nothing is found."""
    if told is None:
        return guess(guessing)
    given = {key: areas for key in RANGES if (areas := getattr(told, key)) is not None}
    if told.has_all_ranges:
        return told
    table = with_implied_cells(told)
    if any(given.values()):
        # Its doubts would be about ranges that have been told.
        guessed = None
        with suppress(InputError):
            guessed = guess(replace(guessing, doubts=[], left_out=[]))
    else:
        guessed = guess(guessing)
    if guessed is None and table.cells is None:
        lacking = listed(key for key in RANGES if key not in given)
        raise told.error(
            "holds",
            f"says {told.holds or 'a table'}, but none was found on {sheet.name}. Give its {lacking}.",
        )
    if guessed:
        for key, areas in given.items():
            guessed = with_part(guessed, key, areas) if areas else guessed
        # People who were said to be where the cells are lie in the cells.
        is_body = {
            key: bool(areas) and areas == guessed.cells for key, areas in given.items() if key != "cells"
        }
        ranges = {
            key: given[key] if key in given and not is_body.get(key) else guessed.areas(key) for key in RANGES
        }
        if table.cells and "cells" not in given and not any(is_body.values()):
            ranges["cells"] = table.cells
        table = replace(
            table.with_ranges(ranges),
            holds=told.holds or guessed.holds,
            sheets=told.sheets or guessed.sheets,
            is_dated_by_tab=told.is_dated_by_tab or (guessed.is_dated_by_tab and "dates" not in given),
            split=guessed.split if told.split is None else told.split,
            keep=told.keep or guessed.keep,
            words=guessed.words if told.words is None else told.words,
            source=told.source if any(given.values()) else Source.GUESSED,
        )
    return table.with_ranges({key: table.areas(key) for key in RANGES})
