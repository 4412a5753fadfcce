"""The general method, for problems with no structure to use: relax, harden, polish, and settle the rest.

Effort is counted in steps, not seconds, so a run that ends before the time limit always ends the same way.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from itertools import count

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.model.problem import ever_allowed
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Score
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.beliefs import Beliefs, beliefs_for, runs_for
from rotation_core.solvers.search.by_shifts import (
    has_short_shifts,
    mended_by_shifts,
    polish_by_shifts,
    refute_a_shift,
)
from rotation_core.solvers.search.crossing import cross
from rotation_core.solvers.search.first_schedule import forward
from rotation_core.solvers.search.mip import bound_by_lp, solve_mip_up_to, solve_sub_mip
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.search.replanning import replan_by_shifts
from rotation_core.solvers.search.swaps import Swaps
from rotation_core.solvers.stretches import shift_of

# Sizes, in cells of the program.
_TINY, _SMALL = 400, 12_000
LARGE = 30_000
_WHOLE_PROGRAM = 150_000
_LARGEST_PROGRAM = 1_500_000
_FEWEST_TASKS = 12
_HIGHS_CELLS_A_SECOND = 8_000
# With breaches on this share of the cells, it is worth asking whether any schedule exists.
_HOPELESS = 0.008
# The search stops once so many rounds have saved less than this share of the cost above the cheapest pairs.
_IDLE_ROUNDS, _WORTHWHILE = 8, 1e-4
_RELAXING = (1, 5)
# Once the bounds leave only this share of the cells, HiGHS is likely to finish the proof.
_NARROW = 0.6


def reach_counts(
    record: Record, fewest: Ints, most: Ints, tries: int, rng: np.random.Generator, clock: Clock
) -> None:
    """Look for a schedule whose counts lie in a range. The arrays are laid out as the flow's table."""
    instance = record.instance
    n_workers = instance.shape[0]
    pairs = most[:n_workers, :-1] > 0
    if not _fits(instance, pairs):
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


def search(record: Record, reduced: Floats, rng: np.random.Generator, clock: Clock) -> None:
    """Lower the cost and raise the bound until they meet.

    `reduced` ranks each worker's options, lowest first.
    """
    clock.tick()
    instance, steps = record.instance, Steps(record, reduced, rng, clock)
    if instance.soft:
        steps.mend_the_best()
    elif instance.replan and instance.n_cells > _TINY:
        steps.replan()
    elif record.any_will_do and instance.shape[2] <= shift_of(instance.whole, instance.rules):
        steps.try_one_shift()
    steps.settle_if_small()
    if not record.cheapest and steps.beliefs:
        steps.start_in_step()
        steps.propagate(steps.beliefs)
    steps.find_any()
    if not record.cheapest and steps.beliefs and record.valid:
        steps.propagate_while_it_pays(steps.beliefs)
        return
    while not record.cheapest and not steps.program:
        steps.mend_the_best()
    if not record.cheapest and steps.program:
        steps.relax_and_harden(steps.program)


