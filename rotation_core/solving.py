"""`solve` and `replan`: validate the request, pick a method, and check what it returns."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.errors import InfeasibleError, InputError, RotationError, TimeLimitError
from rotation_core.explaining.explain import why_not
from rotation_core.explaining.lowest_load import lowest_load
from rotation_core.explaining.trials import Trials
from rotation_core.model.arrays import Floats, Ints, as_flag, as_number, as_whole, total
from rotation_core.model.layers import n_layers, needs_layers, spread
from rotation_core.model.problem import (
    Problem,
    as_duties,
    as_schedule,
    changed,
    daily_costs,
    without_extras,
)
from rotation_core.model.schedule import Schedule
from rotation_core.model.timeline import Timeline
from rotation_core.model.totals import counts_of
from rotation_core.options import DEFAULT_TIME_LIMIT, METHODS, REPEAT_RULES
from rotation_core.rules.checking import check, unmet
from rotation_core.rules.combining import require_compatible
from rotation_core.rules.expectations import with_expectations, with_no_gaps, worth_of_a_wish
from rotation_core.rules.layering import in_layers, out_of_layers
from rotation_core.rules.learners import Extra, asks_for_extras, with_extras
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import (
    LABELS,
    LOWEST,
    Rules,
    fitted,
    has_own_shares,
    row_label,
    rules_in_force,
)
from rotation_core.rules.running import Running
from rotation_core.rules.total import Total
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.day import Day
from rotation_core.solvers.extras import (
    asked_extras,
    extras_of,
    pinned_extras,
    supervision,
    with_spare_learners,
)
from rotation_core.solvers.forms.limit import form_of
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.paper import Surcharge, day_by_day
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.solvers.strategy import improve
from rotation_core.solvers.tuning import (
    LARGE,
    SECONDS_FOR_EXTRAS,
    SHARE_FOR_A_FULL_ROSTER,
    SHARE_FOR_EVERY_PLACE,
    SHARE_FOR_EVERY_WISH,
    SHARE_FOR_LOWEST,
    TRIES_FOR_EXTRAS,
)
from rotation_core.words import listed

PAPER_RULES = ("days_of_rotation", "max_consecutive", "max_total", "max_per_shift")
_AIM_NAMES: dict[str | None, str] = {
    "idle": "staffing",
    "unfilled": "staffing",
    "units": "cost",
    "excess_catch_up": "turns",
}


def solve(
    problem: Problem,
    rules: Rules | None = None,
    *,
    method: str = "best",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    best_effort: bool = False,
    repeat_rule: str = "ban",
    surcharge: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Schedule:
    """The cheapest schedule that keeps the rules.

    Minimises the sum over days of costs[worker, task], where each day fills min(people present, places)
    places and a worker has at most one task.

    Args:
        method: "best" looks for the optimum and its proof; "paper" is the published day-by-day heuristic.
        time_limit: seconds, or None for no limit. When it runs out, the best valid schedule is returned.
        best_effort: where nothing fits, break as few rules as possible and list them in `violations`. Of such
            schedules take one that staffs the most places, and then the cheapest.
        repeat_rule: for "paper", what a repeat within `days_of_rotation` costs: "ban", "flat" (plus
            `surcharge`), "multiply" (times `surcharge`) or "fade" (plus `surcharge`, less each day).
        progress: called about twice a second with a line of text during a long search.

    Raises:
        InputError, InfeasibleError (with a proof), TimeLimitError, DeadEndError ("paper" only).

    >>> solve(Problem([[10, 20], [30, 40]], days=7), Rules(max_total=4)).total_cost
    350.0
    """
    rules, clock = fitted(problem, rules), clock_for(time_limit, progress)
    extra = _surcharge(method, repeat_rule, surcharge)
    if method == "best":
        return _in_layers(problem, rules, None, as_flag(best_effort, "best_effort"), clock)
    unknown = [LABELS[name] for name in rules_in_force(rules) if name not in PAPER_RULES]
    unknown += [
        row_label(rules, row)
        for row, rule in enumerate(rules.rows)
        if not _suits_the_paper(problem, rules, rule)
    ]
    asked = {
        "fair shares": rules.fair or has_own_shares(problem, rules),
        "tasks on top": needs_layers(problem),
        "a cycle": rules.cycle,
        "a draw": rules.draw,
        "best effort": best_effort,
        "learners": problem.learning,
        "a lowest headcount": (problem.min_headcount > 0).any(),
    }
    unknown += [name for name, is_asked in asked.items() if is_asked]
    if unknown:
        raise InputError(f"The paper's heuristic cannot honour {listed(unknown)}. Use the method 'best'.")
    instance = Instance(problem, rules, full=True)
    try:
        baseline = unlimited(instance, clock.with_grace())
    except NoSchedule:
        raise InfeasibleError(why_not(instance, clock)) from None
    record = Record(instance)
    record.offer(day_by_day(instance, clock.with_grace(), extra))
    record.raise_floor(units=instance.score(baseline).units)
    return finished(record, daily_costs(problem, baseline), "paper", may_break=extra is not None)


def _suits_the_paper(problem: Problem, rules: Rules, rule: Rule) -> bool:
    """Whether a row is one of the paper's own limits in long form."""
    forms = form_of(rule, Timeline(problem, rules.shift_length), True)
    return isinstance(rule, Total | Running) and not rule.weight and all(one.limits_repeats for one in forms)


