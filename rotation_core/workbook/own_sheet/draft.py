"""Decides which old row or column each new one is a copy of, and which day it stands for."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from rotation_core.words import WEEKDAYS
from rotation_core.workbook.own_sheet.old_sheet import Band, OldSheet, Unfaithful
from rotation_core.workbook.pages.copying import Copy, Step
from rotation_core.workbook.values.names import name_key

_MODELS = 120


class Place(NamedTuple):
    """`day` counts the plan's days. In a list, `turn` is the slot, the duty and the person that it holds."""

    source: int
    day: int | None = None
    turn: tuple[str, str, str] | None = None


class Draft:
    """`days` are the plan's, as the old sheet would count them. `turns` are by day."""

    def __init__(
        self, old: OldSheet, days: list[dt.date], turns: list[list[tuple[str, str, str]]], heads: list[str]
    ) -> None:
        """`heads` are the people, or else the duties, that each need a line."""
        self.old, self.days, self.copy = old, days, Copy(old.sheet.name)
        self.stands_ready = set(days) <= set(old.days) and not old.is_a_list
        # For each new line that is a copy of one in the body: its band, and its name if that is new.
        self.lines: dict[int, tuple[int, str | None]] = {}
        self.places: list[dict[int, Place]] = []
        self.models: list[Band] = []
        self.separators: set[int] = set()
        self.band_lines: list[range] = []
        if self.stands_ready:
            self._keep_days(heads)
        elif len(old.bands) == 1:
            self._in_one_band(turns, heads)
        else:
            self._in_bands(heads)

    def line_origin(self, line: int) -> int:
        return self.copy.line_origin(line, not self.old.is_down)

    def _keep_days(self, heads: list[str]) -> None:
        number_of = {day: at for at, day in enumerate(self.days)}
        self.models = [band for band in self.old.bands if not band.days.isdisjoint(self.days)]
        for number, band in enumerate(self.models):
            self.places.append(
                {
                    at: Place(at, number_of[day])
                    for day, places in band.places.items()
                    if day in number_of
                    for at in places
                }
            )
            self._give_lines(band, heads, number, keeps_leavers=True)

    def _in_one_band(self, turns: list[list[tuple[str, str, str]]], heads: list[str]) -> None:
        band = self.old.bands[0]
        self.models = [band]
        self._give_lines(band, heads, 0)
        by_day = self._as_a_list(band, turns) if self.old.is_a_list else self._day_by_day(band)
        used = [at for places in band.places.values() for at in places]
        start, stop, separators = min(used), max(used) + 1, _Separators(self.old, band)
        start -= len(separators.leading)
        places: list[Place] = []
        for at, day in enumerate(self.days):
            places += (
                Place(source, at) for source in separators.before(self.days[at - 1] if at else None, day)
            )
            places += by_day[at]
        self.separators = set(separators.sources)
        self._step(self.old.is_down, start, stop, [place.source for place in places], (min(used), max(used)))
        self.places = [dict(enumerate(places, start))]

    def _day_by_day(self, band: Band) -> list[list[Place]]:
        """Each is a copy of an old day with its weekday, and its stripe if the rows are striped."""
        olds, marked = sorted(band.places)[-_MODELS:], self.old.marked_days(band)
        width = Counter(map(len, band.places.values())).most_common(1)[0][0]

        def fitness(at: int, number: int) -> tuple[object, ...]:
            old = olds[number]
            return (
                len(band.places[old]) == width,
                old.weekday() == self.days[at].weekday(),
                old not in marked,
                (len(band.places) - len(olds) + number) % 2 == at % 2,
                (old == olds[-1]) == (at == len(self.days) - 1),
                (number == 0) == (at == 0),
                -abs(number - at),
            )

        models = (olds[max(range(len(olds)), key=partial(fitness, at))] for at in range(len(self.days)))
        return [[Place(source, at) for source in band.places[model]] for at, model in enumerate(models)]

    def _as_a_list(self, band: Band, turns: list[list[tuple[str, str, str]]]) -> list[list[Place]]:
        """A turn's row is a copy of the last one for that duty, and so has its hours and its colour."""
        by_duty: dict[tuple[str, str], int] = {}
        for cell in band.cells:
            entries = self.old.entries.get(self.old.spot(cell.line, cell.place))
            duty = entries[0].task if entries and self.old.body.has("people") else cell.duty
            by_duty[cell.slot, duty or cell.duty] = cell.place
        order = list(by_duty)
        ranked = (
            sorted(some, key=lambda turn: order.index(turn[:2]) if turn[:2] in order else len(order))
            for some in turns
        )
        return [
            [Place(by_duty.get(turn[:2], band.cells[-1].place), at, turn) for turn in some]
            for at, some in enumerate(ranked)
        ]

    def _in_bands(self, heads: list[str]) -> None:
        bands = sorted(self.old.bands, key=lambda band: band.lines[0])
        tops = [self._top_of(band) for band in bands]
        if any(top <= before.lines[-1] for before, top in zip(bands, tops[1:], strict=False)):
            raise Unfaithful("its blocks of days do not follow one another")
        number = max(range(len(bands) - 1), key=lambda at: (len(bands[at].days), len(bands[at].lines), at))
        model, top, below = bands[number], tops[number], tops[number + 1]
        gap = len(list(takewhile(self._is_empty, range(below - 1, model.lines[-1], -1))))
        stop = bands[-1].lines[-1] + below - gap - model.lines[-1]
        self._give_lines(model, heads, 0)
        growth = sum(step.growth for step in self.copy.steps)
        own, self.lines = self.lines, {}
        chunks, height = self._chunks(bands, model), below + growth - top
        sources = list(range(top, top + height)) * len(chunks)
        self._step(
            not self.old.is_down,
            tops[0],
            stop + growth,
            sources[: len(sources) - gap],
            (bands[0].lines[0], bands[-1].lines[-1] + growth),
        )
        for at in range(len(chunks)):
            self.lines |= {tops[0] + at * height + line - top: (at, name) for line, (_, name) in own.items()}
        self.models = [model] * len(chunks)
        self.band_lines = [
            range(tops[0] + at * height, tops[0] + (at + 1) * height) for at in range(len(chunks))
        ]
        self._give_places(model, chunks, is_weekly=_are_weeks(bands))

    def _give_places(self, model: Band, chunks: list[list[int]], is_weekly: bool) -> None:
        units = list(model.places.items())
        n_more = 0 if is_weekly else max(map(len, chunks)) - len(units)
        if n_more > 0:
            first, last = units[0][1][0], units[-1][1]
            self._step(
                self.old.is_down,
                first,
                last[-1] + 1,
                [*range(first, last[-1] + 1), *last * n_more],
                (first, last[-1]),
            )
            units += [(units[-1][0], [at + len(last) * more for at in last]) for more in range(1, n_more + 1)]
        for chunk in chunks:
            by_weekday = {self.days[day].weekday(): day for day in chunk}
            days = (
                [by_weekday.pop(old.weekday(), None) for old, _ in units]
                if is_weekly
                else [*chunk, *[None] * len(units)]
            )
            if is_weekly and by_weekday:
                raise Unfaithful(f"its weeks have no {WEEKDAYS[min(by_weekday)]}")
            origin = partial(self.copy.line_origin, is_rows=self.old.is_down)
            self.places.append(
                {
                    at: Place(origin(at), day)
                    for (_, places), day in zip(units, days, strict=False)
                    for at in places
                }
            )

    def _chunks(self, bands: list[Band], model: Band) -> list[list[int]]:
        """The plan's days, by the band that they go in."""
        opening = next(iter(model.places)).weekday()
        months = [{(day.year, day.month) for day in band.days} for band in bands]

        def key(at: int) -> object:
            day = self.days[at]
            if _are_weeks(bands):
                return day - dt.timedelta((day.weekday() - opening) % 7)
            is_by_month = all(len(one) == 1 for one in months) and len(set().union(*months)) == len(bands)
            return (day.year, day.month) if is_by_month else at // len(model.days)

        return [list(chunk) for _, chunk in groupby(range(len(self.days)), key)]

    def _top_of(self, band: Band) -> int:
        """Its first line. A heading that other bands share is not its own."""

        def heading_lines(one: Band) -> set[int]:
            return {self.old.upright(spot)[0] for cell in one.cells for spot in cell.heads["dates"]}

        others = set().union(*(heading_lines(one) for one in self.old.bands if one is not band))
        top = min([*(heading_lines(band) - others), band.lines[0]])
        is_titled = (
            top - 1 not in others
            and top > 0
            and not self._is_empty(top - 1)
            and self._are_all_titled(band, top)
        )
        return top - is_titled

    def _are_all_titled(self, band: Band, top: int) -> bool:
        """Whether the line above each band is one of its own, with a gap or nothing before it."""
        above = [one.lines[0] - (band.lines[0] - top) - 1 for one in self.old.bands]
        taken = {line for one in self.old.bands for line in one.lines}
        return all(
            line >= 0 and line not in taken and not self._is_empty(line) and self._is_empty(line - 1)
            for line in above
        )

    def _is_empty(self, line: int) -> bool:
        return all(self.old.at(line, place) is None for place in range(min(self.old.size[1], 400)))

    def _give_lines(self, band: Band, heads: list[str], number: int, keeps_leavers: bool = False) -> None:
        """A newcomer's lines are copies of the last person's, and a leaver's go."""
        by_person = self.old.body.has("people")
        is_headed = not self.old.is_a_list and (
            by_person or len({cell.heads["tasks"] for cell in band.cells[:1]} - {()})
        )
        names = {cell.line: cell.person if by_person else cell.duty for cell in band.cells}
        known = {name_key(cell.person if by_person else cell.duty) for cell in band.cells}
        new = [name for name in heads if name_key(name) not in known] if is_headed else []
        gone = {
            line
            for line, name in names.items()
            if by_person and is_headed and name_key(name) not in map(name_key, heads)
        }
        first, last, shift = band.lines[0], band.lines[-1], sum(step.growth for step in self.copy.steps)
        lines: list[tuple[int, str | None]] = [
            (line, None) for line in range(first, last + 1) if keeps_leavers or line not in gone
        ]
        model = list(takewhile(lambda line: names.get(line) == names[last], range(last, first - 1, -1)))[::-1]
        lines += [(line, name) for name in new for line in model]
        if [line for line, _ in lines] != list(range(first, last + 1)):
            self._step(
                not self.old.is_down,
                first + shift,
                last + 1 + shift,
                [line + shift for line, _ in lines],
                (first + shift, last + shift),
            )
        self.lines |= {
            at: (number, name) for at, (line, name) in enumerate(lines, first + shift) if line in names
        }

    def _step(
        self, is_rows: bool, start: int, stop: int, sources: list[int], filled: tuple[int, int]
    ) -> None:
        if not sources:
            raise Unfaithful("nobody has a turn")
        if sources != list(range(start, stop)):
            self.copy.steps.append(Step(is_rows, start, stop, tuple(sources), filled))


