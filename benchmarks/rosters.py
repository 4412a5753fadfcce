"""Published nurse rosters, from ROTATION_CASES."""

import json
import os
from itertools import product
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from rotation_core import After, Calendar, Load, People, Problem, Rules, Running, Total, Weeks
from rotation_core.rules.rule_set import fitted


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


# The least weight of unmet wishes that schedulingbenchmarks.org lists for instances 1 to 24.
_BEST_KNOWN = (607, 828, 1001, 1716, 1143, 1950, 1056, 1300, 439, 4631, 3443, 4040)
_BEST_KNOWN += (1348, 1278, 3831, 3225, 5746, 4459, 3149, 4769, 21133, 30241, 17428, 42463)


def curtois(number):
    """One of Curtois and Qu's instances, from their own file, and its best known weight of unmet wishes."""
    path = Path(os.environ["ROTATION_CASES"], "rosters", "curtois", f"Instance{number}.txt")
    sections = _sections(path.read_text("utf-8"))
    n_days = int(sections["HORIZON"][0][0])
    shifts, nurses = ([line[0] for line in sections[name]] for name in ("SHIFTS", "STAFF"))
    minutes = [int(line[1]) for line in sections["SHIFTS"]]
    weekends = [day for day in range(n_days) if day % 7 >= 5]
    rows = [
        After(tasks=shift, then=banned.split("|"), at_most=0)
        for shift, _, banned in sections["SHIFTS"]
        if banned
    ]
    for who, most_of_each, *numbers in sections["STAFF"]:
        most, least, longest, shortest, shortest_rest, most_weekends = map(int, numbers)
        rows.append(Load(who=who, loads=minutes, at_least=least, at_most=most))
        rows.append(Running(who=who, at_least=shortest, at_most=longest))
        rows.append(Running(who=who, tasks="spare", at_least=shortest_rest))
        rows.append(Weeks(who=who, at_most=most_weekends, when=weekends))
        for shift, times in (pair.split("=") for pair in most_of_each.split("|")):
            if int(times) < n_days:
                rows.append(Total(who=who, tasks=shift, at_most=int(times)))
    rows += [Total(who=who, at_most=0, when=list(map(int, days))) for who, *days in sections["DAYS_OFF"]]
    for name, limit in (("SHIFT_ON_REQUESTS", {"at_least": 1}), ("SHIFT_OFF_REQUESTS", {"at_most": 0})):
        for who, day, shift, weight in sections[name]:
            rows.append(Total(who=who, tasks=shift, when=int(day), weight=int(weight), **limit))
    for day, shift, wanted, under, over in sections["COVER"]:
        rows.append(People(tasks=shift, when=int(day), at_least=int(wanted), weight=int(under)))
        rows.append(People(tasks=shift, when=int(day), at_most=int(wanted), weight=int(over)))
    problem = Problem(
        np.ones((len(nurses), len(shifts))),
        n_days,
        workers=nurses,
        tasks=shifts,
        headcount=len(nurses),
        min_headcount=0,
        calendar=Calendar(weekdays=range(7)),
        open_start=True,
    )
    return problem, fitted(problem, Rules(rows=rows)), _BEST_KNOWN[number - 1]


def _sections(text):
    sections = {}
    for line in text.splitlines():
        if line.startswith("SECTION_"):
            lines = sections[line.removeprefix("SECTION_")] = []
        elif line and not line.startswith("#"):
            lines.append(line.split(","))
    return sections


def curtois_for_cp_sat(problem, rules):
    """The model as its authors give it: clauses for runs and moves, and a flag for each weekend."""
    (n_nurses, n_shifts, n_days), model, penalties = problem.shape, cp_model.CpModel(), []
    on = np.array([model.new_bool_var("") for _ in range(n_nurses * (n_shifts + 1) * n_days)])
    on = on.reshape(n_nurses, n_shifts + 1, n_days)
    for nurse, day in product(range(n_nurses), range(n_days)):
        model.add_exactly_one(on[nurse, :, day].tolist())

    def bound(rule, total):
        for limit, sign in ((rule.at_least, -1), (rule.at_most, 1)):
            if limit is not None:
                over = model.new_int_var(0, n_nurses if rule.weight else 0, "")
                model.add(sign * (total - int(limit)) <= over)
                penalties.append(int(rule.weight or 0) * over)

    for rule in rules.rows:
        tasks, days = list(rule.task_list(problem)), list(rule.when or range(n_days))
        if isinstance(rule, People):
            bound(rule, on[:, tasks][:, :, days].sum())
            continue
        for row in on[list(rule.workers(problem))]:
            if isinstance(rule, Total):
                bound(rule, row[tasks][:, days].sum())
            elif isinstance(rule, Load):
                bound(rule, sum(int(load) * row[task].sum() for task, load in enumerate(rule.loads)))
            elif isinstance(rule, After):
                for day in range(n_days - 1):
                    model.add_at_most_one([*row[tasks, day], *row[list(rule.then), day + 1]])
            elif isinstance(rule, Weeks):
                weekends = [model.new_bool_var("") for _ in range(n_days // 7)]
                for day in days:
                    model.add_bool_or([row[-1, day], weekends[day // 7]])
                bound(rule, sum(weekends))
            else:
                _bound_runs(model, [off if tasks == [-1] else ~off for off in row[-1]], rule)
    model.minimize(sum(penalties))
    return model


def _bound_runs(model, flags, rule):
    for start in range(len(flags)):
        if rule.at_most and start + rule.at_most < len(flags):
            model.add_bool_or([~flag for flag in flags[start : start + rule.at_most + 1]])
        for stop in range(start + 1, min(start + rule.at_least, len(flags))) if start else ():
            model.add_bool_or([flags[start - 1], *(~flag for flag in flags[start:stop]), flags[stop]])
