"""The form of `share` with At most. Of any `share`, `solvers/evenness.py` makes an aim."""

from collections.abc import Iterator

import numpy as np

from rotation_core.model.arrays import Floats, Ints
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.expectations import NearShare
from rotation_core.rules.load import LOAD_ROUNDING
from rotation_core.rules.share import Share
from rotation_core.solvers.forms.limit import Limit, form_of
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import NO_GROUP, Scope


@form_of.register
def _(rule: Share, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    problem = timeline.problem
    for group in rule.groups(problem) if rule.at_most is not None else ():
        scope = Scope(rule, timeline, list(rule.workers(problem)), timeline.spans(rule.per, None), [group])
        yield Closeness(rule, scope)


class Closeness(Limit):
    """`peers` is spans × `who`: those who are compared. `part` is their fair share of all that they have.

    Each `step` over counts once. With none, each span does.
    """

    packing = is_personal = False

    def __init__(self, rule: Share, scope: Scope) -> None:
        problem, self.scope, self.reach = scope.timeline.problem, scope, scope.members.shape[1] - 1
        self.step = rule.step if isinstance(rule, NearShare) else 1.0 if rule.counts_turns else None
        worth = np.pad(rule.worth(problem)[scope.who], [(0, 0), (0, 2)], constant_values=1)
        self.worth = worth * (scope.group_of != NO_GROUP)
        self.places = np.arange(len(scope.who))
        self.before = scope.past_sums(self.worth[self.places[:, None], scope.known])
        chances = scope.sums(scope.timeline.available(scope.who, scope.groups[0]) & scope.counted)
        by_presence = not isinstance(rule, NearShare) or rule.by_presence
        presence = chances + scope.past_sums(scope.known != AWAY) if by_presence else 1
        due = (np.where(chances > 0, presence, 0) * problem.shares[scope.who, None]).T
        self.span = np.flatnonzero(due.any(axis=1))
        self.peers, self.part = due[self.span] > 0, due[self.span] / due[self.span].sum(axis=1, keepdims=True)
        # Only the differences between the parts matter, and mostly there are none.
        self.tilt = self.peers * (self.part - np.where(self.peers, self.part, 1).min(axis=1, keepdims=True))
        self.most = (rule.at_most or 0) + 0.5 * self.tilt.any(axis=1, keepdims=True) * rule.counts_turns

    def _had(self, rows: Ints, place: Ints) -> Floats:
        """Spans × rows."""
        worth = self.worth[place[:, None], rows] * (self.scope.symbols(rows, place) != NO_GROUP)
        return np.asarray((self.before[place] + self.scope.sums(worth)).T[self.span])

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        scope, found = self.scope, np.zeros(rows.shape, np.int64)
        had = self._had(rows[scope.who], self.places) * self.peers
        ahead = had - self.tilt * had.sum(axis=1, keepdims=True)
        highs, lows = np.where(self.peers, ahead, -np.inf), np.where(self.peers, ahead, np.inf)
        over = (
            highs.max(axis=1) - lows.min(axis=1) - self.most[:, 0] - LOAD_ROUNDING * np.abs(had).max(axis=1)
        )
        units = np.ceil(over.clip(0) / self.step) if self.step else over > 0
        np.add.at(found, (scope.who[highs.argmax(axis=1)], scope.ends[self.span]), units.astype(np.int64))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        """How far each lies outside a range around their share. One move seldom narrows the whole spread."""
        place = self.scope.place[who]
        total = (self._had(schedule[self.scope.who], self.places) * self.peers).sum(axis=1, keepdims=True)
        lowest = self.part[:, place] * total - self.most / 2
        lowest = np.round(lowest) if self.step == 1 else lowest
        mine, step = self._had(rows, place), max(np.abs(self.worth).max(), 1e-300)
        outside = np.ceil(np.abs(mine - np.clip(mine, lowest, lowest + self.most)) / step)
        return np.where(place >= 0, (outside * self.peers[:, place]).sum(axis=0), 0).astype(np.int64)

    def write(self, rows: Rows) -> None:
        scope, shape = self.scope, (len(self.span), 1, 1)
        cells = np.where(scope.counted & scope.present[:, None], rows.cell[scope.who], MISSING)
        cells = scope.by_span(cells.swapaxes(1, 2)).swapaxes(0, 1)[self.span]
        # The solver's tolerance is absolute, so the weights are brought to one size.
        scale = np.abs(self.worth).max() or 1.0
        worth = np.tile(self.worth[self.places[:, None], rows.task[scope.who]] / scale, self.reach + 1)
        before = self.before.T[self.span] * self.peers / scale
        top = np.abs(before).max(initial=0) + self.reach + 1
        top *= len(scope.who) + 1 if self.tilt.any() else 1
        # No variable is below 0, so those that could be are raised by this much.
        lift = top * (self.tilt.any() or (self.worth < 0).any())
        lowest, total = rows.variables(shape, top + lift, are_whole=False), np.full(shape, MISSING)
        if self.tilt.any():
            total = rows.variables(shape, top + lift, are_whole=False)
            theirs = np.where(self.peers[..., None], cells, MISSING).reshape(len(cells), 1, -1)
            fixed = before.sum(axis=1, keepdims=True) + lift
            for sign in (1, -1):
                rows.at_most(sign * fixed, (total, sign), (theirs, -sign * worth.ravel()), upper=2 * top + 1)
        unit = self.step / scale if self.step else top + lift
        slack = rows.slack_variables(shape, np.ceil((top + lift) / unit))
        offset, free = before + lift * (self.tilt + 1), np.where(self.peers, 0, np.inf)
        tilt = self.tilt[..., None]
        rows.at_most(
            self.most / scale - offset + free, (cells, worth), (total, -tilt), (lowest, -1), (slack, -unit)
        )
        rows.at_most(offset + free, (lowest, 1), (cells, -worth), (total, tilt), upper=top + lift)
