"""Column generation: a small LP picks among whole rows, and its prices say which rows to add.

Each row keeps its worker's own limits, so this bound is far tighter than that of the cells. Schedules come
from diving: settle the worker whom the LP is surest of, price the others again, and so on.
"""

import numpy as np
from scipy.sparse import csc_array, eye_array, hstack, vstack

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers import tuning
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.highs import Constraints, GrowingProgram, whole_bound
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.own_graphs import own_graphs
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.row_graphs import Graph, Paths

# All the later aims together weigh less than this, where one unmet wish weighs at least 1.
_LATER = 0.3
# The LP is solved to within this much. Closer takes many more rounds, and bounds are whole numbers anyway.
_NEAR = 0.3
# How far the prices are held to the best so far. Without that they swing, and take twice the rounds.
_STEADY = 0.6
_MOST_ROUNDS, _ROUNDS_IN_A_DIVE = 400, 8
# The rows that the LP keeps, for each of its constraints.
_ROWS_IN_LP = 1.5


def columns_for(instance: Instance, limits: list[Limit], clock: Clock) -> "Columns | None":
    most_edges = tuning.EDGES_A_SECOND * min(max(clock.seconds, 10), 60)
    found = own_graphs(instance, limits, most_edges, clock)
    return found and Columns(Program(instance, limits=found.left_out), *found)


