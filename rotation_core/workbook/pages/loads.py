"""Each load as a chart: everyone's heaviest span against the limit."""

from typing import Any

import numpy as np

from rotation_core.model.layers import n_layers
from rotation_core.model.schedule import Schedule
from rotation_core.model.timeline import Timeline
from rotation_core.rules.layering import rule_in_layers, schedule_in_layers
from rotation_core.rules.load import Load
from rotation_core.rules.rule_set import shift_loads
from rotation_core.workbook.pages.page import ACCENT, ALERT, REMARK, TITLE, Chart, Page, Series, width_for
from rotation_core.workbook.pages.sections import amount_style, leave_room_for_chart
from rotation_core.workbook.reading.plan import Plan

CAUTION = "Rotation shares a load out among people. It does not make a task safe."


def load_page(plan: Plan, schedule: Schedule) -> Page:
    """For the setting Max load."""
    rules = schedule.rules
    page = Page("Load", "load", is_wide=False)
    standard = plan.settings.values["noise_standard"]
    is_noise = "Noise" in plan.grid.task_details and standard
    page.add(["Each worker's heaviest shift"], TITLE)
    page.add([CAUTION], REMARK)
    most = rules.max_load if isinstance(rules.max_load, float) else None
    measure = f"{standard.split('-')[0].upper()} noise dose, %" if is_noise else "Load"
    for rule in shift_loads(rules):
        add_load(page, schedule, rule, most, rule.title.capitalize() if rule.name else measure)
    page.widths = [width_for(schedule.problem.workers, least=20), *[16.0] * 6]
    return page


def add_load(page: Page, schedule: Schedule, rule: Load, most: float | None, measure: str) -> None:
    rule, schedule = rule_in_layers(rule, n_layers(schedule.problem)), schedule_in_layers(schedule)
    problem = schedule.problem
    # With one person there is nothing to compare, and the limit's line would have no length.
    anchor = leave_room_for_chart(page) if len(rule.workers(problem)) > 1 else None
    timeline = Timeline(problem, schedule.rules.shift_length)
    lines = timeline.lines(schedule.assignment).tolist()
    spans = {
        problem.workers[one]: rule.span_loads(timeline, one, lines[one]) for one in rule.workers(problem)
    }
    limit, span = {} if most is None else {"Limit": most}, rule.per if isinstance(rule.per, str) else "span"
    rows: list[list[Any]] = [
        [name, max(loads), *limit.values(), np.mean(loads)] for name, loads in spans.items()
    ]
    table = page.add_table(["Worker", f"Heaviest {span}", *limit, f"Average {span}"], rows)
    page.style_columns(table, 1, table.right, amount_style(value for row in rows for value in row[1:]))
    series = (Series("column", ACCENT), Series("line", ALERT))[: 1 + len(limit)]
    title = f"{rule.title.capitalize()} against the limit"
    if anchor:
        page.charts.append(
            Chart(title, "Worker", measure, table._replace(right=len(series)), series, anchor, "General")
        )
