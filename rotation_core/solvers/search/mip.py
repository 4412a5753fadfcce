"""Hand HiGHS the program, or the cells that the bounds have not ruled out, one aim at a time."""

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import AIMS
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.aim_program import AimProgram
from rotation_core.solvers.search.program import Program

_STAGES = 6


def solve_mip_up_to(
    last_aim: str, program: Program, record: Record, clock: Clock, cells: Bools | None = None
) -> None:
    """Prove one aim after another, for as long as each succeeds."""
    aims = AIMS[: AIMS.index(last_aim) + 1]
    if not record.valid:
        first = next((aim for aim in aims if aim in program.aims and program.aims[aim].any()), "units")
        solve_mip(program, record, None if first == "unmet" else first, clock)
    while record.valid and not record.proven and (aim := record.open_aim) in aims:
        if aim == "unmet" and program.instance.shape[2] >= 2 * _STAGES:
            # Preferences on runs have a weak bound, which drowns HiGHS on the whole plan.
            relax_and_fix(program, record, aim, clock)
        if record.open_aim == aim:
            solve_mip(program, record, str(aim), clock, cells)
        if record.open_aim == aim:
            return


def solve_mip(
    program: Program, record: Record, aim: str | None, clock: Clock, cells: Bools | None = None
) -> None:
    """Minimise one aim while the earlier ones stay as good as the record's.

    With no aim, any solution will do.

    `cells` must include every cell of every schedule that is as good as the record's.
    """
    AimProgram(program, record, aim).solve(clock, cells)


def jump_to_valid(program: Program, record: Record, clock: Clock) -> None:
    """HiGHS's feasibility jump alone. It is quick, and often finds a schedule, though a poor one."""
    model = AimProgram(program, record, None)
    model.is_a_glance = True
    model.solve(clock, None)


def relax_and_fix(program: Program, record: Record, aim: str, clock: Clock) -> None:
    """Whole numbers for a few days at a time, with fractions beyond them.

    The first stage also gives a bound.
    """
    n_days, model = program.instance.shape[2], AimProgram(program, record, aim)
    stride, cells = -(-n_days // _STAGES), np.ones(program.n_cells, bool)
    for first in range(0, n_days, stride):
        share = clock.within(0.7 * clock.left)
        values = model.solve(share, cells, whole_days=first + 2 * stride, is_bound=not first)
        if values is None or first + 2 * stride >= n_days:
            return
        cells &= (program.day >= first + stride) | (values[: program.n_cells] > 0)


def solve_sub_mip(program: Program, record: Record, cells: Bools, clock: Clock) -> None:
    """Better the first open aim with only some cells, which proves nothing."""
    if record.open_aim:
        AimProgram(program, record, record.open_aim).solve(clock, cells, is_bound=False)


def solve_mip_near_lp(program: Program, record: Record, aim: str, clock: Clock) -> None:
    """For a re-plan: only those may move who are spare, or whom the optimum in fractions moves."""
    model, previous = AimProgram(program, record, aim), program.instance.previous
    model.solve(clock, None, whole_days=0)
    if model.fractions is not None:
        is_kept = previous[program.worker, program.day] == program.task
        is_moved = np.abs(model.fractions[: program.n_cells] - is_kept) > 1e-6
        movers = np.union1d(program.worker[is_moved], np.flatnonzero((previous < 0).any(axis=1)))
        model.solve(clock, program.cells_around(previous, movers), is_bound=False)


def bound_by_lp(program: Program, record: Record, aim: str, clock: Clock) -> None:
    AimProgram(program, record, aim).solve(clock, None, whole_days=0)
