"""The general search, which takes any mix of rules, and gains for as long as it is given."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import minimise
from rotation_core.solvers.instance import AIMS
from rotation_core.solvers.methods.method import cheapest, method, proven, valid
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.aim_program import AimProgram
from rotation_core.solvers.search.neighbourhoods import IMPROVING, Neighbourhoods, Shape
from rotation_core.solvers.search.own_rows_first import attempts
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.stints import kept_by_stints, single_cells, stints_of
from rotation_core.solvers.trace import traced

_UP_TO_COST = AIMS[: AIMS.index("units") + 1]


@method(
    "own rows first, in stints", "runs are long", until=valid, when=lambda state: state.has_stints, share=0.9
)
def by_stints(state: State, clock: Clock) -> None:
    instance, runs = state.instance, kept_by_stints(state.instance)
    others = [limit for limit in instance.limits if all(limit is not run for run in runs)]
    program = Program(instance, state.pairs, limits=others)
    _while_it_gains(attempts(program, stints_of(program, runs), state.record, state.rng, clock))


@method("own rows first", "it takes any rules", until=valid, when=lambda state: state.program)
def find_a_schedule(state: State, clock: Clock) -> None:
    program = Program(state.instance, state.pairs, limits=state.instance.limits)
    _while_it_gains(attempts(program, single_cells(program), state.record, state.rng, clock))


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
    when=lambda state: state.may_be_evened and not state.is_tiny and state.program,
)
def for_fairness(state: State, clock: Clock) -> None:
    _aim_by_aim(state, ("shares", "excess_catch_up", "turns"), 1, clock)


def _aim_by_aim(state: State, aims: tuple[str, ...], levels: int, clock: Clock) -> None:
    """Each aim is searched until it stalls, and then all again with twice the effort. So none is starved."""
    record, program = state.record, state.program_with_the_best()
    aims = tuple(
        aim
        for aim in aims
        if aim in state.instance.evenness.terms or (aim in program.aims and program.aims[aim].any())
    )
    shapes: dict[str, list[Shape]] = {}
    settled: set[tuple[int, ...]] = set()
    for level, aim in product(range(levels), aims):
        so_far = record.score[: AIMS.index(aim) + 1]
        if clock.left > 0 and so_far[-1] > getattr(record.floor, aim) and so_far not in settled:
            is_owed_time = not level and aim != aims[-1]
            share = clock.within(tuning.SHARE_FOR_AN_AIM * clock.left) if is_owed_time else clock
            with traced(record, f"neighbourhoods for {aim}"), suppress(TimeLimitError):
                if _search(state, program, aim, level, shapes.setdefault(aim, []), share):
                    settled.add(so_far)


def _search(state: State, program: Program, aim: str, level: int, shapes: list[Shape], clock: Clock) -> bool:
    """Whether its parts have grown to the whole plan. `shapes` keeps what is learnt, for the next call."""
    record, model = state.record, AimProgram(program, state.record, aim)
    search = Neighbourhoods(
        model.whole, single_cells(program), ~model.holds_an_aim, model.step, IMPROVING, state.rng
    )
    shapes[:] = search.shapes = shapes[:] or search.shapes
    search.effort *= 2**level
    search.values[: program.n_cells] = program.is_in(state.best)
    if len(others := np.arange(program.n_cells, len(search.values))):
        part = search.cut_out(others)
        found = minimise(part.cost, part.rows, part.upper, clock, whole=part.is_whole).fractions
        if found is None:
            return True
        search.values[others] = np.where(part.is_whole, np.round(found), found)
    floor, idle = getattr(record.floor, aim) - model.constant, 0
    patience = tuning.IDLE_PARTS + program.n_cells // tuning.CELLS_FOR_A_PART
    try:
        while idle <= patience and search.value > floor + model.step / 2:
            clock.tick()
            idle = 0 if search.improve(clock) else idle + 1
    finally:
        record.offer(program.assignment(search.cells))
    return search.frees_all
