"""Tabu search on who works with whom, for small groups. Every possible move is priced at each step.

A move is two people, or two whole teams, trading tasks in one period. It may break a rule on the way, at a
price: under tight rules no single move keeps them all.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.instance import Instance

# Steps for which a move may not be undone. With fewer, Kirkman's fifteen takes many times as long.
_TENURE = 6, 16


@dataclass
class Ledger:
    """Meetings on `tasks` (and then no task) in `periods`. `cost` prices a table of counts for each pair."""

    periods: Bools
    tasks: Bools
    cost: Callable[[Floats], Floats]

    def mates(self, column: Ints, day: int) -> Floats:
        """1 for each pair who meet in that period."""
        mates = (column[:, None] == column) & self.tasks[column] & self.periods[day]
        np.fill_diagonal(mates, False)
        return np.asarray(mates, float)


class Teams:
    """`price` is as `Limit.pressure`, for all but the meetings. None if all rows cost the same.

    With `is_shared`, the price of a row depends on what the others do.

    Attributes:
        weight: how much that cost counts beside the meetings.
        own, meetings: the present totals of the two.
    """

    def __init__(
        self,
        instance: Instance,
        start: Ints,
        ledgers: list[Ledger],
        price: Callable[[Ints, Ints, Ints], Floats] | None,
        rng: np.random.Generator,
        is_shared: bool,
    ) -> None:
        self.schedule, self.ledgers, self.price, self.rng = start.T.copy(), ledgers, price, rng
        n_workers, n_tasks, n_days = instance.shape
        self.is_shared = is_shared
        self.options = np.array([instance.options(day) for day in range(n_days)])
        self.extra = np.where(self.options, 0.0, np.inf)
        self.own_costs, self.weight, self.steps = np.zeros(n_workers), 1.0, 0
        self._reprice(instance.everyone)
        self.mates = [
            np.array([one.mates(self.schedule[day], day) for day in range(n_days)]) for one in ledgers
        ]
        self.met = [mates.sum(axis=0) for mates in self.mates]
        self.free_from = np.zeros((n_days, n_workers, n_workers), np.int64)
        self.teams_free_from = np.zeros((n_days, n_tasks, n_tasks), np.int64)
        self._days, self._workers = np.arange(n_days)[:, None, None], np.arange(n_workers)[:, None]
        self.meetings = self._meetings()
        self.least = self.own + self.meetings

    @property
    def rows(self) -> Ints:
        return np.ascontiguousarray(self.schedule.T)

    @property
    def own(self) -> float:
        return float(self.own_costs.sum())

    def step(self, keeps_teams: bool = False) -> bool:
        """Make the best move that is not barred. False if there is none."""
        self.steps += 1
        margin = self.least - self.weight * self.own - self.meetings - 1e-9
        pairs = np.inf if keeps_teams else self._pair_moves()
        teams = self._team_moves() if self.price else np.inf
        (best_pair, pair), (best_teams, tasks) = (
            self._best(table, barred, margin)
            for table, barred in ((pairs, self.free_from), (teams, self.teams_free_from))
        )
        if min(best_pair, best_teams) == np.inf:
            return False
        day, first, second = pair if best_pair <= best_teams else tasks
        column, until = self.schedule[day], self.steps + self.rng.integers(*_TENURE)
        if best_pair <= best_teams:
            moved, barred = np.array([first, second]), self.free_from
            column[moved] = column[moved[::-1]]
        else:
            moved, barred = np.flatnonzero((column == first) | (column == second)), self.teams_free_from
            column[moved] = first + second - column[moved]
        barred[day, first, second] = barred[day, second, first] = until
        self._reprice(self._workers[:, 0] if self.is_shared else moved)
        for ledger, mates, met in zip(self.ledgers, self.mates, self.met, strict=True):
            met -= mates[day]
            mates[day] = ledger.mates(column, day)
            met += mates[day]
        self.meetings = self._meetings()
        self.least = min(self.least, self.weight * self.own + self.meetings)
        return True

    def _best(self, table: Floats | float, barred: Ints, margin: float) -> tuple[float, tuple[int, ...]]:
        if isinstance(table, float):
            return table, ()
        table[(barred > self.steps) & (table >= margin)] = np.inf
        least = table.min()
        ties = np.flatnonzero(table <= least + 1e-9)
        return float(least), tuple(
            map(int, np.unravel_index(ties[self.rng.integers(len(ties))], table.shape))
        )

    def _pair_moves(self) -> Floats:
        """Periods × workers × workers."""
        table = self.weight * self.extra[self._days, self._workers, self.schedule[:, None]]
        for ledger, mates, met in zip(self.ledgers, self.mates, self.met, strict=True):
            now = ledger.cost(met)
            more, fewer = ledger.cost(met + 1) - now, ledger.cost(met - 1) - now
            table += more @ mates + (fewer * mates).sum(axis=2)[..., None]
        table += table.swapaxes(1, 2)
        table[self.schedule[:, None] == self.schedule[..., None]] = np.inf
        return np.asarray(table)

    def _team_moves(self) -> Floats:
        """Periods × tasks × tasks, for teams of one size that all ledgers count alike."""
        tasks = np.arange(self.extra.shape[2] - 1)
        is_on = (self.schedule[:, None] == tasks[:, None]).astype(float)
        table = self.weight * is_on @ np.minimum(self.extra[..., :-1], 1e30)
        table += table.swapaxes(1, 2)
        sizes = is_on.sum(axis=2)
        is_move = (
            (sizes[:, None] == sizes[..., None])
            & (sizes[:, None] > 0)
            & (tasks[:, None] != tasks)
            & (table < 1e20)
        )
        for ledger in self.ledgers:
            is_move &= ledger.tasks[:-1, None] == ledger.tasks[:-1]
        return np.where(is_move, table, np.inf)

    def _reprice(self, who: Ints) -> None:
        if self.price:
            day, nth, task = np.nonzero(self.options[:, who])
            offers = self.schedule.T[who[nth]]
            offers[np.arange(len(day)), day] = np.where(task == self.options.shape[2] - 1, NO_TASK, task)
            prices = self.price(
                self.schedule.T, np.vstack([self.schedule.T[who], offers]), np.append(who, who[nth])
            )
            self.own_costs[who] = prices[: len(who)]
            self.extra[day, who[nth], task] = prices[len(who) :] - prices[nth]

    def _meetings(self) -> float:
        return sum(float(one.cost(met).sum()) for one, met in zip(self.ledgers, self.met, strict=True)) / 2