class Steps:
    def __init__(self, record: Record, reduced: Floats, rng: np.random.Generator, clock: Clock) -> None:
        self.record = record
        self.instance = record.instance
        self.reduced = reduced
        self.rng = rng
        self.clock = clock
        self.n_days, self.tried_highs = self.instance.shape[2], False
        self.is_large = self.instance.n_cells > LARGE
        self.pool: list[Ints] = []
        self.runs = runs_for(self.instance, self.is_large)

    @cached_property
    def pairs(self) -> Bools | None:
        return _promising_pairs(self.instance, self.reduced[:, :-1])

    @cached_property
    def program(self) -> Program | None:
        return Program(self.instance, self.pairs) if _fits(self.instance, self.pairs) else None

    @cached_property
    def beliefs(self) -> Beliefs | None:
        instance = self.instance
        # Limits on repetition alone have a tight relaxation, and hardening it is then the better way.
        hardens_well = _is_plain(instance) and instance.top_price and not instance.wishes and self.program
        if instance.n_cells <= _TINY or hardens_well:
            return None
        return beliefs_for(instance, self.pairs, self.reduced)

    def start_in_step(self) -> None:
        """Runs that are too short are slow to mend, but everyone changing together gives few at once."""
        if not self.record.valid and not self.is_large and True in _ways_forward(self.instance):
            self.record.offer(forward(self.instance, self.clock.with_grace(), True))

    def find_any(self) -> None:
        """Each way to a first schedule in turn, the quickest for this size first."""
        runs: list[Callable[[], None]] = [partial(self.propagate, self.beliefs)] * 2 if self.beliefs else []
        ways = [*runs, self.build_day_by_day] if self.is_large else [self.build_day_by_day, *runs]
        for way in (*ways, self.mend_the_best):
            if not self.record.valid:
                way()

    def mend(self, start: Ints, moves_a_day: int) -> None:
        record, swaps = self.record, Swaps(self.instance, start, self.rng, self.clock)
        swaps.repair(record, moves_a_day * self.n_days)
        is_mended = self.instance.score(swaps.schedule).breaches <= record.score.breaches
        if record.valid and not record.cheapest and is_mended:
            swaps.polish(record, patience=2)

    def propagate(self, beliefs: Beliefs) -> None:
        """One run. The first on a large floor is rushed, so that there is soon a schedule."""
        record, instance, clock = self.record, self.instance, self.clock
        before = record.assignment
        found = beliefs.schedule(
            next(self.runs), self.rng, clock, record.assignment if record.valid else None
        )
        if instance.breaches(found).sum() > _HOPELESS * found.size and not record.valid:
            refute_a_shift(instance, found, clock.with_grace())
        # Without the grace, a schedule that is all but valid would be lost at the time limit.
        mending = clock if record.valid and self.pool else clock.with_grace()
        swaps = Swaps(instance, found, self.rng, mending)
        if not self.is_large:
            record.offer(found)
            swaps.repair(record, 3 * self.n_days)
        elif has_short_shifts(instance):
            for _ in range(1 if record.valid else 3):
                record.offer(found := mended_by_shifts(instance, found, self.rng, mending))
        else:
            record.offer(found)
        if instance.wishes and record.valid and not instance.breaches(found).any():
            found = Swaps(instance, found, self.rng, clock).grant_wishes(record)
        self._add_to_pool(found, before)

    def harden(self, relaxation: Relaxation, attempt: int) -> bool:
        """Whether that gave the best schedule yet."""
        before, score = self.record.assignment, self.record.score
        found = relaxation.round_gradually(1000 << min(attempt, 6), self.rng, self.clock)
        self.mend(found, 10 << min(attempt, 4))
        leads = self.record.score < score
        self._add_to_pool(found, before)
        return leads

    def _add_to_pool(self, found: Ints, best_before: Ints | None) -> None:
        self.pool.append(found)
        if len(self.pool) > 1 and best_before is not None:
            for other in (found, best_before):
                cross(self.record, other, shift_of(self.instance.whole, self.instance.rules), self.clock)

    def propagate_while_it_pays(self, beliefs: Beliefs) -> None:
        """Each round adds a run to the pool. The first few also raise the bound."""
        record, history = self.record, [self.record.score]
        relaxation = (
            Relaxation(self.program, self.program.cost) if self.program and not self.is_large else None
        )
        while not record.cheapest and not _has_stalled(history):
            rounds = len(history)
            if relaxation and rounds in _RELAXING:
                self._relax(relaxation, is_first=rounds == 1)
            if (
                rounds == (1 if self.is_large or beliefs.chains.layout.cycle == 1 else 3)
                and not record.cheapest
            ):
                self._bound_by_chains(beliefs)
            if not record.cheapest:
                self.propagate(beliefs)
            if self.is_large and has_short_shifts(self.instance):
                polish_by_shifts(record, self.rng, self.clock)
            if relaxation and not record.cheapest and not rounds % 3:
                self.merge_the_pool(relaxation.program)
                self._settle_what_is_left(relaxation, 0)
            history.append(record.score)
        if relaxation and not record.cheapest:
            cells, self.tried_highs = _survivors(relaxation, record), False
            self._settle_what_is_left(relaxation, 2 if cells is not None and cells.mean() < _NARROW else 1)

    def _relax(self, relaxation: Relaxation, is_first: bool) -> None:
        """Later, also harden while that pays. Fractions say too little of the rules within a shift."""
        _tighten(relaxation, self.record, (50, 50, 100, 200) if is_first else (1000,), self.clock)
        pays = not is_first and shift_of(self.instance.whole, self.instance.rules) == 1
        while pays and not self.record.cheapest:
            pays = self.harden(relaxation, 0)

    def _bound_by_chains(self, beliefs: Beliefs) -> None:
        instance = self.instance
        # A chain starts with no past, which for a limit that asks for more is no relaxation.
        is_sound = not instance.has_past or all(limit.packing for limit in instance.limits)
        if is_sound and self.pairs is None and instance.top_price:
            steps, heats = (40, (0.3, 0.12)) if self.is_large else (130, (0.3, 0.05))
            self.record.raise_floor(
                units=beliefs.bound(steps, heats, self.clock.within(0.4 * self.clock.left))
            )

    def merge_the_pool(self, program: Program) -> None:
        """The best schedule that can be made of the cells of the last few."""
        record, clock = self.record, self.clock
        assert record.assignment is not None
        cells = np.any(
            [
                one[program.worker, program.day] == program.task
                for one in (record.assignment, *self.pool[-6:])
            ],
            axis=0,
        )
        with suppress(TimeLimitError):
            solve_sub_mip(
                program, record, cells, clock.within(min(clock.left, 0.06 * min(clock.seconds, 60)))
            )

    def mend_the_best(self) -> None:
        assert self.record.assignment is not None, "the schedule without limits is always on record"
        self.mend(self.record.assignment, 20)

    def replan(self) -> None:
        record, instance, clock = self.record, self.instance, self.clock
        with suppress(TimeLimitError):
            replan_by_shifts(record, clock.within(0.8 * clock.left))
        for _ in range(3 if self.is_large and has_short_shifts(instance) else 0):
            if not record.valid and record.assignment is not None:
                record.offer(mended_by_shifts(instance, record.assignment, self.rng, clock.with_grace()))

    def try_one_shift(self) -> None:
        """Explanations ask this of a large floor many times, so the quickest yes and no come first."""
        if _TINY < self.instance.n_cells <= _SMALL and self.program:
            assert self.record.assignment is not None
            self.mend(self.record.assignment, 4)
            if not self.record.valid:
                bound_by_lp(self.program, self.record, "units", self.clock)

    def settle_if_small(self) -> None:
        """Local search is poor at lower bounds and at rules between people. HiGHS is not."""
        limits = (*self.instance.limits, *self.instance.wishes)
        is_hard_to_mend = self.instance.rules.rows and not all(
            one.is_personal and one.packing for one in limits
        )
        suits_highs = is_hard_to_mend and not self.beliefs
        is_small = self.instance.n_cells <= (_SMALL if suits_highs else _TINY)
        if is_small and not self.record.cheapest and self.program:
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
                self.harden(relaxation, attempt)
            if record.valid and not record.cheapest and attempt % 3 == 2:
                self.merge_the_pool(program)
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
                solve_mip_up_to(
                    "units", program, self.record, self.clock.within(0.6 * self.clock.left), cells
                )


