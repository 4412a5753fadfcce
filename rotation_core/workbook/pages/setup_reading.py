"""Reads the Setup sheet back as a form. It also reads the Questions sheet of earlier versions."""

from itertools import count, takewhile

from rotation_core.workbook import setup_form
from rotation_core.workbook.reading.layout_sheet import LABELS, WORD_LABELS, meaning_at, tables_on
from rotation_core.workbook.settings import WHEN_SETTINGS
from rotation_core.workbook.setup_form import Entry, Meaning, Offer, SetupForm, key_of
from rotation_core.workbook.sources.cells import Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words

QUESTION, ANSWER, CHOICES, TICKS = "Question", "Your answer", "Choices", "Or tick the marks"
TASK_LABEL, PERSON_LABEL, IN_THE_PLAN, ADD = "Task", "Person", "In the plan", "Add one here"
HABIT = "Keep this habit"
WHERE, VALUES, ID_COLUMN = "Where things are", "What the values mean", len(LABELS)
_WHEN_BY_LABEL = {label_key(one.label): one.key for one in WHEN_SETTINGS}


def form_on(sheet: Sheet) -> SetupForm:
    found = tables_on(sheet)
    form = SetupForm(tables=[table for table, _ in found])
    form.unchanged = [table for table, seal in found if seal.row]
    taken = {table.home.row for table in form.tables if table.home}
    _read_answers(sheet, form)
    entries: list[Entry] | None = None
    is_in_values = False
    for row in (row for row in sheet.rows if row not in taken):
        label, cell, third = (text_of(sheet.at(row, at)) for at in range(3))
        if len(sheet.rows[row]) == 1 and label in ("People", VALUES):
            is_in_values = label == VALUES
        elif is_in_values:
            if label and cell and [label, cell] != WORD_LABELS[:2]:
                form.meanings.append(Meaning(label, meaning_at(sheet, row, 1), third.removeprefix("#")))
        elif cell == IN_THE_PLAN and label in (TASK_LABEL, PERSON_LABEL):
            entries = form.tasks if label == TASK_LABEL else form.people
        elif entries is not None:
            if entries is form.people and not isinstance(sheet.at(row, 2), float | None):
                cure = "Clear it. Leave goes on the sheet Absences, which More inputs adds."
                raise sheet.error(row, 2, f"this column only shows how long someone is away. {cure}")
            entries += [_entry_in(sheet, row)] if label else []
        elif label == HABIT:
            form.habits.append(Offer(text_of(sheet.at(row, ID_COLUMN)), third, _is_ticked(cell)))
        elif label in setup_form.CHOICES:
            form.choices[label] = cell
        elif label_key(label) in _WHEN_BY_LABEL:
            form.when[_WHEN_BY_LABEL[label_key(label)]] = sheet.value(row, 1)
    return form


def _read_answers(sheet: Sheet, form: SetupForm) -> None:
    for first in (row for row in sheet.rows if sheet.at(row, 0) == ANSWER):
        question, answer = text_of(sheet.at(first, ID_COLUMN)), text_of(sheet.at(first, 1))
        form.labels += [answer] if answer and not question else []
        for row in takewhile(
            lambda row: row in sheet.rows and sheet.at(row, 0) in (None, CHOICES, TICKS), count(first + 1)
        ):
            cell, tick, choice = (text_of(sheet.at(row, at)) for at in (1, 2, ID_COLUMN))
            if choice and key_of(cell) == key_of(answer):
                form.answers[question] = choice
            elif tick and _is_ticked(tick):
                form.ticked.setdefault(question, []).append(cell)


def _entry_in(sheet: Sheet, row: int) -> Entry:
    name, tick, headcount = (text_of(sheet.value(row, at)) for at in range(3))
    is_typed = [text_of(cell) for cell in sheet.rows[row][3:]] in ([], [ADD])
    if words.mark_of(tick) not in words.MARKS | {"", "0", "1"}:
        raise sheet.error(row, 1, "type yes or no for whether this is in the plan.")
    return Entry(
        name, _is_ticked(tick) or (is_typed and not tick), headcount, "", is_typed, sheet.address(row, 2)
    )


def _is_ticked(text: str) -> bool:
    return words.mark_of(text) in words.YES | words.CROSS | {"1"}
