"""The Summary: what the schedule costs, what is proven, and what deserves a second look."""

import math
import textwrap

import numpy as np

from rotation_core.explaining.weak_spots import WeakSpots
from rotation_core.model.arrays import NO_TASK
from rotation_core.model.problem import cell_costs
from rotation_core.model.schedule import Schedule
from rotation_core.rules.layering import schedule_in_layers
from rotation_core.rules.meet import Meet
from rotation_core.rules.rule_set import is_to_be_fair
from rotation_core.words import counted, listed, number
from rotation_core.workbook.pages.cover import cover_lines
from rotation_core.workbook.pages.kept_rules import add_loads, add_rules, add_unmet
from rotation_core.workbook.pages.lapses import coming_lapses, lapse_lines
from rotation_core.workbook.pages.page import (
    ACCENT,
    ALERT,
    HEADING,
    PERCENT,
    REMARK,
    TITLE,
    Chart,
    Page,
    Series,
    Style,
    width_for,
)
from rotation_core.workbook.pages.schedule import unstaffed
from rotation_core.workbook.pages.sections import (
    LINE_LENGTH,
    ORANGE,
    Fact,
    add_facts,
    add_lines,
    amount_style,
    leave_room_for_chart,
    limits_in_words,
)
from rotation_core.workbook.pages.shares import add_partners, add_shares, add_turns, evenness
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import tag_of
from rotation_core.workbook.sources.cells import text_of

_LARGEST_SHARES = 100_000
_METHODS = {
    "best": "Best",
    "paper": "The paper's heuristic",
    "checked": "As it stands on the Schedule sheet",
    "replanned": "Re-plan",
    "patterned": "The pattern, with the fewest changes",
}


def summary(
    plan: Plan,
    schedule: Schedule,
    paper: Schedule | str | None,
    weak: WeakSpots,
    sections: dict[str, list[str]],
) -> Page:
    """`paper` is the heuristic's schedule, or why there is none. `sections` are further lines by heading."""
    problem, page = schedule.problem, Page("Summary", "summary", is_wide=False)
    n_workers, n_tasks, _ = problem.shape
    period = problem.unit
    is_fair = is_to_be_fair(problem, schedule.rules)
    _add_heading(page, plan, schedule)
    add_facts(
        page, [*(_cost_facts(schedule, paper) if plan.has_costs else []), *_verdicts(plan, schedule, is_fair)]
    )
    add_lines(
        page,
        "Warning",
        [*(line.removeprefix("Warning: ") for line in plan.warnings), *warnings(schedule)],
        Style(colour=ALERT),
    )
    add_lines(page, "Breaches", [str(one) for one in schedule.violations], Style(colour=ALERT))
    for heading, lines in sections.items():
        add_lines(page, heading, lines)
    add_lines(page, "Days that need cover", cover_lines(plan, schedule), Style(colour=ALERT))
    add_lines(page, "Skills that lapse soon", lapse_lines(plan, coming_lapses(plan)), Style(colour=ALERT))
    gaps = zip(problem.days, unstaffed(schedule), strict=True)
    add_lines(page, "Unstaffed places", [f"{day}: {tasks}." for day, tasks in gaps if tasks])
    add_unmet(page, schedule)
    anchor = leave_room_for_chart(page) if plan.has_costs else None
    add_rules(page, schedule)
    is_mixed = schedule.rules.mix_partners not in (None, "no")
    if is_mixed or any(isinstance(rule, Meet) for rule in schedule.rules.rows):
        add_partners(page, schedule)
    add_lines(page, "Weak spots", _weak_lines(schedule, weak, period))
    page.widths = [
        max(width_for([*problem.workers, *problem.days]), 32 if plan.has_costs else 20),
        *[16.0] * 4,
    ]
    if anchor:
        _add_days(page, schedule, anchor, period)
    add_loads(page, schedule)
    if is_fair:
        add_turns(page, schedule)
    if is_fair and n_workers * n_tasks <= _LARGEST_SHARES:
        add_shares(page, schedule)
        width = width_for((word for task in problem.tasks for word in task.split()), least=11, most=16)
        page.widths = page.widths if plan.has_costs else page.widths[:1]
        page.widths += [width] * (max(n_tasks + 3, 5 if plan.has_costs else 9) - len(page.widths))
        page.is_wide = n_tasks > 8
    add_lines(page, "Notes on reading the input", plan.notes, REMARK)
    return page


