"""Every rule of a plan as limits: the musts, and the preferences with whole weights."""

import math
import pkgutil
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module

from rotation_core.model.timeline import Timeline
from rotation_core.rules.expectations import is_expected, worth_of_a_wish
from rotation_core.rules.rule import Rule, as_tuple
from rotation_core.rules.rule_set import Rules
from rotation_core.rules.short_forms import long_forms, lowest_headcounts
from rotation_core.rules.views import Views
from rotation_core.solvers import forms
from rotation_core.solvers.forms.limit import Limit, form_of
from rotation_core.solvers.forms.viewed import through

for _module in pkgutil.iter_modules(forms.__path__):
    import_module(f"{forms.__name__}.{_module.name}")

# Weights count to three decimals.
_PARTS = 1000


@dataclass
class Limits:
    """One unit of the weights of `wishes` is worth `unit`."""

    musts: list[Limit]
    wishes: list[Limit]
    unit: float


def limits_of(timeline: Timeline, rules: Rules, wishes_are_musts: bool, may_have_gaps: bool) -> Limits:
    step = math.gcd(
        *(round(rule.weight * _PARTS) for rule in rules.rows if rule.weight and not is_expected(rule))
    )
    step, views = step or _PARTS, Views(timeline, rules.cycle)
    worth = worth_of_a_wish(timeline.problem, rules)
    limits: list[Limit] = []
    alike: dict[tuple[type, int], list[Limit]] = defaultdict(list)
    for rule in (
        *long_forms(rules),
        *(() if may_have_gaps else lowest_headcounts(timeline.problem)),
        *_joined(rules.rows),
    ):
        weight = 1 if is_expected(rule) else round((rule.weight or 0) * _PARTS) // step * worth
        weight *= not wishes_are_musts
        for view in views.of(rule):
            for limit in (through(view, one) for one in form_of(view.rule, view.timeline, not weight)):
                limit.weight, others = weight, alike[type(limit), weight]
                if not any(other.takes_in(limit) for other in others):
                    others.append(limit)
                    limits.append(limit)
    musts = [limit for limit in limits if not limit.weight]
    for limit in musts:
        limit.learn_from(musts)
    return Limits(musts, [limit for limit in limits if limit.weight], step / _PARTS / worth)


def _joined(rows: Sequence[Rule]) -> list[Rule]:
    """Personal rows that differ only in whom they name become one, which is as quick to judge as any."""
    joined: list[Rule] = []
    place_of: dict[tuple[object, ...], int] = {}
    for rule in rows:
        rest = (type(rule), *(value for name, value in vars(rule).items() if name not in ("who", "label")))
        at = place_of.get(rest) if rule.is_personal and rule.who else None
        earlier = as_tuple(joined[at].who) if at is not None else None
        if at is not None and earlier and set(earlier).isdisjoint(as_tuple(rule.who)):
            joined[at] = replace(rule, who=(*earlier, *as_tuple(rule.who)))
        else:
            place_of[rest] = len(joined)
            joined.append(rule)
    return joined
