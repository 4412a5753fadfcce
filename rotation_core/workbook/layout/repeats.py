"""Blocks that repeat need one range around them all. Within it, a line like the first heading heads again."""

from collections.abc import Mapping
from itertools import islice, pairwise

from rotation_core.workbook.layout.ranges import Areas, columns_of, is_one_cell, rows_of, turned
from rotation_core.workbook.sources.cells import Area, Sheet, Value, text_of
from rotation_core.workbook.values.dates import month_in
from rotation_core.workbook.values.moments import day_number, moment_of

_SAMPLE = 40


def repeated_headings(
    sheet: Sheet, headings: Mapping[str, Areas], cells: Areas
) -> tuple[dict[str, Areas], list[Area]]:
    """The further headings of each kind, and the lines of the body that they and their titles take up."""
    further: dict[str, list[Area]] = {kind: [] for kind in headings}
    taken: list[Area] = []
    for kind, areas in headings.items():
        for is_turned in (False, True):
            lines = _Lines(sheet, is_turned)
            firsts = [area for area in lines.turn(areas) if not is_one_cell(area)]
            for body in lines.turn(cells):
                above = [
                    area
                    for area in firsts
                    if area.bottom <= body.top and area.left <= body.right and body.left <= area.right
                ]
                if above:
                    found, used = lines.repeats_of(max(above), body, kind == "dates")
                    further[kind] += lines.turn(tuple(found))
                    taken += lines.turn(tuple(used))
    return {kind: tuple(areas) for kind, areas in further.items()}, taken


class _Lines:
    """A sheet's rows, or else its columns as if they were rows."""

    def __init__(self, sheet: Sheet, is_turned: bool) -> None:
        self._sheet, self._is_turned = sheet, is_turned

    def turn(self, areas: Areas) -> Areas:
        return tuple(map(turned, areas)) if self._is_turned else areas

    def _filled(self, line: int, area: Area) -> dict[int, Value]:
        at = self._sheet.at
        cells = (
            (place, at(place, line) if self._is_turned else at(line, place)) for place in columns_of(area)
        )
        return dict(islice(((place, value) for place, value in cells if value is not None), _SAMPLE))

    def _is_labelled(self, line: int, first: Area) -> bool:
        """Numbers beside someone's name are entries, even where they count up."""
        corner = first._replace(left=0, right=first.left - 1)
        usual = [value for row in rows_of(first) for value in self._filled(row, corner).values()]
        labels = self._filled(line, corner).values()
        return any(label not in usual and not month_in(label) and not moment_of(label) for label in labels)

    def repeats_of(self, first: Area, body: Area, are_dates: bool) -> tuple[list[Area], list[Area]]:
        models = [cells for line in rows_of(first) if (cells := self._filled(line, first))]
        kinds = {_kind_of_days(cells) for cells in models if are_dates} - {None}
        found, used = list[Area](), list[Area]()
        for line in range(first.bottom + 1 if first.bottom >= body.top else body.top, body.bottom + 1):
            cells = self._filled(line, first)
            is_the_same = len(cells) > 1 and cells in models
            kind = _kind_of_days(cells) if cells and kinds else None
            if not is_the_same and (
                kind not in kinds or (kind == "numbers" and self._is_labelled(line, first))
            ):
                continue
            is_first_line = not used or used[-1].bottom < line - 1
            if is_first_line and line > body.top:
                title = self._filled(line - 1, body._replace(left=0))
                months = [place for place, value in title.items() if month_in(value)]
                if are_dates and len(title) == len(months) == 1:
                    found.append(Area(line - 1, months[0], line - 1, months[0]))
                if not self._filled(line - 1, body) or (are_dates and len(title) == len(months) == 1):
                    used.append(body._replace(top=line - 1, bottom=line - 1))
            found.append(first._replace(top=line, bottom=line))
            used.append(body._replace(top=line, bottom=line))
        return found, used


def _kind_of_days(cells: Mapping[int, Value]) -> str | None:
    """How a line of cells names days, if it does."""
    values = list(cells.values())
    if not any(map(str.isdigit, text_of(values[0]))):
        return None
    moments = [moment for value in values if (moment := moment_of(value)) and moment.day]
    if 2 * len(moments) > len(values):
        return "dates"
    numbers = [number for value in values if (number := day_number(value))]
    counts_up = all(after == before + 1 or after == 1 < before - 26 for before, after in pairwise(numbers))
    return "numbers" if len(numbers) == len(values) and counts_up else None
