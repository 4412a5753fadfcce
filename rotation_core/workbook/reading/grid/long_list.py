"""Finds a list with a row for each person and task, or with several tasks in one cell."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise, product

from rotation_core.workbook.layout.ranges import columns_of, rows_of, runs_of
from rotation_core.workbook.layout.table import RANGES, Table
from rotation_core.workbook.reading.grid.context import Context
from rotation_core.workbook.reading.grid.entries import Entries, is_known_entry
from rotation_core.workbook.reading.grid.evidence import is_a_task, share_of_people
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.records import with_joined_names, with_whole_names
from rotation_core.workbook.sources.cells import (
    Sheet,
    Spot,
    Value,
    column_letters,
    label_key,
    text_of,
)
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

_SAMPLE, _MOST_COLUMNS = 3000, 60
# A column that is more like people than this is taken for them.
_LIKE_PEOPLE = 0.25
VALUE_LABELS = words.AMOUNT | words.LEVEL | {"wage"}
_NOT_NAMES = words.LEVEL - words.YES - {"competent"} | words.labels("sorts")


@dataclass
class LongList:
    """`tasks` is one column, or several such as Skill 1 and Skill 2.

    `rivals` could hold the tasks instead.
    """

    sheet: Sheet
    header: int
    labels: dict[int, str]
    rows: list[int]
    worker: int
    tasks: list[int]
    rivals: list[int]
    entry_columns: list[int]

    def column(self, at: int) -> list[Value]:
        return [value for row in self.rows[:_SAMPLE] if (value := self.sheet.at(row, at)) is not None]


def find_list(sheet: Sheet, is_entry: Entries, context: Context) -> LongList | None:
    sheet = with_whole_names(sheet)
    first = list(islice(sheet.rows, 60))
    widest = max((len(sheet.filled(row)) for row in first), default=0)
    header = next((row for row in first if len(sheet.filled(row)) >= max(2, 0.6 * widest)), None)
    if header is None or widest > _MOST_COLUMNS:
        return None
    sheet = _with_levels_beside_skills(sheet, header)
    labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
    rows = [row for row in sheet.rows if row > header and len(sheet.filled(row)) > 0]
    found = LongList(sheet, header, labels, rows, -1, [], [], [])
    worker, task = (column_named(found, context.values[key]) for key in ("names_in", "tasks_in"))
    return found if _Finder(found, is_entry).fills_in(worker, task) else None


def list_at(table: Table, sheet: Sheet) -> LongList:
    """Its labels are those of the row above it, up to an empty column."""
    people = table.areas("people")
    rows = [row for row in sheet.rows if any(row in rows_of(area) for area in people)]
    header = max((row for row in sheet.rows if row < people[0].top), default=-1)
    names = list(dict.fromkeys(at for area in people for at in columns_of(area)))
    sheet = with_joined_names(sheet, rows, names).edited(
        {(header, at): None for at in names[1:] if header >= 0}
    )
    sheet = _with_levels_beside_skills(sheet, header) if header in sheet.rows else sheet
    used = {at for key in RANGES for area in table.areas(key) for at in columns_of(area)} - set(names[1:])
    labelled = sheet.filled(header) if header in sheet.rows else []
    near = [run for run in runs_of({*labelled, *used, *names}) if any(run[0] <= at <= run[1] for at in used)]
    columns = sorted(used | {at for at in labelled if near[0][0] <= at <= near[-1][1]})
    tasks = list(dict.fromkeys(at for area in table.areas("tasks") for at in columns_of(area)))
    return LongList(
        sheet, header, {at: text_of(sheet.at(header, at)) for at in columns}, rows, names[0], tasks, [], []
    )


def _with_levels_beside_skills(sheet: Sheet, header: int) -> Sheet:
    """Under Skill 1, Level 1, Skill 2 and Level 2, each two cells become one such as "Weld: 3"."""
    stems = [label_key(label).rstrip("0123456789") for label in sheet.rows[header]]
    starts = [
        at for at, (stem, after) in enumerate(pairwise(stems)) if stem in words.SKILL and after in words.LEVEL
    ]
    edits: dict[Spot, Value] = {}
    for row, at in product(sheet.rows, starts if len(starts) > 1 else ()):
        skill, level = sheet.at(row, at), sheet.at(row, at + 1)
        if row >= header:
            edits[row, at + 1] = None
        if row > header and skill is not None:
            edits[row, at] = f"{text_of(skill)}: {text_of(level) or 0}"
    return sheet.edited(edits) if edits else sheet


class _Finder:
    """Says which columns hold the people and the tasks. `cells` is a sample of each column that has any."""

    def __init__(self, found: LongList, is_entry: Entries) -> None:
        self.found, self.labels, self.n_rows = found, found.labels, min(len(found.rows), _SAMPLE)
        columns = {at: values for at in found.labels if (values := found.column(at))}
        found.entry_columns = [
            at for at, values in columns.items() if 2 * sum(map(is_entry, values)) > len(values)
        ]
        self.cells = {at: [text_of(value) for value in values] for at, values in columns.items()}
        self.texts = [at for at in columns if at not in found.entry_columns]

    def fills_in(self, worker: int | None, task: int | None) -> bool:
        """False if this is no list. `worker` and `task` are the columns that settings name."""
        found = self.found
        if not self.texts and worker is None and task is None:
            worker, task = self._by_numbers()
        if len(self.cells) < 2 or not (self.texts or task is not None):
            return False
        found.worker = max(self.cells, key=self._as_people) if worker is None else worker
        if found.worker not in self.cells:
            return False
        if task is not None:
            found.tasks = [task]
            return True
        if len(several := self._columns_of_skills()) > 1:
            found.tasks = several
            return True
        has_people = self._as_people(found.worker) > _LIKE_PEOPLE
        if has_people and (merits := self._task_merits()):
            return self._by_labels(merits)
        if not has_people:
            found.worker = self.texts[0]
        return self._by_shape()

    def _by_numbers(self) -> tuple[int | None, int | None]:
        """The columns of a list in which people and tasks are numbered, if it is one."""
        worker, task = (
            next((at for at in self.cells if label_key(self.labels[at]) in known and self._repeats(at)), None)
            for known in (words.WORKER, words.TASK)
        )
        return (None, None) if worker is None or task is None else (worker, task)

    def _columns_of_skills(self) -> list[int]:
        """Such as Primary skill and Secondary skill. Unlike a grid's marks, a row holds each word once."""
        columns = [
            at
            for at, cells in self.cells.items()
            if at != self.found.worker
            and words.plain_words(self.labels[at].rstrip("0123456789"))[-1:] in (("skill",), ("skills",))
            and not any(len(cell) < 3 or is_known_entry(cell) for cell in cells)
        ]
        sheet = self.found.sheet
        rows = ([cell for at in columns if (cell := sheet.at(row, at))] for row in self.found.rows[:_SAMPLE])
        n_repeating = sum(len(set(cells)) < len(cells) for cells in rows)
        return columns if 10 * n_repeating < self.n_rows and not self._repeats(self.found.worker) else []

    def _by_labels(self, merits: dict[int, float]) -> bool:
        found, labels = self.found, self.labels
        best, *rest = sorted(
            merits, key=lambda at: (-round(self._fit(at), 1), -merits[at], -len(set(self.cells[at])))
        )
        stem = re.sub(r"\d+$", "", label_key(labels[best]))
        numbered = [at for at in labels if re.fullmatch(re.escape(stem) + r"\d+", label_key(labels[at]))]
        found.tasks = numbered if len(numbered) > 1 else [best]
        tasks_seen = {at: sum(map(is_a_task, self.cells[at][:50])) for at in merits}
        found.rivals = [
            at
            for at in rest
            if at not in found.tasks
            and self._fit(at) >= self._fit(best)
            and merits[at] >= merits[best]
            and tasks_seen[at] >= tasks_seen[best]
        ]
        taken = (found.worker, *found.tasks)
        others = [at for at in found.entry_columns if at not in taken and not is_a_fact(labels[at])]
        has_value = any(is_a_value(labels[at]) for at in others)
        is_long = self._repeats(found.worker) and self._repeats(best) and self._fit(best) > 0.4
        return is_long or (has_value and len(others) < 4) or len(others) < 2

    def _by_shape(self) -> bool:
        """Two columns of names that repeat, and no pair twice."""
        found = self.found
        fitting = [
            at
            for at in self.texts
            if at != found.worker
            and self._repeats(at)
            and self._fit(at) == 1
            and not words.ACTUAL & set(map(label_key, self.cells[at]))
        ]
        found.tasks, found.rivals = fitting[:1], fitting[1:]
        is_full = len(self.cells[found.worker]) > 0.7 * self.n_rows
        return bool(fitting) and is_full and self._repeats(found.worker) and len(found.entry_columns) < 3

    def _task_merits(self) -> dict[int, float]:
        """For the columns whose labels speak of tasks."""
        worker, labels = self.found.worker, self.labels

        def may_hold_tasks(at: int) -> bool:
            return (
                at in self.texts
                or (is_identifier(labels[at]) and self._repeats(at))
                or (label_key(labels[at]) in words.TASK and self._repeats(worker))
            )

        columns = (at for at in self.cells if at != worker and may_hold_tasks(at))
        return {at: merit for at in columns if (merit := self._merit(at, words.TASK | words.SKILL)) > 0}

    def _repeats(self, at: int) -> bool:
        cells = self.cells[at]
        return len(set(cells)) <= 0.8 * len(cells) or len(cells) < 0.7 * self.n_rows

    def _merit(self, at: int, known: frozenset[str]) -> float:
        """How plainly the column's label is one of `known`."""
        label = self.labels[at]
        said, is_exact = set(words.plain_words(label)), label_key(label) in known
        is_wordy = len(said) > 3 and not label.endswith("?")
        if not is_exact and (not said & known or is_wordy or said & _NOT_NAMES):
            return 0
        return 1 + is_exact / 2 + (at in self.texts) - 0.7 * is_identifier(label)

    def _as_people(self, at: int) -> float:
        by_label = 0.0
        if self._merit(at, words.TASK | words.SKILL) <= 0:
            is_an_id = label_key(self.labels[at]) in words.IDENTIFIER and self._repeats(at)
            by_label = self._merit(at, words.WORKER) or (0.3 if is_an_id else 0.0)
        by_names = share_of_people(self.cells[at]) if at in self.texts else 0
        return by_label + by_names * (1 if by_label else 0.9)

    def _fit(self, at: int) -> float:
        """The share of rows that this column and the names tell apart."""
        sheet, named_in = self.found.sheet, worker_cells(self.found, _SAMPLE)
        pairs = [
            (sheet.at(source, self.found.worker), task)
            for row, source in named_in.items()
            if (task := sheet.at(row, at)) is not None
        ]
        return len(set(pairs)) / max(len(pairs), 1)


