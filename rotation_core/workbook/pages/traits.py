"""What a plan has. A setting or a recipe that needs something else is not shown."""

from rotation_core.workbook.reading.plan import Plan

_WEEKEND = {5, 6}


def traits_of(plan: Plan) -> frozenset[str]:
    problem, periods, details = plan.problem, plan.periods, plan.grid.task_details
    found = {
        "costs": plan.has_costs,
        "slots": periods.slots,
        "tasks": len(problem.tasks) > 1,
        "crews": problem.headcount.max() > 1,
        "groups": "Group" in details,
        "loads": plan.safety.loads.by_name,
        "hours": "hours" in plan.safety.loads.by_name,
        "noise": "Noise" in details,
        "levels": plan.tables.one_level_short(),
        "a rota": plan.tables.kind == "rota",
        "weeks": len(set(periods.weekdays)) > 1,
        "weekends": set(periods.weekdays) >= _WEEKEND,
        "nights": any("night" in task.casefold() for task in problem.tasks),
    }
    return frozenset(trait for trait, is_there in found.items() if is_there)
