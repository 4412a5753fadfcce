"""Departments of 14 to 40 people under several rules, with no costs, drawn from a seed."""

import numpy as np

from rotation_core import Calendar, Different, Load, People, Problem, Rules, Running, Total, With

SIZES = (14, 24, 40)


def _floor(rng, n_people, n_tasks, n_days, busy, skilled=1.0, away=0.02, slots=1):
    """A share `busy` of the people have a place."""
    places = 1 + rng.multinomial(round(busy * n_people) - n_tasks, np.full(n_tasks, 1 / n_tasks))
    luck = rng.random((n_people, n_tasks))
    can = (luck < skilled) | (luck <= np.sort(luck, axis=1)[:, min(3, n_tasks - 1), None])
    absent = np.repeat(rng.random((n_people, n_days)) < away, slots, axis=1)
    costs, calendar = np.where(can, 1.0, np.nan), Calendar(slots=slots)
    return Problem(costs, n_days * slots, headcount=places, absent=absent, calendar=calendar)


def blocks(rng, size):
    """Trainees do each placement once, in one stretch."""
    lengths = rng.integers(2, 6, 6).tolist()
    n_days = sum(lengths) + 6
    places = [int(np.ceil(size * length / n_days)) + 2 for length in lengths]
    rows = [Total(tasks=task, at_least=length, at_most=length) for task, length in enumerate(lengths)]
    rows += [Running(tasks=task, at_least=length) for task, length in enumerate(lengths)]
    return Problem(np.ones((size, 7)), n_days, headcount=[*places, size]), Rules(rows=rows)


def desk(rng, size):
    rows = [Running(at_most=3, per="day"), Running(tasks=0, at_most=1, per="day")]
    rows += [Total(each=True, at_most=3, per="day"), Total(at_most=6, per="day")]
    return _floor(rng, size, 5, 5, 0.58, 0.9, 0.06, slots=8), Rules(rows=rows)


def lab(rng, size):
    seniors = People(who=list(range(0, size, 3)), tasks=[0, 1], at_least=1)
    rows = [Running(each=True, at_least=2, at_most=5), Different(at_least=3), seniors]
    return _floor(rng, size, size // 2, 20, 0.9, 0.7), Rules(rows=rows)


def line(rng, size):
    n_tasks = 3 * size // 4
    problem, strain = _floor(rng, size, n_tasks, 5, 0.93, 0.8, 0.07, slots=4), rng.integers(1, 10, n_tasks)
    most = round(4.8 * np.average(strain, weights=problem.headcount[:, 0]))
    rows = [Running(tasks=list(range(first, n_tasks, 4 - first)), at_most=1, per="day") for first in (0, 1)]
    rows += [Load(loads=strain, at_most=most, per="day"), Different(at_least=3, per="day")]
    return problem, Rules(rows=rows)


def ward(rng, size):
    places = [int(size * share + 0.3) for share in (0.33, 0.2, 0.125)]
    problem = Problem(np.ones((size, 3)), 28, headcount=places, absent=rng.random((size, 28)) < 0.02)
    rows = [Running(at_least=2, at_most=5), Running(tasks="spare", at_least=2), Total(at_most=5, per=7)]
    rows += [
        Running(tasks=2, at_least=2, at_most=3),
        People(who=list(range(3 * size // 8)), each=True, at_least=1),
    ]
    return problem, Rules(rows=rows)


def warehouse(rng, size):
    rows = [
        Total(tasks=[0, 1], at_most=2, per=4),
        Running(each=True, at_most=2),
        Different(at_least=2, per=5),
    ]
    rows.append(With(who=[size - 2, size - 1], partners=list(range(size // 3))))
    rows += [Total(who=one, tasks=one % 2, at_most=0, weight=1) for one in range(size // 6)]
    return _floor(rng, size, 7, 20, 0.9, 0.7), Rules(rows=rows)


def departments(seed):
    for kind in (blocks, desk, lab, line, ward, warehouse):
        for size in SIZES:
            yield f"{kind.__name__} of {size}", *kind(np.random.default_rng([seed, size]), size)
