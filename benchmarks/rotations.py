"""Published job rotations and students' placements, from ROTATION_CASES or by their authors' recipe."""

import json
import os
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from rotation_core import Load, Problem, Rules, Running, Total

STUDENTS = ("students_I40_12_2", "students_I80_12_1")
NOISE = tuple(f"n{size}p{number}" for size in (1, 2, 3) for number in (1, 2, 3, 4))
_PARTS = 10**5


def students(name):
    """Zanazzo and others' medical students, and the proven highest score over all periods."""
    case = json.loads(Path(os.environ["ROTATION_CASES"], "rosters", f"{name}.json").read_text("utf-8"))
    block, needs = case["block"], np.array(case["needs"])

    def wards(key):
        return [np.flatnonzero(np.array(case[key]) == value).tolist() for value in np.unique(case[key])]

    rows = [Total(tasks=tasks, at_most=block) for tasks in wards("discipline")]
    rows += [Total(tasks=tasks, at_most=block * case["per_hospital"]) for tasks in wards("hospital")]
    rows += [Running(each=True, at_least=block)] if block > 1 else []
    for group, tasks in enumerate(wards("group")):
        for count in np.unique(needs[:, group]).tolist():
            who = np.flatnonzero(needs[:, group] == count).tolist()
            rows.append(Total(who=who, tasks=tasks, at_least=count * block, at_most=count * block))
    problem = Problem(
        case["scores"],
        len(case["present"][0]),
        maximize=True,
        absent=np.equal(case["present"], 0),
        headcount=case["most"],
        min_headcount=case["least"],
    )
    return problem, Rules(rows=rows), block * case["optimum"]


def noise(name):
    """Sherali and Smith's noise doses. A machine has a place in as many periods as it has cycles."""
    lines = Path(os.environ["ROTATION_CASES"], "noise", name).read_text("utf-8").splitlines()
    (_, n_workers), doses, cycles, minutes, (longest,) = (np.array(line.split(), float) for line in lines[:5])
    n_periods = int(cycles.max())
    problem = Problem(
        np.ones((int(n_workers), len(doses))), n_periods, headcount=np.arange(n_periods) < cycles[:, None]
    )
    hours = Load(loads=minutes, at_most=longest)
    return problem, Rules(load=doses, max_load="lowest", rows=[hours])


def otto_and_scholl(n_workers, n_periods, seed):
    """Their recipe for the points of a job, without the changes from one period to the next."""
    points = np.random.default_rng(seed).normal(30, 20, n_workers).clip(2, 100) / n_periods
    return Problem(np.ones((n_workers, n_workers)), n_periods), Rules(load=points.round(4), max_load="lowest")


def lowest_for_cp_sat(problem, rules):
    """A flag for each worker, task and period, and the peak as the aim. It counts in `_PARTS`."""
    model = cp_model.CpModel()
    on = np.array([model.new_bool_var("") for _ in range(np.prod(problem.shape))]).reshape(problem.shape)
    for task, period in np.ndindex(problem.headcount.shape):
        model.add(on[:, task, period].sum() == int(problem.headcount[task, period]))
    peak = model.new_int_var(0, round(max(rules.load) * _PARTS) * problem.shape[2], "")

    def carried(row, loads):
        return sum(round(load * _PARTS) * row[task].sum() for task, load in enumerate(loads))

    for row in on:
        for period in row.T:
            model.add_at_most_one(period.tolist())
        model.add(carried(row, rules.load) <= peak)
        for rule in rules.rows:
            model.add(carried(row, rule.loads) <= round(rule.at_most * _PARTS))
    model.minimize(peak * (1 / _PARTS))
    return model
