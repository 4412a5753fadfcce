"""Each person's turns beside their fair share, and why the two differ."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.calendar import Span
from rotation_core.model.entitlement import shares_as_before, whole_shares
from rotation_core.model.layers import n_layers
from rotation_core.model.problem import (
    ever_allowed,
    has_equal_costs,
    totals_before,
    without_extras,
)
from rotation_core.model.schedule import Schedule
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.options import AS_BEFORE
from rotation_core.rules.layering import schedule_in_layers
from rotation_core.rules.rule import Group, task_words
from rotation_core.rules.rule_set import row_label, rules_in_force
from rotation_core.rules.share import Share
from rotation_core.words import listed, number

_FEW = 4


@dataclass(frozen=True)
class Turns:
    had: Ints | Floats
    fair: Floats

    @property
    def ahead(self) -> Floats:
        return self.had - self.fair


def fair_shares(had: Ints | Floats, weights: Ints, most: NDArray[np.number]) -> Turns:
    """All the turns in proportion to `weights`, but for nobody more than `most`."""
    fair, is_open = np.zeros(len(had)), weights > 0
    while is_open.any():
        fair[is_open] = (had.sum() - fair[~is_open].sum()) * weights[is_open] / weights[is_open].sum()
        if not (is_full := is_open & (fair > most)).any():
            break
        fair[is_full], is_open = most[is_full], is_open & ~is_full
    return Turns(had, fair)


def task_counts(schedule: Schedule) -> Ints:
    """Workers × tasks, in this plan."""
    return schedule.totals.on_task - totals_before(schedule.problem).on_task


def turns_now(schedule: Schedule) -> Turns:
    schedule = schedule_in_layers(schedule)
    problem = schedule.problem
    works, shares = without_extras(problem, schedule.assignment) >= 0, whole_shares(problem)
    if schedule.rules.turns == AS_BEFORE:
        shares = shares_as_before(problem, totals_before(problem))[0]
    return _among(schedule, works.sum(axis=1), (~problem.absent | works).sum(axis=1), shares)


def turns_so_far(schedule: Schedule) -> Turns:
    totals = schedule_in_layers(schedule).totals
    if schedule.rules.turns == AS_BEFORE:
        return Turns(totals.worked, totals.worked - turns_now(schedule).ahead)
    weights = totals.present + totals.away if schedule.rules.turns == "equal" else totals.present
    return fair_shares(totals.worked, weights * whole_shares(schedule.problem), totals.present)


def turns_at(schedule: Schedule, share: Share) -> Turns:
    """For all workers. Those whom the rule leaves out have none. For a load, `had` is its sum."""
    return _turns_on(schedule, share, share.task_list(schedule.problem))[0]


def _turns_on(schedule: Schedule, share: Share, tasks: Group, span: Span | None = None) -> tuple[Turns, Ints]:
    """Also each worker's chances."""
    problem, who = schedule.problem, np.array(share.workers(schedule.problem))
    timeline = Timeline(problem, None)
    period = np.arange(timeline.start, timeline.stop)
    counted = np.array(share.counts(timeline))[period] & (
        span is None or (span.start <= period) & (period < span.stop)
    )
    lines = timeline.lines(schedule.assignment)[who, timeline.start :]
    turns = np.where(np.isin(lines, tasks) & counted, lines, AWAY)
    # The last two columns serve AWAY and SPARE.
    worth = np.hstack([share.worth(problem), np.tile([0, 1], (len(problem.workers), 1))])
    had, chances = np.zeros(len(problem.workers)), np.zeros(len(problem.workers), np.int64)
    had[who] = worth[who[:, None], turns].sum(axis=1)
    chances[who] = (timeline.available(who, tasks) & counted).sum(axis=1)
    for worker, day, task in (duty for duty in schedule.further if duty[0] in who and duty[2] in tasks):
        had[worker] += worth[worker, task] * counted[day]
    chances[who] = np.maximum(chances[who], (turns != AWAY).sum(axis=1))
    heaviest = worth[:, list(tasks)].max() * n_layers(problem)
    return _among(schedule, had, chances, whole_shares(problem), heaviest), chances


def _among(schedule: Schedule, had: Ints | Floats, present: Ints, shares: Ints, heaviest: float = 1) -> Turns:
    weights = np.minimum(present, 1) if schedule.rules.turns == "equal" else present
    return fair_shares(had, weights * shares, heaviest * present)


def _furthest_apart(ahead: Floats, chances: Ints) -> tuple[int, int]:
    """Who is most ahead and who most behind, of those who had a chance."""
    highs, lows = (np.where(chances > 0, ahead, other) for other in (-np.inf, np.inf))
    return int(highs.argmax()), int(lows.argmin())


