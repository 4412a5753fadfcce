"""Guesses the ranges of people against days, with a duty, a tick or a mark of leave in each cell."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from rotation_core.workbook.layout.table import ONE_DUTY, Table
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.guess.cell_kinds import NAMED, NOT_WORKED, Kind, kind_of
from rotation_core.workbook.reading.guess.frames import Frame
from rotation_core.workbook.reading.guess.framing import Ranges, along
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.marks import ONE_SHIFT
from rotation_core.workbook.reading.guess.rows import Row
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

_ENDS_OF_A_SHIFT = words.labels("from") | words.labels("to") | words.labels("ends_of_a_shift")
_NOT_PEOPLE = words.TOTAL | words.ABOUT_A_WORKER | words.WORKER | words.LEGEND | words.labels("asides")
_GROUPS = words.PLACE | words.labels("groups") | words.phrases("parts_of_day") | words.WORKER
_SAMPLE, _MOST_ROWS_EACH = 200, 4


@dataclass(eq=False)
class Person:
    """A row with a name, and the rows without one below it. `everyone` holds all such of the table."""

    rows: list[Row]
    everyone: list["Person"]
    is_known: bool

    @property
    def row(self) -> Row:
        return self.rows[0]

    @cached_property
    def marks(self) -> Counter[Value]:
        found: Counter[Value] = Counter()
        for row in self.rows:
            found.update(row.cells.values())
        return found

    @cached_property
    def kinds(self) -> Counter[Kind]:
        found: Counter[Kind] = Counter()
        for mark, count in self.marks.items():
            found[kind_of(mark)] += count
        return found

    @cached_property
    def n_days(self) -> int:
        return len(set().union(*(row.cells for row in self.rows)))

    @cached_property
    def holds_figures(self) -> bool:
        texts = [text_of(mark) for mark in self.marks if kind_of(mark) not in NOT_WORKED or is_number(mark)]
        return bool(texts) and all(re.fullmatch(r"[\d.,%]+", text) for text in texts)

    @cached_property
    def is_named(self) -> bool:
        return is_a_person(self.row.label)

    @property
    def others(self) -> list["Person"]:
        """A sample of those that are filled in."""
        return [other for other in self.everyone[:_SAMPLE] if other.marks and other is not self]


def _is_unlike_the_rest(person: Person) -> bool:
    others = person.others
    if person.holds_figures:
        numbered = [other for other in others if other.kinds[Kind.NUMBER]]
        has_larger_numbers = (
            person.kinds[Kind.NUMBER] > 0
            and not any(other.is_named for other in numbered)
            and 2 * len(numbered) < len(others)
        )
        return 2 * sum(other.holds_figures for other in others) < len(others) or has_larger_numbers
    is_wordy = 2 * person.kinds[Kind.WORDS] > person.kinds.total()
    return (
        is_wordy
        and len(others) > 3
        and 4 * sum(bool(other.kinds[Kind.WORDS]) for other in others) < len(others)
    )


def _is_past_the_end(person: Person) -> bool:
    band = person.row.band
    filled = [other.row.at for other in person.everyone if other.marks and other.row.band is band]
    between = range(max(filled), min(person.row.at, max(filled) + 100)) if filled else ()
    return any(at not in band.sheet.rows for at in between)


def _is_a_note(person: Person) -> bool:
    label = person.row.label
    if person.n_days > 2 or (person.is_named and person.marks):
        return False
    is_a_sentence = len(label.partition("(")[0].split()) > 5
    return is_a_sentence or re.search(r"[:=]( |$)|^[*#(]", label) is not None or _is_past_the_end(person)


def _is_a_heading(person: Person) -> bool:
    if person.marks:
        return False
    found = words.plain_words(person.row.label)
    is_a_group = any(word in _GROUPS or word.removesuffix("s") in _GROUPS for word in found)
    shouts = person.row.label.isupper() and not all(other.row.label.isupper() for other in person.others)
    return is_a_group or shouts


def _is_empty_among_full(person: Person) -> bool:
    others = [] if person.marks else person.others
    return sum(other.n_days for other in others) > 0.8 * sum(len(other.row.band.moments) for other in others)


def _is_someone(person: Person) -> bool:
    return person.is_named and not (person.row.key in words.TOTAL_OR_NAME and _is_unlike_the_rest(person))


def _is_a_total(person: Person) -> bool:
    label = person.row.label
    return person.row.key in _NOT_PEOPLE or words.mentions(
        label, words.SUMMARY_WORDS | words.phrases("notes")
    )


def _is_vacant(person: Person) -> bool:
    first_word = words.plain_words(person.row.label)[:1]
    return person.row.key in words.labels("nobody") or not words.STAND_INS.isdisjoint(first_word)


_CLUES: list[Clue[Person]] = [
    Clue(Verdict.KEEP, "named on another sheet", lambda person: person.is_known),
    Clue(Verdict.LEAVE, "a note or a legend", _is_a_note),
    Clue(Verdict.KEEP, "someone's name", _is_someone),
    Clue(Verdict.LEAVE, "a total or a note, by its label", _is_a_total),
    Clue(
        Verdict.LEAVE,
        "about leave, by its label",
        lambda one: kind_of(one.row.label) in (Kind.LEAVE, Kind.OFF),
    ),
    Clue(Verdict.LEAVE, "holds other things than the rest", _is_unlike_the_rest),
    Clue(Verdict.LEAVE, "the heading of a group", _is_a_heading),
    Clue(Verdict.LEAVE, "empty, where the others are filled in", _is_empty_among_full),
    Clue(Verdict.LEAVE, "a place that nobody holds", _is_vacant),
]


class People:
    """The rows of people. `subheadings` are the rows that head each column within its day."""

    def __init__(self, frame: Frame, rows: list[Row], guessing: Guessing) -> None:
        self.frame, self.guessing = frame, guessing
        self.subheadings: list[Row] = []
        everyone: list[Person] = []
        for row in rows:
            last = everyone[-1] if everyone and everyone[-1].row.band is row.band else None
            is_unnamed = not row.label or row.key in words.WORKER | words.labels("asides")
            if (is_unnamed and not last and _heads_columns(row)) or _heads_ends(row):
                self.subheadings.append(row)
            elif row.label:
                everyone.append(Person([row], everyone, name_key(row.label) in guessing.workers))
            elif last and row.at - last.row.at < _MOST_ROWS_EACH and not _are_counts(row):
                last.rows.append(row)
        self.found = [person for person in everyone if self._is_kept(person)]
        self.body = [row for person in self.found for row in person.rows]

    def _is_kept(self, person: Person) -> bool:
        clue = first_that_holds(_CLUES, person)
        reason = clue.reason if clue and clue.verdict is Verdict.LEAVE else None
        return person.row.is_kept(self.frame, self.guessing, "worker", reason)

    @cached_property
    def marks(self) -> Counter[Value]:
        return sum((person.marks for person in self.found), Counter())

    @cached_property
    def kinds(self) -> set[Kind]:
        has_yes = any(words.mark_of(mark) == "y" for mark in self.marks)
        return {Kind.NO if has_yes and words.mark_of(mark) == "n" else kind_of(mark) for mark in self.marks}

    @property
    def has_ends(self) -> bool:
        """Each day has a Start and a Finish."""
        return any(
            label_key(cell) in _ENDS_OF_A_SHIFT for row in self.subheadings for cell in row.cells.values()
        )

    def table(self, holds: str) -> Table:
        ranges = Ranges(self.frame, self.body)
        ranges.people = ranges.beside(lambda row: row.label_columns)
        are_marks = not self.kinds & set(NAMED)
        for row in [] if self.has_ends else self.subheadings:
            if holds != "rota" or all(map(is_hours, row.cells.values())):
                ranges.times.append(along(row.band, row.at))
            elif are_marks:
                ranges.tasks.append(along(row.band, row.at))
        if (
            holds == "rota"
            and are_marks
            and not ranges.tasks
            and (column := self._column_of_duties()) is not None
        ):
            ranges.tasks = ranges.beside(lambda row: [column])
        table = ranges.table(holds)
        return replace(table, words={ONE_DUTY: f"= {ONE_SHIFT}"}) if self.has_ends else table

    def _column_of_duties(self) -> int | None:
        """Where the cells hold only marks: the one that Tasks in names, or that parts someone's rows."""
        given = label_key(self.guessing.values["tasks_in"])
        for column in sorted({column for row in self.body for column in row.groups}, reverse=True):
            groups: dict[tuple[int, str], set[Value]] = defaultdict(set)
            for row in (person.row for person in self.found if column in person.row.groups):
                groups[id(row.band), row.key].add(row.band.sheet.at(*row.groups[column]))
            is_given = bool(given) and given in map(label_key, self.body[0].band.headings(column))
            if is_given or (not given and any(len(found) > 1 for found in groups.values())):
                return column
        return None


def _heads_columns(row: Row) -> bool:
    """Such as Start and Finish, or the hours, under each day."""
    has_several = len(set(row.band.moments.values())) < len(row.band.moments)
    return (
        bool(row.cells) and (has_several or all(map(is_hours, row.cells.values()))) and not _are_counts(row)
    )


def _heads_ends(row: Row) -> bool:
    # A lone A is a shift, though it means "to" in some languages.
    ends = {cell for cell in set(row.cells.values()) if label_key(cell) in _ENDS_OF_A_SHIFT}
    if len(set(map(label_key, ends))) < 2:
        return False
    return 3 * sum(cell in ends for cell in row.cells.values()) > len(row.cells) > 3


def _are_counts(row: Row) -> bool:
    return len(row.cells) > 2 and all(re.fullmatch(r"\d\d?", text_of(cell)) for cell in row.cells.values())
