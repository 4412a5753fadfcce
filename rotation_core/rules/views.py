"""How a rule sees a plan with layers or a cycle: as a plain plan, which is all that any kind need know."""

import datetime as dt
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cache

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.model.layers import layer_of, one_layer
from rotation_core.model.problem import Problem, changed
from rotation_core.model.timeline import SPARE, Timeline
from rotation_core.rules.rule import Group, Rule, task_words


class View(ABC):
    """`rule` is to be judged on `timeline`, which is the view's own."""

    def __init__(self, rule: Rule, timeline: Timeline) -> None:
        self.rule, self.timeline = rule, timeline

    @abstractmethod
    def of(self, rows: Ints) -> Ints:
        """Whole periods of the plan, as the view has them."""

    @abstractmethod
    def day_of(self, day: int) -> int | None:
        """The plan's period for one of the view's. None where a fault is seen elsewhere too."""

    def task_of(self, task: int) -> int:
        return task


class Plain(View):
    def of(self, rows: Ints) -> Ints:
        return rows

    def day_of(self, day: int) -> int:
        return day


class OneLayer(View):
    """For a rule whose tasks all lie in one layer."""

    def __init__(self, rule: Rule, timeline: Timeline, layer: int, n_layers: int) -> None:
        super().__init__(_by_period(rule, n_layers), timeline)
        self.layer, self.n_layers = layer, n_layers

    def of(self, rows: Ints) -> Ints:
        return rows[..., self.layer :: self.n_layers]

    def day_of(self, day: int) -> int:
        return day * self.n_layers + self.layer


