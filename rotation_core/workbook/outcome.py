"""What a job gives back, and how a schedule becomes its message and pages."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from rotation_core.analysis.sweep import FrontierPoint
from rotation_core.analysis.turns import uneven_shares
from rotation_core.errors import DeadEndError, InputError, TimeLimitError
from rotation_core.explaining.training import Advice
from rotation_core.explaining.weak_spots import weak_spots
from rotation_core.model.schedule import Schedule, Violation, verdict
from rotation_core.rules.rule_set import LOWEST, is_to_be_fair
from rotation_core.solving import solve
from rotation_core.words import counted, listed, number
from rotation_core.workbook.own_sheet.new_rota import new_rota
from rotation_core.workbook.pages.cover import cover_warning
from rotation_core.workbook.pages.lapses import lapse_warning
from rotation_core.workbook.pages.loads import load_page
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.schedule import by_task, by_worker, empty_places
from rotation_core.workbook.pages.summary import summary, warnings
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.roster import Roster
from rotation_core.workbook.report.figures import Report
from rotation_core.workbook.sources.cells import Spot

# For the figures beside a schedule: the paper's heuristic, and the weak spots.
SECONDS_FOR_EXTRAS = 3.0


@dataclass
class Outcome:
    """`pages` is a function, since only some callers want them.

    `roster` is the schedule that was checked, and `inputs` are new sheets to fill in.
    """

    plan: Plan
    message: str
    pages: Callable[[], list[Page]]
    schedule: Schedule | None = None
    points: list[FrontierPoint] = field(default_factory=list)
    paper: Schedule | None = None
    roster: Roster | None = None
    cautions: list[str] = field(default_factory=list)
    advice: Advice | None = None
    report: Report | None = None
    inputs: list[Page] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        return list(dict.fromkeys([*self.plan.notes, *self.plan.warnings, *self.cautions]))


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
        return [
            *new_rota(plan, schedule, keeps_edits=schedule.method in ("checked", "replanned")),
            by_worker(plan, schedule, changed or []),
            by_task(plan, schedule),
            overview,
            *loads,
        ]

    uneven = uneven_shares(schedule)
    if plan.has_costs:
        message = schedule.summary()
    elif schedule.violations:
        message = f"Best effort: {verdict(schedule)}"
    else:
        message = keeps_every_rule(plan)
        if schedule.unmet:
            message += f" Unmet preferences weigh {number(sum(one.weight or 0 for one in schedule.unmet))}."
        is_evened = is_to_be_fair(schedule.problem, schedule.rules) and schedule.method == "best"
        if schedule.optimal and is_evened and not uneven:
            message += " Its shares are proven the most even."
    if uneven:
        message += f" Not shared evenly: {listed(uneven)}. The Summary says more."
    return Outcome(
        plan,
        "\n".join(
            [
                message + unstaffed_note(schedule),
                *_lowest_load(plan, schedule),
                *lines_of(schedule.violations + schedule.unmet),
            ]
        ),
        pages,
        schedule,
        cautions=[*warnings(schedule), *lapse_warning(plan), *cover_warning(plan, schedule)],
    )


def keeps_every_rule(plan: Plan) -> str:
    return (
        "The schedule keeps every rule."
        if plan.is_judged
        else "The schedule breaks no rule that can be judged."
    )


def lines_of(faults: Iterable[Violation]) -> list[str]:
    """A fault that counts several times is said once."""
    return list(dict.fromkeys(map(str, faults)))


def _lowest_load(plan: Plan, schedule: Schedule) -> list[str]:
    if plan.rules.max_load != LOWEST or not isinstance(schedule.rules.max_load, float):
        return []
    claim = "the lowest found" if schedule.unproven == "max_load" else "proven the lowest"
    return [f"The highest load in a shift is {number(schedule.rules.max_load)}, {claim}."]


def unstaffed_note(schedule: Schedule) -> str:
    count = int(empty_places(schedule).sum())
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
