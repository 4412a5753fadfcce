"""What a job gives back, and how a schedule becomes its message and pages."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from rotation_core.analysis.sweep import FrontierPoint
from rotation_core.analysis.weak_spots import weak_spots
from rotation_core.errors import DeadEndError, InputError, TimeLimitError
from rotation_core.model.arrays import NO_TASK
from rotation_core.model.schedule import Schedule
from rotation_core.solving import solve
from rotation_core.words import counted
from rotation_core.workbook.pages.charts import load_page
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.schedule import by_task, by_worker
from rotation_core.workbook.pages.summary import summary, warnings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheets.schedule import Roster
from rotation_core.workbook.sources.cells import Spot

# For the figures beside a schedule: the paper's heuristic, and the weak spots.
SECONDS_FOR_EXTRAS = 3.0


@dataclass
class Outcome:
    """`pages` is a function, since only some callers want them. `roster` is the schedule that was checked."""

    plan: Plan
    message: str
    pages: Callable[[], list[Page]]
    schedule: Schedule | None = None
    points: list[FrontierPoint] = field(default_factory=list)
    paper: Schedule | None = None
    roster: Roster | None = None
    cautions: list[str] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return [*self.plan.notes, *self.plan.warnings, *self.cautions]


def presented(
    plan: Plan,
    schedule: Schedule,
    sections: dict[str, list[str]] | None = None,
    changed: list[Spot] | None = None,
    seconds: float = SECONDS_FOR_EXTRAS,
) -> Outcome:
    def pages() -> list[Page]:
        is_rival = schedule.method == "best" and plan.has_costs and not schedule.violations
        paper = _paper_beside(schedule, seconds) if is_rival else None
        overview = summary(
            plan, schedule, paper, weak_spots(plan.problem, schedule.rules, max(seconds, 0.2)), sections or {}
        )
        loads = [load_page(plan, schedule)] if plan.rules.load else []
        return [by_worker(schedule, changed or []), by_task(schedule), overview, *loads]

    if plan.has_costs:
        message = schedule.summary()
    elif schedule.violations:
        message = f"Best effort: {counted(len(schedule.violations), 'breach', 'breaches')} of the rules."
    else:
        message = "The schedule keeps every rule." + " Its shares are proven the most even." * (
            schedule.optimal and plan.rules.fair is not False
        )
    return Outcome(
        plan,
        "\n".join([message + _empty_places(schedule), *map(str, schedule.violations)]),
        pages,
        schedule,
        cautions=warnings(schedule),
    )


def _empty_places(schedule: Schedule) -> str:
    count = int(schedule.problem.headcount.sum() - (schedule.assignment != NO_TASK).sum())
    return f" Unstaffed: {counted(count, 'place')}." if count > 0 else ""


def _paper_beside(schedule: Schedule, seconds: float) -> Schedule | str:
    try:
        return solve(
            schedule.problem, replace(schedule.rules, fair=False), method="paper", time_limit=seconds
        )
    except DeadEndError as dead_end:
        return dead_end_line(dead_end)
    except TimeLimitError:
        return "Did not finish in the time left"
    except InputError:
        return "Cannot honour these rules"


def dead_end_line(error: DeadEndError) -> str:
    return "Meets a dead end" + str(error).partition("a dead end")[2].partition(": its")[0]
