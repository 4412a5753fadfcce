"""Judges any schedule. It shares no code with the solvers, so that each can catch the other's faults.

A rule counts one violation for each day that goes past it, and a load limit one for each shift.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.problem import Problem, as_assignment, cell_costs, costs_on
from rotation_core.model.schedule import Violation
from rotation_core.rules.rule_set import LABELS, LOAD_ROUNDING, Rules, fitted, rules_in_force
from rotation_core.words import counted, listed, number, people

# The day of a fault in one worker's row, and the end of a sentence that starts "Ana does Weld".
Faults = Iterator[tuple[int, str]]


def check(problem: Problem, rules: Rules | None, assignment: Any) -> list[Violation]:
    """Every rule that `assignment` (workers × days of task indices, or -1) breaks, in order of day.

    >>> problem = Problem([[1, 2], [2, 1]], days=2, workers=["Ana", "Ben"], tasks=["Cut", "Weld"])
    >>> print(check(problem, Rules(days_of_rotation=1), [[0, 0], [1, 1]])[0])
    Day 2: Ana does Cut again after 0 days off it (DAYS-OF-ROTN = 1).
    """
    rules = fitted(problem, rules)
    grid = as_assignment(assignment, "assignment", *problem.shape)
    found = [*_wrong_people(problem, grid), *_broken_pins(problem, grid), *_staffing(problem, grid)]
    for name in rules_in_force(rules):
        value = getattr(rules, name)
        for worker, row in enumerate(grid.tolist()):
            limit = value[worker] if isinstance(value, tuple) and name != "permitted" else value
            if limit is None:
                continue
            quoted = "" if name == "permitted" else f" ({LABELS[name]} = {number(limit)})"
            for day, fault in _ROW_CHECKS[name](problem, rules, worker, row, limit):
                found.append(_violation(problem, name, worker, row[day], day, fault + quoted))
    return sorted(found, key=lambda violation: violation.day)


def _violation(problem: Problem, rule: str, worker: int, task: int, day: int, fault: str) -> Violation:
    message = f"{problem.days[day]}: {problem.workers[worker]} does {problem.tasks[task]} {fault}."
    return Violation(rule, worker, task, day, message)


def _wrong_people(problem: Problem, grid: Ints) -> Iterator[Violation]:
    for rule, wrong, fault in (
        ("absent", problem.absent & (grid != NO_TASK), "but is away"),
        ("barred", np.isnan(cell_costs(problem, grid)), "but is not qualified for it"),
    ):
        for worker, day in np.argwhere(wrong).tolist():
            yield _violation(problem, rule, worker, int(grid[worker, day]), day, fault)


def _broken_pins(problem: Problem, grid: Ints) -> Iterator[Violation]:
    for worker, day, task in problem.pinned:
        if grid[worker, day] != task:
            who, what = problem.workers[worker], problem.tasks[task]
            message = f"{problem.days[day]}: {who} is pinned to {what} but does not do it."
            yield Violation("pinned", worker, task, day, message)


def _staffing(problem: Problem, grid: Ints) -> Iterator[Violation]:
    ranks = [problem.priority == rank for rank in np.unique(problem.priority)]
    for day, column in enumerate(grid.T):
        places = problem.headcount[:, day]
        staffed = np.bincount(column + 1, minlength=len(places) + 1)[1:]
        for task in np.flatnonzero(staffed > places).tolist():
            fault = f"but it takes only {people(places[task])}" if places[task] else "but it is closed"
            for worker in np.flatnonzero(column == task)[places[task] :].tolist():
                yield _violation(problem, "headcount", worker, task, day, fault)
        empty = np.maximum(places - staffed, 0)
        if empty.any():
            yield from _empty_places(problem, day, empty, ranks)


def _empty_places(problem: Problem, day: int, empty: Ints, ranks: list[Bools]) -> Iterator[Violation]:
    places = problem.headcount[:, day]
    due = min(int((~problem.absent[:, day]).sum()), int(places.sum()))
    owed_by_rank = _places_owed(problem, day, ranks, due)
    all_working = (places - empty).sum() >= sum(owed_by_rank)
    for tasks, owed in zip(ranks, owed_by_rank, strict=True):
        missing = owed - int((places - empty)[tasks].sum())
        if missing <= 0:
            continue
        gaps = np.repeat(np.flatnonzero(tasks), np.minimum(empty[tasks], missing)).tolist()
        for task in gaps[:missing]:
            named = [task] if len(gaps) == missing else dict.fromkeys(gaps)
            what = listed((problem.tasks[one] for one in named), last="or")
            why = ", while a task of lower priority is staffed" if all_working else ""
            message = f"{problem.days[day]}: a place on {what} is left empty{why}."
            yield Violation("priority" if all_working else "headcount", None, task, day, message)


def _places_owed(problem: Problem, day: int, ranks: list[Bools], due: int) -> list[int]:
    """How many places each rank must fill: as many as skills and pins allow, the first rank first."""
    places = problem.headcount[:, day]
    if len(ranks) == 1 and not problem.allow_gaps:
        return [due]
    able = ~np.isnan(costs_on(problem, day)) & ~problem.absent[:, day, None]
    pinned = np.zeros_like(places)
    for worker, pin_day, task in problem.pinned:
        if pin_day == day and able[worker, task] and pinned[task] < places[task]:
            able[worker] = False
            pinned[task] += 1
    owed, so_far, reached = [], np.zeros(len(places), bool), 0
    for tasks in ranks:
        so_far |= tasks
        seats = np.repeat(np.arange(len(places)), np.minimum(places - pinned, len(able)) * so_far)
        reach = int((maximum_bipartite_matching(csr_array(able[:, seats])) >= 0).sum())
        owed.append(reach - reached + int(pinned[tasks].sum()))
        reached = reach
    if problem.allow_gaps:
        return owed
    for index, tasks in enumerate(ranks):
        owed[index] += min(due - sum(owed), int(places[tasks].sum()) - owed[index])
    return owed


def _runs(row: list[int]) -> Iterator[tuple[int, int]]:
    """The first day and length of each run on a task."""
    start = 0
    for task, days in groupby(row):
        length = len(list(days))
        if task != NO_TASK:
            yield start, length
        start += length


def _shifts(rules: Rules, row: list[int]) -> Iterator[tuple[int, list[int]]]:
    length = rules.shift_length or len(row)
    return ((start, row[start : start + length]) for start in range(0, len(row), length))


def _past_count(row: list[int], limit: int) -> Iterator[int]:
    for task, times in Counter(row).items():
        if times > limit and task != NO_TASK:
            yield from [day for day, done in enumerate(row) if done == task][limit:]


def _days_of_rotation(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    past = problem.history[worker].tolist()
    last_done: dict[int, int] = {}
    for day, task in enumerate(past + row, start=-len(past)):
        if day >= 0 and task != NO_TASK and task in last_done and day - last_done[task] <= limit:
            yield day, f"again after {counted(day - last_done[task] - 1, 'day')} off it"
        last_done[task] = day


def _max_consecutive(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    past = problem.history[worker].tolist()
    for start, length in _runs(past + row):
        for step in range(max(limit, len(past) - start), length):
            yield start + step - len(past), f"for {step + 1} days running"


def _max_total(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    for day in _past_count(row, limit):
        yield day, f"for more than {counted(limit, 'day')} in all"


def _max_per_shift(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    for start, shift in _shifts(rules, row):
        for step in _past_count(shift, limit):
            yield start + step, f"more than {'once' if limit == 1 else f'{limit} times'} in the shift"


def _min_consecutive(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    for start, length in _runs(row):
        if length < limit and start + length < len(row) and not problem.absent[worker, start + length]:
            yield start, f"for only {counted(length, 'day')} running"


def _permitted(problem: Problem, rules: Rules, worker: int, row: list[int], moves: Any) -> Faults:
    for day, (before, after) in enumerate(pairwise(row), start=1):
        if NO_TASK not in (before, after) and before != after and not moves[before][after]:
            yield day, f"right after {problem.tasks[before]}, a move that is not permitted"


def _max_rotations(problem: Problem, rules: Rules, worker: int, row: list[int], limit: int) -> Faults:
    for start, shift in _shifts(rules, row):
        steps = enumerate(pairwise(shift), start=start + 1)
        moves = [day for day, (old, new) in steps if old != new and NO_TASK not in (old, new)]
        for count, day in enumerate(moves[limit:], start=limit + 1):
            yield day, f"as change number {count} of the shift"


def _max_load(problem: Problem, rules: Rules, worker: int, row: list[int], limit: float) -> Faults:
    for start, shift in _shifts(rules, row):
        loads = [0.0 if task == NO_TASK or not rules.load else rules.load[task] for task in shift]
        over = np.flatnonzero(np.cumsum(loads) > limit * (1 + LOAD_ROUNDING))
        if over.size:
            yield start + int(over[0]), f"and ends the shift with a load of {math.fsum(loads):.6g}"


_ROW_CHECKS: dict[str, Callable[[Problem, Rules, int, list[int], Any], Faults]] = {
    "days_of_rotation": _days_of_rotation,
    "max_consecutive": _max_consecutive,
    "max_total": _max_total,
    "max_per_shift": _max_per_shift,
    "min_consecutive": _min_consecutive,
    "permitted": _permitted,
    "max_rotations": _max_rotations,
    "max_load": _max_load,
}
