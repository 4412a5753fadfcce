"""What a dated table says, whatever its layout: who did what and when, and who is away."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.sources.cells import Corners, Sheet, address
from rotation_core.workbook.values.names import name_key

ONE_DUTY = "Duty"


class Turn(NamedTuple):
    """`slot` is empty for the whole day."""

    day: dt.date
    slot: str
    person: str
    duty: str


class Layout(NamedTuple):
    by_person: bool = True
    has_days_down: bool = False
    is_list: bool = False


class Spellings(dict[str, str]):
    """Each name as it was first written, by its key."""

    def add(self, name: str) -> str:
        return self.setdefault(name_key(name.replace(".", " ")), name)


@dataclass
class Diary:
    """`kind` is rota, availability or leave. Without dates, the days are stand-ins with the right weekdays.

    Attributes:
        days: all that are headed, the empty ones too.
        away: a person, a day, and a slot or "".
        places: by day and slot, where the table gives them. 0 where a poll has no such slot.
        n_passed_over: how many cells under its days gave nothing, and were no day off either.
        others: the titles of further sheets that are part of it.
    """

    kind: str
    sheet: Sheet
    corners: Corners
    days: list[dt.date] = field(default_factory=list)
    is_dated: bool = True
    has_weekdays: bool = True
    period: str = "day"
    slots: list[str] = field(default_factory=list)
    people: Spellings = field(default_factory=Spellings)
    duties: Spellings = field(default_factory=Spellings)
    turns: list[Turn] = field(default_factory=list)
    away: set[tuple[str, dt.date, str]] = field(default_factory=set)
    places: dict[tuple[dt.date, str], int] = field(default_factory=dict)
    layout: Layout = field(default_factory=Layout)
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    is_a_leave_list: bool = False
    n_passed_over: int = 0

    @property
    def source(self) -> str:
        return f"{self.sheet.name}!{address(*self.corners[:2])}:{address(*self.corners[2:])}"

    @property
    def worked(self) -> list[dt.date]:
        return sorted({turn.day for turn in self.turns})

    def take_in(self, other: "Diary") -> None:
        """Another sheet of the same rota, for other days."""
        self.days = sorted({*self.days, *other.days})
        self.slots += [slot for slot in other.slots if slot not in self.slots]
        people, duties = (
            {one: ours.add(one) for one in theirs.values()}
            for ours, theirs in ((self.people, other.people), (self.duties, other.duties))
        )
        self.turns += [one._replace(person=people[one.person], duty=duties[one.duty]) for one in other.turns]
        self.away |= {(people[person], day, slot) for person, day, slot in other.away}
        self.places |= other.places
        self.n_passed_over += other.n_passed_over
        self.left_out += other.left_out
        self.notes += other.notes
        self.others.append(other.sheet.name)
