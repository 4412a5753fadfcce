"""How many places people's totals let them fill, by a small LP with no days in it."""

import numpy as np
from scipy.sparse import csr_array, eye_array, kron, vstack

from rotation_core.model.arrays import NO_TASK
from rotation_core.solvers.clock import Clock
from rotation_core.solvers.highs import Constraints, minimise, whole_bound
from rotation_core.solvers.instance import Instance


def most_filled(instance: Instance, clock: Clock) -> int | None:
    """None if no must limits a total. There is a variable for each worker and task."""
    caps = [cap for limit in instance.limits for cap in limit.caps() if NO_TASK not in cap.tasks]
    if not caps:
        return None
    n_workers, n_tasks, n_days = instance.shape
    workers = eye_array(n_workers, format="csr")
    blocks = [kron(workers, np.ones((1, n_tasks))), kron(np.ones((1, n_workers)), eye_array(n_tasks))]
    limits = [instance.present.sum(axis=1), instance.places.sum(axis=1)]
    for cap in caps:
        blocks.append(kron(workers[cap.who], np.isin(np.arange(n_tasks), cap.tasks)[None].astype(float)))
        limits.append(cap.most)
    most = np.concatenate(limits).astype(float)
    rows = Constraints(csr_array(vstack(blocks)), np.zeros(len(most)), most)
    upper = np.sum([instance.options(day)[:, :-1] for day in range(n_days)], axis=0, dtype=float).ravel()
    found = minimise(-np.ones(len(upper)), rows, upper, clock, whole=np.zeros(len(upper), bool))
    return -whole_bound(found.bound - 1e-4) if found.proven else None
