"""What each button and command does: from a plan to a result and its pages. Nothing here knows who paints."""

import datetime as dt
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.analysis.sweep import FrontierPoint, affordable, frontier, spending_cap
from rotation_core.errors import DeadEndError, InputError
from rotation_core.explaining.training import advise
from rotation_core.model.arrays import Duty, Ints, total
from rotation_core.model.layers import duties_in, gathered, n_layers, needs_layers, spread
from rotation_core.model.problem import changed
from rotation_core.model.schedule import Schedule, Violation
from rotation_core.model.timeline import Timeline
from rotation_core.options import DEFAULT_TIME_LIMIT
from rotation_core.rules.checking import check, unmet
from rotation_core.rules.rule import last_that_counts
from rotation_core.rules.rule_set import LABELS, Rules, rules_in_force
from rotation_core.solvers.clock import Clock
from rotation_core.solving import clock_for, replan, solve
from rotation_core.words import counted, listed, number
from rotation_core.workbook.joiners import joiners, with_turns_handed_over
from rotation_core.workbook.leavers import ask_from_when, with_leavers
from rotation_core.workbook.more_inputs import missing_inputs
from rotation_core.workbook.moving_on import as_worked, following, is_moving_on
from rotation_core.workbook.outcome import (
    SECONDS_FOR_EXTRAS,
    Outcome,
    dead_end_line,
    keeps_every_rule,
    lines_of,
    presented,
    unstaffed_note,
)
from rotation_core.workbook.outlook import looking_ahead
from rotation_core.workbook.own_sheet.day_form import day_forms
from rotation_core.workbook.own_sheet.new_rota import new_rota
from rotation_core.workbook.pages.charts import comparison, trade_off
from rotation_core.workbook.pages.day_pages import day_pages
from rotation_core.workbook.pages.lapses import coming_lapses, day_in_words, soon_after
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.schedule import by_task, by_worker, changes_from
from rotation_core.workbook.pages.slips import slips
from rotation_core.workbook.pages.training import advice_lines, training_page
from rotation_core.workbook.patterns import by_the_pattern
from rotation_core.workbook.reading.clock_times import time_in
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.reading.roster import LEFT, Roster
from rotation_core.workbook.reading.sheet_roles import has_a_schedule, tag_of
from rotation_core.workbook.report.figures import report_on
from rotation_core.workbook.report.page import ROLE as REPORT
from rotation_core.workbook.report.page import covers, in_short, range_typed_on, report_page
from rotation_core.workbook.report.worked import all_worked
from rotation_core.workbook.sources.cells import Value, shown
from rotation_core.workbook.values.dates import Unclear

Progress = Callable[[str], None] | None


Job = Callable[[Plan, Progress], Outcome]


def more_inputs(plan: Plan, progress: Progress = None, titles: Sequence[str] = ()) -> Outcome:
    pages = missing_inputs(plan, titles)
    if not pages:
        message = f"The workbook already has {listed(titles) or 'every input sheet'}."
    elif titles:
        message = f"Fill in {listed(page.title for page in pages)}, and press Solve or Re-plan."
    else:
        message = (
            "Fill in the new sheets that you need, such as Absences or Rules. "
            "An empty one has no effect, and may be deleted."
        )
    return Outcome(plan, message, list, inputs=pages)


def solve_plan(plan: Plan, progress: Progress = None) -> Outcome:
    return _moved_on(plan, progress, is_solve=True) if is_moving_on(plan) else _solved(plan, progress)


def _solved(plan: Plan, progress: Progress, is_next: bool = False) -> Outcome:
    values, started = plan.settings.values, time.monotonic()
    if values["budget"]:
        return _spend_budget(plan, progress)
    method = values["method"] or "best"
    if plan.rules.cycle and method == "best":
        return by_the_pattern(plan, _search_options(plan, progress), is_next)
    if plan.has_costs and len(plan.problem.days) > 1 and not (rules_in_force(plan.rules) or plan.rules.rows):
        plan.notes.append(
            f"With {plan.tables.kind} and no limit, nobody has to rotate. Pick a Rotation on Setup, "
            "or set B_m."
        )
    options = _paper_options(plan) if method == "paper" else {}
    schedule = solve(plan.problem, plan.rules, method=method, **_search_options(plan, progress), **options)
    schedule = looking_ahead(plan, schedule, _clock_ahead(plan, started))
    spare_seconds = _time_limit(plan) - (time.monotonic() - started)
    return presented(plan, schedule, seconds=min(max(spare_seconds / 2, 0.05), SECONDS_FOR_EXTRAS))