class _Sharing:
    """How a `share` row came out. It is judged by its least even task and span."""

    def __init__(self, schedule: Schedule, share: Share) -> None:
        spans = Timeline(schedule.problem, schedule.rules.shift_length).spans(share.per, None)
        parts = [
            (group, *_turns_on(schedule, share, group, span))
            for group in share.groups(schedule.problem)
            for span in spans
        ]
        worth = share.worth(schedule.problem)
        self.step = float(np.ptp(worth) if share.of_cost else worth.max()) * (1 - 1e-9) or 1
        self.group, self.turns, self.chances = worst = max(parts, key=self._unevenness)
        self.had = np.concatenate([one.had[theirs > 0] for _, one, theirs in parts])
        self.is_even = self._unevenness(worst) <= 1 + 1e-6
        self.high, self.low = _furthest_apart(self.turns.ahead, self.chances)
        self.makes_up = bool(share.ahead and share.ahead[self.high] < share.ahead[self.low])

    def _unevenness(self, part: tuple[Group, Turns, Ints]) -> float:
        """Above 1, some turn could go to someone who is further behind."""
        ahead = part[1].ahead[part[2] > 0]
        return float(np.ptp(ahead)) / self.step if len(ahead) else 0


def uneven_shares(schedule: Schedule) -> list[str]:
    """The labels of the `share` rows that are uneven, other than to make up for earlier periods."""
    rules = schedule.rules
    shared = {row: _Sharing(schedule, rule) for row, rule in enumerate(rules.rows) if isinstance(rule, Share)}
    return [row_label(rules, row) for row, one in shared.items() if not (one.is_even or one.makes_up)]


def how_it_is_shared(schedule: Schedule, share: Share) -> str:
    """Whether it is even, what each has, and where it is not even, why."""
    problem, found = schedule.problem, _Sharing(schedule, share)
    had, chances, high, low = found.had, found.chances, found.high, found.low
    if not len(had):
        return "Nobody can take any of it in this plan."
    if found.is_even:
        fewest = f"{number(had.min())} to " if had.min() < had.max() else ""
        is_by_presence = schedule.rules.turns != "equal" and chances.any() and np.ptp(chances[chances > 0])
        basis = ", in proportion to the time present" if is_by_presence and np.ptp(had) > found.step else ""
        text = f"Each has {fewest}{share.amount(had.max())}{basis}."
        if gap := _gap_so_far(schedule, share, found.step):
            return f"It is even in this plan. {text} {gap}"
        return f"It is even. {text}"
    on = f" on {task_words(problem, found.group)}" if len(share.groups(problem)) > 1 else ""
    text = (
        f"It is uneven: {problem.workers[high]} has {share.amount(found.turns.had[high])}{on}"
        f"{f' in one {share.per}' if share.per else ''}, and {problem.workers[low]} has "
        f"{number(found.turns.had[low])}."
    )
    if found.makes_up:
        return f"{text} That makes up for earlier periods."
    cure = " To put it first, write a number under At most." if share.at_most is None else ""
    if schedule.method != "best":
        return text + cure
    if schedule.unproven not in (None, "turns", "tasks"):
        return f"{text} No more even one was found.{cure}"
    return f"{text} Nothing more even fits with {listed(_ahead_of_shares(schedule))}.{cure}"


def _gap_so_far(schedule: Schedule, share: Share, step: float) -> str | None:
    """What earlier plans have left over, if more than a turn."""
    if not share.ahead:
        return None
    turns, chances = _turns_on(schedule, share, share.task_list(schedule.problem))
    ahead = turns.ahead + share.ahead
    high, low = _furthest_apart(ahead, chances)
    if (gap := ahead[high] - ahead[low]) <= step * (1 + 1e-6):
        return None
    names = schedule.problem.workers
    return f"Counting earlier plans, {names[high]} is {share.amount(round(gap))} ahead of {names[low]}."


def _ahead_of_shares(schedule: Schedule) -> list[str]:
    problem, rules = schedule.problem, schedule.rules
    reasons = {
        "filling the optional places": (problem.min_headcount < problem.headcount).any(),
        "who can do what": np.isnan(problem.costs).any(),
        "the absences": problem.absent.any(),
        "the pins": problem.pinned,
        "the other rules": rules_in_force(rules) or len(rules.rows) > 1,
        "the least cost": not has_equal_costs(problem),
    }
    return [reason for reason, holds in reasons.items() if holds] or ["the places to fill"]


def why_uneven(schedule: Schedule) -> list[str]:
    problem, now = schedule.problem, turns_now(schedule)
    able, counts = ever_allowed(problem), task_counts(schedule)
    usual = counts.sum(axis=0) / len(counts)
    is_scarce = (able.sum(axis=0) <= max(_FEW, len(able) // 4)) & ~able.all(axis=0)
    is_lumped = (counts - usual >= 1).any(axis=0) & (
        (counts.max(axis=0) > counts.mean(axis=0) + 1) | (counts[now.ahead >= 1] > 0).any(axis=0)
    )
    lines = []
    for task in np.flatnonzero(is_scarce & is_lumped) if (np.abs(now.ahead) >= 1).any() else ():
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
    if (makes_up := is_uneven & (earlier * now.ahead < 0)).any() and totals_before(problem).present.any():
        lines.append(
            f"For {listed(problem.workers[one] for one in np.flatnonzero(makes_up))}, "
            "this makes up for earlier periods."
        )
    elif is_uneven.any() and not lines and schedule.optimal:
        lines.append("The skills, pins and rules together, with any costs, allow nothing more even.")
    return lines
