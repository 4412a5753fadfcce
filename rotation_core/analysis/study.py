"""The experiments behind figures 3 to 7 of Bhadury and Radovilsky (2006), on seeded cost tables.

The paper's tables are not published, only their means and deviations. So each experiment runs on uniform
costs, and on two shapes of distribution that have those moments: one within 1 to 10, one with a long tail.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rotation_core.errors import DeadEndError
from rotation_core.model.arrays import Floats
from rotation_core.model.problem import Problem
from rotation_core.rules.rule_set import Rules
from rotation_core.solving import solve

DAYS, TABLES = 10, 20
FAMILIES = ("Uniform 1 to 10", "Stated moments, within 1 to 10", "Stated moments, long tail")
_LOWEST, _HIGHEST = 1, 10
# The ranges of the mean and of the deviation that the paper states.
_NARROW, _WIDE = ((5.2, 5.8), (2.7, 2.9)), ((5.5, 6.2), (3.4, 4.1))


@dataclass(frozen=True)
class Experiment:
    figure: str
    shape: tuple[int, int]
    rules: Rules
    moments: tuple[tuple[float, float], ...]
    published: str


EXPERIMENTS = (
    Experiment("3", (12, 12), Rules(days_of_rotation=1), _NARROW, "11% to 28%"),
    Experiment("4", (12, 12), Rules(days_of_rotation=3), _NARROW, "larger than in figure 3"),
    Experiment("5a", (12, 10), Rules(days_of_rotation=3), _NARROW, "steeper than in 5b"),
    Experiment("5b", (10, 12), Rules(days_of_rotation=3), _NARROW, "less steep than in 5a"),
    Experiment("6", (12, 12), Rules(max_consecutive=2), _WIDE, "7.6%; worst day 11.4%"),
    Experiment("7", (12, 12), Rules(max_consecutive=2, max_total=3), _WIDE, "13.4%; worst day 20.2%"),
)


@dataclass(frozen=True)
class Finding:
    """Penalties are tables × days, over the tables on which the heuristic met no dead end.

    `optimum` holds, for each number of days, the least average penalty of any schedule of that length.
    """

    tables: Floats
    daily: Floats
    heuristic: Floats
    optimum: Floats
    proven: bool


def cost_table(experiment: Experiment, family: str, seed: int) -> Floats:
    """Figure 5's two shapes get the same tables, turned, so that chance cannot set them apart."""
    rng, shape = np.random.default_rng(seed), sorted(experiment.shape)
    mean, deviation = (rng.uniform(*ends) for ends in experiment.moments)
    rise, span = mean - _LOWEST, _HIGHEST - _LOWEST
    if family == FAMILIES[0]:
        above = rng.integers(0, span + 1, shape).astype(float)
    elif family == FAMILIES[1]:
        weight = rise * (span - rise) / deviation**2 - 1
        above = span * rng.beta(weight * rise / span, weight * (1 - rise / span), shape)
    else:
        above = rng.gamma((rise / deviation) ** 2, deviation**2 / rise, shape)
    table: Floats = np.round(_LOWEST + above, 2)
    return table if table.shape == experiment.shape else table.T


def run(experiment: Experiment, family: str, n_tables: int, report: Callable[[int], None]) -> Finding:
    tables = np.array([cost_table(experiment, family, seed) for seed in range(n_tables)])
    papers, bests = [], []
    for done, costs in enumerate(tables):
        report(done)
        with suppress(DeadEndError):
            papers.append(solve(Problem(costs, DAYS), experiment.rules, method="paper"))
            bests.append([solve(Problem(costs, days + 1), experiment.rules) for days in range(DAYS)])
    return Finding(
        tables,
        np.array([paper.daily_penalty for paper in papers]),
        np.array([paper.average_penalty for paper in papers]),
        np.array([[best.average_penalty[-1] for best in row] for row in bests]),
        all(best.optimal for row in bests for best in row),
    )
