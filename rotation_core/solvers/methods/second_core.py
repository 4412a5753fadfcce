"""HiGHS on the whole program, beside the search.

Which of the two ends first depends on the machine, and the schedule must not. So one of them leads, chosen
before they start. The leader's proof ends the other's work, and only the leader's schedule is kept. With no
such proof both run to their end, and the better schedule is kept.
"""

from contextlib import suppress
from dataclasses import replace

from rotation_core.errors import TimeLimitError
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.highs import survivors
from rotation_core.solvers.methods.method import cheapest, method
from rotation_core.solvers.methods.state import Rival, State
from rotation_core.solvers.record import NoSchedule
from rotation_core.solvers.search.mip import solve_mip_up_to


def _search_is_close(state: State) -> bool:
    score, floor = state.record.score, state.record.floor
    is_near = score.units - floor.units <= tuning.CLOSE * score.units
    return state.record.valid and state.record.open_aim == "units" and is_near


def _suits_highs(state: State) -> object:
    """Wishes have weak bounds, so on a larger program it would only slow the search."""
    most_cells = tuning.WISH_CELLS_A_SECOND * state.clock.seconds
    is_beyond_it = (
        state.record.open_aim == "unmet" and state.instance.n_cells > most_cells and state.is_a_roster
    )
    return not is_beyond_it and state.program and state.program.complete


@method(
    "start HiGHS beside the search",
    "either may be the better",
    until=cheapest,
    when=_suits_highs,
)
def start_highs(state: State, clock: Clock) -> None:
    program, record, leads = state.program, state.record.copy(), not _search_is_close(state)
    assert program
    cells, search = survivors(state.relaxation, record), clock.cancellable()
    # Where any valid schedule is the cheapest, time is kept for making it fair.
    has_costs = state.instance.top_price or state.instance.wishes or record.any_will_do
    own = (clock if has_costs else clock.within(tuning.SHARE_FOR_VALID * clock.left)).apart()

    def work() -> None:
        try:
            with suppress(TimeLimitError):
                solve_mip_up_to("units", program, record, own, cells)
        except NoSchedule:
            search.cancel()
            raise
        if leads and record.cheapest:
            search.cancel()

    state.rival, state.clock = Rival(record, own, own.start(work), leads), search


@method(
    "HiGHS",
    "it ran beside the search",
    until=lambda _: False,
    when=lambda state: state.rival,
    is_always_due=True,
)
def join_highs(state: State, clock: Clock) -> None:
    rival, record = state.rival, state.record
    assert rival
    state.clock = clock = state.whole_clock
    is_wanted = rival.leads or (not record.cheapest and (clock.left <= 0 or not record.is_all_but_proven))
    try:
        if is_wanted:
            clock.within(min(clock.left, tuning.LONGEST_WAIT)).wait_on(rival.outcome)
    finally:
        state.end_rival(is_wanted)
    if rival.leads and rival.record.cheapest:
        record.become(rival.record)
        state.reseed()


start_at_once = replace(start_highs, reason="local search is poor at these rules")
