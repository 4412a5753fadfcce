"""The settings Skip and Use, which name parts of a workbook: names, sheets, rows, columns and cells."""

import re

from rotation_core.words import listed
from rotation_core.workbook.settings import items_of
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    address,
    line_words,
    shown,
    split_reference,
)
from rotation_core.workbook.values.names import name_key

_PLACE = re.compile(
    r"(?:(.+)!)?(?:row (\d{1,7})|column ([a-z]{1,3}))|(.+)!([a-z]{1,3}\d{1,7})|cell ([a-z]{1,3}\d{1,7})"
)


def is_a_place(item: str) -> bool:
    return _PLACE.fullmatch(name_key(item.partition("=")[0])) is not None


def place_of(sheet: Sheet, words: str) -> str:
    """How Skip and Use name a row or column. A CSV file has one sheet, which needs no name."""
    return words if sheet.delimiter else f"{sheet.name}!{words}"


def cell_place(sheet: Sheet, spot: Spot) -> str:
    return f"cell {address(*spot)}" if sheet.delimiter else f"{sheet.name}!{sheet.address(*spot)}"


class Places:
    def __init__(self, setting: str | None) -> None:
        self.items = items_of(setting)
        self._keys = set(map(name_key, self.items))

    def has(self, name: str) -> bool:
        return bool(self._keys) and name_key(name) in self._keys

    def has_line(self, sheet: Sheet, is_row: bool, index: int, name: str) -> bool:
        words = line_words(is_row, index)
        return self.has(name) or self.has(words) or self.has(f"{sheet.name}!{words}")

    def cleared(self, sheet: Sheet, notes: list[str], is_grid: bool = False) -> Sheet:
        """The sheet without the rows, columns and cells named. One without a sheet's name is on the grid."""
        spots: list[Spot] = []
        said = []
        for found in filter(None, map(_PLACE.fullmatch, sorted(self._keys))):
            title = found[1] or found[4]
            if title != name_key(sheet.name) and not (title is None and is_grid):
                continue
            cells = found[2] or found[3] or found[5] or found[6]
            _, (top, left, bottom, right) = split_reference(f"Sheet!{cells.upper()}") or ("", (0, 0, -1, -1))
            part = sheet.part(top, left, bottom, right)
            if inside := [(row, column) for row in part.rows for column in part.filled(row)]:
                kind = "row" if found[2] else "column" if found[3] else "cell"
                said.append(f"{kind} {cells.upper()} ({shown(sheet.at(*inside[0]))})")
                spots += inside
        if said:
            notes.append(f"{sheet.name}: skipped {listed(said)}, as Skip says.")
        return sheet.edited(dict.fromkeys(spots)) if spots else sheet