def _has_stalled(history: list[Score]) -> bool:
    if len(history) <= _IDLE_ROUNDS:
        return False
    then, now = history[-1 - _IDLE_ROUNDS], history[-1]
    return then.unmet == now.unmet and then.units - now.units <= _WORTHWHILE * now.units


def _is_plain(instance: Instance) -> bool:
    return all(limit.limits_repeats for limit in instance.limits)


def _ways_forward(instance: Instance) -> list[bool]:
    """The values of `in_step` to try. With limits on repetition alone, the paper's heuristic has served."""
    if _is_plain(instance) or math.prod(instance.shape) > 2 * _LARGEST_PROGRAM:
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


def _promising_pairs(instance: Instance, reduced: Floats) -> Bools | None:
    """None if the program can have all the pairs."""
    n_workers, n_tasks, n_days = instance.shape
    allowed = ever_allowed(instance.problem)
    gaps = [limit.least_gap for limit in instance.limits]
    width = max(_WHOLE_PROGRAM // (n_workers * n_days), _FEWEST_TASKS, 3 * max(gaps, default=0))
    if allowed.sum() <= width * n_workers and allowed.sum(axis=1).max() <= 2 * width:
        return None
    keys = np.where(allowed, reduced, np.inf) + np.random.default_rng(0).random(allowed.shape)
    pairs: Bools = keys <= np.sort(keys, axis=1)[:, min(width, n_tasks) - 1, None]
    pairs |= keys <= np.sort(keys, axis=0)[min(width // 2, n_workers) - 1]
    for rows in (instance.fixed, instance.previous):
        worker, day = np.nonzero(rows >= 0)
        pairs[worker, rows[worker, day]] = True
    return pairs & allowed


def _fits(instance: Instance, pairs: Bools | None) -> bool:
    """Whether the program is small enough to build."""
    n_workers, _, n_days = instance.shape
    width = int((ever_allowed(instance.problem) if pairs is None else pairs).sum(axis=1).max())
    entries = sum(limit.entries(width, n_days) for limit in instance.limits) + (2 if instance.wishes else 0)
    return width * n_workers * n_days * max(entries / 10, 1) <= _LARGEST_PROGRAM
