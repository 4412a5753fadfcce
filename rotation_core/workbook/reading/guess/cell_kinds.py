"""What a cell of a dated table holds: a tick, a mark of leave, hours, a code, or words."""

import re
from enum import Enum, auto
from functools import lru_cache

from rotation_core.workbook.sources.cells import Value, is_error, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import ANY_HOURS, is_hours
from rotation_core.workbook.values.names import split
from rotation_core.workbook.values.numbers import is_number

_REMARK = re.compile(r"\([^()]*\)|\[[^][]*\]|[*?!]+")
_LEAVE = (words.AWAY - words.labels("no_duty")) | words.labels("leave_codes")
_LEAVE_WORDS = words.OF_LEAVE | words.phrases("away_in_a_remark")
_ABOUT_WORK = words.phrases("about_turns") | words.phrases("cover")
_TICKS = words.YES | words.CROSS | {"○", "1"}
# N is a night as often as a no.
_NOES = words.NO - {"n"} | {"0", "0:00", "00:00", "0.0", "0.00"}
_DITTOS = words.marks("ditto") | set('"〃″”“→⇒⟶➔➜↓⇓') | {"''", "->", "-->", '-"-'}


class Kind(Enum):
    TICK = auto()
    MAYBE = auto()
    NO = auto()
    OFF = auto()
    LEAVE = auto()
    DITTO = auto()
    NUMBER = auto()
    HOURS = auto()
    CODE = auto()
    WORDS = auto()


NOT_WORKED = (Kind.NO, Kind.OFF, Kind.LEAVE)
NAMED = (Kind.WORDS, Kind.CODE)


@lru_cache(maxsize=50_000, typed=True)
def kind_of(value: Value) -> Kind:
    mark, key, text = words.mark_of(value), label_key(value), text_of(value)
    if mark in _TICKS or (len(key) > 1 and key in words.PRESENT):
        return Kind.TICK
    if key in words.labels("maybe") or mark in ("?", "△") or (mark[:1] == "(" and mark[1:-1] in _TICKS):
        return Kind.MAYBE
    if mark in _DITTOS or text in _DITTOS:
        return Kind.DITTO
    if mark in _NOES or is_error(value) or not key or key in words.TOTAL - words.TOTAL_OR_NAME:
        return Kind.NO
    # AL and DO are codes, but Al and Do are names.
    if len(text) == 2 and text.istitle() and text.isalpha():
        return Kind.WORDS
    if key in words.labels("no_duty"):
        return Kind.OFF
    if key in _LEAVE or (words.mentions(value, _LEAVE_WORDS) and not words.mentions(value, _ABOUT_WORK)):
        return Kind.LEAVE
    if is_hours(value):
        return Kind.HOURS
    if is_number(value):
        return Kind.NUMBER
    return Kind.CODE if len(key) < 2 or (len(mark) < 4 and text.isupper()) else Kind.WORDS


def without_hours(value: Value) -> str:
    """And without remarks in brackets, unless those are all that is left."""
    text = ANY_HOURS.sub(" ", text_of(value))
    return text_of(_REMARK.sub(" ", text).strip(" -–:,/").rstrip("@")) or text_of(text.strip(" -–:,@/()[]"))


@lru_cache(maxsize=50_000, typed=True)
def parts_of(value: Value) -> tuple[str, ...]:
    """The names, or the duties, in a cell such as "Ana, Ben (from 10) and Cy"."""
    if not isinstance(value, str):
        return (text_of(value),)
    pieces = split(re.sub(r"(?i)\bn/a\b", "", _REMARK.sub(" ", value[:2000])))
    return tuple(text for piece in pieces if (text := without_hours(piece)))