def replan(
    problem: Problem,
    rules: Rules | None,
    previous: Any,
    *,
    first_day: int = 0,
    further: Any = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    best_effort: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Schedule:
    """Fit the assignment `previous` to a problem that has changed, as when someone calls in sick.

    Days before the index `first_day` are facts: they count toward limits, and are neither judged nor changed.
    As few later cells change as possible. Then come preferences and cost. `optimal` refers to those aims, and
    `bound` is the cost without limits unless it is true. `further` goes with `previous`, as in a `Schedule`.
    """
    rules, clock = fitted(problem, rules), clock_for(time_limit, progress)
    if as_whole(first_day, "first_day", 0) >= len(problem.days):
        raise InputError(f"first_day must be the index of a day, below {len(problem.days)}.")
    previous, duties = (
        as_schedule(problem, previous, "previous"),
        as_duties(further, "further", *problem.shape),
    )
    request = Replan(spread(problem, previous, duties)[0], int(first_day) * n_layers(problem))
    return _in_layers(problem, rules, request, as_flag(best_effort, "best_effort"), clock)


def clock_for(time_limit: float | None, progress: Callable[[str], None] | None) -> Clock:
    if time_limit is None or time_limit == math.inf:
        return Clock(1e9, progress)
    if as_number(time_limit, "time_limit") <= 0:
        raise InputError(f"time_limit must be more than 0 seconds, not {time_limit}.")
    return Clock(float(time_limit), progress)


def _surcharge(method: str, repeat_rule: str, amount: float | None) -> Surcharge | None:
    for name, value, choices in (("method", method, METHODS), ("repeat_rule", repeat_rule, REPEAT_RULES)):
        if value not in choices:
            raise InputError(f"{name} must be {listed(map(repr, choices), last='or')}, not {value!r}.")
    if repeat_rule == "ban":
        if amount is not None:
            raise InputError(
                "A surcharge needs the repeat rule 'flat', 'multiply' or 'fade'; 'ban' takes none."
            )
        return None
    if method != "paper":
        raise InputError(
            f"The repeat rule '{repeat_rule}' belongs to the method 'paper'; 'best' always bans."
        )
    least = 1 if repeat_rule == "multiply" else 0
    if amount is None or as_number(amount, "surcharge") < least:
        raise InputError(f"The repeat rule '{repeat_rule}' needs a surcharge of {least} or more.")
    return Surcharge(repeat_rule, float(amount))


def _in_layers(
    problem: Problem, rules: Rules, request: Replan | None, best_effort: bool, clock: Clock
) -> Schedule:
    require_compatible(problem, rules)
    if rules.cycle and request and request.first_day:
        # The first runs were carried on from the plan's end.
        found = _best(
            changed(problem, open_start=True), replace(rules, cycle=None), request, best_effort, clock
        )
        return replace(found, problem=problem, rules=replace(found.rules, cycle=rules.cycle))
    return out_of_layers(
        _with_learners(*in_layers(problem, rules), request, best_effort, clock), problem, rules
    )


def _with_learners(
    problem: Problem, rules: Rules, request: Replan | None, best_effort: bool, clock: Clock
) -> Schedule:
    """The extras that are asked for are placed first, then everyone else, and then the spare learners."""
    if not problem.learning:
        return _best(problem, rules, request, best_effort, clock)
    first_day = request.first_day if request else 0
    earlier = extras_of(problem, request.previous) if request else []
    pinned = [one for one in pinned_extras(problem) if one[1] >= first_day]
    fixed = [*pinned, *(one for one in earlier if one[1] < first_day)]

    def around(asked: list[Extra]) -> Schedule:
        wider, its_rules = with_extras(problem, rules, [*fixed, *asked])
        its_rules = replace(its_rules, rows=[*its_rules.rows, *supervision(problem, [*pinned, *asked])])
        mending = request and replace(
            request, previous=_without_open_extras(problem, request, [*fixed, *asked])
        )
        return _best(wider, fitted(wider, its_rules), mending, best_effort, clock)

    for seed in range(TRIES_FOR_EXTRAS):
        asked = asked_extras(problem, rules, fixed, earlier, first_day, seed)
        try:
            found = around(asked)
        except InfeasibleError:
            if not asked:
                raise
            continue
        kept = replace(rules, max_load=found.rules.max_load)
        open_extras = [one for one in earlier if one[1] >= first_day] if request else None
        fuller = with_spare_learners(problem, kept, found.assignment, open_extras, Clock(SECONDS_FOR_EXTRAS))
        for assignment in (fuller, found.assignment):
            violations = tuple(check(problem, kept, assignment, first_day=first_day))
            if len(violations) <= len(found.violations) or (best_effort and assignment is not fuller):
                wishes = tuple(unmet(problem, kept, assignment, first_day=first_day))
                found = replace(
                    found,
                    problem=problem,
                    rules=kept,
                    assignment=assignment,
                    violations=violations,
                    unmet=wishes,
                )
                # Other periods for the extras might have been better.
                is_open = asked or any(asks_for_extras(problem, kept.rows[one.row or 0]) for one in wishes)
                return (
                    replace(found, optimal=False, unproven="learners", bound=found.baseline_cost)
                    if is_open
                    else found
                )
    # If nothing fits even without them, this says why.
    around([])
    raise TimeLimitError(
        "No schedule was found that gives the learners the time that the rules ask for. "
        "Pin the periods in which they are to learn, or make those rules preferences."
    )


def _without_open_extras(problem: Problem, request: Replan, staying: list[Extra]) -> Ints:
    previous = without_extras(problem, request.previous)
    for worker, period, task in staying:
        if request.previous[worker, period] == task:
            previous[worker, period] = task
    return previous


def _best(
    problem: Problem, rules: Rules, request: Replan | None, best_effort: bool, clock: Clock
) -> Schedule:
    is_lowest, known = True, None
    if rules.max_load == LOWEST:
        rules, is_lowest, known = _with_lowest_load(problem, rules, request, clock)
    instance = Instance(problem, with_expectations(problem, rules), request)
    try:
        record, baseline = _fullest(instance, clock.within(0.6 * clock.left) if best_effort else clock, known)
    except (NoSchedule, TimeLimitError) as failure:
        if best_effort:
            record, baseline = _least_broken(instance, isinstance(failure, NoSchedule), clock)
        elif isinstance(failure, NoSchedule):
            raise InfeasibleError(why_not(instance, clock, failure.days)) from None
        else:
            raise
    schedule = finished(record, baseline, "best", may_break=best_effort, rules=rules)
    return schedule if is_lowest else replace(schedule, optimal=False, unproven="max_load", distance=None)


def _with_lowest_load(
    problem: Problem, rules: Rules, request: Replan | None, clock: Clock
) -> tuple[Rules, bool, Ints | None]:
    """The rules with a number in place of "lowest", whether it is proven, and a schedule that keeps it."""
    trials, loose = (
        Trials(problem, request, clock.within(SHARE_FOR_LOWEST * clock.left)),
        replace(rules, max_load=None),
    )
    if not trials.works(loose):
        return loose, False, None
    lowest = lowest_load(trials, loose, is_the_aim=True)
    return replace(rules, max_load=lowest.value), lowest.is_proven, trials.witness


def _fullest(instance: Instance, clock: Clock, known: Ints | None) -> tuple[Record, Floats]:
    """Where places may stay empty, a schedule that fills them all is tried first."""
    has_wishes = any(row.weight for row in with_no_gaps(instance.rules).rows) and bool(instance.wishes)
    has_wishes_first = has_wishes and instance.has_optional and not instance.replan
    is_worth_trying = instance.may_have_gaps if instance.replan else instance.is_loose
    # Fitting long runs takes so long that a trial would only throw that work away.
    is_worth_trying &= not (instance.has_awkward_rows and instance.least_run > 3 and not instance.replan)
    if is_worth_trying and not (has_wishes_first and instance.n_cells <= LARGE):
        record = Record(Instance(instance.whole, with_no_gaps(instance.rules), instance.replan, full=True))
        trial = clock.on_trial(
            SHARE_FOR_A_FULL_ROSTER if record.instance.has_awkward_rows else SHARE_FOR_EVERY_PLACE,
            lambda: record.valid and not (has_wishes_first and record.score.unmet),
        )
        with suppress(NoSchedule, TimeLimitError):
            found = attempt(record, trial, known)
            if not (has_wishes_first and record.score.unmet):
                return found
        known = (
            known
            if record.assignment is None or (known is not None and not record.valid)
            else record.assignment
        )
    return attempt(Record(instance), clock, known)


def attempt(record: Record, clock: Clock, known: Ints | None = None) -> tuple[Record, Floats]:
    """A record with a valid schedule, and each day's cost without limits. `known` is one to start from."""
    instance = record.instance
    if known is not None and not any(map(Day.unfilled, instance.days, known.T)):
        record.offer(known)
    start = unlimited(instance, clock.with_grace())
    baseline = None if instance.is_loose else _baseline(instance, start, clock)
    if instance.wishes and not instance.soft and not instance.replan and instance.n_cells <= LARGE:
        record, start = _with_every_wish(record, clock) or (record, start)
    improve(record, start, clock)
    if not record.valid:
        raise clock.expired()
    return record, _baseline_as_staffed(record) if baseline is None else baseline


def _with_every_wish(record: Record, clock: Clock) -> tuple[Record, Ints] | None:
    """If all the preferences can be met, they may as well be musts, which the proofs know far better."""
    strict = Instance(record.instance.whole, record.instance.rules, strict=True, full=True)
    trial = Record(strict, any_will_do=True)
    try:
        improve(
            trial,
            start := unlimited(strict, clock.with_grace()),
            clock.within(SHARE_FOR_EVERY_WISH * clock.left),
        )
    except NoSchedule:
        record.raise_floor(unmet=0 if record.instance.is_loose else 1)
        return None
    if trial.assignment is not None and not trial.valid:
        record.offer(trial.assignment)
    trial.any_will_do = False
    return (trial, start) if trial.valid else None


def _baseline(instance: Instance, start: Ints, clock: Clock) -> Floats:
    """`start` serves, unless a re-plan or a rule that bars cells has shaped it."""
    if instance.replan or instance.has_bars:
        return _costs_without_limits(instance.whole, instance.soft, clock)
    return daily_costs(instance.whole, start)


def _baseline_as_staffed(record: Record) -> Floats:
    """Only with the same places filled does the difference show what rotation costs."""
    instance = record.instance
    assert record.assignment is not None
    staffed = counts_of(np.hstack([instance.worked, record.assignment]).T, instance.shape[1]).T
    problem = changed(instance.whole, headcount=staffed, min_headcount=None)
    # The search may have used all the time, and its schedule must not be lost for this.
    return _costs_without_limits(problem, instance.soft, Clock(math.inf))


def _costs_without_limits(problem: Problem, soft: bool, clock: Clock) -> Floats:
    try:
        best = unlimited(Instance(problem, Rules(fair=False), soft=soft, full=True), clock.with_grace())
    except NoSchedule:
        # The days already worked need not have been possible.
        best = unlimited(Instance(problem, Rules(fair=False), soft=True, full=True), clock.with_grace())
    return daily_costs(problem, best)


def _least_broken(instance: Instance, impossible: bool, clock: Clock) -> tuple[Record, Floats]:
    problem, rules, request = instance.whole, instance.rules, instance.replan
    if rules.max_load is not None:
        # Counting breaches would pile the load on one person, so the limit is raised for all instead.
        trials = Trials(problem, request, clock.within(clock.left / 2))
        if trials.works(replace(rules, max_load=None)):
            raised = replace(rules, max_load=lowest_load(trials, rules).value)
            return _fullest(Instance(problem, raised, request), clock, trials.witness)
    record = Record(Instance(problem, rules, request, soft=True))
    record.raise_floor(breaches=int(impossible and not record.instance.lost_pins))
    return attempt(record, clock)


def finished(
    record: Record, baseline: Floats, method: str, may_break: bool = False, rules: Rules | None = None
) -> Schedule:
    """The record as a `Schedule`, once the independent check has passed it."""
    instance = record.instance
    assert record.assignment is not None
    problem, rules, first_day = instance.whole, rules or instance.rules, instance.timeline.first_day
    assignment = np.hstack([instance.worked, record.assignment])
    violations = tuple(check(problem, rules, assignment, first_day=first_day))
    wishes = tuple(unmet(problem, rules, assignment, first_day=first_day))
    if violations and not may_break:
        raise RotationError(f"A fault in the planner was caught, so no schedule is given. {violations[0]}")
    if violations or instance.soft or (instance.replan and not record.cheapest):
        bound = total(baseline)
    elif record.cheapest:
        bound = total(daily_costs(problem, assignment))
    else:
        bound = instance.units.cost_of(record.floor.units, int((assignment >= 0).sum()))
    aim = "breaches" if violations and not instance.soft and method == "best" else record.open_aim
    worth = worth_of_a_wish(problem, instance.rules)
    is_only_the_spread = aim == "unmet" and record.score.unmet // worth == record.floor.unmet // worth
    least = getattr(record.floor, aim or "units")
    return Schedule(
        problem=problem,
        rules=rules,
        assignment=assignment,
        daily_baseline=baseline,
        bound=total(baseline) if math.isnan(bound) else bound,
        optimal=(record.cheapest if instance.replan else record.proven)
        and not violations
        and not instance.soft,
        method=method,
        violations=violations,
        unmet=wishes,
        was_gaining=record.was_gaining,
        unproven=None if method != "best" else "spread" if is_only_the_spread else _AIM_NAMES.get(aim, aim),
        distance=getattr(record.score, aim) / least - 1 if aim in ("turns", "tasks") and least > 0 else None,
    )
