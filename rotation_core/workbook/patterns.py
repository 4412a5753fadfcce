"""With a Cycle, the pattern has a sheet of its own. Each period is that pattern, mended around leave."""

from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.problem import Problem, changed
from rotation_core.model.schedule import Schedule, Violation
from rotation_core.rules.checking import check
from rotation_core.rules.rule_set import Rules
from rotation_core.solving import replan, solve
from rotation_core.words import counted
from rotation_core.workbook.outcome import Outcome, presented
from rotation_core.workbook.pages.page import REMARK, Page, width_for
from rotation_core.workbook.pages.schedule import changes_from, colours_by_task, task_names
from rotation_core.workbook.pages.wall import add_period_table, hang
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import Roster, read_roster
from rotation_core.workbook.reading.sheet_roles import TIP, tag_of, without_tips
from rotation_core.workbook.sources.cells import Sheet

_ROLE = "pattern"


def by_the_pattern(plan: Plan, options: dict[str, Any], is_next: bool) -> Outcome:
    """`options` are those of `solve`."""
    bare = _without_leave(plan)
    if (kept := _kept_pattern(plan, bare, is_next)) is None:
        pattern = solve(bare, _without_a_past(plan.rules), **options)
    else:
        pattern = Schedule(
            problem=bare,
            rules=plan.rules,
            assignment=kept.assignment,
            daily_baseline=np.zeros(0),
            bound=0,
            optimal=False,
            method="checked",
        )
    problem = plan.problem
    is_as_it_is = (problem.absent == bare.absent).all() and problem.pinned == bare.pinned
    if kept is None and is_as_it_is and not problem.history.size:
        outcome = presented(plan, replace(pattern, problem=problem))
    else:
        schedule = replace(replan(problem, plan.rules, pattern.assignment, **options), method="patterned")
        changes = changes_from(Roster(Sheet("", {}), 0, pattern.assignment, [], {}, []), schedule)
        line = f"{counted(len(changes), 'change')} to the pattern." if changes else "It follows the pattern."
        outcome = presented(plan, schedule, {"Pattern": [line, *changes.values()]}, list(changes))
        outcome.message += f"\n{line}"
    pages = outcome.pages
    return replace(outcome, pages=lambda: [*pages(), _pattern_page(plan, pattern)])


def _without_leave(plan: Plan) -> Problem:
    """Someone's regular days off, and their pins, can be part of a row that stays their own."""
    stays = plan.rules.cycle == "repeat"
    absent = plan.off_duty if stays else None
    pinned = [pin for pin in plan.problem.pinned if stays]
    calendar = replace(plan.problem.calendar, past_dates=None)
    return changed(plan.problem, absent=absent, pinned=pinned, history=None, totals=None, calendar=calendar)


def _without_a_past(rules: Rules) -> Rules:
    rows = [
        row if row.when is None else replace(row, when=[period for period in row.when if period >= 0])
        for row in rules.rows
    ]
    return replace(rules, rows=rows)


def _kept_pattern(plan: Plan, bare: Problem, is_next: bool) -> Roster | None:
    """None, with a note, if it no longer fits the people, the days or the rules."""
    if (tag := tag_of(plan.book, _ROLE)) is None:
        return None
    try:
        kept = read_roster(
            without_tips(plan.book.load(str(tag.title))), plan.grid.workers, plan.grid.tasks, []
        )
    except InputError as error:
        fault = str(error).splitlines()[0]
    else:
        if is_next and plan.rules.cycle == "roll":
            kept.assignment = np.roll(kept.assignment, -1, axis=0)
        if kept.leavers or not kept.is_listed.all() or len(kept.labels) != len(bare.days):
            fault = "The people or the number of days have changed."
        elif breaches := _lasting_breaches(plan, bare, kept):
            fault = f"The old one breaks a rule. {breaches[0]}"
        else:
            return kept
    plan.warnings.append(f"Warning: a new pattern was made. {fault}")
    return None


def _lasting_breaches(plan: Plan, bare: Problem, pattern: Roster) -> list[Violation]:
    """Pins, headcounts and rules for certain dates are a matter for the mending."""
    rules = replace(plan.rules, rows=[row for row in plan.rules.rows if row.when is None])
    found = check(bare, rules, pattern.assignment)
    return [one for one in found if one.rule not in ("pinned", "headcount", "priority", "absent")]


def _pattern_page(plan: Plan, pattern: Schedule) -> Page:
    page, workers = Page("Pattern", _ROLE), pattern.problem.workers
    rows = ([name, *tasks] for name, tasks in zip(workers, task_names(pattern), strict=True))
    entries = add_period_table(page, plan.periods, "Worker", rows)
    page.coloured, page.colours, page.widths = entries, colours_by_task(pattern), [width_for(workers)]
    sequel = "does their own row again" if plan.rules.cycle == "repeat" else "takes the row below their own"
    page.add()
    page.add([f"{TIP}in the next period everyone {sequel}. For a new pattern, delete this sheet."], REMARK)
    hang(page, plan, entries, page.colours)
    return page
