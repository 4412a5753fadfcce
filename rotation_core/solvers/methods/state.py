"""What the steps of one solve share: the record, and whatever is dear to build."""

from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotation_core.errors import DeadEndError, TimeLimitError
from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.model.problem import ever_allowed
from rotation_core.model.timeline import SPARE
from rotation_core.model.totals import counts_of
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.paper import day_by_day
from rotation_core.solvers.proofs.counts import count_table, pair_caps, total_units
from rotation_core.solvers.proofs.transport import Flow, Transport, cheapest_flow
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.beliefs import Beliefs, beliefs_for, runs_for
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.relaxation import Relaxation
from rotation_core.solvers.search.stints import kept_by_stints


class Rival(NamedTuple):
    """HiGHS at work on the second core, with a record of its own."""

    record: Record
    clock: Clock
    outcome: Future[None]
    leads: bool


class State:
    """`start` is the best schedule without limits, and `pool` holds the schedules to recombine."""

    def __init__(self, record: Record, start: Ints, clock: Clock) -> None:
        self.record, self.start = record, start
        self.instance = instance = record.instance
        self.last_clock = clock
        if instance.wishes and instance.evenness.terms:
            # Wishes are seldom proven, and would leave no time for fairness.
            clock = clock.on_trial(tuning.SHARE_BEFORE_FAIRNESS, lambda: not record.valid)
        self.whole_clock = self.clock = clock
        self.reseed()
        self.n_days = instance.shape[2]
        self.is_tiny, self.is_large = instance.n_cells <= tuning.TINY, instance.n_cells > tuning.LARGE
        self.only_limits_repeats = all(limit.limits_repeats for limit in instance.limits)
        self.pool: list[Ints] = []
        self.runs = runs_for(instance, self.is_large)
        self.rival: Rival | None = None
        self._papers: list[Ints | None] = []
        self._counted: tuple[Transport, Flow] | None = None

    def reseed(self) -> None:
        self.rng = np.random.default_rng(self.instance.rules.draw or 0)

    def end_rival(self, is_wanted: bool = True) -> None:
        """Stop it, and take what it has found unless the search has a proof."""
        if rival := self.rival:
            self.rival = None
            rival.clock.cancel()
            if is_wanted and not self.record.cheapest:
                wait([rival.outcome], tuning.SECONDS_TO_STOP + 0.2)
                self.record.take_from(rival.record)

    @property
    def best(self) -> Ints:
        assert self.record.assignment is not None, "the schedule without limits is always on record"
        return self.record.assignment

    def flow(self, clock: Clock) -> tuple[Transport, Flow]:
        """The cheapest counts, whatever the order of the days."""
        if self._counted is None:
            days = range(self.n_days)
            caps = pair_caps(self.instance, days, self.instance.limits, clock)
            table = count_table(self.instance, caps, days)
            flow = cheapest_flow(table, clock)
            if flow is None:
                raise NoSchedule
            self._counted = table, flow
            self.record.raise_floor(units=total_units(table, flow.counts))
        return self._counted

    def the_papers(self, clock: Clock) -> Ints | None:
        """Its heuristic's schedule, if it has one. It is worked out only once."""
        if not self._papers:
            self._papers.append(None)
            with suppress(DeadEndError, TimeLimitError):
                self._papers[0] = day_by_day(self.instance, clock)
        return self._papers[0]

    @cached_property
    def reduced(self) -> Floats:
        """Workers × (tasks, then no task): the costs, less the prices of the flow if there is one."""
        if self._counted:
            return self._counted[1].reduced[: self.instance.shape[0]].astype(np.float64)
        table = self.instance.units.table
        return np.pad(table if table.ndim == 2 else table.mean(axis=2), [(0, 0), (0, 1)]).astype(np.float64)

    @cached_property
    def pairs(self) -> Bools | None:
        return _promising_pairs(self.instance, self.reduced[:, :-1])

    @cached_property
    def program(self) -> Program | None:
        return Program(self.instance, self.pairs) if fits(self.instance, self.pairs) else None

    def program_with_the_best(self) -> Program:
        """A narrowed program may lack some cells of a schedule that another method found."""
        assert self.program
        if self.pairs is None or self.program.is_in(self.best).sum() == self.best.size:
            return self.program
        return Program(self.instance, self.pairs | (counts_of(self.best, self.instance.shape[1]) > 0))

    @property
    def may_be_evened(self) -> bool:
        instance = self.instance
        is_quick = instance.n_cells <= tuning.EVEN_CELLS_A_SECOND * min(self.clock.seconds, 600)
        return self.record.valid and bool(instance.evenness.terms) and (is_quick or not instance.replan)

    @cached_property
    def relaxation(self) -> Relaxation:
        program = self.program
        assert program
        return Relaxation(program, program.cost + program.aims["breaches"] * 2 * self.instance.breach_price)

    @cached_property
    def beliefs(self) -> Beliefs | None:
        instance = self.instance
        found = None if self.is_tiny or self.rounds_well else beliefs_for(instance, self.pairs, self.reduced)
        work = sum(tally.work for tally in found.tallies) if found and not self.is_large else 0
        return found if work <= tuning.MOST_TALLY_WORK * instance.n_cells else None

    @property
    def rounds_well(self) -> bool:
        """Limits on repetition alone have a tight LP, and rounding that is then the best way."""
        instance = self.instance
        return bool(self.only_limits_repeats and instance.top_price and not instance.wishes and self.program)

    @property
    def has_mainly_runs(self) -> bool:
        """A minimum time on a task, and few enough other limits that runs can be dealt out."""
        return self.instance.least_run > 1 and len(self.instance.limits) <= tuning.MOST_LIMITS_WITH_RUNS

    @property
    def has_stints(self) -> bool:
        has_runs = any(limit.scope.groups != [(SPARE,)] for limit in kept_by_stints(self.instance))
        return bool(not self.is_tiny and has_runs and self.program)

    @property
    def is_a_roster(self) -> bool:
        """Neither local search nor belief propagation suits its rules, but the program can be built."""
        return bool(self.is_hard_to_mend and not self.beliefs and self.program)

    @property
    def is_hard_to_mend(self) -> bool:
        """Local search is poor at awkward rows, and at empty places."""
        return self.instance.has_awkward_rows or self.instance.is_loose


