"""Fills in someone's empty form for one day, with tasks down and slots across, once for each day."""

import re
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from rotation_core.model.schedule import Schedule
from rotation_core.workbook.layout.ranges import holds
from rotation_core.workbook.own_sheet.new_rota import copied_page
from rotation_core.workbook.pages.copying import Copy, Step
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Area, Sheet, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words

_LARGEST = 150


class _Form(NamedTuple):
    """`rows` are by task, and `columns` by slot."""

    sheet: Sheet
    rows: dict[int, list[int]]
    columns: list[int]


def day_forms(plan: Plan, schedule: Schedule) -> Page | None:
    form = next(filter(None, (_form_on(plan.book.load(title), plan) for title in plan.unread)), None)
    if form is None:
        return None
    plan.take_up(form.sheet.name)
    sheet, periods, problem = form.sheet, plan.periods, schedule.problem
    height = max(sheet.rows) + 2
    copy = Copy(sheet.name, [Step(True, 0, height, tuple(range(height)) * periods.n_days, (0, height - 1))])
    copy.breaks = [height * day for day in range(1, periods.n_days)]
    values: dict[Spot, Value] = {}
    date_spot, label = _date_spot(form)
    for day in range(periods.n_days):
        values[date_spot[0] + day * height, date_spot[1]] = f"{label} {periods.days[day]}".strip()
        for (task, rows), (slot, column) in product(form.rows.items(), enumerate(form.columns)):
            crew = [
                problem.workers[at]
                for at in np.flatnonzero(schedule.assignment[:, day * periods.per_day + slot] == task)
            ]
            names = [*crew[: len(rows) - 1], ", ".join(crew[len(rows) - 1 :])]
            values |= {
                (row + day * height, column): name or None for row, name in zip(rows, names, strict=False)
            }
    page = copied_page(sheet, copy, values)
    copy.merges = [
        Area(top + day * height, left, bottom + day * height, right)
        for top, left, bottom, right in sheet.looks.merges()
        for day in range(periods.n_days)
    ]
    page.title, page.role = "Day pages", "days"
    return page


def _form_on(sheet: Sheet, plan: Plan) -> _Form | None:
    """It must have a row for each task that is staffed, and a column for each slot."""
    tasks, periods = plan.grid.tasks, plan.periods
    if not 1 < len(sheet.rows) < _LARGEST:
        return None
    named = [
        (row, at, task)
        for row in sheet.rows
        for at in sheet.filled(row)[:4]
        if (task := tasks.get(sheet.at(row, at))) is not None
    ]
    if not named:
        return None
    left = Counter(at for _, at, _ in named).most_common(1)[0][0]
    rows: dict[int, list[int]] = defaultdict(list)
    for row, task in ((row, task) for row, at, task in named if at == left):
        rows[task].append(row)
    top = min(row for own in rows.values() for row in own)
    for header in (row for row in reversed(sheet.rows) if row < top):
        columns = _slots_in(sheet, header, left, periods)
        is_empty = all(sheet.at(row, at) is None for own in rows.values() for row in own for at in columns)
        if (
            columns
            and is_empty
            and all(task in rows for task in np.flatnonzero(plan.problem.headcount.any(axis=1)))
        ):
            return _Form(sheet, _with_further_rows(sheet, rows, left), columns)
    return None


def _slots_in(sheet: Sheet, header: int, left: int, periods: Periods) -> list[int]:
    labels = {at: sheet.at(header, at) for at in sheet.filled(header) if at > left}
    if not periods.slots:
        return [at for at, label in labels.items() if label_key(label) in words.WORKER][:1]
    found = {
        slots[0]: at
        for at, label in reversed(labels.items())
        if (slots := periods.slots_named(label) or periods.slots_named(text_of(label)[:5]))
    }
    return [found[slot] for slot in range(periods.per_day)] if len(found) == periods.per_day else []


def _with_further_rows(sheet: Sheet, rows: dict[int, list[int]], left: int) -> dict[int, list[int]]:
    """A task's name may be merged down over a row for each of its places."""
    below = {top: range(top, bottom + 1) for top, at, bottom, _ in sheet.looks.merges() if at == left}
    return {task: [row for first in own for row in below.get(first, [first])] for task, own in rows.items()}


def _date_spot(form: _Form) -> tuple[Spot, str]:
    """Beside or within a label such as "Date:", or else after the title.

    Also the text that goes before it.
    """
    sheet = form.sheet
    top = min(row for own in form.rows.values() for row in own)
    for spot in ((row, at) for row in sheet.rows if row < top for at in sheet.filled(row)):
        text = text_of(sheet.at(*spot))
        if words.mentions(text, words.phrases("day") - {"away", "absent", "period"}) and re.search(
            r"[:_.]$|^\w+$", text
        ):
            beside = spot[0], spot[1] + 1
            is_merged = any(holds(Area(*merge), beside) for merge in sheet.looks.merges())
            return (
                (spot, text.rstrip("_. "))
                if is_merged or "_" in text or sheet.at(*beside) is not None
                else (beside, "")
            )
    first = next(iter(sheet.rows))
    return (first, sheet.filled(first)[0]), f"{text_of(sheet.at(first, sheet.filled(first)[0]))},"
