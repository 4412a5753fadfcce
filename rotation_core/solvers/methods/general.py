"""The general search, which takes any mix of rules, and gains for as long as it is given."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import minimise
from rotation_core.solvers.instance import AIMS
from rotation_core.solvers.methods.method import cheapest, method, proven, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.aim_program import AimProgram
from rotation_core.solvers.search.neighbourhoods import IMPROVING, Neighbourhoods
from rotation_core.solvers.search.own_rows_first import attempts
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.stints import kept_by_stints, single_cells, stints_of
from rotation_core.solvers.trace import traced

_UP_TO_COST = AIMS[: AIMS.index("units") + 1]


@method("own rows first", "it takes any rules", until=valid, when=lambda state: state.program)
def find_a_schedule(state: State, clock: Clock) -> None:
    instance, record = state.instance, state.record
    if runs := kept_by_stints(instance):
        others = [limit for limit in instance.limits if all(limit is not run for run in runs)]
        program = Program(instance, state.pairs, limits=others)
        _while_it_gains(attempts(program, stints_of(program, runs), record, state.rng, clock))
    if not record.valid:
        program = Program(instance, state.pairs, limits=instance.limits)
        _while_it_gains(attempts(program, single_cells(program), record, state.rng, clock))


def _while_it_gains(breaches: Iterator[float]) -> None:
    least, gained_at = np.inf, 0
    for step, broken in enumerate(breaches):
        if broken < least:
            least, gained_at = broken, step
        if step - gained_at > tuning.IDLE_MENDS:
            return


def _is_worth_a_search(state: State) -> object:
    return state.record.valid and not state.record.is_all_but_proven and state.program


@method("neighbourhood search", "it takes any rules", until=cheapest, when=_is_worth_a_search)
def up_to_cost(state: State, clock: Clock) -> None:
    _aim_by_aim(state, _UP_TO_COST, tuning.LEVELS, clock)


@method(
    "neighbourhood search for fairness",
    "swaps have left it uneven",
    until=proven,
    when=lambda state: state.may_be_evened and state.program,
)
def for_fairness(state: State, clock: Clock) -> None:
    _aim_by_aim(state, ("shares", "excess_catch_up", "turns"), 1, clock)


def _aim_by_aim(state: State, aims: tuple[str, ...], levels: int, clock: Clock) -> None:
    """Each aim leaves some time for those after it, so that one which is never proven starves none."""
    record, program = state.record, state.program_with_the_best()
    aims = tuple(
        aim
        for aim in aims
        if aim in state.instance.evenness.terms or (aim in program.aims and program.aims[aim].any())
    )
    for aim in aims:
        if getattr(record.score, aim) > getattr(record.floor, aim):
            share = clock if aim == aims[-1] else clock.within(tuning.SHARE_FOR_AN_AIM * clock.left)
            with traced(record, f"neighbourhoods for {aim}"), suppress(TimeLimitError):
                _search(state, program, aim, levels, share)


def _search(state: State, program: Program, aim: str, levels: int, clock: Clock) -> None:
    """Whenever it stalls, the parts get twice the effort."""
    record, model = state.record, AimProgram(program, state.record, aim)
    search = Neighbourhoods(
        model.whole, single_cells(program), ~model.holds_an_aim, model.step, IMPROVING, state.rng
    )
    search.values[: program.n_cells] = program.is_in(state.best)
    if len(others := np.arange(program.n_cells, len(search.values))):
        part = search.cut_out(others)
        found = minimise(part.cost, part.rows, part.upper, clock, whole=part.is_whole).fractions
        if found is None:
            return
        search.values[others] = np.where(part.is_whole, np.round(found), found)
    floor, level, idle = getattr(record.floor, aim) - model.constant, 0, 0
    patience = tuning.IDLE_PARTS + program.n_cells // tuning.CELLS_FOR_A_PART
    try:
        while level < levels and search.value > floor + model.step / 2:
            clock.tick()
            idle = 0 if search.improve() else idle + 1
            if idle > patience:
                level, idle = levels if search.frees_all else level + 1, 0
                search.effort *= 2
    finally:
        record.offer(program.assignment(search.cells))
