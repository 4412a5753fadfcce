"""How many turns each person is due, beside the others who are present for as long."""

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.problem import Problem
from rotation_core.model.totals import Totals

_STEPS = 100


def whole_shares(problem: Problem) -> Ints:
    """The workers' own shares, as the smallest whole numbers in the same proportion."""
    return _whole(problem.shares)


def shares_as_before(problem: Problem, past: Totals) -> tuple[Ints, Ints]:
    """Each worker's rate of turns so far, and of each task. A newcomer has the usual rate."""
    own = problem.shares[:, None]
    turns = _rates(past.worked[:, None], past.present[:, None])
    return _whole(own * turns)[:, 0], _whole(own * _rates(past.on_task, past.able))


def _rates(done: Ints, chances: Ints) -> Floats:
    """As multiples of the usual one in each column."""
    usual = done.sum(axis=0) / np.maximum(chances.sum(axis=0), 1)
    is_known = (chances > 0) & (usual > 0)
    return np.where(is_known, done / np.where(is_known, chances * usual, 1), 1.0)


def _whole(shares: Floats) -> Ints:
    steps = np.maximum(np.round(shares * _STEPS), 1).astype(np.int64)
    return np.asarray(steps // np.gcd.reduce(steps.ravel()))