def _clock_ahead(plan: Plan, started: float) -> Clock:
    """What is left of the time limit, but at least the second or the fifth by which it may be overrun."""
    limit = _time_limit(plan)
    return Clock(max(limit - (time.monotonic() - started), limit / 5, 1))


def sweep_plan(plan: Plan, progress: Progress = None) -> Outcome:
    limit, points, chosen, cap = _swept(plan, progress)
    lines = []
    for point in points:
        doubt = "" if point.optimal else " (not proven)"
        mark = " (within budget)" if point is chosen else ""
        lines.append(f"{LABELS[limit]} = {point.limit}: {number(point.total_cost)}{doubt}{mark}")
    return Outcome(
        plan, "\n".join(lines), lambda: [trade_off(plan, limit, points, chosen, cap)], points=points
    )


def compare_plan(plan: Plan, progress: Progress = None) -> Outcome:
    _require_costs(plan, "compare")
    try:
        paper: Schedule | str = solve(
            plan.problem, plan.rules, method="paper", time_limit=_time_limit(plan), **_paper_options(plan)
        )
    except DeadEndError as dead_end:
        paper = dead_end_line(dead_end)
    best = solve(plan.problem, plan.rules, time_limit=_time_limit(plan), progress=progress)
    theirs = paper if isinstance(paper, Schedule) else None
    message = f"Best: {best.summary()}\nThe paper's heuristic: {theirs.summary() if theirs else paper}"
    return Outcome(plan, message, lambda: [comparison(best, paper)], best, paper=theirs)


def check_plan(plan: Plan, progress: Progress = None) -> Outcome:
    roster = plan.roster()
    plan, whole = with_leavers(plan, roster, len(plan.problem.days))
    schedule = appraised(plan, whole)
    if staying := [name for name, row in roster.gone_rows.items() if LEFT not in roster.sheet.rows[row]]:
        plan.warnings.append(
            f"Warning: {listed(staying)} is on the schedule, but out of the plan. Press Re-plan."
        )
    outcome = replace(presented(plan, schedule), roster=roster)
    if not has_a_schedule(plan.book):
        # Their own sheet stays the schedule, so this one is only a marked copy.
        pages = outcome.pages
        outcome.pages = lambda: [
            replace(page, title="Checked schedule", role="checked") if page.role == "schedule" else page
            for page in pages()
            if page.role != "rota"
        ]
    count = len(schedule.violations)
    verdict = f"{counted(count, 'breach', 'breaches')} of the rules." if count else keeps_every_rule(plan)
    if plan.has_costs and not np.isnan(schedule.total_cost):
        verdict += f" {'Score' if plan.problem.maximize else 'Cost'} {number(schedule.total_cost)}."
    outcome.message = "\n".join([verdict, *lines_of(schedule.violations + schedule.unmet)])
    return outcome


def print_plan(plan: Plan, progress: Progress = None) -> Outcome:
    """The schedule as it stands, with any edits by hand, for people to read."""
    roster = plan.roster()
    plan, whole = with_leavers(plan, roster, len(plan.problem.days))
    schedule = appraised(plan, whole)
    forms = day_forms(plan, schedule)

    def brought_into_line() -> list[Page]:
        """Swaps on New rota reach By task, and so must reach Schedule too."""
        return (
            [*new_rota(plan, schedule, keeps_edits=True), by_worker(plan, schedule, [])]
            if roster.has_swaps
            else []
        )

    outcome = Outcome(
        plan,
        "",
        lambda: [
            forms or day_pages(plan, schedule),
            slips(plan, schedule),
            by_task(plan, schedule),
            *brought_into_line(),
        ],
        schedule,
    )
    if schedule.violations:
        breaches = counted(len(schedule.violations), "breach", "breaches")
        outcome.cautions.append(f"The schedule has {breaches} of the rules. Check lists them.")
    return outcome