def column_named(found: LongList, setting: str | None) -> int | None:
    key = name_key(setting)
    by_label = [at for at, label in found.labels.items() if name_key(label) == key]
    return next(iter(by_label + [at for at in found.labels if column_letters(at).lower() == key]), None)


def is_a_fact(label: str) -> bool:
    is_about = label_key(label) in words.ABOUT_A_WORKER | words.PLACE or words.mentions(
        label, words.ABOUT_WORDS
    )
    return (is_about or is_identifier(label)) and label_key(label) not in VALUE_LABELS


def is_a_value(label: str) -> bool:
    return not VALUE_LABELS.isdisjoint([label_key(label), *words.plain_words(label)]) and not is_a_fact(label)


def worker_cells(found: LongList, most: int | None = None) -> dict[int, int]:
    """For each row, the row that names its person. A name may stand once, over all of its rows."""
    named_in, last = {}, None
    for row in found.rows[:most]:
        name = found.sheet.at(row, found.worker)
        last = row if name is not None else last
        is_header = name is not None and label_key(name) == label_key(found.labels[found.worker])
        if (
            last is not None
            and not is_header
            and label_key(found.sheet.at(row, found.sheet.filled(row)[0])) not in words.TOTAL
        ):
            named_in[row] = last
    return named_in
