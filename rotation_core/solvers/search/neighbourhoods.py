"""Large neighbourhood search: a few people or a few days are planned afresh, and the rest stays as it is.

It knows the rules only as rows of a program, so it takes any mix of them. Each part is cut out of the
matrix before it is solved, and so costs about the same in a plan of any size.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from rotation_core.model.arrays import NO_TASK, Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import Constraints
from rotation_core.solvers.search.diving import Part, dive
from rotation_core.solvers.search.stints import Stints

_FIRST_SIZE, _LEAST_SIZE = 200, 20
# How much of its past gains and effort a shape keeps at each use.
_MEMORY = 0.95
# The LPs that a dive may solve, for each unit of the effort that it should take.
_SOLVES = 0.1


class Style(NamedTuple):
    """How the parts are chosen.

    Attributes:
        effort: what one should take at first, in steps of the simplex method.
        leans: a range for each shape, from 0 for whole rows of a few people to 1 for everyone on a few days.
        aimless: the share of them that lie anywhere, and not around something that is paid for.
    """

    effort: float
    leans: tuple[tuple[float, float], ...]
    trades_tasks: bool
    aimless: float


# A valid schedule gains from many small parts. Breaches need parts with several people and several days.
IMPROVING = Style(300, ((0, 0), (1, 1), (0.2, 0.8)), trades_tasks=True, aimless=0.3)
MENDING = Style(250, ((0.1, 0.7),), trades_tasks=False, aimless=0)


@dataclass
class Shape:
    """One way to choose what is freed. `size` is how many stints, and follows the effort that they take."""

    lean: tuple[float, float]
    has_few_tasks: bool = False
    size: float = _FIRST_SIZE
    gain: float = 0.0
    effort: float = 1.0


class Neighbourhoods:
    """The first variables of `whole` are the stints. The caller sets `values` to a solution.

    Attributes:
        is_local: for each row, whether a variable is freed with the stints that stand beside it there.
        step: the least difference in cost that matters.
        effort: what one part should take.
        blamed: the variable that the last part was built around.
    """

    def __init__(
        self,
        whole: Part,
        stints: Stints,
        is_local: Bools,
        step: float,
        style: Style,
        rng: np.random.Generator,
    ) -> None:
        self.whole, self.stints, self.is_local, self.step, self.rng = whole, stints, is_local, step, rng
        self.rows, self.columns = whole.rows.matrix, csc_array(whole.rows.matrix)
        self.values, self.effort, self.blamed = np.zeros(len(whole.cost)), style.effort, 0
        self.n_stints = len(stints.worker)
        self.n_workers, self.n_days = stints.worker.max() + 1, stints.last.max() + 1
        self.n_tasks = stints.task.max() + 1
        self._aimless, self.shapes = style.aimless, [Shape(lean) for lean in style.leans]
        if style.trades_tasks and self.n_tasks > 2:
            self.shapes.append(Shape((0.2, 0.8), has_few_tasks=True))

    @property
    def value(self) -> float:
        return float(self.whole.cost @ self.values)

    @property
    def cells(self) -> Ints:
        return np.asarray(np.round(self.stints.cells @ self.values[: self.n_stints]), np.int64)

    @property
    def frees_all(self) -> bool:
        return all(shape.size >= self.n_stints for shape in self.shapes)

    def improve(self, clock: Clock) -> bool:
        """Plan one part afresh, and say whether that gained. A solution that is only as good is kept too."""
        rates = np.array([shape.gain / shape.effort for shape in self.shapes]) + 1e-300
        odds = (1 / len(rates) + rates / rates.sum()) / 2
        shape = self.shapes[self.rng.choice(len(odds), p=odds)]
        free = self.around(self._choose(shape))
        part, before = self.cut_out(free), self.values[free]
        found = dive(
            part._replace(cost=part.cost + self.noise(free)),
            float(part.cost @ before) + self.step / 2,
            self.urgency(free),
            int(_SOLVES * self.effort),
            clock,
        )
        gain = -np.inf if found.values is None else float(part.cost @ (before - found.values))
        if gain > -1e-6 * self.step:
            self.values[free] = found.values
        shape.size *= 1.1 if found.effort < self.effort else 0.87
        shape.size = max(min(shape.size, self.n_stints), _LEAST_SIZE)
        shape.gain = _MEMORY * shape.gain + max(gain, 0)
        shape.effort = _MEMORY * shape.effort + found.effort + self.effort / 3
        return bool(gain > 1e-3 * self.step)

    def noise(self, free: Ints) -> Floats:
        """Less than half a step in any solution. It leads to another of those that are equally good."""
        stints = free[free < self.n_stints]
        lengths = self.stints.last[stints] - self.stints.first[stints] + 1
        n_cells = len(np.unique(self.stints.worker[stints] * self.n_days + self.stints.first[stints]))
        noise = self.rng.random(len(stints)) * lengths * 0.2 * self.step / (n_cells + lengths.max())
        return np.pad(noise, (0, len(free) - len(stints)))

    def urgency(self, free: Ints) -> Floats:
        return (free < self.n_stints) + 0.1 * self.rng.random(len(free))

    def around(self, stints: Ints) -> Ints:
        """They, and the other variables that may have to change with them."""
        is_free, new = np.zeros(len(self.values), bool), stints
        is_free[stints] = True
        for _ in range(2):
            rows = _distinct(self.columns[:, new].indices)
            near = _distinct(self.rows[rows[self.is_local[rows]]].indices)
            new = near[(near >= self.n_stints) & ~is_free[near]]
            is_free[new] = True
        return np.flatnonzero(is_free)

    def cut_out(self, free: Ints) -> Part:
        """The program over those variables, with all others as they are."""
        whole, columns = self.whole, self.columns[:, free]
        rows = _distinct(columns.indices)
        entries = columns.data, np.searchsorted(rows, columns.indices), columns.indptr
        matrix = csr_array(csc_array(entries, (len(rows), len(free))))
        rest = self.rows[rows] @ self.values - matrix @ self.values[free]
        limits = Constraints(matrix, whole.rows.least[rows] - rest, whole.rows.most[rows] - rest)
        return Part(whole.cost[free], limits, whole.upper[free], whole.is_whole[free])

    def _focus(self) -> int:
        """A stint near something that is paid for, or now and then any."""
        paid = np.cumsum(np.maximum(self.whole.cost * self.values, 0))
        self.blamed = at = int(np.searchsorted(paid, self.rng.random() * paid[-1]))
        for _ in range(3 if paid[-1] and self.rng.random() > self._aimless else 0):
            rows = _line(self.columns, at)
            if at < self.n_stints:
                return at
            if not self.is_local[rows].any():
                break
            beside = _line(self.rows, self.rng.choice(rows[self.is_local[rows]]))
            chosen = beside[(self.values[beside] > 0) & (beside < self.n_stints)]
            at = int(self.rng.choice(chosen if len(chosen) and self.rng.random() < 0.5 else beside))
        return int(self.rng.integers(self.n_stints))

    def _choose(self, shape: Shape) -> Ints:
        stints, focus = self.stints, self._focus()
        among = self._on_few_tasks(focus, shape.size) if shape.has_few_tasks else np.arange(self.n_stints)
        share = min(shape.size / len(among), 1)
        width = max(self.n_days * share ** self.rng.uniform(*shape.lean), 3)
        crew = max(int(share * self.n_workers * self.n_days / min(width, self.n_days) + self.rng.random()), 2)
        width = max(int(share * self.n_workers * self.n_days / crew + self.rng.random()), 2)
        is_in_crew = self._some(self.n_workers, crew, stints.worker[focus])
        among = among[is_in_crew[stints.worker[among]]]
        closed = np.append(0, np.cumsum(~self._days(focus, width)))
        return np.union1d(among[closed[stints.last[among] + 1] == closed[stints.first[among]]], [focus])

    def _on_few_tasks(self, focus: int, size: float) -> Ints:
        """Those who are now on a few tasks, or spare, may trade them."""
        stints = self.stints
        count = max(int(self.rng.integers(2, 4)), int(self.n_tasks * size / self.n_stints))
        is_kept = np.append(self._some(self.n_tasks, count, stints.task[focus]), True)
        taken = np.flatnonzero((self.values[: self.n_stints] > 0.5) & is_kept[stints.task])
        edges = np.zeros((self.n_workers, self.n_days + 1), np.int64)
        edges[stints.worker[taken], stints.first[taken]] += 1
        edges[stints.worker[taken], stints.last[taken] + 1] -= 1
        is_on = np.cumsum(edges, axis=1) > 0
        return np.union1d(np.flatnonzero(is_kept[stints.task] & is_on[stints.worker, stints.first]), [focus])

    def _some(self, total: int, count: int, first: int) -> Bools:
        order = self.rng.random(total)
        order[first] = -1 if first != NO_TASK else order[first]
        return np.asarray(order.argsort().argsort() < count)

    def _days(self, focus: int, width: int) -> Bools:
        """One stretch around the focus. Or two, so that a total can shift from one to the other."""
        is_open, starts = np.zeros(self.n_days, bool), []
        if 6 <= width < self.n_days and self.rng.random() < 0.4:
            width //= 2
            starts.append(int(self.rng.integers(self.n_days - width + 1)))
        starts.append(min(self.stints.first[focus] - self.rng.integers(width), self.n_days - width))
        for start in starts:
            is_open[max(start, 0) : max(start, 0) + width] = True
        return is_open


def _distinct(indices: np.ndarray) -> Ints:
    return np.flatnonzero(np.bincount(indices))


def _line(matrix: csr_array | csc_array, at: int) -> Ints:
    return np.asarray(matrix.indices[matrix.indptr[at] : matrix.indptr[at + 1]])
