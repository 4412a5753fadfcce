"""The general method, for problems with no structure to use: relax, harden, polish, and settle the rest.

Effort is counted in steps, not seconds, so a run that ends before the time limit always ends the same way.
"""

import math
from contextlib import suppress
from itertools import count

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Quota, ShortestRun, Spacing, Streak
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.exact import settle
from rotation_core.solvers.search.first_schedule import forward
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.search.swaps import Swaps

# Sizes, in cells of the program.
_TINY = 400
_WHOLE_PROGRAM = 150_000
_LARGEST_PROGRAM = 1_500_000
_FEWEST_TASKS = 12
_HIGHS_CELLS_A_SECOND = 8_000


def reach_counts(
    record: Record, fewest: Ints, most: Ints, tries: int, rng: np.random.Generator, clock: Clock
) -> None:
    """Look for a schedule whose counts lie in a range. The arrays are laid out as the flow's table."""
    instance = record.instance
    n_workers = instance.shape[0]
    pairs = most[:n_workers, :-1] > 0
    if not _fits(instance, int(pairs.sum(axis=1).max())):
        return
    program = Program(instance, pairs, (fewest, most))
    relaxation = Relaxation(program, np.zeros(len(program.cost)))
    relaxation.improve(100, clock)
    for _ in range(tries):
        # With no costs, any bound above zero shows that not even fractions fit.
        if relaxation.reduced()[1] > 1e-3:
            return
        found = relaxation.satisfy(min(200 + program.n_cells // 2, 4000), rng, clock)
        counts = np.array([np.bincount(row[row != NO_TASK], minlength=pairs.shape[1]) for row in found])
        score = record.offer(found)
        if not score.breaches and score[:2] <= record.floor[:2] and (counts <= most[:n_workers, :-1]).all():
            return
        relaxation.improve(300, clock)


def search(record: Record, promise: Floats | None, rng: np.random.Generator, clock: Clock) -> None:
    """Lower the cost and raise the bound until they meet. `promise` ranks the pairs, lowest first."""
    instance = record.instance
    usual = _usual_cost(instance)

    def mend(start: Ints, moves: int) -> None:
        swaps = Swaps(instance, start, rng, clock)
        swaps.repair(record, moves, usual)
        if (
            record.valid
            and not record.cheapest
            and instance.score(swaps.rows).breaches <= record.score.breaches
        ):
            swaps.polish(record, patience=2)

    assert record.assignment is not None, "the schedule without limits is always on record"
    program = _program(instance, promise)
    if instance.soft:
        mend(record.assignment, 20 * instance.shape[2])
    tried_highs = program is not None and program.n_cells <= _TINY
    if program and tried_highs and not record.cheapest:
        with suppress(TimeLimitError):
            _settle_cost(program, record, None, clock.within(0.6 * clock.left))
    ways = _ways_forward(instance)
    with suppress(TimeLimitError):
        for in_step in (way for way in ways if not record.cheapest):
            record.offer(start := forward(instance, clock.within(0.5 * clock.left), in_step))
            mend(start, 20 * instance.shape[2])
    if not record.valid:
        mend(record.assignment, 20 * instance.shape[2])
    while not program and not record.cheapest:
        mend(record.assignment, 20 * instance.shape[2])
    if record.cheapest or not program:
        return
    relaxation = Relaxation(program, program.cost + program.breach_cost * 2 * instance.empty_price)
    for attempt in count():
        _tighten(relaxation, record, (50, 50, 100, 200) if not attempt else (400,), clock)
        for in_step in 2 * ways * (attempt > 1):
            if not record.cheapest:
                mend(forward(instance, clock, in_step, relaxation.guide(rng)), 5 * instance.shape[2])
        if not record.cheapest:
            mend(
                relaxation.harden(1000 << min(attempt, 6), rng, clock),
                10 * instance.shape[2] << min(attempt, 4),
            )
        # Best effort has no bound on cost to wait for, so it ends once no breach can be spared.
        if record.cheapest or (
            instance.soft and attempt > 1 and record.score.breaches <= record.floor.breaches
        ):
            return
        cells = _survivors(relaxation, record)
        size = program.n_cells if cells is None else int(cells.sum())
        # HiGHS does well where the relaxation is nearly whole, as after a re-plan, and it alone can refute.
        reach = 10_000 if instance.replan or not record.valid else 600
        is_worth_it = size <= min(reach * 4 ** min(attempt, 6), _HIGHS_CELLS_A_SECOND * clock.left)
        if is_worth_it and (not tried_highs or attempt > 6):
            tried_highs = True
            with suppress(TimeLimitError):
                _settle_cost(program, record, cells, clock.within(0.6 * clock.left))
            if record.cheapest:
                return


def _ways_forward(instance: Instance) -> list[bool]:
    """The values of `in_step` to try. With limits on repetition alone, the paper's heuristic has served."""
    is_plain = all(isinstance(limit, Spacing | Streak | Quota) for limit in instance.limits)
    if is_plain or math.prod(instance.shape) > 2 * _LARGEST_PROGRAM:
        return []
    return [True, False] if any(isinstance(limit, ShortestRun) for limit in instance.limits) else [False]


def _settle_cost(program: Program, record: Record, cells: Bools | None, clock: Clock) -> None:
    if record.instance.soft and record.score.breaches > record.floor.breaches:
        settle(program, record, "breaches", clock)
    if not record.instance.soft or record.score.breaches <= record.floor.breaches:
        settle(program, record, "units", clock, cells)


def _tighten(relaxation: Relaxation, record: Record, rounds: tuple[int, ...], clock: Clock) -> None:
    instance = record.instance
    with suppress(TimeLimitError):
        share = clock.within(0.4 * clock.left)
        for steps in rounds:
            relaxation.improve(steps, share)
    if not instance.soft:
        bound = relaxation.bound(clock)
        if bound > (instance.top_price + instance.change_price) * instance.present.size:
            raise NoSchedule
        record.raise_floor(units=bound)


def _survivors(relaxation: Relaxation, record: Record) -> Bools | None:
    """The cells that a schedule as cheap as the record's could use."""
    program = relaxation.program
    if not record.valid or record.instance.soft:
        return None
    reduced, bound = relaxation.reduced()
    room = max(record.score.units - bound, 0) + 1e-6 + 1e-9 * abs(bound)
    return reduced[: program.n_cells] <= room


def _program(instance: Instance, promise: Floats | None) -> Program | None:
    n_workers, n_tasks, n_days = instance.shape
    allowed = (
        instance.units.allowed if instance.units.allowed.ndim == 2 else instance.units.allowed.any(axis=2)
    )
    width = max(
        _WHOLE_PROGRAM // (n_workers * n_days), _FEWEST_TASKS, 3 * (instance.rules.days_of_rotation or 0)
    )
    widest = int(allowed.sum(axis=1).max())
    if not _fits(instance, min(width, widest)):
        return None
    if widest <= width:
        return Program(instance)
    keys = np.where(allowed, 0 if promise is None else promise, np.inf)
    keys += np.random.default_rng(0).random(keys.shape)
    pairs = keys <= np.sort(keys, axis=1)[:, min(width, n_tasks) - 1, None]
    pairs |= keys <= np.sort(keys, axis=0)[min(width // 2, n_workers) - 1]
    musts = [instance.fixed, *([instance.replan.previous] if instance.replan else [])]
    for rows in musts:
        worker, day = np.nonzero(rows >= 0)
        pairs[worker, rows[worker, day]] = True
    return Program(instance, pairs)


def _fits(instance: Instance, width: int) -> bool:
    """Whether a program with `width` tasks a worker is small enough to build."""
    n_workers, _, n_days = instance.shape
    entries = sum(limit.entries(width, n_days) for limit in instance.limits)
    return width * n_workers * n_days * max(entries / 10, 1) <= _LARGEST_PROGRAM


def _usual_cost(instance: Instance) -> float:
    units = instance.units.table[instance.units.allowed]
    return (
        float(np.median(units[:: len(units) // 1000 + 1]) / 4 + 1 + instance.change_price)
        if units.size
        else 1.0
    )
