"""Each task with the names of those who can do it: listed beneath it, or beside it as Primary and Backup."""

from dataclasses import dataclass

from rotation_core.workbook.layout.ranges import covering, crossing
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import NOTHING
from rotation_core.workbook.reading.grid.context import Guess
from rotation_core.workbook.reading.grid.entries import SAMPLE, is_corner
from rotation_core.workbook.reading.grid.evidence import share_of_days, share_of_people
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import is_number


@dataclass
class Crews:
    """`members` holds, for each task's cell, the cells of its people."""

    sheet: Sheet
    header: int
    members: dict[Spot, list[Spot]]

    @property
    def corners(self) -> Corners:
        rows, columns = zip(*self.members, *self.spots, strict=True)
        return self.header, min(columns), max(rows), max(columns)

    @property
    def spots(self) -> list[Spot]:
        return [spot for crew in self.members.values() for spot in crew]

    def names(self, spots: list[Spot] | dict[Spot, list[Spot]]) -> list[str]:
        return [text_of(self.sheet.at(*spot)) for spot in spots]


def find_crews(sheet: Sheet) -> Crews | None:
    header = next((row for row in sheet.rows if len(sheet.filled(row)) > 1), None)
    if header is None or len(sheet.rows) > SAMPLE:
        return None
    found = _beside(sheet, header) or _beneath(sheet, header)
    if found is None:
        return None
    tasks, everyone = found.names(found.members), found.names(found.spots)
    are_crews = (
        len(set(tasks)) == len(tasks)
        and share_of_people(everyone) > 0.25
        and share_of_days(tasks) + share_of_people(tasks) < 0.3
        and not any(map(is_number, everyone))
    )
    return found if are_crews else None


def _beside(sheet: Sheet, header: int) -> Crews | None:
    first, *others = sheet.filled(header)
    columns = [at for at in others if words.mentions(sheet.at(header, at), words.phrases("crew_columns"))]
    if len(columns) < 2 or label_key(sheet.at(header, first)) not in words.TASK | words.SKILL:
        return None
    rows = [row for row in sheet.rows if row > header and sheet.at(row, first) is not None]
    nobody = words.NO | {""}
    members = {
        (row, first): [(row, at) for at in columns if words.mark_of(sheet.at(row, at)) not in nobody]
        for row in rows
    }
    return Crews(sheet, header, members)


def _beneath(sheet: Sheet, header: int) -> Crews | None:
    if any(map(is_corner, sheet.rows[header])):
        return None
    rows = [row for row in sheet.rows if row > header]
    members = {
        (header, at): [(row, at) for row in rows if sheet.at(row, at) is not None]
        for at in sheet.filled(header)
    }
    found = Crews(sheet, header, members)
    crews, everyone = [found.names(crew) for crew in members.values()], found.names(found.spots)
    are_lists = len(everyone) == sum(len(sheet.filled(row)) for row in rows) and all(
        crew and len(set(crew)) == len(crew) for crew in crews
    )
    return found if are_lists and len(set(everyone)) < len(everyone) else None


def guess_crews(found: Crews) -> Guess:
    rows, columns = zip(*found.spots, strict=True)
    nobody = {
        text: NOTHING
        for row in set(rows)
        for at in set(columns)
        if words.mark_of(text := text_of(found.sheet.at(row, at))) in words.NO
    }
    cells = crossing(range(min(rows), max(rows) + 1), columns)
    return Guess(
        Table("skills", (found.sheet.name,), (), covering(found.members), (), cells, split=(), words=nobody),
        [],
        [],
    )
