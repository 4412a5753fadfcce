"""Reads a grid of skills or costs from the ranges of its table, whether they were guessed or told."""

from dataclasses import replace
from itertools import islice

import numpy as np

from rotation_core.errors import InputError
from rotation_core.workbook.layout.body import within
from rotation_core.workbook.layout.days import Days
from rotation_core.workbook.layout.extract import Cells, extract
from rotation_core.workbook.layout.ranges import around
from rotation_core.workbook.layout.table import RANGES, Table
from rotation_core.workbook.layout.words import MARK, Words
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.colours import colours_of
from rotation_core.workbook.reading.grid.context import Context, NoGridError
from rotation_core.workbook.reading.grid.entries import SAMPLE, Entries
from rotation_core.workbook.reading.grid.legend import Legend
from rotation_core.workbook.reading.grid.list_reading import read_list
from rotation_core.workbook.reading.grid.matrix_reading import read_matrix
from rotation_core.workbook.reading.grid.table import BLANK, Grid, skipped_among
from rotation_core.workbook.reading.grid.tick_boxes import with_boxes_as_levels
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.meanings import with_meanings
from rotation_core.workbook.reading.places import Places, cell_place
from rotation_core.workbook.reading.sheet_roles import has_skills_tip, without_tips
from rotation_core.workbook.sources.cells import Sheet, address, is_error, text_of
from rotation_core.workbook.values.names import Names, name_key


def prepared(sheet: Sheet, legend: Legend) -> Sheet:
    """Without what would pass for entries, and with a level for each row of boxes."""
    return with_boxes_as_levels(without_tips(sheet).edited(dict.fromkeys(legend.cells)))


def read_grid(table: Table, sheet: Sheet, whole: Sheet, legend: Legend, context: Context) -> Grid:
    """`sheet` has been `prepared`. `whole` also has what stands around the table."""
    for key in RANGES:
        within(table, key, sheet)
    are_texts = _has_texts(table, sheet, context)
    if are_texts and not table.people:
        return _from_crews(table, sheet, context)
    if are_texts and not table.tasks:
        table = replace(table, tasks=table.cells, cells=())
    grid = read_list(table, sheet, context) if _is_a_list(table) else read_matrix(table, sheet, context)
    grid.table, grid.whole = table, whole
    grid.legend, grid.invites_crosses = legend, has_skills_tip(whole)
    if legend.start:
        grid.notes.append(f"{sheet.name}: used the legend at {address(*legend.start)}.")
    grid = _with_words(grid, Words(table.words, context.own_words))
    _ask_about_errors(grid)
    return _from_colours(grid) if list(grid.entries) == [BLANK] else grid


def _has_texts(table: Table, sheet: Sheet, context: Context) -> bool:
    """Whether the cells hold the names that no heading gives."""
    if not table.cells or (table.people and table.tasks):
        return False
    cells = [
        cell
        for row in islice(sheet.part(*table.cells[0]).rows.values(), SAMPLE)
        for cell in row
        if cell is not None
    ]
    is_entry = Entries(Sheet(sheet.name, {}) if table.people or table.tasks else sheet, context.values)
    return 2 * sum(map(is_entry, cells)) < len(cells)


def _is_a_list(table: Table) -> bool:
    if not table.people or not table.tasks:
        return False
    people, tasks = around(table.people), around(table.tasks)
    return not table.cells or (people.top <= tasks.bottom and tasks.top <= people.bottom)


def _from_crews(table: Table, sheet: Sheet, context: Context) -> Grid:
    """Each task with the names of those who can do it."""
    cells, skip = Cells(replace(table, dates=()), [sheet]), Places(context.values["skip"])
    table = with_meanings(table, cells, Words(context.own_words), Guessing(context.values), is_beside=False)
    found = extract(table, cells, Words(table.words, context.own_words), Days({}))
    people = {
        name_key(name): (name, spot)
        for name, (_, spot) in reversed(found.people.items())
        if not skip.has(name)
    }
    if not people:
        raise sheet.error(*cells.bodies[0].extent[:2], "Skip leaves nobody in this table. Clear it.")
    workers = Names(
        "worker", sheet, (people[key] for key in dict.fromkeys(map(name_key, found.people)) if key in people)
    )
    tasks = Names(
        "task", sheet, ((name, spot) for name, (_, spot) in found.tasks.items() if not skip.has(name))
    )
    spots = np.full((len(workers), len(tasks), 2), (-1, 0), np.int64)
    for entry in found.entries:
        if (worker := workers.get(entry.person)) is not None and (task := tasks.get(entry.task)) is not None:
            spots[worker, task] = entry.spot
    grid = Grid(
        sheet, cells.bodies[0].extent, workers, tasks, spots[..., 0], spots[..., 1], [], pairs_only=True
    )
    grid.table, grid.left_out = table, skipped_among(found.people, found.tasks, skip)
    return grid


def _with_words(grid: Grid, said: Words) -> Grid:
    """A value that means nothing is a blank, and one that is renamed stands for the other."""
    items = {
        value: said.heading(text_of(value))
        for _, value in grid.entries
        if value is not None and text_of(value) in said
    }
    if not items or grid.pairs_only:
        return grid
    meant = {
        value: "yes" if item.meaning == MARK else item.name if item.is_a_name else None
        for value, item in items.items()
    }
    edits = {spot: meant[value] for spot in grid.spots() if (value := grid.sheet.at(*spot)) in meant}
    return replace(grid, sheet=grid.sheet.edited(edits))


def _ask_about_errors(grid: Grid) -> None:
    if faulty := {value for _, value in grid.entries if is_error(value)}:
        spots = [spot for spot in grid.spots() if grid.sheet.at(*spot) in faulty]
        try:
            grid.sheet.value(*spots[0])
        except InputError as error:
            if len(spots) > 200:
                raise
            label = (
                "The pair is not allowed"
                if len(spots) == 1
                else f"The {len(spots)} pairs with errors are not allowed"
            )
            barred = choice(label, skip="; ".join(cell_place(grid.sheet, spot) for spot in spots))
            raise asking(error, barred, is_slip=True) from None


def _from_colours(grid: Grid) -> Grid:
    colours, key = colours_of(grid.sheet, grid.spots())
    if not colours:
        fault = "the grid is empty. Fill in a cost or a mark for each pair that is allowed."
        doubt = grid.sheet.error(*next(grid.spots()), fault)
        raise NoGridError(str(doubt), sheet=doubt.sheet, cell=doubt.cell)
    return replace(grid, sheet=grid.sheet.edited(colours), legend=Legend(key), is_coloured=True)
