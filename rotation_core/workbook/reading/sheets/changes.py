"""Costs and skills that change during the plan."""

import numpy as np

from rotation_core.model.arrays import Floats
from rotation_core.model.sizes import require_size
from rotation_core.workbook.reading.floor import TASK_FIELD, WORKER_FIELD, Floor
from rotation_core.workbook.reading.grid.costs import cost_at
from rotation_core.workbook.reading.grid.levels import level_qualifies
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.numbers import NumberReader, is_number

_SKILL = words.set_of("qualified trained skill level skilllevel")


def with_bars(costs: Floats, bars: Floats) -> Floats:
    return costs + bars if costs.ndim == bars.ndim else np.atleast_3d(costs) + np.atleast_3d(bars)


def read_changes(
    floor: Floor, sheet: Sheet, costs: Floats, skills: Floats, has_costs: bool, values: Values
) -> Floats:
    """`costs` + `skills`, by day. Rows apply in the order in which they start."""
    fields = WORKER_FIELD | TASK_FIELD | {"Cost": words.AMOUNT | _SKILL | {"newcost", "costorqualified"}}
    records = floor.days.records(sheet, fields, "Worker", "Task", "From", "Cost")
    if not records.rows:
        return with_bars(costs, skills)
    column, n_periods = records.columns["Cost"], len(floor.days.periods.labels)
    require_size(len(floor.workers), len(floor.tasks), n_periods, dated_costs=True)
    prices, bars = (
        np.repeat(table[:, :, None], n_periods, axis=2) if table.ndim == 2 else table
        for table in (costs, skills)
    )
    numbers = NumberReader(sheet, (sheet.at(row, column) for row in records.rows), values["decimal_mark"])
    holds_costs = has_costs and label_key(sheet.at(records.header, column)) not in _SKILL
    dated = [(floor.days.when(records, row, onward=True), row) for row in floor.rows_of(records)]
    for periods, row in sorted(dated, key=lambda entry: entry[0][:1]):
        cells = (*floor.pair(records, row), periods)
        if holds_costs and is_number(sheet.value(row, column)):
            prices[cells] = cost_at(numbers, row, column)
        elif not _means_qualified(numbers, row, column, values):
            bars[cells] = np.nan
        elif np.isnan(prices[cells]).any():
            raise sheet.error(row, column, "this pair has no cost in the grid. Type its cost here instead.")
        else:
            bars[cells] = 0
    return prices + bars


def _means_qualified(numbers: NumberReader, row: int, column: int, values: Values) -> bool:
    mark, level = words.mark_of(numbers.sheet.at(row, column)), numbers.read(row, column)
    if level is not None and values["min_level"] is not None and values["level_direction"]:
        return level_qualifies(level, values["min_level"], values["level_direction"])
    if mark not in words.YES | words.NO | {"0", "1"}:
        cure = "type yes or no for whether the worker is qualified, or a cost if the plan has costs."
        raise numbers.sheet.error(row, column, cure)
    return mark in words.YES | {"1"}
