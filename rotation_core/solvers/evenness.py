"""The aims after cost: `share` rows, then turns, then tasks. Each is a sum of squares of counts.

A count n, after a past of p, over a presence of e, adds (p + n)² / e. That is least where everyone's rate is
the same. The fractions are scaled to whole numbers, and the constant p² / e is left out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.entitlement import shares_as_before, whole_shares
from rotation_core.model.problem import ever_allowed, totals_after, totals_before
from rotation_core.model.timeline import Timeline
from rotation_core.model.totals import Totals, counts_of, totals_of
from rotation_core.options import AS_BEFORE
from rotation_core.rules.expectations import is_expected
from rotation_core.rules.rule_set import Rules
from rotation_core.rules.share import Share
from rotation_core.rules.total import Total
from rotation_core.solvers.forms.scope import Scope, scopes_of

# The lightest square weighs at most this much. Where exact fractions would need more, they are rounded.
_FINEST = 10**5
# A load is shared to within one part in so many of the heaviest task's.
_LOAD_STEPS = 200


@dataclass
class Spread:
    """Over the counts of a scope's `who` × groups, in the periods `span`.

    With `worth`, there is one group, and a period on each task counts for so much.
    """

    scope: Scope
    span: slice
    worth: Ints | None = field(default=None, kw_only=True)

    def worth_of(self, tasks: Ints) -> Ints:
        return np.ones_like(tasks) if self.worth is None else self.worth[tasks]

    def of(self, rows: Ints, who: Ints) -> Ints:
        place = self.scope.place[who]
        symbols = self.scope.symbols(rows, place)[:, self.span]
        if self.worth is None:
            counts = counts_of(symbols, len(self.scope.groups))
        else:
            counts = (self.worth[rows[:, self.span]] * (symbols >= 0)).sum(axis=1, keepdims=True)
        return np.where(place >= 0, self.value(counts, place).sum(axis=1), 0)

    def value(self, counts: Ints, place: Ints | slice = slice(None)) -> Ints:
        """Convex in each count."""
        raise NotImplementedError


@dataclass
class Squares(Spread):
    square: Ints
    linear: Ints

    def value(self, counts: Ints, place: Ints | slice = slice(None)) -> Ints:
        return (self.square[place] * counts + self.linear[place]) * counts


@dataclass
class Band(Spread):
    """How far the counts lie outside a range."""

    fewest: Ints
    most: Ints

    def value(self, counts: Ints, place: Ints | slice = slice(None)) -> Ints:
        return np.asarray(np.abs(counts - np.clip(counts, self.fewest[place], self.most[place])))


class Evenness:
    """`terms` is by aim.

    `steps` says what it is worth to move one turn between two people who are two apart.
    """

    def __init__(self, timeline: Timeline, rules: Rules, is_fair: bool, n_asked: int | None = None) -> None:
        self.span = slice(n_asked)
        self.timeline, self.by_presence = timeline, rules.turns != "equal"
        self.terms: dict[str, list[Spread]] = {}
        self.steps = {"excess_catch_up": 1.0}
        self.as_before = rules.turns == AS_BEFORE
        shares = [rule for rule in rules.rows if isinstance(rule, Share)]
        if shares := [rule for rule in shares if not (rule.of_cost or is_expected(rule))]:
            self._add_shares(shares)
        self.has_past = False
        if is_fair:
            past = totals_after(timeline.problem, timeline.worked)
            self.has_past = bool(past.present.any() or past.away.any()) and not self.as_before
            for aim, squares in zip(("turns", "tasks"), self.fair_squares(past), strict=True):
                self.terms[aim], self.steps[aim] = [squares], 2.0 * float(np.median(squares.square))

    def fair_squares(self, past: Totals | None) -> tuple[Squares, Squares]:
        """For turns, and for tasks."""
        timeline, problem = self.timeline, self.timeline.problem
        allowed = ~np.isnan(problem.costs)
        allowed = allowed if allowed.ndim == 2 else allowed[:, :, timeline.first_day :][..., self.span]
        present = timeline.present[:, self.span]
        now = totals_of(np.full(present.shape, -1), ~present, allowed)
        own = whole_shares(problem)[:, None]
        shares = own, own
        if self.as_before:
            of_turns, of_tasks = shares_as_before(problem, totals_before(problem))
            shares = of_turns[:, None], of_tasks
            past = totals_of(timeline.worked, problem.absent[:, : timeline.first_day], ever_allowed(problem))
        both = now + past if past else now
        pasts = both.worked[:, None].astype(float), both.on_task.astype(float)
        presences = both.present[:, None], both.able
        if not self.by_presence:
            # Someone who joined late, or learnt a task late, starts level with the others.
            listed = (both.present + both.away - present.shape[1])[:, None]
            missed = (past.present[:, None] - past.able) if past else 0
            pasts = _levelled(pasts[0], listed), _levelled(pasts[1], np.maximum(listed - missed, 0))
            presences = np.ones_like(presences[0]), np.ones_like(presences[1])
        presences = presences[0] * shares[0], presences[1] * shares[1]
        scopes = (next(scopes_of(Total(each=each, at_most=0), timeline)) for each in (False, True))
        turns, tasks = (
            _squares(scope, self.span, before, presence, _scale([presence]))
            for scope, before, presence in zip(scopes, pasts, presences, strict=True)
        )
        return turns, tasks

    def _add_shares(self, shares: list[Share]) -> None:
        parts, worths, own_shares = [], [], whole_shares(self.timeline.problem)
        for rule in shares:
            worth, unit = (None, 1.0) if rule.loads is None else _in_steps(rule.loads)
            turn = 1 if worth is None else int(worth.max())
            for scope in scopes_of(rule, self.timeline):
                past = scope.one_hot(scope.group_of[scope.known])
                done = scope.past_sums(past if worth is None else past * worth[scope.known][:, None])
                can = np.stack([self.timeline.available(scope.who, group) for group in scope.groups], axis=1)
                there = scope.sums(can & scope.counted) + scope.past_sums(scope.known >= -1)[:, None]
                # A lead or a debt counts, but only so much of it at once.
                ahead = np.array(rule.ahead or [0.0] * len(scope.place))[scope.who, None] / unit
                ahead = np.clip(ahead, -1.5 * turn, 1.5 * turn)
                for span, (start, stop) in enumerate(zip(scope.starts, scope.stops, strict=True)):
                    presence = there[..., span] if self.by_presence else np.ones_like(there[..., span])
                    # So the heaviest period of a load weighs as much as a turn does in another row.
                    presence = presence * max(turn, 1) ** 2 * own_shares[scope.who, None]
                    parts.append(
                        (scope, slice(start, stop), done[..., span] + (0 if span else ahead), presence)
                    )
                    worths.append(worth)
        scale = _scale([part[-1] for part in parts])
        terms = [
            replace(_squares(*part, scale), worth=worth) for part, worth in zip(parts, worths, strict=True)
        ]
        self.terms["shares"], self.steps["shares"] = list(terms), 2.0 * float(np.median(terms[0].square))

    def values(self, rows: Ints, who: Ints) -> dict[str, Ints]:
        return {
            aim: np.sum([term.of(rows, who) for term in terms], axis=0) for aim, terms in self.terms.items()
        }


def _in_steps(loads: Sequence[float]) -> tuple[Ints, float]:
    """As whole numbers, with 0 for AWAY and SPARE, and what 1 stands for."""
    heaviest = max(loads) or 1.0
    shares = np.array([*loads, 0, 0]) / heaviest
    fitting = (
        n for n in range(1, _LOAD_STEPS) if np.allclose(shares * n, np.round(shares * n), rtol=0, atol=1e-9)
    )
    steps = next(fitting, _LOAD_STEPS)
    return np.round(shares * steps).astype(np.int64), heaviest / steps


def _levelled(done: Floats, periods: Ints) -> Floats:
    """As if everyone had been there for as long as the longest, at the usual rate."""
    return np.asarray(
        done + done.sum(axis=0) / np.maximum(periods.sum(axis=0), 1) * (periods.max(axis=0) - periods)
    )


def _scale(presences: list[Ints]) -> int:
    distinct = np.unique(np.concatenate([one.ravel() for one in presences]).clip(1)).tolist()
    exact = math.lcm(*distinct)
    return exact * 20 if exact <= _FINEST * distinct[-1] else _FINEST * int(distinct[-1])


def _squares(scope: Scope, span: slice, past: Floats, presence: Ints, scale: int) -> Squares:
    weight = scale / np.maximum(presence, 1)
    return Squares(
        scope, span, np.round(weight).astype(np.int64), np.round(2 * weight * past).astype(np.int64)
    )
