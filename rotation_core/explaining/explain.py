"""Say why no schedule exists, and the nearest limit that has one. Nothing here is said without a proof."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.explaining.lowest_load import lowest_load
from rotation_core.explaining.missing_skills import training_that_works
from rotation_core.explaining.trials import Trials, with_row, without_the_needless
from rotation_core.model.problem import Problem
from rotation_core.rules.after import After
from rotation_core.rules.layering import in_layers
from rotation_core.rules.load import Load
from rotation_core.rules.rule_set import LABELS, Rules, described, row_label, rules_in_force, with_rule
from rotation_core.rules.share import Share
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.forms.repeats import Spacing, Streak
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.bottleneck import Bottleneck, bottleneck, short_stretch
from rotation_core.solvers.stretches import around, stretch
from rotation_core.solvers.tuning import LARGE
from rotation_core.words import counted, listed, number, people

# A setting's keyword, or the index of a row.
Part = str | int

_LOOSER_WHEN_SMALLER = {"days_of_rotation": 0, "min_consecutive": 1}
_SECONDS_FOR_GAPS = 2.0
# In cells of the program. Past this, only one shift is explained: a trial of the whole takes seconds.
_MOST_CELLS = 12_000
_SHARE_FOR_A_SHIFT = 0.3


def why_not(instance: Instance, clock: Clock, days: range | None = None) -> str:
    """The reason that `instance`, known to be impossible, is so. `days` may be a stretch that alone is."""
    if (
        not instance.is_loose
        and (loose := Instance(instance.whole, instance.rules, instance.replan)).is_loose
    ):
        if Trials(loose.whole, loose.replan, clock).works(loose.rules) is not False:
            return (
                "No schedule keeps the rules and fills every place, optional ones too, as this needs. "
                "Lower a headcount, or use Solve, which leaves places empty."
            )
        instance = loose
    reason = _reason(instance, clock, days)
    if not instance.whole.open_start and _suits_an_open_start(instance, clock):
        reason += " If the work is already under way, set Open start to yes (--open-start): that works."
    training = training_that_works(instance, clock, may_search=not (days and instance.n_cells > LARGE))
    return f"{reason} {training}" if training else reason


def _suits_an_open_start(instance: Instance, clock: Clock) -> bool:
    has_runs = instance.least_run > 1 and not instance.whole.history.size
    return has_runs and bool(
        Trials(instance.whole, instance.replan, clock).works(instance.rules, open_start=True)
    )


def _reason(instance: Instance, clock: Clock, days: range | None = None) -> str:
    problem, rules = instance.whole, instance.rules
    if days and instance.n_cells > _MOST_CELLS:
        labelled = replace(
            rules, rows=[replace(row, label=row_label(rules, at)) for at, row in enumerate(rules.rows)]
        )
        days = around(days, problem.calendar.layers, len(problem.days))
        soon = clock.within(min(clock.left, _SHARE_FOR_A_SHIFT * clock.seconds))
        reason = _reason(Instance(*stretch(problem, labelled, days)), soon)
        when = "" if reason.startswith(problem.days[days.start]) else f"{_span(problem, days)}: "
        return f"{when}{reason} Other days may need more."
    clock.status = lambda: "no schedule exists; finding out why"
    trials = Trials(problem, instance.replan, clock)
    if instance.lost_pins:
        return _lost_pin(instance, *instance.lost_pins[0])
    bare = Instance(problem, Rules(fair=False), instance.replan)
    if found := _first_short_day(bare, clock.with_grace()):
        return _short_day(bare, found)
    musts: list[Part] = [
        *rules_in_force(rules),
        *(at for at, row in enumerate(rules.rows) if row.is_a_must),
    ]
    parts = _clashing(trials, rules, musts)
    clash = _only(rules, parts)
    shortage = _shortage(Instance(problem, clash, instance.replan), parts, rules, clock)
    cures = {
        part: cure
        for part in parts
        if (cure := _cure(trials, rules, _only(rules, set(musts) - {part}), part))
    }
    reason = shortage or _clash(trials, parts, rules)
    if not cures:
        others = " Other rules are too tight as well." if parts and parts != musts and clock.left > 1 else ""
        labels = listed([_label(rules, part) for part in parts] or ["the lowest headcounts"], last="or")
        return f"{reason}.{others} Loosen {labels}, or ask for best effort."
    if len(parts) == 1:
        return f"{reason}; {cures[parts[0]]}."
    ways = "; or for ".join(f"{_label(rules, part)}, {cure}" for part, cure in cures.items())
    return f"{reason}. For {ways}."


def _only(rules: Rules, parts: Collection[Part]) -> Rules:
    rows = [row for at, row in enumerate(rules.rows) if at in parts]
    dropped: dict[str, Any] = {name: None for name in LABELS if name not in parts}
    return replace(rules, rows=rows, **dropped)


def _clashing(trials: Trials, rules: Rules, parts: list[Part]) -> list[Part]:
    least = 0 if (trials.problem.min_headcount > 0).any() else 1
    return without_the_needless(
        parts, lambda rest: trials.works(_only(rules, rest)) is False, least, trials.clock
    )


def _label(rules: Rules, part: Part) -> str:
    return LABELS[part] if isinstance(part, str) else row_label(rules, part)


def _described(problem: Problem, rules: Rules, part: Part) -> str:
    if isinstance(part, str):
        return described(rules, part)
    return f"{row_label(rules, part)} ({rules.rows[part].sentence(problem).removesuffix('.')})"


def gap_in_skills(problem: Problem) -> str | None:
    """The first place that skills and absences leave nobody for, whatever the rules."""
    if not np.isnan(problem.costs).any():
        return None
    instance = Instance(*in_layers(problem, Rules(fair=False)))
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
    return f"{start} is pinned to {problem.tasks[task]}, but {why}. Change or remove that pin."


def _short_day(instance: Instance, found: Bottleneck) -> str:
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
    needed = int(
        instance.days[day].needed[found.tasks].sum()
        if instance.is_loose
        else problem.headcount[found.tasks, day].sum()
    )
    need = "needs" if len(found.tasks) == 1 else "need"
    return f"{problem.days[day]}: {tasks} {need} {people(needed)}, but {who} {free}"


def _shortage(instance: Instance, parts: list[Part], rules: Rules, clock: Clock) -> str | None:
    problem = instance.problem
    n_workers, n_tasks, n_days = problem.shape
    found = None
    with suppress(TimeLimitError):
        grace = clock.with_grace()
        found = short_stretch(instance, grace) or bottleneck(instance, range(n_days), instance.limits, grace)
    if found is None:
        return None
    limit = listed(_described(instance.whole, rules, part) for part in parts)
    if instance.uniform and instance.units.allowed.all() and (problem.headcount == 1).all():
        size, side = (n_tasks, "task") if n_tasks >= n_workers else (n_workers, "worker")
        if parts == ["max_total"] and isinstance(rules.max_total, int):
            covered = f"{rules.max_total * size} of {counted(n_days, problem.unit)}"
            return f"{limit} covers only {covered} with {counted(size, side)}"
        if parts == ["days_of_rotation"] and size < len(found.days):
            there = f"there {'is' if size == 1 else 'are'} only {size}"
            return f"{limit} needs {len(found.days)} different {side}s in turn, and {there}"
    when = _span(problem, found.days)
    if (
        not found.days.start
        and instance.has_past
        and any(isinstance(one, Spacing | Streak) for one in instance.limits)
    ):
        limit += f" and the {problem.unit}s already worked" if instance.worked.size else " and the history"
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
    return first if first == last else f"{first} to {last}"


def _clash(trials: Trials, clashing: list[Part], rules: Rules) -> str:
    problem, clash = trials.problem, _only(rules, clashing)
    parts = [_described(problem, rules, part) for part in clashing]
    for field, matters, words in (
        ("min_headcount", (problem.min_headcount > 0).any(), "the lowest headcounts"),
        ("pinned", bool(problem.pinned), "the pins"),
        ("history", problem.history.size > 0, "the history"),
        ("priority", len(set(problem.priority)) > 1, "the task priorities"),
        ("absent", problem.absent.any(), "the absences"),
    ):
        if matters and trials.works(
            clash, **{field: 0 * problem.min_headcount if field == "min_headcount" else None}
        ):
            parts.append(words)
    if rules.cycle and trials.works(replace(clash, cycle=None), open_start=True):
        parts.append(f"Cycle = {rules.cycle}")
    if trials.replan and trials.replan.first_day:
        parts.append(f"the {problem.unit}s already worked")
    return f"No schedule can keep {listed(parts)}{' together' if len(parts) > 1 else ''}"


def _cure(trials: Trials, rules: Rules, without: Rules, name: Part) -> str | None:
    """The nearest value of one rule that works, with all the others as they are."""
    if not trials.works(without):
        return None
    if isinstance(name, int):
        return _cure_row(trials, rules, name)
    value, span = getattr(rules, name), len(trials.problem.days) + trials.problem.history.shape[1]
    if name == "permitted":
        return "allowing more moves works"
    if name == "max_load":
        lowest = lowest_load(trials, rules)
        return f"{number(lowest.value)} {lowest.claim}"
    if isinstance(value, tuple):

        def raised(by: int) -> Rules:
            return with_rule(rules, name, [None if one is None else one + by for one in value])

        return f"{trials.least_step(raised, span)} more for each worker works"
    if name in _LOOSER_WHEN_SMALLER:
        value = min(value, span + 1)
        step = trials.least_step(
            lambda by: with_rule(rules, name, value - by), value - _LOOSER_WHEN_SMALLER[name]
        )
        return f"{value - step} works"
    return f"{value + trials.least_step(lambda by: with_rule(rules, name, value + by), span)} works"


def _cure_load(trials: Trials, rules: Rules, row: int) -> str:
    rule = rules.rows[row]
    assert isinstance(rule, Load)
    if not rule.at_least or (rule.at_most is not None and trials.works(with_row(rules, row, at_most=None))):
        lowest = lowest_load(trials, rules, row)
        return f"at most {number(lowest.value)} {lowest.claim}"
    step = min(filter(None, rule.loads), default=rule.at_least)
    steps = math.ceil(rule.at_least / step)
    if rule.at_most is None or trials.works(with_row(rules, row, at_least=None)):
        fewer = trials.least_step(lambda by: with_row(rules, row, at_least=(steps - by) * step), steps)
        if fewer < steps:
            return f"at least {number((steps - fewer) * step)} works"
    return "making it a preference works"


def _cure_row(trials: Trials, rules: Rules, row: int) -> str:
    rule = rules.rows[row]
    least, most = rule.at_least, rule.at_most
    if isinstance(rule, Load):
        return _cure_load(trials, rules, row)
    if isinstance(rule, After) or (isinstance(rule, Share) and not rule.counts_turns):
        return "making it a preference works"
    enough = len(trials.problem.workers) * (len(trials.problem.days) + trials.problem.history.shape[1]) + len(
        trials.problem.tasks
    )
    if least and (most is None or trials.works(with_row(rules, row, at_least=0))):
        step = trials.least_step(lambda by: with_row(rules, row, at_least=least - by), least)
        if step < least:
            return f"at least {least - step} works"
    elif most is not None and (not least or trials.works(with_row(rules, row, at_most=most + enough))):
        return (
            "at most "
            f"{most + trials.least_step(lambda by: with_row(rules, row, at_most=most + by), enough)} works"
        )
    return "making it a preference works"
