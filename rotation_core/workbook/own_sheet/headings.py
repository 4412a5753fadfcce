"""Gives a draft its dates and titles, and empties whatever else told of the old dates."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

from rotation_core.workbook.layout.ranges import LAST_COLUMN, is_one_cell
from rotation_core.workbook.own_sheet.date_texts import DateWriter, parts_in
from rotation_core.workbook.own_sheet.draft import Draft, Place
from rotation_core.workbook.own_sheet.old_sheet import Band, OldSheet
from rotation_core.workbook.own_sheet.titles import counted_on, retitled, tells_of_old_days
from rotation_core.workbook.sources.cells import Area, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import day_number, is_hours, moment_of
from rotation_core.workbook.values.names import name_key

_NUMBERED = re.compile(r"(\D*)(\d+)(\D*)")


class Headings:
    """`values` are the new ones, and `runs` the cells that one heading stands over."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._old = draft, draft.old
        self.values: dict[Spot, Value] = {}
        self.runs: list[Area] = []
        self.side_lines = _side_lines(draft.old) if len(draft.old.bands) == 1 else set()
        self.first_side_place = _first_side_place(draft)
        n_lines = draft.copy.length(self._old.size[0], not self._old.is_down)
        for number, band in enumerate(() if draft.stands_ready else draft.models):
            lines = draft.band_lines[number] if draft.band_lines else range(n_lines)
            self._of_band(band, draft.places[number], [line for line in lines if line < n_lines])
        if not draft.stands_ready:
            self._titles(n_lines)

    @cached_property
    def _samples(self) -> dict[int, dict[int, tuple[Spot, dt.date]]]:
        """By line of headings and by place: the cell that heads it, and its day."""
        old, found = self._old, defaultdict[int, dict[int, tuple[Spot, dt.date]]](dict)
        singles = {area[:2] for area in old.body.headings["dates"] if is_one_cell(area)}
        for cell in old.cells:
            for spot in cell.heads["dates"]:
                line, place = old.upright(spot)
                is_beside = line in old.bands[0].lines or place < min(
                    old.bands[0].places[min(old.bands[0].places)]
                )
                if (spot not in singles or place == cell.place) and not (
                    is_beside and place != cell.place and line == cell.line
                ):
                    found[line][cell.place] = spot, cell.when.day
        return found

    def _of_band(self, band: Band, places: dict[int, Place], lines: list[int]) -> None:
        old, draft = self._old, self._draft
        for line in lines:
            origin = draft.line_origin(line)
            if origin in self.side_lines:
                continue
            is_a_heading = origin in self._samples and not self._has_only_slots(origin)
            if is_a_heading:
                self._dates(line, origin, places)
            elif origin not in band.lines and origin not in self._samples:
                self._remarks(line, origin, band, places)
            for at, place in places.items():
                if place.source in draft.separators and place.day is not None:
                    after = min(day for day, own in band.places.items() if own[0] > place.source)
                    was = old.at(origin, place.source)
                    value = retitled(was, (after, after), [draft.days[place.day]] * 2)
                    n_before = sum(one.source == place.source for spot, one in places.items() if spot < at)
                    self.values[old.spot(line, at)] = counted_on(value, n_before) if value == was else value

    def _has_only_slots(self, line: int) -> bool:
        """Such as AM and PM, or the hours. They are copied with their day."""
        values = {self._old.body.value(spot) for spot, _ in self._samples[line].values()}
        return all(is_hours(value) or label_key(value) in words.labels("parts_of_day") for value in values)

    def _dates(self, line: int, origin: int, places: dict[int, Place]) -> None:
        old, draft, samples = self._old, self._draft, self._samples[origin]
        firsts = dict(reversed(samples.values()))
        lengths = (0, 6, 4, 5, 7) if old.diary.period == "week" else (0,)
        values = [(old.body.value(spot), day) for spot, day in reversed(firsts.items())]
        write = DateWriter(values, lengths) if old.diary.is_dated else _counting_on(values, draft.days)
        is_sparse, starts = len(firsts) < len(samples), list[int]()
        last: object = None
        for at, place in places.items():
            if place.source in draft.separators or place.source not in samples:
                continue
            value = None if place.day is None else write(draft.days[place.day])
            if isinstance(value, dt.datetime) and isinstance(
                own := old.at(origin, place.source), dt.datetime
            ):
                value = dt.datetime.combine(value.date(), own.time())
            is_new = not is_sparse or value != last
            self.values[old.spot(line, at)], last = value if is_new else None, value
            starts += [at] if is_new else []
        if is_sparse and any(old.upright(area[:2])[0] == origin for area in old.sheet.looks.merges()):
            ends = [at for at, place in places.items() if place.source not in draft.separators]
            for start, stop in pairwise([*starts, ends[-1] + 1]):
                end = max(at for at in ends if at < stop)
                self.runs += [Area(*old.spot(line, start), *old.spot(line, end))] if end > start else []

    def _remarks(self, line: int, origin: int, band: Band, places: dict[int, Place]) -> None:
        """What is the same on every old day stays, as does what goes with a weekday or with a list's duty."""
        old, draft = self._old, self._draft
        days = {at: day for day, own in band.places.items() for at in own}
        filled = [(value, day) for at, day in days.items() if (value := old.at(origin, at)) is not None]
        is_a_title = (
            len(filled) == 1
            and origin < band.lines[0]
            and old.at(origin, min(days)) is not None
            and not old.is_down
        )
        is_far = not band.lines[0] - 6 < origin <= band.lines[-1] + 3 or (
            origin > band.lines[-1] + 1 and len(filled) == 1 and not old.is_down
        )
        if not filled or is_a_title or (is_far and not old.is_down):
            # A title or a footnote that happens to stand over a day stays where it is.
            own = {at: old.at(origin, at) for at in places if at in days} if filled else {}
            self.values |= {old.spot(line, at): own.get(at) for at in places} if filled else {}
            return
        duties = {cell.place: cell.duty for cell in band.cells} if old.is_a_list else {}
        seen: dict[object, list[Value]] = defaultdict(list)

        def kind(at: int) -> object:
            return duties.get(at) or (days[at].weekday(), band.places[days[at]].index(at))

        for at in days:
            seen[kind(at)].append(old.at(origin, at))
        is_steady = all(len(set(values)) == 1 for values in seen.values())
        is_repeated = len(seen) < len(days) or len({value for value, _ in filled}) < len(filled) / 2
        tells_the_day = all(
            old.diary.is_dated and parts_in(text_of(value), [day]) and (moment_of(value) or day_number(value))
            for value, day in filled
        )
        write = DateWriter(filled) if tells_the_day and len(filled) == len(days) else None
        is_a_heading = any(
            old.upright(area[:2])[0] == origin
            for kind_ in ("people", "tasks")
            for area in old.body.headings[kind_]
        )
        for at, place in places.items():
            if (
                place.source in draft.separators
                or is_a_heading
                or old.spot(origin, place.source) in old.formulas
            ):
                continue
            if write and place.day is not None:
                self.values[old.spot(line, at)] = write(draft.days[place.day])
            elif not (is_steady and is_repeated and place.day is not None):
                self.values[old.spot(line, at)] = None

    def _titles(self, n_lines: int) -> None:
        """Outside the days: titles get the new dates, and typed totals are emptied."""
        old, draft, copy = self._old, self._draft, self._draft.copy
        used = {spot for cell in old.cells for kind in ("people", "tasks") for spot in cell.heads[kind]}
        used |= {old.spot(cell.line, cell.place) for cell in old.cells}
        dated = {old.spot(line, at) for line, samples in self._samples.items() for at in samples}
        n_places = copy.length(old.size[1], old.is_down)
        for line in range(n_lines):
            number = next((at for at, lines in enumerate(draft.band_lines) if line in lines), None)
            days = sorted(draft.models[number].days) if number is not None else old.days
            new = (
                [one.day for one in draft.places[number].values() if one.day is not None]
                if number is not None
                else [0, -1]
            )
            for place in range(n_places) if old.diary.is_dated else ():
                spot = old.spot(line, place)
                origin = copy.origin(spot)
                value = self.values[spot] if spot in self.values else old.sheet.at(*origin)
                is_taken = origin in used or origin in dated or old.upright(origin)[1] in draft.separators
                is_on_a_day = (
                    place in draft.places[0] and spot in self.values and value != old.sheet.at(*spot)
                )
                is_aside = place >= self.first_side_place or old.upright(origin)[0] in self.side_lines
                if value is None or is_taken or is_on_a_day or is_aside:
                    continue
                if line in draft.lines and isinstance(value, float) and place > max(draft.places[0]):
                    self.values |= {} if origin in old.formulas else {spot: None}
                elif not self._is_a_title(line, place, number):
                    self.values |= (
                        {spot: None} if tells_of_old_days(value, (old.days[0], old.days[-1])) else {}
                    )
                else:
                    title = retitled(value, (days[0], days[-1]), (draft.days[new[0]], draft.days[new[-1]]))
                    if title == value and number is not None:
                        title = counted_on(value, number - old.bands.index(draft.models[0]))
                    self.values |= {spot: title} if title != value else {}

    def _is_a_title(self, line: int, place: int, band: int | None) -> bool:
        """It stands above the cells, or at the head of a band."""
        draft = self._draft
        first_line = min(at for at, (own, _) in draft.lines.items() if own == (band or 0))
        if self._old.is_down and band is None:
            return place < min(draft.places[0])
        return line < first_line


