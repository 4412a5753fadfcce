"""Settings from a sheet's rows, with flags or keywords laid over them. An unknown label is never ignored."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rotation_core.errors import InputError
from rotation_core.rules.rule_set import LOWEST
from rotation_core.words import listed
from rotation_core.workbook.settings import LIMITS, SETTINGS, Setting, Values, items_of, list_of
from rotation_core.workbook.sources.cells import (
    Book,
    Sheet,
    Spot,
    Value,
    address,
    label_key,
    plain,
    shown,
    split_reference,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import weekday_of
from rotation_core.workbook.values.names import suggestion
from rotation_core.workbook.values.numbers import NumberReader, is_number, reading

_BY_LABEL = {
    label_key(label): setting
    for setting in SETTINGS.values()
    for label in (setting.label, setting.plain_label, setting.key, *setting.aliases.split())
    # A row "People, 12" on someone's own sheet of settings is no answer of ours.
    if label not in ("people", "")
}
_HEADERS = frozenset(["setting", "settings", "label", "name", "parameter", "option", "key"])
_ASIDES = words.set_of("default example min max minimum maximum previous")
_UNITS = words.set_of("% week weeks month months minutes")
_NO_LIMIT = frozenset(["none", "no limit", "unlimited", "-", "–", "—", "n/a", "∞"])
_CHOICE_ALIASES = {"dmy": "day first", "mdy": "month first", "dot": "point", "q": "T_m", "d": "DAYS-OF-ROTN"}
_CHOICE_ALIASES |= {
    "down": "down the side",
    "across": "across the top",
    "presence": "by presence",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "false": "no",
}


class Replacement(str):
    """An override that replaces the workbook's whole list. An empty one clears any setting."""


