"""How many go on each task, where all who are present are spread as evenly as skills allow."""

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints


def evenly(able: Bools) -> Ints:
    """By task.

    Each person in turn is placed, by a chain of moves if need be, on the emptiest task that can be reached.
    That gives an optimal semi-matching (Harvey, Ladner, Lovász and Tamir, 2006).
    """
    n_workers, n_tasks = able.shape
    task, counts = np.full(n_workers, NO_TASK), np.zeros(n_tasks, np.int64)
    for worker in np.flatnonzero(able.any(axis=1)):
        mover = np.where(able[worker], worker, -1)
        newly = able[worker]
        while newly.any() and counts[mover >= 0].min() > counts.min():
            placed = np.flatnonzero((task != NO_TASK) & newly[task])
            newly = np.asarray(able[placed].any(axis=0) & (mover < 0))
            if newly.any():
                mover[newly] = placed[able[placed].argmax(axis=0)[newly]]
        target = int(np.lexsort((counts, mover < 0))[0])
        counts[target] += 1
        while target != NO_TASK:
            task[mover[target]], target = target, int(task[mover[target]])
    return counts
