"""What each heading of dates says once its lines are joined, such as a month over a day's number."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from rotation_core.workbook.layout.body import Body, Spots
from rotation_core.workbook.layout.words import NOTHING, Words
from rotation_core.workbook.sources.cells import Spot, Value, text_of
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of, month_in, weekday_of
from rotation_core.workbook.values.moments import (
    Moment,
    counted_as,
    day_number,
    is_hours,
    moment_of,
    weekdays_of_letters,
)

# Stands for the sheet's name, which is the outermost line of every heading.
TAB = (-1, -1)
_MOST_COUNTED = 1900


@dataclass
class DateHeading:
    """`moment` is empty where the heading is no day, such as "Sprint 4".

    Attributes:
        label: its text, as it was written.
        end: the last day of a span.
        month_title: the cell that gave a bare number its month.
        weekday_after: it is the first such weekday on or after `moment`.
        rest: its lines that say nothing of when.
    """

    body: Body
    spots: Spots
    label: str
    moment: Moment
    end: Moment | None = None
    month_title: tuple[str, Spot] | None = None
    weekday_after: int | None = None
    rest: str = ""

    @property
    def cell(self) -> Spot:
        """Its innermost line."""
        return self.spots[-1] if self.spots else (0, 0)


class _Line(NamedTuple):
    """One cell of a heading. `number` is a whole number that stands alone."""

    spot: Spot
    text: str
    moment: Moment | None
    number: int | None


def date_headings(body: Body, words: Words) -> list[DateHeading]:
    """Without those that the words leave out."""
    every = list(body.all_headings("dates")) or [()]
    cells = {spot: body.value(spot) for spots in every for spot in spots}
    said = {spot: words.heading(text_of(value)) for spot, value in cells.items()}
    from_1904 = body.sheet.counts_from_1904
    lines = {
        spot: _Line(
            spot, item.text, *_when_in(cells[spot] if item.name == item.text else item.name, from_1904)
        )
        for spot, item in said.items()
    }
    lines |= dict(_read_as_a_run(list(lines.values())))
    joiner = _Joiner(body, [[lines[spot] for spot in spots] for spots in every])
    return [
        joiner.joined([lines[spot] for spot in spots])
        for spots in every
        if all(said[spot].meaning != NOTHING for spot in spots)
    ]


@lru_cache(maxsize=20_000, typed=True)
def _when_in(value: Value, counts_from_1904: bool) -> tuple[Moment | None, int | None]:
    text = text_of(value)
    if is_hours(value) and not ((moment := moment_of(value)) and moment.is_a_date):
        return Moment(time=text), None
    if re.fullmatch(r"\d{5}(\.\d+)?|\d{8}", text):
        try:
            date = date_of(text.partition(".")[0], DateStyle(None, counts_from_1904), None)
        except Unclear:
            date = None
        return Moment(date.year, date.month, date.day) if date else None, None
    if text.isdecimal() and len(text) < 5:
        return (None, int(text)) if int(text) < _MOST_COUNTED else (Moment(year=int(text)), None)
    if moment := moment_of(value):
        return moment, None
    if month := month_in(value):
        return Moment(*month), None
    return None, day_number(value)


def _read_as_a_run(lines: list[_Line]) -> Iterator[tuple[Spot, _Line]]:
    """What only its neighbours can tell: M T W T F, and "mar. 30" between "lun. 29" and "mer. 31"."""
    if not any(line.moment and line.moment.is_a_date for line in lines):
        for axis in (0, 1):
            by_place: dict[int, list[_Line]] = defaultdict(list)
            for line in lines:
                by_place[line.spot[axis]].append(line)
            for run in by_place.values():
                weekdays = weekdays_of_letters([line.text for line in run])
                for line, weekday in zip(run, weekdays, strict=False):
                    yield line.spot, line._replace(moment=Moment(weekday=weekday))
    numbered = [line for line in lines if line.moment and line.moment.day]
    dated = [line for line in numbered if line.moment and line.moment.is_a_date]
    if 2 * len(dated) < len(numbered):
        for line in dated:
            if (number := day_number(line.text)) and (named := weekday_of(line.text[:3])) is not None:
                yield line.spot, line._replace(moment=Moment(day=number, weekday=named))


class _Joiner:
    """A line that stands over several numbers, weekdays or dates is coarser than they are."""

    def __init__(self, body: Body, headings: list[list[_Line]]) -> None:
        self._body = body
        self._numbers: dict[Spot, set[int]] = defaultdict(set)
        self._weekdays: dict[Spot, set[int]] = defaultdict(set)
        self._dates: dict[Spot, set[Moment]] = defaultdict(set)
        for lines in (lines for lines in headings if len(lines) > 1):
            for line in lines:
                for other in (other for other in lines if other is not line):
                    self._note(line.spot, other)
        tab, number = _when_in(body.sheet.name.removesuffix(".csv"), False)
        # A file's name, or a tab called 3, dates nothing unless the layout says so.
        is_told = body.table.is_dated_by_tab
        is_used = is_told or (tab and tab.month and not body.table.first_date and not body.sheet.delimiter)
        self._tab = _Line(TAB, body.sheet.name, tab, number) if is_used else None

    def _note(self, spot: Spot, other: _Line) -> None:
        moment = other.moment or Moment(day=other.number)
        if moment.is_a_date:
            self._dates[spot].add(moment)
        elif moment.day is not None:
            self._numbers[spot].add(moment.day)
        elif moment.weekday is not None:
            self._weekdays[spot].add(moment.weekday)

    def joined(self, lines: list[_Line]) -> DateHeading:
        spots, label = tuple(line.spot for line in lines), " ".join(line.text for line in lines)
        heading = DateHeading(self._body, spots, label, Moment())
        tab = self._tab
        if tab and self._body.table.is_dated_by_tab:
            lines, heading.label = [tab, *lines], f"{tab.text} {label}".strip()
        times = [line.moment.time for line in lines if line.moment and line.moment.time]
        heading.rest = " ".join(line.text for line in lines if not line.moment and line.number is None)
        dates = [
            line
            for line in lines
            if line.moment and line.moment.is_a_date and len(self._numbers[line.spot]) < 2
        ]
        if dates and not (
            dates[0].spot == TAB and any(line.moment and line.moment.day for line in lines[1:])
        ):
            self._from_dates(heading, lines, [line for line in dates if line.spot != TAB] or dates)
        else:
            self._from_parts(heading, [line for line in lines if line.spot != TAB or not dates])
        if tab and tab.moment and heading.moment.day and heading.moment.month is None:
            heading.moment = replace(heading.moment, year=tab.moment.year, month=tab.moment.month)
            heading.month_title = self._body.sheet.name, TAB
        heading.moment = replace(heading.moment, time="-".join(times[-2:]) or None)
        return heading

    def _from_dates(self, heading: DateHeading, lines: list[_Line], dates: list[_Line]) -> None:
        """Of two that belong together, the second is the last day."""
        own = [line for line in dates if len(self._dates[line.spot]) < 2] or dates[-1:]
        first, moment = own[0], own[0].moment or Moment()
        heading.end = own[1].moment if len(own) > 1 else None
        for other in (line.moment for line in lines if line.moment and line is not first):
            if other.is_a_date or other.weekday is None:
                moment = replace(moment, year=moment.year or other.year)
            elif len(self._weekdays[first.spot]) > 1:
                heading.weekday_after, moment = other.weekday, replace(moment, is_span=False, weekday=None)
            elif moment.weekday is None:
                moment = replace(moment, weekday=other.weekday)
        heading.moment = moment

    def _from_parts(self, heading: DateHeading, lines: list[_Line]) -> None:
        moment = Moment()
        for line in reversed(lines):
            part = line.moment or Moment()
            if part.is_a_date:
                # "1. January", or the date of the first, as the title of a month.
                part = Moment(part.year, part.swapped.month if part.day != 1 == part.month else part.month)
            if part.month and moment.month is None:
                heading.month_title = self._body.sheet.name, line.spot
            moment = moment.within(part)
        numbers = [line for line in lines if line.number is not None]
        is_of_weeks = any(counted_as(line.text) == "week" for line in lines)
        if numbers and moment.day is None:
            *outer, last = numbers
            if len(self._weekdays[last.spot]) > 1 or (is_of_weeks and not outer):
                moment = replace(moment, week=last.number)
            elif (last.number or 0) > 31 or not last.number:
                moment = replace(moment, count=last.number or None)
            else:
                moment = replace(moment, day=last.number)
            if (
                outer
                and moment.day
                and moment.month is None
                and 0 < (outer[-1].number or 0) <= 12
                and moment.year
            ):
                moment = replace(moment, month=outer[-1].number)
        heading.moment = moment
        heading.month_title = heading.month_title if moment.day else None
