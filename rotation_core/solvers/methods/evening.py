"""The aims after cost: shares, turns and tasks."""

from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.evenness import Squares
from rotation_core.solvers.methods.counts import put_in_order, reach_counts
from rotation_core.solvers.methods.method import method, proven
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.proofs.counts import total_units
from rotation_core.solvers.proofs.even_counts import Ranges, as_good_as, evenest, within_bands
from rotation_core.solvers.proofs.pair_counters import Usage
from rotation_core.solvers.search.by_shifts import even_out_by_shifts, has_short_shifts
from rotation_core.solvers.search.mip import (
    bound_by_lp,
    jump_to_valid,
    solve_mip,
    solve_mip_up_to,
)
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.runs import Dealer
from rotation_core.solvers.search.swaps import Swaps


def _is_small(state: State) -> bool:
    return state.instance.n_cells <= tuning.EVEN_CELLS_A_SECOND * min(state.clock.seconds, 600)


def _is_in_reach(state: State) -> bool:
    return state.instance.n_cells <= tuning.EVEN_MIP_CELLS_A_SECOND * min(state.clock.seconds, 600)


def _goes_by_shifts(state: State) -> bool:
    return state.is_large and has_short_shifts(state.instance) and not state.instance.replan


def _suits_highs(state: State) -> object:
    return (
        state.may_be_evened
        and state.record.cheapest
        and _is_in_reach(state)
        and not _goes_by_shifts(state)
        and state.program
    )


def _has_even_counts(state: State) -> bool:
    return (
        state.may_be_evened
        and state.instance.fair
        and state.instance.fills_a_set_number
        and not state.instance.replan
    )


@method(
    "time for fairness",
    "some was held back",
    until=lambda _: False,
    when=lambda state: state.whole_clock is not state.last_clock,
    is_always_due=True,
)
def take_the_rest(state: State, _: Clock) -> None:
    state.clock = state.last_clock


@method("even counts", "a flow bounds turns and tasks", until=proven, when=_has_even_counts)
def even_counts(state: State, clock: Clock) -> None:
    record, instance = state.record, state.instance
    if not (ranges := _evenest_counts(state, clock)):
        return
    if instance.uniform:
        put_in_order(state, ranges.counts, clock)
    if state.has_mainly_runs and not state.is_large:
        deals = Dealer(instance, state.rng, clock).deals(ranges.counts[: instance.shape[0], :-1])
        while not record.proven and (schedule := next(deals, None)) is not None:
            record.offer(schedule)
    if record.proven or not record.cheapest or "shares" in instance.evenness.terms:
        return
    if all(Usage.follows(limit) for limit in instance.limits):
        reach_counts(record, ranges.fewest, ranges.most, 2, state.rng, clock)
    if not record.proven and _is_small(state) and not instance.wishes:
        program = Program(instance, ranges.most[: instance.shape[0], :-1] > 0, (ranges.fewest, ranges.most))
        share = clock.within(min(clock.left / 4, 0.08 * clock.seconds))
        if _is_in_reach(state):
            solve_mip(program, record, None, share)
        else:
            jump_to_valid(program, record, share)


def _evenest_counts(state: State, clock: Clock) -> Ranges | None:
    """Bound the turns and tasks, if the counts alone explain the cost."""
    record, evenness = state.record, state.instance.evenness
    table, flow = state.flow(clock)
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
    counts = ranges.counts[: state.instance.shape[0], :-1]
    least_turns = int(turns.value(counts.sum(axis=1, keepdims=True)).sum())
    record.raise_floor(given, turns=least_turns)
    record.raise_floor(given | {"turns": least_turns}, tasks=int(tasks.value(counts).sum()))
    return ranges


@method(
    "even out by shifts",
    "whole rows are too long",
    until=proven,
    when=lambda state: state.may_be_evened and _goes_by_shifts(state),
)
def shift_by_shift(state: State, clock: Clock) -> None:
    even_out_by_shifts(state.record, state.rng, clock)


@method(
    "LP bound",
    "rules may force uneven counts, of which a flow knows nothing",
    until=proven,
    when=lambda state: state.instance.rules.rows and _suits_highs(state),
)
def lp_bound(state: State, clock: Clock) -> None:
    assert state.program
    share = clock.within(0.1 * clock.seconds)
    for aim in state.instance.evenness.terms:
        if state.record.open_aim == aim:
            bound_by_lp(state.program, state.record, aim, share)


def _suits_swaps(state: State) -> bool:
    return state.may_be_evened and not _goes_by_shifts(state)


@method("even out", "local search is good at fairness", until=proven, when=_suits_swaps)
def by_local_search(state: State, clock: Clock) -> None:
    Swaps(state.instance, state.best, state.rng, clock).polish(state.record, patience=2)


@method("even out further", "the turns are settled, and tasks may follow", until=proven, when=_suits_swaps)
def by_more_local_search(state: State, clock: Clock) -> None:
    patience = 8 if _is_small(state) else 2
    Swaps(state.instance, state.best, state.rng, clock).polish(state.record, patience)


@method("HiGHS for fairness", "the plan is small", until=proven, when=_suits_highs)
def by_highs(state: State, clock: Clock) -> None:
    assert state.program
    solve_mip_up_to(
        "tasks", state.program, state.record, clock.within(min(0.8 * clock.left, 0.3 * clock.seconds))
    )
