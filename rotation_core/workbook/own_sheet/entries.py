"""Writes a schedule into the body of a draft, with the codes and separators that the old rota used."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from rotation_core.workbook.layout.ranges import around, cell_area
from rotation_core.workbook.layout.table import KEEP_MARK
from rotation_core.workbook.layout.words import DITTO
from rotation_core.workbook.own_sheet.draft import Draft, Place
from rotation_core.workbook.own_sheet.old_sheet import BodyCell, OldSheet
from rotation_core.workbook.sources.cells import Spot, Value, text_of
from rotation_core.workbook.values.names import name_key

# In place of a duty.
OFF, AWAY = "\0off", "\0away"
_SAMPLE = 400
Turns = list[list[tuple[str, str, str]]]


class NewCell(NamedTuple):
    spot: Spot
    model: BodyCell
    place: Place
    name: str | None


def cells_of(draft: Draft) -> list[NewCell]:
    models = [{(cell.line, cell.place): cell for cell in band.cells} for band in draft.models]
    found = []
    for line, (band, name) in draft.lines.items():
        origin = draft.line_origin(line)
        for at, place in draft.places[band].items():
            if model := models[band].get((origin, place.source)):
                found.append(NewCell(draft.old.spot(line, at), model, place, name))
    return found


def entries_for(draft: Draft, turns: Turns, away: set[tuple[int, str, str]]) -> dict[Spot, Value]:
    """`turns` holds each day's slots, duties and people, and `away` a day, a slot and a person."""
    old, cells = draft.old, cells_of(draft)
    values: dict[Spot, Value] = dict.fromkeys([*(cell.spot for cell in cells), *_beside_the_cells(draft)])
    unused = [cell.spot for cell in cells if cell.place.day is None]
    cells = [cell for cell in cells if cell.place.day is not None]
    if old.is_a_list:
        return values | _in_a_list(old, cells)
    values |= _new_headings(old, cells)
    if not old.body.has("people"):
        return values | _by_duty(draft, cells, turns)
    codes = _Codes(old)
    draft.copy.looks |= dict.fromkeys(unused if codes.are_coloured else (), old.spot(*old.size))
    return values | _by_person(draft, codes, cells, turns, away)


def _beside_the_cells(draft: Draft) -> list[Spot]:
    """What was typed under an old day and is not planned, such as the hours that were worked."""
    old = draft.old
    return [
        old.spot(line, at)
        for line, (band, _) in draft.lines.items()
        for at, place in draft.places[band].items()
        if not draft.stands_ready
        and place.source not in draft.separators
        and old.spot(draft.line_origin(line), place.source) not in old.formulas
    ]


def _heading(old: OldSheet, cell: NewCell, kind: str, name: str, is_along: bool) -> dict[Spot, Value]:
    """A name goes in the heading's innermost cell, unless first and last names stand apart."""
    line, place = old.upright(cell.spot)
    heads = [old.upright(spot) for spot in cell.model.heads[kind]]
    spots = [old.spot(head[0], place) if is_along else old.spot(line, head[1]) for head in heads]
    if kind == "people" and len(spots) == 2:
        return dict(zip(spots, (part or None for part in name.partition(" ")[::2]), strict=True))
    return dict.fromkeys(spots[-1:], name)


def _new_headings(old: OldSheet, cells: list[NewCell]) -> dict[Spot, Value]:
    kind, found = "people" if old.body.has("people") else "tasks", dict[Spot, Value]()
    for cell in {old.upright(cell.spot)[0]: cell for cell in cells if cell.name}.values():
        # Their phone number and their team are not the last person's.
        line, first = old.upright(cell.spot)[0], min(one.place for one in old.cells)
        found |= {
            old.spot(line, at): None
            for at in range(first)
            if old.spot(cell.model.line, at) not in old.formulas
        }
        is_named_here = any(old.upright(spot)[0] == cell.model.line for spot in cell.model.heads[kind])
        found |= _heading(old, cell, kind, str(cell.name), is_along=False) if is_named_here else {}
    return found


def _in_a_list(old: OldSheet, cells: list[NewCell]) -> dict[Spot, Value]:
    found: dict[Spot, Value] = {}
    first_line = min(cell.model.line for cell in cells)
    for cell in (cell for cell in cells if cell.place.turn and cell.model.line == first_line):
        _, duty, person = cell.place.turn or ("", "", "")
        if old.body.has("people"):
            found |= _heading(old, cell, "people", person, is_along=True)
            found[cell.spot] = (
                old.at(cell.model.line, cell.model.place) if old.extract.table.keep == KEEP_MARK else duty
            )
            continue
        found[cell.spot] = person
        if old.body.runs_down("tasks"):
            label = old.body.value(cell.model.heads["tasks"][-1]) if cell.model.duty == duty else duty
            found |= dict.fromkeys(_heading(old, cell, "tasks", duty, is_along=True), label)
    return found


