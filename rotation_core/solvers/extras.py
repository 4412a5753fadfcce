"""When learners are extras: as pins and rules ask, and whenever else they would be spare."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from rotation_core.model.arrays import NO_TASK, Ints
from rotation_core.model.problem import Problem, costs_on, extras_in, needed
from rotation_core.model.timeline import Timeline
from rotation_core.rules.learners import Extra, as_if_qualified, asks_for_extras
from rotation_core.rules.people import People
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules
from rotation_core.rules.short_forms import long_forms
from rotation_core.solvers.clock import Clock


def extras_of(problem: Problem, assignment: Ints) -> list[Extra]:
    spots = np.argwhere(extras_in(problem, assignment)).tolist()
    return [(worker, period, int(assignment[worker, period])) for worker, period in spots]


def pinned_extras(problem: Problem) -> list[Extra]:
    return extras_of(problem, _as_assignment(problem, list(problem.pinned)))


def _as_assignment(problem: Problem, cells: list[Extra]) -> Ints:
    assignment = np.full(problem.absent.shape, NO_TASK)
    for worker, period, task in cells:
        assignment[worker, period] = task
    return assignment


def supervision(problem: Problem, extras: list[Extra]) -> list[Rule]:
    """Needed only where a place might stay empty."""
    is_short = (~problem.absent).sum(axis=0) < problem.headcount.sum(axis=0) + len(problem.learning)
    return [
        People(tasks=task, at_least=count + 1, when=[period], label="a learner beside someone qualified")
        for (period, task), count in Counter(one[1:] for one in extras).items()
        if problem.allow_gaps or is_short[period] or not needed(problem)[task, period]
    ]


class _Judge:
    """Counts each rule's faults, for one person's line where the rule is about each alone."""

    def __init__(self, problem: Problem, rules: Rules, assignment: Ints, rows: list[Rule]) -> None:
        self.timeline = Timeline(problem, rules.shift_length)
        self._lines, self._rows = self.timeline.lines(assignment).tolist(), rows

    def takes(self, worker: int, period: int, task: int) -> bool:
        """Enters the extra, unless that breaks anything more."""
        line, at = self._lines[worker], self.timeline.start + period
        before, was = self._faults(worker), line[at]
        line[at] = task
        if any(new > old for new, old in zip(self._faults(worker), before, strict=True)):
            line[at] = was
        return bool(line[at] == task)

    def _faults(self, worker: int) -> list[int]:
        problem = self.timeline.problem
        rows = (
            replace(rule, who=(worker,)) if rule.is_personal else rule
            for rule in self._rows
            if not rule.is_personal or worker in rule.workers(problem)
        )
        return [sum(1 for _ in rule.faults(self.timeline, self._lines)) for rule in rows]


def asked_extras(
    problem: Problem, rules: Rules, fixed: list[Extra], earlier: list[Extra], first_day: int, seed: int
) -> list[Extra]:
    """Those that musts ask for beyond the `fixed` ones.

    The `earlier` come first, then the slackest periods.
    """
    asking = [rule for rule in rules.rows if rule.is_a_must and asks_for_extras(problem, rule)]
    if not asking:
        return []
    taken, rng = _as_assignment(problem, [*problem.pinned, *fixed]), np.random.default_rng(seed)
    caps = [
        replace(rule, at_least=None)
        for rule in (*long_forms(rules), *rules.rows)
        if rule.is_a_must
        and rule.is_personal
        and rule.at_most is not None
        and -1 not in rule.task_list(problem)
    ]
    judge, found = _Judge(problem, rules, taken, caps), list[Extra]()
    slack = (~problem.absent).sum(axis=0) - problem.headcount.sum(axis=0)
    for worker, tasks, periods, n_owed in _owed(problem, rules, asking, taken):
        options = [
            (worker, period, task)
            for period, task in product(rng.permutation(periods).tolist(), tasks)
            if period >= first_day and problem.headcount[task, period] and not problem.absent[worker, period]
        ]
        n_found = 0
        for one in sorted(options, key=lambda one: (one not in earlier, -min(slack[one[1]], 2))):
            is_free = taken[one[:2]] == NO_TASK and all(one[1:] != other[1:] for other in found)
            if n_found < n_owed and is_free and judge.takes(*one):
                taken[one[:2]], n_found = one[2], n_found + 1
                slack[one[1]] -= 1
                found.append(one)
    return found


def _owed(
    problem: Problem, rules: Rules, asking: list[Rule], taken: Ints
) -> Iterator[tuple[int, list[int], list[int], int]]:
    """A learner, their tasks, the periods of a span, and how many are still owed in it."""
    timeline = Timeline(problem, rules.shift_length)
    for rule in asking:
        counts = rule.counts(timeline)
        for worker, group in product(rule.workers(problem), rule.groups(problem)):
            tasks = [task for task in group if (worker, task) in problem.learning]
            if not tasks or timeline.can(np.array([worker]), group).any():
                continue
            for span in (span for span in timeline.spans(rule.per, worker) if span.is_whole):
                line = timeline.lines(taken)[worker]
                periods = [at for at in range(span.start, span.stop) if counts[at]]
                n_owed = (rule.at_least or 0) - int(np.isin(line[periods], group).sum())
                yield worker, tasks, [at - timeline.start for at in periods if at >= timeline.start], n_owed


def with_spare_learners(
    problem: Problem, rules: Rules, assignment: Ints, only: list[Extra] | None, clock: Clock
) -> Ints:
    """Each takes turns at what they are learning, one to a task, as far as the rules and the clock allow."""
    assignment, done = assignment.copy(), Counter(one[::2] for one in extras_of(problem, assignment))
    judge = _Judge(as_if_qualified(problem), rules, assignment, [*long_forms(rules), *rules.rows])
    for period, column in enumerate(assignment.T):
        is_qualified = ~np.isnan(costs_on(problem, period))
        for worker, task in sorted(problem.learning, key=done.__getitem__):
            is_spare = column[worker] == NO_TASK and not problem.absent[worker, period]
            crew = is_qualified[column == task, task]
            is_wanted = only is None or (worker, period, task) in only
            if not (is_spare and is_wanted and crew.size and crew.all()) or is_qualified[worker, task]:
                continue
            if clock.left > 0 and judge.takes(worker, period, task):
                column[worker] = task
                done[worker, task] += 1
    return assignment
