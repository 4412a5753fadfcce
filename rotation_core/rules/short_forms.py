"""The settings such as B_m, and headcounts given as a range, written out as the rules that they stand for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rotation_core.model.problem import Problem
from rotation_core.rules.at_once import AtOnce
from rotation_core.rules.people import People
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import LABELS, LOWEST, Rules, shift_loads
from rotation_core.rules.running import Running
from rotation_core.rules.straight_moves import Permitted, Rotations
from rotation_core.rules.total import Total
from rotation_core.words import number

_LONG_FORMS: dict[str, Callable[[Any, Rules], Sequence[Rule]]] = {
    "days_of_rotation": lambda gap, _: [Total(each=True, at_most=1, per=gap + 1)],
    "max_consecutive": lambda most, _: [Running(each=True, at_most=most)],
    "max_total": lambda most, _: [Total(each=True, at_most=most)],
    "max_per_shift": lambda most, _: [Total(each=True, at_most=most, per="shift")],
    "min_consecutive": lambda least, _: [Running(each=True, at_least=least)],
    "max_rotations": lambda most, _: [Rotations(at_most=most, per="shift")],
    "max_load": lambda most, rules: shift_loads(rules, most),
    "most_at_once": lambda most, _: [AtOnce(at_most=most)],
}


def long_forms(rules: Rules) -> Iterator[Rule]:
    for name, long_form in _LONG_FORMS.items():
        given = getattr(rules, name)
        for value in dict.fromkeys(given) if isinstance(given, tuple) else [given]:
            who = [at for at, own in enumerate(given) if own == value] if isinstance(given, tuple) else None
            for rule in long_form(value, rules) if value not in (None, LOWEST) else ():
                yield replace(rule, who=who, label=f"{LABELS[name]} = {number(value)}", stands_for=name)
    if rules.permitted:
        yield Permitted(moves=rules.permitted, stands_for="permitted")


def lowest_headcounts(problem: Problem) -> Iterator[Rule]:
    for task in np.flatnonzero((problem.min_headcount > 0).any(axis=1)).tolist():
        fewest = problem.min_headcount[task]
        for least in np.unique(fewest[fewest > 0]).tolist():
            yield People(
                tasks=task,
                at_least=least,
                when=np.flatnonzero(fewest == least).tolist(),
                stands_for="headcount",
            )


def allows_any_gap(problem: Problem, rules: Rules) -> bool:
    """With Allow gaps and a must, any place may stay empty. Only a search shows which have to."""
    musts = [*long_forms(rules), *lowest_headcounts(problem), *(row for row in rules.rows if row.is_a_must)]
    return problem.allow_gaps and bool(musts)
