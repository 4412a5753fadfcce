"""What each person has done in all the periods so far."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import Bools, Duty, Ints, as_ints, require_shape
from rotation_core.model.labels import labels_of


@dataclass(frozen=True, init=False, eq=False)
class Totals:
    """Fairness counts these with the plan's own periods. `Schedule.totals` gives them for the next plan.

    Args:
        on_task: workers × tasks; the periods spent on each.
        present, away: for each worker, the periods present and away. Those before joining are neither.
        able: workers × tasks; the periods present and qualified. By default, all those present.
    """

    on_task: Ints
    present: Ints
    away: Ints
    able: Ints

    def __init__(self, on_task: Any, present: Any, away: Any = None, able: Any = None) -> None:
        if any(any(labels_of(one)) for one in (on_task, present, away, able)):
            raise InputError(
                "Totals go by position. Pass .to_numpy(), in the order of the workers and tasks."
            )
        done, there = as_ints(on_task, "on_task", 0), as_ints(present, "present", 0)
        if done.ndim != 2:
            raise InputError("on_task must be a table with a row for each worker and a column for each task.")
        gone = as_ints(0 * there if away is None else away, "away", 0)
        for name, counts in (("present", there), ("away", gone)):
            require_shape(counts, done.shape[:1], name, "one number per worker")
        chances = as_ints(there[:, None] + 0 * done if able is None else able, "able", 0)
        require_shape(chances, done.shape, "able", "workers × tasks")
        if (done > np.minimum(chances, there[:, None])).any():
            raise InputError("Nobody can have worked more periods than they were present and able.")
        vars(self).update(on_task=done, present=there, away=gone, able=chances)

    @property
    def worked(self) -> Ints:
        return np.asarray(self.on_task.sum(axis=1))

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(**{name: counts + getattr(other, name) for name, counts in vars(self).items()})


def counts_of(rows: Ints, n_tasks: int) -> Ints:
    """Rows × tasks: how often each task stands in each row."""
    keys = np.maximum(rows, -1) + 1 + (n_tasks + 1) * np.arange(len(rows))[:, None]
    return np.bincount(keys.ravel(), minlength=len(rows) * (n_tasks + 1)).reshape(-1, n_tasks + 1)[:, 1:]


def meetings(teams: Ints) -> Ints:
    """Workers × workers: the periods in which both have the same team, from 0 up."""
    met = np.zeros((len(teams),) * 2, np.int64)
    for column in teams.T:
        met += (column[:, None] == column) & (column >= 0)
    np.fill_diagonal(met, 0)
    return met


def totals_of(rows: Ints, absent: Bools, allowed: Bools, further: Iterable[Duty] = ()) -> Totals:
    """`allowed` is workers × tasks, or that by period. Whoever worked was present, and able."""
    done, present = counts_of(rows, allowed.shape[1]), ~absent | (rows >= 0)
    for worker, _, task in further:
        done[worker, task] += 1
    there = present.sum(axis=1)
    able = there[:, None] * allowed if allowed.ndim == 2 else (allowed & present[:, None]).sum(axis=2)
    return Totals(done, there, rows.shape[1] - there, np.maximum(able, done))