@dataclass
class Settings:
    """`values` has every key, with None for a blank. `homes` says where a sheet gave one.

    `spent` are those that belonged to a period now past, and are to be cleared. `guessed` are those that
    nobody gave, and that a rota or Setup's best guess has filled in.
    """

    values: Values = field(default_factory=lambda: dict.fromkeys(SETTINGS))
    homes: dict[str, tuple[Sheet, int, int]] = field(default_factory=dict)
    overridden: dict[str, Value] = field(default_factory=dict)
    assumed: set[str] = field(default_factory=set)
    assumed_items: dict[str, str] = field(default_factory=dict)
    spent: set[str] = field(default_factory=set)
    guessed: set[str] = field(default_factory=set)

    def error(self, key: str, fault: str) -> InputError:
        if key in self.homes and key not in self.overridden.keys() | self.assumed:
            sheet, row, column = self.homes[key]
            return sheet.error(row, column, fault)
        return InputError(fault)

    def read_sheet(self, sheet: Sheet) -> None:
        pairs = list(_pairs(sheet))
        _refuse_strays(sheet, pairs)
        for label, value in pairs:
            text = sheet.value(*label)
            setting = _BY_LABEL.get(label_key(text))
            if setting:
                self._take(setting, sheet, value)
            elif sheet.at(*value) is not None and label_key(text) not in _HEADERS:
                labels = {key: one.label for key, one in _BY_LABEL.items() if len(key) > 1}
                hint = (
                    " Set Days instead."
                    if label_key(text) == "enddate"
                    else suggestion(label_key(text), labels, 0.5)
                )
                fault = f"{shown(text)} is not a setting.{hint or ' Correct it, or delete the row.'}"
                is_ours = any(label_key(sheet.at(*one)) in _BY_LABEL for one, _ in pairs)
                raise sheet.error(
                    *label, fault + " If this sheet is about other things, rename it." * (not is_ours)
                )
            elif (
                len(parts := re.split("[=:]", text_of(text), maxsplit=1)) > 1
                and label_key(parts[0]) in _BY_LABEL
            ):
                raise sheet.error(*label, "put the setting's name in this cell and its value in the next.")

    def read_names(self, book: Book, titles: list[str]) -> None:
        """Take the first settings from cells that carry their names, such as B_m, on the sheets `titles`."""
        for setting in (SETTINGS["days"], *LIMITS):
            title, (top, left, *end) = split_reference(book.name(setting.range_name) or "") or ("", (0, 0))
            if title in titles and end == [top, left]:
                self._take(setting, book.load(title), (top, left))

    def lift_from(self, sheet: Sheet) -> Sheet:
        """Take the settings that stand above or below a grid, and return the sheet without them."""
        rows = dict(sheet.rows)
        for row, cells in sheet.rows.items():
            filled = sheet.filled(row) if len(cells) - cells.count(None) == 2 else []
            label = text_of(cells[filled[0]]) if filled else ""
            # A lone letter may be anything, but "K (days)" says what it is.
            key = label_key(label if len(label_key(label)) > 1 else label.partition("(")[2])
            if len(key) > 1 and key in _BY_LABEL and _BY_LABEL[key].kind == "whole" and key != "draw":
                self._take(_BY_LABEL[key], sheet, (row, filled[1]))
                del rows[row]
        return replace(sheet, rows=rows)

    def override(self, given: Mapping[str, Any]) -> None:
        for key, raw in given.items():
            if key not in SETTINGS:
                raise InputError(
                    f"{key} is not a setting.{suggestion(key, {name: name for name in SETTINGS})}"
                )
            if isinstance(raw, Replacement):
                self.values[key], self.overridden[key] = str(raw) or None, raw
            elif (value := plain(_joined(raw) if SETTINGS[key].kind == "list" else raw)) is not None:
                self.overridden[key] = value
                self.values[key] = _parsed(SETTINGS[key], value, InputError)

    def spend(self, key: str) -> None:
        """It was meant for one run."""
        self.values[key] = None
        self.spent.add(key)

    def as_given(self, key: str) -> Any:
        """Without the items of a list that were only assumed."""
        if SETTINGS[key].kind != "list" or key not in self.assumed_items:
            return self.values[key]
        assumed = set(items_of(self.assumed_items[key]))
        return list_of(item for item in items_of(self.values[key]) if item not in assumed) or None

    def guess(self, values: Mapping[str, Any]) -> None:
        for key, value in values.items():
            if value is not None and self.values[key] is None and key not in self.overridden:
                self.values[key] = plain(value) if key == "start_date" else value
                self.guessed.add(key)

    def assume(self, answers: Mapping[str, Any]) -> None:
        """Answers that nobody has given yet. They count for this reading, and are not saved."""
        for key, value in answers.items():
            self.assumed.add(key)
            self.assumed_items = with_answers(self.assumed_items, {key: value})
            parsed = _parsed(SETTINGS[key], value, InputError)
            self.values[key] = with_answers(self.values, {key: parsed})[key]

    def take_as_assumed(self, earlier: "Settings") -> None:
        """What an earlier reading of the same book assumed was passed to this one, and is no more given for
        that.
        """
        for key in earlier.assumed:
            self.assumed.add(key)
            self.overridden.pop(key, None)
            self.overridden |= {key: earlier.overridden[key]} if key in earlier.overridden else {}
        self.assumed_items = with_answers(self.assumed_items, earlier.assumed_items)

    def _take(self, setting: Setting, sheet: Sheet, spot: Spot) -> None:
        key, value = setting.key, sheet.value(*spot)
        if text_of(value) == setting.help:
            value = None
        if (
            isinstance(value, float)
            and key in ("budget", "max_load")
            and "%" in sheet.looks.number_format(spot)
        ):
            value = f"{value * 100:.12g}%"
        if (
            setting.kind == "list"
            and value is not None
            and not isinstance(self.overridden.get(key), Replacement)
        ):
            self.values[key] = _joined([text_of(value), self.values[key]])
            self.homes[key] = (sheet, *spot)
            return
        if key in self.overridden.keys() | self.assumed or value is None:
            self.homes.setdefault(key, (sheet, *spot))
            return
        parsed = _parsed(setting, value, lambda fault: sheet.error(*spot, fault))
        if self.values[key] not in (None, parsed):
            other, *at = self.homes[key]
            raise sheet.error(
                *spot, f"{setting.label} is also set in {other.name}, cell {address(*at)}. Clear one."
            )
        self.values[key], self.homes[key] = parsed, (sheet, *spot)


def with_answers(settings: Mapping[str, Any], answers: Mapping[str, Any]) -> dict[str, Any]:
    """An answer replaces a setting, and adds to a list."""
    lists = {
        key: _joined([settings.get(key), answers[key]])
        for key in answers
        if key in SETTINGS and SETTINGS[key].kind == "list" and not isinstance(answers[key], Replacement)
    }
    whole = {
        key: Replacement(one or "")
        for key, one in lists.items()
        if isinstance(settings.get(key), Replacement)
    }
    return {**settings, **answers, **lists, **whole}


def _joined(given: Any) -> str | None:
    parts = given if isinstance(given, list | tuple) else [given]
    texts = (
        _joined(part) if isinstance(part, list | tuple) else str(part) for part in parts if part is not None
    )
    return list_of(dict.fromkeys(item for text in texts for item in items_of(text))) or None


def label_spot(sheet: Sheet) -> tuple[Spot, Spot]:
    """Where the sheet's first label stands, and its value."""
    return next(iter(_pairs(sheet)), ((0, 0), (0, 1)))


