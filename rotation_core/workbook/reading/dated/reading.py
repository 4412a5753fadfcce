"""Reads a dated table: where its people are, what kind it is, and only then what its cells mean."""

import datetime as dt
from collections import Counter

from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.dated.by_duty import read_by_duty
from rotation_core.workbook.reading.dated.by_person import People, read_turns
from rotation_core.workbook.reading.dated.cell_kinds import Kind, kind_of, parts_of
from rotation_core.workbook.reading.dated.diary import Diary, Layout
from rotation_core.workbook.reading.dated.entering import Entering
from rotation_core.workbook.reading.dated.frames import Frame
from rotation_core.workbook.reading.dated.presence import (
    letters_of_slots,
    marks_presence,
    read_availability,
    read_leave,
)
from rotation_core.workbook.reading.dated.rows import Table, table_of
from rotation_core.workbook.reading.grid.evidence import Likeness, is_a_person
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.names import name_key

DATED_KINDS = ("rota", "availability", "leave")
IN_THE_CELLS = "in the cells"
_SURE = 0.5
_TITLES = {
    "availability": words.phrases("about_coming"),
    "attendance": words.phrases("about_attendance"),
    "rota": words.phrases("about_turns"),
    "leave": words.ABOUT_LEAVE - {"off", "frei"},
}


def read_frame(frame: Frame, values: Values, near: dt.date, clues: list[Value], workers: set[str]) -> Diary:
    """`clues` are further titles, and `workers` the names that other sheets use."""
    table = table_of(frame, values["names_in"], values["date_order"], near)
    days = sorted({when.day for row in table.rows for when in row.whens.values()})
    diary = Diary("rota", frame.sheet, frame.corners, days, table.is_dated, table.has_weekdays, table.period)
    diary.layout, entering = Layout(has_days_down=frame.is_down), Entering(table, diary, values)
    if _has_names_in_cells(table, values, workers):
        read_by_duty(entering)
    else:
        people, titled = People(entering), titled_as([*frame.titles, *clues])
        diary.kind = values["table"] if values["table"] in DATED_KINDS else _kind(people, titled)
        if diary.kind == "rota":
            read_turns(people)
        elif diary.kind == "availability":
            read_availability(people)
        else:
            read_leave(people, marks_presence(people, titled == "attendance"))
    entering.close()
    return diary


def titled_as(titles: list[Value]) -> str | None:
    return next(
        (kind for title in titles for kind, known in _TITLES.items() if words.mentions(title, known)), None
    )


def _has_names_in_cells(table: Table, values: Values, workers: set[str]) -> bool:
    if values["people"]:
        return bool(values["people"] == IN_THE_CELLS)
    filled = [row for row in table.rows if row.cells][:200] or table.rows
    parts = Counter(
        part for row in filled for cell in list(row.cells.values())[:200] for part in parts_of(cell)
    )
    keys = set(map(name_key, parts))
    labels = list(dict.fromkeys(row.label for row in filled if row.label and name_key(row.label) not in keys))
    texts = [part for part, _ in parts.most_common() if kind_of(part) in (Kind.WORDS, Kind.CODE)]
    if 2 * sum(map(is_hours, labels)) >= len(labels) or any(
        label_key(one) in words.WORKER or words.plain_words(one)[:1] in (("nom",), ("name",))
        for one in labels[:4]
        if table.frame.is_down
    ):
        return True
    is_a_list = table.frame.is_down and any(
        len(set(row.whens.values())) < len(row.whens) for row in filled[:1]
    )
    if is_a_list and any(label_key(one) in words.labels("duty_labels") for one in labels):
        return True
    lead = _lead_of_labels(table, labels, texts, workers)
    if abs(lead) >= _SURE:
        return lead < 0
    side = "across the top" if table.frame.is_down else "down the side"
    choices = [
        choice(f"{side.capitalize()}: {listed(labels, most=4)}", people=side),
        choice(f"In the cells: {listed(texts or parts, most=4)}", people=IN_THE_CELLS),
    ]
    choices = choices if lead >= 0 else choices[::-1]
    doubt = filled[0].band.sheet.error(*filled[0].spot, "where are the people in this table?")
    raise asking(doubt, *choices, for_a_script=choices[0] if abs(lead) > _SURE / 2 else None)


