"""The calls into HiGHS, the linear and integer solver. It works on a thread, and stops when told to."""

import atexit
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.tuning import SECONDS_TO_STOP

_COMFORTABLE_COST = 1e5
_PRIMAL_SIMPLEX, _DEVEX = 4, 1
# Of the simplex method, where nothing else can stop it: about a second's worth.
_MOST_STEPS = 10_000
_Status = highspy.HighsModelStatus
_running: set["_Run"] = set()


class Constraints(NamedTuple):
    matrix: csr_array
    least: Floats | Ints
    most: Floats | Ints


@dataclass(frozen=True)
class Outcome:
    """`bound` is infinite where there is no solution, and minus infinity where nothing is known."""

    values: Ints | None
    proven: bool
    bound: float
    fractions: Floats | None = None


class _Run:
    """`best` and `bound` are kept up to date, so that a run which is left behind still gives them."""

    def __init__(self, cost: Floats, rows: Constraints, upper: Floats, whole: Bools) -> None:
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs: Any = self.highs
        self.best: Floats | None = None
        self.bound, self.checks_left = -np.inf, np.inf
        self._stopping, self._ended = False, threading.Event()
        self.set(output_flag=False, threads=1)
        matrix, least, most = rows
        sizes = len(cost), matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kRowwise), 1, 0.0
        entries = matrix.indptr, matrix.indices, matrix.data
        highs.passModel(*sizes, cost, np.zeros(len(cost)), upper, least, most, *entries, whole)
        highs.cbMipImprovingSolution.subscribe(self._note_solution)
        highs.cbMipInterrupt.subscribe(self._note_bound)
        highs.cbSimplexInterrupt.subscribe(self._stop_if_told)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def finish(self, clock: Clock) -> Any:
        """HiGHS's status. On Ctrl-C or at the deadline it is stopped."""
        self.set(time_limit=max(min(clock.left, 1e8), 0.001))
        _running.add(self)
        try:
            clock.wait_for(self._run)
        except TimeLimitError:
            return _Status.kTimeLimit
        finally:
            self.stop(SECONDS_TO_STOP)
        return self.highs.getModelStatus()

    def stop(self, seconds: float) -> None:
        self._stopping = True
        if not self._ended.is_set():
            # Presolve calls nobody back, but it does heed its time limit.
            self.set(time_limit=0.0)
        self._ended.wait(seconds)

    def _run(self) -> None:
        try:
            self.highs.run()
            # Left to the end of the thread, this can hang on Windows.
            highspy.Highs.resetGlobalScheduler(False)
        finally:
            # The callbacks refer back to this, which would keep the model in memory.
            self.highs.clearCallbacks()
            _running.discard(self)
            self._ended.set()

    def _note_solution(self, event: Any) -> None:
        self.best = np.array(event.data_out.mip_solution)

    def _note_bound(self, event: Any) -> None:
        self.bound, self.checks_left = event.data_out.mip_dual_bound, self.checks_left - 1
        event.interrupt(self._stopping or self.checks_left < 0)

    def _stop_if_told(self, event: Any) -> None:
        event.interrupt(self._stopping)


@contextmanager
def own_threads() -> Iterator[None]:
    """HiGHS refuses a run that asks for other threads than the last did, be that ours or a caller's."""
    highspy.Highs.resetGlobalScheduler(False)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(False)


@atexit.register
def _stop_all() -> None:
    """A callback into a Python that is shutting down would crash it."""
    for run in list(_running):
        run.stop(30)


def minimise(
    cost: Floats,
    rows: Constraints,
    upper: Floats,
    clock: Clock,
    *,
    whole: Bools | None = None,
    gap: float = 0.0,
    step: int = 0,
    start: Floats | None = None,
    is_a_glance: bool = False,
) -> Outcome:
    """Minimise to within the fraction `gap`. Variables are whole numbers, or only those marked `whole`.

    Args:
        step: no two solutions that matter are closer than this in cost.
        start: 0 or 1 for the first few variables, as in a known solution.
        is_a_glance: it stops after its feasibility jump, or if that fails after its first LP.
    """
    clock.tick()
    scale, whole = _scale(cost), np.ones(len(cost), bool) if whole is None else whole
    run = _Run(cost / scale, rows, upper, whole)
    run.set(mip_rel_gap=gap, mip_abs_gap=max(0.9 * step / scale, 1e-6))
    if is_a_glance:
        run.set(presolve="off")
        run.checks_left = 2
    if start is not None and len(start) < len(cost):
        # HiGHS could complete it, but might report the bound of that smaller problem as if it were ours.
        start = minimise(
            cost, rows, np.concatenate([start, upper[len(start) :]]), clock, whole=whole
        ).fractions
    if start is not None:
        run.highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    status, values, bound = run.finish(clock), run.best, run.bound
    if status == _Status.kInfeasible:
        return Outcome(None, True, np.inf)
    if status == _Status.kOptimal:
        info, values = run.highs.getInfo(), np.array(run.highs.getSolution().col_value)
        bound = info.mip_dual_bound if whole.any() else info.objective_function_value
    if values is None:
        return Outcome(None, False, -np.inf)
    return Outcome(np.round(values).astype(np.int64), status == _Status.kOptimal, bound * scale, values)


