"""Which of the equally good schedules is handed over."""

from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.method import handed_over, method
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.partners import mix_partners
from rotation_core.solvers.search.swaps import Swaps


def _has_a_choice(state: State) -> bool:
    instance = state.instance
    is_quick = not instance.replan or instance.n_cells <= 10 * tuning.EVEN_CELLS_A_SECOND
    return state.record.valid and is_quick and bool(instance.fair or instance.rules.draw)


@method("among equals", "the draw, spacing and partners", until=handed_over, when=_has_a_choice, graces=1)
def pick_among_equals(state: State, clock: Clock) -> None:
    """Partners come before spacing. Spacing is done first, since mixing keeps what it can of it."""
    record, instance, n_days = state.record, state.instance, state.n_days
    swaps = Swaps(instance, state.best, state.rng, clock)
    if instance.rules.draw:
        swaps.wander(record, min(5 * n_days + 20, 200))
    passes = min(20, tuning.INTERLEAVE_CELLS // (max(instance.shape[0], 30) * n_days**2))
    swaps.interleave(record, passes * n_days)
    if instance.fair:
        mix_partners(record, state.rng, clock)
