"""Where a rule looks back, a plan must leave the next one possible."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.explaining.trials import Trials
from rotation_core.model.problem import Problem
from rotation_core.model.schedule import Schedule
from rotation_core.rules.checking import check
from rotation_core.rules.expectations import with_expectations
from rotation_core.rules.layering import in_layers, out_of_layers, schedule_in_layers
from rotation_core.rules.rule_set import LOWEST, Rules, fitted
from rotation_core.rules.short_forms import long_forms
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.strategy import improve
from rotation_core.solving import finished

# Runs of work and of rest tie several periods together, whatever their own lengths.
_FEWEST_PERIODS = 7
_SHARE_FOR_A_GLANCE = 0.3


class Outlook(NamedTuple):
    """`is_stuck` is proven of this schedule, and `is_hopeless` of every one."""

    schedule: Schedule
    is_stuck: bool = False
    is_hopeless: bool = False


def periods_ahead(problem: Problem, rules: Rules) -> int:
    """How far past its end the plan's musts reach. A rule within a day reaches nowhere."""
    if rules.cycle:
        return 0
    reach = max(
        (row.looks_back(problem) for row in rules.rows if row.is_a_must and row.per != "day"), default=0
    )
    return max(reach, _FEWEST_PERIODS) if reach else 0


def leads_on(schedule: Schedule, longer: Problem, rules: Rules, clock: Clock) -> bool | None:
    """Whether the further periods of `longer` can follow the schedule. None if there was no time to tell."""
    schedule, (longer, rules) = schedule_in_layers(schedule), in_layers(longer, rules)
    n_days, n_further = schedule.assignment.shape[1], len(longer.days) - len(schedule.problem.days)
    so_far = np.pad(schedule.assignment, [(0, 0), (0, n_further)], constant_values=-1)
    trials = Trials(longer, Replan(so_far, n_days, counts_changes=False), clock)
    trials.share = 1
    return trials.works(_with_a_tail(schedule, longer, rules))


def with_room_ahead(schedule: Schedule, longer: Problem, rules: Rules, clock: Clock) -> Outlook:
    """The schedule, or if it leaves no way on, the best found that does. It never fails.

    `longer` and `rules` are the same plan with further periods at its end.
    """
    if leads_on(schedule, longer, rules, clock.within(_SHARE_FOR_A_GLANCE * clock.left)) is not False:
        return Outlook(schedule)
    found = _planned_with_a_tail(schedule_in_layers(schedule), *in_layers(longer, rules), clock)
    return found._replace(schedule=out_of_layers(found.schedule, schedule.problem, schedule.rules))


def _planned_with_a_tail(schedule: Schedule, longer: Problem, rules: Rules, clock: Clock) -> Outlook:
    n_days, rules = schedule.assignment.shape[1], with_expectations(longer, rules)
    record = Record(Instance(longer, _with_a_tail(schedule, longer, rules), n_asked=n_days))
    try:
        with suppress(TimeLimitError):
            improve(record, unlimited(record.instance, clock), clock)
    except NoSchedule:
        return Outlook(schedule, is_stuck=True, is_hopeless=True)
    if not record.valid or record.assignment is None:
        return Outlook(schedule, is_stuck=True)
    assignment = record.assignment[:, :n_days]
    if check(schedule.problem, schedule.rules, assignment):
        return Outlook(schedule, is_stuck=True)
    asked = Record(Instance(schedule.problem, with_expectations(schedule.problem, schedule.rules)))
    is_as_good = asked.offer(assignment) <= asked.instance.score(schedule.assignment)
    found = finished(asked, schedule.daily_baseline, schedule.method, rules=schedule.rules)
    claims = replace(schedule, assignment=found.assignment, unmet=found.unmet)
    return Outlook(claims if is_as_good else replace(claims, optimal=False, unproven="ahead", distance=None))


def _with_a_tail(schedule: Schedule, longer: Problem, rules: Rules) -> Rules:
    """Totals for the whole plan, and wishes, count only the periods that were asked for."""
    asked = range(-longer.history.shape[1], schedule.assignment.shape[1])
    of_the_plan = {"max_total": None} | ({"max_load": None} if rules.max_load == LOWEST else {})
    rows = [*rules.rows, *(row for row in long_forms(schedule.rules) if row.stands_for in of_the_plan)]
    for at, row in enumerate(rows):
        if "when" in row.takes and (row.weight or row.counts_the_whole_plan or row.stands_for):
            rows[at] = replace(row, when=[period for period in row.when or asked if period in asked])
    shift = rules.shift_length or (None if longer.calendar.has_slots else asked.stop)
    return fitted(longer, replace(rules, rows=rows, shift_length=shift, **of_the_plan))
