"""Numbers as people type them: currency, thousands separators, decimal commas, percentages and durations."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, address, shown, tidy

_MONEY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪₫₴฿]|kr\.?|zł|Kč|Ft|Fr\.?|Rs\.?"
    r"|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|CNY|BRL|MXN|ZAR)"
)
_AMOUNT = re.compile(
    rf"(?P<open>\()? ?(?P<sign>[-+])? ?(?P<before>{_MONEY})? ?(?P<inner>[-(])? ?(?P<digits>[\d.,][\d.,' ]*?)"
    rf"(?:,-|\.-)?(?P<power>[eE][-+]?\d{{1,3}})? ?(?P<after>{_MONEY}|%)? ?(?P<close>[)-])?"
)
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_SPELLED = re.compile(
    r"(?:(\d+(?:[.,]\d{1,2})?) ?(?:h|hrs?|hours?|std)\.?)?"
    r" ?(?:(\d+(?:[.,]\d{1,2})?) ?(?:m|mins?|minutes?)\.?)?"
    r" ?(?:(\d+(?:[.,]\d{1,2})?) ?(?:s|secs?|seconds?)\.?)?"
)


@dataclass(frozen=True)
class Reading:
    """What a text is worth if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    point: float | None
    comma: float | None
    unit: str = ""


@lru_cache(maxsize=200_000)
def reading(raw: str) -> Reading | None:
    if len(raw) > 60:
        return None
    if raw.isascii() and raw.isdigit():
        return Reading(float(raw), float(raw))
    text = unicodedata.normalize("NFKC", tidy(raw)).translate(str.maketrans("−–’", "--'")).removeprefix("'")
    if (clock := _CLOCK.fullmatch(text) or _SPELLED.fullmatch(text.lower())) and any(clock.groups()):
        hours = sum(
            float((part or "0").replace(",", ".")) / 60**place for place, part in enumerate(clock.groups())
        )
        return Reading(hours, hours, "h")
    found = _AMOUNT.fullmatch(text)
    if (
        not found
        or ("(" in text) != (")" in text)
        or sum(bool(found[part]) for part in ("open", "sign", "inner")) > 1
    ):
        return None
    sign = -1 if "(" in text or "-" in (found["sign"], found["inner"], found["close"]) else 1
    scale = sign / 100 if found["after"] == "%" else sign
    point, comma = (
        _figure(found["digits"].strip(), found["power"] or "", marks, scale) for marks in (".,", ",.")
    )
    return (
        None
        if point is None and comma is None
        else Reading(point, comma, found["before"] or found["after"] or "")
    )


def _figure(digits: str, power: str, marks: str, scale: float) -> float | None:
    whole, _, fraction = digits.partition(marks[0])
    grouped = re.fullmatch(rf"\d*|[1-9]\d{{0,2}}([{marks[1]}' ])(?:(?:\d{{3}}\1)*|(?:\d\d\1)*)\d{{3}}", whole)
    if not grouped or not re.fullmatch(r"\d*", fraction) or not whole + fraction:
        return None
    value = float(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}{power}")
    return float(f"{value * scale:.15g}") if math.isfinite(value) else None


def is_number(value: Value) -> bool:
    return isinstance(value, float | dt.timedelta) or (isinstance(value, str) and reading(value) is not None)


class NumberReader:
    """Reads the numbers of one table, which settle between them whether "1,200" is more than a thousand."""

    def __init__(self, sheet: Sheet, values: Iterable[Value], decimal_mark: str | None) -> None:
        self.sheet = sheet
        distinct = set(values)
        readings = [found for value in distinct if isinstance(value, str) and (found := reading(value))]
        sure = {
            "comma" if one.point is None else "point" for one in readings if None in (one.point, one.comma)
        }
        plain = [value for value in distinct if isinstance(value, float)]
        plain += [one.point for one in readings if one.point is not None and one.point == one.comma]
        self._has_hundreds = any(100 <= abs(value) < 1000 for value in plain)
        self._mark = decimal_mark or (sure.pop() if len(sure) == 1 else None)
        self._is_mixed = len(sure) > 1
        self._units: dict[str, Spot] = {}

    def read(self, row: int, column: int) -> float | None:
        """The cell's number, or None if it holds none. Durations count in hours."""
        value = self.sheet.value(row, column)
        if isinstance(value, float):
            self._same_unit("", row, column)
            return value
        if isinstance(value, dt.timedelta):
            self._same_unit("h", row, column)
            return value.total_seconds() / 3600
        found = reading(value) if isinstance(value, str) else None
        if found is None:
            return None
        if found.point != 0:
            self._same_unit(found.unit, row, column)
        if found.point is None or found.comma is None or found.point == found.comma:
            return found.comma if found.point is None else found.point
        mark = self._mark or (None if self._is_mixed else self._likely_mark(found))
        if mark is None:
            choices = [
                choice(f"{shown(value)} is {number:g}", decimal_mark=mark)
                for number, mark in sorted([(found.point, "point"), (found.comma, "comma")], reverse=True)
            ]
            doubt = f"{shown(value)} could be {found.point:g} or {found.comma:g}."
            raise asking(self.sheet.error(row, column, doubt), *choices)
        return found.point if mark == "point" else found.comma

    @property
    def has_durations(self) -> bool:
        return "h" in self._units

    def _likely_mark(self, found: Reading) -> str | None:
        has_point = abs(found.point or 0) < abs(found.comma or 0)
        delimiter = self.sheet.delimiter
        if found.unit in ("$", "£", "¥", "USD", "GBP") or (
            delimiter == "," and (has_point or self._has_hundreds)
        ):
            return "point"
        if self._has_hundreds or has_point == (delimiter == ";"):
            return None
        return "point" if has_point else "comma"

    def _same_unit(self, unit: str, row: int, column: int) -> None:
        if unit in self._units:
            return
        unit = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£"}.get(unit, unit)
        for other, spot in self._units.items():
            if other != unit and ((unit and other) or "h" in (unit, other)):
                first = f"{address(*spot)} has {shown(self.sheet.at(*spot))}"
                fault = f"{shown(self.sheet.at(row, column))} is in another unit than the rest: {first}."
                raise self.sheet.error(row, column, f"{fault} Write them all in one unit.")
        self._units.setdefault(unit, (row, column))
