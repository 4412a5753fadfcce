"""Whom to train next: one new skill at a time, each the one that helps the most after those before it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.explaining.cover import Cover
from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.layers import without_tasks_on_top
from rotation_core.model.problem import Problem, costs_on, ever_allowed, needed
from rotation_core.solvers.clock import Clock

MOST_SUGGESTIONS = 10


class Risk(NamedTuple):
    """Over all periods: the places that nobody can fill, and the absences that would leave one more."""

    empty: int
    exposed: int


class Training(NamedTuple):
    worker: int
    task: int
    after: Risk
    is_a_renewal: bool = False


@dataclass(frozen=True)
class Advice:
    """`is_complete` is false if time ran out.

    `to_spare` holds for each task the fewest able people, present in one period, beyond those that it needs.
    It is 0 if they are needed elsewhere, below 0 wherever skills leave a place empty, and None for a task
    that is never open.
    """

    now: Risk
    trainings: list[Training]
    to_spare: list[int | None]
    is_complete: bool


def advise(
    problem: Problem, clock: Clock, lapsed: Bools | None = None, restricted: Bools | None = None
) -> Advice:
    """Of equally useful skills, one that has `lapsed` comes first. A `restricted` one is never suggested."""
    lapsed, restricted = (
        np.zeros(problem.shape[:2], bool) if one is None else one for one in (lapsed, restricted)
    )
    crew, trainings, is_complete = (
        _Crew(without_tasks_on_top(problem), lapsed, restricted),
        list[Training](),
        False,
    )
    now, to_spare = crew.risk, crew.to_spare()
    with suppress(TimeLimitError):
        while len(trainings) < MOST_SUGGESTIONS and (pair := crew.best_to_train(clock)):
            crew.train(*pair)
            trainings.append(Training(*pair, crew.risk, bool(lapsed[pair])))
        is_complete = True
    return Advice(now, trainings, to_spare, is_complete)


@dataclass
class _LikePeriods:
    cover: Cover
    present: Bools
    count: int = 0

    @property
    def available(self) -> Bools:
        return self.cover.can_be_spared & self.present


class _Crew:
    def __init__(self, problem: Problem, lapsed: Bools, restricted: Bools) -> None:
        self._lapsed, self._restricted = lapsed, restricted
        self._priority, self._skills = problem.priority, ever_allowed(problem).copy()
        kinds: dict[bytes, _LikePeriods] = {}
        for day, places in enumerate(needed(problem).T):
            present = ~problem.absent[:, day]
            able = ~np.isnan(costs_on(problem, day)) & present[:, None]
            key = np.packbits(able).tobytes() + present.tobytes() + places.tobytes()
            if key not in kinds:
                kinds[key] = _LikePeriods(Cover(able, places), present)
            kinds[key].count += 1
        self._kinds = list(kinds.values())

    @property
    def risk(self) -> Risk:
        return Risk(
            sum(kind.count * kind.cover.empty for kind in self._kinds),
            sum(kind.count * kind.cover.exposed for kind in self._kinds),
        )

    def to_spare(self) -> list[int | None]:
        fewest = np.full(len(self._priority), np.inf)
        for kind in self._kinds:
            cover = kind.cover
            margin = cover.able.sum(axis=0) - cover.places
            is_exposed = np.isin(np.arange(len(margin)), cover.task[~cover.can_be_spared]) | cover.is_short
            margin = np.where(is_exposed, np.minimum(margin, 0), margin)
            if kind.available.any():
                margin = np.where(cover.is_short, np.minimum(margin, -1), margin)
            fewest = np.where(cover.places > 0, np.minimum(fewest, margin), fewest)
        return [None if np.isinf(one) else int(one) for one in fewest]

    def train(self, worker: int, task: int) -> None:
        self._skills[worker, task] = True
        for kind in self._kinds:
            if kind.present[worker]:
                able = kind.cover.able.copy()
                able[worker, task] = True
                kind.cover = Cover(able, kind.cover.places)

    def best_to_train(self, clock: Clock) -> tuple[int, int] | None:
        """None where no one skill helps. Only someone who can be spared changes anything by learning."""
        filled, relieved = (np.zeros(self._skills.shape, np.int64) for _ in range(2))
        for kind in (kind for kind in self._kinds if kind.available.any()):
            clock.tick()
            filled[kind.available] += kind.count * kind.cover.is_short
            relieved[kind.available] += kind.count * kind.cover.relief
        filled[self._restricted] = relieved[self._restricted] = 0
        best = filled == filled.max()
        if filled.any():
            relieved -= self._newly_exposed(best, clock)
        elif not relieved.any():
            return None
        workers, tasks = np.nonzero(best & (relieved == relieved[best].max()))
        able_people, own_skills = self._skills.sum(axis=0), self._skills.sum(axis=1)
        keys = (
            workers,
            own_skills[workers],
            tasks,
            able_people[tasks],
            self._priority[tasks],
            ~self._lapsed[workers, tasks],
        )
        first = np.lexsort(keys)[0]
        return int(workers[first]), int(tasks[first])

    def _newly_exposed(self, pairs: Bools, clock: Clock) -> Ints:
        """Filling a place uses up someone who could cover for others."""
        exposed = np.zeros(pairs.shape, np.int64)
        for kind in (kind for kind in self._kinds if kind.available.any()):
            clock.tick()
            for worker in np.flatnonzero(kind.available & pairs[:, kind.cover.is_short].any(axis=1)).tolist():
                exposed[worker, kind.cover.is_short] += kind.count * kind.cover.exposed_by_using(worker)
        return exposed
