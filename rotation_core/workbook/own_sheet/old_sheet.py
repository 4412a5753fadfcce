"""The parts of someone's rota, seen with its days across: lines, places along them, and bands of lines."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from rotation_core.workbook.layout.body import Body, Spots, Strip
from rotation_core.workbook.layout.days import When
from rotation_core.workbook.layout.extract import Entry, Extract, heading_of
from rotation_core.workbook.layout.ranges import around, cell_area
from rotation_core.workbook.layout.table import HEADINGS, ONE_DUTY
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.sources.cells import Sheet, Spot, Value

_DAYS_TO_COMPARE = 120


class Unfaithful(Exception):
    """Why no copy can be made. It goes on from "New rota is not in your own layout, since"."""


class BodyCell(NamedTuple):
    """`heads` holds its heading's cells, by kind. `duty` and `slot` are as the diary has them."""

    line: int
    place: int
    when: When
    person: str
    duty: str
    slot: str
    heads: Mapping[str, Spots]


@dataclass
class Band:
    """Lines that stand against the same days, such as one week of several."""

    cells: list[BodyCell] = field(default_factory=list)
    days: set[dt.date] = field(default_factory=set)

    @cached_property
    def lines(self) -> list[int]:
        return sorted({cell.line for cell in self.cells})

    @cached_property
    def places(self) -> dict[dt.date, list[int]]:
        found: dict[dt.date, set[int]] = defaultdict(set)
        for cell in self.cells:
            found[cell.when.day].add(cell.place)
        places = {day: sorted(found[day]) for day in sorted(found, key=lambda day: min(found[day]))}
        gaps = {after[0] - before[-1] - 1 for before, after in pairwise(places.values())}
        # Such as Finish and Hours after each day's Start.
        n_more = max(gaps.pop(), 0) if len(gaps) == 1 and len(places) > 2 else 0
        return {day: [*own, *range(own[-1] + 1, own[-1] + 1 + n_more)] for day, own in places.items()}


class OldSheet:
    def __init__(self, diary: Diary, found: Extract, body: Body, sheet: Sheet) -> None:
        """`sheet` is as it stands, with whatever Skip leaves out of `body`."""
        self.diary, self.extract, self.body, self.sheet = diary, found, body, sheet
        if found.table.is_dated_by_tab or not body.has("dates"):
            raise Unfaithful("its dates are not on the sheet itself")
        self.is_down = body.runs_down("dates")
        self.formulas = sheet.looks.formulas()
        self._turns = {
            (entry.task, entry.when.time if entry.when else ""): turn
            for turn, entry in diary.every_turn.items()
        }
        self.bands = self._bands()
        if not self.bands:
            raise Unfaithful("none of its headings is a day")
        self.cells = [cell for band in self.bands for cell in band.cells]
        self.days = sorted({day for band in self.bands for day in band.days})

    def spot(self, line: int, place: int) -> Spot:
        return (place, line) if self.is_down else (line, place)

    def upright(self, spot: Spot) -> tuple[int, int]:
        """Its line and its place."""
        return self.spot(*spot)

    def at(self, line: int, place: int) -> Value:
        return self.sheet.at(*self.spot(line, place))

    @cached_property
    def size(self) -> tuple[int, int]:
        """How many lines and places it has."""
        n_rows, n_columns = (
            max(self.sheet.rows, default=0) + 1,
            max(map(len, self.sheet.rows.values()), default=0),
        )
        extent = self.body.extent
        return self.upright((max(n_rows, extent.bottom + 1), max(n_columns, extent.right + 1)))

    @cached_property
    def entries(self) -> dict[Spot, list[Entry]]:
        found: dict[Spot, list[Entry]] = defaultdict(list)
        for entry in (*self.extract.entries, *self.extract.absences):
            found[entry.spot] += [entry] if entry.sheet is self.body.sheet else []
        return found

    @cached_property
    def is_a_list(self) -> bool:
        """Whether each place holds one turn."""
        if not self.is_down or len(self.bands) > 1:
            return False
        band = self.bands[0]
        has_several = len(band.cells) > len(band.days) and not any(cell.slot for cell in band.cells)
        return (
            self.body.runs_down("tasks")
            or self.body.runs_down("people")
            or (len(band.lines) == 1 and has_several and not self.separator)
        )

    @cached_property
    def separator(self) -> str | None:
        """What most often stands between two names in a cell."""
        found: Counter[str] = Counter()
        for spot, entries in self.entries.items() if not self.body.has("people") else ():
            text = str(self.sheet.at(*spot))
            for first, second in pairwise(entries):
                between = text.partition(first.item.text)[2].partition(second.item.text)[0]
                found.update([between] if 0 < len(between) < 6 else "\n" if "\n" in between else [])
        return found.most_common(1)[0][0] if found else None

    @cached_property
    def joiner(self) -> str:
        """What is to stand between two names. It must be no part of any."""
        names = "".join(self.diary.people.values())
        return self.separator or next((one for one in (", ", "; ") if one.strip() not in names), " / ")

    def marked_days(self, band: Band) -> set[dt.date]:
        """Those that are coloured unlike the rest of their weekday, as a holiday is."""
        days = sorted(band.days)[-_DAYS_TO_COMPARE:]
        spots = {day: list[Spot]() for day in days}
        for cell in (cell for cell in band.cells if cell.when.day in spots):
            spots[cell.when.day] += [*cell.heads["dates"][-1:], self.spot(cell.line, cell.place)]
        fills = self.sheet.looks.fills(around(cell_area(spot) for own in spots.values() for spot in own))
        looks = {day: frozenset(map(fills.get, own)) for day, own in spots.items()}
        alike = Counter((day.weekday(), look) for day, look in looks.items())
        weekdays = Counter(day.weekday() for day in days)
        return {day for day in days if 3 * alike[day.weekday(), looks[day]] < weekdays[day.weekday()]}

    def _bands(self) -> list[Band]:
        bands: list[Band] = []
        for strip in self.body.strips:
            cells = list(self._cells_of(strip))
            days = {cell.when.day for cell in cells}
            same = (
                band for band in bands if not days.isdisjoint(band.days) or band.cells[-1].line == strip.line
            )
            if cells and not (band := next(same, None)):
                bands.append(band := Band())
            if cells and band:
                band.cells += cells
                band.days |= days
        return bands

    def _cells_of(self, strip: Strip) -> Iterator[BodyCell]:
        body, days = self.body, self.extract.days
        named = cache(lambda spots: heading_of(body, spots, self.extract.words))
        headings = zip(strip.places, *(strip.headings(kind, tuple) for kind in HEADINGS), strict=True)
        for place, people, tasks, dates in headings:
            when, person, task = days.whens.get((body.sheet.name, dates)), named(people), named(tasks)
            is_used = all(item is None or item.is_a_name or item.has_left for item in (person, task))
            if when and is_used and not (days.is_dated and when.label):
                duty, slot = self._duty_and_slot(task.name if task else "", when.time)
                heads = {"people": people, "tasks": tasks, "dates": dates}
                yield BodyCell(strip.line, place, when, person.name if person else "", duty, slot, heads)

    def _duty_and_slot(self, task: str, time: str) -> tuple[str, str]:
        if turn := self._turns.get((task, time)):
            return turn.duty, turn.slot
        only = self.extract.words.heading(ONE_DUTY).name
        return task or only, time if time in self.diary.slots else ""