def _are_weeks(bands: list[Band]) -> bool:
    return all((max(band.days) - min(band.days)).days < 7 for band in bands)


class _Separators:
    """Places between the days, such as a row for each month's name.

    They come again where they kept a rule.
    """

    def __init__(self, old: OldSheet, band: Band) -> None:
        units = list(band.places.items())
        gaps = {
            (before[0], after[0]): range(before[1][-1] + 1, after[1][0]) for before, after in pairwise(units)
        }
        self._changes: Callable[[dt.date, dt.date], bool] = lambda before, after: False
        self.sources, self.leading = range(0), range(0)
        for changes in (_is_a_new_month, _is_a_new_week):
            if any(gaps.values()) and all(bool(gap) == changes(*days) for days, gap in gaps.items()):
                self._changes, self.sources = changes, next(gap for gap in gaps.values() if gap)
                break
        first, lines = units[0][1][0], range(min(old.size[0], 60))
        if self.sources:
            filled = [
                [old.at(line, place) is not None for line in lines] for place in (first - 1, self.sources[-1])
            ]
            self.leading = range(first - 1, first) if filled[0] == filled[1] and any(filled[0]) else range(0)

    def before(self, last: dt.date | None, day: dt.date) -> Sequence[int]:
        if last is None:
            return self.sources[-1:] if self.leading else ()
        return self.sources if self._changes(last, day) else ()


def _is_a_new_month(before: dt.date, after: dt.date) -> bool:
    return before.month != after.month


def _is_a_new_week(before: dt.date, after: dt.date) -> bool:
    return before.isocalendar()[:2] != after.isocalendar()[:2]
