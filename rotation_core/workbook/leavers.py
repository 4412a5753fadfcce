"""People who stand on the Schedule but are no longer in the grid. What they worked stays."""

from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import NO_TASK
from rotation_core.model.problem import changed
from rotation_core.model.totals import Totals
from rotation_core.rules.share import Share
from rotation_core.words import listed
from rotation_core.workbook.joiners import joiners
from rotation_core.workbook.questions import MOST_CHOICES, asking, choice
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import LEFT, Roster


def ask_from_when(plan: Plan, roster: Roster) -> None:
    """Where someone has left or joined, and no date says when."""
    marked = {row[0] for row in roster.sheet.rows.values() if LEFT in row}
    gone, table = [name for name in roster.leavers if name not in marked], plan.grid.sheet.name
    dated = {
        one
        for label in ("Joins", "Start")
        for one, cell in plan.grid.worker_details.get(label, {}).items()
        if cell[0].at(*cell[1:])
    }
    new = [
        plan.problem.workers[one]
        for one in joiners(plan, roster)
        if one not in dated and not roster.is_listed[one]
    ]
    if (gone or new) and plan.settings.values["replan_from"] is None:
        days = plan.problem.days[:: plan.periods.per_day][:MOST_CHOICES]
        choices = [choice(f"From {day}", replan_from=day) for day in days]
        what = (
            f"{listed(gone)} is on the schedule, but no longer in {table}"
            if gone
            else f"{listed(new)} is new"
        )
        doubt = InputError(f"{what}. From when is the plan to change?")
        raise asking(doubt, *choices, for_a_script=choices[0], is_slip=True)


def with_leavers(plan: Plan, roster: Roster, first_day: int) -> tuple[Plan, Roster]:
    """They are present where they worked before `first_day`, and cost nothing, since their costs are gone."""
    leavers = {
        name: tasks for name, tasks in roster.leavers.items() if max(tasks[:first_day], default=NO_TASK) >= 0
    }
    if not leavers:
        return plan, roster
    problem, rules, rows = plan.problem, plan.rules, np.array(list(leavers.values()))

    def longer(table: Any, value: Any = 0) -> Any:
        return np.concatenate([table, np.full((len(leavers), *np.shape(table)[1:]), value)])

    problem = changed(
        problem,
        costs=longer(problem.costs),
        workers=[*problem.workers, *leavers],
        absent=np.vstack([problem.absent, (rows == NO_TASK) | (np.arange(rows.shape[1]) >= first_day)]),
        history=longer(problem.history, NO_TASK),
        past_absent=longer(problem.past_absent, True),
        past_further=problem.past_further,
        shares=longer(problem.shares, 1),
        totals=problem.totals and Totals(*map(longer, vars(problem.totals).values())),
        calendar=replace(
            problem.calendar,
            hours=problem.calendar.hours and [*problem.calendar.hours, *[None] * len(leavers)],
        ),
    )
    own: dict[str, Any] = {
        name: [*value, *[None] * len(leavers)]
        for name in ("max_consecutive", "max_total")
        if isinstance(value := getattr(rules, name), tuple)
    }
    shares = [
        replace(row, ahead=longer(row.ahead)) if isinstance(row, Share) and row.ahead else row
        for row in rules.rows
    ]
    if plan.has_costs:
        plan.notes.append(f"The cost leaves out the work of {listed(leavers)}.")
    whole = replace(plan, problem=problem, rules=replace(rules, rows=shares, **own))
    theirs = [
        (problem.workers.index(name), day, task)
        for name, day, task in roster.leavers_further
        if name in leavers
    ]
    return whole, replace(
        roster, assignment=np.vstack([roster.assignment, rows]), further=roster.further + theirs
    )
