"""Several duties at once, judged straight from the definitions. It shares nothing with the product.

A plan is workers × periods of sets of tasks. Each function counts a row's units of breach.
"""

import itertools
from functools import partial

import numpy as np

from random_cases import some_of

SPARE = -1
KINDS = ("Total", "Running", "After", "People", "Together", "With", "Load", "Different", "Moves", "Meet")


def on(cell, tasks):
    """None is being away."""
    return cell is not None and bool(cell & set(tasks) or (not cell and SPARE in tasks))


def breaches(row, plan, on_top):
    n_tasks = len(on_top)
    who, tasks = row["who"] or range(len(plan)), row.get("tasks") or range(n_tasks)
    groups = [[task] for task in tasks] if row.get("each") else [tasks]
    days = [day for day in range(len(plan[0])) if row.get("when") is None or day in row["when"]]
    judge = globals()["_" + row["kind"].lower()]
    return judge(row, {worker: plan[worker] for worker in who}, groups, days, plan=plan, on_top=on_top)


def _spans(row, days, n_days):
    per = min(row.get("per") or n_days, n_days)
    return [[day for day in days if start <= day < start + per] for start in range(n_days - per + 1)]


def _total(row, lines, groups, days, plan, **_):
    counts_periods = not row.get("each") and (row.get("tasks") is None or SPARE in row["tasks"])
    return sum(
        max(count - row["at_most"], 0)
        for line, group, span in itertools.product(lines.values(), groups, _spans(row, days, len(plan[0])))
        for count in [
            sum(
                on(line[day], group) if counts_periods else sum(on(line[day], [task]) for task in group)
                for day in span
            )
        ]
    )


def _running(row, lines, groups, days, **_):
    found = 0
    for line, group in itertools.product(lines.values(), groups):
        stop = 0
        for is_on, run in itertools.groupby(on(cell, group) for cell in line):
            length = len(list(run))
            stop += length
            is_cut = stop == len(line) or line[stop] is None
            found += is_on * (max(length - row["at_most"], 0) + (length < row["at_least"] and not is_cut))
    return found


def _after(row, lines, groups, days, on_top, **_):
    later = row["then"] or range(len(on_top))
    return sum(
        on(line[day], groups[0])
        and line[day + 1] is not None
        and on(line[day + 1], later) == ("at_most" in row)
        for line in lines.values()
        for day in days
        if day + 1 < len(line)
    )


def _people(row, lines, groups, days, **_):
    counts = (sum(on(line[day], group) for line in lines.values()) for day in days for group in groups)
    return sum(max(count - row["at_most"], 0) for count in counts)


def _together(row, lines, groups, days, **_):
    return sum(
        len({on(line[day], group) for line in lines.values() if line[day] is not None}) > 1
        for day in days
        for group in groups
    )


def _with(row, lines, groups, days, plan, **_):
    return sum(
        on(line[day], [task]) and sum(on(other[day], [task]) for other in plan) < 2
        for line in lines.values()
        for day in days
        for task in groups[0]
    )


def _load(row, lines, groups, days, plan, **_):
    return sum(
        sum(row["loads"][task] for day in span for task in line[day] or ()) > row["at_most"]
        for line in lines.values()
        for span in _spans(row, days, len(plan[0]))
    )


def _different(row, lines, groups, days, **_):
    done = (sum(any(on(line[day], [task]) for day in days) for task in groups[0]) for line in lines.values())
    return sum(max(count - row["at_most"], 0) for count in done)


def _moves(row, lines, groups, days, on_top, **_):
    found = 0
    for line in lines.values():
        tasks = [task for day in days for task in line[day] or () if not on_top[task]]
        found += max(sum(one != other for one, other in itertools.pairwise(tasks)) - row["at_most"], 0)
    return found


def _meet(row, lines, groups, days, **_):
    return sum(
        max(
            sum(on(one[day], [task]) and on(other[day], [task]) for day in days for task in group)
            - row["at_most"],
            0,
        )
        for one, other in itertools.combinations(lines.values(), 2)
        for group in groups
    )


def random_row(rng, n_workers, on_top, n_days):
    some = partial(some_of, rng)

    kind = str(rng.choice(KINDS if not all(on_top) else KINDS[:-2]))
    row = {"kind": kind, "who": some(range(n_workers), 0.5), "weight": [None, 1, 2.5][rng.integers(3)]}
    tasks = range(-(kind in KINDS[:5]), len(on_top))
    if kind not in ("Load", "Moves"):
        row |= {
            "tasks": some(tasks, 0.7),
            "each": kind not in ("After", "With", "Different") and rng.random() < 0.4,
        }
    if kind not in ("After", "Together", "With"):
        row["at_most"] = int(rng.integers(1, 6 if kind == "Load" else 3))
    if kind == "Running":
        row["at_least"] = int(rng.integers(row["at_most"] + 1))
    else:
        row["when"] = some(range(n_days), 0.25)
    if kind == "After":
        row |= {"then": some(tasks, 0.8)} | ({"at_most": 0} if rng.random() < 0.5 else {})
    if kind in ("Total", "Load") and rng.random() < 0.4:
        row["per"] = 2
    return row | ({"loads": rng.integers(0, 4, len(on_top)).tolist()} if kind == "Load" else {})


def full_days(present, places, on_top, most):
    """Every way to staff one period: each person's set of tasks."""
    crews = (itertools.combinations(np.flatnonzero(present), count) for count in places)
    for chosen in itertools.product(*crews):
        cells = [
            {task for task, crew in enumerate(chosen) if worker in crew} if is_there else None
            for worker, is_there in enumerate(present)
        ]
        held = [cell for cell in cells if cell]
        if all(len(cell) <= most and sum(not on_top[task] for task in cell) < 2 for cell in held):
            yield cells
