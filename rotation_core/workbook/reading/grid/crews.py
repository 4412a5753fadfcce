"""Tasks across the top, each with the names of those who can do it listed beneath."""

from dataclasses import dataclass

import numpy as np

from rotation_core.workbook.reading.grid.entries import SAMPLE, is_corner
from rotation_core.workbook.reading.grid.evidence import share_of_days, share_of_people
from rotation_core.workbook.reading.grid.table import Grid
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, text_of
from rotation_core.workbook.values.names import Names, name_key
from rotation_core.workbook.values.numbers import is_number


@dataclass
class Crews:
    """`names` holds each task's column: the name in each row."""

    sheet: Sheet
    header: int
    names: dict[int, dict[int, str]]

    @property
    def corners(self) -> Corners:
        return self.header, min(self.names), max(map(max, self.names.values())), max(self.names)

    @property
    def tasks(self) -> list[str]:
        return [text_of(self.sheet.at(self.header, at)) for at in self.names]


def find_crews(sheet: Sheet) -> Crews | None:
    header = next((row for row in sheet.rows if len(sheet.filled(row)) > 1), None)
    if header is None or len(sheet.rows) > SAMPLE or any(map(is_corner, sheet.rows[header])):
        return None
    names: dict[int, dict[int, str]] = {at: {} for at in sheet.filled(header)}
    spots = ((row, at) for row in sheet.rows if row > header for at in sheet.filled(row))
    for row, at in spots:
        if at not in names or not isinstance(name := sheet.at(row, at), str) or is_number(name):
            return None
        names[at][row] = text_of(name)
    found = Crews(sheet, header, names)
    lists = [list(column.values()) for column in names.values()]
    everyone = [name for crew in lists for name in crew]
    are_crews = all(crew and len(set(crew)) == len(crew) for crew in lists) and (
        len(set(everyone)) < len(everyone) and share_of_people(everyone) > 0.25
    )
    return found if are_crews and share_of_days(found.tasks) + share_of_people(found.tasks) < 0.3 else None


def read_crews(found: Crews, skip: Places) -> Grid:
    sheet = found.sheet
    columns = {at: task for at, task in zip(found.names, found.tasks, strict=True) if not skip.has(task)}
    people: dict[str, tuple[str, Spot]] = {}
    for at in columns:
        for row, name in found.names[at].items():
            if not skip.has(name):
                people.setdefault(name_key(name), (name, (row, at)))
    rows = [{name_key(name): row for row, name in found.names[at].items()} for at in columns]
    cell_rows = np.array([[crew.get(key, -1) for crew in rows] for key in people], np.int64)
    if not cell_rows.size:
        raise sheet.error(*found.corners[:2], "Skip leaves nobody in this table. Clear it.")
    return Grid(
        sheet,
        found.corners,
        Names("worker", sheet, people.values()),
        Names("task", sheet, ((task, (found.header, at)) for at, task in columns.items())),
        cell_rows,
        np.tile(list(columns), (len(people), 1)),
        [],
        pairs_only=True,
    )