def train_plan(plan: Plan, progress: Progress = None) -> Outcome:
    """A skill that is about to lapse counts as lapsed, so that its renewal is weighed with the rest."""
    lapsed = plan.safety.lapses <= soon_after(plan).toordinal()
    costs = plan.problem.costs.copy()
    costs[lapsed] = np.nan
    problem = changed(plan.problem, costs=costs)
    advice = advise(problem, clock_for(_time_limit(plan), None), lapsed, plan.safety.restricted)
    note = [f"Skills that lapse by {day_in_words(soon_after(plan))} count as lapsed."] * bool(
        coming_lapses(plan)
    )
    note += ["Tasks on top are left out."] * needs_layers(problem)
    message = "\n".join([*note, *advice_lines(problem, advice)])
    return Outcome(plan, message, lambda: [training_page(problem, advice, plan.reading, note)], advice=advice)


def report_plan(plan: Plan, progress: Progress = None, dates: tuple[Value, Value] = (None, None)) -> Outcome:
    """Without `dates`, for those that were typed on the last Report."""
    tag, plan = tag_of(plan.book, REPORT), as_worked(plan)
    typed = range_typed_on(plan.book.load(str(tag.title))) if tag and not any(dates) else dates
    first, last = (
        _date_for_a_report(plan, label, value) for label, value in zip(("From", "To"), typed, strict=True)
    )
    report = report_on(plan, all_worked(plan, plan.roster(may_skip_leavers=True)), first, last)
    message = "\n".join([covers(plan, report), *in_short(plan, report)])
    return Outcome(plan, message, lambda: [report_page(plan, report, first, last)], report=report)


def _date_for_a_report(plan: Plan, label: str, value: Value) -> dt.date | None:
    with suppress(Unclear):
        if value is None or (date := plan.periods.date_in(value)):
            return None if value is None else date
    raise InputError(f"The report's {label} must be a date such as 2027-01-04, not {shown(value)}.")


def appraised(plan: Plan, roster: Roster) -> Schedule:
    """Someone's own schedule, with its breaches and its cost beside the cost without rotation."""
    baseline = solve(plan.problem, Rules(fair=False), best_effort=True, time_limit=_time_limit(plan))
    assignment, further = _main_task_first(plan, roster)
    breaches = check(plan.problem, plan.rules, assignment, further=further)
    violations = tuple(plan.safety.explained(breaches, plan.problem))
    bound = total(baseline.daily_baseline)
    return replace(
        baseline,
        rules=plan.rules,
        assignment=assignment,
        further=further,
        bound=bound,
        optimal=False,
        method="checked",
        violations=violations,
        unmet=tuple(unmet(plan.problem, plan.rules, assignment, further=further)),
        unproven=None,
    )


def _main_task_first(plan: Plan, roster: Roster) -> tuple[Ints, tuple[Duty, ...]]:
    grid, left_over = spread(plan.problem, roster.assignment, roster.further)
    assignment, further = gathered(grid, n_layers(plan.problem))
    return assignment, (*further, *left_over)


