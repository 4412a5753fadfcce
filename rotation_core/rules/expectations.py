"""What people expect without saying so, as wishes that rank below all of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rotation_core.model.problem import Problem, has_equal_costs
from rotation_core.rules.at_once import AtOnce
from rotation_core.rules.people import People
from rotation_core.rules.rule import Rule
from rotation_core.rules.rule_set import Rules
from rotation_core.rules.running import Running
from rotation_core.rules.share import Share
from rotation_core.rules.short_forms import allows_any_gap, long_forms
from rotation_core.rules.total import Total

_ALWAYS, _OF_GAPS = "expected", "expected of gaps"
# Gaps are spread by asking for one person on each task, then for two, and so on up to this many.
_MOST_LEVELS = 4
_STEPS_IN_A_TURN = 4


@dataclass(frozen=True, kw_only=True)
class NearShare(Share):
    """A `share` row's own wish to be near even. Each `step` over counts once."""

    step: float
    by_presence: bool


def with_expectations(problem: Problem, rules: Rules) -> Rules:
    """For a problem in layers, if it needs them."""
    rows = [*_even_shares(problem, rules), *_doubling(problem, rules)]
    expected = [replace(row, weight=1, stands_for=_ALWAYS) for row in rows]
    expected += [replace(row, weight=1, stands_for=_OF_GAPS) for row in _spread_gaps(problem, rules)]
    return replace(rules, rows=[*rules.rows, *(row.fitted(problem) for row in expected)])


def with_no_gaps(rules: Rules) -> Rules:
    return replace(rules, rows=[row for row in rules.rows if row.stands_for != _OF_GAPS])


def is_expected(rule: Rule) -> bool:
    return rule.stands_for in (_ALWAYS, _OF_GAPS)


def worth_of_a_wish(problem: Problem, rules: Rules) -> int:
    """More than all the expectations together can ever miss by."""
    n_workers, n_tasks, n_days = problem.shape
    most = 0
    for row in filter(is_expected, rules.rows):
        if isinstance(row, NearShare):
            most += int(2 * n_days * np.abs(row.worth(problem)).max() / row.step + 1) * len(
                row.groups(problem)
            )
        else:
            most += n_days * (n_tasks * (row.at_least or 0) if isinstance(row, People) else n_workers)
    return most + 1


def _even_shares(problem: Problem, rules: Rules) -> Iterator[Rule]:
    """Otherwise the optional places, or the total cost, would come first."""
    has_optional = (problem.min_headcount < problem.headcount).any()
    for row in rules.rows:
        if not isinstance(row, Share) or row.at_most is not None or not (has_optional or row.of_cost):
            continue
        worth = row.worth(problem)
        if row.of_cost:
            near = step = float(np.ptp(worth)) / max(len(problem.tasks) - 1, 1)
        else:
            near = float(worth.max()) * _block(problem, rules, row)
            step = 1 if row.counts_turns else float(worth.max()) / _STEPS_IN_A_TURN
        if near:
            own: dict[str, Any] = vars(row) | {"at_most": int(near) if row.counts_turns else near}
            yield NearShare(**own, step=step, by_presence=rules.turns != "equal")


def _block(problem: Problem, rules: Rules, share: Share) -> int:
    """The least that someone can have of what is shared, if they have any."""
    tasks = set(share.task_list(problem))
    runs = (
        row.at_least or 1
        for row in (*long_forms(rules), *rules.rows)
        if isinstance(row, Running) and (row.each or tasks >= set(row.task_list(problem)))
        if tasks & set(row.task_list(problem))
    )
    return max(runs, default=1)


def _doubling(problem: Problem, rules: Rules) -> Iterator[Rule]:
    """Nobody is left free while another has two duties. Or with few visits, the reverse."""
    layers = problem.calendar.layers
    if layers == 1 or rules.most_at_once == 1:
        return
    places = np.repeat(problem.headcount.sum(axis=0).reshape(-1, layers).sum(axis=1), layers)
    present = (~problem.absent).sum(axis=0)
    if rules.few_visits:
        yield Total(
            at_most=0, when=np.flatnonzero(places <= (rules.most_at_once or layers) * present).tolist()
        )
        return
    # Both say the same. In this form each can be met in full, which is far easier to prove.
    if (places <= present).any():
        yield AtOnce(at_most=1, when=np.flatnonzero(places <= present).tolist())
    if (places > present).any():
        yield AtOnce(at_least=1, when=np.flatnonzero(places > present).tolist())


def _spread_gaps(problem: Problem, rules: Rules) -> Iterator[Rule]:
    if not (allows_any_gap(problem, rules) and has_equal_costs(problem)):
        return
    for least in range(1, min(int(problem.headcount.max()), _MOST_LEVELS + 1)):
        if (problem.headcount[problem.headcount > 0] >= least).all():
            yield People(each=True, at_least=least)
            continue
        for task, places in enumerate(problem.headcount):
            if (places >= least).any():
                yield People(tasks=task, at_least=least, when=np.flatnonzero(places >= least).tolist())
