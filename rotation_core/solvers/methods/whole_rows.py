"""Limits on whole rows, as in nurse rosters, by column generation."""

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import cheapest, method, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import NoSchedule
from rotation_core.solvers.search.columns import columns_for


def _suits(state: State) -> object:
    return state.program and state.program.complete


@method("whole rows", "each person's own limits leave few rows", until=valid, when=_suits, share=0.4)
def any_whole_rows(state: State, clock: Clock) -> None:
    instance = state.instance
    if not (columns := columns_for(instance, instance.limits, clock.within(clock.left / 2))):
        return
    # With no wishes every schedule weighs 0, so a higher bound shows that there is none.
    if columns.bound(clock, enough=0) > 0:
        raise NoSchedule
    for _ in range(tuning.IDLE_DIVES):
        if not state.record.valid:
            columns.dive(state.record, np.zeros(instance.shape[0], bool), state.rng, clock)


def _has_wishes_to_weigh(state: State) -> object:
    instance = state.instance
    is_open = state.record.valid and state.record.open_aim == "unmet" and not instance.may_have_gaps
    return is_open and _suits(state)


@method(
    "whole rows",
    "wishes pull against each person's own limits",
    until=cheapest,
    when=_has_wishes_to_weigh,
    share=tuning.SHARE_FOR_WHOLE_ROWS,
)
def by_whole_rows(state: State, clock: Clock) -> None:
    record, rng, n_workers, idle = state.record, state.rng, state.instance.shape[0], 0
    limits = [*state.instance.limits, *state.instance.wishes]
    if not (columns := columns_for(state.instance, limits, clock.within(0.45 * clock.left))):
        return
    try:
        record.raise_floor(unmet=columns.bound(clock.within(0.6 * clock.left)))
    except TimeLimitError:
        # No dive would end in time, so the general search goes on from the rows that there are.
        clock = clock.within(0)
    n_kept = 0
    while record.open_aim == "unmet" and idle < tuning.IDLE_DIVES:
        before = record.score.unmet
        columns.dive(record, rng.permutation(n_workers) < n_kept, rng, clock)
        idle = 0 if record.score.unmet < before else idle + 1
        n_kept = int(rng.uniform(0.2, 0.7) * n_workers)