def replan_plan(plan: Plan, progress: Progress = None) -> Outcome:
    problem, roster = plan.problem, plan.roster(may_skip_leavers=True)
    for worker, day in roster.typed_absences():
        if not problem.absent[worker, day]:
            where = f"on New rota for {problem.days[day]}" if roster.has_swaps else "here"
            fault = (
                f"{problem.workers[worker]} is away {where}, but not on the Absences sheet. "
                "Add the day there."
            )
            if roster.has_swaps:
                raise InputError(f"{fault} More inputs adds that sheet.")
            raise roster.sheet.error(roster.rows[worker], roster.columns[day], fault)
    first_day = _first_open_day(plan, roster)
    newcomers = list(joiners(plan, roster))
    plan, previous = with_leavers(plan, roster, first_day)
    problem = plan.problem
    shared, further = with_turns_handed_over(problem, previous, newcomers, first_day)
    options = _search_options(plan, progress)
    schedule = replan(problem, plan.rules, shared, first_day=first_day, further=further, **options)
    schedule = looking_ahead(plan, replace(schedule, method="replanned"), Clock(SECONDS_FOR_EXTRAS))
    changes = changes_from(previous, schedule)
    moved, lines = list(changes), list(changes.values())
    clashes = check(problem, plan.rules, previous.assignment, further=previous.further)
    earlier = tuple(one for one in clashes if one.day < first_day and one.rule == "absent")
    plan.settings.spend("replan_from")
    headline = (
        f"{counted(len(moved), 'change')} from {problem.days[first_day]} on"
        if moved
        else f"No change from {problem.days[first_day]} on"
        if earlier
        else "Nothing needs to change"
    )
    headline += (
        ", the fewest possible."
        if schedule.unproven not in ("breaches", "staffing", "changes", "learners")
        and moved
        and set(duties_in(shared, further)) == set(duties_in(previous.assignment, previous.further))
        else "."
    )
    lines += _beyond_mending(schedule, first_day)
    lines += (
        ["Before Replan from, and so left as it is. Re-plan again to mend it:", *lines_of(earlier)]
        if earlier
        else []
    )
    outcome = presented(plan, schedule, {"Changes": [headline, *lines]}, moved)
    outcome.message = "\n".join([headline + unstaffed_note(schedule), *lines, *lines_of(schedule.violations)])
    return outcome


def _beyond_mending(schedule: Schedule, first_day: int) -> list[str]:
    """Days already worked are not judged, but they can leave too little time for what a rule owes."""
    if schedule.violations or not first_day:
        return []
    found = check(schedule.problem, schedule.rules, schedule.assignment, further=schedule.further)
    late = tuple(one for one in found if one.day >= first_day)
    if not late:
        return []
    return ["After the days already worked, these can no longer be kept:", *lines_of(late)]


def next_plan(plan: Plan, progress: Progress = None) -> Outcome:
    """Roll the schedule into history, move the start date on, and solve the period that follows."""
    if plan.stands:
        return solve_plan(read_plan(plan.book, plan.reader.overrides), progress)
    return _moved_on(plan, progress, is_solve=False)


def _moved_on(plan: Plan, progress: Progress, is_solve: bool) -> Outcome:
    new, past, old_title = following(plan, is_solve)
    new.settings.spend("replan_from")
    outcome = _solved(new, progress, is_next=True)
    if new.periods.uses_numbers:
        outcome.cautions.append(
            "Days given by number or weekday, in absences, pins, headcounts or changes, now count in the new "
            "period. Clear those that belonged to the old one, then solve again."
        )
    pages = outcome.pages
    return replace(
        outcome,
        pages=lambda: [
            *(replace(page, keeps_old_as=old_title) if page.role == "rota" else page for page in pages()),
            *past,
        ],
    )


# The jobs that need to know when and how many, and so bring up Setup.
PLANNING = (solve_plan, sweep_plan, compare_plan)
# What a job must know beyond the plan, so that it is asked with the rest.
FURTHER_QUESTIONS: dict[Job, Callable[[Plan], object]] = {
    check_plan: Plan.roster,
    print_plan: Plan.roster,
    replan_plan: lambda plan: ask_from_when(plan, plan.roster(may_skip_leavers=True)),
    next_plan: lambda plan: as_worked(plan).roster(may_skip_leavers=True),
    report_plan: lambda plan: as_worked(plan).roster(may_skip_leavers=True),
    solve_plan: lambda plan: is_moving_on(plan) and as_worked(plan).roster(may_skip_leavers=True),
}
NEEDING_A_SCHEDULE = (check_plan, print_plan, replan_plan, next_plan, report_plan)


