"""The tasks that one more absence would leave uncovered."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.explaining.cover import Cover
from rotation_core.model.arrays import Bools
from rotation_core.model.layers import without_tasks_on_top
from rotation_core.model.problem import Problem, changed, needed
from rotation_core.rules.rule_set import Rules
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.day import Day
from rotation_core.solvers.instance import Instance
from rotation_core.solvers.proofs.bottleneck import stretches
from rotation_core.solvers.proofs.counts import pair_caps


@dataclass(frozen=True)
class WeakSpots:
    """`tasks` maps a task to the people it hangs on and the days. `complete` is false if time ran out."""

    tasks: dict[int, tuple[list[int], list[int]]]
    days_without_spares: list[int]
    complete: bool


def weak_spots(problem: Problem, rules: Rules, seconds: float) -> WeakSpots:
    """Judged by skills and by the limits on repetition, over each day, shift and window."""
    problem = without_tasks_on_top(problem)
    problem = changed(problem, pinned=None, headcount=needed(problem), min_headcount=None)
    instance, clock = Instance(problem, replace(rules, fair=False, cycle=None), full=True), Clock(seconds)
    people: dict[int, set[int]] = defaultdict(set)
    days: dict[int, set[int]] = defaultdict(set)
    complete = False
    with suppress(TimeLimitError):
        known: dict[tuple[bytes, bool], Bools] = {}
        for span in [*(range(day, day + 1) for day in range(len(problem.days))), *stretches(instance)]:
            clock.tick()
            key = instance.kind[span.start : span.stop].tobytes(), len(span) > 1 and not span.start
            if key not in known:
                known[key] = _needed(instance, span, clock)
            for task in np.flatnonzero(known[key].any(axis=0)).tolist():
                people[task].update(np.flatnonzero(known[key][:, task]).tolist())
                days[task].update(span)
        complete = True
    tasks = {task: (sorted(people[task]), sorted(days[task])) for task in sorted(people)}
    return WeakSpots(
        tasks, [at for at, day in enumerate(instance.days) if day.due and not day.has_spares], complete
    )


def _needed(instance: Instance, span: range, clock: Clock) -> Bools:
    """Workers × tasks: without this worker, too few are left for this task."""
    caps = pair_caps(instance, span, instance.limits if len(span) > 1 else [], clock)
    places = instance.places[:, span.start : span.stop].sum(axis=1)
    is_needed: Bools = (caps > 0) & (caps.sum(axis=0) - caps < places)
    day = instance.days[span.start]
    return is_needed | _irreplaceable(day, caps > 0) if len(span) == 1 and day.has_spares else is_needed


def _irreplaceable(day: Day, able: Bools) -> Bools:
    """People for whom no chain of moves brings in a spare person, though others share their skills."""
    cover, stuck = Cover(day.allowed[day.free], day.open), np.zeros_like(able)
    exposed = ~cover.can_be_spared
    stuck[np.ix_(day.free[exposed], cover.task[exposed])] = True
    return stuck & able
