"""The one extractor: a table and its words give entries, each with its cell."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from rotation_core.workbook.layout.body import Body, Spots, Strip
from rotation_core.workbook.layout.date_headings import DateHeading, date_headings
from rotation_core.workbook.layout.days import Days, When
from rotation_core.workbook.layout.listed_days import days_listed_in, listed_headings, listed_key
from rotation_core.workbook.layout.table import KEEP_MARK, Table
from rotation_core.workbook.layout.words import (
    AWAY,
    BLANK,
    DITTO,
    MARK,
    NOTHING,
    PERSON,
    TASK,
    Item,
    Splitter,
    Words,
)
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, text_of
from rotation_core.workbook.values.dates import month_in
from rotation_core.workbook.values.names import name_key


class Entry(NamedTuple):
    """`task` is empty where the table names none. `item` is what the cell said."""

    person: str
    task: str
    when: When | None
    sheet: Sheet
    spot: Spot
    item: Item


@dataclass
class Extract:
    """All that one table says.

    Attributes:
        people, tasks: each name that heads a line or stands in a cell, with the first cell that gives it.
        absences: the entries that mean away.
        of_leavers: the turns of people who have left. They still show how many a duty takes.
        unheaded: filled cells of the body that lack a heading, and so are not used.
    """

    table: Table
    words: Words
    cells: "Cells"
    days: Days
    people: dict[str, tuple[Sheet, Spot]] = field(default_factory=dict)
    tasks: dict[str, tuple[Sheet, Spot]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    absences: list[Entry] = field(default_factory=list)
    of_leavers: list[Entry] = field(default_factory=list)
    unheaded: list[tuple[Sheet, Spot]] = field(default_factory=list)

    @cached_property
    def items(self) -> list[tuple[Item, str]]:
        """Each different heading and item, and what it is unless it has a meaning: person, task or mark."""
        cells, found = self.cells, dict[str, tuple[Item, str]]()
        for kind, role in (("people", PERSON), ("tasks", TASK)):
            for body in cells.bodies:
                for spots in body.all_headings(kind):
                    if item := heading_of(body, spots, self.words):
                        found.setdefault(name_key(item.text), (item, role))
        has_tasks = self.table.holds == "rota" and not cells.has("tasks") and self.table.keep != KEEP_MARK
        role = PERSON if not cells.has("people") else TASK if has_tasks else MARK
        splitter = Splitter(self.words, self.table.split, self.table.keep)
        for value in () if cells.lists_days else cells.values:
            for item in splitter(value):
                found.setdefault(name_key(item.text), (item, role))
        return list(found.values())


class Cells:
    """A table's bodies on all its sheets. The guesser of its words looks at these too."""

    def __init__(self, table: Table, sheets: list[Sheet]) -> None:
        if table.holds != "rota" and table.people and table.dates and not table.cells:
            # In a list of people and dates, the dates are what is said of each.
            table = replace(table, cells=table.dates, dates=())
        self._table, self.bodies = table, [Body(table, sheet) for sheet in sheets]

    @cached_property
    def lists_days(self) -> bool:
        """Whether the cells name days, as a form's answers and a list of leave do."""
        if self._table.holds == "rota" or not self.has("people") or self._table.is_dated_by_tab:
            return False
        if not self.has("dates"):
            return True
        sample = list(islice(self.values, 200))
        if self._table.holds == "leave" and all(map(month_in, self.labels("dates"))):
            return any(text_of(value)[:1].isdecimal() for value in sample)
        return 2 * sum(bool(days_listed_in(value)) for value in sample) > len(sample)

    def has(self, kind: str) -> bool:
        return any(body.has(kind) for body in self.bodies)

    @cached_property
    def values(self) -> Counter[Value]:
        """How often each stands in the body."""
        found: Counter[Value] = Counter()
        for body in self.bodies:
            for strip in body.strips:
                found.update(body.values(strip))
        del found[None]
        return found

    def labels(self, kind: str) -> list[Value]:
        """Each different cell of the headings of one kind."""
        spots = ((body, spot) for body in self.bodies for spots in body.all_headings(kind) for spot in spots)
        return list(dict.fromkeys(body.value(spot) for body, spot in spots))

    def date_headings(self, words: Words) -> list[DateHeading]:
        if self.lists_days:
            return [heading for body in self.bodies for heading in listed_headings(body)]
        return [heading for body in self.bodies for heading in date_headings(body, words)]

    def first_spot(self, texts: set[str]) -> tuple[Sheet, Spot]:
        """Of a cell that holds one of these, or else of any cell."""
        for body in self.bodies:
            for strip in body.strips:
                for place, value in zip(strip.places, body.values(strip), strict=True):
                    if value is not None and text_of(value) in texts:
                        return body.sheet, strip.spot(place)
        return self.bodies[0].sheet, min(self.bodies[0].areas, default=(0, 0))[:2]


