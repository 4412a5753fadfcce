"""The program with fractions allowed: a bound from its prices, and schedules from slowly hardening it.

The primal-dual hybrid gradient method needs only two sparse products a step. Any prices at all give a
valid bound, so it may stop early. To get a schedule, the same steps go on while each cell earns a reward
in proportion to its own value. As the reward grows every cell drifts to 0 or 1, and the prices keep the
rules in force meanwhile, so all the days settle together.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import vstack

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import whole_bound
from rotation_core.solvers.search.program import Program

Singles = NDArray[np.float32]

_OPTIONS_A_DAY = 10
_STEPS_A_STAGE = 20
# The reward runs between these multiples of the usual difference in cost between a worker's options.
_FIRST_REWARD, _LAST_REWARD = 0.02, 4.0


class _Steps:
    """The method's state, over the variables in `columns`."""

    def __init__(self, relaxation: "Relaxation", columns: Ints) -> None:
        matrix = relaxation.matrix[:, columns]
        size, upper = abs(matrix), relaxation.program.upper[columns]
        self.rows = np.flatnonzero((size @ upper > relaxation.most) | (relaxation.least > 0))
        self.matrix = matrix[self.rows].astype(np.float32)
        self.transposed = self.matrix.T.tocsr()
        self.primal_step = (1 / np.maximum(size[self.rows].sum(axis=0), 1)).astype(np.float32)
        self.dual_step = (1 / np.maximum(size[self.rows].sum(axis=1), 1e-3)).astype(np.float32)
        self.least = relaxation.least[self.rows].astype(np.float32)
        self.most = relaxation.most[self.rows].astype(np.float32)
        self.upper = upper.astype(np.float32)
        self.values: Singles = relaxation.values[columns].astype(np.float32)
        self.prices: Singles = relaxation.prices[self.rows].astype(np.float32)

    def run(self, steps: int, cost: Singles, weight: float, anchored: bool, clock: Clock) -> None:
        """`anchored` is Halpern's form of the method, which converges faster on a fixed cost."""
        primal, dual = self.primal_step / np.float32(weight), self.dual_step * np.float32(weight)
        least, most = self.least * dual, self.most * dual
        first_values, first_prices = values, prices = self.values, self.prices
        for step in range(steps):
            clock.tick()
            self.values = np.minimum(
                np.maximum(values - primal * (cost + self.transposed @ prices), 0), self.upper
            )
            ahead = 2 * self.values - values
            raised = prices + dual * (self.matrix @ ahead)
            self.prices = raised - np.minimum(np.maximum(raised, least), most)
            if anchored:
                pull, mirrored = np.float32(1 / (step + 2)), 2 * self.prices - prices
                values = ahead + pull * (first_values - ahead)
                prices = mirrored + pull * (first_prices - mirrored)
            else:
                values, prices = self.values, self.prices

    def satisfy(self, steps: int, cost: Singles, rng: np.random.Generator, clock: Clock) -> None:
        """Hold the reward steady. The price of a broken row keeps rising until something gives way."""
        with suppress(TimeLimitError):
            for _ in range(steps // _STEPS_A_STAGE):
                if self.keeps_rows():
                    return
                wobble = 0.15 * rng.standard_normal(len(cost), np.float32)
                self.run(_STEPS_A_STAGE, cost - self.values - wobble, 12.0, False, clock)

    def is_whole(self) -> bool:
        return bool(np.abs(self.values - np.round(self.values)).max() < 0.05) and self.keeps_rows()

    def keeps_rows(self) -> bool:
        sums = self.matrix @ np.round(self.values)
        return bool((sums <= self.most + 1e-6).all() and (sums >= self.least - 1e-6).all())


class Relaxation:
    def __init__(self, program: Program, cost: Floats) -> None:
        self.program = program
        self.matrix = vstack([program.limit_rows, program.day_rows], format="csr")
        self.least = np.concatenate([np.full(len(program.limit_most), -np.inf), program.day_least])
        self.most = np.concatenate([program.limit_most, program.day_most])
        self.scale = self._usual_spread(cost)
        self.cost = cost / self.scale
        self.values, self.prices = np.zeros(len(cost)), np.zeros(len(self.most))
        self._steps = _Steps(self, np.arange(len(cost)))

    def _usual_spread(self, cost: Floats) -> float:
        """How far apart a worker's cheapest few options lie."""
        program = self.program
        cells = program.rows.cell
        options = np.sort(np.where(cells >= 0, cost[cells], np.inf), axis=1)[:, :_OPTIONS_A_DAY]
        options -= np.nan_to_num(options[:, :1], posinf=0)
        gaps = options[np.isfinite(options) & (options > 0)]
        return float(np.median(gaps)) if gaps.size else 1.0

    def improve(self, steps: int, clock: Clock) -> None:
        try:
            self._steps.run(steps, self.cost.astype(np.float32), 1.0, True, clock)
        finally:
            self.values = self._steps.values.astype(np.float64)
            self.prices[self._steps.rows] = self._steps.prices

    def reduced(self) -> tuple[Floats, float]:
        """Reduced costs, and the bound that goes with them, over the program's own cells."""
        reduced = self.cost + self.matrix.T @ self.prices
        side = np.where(self.prices > 0, self.most, np.where(self.prices < 0, self.least, 0))
        bound = (np.minimum(reduced, 0) * self.program.upper).sum() - (self.prices * side).sum()
        return reduced * self.scale, float(bound * self.scale)

    def bound(self, clock: Clock) -> int:
        """Price the limits, solve each day exactly over all its options, and add up."""
        program, instance = self.program, self.program.instance
        if not program.complete and not all(limit.packing for limit in (*instance.limits, *instance.wishes)):
            return 0
        prices = np.maximum(self.prices[: len(program.limit_most)], 0) * self.scale
        tolls = program.limit_rows.T @ prices
        extra = slice(program.n_cells, None)
        total = (np.minimum(program.cost[extra] + tolls[extra], 0) * program.upper[extra]).sum() - (
            prices * program.limit_most
        ).sum()
        for day, today in enumerate(instance.days):
            clock.tick()
            table = instance.prices(day) + program.table(day, tolls[program.on(day)], elsewhere=0)
            total += table[instance.everyone, today.assign(table)].sum()
        return whole_bound(float(total))

    def round_gradually(self, steps: int, rng: np.random.Generator, clock: Clock) -> Ints:
        """A schedule that fills every day and nearly always keeps the limits."""
        program = self.program
        reduced = self.reduced()[0][: program.n_cells]
        wanted = min(_OPTIONS_A_DAY * program.rows.cell[:, 0].size, program.n_cells)
        # Cells that the fractions use come first, and chance settles ties among the rest.
        keys = reduced / self.scale - 1e3 * self.values[: program.n_cells] + 1e-3 * rng.random(len(reduced))
        cells = np.sort(np.argsort(keys)[:wanted])
        columns = np.concatenate([cells, np.arange(program.n_cells, len(self.cost))])
        state, cost = _Steps(self, columns), self.cost[columns].astype(np.float32)
        hardens = (~program.is_slack[columns]).astype(np.float32)
        stages, seconds = steps // _STEPS_A_STAGE, 0.8 * clock.left
        finish = clock.within(seconds)
        for stage in range(stages):
            done = max(stage / stages, 1 - finish.left / max(seconds, 1e-9))
            if done >= 1 or state.is_whole():
                break
            reward = _FIRST_REWARD * (_LAST_REWARD / _FIRST_REWARD) ** done
            wobble = 0.1 * rng.standard_normal(len(cost), np.float32)
            shaped = cost - np.float32(reward) * hardens * (state.values + wobble)
            state.run(_STEPS_A_STAGE, shaped, 4 * reward + 0.05, False, clock)
        if not program.instance.soft:
            state.prices /= np.float32(_LAST_REWARD)
            state.satisfy(steps // 2, cost / np.float32(_LAST_REWARD), rng, clock.within(clock.left / 2))
        shares = np.zeros(len(self.cost))
        shares[columns] = state.values
        return self.program.rounded(shares, clock)

    def satisfy(self, steps: int, rng: np.random.Generator, clock: Clock) -> Ints:
        """The same with no regard to cost, for a program whose every solution is optimal."""
        state = _Steps(self, np.arange(len(self.cost)))
        state.satisfy(steps, np.zeros(len(self.cost), np.float32), rng, clock)
        return self.program.rounded(state.values.astype(np.float64), clock)