def _promising_pairs(instance: Instance, reduced: Floats) -> Bools | None:
    """None if the program can have all the pairs."""
    n_workers, n_tasks, n_days = instance.shape
    allowed = ever_allowed(instance.problem)
    gaps = [limit.least_gap for limit in instance.limits]
    width = max(tuning.WHOLE_PROGRAM // (n_workers * n_days), tuning.FEWEST_TASKS, 3 * max(gaps, default=0))
    if allowed.sum() <= width * n_workers and allowed.sum(axis=1).max() <= 2 * width:
        return None
    keys = np.where(allowed, reduced, np.inf) + np.random.default_rng(0).random(allowed.shape)
    pairs: Bools = keys <= np.sort(keys, axis=1)[:, min(width, n_tasks) - 1, None]
    pairs |= keys <= np.sort(keys, axis=0)[min(width // 2, n_workers) - 1]
    for rows in (instance.fixed, instance.previous):
        worker, day = np.nonzero(rows >= 0)
        pairs[worker, rows[worker, day]] = True
    return pairs & allowed


def fits(instance: Instance, pairs: Bools | None) -> bool:
    """Whether the program is small enough to build."""
    n_workers, _, n_days = instance.shape
    width = int((ever_allowed(instance.problem) if pairs is None else pairs).sum(axis=1).max())
    entries = sum(
        limit.entries(width, n_days) * limit.share_of_cells for limit in (*instance.limits, *instance.wishes)
    )
    return width * n_workers * n_days * max(entries / 10, 1) <= tuning.LARGEST_PROGRAM