def extract(table: Table, cells: Cells, words: Words, days: Days, parts_namesakes: bool = False) -> Extract:
    """With `parts_namesakes`, two lines that are headed with one name are two people."""
    found = Extract(table, words, cells, days)
    splitter = Splitter(words, table.split, table.keep)
    for body in cells.bodies:
        reader = _Reader(found, body, splitter, parts_namesakes)
        for strip in body.strips:
            if cells.lists_days:
                reader.read_listed_days(strip)
            else:
                reader.read(strip)
    return found


def heading_of(body: Body, spots: Spots, words: Words) -> Item | None:
    """Its lines are joined. A word may speak of one of them, or of the whole."""
    lines = [words.heading(text_of(body.value(spot))) for spot in spots]
    if len(lines) < 2:
        return lines[0] if lines else None
    whole = " ".join(line.text for line in lines)
    if whole in words:
        return words.heading(whole)
    meaning = next((line.meaning for line in lines if not line.is_a_name), "")
    joined = words.heading(" ".join(dict.fromkeys(line.name for line in lines)))
    return Item(whole, joined.name, meaning or joined.meaning, has_left=joined.has_left)


def namesakes(body: Body, words: Words) -> Iterator[list[Spots]]:
    """For each name that heads several lines under the same dates: those headings."""
    if body.runs_down("people") == body.runs_down("dates"):
        return
    lines: dict[tuple[str, Spots], dict[Spots, None]] = defaultdict(dict)
    for strip in body.strips:
        heads, area = strip.block.heads, strip.block.area
        at = (0, strip.line - area.left) if strip.is_column else (strip.line - area.top, 0)
        spots = heads["people"].at(*at)
        if (person := heading_of(body, spots, words)) and person.is_a_name:
            lines[name_key(person.name), heads["dates"].at(0, 0)[-1:]][spots] = None
    for headings in dict.fromkeys(tuple(headings) for headings in lines.values() if len(headings) > 1):
        yield list(headings)


