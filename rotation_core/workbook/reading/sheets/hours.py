"""Each worker's own working days and hours, from the Workers sheet."""

import datetime as dt

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.words import listed
from rotation_core.workbook.reading.day_words import NeedsDates, NeedsWeekdays, NotADay, date_at, with_choices
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.sheets.workers_and_tasks import Cell, Details
from rotation_core.workbook.sources.cells import shown, text_of
from rotation_core.workbook.values.dates import Unclear, looks_like_a_date
from rotation_core.workbook.values.numbers import is_number
from rotation_core.workbook.values.weekdays import weekdays_in

Hours = tuple[int, int] | None


def own_hours(floor: Floor, details: Details) -> list[Hours]:
    """The first and last slot that each worker works."""
    last = floor.days.periods.per_day - 1
    starts, ends = (
        {worker: _slot(floor, cell, label) for worker, cell in details.get(label, {}).items()}
        for label in ("Start", "End")
    )
    pairs = [(starts.get(worker), ends.get(worker)) for worker in range(len(floor.workers))]
    return [
        None if start is None and end is None else (start or 0, last if end is None else end)
        for start, end in pairs
    ]


def off_duty(floor: Floor, details: Details, hours: list[Hours]) -> Bools:
    """Workers × periods."""
    periods = floor.days.periods
    slot = np.arange(len(periods.labels)) % periods.per_day
    off = np.zeros((len(hours), len(slot)), bool)
    for worker, own in enumerate(hours):
        start, end = own or (0, periods.per_day - 1)
        off[worker] = (slot - start) % periods.per_day > (end - start) % periods.per_day
        if cell := details.get("Working days", {}).get(worker):
            off[worker] |= ~_working(floor, cell, own)
    return off


def not_employed(floor: Floor, details: Details) -> Bools:
    """Workers × periods: before the day on which someone joins, and after the one on which they leave."""
    periods = floor.days.periods
    outside = np.zeros((len(floor.workers), periods.n_days), bool)
    for label in ("Joins", "Start", "Leaves", "End"):
        for worker, cell in details.get(label, {}).items():
            if date := _date_at(floor, cell, label):
                is_first = label in ("Joins", "Start")
                outside[worker] |= [
                    day < date if is_first else periods.last_worked(day) > date for day in periods.dates
                ]
    return np.repeat(outside, periods.per_day, axis=1)


def _date_at(floor: Floor, cell: Cell, label: str) -> dt.date | None:
    """Start and End may name slots instead."""
    (sheet, row, column), periods = cell, floor.days.periods
    value = sheet.value(row, column)
    if value is None or (label in ("Start", "End") and not looks_like_a_date(value)):
        return None
    if not looks_like_a_date(value):
        floor.notes.append(f"{sheet.name}: skipped {sheet.address(row, column)}, since {label} takes a date.")
        return None
    date = date_at(sheet, (row, column), periods.style, periods.dates[0] if periods.dates else None)
    if not periods.dates and date > dt.date.today():
        needs = NeedsDates(value, date)
        raise with_choices(sheet.error(row, column, str(needs)), needs)
    if not periods.dates and label in ("Leaves", "End"):
        floor.notes.append(f"{sheet.name}: the plan has no Start date, so {label} has no effect.")
    return date if periods.dates else None


def on_weekdays(floor: Floor, weekdays: list[int], cell: Cell, hours: Hours) -> Bools:
    """By period, for someone with these `hours`. `cell` is where the weekdays are named.

    The part of a shift after midnight belongs to the day on which it began.
    """
    periods, (sheet, row, column) = floor.days.periods, cell
    if periods.period != "day":
        floor.notes.append(
            f"{sheet.name}: weekdays have no effect where each period is a whole {periods.period}."
        )
        return np.ones(len(periods.labels), bool)
    if not periods.weekdays:
        needs = NeedsWeekdays(sheet.at(row, column))
        raise with_choices(sheet.error(row, column, str(needs)), needs)
    is_after_midnight = np.arange(len(periods.labels)) % periods.per_day < (hours[0] if hours else 0)
    return np.isin((np.repeat(periods.weekdays, periods.per_day) - is_after_midnight) % 7, weekdays)


def _slot(floor: Floor, cell: Cell, label: str) -> int | None:
    sheet, row, column = cell
    periods, value = floor.days.periods, sheet.value(row, column)
    if looks_like_a_date(value):
        return None
    if not periods.slots:
        floor.notes.append(f"{sheet.name}: skipped the column {label}, which names no slots of the plan.")
        return None
    slots = periods.slots_named(value)
    if slots is None and isinstance(value, float) and 0 <= value < 1:
        slots = periods.slots_named(dt.timedelta(value))
    if slots is None or len(slots) > 1:
        raise sheet.error(
            row, column, f"there is no slot {shown(value)}. Write {listed(periods.slots, last='or')}."
        )
    if label == "End":
        floor.notes.append(f"{sheet.name}: End is the last slot that is worked.")
    return slots[0]


def _working(floor: Floor, cell: Cell, hours: Hours) -> Bools:
    """By period."""
    (sheet, row, column), periods = cell, floor.days.periods
    value = sheet.value(row, column)
    if is_number(value):
        floor.notes.append(f"{sheet.name}: a number under Working days does not say which, and was skipped.")
        return np.ones(len(periods.labels), bool)
    if (days := weekdays_in(text_of(value))) is not None:
        return on_weekdays(floor, days, cell, hours)
    try:
        return np.isin(np.arange(len(periods.labels)), periods.meant(value))
    except NotADay:
        cure = 'Write it like Mon-Wed, Fri, or "1st and 3rd Sunday".'
        raise sheet.error(row, column, f"{shown(value)} is not a list of weekdays. {cure}") from None
    except Unclear as unclear:
        raise with_choices(sheet.error(row, column, str(unclear)), unclear) from None
