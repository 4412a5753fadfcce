"""One reading's sheets, what it has been told of them, and the tables that it has used so far."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rotation_core.workbook.layout.extract import Extract
from rotation_core.workbook.layout.ranges import Areas, Unreadable
from rotation_core.workbook.layout.table import Layout, Table
from rotation_core.workbook.layout.words import (
    ALONE,
    LEAVER,
    OF_LABELS,
    ONWARD,
    PERSON,
    Words,
    meanings_in,
    same_as,
)
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheet_roles import without_tips
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.settings import MORE_SETTINGS, OF_PLACE, READING, Values, items_of
from rotation_core.workbook.sources.cells import Book, Sheet, plain, text_of
from rotation_core.workbook.values.names import name_key


@dataclass
class UsedTable:
    """`also` are cells beside the table that the plan takes too, such as a row of headcounts."""

    table: Table
    sheets: list[Sheet]
    extract: Extract | None = None
    also: Areas = ()


class TableReader:
    """`layout` is what has been told or saved. `words` are its own, and those that settings give."""

    def __init__(self, book: Book, settings: Settings, layout: Layout) -> None:
        self.book, self.settings, self.layout = book, settings, layout
        self.notes = list(book.notes)
        self.warnings: list[str] = []
        self.given: Layout | None = None
        self.new_rota: Table | None = None
        # What has been worked out in this reading, and is to stay so.
        self.settled: dict[str, str] = {}
        self.people: list[str] = []
        self.used: list[UsedTable] = []
        self._sheets: dict[tuple[str, bool], Sheet] = {}

    @cached_property
    def own_words(self) -> dict[str, str]:
        """Those that belong in the Layout."""
        try:
            return dict(self.layout.words) | meanings_in(items_of(self.settings.values["means"]))
        except Unreadable as fault:
            raise self.settings.error("means", f"Means: {fault}") from None

    @cached_property
    def words(self) -> Words:
        return Words(_words_in_settings(self.settings.values, self.book.titles), self.own_words)

    def sheet(self, title: str, is_main: bool = True) -> Sheet:
        """Without what Skip names. A row or column that is named without a sheet is on the main one."""
        if title not in self.book.titles:
            # A formula's range plays the part of one sheet, and keeps the name of another.
            title = next(one for one in self.book.titles if self.book.load(one).name == title)
        if (title, is_main) not in self._sheets:
            sheet = replace(without_tips(self.book.load(title)), counts_from_1904=self.book.counts_from_1904)
            self._sheets[title, is_main] = Places(self.settings.values["skip"]).cleared(
                sheet, self.notes, is_main
            )
        return self._sheets[title, is_main]

    def guessing(self, workers: Iterable[str] = ()) -> Guessing:
        return Guessing(self.settings.values, set(map(name_key, workers)), [self.book.file_name])

    @property
    def overrides(self) -> dict[str, Any]:
        """With these, the book reads the same again."""
        return {**self.settings.overridden, "layout": self.given}

    def use(self, used: UsedTable) -> None:
        self.used = [one for one in self.used if one.table != used.table] + [used]

    def has_used(self, holds: str) -> bool:
        return any(one.table.holds == holds for one in self.used)

    @property
    def layout_used(self) -> Layout:
        """With the answers that no range can give, so that it reads the same when it is given back."""
        values = self.settings.values
        keys = [one.key for one in MORE_SETTINGS[READING] if one.key not in (*OF_PLACE, "means", "newcomers")]
        keys += sorted(self.settings.assumed - {*OF_PLACE, "means"})
        if values["table"] == "leave":
            # Otherwise a table of leave is only used beside another.
            keys.append("table")
        answers = {key: text_of(plain(values[key])) for key in keys if values[key] is not None}
        return Layout(tuple(one.table for one in self.used), self.own_words, answers)


def _words_in_settings(values: Values, titles: list[str]) -> dict[str, str]:
    sheets = set(map(name_key, titles))
    found = {item: LEAVER for item in items_of(values["skip"]) if name_key(item) not in sheets}
    for item in items_of(values["use"]):
        # Earlier versions saved some answers in Use, such as "Back on as the day of return".
        text, _, said = item.rpartition(" as ")
        known = [one for one in OF_LABELS if text and one.removeprefix("as ") == said.casefold()]
        cell, _, length = item.rpartition(" ")
        if known:
            found[text] = known[0]
        elif cell and length in (ONWARD, ALONE):
            found[cell] = length
        elif name_key(item) not in sheets:
            found.setdefault(item, PERSON)
    for other, _, name in (item.rpartition("=") for item in items_of(values["same_as"])):
        found[other.strip()] = same_as(name.strip())
    return found
