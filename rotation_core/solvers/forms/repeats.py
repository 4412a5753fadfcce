"""The paper's limits, on each task alone.

They are special cases of `total` and `running`, with fast proofs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.totals import counts_of
from rotation_core.solvers.forms.limit import (
    NO_LIMIT,
    Limit,
    days_into_run,
)
from rotation_core.solvers.forms.rows import MISSING, Rows, by_shift, padded
from rotation_core.solvers.forms.window import Layout, Window, count


@dataclass
class Spacing(Limit):
    """Not the same task again for `gap` days."""

    gap: int
    history: Ints
    limits_repeats = ties_neighbours = True

    def __post_init__(self) -> None:
        self.reach = self.least_gap = self.gap

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        past = self.history[who, -self.gap :]
        line = np.hstack([past, rows])
        again = np.zeros(line.shape, bool)
        for back in range(1, min(self.gap + 1, line.shape[1])):
            again[:, back:] |= line[:, back:] == line[:, :-back]
        return np.asarray(again[:, past.shape[1] :] & (rows != NO_TASK))

    def write(self, rows: Rows) -> None:
        work, n_days = rows.work, rows.cell.shape[2]
        slack = rows.slack_variables((len(work), 1, n_days, 1))
        recent = np.zeros(work.shape, bool)
        for back in range(1, min(self.gap, self.history.shape[1]) + 1):
            was_done = rows.task[:, :-1] == self.history[:, -back, None]
            recent[:, :, : self.gap - back + 1] |= was_done[..., None]
        rows.at_most(0, (np.where(recent, work, MISSING)[..., None], 1), (slack, -1))
        length = min(self.gap + 1, n_days)
        windows = sliding_window_view(work, length, axis=2)
        if rows.soft:
            # An unfilled day drops out of every window, yet still bars the days that follow it.
            unfilled = rows.variables(work.shape)
            rows.at_most(0, (unfilled.transpose(0, 2, 1), 1), (slack[:, 0], -1))
            rows.at_most(0, (unfilled[..., None], 1), (work[..., None], -1))
            windows = sliding_window_view(padded(work, after=length - 1), length, axis=2)
            later = sliding_window_view(padded(unfilled, after=length - 1), length, axis=2)[..., 1:]
            rows.at_most(1, (windows, 1), (later, -1))
        else:
            rows.at_most(1, (windows, 1))

    def memory(self, rows: Ints, who: Ints, day: int) -> Ints:
        return rows[:, max(day - self.gap, 0) : day]

    def entries(self, n_tasks: int, n_days: int) -> int:
        return min(self.gap, n_days) + 1

    def fits(self, layout: Layout) -> bool:
        return layout.holds_any(self.gap + 1)

    def in_window(self, window: Window) -> Any:
        cells = window.cells
        return count(
            (cells[end] == before) & (before >= 0)
            for end in window.ends
            for before in cells[max(end - self.gap, 0) : end]
        )


@dataclass
class Streak(Limit):
    """At most most[worker] days running on one task."""

    most: Ints
    history: Ints
    limits_repeats = ties_neighbours = True

    def __post_init__(self) -> None:
        self.reach = int(self.most.min())

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        line = np.hstack([self.history[who], rows])
        running = days_into_run(line)[:, self.history.shape[1] :]
        return np.asarray((running >= self.most[who, None]) & (rows != NO_TASK))

    def write(self, rows: Rows) -> None:
        n_workers, _, n_days = rows.cell.shape
        slack = rows.slack_variables((n_workers, 1, n_days, 1))
        carried = self.carried(rows.task[:, :-1])[..., None]
        day = np.arange(n_days)
        for most in np.unique(self.most[self.most < NO_LIMIT]).tolist():
            who, length = self.most == most, min(most + 1, n_days)
            windows = sliding_window_view(padded(rows.work[who], before=length - 1), length, axis=2)
            room = most - np.minimum(carried[who], np.maximum(most - day, 0))
            rows.at_most(room, (windows, 1), (slack[who], -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return int(self.most[self.most < NO_LIMIT].max()) + 1

    def fits(self, layout: Layout) -> bool:
        return layout.holds_any(int(self.most[self.most < NO_LIMIT].max()) + 1)

    def in_window(self, window: Window) -> Any:
        mosts = np.unique(self.most[self.most < NO_LIMIT]).tolist()
        return count(
            too_long(window, window.cells, most, None) * (self.most[window.who] == most) for most in mosts
        )

    def own_numbers(self, worker: int) -> Ints:
        return self.most[[worker]]

    def memory(self, rows: Ints, who: Ints, day: int) -> Ints:
        running = days_into_run(np.hstack([self.history[who], rows[:, :day]]))[:, -1]
        last, most = rows[:, day - 1], self.most[who]
        return (
            np.column_stack([last, np.minimum(running, most) * (last != NO_TASK)])
            * (most < NO_LIMIT)[:, None]
        )

    def takes_in(self, other: Limit) -> bool:
        if not isinstance(other, Streak) or not _are_for_others(self.most, other.most):
            return False
        self.most = np.minimum(self.most, other.most)
        self.history = max(self.history, other.history, key=lambda past: past.shape[1])
        return True

    def carried(self, tasks: Ints) -> Ints:
        """How many days each worker has been on each of `tasks` when history ends."""
        if not self.history.size:
            return np.zeros((len(self.history), 1), np.int64)
        return np.where(tasks == self.history[:, -1:], days_into_run(self.history)[:, -1:] + 1, 0)


@dataclass
class Quota(Limit):
    """At most most[worker] days on one task in each block of `length` days."""

    most: Ints
    length: int
    limits_repeats = True

    def __post_init__(self) -> None:
        self.reach = self.length - 1

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        n_rows, n_days = rows.shape
        width, n_blocks = int(rows.max()) + 2, -(-n_days // self.length)
        keys = rows + 1 + width * (np.arange(n_days) // self.length + n_blocks * np.arange(n_rows)[:, None])
        over = np.zeros(rows.shape, bool)
        if n_rows * n_blocks * width <= 16 * rows.size:
            suspects = np.flatnonzero(
                (np.bincount(keys.ravel())[keys] > self.most[who, None]) & (rows != NO_TASK)
            )
        else:
            suspects = np.flatnonzero(rows != NO_TASK)
        if len(suspects):
            order = suspects[np.argsort(keys.ravel()[suspects], kind="stable")]
            over.ravel()[order] = (
                days_into_run(keys.ravel()[order][None])[0] >= self.most[who[order // n_days]]
            )
        return over

    def own_numbers(self, worker: int) -> Ints:
        return self.most[[worker]]

    def memory(self, rows: Ints, who: Ints, day: int) -> Ints:
        counts = counts_of(rows[:, day - day % self.length : day], int(rows.max()) + 1)
        most = self.most[who, None]
        return np.asarray(np.minimum(counts, most) * (most < NO_LIMIT))

    def takes_in(self, other: Limit) -> bool:
        if (
            not isinstance(other, Quota)
            or other.length != self.length
            or not _are_for_others(self.most, other.most)
        ):
            return False
        self.most = np.minimum(self.most, other.most)
        return True

    def fits(self, layout: Layout) -> bool:
        return layout.holds_spans(self.length)

    def in_window(self, window: Window) -> Any:
        return count(
            too_many(cells, np.minimum(self.most[window.who], 99).astype(np.int8))
            for cells in window.spans(self.length)
        )

    def write(self, rows: Rows) -> None:
        blocks = by_shift(rows.work, self.length)
        rows.at_most(
            self.most[:, None, None],
            (blocks, 1),
            (rows.slack_variables((*blocks.shape[:-1], 1), self.length), -1),
        )


def too_long(window: Window, symbols: list[Ints], most: int, span_length: int | None) -> Any:
    ends = [end for end in window.ends if end - most >= max(window.span_start(end, span_length), 0)]
    return count(
        (symbols[end] >= 0) & (count(one == symbols[end] for one in symbols[end - most : end]) == most)
        for end in ends
    )


def too_many(symbols: list[Ints], most: Any) -> Any:
    return count(
        (last >= 0) & (count(one == last for one in symbols[:at]) >= most) for at, last in enumerate(symbols)
    )


def _are_for_others(first: Ints, second: Ints) -> bool:
    """Like limits on different workers can be one, so that everyone may have a number of their own."""
    return bool((np.maximum(first, second) == NO_LIMIT).all())
