"""People in one list and tasks in another, or names alone. Everyone can do everything."""

from dataclasses import dataclass, field
from itertools import islice

from rotation_core.model.sizes import MOST_NAMES
from rotation_core.workbook.layout.ranges import Areas, is_one_cell
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import NOTHING
from rotation_core.workbook.reading.grid.entries import is_known_entry
from rotation_core.workbook.reading.grid.evidence import Likeness
from rotation_core.workbook.reading.grid.sides import counts_up, is_identifier
from rotation_core.workbook.reading.plain_lists import PLACES_LABELS
from rotation_core.workbook.reading.records import name_areas, with_whole_names
from rotation_core.workbook.reading.sheets.workers_and_tasks import (
    TASK_SHEET_FIELDS,
    WORKER_SHEET_FIELDS,
)
from rotation_core.workbook.sources.cells import Area, Sheet, Value, label_key, sheet_of, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key, split
from rotation_core.workbook.values.numbers import is_number

_PEOPLE = (
    words.WORKER
    | words.LAST_NAME
    | words.FIRST_NAME
    | words.labels("list_titles")
    | words.labels("assignees")
)
_TASKS = words.TASK | words.labels("chores")
_FACTS = words.ABOUT_A_WORKER | words.IDENTIFIER | words.labels("asides") | TASK_SHEET_FIELDS.keys()
_DETAILS = _FACTS.union(*WORKER_SHEET_FIELDS.values(), *TASK_SHEET_FIELDS.values())
_MOST_COLUMNS, _MOST_WORDS = 20, 6


@dataclass
class Column:
    """`cells` is by row. Names that stood along a row, or in one cell, were in `origin`."""

    sheet: Sheet
    at: int
    heading: str
    cells: dict[int, Value]
    original: Sheet
    origin: Area | None = None

    def __post_init__(self) -> None:
        self.names, self.key = [text_of(one) for one in self.cells.values()], label_key(self.heading)
        self.are_entries = 2 * sum(
            not isinstance(one, str) or is_known_entry(one) for one in self.cells.values()
        ) > len(self.cells)

    @property
    def are_names(self) -> bool:
        """Short ones, with no gaps between them."""
        rows = range(min(self.cells), max(self.cells) + 1)
        is_unbroken = all(row in self.cells or row not in self.sheet.rows for row in rows)
        are_short = all(len(name.split()) <= _MOST_WORDS for name in self.names)
        return is_unbroken and are_short and not self.are_entries

    @property
    def is_a_list(self) -> bool:
        return self.are_names and len(set(map(name_key, self.names))) > 0.9 * len(self.names)

    @property
    def areas(self) -> Areas:
        return (
            (self.origin,)
            if self.origin
            else name_areas(self.original, self.at, min(self.cells), max(self.cells))
        )

    def is_headed(self, known: frozenset[str]) -> bool:
        label = self.heading or self.sheet.name.rpartition(".")[0] or self.sheet.name
        return label_key(label) in known or (
            len(label.split()) < 4 and words.mentions(label, known) and not is_identifier(label)
        )

    @property
    def is_a_fact(self) -> bool:
        are_marks = all(words.mark_of(one) in words.MARKS | {"0", "1"} for one in self.cells.values())
        is_contact = all("@" in name or sum(map(str.isdigit, name)) > 6 for name in self.names)
        is_labelled = self.key in _FACTS or is_identifier(self.heading)
        return (
            (is_labelled and (not are_marks or self.key in words.labels("yes_or_no_facts")))
            or (is_contact and not self.are_entries)
            or (counts_up(list(self.cells.values())) and self.at == 0)
        )


@dataclass
class Lists:
    """`unknown` are columns that are neither, nor facts about the people."""

    people: list[Column]
    tasks: Column | None = None
    unknown: list[Column] = field(default_factory=list)

    @property
    def sheets(self) -> list[Sheet]:
        return [one.sheet for one in [*self.people, *filter(None, [self.tasks])]]

    @property
    def tables(self) -> list[Table]:
        """One for each sheet."""
        found = []
        for title in dict.fromkeys(sheet.name for sheet in self.sheets):
            people = [one for one in self.people if one.sheet.name == title]
            tasks = [self.tasks] if self.tasks and self.tasks.sheet.name == title else []
            in_one_cell = [one for one in people + tasks if one.origin and is_one_cell(one.origin)]
            found.append(
                Table(
                    "lists",
                    (title,),
                    people=tuple(area for one in people for area in one.areas),
                    tasks=tuple(area for one in tasks for area in one.areas),
                    dates=(),
                    cells=(),
                    split=(*",;:&+/\n", *sorted(words.marks("and"))) if in_one_cell else (),
                    words={one.heading: NOTHING for one in in_one_cell if one.heading},
                )
            )
        return found

    @property
    def may_be_a_grid(self) -> bool:
        """Names alone under further headings, whose cells are empty or hold only colour."""
        people = self.people[0]
        headings = people.sheet.rows.get(min(people.cells) - 1, [])[people.at + 1 :]
        tasks = [
            one
            for one in headings
            if one and label_key(one) not in _FACTS and not is_identifier(text_of(one))
        ]
        return not self.tasks and not self.unknown and len(self.people) == 1 and len(tasks) > 1

    @property
    def may_be_pairs(self) -> bool:
        people = self.people[0]
        return (
            self.tasks is not None
            and self.tasks.sheet is people.sheet
            and self.tasks.cells.keys() == people.cells.keys()
        )


