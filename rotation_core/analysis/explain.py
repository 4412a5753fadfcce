"""Say why no schedule exists, and the nearest limit that has one. Nothing here is said without a proof."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.model.arrays import Ints
from rotation_core.model.problem import Problem, changed
from rotation_core.rules.rule_set import LABELS, LOAD_ROUNDING, Rules, described, rules_in_force, with_rule
from rotation_core.solvers.best import improve
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.rows import by_shift
from rotation_core.solvers.instance import Instance, Replan
from rotation_core.solvers.proofs.baseline import unlimited
from rotation_core.solvers.proofs.bottleneck import Bottleneck, bottleneck, short_stretch
from rotation_core.solvers.record import NoSchedule, Record
from rotation_core.words import counted, listed, number, people

_LOOSER_WHEN_SMALLER = {"days_of_rotation": 0, "min_consecutive": 1}
_SECONDS_FOR_GAPS = 2.0
_EXACT_DIGITS, _ROUNDED_DIGITS = 6, 4


class Trials:
    """Asks whether changed rules have any schedule, within one shared clock."""

    def __init__(self, problem: Problem, replan: Replan | None, clock: Clock) -> None:
        self.problem, self.replan, self.clock = problem, replan, clock
        self.witness: Ints = np.empty((0, 0), np.int64)

    def works(self, rules: Rules, **changes: Any) -> bool | None:
        """None if there was no time to tell. After True, `witness` is such a schedule."""
        clock = self.clock.within(self.clock.left / 3)
        if clock.left <= 0:
            return None
        flat = np.where(np.isnan(self.problem.costs), np.nan, 0)
        instance = Instance(
            changed(self.problem, costs=flat, **changes), replace(rules, fair=False), self.replan
        )
        record = Record(instance, any_will_do=True)
        try:
            improve(record, unlimited(instance, clock), clock)
        except NoSchedule:
            return False
        except TimeLimitError:
            return None
        if not record.valid or record.assignment is None:
            return None
        self.witness = record.assignment
        return True


def why_not(instance: Instance, clock: Clock) -> str:
    """The reason that `instance`, known to be impossible, is so."""
    problem, rules = instance.problem, instance.rules
    clock.status = lambda: "no schedule exists; finding out why"
    if instance.lost_pins:
        return _lost_pin(instance, *instance.lost_pins[0])
    if found := _first_short_day(instance, clock.with_grace()):
        return _short_day(instance, found)
    trials = Trials(problem, instance.replan, clock)
    clash = rules
    for name in rules_in_force(rules):
        if len(rules_in_force(clash)) > 1 and trials.works(with_rule(clash, name, None)) is False:
            clash = with_rule(clash, name, None)
    names = rules_in_force(clash)
    reason = _shortage(Instance(problem, clash, instance.replan), clock) or _clash(trials, clash)
    cures = {name: cure for name in names if (cure := _cure(trials, rules, name))}
    if not cures:
        others = " Other rules are too tight as well." * (names != rules_in_force(rules) and clock.left > 1)
        labels = listed([LABELS[name] for name in names], last="or")
        return f"{reason}.{others} Loosen {labels}, or ask for best effort."
    if len(names) == 1:
        return f"{reason}; {cures[names[0]]}."
    ways = "; or for ".join(f"{LABELS[name]}, {cure}" for name, cure in cures.items())
    return f"{reason}. For {ways}."


def gap_in_skills(problem: Problem) -> str | None:
    """The first place that skills and absences leave nobody for, whatever the rules."""
    if not np.isnan(problem.costs).any():
        return None
    instance = Instance(problem, Rules())
    found = _first_short_day(instance, Clock(_SECONDS_FOR_GAPS))
    return _shortfall(instance, found) if found else None


def _first_short_day(instance: Instance, clock: Clock) -> Bottleneck | None:
    with suppress(TimeLimitError):
        for day in np.unique(instance.kind).tolist():
            if found := bottleneck(instance, range(day, day + 1), [], clock):
                return found
    return None


def _lost_pin(instance: Instance, worker: int, day: int, task: int) -> str:
    problem = instance.problem
    if problem.absent[worker, day]:
        why = "is away"
    elif not instance.allowed(day)[worker, task]:
        why = "is not qualified for it"
    elif instance.fixed[worker, day] >= 0:
        why = f"is also down for {problem.tasks[instance.fixed[worker, day]]}"
    else:
        why = "it has no place left" if problem.headcount[task, day] else "it is closed"
    start = f"{problem.days[day]}: {problem.workers[worker]}"
    if instance.replan and day < instance.replan.first_day:
        return f"{start} has {problem.tasks[task]} on a day that must stay, but {why}. Re-plan from that day."
    return f"{start} is pinned to {problem.tasks[task]}, but {why}. Change or remove that pin."


def _short_day(instance: Instance, found: Bottleneck) -> str:
    problem, day = instance.problem, found.days.start
    if instance.replan and day < instance.replan.first_day:
        fault = f"{problem.days[day]} must stay as it is, but has a place empty."
        return f"{fault} Re-plan from that day, or ask for best effort."
    cure = "Qualify them for more, lower a" if found.idle else "Qualify someone else, lower the"
    return f"{_shortfall(instance, found)}. {cure} headcount, or allow gaps (--allow-gaps) to plan the rest."


def _shortfall(instance: Instance, found: Bottleneck) -> str:
    problem, day = instance.problem, found.days.start
    tasks = listed(problem.tasks[task] for task in found.tasks)
    names = listed(problem.workers[worker] for worker in found.workers)
    verb = "is" if len(found.workers) == 1 else "are"
    if found.idle:
        only = (
            f"can do only {tasks}, with {counted(found.covered, 'place')}" if tasks else "can do no open task"
        )
        return f"{problem.days[day]}: everyone present is needed, but {names} {only}"
    who = f"only {names} {verb}" if names else "nobody is"
    free = (
        "qualified, present and not pinned elsewhere"
        if (instance.fixed[:, day] >= 0).any()
        else "qualified and present"
    )
    needed = int(problem.headcount[found.tasks, day].sum())
    need = "needs" if len(found.tasks) == 1 else "need"
    return f"{problem.days[day]}: {tasks} {need} {people(needed)}, but {who} {free}"


def _shortage(instance: Instance, clock: Clock) -> str | None:
    problem, rules = instance.problem, instance.rules
    n_workers, n_tasks, n_days = problem.shape
    found = None
    with suppress(TimeLimitError):
        grace = clock.with_grace()
        found = short_stretch(instance, grace) or bottleneck(instance, range(n_days), instance.limits, grace)
    if found is None or (instance.replan and found.days.start < instance.replan.first_day):
        return None
    names = rules_in_force(rules)
    limit = listed(described(rules, name) for name in names)
    if instance.uniform and instance.units.allowed.all() and (problem.headcount == 1).all():
        size, side = (n_tasks, "task") if n_tasks >= n_workers else (n_workers, "worker")
        if names == ["max_total"] and isinstance(rules.max_total, int):
            return f"{limit} covers only {rules.max_total * size} of {n_days} days with {counted(size, side)}"
        if names == ["days_of_rotation"] and size < len(found.days):
            there = f"there {'is' if size == 1 else 'are'} only {size}"
            return f"{limit} needs {len(found.days)} different {side}s in turn, and {there}"
    when = _span(problem, found.days)
    if not found.days.start and problem.history.size and {"days_of_rotation", "max_consecutive"} & set(names):
        limit += " and the history"
    tasks = listed(problem.tasks[task] for task in found.tasks)
    who = listed(problem.workers[worker] for worker in found.workers)
    places = counted(found.needed, "place")
    if found.idle:
        only = f", on {tasks}" if tasks else ""
        return f"{when}: {who} must fill {places}, but with {limit} can fill only {found.covered:,}{only}"
    need = f"{when}: {tasks} {'has' if len(found.tasks) == 1 else 'have'} {places} to fill"
    if not who:
        return f"{need}, but with {limit} nobody can take {'it' if found.needed == 1 else 'them'}"
    return f"{need}, but only {who} can take them, and with {limit} that covers {found.covered:,}"


def _span(problem: Problem, days: range) -> str:
    first, last = problem.days[days.start], problem.days[days.stop - 1]
    return first if len(days) == 1 else f"{first} to {last}"


def _clash(trials: Trials, clash: Rules) -> str:
    problem = trials.problem
    parts = [described(clash, name) for name in rules_in_force(clash)]
    for field, matters, words in (
        ("pinned", bool(problem.pinned), "the pins"),
        ("history", problem.history.size > 0, "the history"),
        ("priority", len(set(problem.priority)) > 1, "the task priorities"),
        ("absent", problem.absent.any(), "the absences"),
    ):
        if matters and trials.works(clash, **{field: None}):
            parts.append(words)
    if trials.replan and trials.replan.first_day:
        parts.append("the days already worked")
    return f"No schedule can keep {listed(parts)}{' together' if len(parts) > 1 else ''}"


def _cure(trials: Trials, rules: Rules, name: str) -> str | None:
    """The nearest value of one rule that works, with all the others as they are."""
    if not trials.works(with_rule(rules, name, None)):
        return None
    value, span = getattr(rules, name), len(trials.problem.days) + trials.problem.history.shape[1]
    if name == "permitted":
        return "allowing more moves works"
    if name == "max_load":
        lowest, claim = lowest_load(trials, rules)
        return f"{number(lowest)} {claim}"
    if isinstance(value, tuple):

        def raised(by: int) -> Rules:
            return with_rule(rules, name, [None if one is None else one + by for one in value])

        return f"{_least_step(trials, raised, span)} more for each worker works"
    if name in _LOOSER_WHEN_SMALLER:
        value = min(value, span + 1)
        step = _least_step(
            trials, lambda by: with_rule(rules, name, value - by), value - _LOOSER_WHEN_SMALLER[name]
        )
        return f"{value - step} works"
    return f"{value + _least_step(trials, lambda by: with_rule(rules, name, value + by), span)} works"


def _least_step(trials: Trials, loosened: Callable[[int], Rules], enough: int) -> int:
    """The least loosening found to work, given that `enough` does. Small steps are tried first."""
    fails = 0
    while enough - fails > 1:
        step = min(2 * fails + 1, (fails + enough) // 2)
        if trials.works(loosened(step)):
            enough = step
        else:
            fails = step
    return enough


def lowest_load(trials: Trials, rules: Rules) -> tuple[float, str]:
    """The lowest max_load found to work, and what may be said of it. Needs a `witness`."""
    loads, n_days = np.append(rules.load or (), 0.0), len(trials.problem.days)

    def peak() -> float:
        return float(
            loads[by_shift(trials.witness, min(rules.shift_length or n_days, n_days))].sum(axis=2).max()
        )

    magnitude = math.floor(math.log10(max(peak(), 1e-300))) + 1
    step, claim = 10.0 ** (magnitude - _EXACT_DIGITS), "is the lowest that works"
    in_steps = np.round(loads / step)
    if np.allclose(in_steps * step, loads, rtol=1e-12, atol=0) and in_steps.max() < 2**53:
        step *= max(int(np.gcd.reduce(in_steps.astype(np.int64))), 1)
    else:
        step, claim = 10.0 ** (magnitude - _ROUNDED_DIGITS), f"{claim}, to {_ROUNDED_DIGITS} digits"

    def steps(load: float) -> int:
        return math.ceil(load / step / (1 + LOAD_ROUNDING))

    fails, works, proven = math.floor((rules.max_load or 0) / step), steps(peak()), True
    while works - fails > 1:
        middle = (fails + works) // 2
        answer = trials.works(with_rule(rules, "max_load", middle * step))
        if answer:
            works = min(middle, steps(peak()))
        else:
            fails, proven = middle, answer is False
    return float(f"{works * step:.12g}"), claim if proven else "works, and a little less may"
