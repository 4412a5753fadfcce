"""The pages built around a chart: the trade-off, and the comparison with the paper's heuristic."""

import math
import textwrap

import numpy as np

from rotation_core.analysis.sweep import FrontierPoint
from rotation_core.model.schedule import Schedule
from rotation_core.rules.rule_set import LABELS, described, rules_in_force
from rotation_core.words import listed, number, times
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
from rotation_core.workbook.pages.schedule import colours_by_task, task_names
from rotation_core.workbook.pages.sections import (
    LINE_LENGTH,
    ORANGE,
    add_facts,
    amount_style,
    leave_room_for_chart,
    limits_in_words,
)
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.sources.cells import Area

_AXES = {
    "max_total": "T_m: most {unit}s on one task (fewer means more rotation)",
    "max_consecutive": "B_m: most {unit}s running (fewer means more rotation)",
    "days_of_rotation": "DAYS-OF-ROTN: {unit}s before a repeat (more means more rotation)",
}


def penalty_at(point: FrontierPoint, plan: Plan) -> float | None:
    loss = (point.total_cost - point.baseline_cost) * (-1 if plan.problem.maximize else 1)
    return loss / point.baseline_cost + 0.0 if point.baseline_cost > 0 else None


def trade_off(
    plan: Plan, limit: str, points: list[FrontierPoint], chosen: FrontierPoint | None, cap: float | None
) -> Page:
    page, label = Page("Trade-off", "tradeoff", widths=[16.0] * 7, is_wide=False), LABELS[limit]
    word = "Score" if plan.problem.maximize else "Cost"
    page.add([f"What each value of {label} costs"], TITLE)
    if others := [described(plan.rules, name) for name in rules_in_force(plan.rules) if name != limit]:
        page.add([f"The other limits stay: {listed(others)}."], REMARK)
    if plan.rules.rows:
        page.add(["The rows of the Rules sheet stay too."], REMARK)
    page.add(["A value is left out where a stricter one costs no more."], REMARK)
    end = (
        "No stricter value has a schedule."
        if points[0].strictest
        else "Stricter values were not settled in time."
    )
    page.add([end], REMARK)
    if chosen and cap is not None:
        page.add(
            [f"A budget of {number(cap)} buys {label} = {chosen.limit}, at {number(chosen.total_cost)}."],
            HEADING,
        )
    anchor = leave_room_for_chart(page)
    rows = [
        [
            point.limit,
            point.total_cost,
            *([point.total_cost if point is chosen else None] if chosen else []),
            penalty_at(point, plan),
            "yes" if point.optimal else "no",
        ]
        for point in points
    ]
    table = page.add_table([label, word, *(["Within budget"] if chosen else []), "Penalty", "Proven"], rows)
    money = amount_style(point.total_cost for point in points)
    page.style_columns(table, 1, table.right - 2, money)
    page.style_columns(table, table.right - 1, table.right - 1, PERCENT)
    series = (Series("curve", ACCENT), Series("dot", ALERT)) if chosen else (Series("curve", ACCENT),)
    data = table._replace(right=len(series))
    page.charts.append(
        Chart(
            f"{word} against rotation",
            _AXES[limit].format(unit=plan.problem.unit),
            f"Total {word.lower()}",
            data,
            series,
            anchor,
            str(money.number_format),
            is_scatter=True,
        )
    )
    return page


def comparison(best: Schedule, paper: Schedule | str) -> Page:
    """`paper` is the heuristic's schedule, or why there is none."""
    problem, page = best.problem, Page("Compare", "compare", is_wide=len(best.problem.days) > 10)
    word = "Score" if problem.maximize else "Cost"
    ours = "Optimum" if best.optimal else "Best found"
    page.add(["The paper's heuristic beside the best schedule"], TITLE)
    page.add([_verdict(best, paper)], HEADING)
    for line in textwrap.wrap(f"Both have these limits: {limits_in_words(best.rules)}.", LINE_LENGTH):
        page.add([line], REMARK)
    both = {ours: best} | ({"Heuristic": paper} if isinstance(paper, Schedule) else {})
    money = amount_style(cost for one in both.values() for cost in one.daily_cost)
    if isinstance(paper, Schedule):
        _add_totals(page, both, money)
    else:
        add_facts(page, [(ours, best.total_cost, money), ("Heuristic", paper, None)])
    anchor = leave_room_for_chart(page)
    has_penalty = not math.isnan(best.average_penalty[-1])
    columns = [one.average_penalty if has_penalty else np.cumsum(one.daily_cost) for one in both.values()]
    measure = "Running average penalty" if has_penalty else f"{word} so far"
    page.add([measure], HEADING)
    if len(both) > 1:
        page.add(
            ["The heuristic takes the best day that is left, so it can lead early. The last row decides."],
            REMARK,
        )
    table = page.add_table([problem.unit.capitalize(), *both], zip(problem.days, *columns, strict=True))
    page.style_columns(table, 1, table.right, PERCENT if has_penalty else money)
    series = (Series("curve", ACCENT), Series("curve", ORANGE))[: len(both)]
    page.charts.append(
        Chart(
            measure,
            problem.unit.capitalize(),
            measure,
            table,
            series,
            anchor,
            "0.0%" if has_penalty else "General",
        )
    )
    _add_schedules(page, both, best)
    return page


def _verdict(best: Schedule, paper: Schedule | str) -> str:
    ours, word = (
        "The optimum" if best.optimal else "The best found",
        "score" if best.problem.maximize else "cost",
    )
    if not isinstance(paper, Schedule):
        return f"{ours} keeps the limits, and the heuristic gives no schedule."
    if paper.violations:
        return f"{ours} keeps the limits. The heuristic breaks them {times(len(paper.violations))}."
    if not (gain := abs(paper.total_cost - best.total_cost)):
        return f"Here the heuristic's {word} is as good as that of {ours.lower()}."
    share = f" ({gain / paper.total_cost:.1%})" if paper.total_cost > 0 else ""
    side = "more" if best.problem.maximize else "less"
    return f"{ours} {word}s {number(gain)}{share} {side} than the heuristic."


def _add_totals(page: Page, both: dict[str, Schedule], money: Style) -> None:
    is_score = next(iter(both.values())).problem.maximize
    measure = "Score lost to rotation" if is_score else "Extra cost of rotation"
    anchor = leave_room_for_chart(page)
    rows = (
        [name, (one.total_cost - one.baseline_cost) * (-1 if is_score else 1) + 0.0, one.total_cost]
        for name, one in both.items()
    )
    table = page.add_table(["Schedule", measure, "Total"], rows)
    page.style_columns(table, 1, 2, money)
    series, title = (Series("column", ACCENT),), f"{measure}: lower is better"
    page.charts.append(
        Chart(title, "Schedule", measure, table._replace(right=1), series, anchor, str(money.number_format))
    )


def _add_schedules(page: Page, both: dict[str, Schedule], best: Schedule) -> None:
    problem, top = best.problem, len(page.rows)
    for name, one in both.items():
        page.add()
        page.add([name], HEADING)
        grid = page.add_table(
            ["Worker", *problem.days],
            ([who, *row] for who, row in zip(problem.workers, task_names(one), strict=True)),
        )
        page.marks += [
            (grid.top + 1 + found.worker, found.day + 1)
            for found in one.violations
            if found.worker is not None
        ]
    page.coloured, page.colours = Area(top, 1, len(page.rows) - 1, len(problem.days)), colours_by_task(best)
    page.widths = [
        width_for([*problem.workers, *problem.days], least=20),
        *[width_for(problem.tasks, least=12)] * max(len(problem.days), 8),
    ]
