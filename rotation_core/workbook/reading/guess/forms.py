"""A form's answers, where each cell lists the days or times at which someone can come."""

import datetime as dt
from dataclasses import dataclass
from itertools import islice

from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.presence import Offers, enter_offers
from rotation_core.workbook.reading.day_words import weekdays_in
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import share_of_people
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.reading.guess.cell_kinds import split
from rotation_core.workbook.reading.guess.first_date import UNDATED, dates_of
from rotation_core.workbook.reading.guess.frames import Band, Frame
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.records import with_whole_names
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import TIME, Moment, moment_of

_MOST_COLUMNS, _SAMPLE = 60, 200


@dataclass
class Form:
    sheet: Sheet
    header: int
    names: int
    columns: list[int]


def find_form(sheet: Sheet) -> Form | None:
    sheet = with_whole_names(sheet)
    header = next((row for row in islice(sheet.rows, 10) if len(sheet.filled(row)) > 1), None)
    if header is None or len(sheet.rows[header]) > _MOST_COLUMNS:
        return None
    rows = [row for row in islice(sheet.rows, _SAMPLE) if row > header]
    labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
    cells = {at: [one for row in rows if (one := sheet.at(row, at)) is not None] for at in labels}
    is_stamped = any(
        words.mentions(label, words.set_of("timestamp zeitstempel horodateur")) for label in labels.values()
    )

    def lists_days(at: int) -> bool:
        found = [_listed_in(cell) for cell in cells[at]]
        is_asked = words.mentions(labels[at], words.phrases("about_coming")) or "[" in labels[at]
        is_days = 2 * sum(any(one.grain > 2 for one in each) for each in found) > len(found)
        has_several = 5 * sum(len(each) > 1 for each in found) >= len(found)
        return is_days and (is_asked or has_several) and not words.mentions(labels[at], words.ABOUT_LEAVE)

    def is_about_skills(at: int) -> bool:
        are_marks = bool(cells[at]) and all(
            isinstance(one, float) or is_known_entry(text_of(one)) for one in cells[at]
        )
        return label_key(labels[at]) in words.TASK | words.SKILL or (
            are_marks
            and not is_stamped
            and label_key(labels[at]) not in words.IDENTIFIER | words.ABOUT_A_WORKER
        )

    columns = [at for at in labels if lists_days(at)]
    others = [at for at in labels if at not in columns and cells[at]]
    if not columns or not others or any(map(is_about_skills, others)):
        return None

    def as_names(at: int) -> tuple[bool, bool, float]:
        is_labelled = words.mentions(labels[at], words.WORKER) and len(labels[at]) < 60
        return (
            label_key(labels[at]) in words.WORKER,
            is_labelled,
            share_of_people(list(map(text_of, cells[at]))),
        )

    names = max(others, key=as_names)
    return Form(sheet, header, names, columns) if any(as_names(names)) else None


def _listed_in(cell: Value) -> list[Moment]:
    if not isinstance(cell, str):
        return []
    if weekdays := weekdays_in(text_of(cell)[:200]):
        return [Moment(weekday=one) for one in weekdays]
    found: list[Moment] = []
    for moment in filter(None, map(moment_of, split(cell))):
        # "Monday, 1 March" is one day.
        if (
            found
            and found[-1].grain == 3
            and not found[-1].time
            and moment.is_a_date
            and moment.weekday is None
        ):
            moment = moment.within(found.pop())
        elif (
            found
            and found[-1].is_a_date
            and moment.grain == 3
            and len(found) == 1
            and found[0].weekday is None
        ):
            moment = found.pop().within(moment)
        found.append(moment)
    return found


def read_form(form: Form, values: Values, near: dt.date) -> Diary:
    sheet, skip = form.sheet, Places(values["skip"])
    rows = [row for row in sheet.rows if row > form.header and sheet.at(row, form.names) is not None]
    diary = Diary(
        "availability",
        sheet,
        (form.header, min(form.names, *form.columns), rows[-1], max(form.names, *form.columns)),
    )
    said: dict[str, list[Moment]] = {}
    for row in rows:
        if skip.has(name := text_of(sheet.value(row, form.names))):
            diary.left_out.append(LeftOut("worker", name, "as Skip says", name))
            continue
        if diary.people.add(name) in said:
            diary.notes.append(f"{sheet.name}: {name} answered more than once, and the last answer counts.")
        said[diary.people.add(name)] = [
            one.within(_heading(sheet.at(form.header, at)))
            for at in form.columns
            for one in _listed_in(sheet.at(row, at))
            if one.grain > 2
        ]
    moments = list(dict.fromkeys(one for each in said.values() for one in each))
    diary.is_dated = any(one.is_a_date for one in moments)
    if diary.is_dated:
        frame = Frame(sheet, [Band(sheet, [form.header], {form.columns[0]: Moment()})])
        days = dates_of(moments, frame, values["date_order"], near)
    else:
        days = [UNDATED + dt.timedelta(one.weekday or 0) for one in moments]
    whens = {one: (day, one.time or "") for one, day in zip(moments, days, strict=True) if day}
    offers: Offers = {person: {whens[one] for one in each if one in whens} for person, each in said.items()}
    headed = [time for at in form.columns if (time := _heading(sheet.at(form.header, at)).time)]
    asked = [*((day, time) for time in headed for day, _ in whens.values()), *whens.values()]
    enter_offers(diary, list(dict.fromkeys(asked)), offers)
    return diary


def _heading(label: Value) -> Moment:
    time, bracketed = TIME.search(text_of(label)), text_of(label).partition("[")[2].rstrip("]")
    return Moment(time=time[0] if time else bracketed or None)