def notes_said_before(plan: Plan) -> set[str]:
    """Those that the workbook's Summary has."""
    tag = tag_of(plan.book, "summary")
    rows = plan.book.load(str(tag.title)).rows.values() if tag else ()
    # Its lines were broken to fit the page.
    text = "".join("".join(text_of(row[0]).split()) for row in rows)
    return {note for note in plan.notes if "".join(note.split()) in text}


def _add_heading(page: Page, plan: Plan, schedule: Schedule) -> None:
    problem = schedule.problem
    page.add(["Job rotation"], TITLE)
    for text in (
        f"{counted(len(problem.days), problem.unit)}. Limits: {limits_in_words(schedule.rules)}.",
        f"Read: {plan.reading}.",
    ):
        for line in textwrap.wrap(text, LINE_LENGTH):
            page.add([line], REMARK)
    page.add()


def _verdicts(plan: Plan, schedule: Schedule, is_fair: bool) -> list[Fact]:
    breaches = len(schedule.violations)
    verdict = "Yes" if plan.is_judged else "Not known: see the warning"
    verdict = f"No: {counted(breaches, 'breach', 'breaches')}, listed below" if breaches else verdict
    if schedule.unproven == "breaches":
        verdict += ". Fewer may be possible"
    facts: list[Fact] = [("Keeps every rule", verdict, Style(bold=True, colour=ALERT) if breaches else None)]
    if schedule.method == "best" and is_fair and not breaches:
        facts.append(("Most even shares", evenness(schedule), None))
    if any(rule.weight for rule in schedule.rules.rows):
        facts.append(("Preferences", _preferences(schedule), None))
    if schedule.was_gaining and not schedule.optimal:
        facts.append(("Time", "It was still gaining, so a longer Time limit may help", None))
    return facts


def _preferences(schedule: Schedule) -> str:
    if not schedule.unmet:
        return "All are met"
    is_least = (
        schedule.method == "best" and schedule.unproven not in ("unmet", "ahead") and not schedule.violations
    )
    weight = number(sum(one.weight or 0 for one in schedule.unmet))
    return f"The unmet ones weigh {weight}, {'proven' if is_least else 'not proven'} the least"


def _cost_facts(schedule: Schedule, paper: Schedule | str | None) -> list[Fact]:
    is_score = schedule.problem.maximize
    word, best = ("Score", "best") if is_score else ("Cost", "cheapest")
    total, penalty = schedule.total_cost, schedule.average_penalty[-1]
    money = amount_style(
        [total, schedule.baseline_cost, *([paper.total_cost] if isinstance(paper, Schedule) else [])]
    )
    if math.isnan(total):
        return [(word, "None: someone has a task that they have no cost for", None)]
    if schedule.method == "checked" or schedule.violations:
        proof = "Not claimed"
    elif schedule.unproven in ("unmet", "max_load", "staffing", "ahead"):
        proof = "No"
    elif schedule.gap:
        proof = f"No: at most {max(schedule.gap, 1e-4):.2%} from the {best}"
        proof += f" (the bound is {number(schedule.bound)})"
    else:
        proof = "Yes"
    if schedule.method in ("replanned", "patterned"):
        proof = "Yes, among those with the fewest changes" if schedule.optimal else "No"
    facts: list[Fact] = [
        (word, total, money),
        (f"{word} without rotation", schedule.baseline_cost, money),
        (
            "Penalty for rotation",
            f"None: the {word.lower()} without rotation is not above 0" if math.isnan(penalty) else penalty,
            PERCENT,
        ),
        (f"Proven {best}", proof, None),
        ("Method", _METHODS[schedule.method], None),
    ]
    if isinstance(paper, Schedule):
        saving = (total - paper.total_cost) * (1 if is_score else -1) + 0.0
        facts.append((f"{'Gain' if is_score else 'Saving'} over the paper's heuristic", saving, money))
    elif paper:
        facts.append(("The paper's heuristic", paper, None))
    return facts


