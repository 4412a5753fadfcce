"""Guesses a dated table: where its people are, and what kind it is."""

from collections import Counter
from itertools import islice

from rotation_core.words import listed
from rotation_core.workbook.layout.table import DATED_KINDS, Table
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.grid.evidence import Likeness
from rotation_core.workbook.reading.guess.by_duty import guess_by_duty
from rotation_core.workbook.reading.guess.by_person import People
from rotation_core.workbook.reading.guess.cell_kinds import NAMED, Kind, kind_of, parts_of
from rotation_core.workbook.reading.guess.frames import Frame
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.labels import names_people
from rotation_core.workbook.reading.guess.marks import letters_of_slots, says_cannot, titled_as
from rotation_core.workbook.reading.guess.rows import Row, rows_in
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.names import name_key

IN_THE_CELLS = "in the cells"
_SURE, _SAMPLE = 0.5, 200
_OF_ATTENDANCE = words.marks("attendance_letters")


def guess_dated(frame: Frame, guessing: Guessing, file_name: str, holds: str | None) -> Table:
    """`holds` is the kind of table, if that has been told."""
    rows, corner = rows_in(frame, guessing)
    holds = holds if holds in DATED_KINDS else None
    if _has_names_in_cells(frame, rows, corner, guessing):
        return guess_by_duty(frame, rows, guessing, holds or _kind_of_list(frame))
    people = People(frame, rows, guessing)
    return people.table(holds or _kind(people, titled_as([*frame.titles, file_name])))


def _kind_of_list(frame: Frame) -> str:
    return "leave" if any(map(says_cannot, frame.titles)) else "rota"


def _has_names_in_cells(frame: Frame, rows: list[Row], corner: str, guessing: Guessing) -> bool:
    values = guessing.values
    if values["people"]:
        return bool(values["people"] == IN_THE_CELLS)
    if values["names_in"] or (values["tasks_in"] and frame.is_down):
        return frame.is_down
    filled = [row for row in rows if row.cells][:_SAMPLE] or rows
    parts = Counter(part for cell in _sample(filled) for part in parts_of(cell))
    keys = set(map(name_key, parts))
    labels = list(dict.fromkeys(row.label for row in filled if row.label and name_key(row.label) not in keys))
    texts = [part for part, _ in parts.most_common() if kind_of(part) in NAMED]
    if 2 * sum(map(is_hours, labels)) >= len(labels) or (len(labels) == 1 and len(texts) > 1):
        return True
    if frame.is_down and _is_a_list(filled[0], labels, texts):
        return True
    lead = _lead_of_labels(rows, corner, labels, texts, guessing.workers)
    if abs(lead) < _SURE:
        side = "across the top" if frame.is_down else "down the side"
        in_labels = choice(f"{side.capitalize()}: {listed(labels, most=4)}", people=side)
        in_cells = choice(f"In the cells: {listed(texts or parts, most=4)}", people=IN_THE_CELLS)
        choices = (in_labels, in_cells) if lead >= 0 else (in_cells, in_labels)
        doubt = filled[0].band.sheet.error(*filled[0].spot, "where are the people in this table?")
        guessing.doubts.append(
            asking(doubt, *choices, for_a_script=choices[0] if abs(lead) > _SURE / 2 else None)
        )
    return lead < 0


def _sample(rows: list[Row]) -> list[Value]:
    return [cell for row in rows for cell in islice(row.cells.values(), _SAMPLE)]


def _is_a_list(row: Row, labels: list[str], texts: list[str]) -> bool:
    """A column is headed Name, or each date has several rows and a column says what is done."""
    days = row.band.moments
    has_several = 4 * len(set(days.values())) < 3 * len(days)
    has_duties = any(words.mentions(label, words.phrases("duty_labels")) for label in labels)
    has_names = any(label_key(label) in words.WORKER or names_people(label) for label in labels[:8])
    return has_names or (has_several and has_duties and bool(texts))