class _Reader:
    """Reads one sheet's body into an extract."""

    def __init__(self, found: Extract, body: Body, splitter: Splitter, parts_namesakes: bool) -> None:
        self._found, self._body, self._splitter = found, body, splitter
        self._numbers = {
            spots: number
            for headings in (namesakes(body, found.words) if parts_namesakes else ())
            for number, spots in enumerate(headings[1:], start=2)
        }
        self._person, self._task = cache(self._person_at), cache(self._task_at)
        # What a ditto repeats, by line; and for the first cell of a block, by its headings.
        self._last_in_line: dict[int, tuple[Item, ...]] = {}
        self._last_under: dict[tuple[object, ...], tuple[Item, ...]] = {}

    def _person_at(self, spots: Spots) -> Item | None:
        person = heading_of(self._body, spots, self._found.words)
        if person and spots in self._numbers:
            renamed = self._found.words.heading(f"{person.name} ({self._numbers[spots]})")
            person = renamed._replace(text=person.text)
        if person and person.is_a_name:
            self._found.people.setdefault(person.name, (self._body.sheet, spots[0]))
        return person

    def _task_at(self, spots: Spots) -> Item | None:
        task = heading_of(self._body, spots, self._found.words)
        if task and task.is_a_name:
            self._found.tasks.setdefault(task.name, (self._body.sheet, spots[-1]))
        return task

    def _when(self, spots: Spots) -> When | None:
        return self._found.days.whens.get((self._body.sheet.name, spots))

    def read_listed_days(self, strip: Strip) -> None:
        body, found = self._body, self._found
        people = strip.headings("people", self._person)
        for place, value, person in zip(strip.places, body.values(strip), people, strict=True):
            if value is None or not person or not person.is_a_name:
                continue
            spot, item = strip.spot(place), found.words.heading(text_of(value))
            whens = (self._when(listed_key(spot, number)) for number in range(len(days_listed_in(value))))
            entries = [Entry(person.name, "", when, body.sheet, spot, item) for when in whens if when]
            (found.absences if found.table.holds == "leave" else found.entries).extend(entries)

    def read(self, strip: Strip) -> None:
        body, found = self._body, self._found
        has_people, has_tasks = body.has("people"), body.has("tasks")
        needs_a_day = body.has("dates") and bool(found.days.whens)
        reads_blanks = BLANK in found.words
        cells = zip(
            strip.places,
            body.values(strip),
            strip.headings("people", self._person),
            strip.headings("tasks", self._task),
            strip.headings("dates", self._when),
            strict=True,
        )
        for place, value, person, task, when in cells:
            if value is None and not reads_blanks:
                continue
            spot = strip.spot(place)
            if (has_people and not person) or (needs_a_day and not when):
                found.unheaded += [(body.sheet, spot)] if value is not None else []
                continue
            items = self._items(strip, BLANK if value is None else value, person, task)
            if task and task.meaning == NOTHING:
                continue
            if person and not person.is_a_name:
                duties = [(task or item).name for item in items if item.is_a_name and person.has_left]
                is_a_mark = not task and found.table.keep == KEEP_MARK
                found.of_leavers += [
                    Entry(person.name, "" if is_a_mark else duty, when, body.sheet, spot, person)
                    for duty in duties
                ]
                continue
            if person:
                self._enter_for(person, task if has_tasks else None, when, spot, items)
            else:
                self._enter_names(task, when, spot, items)

    def _items(self, strip: Strip, value: Value, person: Item | None, task: Item | None) -> tuple[Item, ...]:
        items = self._splitter(value)
        if len(items) == 1 and items[0].meaning == DITTO:
            items = self._last_in_line.get(strip.line) or self._last_under.get((person, task), ())
        self._last_in_line[strip.line] = self._last_under[person, task] = items
        return items

    def _enter_for(
        self, person: Item, task: Item | None, when: When | None, spot: Spot, items: tuple[Item, ...]
    ) -> None:
        """Under a task's heading, an item is only a mark. Otherwise it names the task."""
        found, sheet = self._found, self._body.sheet
        for item in items:
            if item.meaning == AWAY or (task and task.meaning == AWAY and item.is_a_name):
                found.absences.append(Entry(person.name, "", when, sheet, spot, item))
            elif item.is_a_name:
                is_a_mark = found.table.keep == KEEP_MARK and item.name == item.text
                name = task.name if task else "" if is_a_mark else item.name
                if name and name not in found.tasks:
                    found.tasks[name] = sheet, spot
                found.entries.append(Entry(person.name, name, when, sheet, spot, item))

    def _enter_names(self, task: Item | None, when: When | None, spot: Spot, items: tuple[Item, ...]) -> None:
        """An item that is a task, as in "Door:

        Ana", is that of the people after it, or else of those before.
        """
        found, sheet = self._found, self._body.sheet
        found.of_leavers += [
            Entry(one.name, task.name if task else "", when, sheet, spot, one)
            for one in items
            if one.has_left
        ]
        items = tuple(item for item in items if item.is_a_name)
        is_backward = bool(items) and items[0].meaning != TASK and items[-1].meaning == TASK
        own, entries = "", []
        for item in reversed(items) if is_backward else items:
            if item.meaning == TASK:
                own = item.name
                continue
            name = f"{task.name if task else ''} {own}".strip()
            entries.append(Entry(item.name, name, when, sheet, spot, item))
        for entry in reversed(entries) if is_backward else entries:
            found.people.setdefault(entry.person, (sheet, spot))
            if task and task.meaning == AWAY:
                found.absences.append(entry._replace(task=""))
            else:
                found.entries.append(entry)
                found.tasks |= {entry.task: (sheet, spot)} if own and entry.task not in found.tasks else {}