def _swept(
    plan: Plan, progress: Progress
) -> tuple[str, list[FrontierPoint], FrontierPoint | None, float | None]:
    _require_costs(plan, "trade off")
    values = plan.settings.values
    limit = next(name for name, label in LABELS.items() if label == (values["vary"] or "T_m"))
    if values["method"] == "paper":
        raise plan.settings.error(
            "method", "The trade-off and the budget need the method best. Clear Method."
        )
    if isinstance(getattr(plan.rules, limit), tuple):
        plan.notes.append(
            f"{LABELS[limit]} is varied for everyone alike, so single workers' own values are not used."
        )
    points = frontier(plan.problem, plan.rules, limit=limit, time_limit=_time_limit(plan), progress=progress)
    if not values["budget"]:
        return limit, points, None, None
    kind, amount = values["budget"]
    cap = spending_cap(plan.problem, points, *((None, amount) if kind == "percent" else (amount, None)))
    return limit, points, affordable(plan.problem, points, cap), cap


def _spend_budget(plan: Plan, progress: Progress) -> Outcome:
    limit, points, chosen, cap = _swept(plan, progress)
    assert chosen is not None and cap is not None
    is_proven = points[0].strictest and all(point.optimal for point in points)
    line = f"A budget of {number(cap)} buys {LABELS[limit]} = {chosen.limit}"
    line += ", proven the most rotation that it can." if is_proven else ", not proven the most that it can."
    hint = f"To hold a check or a re-plan to it, set {LABELS[limit]} to {chosen.limit}."
    outcome = presented(plan, chosen.schedule, {"Budget": [line, hint]})
    pages = outcome.pages
    return replace(
        outcome,
        message=f"{line}\n{outcome.message}",
        points=points,
        pages=lambda: [*pages(), trade_off(plan, limit, points, chosen, cap)],
    )


def _require_costs(plan: Plan, verb: str) -> None:
    if not plan.has_costs:
        raise InputError(f"With skills alone there are no costs to {verb}. Add a Costs sheet.")


def _first_open_day(plan: Plan, roster: Roster) -> int:
    given = plan.settings.values["replan_from"]
    if given is None:
        whole, previous = with_leavers(plan, roster, len(plan.problem.days))
        breaches = check(whole.problem, whole.rules, previous.assignment, further=previous.further)
        clashes = (_mendable_from(whole, one) for one in breaches)
        return min([*clashes, *joiners(plan, roster).values()], default=0)
    if (time := time_in(given, plan.periods)) and (slots := plan.periods.during(time, dt.datetime.max)):
        return slots[0]
    try:
        days = plan.periods.named(given, onward=True)
    except Unclear as unclear:
        raise plan.settings.error("replan_from", str(unclear)) from None
    if not days:
        raise plan.settings.error(
            "replan_from", "Replan from is after the plan's last day. Correct it, or clear it."
        )
    return days[0]


def _mendable_from(plan: Plan, breach: Violation) -> int:
    """A shortfall is dated to the end of its span, but may take all of the span to make up."""
    if breach.row is None:
        return breach.day
    rule, timeline = plan.rules.rows[breach.row], Timeline(plan.problem, plan.rules.shift_length)
    counts, period = rule.counts(timeline), timeline.start + breach.day
    spans = rule.owing_spans(timeline, breach.worker)
    starts = (span.start for span in spans if last_that_counts(counts, timeline, span) == period)
    return max(next(starts, period) - timeline.start, 0)


def _time_limit(plan: Plan) -> float:
    return float(plan.settings.values["time_limit"] or DEFAULT_TIME_LIMIT)


def _search_options(plan: Plan, progress: Progress) -> dict[str, Any]:
    return {
        "time_limit": _time_limit(plan),
        "best_effort": bool(plan.settings.values["best_effort"]),
        "progress": progress,
    }


def _paper_options(plan: Plan) -> dict[str, Any]:
    return {
        "repeat_rule": plan.settings.values["repeat_rule"] or "ban",
        "surcharge": plan.settings.values["surcharge"],
    }
