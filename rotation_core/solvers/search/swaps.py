"""Local search that keeps every day filled, and knows the rules only by counting their breaches.

Every limit concerns one worker's row. So if each worker is offered several rows, each offer can be priced
alone, and one assignment problem picks the best combination. There are three kinds of offer: any task on
one day; another worker's stretch of days; and the worker's own tasks on two days, exchanged.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from rotation_core.model.arrays import NO_TASK, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.record import Record

# Cells priced in one move. On a large floor a move takes as many workers as fit.
_BATCH = 150_000
_LARGEST_EXCHANGE = 300
_ECHO = 8


class Swaps:
    def __init__(self, instance: Instance, start: Ints, rng: np.random.Generator, clock: Clock) -> None:
        self.instance, self.rng, self.clock = instance, rng, clock
        self.rows = start.copy()
        n_workers, _, self.n_days = instance.shape
        self.has_runs = not all(limit.packing for limit in instance.limits)
        self.crew = max(int(np.sqrt(_BATCH / self.n_days)), 6)
        self.unit_weight = 4.0 * n_workers * self.n_days**2 if instance.fair else 1.0
        self.ceiling = 2.0 * instance.empty_price * self.unit_weight * n_workers * self.n_days
        self.breach_weight = np.full(n_workers, self.ceiling)

    def repair(self, record: Record, moves: int, usual_cost: float) -> None:
        """Work on the breaches, raising the weight of a worker's breaches for as long as they last."""
        instance, rng = self.instance, self.rng
        self.breach_weight[:] = min(usual_cost * self.unit_weight, self.ceiling)
        for move in range(moves):
            broken = np.argwhere(instance.breaches(self.rows, instance.everyone))
            if not len(broken) or instance.soft or move == moves - 1:
                record.offer(self.rows)
            if not len(broken) or (record.valid and record.score.breaches <= record.floor.breaches > 0):
                break
            worker, day = broken[rng.integers(len(broken))]
            self.breach_weight[worker] = min(1.3 * self.breach_weight[worker], self.ceiling)
            if move % 2:
                # An earlier day on the same task is as much to blame as the day that was counted.
                day = rng.choice(np.flatnonzero(self.rows[worker, : day + 1] == self.rows[worker, day])[-4:])
            self._one_move(int(day), int(worker), noise=0.02 * self.breach_weight.mean() / self.crew)
        self.breach_weight[:] = self.ceiling

    def polish(self, record: Record, patience: int) -> None:
        """Take gains and sideways steps, until `patience` passes over the days have gained nothing."""
        best, idle = record.offer(self.rows), 0
        while idle < patience and not record.proven:
            for day in self.rng.permutation(self.n_days).tolist():
                self._one_move(day, int(self.rng.integers(len(self.rows))), noise=0.5 / self.crew)
            score = record.offer(self.rows)
            best, idle = min(best, score), 0 if score < best else idle + 1

    def untangle(self, moves: int) -> None:
        """Remove breaches by exchanging days, which keeps everyone's counts."""
        broken = np.empty((0, 2), np.int64)
        for move in range(moves):
            if not move % (len(broken) // 8 + 1):
                broken = np.argwhere(self.instance.breaches(self.rows, self.instance.everyone))
            if not len(broken):
                return
            worker, day = broken[self.rng.integers(len(broken))]
            near = max(day - int(self.rng.integers(3)), 0)
            self._exchange(int(near), int(self.rng.integers(self.n_days)), int(worker))

    def interleave(self, record: Record, moves: int) -> None:
        """Space out each worker's tasks and spare days, at no cost to any aim."""
        for move in range(moves):
            first = move % self.n_days
            near = (first + self.rng.integers(1, 4)) % self.n_days
            self._exchange(first, int(near if move % 3 else self.rng.integers(self.n_days)), 0)
            if first == self.n_days - 1 and self.instance.score(self.rows) <= record.score:
                record.assignment = self.rows.copy()

    def _one_move(self, day: int, worker: int, noise: float) -> None:
        self.clock.tick()
        who = self._some_workers(worker, self.crew)
        kind = self.rng.integers(5)
        if kind < 2 and self.has_runs:
            # One day alone can seldom change, so the worker's whole run is offered.
            starts = np.flatnonzero(np.diff(self.rows[worker], prepend=-2, append=-2))
            self._trade(slice(starts[starts <= day][-1], starts[starts > day][0]), who, noise)
        elif kind < 3:
            self._refill(day, who, noise)
        else:
            before, after = self.rng.geometric(0.25, 2) - 1
            stop = self.n_days if kind == 4 and after % 2 else day + after + 1
            self._trade(slice(max(day - before, 0), stop), who, noise)

    def _some_workers(self, worker: int, count: int) -> Ints:
        if len(self.rows) <= count:
            return self.instance.everyone
        return np.union1d(self.rng.choice(len(self.rows), count, replace=False), [worker])

    def _price(self, rows: Ints, who: Ints, even: bool = True) -> Floats:
        """What each offer adds to its worker's present price."""
        instance = self.instance
        workers, position = np.unique(who, return_inverse=True)
        rows, who = np.vstack([rows, self.rows[workers]]), np.concatenate([who, workers])
        parts = [
            (instance.breaches(rows, who).sum(axis=1), self.breach_weight[who[: len(position)]]),
            (instance.cell_units(rows, who).sum(axis=1), np.array(self.unit_weight)),
        ]
        if instance.fair and even:
            parts.append((instance.unevenness(rows, who), np.array(1.0)))
        count = len(position)
        return np.asarray(sum((part[:count] - part[count:][position]) * weight for part, weight in parts))

    def _refill(self, day: int, who: Ints, noise: float) -> None:
        instance, column = self.instance, self.rows[:, day]
        options = instance.options(day)
        if len(who) < len(column):
            outside = np.delete(column, who)
            taken = np.bincount(outside[outside != NO_TASK], minlength=instance.shape[1])
            vacant = np.flatnonzero(taken < instance.places[:, day])
            tasks = np.concatenate([column[who], self.rng.permutation(vacant)[: self.crew], [NO_TASK]])
            options &= np.isin(np.arange(options.shape[1]), tasks % options.shape[1])
        index, task = np.nonzero(options[who])
        offers = self.rows[who[index]]
        offers[:, day] = np.where(task == instance.shape[1], NO_TASK, task)
        prices = np.full(options.shape, np.inf)
        prices[instance.everyone, column] = 0
        prices[who[index], task] = self._price(offers, who[index]) + noise * self.rng.random(len(task))
        empty_price = self.ceiling + instance.empty_price * self.unit_weight if instance.soft else None
        filled = instance.days[day].assign(prices, empty_price)
        if filled is not None and np.isfinite(prices[instance.everyone, filled]).all():
            self.rows[:, day] = filled

    def _trade(self, days: slice, who: Ints, noise: float) -> None:
        taker, giver = np.repeat(who, len(who)), np.tile(who, len(who))
        offers = self.rows[taker]
        offers[:, days] = self.rows[giver, days]
        able = self.instance.can_follow(offers, taker)
        prices = np.full(len(offers), np.inf)
        prices[able] = self._price(offers[able], taker[able]) + noise * self.rng.random(int(able.sum()))
        chosen = linear_sum_assignment(prices.reshape(len(who), -1))[1]
        self.rows[who, days] = self.rows[who[chosen], days]

    def _exchange(self, first: int, second: int, worker: int) -> None:
        self.clock.tick()
        who = self._cycles(first, second, worker)
        offers = self.rows[who]
        offers[:, [first, second]] = offers[:, [second, first]]
        able = self.instance.can_follow(offers, who)
        if not able.any():
            return
        who, offers = who[able], offers[able]
        prices = self._price(offers, who, even=False) + 1e-3 * (_echoes(offers) - _echoes(self.rows[who]))
        prices -= 2e-5 * self.rng.random(len(who))
        # A worker may exchange only if another takes over the task that they give up on the first day.
        table = np.where(offers[:, second, None] == offers[:, first], prices[:, None], np.inf)
        np.fill_diagonal(table, 0)
        moved = linear_sum_assignment(table)[1] != np.arange(len(who))
        self.rows[who[moved]] = offers[moved]

    def _cycles(self, first: int, second: int, worker: int) -> Ints:
        """The workers whose two days differ; on a large floor, those along the chain from `worker`."""
        differ = np.flatnonzero(self.rows[:, first] != self.rows[:, second])
        if len(differ) <= _LARGEST_EXCHANGE:
            return differ
        holders: dict[int, list[int]] = {}
        for one in differ.tolist():
            holders.setdefault(self.rows[one, first], []).append(one)
        chain, task = [], self.rows[worker if worker in differ else differ[0], first]
        while holders.get(task):
            chain.append(holders[task].pop())
            task = self.rows[chain[-1], second]
        return np.array(chain)


def _echoes(rows: Ints) -> Floats:
    """How bunched each row is: like days count for more the closer they stand."""
    total = np.zeros(len(rows))
    for gap in range(1, min(_ECHO, rows.shape[1])):
        total += (rows[:, gap:] == rows[:, :-gap]).sum(axis=1) / gap**2
    return total
