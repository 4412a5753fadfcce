"""People against days where the cells say who can come, or who is away: polls, attendance and leave."""

import datetime as dt
from itertools import combinations

from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.entering import in_order_of_time
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.guess.by_person import People, is_a_day_s_part, legend_of
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, split
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words

_MOST_SLOTS = 48
Offers = dict[str, set[tuple[dt.date, str]]]


def letters_of_slots(people: People) -> list[str]:
    """E and L, where the cells hold E, L and EL."""
    marks = {text_of(mark) for mark in people.marks if kind_of(mark) not in (Kind.NO, Kind.OFF, Kind.LEAVE)}
    letters = {mark for mark in marks if len(mark) == 1 and mark.isalpha()}
    longest = max(sorted(marks), key=len, default="")
    joined = {"".join(some) for size in (2, 3) for some in combinations(longest[:3], size)}
    return list(longest) if set(longest) == letters and len(longest) > 1 and marks - letters <= joined else []


def read_availability(people: People) -> None:
    entering, letters = people.entering, letters_of_slots(people)
    named = dict.fromkeys(part for mark in people.marks for part in split(mark) if is_a_day_s_part(part))
    own_slots = letters or (list(named) if 1 < len(named) <= 6 else [])
    offers: Offers = {}
    asked: dict[tuple[dt.date, str], None] = {}
    for one in people.found:
        if not (person := entering.person(one.row.label)):
            continue
        offers.setdefault(person, set())
        for column in one.row.whens:
            when = people.when(one.row, column)
            slots = [when.time] if when.time or not own_slots else own_slots
            asked |= dict.fromkeys((when.day, slot) for slot in slots)
            for cell in filter(_can_come, one.cells.get(column, ())):
                said = [slot for slot in slots if slot in (text_of(cell) if letters else split(cell))]
                offers[person].update((when.day, slot) for slot in said or slots)
    if Kind.MAYBE in people.kinds:
        entering.diary.notes.append(
            f'{entering.diary.sheet.name}: an answer such as "if need be" counts as yes.'
        )
    enter_offers(entering.diary, list(asked), offers)
    slots = entering.diary.slots
    entering.diary.places |= {
        (when.day, when.time if slots else ""): one for when, one in people.places().items()
    }


def enter_offers(diary: Diary, asked: list[tuple[dt.date, str]], offers: Offers) -> None:
    """What is not offered is an absence. A time that a day does not have is closed."""
    times = list(dict.fromkeys(time for _, time in asked if time))
    diary.days = sorted({day for day, _ in asked})
    has_slots = len(diary.days) < len(asked) and 1 < len(times) <= _MOST_SLOTS
    diary.slots = in_order_of_time(times) if has_slots else []
    known = set(asked)
    for day in diary.days:
        for slot in diary.slots or [""]:
            fitting = {(day, slot), (day, "")} & known if slot else {one for one in known if one[0] == day}
            if not fitting:
                diary.places[day, slot] = 0
            diary.away.update(
                (person, day, slot) for person, theirs in offers.items() if theirs.isdisjoint(fitting)
            )


def _can_come(cell: Value) -> bool:
    is_no = words.mark_of(cell) == "n" or words.plain_words(cell)[:1] in (
        ("no",),
        ("not",),
        ("busy",),
        ("cannot",),
    )
    return kind_of(cell) not in (Kind.NO, Kind.OFF, Kind.LEAVE) and not is_no


def marks_presence(people: People, is_attendance: bool) -> bool:
    """Whether a tick means that someone is there, as against away."""
    if own := marks_in(people.entering.values["away_mark"]):
        return "blank" in own
    ticks = sum(count for mark, count in people.marks.items() if kind_of(mark) is Kind.TICK)
    return is_attendance or 2 * ticks > sum(len(one.row.whens) for one in people.found)


def read_leave(people: People, ticks_are_present: bool) -> None:
    entering = people.entering
    legend = legend_of(entering.diary.sheet, set(map(words.mark_of, people.marks)))

    def is_present(cell: Value) -> bool:
        is_worked = (
            kind_of(cell) is Kind.HOURS or label_key(legend.get(words.mark_of(cell), cell)) in words.PRESENT
        )
        return is_worked or (kind_of(cell) in (Kind.TICK, Kind.NUMBER) and ticks_are_present)

    has_presence = any(map(is_present, people.marks))
    filled = {(id(one.row.band), column) for one in people.found for column in one.cells}
    for one in people.found:
        if person := entering.person(one.row.label):
            for column, when in one.row.whens.items():
                cells = one.cells.get(column, [])
                if has_presence and (id(one.row.band), column) in filled:
                    is_away = not any(map(is_present, cells))
                else:
                    is_away = any(kind_of(cell) is not Kind.NO for cell in cells)
                if is_away:
                    entering.away(when, person)
