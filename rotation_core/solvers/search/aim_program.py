"""The program for one aim: that aim is its cost, and rows hold the earlier ones as good as they are."""

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.evenness import Spread
from rotation_core.solvers.forms.rows import MISSING
from rotation_core.solvers.highs import Constraints, minimise, whole_bound
from rotation_core.solvers.instance import AIMS
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.diving import Part
from rotation_core.solvers.search.program import Program

_COMFORTABLE_WEIGHT = 1e5
# HiGHS keeps rows only to about this much, so its bounds are no finer.
_TOLERANCE = 1e-9


class AimProgram:
    """The program, with further variables for the aims that are not linear."""

    def __init__(self, program: Program, record: Record, aim: str | None) -> None:
        self.program, self.record, self.upper = program, record, program.upper
        self.aim = None if record.any_will_do else aim
        self.fractions: Floats | None = None
        self.is_a_glance = False
        self._blocks = [program.limit_rows, program.day_rows]
        self._least = [np.full(len(program.limit_most), -np.inf), program.day_least]
        self._most = [program.limit_most, program.day_most]
        self._holding: list[int] = []
        earlier = AIMS[: AIMS.index(aim)] if aim else ()
        self.given = {name: getattr(record.score, name) if record.valid else 0 for name in earlier}
        for name, most in self.given.items():
            self.hold(name, most)
        self.cost, self.constant = self.objective(self.aim) if self.aim else (np.zeros(len(self.upper)), 0)
        # Every schedule's value is a multiple of this, apart from the constant.
        self.step = max(int(np.gcd.reduce(self.cost.astype(np.int64))), 1)

    def solve(
        self, clock: Clock, cells: Bools | None, whole_days: float = np.inf, is_bound: bool = True
    ) -> Ints | None:
        program, record = self.program, self.record
        kept, whole = np.ones(len(self.cost), bool), np.zeros(len(self.cost), bool)
        kept[: program.n_cells] = True if cells is None else cells
        is_schedule = whole_days >= program.instance.shape[2]
        whole[: len(program.upper)] = is_schedule & program.is_whole
        whole[: program.n_cells] = program.day < whole_days
        is_warm = is_schedule and record.valid and self.aim in program.aims
        outcome = minimise(
            self.cost[kept],
            self.constraint(kept),
            self.upper[kept],
            clock,
            whole=whole[kept],
            is_a_glance=self.is_a_glance,
            step=self.step,
            start=self._start()[kept[: program.n_cells]] if is_warm else None,
        )
        is_bound &= program.complete
        if outcome.values is None:
            if outcome.proven and is_bound and not record.valid:
                raise NoSchedule
            return None
        values = np.zeros(len(kept), np.int64)
        values[kept], self.fractions = outcome.values, outcome.fractions
        floor = self.constant + self.step * whole_bound(
            (outcome.bound - _TOLERANCE * abs(outcome.bound)) / self.step
        )
        if is_schedule:
            found = record.offer(program.assignment(values))
            if outcome.proven and self.aim:
                floor = min(self.constant + round(float(self.cost @ values)), getattr(found, self.aim))
        if self.aim and is_bound:
            record.raise_floor(self.given, **{self.aim: floor})
        return values

    def _start(self) -> Floats:
        assert self.record.assignment is not None
        return self.program.is_in(self.record.assignment).astype(float)

    @property
    def whole(self) -> Part:
        is_whole = np.pad(self.program.is_whole, (0, len(self.cost) - len(self.program.upper)))
        return Part(self.cost, self.constraint(np.ones(len(self.cost), bool)), self.upper, is_whole)

    def objective(self, aim: str) -> tuple[Floats, int]:
        """Each variable's cost, and a constant."""
        if aim in self.program.aims:
            return np.pad(self.program.aims[aim], (0, len(self.upper) - len(self.program.upper))), 0
        start, terms = len(self.upper), self.program.instance.evenness.terms.get(aim, [])
        parts = [self._steps(term) for term in terms]
        return np.concatenate([np.zeros(start), *(cost for cost, _ in parts)]), sum(base for _, base in parts)

    def hold(self, aim: str, most: int) -> None:
        weights, constant = self.objective(aim)
        if weights.any():
            size = max(np.abs(weights).max() / _COMFORTABLE_WEIGHT, 1.0)
            self._holding.append(sum(map(len, self._most)))
            self._add(
                csr_array(weights[None] / size),
                np.array([-np.inf]),
                np.array([(most - constant + 0.5) / size]),
            )

    @property
    def holds_an_aim(self) -> Bools:
        """For each row."""
        return np.isin(np.arange(sum(map(len, self._most))), self._holding)

    def constraint(self, kept: Bools) -> Constraints:
        blocks = [
            csr_array((one.data, one.indices, one.indptr), (one.shape[0], len(kept))) for one in self._blocks
        ]
        return Constraints(
            vstack(blocks, format="csr")[:, kept], np.concatenate(self._least), np.concatenate(self._most)
        )

    def _add(self, block: csr_array, least: Floats, most: Floats) -> None:
        self._blocks.append(block)
        self._least.append(least)
        self._most.append(most)

    def _steps(self, term: Spread) -> tuple[Floats, int]:
        """Each count as a sum of steps, which cost more and more: n² is 1 + 3 + 5 + ..."""
        cells = term.scope.cells(self.program.rows)[:, :, term.span]
        worth = np.where(cells == MISSING, 0, term.worth_of(self.program.task[cells]))
        sizes = worth.max(axis=3).sum(axis=2)
        values = np.array([term.value(np.full(sizes.shape, count)) for count in range(sizes.max() + 1)])
        nth, *owner = np.nonzero(np.arange(sizes.max())[:, None, None] < sizes)
        steps = len(self.upper) + np.arange(len(nth))
        self.upper = np.concatenate([self.upper, np.ones(len(steps))])
        used = np.nonzero(cells != MISSING)
        row: Ints = np.concatenate(
            [np.ravel_multi_index(where, sizes.shape) for where in (used[:2], tuple(owner))]
        )
        signs = np.concatenate([worth[used], np.full(len(steps), -1.0)])
        block = coo_array((signs, (row, np.concatenate([cells[used], steps]))), (sizes.size, len(self.upper)))
        self._add(block.tocsr(), np.zeros(sizes.size), np.zeros(sizes.size))
        return np.diff(values, axis=0)[nth, *owner].astype(float), int(values[0].sum())
