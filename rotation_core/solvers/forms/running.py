"""The form of `running`."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.timeline import AWAY, Timeline
from rotation_core.rules.running import Running
from rotation_core.solvers.forms.limit import (
    NO_LIMIT,
    Limit,
    ScopedLimit,
    days_into_run,
    for_everyone,
    form_of,
)
from rotation_core.solvers.forms.repeats import Streak, too_long
from rotation_core.solvers.forms.rows import MISSING, Rows, earlier
from rotation_core.solvers.forms.scope import NO_GROUP, Scope, scopes_of
from rotation_core.solvers.forms.window import Layout, Window, count


@form_of.register
def _(rule: Running, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    for scope in scopes_of(rule, timeline, partial(rule.spans, timeline)):
        if (rule.at_least or 0) > 1:
            yield ShortestRun(scope, rule.at_least or 0)
        if rule.at_most is None or rule.at_most >= (scope.stops - scope.backs).max():
            continue
        most = int(rule.at_most)
        if scope.is_plain and rule.per is None and most:
            yield Streak(for_everyone(scope, most), np.maximum(timeline.known[:, -most:], NO_TASK))
        else:
            yield LongestRun(scope, most)


class _Runs(ScopedLimit):
    """`last` is the group that each worker is on when the past ends, and `carried` for how long."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        past = np.pad(scope.group_of[scope.known], [(0, 0), (1, 0)], constant_values=NO_GROUP)
        self.last = past[:, -1]
        self.carried = np.where(self.last == NO_GROUP, 0, days_into_run(past)[:, -1] + 1)
        self.is_last = self.last[:, None] == np.arange(len(scope.groups))
        self.into_span = np.arange(scope.n_days) - scope.starts[scope.span_of]

    def fits(self, layout: Layout) -> bool:
        return super().fits(layout) if self.scope.rule.per else layout.holds_any(self.reach + 1)

    @property
    def span_length(self) -> int | None:
        return self.scope.block_length if self.scope.rule.per else None

    def lengths(self, symbols: Ints, place: Ints) -> Ints:
        """How long each cell's run has lasted, with that cell."""
        before = np.minimum(days_into_run(symbols), self.into_span)
        from_the_past = (before == np.arange(symbols.shape[1])) & (symbols[:, :1] == self.last[place, None])
        return np.asarray(before + 1 + from_the_past * self.carried[place, None])

    def memory_of(self, rows: Ints, place: Ints, day: int) -> Ints:
        symbols = self.scope.symbols(rows, place)
        last, length = symbols[:, day - 1], self.lengths(symbols, place)[:, day - 1]
        facts = np.column_stack([np.minimum(length, self.reach), np.sign(length - day)])
        return np.column_stack([last, facts * (last != NO_GROUP)[:, None]])


