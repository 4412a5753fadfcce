"""The days after a plan, as the workbook has them: the plan leaves them possible, or warns."""

from rotation_core.errors import InputError
from rotation_core.looking_ahead import Outlook, leads_on, periods_ahead, with_room_ahead
from rotation_core.model.schedule import Schedule
from rotation_core.solvers.clock import Clock
from rotation_core.words import counted
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import read_plan


def looking_ahead(plan: Plan, schedule: Schedule, clock: Clock) -> Schedule:
    """A re-plan is only judged, since few changes come first."""
    n_days = -(-periods_ahead(plan.problem, plan.rules) // plan.periods.per_day)
    is_plain = schedule.method != "paper" and not schedule.violations and not plan.problem.learning
    if not n_days or not is_plain or not (longer := _longer(plan, n_days)):
        return schedule
    if schedule.method == "replanned":
        outlook = Outlook(schedule, leads_on(schedule, longer.problem, longer.rules, clock) is False)
    else:
        outlook = with_room_ahead(schedule, longer.problem, longer.rules, clock)
    further = f"the {counted(n_days, plan.periods.period)} after {plan.problem.days[-1]}"
    if outlook.is_hopeless:
        plan.warnings.append(
            f"Warning: whatever is planned now, {further} cannot keep the rules as they stand. "
            "Before Next period, add people or loosen a rule."
        )
    elif outlook.is_stuck:
        plan.warnings.append(
            f"Warning: after this schedule, {further} cannot keep the rules. Plan more days at once."
        )
    return outlook.schedule


def _longer(plan: Plan, n_days: int) -> Plan | None:
    """None where the workbook cannot say what those days hold, as with costs that are given day by day."""
    given = plan.reader.overrides | plan.reader.settings.assumed_items
    when = {"days": plan.periods.n_days + n_days, "start_date": next(iter(plan.periods.dates), None)}
    try:
        longer = read_plan(plan.book, given | when, plan.past)
    except InputError:
        return None
    problem, n_periods = longer.problem, len(plan.problem.days)
    is_the_same = (problem.workers, problem.tasks) == (plan.problem.workers, plan.problem.tasks)
    goes_on = (
        len(problem.days) > n_periods and longer.periods.dates[: plan.periods.n_days] == plan.periods.dates
    )
    return longer if is_the_same and goes_on else None