def _pairs(sheet: Sheet) -> Iterable[tuple[Spot, Spot]]:
    """Where each label and its value stand: side by side, or a row of labels over a row of values."""
    known = {
        row: [
            at
            for at in sheet.filled(row)
            if len(key := label_key(sheet.at(row, at))) > 1 and key in _BY_LABEL
        ]
        for row in sheet.rows
    }
    for row, columns in known.items():
        keys = [_BY_LABEL[label_key(sheet.at(row, at))].key for at in columns[:2]]
        if len(set(keys)) > 1 and columns[1] == columns[0] + 1 and keys[0] != "vary":
            return [((row, at), (row + 1, at)) for at in sheet.filled(row)]
    firsts = [(row, columns[0]) for row, columns in known.items() if columns]
    if not firsts:
        return [
            ((row, sheet.filled(row)[0]), (row, sheet.filled(row)[:2][-1] + (len(sheet.filled(row)) == 1)))
            for row in sheet.rows
        ]
    left = firsts[0][1]
    step = _value_column(sheet, left, [row for row, _ in firsts]) - left
    spots = []
    for row, columns in known.items():
        labels = [at for at in columns if at - step not in columns] or (
            [left] if sheet.at(row, left) is not None else []
        )
        spots += [((row, at), (row, at + step)) for at in labels]
    return spots


def _value_column(sheet: Sheet, left: int, rows: list[int]) -> int:
    """The one headed Value, or else the one beside the labels. An empty column may stand between."""
    for row in (row for row in sheet.rows if row < rows[0]):
        for at in sheet.filled(row):
            if at > left and label_key(sheet.at(row, at)) == "value":
                return at
    has_gap = all(sheet.at(row, left + 1) is None for row in sheet.rows)
    return left + 1 + (has_gap and any(reading(text_of(sheet.at(row, left + 2))) for row in rows))


def _refuse_strays(sheet: Sheet, pairs: list[tuple[Spot, Spot]]) -> None:
    """A number, a weekday or a unit beyond a setting's value was meant to count, and would not."""
    taken = {spot for pair in pairs for spot in pair}
    asides = {at for row in sheet.rows for at in sheet.filled(row) if label_key(sheet.at(row, at)) in _ASIDES}
    for label, (row, last) in pairs:
        for at in sheet.filled(row) if label_key(sheet.at(*label)) in _BY_LABEL and row in sheet.rows else ():
            value = sheet.at(row, at)
            counts = (
                is_number(value) or weekday_of(text_of(value)) is not None or text_of(value).lower() in _UNITS
            )
            if counts and at > last and at not in asides and (row, at) not in taken:
                fault = f"{shown(value)} belongs to no setting."
                raise sheet.error(row, at, f"{fault} Put the whole value in the one cell beside its name.")


def _parsed(setting: Setting, value: Value, error: Callable[[str], InputError]) -> Any:
    mark, label = words.mark_of(value), setting.label
    if setting.kind == "flag":
        if mark not in words.YES | words.NO | words.CROSS | {"1", "0", "on", "off"}:
            raise error(f"{label} must be yes or no, not {shown(value)}.")
        return mark not in words.NO | {"0", "off"}
    if setting.kind in ("text", "list", "date"):
        return value if setting.kind == "date" else text_of(value)
    if setting.kind == "choice":
        choices = {label_key(choice): choice for choice in setting.choices}
        key = label_key({",": "comma", ".": "point"}.get(mark, value)).removesuffix("isbetter")
        if key not in choices:
            key = label_key(_CHOICE_ALIASES.get(key) or (_BY_LABEL[key].label if key in _BY_LABEL else key))
        if key not in choices:
            raise error(f"{label} must be {listed(setting.choices, last='or')}, not {shown(value)}.")
        return choices[key]
    if setting.key == "max_load" and mark == LOWEST:
        return LOWEST
    if mark in _NO_LIMIT:
        return None
    text = re.sub(r" ?(days?|periods?|slots?|s|seconds?)$", "", mark) if isinstance(value, str) else value
    is_percent = mark.endswith("%") and setting.key in ("budget", "max_load")
    cell = Sheet(
        label,
        {0: [text_of(value).rstrip("% ") if is_percent else value if setting.kind == "budget" else text]},
        ",",
    )
    try:
        number = NumberReader(
            cell, [cell.at(0, 0), *([100.0] if setting.kind == "whole" else [])], None
        ).read(0, 0)
    except InputError:
        raise error(
            f"{shown(value)} could be read in two ways. Write {label} without a thousands separator."
        ) from None
    if setting.kind == "budget" and number is not None and (number >= 0 or not is_percent):
        return ("percent" if is_percent else "budget", number)
    is_whole = setting.kind == "whole"
    if number is None or not setting.least <= number < 1e15 or (is_whole and not number.is_integer()):
        kind = "a whole number" if is_whole else "a number"
        raise error(f"{label} must be {kind}, {setting.least:g} or more, not {shown(value)}.")
    return int(number) if is_whole else number
