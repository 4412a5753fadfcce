"""What a cell of a dated table holds: a tick, a mark of leave, hours, a code, or words."""

import re
from enum import Enum, auto
from functools import lru_cache

from rotation_core.workbook.sources.cells import Value, is_error, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import TIME, is_hours
from rotation_core.workbook.values.numbers import is_number

# Chinese names have no spaces within them, and often only spaces between them.
_BETWEEN = re.compile(
    r"[,;&+|\r\n、，]|(?<=[\u4e00-\u9fff]{2})\s+(?=[\u4e00-\u9fff]{2})|(?<!\d)/|/(?!\d)"
    rf"| (?:{words.any_of(words.marks('and'))}) "
)
_REMARK = re.compile(r"\([^()]*\)|\[[^][]*\]|[*?!]+")
_ANY_HOURS = re.compile(rf"{TIME.pattern}|\b\d[\d.:]* ?[-–] ?\d[\d.:]*\b", re.IGNORECASE)
_LEAVE = (words.AWAY - words.labels("no_duty")) | words.labels("leave_codes")
_LEAVE_WORDS = (words.ABOUT_LEAVE | words.phrases("away_in_a_remark")) - {
    "off",
    "frei",
    "day off",
    "days off",
}


class Kind(Enum):
    TICK = auto()
    MAYBE = auto()
    NO = auto()
    OFF = auto()
    LEAVE = auto()
    NUMBER = auto()
    HOURS = auto()
    CODE = auto()
    WORDS = auto()


@lru_cache(maxsize=50_000, typed=True)
def kind_of(value: Value) -> Kind:
    mark, key = words.mark_of(value), label_key(value)
    if mark in words.YES | words.CROSS | words.RING - {"o"} | {"1"} or (
        len(key) > 1 and key in words.PRESENT
    ):
        return Kind.TICK
    if key in words.labels("maybe") or mark in ("(ok)", "(x)", "(yes)", "?", "△"):
        return Kind.MAYBE
    # N is a night as often as a no.
    if (
        mark in words.NO - {"n"} | {"0"}
        or is_error(value)
        or not key
        or key in words.TOTAL - words.TOTAL_OR_NAME
    ):
        return Kind.NO
    if key in words.labels("no_duty"):
        return Kind.OFF
    if key in _LEAVE or (
        words.mentions(value, _LEAVE_WORDS)
        and not words.mentions(value, words.phrases("about_turns") | {"cover"})
    ):
        return Kind.LEAVE
    if words.mark_of(value) in ("0:00", "00:00", "0.0", "0.00"):
        return Kind.NO
    if is_hours(value):
        return Kind.HOURS
    if is_number(value):
        return Kind.NUMBER
    return Kind.CODE if len(key) < 2 or (len(mark) < 4 and text_of(value).isupper()) else Kind.WORDS


def without_hours(value: Value) -> str:
    """And without remarks in brackets, unless those are all that is left."""
    text = _ANY_HOURS.sub(" ", text_of(value))
    return text_of(_REMARK.sub(" ", text).strip(" -–:,/").rstrip("@")) or text_of(text.strip(" -–:,@/()[]"))


def split(value: Value) -> list[str]:
    """The items of a list in a cell, whole."""
    return [
        text
        for piece in (_BETWEEN.split(value[:2000]) if isinstance(value, str) else [value])
        if (text := text_of(piece))
    ]


def parts_of(value: Value) -> list[str]:
    """The names, or the duties, in a cell such as "Ana, Ben (from 10) and Cy"."""
    if not isinstance(value, str):
        return [text_of(value)]
    pieces = split(re.sub(r"(?i)\bn/a\b", "", _REMARK.sub(" ", value[:2000])))
    return [text for piece in pieces if (text := without_hours(piece))]
