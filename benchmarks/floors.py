"""Floors with skills, absences and slots, drawn from a seed."""

from dataclasses import replace

import numpy as np
import tables

from rotation_core import Calendar, Load, Problem, Rules, Running, Total

LINES = ("line_cost_ergo", "line_cost_load", "line_cost_moves", "line_cost_runs", "line_cost_few_moves")
FAIR_LINES = ("line_fair_ergo", "line_fair_runs")
PLANTS = ("plant_cost_ergo", "plant_fair_ergo")
FURTHER = ("permitted", "permitted, D = 1", "min_consecutive", "max_rotations", "max_load")
SLOTS = 4


def floor(name, seed=0):
    """Every third task is heavy. Each task has at least five able people for every two places."""
    rng, (size, aim, kind) = np.random.default_rng(seed), name.split("_", 2)
    n_workers, n_tasks, n_days, skilled = (28, 24, 20, 0.45) if size == "line" else (120, 40, 80, 0.25)
    headcount = 1 + rng.multinomial(0 if size == "line" else 68, np.full(n_tasks, 1 / n_tasks))
    luck = rng.random((n_workers, n_tasks))
    can = (luck < skilled) | (luck <= np.sort(luck, axis=1)[:, 7:8])
    can |= luck.argsort(axis=0).argsort(axis=0) < 2.5 * headcount + 4
    wages = np.outer(rng.uniform(18, 32, n_workers), rng.uniform(9, 11, n_tasks))
    costs = np.round(wages * rng.uniform(0.9, 1.1, can.shape)) if aim == "cost" else np.ones(can.shape)
    slots = 1 if kind in ("moves", "runs") else SLOTS
    absent = np.repeat(rng.random((n_workers, n_days // slots)) < 0.04, slots, axis=1)
    is_heavy = np.arange(n_tasks) % 3 == 0
    load = np.where(is_heavy, rng.integers(30, 46, n_tasks), rng.integers(5, 21, n_tasks))
    permitted = ~np.outer(is_heavy, is_heavy) | np.eye(n_tasks, dtype=bool)
    usual = SLOTS * float(np.average(load, weights=headcount))
    loads = {"load": load, "shift_length": SLOTS}
    rules = {
        "ergo": {"max_per_shift": 1, "permitted": permitted, "max_load": round(1.17 * usual), **loads},
        "load": {"max_load": round(1.07 * usual), **loads},
        "moves": {"days_of_rotation": 1, "permitted": permitted},
        "runs": {"min_consecutive": 2, "max_consecutive": 4, "max_total": 8 if aim == "cost" else None},
        "few_moves": {"max_consecutive": 2, "max_rotations": 1, "shift_length": SLOTS},
    }[kind]
    return Problem(np.where(can, costs, np.nan), n_days, absent=absent, headcount=headcount), Rules(**rules)


def further_floor(name):
    """A line with uniform costs, under one further rule."""
    rng = np.random.default_rng(0)
    table = np.where(rng.random((28, 24)) < 0.6, tables.costs("uniform", 28)[:, :24], np.nan)
    problem, load = Problem(table, 20, absent=rng.random((28, 20)) < 0.04), rng.integers(1, 10, 24)
    rules = (
        Rules(permitted=rng.random((24, 24)) < 0.5),
        Rules(permitted=rng.random((24, 24)) < 0.5, days_of_rotation=1),
        Rules(min_consecutive=3),
        Rules(max_rotations=1, shift_length=5),
        Rules(load=load, max_load=28, shift_length=5),
    )
    return problem, rules[FURTHER.index(name)]


def as_rows(problem, rules):
    """Each limit that a row can say becomes one, and a tenth of the people get a wish."""
    rng, rows = np.random.default_rng(0), []
    if rules.days_of_rotation:
        rows.append(Total(each=True, at_most=1, per=rules.days_of_rotation + 1))
    if rules.max_total:
        rows.append(Total(each=True, at_most=rules.max_total))
    if rules.max_per_shift:
        rows.append(Total(each=True, at_most=rules.max_per_shift, per="day"))
    if rules.max_consecutive:
        rows.append(Running(each=True, at_least=rules.min_consecutive, at_most=rules.max_consecutive))
    if rules.max_load:
        rows.append(Load(loads=rules.load, at_most=rules.max_load, per="day"))
    for nth, worker in enumerate(rng.permutation(len(problem.workers))[: round(len(problem.workers) / 10)]):
        task = int(rng.choice(np.flatnonzero(~np.isnan(problem.costs[worker]))))
        wish = {"at_least": 2} if nth % 2 else {"at_most": 0}
        rows.append(Total(who=int(worker), tasks=task, weight=1, **wish))
    kept = {name: getattr(rules, name) for name in ("permitted", "max_rotations", "shift_length")}
    return again(problem, calendar=Calendar(slots=rules.shift_length or 1)), Rules(rows=rows, **kept)


def again(problem, times=1, days=slice(None), **changes):
    """The same floor over some of its days, or with its days several times over."""
    absent = np.tile(problem.absent[:, days], times)
    given = {"absent": absent, "headcount": problem.headcount[:, 0]} | changes
    return Problem(problem.costs, absent.shape[1], **given)


def too_tight(rules):
    return replace(rules, max_load=round(0.8 * rules.max_load))
