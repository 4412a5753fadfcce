"""Judges any schedule. It shares no code with the solvers, so that each can catch the other's faults."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Bools, Ints, as_whole
from rotation_core.model.layers import n_layers, needs_layers, spread
from rotation_core.model.problem import (
    Problem,
    as_duties,
    as_schedule,
    cell_costs,
    costs_on,
    extras_in,
    without_extras,
)
from rotation_core.model.schedule import Violation
from rotation_core.model.timeline import Timeline
from rotation_core.rules.combining import require_compatible
from rotation_core.rules.layering import by_period, in_layers
from rotation_core.rules.learners import as_if_qualified, asks_for_extras, with_extras
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules, fitted, row_label
from rotation_core.rules.short_forms import allows_any_gap, long_forms, lowest_headcounts
from rotation_core.rules.views import Views
from rotation_core.words import listed, people

Judge = Callable[[Problem, Rules, Ints, int], Iterator[Violation]]


def check(
    problem: Problem, rules: Rules | None, assignment: Any, *, first_day: int = 0, further: Any = None
) -> list[Violation]:
    """Every must that `assignment` (workers × days of task indices, or -1) breaks, in order of day.

    Days before the index `first_day` are facts. They count toward limits, but are not judged. `further` holds
    duties on top, as `Schedule.further` does.

    >>> problem = Problem([[1, 2], [2, 1]], days=2, workers=["Ana", "Ben"], tasks=["Cut", "Weld"])
    >>> print(check(problem, Rules(days_of_rotation=1), [[0, 0], [1, 1]])[0])
    Day 2: Ana does Cut again after 0 days off it (DAYS-OF-ROTN = 1).
    """
    return _judged(_broken_musts, problem, rules, assignment, first_day, further)


def unmet(
    problem: Problem, rules: Rules | None, assignment: Any, *, first_day: int = 0, further: Any = None
) -> list[Violation]:
    """As `check`, for the preferences. Their weights add up to what `solve` keeps least."""
    return _judged(_unmet_wishes, problem, rules, assignment, first_day, further)


def _judged(
    judge: Judge, problem: Problem, rules: Rules | None, assignment: Any, first_day: int, further: Any
) -> list[Violation]:
    rules, first_day = fitted(problem, rules), as_whole(first_day, "first_day", 0)
    require_compatible(problem, rules)
    grid = as_schedule(problem, assignment, "assignment")
    duties, count = as_duties(further, "further", *problem.shape), 1
    found: list[Violation] = []
    if duties or needs_layers(problem):
        (grid, left_over), count = spread(problem, grid, duties), n_layers(problem)
        for worker, day, task in left_over if judge is _broken_musts else ():
            other = problem.tasks[grid[worker, day * count]]
            fault = f"as well as {other}, but neither is on top"
            found.append(_violation(problem, "on_top", worker, task, day, fault))
        problem, rules = in_layers(problem, rules)
    if problem.learning:
        found += _with_learners(judge, problem, rules, grid, first_day)
    else:
        found += by_period(judge(problem, rules, grid, first_day * count), count)
    return sorted((one for one in found if one.day >= first_day), key=lambda violation: violation.day)


def _broken_musts(problem: Problem, rules: Rules, grid: Ints, first_day: int) -> Iterator[Violation]:
    is_staffed = not allows_any_gap(problem, rules)
    settings = [*long_forms(rules), *(lowest_headcounts(problem) if is_staffed else ())]
    musts = [*((None, rule) for rule in settings), *enumerate(rules.rows)]
    yield from _wrong_people(problem, grid)
    yield from _broken_pins(problem, grid)
    yield from _staffing(problem, grid, is_staffed)
    yield from _broken_rules(problem, rules, grid, first_day, [one for one in musts if one[1].weight is None])


def _unmet_wishes(problem: Problem, rules: Rules, grid: Ints, first_day: int) -> Iterator[Violation]:
    wishes = [(row, rule) for row, rule in enumerate(rules.rows) if rule.weight is not None]
    return _broken_rules(problem, rules, grid, first_day, wishes)


def _with_learners(
    judge: Judge, problem: Problem, rules: Rules, grid: Ints, first_day: int
) -> list[Violation]:
    """Every rule holds for an extra too. Only a row that names the learner can ask for time as one."""
    extras = [
        (worker, day, int(grid[worker, day]))
        for worker, day in np.argwhere(extras_in(problem, grid)).tolist()
    ]
    asking = {row for row, rule in enumerate(rules.rows) if asks_for_extras(problem, rule)}
    wider, its_rules = with_extras(problem, rules, extras)
    found = [one for one in judge(wider, fitted(wider, its_rules), grid, first_day) if one.row not in asking]
    if asking:
        found += [one for one in judge(as_if_qualified(problem), rules, grid, first_day) if one.row in asking]
    placed = without_extras(problem, grid)
    found += [
        _violation(problem, "learning", worker, task, day, "as a learner, with nobody qualified there")
        for worker, day, task in extras
        if judge is _broken_musts and task not in placed[:, day]
    ]
    return found


def _broken_rules(
    problem: Problem, rules: Rules, grid: Ints, first_day: int, rows: Sequence[tuple[int | None, Rule]]
) -> Iterator[Violation]:
    whole = Timeline(problem, rules.shift_length, grid[:, :first_day])
    views, all_lines = Views(whole, rules.cycle), whole.lines(grid).tolist() if rows else []
    for row, rule in rows:
        label = rule.label if row is None else row_label(rules, row)
        kind, found = rule.stands_for or rule.keyword, list[Violation]()
        for view in views.of(rule):
            timeline, seen = view.timeline, set(found)
            lines = all_lines if timeline is whole else timeline.lines(view.of(grid)).tolist()
            for worker, task, period, text in view.rule.faults(timeline, lines):
                if (day := view.day_of(period - timeline.plan_start)) is None:
                    continue
                message = f"{problem.days[day]}: {text}{f' ({label})' if label else ''}."
                violation = Violation(kind, worker, view.task_of(task), day, message, row, rule.weight)
                found += [violation] * (violation not in seen)
        yield from found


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


def _staffing(problem: Problem, grid: Ints, is_staffed: bool) -> Iterator[Violation]:
    ranks = [problem.priority == rank for rank in np.unique(problem.priority)]
    for day, column in enumerate(grid.T):
        places = problem.headcount[:, day]
        staffed = np.bincount(column + 1, minlength=len(places) + 1)[1:]
        for task in np.flatnonzero(staffed > places).tolist():
            fault = f"but it takes only {people(places[task])}" if places[task] else "but it is closed"
            for worker in np.flatnonzero(column == task)[places[task] :].tolist():
                yield _violation(problem, "headcount", worker, task, day, fault)
        # A range has its lower number as a rule of its own, and the rest is optional.
        is_plain = np.isnan(problem.min_headcount[:, day])
        empty = np.maximum(places - staffed, 0) * is_plain
        if empty.any() and is_staffed:
            yield from _empty_places(problem, day, empty, [tasks & is_plain for tasks in ranks])


def _empty_places(problem: Problem, day: int, empty: Ints, ranks: list[Bools]) -> Iterator[Violation]:
    places = problem.headcount[:, day]
    owed_by_rank = _places_owed(problem, day, ranks)
    all_working = (places - empty)[np.any(ranks, axis=0)].sum() >= sum(owed_by_rank)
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


def _places_owed(problem: Problem, day: int, ranks: list[Bools]) -> list[int]:
    """How many places each rank must fill: as many as skills and pins allow, the first rank first.

    The lower numbers of ranges come before them all.
    """
    places, present = problem.headcount[:, day], int((~problem.absent[:, day]).sum())
    is_plain = np.any(ranks, axis=0)
    if len(ranks) == 1 and is_plain.all() and not problem.allow_gaps:
        return [min(present, int(places.sum()))]
    able = ~np.isnan(costs_on(problem, day)) & ~problem.absent[:, day, None]
    pinned = np.zeros_like(places)
    for worker, pin_day, task in problem.pinned:
        if pin_day == day and able[worker, task] and pinned[task] < places[task]:
            able[worker] = False
            pinned[task] += 1
    wanted, reach = np.nan_to_num(problem.min_headcount[:, day]).astype(np.int64), []
    for tasks in (np.zeros(len(places), bool), *ranks):
        wanted = np.where(tasks, places, wanted)
        seats = np.repeat(np.arange(len(places)), np.clip(wanted - pinned, 0, len(able)))
        reach.append(int((maximum_bipartite_matching(csr_array(able[:, seats])) >= 0).sum()))
    owed = [int(more + pinned[tasks].sum()) for more, tasks in zip(np.diff(reach), ranks, strict=True)]
    if problem.allow_gaps:
        return owed
    on_ranges = np.maximum(np.nan_to_num(problem.min_headcount[:, day]), pinned)[~is_plain].sum()
    due = max(min(present - int(on_ranges), int(places[is_plain].sum())), sum(owed))
    for index, tasks in enumerate(ranks):
        owed[index] += min(due - sum(owed), int(places[tasks].sum()) - owed[index])
    return owed
