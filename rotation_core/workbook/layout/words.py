"""What a value means, as a Layout's words say, and the items into which a cell is split."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Unreadable
from rotation_core.workbook.layout.table import KEEP_BEFORE_BRACKET, KEEP_FIRST_LINE, KEEP_MARK
from rotation_core.workbook.sources.cells import Value, is_error, shown, text_of
from rotation_core.workbook.values.moments import ANY_HOURS, is_hours
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

# A mark says only that someone has the turn, or can come.
PERSON, TASK, MARK, NOTHING, AWAY, DITTO = OF_VALUES = ("person", "task", "mark", "nothing", "away", "ditto")
# What the label of a column, a name on Past days, a cell or a sheet may be said to be. Each answers a
# question.
LAST_DAY, DAY_OF_RETURN = "the last day", "the day of return"
WORKING_DAYS, CALENDAR_DAYS, DAYS = "working days", "calendar days", "days"
DAYS_WORKED, DAYS_OFF, HEADCOUNT = "worked", "off", "headcount"
LEAVER, ONWARD, ALONE, AS_READ, SCHEDULE = "a leaver", "onward", "alone", "as read", "schedule"
SLOT, PART_OF_A_NAME, BETWEEN_NAMES = "slot", "part of a name", "between names"
LAST_ROTA, THE_TABLE, UNJUDGED = "last rota", "the table", "not judged"
OF_LABELS = (
    *(LAST_DAY, DAY_OF_RETURN, WORKING_DAYS, CALENDAR_DAYS, DAYS, DAYS_WORKED, DAYS_OFF, HEADCOUNT),
    *(LEAVER, ONWARD, ALONE, AS_READ, SCHEDULE, SLOT, PART_OF_A_NAME, BETWEEN_NAMES, LAST_ROTA, UNJUDGED),
)
# Each stands for all the values of its kind.
TIMES, NUMBERS, BLANK = "(times)", "(numbers)", "(blank)"
# For a date that was typed without its year: the date near which it was first read.
NEAR = re.compile(r"near (\d{4}-\d\d-\d\d)")
_LONGEST_CELL = 2000
_BRACKETS = re.compile(r"\([^()]*\)?|\[[^][]*\]?|（[^（）]*）?")
_BRACKET_MARK = "\0"


def meaning_in(text: str) -> str:
    """As it is kept, from what was typed."""
    text = text.strip()
    if text.startswith("=") and text[1:].strip():
        return same_as(text[1:].strip())
    if text.casefold() not in OF_VALUES + OF_LABELS and not NEAR.fullmatch(text.casefold()):
        raise Unreadable(f"{shown(text)} is no meaning. Write {listed([*OF_VALUES, '= NAME'], last='or')}.")
    return text.casefold()


def meanings_in(pairs: Iterable[str]) -> dict[str, str]:
    """From items such as "AL = away" and "Wiliam = William"."""
    found = {}
    for pair in pairs:
        text, _, said = (part.strip() for part in pair.rpartition("="))
        if not text or not said:
            raise Unreadable(f'{shown(pair)} gives no meaning. Write it like "AL = away".')
        is_known = (said.casefold() in OF_VALUES + OF_LABELS or NEAR.fullmatch(said)) and not text.endswith(
            " ="
        )
        found[text.removesuffix(" =")] = said.casefold() if is_known else same_as(said)
    return found


def same_as(name: str) -> str:
    return f"= {name}"


class Item(NamedTuple):
    """`text` is as it was written, and `name` as the words rename it. A figure is a time or a number."""

    text: str
    name: str
    meaning: str = ""
    is_a_figure: bool = False
    has_left: bool = False

    @property
    def is_a_name(self) -> bool:
        return self.meaning not in (NOTHING, AWAY, DITTO)


class Words:
    """Of several mappings, the last outranks the others."""

    def __init__(self, *mappings: Mapping[str, str] | None) -> None:
        self.as_told = {text: meaning for mapping in mappings for text, meaning in (mapping or {}).items()}
        self._meanings = {
            name_key(text): meaning for mapping in mappings for text, meaning in (mapping or {}).items()
        }

    def __contains__(self, text: str) -> bool:
        return name_key(text) in self._meanings

    def of(self, text: str) -> str:
        return self._meanings.get(name_key(text), "")

    def says(self, text: str, meaning: str) -> bool:
        return self._meanings.get(name_key(text)) == meaning

    def heading(self, text: str) -> Item:
        name, meaning = text, self._meanings.get(name_key(text), "")
        # A new name may itself be left out, or be renamed once more.
        for _ in range(3):
            if meaning.startswith("="):
                name = meaning[1:].strip()
                meaning = self._meanings.get(name_key(name), "")
        if meaning == LEAVER:
            return Item(text, name, NOTHING, has_left=True)
        return Item(text, name, meaning if meaning in (*OF_VALUES, SLOT) else "")

    def item(self, text: str) -> Item:
        """As `heading`, but a word for all times or all numbers counts too."""
        kind = TIMES if is_hours(text) else NUMBERS if is_number(text) else None
        if text in self or kind is None or kind not in self:
            return self.heading(text)._replace(is_a_figure=kind is not None)
        found = self.heading(kind)
        return Item(text, text if found.name == kind else found.name, found.meaning, True)


class Splitter:
    """Call it with a cell's value, for its items."""

    def __init__(self, words: Words, split: tuple[str, ...] | None, keep: str | None) -> None:
        self._words, self._keep = words, keep
        self._between = _pattern(split or ())
        self._item = cache(words.item)
        self._known: dict[tuple[type, Value], tuple[Item, ...]] = {}

    def __call__(self, value: Value) -> tuple[Item, ...]:
        key = type(value), value
        if key not in self._known:
            self._known[key] = self._items_in(value)
        return self._known[key]

    def _items_in(self, value: Value) -> tuple[Item, ...]:
        whole = text_of(value)
        if is_error(value) and whole not in self._words:
            return (Item(whole, whole, NOTHING),)
        if not isinstance(value, str) or whole in self._words or self._keep == KEEP_MARK:
            return (self._item(whole),)
        return tuple(map(self._item, self._texts_in(value[:_LONGEST_CELL])))

    def _texts_in(self, text: str) -> list[str]:
        if self._keep == KEEP_FIRST_LINE:
            text = text.strip().splitlines()[0]
        kept = _BRACKETS.sub(_BRACKET_MARK, text) if self._keep == KEEP_BEFORE_BRACKET else text
        pieces = self._between.split(kept) if self._between else [kept]
        texts = [_before_bracket(piece) for piece in pieces]
        if TIMES in self._words:
            texts = [part for piece in texts for part in _with_times_apart(piece)]
        # A cell that is all in brackets keeps them.
        return [part for part in texts if part] or [text_of(text)]


def _pattern(split: tuple[str, ...]) -> re.Pattern[str] | None:
    def one(mark: str) -> str:
        if mark.strip().isalpha() and mark.isascii():
            return rf"\s(?i:{mark.strip()})\s"
        # Neither 1/2 nor 9:30 is two items.
        if mark in ("/", ":"):
            return rf"(?<!\d){mark}|{mark}(?!\d)"
        return r"[\r\n]" if mark == "\n" else re.escape(mark)

    marks = "|".join(map(one, sorted(split, key=len, reverse=True)))
    return re.compile(rf"(?:{marks})(?![^()]*\))") if split else None


def _before_bracket(piece: str) -> str:
    return next(filter(None, map(text_of, piece.split(_BRACKET_MARK))), "")


def _with_times_apart(text: str) -> list[str]:
    """ "Till 9-5" is Till, and the time 9-5."""
    times = [found[0].strip() for found in ANY_HOURS.finditer(text)]
    if not times or is_hours(text):
        return [text]
    return [text_of(ANY_HOURS.sub(" ", text)).strip(" -–:,/@()"), *filter(is_hours, times)]
