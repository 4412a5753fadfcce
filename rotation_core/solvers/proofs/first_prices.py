"""A first guess at the prices of a transportation table. Any guess is correct; a good one saves phases."""

import numpy as np

from rotation_core.model.arrays import Bools, Floats, Ints

FAR = 2**62
_ONE_PATTERN = 0.5
_SMALL_TABLE = 400


def first_prices(cost: Ints, capacity: Ints, supply: Ints, demand: Ints) -> Ints:
    """Row prices, then column prices; a pair's reduced cost is cost - row + column."""
    usable = capacity > 0
    table = np.where(usable, cost, np.inf)
    columns = staircase_prices(cost, usable, supply, demand)
    across = np.ascontiguousarray(table.T)
    for _ in range(2):
        rows = _clearing_prices(table + columns, capacity, supply)
        columns = -_clearing_prices(across - rows, capacity.T, demand)
    return np.concatenate([rows, columns]).astype(np.int64)


def _clearing_prices(table: Floats, capacity: Ints, amounts: Ints) -> Floats:
    """For each row, the price at which about as many pairs are cheap enough as it must fill."""
    usable = np.count_nonzero(capacity, axis=1)
    needed = -(-amounts * usable // np.maximum(capacity.sum(axis=1), 1))
    table.sort(axis=1)
    price = table[np.arange(len(table)), np.clip(needed - 1, 0, np.maximum(usable - 1, 0))]
    return np.where(np.isfinite(price), price, 0.0)


def staircase_prices(cost: Ints | Floats, usable: Bools, supply: Ints, demand: Ints) -> Floats:
    """Column prices for costs like wage × hours, where every worker wants the same tasks.

    Sorted along its main pattern, such a table has its optimum near the diagonal, and the prices
    follow from walking down it. Tables with no such pattern start from zero.
    """
    flat = np.zeros(cost.shape[1])
    if cost.size <= _SMALL_TABLE or not usable.any():
        return flat
    filled = cost.astype(np.float64)
    if not usable.all():
        row_mean = (filled * usable).sum(axis=1) / np.maximum(usable.sum(axis=1), 1)
        column_mean = (filled * usable).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
        filled = np.where(usable, filled, np.outer(row_mean, column_mean) / max(row_mean.mean(), 1e-9))
    centred = filled - filled.mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    sizes = np.einsum("ij,ij->i", centred, centred)
    across = centred[sizes.argmax()]
    for _ in range(2):
        down = np.einsum("ij,j->i", centred, across)
        down /= max(float(np.linalg.norm(down)), 1e-300)
        across = np.einsum("i,ij->j", down, centred)
    if across @ across <= _ONE_PATTERN * sizes.sum():
        return flat
    if not usable.all():
        filled = np.where(usable, filled, filled - centred + np.outer(down, across))
    rows, columns = np.argsort(-down, kind="stable"), np.argsort(across, kind="stable")
    borders = np.cumsum(demand[columns])[:-1]
    steps = np.zeros(len(borders))
    for side in ("left", "right"):
        sharer = rows[np.minimum(np.searchsorted(np.cumsum(supply[rows]), borders, side), len(rows) - 1)]
        steps += (filled[sharer, columns[:-1]] - filled[sharer, columns[1:]]) / 2
    flat[columns[1:]] = np.round(np.cumsum(steps))
    return flat
