"""Fills in someone's empty form for one day, with tasks down and slots across, once for each day."""

import re
from collections import defaultdict
from itertools import product

import numpy as np

from rotation_core.model.layers import duties_in
from rotation_core.model.schedule import Schedule
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import holds
from rotation_core.workbook.own_sheet.new_rota import copied_page
from rotation_core.workbook.pages.copying import Copy, Step
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.beside.board import Board
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import LEARNING
from rotation_core.workbook.sources.cells import Area, Spot, Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words


def day_forms(plan: Plan, schedule: Schedule) -> Page | None:
    form, periods, problem = plan.board, plan.periods, schedule.problem
    if form is None:
        return None
    sheet, columns = plan.book.load(form.sheet.name), _columns_for(form, periods)
    crews = defaultdict(list)
    for worker, period, task in duties_in(schedule.assignment, schedule.further):
        crews[task, period].append(worker)
    lacking = [problem.tasks[task] for task in sorted({task for task, _ in crews} - form.rows.keys())]
    if lacking or not columns:
        what = f"row for {listed(lacking)}" if lacking else "column for each of the plan's slots"
        plan.notes.append(f"The day pages are not on your {sheet.name}, since it has no {what}.")
        return None
    names, extras = (
        np.array(problem.workers, object)[:, None].repeat(len(problem.days), axis=1),
        schedule.extras,
    )
    names[extras] += LEARNING
    height = max(sheet.rows) + 2
    copy = Copy(sheet.name, [Step(True, 0, height, tuple(range(height)) * periods.n_days, (0, height - 1))])
    copy.breaks = [height * day for day in range(1, periods.n_days)]
    values: dict[Spot, Value] = {}
    date_spot, label = _date_spot(form)
    for day in range(periods.n_days):
        values[date_spot[0] + day * height, date_spot[1]] = f"{label} {periods.days[day]}".strip()
        for (task, rows), (slot, column) in product(form.rows.items(), enumerate(columns)):
            period = day * periods.per_day + slot
            crew = sorted(
                names[crews[task, period], period],
                key=lambda name: name.endswith(LEARNING),
            )
            cells = [*crew[: len(rows) - 1], ", ".join(crew[len(rows) - 1 :])]
            values |= {
                (row + day * height, column): name or None for row, name in zip(rows, cells, strict=False)
            }
    page = copied_page(sheet, copy, values)
    copy.merges = [
        Area(top + day * height, left, bottom + day * height, right)
        for top, left, bottom, right in sheet.looks.merges()
        for day in range(periods.n_days)
    ]
    page.title, page.role = "Day pages", "days"
    return page


def _columns_for(form: Board, periods: Periods) -> list[int]:
    if not periods.slots:
        return [at for at, label in form.columns.items() if label_key(label) in words.WORKER][:1]
    found = {
        slots[0]: at
        for at, label in reversed(form.columns.items())
        if (slots := periods.slots_named(label) or periods.slots_named(label[:5]))
    }
    return [found[slot] for slot in range(periods.per_day)] if len(found) == periods.per_day else []


def _date_spot(form: Board) -> tuple[Spot, str]:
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
