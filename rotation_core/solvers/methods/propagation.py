"""Runs of belief propagation, recombined, with bounds from the LP and from the workers' chains."""

from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Score
from rotation_core.solvers.methods.highs import solve_what_is_left, survivors
from rotation_core.solvers.methods.lp_rounding import round_once, tighten
from rotation_core.solvers.methods.method import cheapest, method, valid
from rotation_core.solvers.methods.recombining import add_to_pool, merge_the_pool
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.beliefs import Beliefs
from rotation_core.solvers.search.by_shifts import (
    has_short_shifts,
    mended_by_shifts,
    polish_by_shifts,
    refute_a_shift,
)
from rotation_core.solvers.search.swaps import Swaps
from rotation_core.solvers.stretches import shift_of

_NAME, _REASON = "belief propagation", "the rules lie within a shift, or count cells"


def _propagate(state: State, clock: Clock) -> None:
    """One run. The first on a large floor is rushed, so that there is soon a schedule."""
    record, instance, before = state.record, state.instance, state.best
    assert state.beliefs
    found = state.beliefs.schedule(next(state.runs), state.rng, clock, before if record.valid else None)
    if instance.breaches(found).sum() > tuning.HOPELESS * found.size and not record.valid:
        refute_a_shift(instance, found, clock.with_grace())
    # Without the grace, a schedule that is all but valid would be lost at the time limit.
    mending = clock if record.valid and state.pool else clock.with_grace()
    if not state.is_large:
        record.offer(found)
        Swaps(instance, found, state.rng, mending).repair(record, 3 * state.n_days)
    elif has_short_shifts(instance):
        for _ in range(1 if record.valid else 3):
            record.offer(found := mended_by_shifts(instance, found, state.rng, mending))
    else:
        record.offer(found)
    if instance.wishes and record.valid and not instance.breaches(found).any():
        found = Swaps(instance, found, state.rng, clock).grant_wishes(record)
    add_to_pool(state, found, before, clock)


first_run = method(_NAME, _REASON, until=cheapest, when=lambda state: state.beliefs)(_propagate)
another_run = method(_NAME, "no run has kept every rule yet", until=valid, when=lambda state: state.beliefs)(
    _propagate
)


@method(
    "rounds of propagation", _REASON, until=cheapest, when=lambda state: state.record.valid and state.beliefs
)
def while_it_pays(state: State, clock: Clock) -> None:
    """Each round adds a run to the pool. The first few also raise the bound."""
    record, beliefs, history = state.record, state.beliefs, [state.record.score]
    assert beliefs
    relaxation = state.relaxation if state.program and not state.is_large else None
    while not record.cheapest and not _has_stalled(history):
        rounds = len(history)
        if relaxation and rounds == tuning.LP_ROUND:
            _relax(state, clock)
        if rounds == (1 if state.is_large or beliefs.chains.layout.cycle == 1 else 3) and not record.cheapest:
            _bound_by_chains(state, beliefs, clock)
        if not record.cheapest:
            _propagate(state, clock)
        if state.is_large and has_short_shifts(state.instance):
            polish_by_shifts(record, state.rng, clock)
        if relaxation and not record.cheapest and not rounds % 3:
            merge_the_pool(state, relaxation.program, clock)
        history.append(record.score)
    if relaxation and not record.cheapest:
        cells = survivors(relaxation, record)
        solve_what_is_left(state, 2 if cells is not None and cells.mean() < tuning.NARROW else 1, clock)


def _relax(state: State, clock: Clock) -> None:
    """Also round the LP while it improves. It says too little of the rules within a shift."""
    tighten(state.relaxation, state.record, (1000,), clock)
    improves = shift_of(state.instance.whole, state.instance.rules) == 1
    while improves and not state.record.cheapest:
        improves = round_once(state, 0, clock)


def _bound_by_chains(state: State, beliefs: Beliefs, clock: Clock) -> None:
    instance = state.instance
    # A chain starts with no past, which for a limit that asks for more is no relaxation.
    is_sound = not instance.has_past or all(limit.packing for limit in instance.limits)
    if is_sound and state.pairs is None and instance.top_price:
        steps, heats = (40, (0.3, 0.12)) if state.is_large else (130, (0.3, 0.05))
        state.record.raise_floor(units=beliefs.bound(steps, heats, clock.within(0.4 * clock.left)))


def _has_stalled(history: list[Score]) -> bool:
    if len(history) <= tuning.IDLE_ROUNDS:
        return False
    then, now = history[-1 - tuning.IDLE_ROUNDS], history[-1]
    return then.unmet == now.unmet and then.units - now.units <= tuning.WORTHWHILE * now.units
