"""The last resort: hand HiGHS the cells that the bounds have not ruled out, one aim at a time."""

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array, hstack, vstack

from rotation_core.model.arrays import NO_TASK, Bools, Floats
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import minimise, whole_bound
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.search.program import Program


def settle(program: Program, record: Record, aim: str, clock: Clock, cells: Bools | None = None) -> None:
    """Minimise one field of the score while the earlier ones hold.

    `cells` must include every cell of every schedule that is as good as the record's.
    """
    kept = np.ones(len(program.cost), bool)
    if cells is not None:
        kept[: program.n_cells] = cells
    costs = {"breaches": program.breach_cost, "units": program.cost}
    blocks = [program.limit_rows, program.day_rows]
    least = [np.full(len(program.limit_most), -np.inf), program.day_least]
    most = [program.limit_most, program.day_most]
    for earlier, weights in costs.items():
        if earlier == aim:
            break
        if weights.any():
            size = max(weights[kept].max() / 1e5, 1.0)
            blocks.append(csr_array(weights[None] / size))
            least.append(np.array([-np.inf]))
            most.append(np.array([(getattr(record.score, earlier) + 0.5) / size]))
    matrix, upper = vstack(blocks, format="csr")[:, kept], program.upper[kept]
    if aim in costs:
        cost = costs[aim][kept] * (not record.any_will_do)
    else:
        counts, steps, step_cost = _squares(program)
        spacer = csr_array((matrix.shape[0], len(step_cost)))
        matrix = vstack([hstack([matrix, spacer]), hstack([counts[:, kept], -steps])], format="csr")
        least.append(np.full(counts.shape[0], -np.inf))
        most.append(np.zeros(counts.shape[0]))
        cost, upper = np.concatenate([0 * upper, step_cost]), np.concatenate([upper, np.ones(len(step_cost))])
    outcome = minimise(
        cost, [LinearConstraint(matrix, np.concatenate(least), np.concatenate(most))], upper, clock
    )
    if outcome.values is None:
        if outcome.proven and program.complete and not record.valid:
            raise NoSchedule
        return
    values = np.zeros(len(kept), np.int64)
    values[kept] = outcome.values[: kept.sum()]
    found = record.offer(program.assignment(values))
    if program.complete and not record.any_will_do:
        exactly = round(float(cost @ outcome.values))
        floor = min(exactly, getattr(found, aim)) if outcome.proven else whole_bound(outcome.bound)
        record.raise_floor(**{aim: min(floor, getattr(record.score, aim))})


def _squares(program: Program) -> tuple[csr_array, csr_array, Floats]:
    """n² as 1 + 3 + 5 + ...: each pair's count, the steps that must cover it, and their costs."""
    instance = program.instance
    cells = np.flatnonzero(instance.present[program.worker, program.day])
    keys = program.worker[cells] * (instance.shape[1] + 1) + program.task[cells] + 1
    pairs, pair, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    counts = csr_array((np.ones(len(cells)), (pair, cells)), (len(pairs), len(program.cost)))
    owner = np.repeat(np.arange(len(pairs)), sizes)
    steps = csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
    nth = np.arange(len(owner)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    is_spare = pairs[owner] % (instance.shape[1] + 1) == NO_TASK + 1
    return counts, steps, (2.0 * nth + 1) * np.where(is_spare, instance.spare_weight, 1)
