"""Each rule as the solvers see it: the cells that break it, and the linear rows that forbid that.

A new rule needs a class here and a line in `limits_of`. No solver names a rule, except to take a shortcut.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.model.problem import Problem
from rotation_core.rules.rule_set import LOAD_ROUNDING, PerWorker, Rules
from rotation_core.solvers.forms.rows import MISSING, Rows, by_shift, padded

NO_LIMIT = 10**6


class Limit(ABC):
    # True if every row is a sum of cells with positive weights, so that doing less never breaks it.
    packing = True

    @abstractmethod
    def breaches(self, rows: Ints, who: Ints) -> Bools:
        """The cells that break the limit, if worker who[n] follows rows[n]."""

    @abstractmethod
    def write(self, rows: Rows) -> None:
        """Add the limit's rows to a program."""

    def entries(self, n_tasks: int, n_days: int) -> int:
        """About how many rows each cell stands in, so that a program too large is never built."""
        return 2


@dataclass
class Spacing(Limit):
    """Not the same task again for `gap` days."""

    gap: int
    history: Ints

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        past = self.history[who, -self.gap :]
        line = np.hstack([past, rows])
        again = np.zeros(line.shape, bool)
        for back in range(1, min(self.gap + 1, line.shape[1])):
            again[:, back:] |= line[:, back:] == line[:, :-back]
        return np.asarray(again[:, past.shape[1] :] & (rows != NO_TASK))

    def write(self, rows: Rows) -> None:
        work, n_days = rows.work, rows.cell.shape[2]
        excuse = rows.excuse((len(work), 1, n_days, 1))
        recent = np.zeros(work.shape, bool)
        for back in range(1, min(self.gap, self.history.shape[1]) + 1):
            recent[:, :, : self.gap - back + 1] |= (rows.task[:, :-1] == self.history[:, -back, None])[
                ..., None
            ]
        rows.at_most(0, (np.where(recent, work, MISSING)[..., None], 1), (excuse, -1))
        length = min(self.gap + 1, n_days)
        windows = sliding_window_view(work, length, axis=2)
        if rows.soft:
            # An excused day drops out of every window, yet still bars the days that follow it.
            excused = rows.variables(work.shape)
            rows.at_most(0, (excused.transpose(0, 2, 1), 1), (excuse[:, 0], -1))
            rows.at_most(0, (excused[..., None], 1), (work[..., None], -1))
            windows = sliding_window_view(padded(work, after=length - 1), length, axis=2)
            later = sliding_window_view(padded(excused, after=length - 1), length, axis=2)[..., 1:]
            rows.at_most(1, (windows, 1), (later, -1))
        else:
            rows.at_most(1, (windows, 1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return min(self.gap, n_days) + 1


@dataclass
class Streak(Limit):
    """At most most[worker] days running on one task."""

    most: Ints
    history: Ints

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        line = np.hstack([self.history[who], rows])
        running = _days_into_run(line)[:, self.history.shape[1] :]
        return np.asarray((running >= self.most[who, None]) & (rows != NO_TASK))

    def write(self, rows: Rows) -> None:
        n_workers, _, n_days = rows.cell.shape
        excuse = rows.excuse((n_workers, 1, n_days, 1))
        carried = self.carried(rows.task[:, :-1])[..., None]
        day = np.arange(n_days)
        for most in np.unique(self.most[self.most < NO_LIMIT]).tolist():
            who, length = self.most == most, min(most + 1, n_days)
            windows = sliding_window_view(padded(rows.work[who], before=length - 1), length, axis=2)
            room = most - np.minimum(carried[who], np.maximum(most - day, 0))
            rows.at_most(room, (windows, 1), (excuse[who], -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return int(self.most[self.most < NO_LIMIT].max()) + 1

    def carried(self, tasks: Ints) -> Ints:
        """How many days each worker has been on each of `tasks` when history ends."""
        if not self.history.size:
            return np.zeros((len(self.history), 1), np.int64)
        return np.where(tasks == self.history[:, -1:], _days_into_run(self.history)[:, -1:] + 1, 0)


@dataclass
class Quota(Limit):
    """At most most[worker] days on one task in each block of `length` days."""

    most: Ints
    length: int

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
                _days_into_run(keys.ravel()[order][None])[0] >= self.most[who[order // n_days]]
            )
        return over

    def write(self, rows: Rows) -> None:
        blocks = by_shift(rows.work, self.length)
        rows.at_most(
            self.most[:, None, None], (blocks, 1), (rows.excuse((*blocks.shape[:-1], 1), self.length), -1)
        )


@dataclass
class Load(Limit):
    """A worker's loads sum to at most `most` in each shift."""

    load: Floats
    most: float
    length: int

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        over = np.cumsum(np.append(self.load, 0.0)[by_shift(rows, self.length)], axis=2) > self.most
        over[..., 1:] &= ~over[..., :-1]
        return np.asarray(over.reshape(len(rows), -1)[:, : rows.shape[1]])

    def write(self, rows: Rows) -> None:
        shifts = by_shift(rows.work, self.length).transpose(0, 2, 1, 3)
        # The solver's tolerance is absolute, so the weights are brought to one size.
        scale = self.most or self.load.max() or 1.0
        share = np.minimum(self.load / scale, 2.0) if self.most else (self.load > 0) * 1.0
        weights = np.repeat(share[rows.task[:, :-1]], self.length, axis=1)[:, None]
        cells = shifts.reshape(*shifts.shape[:2], -1)
        rows.at_most(
            self.most / scale, (cells, weights), (rows.excuse((*cells.shape[:2], 1)), -2 * self.length)
        )

    @property
    def most_per_shift(self) -> Ints:
        """How many periods of each task fit in one shift."""
        fits = np.floor(self.most / np.maximum(self.load, max(self.most, 1e-200) / NO_LIMIT))
        return np.where(self.load > 0, fits, NO_LIMIT).astype(np.int64)


@dataclass
class Moves(Limit):
    """No task b on the day after task a, where barred[a, b]. Its last row and column are for no task."""

    barred: Bools
    must_move: bool

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        return np.pad(self.barred[rows[:, :-1], rows[:, 1:]], [(0, 0), (1, 0)])

    def write(self, rows: Rows) -> None:
        tasks, work = rows.task[:, :-1], rows.work
        barred = self.barred[tasks[:, :, None], tasks[:, None, :]][:, :, None, :]
        if self.must_move and not rows.soft:
            # Another rule bars staying, and saying so here too makes the relaxation far tighter.
            barred = barred | np.eye(tasks.shape[1], dtype=bool)[:, None, :]
        before = np.where(barred.any(axis=3), work[:, :, :-1], MISSING)[..., None]
        after = np.where(barred & (before != MISSING), work[:, None, :, 1:].transpose(0, 1, 3, 2), MISSING)
        rows.at_most(1, (before, 1), (after, 1), (rows.excuse((len(work), 1, work.shape[2] - 1, 1)), -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return n_tasks


@dataclass
class ShortestRun(Limit):
    """A run lasts `least` days, unless an absence or the last day ends it."""

    least: int
    absent: Bools
    packing = False

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        ends = (rows[:, :-1] != rows[:, 1:]) & (rows[:, :-1] != NO_TASK) & ~self.absent[who, 1:]
        return np.pad(ends & (_days_into_run(rows)[:, :-1] < self.least - 1), [(0, 0), (0, 1)])

    def write(self, rows: Rows) -> None:
        work = rows.work
        n_workers, _, n_days = work.shape
        excuse = rows.excuse((n_workers, 1, n_days, 1))
        yesterday = padded(work, before=1)[..., :n_days, None]
        bound = np.ones((n_workers, n_days), bool)
        for ahead in range(1, min(self.least, n_days)):
            bound[:, -ahead] = False
            bound[:, :-ahead] &= ~self.absent[:, ahead:]
            starts = np.where(bound[:, None], work, MISSING)[..., None]
            later = padded(work, after=ahead)[..., ahead:, None]
            rows.at_most(0, (starts, 1), (yesterday, -1), (later, -1), (excuse, -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 3 * min(self.least, n_days)


@dataclass
class Changes(Limit):
    """At most `most` changes of task from one day to the next in each shift.

    Other rules end a worker's run after `longest` days. Saying so here makes the relaxation far tighter.
    """

    most: int
    length: int
    longest: Ints
    packing = False

    def breaches(self, rows: Ints, who: Ints) -> Bools:
        shifts = by_shift(rows, self.length)
        old, new = shifts[..., :-1], shifts[..., 1:]
        moves = (old != new) & (old != NO_TASK) & (new != NO_TASK)
        over = np.pad(moves & (np.cumsum(moves, axis=2) > self.most), [(0, 0), (0, 0), (1, 0)])
        return over.reshape(len(rows), -1)[:, : rows.shape[1]]

    def write(self, rows: Rows) -> None:
        n_workers, _, n_days = rows.cell.shape
        inside = np.arange(1, n_days) % self.length > 0
        # One variable for each way to leave a task makes a far tighter program than one for each day.
        old = np.where(inside, rows.work[..., :-1], MISSING)
        leaves = np.full(old.shape, MISSING)
        leaves[old != MISSING] = rows.variables((int((old != MISSING).sum()),))
        stays, rests = rows.work[..., 1:, None], rows.cell[:, -1:, 1:, None]
        rows.at_most(0, (old[..., None], 1), (stays, -1), (rests, -1), (leaves[..., None], -1))
        for days in np.unique(self.longest[self.longest < self.length]).tolist() * (not rows.soft):
            who = self.longest == days
            in_one_shift = np.arange(n_days - days) % self.length < self.length - days
            moves = sliding_window_view(leaves[who], days, axis=2)[:, :, in_one_shift].transpose(0, 2, 1, 3)
            pauses = sliding_window_view(rows.cell[who, -1], days + 1, axis=1)[:, in_one_shift]
            rows.at_most(-1, (moves.reshape(*pauses.shape[:2], -1), -1), (pauses, -1))
        shifts = by_shift(padded(leaves, before=1), self.length).transpose(0, 2, 1, 3)
        shifts = shifts.reshape(n_workers, shifts.shape[1], -1)
        rows.at_most(self.most, (shifts, 1), (rows.excuse((*shifts.shape[:2], 1), self.length), -1))


def limits_of(problem: Problem, rules: Rules) -> list[Limit]:
    """The limits that can bind."""
    n_workers, n_tasks, n_days = problem.shape
    shift = min(rules.shift_length or n_days, n_days)
    limits: list[Limit] = []
    if rules.days_of_rotation:
        limits.append(Spacing(rules.days_of_rotation, problem.history))
    longest = _per_worker(rules.max_consecutive, n_workers, n_days + problem.history.shape[1])
    if longest.min() < NO_LIMIT:
        limits.append(Streak(longest, problem.history[:, -int(longest[longest < NO_LIMIT].max()) :]))
    for value, length in ((rules.max_total, n_days), (rules.max_per_shift, shift)):
        most = _per_worker(value, n_workers, length)
        if most.min() < NO_LIMIT:
            limits.append(Quota(most, length))
    if rules.load and rules.max_load is not None:
        limits.append(Load(np.array(rules.load), rules.max_load * (1 + LOAD_ROUNDING), shift))
    if rules.permitted and n_days > 1:
        barred = np.pad(~np.array(rules.permitted) & ~np.eye(n_tasks, dtype=bool), (0, 1))
        limits.append(Moves(barred, must_move=bool(rules.days_of_rotation or longest.max() == 1)))
    if (rules.min_consecutive or 1) > 1 and n_days > 1:
        limits.append(ShortestRun(rules.min_consecutive or 1, problem.absent))
    if rules.max_rotations is not None and rules.max_rotations < shift - 1:
        quotas = [limit.most for limit in limits if isinstance(limit, Quota)]
        runs = np.min([longest, *quotas], axis=0).clip(1, 1 if rules.days_of_rotation else None)
        limits.append(Changes(rules.max_rotations, shift, runs))
    return limits


def _per_worker(value: PerWorker, n_workers: int, harmless: int) -> Ints:
    values = [value] * n_workers if value is None or isinstance(value, int) else value
    return np.array([NO_LIMIT if one is None or one >= harmless else one for one in values])


def _days_into_run(line: Ints) -> Ints:
    """For each cell, how many equal cells stand right before it."""
    day = np.arange(line.shape[1])
    starts = np.zeros(line.shape, np.int64)
    starts[:, 1:] = (line[:, 1:] != line[:, :-1]) * day[1:]
    return np.asarray(day - np.maximum.accumulate(starts, axis=1))
