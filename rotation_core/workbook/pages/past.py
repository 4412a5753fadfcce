"""What Next period hands on for fairness: the totals of all periods."""

import numpy as np

from rotation_core.analysis.turns import turns_at
from rotation_core.model.arrays import Ints
from rotation_core.model.schedule import Schedule
from rotation_core.rules.share import Share
from rotation_core.workbook.pages.page import ENTRY, REMARK, Page, width_for
from rotation_core.workbook.reading.sheet_roles import TIP
from rotation_core.workbook.reading.sheets.totals import AHEAD, FIRST_COLUMNS, LATE_COLUMNS


def totals_page(schedule: Schedule, n_uncounted: Ints) -> Page:
    """`n_uncounted` are each one's periods that only seem to be leave, such as those before they joined."""
    problem, totals, page = schedule.problem, schedule.totals, Page("Totals", "totals", freeze=(1, 1))
    shares = {row.name: row for row in schedule.rules.rows if isinstance(row, Share)}
    ahead = [np.round(turns_at(schedule, row).ahead + (row.ahead or 0), 2) for row in shares.values()]
    columns = [
        totals.present,
        totals.away - n_uncounted,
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