def _lead_of_labels(
    rows: list[Row], corner: str, labels: list[str], texts: list[str], workers: set[str]
) -> float:
    """Above 0 where the labels are likelier the people than the cells are."""
    rows = [row for row in rows if row.cells][:_SAMPLE]
    if not (cells := _sample(rows)):
        return Likeness.of(labels, workers).net + _SURE
    kinds = Counter(map(kind_of, cells))
    wordy = [
        row for row in rows if 2 * list(map(kind_of, own := _sample([row]))).count(Kind.WORDS) > len(own)
    ]
    on_a_day = Counter(
        (id(row.band), at, cell) for row in wordy for at, cell in islice(row.cells.items(), _SAMPLE)
    )
    shifts = [text for text in texts if words.mentions(text, words.phrases("parts_of_day"))]
    n_shift_labels = sum(words.mentions(label, words.phrases("parts_of_day")) for label in labels)
    # "Person 1" heads a column of names as often as it stands for someone.
    named = [label for label in labels if not label[-1].isdecimal()]
    numbered = [text.rstrip("0123456789") for text in texts if text[-1].isdecimal()]
    n_initials = sum(len(text) in (2, 3) and text.isalpha() and text.isupper() for text in texts)
    share_of_marks = 1 - (kinds[Kind.WORDS] + kinds[Kind.CODE] / 2 + kinds[Kind.DITTO]) / len(cells)
    says_name = label_key(corner) in words.WORKER | words.LAST_NAME or names_people(corner)
    says_duty = label_key(corner) in words.TASK | words.labels("duty_labels")
    has_leave_row = any(kind_of(label) in (Kind.LEAVE, Kind.OFF) and len(label) > 2 for label in labels)
    are_cells_numbered = len(named) == len(labels) and 2 * len(numbered) > len(texts) > len(set(numbered)) > 1
    n_twice = sum(count for count in on_a_day.values() if count > 1)
    # Each clue's weight, and how far it holds.
    clues = {
        "the labels are like people": (1, Likeness.of(named, workers).net),
        "the cells are like people": (
            -1,
            Likeness.of([text for text in texts if text not in shifts], workers).net,
        ),
        "the cells name shifts": (1, len(shifts) / max(len(texts), 1)),
        "the labels name shifts": (-1, n_shift_labels / len(labels)),
        "the corner says Name": (0.7, says_name),
        "the corner says Duty": (-0.7, says_duty),
        "the cells are marks or hours": (
            1.2,
            share_of_marks if 2 * len(wordy) <= len(rows) or not texts else 0,
        ),
        "the cells are initials": (-1.5, n_initials > max(5, 0.8 * len(texts))),
        "the labels are numbered": (-0.5, 1 - len(named) / len(labels) if texts else 0),
        "the cells are numbered": (1.2, are_cells_numbered),
        "a label says Leave": (-0.7, has_leave_row),
        "some cells say Off": (1, min(8 * (kinds[Kind.OFF] + kinds[Kind.LEAVE]) / len(cells), 1)),
        "a word stands twice on a day": (0.5, 5 * n_twice > on_a_day.total() > 0),
        "there are fewer words than labels": (0.5, 0 < 2 * len(texts) <= len(labels)),
        "there are more words than labels": (-0.5, len(texts) > 1.4 * len(labels) and bool(wordy)),
    }
    return sum(weight * extent for weight, extent in clues.values())


def _kind(people: People, titled: str | None) -> str:
    kinds, marks = people.kinds, set(map(words.mark_of, people.marks))
    has_duties = bool(kinds & {*NAMED, Kind.HOURS} or people.has_ends) and not marks <= _OF_ATTENDANCE
    n_present = sum(
        count for mark, count in people.marks.items() if label_key(mark) in words.labels("attends")
    )
    is_only_leave = Kind.LEAVE in kinds and kinds <= {Kind.LEAVE, Kind.OFF, Kind.NO}
    if titled in ("attendance", "leave") or 2 * n_present > people.marks.total() or is_only_leave:
        return "leave"
    if titled == "availability" or (Kind.MAYBE in kinds and not has_duties) or "ok" in marks:
        return "availability"
    if not marks or (has_duties and not letters_of_slots(people.marks)):
        return "rota"
    is_steady = _has_steady_ticks(people)
    are_ticks = kinds <= {Kind.TICK, Kind.OFF, Kind.LEAVE, Kind.NUMBER}
    if titled == "rota" and not has_duties and (is_steady or are_ticks):
        return "rota"
    if Kind.NUMBER in kinds:
        # How much someone would like the time, or else the hours worked.
        likeliest = "availability" if marks <= set("012345") and "0" in marks else "rota"
    elif is_steady:
        likeliest = "rota"
    else:
        is_attendance = marks <= _OF_ATTENDANCE | {"0", "1"} and marks & {"0", "p"}
        likeliest = "attendance" if is_attendance else "availability"
    _doubt_the_kind(people, likeliest, is_soft=is_steady or (likeliest == "rota" and bool(titled)))
    return "leave" if likeliest == "attendance" else likeliest


def _has_steady_ticks(people: People) -> bool:
    """The same few on every day, as on a rota."""
    ticks = Counter(
        (id(row.band), at)
        for row in people.body
        for at, cell in row.cells.items()
        if kind_of(cell) is Kind.TICK
    )
    are_few = 2 * ticks.total() <= len(ticks) * len(people.found)
    return len(set(ticks.values())) == 1 and len(ticks) > 2 and are_few


def _doubt_the_kind(people: People, likeliest: str, is_soft: bool) -> None:
    marks = set(map(words.mark_of, people.marks))
    choices = {
        "rota": choice("A rota: who was on duty", table="rota"),
        "availability": choice("Who can come", table="availability"),
        "attendance": choice("Attendance: who is there", table="leave", away_mark="blank"),
        "leave": choice("Leave: who is away", table="leave", away_mark=", ".join(sorted(marks - {"0"}))),
    }
    first, row = choices.pop(likeliest), people.found[0].row
    examples = listed(sorted(set(map(text_of, people.marks))), most=4)
    fault = f"this sets people against days, and is marked with {examples}. What does it show?"
    asked = asking(
        row.band.sheet.error(*row.spot, fault),
        first,
        *choices.values(),
        for_a_script=first if is_soft else None,
    )
    people.guessing.doubts.append(asked)
