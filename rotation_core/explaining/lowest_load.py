"""The lowest limit on a load that works."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from rotation_core.errors import TimeLimitError
from rotation_core.explaining.trials import Trials, with_row
from rotation_core.model.timeline import Timeline
from rotation_core.rules.load import LOAD_ROUNDING, Load
from rotation_core.rules.rule_set import Rules, shift_loads
from rotation_core.solvers.forms.limit import form_of
from rotation_core.solvers.forms.load import MostLoad
from rotation_core.solvers.search.exchanges import Exchanges

_EXACT_DIGITS, _ROUNDED_DIGITS = 6, 4
# The rest goes to trials, which alone can prove more than an even share does, and go where no exchange can.
_SHARE_FOR_EXCHANGES = 0.6


@dataclass(frozen=True)
class LowestLoad:
    value: float
    is_proven: bool
    is_rounded: bool

    @property
    def claim(self) -> str:
        if not self.is_proven:
            return "works, and less may"
        return "is the lowest that works" + (f", to {_ROUNDED_DIGITS} digits" if self.is_rounded else "")


def lowest_load(trials: Trials, rules: Rules, row: int | None = None, is_the_aim: bool = False) -> LowestLoad:
    """For Max load, or for one row. It needs a `witness`, and any limit now set is known to fail."""
    limits = shift_loads(rules) if row is None else [cast(Load, rules.rows[row])]
    failing = rules.max_load if row is None else limits[0].at_most

    def limited(most: float) -> Rules:
        return replace(rules, max_load=most) if row is None else with_row(rules, row, at_most=most)

    def steps() -> int:
        return math.ceil(_peak(trials, rules, limits) / step / (1 + LOAD_ROUNDING))

    loads = np.concatenate([rule.loads for rule in limits])
    magnitude = math.floor(math.log10(max(_peak(trials, rules, limits), 1e-300))) + 1
    step = 10.0 ** (magnitude - _EXACT_DIGITS)
    in_steps = np.round(loads / step)
    is_exact = np.allclose(in_steps * step, loads, rtol=1e-12, atol=0) and in_steps.max() < 2**53
    step = (
        step * max(int(np.gcd.reduce(in_steps.astype(np.int64))), 1)
        if is_exact
        else 10.0 ** (magnitude - _ROUNDED_DIGITS)
    )
    refuted = -1 if failing is None else math.floor(float(failing) / step)
    if row is None:
        refuted = max(refuted, _by_exchanges(trials, replace(rules, max_load=None), step))
    works = steps()
    # A value that could not be decided counts as failing.
    # Where the lowest is what was asked for, the rest of the time goes on the next one down.
    for share in (1 / 3, 1.0) if is_the_aim else (1 / 3,):
        fails, trials.share = refuted, share
        while works - fails > 1:
            middle = (fails + works) // 2 if share < 1 else works - 1
            if answer := trials.works(limited(middle * step)):
                works = min(middle, steps())
            else:
                fails, refuted = middle, middle if answer is False else refuted
    return LowestLoad(float(f"{works * step:.12g}"), works - refuted <= 1, not is_exact)


def _by_exchanges(trials: Trials, rules: Rules, step: float) -> int:
    """Lower the witness's peak. It returns a number of steps that is proven too few."""
    instance = trials.instance(rules)
    forms = (form for rule in shift_loads(rules) for form in form_of(rule, instance.timeline, True))
    limits = [form for form in forms if isinstance(form, MostLoad)]
    exchanges = Exchanges(instance, limits, trials.witness, np.random.default_rng(0))
    needed = math.ceil(exchanges.least_peak() / step / (1 + 2 * LOAD_ROUNDING))
    with suppress(TimeLimitError):
        share = trials.clock.within(_SHARE_FOR_EXCHANGES * trials.clock.left)
        exchanges.lower_to(needed * step * (1 + LOAD_ROUNDING), share)
    trials.witness = exchanges.best
    return needed - 1


def _peak(trials: Trials, rules: Rules, limits: list[Load]) -> float:
    worked = trials.replan.previous[:, : trials.replan.first_day] if trials.replan else trials.witness[:, :0]
    timeline = Timeline(trials.problem, rules.shift_length, worked)
    lines = timeline.lines(np.hstack([worked, trials.witness])).tolist()
    return max(
        max(rule.span_loads(timeline, worker, lines[worker]))
        for rule in limits
        for worker in rule.workers(trials.problem)
    )
