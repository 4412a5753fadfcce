"""A few shifts of a plan as a small plan of their own.

It keeps only what must hold whatever the other days are.
"""

from dataclasses import replace

import numpy as np

from rotation_core.model.problem import Problem, changed, from_day
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules


def shift_of(problem: Problem, rules: Rules) -> int:
    """Stretches begin and end at multiples of this many periods, so that no day or shift is cut."""
    return int(np.lcm(rules.shift_length or 1, problem.calendar.slots))


def around(periods: range, shift: int, n_periods: int, more: int = 0) -> range:
    """Whole shifts, with `more` on either side."""
    start, stop = periods.start // shift - more, -(-periods.stop // shift) + more
    return range(max(start * shift, 0), min(stop * shift, n_periods))


def stretch(problem: Problem, rules: Rules, days: range) -> tuple[Problem, Rules]:
    rest, length = from_day(problem, days.start), len(days)
    by_day = ("absent", "headcount", "min_headcount", *(["costs"] if problem.costs.ndim == 3 else []))
    part = changed(
        rest,
        **{name: getattr(rest, name)[..., :length] for name in by_day},
        days=rest.days[:length],
        pinned=[pin for pin in rest.pinned if pin[1] < length],
        calendar=replace(problem.calendar, dates=None, past_dates=None),
    )
    rows = [
        row if row.when is None else replace(row, when=[day - days.start for day in row.when if day in days])
        for row in rules.rows
        if is_local(problem, rules, row) or (row.weight is None and row.is_a_cap)
    ]
    least_run = None if days.start or rules.cycle else rules.min_consecutive
    return part, replace(rules, rows=rows, fair=False, draw=None, min_consecutive=least_run, cycle=None)


def is_local(problem: Problem, rules: Rules, row: Rule) -> bool:
    """Whether each stretch can be judged alone by this rule."""
    has_shifts = shift_of(problem, rules) > problem.calendar.layers and not problem.calendar.hours
    return row.is_by_period or row.per == "day" or (row.per == "shift" and has_shifts)
