"""Schedules by belief propagation, for floors whose rules are within a shift or count cells.

Every cell has a share: how likely it is, among good schedules, that this worker has this task then. Each
worker's chain and each row of places tells its cells what it makes of them, given what the others say. The
shares are fed back with growing strength until they are all 0 or 1. Since a chain holds only valid rows,
rules are kept as the places settle, where rounding a linear relaxation would break them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, cycle, repeat

import numpy as np
from scipy.sparse import csr_array

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.evenness import Squares
from rotation_core.solvers.forms.rows import MISSING
from rotation_core.solvers.highs import whole_bound
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.search.chains import (
    DOUBLE,
    LAYOUTS,
    MOST_ENTRIES,
    SINGLE,
    Chains,
    Reals,
    entries_of,
)
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.tallies import Tallies, tallies_of

_WISH_PENALTY = 7.0
_PRICE_STEP, _MOMENTUM = 0.22, 0.7
_PASSES_A_SLOT = 4
_MOST_DOUBLES = 30_000
# The counting rows that a cell may stand in.
_MOST_ROWS = 200
_MOST_CELLS = 1_500_000
# How hard each aim after cost pulls, as the log of the odds for each turn.
_PULLS = {"shares": 4.0, "turns": 2.0, "tasks": 0.7}


@dataclass(frozen=True)
class Run:
    """A longer run gives a cheaper schedule. So does a colder one, until it fails to settle.

    Attributes:
        steps: until the feedback has its full strength.
        heat: the temperature, as a part of the usual difference in cost between a worker's options.
        evenness: scales the pull of the aims after cost.
        own: how fully a cell's own share is taken out of what its row tells it. Less suits runs on a task.
        recency: below 1, the feedback follows the mean of the last shares.
        memory: how much the cells of the best schedule so far are favoured.
        noise: the most by which chance favours a cell, as a log of odds.
        overtime: the multiple of `steps` after which a run that has not settled is rounded.
        by_prices: rows give one price to all their cells. That suits rules between neighbouring periods.
    """

    steps: int
    heat: float
    evenness: float = 1.0
    damping: float = 0.3
    feedback: float = 2.0
    own: float = 1.0
    recency: float = 1.0
    memory: float = 0.0
    noise: float = 0.05
    overtime: float = 1.8
    by_prices: bool = False


_RUSHED = Run(steps=20, heat=0.45, evenness=0.5, damping=0.6, feedback=3.5, overtime=1.2)
_PATIENT = Run(steps=45, heat=0.3, damping=0.5, feedback=3.0, overtime=1.5)
_FOR_EVENNESS = Run(steps=100, heat=1.0, damping=0.4, feedback=3.5, overtime=1.5)
_FOR_RUNS = Run(steps=120, heat=0.23, damping=0.4, feedback=1.05, own=0.85, noise=0.2)
_FOR_COST = (
    Run(steps=120, heat=0.18),
    Run(steps=120, heat=0.13, feedback=1.6, noise=0.5),
    Run(steps=120, heat=0.14, feedback=2.5, own=0.7, noise=0.2),
)
_NEAR_THE_BEST = (
    Run(steps=50, heat=0.18, memory=0.6, noise=0.8, overtime=2.2),
    Run(steps=50, heat=0.15, feedback=2.5, own=0.8, memory=0.35, noise=0.6, overtime=2.2),
)
_BY_PRICES = (
    Run(
        steps=120, heat=0.1, damping=0.35, feedback=8.0, recency=0.2, by_prices=True, noise=0.3, overtime=1.4
    ),
    Run(steps=150, heat=0.1, damping=0.4, feedback=5.0, by_prices=True, noise=0.3, overtime=1.2),
)


def runs_for(instance: Instance, is_large: bool) -> Iterator[Run]:
    """They differ, since no one suits every floor, and their schedules are then combined."""
    if is_large:
        return chain([_RUSHED], repeat(_PATIENT if instance.top_price else replace(_FOR_EVENNESS, steps=60)))
    if not instance.top_price:
        return chain([replace(_FOR_EVENNESS, steps=60)], repeat(_FOR_EVENNESS))
    if instance.least_run > 1:
        return cycle([_FOR_RUNS, _FOR_RUNS, _NEAR_THE_BEST[1]])
    ties_neighbours = all(limit.ties_neighbours for limit in instance.limits)
    others = _BY_PRICES if ties_neighbours else _FOR_COST[1:]
    return chain(_FOR_COST[:1], cycle([*others[:1], *_NEAR_THE_BEST, *others[1:], *_NEAR_THE_BEST]))


def beliefs_for(instance: Instance, pairs: Bools | None, reduced: Floats) -> "Beliefs | None":
    """None if some must neither fits a chain nor counts cells.

    `reduced` is the cost of each pair in the flow.
    """
    limits = [*instance.limits, *instance.wishes]
    allowed = instance.units.allowed
    options = (
        (allowed if allowed.ndim == 2 else allowed.any(axis=2)) & (True if pairs is None else pairs)
    ).sum(axis=1)
    layouts = [layout for layout in LAYOUTS if entries_of(layout, options) <= MOST_ENTRIES]
    if (
        not layouts
        or not instance.fills_a_set_number
        or instance.replan
        or options.sum() * instance.shape[2] > _MOST_CELLS
    ):
        return None
    layout = max(
        layouts, key=lambda one: sum(limit.fits(one) * (1 if limit.weight else 10) for limit in limits)
    )
    others = [limit for limit in limits if not limit.fits(layout)]
    if (
        sum(limit.entries(int(options.max()), instance.shape[2]) * limit.share_of_cells for limit in others)
        > _MOST_ROWS
    ):
        return None
    program = Program(instance, pairs, limits=others)
    rows = program.limit_rows
    cells, slacks = rows[:, : program.n_cells], abs(rows[:, program.n_cells :])
    sums, sizes = cells.sum(axis=1), np.diff(cells.indptr)
    weight = slacks @ program.aims["unmet"][program.n_cells :]
    counts = (
        (np.abs(sums) == sizes) & (abs(cells).sum(axis=1) == sizes) & (slacks.sum(axis=1) == (weight > 0))
    )
    if (~counts & (weight == 0)).sum() > 0.02 * instance.present.size:
        return None
    kept = np.flatnonzero(counts)
    bound, is_most = program.limit_most[kept], sums[kept] >= 0
    penalty = _WISH_PENALTY * np.minimum(weight[kept], 2)
    tallies = tallies_of(
        abs(cells[kept]), np.where(is_most, 0, -bound), np.where(is_most, bound, np.inf), penalty
    )
    chains = Chains(
        program,
        layout,
        [limit for limit in limits if limit.fits(layout)],
        _WISH_PENALTY,
        SINGLE if program.n_cells > _MOST_DOUBLES else DOUBLE,
    )
    return Beliefs(program, chains, tallies, reduced)


class Beliefs:
    def __init__(self, program: Program, chains: Chains, tallies: list[Tallies], reduced: Floats) -> None:
        self.program, self.instance, self.chains = program, program.instance, chains
        n_workers, n_tasks, n_days = self.instance.shape
        places = slice(n_days * n_workers, n_days * (n_workers + n_tasks))
        rows = csr_array(program.day_rows[places][:, : program.n_cells])
        self.places = tallies_of(rows, program.day_least[places], program.day_most[places])
        self.tallies = [*self.places, *tallies]
        self.prices: list[Reals] = []
        self.cost = program.aims["units"][: program.n_cells]
        own = reduced[program.worker, program.task]
        # What the flow pays for each task is a head start for the places' messages.
        table = np.where(program.task == NO_TASK, 0, self.cost) - own
        paid = np.bincount(program.task + 1, table) / np.maximum(np.bincount(program.task + 1), 1)
        self.paid = np.append(paid[program.task + 1] - paid[0] * (program.task == NO_TASK).any(), 0)
        options = np.sort(
            np.where(program.rows.cell == MISSING, np.inf, np.append(own, 0)[program.rows.cell]), axis=1
        )[:, :10]
        gaps = options - np.nan_to_num(options[:, :1], posinf=0)
        self.spread = (
            float(np.median(gaps[np.isfinite(gaps) & (gaps > 0)]))
            if self.instance.top_price and (np.nan_to_num(gaps, posinf=0) > 0).any()
            else 1.0
        )
        self.pulls = [
            _Pull(program, term, _PULLS[aim] / self.instance.evenness.steps[aim])
            for aim, terms in self.instance.evenness.terms.items()
            for term in terms
            if isinstance(term, Squares)
        ]

    def schedule(self, run: Run, rng: np.random.Generator, clock: Clock, best: Ints | None) -> Ints:
        """It fills every day, and nearly always keeps the limits. Short of time, the run is hurried."""
        temperature, seconds = run.heat * self.spread, max(0.75 * clock.left, 1e-3)
        bias = -self.cost / temperature + run.noise * rng.random(len(self.cost))
        if best is not None:
            bias += run.memory * (best[self.program.worker, self.program.day] == self.program.task)
        self.chains.restart()
        self._start_at(temperature, run.by_prices)
        finish, steer, held = clock.within(seconds), np.zeros(len(bias)), np.zeros(len(bias))
        for step in range(int(run.overtime * run.steps)):
            shares = self._pass(bias + steer, run)
            progress = max(step / run.steps, 1.2 * (1 - finish.left / seconds))
            held += run.recency * (shares - held)
            steer = run.feedback * max(progress - 0.1, 0) * held
            for pull in self.pulls:
                steer += run.evenness * pull.fields(shares, run.evenness, is_first=not step)
            clock.report()
            if not step % 4 and self._has_settled(shares):
                return self.program.rounded(shares, clock.with_grace())
            if finish.left < -0.2 * seconds:
                break
        return self._slot_by_slot(bias + steer, shares, run, clock.with_grace())

    def _pass(self, fields: Floats, run: Run) -> Reals:
        shares, odds = self.chains.shares(fields + sum(tally.fields() for tally in self.tallies))
        for tally in self.tallies:
            if run.by_prices:
                tally.reprice(shares, run.damping)
            else:
                tally.update(odds, run.damping, run.own)
        return shares

    def _slot_by_slot(self, fields: Floats, shares: Reals, run: Run, clock: Clock) -> Ints:
        """Settle one slot of every shift, let the beliefs catch up, and go on to the next."""
        program, instance, slots = self.program, self.instance, self.chains.layout.cycle
        schedule = np.empty(instance.present.shape, np.int64)
        for slot in range(slots):
            for _ in range(_PASSES_A_SLOT if slot else 0):
                shares = self._pass(fields, run)
            for day in range(slot, instance.shape[2], slots):
                clock.tick()
                cells = program.on(day)
                table = program.table(day, -np.log(shares[cells] + 1e-30), elsewhere=100)
                table[~instance.options(day)] = np.inf
                column = instance.days[day].assign(table)
                assert column is not None, "the schedule without limits fills every day"
                schedule[:, day] = column
                is_chosen = schedule[program.worker[cells], day] == program.task[cells]
                is_known = np.isin(program.worker[cells], program.worker[cells][is_chosen])
                fields[cells] = np.where(is_chosen | ~is_known, 0, -np.inf)
        return schedule

    def bound(self, steps: int, heats: tuple[float, float], clock: Clock) -> int:
        """Price the rows as the temperature falls, and give each worker the cheapest row at those prices."""
        self.chains.restart()
        temperatures = self.spread * np.geomspace(*heats, steps)
        self._start_at(temperatures[0], True)
        last = [tally.messages * temperatures[0] for tally in self.tallies]
        for before, temperature in zip([temperatures[0], *temperatures], temperatures, strict=False):
            if clock.left <= 0:
                temperature = before
                break
            for at, tally in enumerate(self.tallies):
                prices, last[at] = last[at], tally.messages * before
                tally.messages[:] = (last[at] + _MOMENTUM * (last[at] - prices)) / temperature
            fields = sum(tally.fields() for tally in self.tallies) - self.cost / temperature
            shares = self.chains.shares(fields)[0]
            for tally in self.tallies:
                tally.reprice(shares, _PRICE_STEP)
        self.prices = [tally.messages * temperature for tally in self.tallies]
        paid = [tally.paid() for tally in self.tallies]
        cheapest = self.chains.cheapest(self.cost - temperature * sum(by_cell for by_cell, _ in paid))
        return whole_bound(cheapest + temperature * sum(least for _, least in paid))

    def _start_at(self, temperature: float, by_prices: bool) -> None:
        for at, tally in enumerate(self.tallies):
            if self.prices and by_prices:
                tally.messages[:] = self.prices[at] / temperature
            else:
                tally.messages[:] = self.paid[tally.members[0]] / temperature if tally in self.places else 0

    def _has_settled(self, shares: Reals) -> bool:
        chosen = np.append(shares > 0.5, False)
        return chosen.sum() == self.instance.present.size and all(
            tally.are_kept(chosen) for tally in self.tallies
        )


class _Pull:
    """A sum of squares pulls on each cell by what that cell would add to the count that the others give."""

    def __init__(self, program: Program, term: Squares, strength: float) -> None:
        cells = term.scope.cells(program.rows)[:, :, term.span]
        *owner, _, _ = where = np.nonzero(cells != MISSING)
        self.cells = cells[where]
        self.worth = term.worth_of(program.task[self.cells])
        self.owner = np.ravel_multi_index(tuple(owner), term.square.shape)
        self.n_cells = program.n_cells
        self.square = strength * term.square.ravel()
        self.linear = strength * term.linear.ravel()
        self.shape = term.square.shape
        self.counts = np.zeros(term.square.size)
        self.is_used = (np.bincount(self.owner, minlength=term.square.size) > 0).reshape(self.shape)

    def fields(self, shares: Reals, evenness: float, is_first: bool) -> Floats:
        own = shares[self.cells]
        parts = own * self.worth, own * (1 - own) * self.worth**2
        counts, give = (np.bincount(self.owner, part, len(self.counts)) for part in parts)
        # Newton's step, since the counts answer to the pull at once.
        self.counts += (counts - self.counts) / (1 if is_first else 2 + 4 * evenness * self.square * give)
        slope = (2 * self.square * self.counts + self.linear).reshape(self.shape)
        slope -= (slope * self.is_used).sum(axis=0) / np.maximum(self.is_used.sum(axis=0), 1)
        return np.asarray(
            np.bincount(self.cells, -slope.ravel()[self.owner] * self.worth, self.n_cells), float
        )
