"""What keeps people from harm: the loads of tasks, the days on which skills lapse, and restrictions."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import Bools, Floats
from rotation_core.model.problem import Problem
from rotation_core.model.schedule import Violation
from rotation_core.rules.rule import Rule, as_tuple
from rotation_core.rules.running import Running
from rotation_core.words import listed
from rotation_core.workbook.reading.beside.certificates import guess_certificates, lapses_on
from rotation_core.workbook.reading.beside.finding import tables_holding
from rotation_core.workbook.reading.beside.restrictions import Restriction, Restrictions, guess_restrictions
from rotation_core.workbook.reading.beside.stations import (
    asks_for_relief,
    colours_on,
    guess_stations,
    station_details,
)
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.grid.skills import Skills
from rotation_core.workbook.reading.sheets.loads import Loads, loads_in
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.sheets.workers_and_tasks import sets_of
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Sheet, shown
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

LAPSED = "that skill has lapsed"


class Lapse(NamedTuple):
    """`date` is the first on which the skill no longer counts."""

    date: dt.date
    worker: int
    task: int


@dataclass
class Safety:
    """`lapses` is workers × tasks: the ordinal of a day, or NaN.

    `ratings` are the sheets that rate the tasks in their own words.
    """

    loads: Loads
    lapses: Floats
    restrictions: list[Restriction] = field(default_factory=list)
    ratings: list[Sheet] = field(default_factory=list)

    def lapsing(self, first: dt.date, last: dt.date) -> list[Lapse]:
        pairs = np.argwhere((self.lapses >= first.toordinal()) & (self.lapses <= last.toordinal())).tolist()
        return sorted(
            Lapse(dt.date.fromordinal(int(self.lapses[one, task])), one, task) for one, task in pairs
        )

    @property
    def rules(self) -> list[Rule]:
        return [one.rule for one in self.restrictions if one.rule]

    @property
    def restricted(self) -> Bools:
        """Workers × tasks, at any time in the plan."""
        found = np.zeros(self.lapses.shape, bool)
        for rule in self.rules:
            found[np.ix_(as_tuple(rule.who), as_tuple(rule.tasks))] = True
        return found

    def explained(self, violations: Iterable[Violation], problem: Problem) -> list[Violation]:
        """ "Not qualified" gives way to the true reason: a restriction, or a skill that has lapsed."""
        violations, labels = list(violations), {rule.label for rule in self.rules}
        restricted = {
            (one.worker, one.day)
            for one in violations
            if any(f"({label})" in one.message for label in labels)
        }
        found, dates = [], problem.calendar.dates
        for one in (
            one for one in violations if one.rule != "barred" or (one.worker, one.day) not in restricted
        ):
            is_known = (
                one.rule == "barred" and dates and one.worker is not None and one.worker < len(self.lapses)
            )
            if (
                is_known
                and dates
                and self.lapses[one.worker, one.task] <= dates[one.day // problem.calendar.slots].toordinal()
            ):
                one = replace(one, message=one.message.replace("is not qualified for it", LAPSED))
            found.append(one)
        return found

    def barring(self, costs: Floats, n_periods: int) -> Floats:
        """A restriction bars its tasks as a lacking skill does, so that not even Best effort breaks it."""
        is_dated = costs.ndim == 2 and any(rule.when for rule in self.rules)
        costs = np.repeat(costs[:, :, None], n_periods, axis=2) if is_dated else costs.copy()
        for rule in self.rules:
            costs[np.ix_(*(as_tuple(part) for part in (rule.who, rule.tasks, rule.when) if part))] = np.nan
        return costs


def read_safety(
    reader: TableReader,
    floor: Floor,
    tables: Tables,
    unread: list[str],
    own: dict[str, Sheet],
    rules: list[Sheet],
) -> Safety:
    """Takes the sheets that it reads out of `unread`. `own` are our sheets, by role."""
    grid, ratings = tables.grid, _add_stations(reader, floor, tables, unread, own.get("Tasks"))
    asked_for = {
        re.split("[>≥]", name_key(cell))[0].removeprefix("load").strip()
        for sheet in rules
        for row in sheet.rows.values()
        for cell in row
    }
    loads = loads_in(grid.task_details, len(grid.tasks), reader.settings.values["decimal_mark"], asked_for)
    for sheet in ratings:
        loads.colours |= colours_on(sheet)
    safety = Safety(loads, tables.lapses(), ratings=ratings)
    for one in tables.grids.values():
        floor.unjudged |= {
            label: f"{one.sheet.name}, row {spot[0] + 1}: it is not known what lapses under {shown(label)}."
            for label, spot in one.unjudged
        }
    restrictions = Restrictions(floor, loads, sets_of(grid.task_details, "Group"))
    for table, sheet in tables_holding(
        "restrictions", reader, unread, partial(guess_restrictions, floor), ("people", "cells")
    ):
        safety.restrictions += restrictions.on(table, sheet)
    for worker, cell in grid.worker_details.get("Restrictions", {}).items():
        safety.restrictions += restrictions.in_a_cell(worker, cell)
    for sheet, label, spots in tables.remarks():
        known = {one.worker for one in safety.restrictions}
        for worker, spot in enumerate(spots):
            if words.mentions(label, words.RESTRICTIONS) or (
                words.mentions(sheet.at(*spot), words.RESTRICTIONS) and worker not in known
            ):
                safety.restrictions += restrictions.in_a_cell(worker, (sheet, *spot))
    for table, sheet in tables_holding(
        "expiry", reader, unread, partial(guess_certificates, floor), ("people", "tasks")
    ):
        safety.lapses = np.fmin(safety.lapses, lapses_on(table, sheet, floor))
    return safety


def _add_stations(
    reader: TableReader, floor: Floor, tables: Tables, unread: list[str], ours: Sheet | None
) -> list[Sheet]:
    """What the Tasks sheet gives comes first. Returns the sheets that had ratings."""
    details, rated = tables.grid.task_details, []
    guess = partial(guess_stations, floor.tasks, floor.workers)
    found = list(tables_holding("tasks", reader, unread, guess, ("tasks", "cells")))
    for table, sheet in [*([(own, ours)] if ours and (own := guess(ours, False)) else []), *found]:
        new = {
            name: cells for name, cells in station_details(table, sheet, floor).items() if name != "Load load"
        }
        loads = [name for name in new if name.startswith("Load ") and name not in details]
        for name, cells in new.items():
            details[name] = cells | details.get(name, {})
        unrated = [
            name for at, name in enumerate(floor.tasks.names) if all(at not in new[load] for load in loads)
        ]
        if loads:
            rated.append(sheet)
            floor.notes[:] = [
                note
                for note in floor.notes
                if not (
                    note.startswith(f"{sheet.name}: skipped column")
                    and any(load[5:] in note.casefold() for load in loads)
                )
            ]
        if loads and unrated:
            reader.warnings.append(
                f"Warning: {sheet.name} has no ratings for {listed(unrated)}, so no load counts there."
            )
    return rated


def lapsed_bars(safety: Safety, floor: Floor) -> Floats:
    everything = np.ones(safety.lapses.shape, bool)
    return Skills(everything, "", lapses=safety.lapses).bars(floor.days.periods, floor.notes)


def guess_heavy_load(safety: Safety, settings: Settings, rules: list[Sheet], is_for_setup: bool) -> None:
    """The usual rule, unless they have rules of their own on loads."""
    cells = (name_key(cell) for sheet in rules for row in list(sheet.rows.values())[1:] for cell in row[:3])
    has_own = any(">" in cell or safety.loads.named(cell) for cell in cells if cell)
    if safety.ratings and not has_own and (is_for_setup or any(map(asks_for_relief, safety.ratings))):
        settings.guess({"heavy_load": f"{safety.loads.heavy:g}"})


def heavy_level(settings: Settings) -> float | None:
    given = words.mark_of(settings.values["heavy_load"]).replace(",", ".")
    if not given or given in words.NO:
        return None
    if not re.fullmatch(r"\d+(\.\d+)?", given):
        raise settings.error(
            "heavy_load", f"Heavy load must be a rating such as 3, or no, not {shown(given)}."
        )
    return float(given)


def heavy_rules(loads: Loads, settings: Settings, has_slots: bool) -> list[Rule]:
    if (level := heavy_level(settings)) is None:
        return []
    if not loads.by_name:
        raise settings.error("heavy_load", 'Heavy load needs ratings, such as a column "Load back" on Tasks.')
    return [
        Running(
            tasks=tasks,
            tasks_called=called,
            at_most=1,
            per="day" if has_slots else None,
            label=f"Heavy load = {level:g}",
        )
        for called, tasks in loads.tasks_by(f"each load >= {level:g}")
        if tasks
    ]
