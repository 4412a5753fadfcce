"""Published nurse rosters, from ROTATION_CASES."""

import json
import os
from pathlib import Path

import numpy as np

from rotation_core import People, Problem, Rules, Running, Total


def nsplib_names():
    return sorted(path.stem for path in Path(os.environ["ROTATION_CASES"], "rosters").glob("nsplib*.json"))


def nsplib(name):
    """The last shift is the day off, so everyone has a task on each day. Also the proven optimum."""
    case = json.loads(Path(os.environ["ROTATION_CASES"], "rosters", f"{name}.json").read_text("utf-8"))
    costs, cover = np.array(case["costs"], float).transpose(0, 2, 1), np.array(case["cover"]).T
    n_nurses, n_shifts, n_days = costs.shape
    work = list(range(n_shifts - 1))
    rows = [Total(tasks=work, **_between(case["work"])), Running(tasks=work, **_between(case["work_run"]))]
    for shift in range(n_shifts):
        rows.append(Running(tasks=shift, **_between(case["shift_run"][shift])))
        rows.append(Total(tasks=shift, **_between(case["shift_total"][shift])))
        for least in np.unique(cover[shift][cover[shift] > 0]).tolist():
            rows.append(
                People(tasks=shift, at_least=least, when=np.flatnonzero(cover[shift] == least).tolist())
            )
    permitted = np.ones((n_shifts, n_shifts), bool)
    permitted[tuple(np.transpose(case["banned"]))] = False
    problem = Problem(costs, n_days, headcount=[n_nurses] * n_shifts)
    return problem, Rules(rows=rows, permitted=permitted), case["highs_in_10_s"]["cost"]


def _between(limits):
    return {"at_least": limits[0] or None, "at_most": limits[1]}
