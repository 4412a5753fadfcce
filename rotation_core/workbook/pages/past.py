"""What Next period hands on: the last days, for limits, and the totals of all periods, for fairness."""

from dataclasses import replace

import numpy as np

from rotation_core.analysis.turns import turns_at
from rotation_core.model.arrays import Bools
from rotation_core.model.calendar import LONGEST_MONTH
from rotation_core.model.schedule import Schedule
from rotation_core.model.timeline import Timeline
from rotation_core.rules.share import Share
from rotation_core.workbook.pages.inputs import grid_page
from rotation_core.workbook.pages.page import ENTRY, REMARK, Page, width_for
from rotation_core.workbook.reading.roster import AWAY
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.reading.sheets.totals import AHEAD, FIRST_COLUMNS, LATE_COLUMNS

_FEWEST_KEPT = 60


def past_days_page(schedule: Schedule, earlier_labels: list[str]) -> Page:
    """It keeps as many periods as any rule looks back on."""
    problem, rules = schedule.problem, schedule.rules
    reach = [rules.days_of_rotation or 0, *np.ravel(np.array(rules.max_consecutive or 0, float))]
    reach += [row.looks_back(problem) for row in rules.rows]
    if any(row.per in ("week", "month") for row in rules.rows):
        reach.append(LONGEST_MONTH * problem.calendar.slots)
    kept = slice(-max(_FEWEST_KEPT, len(problem.days), int(np.nanmax(reach))), None)
    names = np.array([*problem.tasks, AWAY, None], object)
    cells = names[Timeline(problem, None).lines(schedule.assignment)[:, kept]].tolist()
    page = grid_page("Past days", problem.workers, [*earlier_labels, *problem.days][kept], cells)
    return replace(page, role="past", names={})


def totals_page(schedule: Schedule, is_listed: Bools) -> Page:
    """Those who were not listed on the schedule have only just joined."""
    problem, totals, page = schedule.problem, schedule.totals, Page("Totals", "totals", freeze=(1, 1))
    shares = {row.name: row for row in schedule.rules.rows if isinstance(row, Share)}
    ahead = [np.round(turns_at(schedule, row).ahead + (row.ahead or 0), 2) for row in shares.values()]
    columns = [
        totals.present,
        totals.away - len(problem.days) * ~is_listed,
        *np.where(totals.able > 0, totals.on_task, np.nan).T,
        *ahead,
    ]
    header = [*FIRST_COLUMNS, *problem.tasks, *(AHEAD + name for name in shares)]
    page.add_table(header, zip(problem.workers, *columns, strict=True), ENTRY)
    late = np.argwhere((totals.able > 0) & (totals.able < totals.present[:, None]))
    if len(late):
        page.add()
        rows = ([problem.workers[one], problem.tasks[task], totals.able[one, task]] for one, task in late)
        page.add_table(LATE_COLUMNS, rows, ENTRY)
    page.add()
    page.add(
        [
            f"{TIP}all {problem.unit}s before this plan, for fairness. "
            "Delete this sheet to count from Past days alone."
        ],
        REMARK,
    )
    page.widths = [
        width_for(problem.workers, least=14),
        *[width_for(problem.tasks, least=12)] * (len(header) - 1),
    ]
    return page
