"""Forget the order of the days: a flow gives the counts and a bound, and then the days are put in order."""

import numpy as np

from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import cheapest, method, valid
from rotation_core.solvers.methods.state import State, fits
from rotation_core.solvers.proofs.bottleneck import short_stretch
from rotation_core.solvers.proofs.counts import total_units
from rotation_core.solvers.proofs.most_filled import most_filled
from rotation_core.solvers.proofs.pair_counters import Usage
from rotation_core.solvers.proofs.peeling import peel
from rotation_core.solvers.proofs.periodic import repeating, window_of
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.search.swaps import Swaps


@method("no limits", "it bounds every schedule", until=lambda _: False, is_always_due=True)
def without_limits(state: State, _: Clock) -> None:
    record, instance = state.record, state.instance
    score = record.offer(state.start)
    if instance.is_loose:
        places, most = instance.open_places, np.array([day.most for day in instance.days])
        gaps, spare = (
            np.maximum(places.needed.sum(axis=0) - most, 0).sum(),
            instance.present.sum() - most.sum(),
        )
        record.raise_floor(
            idle=int(gaps) * places.unit * instance.counts_gaps,
            unfilled=int(spare) * places.unit * instance.has_optional,
        )
    elif not instance.soft:
        record.raise_priced_floor(instance.priced(score._replace(unmet=0)))
        record.raise_floor(changes=score.changes)


# A share of the time is held back, so that a slow proof never costs us the schedule.
@method(
    "like days",
    "every day is like every other",
    until=cheapest,
    when=lambda state: state.instance.uniform,
    share=0.7,
)
def like_days(state: State, clock: Clock) -> None:
    record, instance = state.record, state.instance
    window = window_of(instance)
    if not window or len(instance.limits) > 1:
        put_in_order(state, state.flow(clock)[1].counts, clock)
    if window and not record.cheapest:
        for schedule, bound in repeating(instance, *window, clock):
            record.raise_floor(units=bound)
            if record.offer(schedule).breaches and (instance.has_past or len(instance.limits) > 1):
                _untangle(state, schedule, 2, clock)
            if record.cheapest:
                return


@method(
    "totals",
    "they may leave places empty",
    until=cheapest,
    when=lambda state: state.instance.rules.rows and not state.instance.soft,
    share=0.3,
)
def by_totals(state: State, clock: Clock) -> None:
    instance = state.instance
    if (filled := most_filled(instance, clock)) is None:
        return
    if instance.has_optional:
        state.record.raise_floor(unfilled=int(instance.present.sum() - filled) * instance.open_places.unit)
    elif not instance.is_loose and filled < instance.filled:
        raise NoSchedule


def _has_a_flow(state: State) -> bool:
    return not state.instance.is_loose


@method(
    "counts",
    "a flow bounds the cost, or shows that nothing fits",
    until=cheapest,
    when=_has_a_flow,
    share=0.7,
)
def by_counts(state: State, clock: Clock) -> None:
    state.flow(clock)


@method("bottleneck", "a few days may show that nothing fits", until=valid, share=0.7)
def find_a_bottleneck(state: State, clock: Clock) -> None:
    if short_stretch(state.instance, clock):
        raise NoSchedule


@method("counts in order", "the flow's counts may be in reach", until=cheapest, when=_has_a_flow, share=0.7)
def follow_the_counts(state: State, clock: Clock) -> None:
    record, instance = state.record, state.instance
    table, flow = state.flow(clock)
    is_packing = all(map(Usage.follows, instance.limits)) and not instance.wishes
    is_tight = record.floor.units == total_units(table, flow.counts)
    if is_tight and not instance.replan and is_packing:
        fewest, most = table.capacity * (flow.reduced < 0), table.capacity * (flow.reduced <= 0)
        reach_counts(record, fewest, most, 4, state.rng, clock)


def put_in_order(state: State, counts: Ints, clock: Clock) -> None:
    start = peel(counts, state.instance.shape[0], state.n_days, clock)
    if state.record.offer(start).breaches and all(limit.packing for limit in state.instance.limits):
        _untangle(state, start, 6, clock)


def _untangle(state: State, start: Ints, moves_a_day: int, clock: Clock) -> None:
    swaps = Swaps(state.instance, start, state.rng, clock)
    swaps.untangle(moves_a_day * state.n_days)
    state.record.offer(swaps.schedule)


def reach_counts(
    record: Record, fewest: Ints, most: Ints, tries: int, rng: np.random.Generator, clock: Clock
) -> None:
    """Look for a schedule whose counts lie in a range. The arrays are laid out as the flow's table."""
    instance = record.instance
    n_workers = instance.shape[0]
    pairs = most[:n_workers, :-1] > 0
    if not fits(instance, pairs):
        return
    program = Program(instance, pairs, (fewest, most))
    relaxation = Relaxation(program, np.zeros(len(program.cost)))
    relaxation.improve(100, clock)
    for _ in range(tries):
        # With no costs, any bound above zero shows that not even fractions fit.
        if relaxation.reduced()[1] > 1e-3:
            return
        found = relaxation.satisfy(min(200 + program.n_cells // 2, 4000), rng, clock)
        counts = np.array([np.bincount(row[row != NO_TASK], minlength=pairs.shape[1]) for row in found])
        score = record.offer(found)
        if (
            not score.breaches
            and record.cheapest
            and score.units == record.score.units
            and (counts <= most[:n_workers, :-1]).all()
        ):
            return
        relaxation.improve(300, clock)
