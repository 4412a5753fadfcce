"""The method "best": try the cheapest proof first, and stop as soon as a schedule meets its bound."""

from contextlib import suppress

import numpy as np

from rotation_core.errors import DeadEndError, TimeLimitError
from rotation_core.model.arrays import Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.evenness import Squares
from rotation_core.solvers.paper import day_by_day
from rotation_core.solvers.proofs.bottleneck import short_stretch
from rotation_core.solvers.proofs.counts import count_table, pair_caps, total_units
from rotation_core.solvers.proofs.even_counts import Ranges, as_good_as, evenest, within_bands
from rotation_core.solvers.proofs.pair_counters import Usage
from rotation_core.solvers.proofs.peeling import peel
from rotation_core.solvers.proofs.periodic import repeating, window_of
from rotation_core.solvers.proofs.transport import Flow, Transport, cheapest_flow
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.by_shifts import even_out_by_shifts, has_short_shifts
from rotation_core.solvers.search.mip import bound_by_lp, solve_mip, solve_mip_up_to
from rotation_core.solvers.search.partners import mix_partners
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.steps import LARGE, Steps, reach_counts, search
from rotation_core.solvers.search.swaps import Swaps

# HiGHS is asked to prove a schedule the most even only on programs that it can finish.
_EVEN_CELLS_A_SECOND = 250
_INTERLEAVE_CELLS = 4_000_000
_FEW_BREACHES, _URGENCY = 60, 20.0


def improve(record: Record, baseline: Ints, clock: Clock) -> None:
    """Bring `record` as near to proven as the clock allows. Raises NoSchedule only with a proof.

    Ctrl-C ends the work as the time limit would, once there is a schedule to hand over.
    """
    clock.status = record.status
    plan = _Plan(record, clock)
    try:
        with suppress(TimeLimitError):
            plan.lower_cost(baseline)
            if record.valid and not record.proven and record.instance.evenness.terms:
                plan.even_out()
        if not record.cheapest:
            plan.try_the_paper(clock.with_grace())
        if not record.valid and not record.any_will_do:
            with suppress(TimeLimitError):
                plan.mend_at_any_cost(clock.with_grace().with_grace())
        if record.valid and not record.any_will_do:
            with suppress(TimeLimitError):
                plan.pick_among_equals(clock.with_grace())
    except KeyboardInterrupt:
        if not record.valid or record.any_will_do:
            raise
        clock.stop()


