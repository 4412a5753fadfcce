"""Tells the inside of a table (numbers, marks, levels, dates) from its labels."""

import re
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import islice

from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, is_error, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.numbers import is_number
from rotation_core.workbook.values.scales import is_step, numbered_level

SAMPLE = 200
_MOST_OWN_WORDS = 12
_CORNERS = words.WORKER | words.TASK | words.SKILL | words.IDENTIFIER | words.FIRST_NAME | words.LAST_NAME
_CORNERS |= words.AMOUNT


def marks_in(setting: str | None) -> set[str]:
    """A mark may itself hold a comma, so the parts between semicolons count whole as well."""
    parts = [*re.split("[,;]", setting or ""), *(setting or "").split(";")]
    return {words.mark_of(mark) for mark in parts if mark.strip()}


def is_corner(label: Value) -> bool:
    """Such as "Worker", "Operator ID" or "Name / Task"."""
    keys = set(words.plain_words(label)) if isinstance(label, str) else set()
    return bool(keys) and (label_key(label) in _CORNERS or keys <= _CORNERS)


def is_a_named_level(value: Value) -> bool:
    """Such as "L3"."""
    return numbered_level(value) is not None and not is_number(value)


def are_twins(labels: list[str]) -> bool:
    """Whether these are labels such as Actual and Target, over and over."""
    keys = Counter(map(label_key, labels))
    known = sum(count for key, count in keys.items() if key in words.COUNTING | words.NOT_COUNTING)
    return known >= 0.8 * len(labels) and 1 < len(keys) < len(labels) and not words.COUNTING.isdisjoint(keys)


@lru_cache(maxsize=200_000)
def is_known_entry(text: str) -> bool:
    if is_number(text):
        return True
    mark = words.mark_of(text)
    is_sign = len(mark) < 6 and not any(map(str.isalnum, mark)) and mark not in ("#", "%", "```")
    return mark in words.MARKS or is_sign or is_error(text) or is_step(text) or looks_like_a_date(text)


class Entries:
    """Call it with a value.

    Besides what is known everywhere, it learns the few words that one sheet repeats.
    """

    def __init__(self, sheet: Sheet, values: Values) -> None:
        self._own = marks_in(values["qualified_mark"]) | marks_in(values["unqualified_mark"])
        self._own |= _repeated_words(sheet)

    def __call__(self, value: Value) -> bool:
        if not isinstance(value, str):
            return value is not None
        return is_known_entry(value) or (bool(self._own) and words.mark_of(value) in self._own)


def _repeated_words(sheet: Sheet) -> set[str]:
    spots: dict[str, list[Spot]] = defaultdict(list)
    for row, cells in islice(sheet.rows.items(), SAMPLE):
        for column, value in enumerate(cells[:SAMPLE]):
            if isinstance(value, str) and not is_number(value):
                spots[words.mark_of(value)].append((row, column))
    repeated = {
        word
        for word, found in spots.items()
        if len(found) > 2 and min(len(set(side)) for side in zip(*found, strict=True)) > 1
    }
    repeated = {
        word
        for word in repeated
        if not is_known_entry(word) and label_key(word) not in words.COUNTING | words.NOT_COUNTING
    }
    letters = set("iluo") & spots.keys()
    return (repeated if len(repeated) <= _MOST_OWN_WORDS else set()) | (
        letters if len(letters) > 2 else set()
    )
