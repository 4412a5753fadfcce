"""A Layout and its tables, as plain data."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from rotation_core.errors import InputError
from rotation_core.options import GRID_KINDS
from rotation_core.workbook.layout.ranges import Areas
from rotation_core.workbook.sources.cells import Sheet

DATED_KINDS = ("rota", "availability", "leave")
# No plan starts from one of these. They are known by their labels, so only a told one is saved.
OF_A_LINE = ("expiry", "tasks", "restrictions")
KINDS = (*DATED_KINDS, "lists", *GRID_KINDS, *OF_A_LINE)
BESIDE = frozenset(("leave", *OF_A_LINE))
HEADINGS = ("people", "tasks", "dates")
RANGES = (*HEADINGS, "cells")
KEEP_ALL, KEEP_FIRST_LINE, KEEP_BEFORE_BRACKET, KEEP_MARK = KEEPS = (
    "all",
    "first line",
    "before bracket",
    "mark",
)
# The duty of a rota that names none.
ONE_DUTY = "Duty"


class Source(Enum):
    GUESSED = auto()
    # A guess that was saved in the workbook, and that nobody has changed since.
    SAVED = auto()
    TOLD = auto()


@dataclass(frozen=True)
class Home:
    """The row of a sheet on which a table was typed. `columns` is by key."""

    sheet: Sheet
    row: int
    columns: Mapping[str, int]


@dataclass(frozen=True)
class Table:
    """None is a part that has been left out, and is yet to be guessed. No areas means that there are none.

    Attributes:
        is_dated_by_tab: each sheet's name is its date.
        words: what values mean in this table. The Layout's own words outrank them.
    """

    holds: str | None
    sheets: tuple[str, ...]
    people: Areas | None = None
    tasks: Areas | None = None
    dates: Areas | None = None
    cells: Areas | None = None
    is_dated_by_tab: bool = False
    first_date: dt.date | None = None
    split: tuple[str, ...] | None = None
    keep: str | None = None
    words: Mapping[str, str] | None = None
    source: Source = field(default=Source.GUESSED, compare=False)
    home: Home | None = field(default=None, compare=False)

    def areas(self, key: str) -> Areas:
        found: Areas | None = getattr(self, key)
        return found or ()

    def with_ranges(self, ranges: Mapping[str, Areas | None]) -> "Table":
        people, tasks, dates, cells = (ranges.get(key, getattr(self, key)) for key in RANGES)
        return replace(self, people=people, tasks=tasks, dates=dates, cells=cells)

    @property
    def has_all_ranges(self) -> bool:
        return all(getattr(self, key) is not None for key in RANGES)

    @property
    def has_names_in_cells(self) -> bool:
        """Whether the body holds people. In a plain list, the people are the body."""
        return not self.people or not self.cells

    def error(self, key: str, fault: str) -> InputError:
        """`fault` goes on from the key's name, as in "Cells" "is not a range."."""
        label = key.replace("_", " ").capitalize()
        if self.home:
            return self.home.sheet.error(self.home.row, self.home.columns.get(key, 0), f"{label} {fault}")
        where = f" for {self.sheets[0]}" if self.sheets else ""
        return InputError(f"The layout{where}: {label} {fault}")


@dataclass(frozen=True)
class Layout:
    """`settings` are the answers that no range or word can give, such as the level that qualifies."""

    tables: tuple[Table, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    def holding(self, *kinds: str | None) -> list[Table]:
        return [table for table in self.tables if table.holds in kinds]

    @property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(title for table in self.tables for title in table.sheets))
