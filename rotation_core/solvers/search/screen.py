"""Which offered rows keep every must. Most do not, so each limit sees only those that are left."""

import numpy as np

from rotation_core.model.arrays import Ints
from rotation_core.solvers.instance import Instance, Score


class Screen:
    """The limits that have refused the largest share so far go first. It cannot judge those in `shared`."""

    def __init__(self, instance: Instance) -> None:
        self._is_soft = instance.soft
        self._limits = [limit for limit in instance.limits if limit.is_personal]
        self.shared = [limit for limit in instance.limits if not limit.is_personal]
        self._seen, self._refused = np.ones((2, len(self._limits)))

    def suits(self, score: Score) -> bool:
        """Only where no must is broken, or may be, can every breach be refused."""
        return not score.breaches and not self._is_soft

    def passing(self, rows: Ints, who: Ints) -> Ints:
        """The indices of the rows that worker who[n] could follow."""
        kept = np.arange(len(who))
        for at in np.argsort(-self._refused / self._seen, kind="stable").tolist():
            if not len(kept):
                break
            is_fine = ~self._limits[at].breaches(rows[kept], who[kept]).any(axis=1)
            self._seen[at] += len(kept)
            self._refused[at] += len(kept) - is_fine.sum()
            kept = kept[is_fine]
        return kept
