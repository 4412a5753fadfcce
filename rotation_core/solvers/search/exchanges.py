"""Lowers the highest load by exchanges: two people trade the subset of some periods that best evens them."""

from functools import cache

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.load import MostLoad
from rotation_core.solvers.instance import Instance

# Every subset of so many periods is tried. Each further one doubles the work.
_MOST_PERIODS = 10
# Of the best subsets, so many are checked against the rules.
_CHECKED = 12
# Loads are compared by this power, so that the highest counts most, and the others still count.
_POWER = 8
# For each person: exchanges with no gain before a random one, and with no lower peak before the end.
_IDLE_BEFORE_A_KICK, _IDLE = 4, 400


class Exchanges:
    """`instance` has the musts that must stay kept, and `limits` the loads and their spans.

    Attributes:
        span_of: workers × periods; the number of each one's own span.
        carried: workers × spans × loads.
    """

    def __init__(
        self, instance: Instance, limits: list[MostLoad], start: Ints, rng: np.random.Generator
    ) -> None:
        self.instance, self.schedule, self.rng = instance, start.copy(), rng
        kinds = list(dict.fromkeys(tuple(limit.load) for limit in limits))
        self.loads = np.array(kinds).T
        self.span_of = np.zeros(start.shape, np.int64)
        n_spans = max(len(limit.scope.stops) for limit in limits)
        self.carried = np.zeros((len(start), n_spans, len(kinds)))
        for limit in limits:
            who, kind = limit.scope.who, kinds.index(tuple(limit.load))
            self.span_of[who] = limit.scope.span_of
            so_far = limit.before + limit.by_span(start[who]).sum(axis=2)
            self.carried[who, : so_far.shape[1], kind] = so_far
        self.best, self.peak = start, float(self.carried.max())
        self._options = np.stack([instance.options(day) for day in range(start.shape[1])], axis=2)
        self._is_personal = all(limit.is_personal for limit in instance.limits)

    def least_peak(self) -> float:
        """No schedule's is lower: the lightest places that must be filled, shared among those present."""
        instance, past = self.instance, self.carried.copy()
        np.subtract.at(past, (instance.everyone[:, None], self.span_of), self.loads[self.schedule])
        if (self.span_of != self.span_of[0]).any():
            return float(past.max())
        due, is_there = np.zeros(past.shape[1:]), np.zeros(past.shape[:2], bool)
        for period, day in enumerate(instance.days):
            span, seats = self.span_of[0, period], np.repeat(self.loads[:-2], day.places, axis=0)
            due[span] += np.sort(seats, axis=0)[: day.due].sum(axis=0)
            is_there[:, span] |= instance.present[:, period]
        shares = (due + (past * is_there[..., None]).sum(axis=0)) / np.maximum(is_there.sum(axis=0), 1)[
            :, None
        ]
        return float(max(past.max(), shares.max()))

    def lower_to(self, enough: float, clock: Clock) -> None:
        n_workers = len(self.schedule)
        idle = stuck = 0
        while self.peak > enough and idle < _IDLE * n_workers and n_workers > 1:
            clock.tick()
            worker, span, _ = np.unravel_index(self._highest(), self.carried.shape)
            first = int(worker if self.rng.random() < 0.5 else self.rng.integers(n_workers))
            second = (first + int(self.rng.integers(1, n_workers))) % n_workers
            is_a_kick = stuck > _IDLE_BEFORE_A_KICK * n_workers
            has_gained = self._exchange(first, second, self.span_of[worker] == span, is_a_kick)
            stuck, idle = 0 if has_gained else stuck + 1, idle + 1
            if (peak := float(self.carried.max())) < self.peak * (1 - 1e-9):
                self.best, self.peak, idle = self.schedule.copy(), peak, 0

    def _highest(self) -> int:
        return int(self.rng.choice(np.flatnonzero(self.carried >= self.carried.max())))

    def _exchange(self, first: int, second: int, in_span: Ints, is_a_kick: bool) -> bool:
        """Whether it gained.

        With `is_a_kick`, any exchange that keeps the rules is made, and counts as one.
        """
        pair, period = np.array([first, second]), np.arange(self.schedule.shape[1])
        rows = self.schedule[pair]
        can_trade = self._options[pair[:, None], rows[::-1], period].all(axis=0) & (rows[0] != rows[1])
        periods = self.rng.permutation(np.flatnonzero(can_trade & in_span))[
            : 2 if is_a_kick else _MOST_PERIODS
        ]
        if not len(periods):
            return False
        subsets, gained = _subsets(len(periods)), self.loads[rows[1, periods]] - self.loads[rows[0, periods]]
        strain = np.zeros(len(subsets))
        for worker, sign in zip(pair, (1, -1), strict=True):
            spans = self.span_of[worker, periods]
            for span in set(spans.tolist()):
                after = self.carried[worker, span] + sign * subsets @ (gained * (spans == span)[:, None])
                strain += ((after / self.peak) ** _POWER).sum(axis=1)
        order = self.rng.permutation(len(subsets)) if is_a_kick else np.argsort(strain)[:_CHECKED]
        order = order[(order > 0) & (is_a_kick | (strain[order] <= strain[0] + 1e-12))]
        if (chosen := self._first_valid(pair, periods, order)) is None:
            return False
        traded = periods[subsets[chosen] > 0]
        change = gained[subsets[chosen] > 0]
        np.add.at(self.carried, (first, self.span_of[first, traded]), change)
        np.subtract.at(self.carried, (second, self.span_of[second, traded]), change)
        self.schedule[pair[:, None], traded] = rows[::-1, traded]
        return is_a_kick or bool(strain[chosen] < strain[0] - 1e-12)

    def _first_valid(self, pair: Ints, periods: Ints, order: Ints) -> int | None:
        instance, rows = self.instance, self.schedule[pair]
        is_traded = np.zeros((len(order), 1, rows.shape[1]), bool)
        is_traded[:, 0, periods] = _subsets(len(periods))[order] > 0
        offers = np.where(is_traded, rows[::-1], rows)
        is_valid = np.ones(len(order), bool)
        for limit in instance.limits:
            if limit.is_personal and is_valid.any():
                broken = limit.breaches(offers.reshape(-1, rows.shape[1]), np.tile(pair, len(order)))
                is_valid &= ~broken.reshape(len(order), -1).any(axis=1)
        for nth in np.flatnonzero(is_valid):
            schedule = self.schedule.copy()
            schedule[pair] = offers[nth]
            if self._is_personal or not instance.breaches(schedule).any():
                return int(order[nth])
        return None


@cache
def _subsets(size: int) -> Floats:
    """A row of 0s and 1s for each, the empty one first."""
    return np.asarray((np.arange(1 << size)[:, None] >> np.arange(size)) & 1, float)
