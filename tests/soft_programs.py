"""Schedules that break rules at random, and what the program makes of them."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from rotation_core.solvers.search.program import Program


def any_staffing(instance, rng):
    n_workers, n_tasks, n_days = instance.shape
    prices = (
        np.where(instance.options(day), rng.random((n_workers, n_tasks + 1)), np.inf) for day in range(n_days)
    )
    return np.array([day.assign(table, 9.0) for day, table in zip(instance.days, prices, strict=True)]).T


def least_in_the_program(instance, schedule, aim):
    program = Program(instance)
    rows = [
        LinearConstraint(program.limit_rows, ub=program.limit_most),
        LinearConstraint(program.day_rows, program.day_least, program.day_most),
    ]
    program.upper[: program.n_cells] = schedule[program.worker, program.day] == program.task
    return milp(
        program.aims[aim], integrality=program.is_whole, bounds=(0, program.upper), constraints=rows
    ).fun


def require_the_program_to_count_alike(instance, schedule):
    score = instance.score(schedule)
    for aim in ("breaches", "idle", "unmet", "unfilled"):
        assert least_in_the_program(instance, schedule, aim) == pytest.approx(getattr(score, aim), abs=1e-4)
