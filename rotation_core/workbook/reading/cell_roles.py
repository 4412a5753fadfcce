"""What each cell of a sheet was read as, for As read to show."""

from collections.abc import Iterator
from itertools import product

from rotation_core.workbook.layout.body import within
from rotation_core.workbook.layout.ranges import columns_of, rows_of
from rotation_core.workbook.layout.table import HEADINGS
from rotation_core.workbook.layout.words import NOTHING
from rotation_core.workbook.reading.table_reader import UsedTable
from rotation_core.workbook.sources.cells import Area, Sheet, Spot, text_of

ENTRIES = "entries"
ROLES = (*HEADINGS, ENTRIES)


def roles_on(sheet: Sheet, tables: list[UsedTable]) -> dict[Spot, str]:
    """Each is one of ROLES. A filled cell that is missing here was not used."""
    roles: dict[Spot, str] = {}
    for used in tables:
        read = next((one for one in used.sheets if one.name == sheet.name), None)
        if read is None:
            continue
        found = (
            _of_extract(used, read)
            if used.extract and not used.extract.cells.lists_days
            else _of_ranges(used, read)
        )
        found |= {spot: ENTRIES for area in used.also for spot in _spots_in(area) if spot not in found}
        # What Skip has cleared is filled only in the sheet as it stands.
        roles |= {
            spot: role
            for spot, role in found.items()
            if read.at(*spot) is not None or sheet.at(*spot) is None
        }
    return roles


def _spots_in(area: Area) -> Iterator[Spot]:
    return product(rows_of(area), columns_of(area))


def _of_ranges(used: UsedTable, sheet: Sheet) -> dict[Spot, str]:
    ranges = {ENTRIES: "cells"} | {kind: kind for kind in HEADINGS}
    return {
        spot: role
        for role, key in ranges.items()
        for area in within(used.table, key, sheet)
        for spot in _spots_in(area)
    }


def _of_extract(used: UsedTable, sheet: Sheet) -> dict[Spot, str]:
    found = used.extract
    assert found is not None
    body = next(body for body in found.cells.bodies if body.sheet.name == sheet.name)
    filled = {entry.spot for entry in (*found.entries, *found.absences) if entry.sheet is body.sheet}
    role = ENTRIES if body.table.cells else "people"
    roles = {
        spot: role
        for area in body.areas
        for spot in _spots_in(area)
        if spot in filled or sheet.at(*spot) is None
    }
    for kind in HEADINGS:
        for spot in (spot for area in body.headings[kind] for spot in _spots_in(area)):
            if (value := sheet.at(*spot)) is None or found.words.heading(text_of(value)).meaning != NOTHING:
                roles[spot] = kind
    return roles