class Columns:
    """The LP's variables are the program's other than cells, dear stand-ins for any shortfall, and rows.

    A row `is_sound` if it also keeps those of its worker's musts that their graph lacks.
    """

    def __init__(self, program: Program, graphs: list[Graph], left_out: list[Limit]) -> None:
        self.own_musts = [limit for limit in left_out if limit.is_personal and not limit.weight]
        self.program, self.graphs, n_cells = program, graphs, program.n_cells
        self.n_workers, _, n_days = program.instance.shape
        places = slice(self.n_workers * n_days, None)
        matrix = vstack([program.limit_rows, program.day_rows[places]], format="csr")
        least = np.concatenate([np.full(len(program.limit_most), -np.inf), program.day_least[places]])
        most = np.concatenate([program.limit_most, program.day_most[places]])
        binds = (least > 0) | (abs(matrix) @ program.upper > most)
        matrix, self.least, self.most = matrix[binds], least[binds], most[binds]
        self.by_cell, self.others = csc_array(matrix[:, :n_cells]), csc_array(matrix[:, n_cells:])
        self.other_cost, self.other_upper = program.aims["unmet"][n_cells:], program.upper[n_cells:]
        self.cell_cost = _later_aims(program)
        self.cells = program.rows.cell.transpose(2, 1, 0)
        heaviest = max((wish.weight for wish in program.instance.wishes), default=1)
        stand_ins = eye_array(len(self.most))
        block = hstack([self.others, stand_ins, -stand_ins], format="csr")
        block.resize((len(self.most) + self.n_workers, block.shape[1]))
        ones, self.first_row = np.ones(self.n_workers), block.shape[1]
        self.lp = GrowingProgram(
            np.concatenate([self.other_cost, np.full(2 * len(self.most), 10.0 * heaviest * n_days)]),
            Constraints(block, np.append(self.least, ones), np.append(self.most, ones)),
            np.concatenate([self.other_upper, np.full(2 * len(self.most), np.inf)]),
        )
        self.rows, self.owner = np.empty((0, n_days), np.int64), np.empty(0, np.int64)
        self.cost, self.known = np.empty(0), dict[bytes, int]()
        self.settled, self.is_sound = np.full(self.n_workers, -1), np.empty(0, bool)
        self.in_lp = np.empty(0, np.int64)
        self.shares, self.prices = np.empty(0), np.zeros(len(self.most))

    def bound(self, clock: Clock, enough: float = np.inf) -> int:
        """On the weight of the unmet wishes. It stops once that is above `enough`."""
        return whole_bound(self._generate(enough + 2 * _LATER, _MOST_ROUNDS, clock) - _LATER - 1e-6)

    def dive(self, record: Record, kept: Bools, rng: np.random.Generator, clock: Clock) -> None:
        """Plan afresh all but the workers `kept`, who follow the record's schedule.

        When the time is up, those who are left get the rows that the LP likes best.
        """
        self.settled = np.full(self.n_workers, -1)
        if record.valid:
            as_they_are = self._rows_of(record)
            self.settled[kept] = as_they_are[kept]
        cutoff = record.score.unmet + _LATER if record.valid else np.inf
        try:
            while (self.settled < 0).any():
                if self._generate(cutoff, _ROUNDS_IN_A_DIVE, clock) > cutoff or not self._settle_the_surest(
                    rng
                ):
                    return
        except TimeLimitError:
            while (self.settled < 0).any() and self._settle_the_surest(rng):
                pass
            self._offer(record)
            raise
        self._offer(record)

    def _rows_of(self, record: Record) -> Ints:
        assert record.assignment is not None
        prices = np.append(np.where(self.program.is_in(record.assignment), 0, np.inf), np.inf)[self.cells]
        return self._numbers(np.arange(self.n_workers), *Paths(self.graphs).cheapest(prices))

    def _settle_the_surest(self, rng: np.random.Generator) -> bool:
        shares = np.pad(self.shares, (0, len(self.owner) - len(self.shares)))
        shares = np.where((self.settled[self.owner] < 0) & self.is_sound, shares, -np.inf)
        surest = np.argmax(shares + 0.2 * rng.random(len(shares)) * (shares > 0))
        if shares[surest] < 0 - 1e-6:
            return False
        chosen = np.append(np.flatnonzero(shares > 0.999), surest)
        self.settled[self.owner[chosen]] = chosen
        return True

    def _offer(self, record: Record) -> None:
        program, rows = self.program, self.rows[self.settled]
        staffing = program.day_rows[:, rows.ravel()].sum(axis=1)
        if (self.settled >= 0).all() and (
            (program.day_least <= staffing) & (staffing <= program.day_most)
        ).all():
            record.accepts(program.task[rows])

    def _generate(self, cutoff: float, most_rounds: int, clock: Clock) -> float:
        """Add rows for the workers who are not settled until none would help. It returns a bound."""
        free, fixed = np.flatnonzero(self.settled < 0), self.settled[self.settled >= 0]
        paths, bound = Paths([self.graphs[one] for one in free]), -np.inf
        self._take_in(fixed)
        owners = self.owner[self.in_lp]
        is_usable = (self.settled[owners] < 0) | (self.settled[owners] == self.in_lp)
        self.lp.limit(self.first_row, np.where(is_usable, np.inf, 0))
        prices, objective, fresh = self.prices, np.inf, self.prices
        for _ in range(most_rounds):
            by_cell = np.append(-(prices @ self.by_cell), np.inf)
            slots, own = paths.cheapest((np.append(self.cell_cost, 0) + by_cell)[self.cells[..., free]])
            rows = np.append(self._numbers(free, slots, own), fixed)
            found = self.cost[rows].sum() + by_cell[self.rows[rows]].sum() + self._paid(prices)
            if found > bound:
                bound, self.prices = found, prices
            is_stuck = not self._take_in(rows) and objective < np.inf
            if bound > cutoff or objective - bound < _NEAR or (is_stuck and prices is fresh):
                break
            if not is_stuck:
                objective, fresh = self._solve(clock)
            prices = fresh if is_stuck else _STEADY * self.prices + (1 - _STEADY) * fresh
        return bound

    def _solve(self, clock: Clock) -> tuple[float, Floats]:
        """The cost and the prices. Rows that are far from paying then leave the LP, which they would slow."""
        values, duals, objective = self.lp.solve(clock)
        self.shares = np.zeros(len(self.owner))
        self.shares[self.in_lp] = values[self.first_row :]
        if len(self.in_lp) > _ROWS_IN_LP * 1.5 * len(duals):
            is_open = self.settled[self.owner[self.in_lp]] < 0
            keys = np.where(is_open, self.lp.reduced_costs()[self.first_row :], np.inf)
            keys[self.lp.is_basic()[self.first_row :] | (self.shares[self.in_lp] > 0)] = -np.inf
            leaving = np.sort(np.argsort(keys)[int(_ROWS_IN_LP * len(duals)) :])
            self.lp.remove(self.first_row + leaving)
            self.in_lp = np.delete(self.in_lp, leaving)
        return objective, duals[: len(self.most)]

    def _take_in(self, numbers: Ints) -> bool:
        """Whether any of these rows was not yet in the LP."""
        if len(new := np.setdiff1d(numbers, self.in_lp)):
            rows = self.rows[new]
            starts = np.arange(len(new) + 1) * rows.shape[1]
            chosen = csc_array((np.ones(rows.size), rows.ravel(), starts), (self.program.n_cells, len(new)))
            owners = self.owner[new] == np.arange(self.n_workers)[:, None]
            self.lp.add(self.cost[new], csc_array(np.vstack([(self.by_cell @ chosen).toarray(), owners])))
            self.in_lp = np.append(self.in_lp, new)
        return bool(len(new))

    def _paid(self, prices: Floats) -> float:
        """The part of the Lagrangian bound that owes nothing to the workers' rows."""
        sides = np.where(prices > 0, self.least, self.most)
        reduced = np.minimum(self.other_cost - prices @ self.others, 0)
        return float(prices @ np.where(np.isfinite(sides), sides, 0) + reduced @ self.other_upper)

    def _numbers(self, who: Ints, slots: Ints, own: Floats) -> Ints:
        """Each row's number, whether it is new or not."""
        rows = self.cells[np.arange(slots.shape[1]), slots, who[:, None]]
        numbers = np.array([self.known.setdefault(row.tobytes(), len(self.known)) for row in rows])
        if len(new := np.flatnonzero(numbers >= len(self.owner))):
            rows, cost = rows[new], own[new] + self.cell_cost[rows[new]].sum(axis=1)
            self.rows, self.owner = np.vstack([self.rows, rows]), np.append(self.owner, who[new])
            self.cost, is_sound = np.append(self.cost, cost), np.ones(len(new), bool)
            for limit in self.own_musts:
                is_sound &= ~limit.breaches(self.program.task[rows], who[new]).any(axis=1)
            self.is_sound = np.append(self.is_sound, is_sound)
        return numbers


def _later_aims(program: Program) -> Floats:
    instance, cells = program.instance, slice(program.n_cells)
    cost = program.aims["units"][cells] + instance.fill_price * program.aims["unfilled"][cells]
    return np.asarray(cost * _LATER / (max(cost.max(), 1) * instance.present.size))
