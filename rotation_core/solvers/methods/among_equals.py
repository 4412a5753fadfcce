"""Which of the equally good schedules is handed over."""

from contextlib import suppress

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import handed_over, method
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import Record
from rotation_core.solvers.search import small_groups
from rotation_core.solvers.search.cheap_first import put_cheap_days_first
from rotation_core.solvers.search.partners import mix_partners
from rotation_core.solvers.search.spacing import reorder_periods, take_turns
from rotation_core.solvers.search.swaps import Swaps
from rotation_core.solvers.search.waits import holding_waits, shorten_waits


def _has_a_choice(state: State) -> bool:
    instance = state.instance
    is_quick = not instance.replan or instance.n_cells <= 10 * tuning.EVEN_CELLS_A_SECOND
    return state.record.valid and is_quick and bool(instance.fair or instance.rules.draw)


def _may_go_round(state: State) -> bool:
    instance = state.instance
    is_a_choice = any(day.has_spares for day in instance.days) and not instance.replan
    return is_a_choice and instance.fair and instance.fills_a_set_number and not state.is_large


@method("among equals", "the draw, spacing and partners", until=handed_over, when=_has_a_choice, graces=1)
def pick_among_equals(state: State, clock: Clock) -> None:
    """Partners come before spacing. Spacing is done first too, since mixing keeps what it can of it.

    Under a minimum time, mixing would make waits that people notice far more than their partners.
    """
    record, instance, n_days = state.record, state.instance, state.n_days
    if instance.rules.draw:
        Swaps(instance, state.best, state.rng, clock).wander(record, min(5 * n_days + 20, 200))
    order = state.rng.permutation(instance.everyone) if instance.rules.draw else instance.everyone
    is_a_round = _may_go_round(state) and take_turns(record, order, clock)
    if not is_a_round or instance.shape[1] > 1:
        passes = min(20, tuning.INTERLEAVE_CELLS // (max(instance.shape[0], 30) * n_days**2))
        Swaps(instance, state.best, state.rng, clock).interleave(record, passes * n_days)
    if _may_go_round(state) and state.has_mainly_runs:
        with suppress(TimeLimitError):
            share = clock.within(min(clock.left, tuning.SHARE_FOR_WAITS * clock.seconds))
            shorten_waits(record, state.rng, share)
        with holding_waits(record) as held:
            _mix(held, state.rng, clock)
    elif instance.fair:
        _mix(record, state.rng, clock)


def _is_charted(state: State) -> bool:
    """Where fairness or a draw chooses among equals, that comes first."""
    instance, calendar = state.instance, state.instance.whole.calendar
    is_free = not (instance.fair or instance.rules.draw or instance.replan or instance.soft)
    return state.record.valid and bool(instance.top_price) and is_free and calendar.slots == 1


@method("cheap days first", "the chart shows them in order", until=handed_over, when=_is_charted, graces=1)
def cheap_days_first(state: State, clock: Clock) -> None:
    put_cheap_days_first(state.record)


def _mix(record: Record, rng: np.random.Generator, clock: Clock) -> None:
    if mix_partners(record, rng, clock):
        if small_groups.is_small(record.instance) and record.instance.rules.mix_partners != "day":
            small_groups.mix_fully(record, rng, clock)
        reorder_periods(record, clock)