def _counting_on(values: list[tuple[Value, dt.date]], days: list[dt.date]) -> Callable[[dt.date], Value]:
    """Without dates, a weekday stays, and "Sprint 4" goes on from the last."""
    by_weekday = {day.weekday(): value for value, day in values}
    numbered = [_NUMBERED.fullmatch(text_of(value)) for value, _ in values]
    last = numbered[-1]
    if last and all(numbered):
        step = max((values[-1][1] - values[0][1]).days // max(len(values) - 1, 1), 1)
        return lambda day: f"{last[1]}{int(last[2]) + 1 + (day - days[0]).days // step}{last[3]}"
    by_day = {day: value for value, day in values}
    return lambda day: by_day.get(day, by_weekday.get(day.weekday()))


def _side_lines(old: OldSheet) -> set[int]:
    """Columns beside a rota that runs down, such as a tally of turns. They belong to no date."""
    band, found = old.bands[0], set[int]()
    places = sorted(at for own in band.places.values() for at in own)
    ours = {
        *band.lines,
        *(old.upright(spot)[0] for cell in band.cells for spots in cell.heads.values() for spot in spots),
    }
    is_apart = False
    for line in range(max(ours) + 1, old.size[0]) if old.is_down else ():
        values = [old.at(line, at) for at in places]
        names = [value for value in values if value is not None]
        is_a_tally = len(set(names)) == len(names) > 2 and all(
            name_key(name) in old.diary.people for name in names
        )
        is_apart |= is_a_tally or all(old.at(line, at) is None for at in range(old.size[1]))
        found |= {line} if is_apart else set()
    return found


def _first_side_place(draft: Draft) -> int:
    """Beyond an empty column beside stacked weeks stands what belongs to none of them, such as a key."""
    old = draft.old
    if not draft.band_lines or old.is_down:
        return LAST_COLUMN
    n_places = draft.copy.length(old.size[1], is_rows=False)
    places = range(max(draft.places[0]) + 1, n_places)
    origins = ((at, draft.copy.line_origin(at, is_rows=False)) for at in places)
    return next(
        (at for at, was in origins if all(old.at(line, was) is None for line in range(old.size[0]))),
        LAST_COLUMN,
    )
