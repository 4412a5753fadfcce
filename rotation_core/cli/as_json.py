"""The object that --json prints. Its keys are public: add to them, and never rename one."""

import math
from operator import itemgetter
from typing import Any

import numpy as np

from rotation_core.explaining.training import Advice
from rotation_core.model.layers import duties_in
from rotation_core.model.problem import Problem, ever_allowed
from rotation_core.model.schedule import Schedule, Violation
from rotation_core.workbook.layout import writing
from rotation_core.workbook.layout.extract import Entry
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.reading.dated.diary import Diary, Turn
from rotation_core.workbook.reading.habits import habits_offered
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import Proposal
from rotation_core.workbook.report.figures import Report


def as_json(outcome: Outcome) -> dict[str, Any]:
    problem = outcome.plan.problem
    if outcome.advice:
        return _advice(problem, outcome.advice) | {"read": outcome.plan.reading, "notes": outcome.remarks}
    if outcome.report:
        return _report(outcome.report) | {"read": outcome.plan.reading, "notes": outcome.remarks}
    result: dict[str, Any] = {"workers": problem.workers, "tasks": problem.tasks, "days": problem.days}
    if outcome.schedule or outcome.points:
        # A trade-off has no one schedule, so its strictest stands for it.
        schedule = outcome.schedule or outcome.points[0].schedule
        result |= _schedule(schedule) | {"entries": _entries_of(outcome.plan, schedule)}
    if outcome.points:
        result["frontier"] = [
            {"limit": point.limit, "total_cost": point.total_cost, "optimal": point.optimal}
            for point in outcome.points
        ]
    if outcome.paper:
        result["paper"] = _schedule(outcome.paper)
    return result | {"read": outcome.plan.reading, "notes": outcome.remarks}


def reading_as_json(proposal: Proposal) -> dict[str, Any]:
    result: dict[str, Any] = dict.fromkeys(
        (
            "workers",
            "tasks",
            "table",
            "allowed",
            "absent",
            "read",
            "headcount",
            "dates",
            "past",
            "layout",
            "entries",
            "habits",
        )
    )
    if plan := proposal.plan:
        problem, tasks = plan.problem, [*plan.problem.tasks, None]
        result |= {
            "workers": problem.workers,
            "tasks": problem.tasks,
            "table": plan.tables.kind,
            "allowed": ever_allowed(problem).tolist(),
            "absent": problem.absent.tolist(),
            "read": plan.reading,
            "headcount": _usual_places(plan),
            "habits": [
                {"text": one.text, "row": one.row}
                for one in plan.habits or habits_offered(problem, plan.rules, plan.diary)
            ],
            "dates": [day.isoformat() for day in plan.periods.dates] or None,
            "past": [[tasks[task] for task in row] for row in problem.history.tolist()]
            if problem.history.size
            else None,
            "entries": _entries_read(plan.tables.diary)
            if plan.tables.diary and plan.tables.diary.turns
            else None,
        }
    if proposal.reader and proposal.reader.used:
        result["layout"] = writing.as_json(proposal.reader.layout_used)
    questions = [
        {
            "id": one.id,
            "text": one.text,
            "choices": [{"label": way.label, "flags": way.flags} for way in one.choices],
        }
        for one in proposal.questions
    ]
    return result | {"notes": proposal.notes, "questions": questions}


def _entries_read(diary: Diary) -> list[dict[str, Any]]:
    def day_of(turn: Turn, entry: Entry) -> str:
        return (entry.when and entry.when.label) or (turn.day.isoformat() if diary.is_dated else "")

    return [
        {
            "worker": turn.person,
            "task": turn.duty,
            "day": day_of(turn, entry),
            "slot": turn.slot or None,
            "cell": f"{entry.sheet.name}!{entry.sheet.address(*entry.spot)}",
        }
        for turn, entry in diary.every_turn.items()
    ]


def _entries_of(plan: Plan, schedule: Schedule) -> list[dict[str, Any]]:
    problem, periods, extras = schedule.problem, plan.periods, schedule.extras
    days = [date.isoformat() for date in periods.dates] or periods.days
    return [
        {
            "worker": problem.workers[worker],
            "task": problem.tasks[task],
            "day": days[period // periods.per_day],
            "slot": periods.slots[period % periods.per_day] if periods.slots else None,
        }
        | ({"extra": True} if extras[worker, period] else {})
        for worker, period, task in sorted(
            duties_in(schedule.assignment, schedule.further), key=itemgetter(1)
        )
    ]


def _usual_places(plan: Plan) -> list[int]:
    if plan.places.takes_everyone:
        return list(np.median(plan.problem.headcount, axis=1).astype(int).tolist())
    return [one.places for one in plan.places.usual]


def _advice(problem: Problem, advice: Advice) -> dict[str, Any]:
    trainings = [
        {"worker": problem.workers[one.worker], "task": problem.tasks[one.task], **one.after._asdict()}
        | ({"renewal": True} if one.is_a_renewal else {})
        for one in advice.trainings
    ]
    return {"now": advice.now._asdict(), "training": trainings, "complete": advice.is_complete}


def _report(report: Report) -> dict[str, Any]:
    names, tasks = report.worked.people, report.worked.tasks
    first, last = (date and date.isoformat() for date in report.span)
    people = [
        {
            "worker": names[one],
            "tasks": {
                task: count for task, count in zip(tasks, report.on_task[one].tolist(), strict=True) if count
            },
            "loads": {name or "load": float(strain.total[one]) for name, strain in report.strains.items()},
        }
        for one in report.people
    ]
    lapsing = [
        {"worker": names[one.worker], "task": tasks[one.task], "date": one.date.isoformat()}
        for one in report.lapsing
    ]
    return {"from": first, "to": last, "people": people, "lapsing": lapsing, "breaches": report.breaches}


def _schedule(schedule: Schedule) -> dict[str, Any]:
    problem = schedule.problem
    tasks = [*problem.tasks, None]
    return {
        "assignment": [[tasks[task] for task in row] for row in schedule.assignment.tolist()],
        "total_cost": None if math.isnan(cost := schedule.total_cost) else cost,
        "baseline_cost": schedule.baseline_cost,
        "bound": schedule.bound,
        "optimal": schedule.optimal,
        "unproven": schedule.unproven,
        "violations": [_fault(problem, one) for one in schedule.violations],
        "unmet": [_fault(problem, one) | {"weight": one.weight} for one in schedule.unmet],
    }


def _fault(problem: Problem, fault: Violation) -> dict[str, Any]:
    return {
        "rule": fault.rule,
        "worker": None if fault.worker is None else problem.workers[fault.worker],
        "task": None if fault.task < 0 else problem.tasks[fault.task],
        "day": problem.days[fault.day],
        "message": fault.message,
    }
