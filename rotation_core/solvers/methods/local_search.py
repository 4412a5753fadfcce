"""Local search: repair the breaches, and then take what gains are near."""

from rotation_core.model.arrays import Ints
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import cheapest, method, proven, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.swaps import Swaps


def mend(state: State, start: Ints, moves_a_day: int, clock: Clock) -> None:
    record, swaps = state.record, Swaps(state.instance, start, state.rng, clock)
    swaps.repair(record, moves_a_day * state.n_days)
    is_mended = state.instance.score(swaps.schedule).breaches <= record.score.breaches
    if record.valid and not record.cheapest and is_mended:
        swaps.polish(record, patience=2)


def _mend_the_best(state: State, clock: Clock) -> None:
    mend(state, state.best, 20, clock)


repair = method("repair", "the best so far breaks a rule", until=valid)(_mend_the_best)
fewer_breaches = method("repair", "some rules must be broken", until=proven)(_mend_the_best)


@method(
    "local search",
    "the program is too large to build",
    until=cheapest,
    when=lambda state: not state.program and not (state.beliefs and state.record.valid),
)
def search_to_the_end(state: State, clock: Clock) -> None:
    while not state.record.cheapest:
        _mend_the_best(state, clock)


@method(
    "last repair",
    "time has run out a breach or two short",
    until=valid,
    when=lambda state: not state.record.any_will_do and state.record.score.breaches <= tuning.FEW_BREACHES,
    graces=2,
)
def last_repair(state: State, clock: Clock) -> None:
    Swaps(state.instance, state.best, state.rng, clock).repair(state.record, 2000, tuning.LAST_URGENCY)
