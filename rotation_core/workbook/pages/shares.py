"""The Summary's account of fairness: turns beside fair shares, and who did what."""

import numpy as np

from rotation_core.analysis.turns import task_counts, turns_now, turns_so_far, uneven_shares, why_uneven
from rotation_core.model.arrays import NO_TASK, Bools
from rotation_core.model.problem import ever_allowed, without_extras
from rotation_core.model.schedule import Schedule
from rotation_core.model.totals import meetings
from rotation_core.options import AS_BEFORE
from rotation_core.rules.layering import schedule_in_layers
from rotation_core.words import listed, times
from rotation_core.workbook.pages.page import ACCENT, HEADING, REMARK, Chart, Page, Series, Style
from rotation_core.workbook.pages.sections import ORANGE, add_lines, leave_room_for_chart

_MOST_PEOPLE = 400
_BASES: dict[str | None, str] = {
    "equal": "the same for everyone",
    AS_BEFORE: "each person's share of the past",
}


def evenness(schedule: Schedule) -> str:
    if schedule.optimal:
        uneven = uneven_shares(schedule)
        return f"Proven as even as can be, yet uneven: see {listed(uneven, 2)}" if uneven else "Yes, proven"
    if schedule.distance is None:
        return "Not proven"
    within = f"within {max(schedule.distance, 0.001):.1%} of the most even, in the sum of squares"
    return (
        f"Turns are proven; tasks are {within}"
        if schedule.unproven == "tasks"
        else f"Not proven: turns are {within}"
    )


def add_turns(page: Page, schedule: Schedule) -> None:
    problem, now, so_far = schedule.problem, turns_now(schedule), turns_so_far(schedule)
    basis = _BASES.get(schedule.rules.turns, "in proportion to the time present")
    basis += ", times their Share" if (problem.shares != 1).any() else ""
    turn = "one duty" if problem.on_top.any() else f"a {problem.unit} worked"
    add_lines(page, "Turns", [f"A turn is {turn}. A fair share is {basis}."], REMARK)
    add_lines(page, "Why shares are uneven", why_uneven(schedule))
    columns = {
        "Turns": now.had,
        "Fair share": now.fair,
        "Turns so far": so_far.had,
        "Fair share so far": so_far.fair,
    }
    anchor = leave_room_for_chart(page)
    table = page.add_table(
        ["Worker", *columns],
        zip(problem.workers, *(np.round(one, 2) for one in columns.values()), strict=True),
    )
    for column in (2, 4):
        page.style_columns(table, column, column, Style(number_format="0.0"))
    series = Series("column", ACCENT), Series("mark", ORANGE)
    page.charts.append(
        Chart(
            "Turns beside fair shares",
            "Worker",
            "Turns in this plan",
            table._replace(right=2),
            series,
            anchor,
            "General",
        )
    )


def add_shares(page: Page, schedule: Schedule) -> None:
    problem, is_idle = schedule.problem, without_extras(schedule.problem, schedule.assignment) == NO_TASK
    counts = task_counts(schedule)
    shown = np.where(ever_allowed(problem) | (counts > 0), counts, np.nan)
    page.add()
    page.add([f"Each person's share, in {problem.unit}s"], HEADING)
    spare, away = ((is_idle & side).sum(axis=1) for side in (~problem.absent, problem.absent))
    page.add_table(
        ["Worker", *problem.tasks, "Spare", "Away"], zip(problem.workers, *shown.T, spare, away, strict=True)
    )


def add_partners(page: Page, schedule: Schedule) -> None:
    """Where people share tasks."""
    names, teams = schedule.problem.workers, schedule_in_layers(schedule).assignment
    if not 2 < len(names) <= _MOST_PEOPLE or not (met := np.triu(meetings(teams))).any():
        return

    def pairs(chosen: Bools) -> str:
        return listed(
            (f"{names[one]} with {names[other]}" for one, other in np.argwhere(np.triu(chosen, 1))), most=5
        )

    n_pairs, n_met, most = len(names) * (len(names) - 1) // 2, int(np.count_nonzero(met)), int(met.max())
    lines = [
        f"All {n_pairs:,} pairs share a task at least once."
        if n_met == n_pairs
        else f"{n_met:,} of the {n_pairs:,} pairs share a task."
    ]
    if 0 < n_pairs - n_met <= min(5, n_met):
        lines.append(f"Never together: {pairs(met == 0)}.")
    is_level = most == 1 or np.count_nonzero(met == most) == n_met
    lines.append(
        f"No pair meets more than {times(most)}."
        if is_level
        else f"Together most, {times(most)}: {pairs(met == most)}."
    )
    add_lines(page, "Partners in this plan" if schedule.problem.history.size else "Partners", lines)
