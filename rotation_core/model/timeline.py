"""The past and the plan as one line of periods, which is what a rule looks at."""

from functools import cached_property

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.calendar import Span, blocks
from rotation_core.model.problem import Problem

# In a line, NO_TASK is being spare, and this is not being there.
AWAY = -2
SPARE = NO_TASK
SPANS = ("day", "week", "month", "shift")


class Timeline:
    """Periods count from the oldest in the history. Those before `start` are facts, and are never judged.

    Attributes:
        plan_start: where the plan's first period stands. In a re-plan, `start` is later.
        known: workers × the periods before `start`.
        present: workers × the periods from `start` on.
        unit: what a period is called, such as "day" or "slot".
    """

    def __init__(self, problem: Problem, shift_length: int | None, worked: Ints | None = None) -> None:
        self.problem, self.shift_length = problem, shift_length
        n_workers, _, n_periods = problem.shape
        worked = np.empty((n_workers, 0), np.int64) if worked is None else worked
        self.first_day, self.plan_start = worked.shape[1], problem.history.shape[1]
        self.start, self.stop = self.plan_start + self.first_day, self.plan_start + n_periods
        self._absent = np.hstack([problem.past_absent, problem.absent])
        self.known = self._marked(np.hstack([problem.history, worked]))
        self.present = ~problem.absent[:, self.first_day :]
        self.unit = problem.unit
        self._spans: dict[tuple[str | int | None, int | None], list[Span]] = {}

    def lines(self, assignment: Ints) -> Ints:
        """The history and a whole plan's `assignment`, side by side."""
        return self._marked(np.hstack([self.problem.history, assignment]))

    def can(self, who: Ints, tasks: tuple[int, ...]) -> Bools:
        """`who` × the periods from `start` on: present, and qualified for one of `tasks` that is open."""
        if SPARE in tasks:
            return self.present[who]
        allowed = self._allowed[np.ix_(who, np.array(tasks))]
        is_open = self.problem.headcount[list(tasks)] > 0
        able = allowed @ is_open if allowed.ndim == 2 else (allowed & is_open).any(axis=1)
        return np.asarray(np.asarray(able)[:, self.first_day :] & self.present[who])

    def available(self, who: Ints, tasks: tuple[int, ...]) -> Bools:
        """As `can`, but alike in all the layers of a period, so that it measures time and not duties."""
        layers = self.problem.calendar.layers
        return np.repeat(self.can(who, tasks).reshape(len(who), -1, layers).any(axis=2), layers, axis=1)

    @property
    def worked(self) -> Ints:
        """Workers × the plan's periods before `start`."""
        return np.maximum(self.known[:, self.plan_start :], NO_TASK)

    @property
    def is_under_way(self) -> bool:
        """Whether a run in the first period may have begun at some time that is not known."""
        return self.problem.open_start and not self.plan_start

    @cached_property
    def week_of(self) -> Ints:
        """For each period, the number of its week. The plan's first week is 0."""
        calendar, weeks = self.problem.calendar, self.problem.calendar.weeks(len(self.problem.days))
        in_plan = np.repeat(np.arange(len(weeks)), [stop - max(start, 0) for start, stop, _ in weeks])
        return np.concatenate([calendar.weeks_before(self.plan_start), in_plan]).astype(np.int64)

    def spans(self, per: str | int | None, worker: int | None) -> list[Span]:
        """Those that end after `start`. A number gives every window of that length, back into the history.

        With no worker, a shift is the usual one.
        """
        key = per, worker if per == "shift" else None
        if key not in self._spans:
            self._spans[key] = self._find_spans(per, worker)
        return self._spans[key]

    def _find_spans(self, per: str | int | None, worker: int | None) -> list[Span]:
        if isinstance(per, int):
            step = self.problem.calendar.layers
            stops = range(max(self.start + step, per * step), self.stop + 1, step)
            return [Span(stop - per * step, stop) for stop in stops] or [Span(0, self.stop, is_whole=False)]
        spans = (
            Span(max(start + self.plan_start, 0), stop + self.plan_start, whole)
            for start, stop, whole in self._in_plan(per, worker)
        )
        return [span for span in spans if span.stop > self.start]

    def _in_plan(self, per: str | None, worker: int | None) -> list[Span]:
        calendar, n_periods = self.problem.calendar, len(self.problem.days)
        if per == "week":
            return calendar.weeks(n_periods)
        if per == "month":
            return calendar.months()
        if per == "shift" and worker is not None and (first_slot := calendar.first_slot(worker)) is not None:
            return calendar.own_shifts(n_periods, first_slot)
        usual_shift = self.shift_length or (calendar.slots if calendar.has_slots else n_periods)
        return blocks(n_periods, {None: n_periods, "day": calendar.slots, "shift": usual_shift}[per])

    @cached_property
    def _allowed(self) -> Bools:
        return np.asarray(~np.isnan(self.problem.costs))

    def _marked(self, lines: Ints) -> Ints:
        return np.where((lines == NO_TASK) & self._absent[:, : lines.shape[1]], AWAY, lines)
