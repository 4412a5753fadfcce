"""The method "best": try the cheapest proof first, and stop as soon as a schedule meets its bound."""

from contextlib import suppress

import numpy as np

from rotation_core.errors import DeadEndError, TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.paper import day_by_day
from rotation_core.solvers.proofs.bottleneck import short_stretch
from rotation_core.solvers.proofs.counts import count_table, evenest_counts, pair_caps, total_units
from rotation_core.solvers.proofs.peeling import peel
from rotation_core.solvers.proofs.periodic import repeating, window_of
from rotation_core.solvers.proofs.transport import Flow, Transport, cheapest_flow
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.exact import settle
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.steps import reach_counts, search
from rotation_core.solvers.search.swaps import Swaps

# HiGHS is asked to prove a schedule the most even only on programs that it can finish.
_EVEN_CELLS_A_SECOND = 250
_INTERLEAVE_CELLS = 4_000_000


def improve(record: Record, baseline: Ints, clock: Clock) -> None:
    """Bring `record` as near to proven as the clock allows. Raises NoSchedule only with a proof."""
    clock.status = record.status
    plan = _Plan(record, clock)
    with suppress(TimeLimitError):
        plan.lower_cost(baseline)
        if record.instance.fair and record.valid and not record.proven:
            plan.even_out()
    if not record.cheapest:
        plan.try_the_paper(clock.with_grace())
    if record.instance.fair and record.valid and not record.any_will_do:
        with suppress(TimeLimitError):
            plan.interleave()


class _Plan:
    def __init__(self, record: Record, clock: Clock) -> None:
        self.record, self.instance, self.clock = record, record.instance, clock
        self.rng = np.random.default_rng(0)
        self.counted: tuple[Transport, Flow] | None = None
        self.tried_paper = False

    def lower_cost(self, baseline: Ints) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        unlimited = record.offer(baseline)
        if not instance.soft:
            record.raise_floor(units=unlimited.units)
            for step in (self._use_like_days, self._use_counts):
                if not record.cheapest:
                    # A share of the time is held back, so that a slow proof never costs us the schedule.
                    with suppress(TimeLimitError):
                        step(clock.within(0.7 * clock.left))
        if not record.cheapest:
            self.try_the_paper(clock.with_grace())
        if not record.cheapest:
            n_workers, n_tasks, _ = instance.shape
            units = (
                instance.units.table if instance.units.table.ndim == 2 else instance.units.table.mean(axis=2)
            )
            promise = self.counted[1].reduced[:n_workers, :n_tasks] if self.counted else units
            search(record, promise.astype(np.float64), self.rng, clock)

    def try_the_paper(self, clock: Clock) -> None:
        if not self.tried_paper and not self.instance.soft:
            self.tried_paper = True
            with suppress(DeadEndError, TimeLimitError):
                self.record.offer(day_by_day(self.instance, clock))

    def _flow(self, clock: Clock) -> tuple[Transport, Flow]:
        if self.counted is None:
            days = range(self.instance.shape[2])
            table = count_table(
                self.instance, pair_caps(self.instance, days, self.instance.limits, clock), days
            )
            flow = cheapest_flow(table, clock)
            if flow is None:
                raise NoSchedule
            self.counted = table, flow
            self.record.raise_floor(units=total_units(table, flow.counts))
        return self.counted

    def _order(self, counts: Ints, clock: Clock) -> None:
        n_workers, _, n_days = self.instance.shape
        start = peel(counts, n_workers, n_days, clock)
        if self.record.offer(start).breaches and all(limit.packing for limit in self.instance.limits):
            swaps = Swaps(self.instance, start, self.rng, clock)
            swaps.untangle(6 * n_days)
            self.record.offer(swaps.rows)

    def _use_like_days(self, clock: Clock) -> None:
        record, instance = self.record, self.instance
        if not instance.uniform:
            return
        window = window_of(instance)
        has_history = instance.problem.history.size > 0
        if not window or len(instance.limits) > 1:
            self._order(self._flow(clock)[1].counts, clock)
        if window and not record.cheapest:
            for schedule, bound in repeating(instance, *window, clock):
                record.raise_floor(units=bound)
                if record.offer(schedule).breaches and (has_history or len(instance.limits) > 1):
                    swaps = Swaps(instance, schedule, self.rng, clock)
                    swaps.untangle(2 * instance.shape[2])
                    record.offer(swaps.rows)
                if record.cheapest:
                    return

    def _use_counts(self, clock: Clock) -> None:
        record, instance = self.record, self.instance
        table, flow = self._flow(clock)
        if not record.valid:
            # Any schedule at all spares the search for a proof that there is none.
            self.try_the_paper(self.clock.with_grace())
        if not record.valid and short_stretch(instance, clock):
            raise NoSchedule
        is_tight = record.floor.units == total_units(table, flow.counts)
        if is_tight and not record.cheapest and not instance.replan:
            fewest, most = table.capacity * (flow.reduced < 0), table.capacity * (flow.reduced <= 0)
            reach_counts(record, fewest, most, 4, self.rng, clock)

    def even_out(self) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        n_days = instance.shape[2]
        if not instance.soft and not instance.replan:
            table, flow = self._flow(clock)
            if record.score.units == total_units(table, flow.counts):
                counts, unevenness = evenest_counts(instance, table, flow, clock)
                record.raise_floor(unevenness=unevenness)
                if instance.uniform:
                    self._order(counts, clock)
                if not record.proven:
                    reach_counts(record, counts, counts, 2, self.rng, clock)
        if not record.proven:
            assert record.assignment is not None
            Swaps(instance, record.assignment, self.rng, clock).polish(record, patience=12)
        pairs = int(instance.units.allowed.sum()) // (n_days if instance.units.allowed.ndim == 3 else 1)
        if (
            record.cheapest
            and not record.proven
            and pairs * n_days <= _EVEN_CELLS_A_SECOND * min(clock.seconds, 600)
        ):
            settle(Program(instance), record, "unevenness", clock.within(0.8 * clock.left))

    def interleave(self) -> None:
        n_workers, _, n_days = self.instance.shape
        assert self.record.assignment is not None
        passes = min(20, _INTERLEAVE_CELLS // (max(n_workers, 30) * n_days**2))
        Swaps(self.instance, self.record.assignment, self.rng, self.clock.with_grace()).interleave(
            self.record, passes * n_days
        )