def find_lists(sheets: list[Sheet]) -> Lists | None:
    columns = [one for sheet in sheets for one in lists_on(sheet)]
    plain = [one for one in columns if one.is_a_list]
    likeness = {id(one): Likeness.of(one.names, set()) for one in plain}
    tasks = [
        one
        for one in plain
        if one.is_headed(_TASKS)
        and likeness[id(one)].people < (0.7 if one.key in _TASKS else 0.5)
        and not any(len(split(name)) > 2 or ";" in name for name in one.names)
    ]
    others = [one for one in plain if all(one is not task for task in tasks) and len(one.names) > 1]
    # Beside a list of tasks, someone may stand twice.
    others += [
        one
        for one in columns
        if tasks
        and one.key in _PEOPLE
        and one.cells.keys() == tasks[0].cells.keys()
        and not one.is_a_list
        and not one.are_entries
        and all(len(split(name)) == 1 for name in one.names)
    ]
    # So may someone in a list that has its sheet to itself.
    others += [
        one
        for one in columns
        if one.key in _PEOPLE
        and all(other is one or other.sheet is not one.sheet for other in columns)
        and not one.is_a_list
        and one.are_names
        and 2 * len(set(one.names)) > len(one.names) > 2
    ]
    people = [one for one in others if one.is_headed(_PEOPLE) and (one.heading or not one.is_a_fact)]
    people = sorted(people, key=lambda one: one.key not in words.WORKER)[:1] or [
        one for one in others if likeness[id(one)].people > 0.2 and not one.is_a_fact
    ]
    bare = [one for one in others if not one.heading]
    if not people and bare and len(bare) == sum(one.sheet is bare[0].sheet for one in columns) < 3:
        people = sorted(bare, key=lambda one: -likeness[id(one)].net)[:1]
    if not people:
        return None
    rest = [one for one in columns if all(one is not own for own in people)]
    if not tasks and len(rest) == 1 and not rest[0].heading and rest[0].is_a_list and not rest[0].is_a_fact:
        tasks = rest
    # A Role beside each name is a fact about the person.
    tasks = [
        one
        for one in tasks
        if one.key not in words.ABOUT_A_WORKER or one.cells.keys() != people[0].cells.keys()
    ]
    everyone = [name_key(name) for one in [*people, *tasks[:1]] for name in set(one.names)]
    if len(set(everyone)) < 0.9 * len(everyone):
        return None
    found = Lists(people, tasks[0] if tasks else None)
    for one in (one for one in rest if one is not found.tasks):
        has_places = found.tasks and one.sheet is found.tasks.sheet and one.key in PLACES_LABELS
        if not has_places and not one.is_a_fact and any(one.sheet is sheet for sheet in found.sheets):
            found.unknown.append(one)
    return found


def lists_on(sheet: Sheet) -> list[Column]:
    """A column with two headings is two lists. Names along a row, or in one cell, are a list too."""
    if len(sheet.rows) > MOST_NAMES + 10:
        return []
    original, is_along = sheet, False
    rows: list[list[Value]] = [
        [one for one in row if one is not None] for row in islice(sheet.rows.values(), 3)
    ]
    if 0 < len(rows) < 3 and all(len(row) == 1 and len(split(row[0])) > 2 for row in rows):
        rows = [[*split(text_of(row[0]).replace(":", ",", 1))] for row in rows]
    if (
        0 < len(rows) < 3
        and all(len(row) > 2 and not any(map(is_number, row)) for row in rows)
        and (len(rows) == 1 or _is_a_heading(rows[1][0]))
        and not _are_headings(rows[0])
    ):
        sheet, is_along = sheet_of(sheet.name, rows).turned(), True
    sheet = with_whole_names(sheet)
    width = max(map(len, sheet.rows.values()), default=0)
    header = next((row for row in islice(sheet.rows, 6) if any(map(_is_a_heading, sheet.rows[row]))), None)
    first = next(iter(sheet.rows), 0)
    is_titled = (
        len(sheet.rows) > 2
        and len(sheet.filled(first)) == 1
        and (
            first + 1 not in sheet.rows
            or words.mentions(sheet.rows[first][-1], words.phrases("about_turns") | {"list"})
        )
    )
    found = []
    for at in range(width if width <= _MOST_COLUMNS else 0):
        heading, cells = text_of(sheet.at(header, at)) if header is not None else "", dict[int, Value]()
        for row in (
            row for row in sheet.rows if row > (first - (not is_titled) if header is None else header)
        ):
            if (
                (value := sheet.at(row, at)) is not None
                and sheet.at(row - 1, at) is None
                and cells
                and _is_a_heading(value)
            ):
                found.append(Column(sheet, at, heading, cells, original))
                heading, cells = text_of(value), {}
            elif value is not None:
                cells[row] = value
        found += [Column(sheet, at, heading, cells, original)] if cells else []
    for column in found if is_along else ():
        row = list(original.rows)[column.at]
        filled = original.filled(row)
        column.origin = Area(row, filled[min(min(column.cells), len(filled) - 1)], row, filled[-1])
    return found


def _are_headings(row: list[Value]) -> bool:
    """Those of a table that nobody has filled in yet."""
    return 2 * sum(label_key(one) in _DETAILS for one in row[1:]) > len(row) - 1


def _is_a_heading(value: Value) -> bool:
    found = words.plain_words(value) if isinstance(value, str) else ()
    is_a_list_of = 1 < len(found) < 4 and found[-1] in words.phrases("list_words")
    return label_key(value) in (_PEOPLE | _TASKS) - words.labels("professions") or is_a_list_of
