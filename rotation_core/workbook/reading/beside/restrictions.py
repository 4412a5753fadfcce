"""Restrictions such as "No red back stations". Each is understood in full, or asked about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from rotation_core.rules.total import Total
from rotation_core.workbook.layout.ranges import around, columns_of
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import NOTHING, UNJUDGED
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.beside.finding import columns_over, line_naming, spots_in
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.records import Records
from rotation_core.workbook.reading.sheets.loads import RATING_WORDS, Loads
from rotation_core.workbook.reading.sheets.workers_and_tasks import Cell
from rotation_core.workbook.sources.cells import Sheet, Spot, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date
from rotation_core.workbook.values.names import name_key

_NONE = words.set_of("none no na nil norestriction norestrictions") | {""}
_BARS = re.compile(rf"(?:{words.any_of(words.phrases('bars'))}) (.+)")
_ONLY = re.compile(r"only (.+)|(.+) only")
_FILLER = re.compile(rf"\b(?:{words.any_of(words.phrases('about_work'))})\b")
_BETWEEN_CLAUSES = re.compile(r"[;\n]|\.(?: |$)|(?:,| and) (?=no |not |avoid )")
_BETWEEN_ITEMS = re.compile(r" ?[,/] ?(?:or |and )?| (?:or|and|nor|&) ")


class Restriction(NamedTuple):
    """`rule` is None where it does not hold in the plan's days."""

    worker: int
    text: str
    rule: Total | None


def guess_restrictions(floor: Floor, sheet: Sheet, is_known: bool) -> Table | None:
    people = line_naming(sheet, floor.workers)
    top = [cell for row in islice(sheet.rows.values(), 6) if len(set(row)) < 3 for cell in row]
    is_titled = any(words.mentions(title, words.RESTRICTIONS) for title in (sheet.name, *top))
    header, names = _header_of(sheet, people, is_known or is_titled)
    labels = (
        {at: sheet.at(header, at) for at in sheet.filled(header) if at != names}
        if header in sheet.rows
        else {}
    )
    rows = [
        row
        for row in sheet.rows
        if row > header and sheet.at(row, names) is not None and len(sheet.filled(row)) > 1
    ]
    days = [
        next((at for at, label in labels.items() if label_key(label) in WHEN[end]), None)
        for end in ("From", "To")
    ]
    texts = [
        at for at, label in labels.items() if at not in days and words.mentions(label, words.RESTRICTIONS)
    ]
    if not texts and (is_known or is_titled):
        texts = [at for at, label in labels.items() if floor.tasks.get(label) is not None] or sorted(
            {
                at
                for row in rows
                for at in sheet.filled(row)
                if at not in (names, *days) and _is_prose(sheet, (row, at))
            }
        )
    if not rows or not texts or not (people or is_known or is_titled):
        return None
    who, when = columns_over(rows, [names]), columns_over(rows, days)
    return Table("restrictions", (sheet.name,), who, (), when, columns_over(rows, [*texts]))


def _header_of(sheet: Sheet, people: list[Spot], may_lack_people: bool) -> tuple[int, int]:
    """The row of labels, and the column of names."""
    labelled = (
        (row, at)
        for row in islice(sheet.rows, 12)
        for at in sheet.filled(row)
        if label_key(sheet.at(row, at)) in words.WORKER
    )
    if (people or may_lack_people) and (found := next(labelled, None)):
        return found
    return (people[0][0] - 1, people[0][1]) if people else (max(sheet.rows), 0)


def _is_prose(sheet: Sheet, spot: Spot) -> bool:
    return isinstance(value := sheet.at(*spot), str) and not looks_like_a_date(value)


