"""Which pairs the limits on repetition bar today, given the days so far."""

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.solvers.forms.limit import Limit
from rotation_core.solvers.forms.load import MostLoad
from rotation_core.solvers.forms.repeats import Quota, Spacing, Streak


class Usage:
    """Counts for one limit. Without history, a `width` of 1 can stand for all the tasks."""

    def __init__(self, limit: Limit, n_workers: int, width: int, first_day: int = 0) -> None:
        self.limit, self.day = limit, first_day
        self.count = np.zeros((n_workers, width), np.int32)
        if isinstance(limit, Spacing) and not first_day:
            for back in range(min(limit.gap, limit.history.shape[1]), 0, -1):
                who = np.flatnonzero(limit.history[:, -back] != NO_TASK)
                self.count[who, limit.history[who, -back]] = limit.gap - back + 1
        if isinstance(limit, Streak) and not first_day:
            self.count += limit.carried(np.arange(width))

    @staticmethod
    def follows(limit: Limit) -> bool:
        return isinstance(limit, Spacing | Streak | Quota) or (
            isinstance(limit, MostLoad) and limit.length > 0
        )

    def blocked(self) -> Bools:
        limit = self.limit
        if isinstance(limit, MostLoad):
            return np.asarray(self.count >= limit.most_per_shift)
        if isinstance(limit, Streak | Quota):
            return np.asarray(self.count >= limit.most[:, None])
        return self.count > 0

    def record(self, used: Bools) -> None:
        limit = self.limit
        self.day += 1
        if isinstance(limit, Spacing):
            self.count = np.where(used, np.int32(limit.gap), self.count - 1)
        elif isinstance(limit, Streak):
            self.count = (self.count + 1) * used
        elif isinstance(limit, Quota | MostLoad) and self.day % limit.length == 0:
            self.count[:] = 0
        else:
            self.count += used


def one_hot(column: Ints, n_tasks: int) -> Bools:
    return np.asarray(column[:, None] == np.arange(n_tasks))
