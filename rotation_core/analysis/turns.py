"""Each person's turns beside their fair share, and why the two differ."""

from dataclasses import dataclass

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.problem import ever_allowed, totals_after
from rotation_core.model.schedule import Schedule
from rotation_core.model.timeline import Timeline
from rotation_core.model.totals import counts_of
from rotation_core.rules.share import Share
from rotation_core.words import listed

_FEW = 4


@dataclass(frozen=True)
class Turns:
    had: Ints
    fair: Floats

    @property
    def ahead(self) -> Floats:
        return self.had - self.fair


def fair_shares(had: Ints, weights: Ints, most: Ints) -> Turns:
    """All the turns in proportion to `weights`, but for nobody more than `most`."""
    fair, is_open = np.zeros(len(had)), weights > 0
    while is_open.any():
        fair[is_open] = (had.sum() - fair[~is_open].sum()) * weights[is_open] / weights[is_open].sum()
        if not (is_full := is_open & (fair > most)).any():
            break
        fair[is_full], is_open = most[is_full], is_open & ~is_full
    return Turns(had, fair)


def turns_now(schedule: Schedule) -> Turns:
    works = schedule.assignment >= 0
    return _among(schedule, works.sum(axis=1), (~schedule.problem.absent | works).sum(axis=1))


def turns_so_far(schedule: Schedule) -> Turns:
    totals = schedule.totals
    weights = totals.present + totals.away if schedule.rules.turns == "equal" else totals.present
    return fair_shares(totals.worked, weights, totals.present)


def turns_at(schedule: Schedule, share: Share) -> Turns:
    """For all workers. Those whom the rule leaves out have none."""
    problem, who = schedule.problem, np.array(share.workers(schedule.problem))
    timeline, tasks = Timeline(problem, None), share.task_list(problem)
    counted = np.array(share.counts(timeline)[timeline.start :])
    had, chances = np.zeros((2, len(problem.workers)), np.int64)
    had[who] = (np.isin(timeline.lines(schedule.assignment)[who, timeline.start :], tasks) & counted).sum(
        axis=1
    )
    chances[who] = (timeline.can(who, tasks) & counted).sum(axis=1)
    return _among(schedule, had, np.maximum(chances, had))


def _among(schedule: Schedule, had: Ints, present: Ints) -> Turns:
    return fair_shares(had, np.minimum(present, 1) if schedule.rules.turns == "equal" else present, present)


def why_uneven(schedule: Schedule) -> list[str]:
    problem, now = schedule.problem, turns_now(schedule)
    able, counts = ever_allowed(problem), counts_of(schedule.assignment, len(problem.tasks))
    usual = counts.sum(axis=0) / len(counts)
    is_scarce = (able.sum(axis=0) <= max(_FEW, len(able) // 4)) & ~able.all(axis=0)
    is_lumped = (counts - usual >= 1).any(axis=0) & (
        (counts.max(axis=0) > counts.mean(axis=0) + 1) | (counts[now.ahead >= 1] > 0).any(axis=0)
    )
    lines = []
    for task in np.flatnonzero(is_scarce & is_lumped):
        lines.append(
            f"Only {listed(problem.workers[one] for one in np.flatnonzero(able[:, task]))} can do "
            f"{problem.tasks[task]}."
        )
    explained = able[:, is_scarce & is_lumped].any(axis=1) & (now.ahead > 0)
    for worker in np.flatnonzero((now.ahead <= -1) & (2 * able.sum(axis=1) <= able.shape[1])):
        tasks = listed(problem.tasks[task] for task in np.flatnonzero(able[worker]))
        lines.append(f"{problem.workers[worker]} can do {f'only {tasks}' if tasks else 'no task'}.")
        explained[worker] = True
    is_uneven = (np.abs(now.ahead) >= 1) & ~explained
    earlier = turns_so_far(schedule).ahead - now.ahead
    if (makes_up := is_uneven & (earlier * now.ahead < 0)).any() and totals_after(
        problem, schedule.assignment[:, :0]
    ).present.any():
        lines.append(
            f"For {listed(problem.workers[one] for one in np.flatnonzero(makes_up))}, "
            "this makes up for earlier periods."
        )
    elif is_uneven.any() and not lines and schedule.optimal:
        lines.append("The skills, pins and rules together, with any costs, allow nothing more even.")
    return lines
