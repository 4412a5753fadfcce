"""A table that is marked by colour alone: its colours, as words in its cells."""

from collections import Counter
from collections.abc import Iterable

from rotation_core.workbook.sources.cells import Sheet, Spot, text_of
from rotation_core.workbook.values.scales import colour_name

_MOST_CELLS, _AROUND = 20_000, 12


def colours_of(sheet: Sheet, spots: Iterable[Spot]) -> tuple[dict[Spot, str], dict[str, str]]:
    """The colour of each of `spots` that has one, and what a key nearby says of each colour.

    One colour all over is only decoration, and so are whole rows and columns of a colour.
    """
    wanted = set(spots)
    if not 0 < len(wanted) <= _MOST_CELLS:
        return {}, {}
    rows, columns = zip(*wanted, strict=True)
    area = (max(min(rows) - _AROUND, 0), 0, max(rows) + _AROUND, max(columns) + _AROUND)
    fills = {spot: shade for spot, shade in sheet.looks.fills(area).items() if colour_name(shade)}
    is_striped = any(
        len({(spot[axis], fills.get(spot)) for spot in wanted}) == len(set(side))
        for axis, side in enumerate((rows, columns))
    )
    if is_striped:
        return {}, {}
    shades = {fills[spot] for spot in wanted & fills.keys()}
    alike = Counter(map(colour_name, shades))
    names = {
        shade: f"{colour_name(shade)}{f' {shade}' if alike[colour_name(shade)] > 1 else ''}"
        for shade in shades
    }
    key = {}
    for (row, column), shade in fills.items():
        is_outside = row not in set(rows) | {min(rows) - 1} or column > max(columns) + 1
        if (
            shade in names
            and is_outside
            and isinstance(text := sheet.at(row, column) or sheet.at(row, column + 1), str)
        ):
            key[names[shade].casefold()] = text_of(text)
    return {spot: names[fills[spot]] for spot in wanted & fills.keys()}, key
