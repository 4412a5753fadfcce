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
from rotation_core.solvers.forms.repeats import Quota, Spacing, Streak
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.exact import settle_up_to
from rotation_core.solvers.search.first_schedule import forward
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.search.swaps import Swaps

# Sizes, in cells of the program.
_TINY, _SMALL = 400, 12_000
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
        if (
            not score.breaches
            and record.cheapest
            and score.units == record.score.units
            and (counts <= most[:n_workers, :-1]).all()
        ):
            return
        relaxation.improve(300, clock)


def search(record: Record, promise: Floats | None, rng: np.random.Generator, clock: Clock) -> None:
    """Lower the cost and raise the bound until they meet. `promise` ranks the pairs, lowest first."""
    steps = _Steps(record, _program(record.instance, promise), rng, clock)
    if record.instance.soft:
        steps.mend_the_best()
    steps.settle_if_tiny()
    steps.build_day_by_day()
    if not record.valid:
        steps.mend_the_best()
    while not steps.program and not record.cheapest:
        steps.mend_the_best()
    if steps.program and not record.cheapest:
        steps.relax_and_harden(steps.program)


class _Steps:
    def __init__(
        self, record: Record, program: Program | None, rng: np.random.Generator, clock: Clock
    ) -> None:
        self.record, self.instance, self.program, self.rng, self.clock = (
            record,
            record.instance,
            program,
            rng,
            clock,
        )
        self.n_days, self.tried_highs = self.instance.shape[2], False

    def mend(self, start: Ints, moves_a_day: int) -> None:
        record, swaps = self.record, Swaps(self.instance, start, self.rng, self.clock)
        swaps.repair(record, moves_a_day * self.n_days, _usual_cost(self.instance))
        is_mended = self.instance.score(swaps.rows).breaches <= record.score.breaches
        if record.valid and not record.cheapest and is_mended:
            swaps.polish(record, patience=2)

    def mend_the_best(self) -> None:
        assert self.record.assignment is not None, "the schedule without limits is always on record"
        self.mend(self.record.assignment, 20)

    def settle_if_tiny(self) -> None:
        """Local search is poor at lower bounds and at rules between people. HiGHS is not."""
        limits = (*self.instance.limits, *self.instance.wishes)
        suits_highs = (
            not all(limit.is_personal and limit.packing for limit in limits) and self.instance.rules.rows
        )
        if self.program and self.program.n_cells <= (_SMALL if suits_highs else _TINY):
            self._settle(self.program, None)

    def build_day_by_day(self) -> None:
        with suppress(TimeLimitError):
            for in_step in _ways_forward(self.instance):
                if not self.record.cheapest:
                    start = forward(self.instance, self.clock.within(0.5 * self.clock.left), in_step)
                    self.record.offer(start)
                    self.mend(start, 20)

    def relax_and_harden(self, program: Program) -> None:
        record, instance = self.record, self.instance
        relaxation = Relaxation(program, program.cost + program.aims["breaches"] * 2 * instance.breach_price)
        for attempt in count():
            _tighten(relaxation, record, (400,) if attempt else (50, 50, 100, 200), self.clock)
            if attempt > 1:
                self._build_with_a_guide(relaxation)
            if not record.cheapest:
                self.mend(
                    relaxation.harden(1000 << min(attempt, 6), self.rng, self.clock), 10 << min(attempt, 4)
                )
            # Best effort has no bound on cost to wait for, so it ends once no breach can be spared.
            if record.cheapest or (
                instance.soft and attempt > 1 and record.score.breaches <= record.floor.breaches
            ):
                return
            self._settle_what_is_left(relaxation, attempt)
            if record.cheapest:
                return

    def _build_with_a_guide(self, relaxation: Relaxation) -> None:
        for in_step in 2 * _ways_forward(self.instance):
            if not self.record.cheapest:
                self.mend(forward(self.instance, self.clock, in_step, relaxation.guide(self.rng)), 5)

    def _settle_what_is_left(self, relaxation: Relaxation, attempt: int) -> None:
        cells = _survivors(relaxation, self.record)
        size = relaxation.program.n_cells if cells is None else int(cells.sum())
        # HiGHS does well where the relaxation is nearly whole, as after a re-plan, and it alone can refute.
        reach = 10_000 if self.instance.replan or not self.record.valid else 600
        is_worth_it = size <= min(reach * 4 ** min(attempt, 6), _HIGHS_CELLS_A_SECOND * self.clock.left)
        if is_worth_it and (not self.tried_highs or attempt > 6):
            self._settle(relaxation.program, cells)

    def _settle(self, program: Program, cells: Bools | None) -> None:
        self.tried_highs = True
        if not self.record.cheapest:
            with suppress(TimeLimitError):
                settle_up_to("units", program, self.record, self.clock.within(0.6 * self.clock.left), cells)


