"""The report's figures, for a range of dates."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rotation_core.errors import InputError
from rotation_core.explaining.cover import Cover
from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.model.layers import without_tasks_on_top
from rotation_core.model.problem import costs_on, needed
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.safety import Lapse, heavy_level
from rotation_core.workbook.report.breaches import breaches_in
from rotation_core.workbook.report.worked import Worked

AHEAD, LONG_UNUSED = dt.timedelta(60), dt.timedelta(90)


class Strain(NamedTuple):
    """One load, for each person. `worst_period` is the first period of their worst day."""

    total: Floats
    worst_day: Floats
    worst_period: Ints
    longest_run: Ints


class ThinCover(NamedTuple):
    task: int
    needed: int
    now: int
    then: int


@dataclass
class Report:
    """`periods` are those of `worked` that it covers. `unused` is None where the record is too short to tell.

    `places_lost` are those that could no longer be filled, with everyone present, once the skills have
    lapsed.
    """

    worked: Worked
    periods: Ints
    on_task: Ints
    strains: dict[str, Strain]
    heavy: float
    breaches: list[str]
    lapsing: list[Lapse]
    unused: list[tuple[int, int]] | None
    thin: list[ThinCover]
    places_lost: int

    @property
    def people(self) -> list[int]:
        """Those who were there at all."""
        return list(np.flatnonzero((~self.worked.is_away[:, self.periods]).any(axis=1)).tolist())

    @property
    def span(self) -> tuple[dt.date | None, dt.date | None]:
        return self.worked.dates[self.periods[0]], self.worked.dates[self.periods[-1]]


def report_on(plan: Plan, worked: Worked, first: dt.date | None, last: dt.date | None) -> Report:
    periods = np.flatnonzero(worked.during(first, last))
    if not periods.size:
        known = [date for date in worked.dates if date]
        held = f"It runs from {known[0]} to {known[-1]}." if known else "It has no dates."
        raise InputError(
            f"The record has no day in that range. {held} Change From and To, or leave them out."
        )
    assignment, loads = worked.assignment[:, periods], plan.safety.loads
    heavy = heavy_level(plan.settings) or loads.heavy
    days = worked.day[periods] if plan.periods.slots else np.zeros(len(periods), np.int64)
    strains = {}
    for name, by_task in loads.by_name.items():
        load = np.pad(by_task, (0, len(worked.tasks) + 1 - len(by_task)))
        borne = load[assignment]
        for one, at, task in worked.further_in(periods):
            borne[one, at] += load[task]
        starts = np.flatnonzero(np.diff(worked.day[periods], prepend=worked.day[0] - 1))
        daily = np.add.reduceat(borne, starts, axis=1)
        runs = _longest_runs(borne >= heavy, days)
        strains[name] = Strain(
            borne.sum(axis=1), daily.max(axis=1), periods[starts[daily.argmax(axis=1)]], runs
        )
    end = last or worked.dates[periods[-1]] or dt.date.today()
    # What lapses during the present plan is still to come.
    lapsing = plan.safety.lapsing(min([end, *plan.periods.dates[:1]]), end + AHEAD)
    return Report(
        worked,
        periods,
        worked.on_task(periods),
        strains,
        heavy,
        breaches_in(plan, worked, periods),
        lapsing,
        _unused(plan, worked, end),
        *_cover_after(plan, lapsing),
    )


def _longest_runs(is_heavy: Bools, days: Ints) -> Ints:
    """A run ends with its day."""
    run = longest = np.zeros(len(is_heavy), np.int64)
    for column, goes_on in zip(is_heavy.T, np.diff(days, prepend=days[0]) == 0, strict=True):
        run = (run * goes_on + 1) * column
        longest = np.maximum(longest, run)
    return longest


def _qualified_now(plan: Plan) -> Bools:
    return np.asarray(~np.isnan(costs_on(plan.problem, 0)))


def _unused(plan: Plan, worked: Worked, end: dt.date) -> list[tuple[int, int]] | None:
    if not any(date and date <= end - LONG_UNUSED for date in worked.dates):
        return None
    able = _qualified_now(plan) & plan.problem.headcount.any(axis=1)
    lately = worked.on_task(np.flatnonzero(worked.during(end - LONG_UNUSED, end)))
    was_there = ~np.asarray(worked.is_away[:, worked.during(None, end - LONG_UNUSED)].all(axis=1))
    is_unused = able & (lately[: len(able), : able.shape[1]] == 0) & was_there[: len(able), None]
    return [(one, task) for one, task in np.argwhere(is_unused).tolist()]


def _cover_after(plan: Plan, lapsing: list[Lapse]) -> tuple[list[ThinCover], int]:
    now, places = _qualified_now(plan), needed(without_tasks_on_top(plan.problem)).max(axis=1)
    then = now.copy()
    for one in lapsing:
        then[one.worker, one.task] = False
    counts = zip(places.tolist(), now.sum(axis=0).tolist(), then.sum(axis=0).tolist(), strict=True)
    covers = (ThinCover(task, *figures) for task, figures in enumerate(counts))
    thin = [one for one in covers if one.then < one.now and one.then <= one.needed]
    return thin, Cover(then, places).empty - Cover(now, places).empty
