"""Noise dose, by the OSHA or the NIOSH formula. Rotation shares a hazard out and does not remove it."""

from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_floats, as_number
from rotation_core.model.labels import labels_of
from rotation_core.words import listed

# The level allowed for 8 hours, the rise that halves that time, and the lowest level counted, all in dBA.
# Sources: 29 CFR 1910.95, appendix A, and NIOSH's recommended exposure limit.
STANDARDS = {"osha": (90.0, 5.0, 90.0), "osha-action": (90.0, 5.0, 80.0), "niosh": (85.0, 3.0, 80.0)}
LOUDEST = 194.0


def noise_load(levels: Any, hours: float, standard: str = "osha") -> list[float]:
    """The percentage of a day's allowed dose that one period of `hours` at each level in dBA gives.

    "osha" counts levels from 90 dBA, for its limit of 100. "osha-action" counts them from 80, for its
    action level of 50. "niosh" counts them from 80, for its limit of 100. A labelled Series stays one.

    >>> noise_load([85, 95], hours=2)
    [0.0, 50.0]
    """
    if str(standard).lower() not in STANDARDS:
        raise InputError(f"standard must be {listed(map(repr, STANDARDS), last='or')}, not {standard!r}.")
    criterion, halving, lowest = STANDARDS[standard.lower()]
    level = as_floats(levels, "levels")
    if level.ndim != 1 or not ((level >= 0) & (level <= LOUDEST)).all():
        raise InputError(f"levels must be a list of dBA, each from 0 to {LOUDEST:g}.")
    if not 0 < as_number(hours, "hours") <= 24:
        raise InputError(f"hours must be more than 0 and at most 24, not {hours:g}.")
    dose = 100 * hours / 8 * 2 ** ((level - criterion) / halving)
    doses = [float(one) for one in np.where(level >= lowest, dose, 0.0)]
    return type(levels)(doses, index=levels.index) if any(labels_of(levels)) else doses
