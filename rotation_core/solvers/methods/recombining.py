"""Better schedules from the parts of those found so far."""

from contextlib import suppress

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.methods.state import State
from rotation_core.solvers.search.crossing import cross
from rotation_core.solvers.search.mip import solve_sub_mip
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.stretches import shift_of
from rotation_core.solvers.trace import traced


def add_to_pool(state: State, found: Ints, best_before: Ints, clock: Clock) -> None:
    state.pool.append(found)
    for other in (found, best_before) if len(state.pool) > 1 else ():
        with traced(state.record, "crossover"):
            cross(state.record, other, shift_of(state.instance.whole, state.instance.rules), clock)


def merge_the_pool(state: State, program: Program, clock: Clock) -> None:
    """The best schedule that can be made of the cells of the last few."""
    used = [one[program.worker, program.day] == program.task for one in (state.best, *state.pool[-6:])]
    with traced(state.record, "sub-MIP on the pool"), suppress(TimeLimitError):
        share = clock.within(min(clock.left, 0.06 * min(clock.seconds, 60)))
        solve_sub_mip(program, state.record, np.any(used, axis=0), share)
