"""What was worked, kept whole: on Past days, and once that is long, on sheets of earlier days."""

import re
from contextlib import suppress
from dataclasses import replace

from rotation_core.workbook.ownership import EARLIER
from rotation_core.workbook.pages.inputs import grid_page
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.periods import Periods
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import AWAY, LEFT, Roster
from rotation_core.workbook.reading.sheet_roles import earlier_titles
from rotation_core.workbook.sources.cells import Value
from rotation_core.workbook.values.dates import Unclear, date_of

# Past days is read and written each time, so its oldest periods move on once it has this many.
_MOST_PERIODS, _PERIODS_THAT_STAY = 1500, 750


def record_pages(plan: Plan, worked: Roster, n_days: int) -> list[Page]:
    """Past days, with the first `n_days` of `worked` added. Leavers and dropped tasks stay on it."""
    periods, tasks, history = plan.periods, plan.grid.tasks.names, plan.recent_history
    n_new = n_days * periods.per_day
    labels = [*_with_years(history.labels if history else [], periods), *periods.labels_with_years[:n_new]]
    before = history.lines(plan.grid.workers.names, tasks) if history else {}
    since = worked.lines(plan.grid.workers.names, tasks, away=plan.problem.absent)
    n_old = len(labels) - n_new
    lines = {
        name: [
            *before.get(name, [AWAY] * n_old),
            *since.get(name, [AWAY if plan.grid.workers.get(name) is not None else LEFT] * n_new)[:n_new],
        ]
        for name in dict.fromkeys([*plan.grid.workers.names, *since, *before])
    }
    reach = max((row.looks_back(plan.problem) for row in plan.rules.rows), default=0)
    n_staying = -(-max(_PERIODS_THAT_STAY, reach, n_new) // periods.per_day) * periods.per_day
    cut = len(labels) - n_staying if len(labels) > max(_MOST_PERIODS, n_staying) else 0
    pages = [replace(_page(labels[cut:], {name: line[cut:] for name, line in lines.items()}), role="past")]
    if cut:
        number = len(earlier_titles(plan.book)) + 1
        earlier = _page(labels[:cut], {name: line[:cut] for name, line in lines.items()})
        pages.append(replace(earlier, title=f"Earlier days {number}", role=EARLIER, rows=earlier.rows[:-2]))
    return pages


def _page(labels: list[str], lines: dict[str, list[Value]]) -> Page:
    lines = {name: line for name, line in lines.items() if set(line) != {LEFT}}
    return replace(grid_page("Past days", list(lines), labels, list(lines.values())), names={})


def _with_years(labels: list[str], periods: Periods) -> list[str]:
    """Earlier versions wrote days without them."""
    if not periods.dates or periods.period == "month":
        return labels
    found, later = list[str](), periods.dates[0]
    for label in reversed(labels):
        if short := re.fullmatch(r"(\w+ (?:of )?\d\d? \w{3})((?! \d{4})(?: .+)?)", label):
            with suppress(Unclear):
                later = date_of(short[1], periods.style, later) or later
                label = f"{short[1]} {later.year}{short[2]}"
        found.append(label)
    return found[::-1]
