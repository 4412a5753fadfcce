"""Solve the LP for a bound, round it to a schedule, and give HiGHS what is left."""

from contextlib import suppress
from itertools import count

from rotation_core.errors import TimeLimitError
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.highs import solve_what_is_left
from rotation_core.solvers.methods.local_search import mend
from rotation_core.solvers.methods.method import cheapest, method
from rotation_core.solvers.methods.recombining import add_to_pool, merge_the_pool
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.trace import traced


def _is_about_cost(state: State) -> object:
    """Where local search is poor at the rules, it cannot mend what rounding leaves either."""
    return (state.beliefs or not state.is_hard_to_mend) and state.program


@method(
    "LP bound",
    "it shows how near the search is",
    until=cheapest,
    when=lambda state: (
        _is_about_cost(state) and not (state.is_large and state.beliefs and state.record.valid)
    ),
)
def lp_bound(state: State, clock: Clock) -> None:
    tighten(state.relaxation, state.record, (50, 50, 100, 200), clock)


@method(
    "LP rounding",
    "it is near the bound, where local search can mend it",
    until=cheapest,
    when=lambda state: _is_about_cost(state) and not (state.beliefs and state.record.valid),
)
def first_rounding(state: State, clock: Clock) -> None:
    round_once(state, 0, clock)
    solve_what_is_left(state, 0, clock)


@method(
    "rounds of LP rounding",
    "limits on repetition alone have a tight LP",
    until=cheapest,
    when=lambda state: state.rounds_well,
)
def relax_and_round(state: State, clock: Clock) -> None:
    record, instance, relaxation = state.record, state.instance, state.relaxation
    for attempt in count(1):
        tighten(relaxation, record, (400,), clock)
        if not record.cheapest:
            round_once(state, attempt, clock)
        if record.valid and not record.cheapest and attempt % 3 == 2:
            merge_the_pool(state, relaxation.program, clock)
        # Best effort has no bound on cost to wait for, so it ends once no breach can be spared.
        if record.cheapest or (
            instance.soft and attempt > 1 and record.score.breaches <= record.floor.breaches
        ):
            return
        solve_what_is_left(state, attempt, clock)
        if record.cheapest:
            return


def round_once(state: State, attempt: int, clock: Clock) -> bool:
    """Whether that gave the best schedule yet."""
    before, score = state.best, state.record.score
    with traced(state.record, "one rounding"):
        found = state.relaxation.round_gradually(1000 << min(attempt, 6), state.rng, clock)
        mend(state, found, 10 << min(attempt, 4), clock)
    leads = state.record.score < score
    add_to_pool(state, found, before, clock)
    return leads


def tighten(relaxation: Relaxation, record: Record, rounds: tuple[int, ...], clock: Clock) -> None:
    instance = record.instance
    with suppress(TimeLimitError):
        share = clock.within(0.4 * clock.left)
        for steps in rounds:
            relaxation.improve(steps, share)
    if instance.fills_a_set_number:
        bound = relaxation.bound(clock)
        program = relaxation.program
        dearest = (instance.top_price + instance.change_price) * instance.present.size
        if bound > dearest + program.cost[program.n_cells :] @ program.upper[program.n_cells :]:
            raise NoSchedule
        record.raise_priced_floor(bound)
