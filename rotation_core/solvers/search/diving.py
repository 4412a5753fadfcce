"""A quick solution to a small program: solve its LP, round one variable up, and solve again.

On such programs HiGHS spends a second on cuts, where a dive takes a hundredth. A dive proves nothing.
"""

from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import Bools, Floats
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import Constraints, WarmProgram

_NEARLY = 1e-6
# Passes that fix the flags which the rows force. More take longer than the LP saves.
_PASSES = 2
# What a solve and an entry of the matrix cost, in steps of the simplex method.
_SOLVE_EFFORT, _ENTRY_EFFORT = 3, 0.02


class Part(NamedTuple):
    """A program with variables from 0 to `upper`."""

    cost: Floats
    rows: Constraints
    upper: Floats
    is_whole: Bools


class Dive(NamedTuple):
    """`values` is None where nothing was found. `effort` stands for time, and is the same on any machine."""

    values: Floats | None
    effort: float


class _Branch(NamedTuple):
    """A variable's bounds before it was rounded. `below` is its other branch, until that is tried."""

    variable: int
    lower: float
    upper: float
    below: float | None


def dive(part: Part, cutoff: float, urgency: Floats, most_solves: int, clock: Clock) -> Dive:
    """The first solution that costs at most `cutoff`. Variables with more `urgency` are rounded sooner."""
    lower, upper, binds = _tightened(part)
    is_free, effort = upper > lower, _ENTRY_EFFORT * part.rows.matrix.nnz
    if not is_free.any():
        return Dive(None, effort)
    settled, matrix = lower * ~is_free, part.rows.matrix[binds]
    rest = matrix @ settled
    rows = Constraints(matrix[:, is_free], part.rows.least[binds] - rest, part.rows.most[binds] - rest)
    lower, upper, is_whole, urgency = lower[is_free], upper[is_free], part.is_whole[is_free], urgency[is_free]
    program = WarmProgram(part.cost[is_free], rows, upper, cutoff - float(part.cost @ settled))
    path: list[_Branch] = []

    def limit(variable: int, least: float, most: float) -> None:
        lower[variable], upper[variable] = least, most
        program.limit(variable, least, most)

    for _ in range(most_solves):
        clock.tick()
        values, steps = program.solve()
        effort += steps + _SOLVE_EFFORT
        if values is not None:
            fraction = (values - np.floor(values + _NEARLY)) * is_whole
            if fraction.max() <= _NEARLY:
                settled[is_free] = np.where(is_whole, np.round(values), values)
                return Dive(settled, effort)
            at = int(np.argmax((fraction + urgency) * (fraction > _NEARLY)))
            path.append(_Branch(at, lower[at], upper[at], np.floor(values[at])))
            limit(at, np.ceil(values[at]), upper[at])
            continue
        while path and path[-1].below is None:
            limit(*path.pop()[:3])
        if not path:
            break
        last = path.pop()
        limit(last.variable, last.lower, float(last.below or 0))
        path.append(last._replace(below=None))
    return Dive(None, effort)


def _tightened(part: Part) -> tuple[Floats, Floats, Bools]:
    """Each variable's bounds, and the rows that can still bind."""
    matrix, least, most = part.rows
    row, column, weight = (
        np.repeat(np.arange(len(least)), np.diff(matrix.indptr)),
        matrix.indices,
        matrix.data,
    )
    lower, upper, adds = np.zeros(len(part.cost)), part.upper.copy(), matrix.data > 0

    def sums(where_it_adds: Floats, elsewhere: Floats) -> Floats:
        terms = weight * np.where(adds, where_it_adds[column], elsewhere[column])
        return np.asarray(np.bincount(row, terms, len(least)), float)

    for _ in range(_PASSES):
        swing = np.abs(weight) * (part.is_whole & (upper - lower == 1))[column]
        is_too_much = swing > (most - sums(lower, upper))[row] + _NEARLY
        is_too_little = swing > (sums(upper, lower) - least)[row] + _NEARLY
        upper[column[np.where(adds, is_too_much, is_too_little)]] = 0
        on = column[np.where(adds, is_too_little, is_too_much)]
        lower[on] = upper[on]
    return lower, upper, (sums(lower, upper) < least - 1e-9) | (sums(upper, lower) > most + 1e-9)