class WarmProgram:
    """A small LP whose bounds change. Each solve starts from the last, and is too short to need a thread."""

    def __init__(self, cost: Floats, rows: Constraints, upper: Floats, cutoff: float) -> None:
        scale = _scale(cost)
        run = _Run(cost / scale, rows, upper, np.zeros(len(cost), bool))
        self._highs, self._cutoff = run.highs, cutoff / scale
        run.set(presolve="off", objective_bound=self._cutoff, simplex_iteration_limit=_MOST_STEPS)
        run.set(simplex_dual_edge_weight_strategy=_DEVEX, simplex_scale_strategy=0)
        run.highs.clearCallbacks()

    def limit(self, variable: int, least: float, most: float) -> None:
        self._highs.changeColBounds(variable, least, most)

    def solve(self) -> tuple[Floats | None, int]:
        """The values, unless none are within the cutoff, and the steps that it took."""
        highs = self._highs
        highs.run()
        is_found = highs.getModelStatus() == _Status.kOptimal and highs.getObjectiveValue() <= self._cutoff
        values = np.array(highs.getSolution().col_value) if is_found else None
        return values, highs.getInfoValue("simplex_iteration_count")[1]


class GrowingProgram:
    """A small LP that gains columns. Each solve starts from the last, and is too short to need a thread."""

    def __init__(self, cost: Floats, rows: Constraints, upper: Floats) -> None:
        run = _Run(cost, rows, upper, np.zeros(len(cost), bool))
        run.set(presolve="off", simplex_strategy=_PRIMAL_SIMPLEX)
        run.highs.clearCallbacks()
        self._highs = run.highs
        self._price_range = (
            np.where(np.isinf(rows.most), 0, -np.inf),
            np.where(np.isinf(rows.least), 0, np.inf),
        )

    def add(self, cost: Floats, columns: csc_array) -> None:
        bounds = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self._highs.addCols(
            len(cost), cost, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        )

    def remove(self, variables: Ints) -> None:
        self._highs.deleteCols(len(variables), variables.astype(np.int32))

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def is_basic(self) -> Bools:
        return np.isin(np.arange(self._highs.getNumCol()), self._highs.getBasicVariables()[1])

    def limit(self, first: int, upper: Floats) -> None:
        """Set the most for each variable from `first` on."""
        which = np.arange(first, first + len(upper), dtype=np.int32)
        self._highs.changeColsBounds(len(upper), which, np.zeros(len(upper)), upper)

    def solve(self, clock: Clock) -> tuple[Floats, Floats, float]:
        """The values, each row's price, and the cost."""
        clock.tick()
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(max(clock.left, 0.001), 1e8))
        self._highs.run()
        if self._highs.getModelStatus() != _Status.kOptimal:
            raise clock.expired()
        solution = self._highs.getSolution()
        # A price on a side that has no limit, however small, would void any bound.
        prices = np.clip(solution.row_dual, *self._price_range)
        return np.array(solution.col_value), prices, self._highs.getObjectiveValue()


def relax(cost: Floats, sums: coo_array, amounts: Ints, clock: Clock) -> tuple[Floats, Floats, float] | None:
    """The optimum with fractions allowed: its values, reduced costs and cost. None if there is none."""
    clock.tick()
    scale, rows = _scale(cost), Constraints(sums.tocsr(), amounts, amounts)
    run = _Run(cost / scale, rows, np.full(len(cost), np.inf), np.zeros(len(cost), bool))
    status = run.finish(clock)
    if status == _Status.kInfeasible:
        return None
    if status != _Status.kOptimal:
        raise clock.expired()
    solution, least = run.highs.getSolution(), run.highs.getInfo().objective_function_value
    return np.array(solution.col_value), np.array(solution.col_dual) * scale, least * scale


def _scale(cost: Floats) -> float:
    sizes = np.abs(cost[cost != 0])
    return max(1.0, float(np.quantile(sizes, 0.1)) / _COMFORTABLE_COST) if sizes.size else 1.0


def whole_bound(bound: float) -> int:
    """A bound in whole units, with room for the rounding in a float."""
    bound = min(max(bound, -(2.0**61)), 2.0**62)
    return int(np.ceil(bound - abs(bound) * 1e-11 - 1e-6))
