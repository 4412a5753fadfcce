"""The habits of someone's own rota, as rows for the Rules sheet."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotation_core.analysis.habits import Finding, Rota, habits_in
from rotation_core.errors import RotationError
from rotation_core.model.layers import duties_in
from rotation_core.model.problem import Problem, changed
from rotation_core.model.schedule import Schedule
from rotation_core.rules.after import After
from rotation_core.rules.checking import unmet
from rotation_core.rules.rule import Rule, as_tuple, task_words
from rotation_core.rules.rule_set import Rules
from rotation_core.rules.running import Running
from rotation_core.rules.total import Total
from rotation_core.solving import solve
from rotation_core.words import WEEKDAYS, counted, listed
from rotation_core.workbook.reading.dated.applying import Applied
from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.settings import items_of
from rotation_core.workbook.sources.cells import shown
from rotation_core.workbook.values import vocabulary as words

_MOST_OFFERED = 12
_MOST_PEOPLE, _MOST_PERIODS = 150, 200
_SECONDS_FOR_A_TRIAL, _LARGEST_TRIAL = 1.0, 30_000


class Habit(NamedTuple):
    """`row` is by the Rules sheet's columns. `rule` is the same, for this plan."""

    text: str
    row: Mapping[str, str | int | None]
    rule: Rule

    @property
    def id(self) -> str:
        return "habit-" + hashlib.sha256(repr(list(self.row.values())).encode()).hexdigest()[:8]


def plain_plan(problem: Problem, rules: Rules) -> Schedule | None:
    """A quick one, to show what would come without a habit. None if that would take long."""
    with suppress(RotationError):
        if np.prod(problem.shape) <= _LARGEST_TRIAL:
            return solve(changed(problem, allow_gaps=True), rules, time_limit=_SECONDS_FOR_A_TRIAL)
    return None


def habits_offered(problem: Problem, rules: Rules, rota: Applied | None) -> list[Habit]:
    """Those that a plan without them would break."""
    habits = _all_habits(problem, rules, rota)
    if habits and (plan := plain_plan(problem, rules)):
        wishes = Rules(rows=[one.rule for one in habits])
        broken = {one.row for one in unmet(problem, wishes, plan.assignment, further=plan.further)}
        habits = [one for at, one in enumerate(habits) if at in broken]
    return habits[:_MOST_OFFERED]


def habits_taken(problem: Problem, rules: Rules, rota: Applied | None, settings: Settings) -> list[Habit]:
    """The setting is yes or no, or from Setup the ids of those that were ticked."""
    text = settings.values["habits"] or "no"
    if words.mark_of(text) in words.NO:
        return []
    if words.mark_of(text) in words.YES:
        if not (rota and rota.diary.turns) or rules.cycle:
            raise settings.error("habits", "Habits needs an old rota to learn from, and no Cycle. Clear it.")
        return habits_offered(problem, rules, rota)
    if not all(item.startswith("habit-") for item in items_of(text)):
        raise settings.error("habits", f"Habits must be yes or no, not {shown(text)}.")
    return [one for one in _all_habits(problem, rules, rota) if one.id in items_of(text)]


def _all_habits(problem: Problem, rules: Rules, rota: Applied | None) -> list[Habit]:
    """Less those that the Rules sheet has already."""
    if not rota or rota.stands or rules.cycle or not rota.diary.turns or len(problem.workers) > _MOST_PEOPLE:
        return []
    roster = rota.roster
    held = np.zeros((*problem.shape[:2], len(roster.labels)), bool)
    for worker, period, task in duties_in(roster.assignment, roster.further):
        held[worker, task, period] = True
    has_weekdays = rota.diary.has_weekdays and rota.diary.period == "day" and bool(rota.periods.weekdays)
    weekdays = [
        day.weekday() for day in rota.diary.worked for _ in range(rota.periods.per_day) if has_weekdays
    ]
    recent = slice(max(len(roster.labels) - _MOST_PERIODS, 0), len(roster.labels))
    found = habits_in(Rota(held[..., recent], ~roster.away[:, recent], problem.on_top, weekdays[recent]))
    known = {replace(row, label="", weight=None, when=None, tasks_called="") for row in rules.rows}
    return [_as_a_habit(one, problem, rota) for one in found if one.rule not in known]


def _as_a_habit(found: Finding, problem: Problem, rota: Applied) -> Habit:
    rule, days = found.rule, listed((WEEKDAYS[day] for day in found.weekdays), most=7)
    tasks = ", ".join(problem.tasks[task] for task in as_tuple(rule.tasks) or ())
    cells = (
        ", ".join(problem.workers[one] for one in as_tuple(rule.who) or ()) or "everyone",
        rule.keyword,
        f"each {f'of {tasks}' if tasks else 'task'}" if rule.each else tasks or "any",
        rule.at_least,
        None if rule.at_most is None else int(rule.at_most),
        f"any {rule.per}" if rule.per else None,
        f"every {days}" if days else None,
        ", ".join(problem.tasks[task] for task in as_tuple(rule.then)) if isinstance(rule, After) else None,
        "prefer",
    )
    evidence = f"kept {found.occasions - found.lapses} times of {found.occasions}"
    text = f"{_in_words(found, problem, rota)} ({evidence})"
    when = rota.periods.weekly(days) if days else None
    return Habit(text, dict(zip(COLUMNS, cells, strict=True)), replace(rule, when=when, weight=1))


def _in_words(found: Finding, problem: Problem, rota: Applied) -> str:
    """Plainer than a rule's own sentence, which has to serve every use of its kind."""
    rule, working = found.rule, rota.periods.working
    unit = "week" if problem.unit == "day" and len(working) == 1 else problem.unit
    tasks = task_words(problem, rule.task_list(problem), "and") if rule.tasks else "any one task"
    if rule.each and rule.tasks and len(rule.task_list(problem)) > 1:
        tasks = f"any one of {tasks}"
    is_any_work = rule.tasks is None and not rule.each
    least, most, on = rule.at_least, int(rule.at_most or 0), "" if is_any_work else f" on {tasks}"
    if found.weekdays:
        names = [problem.workers[one] for one in rule.workers(problem)]
        days = listed((f"{WEEKDAYS[day]}s" for day in working if day not in found.weekdays), most=7)
        return f"{listed(names)} work{'s' * (len(names) == 1)} only on {days}"
    if isinstance(rule, Running) and least:
        return f"A turn{on} lasts {f'{least} to ' * (least < most)}{counted(most, unit)}"
    if isinstance(rule, Running):
        return f"Nobody works{on} {'twice' if most == 1 else f'more than {counted(most, unit)}'} running"
    if isinstance(rule, Total):
        return f"Nobody works{on} more than {counted(most, unit)} in any {rule.per}"
    return rule.demand(problem)