def _lead_of_labels(table: Table, labels: list[str], texts: list[str], workers: set[str]) -> float:
    """Above 0 where the labels are likelier the people than the cells are."""
    rows = [row for row in table.rows if row.cells][:200]
    cells = [cell for row in rows for cell in list(row.cells.values())[:200]]
    if not cells:
        return Likeness.of(labels, workers).net + _SURE
    kinds = Counter(map(kind_of, cells))
    wordy = [
        row
        for row in rows
        if 2 * sum(kind_of(one) is Kind.WORDS for one in row.cells.values()) > len(row.cells)
    ]
    heading = label_key(table.heading)
    columns = Counter((id(row.band), at, text_of(cell)) for row in wordy for at, cell in row.cells.items())
    is_shift = sum(words.mentions(one, words.phrases("parts_of_day")) for one in texts) / max(len(texts), 1)
    shift_labels = sum(words.mentions(one, words.phrases("parts_of_day")) for one in labels) / len(labels)
    clues = (
        Likeness.of(labels, workers).net - Likeness.of(texts, workers).net,
        is_shift - shift_labels,
        0.7
        * (
            (heading in words.WORKER | words.FIRST_NAME | words.LAST_NAME)
            - (heading in words.TASK | words.labels("duty_labels"))
        ),
        # Marks, hours and days off fill a person's row. Two letters may be someone's initials.
        1.2
        * (1 - (kinds[Kind.WORDS] + kinds[Kind.CODE] / 2) / len(cells))
        * (2 * len(wordy) < len(rows) + 1 or not texts),
        -1.5
        * (
            sum(len(one) in (2, 3) and one.isalpha() and one.isupper() for one in texts)
            > max(5, 0.8 * len(texts))
        ),
        -sum(
            any(map(str.isdigit, one)) and any(map(str.isalpha, one)) and not is_a_person(one)
            for one in labels
        )
        / len(labels)
        / 2,
        -0.7 * any(kind_of(one) in (Kind.LEAVE, Kind.OFF) and len(one) > 2 for one in labels),
        0.6 * (kinds[Kind.OFF] + kinds[Kind.LEAVE] > 0.05 * len(cells)),
        # Several people do one duty on a day, but one person seldom does several.
        0.5 * (5 * sum(count for count in columns.values() if count > 1) > columns.total() > 0),
        0.5 * (0 < 2 * len(texts) <= len(labels)) - 0.5 * (len(texts) > 1.4 * len(labels) and bool(wordy)),
    )
    return sum(clues)


def _kind(people: People, titled: str | None) -> str:
    kinds, marks = people.kinds, set(map(words.mark_of, people.marks))
    has_duties = bool(kinds & {Kind.WORDS, Kind.CODE, Kind.HOURS, Kind.NUMBER}) and not marks <= {
        "p",
        "a",
        "l",
    }
    is_present = sum(count for mark, count in people.marks.items() if label_key(mark) in ("p", "present"))
    if (
        titled in ("attendance", "leave")
        or 2 * is_present > people.marks.total()
        or (Kind.LEAVE in kinds and kinds <= {Kind.LEAVE, Kind.OFF, Kind.NO})
    ):
        return "leave"
    if titled == "availability" or (Kind.MAYBE in kinds and not has_duties) or "ok" in marks:
        return "availability"
    if not marks or (has_duties and not letters_of_slots(people)):
        return "rota"
    ticks = Counter(
        (id(one.row.band), at)
        for one in people.found
        for at, cells in one.cells.items()
        if kind_of(cells[0]) is Kind.TICK
    )
    is_steady = (
        len(set(ticks.values())) == 1
        and len(ticks) > 2
        and 2 * ticks.total() <= len(ticks) * len(people.found)
    )
    if titled == "rota" and not has_duties and (is_steady or Kind.NO not in kinds):
        return "rota"
    choices = {
        "rota": choice("A rota: who was on duty", table="rota"),
        "availability": choice("Who can come", table="availability"),
        "attendance": choice("Attendance: who is there", table="leave", away_mark="blank"),
        "leave": choice("Leave: who is away", table="leave", away_mark=", ".join(sorted(marks - {"0"}))),
    }
    likeliest = (
        "rota"
        if is_steady
        else "attendance"
        if marks <= {"0", "1", "p", "a", "l"} and marks & {"0", "p"}
        else "availability"
    )
    first, row = choices.pop(likeliest), people.found[0].row
    shown = listed(sorted({text_of(mark) for mark in people.marks}), most=4)
    doubt = row.band.sheet.error(
        *row.spot, f"this sets people against days, and is marked with {shown}. What does it show?"
    )
    raise asking(doubt, first, *choices.values(), for_a_script=first if is_steady else None)
