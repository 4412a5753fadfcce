"""Reads a dated table: where its people are, what kind it is, and only then what its cells mean."""

import datetime as dt
from collections import Counter

from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.dated.diary import Diary, Layout
from rotation_core.workbook.reading.dated.entering import Entering
from rotation_core.workbook.reading.dated.presence import (
    letters_of_slots,
    marks_presence,
    read_availability,
    read_leave,
)
from rotation_core.workbook.reading.grid.evidence import Likeness
from rotation_core.workbook.reading.guess.by_duty import names_people, read_by_duty
from rotation_core.workbook.reading.guess.by_person import People, read_turns
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of
from rotation_core.workbook.reading.guess.frames import Frame
from rotation_core.workbook.reading.guess.rows import Row, Table, table_of
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.names import name_key

DATED_KINDS = ("rota", "availability", "leave")
IN_THE_CELLS = "in the cells"
_SURE, _SAMPLE = 0.5, 200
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
    diary.layout, entering = Layout(has_days_down=frame.is_down), Entering(table, diary, values, workers)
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
    filled = [row for row in table.rows if row.cells][:_SAMPLE] or table.rows
    parts = Counter(
        part for row in filled for cell in list(row.cells.values())[:_SAMPLE] for part in parts_of(cell)
    )
    keys = set(map(name_key, parts))
    labels = list(dict.fromkeys(row.label for row in filled if row.label and name_key(row.label) not in keys))
    texts = [part for part, _ in parts.most_common() if kind_of(part) in (Kind.WORDS, Kind.CODE)]
    if 2 * sum(map(is_hours, labels)) >= len(labels) or (len(labels) == 1 and len(texts) > 1):
        return True
    if table.frame.is_down and _is_a_list(filled[0], labels, texts):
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


def _is_a_list(row: Row, labels: list[str], texts: list[str]) -> bool:
    """A column is headed Name, or each date has several rows and a column says what is done."""
    has_several = 4 * len(set(row.whens.values())) < 3 * len(row.whens)
    has_duties = any(words.mentions(one, words.phrases("duty_labels")) for one in labels)
    has_names = any(label_key(one) in words.WORKER or names_people(one) for one in labels[:8])
    return has_names or (has_several and has_duties and bool(texts))


def _lead_of_labels(table: Table, labels: list[str], texts: list[str], workers: set[str]) -> float:
    """Above 0 where the labels are likelier the people than the cells are."""
    rows = [row for row in table.rows if row.cells][:_SAMPLE]
    cells = [cell for row in rows for cell in list(row.cells.values())[:_SAMPLE]]
    if not cells:
        return Likeness.of(labels, workers).net + _SURE
    kinds = Counter(map(kind_of, cells))
    wordy = [
        row
        for row in rows
        if 2 * sum(kind_of(one) is Kind.WORDS for one in row.cells.values()) > len(row.cells)
    ]
    on_a_day = Counter((id(row.band), at, text_of(cell)) for row in wordy for at, cell in row.cells.items())
    shifts, shift_labels = (
        [one for one in side if words.mentions(one, words.phrases("parts_of_day"))]
        for side in (texts, labels)
    )
    # "Person 1" heads a column of names as often as it stands for someone.
    named = [one for one in labels if not one[-1].isdecimal()]
    numbered = [one.rstrip("0123456789") for one in texts if one[-1].isdecimal()]
    initials = sum(len(one) in (2, 3) and one.isalpha() and one.isupper() for one in texts)
    marks = 1 - (kinds[Kind.WORDS] + kinds[Kind.CODE] / 2) / len(cells)
    clues = {
        "the labels are like people": Likeness.of(named, workers).net,
        "the cells are like people": -Likeness.of([one for one in texts if one not in shifts], workers).net,
        "the cells name shifts": len(shifts) / max(len(texts), 1),
        "the labels name shifts": -len(shift_labels) / len(labels),
        "the corner says Name": 0.7
        * (label_key(table.heading) in words.WORKER | words.LAST_NAME or names_people(table.heading)),
        "the corner says Duty": -0.7 * (label_key(table.heading) in words.TASK | words.labels("duty_labels")),
        "the cells are marks, hours or codes": 1.2 * marks * (2 * len(wordy) <= len(rows) or not texts),
        "the cells are initials": -1.5 * (initials > max(5, 0.8 * len(texts))),
        "the labels are numbered": -0.5 * (1 - len(named) / len(labels)) * bool(texts),
        "the cells are numbered": 1.2
        * (len(named) == len(labels))
        * (2 * len(numbered) > len(texts) > len(set(numbered)) > 1),
        "a label says Leave": -0.7
        * any(kind_of(one) in (Kind.LEAVE, Kind.OFF) and len(one) > 2 for one in labels),
        "some cells say Off": min(8 * (kinds[Kind.OFF] + kinds[Kind.LEAVE]) / len(cells), 1),
        "a word stands twice on a day": 0.5
        * (5 * sum(one for one in on_a_day.values() if one > 1) > on_a_day.total() > 0),
        "there are fewer words than labels": 0.5 * (0 < 2 * len(texts) <= len(labels)),
        "there are more words than labels": -0.5 * (len(texts) > 1.4 * len(labels) and bool(wordy)),
    }
    return sum(clues.values())


def _kind(people: People, titled: str | None) -> str:
    kinds, marks = people.kinds, set(map(words.mark_of, people.marks))
    has_duties = bool(kinds & {Kind.WORDS, Kind.CODE, Kind.HOURS} or people.has_ends) and not marks <= {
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
    if (
        titled == "rota"
        and not has_duties
        and (is_steady or kinds <= {Kind.TICK, Kind.OFF, Kind.LEAVE, Kind.NUMBER})
    ):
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
    if Kind.NUMBER in kinds:
        # Hours worked, or how much someone would like the time.
        likeliest = "availability" if marks <= set("012345") and "0" in marks else "rota"
    first, row = choices.pop(likeliest), people.found[0].row
    shown = listed(sorted({text_of(mark) for mark in people.marks}), most=4)
    doubt = row.band.sheet.error(
        *row.spot, f"this sets people against days, and is marked with {shown}. What does it show?"
    )
    raise asking(
        doubt,
        first,
        *choices.values(),
        for_a_script=first if is_steady or (likeliest == "rota" and titled) else None,
    )
