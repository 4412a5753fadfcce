"""A first valid schedule under any rules.

Each person in turn gets a row that keeps their own rules. Rules between people, the headcounts among them,
may be broken meanwhile, at a price that rises for as long as a breach lasts. The neighbourhood search then
works those prices down.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import block_diag, csc_array, csr_array, eye_array, hstack

from rotation_core.model.arrays import Bools, Ints
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import Constraints, minimise
from rotation_core.solvers.record import Record
from rotation_core.solvers.search.aim_program import AimProgram
from rotation_core.solvers.search.diving import Part, dive
from rotation_core.solvers.search.neighbourhoods import MENDING, Neighbourhoods
from rotation_core.solvers.search.program import Program
from rotation_core.solvers.search.stints import Stints

_NOBODY = -1
# The further effort that a part gets after each failure, since the last few breaches need larger parts.
_GROWTH = 0.3
# Over more periods than this, a dive for one person's row takes longer than HiGHS's feasibility jump.
_LONGEST_DIVE = 60


def attempts(
    program: Program, stints: Stints, record: Record, rng: np.random.Generator, clock: Clock
) -> Iterator[float]:
    """Yields how far the rules are broken after each step. It ends once valid, or if someone has no row."""
    whole = AimProgram(program, record, None).whole
    others = slice(program.n_cells, None)
    n_others, n_stints = len(whole.cost) - program.n_cells, len(stints.worker)
    matrix = csr_array(whole.rows.matrix @ block_diag([stints.cells, eye_array(n_others)], format="csr"))
    owner, is_shared = _owners(matrix, stints.worker)
    slack = csc_array(eye_array(len(is_shared), format="csc")[:, is_shared])
    n_slack, n_real = 2 * slack.shape[1], matrix.shape[1]
    elastic = Part(
        np.append(np.zeros(n_real), np.ones(n_slack)),
        Constraints(hstack([matrix, slack, -slack], format="csr"), whole.rows.least, whole.rows.most),
        np.concatenate([np.ones(n_stints), whole.upper[others], np.full(n_slack, 1e6)]),
        np.concatenate([np.ones(n_stints, bool), whole.is_whole[others], np.zeros(n_slack, bool)]),
    )
    search = Neighbourhoods(elastic, stints, np.ones(len(is_shared), bool), 1.0, MENDING, rng)
    search.values[n_real:] = np.maximum(
        np.append(whole.rows.least[is_shared], -whole.rows.most[is_shared]), 0
    )
    for worker in rng.permutation(program.instance.shape[0]):
        own = np.flatnonzero(owner == worker)
        near = search.around(own)
        if not _give_a_row(search, np.union1d(own, near[near >= n_real]), clock):
            return
    while (broken := float(search.values[n_real:].sum())) > 1e-6:
        yield broken
        clock.tick()
        if not search.improve(clock):
            elastic.cost[search.blamed] += 1
            search.effort += _GROWTH
    record.offer(program.assignment(search.cells))


def _give_a_row(search: Neighbourhoods, free: Ints, clock: Clock) -> bool:
    clock.tick()
    part = search.cut_out(free)
    values = None
    if search.n_days <= _LONGEST_DIVE:
        noisy = part._replace(cost=part.cost + search.noise(free))
        values = dive(noisy, np.inf, search.urgency(free), 3 * _LONGEST_DIVE, clock).values
    for is_a_glance in (True, False):
        if values is None:
            values = minimise(
                part.cost, part.rows, part.upper, clock, whole=part.is_whole, gap=1.0, is_a_glance=is_a_glance
            ).fractions
    if values is not None:
        search.values[free] = np.where(part.is_whole, np.round(values), values)
    return values is not None


def _owners(matrix: csr_array, workers: Ints) -> tuple[Ints, Bools]:
    """Whose each variable is, and which rows are not one person's alone."""
    owner = np.append(workers, np.full(matrix.shape[1] - len(workers), _NOBODY))
    row, n_rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.shape[0]
    while True:
        owners = owner[matrix.indices]
        highest, lowest = np.full(n_rows, _NOBODY), np.full(n_rows, workers.max() + 1)
        np.maximum.at(highest, row, owners)
        np.minimum.at(lowest, row[owners != _NOBODY], owners[owners != _NOBODY])
        is_claimed = (owners == _NOBODY) & (highest == lowest)[row]
        if not is_claimed.any():
            return owner, highest != lowest
        owner[matrix.indices[is_claimed]] = highest[row[is_claimed]]
