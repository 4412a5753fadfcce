"""What a dated table says, whatever its layout: who did what and when, and who is away."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from rotation_core.workbook.layout.body import Body
from rotation_core.workbook.layout.extract import Entry, Extract
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.sources.cells import Corners, Sheet
from rotation_core.workbook.values.names import name_key


class Turn(NamedTuple):
    """`slot` is empty for the whole day."""

    day: dt.date
    slot: str
    person: str
    duty: str


class Spellings(dict[str, str]):
    """Each name as it was first written, by its key."""

    def add(self, name: str) -> str:
        return self.setdefault(_key_of(name), name)


@lru_cache(maxsize=20_000)
def _key_of(name: str) -> str:
    return name_key(name.replace(".", " "))


@dataclass
class Diary:
    """Without dates, the days are stand-ins with the right weekdays.

    Attributes:
        days: all that are headed, the empty ones too.
        turns: each with the entry that gave it.
        pencilled: the turns that stand among the dates that are still to be planned.
        of_leavers: the turns of those who have left.
        away: a person, a day, and a slot or "".
        places: by day and slot, where the table gives them. 0 where a poll has no such slot.
        labels: the heading of each day that is no date.
    """

    extracts: list[Extract]
    days: list[dt.date] = field(default_factory=list)
    period: str = "day"
    slots: list[str] = field(default_factory=list)
    people: Spellings = field(default_factory=Spellings)
    duties: Spellings = field(default_factory=Spellings)
    turns: dict[Turn, Entry] = field(default_factory=dict)
    pencilled: dict[Turn, Entry] = field(default_factory=dict)
    of_leavers: set[Turn] = field(default_factory=set)
    away: set[tuple[str, dt.date, str]] = field(default_factory=set)
    places: dict[tuple[dt.date, str], int] = field(default_factory=dict)
    labels: dict[dt.date, str] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        """rota, availability or leave."""
        return str(self.extracts[0].table.holds)

    @property
    def is_dated(self) -> bool:
        return self.extracts[0].days.is_dated

    @property
    def has_weekdays(self) -> bool:
        return self.extracts[0].days.has_weekdays

    @property
    def body(self) -> Body:
        """That of its first sheet."""
        return self.extracts[0].cells.bodies[0]

    @property
    def sheet(self) -> Sheet:
        return self.body.sheet

    @property
    def titles(self) -> list[str]:
        return [title for extract in self.extracts for title in extract.table.sheets]

    @property
    def corners(self) -> Corners:
        return self.body.extent

    @property
    def source(self) -> str:
        return f"{self.sheet.name}!{self.body.extent.address}"

    @property
    def every_turn(self) -> dict[Turn, Entry]:
        return self.turns | self.pencilled

    @cached_property
    def worked(self) -> list[dt.date]:
        """Ask only once the turns are entered."""
        return sorted({turn.day for turn in self.turns})