class LongestRun(_Runs):
    def __init__(self, scope: Scope, most: int) -> None:
        super().__init__(scope)
        self.most = self.reach = most

    def breaches_of(self, rows: Ints, place: Ints) -> Bools:
        symbols = self.scope.symbols(rows, place)
        return np.asarray((symbols != NO_GROUP) & (self.lengths(symbols, place) > self.most))

    def write(self, rows: Rows) -> None:
        cells, day = self.scope.cells(rows), np.arange(self.scope.n_days)
        backs = range(min(self.most, len(day)) + 1)
        window = [
            (np.where((back <= self.into_span)[:, None], earlier(cells, back), MISSING), 1) for back in backs
        ]
        carried = np.minimum(
            (self.is_last * self.carried[:, None])[..., None], np.maximum(self.most - day, 0)
        )
        room = self.most - carried * (self.scope.span_of == 0)
        rows.at_most(room, *window, (rows.slack_variables((len(cells), 1, len(day), 1)), -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return self.most + 1

    def in_window(self, window: Window) -> Any:
        symbols = [self.scope.group_of[cell] for cell in window.cells]
        return too_long(window, symbols, self.most, self.span_length) * (self.scope.place[window.who] >= 0)


class ShortestRun(_Runs):
    packing = False

    def __init__(self, scope: Scope, least: int) -> None:
        super().__init__(scope)
        self.least_run = self.reach = least
        # A run that an absence or the span's end cuts is not short.
        self.goes_on = np.pad(scope.present[:, 1:] & (self.into_span[1:] > 0), [(0, 0), (0, 1)])
        self.can_resume = (scope.can & self.is_last[..., None]).any(axis=1)
        self.is_under_way = scope.timeline.is_under_way
        if self.is_under_way:
            self.can_resume &= (self.carried < scope.timeline.start)[:, None]
        self.longest = np.full(self.is_last.shape, NO_LIMIT)

    def learn_from(self, musts: list[Limit]) -> None:
        for cap in (cap for limit in musts for cap in limit.caps()):
            place = self.scope.place[cap.who]
            for nth, group in enumerate(self.scope.groups):
                if set(group) <= set(cap.tasks):
                    np.minimum.at(self.longest[:, nth], place[place >= 0], cap.most[place >= 0])

    def breaches_of(self, rows: Ints, place: Ints) -> Ints:
        symbols = self.scope.symbols(rows, place)
        lengths = self.lengths(symbols, place)
        short: Bools = self.goes_on[place] & (symbols != NO_GROUP) & (lengths < self.least_run)
        short[:, :-1] &= symbols[:, :-1] != symbols[:, 1:]
        if self.is_under_way:
            short &= lengths <= np.arange(rows.shape[1]) + self.scope.timeline.start
        if not self.carried.any():
            return short.astype(np.int64)
        short[:, :-1] &= (lengths <= np.arange(1, rows.shape[1] + 1))[:, :-1] | self.can_resume[place, 1:]
        found = short.astype(np.int64)
        is_dropped = (symbols[:, 0] != self.last[place]) & self.can_resume[place, 0]
        found[:, 0] += is_dropped & (self.carried[place] < self.least_run)
        return found

    def write(self, rows: Rows) -> None:
        cells, day = self.scope.cells(rows), np.arange(self.scope.n_days)
        self._write_resuming(rows, cells)
        is_open = self.is_under_way and not self.scope.timeline.start
        is_new = ~((self.is_last[..., None] | is_open) & (day == 0))[..., None]
        begins = [
            (np.where(is_new, cells, MISSING), 1),
            (np.where((self.into_span > 0)[:, None], earlier(cells, 1), MISSING), -1),
        ]
        slack = (rows.slack_variables((len(cells), 1, len(day), 1)), -1)
        bound = np.pad(self.goes_on[:, :-1], [(0, 0), (1, 0)])[:, None, :, None]
        is_block = (self.longest < 2 * self.least_run) & (not rows.soft)
        if self.least_run == 2 and not is_block.any():
            rows.at_most(
                0,
                *((np.where(bound, earlier(part, 1), MISSING), sign) for part, sign in (*begins, slack)),
                (cells, -1),
            )
            return
        # A variable for each start makes a far tighter program than a row for each pair of periods.
        starts = rows.variables_where((begins[0][0] != MISSING).any(axis=-1, keepdims=True))
        rows.at_most(0, *begins, slack, (starts, -1))
        recent, unbroken = [(starts, 1)], bound
        for back in range(1, min(self.least_run, len(day))):
            recent.append((np.where(unbroken, earlier(starts, back), MISSING), 1))
            unbroken = unbroken & np.roll(bound, back, axis=2)
        rows.at_most(0, *recent, (cells, -1))
        if is_block.any():
            self._write_blocks(rows, cells, starts, is_block & is_new[:, :, 0, 0])

    def _write_blocks(self, rows: Rows, cells: Ints, starts: Ints, is_block: Bools) -> None:
        """With room for only one whole run, each period follows a start. The starts then settle all."""
        longest = np.where(is_block, self.longest, 0)[..., None, None]
        recent = [(earlier(starts, back), -1 * (back < longest)) for back in range(longest.max())]
        rows.at_most(0, (np.where(is_block[..., None, None], cells, MISSING), 1), *recent)

    def fits(self, layout: Layout) -> bool:
        return super().fits(layout) and not self.is_under_way

    def in_window(self, window: Window) -> Any:
        symbols, short = [self.scope.group_of[cell] for cell in window.cells], []
        for after in window.ends:
            span_start, last = window.span_start(after, self.span_length), symbols[after - 1]
            run = (last != NO_GROUP) & (symbols[after] != last) & (window.cells[after] != AWAY)
            for start in range(after - 1, max(after - self.least_run, span_start - 1, -1), -1):
                run = run & (symbols[start] == last)
                if start == span_start or start:
                    short.append(run if start == span_start else run & (symbols[start - 1] != last))
        return count(short) * (self.scope.place[window.who] >= 0)

    def _write_resuming(self, rows: Rows, cells: Ints) -> None:
        is_owed = (
            self.can_resume
            & (self.scope.span_of == 0)
            & (self.carried[:, None] + np.arange(cells.shape[2]) < self.least_run)
        )
        if is_owed.any():
            owed = np.minimum.accumulate(is_owed, axis=1)[:, None] & self.is_last[..., None]
            rows.at_most(-1 * owed, (cells, -1), (rows.slack_variables((len(cells), 1, 1, 1)), -1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        return 3 + min(self.least_run, n_days)
