"""Small random problems, as keyword dictionaries for `Problem` and `Rules`."""

import numpy as np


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