class Held(View):
    """One task stands for all that someone holds in a period: the one that matters most to the rule.

    `bits` says which of the rule's sets each task is in. Where it takes two duties to be in both sets,
    a further task stands for the two.
    """

    def __init__(self, rule: Rule, whole: Timeline) -> None:
        problem, sets = whole.problem, rule.task_sets(whole.problem)
        self.n_layers, self.n_tasks = problem.calendar.layers, len(problem.tasks)
        bits = [
            sum(1 << at for at, tasks in enumerate(sets) if task in tasks) for task in range(self.n_tasks)
        ]
        plain = one_layer(problem, 0)
        places = problem.headcount.reshape(self.n_tasks, -1, self.n_layers).sum(axis=2)
        plain = changed(plain, headcount=places, min_headcount=None)
        if {1, 2} <= set(bits):
            plain, rule, bits = _with_a_task_for(plain, sets), rule.with_task(self.n_tasks), [*bits, 3]
        self.bits = np.array([*bits, -1])
        plain = changed(plain, history=self.of(problem.history), past_absent=plain.past_absent)
        timeline = Timeline(plain, _in_periods(whole), self.of(whole.worked))
        super().__init__(_by_period(rule, self.n_layers), timeline)

    def of(self, rows: Ints) -> Ints:
        cells = rows.reshape(len(rows), rows.shape[1] // self.n_layers, self.n_layers)
        bits = self.bits[cells]
        chosen = np.take_along_axis(cells, bits.argmax(axis=2)[..., None], axis=2)[..., 0]
        takes_two = np.bitwise_or.reduce(bits.clip(0), axis=2) > self.bits[chosen].clip(0)
        return np.where(takes_two, self.n_tasks, chosen)

    def day_of(self, day: int) -> int:
        return day * self.n_layers

    def task_of(self, task: int) -> int:
        return int(np.argmax(self.bits == 2)) if task == self.n_tasks else task


class Cyclic(View):
    """The plan several times over, with its own rows in the middle. `source` is workers × laps: whose row."""

    def __init__(self, rule: Rule, problem: Problem, shift_length: int | None, rolls: bool) -> None:
        n_workers, _, self.n_days = problem.shape
        # A rule that names no reach may pass over any number of periods.
        reach = rule.looks_back(problem) or self.n_days * (n_workers if rolls else 1)
        self.own_lap = reach // self.n_days + 1
        laps = np.arange(2 * self.own_lap + 1)
        self.source = (np.arange(n_workers)[:, None] + (laps - self.own_lap) * rolls) % n_workers
        if rule.when is not None:
            when = [day + lap * self.n_days for lap in laps.tolist() for day in rule.when if day >= 0]
            rule = replace(rule, when=when)
        super().__init__(rule, Timeline(self._lapped(problem, len(laps)), shift_length))

    @property
    def own_days(self) -> slice:
        return slice(self.own_lap * self.n_days, (self.own_lap + 1) * self.n_days)

    def of(self, rows: np.ndarray) -> np.ndarray:
        """The first axis is of all workers, and the last of periods."""
        return np.concatenate([rows[lap] for lap in self.source.T], axis=-1)

    def day_of(self, day: int) -> int | None:
        return day % self.n_days if day // self.n_days == self.own_lap else None

    def _lapped(self, problem: Problem, n_laps: int) -> Problem:
        dates = problem.calendar.dates
        if dates:
            length = dt.timedelta(weeks=(dates[-1] - dates[0]).days // 7 + 1)
            dates = [date + lap * length for lap in range(n_laps) for date in dates]
        return Problem(
            problem.costs if problem.costs.ndim == 2 else np.tile(problem.costs, n_laps),
            problem.days * n_laps,
            workers=problem.workers,
            tasks=problem.tasks,
            absent=self.of(problem.absent),
            headcount=np.tile(problem.headcount, n_laps),
            calendar=replace(problem.calendar, dates=dates, past_dates=None),
            open_start=True,
        )


class Views:
    """A rule is kept if it is kept in each of its views. Once a cycle is under way, its join is past."""

    def __init__(self, timeline: Timeline, cycle: str | None) -> None:
        self.timeline, self.cycle = timeline, None if timeline.first_day else cycle
        self._timeline_of = cache(self._layer_timeline)

    def of(self, rule: Rule) -> list[View]:
        timeline, problem = self.timeline, self.timeline.problem
        if self.cycle and rule.is_ongoing:
            around = Cyclic(rule, problem, timeline.shift_length, rolls=self.cycle == "roll")
            return [Plain(rule, timeline), around] if timeline.plan_start else [around]
        if problem.calendar.layers == 1 or rule.counts_duties:
            return [Plain(rule, timeline)]
        if not rule.sees_tasks_on_top:
            return [self._in_layer(rule, 0)]
        tasks = {task for tasks in rule.task_sets(problem) for task in tasks}
        layers = sorted(set(layer_of(problem)[list(tasks - {SPARE})].tolist()))
        if not rule.each or len(rule.task_sets(problem)) > 1:
            is_simple = len(layers) == 1 and SPARE not in tasks
            return [self._in_layer(rule, layers[0]) if is_simple else Held(rule, timeline)]
        if SPARE not in tasks:
            return [self._in_layer(rule, layer) for layer in layers]
        at_work = self.of(replace(rule, tasks=sorted(tasks - {SPARE}))) if layers else []
        return [*at_work, Held(replace(rule, tasks=SPARE), timeline)]

    def _in_layer(self, rule: Rule, layer: int) -> View:
        return OneLayer(rule, self._timeline_of(layer), layer, self.timeline.problem.calendar.layers)

    def _layer_timeline(self, layer: int) -> Timeline:
        whole, problem = self.timeline, self.timeline.problem
        worked = whole.worked[:, layer :: problem.calendar.layers]
        return Timeline(one_layer(problem, layer), _in_periods(whole), worked)


def _in_periods(timeline: Timeline) -> int | None:
    return timeline.shift_length and timeline.shift_length // timeline.problem.calendar.layers


def _by_period(rule: Rule, n_layers: int) -> Rule:
    return rule if rule.when is None else replace(rule, when=sorted({at // n_layers for at in rule.when}))


def _with_a_task_for(problem: Problem, sets: list[Group]) -> Problem:
    """It is closed, so nothing is owed on it."""
    name = " with ".join(task_words(problem, [task for task in tasks if task != SPARE]) for tasks in sets)
    return changed(
        problem,
        costs=np.concatenate([problem.costs, problem.costs[:, :1]], axis=1),
        tasks=[*problem.tasks, name + " " * (name in problem.tasks)],
        headcount=np.pad(problem.headcount, [(0, 1), (0, 0)]),
        min_headcount=None,
        priority=None,
        on_top=None,
    )
