"""Which rota a workbook is, so that two rotas do not overwrite each other in someone's calendar.

The first Schedule gets a defined name that holds it. One that an earlier version made has none, and never
gets one: its events are in calendars already, known by person, date and slot alone.
"""

import hashlib
import re

from rotation_core.workbook.pages.wall import plan_name
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import has_a_schedule
from rotation_core.workbook.values.names import name_key

_PREFIX = "JobRotation_Id_"


def identity_of(plan: Plan) -> str:
    if kept := sorted(
        found[1] for name in plan.book.names if (found := re.fullmatch(rf"{_PREFIX}(\w+)", name))
    ):
        return kept[0]
    if has_a_schedule(plan.book):
        return ""
    # Their own rota, exported as it stands, has nowhere to keep it. So it must outlast a change of people.
    facts = [
        plan_name(plan),
        *sorted(plan.problem.tasks),
        *sorted(() if plan.stands else plan.problem.workers),
    ]
    return hashlib.sha256("|".join(map(name_key, facts)).encode()).hexdigest()[:12]


def name_for(plan: Plan) -> str | None:
    return f"{_PREFIX}{identity}" if (identity := identity_of(plan)) else None
