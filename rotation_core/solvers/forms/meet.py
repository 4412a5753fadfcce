"""The form of `meet`."""

from collections.abc import Iterator

import numpy as np

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.meet import Meet, able_in_company
from rotation_core.solvers.forms.limit import NO_LIMIT, Limit, form_of
from rotation_core.solvers.forms.rows import MISSING, Rows
from rotation_core.solvers.forms.scope import NO_GROUP, Scope

# Cells compared at once, for the sake of memory.
_BATCH = 1_000_000


@form_of.register
def _(rule: Meet, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    problem, spans = timeline.problem, timeline.spans(rule.per, None)
    if not (pairs := rule.pairs(problem)):
        return
    who = np.unique(pairs).tolist()
    for group in rule.groups(problem):
        scope = Scope(rule, timeline, who, spans, [(task,) for task in group])
        able = able_in_company(timeline, group)[who] & scope.counted
        most = NO_LIMIT if rule.at_most is None else int(rule.at_most)
        yield Meetings(scope, scope.place[np.array(pairs)], able, rule.at_least or 0, most)


class Meetings(Limit):
    """`owed` and `room` are `who` × `who` × spans. `pairs` holds places in `who`, the lower first."""

    packing = is_personal = False

    def __init__(self, scope: Scope, pairs: Ints, able: Bools, least: int, most: int) -> None:
        self.scope, self.pairs, self.reach = scope, pairs, scope.members.shape[1] - 1
        is_pair = np.zeros((len(scope.who), len(scope.who), 1), bool)
        is_pair[*pairs.T] = is_pair[*pairs.T[::-1]] = True
        past = scope.group_of[scope.known]
        before = scope.past_sums(_together(past, past))
        chances = scope.sums(np.einsum("atd,btd->abd", able, able))
        self.room = np.where(is_pair, np.maximum(most - before, 0), NO_LIMIT)
        self.owed = np.clip(least - before, 0, chances) * scope.is_whole * is_pair

    def _symbols(self, schedule: Ints) -> Ints:
        return self.scope.symbols(schedule[self.scope.who], np.arange(len(self.scope.who)))

    def _wrong(self, symbols: Ints, place: Ints | slice, others: Ints) -> Ints:
        met = self.scope.sums(_together(symbols, others))
        return np.asarray(np.maximum(met - self.room[place], 0) + np.maximum(self.owed[place] - met, 0))

    def breaches(self, rows: Ints, who: Ints) -> Ints:
        symbols, found = self._symbols(rows), np.zeros(rows.shape, np.int64)
        wrong = self._wrong(symbols, slice(None), symbols) * np.tri(len(symbols), dtype=bool)[..., None]
        found[self.scope.who] = self.scope.at_span_ends(wrong.sum(axis=1))
        return found

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        place, others = self.scope.place[who], self._symbols(schedule)
        symbols, batch = self.scope.symbols(rows, place), max(_BATCH // others.size, 1)
        wrong = [
            self._wrong(symbols[at : at + batch], place[at : at + batch], others).sum(axis=(1, 2))
            for at in range(0, len(rows), batch)
        ]
        return np.where(place >= 0, np.concatenate(wrong), 0)

    def write(self, rows: Rows) -> None:
        scope, (first, second) = self.scope, self.pairs.T
        cells = scope.cells(rows)[..., 0].swapaxes(1, 2)
        is_shared = (cells[first] != MISSING) & (cells[second] != MISSING)
        mine, theirs = (np.where(is_shared, cells[side], MISSING) for side in (first, second))
        meets = rows.variables_where(is_shared.any(axis=2))
        in_span = scope.by_span(meets[..., None])
        owed, room = self.owed[first, second], self.room[first, second]
        slack = rows.slack_variables((*owed.shape, 1), self.reach + 1), -1
        if room.min() <= self.reach:
            rows.at_most(1, (mine[..., None], 1), (theirs[..., None], 1), (meets[..., None, None], -1))
            rows.at_most(room, (in_span, 1), slack)
            self._write_fewest_meetings(rows, cells, meets)
        if owed.any():
            rows.at_most(1, (mine[..., None], 1), (theirs[..., None], -1), (meets[..., None, None], 1))
            rows.at_most(0, (meets[..., None], 1), (mine, -1))
            rows.at_most(-owed, (in_span, -1), slack)
            self._write_most_meetings(rows, cells, meets)

    @property
    def _company(self) -> Ints:
        """Periods × tasks: the most others on a task."""
        timeline, tasks = self.scope.timeline, np.ravel(self.scope.groups)
        return np.clip(timeline.problem.headcount[tasks, timeline.first_day :].T - 1, 0, len(self.scope.who))

    def _write_most_meetings(self, rows: Rows, cells: Ints, meets: Ints) -> None:
        """Nobody meets more people than their task holds. With this the LP sees when the days are too few."""
        by_pair = np.full((len(cells), *cells.shape[:2]), MISSING)
        by_pair[*self.pairs.T] = by_pair[*self.pairs.T[::-1]] = meets
        rows.at_most(0, (by_pair.swapaxes(1, 2), 1), (cells, -self._company))

    def _write_fewest_meetings(self, rows: Rows, cells: Ints, meets: Ints) -> None:
        """n people make at least kn - k(k + 1) / 2 pairs, for any k. So the LP sees too many days."""
        if 2 * len(self.pairs) == len(cells) * (len(cells) - 1):
            company = self._company
            on_tasks = cells.swapaxes(0, 1).reshape(len(company), -1), np.tile(company, len(cells))
            rows.at_most((company * (company + 1) // 2).sum(axis=1), on_tasks, (meets.T, -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 1 + 7 * len(self.pairs) // len(self.scope.place)


def _together(symbols: Ints, others: Ints) -> Bools:
    return np.asarray((symbols[:, None] == others) & (others != NO_GROUP))
