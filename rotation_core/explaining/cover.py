"""Who can cover for whom in one period, going by skills, absences and headcounts alone.

One largest matching of people to places tells all. Someone can be spared if they are idle, or if someone who
can be spared is able to take their place. Everyone else is exposed: their absence leaves a place empty.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from rotation_core.model.arrays import NO_TASK, Bools, Ints

_NOBODY = -1


class Cover:
    """`able` is workers × tasks, and false throughout for those who are away."""

    def __init__(self, able: Bools, places: Ints) -> None:
        self.able, self.places = able, places
        seats = np.repeat(np.arange(len(places)), np.minimum(places, able.sum(axis=0)))
        seat = maximum_bipartite_matching(csr_array(able[:, seats]), perm_type="column")
        self.task: Ints = np.append(seats, NO_TASK)[seat]
        self._staffed = np.bincount(self.task[self.task != NO_TASK], minlength=len(places))
        self.can_be_spared, self._stand_in = _spared(able, self.task)
        self.empty = int((places - self._staffed).sum())
        self.exposed = int((~self.can_be_spared).sum())

    @cached_property
    def _leads_to(self) -> Bools:
        """Tasks × tasks: one more person on the first lets a chain of moves bring one more to the second."""
        steps, working = np.eye(len(self.places), dtype=bool), np.flatnonzero(self.task != NO_TASK)
        np.logical_or.at(steps, self.task[working], self.able[working])
        while True:
            further = np.asarray(steps.astype(np.float32) @ steps.astype(np.float32) > 0)
            if np.array_equal(further, steps):
                return steps
            steps = further

    @cached_property
    def is_short(self) -> Bools:
        """By task: one more person on it would fill an empty place."""
        return np.asarray(self._leads_to[:, self._staffed < self.places].any(axis=1))

    @cached_property
    def relief(self) -> Ints:
        """By task that is not short: how many fewer are exposed once someone who can be spared learns it."""
        exposed = np.bincount(self.task[~self.can_be_spared], minlength=len(self.places))
        return np.where(self.is_short, 0, self._leads_to @ exposed)

    def exposed_by_using(self, worker: int) -> int:
        """How many more are exposed once this one, who can be spared, goes to fill an empty place."""
        task, leaving = self.task.copy(), worker
        while self.task[leaving] != NO_TASK:
            task[self._stand_in[leaving]], leaving = self.task[leaving], self._stand_in[leaving]
        others = np.arange(len(task)) != worker
        return int(self.can_be_spared.sum() - _spared(self.able[others], task[others])[0].sum())


def _spared(able: Bools, task: Ints) -> tuple[Bools, Ints]:
    """Who can be spared, and who would step into each one's place."""
    spared, stand_in = task == NO_TASK, np.full(len(task), _NOBODY)
    newly = np.flatnonzero(spared)
    while len(newly):
        skills = able[newly]
        covered = np.flatnonzero(~spared & np.asarray(skills.any(axis=0))[task])
        spared[covered], stand_in[covered] = True, newly[skills.argmax(axis=0)[task[covered]]]
        newly = covered
    return spared, stand_in