@dataclass
class Restrictions:
    """`groups` are those of tasks."""

    floor: Floor
    loads: Loads
    groups: dict[str, list[int]]

    def on(self, table: Table, sheet: Sheet) -> Iterator[Restriction]:
        workers, names = self.floor.workers, around(table.areas("people"))
        columns = [at for area in table.areas("dates") for at in columns_of(area)]
        is_an_end = len(columns) == 1 and label_key(sheet.at(names.top - 1, columns[0])) in WHEN["To"]
        days = dict(zip(("From", "To")[is_an_end:], columns, strict=False))
        for row, column in spots_in(table.areas("cells"), sheet):
            name, heading = sheet.unmerged().at(row, names.left), sheet.at(names.top - 1, column)
            text = text_of(sheet.at(row, column))
            if workers.is_left_out(name) or _says_none(text):
                continue
            worker = workers.find(sheet, row, names.left, text_of(name))
            text = f"No {text_of(heading)}" if self.floor.tasks.get(heading) is not None else text
            yield self.of(worker, text, (sheet, row, column), self._periods(sheet, row, days))

    def _periods(self, sheet: Sheet, row: int, days: dict[str, int]) -> list[int]:
        end = sheet.at(row, days.get("To"))
        if words.mentions(end, words.OPEN_ENDED) or words.mark_of(end) in words.NO:
            days = {field: at for field, at in days.items() if field != "To"}
        return self.floor.days.when(Records(sheet, 0, days, [row], []), row, blank_is_all=True, onward=True)

    def of(self, worker: int, text: str, cell: Cell, periods: list[int]) -> Restriction:
        floor, label = self.floor, f"{cell[0].name}, row {cell[1] + 1}"
        if floor.words.says(text, UNJUDGED) and periods:
            said = (
                f"{label}: {shown(text)} was not understood, so check {floor.workers.names[worker]}'s "
                "tasks yourself."
            )
            floor.unjudged[label] = said
        if not periods or floor.words.says(text, NOTHING) or floor.words.says(text, UNJUDGED):
            return Restriction(worker, text, None)
        barred = self._barred_by(floor.words.heading(text).name if text in floor.words else text, cell)
        if barred is None:
            raise self._question(text, cell)
        is_always = len(periods) == len(floor.days.periods.labels)
        rule = Total(who=[worker], at_most=0, when=None if is_always else periods, label=label)
        tasks, called = sorted({task for _, some in barred for task in some}), [one for one, _ in barred]
        rule = replace(rule, tasks=tasks, tasks_called=" or ".join(called) if all(called) else "")
        return Restriction(worker, text, rule if tasks else None)

    def _barred_by(self, text: str, cell: Cell) -> list[tuple[str, list[int]]] | None:
        """Each set of tasks, with its words if it has any. None if any word is not understood."""
        found: list[tuple[str, list[int]]] = []
        for clause in filter(None, (name_key(one).strip(" ,") for one in _BETWEEN_CLAUSES.split(text))):
            bars, only = _BARS.fullmatch(clause), _ONLY.fullmatch(clause)
            what = bars[1] if bars else only[1] or only[2] if only else clause
            if (
                not (bars or only or self.loads.tasks_by(clause))
                or (items := self._items(what, cell)) is None
            ):
                return None
            named = {task for _, tasks in items for task in tasks}
            found += [("", sorted(set(range(len(self.floor.tasks))) - named))] if only and not bars else items
        return found or None

    def _items(self, text: str, cell: Cell) -> list[tuple[str, list[int]]] | None:
        if whole := self._item(text, cell):
            return whole
        parts = _BETWEEN_ITEMS.split(text)
        # In "red back or wrist", the colour is for both.
        colour = next((word for word in parts[0].split() if word in RATING_WORDS), "")
        items = [self._item(part, cell) or self._item(f"{colour} {part}", cell) for part in parts]
        return [one for item in items for one in item] if all(items) else None

    def _item(self, text: str, cell: Cell) -> list[tuple[str, list[int]]]:
        plain = " ".join(_FILLER.sub("", text).split())
        for name in (text, plain):
            if (task := self.floor.tasks.get(name)) is not None:
                return [("", [task])]
            if name in self.groups:
                return [(f"{name} tasks", self.groups[name])]
        if by_load := self.loads.tasks_by(plain):
            return by_load
        colours = [word for word in plain.split() if word in RATING_WORDS]
        load = " ".join(word for word in plain.split() if word not in colours) or "each load"
        if len(colours) != 1 or not self.loads.tasks_by(f"{load} >= 0"):
            return []
        return self.loads.tasks_by(f"{load} >= {self._level_of(colours[0], cell):g}")

    def _level_of(self, word: str, cell: Cell) -> float:
        said = self.floor.words.heading(word).name
        if re.fullmatch(r"\d+(\.\d+)?", said):
            return float(said)
        if (level := self.loads.colours.get(word)) is not None:
            return level
        levels = sorted(self.loads.levels, key=lambda one: (abs(one - self.loads.heavy), one))
        choices = [choice(f"A rating of {one:g} or more", **meaning(word, f"= {one:g}")) for one in levels]
        raise asking(cell[0].error(*cell[1:], f'what does "{word}" mean?'), *choices, for_a_script=choices[0])

    def _question(self, text: str, cell: Cell) -> Exception:
        later = choice("I will see to it myself: plan without it, and warn", **meaning(text, UNJUDGED))
        heavy = f"{self.loads.heavy:g} or more"
        ways = {f"Tasks with a {load} load of {heavy}": f"no {load} {heavy}" for load in self.loads.by_name}
        ways |= {f"The group {group}": f"no {group}" for group in self.groups}
        ways |= {task: f"no {task}" for task in self.floor.tasks.names[:40]}
        cure = 'To name several, write it like "No Press or Weld".'
        return asking(
            cell[0].error(*cell[1:], f"which tasks does {shown(text)} bar? {cure}"),
            later,
            choice("None of them, or I have put it on Rules", **meaning(text, NOTHING)),
            *(choice(label, **meaning(text, f"= {way}")) for label, way in ways.items()),
            for_a_script=later,
            is_slip=True,
            most=None,
        )

    def in_a_cell(self, worker: int, cell: Cell) -> list[Restriction]:
        """One that has no dates, as in a column beside the skills."""
        text, periods = text_of(cell[0].at(*cell[1:])), range(len(self.floor.days.periods.labels))
        return [] if _says_none(text) else [self.of(worker, text, cell, list(periods))]


def _says_none(text: str) -> bool:
    return words.mark_of(text) in words.NO or label_key(text) in _NONE
