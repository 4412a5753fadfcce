"""Settings that make a first plan like the rota before it."""

import numpy as np

from rotation_core.analysis.turns import fair_shares
from rotation_core.model.problem import Problem, totals_before
from rotation_core.options import AS_BEFORE
from rotation_core.workbook.reading.roster import Roster
from rotation_core.workbook.reading.sheets.on_top import as_in_the_rota, is_short_of_hands
from rotation_core.workbook.settings import Values

# Someone's turns count as their own habit once they are this far from an even share.
_FAR_IN_TURNS, _FAR_IN_PROPORTION = 2, 0.3
_NEARLY_ALL = 0.9


def like_the_rota(problem: Problem, rota: Roster, is_for_setup: bool, may_guess_on_top: bool) -> Values:
    """Setup shows them. A script gets only what the plan cannot do without."""
    on_top = as_in_the_rota(rota, list(problem.tasks)) if may_guess_on_top else {}
    if not is_for_setup:
        return on_top | {"few_visits": None} if on_top and is_short_of_hands(problem) else {}
    return on_top | {
        "turns": AS_BEFORE if _was_uneven(problem) else None,
        "mix_partners": "no" if problem.headcount.max() > 1 and _went_round(rota) else None,
    }


def _went_round(rota: Roster) -> bool:
    """Everyone waited about as long each time. Mixing partners would break that order."""
    waits = np.concatenate([np.diff(np.flatnonzero(line >= 0)) for line in rota.assignment])
    usual = np.convolve(np.bincount(waits, minlength=2), [1, 1])
    return bool(
        len(waits) >= 2 * len(rota.assignment)
        and usual.argmax() > 2
        and usual.max() >= _NEARLY_ALL * len(waits)
    )


def _was_uneven(problem: Problem) -> bool:
    past = totals_before(problem)
    turns = fair_shares(past.worked, past.present, np.maximum(past.present, past.worked))
    is_far = np.abs(turns.ahead) >= np.maximum(_FAR_IN_TURNS, _FAR_IN_PROPORTION * turns.fair)
    return bool(is_far.any() and (problem.shares == 1).all())
