"""A training that makes an impossible plan possible. None is named until a solve with it has worked."""

import numpy as np

from rotation_core.explaining.training import advise
from rotation_core.explaining.trials import Trials, without_the_needless
from rotation_core.model.problem import Problem, ever_allowed
from rotation_core.rules.rule_set import Rules
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.instance import Instance
from rotation_core.words import listed

# A worker and a task.
Pair = tuple[int, int]

_MOST_NAMED = 8
# Of the time limit. A longer search finds more, but keeps the user from a reason that is already known.
_SHARE_FOR_SEARCHING = 0.25


def training_that_works(instance: Instance, clock: Clock, may_search: bool) -> str | None:
    """Without `may_search`, only the trainings that fill empty places are tried."""
    problem, rules = instance.whole, instance.rules
    if not np.isnan(problem.costs).any():
        return None
    pairs = _to_fill_the_gaps(problem, clock)
    if not pairs or not _works_with(Trials(problem, instance.replan, clock), rules, pairs):
        if not may_search:
            return None
        briefly = clock.within(min(clock.left, _SHARE_FOR_SEARCHING * clock.seconds))
        pairs = _searched(Trials(problem, instance.replan, briefly), rules)
    if not 0 < len(pairs) <= _MOST_NAMED:
        return None
    names = listed(f"{problem.workers[worker]} on {problem.tasks[task]}" for worker, task in pairs)
    return f"Training {names} would make it possible."


def _to_fill_the_gaps(problem: Problem, clock: Clock) -> list[Pair]:
    advice, pairs = advise(problem, clock.within(clock.left / 4)), []
    empty = advice.now.empty
    for training in advice.trainings:
        if training.after.empty < empty:
            pairs.append((training.worker, training.task))
        empty = training.after.empty
    return pairs


def _works_with(trials: Trials, rules: Rules, pairs: list[Pair]) -> bool | None:
    costs = trials.problem.costs.copy()
    costs[tuple(np.transpose(pairs))] = 0
    return trials.works(rules, costs=costs)


def _searched(trials: Trials, rules: Rules) -> list[Pair]:
    """One pair if one is found in time, or else several."""
    pairs = _likeliest_first(trials.problem)
    several: list[Pair] = []
    if all_help := _works_with(trials, rules, pairs):
        several = without_the_needless(
            pairs[::-1], lambda rest: bool(_works_with(trials, rules, rest)), 1, trials.clock
        )
    elif all_help is None or not any(row.at_least for row in rules.rows):
        # Only a rule that owes turns on each skill can make more skills worse.
        return []
    for pair in pairs:
        if len(several) == 1 or trials.clock.left <= 0:
            break
        if _works_with(trials, rules, [pair]):
            return [pair]
    return sorted(several)


def _likeliest_first(problem: Problem) -> list[Pair]:
    """The tasks with the fewest people for each place, and on each the people with the fewest skills."""
    skills = ever_allowed(problem)
    workers, tasks = np.nonzero(np.isnan(np.atleast_3d(problem.costs)).any(axis=2))
    depth = skills.sum(axis=0) / np.maximum(problem.headcount.mean(axis=1), 1e-9)
    order = np.lexsort((skills.sum(axis=1)[workers], tasks, depth[tasks]))
    return list(zip(workers[order].tolist(), tasks[order].tolist(), strict=True))
