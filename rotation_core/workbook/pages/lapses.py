"""Skills that are about to lapse, in words."""

import datetime as dt
from itertools import groupby

from rotation_core.words import counted, listed
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.safety import Lapse
from rotation_core.workbook.values.dates import MONTHS

# Time enough to book a renewal.
SOON = dt.timedelta(30)


def day_in_words(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1][:3]} {date.year}"


def soon_after(plan: Plan) -> dt.date:
    return (plan.periods.dates[-1] if plan.periods.dates else dt.date.today()) + SOON


def coming_lapses(plan: Plan) -> list[Lapse]:
    """Within the plan, or soon after it."""
    return plan.safety.lapsing((plan.periods.dates or [dt.date.today()])[0], soon_after(plan))


def _pair(plan: Plan, lapse: Lapse) -> str:
    return f"{plan.problem.workers[lapse.worker]} on {plan.problem.tasks[lapse.task]}"


def lapse_lines(plan: Plan, lapses: list[Lapse]) -> list[str]:
    return [
        f"{day_in_words(date)}: {listed((_pair(plan, one) for one in some), most=99)}."
        for date, some in groupby(lapses, key=lambda one: one.date)
    ]


def lapse_warning(plan: Plan) -> list[str]:
    if not (lapses := coming_lapses(plan)):
        return []
    pairs = listed((f"{_pair(plan, one)} ({day_in_words(one.date)})" for one in lapses), most=3)
    return [
        f"Warning: {counted(len(lapses), 'skill')} will lapse by {day_in_words(soon_after(plan))}: {pairs}."
    ]
