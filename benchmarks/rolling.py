"""Musliu's rolling rotas, from ROTATION_CASES, beside a plain model in CP-SAT."""

import json
import os
import re
from itertools import groupby, product
from pathlib import Path

import numpy as np
import peers
from measuring import timed
from ortools.sat.python import cp_model

from rotation_core import After, Problem, Rules, Running, solve


def instances():
    """All 20 from their own files, if those are there, and else the six of musliu.json."""
    folder = Path(os.environ["ROTATION_CASES"], "rosters")
    paths = sorted(folder.glob("musliu/i*.dzn"), key=lambda path: int(path.stem[1:]))
    return list(map(_read, paths)) or json.loads((folder / "musliu.json").read_text("utf-8"))["instances"]


def _read(path):
    pairs = re.findall(r"(\w+)\s*=([^;]*);", path.read_text("utf-8"))
    # array2d(…) gives its index sets before its values.
    field = {name: list(map(int, re.findall(r"\d+", text.split("[")[-1]))) for name, text in pairs}
    return {
        "name": f"Example{path.stem[1:]}",
        "employees": field["numberEmployees"][0],
        "demand": np.reshape(field["requirements"], (-1, *field["scheduleLength"])).tolist(),
        "off_run": field["minDaysOff"] + field["maxDaysOff"],
        "work_run": field["minDaysWork"] + field["maxDaysWork"],
        "shift_run": list(zip(field["minDaysShift"], field["maxDaysShift"], strict=True)),
        "banned_next": np.reshape(field["forbiddenShifts2"], (-1, 2)).tolist(),
        "banned_across_one_day_off": np.reshape(field["forbiddenShifts3"], (-1, 2)).tolist(),
    }


def _runs(case):
    """Each set of shifts, with 0 for a day off, and the least and most that a run on it lasts."""
    shifts = range(1, len(case["demand"]) + 1)
    return [
        ([0], case["off_run"]),
        (shifts, case["work_run"]),
        *(([one], case["shift_run"][one - 1]) for one in shifts),
    ]


def ours(case):
    n_shifts = len(case["demand"])
    rows = [
        Running(tasks=[one - 1 for one in shifts], at_least=least, at_most=most)
        for shifts, (least, most) in _runs(case)
    ]
    rows += [After(tasks=first - 1, then=second - 1, at_most=0) for first, second in case["banned_next"]]
    for first, second in case["banned_across_one_day_off"]:
        # With the bans on the next day, these say the same in all of the instances.
        others = [task for task in range(-1, n_shifts) if task != first - 1]
        rows.append(
            Running(tasks=others, at_least=2)
            if first == second
            else After(tasks=first - 1, then=second - 1, at_most=0, per=2)
        )
    problem = Problem(
        np.ones((case["employees"], n_shifts)), len(case["demand"][0]), headcount=case["demand"]
    )
    return solve(problem, Rules(rows=rows, cycle="roll")).assignment + 1


def is_valid(case, rota):
    """By the instance's own terms."""
    line = np.tile(rota.ravel(), 3).tolist()
    for shifts, (least, most) in _runs(case):
        runs = [(is_on, len(list(run))) for is_on, run in groupby(line, list(shifts).__contains__)]
        if not all(least <= length <= most for is_on, length in runs[1:-1] if is_on):
            return False
    banned = [
        *case["banned_next"],
        *([first, 0, second] for first, second in case["banned_across_one_day_off"]),
    ]
    is_staffed = all(
        ((rota == at).sum(axis=0) == row).all() for at, row in enumerate(case["demand"], start=1)
    )
    return is_staffed and not any(
        line[at : at + len(one)] == one for one in banned for at in range(len(line))
    )


def for_cp_sat(case):
    (n_shifts, n_days), model = np.shape(case["demand"]), cp_model.CpModel()
    length = case["employees"] * n_days
    on = np.array([model.new_bool_var("") for _ in range(length * (n_shifts + 1))]).reshape(length, -1)
    for cell in on:
        model.add_exactly_one(cell.tolist())
    for shift, day in product(range(n_shifts), range(n_days)):
        model.add(on[day::n_days, shift + 1].sum() == case["demand"][shift][day])
    for shifts, (least, most) in _runs(case):
        flags = [cell[shifts[0]] if len(shifts) == 1 else ~cell[0] for cell in on] * 2
        for start in range(length):
            model.add_bool_or([~flag for flag in flags[start : start + most + 1]])
            for stop in range(start + 2, start + least + 1):
                model.add_bool_or([flags[start], *(~flag for flag in flags[start + 1 : stop]), flags[stop]])
    banned = [
        *case["banned_next"],
        *([first, 0, second] for first, second in case["banned_across_one_day_off"]),
    ]
    for start, shifts in product(range(length), banned):
        model.add_bool_or([~on[(start + step) % length, shift] for step, shift in enumerate(shifts)])
    return model


def rolling():
    for case in instances():
        seconds, rota = timed(lambda case=case: ours(case), 1)
        assert is_valid(case, rota)
        peer = peers.cp_sat_on(for_cp_sat(case), 10)
        theirs = f"{peer.seconds:.2f} s" if peer.proven else "none in 10 s"
        yield f"{case['name']}, {case['employees']} people: ours {seconds:.2f} s; CP-SAT {theirs}"


BENCHMARKS = (rolling,)
