"""The formats of an .xlsx sheet, taken from its XML, since openpyxl leaves most out when it reads quickly."""

import colorsys
import html
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE

from rotation_core.workbook.sources.cells import Corners, Looks, Spot, address, split_reference

_MOST_MERGES = 10_000
_STYLED_CELL = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"[^<>]*? s="(\d{1,6})"')
_FORMULA = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"[^<>]*>\s*<f\b([^<>]*?)(?:/>|>([^<]*))')
_HIDDEN = re.compile(rb'<(row|col) ([^<>]*hidden="(?:1|true)"[^<>]*)>')
_THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)))


class XlsxLooks(Looks):
    def __init__(self, workbook: Any, read_xml: Callable[[], bytes]) -> None:
        self._workbook, self._read_xml = workbook, read_xml

    @cached_property
    def _xml(self) -> bytes:
        return self._read_xml()

    def number_format(self, spot: Spot) -> str:
        return format_code(self._workbook, self._style_at(spot, "numFmtId"))

    def font(self, spot: Spot) -> str:
        fonts, number = self._workbook._fonts, self._style_at(spot, "fontId")
        return str(fonts[number].name or "") if number < len(fonts) else ""

    def merges(self) -> list[Corners]:
        areas = re.findall(rb'mergeCell ref="([A-Z0-9:]+)"', self._xml)[:_MOST_MERGES]
        return [found[1] for area in areas if (found := split_reference(f"Sheet!{area.decode()}"))]

    def formulas(self) -> dict[Spot, str]:
        """One that is shared is written out once, in its first cell."""
        found, shared = {}, dict[bytes, Translator]()
        for cell, attributes, text in _FORMULA.findall(self._xml) if b"<f" in self._xml else ():
            formula, number = "=" + html.unescape(text.decode()), re.search(rb'si="(\d+)"', attributes)
            with suppress(TokenizerError, TranslatorError, KeyError):
                if number and text:
                    shared[number[1]] = Translator(formula, cell.decode())
                elif number:
                    formula = shared[number[1]].translate_formula(cell.decode())
            if formula != "=" and (where := split_reference(f"Sheet!{cell.decode()}")):
                found[where[1][:2]] = formula
        return found

    def hidden(self) -> tuple[set[int], set[int]]:
        rows: set[int] = set()
        columns: set[int] = set()
        for tag, attributes in _HIDDEN.findall(self._xml) if b"hidden=" in self._xml else ():
            numbers = {key: int(at) for key, at in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
            if tag == b"row":
                rows.add(numbers.get(b"r", 0) - 1)
            else:
                columns.update(range(numbers.get(b"min", 0) - 1, min(numbers.get(b"max", 0), 2**14)))
        return rows, columns

    def struck(self, spots: list[Spot]) -> set[Spot]:
        fonts = {at for at, font in enumerate(self._workbook._fonts) if font.strike}
        styles = {at for at, style in enumerate(self._workbook._cell_styles) if style.fontId in fonts}
        return {spot for spot, _ in self._styled(styles)} & set(spots)

    def fills(self, area: Corners) -> dict[Spot, str]:
        shades = {at: self._shade(fill) for at, fill in enumerate(self._workbook._fills)}
        styles = self._workbook._cell_styles
        colours = {at: shade for at, style in enumerate(styles) if (shade := shades.get(style.fillId))}
        top, left, bottom, right = area
        return {
            (row, column): colours[style]
            for (row, column), style in self._styled(set(colours))
            if top <= row <= bottom and left <= column <= right
        }

    def _styled(self, styles: set[int]) -> Iterator[tuple[Spot, int]]:
        for found in _STYLED_CELL.finditer(self._xml) if styles else ():
            if int(found[2]) in styles and (where := split_reference(f"Sheet!{found[1].decode()}")):
                yield where[1][:2], int(found[2])

    def _style_at(self, spot: Spot, part: str) -> int:
        found = _STYLED_CELL.match(self._xml, max(self._xml.find(f'<c r="{address(*spot)}"'.encode()), 0))
        styles = self._workbook._cell_styles
        return int(getattr(styles[int(found[2])], part)) if found and int(found[2]) < len(styles) else 0

    def _shade(self, fill: Any) -> str | None:
        if not getattr(fill, "patternType", None):
            return None
        colour = fill.fgColor
        if colour.type == "indexed":
            return COLOR_INDEX[colour.indexed][2:] if 0 <= colour.indexed < 64 else None
        if colour.type != "theme":
            return str(colour.rgb)[-6:].upper() if colour.type == "rgb" else None
        tag = _THEME_ORDER[colour.theme % len(_THEME_ORDER)].encode()
        theme = self._workbook.loaded_theme or b""
        found = re.search(tag + rb'>\s*<[^<>]*?(?:val|lastClr)="([0-9A-Fa-f]{6})"', theme)
        return _tinted(found[1].decode(), colour.tint) if found else None


def format_code(workbook: Any, number: int) -> str:
    own = workbook._number_formats
    if 0 <= number - BUILTIN_FORMATS_MAX_SIZE < len(own):
        return str(own[number - BUILTIN_FORMATS_MAX_SIZE])
    return BUILTIN_FORMATS.get(number, "General")


def _tinted(shade: str, tint: float) -> str:
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(shade)))
    light += tint * (light if tint < 0 else 1 - light)
    return "".join(f"{round(255 * part):02X}" for part in colorsys.hls_to_rgb(hue, light, saturation))