def _ways_forward(instance: Instance) -> list[bool]:
    """The values of `in_step` to try. With limits on repetition alone, the paper's heuristic has served."""
    is_plain = all(isinstance(limit, Spacing | Streak | Quota) for limit in instance.limits)
    if is_plain or math.prod(instance.shape) > 2 * _LARGEST_PROGRAM:
        return []
    return [True, False] if any(limit.least_run > 1 for limit in instance.limits) else [False]


def _tighten(relaxation: Relaxation, record: Record, rounds: tuple[int, ...], clock: Clock) -> None:
    instance = record.instance
    with suppress(TimeLimitError):
        share = clock.within(0.4 * clock.left)
        for steps in rounds:
            relaxation.improve(steps, share)
    if not instance.soft:
        bound = relaxation.bound(clock)
        program = relaxation.program
        dearest = (instance.top_price + instance.change_price) * instance.present.size
        if bound > dearest + program.cost[program.n_cells :] @ program.upper[program.n_cells :]:
            raise NoSchedule
        record.raise_priced_floor(bound)


def _survivors(relaxation: Relaxation, record: Record) -> Bools | None:
    """The cells that a schedule as cheap as the record's could use."""
    program = relaxation.program
    if (
        not record.valid
        or record.instance.soft
        or record.score.unmet > record.floor.unmet
        or (record.instance.wishes and record.instance.replan)
    ):
        return None
    reduced, bound = relaxation.reduced()
    room = max(record.instance.priced(record.score) - bound, 0) + 1e-6 + 1e-9 * abs(bound)
    return reduced[: program.n_cells] <= room


def _program(instance: Instance, promise: Floats | None) -> Program | None:
    n_workers, n_tasks, n_days = instance.shape
    allowed = (
        instance.units.allowed if instance.units.allowed.ndim == 2 else instance.units.allowed.any(axis=2)
    )
    width = max(
        _WHOLE_PROGRAM // (n_workers * n_days),
        _FEWEST_TASKS,
        *(3 * limit.gap for limit in instance.limits if isinstance(limit, Spacing)),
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
    musts = [instance.fixed, *([instance.previous] if instance.replan else [])]
    for rows in musts:
        worker, day = np.nonzero(rows >= 0)
        pairs[worker, rows[worker, day]] = True
    return Program(instance, pairs)


def _fits(instance: Instance, width: int) -> bool:
    """Whether a program with `width` tasks a worker is small enough to build."""
    n_workers, _, n_days = instance.shape
    entries = sum(limit.entries(width, n_days) for limit in (*instance.limits, *instance.wishes))
    return width * n_workers * n_days * max(entries / 10, 1) <= _LARGEST_PROGRAM


def _usual_cost(instance: Instance) -> float:
    units = instance.units.table[instance.units.allowed]
    return (
        float(np.median(units[:: len(units) // 1000 + 1]) / 4 + 1 + instance.change_price)
        if units.size
        else 1.0
    )
