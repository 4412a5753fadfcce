"""HiGHS, on the whole program or on the cells that the bounds have not ruled out."""

from contextlib import suppress
from dataclasses import replace

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Bools
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.local_search import mend
from rotation_core.solvers.methods.method import cheapest, method, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.mip import bound_by_lp, jump_to_valid, solve_mip_up_to
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.stretches import shift_of
from rotation_core.solvers.trace import traced


def _is_one_shift(state: State) -> object:
    instance = state.instance
    is_a_trial = state.record.any_will_do and state.n_days <= shift_of(instance.whole, instance.rules)
    return is_a_trial and tuning.TINY < instance.n_cells <= tuning.SMALL and state.program


@method("quick yes or no", "explanations ask this of one shift many times", until=valid, when=_is_one_shift)
def one_shift(state: State, clock: Clock) -> None:
    assert state.program
    mend(state, state.best, 4, clock)
    if not state.record.valid:
        bound_by_lp(state.program, state.record, "units", clock)


def _needs_a_jump(state: State) -> object:
    """Without costs or rows, a run of belief propagation is as quick, and its schedule is even too."""
    instance = state.instance
    has_better = state.only_limits_repeats or (
        not instance.top_price and not instance.rules.rows and state.beliefs
    )
    return not state.is_tiny and not has_better and state.program and state.program.complete


@method(
    "feasibility jump", "the quickest way to a valid schedule", until=valid, when=_needs_a_jump, share=0.5
)
def any_schedule(state: State, clock: Clock) -> None:
    assert state.program
    jump_to_valid(state.program, state.record, clock)


# Where it fails on long runs, HiGHS goes on to an LP that takes seconds, and the search on stints is better.
a_glance = replace(any_schedule, when=lambda state: _needs_a_jump(state) and state.has_stints, share=0.08)
a_jump = replace(any_schedule, when=lambda state: _needs_a_jump(state) and not state.has_stints)


def _suits_highs(state: State) -> object:
    instance = state.instance
    is_awkward = (instance.soft or instance.replan) and state.is_hard_to_mend
    return instance.n_cells <= (tuning.SMALL if is_awkward else tuning.TINY) and state.program


@method("HiGHS", "the plan is small, or local search is poor at its rules", until=cheapest, when=_suits_highs)
def whole_program(state: State, clock: Clock) -> None:
    assert state.program
    _solve(state, state.program, None, clock)


def solve_what_is_left(state: State, attempt: int, clock: Clock) -> None:
    program, cells = state.relaxation.program, survivors(state.relaxation, state.record)
    size = program.n_cells if cells is None else int(cells.sum())
    # HiGHS does well where the LP is nearly whole, as after a re-plan, and it alone can refute.
    reach = 10_000 if state.instance.replan or not state.record.valid else 600
    is_worth_it = size <= min(reach * 4 ** min(attempt, 6), tuning.MIP_CELLS_A_SECOND * clock.left)
    if is_worth_it and not (state.rival and state.rival.leads):
        with traced(state.record, "HiGHS on what is left"):
            _solve(state, program, cells, clock)


def _solve(state: State, program: Program, cells: Bools | None, clock: Clock) -> None:
    if not state.record.cheapest:
        with suppress(TimeLimitError):
            solve_mip_up_to("units", program, state.record, clock.within(0.6 * clock.left), cells)


def survivors(relaxation: Relaxation, record: Record) -> Bools | None:
    """The cells that a schedule as cheap as the record's could use."""
    program = relaxation.program
    if (
        not record.valid
        or not record.instance.fills_a_set_number
        or record.score.unmet > record.floor.unmet
        or (record.instance.wishes and record.instance.replan)
    ):
        return None
    reduced, bound = relaxation.reduced()
    room = max(record.instance.priced(record.score) - bound, 0) + 1e-6 + 1e-9 * abs(bound)
    return reduced[: program.n_cells] <= room
