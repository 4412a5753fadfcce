"""The plain 0/1 program that the peers solve, with a variable for each allowed worker, task and day."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array


class Model(NamedTuple):
    costs: np.ndarray
    rows: csr_array
    least: np.ndarray
    most: np.ndarray


class Textbook:
    """`day` is the day that each variable belongs to. The first `n_cells` are workers on tasks."""

    def __init__(self, problem, rules):
        self.problem, self.rules, n_days = problem, rules, problem.shape[2]
        allowed = ~np.isnan(problem.costs)[:, :, None] & ~problem.absent[:, None, :]
        self.index = np.where(allowed, np.cumsum(allowed).reshape(allowed.shape) - 1, -1)
        self.worker, self.task, day = np.nonzero(allowed)
        self.n_cells, self.day = len(day), day.tolist()
        self.costs = problem.costs[self.worker, self.task].tolist()
        length = rules.shift_length or n_days
        self.shifts = [range(first, min(first + length, n_days)) for first in range(0, n_days, length)]
        self._rows = []
        self._fill_the_days()
        self._limit_repeats()
        for worker, cells in enumerate(self.index):
            self._limit_loads(cells)
            self._limit_moves(cells, ~problem.absent[worker])

    def model(self):
        cells, weights, least, most = zip(*self._rows, strict=True)
        row = np.repeat(np.arange(len(cells)), [len(one) for one in cells])
        rows = coo_array((np.concatenate(weights), (row, np.concatenate(cells))), (len(cells), len(self.day)))
        return Model(np.array(self.costs, float), rows.tocsr(), np.array(least), np.array(most))

    def aim_at_even_turns(self):
        """In place of cost: each turn more weighs more, by the person's presence."""
        self.costs = [0] * len(self.costs)
        for cells, presence in zip(self.index, (~self.problem.absent).sum(axis=1), strict=True):
            steps = [self._variable(-1, round(1000 * (2 * nth + 1) / presence)) for nth in range(presence)]
            self._add(0, 0, (cells, 1), (steps, -1))

    def assignment(self, values):
        chosen, found = np.flatnonzero(values[: self.n_cells] > 0.5), np.full(self.problem.absent.shape, -1)
        found[self.worker[chosen], np.array(self.day)[chosen]] = self.task[chosen]
        return found

    def _variable(self, day, cost=0):
        self.day.append(day % self.problem.shape[2])
        self.costs.append(cost)
        return len(self.day) - 1

    def _add(self, least, most, *terms):
        cells = np.concatenate([np.ravel(cells) for cells, _ in terms]).astype(int)
        weights = np.concatenate([np.broadcast_to(weight, np.shape(one)).ravel() for one, weight in terms])
        cells, weights = cells[cells >= 0], weights[cells >= 0].astype(int)
        if least > weights[weights < 0].sum() or most < weights[weights > 0].sum():
            self._rows.append((cells, weights, least, most))

    def _at_most(self, most, *terms):
        self._add(-len(self.day) * 1000, most, *terms)

    def _fill_the_days(self):
        for day in range(self.problem.shape[2]):
            present, places = ~self.problem.absent[:, day], self.problem.headcount[:, day]
            for worker in np.flatnonzero(present):
                self._add(int(present.sum() <= places.sum()), 1, (self.index[worker, :, day], 1))
            for task, count in enumerate(places.tolist()):
                self._add(count * int(present.sum() >= places.sum()), count, (self.index[:, task, day], 1))

    def _limit_repeats(self):
        rules, n_days = self.rules, self.problem.shape[2]
        sliding = [(n_days, rules.max_total)] if rules.max_total else []
        sliding += [(rules.days_of_rotation + 1, 1)] if rules.days_of_rotation else []
        sliding += [(rules.max_consecutive + 1, rules.max_consecutive)] if rules.max_consecutive else []
        spans = [(range(at, at + size), most) for size, most in sliding for at in range(n_days - size + 1)]
        spans += [(shift, rules.max_per_shift) for shift in self.shifts if rules.max_per_shift]
        for line in self.index[(self.index >= 0).any(axis=2)]:
            for days, most in spans:
                self._at_most(most, (line[days], 1))

    def _limit_loads(self, cells):
        for shift in self.shifts if self.rules.max_load else ():
            self._at_most(int(self.rules.max_load), (cells[:, shift], np.array(self.rules.load)[:, None]))

    def _limit_moves(self, cells, present):
        rules, tasks, n_days = self.rules, np.flatnonzero((cells >= 0).any(axis=1)), len(present)
        for task in tasks:
            line = np.append(cells[task], -1)
            for day in range(n_days):
                if rules.permitted and day:
                    self._at_most(1, (line[day - 1], 1), (cells[~np.array(rules.permitted[task]), day], 1))
                for later in range(day + 1, min(day + (rules.min_consecutive or 1), n_days)):
                    if present[day : later + 1].all():
                        self._at_most(0, (line[day], 1), (line[day - 1], -1), (line[later], -1))
        for shift in self.shifts if rules.max_rotations is not None else ():
            moves = {day: self._variable(day) for day in shift[1:]}
            for day, move in moves.items():
                for task in tasks:
                    self._at_most(
                        1, (cells[task, day - 1], 1), (np.delete(cells[:, day], task), 1), (move, -1)
                    )
            self._at_most(rules.max_rotations, (list(moves.values()), 1))
