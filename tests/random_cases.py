"""Small random problems, as keyword dictionaries for `Problem` and `Rules`."""

import datetime as dt
from functools import partial

import numpy as np

import rotation_core

KINDS = ["Total", "Total", "Running", "Running", "Different", "Load", "Order", "With", "People"]
KINDS += ["After", "Weeks", "Meet", "Moves", "Share", "Together"]


def paper_case(rng, largest=5):
    workers, tasks, days = (
        rng.integers(1, largest + 1),
        rng.integers(1, largest + 1),
        int(rng.integers(1, 10)),
    )
    if rng.random() < 0.6:
        workers, tasks = max(workers, 3), max(tasks, 3)
    shape = (workers, tasks)
    costs = [
        rng.integers(1, 100, shape) * 1.0,
        rng.integers(1, 4, shape) * 1.0,
        np.round(rng.normal(0, 20, shape), 2),
        rng.random(shape),
    ][rng.integers(4)]
    costs[rng.random(shape) < rng.choice([0, 0.2])] = np.nan
    rules = {}
    if rng.random() < 0.4:
        rules["days_of_rotation"] = int(rng.integers(0, 4))
    for name, low, high in (("max_consecutive", 1, 4), ("max_total", 1, 7)):
        if rng.random() < 0.5:
            each = rng.integers(low, high, workers).tolist()
            rules[name] = each if rng.random() < 0.3 else each[0]
    return {"costs": costs, "days": days, "maximize": bool(rng.random() < 0.2)}, rules


def floor_case(rng, largest=5):
    case, rules = paper_case(rng, largest)
    (workers, tasks), days = case["costs"].shape, case["days"]
    if rng.random() < 0.6:
        case["absent"] = rng.random((workers, days)) < 0.15
    if rng.random() < 0.5:
        case["headcount"] = rng.choice([0, 1, 1, 1, 2], tasks if rng.random() < 0.5 else (tasks, days))
    if rng.random() < 0.3:
        case["priority"] = rng.integers(1, 4, tasks)
    if rng.random() < 0.3:
        case["pinned"] = [rng.integers([workers, days, tasks]).tolist() for _ in range(rng.integers(1, 3))]
    if rng.random() < 0.4:
        case["history"] = rng.integers(-1, tasks, (workers, rng.integers(1, 4))).tolist()
    if rng.random() < 0.3:
        rules |= {"shift_length": int(rng.integers(2, 5)), "max_per_shift": int(rng.integers(1, 3))}
    if rng.random() < 0.25:
        case["costs"][rng.random((workers, tasks)) < 0.4] = np.nan
        case["allow_gaps"] = True
    return case, rules