def _by_duty(draft: Draft, cells: list[NewCell], turns: Turns) -> dict[Spot, Value]:
    """Each cell of a duty takes one name, and the last takes those that are left."""
    old = draft.old
    crews: dict[tuple[int | None, str, str], list[str]] = defaultdict(list)
    for day, some in enumerate(turns):
        for slot, duty, person in some:
            crews[day, slot, name_key(duty)].append(person)
    spots: dict[tuple[int | None, str, str], list[Spot]] = defaultdict(list)
    for cell in cells:
        spots[cell.place.day, cell.model.slot, name_key(cell.name or cell.model.duty)].append(cell.spot)
    found: dict[Spot, Value] = {}
    for key, own in spots.items():
        crew, last = sorted(crews.get(key, []), key=name_key), len(own) - 1
        standing = [entry.person for spot in own for entry in old.entries.get(spot, ())]
        if crew and not draft.copy.steps and draft.stands_ready and sorted(standing) == sorted(crew):
            found |= {spot: old.sheet.at(*spot) for spot in own}
            continue
        found |= dict(zip(own[:last], crew, strict=False))
        found[own[last]] = old.joiner.join(crew[last:]) or None
    return found


def _by_person(
    draft: Draft, codes: "_Codes", cells: list[NewCell], turns: Turns, away: set[tuple[int, str, str]]
) -> dict[Spot, Value]:
    old = draft.old
    duties: dict[tuple[int, str, str], list[str]] = defaultdict(list)
    for at, some in enumerate(turns):
        for slot, duty, person in some:
            duties[at, slot, name_key(person)].append(duty)
    gone = {(day, slot, name_key(person)) for day, slot, person in away}
    groups: dict[tuple[int | None, str, str, str], list[Spot]] = defaultdict(list)
    for cell in cells:
        duty = cell.model.duty if old.body.has("tasks") else ""
        groups[cell.place.day, cell.model.slot, name_key(cell.name or cell.model.person), duty].append(
            cell.spot
        )
    found: dict[Spot, Value] = {}
    for (day, slot, person, heading), spots in groups.items():
        key = day or 0, slot, person
        held = duties.get(key) or [AWAY if key in gone else OFF]
        if len(held) > 1 and not heading:
            found[spots[0]] = old.joiner.join(codes.text(one, person) for one in held)
            continue
        duty = heading if heading in held else held[0]
        model = codes.model(OFF if heading and duty not in (heading, AWAY) else duty, person, len(spots))
        if model is None:
            found[spots[0]] = None if duty in (OFF, AWAY) else duty
            continue
        found |= {spot: old.body.value(source) for spot, source in zip(spots, model, strict=False)}
        draft.copy.looks |= dict(zip(spots, model, strict=False)) if codes.are_coloured else {}
    return found


class _Codes:
    """For each duty, for a day off and for leave: the cells of an old day that show how it is written."""

    def __init__(self, old: OldSheet) -> None:
        self._old = old
        duty_of = {
            entry.spot: turn.duty
            for turn, entry in old.diary.every_turn.items()
            if entry.sheet is old.body.sheet
        }
        groups: dict[tuple[object, ...], list[Spot]] = defaultdict(list)
        recent = set([day for day in old.days if day <= old.diary.worked[-1]][-_SAMPLE // 4 :] or old.days)
        for cell in (cell for cell in old.cells if cell.when.day in recent):
            heading = cell.duty if old.body.has("tasks") else ""
            groups[name_key(cell.person), cell.when.day, cell.slot, heading].append(
                old.spot(cell.line, cell.place)
            )
        self._seen: dict[tuple[str, object], dict[tuple[Value, ...], list[list[Spot]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for (person, *_), spots in groups.items():
            duties = {duty_of[spot] for spot in spots if spot in duty_of}
            entries = [entry for spot in spots for entry in old.entries.get(spot, ())]
            is_ditto = any(old.extract.words.says(text_of(old.body.value(spot)), DITTO) for spot in spots)
            if (
                len(duties) < 2
                and not is_ditto
                and len({entry.task for entry in entries if not entry.item.is_a_figure}) < 2
            ):
                duty = duties.pop() if duties else AWAY if entries else OFF
                for owner in (person, None):
                    self._seen[duty, owner][tuple(map(old.body.value, spots))].append(spots)

    def model(self, duty: str, person: str, size: int) -> list[Spot] | None:
        """Their own usual hours come first. A remark that stands once is no code."""
        for key in ((duty, person if duty not in (OFF, AWAY) else None), (duty, None)):
            ways = [seen for values, seen in self._seen.get(key, {}).items() if len(values) == size]
            if ways and (len(usual := max(ways, key=len)) > 1 or key[1] is None):
                return usual[-1]
        return self.model(OFF, person, size) if duty == AWAY else None

    def text(self, duty: str, person: str) -> str:
        model = self.model(duty, person, 1)
        return text_of(self._old.body.value(model[0])) if model else duty

    @cached_property
    def are_coloured(self) -> bool:
        """Whether the cells are coloured by what they hold, and not by their row or their weekday."""
        sheet, spots = (
            self._old.sheet,
            [self._old.spot(cell.line, cell.place) for cell in self._old.cells[:_SAMPLE]],
        )
        fills = sheet.looks.fills(around(map(cell_area, spots)))
        pairs = {(sheet.at(*spot), fills.get(spot)) for spot in spots if sheet.at(*spot) is not None}
        return len({fill for _, fill in pairs}) > 1 and len(pairs) <= 1.2 * len({value for value, _ in pairs})
