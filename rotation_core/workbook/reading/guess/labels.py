"""Guesses what a rota's headings mean: "Usher 2" is Usher, and a row called Holiday is no duty."""

import re
from collections import Counter

from rotation_core.workbook.layout.extract import Cells
from rotation_core.workbook.layout.table import ONE_DUTY
from rotation_core.workbook.layout.words import AWAY, NOTHING, same_as
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.sources.cells import Sheet, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of
from rotation_core.workbook.values.names import name_key

DUTY_LABELS = words.TASK | words.labels("duty_labels") | words.labels("chores")
# Labels that say only that the line holds people.
PLAIN = (
    words.WORKER - words.labels("professions")
    | words.LAST_NAME
    | words.FIRST_NAME
    | words.labels("assignees")
)
_NUMBERED = re.compile(r"(.+?)[ #._-]*(?:\d\d?|\(\d\))")
_PLACES = words.TASK | words.PLACE | words.labels("duty_labels") | words.labels("numbered_places")
_PLAIN_TITLES = words.ROTA | words.phrases("week_words") | words.phrases("plain_titles")


def stem(key: str) -> str:
    return key.rstrip("0123456789")


def names_people(label: str) -> bool:
    """Such as "Staff name" or "Nom du vendeur"."""
    found = words.plain_words(label)
    if not 1 < len(found) < 4 or not DUTY_LABELS.isdisjoint(found):
        return False
    return not words.phrases("name_words").isdisjoint((found[0], found[-1]))


def is_plain(label: str) -> bool:
    return stem(label_key(label)) in PLAIN or names_people(label)


def meanings_of_labels(cells: Cells) -> dict[str, str]:
    found = _of_duties(
        list(map(text_of, cells.labels("tasks"))),
        cells.bodies[0].runs_down("tasks") == cells.bodies[0].runs_down("dates"),
    )
    for label in cells.labels("people"):
        if name := _name_among_lines(label):
            found[text_of(label)] = same_as(name)
    return found


def _of_duties(labels: list[str], is_a_list: bool) -> dict[str, str]:
    """In a list the duties are entries, and "Bay 1" and "Bay 2" stay two."""
    found = {}
    stems = Counter(name_key(match[1]) for label in labels if (match := _NUMBERED.fullmatch(label)))
    for label in labels:
        match = None if is_a_list else _NUMBERED.fullmatch(label)
        if kind_of(label) in (Kind.LEAVE, Kind.OFF):
            found[label] = AWAY if kind_of(label) is Kind.LEAVE else NOTHING
        elif is_plain(label) and not is_a_list:
            found[label] = same_as(ONE_DUTY)
        elif match and stems[name_key(match[1])] > 1 and not _is_a_place(match[1]):
            found[label] = same_as(match[1])
        elif label.endswith(":") and label.rstrip(": "):
            found[label] = same_as(label.rstrip(": "))
    return found


def _is_a_place(label: str) -> bool:
    is_a_code = label.isupper() and len(label) < 4
    return is_a_code or label_key(label) in _PLACES or not any(map(str.isalpha, label)) or ":" in label


def _name_among_lines(label: object) -> str | None:
    """Of several lines in one cell, the one that is someone's name."""
    lines = list(filter(None, map(text_of, label.splitlines()))) if isinstance(label, str) else []
    named = [line for line in lines if line.istitle() and " " in line]
    return named[0] if len(lines) > 1 and len(named) == 1 and is_a_person(named[0]) else None


def only_duty(sheet: Sheet) -> dict[str, str]:
    """A rota's one duty takes the sheet's name, if that says more than "Sheet1" or "Rota March"."""
    found = words.plain_words(sheet.name)
    is_dated = any(word.isdecimal() or month_of(word) for word in found)
    if sheet.delimiter or is_dated or set(found) <= _PLAIN_TITLES:
        return {}
    return {ONE_DUTY: same_as(text_of(sheet.name))}
