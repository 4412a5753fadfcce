"""Tables too large for the textbook program, on which the two flows leave a gap to close."""

from unittest.mock import Mock

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import eye_array, hstack, kron, vstack

from rotation_core import Problem, Rules, solve
from rotation_core.solvers.proofs import periodic

SIZE = 30


def cheapest_two_blocks(costs, days, window):
    repeats, rest = divmod(days, window)
    line = np.ones((1, SIZE))
    sums = kron(eye_array(2), vstack([kron(eye_array(SIZE), line), kron(line, eye_array(SIZE))]))
    amounts = np.repeat([rest, window - rest], 2 * SIZE)
    rows = [
        LinearConstraint(sums, amounts, amounts),
        LinearConstraint(hstack([eye_array(SIZE**2)] * 2), 0, 1),
    ]
    weights = np.outer([repeats + 1, repeats], costs).ravel()
    return round(milp(weights, constraints=rows, integrality=1, options={"mip_rel_gap": 0}).fun)


@pytest.mark.parametrize("seed", [2, 10, 15, 42, 43, 56])
def test_ruling_pairs_out_loses_no_optimum(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    costs, gap = rng.integers(1, 101, (SIZE, SIZE)), int(rng.integers(2, 6))
    days = int(rng.integers(gap + 2, 30))
    monkeypatch.setattr(periodic, "relax", relax := Mock(wraps=periodic.relax))
    schedule = solve(Problem(costs, days), Rules(days_of_rotation=gap), time_limit=None)
    assert relax.called
    assert (schedule.total_cost, schedule.optimal) == (cheapest_two_blocks(costs, days, gap + 1), True)


def test_a_year_whose_relaxation_is_tight_is_proven_at_that_cost():
    costs = np.random.default_rng(0).integers(1, 101, (200, 200))
    schedule = solve(Problem(costs, 365), Rules(days_of_rotation=5), time_limit=None)
    assert (schedule.total_cost, schedule.optimal) == (177_403, True)
