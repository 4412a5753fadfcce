"""Which of a workbook's grids are the costs and the skills, and how the two fit together."""

import numpy as np

from rotation_core.arrays import Floats
from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.ownership import GRID_NAME
from rotation_core.workbook.reading.grid.headers import NoGridError
from rotation_core.workbook.reading.grid.meanings import holds_skills, read_costs, read_skills
from rotation_core.workbook.reading.grid.pairs import Grid, read_grid
from rotation_core.workbook.reading.sheet_roles import GRID_ROLES, role_of, without_tips
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.sources.cells import Book, Sheet, label_key, split_reference
from rotation_core.workbook.values.names import name_key, suggestion

Tables = dict[str, tuple[Grid, Floats]]


def read_tables(book: Book, named: dict[str, Sheet], others: list[str], settings: Settings) -> Tables:
    """The grid of costs or scores, then that of skills; either may be missing.

    `named` holds the sheets that are called by these roles, and `others` the titles of those with no role.
    """
    values, sheets = settings.values, dict(named)
    if {"Costs", "Scores"} <= set(sheets):
        raise InputError("There is both a Costs and a Scores sheet. Rename the one that is not to be used.")
    chosen, note = _chosen_grid(book, settings, has_own_sheet=bool(set(sheets) - {"Skills"}))
    for role in reversed(named):
        if (len(sheets) > 1 or chosen or (role == "Skills" and others)) and not _has_entries(sheets[role]):
            del sheets[role]
    if chosen and (own_role := role_of(chosen.name)) in GRID_ROLES:
        sheets[str(own_role)], chosen = chosen, None
    elif chosen:
        sheets = {role: sheet for role, sheet in sheets.items() if role == "Skills"}
    grids = {role: read_grid(settings.lift_from(sheets[role]), values) for role in sorted(sheets)}
    if chosen or not grids:
        grid = read_grid(settings.lift_from(chosen or _only_grid(book, others, settings)), values)
        grids = dict(sorted((grids | {"Skills" if holds_skills(grid, values) else "Costs": grid}).items()))
    first = next(iter(grids))
    grids[first].notes += [note] if note else []
    said = "Scores" if values["maximize"] else (values["table"] or "").capitalize()
    if said and said not in grids:
        grids = {said if role == first else role: grid for role, grid in grids.items()}
    return {
        role: (grid, (read_skills if role == "Skills" else read_costs)(grid, values))
        for role, grid in grids.items()
    }


def has_costs(tables: Tables) -> bool:
    return bool({"Costs", "Scores"} & set(tables))


def costs_and_skills(tables: Tables, notes: list[str]) -> tuple[Floats, Floats]:
    """Both in the first grid's order. Skills are 0 or NaN, so the two add up to the problem's costs."""
    grid, first = next(iter(tables.values()))
    if "Skills" not in tables:
        return first, np.zeros_like(first)
    if len(tables) == 1:
        return np.zeros_like(first), first
    other, marks = tables["Skills"]
    places = []
    for ours, theirs in ((grid.workers, other.workers), (grid.tasks, other.tasks)):
        # A training matrix often covers more people and tasks than the plan, but must not cover fewer.
        found = [
            theirs.find(grid.sheet, *spot, name) for name, spot in zip(ours.names, ours.spots, strict=True)
        ]
        places.append(found)
        if extra := sorted(set(range(len(theirs))) - set(found)):
            names = listed(theirs.names[at] for at in extra)
            notes.append(f"{other.sheet.name}: skipped {names}, not in {grid.sheet.name}.")
    return first, marks[np.ix_(places[0], places[1])]


def _has_entries(sheet: Sheet) -> bool:
    return sum(len(sheet.filled(row)) > 1 for row in sheet.rows) > 1


def _chosen_grid(book: Book, settings: Settings, has_own_sheet: bool) -> tuple[Sheet | None, str]:
    """The grid that a setting, an earlier selection or a range called Costs points to, and a note of it."""
    given, remembered = settings.values["grid"], book.names.get(GRID_NAME)
    named = None if has_own_sheet else book.name("Costs")
    reference = split_reference(str(given or remembered or named or ""))
    title = name_key(reference[0] if reference else given)
    titles = {name_key(one): one for one in book.titles}
    if given and title not in titles:
        raise settings.error("grid", f'There is no sheet "{title}".{suggestion(title, titles)}')
    # A range called Costs stays behind when its sheet is renamed Skills, and does not grow with the grid.
    if title not in titles or (not given and role_of(title)):
        return None, ""
    sheet = without_tips(book.load(titles[title]))
    part = sheet.part(*reference[1]) if reference else sheet
    if given or part.rows == sheet.rows:
        return part, ""
    cure = "To use other cells, select them and press Solve (or set Grid)."
    return part, f"Only {str(remembered or named).lstrip('=').replace('$', '')} was read as the grid. {cure}"


def _only_grid(book: Book, titles: list[str], settings: Settings) -> Sheet:
    titles = [title for title in titles if label_key(title) != "schedule" or len(titles) == 1]
    sheets = [sheet for title in titles if (sheet := without_tips(book.load(title))).rows]
    if not sheets:
        raise InputError("There is no grid of workers and tasks. Put one on a sheet called Costs or Skills.")
    grids = [sheet for sheet in sheets if len(sheets) > 1 and _holds_a_grid(sheet, settings)]
    if len(grids) > 1:
        raise InputError(
            f"The sheets {listed(sheet.name for sheet in grids)} each hold a grid. Call the right one Costs "
            "or Skills, or select its grid (on the command line, give --grid)."
        )
    return max(grids or sheets, key=lambda sheet: len(sheet.rows))


def _holds_a_grid(sheet: Sheet, settings: Settings) -> bool:
    try:
        read_grid(sheet, settings.values)
    except InputError as error:
        return not isinstance(error, NoGridError)
    return True
