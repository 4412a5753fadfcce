"""A sheet of certificates, as a list or as a grid: the day on which each skill lapses."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from rotation_core.model.arrays import Floats
from rotation_core.workbook.layout.ranges import around, covering
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import NOTHING, UNJUDGED
from rotation_core.workbook.questions import asking, choice, meaning
from rotation_core.workbook.reading.beside.finding import columns_over, line_naming, spots_in
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.grid.skills import lapse_at
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.sources.cells import Sheet, Spot, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date

_WHAT = words.TASK | words.SKILL | words.labels("certificate")


def guess_certificates(floor: Floor, sheet: Sheet, is_known: bool) -> Table | None:
    people = line_naming(sheet, floor.workers)
    labels = {
        label_key(cell)
        for row in islice(sheet.rows.values(), 12)
        for cell in row
        if words.mentions(cell, words.EXPIRY)
    }
    if not people:
        return None
    fields = {"Worker": words.WORKER, "Task": _WHAT, "Expiry": frozenset(labels)}
    if (records := find_records(sheet, fields, "Expiry", least=3)) and records.rows:
        who, what, when = (columns_over(records.rows, [records.columns[field]]) for field in fields)
        return Table("expiry", (sheet.name,), who, what, when, ())
    if not (is_known or labels or words.mentions(sheet.name, words.EXPIRY)):
        return None
    is_down = people[0][1] == people[-1][1]
    lines = {spot[not is_down] for spot in people}
    dates = [
        (row, at)
        for row in sheet.rows
        for at in sheet.filled(row)
        if (row if is_down else at) in lines and looks_like_a_date(sheet.at(row, at))
    ]
    header = (
        max((row for row in sheet.rows if row < people[0][0]), default=-1) if is_down else people[0][1] - 1
    )
    tasks = [(header, at) if is_down else (at, header) for at in sorted({spot[is_down] for spot in dates})]
    tasks = [spot for spot in tasks if header >= 0 and not words.mentions(sheet.at(*spot), words.TRAINED_ON)]
    has_tasks = any(_task_for(text_of(sheet.at(*spot)), floor) is not None for spot in tasks)
    if not tasks or not (is_known or has_tasks or words.mentions(sheet.name, words.phrases("certificate"))):
        return None
    cells = covering(_crossing(one, task, is_down) for one, task in product(people, tasks))
    return Table("expiry", (sheet.name,), covering(people), covering(tasks), (), cells)


def _crossing(person: Spot, task: Spot, is_down: bool) -> Spot:
    return (person[0], task[1]) if is_down else (task[0], person[1])


def lapses_on(table: Table, sheet: Sheet, floor: Floor) -> Floats:
    """Workers × tasks, as ordinals. Of a certificate's renewals the last counts."""
    latest: dict[tuple[int, int, str], float] = {}
    for person, what, when in _entries(table, sheet):
        name = sheet.at(*person)
        is_a_stranger = floor.workers.get(name) is None and not floor.workers.likely(name)
        if is_a_stranger or floor.workers.is_left_out(name) or (task := _task_at(sheet, what, floor)) is None:
            continue
        key = floor.workers.find(sheet, *person), task, label_key(sheet.at(*what))
        latest[key] = max(
            latest.get(key, 0), np.nan_to_num(lapse_at(sheet, when, floor.days.periods.style), nan=np.inf)
        )
    lapses = np.full((len(floor.workers), len(floor.tasks)), np.inf)
    for (worker, task, _), day in latest.items():
        lapses[worker, task] = min(lapses[worker, task], day)
    return np.where(np.isinf(lapses), np.nan, lapses)


def _entries(table: Table, sheet: Sheet) -> Iterator[tuple[Spot, Spot, Spot]]:
    """The cells of a person, of a certificate and of its date."""
    people, tasks = (spots_in(table.areas(key), sheet) for key in ("people", "tasks"))
    names, whats = around(table.areas("people")), around(table.areas("tasks"))
    if names.top <= whats.bottom and whats.top <= names.bottom and names.left == names.right:
        if not (dates := table.dates or table.cells):
            raise table.error("dates", "is missing. Give the column with the dates of expiry.")
        yield from (
            (one, (one[0], whats.left), (one[0], dates[-1].right))
            for one in people
            if (one[0], whats.left) in tasks
        )
        return
    for person, task in product(people, tasks):
        if (
            sheet.at(*(spot := _crossing(person, task, names.left == names.right and whats.top < names.top)))
            is not None
        ):
            yield person, task, spot


def _task_for(name: str, floor: Floor) -> int | None:
    """ "Forklift licence" is for the task Forklift."""
    plain = [
        word
        for word in name.split()
        if label_key(word) not in words.labels("certificate") | words.labels("expiry")
    ]
    names = (floor.words.heading(name).name, " ".join(plain))
    return next((task for one in names if (task := floor.tasks.get(one)) is not None), None)


def _task_at(sheet: Sheet, spot: Spot, floor: Floor) -> int | None:
    name = text_of(sheet.at(*spot))
    if (
        (task := _task_for(name, floor)) is not None
        or floor.words.says(name, NOTHING)
        or floor.tasks.is_left_out(name)
    ):
        return task
    if floor.words.says(name, UNJUDGED):
        floor.unjudged.setdefault(
            name, f"{sheet.name}, row {spot[0] + 1}: it is not known which task needs {shown(name)}."
        )
        return None
    later = choice("I do not know yet: plan without it, and warn", **meaning(name, UNJUDGED))
    tasks = dict.fromkeys([*floor.tasks.likely(name), *floor.tasks.names[:40]])
    raise asking(
        sheet.error(*spot, f"which task needs {shown(name)}?"),
        later,
        choice("None of them", **meaning(name, NOTHING)),
        *(choice(task, **meaning(name, f"= {task}")) for task in tasks),
        for_a_script=later,
        is_slip=True,
        most=None,
    )