def warnings(schedule: Schedule) -> list[str]:
    """Pairs in use whose cost, such as 999999, looks like a way of saying never."""
    schedule = schedule_in_layers(schedule)
    problem = schedule.problem
    sign = -1 if problem.maximize else 1
    costs = np.unique(sign * problem.costs[~np.isnan(problem.costs)])
    before = np.maximum.accumulate(np.abs(costs))[:-1]
    leaps = costs[1:][
        (costs[1:] >= 999) & (costs[1:] > 1000 * before) & (before > 0)
        | (costs[1:] >= 99_999) & (costs[1:] > 20 * before)
    ]
    if not leaps.size:
        return []
    paid = cell_costs(problem, schedule.assignment)
    huge = np.argwhere((sign * paid >= leaps[0]) & (schedule.assignment != NO_TASK)).tolist()
    pairs = {(worker, int(schedule.assignment[worker, day])): paid[worker, day] for worker, day in huge}
    if not pairs:
        return []
    names = listed(
        f"{problem.workers[w]} on {problem.tasks[t]} ({number(cost)})" for (w, t), cost in pairs.items()
    )
    why = (
        "No schedule that keeps the rules can avoid them all."
        if schedule.optimal and schedule.method == "best"
        else ""
    )
    return [f"The schedule uses pairs whose cost looks like a way of saying never: {names}. {why}".strip()]


def _weak_lines(schedule: Schedule, weak: WeakSpots, period: str) -> list[str]:
    problem = schedule.problem

    def when(days: list[int]) -> str:
        return (
            f"every {period}"
            if len(days) == len(problem.days)
            else listed((problem.days[day] for day in days), most=4)
        )

    lines = []
    for task, (people, days) in weak.tasks.items():
        names = listed((problem.workers[one] for one in people), last="or")
        lines.append(f"{problem.tasks[task]} is left short without {names} ({when(days)}).")
    if weak.days_without_spares:
        lines.append(
            f"Nobody is spare ({when(weak.days_without_spares)}), so any absence then leaves a place empty."
        )
    if not weak.complete:
        return [*lines, "The plan is too large to look for all of them in time."]
    return lines


def _add_days(page: Page, schedule: Schedule, anchor: tuple[int, int], period: str) -> None:
    word = "Score" if schedule.problem.maximize else "Cost"
    columns = [schedule.daily_penalty, schedule.average_penalty, schedule.daily_cost, schedule.daily_baseline]
    header = ["Daily penalty", "Running average", word, "Without rotation"]
    has_penalty = bool((schedule.daily_baseline > 0).any())
    page.add()
    page.add([f"{period.capitalize()} by {period}"], HEADING)
    kept = slice(0 if has_penalty else 2, None)
    table = page.add_table(
        [period.capitalize(), *header[kept]], zip(schedule.problem.days, *columns[kept], strict=True)
    )
    money = amount_style([*columns[2], *columns[3]])
    page.style_columns(table, 1, table.right, money)
    if has_penalty:
        page.style_columns(table, 1, 2, PERCENT)
    y_title, y_format = ("Penalty over no rotation", "0.0%") if has_penalty else (word, "General")
    series = Series("column", ACCENT), Series("line", ORANGE)
    page.charts.append(
        Chart(
            "What rotation costs",
            period.capitalize(),
            y_title,
            table._replace(right=2),
            series,
            anchor,
            y_format,
        )
    )