class _Plan:
    def __init__(self, record: Record, clock: Clock) -> None:
        self.record, self.instance, self.clock = record, record.instance, clock
        self.rng = np.random.default_rng(self.instance.rules.draw or 0)
        self.counted: tuple[Transport, Flow] | None = None
        self.tried_paper = False

    def lower_cost(self, baseline: Ints) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        unlimited = record.offer(baseline)
        if not instance.soft:
            record.raise_priced_floor(instance.priced(unlimited._replace(unmet=0)))
            record.raise_floor(changes=unlimited.changes)
            for step in (self._use_like_days, self._use_counts):
                if not record.cheapest:
                    # A share of the time is held back, so that a slow proof never costs us the schedule.
                    with suppress(TimeLimitError):
                        step(clock.within(0.7 * clock.left))
        if not record.cheapest:
            self.try_the_paper(clock.with_grace())
        if not record.cheapest:
            search(record, self._reduced(), self.rng, clock)

    def _reduced(self) -> Floats:
        """Workers × (tasks, then no task): the costs, less the prices of the flow if there is one."""
        if self.counted:
            return self.counted[1].reduced[: self.instance.shape[0]].astype(np.float64)
        table = self.instance.units.table
        return np.pad(table if table.ndim == 2 else table.mean(axis=2), [(0, 0), (0, 1)]).astype(np.float64)

    def try_the_paper(self, clock: Clock) -> None:
        if not self.tried_paper and not self.instance.soft:
            self.tried_paper = True
            with suppress(DeadEndError, TimeLimitError):
                self.record.offer(day_by_day(self.instance, clock))

    def mend_at_any_cost(self, clock: Clock) -> None:
        """Time has run out, and the best so far may have only a breach or two."""
        record = self.record
        if record.assignment is not None and record.score.breaches <= _FEW_BREACHES:
            Swaps(self.instance, record.assignment, self.rng, clock).repair(record, 2000, _URGENCY)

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
            self.record.offer(swaps.schedule)

    def _use_like_days(self, clock: Clock) -> None:
        record, instance = self.record, self.instance
        if not instance.uniform:
            return
        window = window_of(instance)
        has_history = instance.has_past
        if not window or len(instance.limits) > 1:
            self._order(self._flow(clock)[1].counts, clock)
        if window and not record.cheapest:
            for schedule, bound in repeating(instance, *window, clock):
                record.raise_floor(units=bound)
                if record.offer(schedule).breaches and (has_history or len(instance.limits) > 1):
                    swaps = Swaps(instance, schedule, self.rng, clock)
                    swaps.untangle(2 * instance.shape[2])
                    record.offer(swaps.schedule)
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
        is_packing = all(map(Usage.follows, instance.limits)) and not instance.wishes
        is_tight = record.floor.units == total_units(table, flow.counts)
        if is_tight and not record.cheapest and not instance.replan and is_packing:
            fewest, most = table.capacity * (flow.reduced < 0), table.capacity * (flow.reduced <= 0)
            reach_counts(record, fewest, most, 4, self.rng, clock)

    def even_out(self) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        is_small = instance.n_cells <= _EVEN_CELLS_A_SECOND * min(clock.seconds, 600)
        if instance.replan and not is_small:
            return
        if instance.fair and not instance.soft and not instance.replan and (ranges := self._evenest_counts()):
            if instance.uniform:
                self._order(ranges.counts, clock)
            if not record.proven and record.cheapest and "shares" not in instance.evenness.terms:
                self._reach(ranges, is_small)
        if instance.n_cells > LARGE and has_short_shifts(instance) and not instance.replan:
            even_out_by_shifts(record, self.rng, clock)
            return
        if record.proven:
            return
        assert record.assignment is not None
        program = (
            Steps(record, self._reduced(), self.rng, clock).program if record.cheapest and is_small else None
        )
        if program and instance.rules.rows:
            with suppress(TimeLimitError):
                self._bound_by_fractions(program, clock.within(0.1 * clock.seconds))
        Swaps(instance, record.assignment, self.rng, clock).polish(record, patience=12 if is_small else 4)
        if program and not record.proven:
            solve_mip_up_to(
                "tasks", program, record, clock.within(min(0.8 * clock.left, 0.3 * clock.seconds))
            )

    def _bound_by_fractions(self, program: Program, clock: Clock) -> None:
        """Rules may force uneven counts, of which the flows know nothing."""
        for aim in self.instance.evenness.terms:
            if self.record.open_aim == aim:
                bound_by_lp(program, self.record, aim, clock)

    def _evenest_counts(self) -> Ranges | None:
        """Bound the turns and tasks, if the counts alone explain the cost."""
        record, evenness, clock = self.record, self.instance.evenness, self.clock
        table, flow = self._flow(clock)
        given = {"units": total_units(table, flow.counts)}
        if record.score.units != given["units"]:
            return None
        ranges = as_good_as(table, flow)
        if evenness.has_past:
            ranges, evenness.terms["excess_catch_up"] = within_bands(
                table, ranges, *evenness.fair_squares(None), clock
            )
            record.rescore()
            given["excess_catch_up"] = 0
        (turns,), (tasks,) = evenness.terms["turns"], evenness.terms["tasks"]
        assert isinstance(turns, Squares) and isinstance(tasks, Squares)
        ranges = evenest(table, ranges, turns, tasks, clock)[1]
        counts = ranges.counts[: self.instance.shape[0], :-1]
        least_turns = int(turns.value(counts.sum(axis=1, keepdims=True)).sum())
        record.raise_floor(given, turns=least_turns)
        record.raise_floor(given | {"turns": least_turns}, tasks=int(tasks.value(counts).sum()))
        return ranges

    def _reach(self, ranges: Ranges, is_small: bool) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        if all(Usage.follows(limit) for limit in instance.limits):
            reach_counts(record, ranges.fewest, ranges.most, 2, self.rng, clock)
        if not record.proven and is_small and not instance.wishes:
            program = Program(
                instance, ranges.most[: instance.shape[0], :-1] > 0, (ranges.fewest, ranges.most)
            )
            with suppress(TimeLimitError):
                solve_mip(program, record, None, clock.within(min(clock.left / 4, 0.15 * clock.seconds)))

    def pick_among_equals(self, clock: Clock) -> None:
        """The draw, then partners before spacing.

        Spacing is done first, since mixing keeps what it can of it.
        """
        record, instance = self.record, self.instance
        n_workers, _, n_days = instance.shape
        assert record.assignment is not None
        if instance.replan and instance.n_cells > _EVEN_CELLS_A_SECOND * 10:
            return
        swaps = Swaps(instance, record.assignment, self.rng, clock)
        if instance.rules.draw:
            swaps.wander(record, min(5 * n_days + 20, 200))
        if instance.fair or instance.rules.draw:
            passes = min(20, _INTERLEAVE_CELLS // (max(n_workers, 30) * n_days**2))
            swaps.interleave(record, passes * n_days)
        if instance.fair:
            mix_partners(record, self.rng, clock)