def rules_case(rng, largest=4):
    """Rows of every kind, as dictionaries with a `kind`, on top of any of the other cases."""
    case, rules = extended_case(rng, largest)
    rules = {name: value for name, value in rules.items() if rng.random() < 0.4 or name == "load"}
    (workers, tasks), days = case["costs"].shape[:2], case["days"]
    slots = int(rng.choice([one for one in (1, 2, 3, 4) if days % one == 0]))
    hours = [
        tuple(rng.integers(slots, size=2).tolist()) if rng.random() < 0.3 else None for _ in range(workers)
    ]
    case["calendar"] = {"slots": slots, "weekdays": [0, 1], "hours": hours}
    if "history" in case:
        case["past_absent"] = (np.array(case["history"]) < 0) & (rng.random(np.shape(case["history"])) < 0.5)
    n_past = np.shape(case.get("history", [[]]))[1]
    if n_past >= slots and not days % slots and rng.random() < 0.5:
        # The plan starts on the second day of a week.
        dates = [
            dt.date(2027, 1, 4) + dt.timedelta(day // 2 * 7 + day % 2) for day in range(days // slots + 1)
        ]
        case["calendar"] |= {"past_dates": dates[:1], "dates": dates[1:], "hours": None}
    if rng.random() < 0.3:
        case["min_headcount"] = rng.choice([np.nan, 0, 1], tasks)
    case["open_start"] = bool(rng.random() < 0.3)
    rules["rows"] = [random_row(rng, workers, tasks, days) for _ in range(rng.integers(1, 4))]
    if any(row["kind"] == "Meet" for row in rules["rows"]):
        case["headcount"] = rng.choice([1, 2, 2, 3], tasks)
    for row in (row for row in rules["rows"] if row["kind"] == "Share" and "loads" not in row):
        if case["costs"].ndim == 2 and rng.random() < 0.3:
            row |= {"of_cost": True, "tasks": None, "at_most": 20 * row["at_most"]}
    if rng.random() < 0.2:
        case["shares"] = rng.choice([0.5, 1, 1, 2], workers).tolist()
    for row in (row for row in rules["rows"] if row.get("when")):
        row["when"] += [-back for back in range(1, n_past + 1) if rng.random() < 0.6]
    return case, rules


def keep_one_past_period(case, rules):
    case |= {key: np.array(case[key])[:, :1].tolist() for key in ("history", "past_absent") if key in case}
    if case.get("calendar", {}).get("slots", 1) > 1:
        case["calendar"] |= {"past_dates": None, "dates": None}
    for row in (row for row in rules.get("rows", ()) if row.get("when")):
        row["when"] = [period for period in row["when"] if period >= -1]


def some_of(rng, items, chance):
    if rng.random() < chance:
        return rng.permutation(items)[: rng.integers(1, len(items) + 1)].tolist()
    return None


def random_row(rng, workers, tasks, days):
    some = partial(some_of, rng)

    kind = str(rng.choice(KINDS))
    row = {"kind": kind, "who": some(range(workers), 0.6), "weight": [None, 1, 2.5][rng.integers(3)]}
    least, most = sorted(rng.integers(0, 12 if kind == "Load" else 4, 2).tolist())
    if kind == "Load" or (kind == "Share" and rng.random() < 0.4):
        row["loads"] = rng.integers(0, 6, tasks).tolist()
    else:
        row |= {
            "tasks": some(range(-(kind not in ("With", "Meet")), tasks), 0.7),
            "each": bool(rng.random() < 0.4),
        }
    if kind in ("Total", "Running", "Different", "People", "Load", "Weeks", "Meet"):
        row |= [{"at_least": most}, {"at_most": most}, {"at_least": least, "at_most": most}][rng.integers(3)]
    elif kind in ("Moves", "Share"):
        row["at_most"] = least
    elif kind == "After":
        row |= {"then": some(range(-1, tasks), 0.8)} | ({"at_most": 0} if rng.random() < 0.5 else {})
    elif kind == "Order" and row["tasks"]:
        row["tasks"] = _steps(rng, row["tasks"])
    spans = [
        None,
        None,
        "day",
        "week",
        "shift",
        *([] if kind in ("Running", "Order", "Share") else [2, 3, 5]),
    ]
    spans = {"Weeks": [None, 2, 3], "People": [*spans, None, None, "plan"]}.get(kind, spans)
    if kind not in ("With", "Together"):
        row["per"] = spans[rng.integers(len(spans))]
    if kind not in ("Running", "Order"):
        row["when"] = some(range(days), 0.25)
    return row | ({"partners": some(range(workers), 0.6)} if kind in ("With", "Meet") else {})


def _steps(rng, tasks):
    """Sometimes with two tasks as one step, and with several rests."""
    work = [task for task in tasks if task >= 0]
    steps = [work[:2], *work[2:]] if len(work) > 1 and rng.random() < 0.4 else work
    for _ in range(rng.integers(4) if work else 1):
        steps.insert(rng.integers(len(steps) + 1), -1)
    return steps


def built(case, rules):
    """The `Problem` and the `Rules`."""
    calendar = {"calendar": rotation_core.Calendar(**case["calendar"])} if "calendar" in case else {}
    rows = [
        getattr(rotation_core, row["kind"])(**{key: row[key] for key in row if key != "kind"})
        for row in rules.get("rows", ())
    ]
    return rotation_core.Problem(**case | calendar), rotation_core.Rules(**rules | {"rows": rows})


def extended_case(rng, largest=5):
    case, rules = (floor_case if rng.random() < 0.6 else paper_case)(rng, largest)
    tasks, days = case["costs"].shape[1], case["days"]
    rules = {name: value for name, value in rules.items() if rng.random() < 0.6}
    if rng.random() < 0.3:
        costs = np.repeat(case["costs"][:, :, None], days, axis=2)
        costs[:, :, rng.integers(days) :] += rng.choice([0, 0, 0, 5, -3, np.nan], (*costs.shape[:2], 1))
        case["costs"] = costs
    if rng.random() < 0.3:
        rules["permitted"] = (rng.random((tasks, tasks)) < 0.7).tolist()
    if rng.random() < 0.3:
        rules["min_consecutive"] = int(rng.integers(2, 4))
    if rng.random() < 0.3:
        rules["max_rotations"] = int(rng.integers(0, 3))
    if rng.random() < 0.3:
        rules["shift_length"] = int(rng.integers(2, 6))
    if rng.random() < 0.3:
        load, length = rng.integers(0, 9, tasks), min(rules.get("shift_length", days), days)
        rules |= {
            "load": load.tolist(),
            "max_load": float(np.round(load.mean() * length * rng.uniform(0.9, 1.4))),
        }
    return case, rules
