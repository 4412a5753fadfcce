"""A rule's who, what and span, as arrays."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Ints
from rotation_core.model.calendar import Span
from rotation_core.model.timeline import AWAY, SPARE, Timeline
from rotation_core.rules.rule import Group, Rule
from rotation_core.solvers.forms.rows import MISSING, Rows

NO_GROUP = -1


class Scope:
    """Workers who have the same spans. Periods count from the first open one, so the past is negative.

    Attributes:
        place: for every worker, their index in `who`, or -1.
        group_of: each task's group. Its last two entries serve AWAY and SPARE.
        backs, starts, stops: where each span begins, where its open part begins, and where it ends.
    """

    def __init__(
        self, rule: Rule, timeline: Timeline, who: list[int], spans: list[Span], groups: list[Group]
    ) -> None:
        self.rule, self.timeline, self.groups = rule, timeline, groups
        n_workers, n_tasks, _ = timeline.problem.shape
        self.n_days = timeline.stop - timeline.start
        self.who, self.place = np.array(who), np.full(n_workers, -1)
        self.place[who] = np.arange(len(who))
        self.group_of = np.full(n_tasks + 2, NO_GROUP)
        for number, group in enumerate(groups):
            self.group_of[list(group)] = number
        counts = np.array(rule.counts(timeline))
        self.counted, self._counted_before = counts[timeline.start :], counts[: timeline.start]
        self.backs, self.stops = (np.array([span[end] for span in spans]) - timeline.start for end in (0, 1))
        self.starts, self.is_whole = np.maximum(self.backs, 0), np.array([span.is_whole for span in spans])
        self.present = timeline.present[self.who]

    @property
    def is_plain(self) -> bool:
        """Each task on its own, in every period: the shape of the paper's limits."""
        n_tasks = len(self.group_of) - 2
        return (
            len(self.groups) == n_tasks
            and (self.group_of[:n_tasks] >= 0).sum() == n_tasks
            and self.group_of[SPARE] < 0
            and bool(self.counted.all())
        )

    @property
    def share_of_cells(self) -> float:
        return float((self.place >= 0).mean() * (self.group_of != NO_GROUP).mean() * self.counted.mean())

    @property
    def block_length(self) -> int | None:
        """Set where the spans are like blocks with no past, though the last may be short."""
        length = int(self.stops[0])
        is_regular = not self.overlaps and np.array_equal(self.backs, np.arange(0, self.n_days, length))
        return length if is_regular else None

    @cached_property
    def overlaps(self) -> bool:
        return bool((self.starts[1:] < self.stops[:-1]).any())

    @cached_property
    def span_of(self) -> Ints:
        """Each open period's span, where spans do not overlap."""
        return np.searchsorted(self.stops, np.arange(self.n_days), side="right")

    @cached_property
    def members(self) -> Ints:
        """Spans × their open periods. Short ones are padded with the index after the last period."""
        periods = self.starts[:, None] + np.arange((self.stops - self.starts).max())
        return np.asarray(np.where(periods < self.stops[:, None], periods, self.n_days))

    @cached_property
    def ends(self) -> Ints:
        """Each span's last period that counts. A breach of the whole span is put there."""
        latest = np.maximum.accumulate(np.where(self.counted, np.arange(self.n_days), -1))[self.stops - 1]
        return np.asarray(np.where(latest >= self.starts, latest, self.stops - 1))

    @cached_property
    def known(self) -> Ints:
        """`who` × the past periods that some span reaches: the task, or AWAY where it does not count."""
        past = slice(self.timeline.start + min(int(self.backs.min()), 0), None)
        return np.where(self._counted_before[past], self.timeline.known[self.who, past], AWAY)

    def past_sums(self, values: np.ndarray) -> np.ndarray:
        """The last axis, laid out as `known`, summed over each span."""
        sums = running_sums(values[..., ::-1])
        return sums[..., np.maximum(-self.backs, 0)]

    def sums(self, values: np.ndarray) -> np.ndarray:
        """The last axis, of open periods, summed over each span."""
        sums = running_sums(values)
        return np.asarray(sums[..., self.stops] - sums[..., self.starts])

    def symbols(self, rows: Ints, place: Ints) -> Ints:
        """Each cell's group, where it has one and counts."""
        if self.group_of[SPARE] != NO_GROUP:
            rows = np.where((rows == NO_TASK) & ~self.present[place], AWAY, rows)
        return np.where(self.counted, self.group_of[rows], NO_GROUP)

    def symbols_before(self, rows: Ints, place: Ints, day: int) -> Ints:
        return np.where(np.arange(self.n_days) < day, self.symbols(rows, place), NO_GROUP)

    def counts_before(self, rows: Ints, place: Ints, day: int, most: int) -> Ints:
        """So far, up to `most`, on each group in each span that is under way."""
        counts = self.sums(self.one_hot(self.symbols_before(rows, place, day)))[..., self.stops > day]
        return np.asarray(np.minimum(counts, most).reshape(len(rows), -1))

    def one_hot(self, symbols: Ints) -> Bools:
        """Rows × groups × periods."""
        return np.asarray(symbols[:, None] == np.arange(len(self.groups))[:, None])

    @cached_property
    def can(self) -> Bools:
        """`who` × groups × periods: where the worker could add to the group."""
        able = np.stack([self.timeline.can(self.who, group) for group in self.groups], axis=1)
        return np.asarray(able & self.counted)

    @property
    def is_steady(self) -> bool:
        """Whether all spans are whole, and only absence changes what a worker can do."""
        always = self.can.any(axis=2, keepdims=True) & self.present[:, None]
        return bool(self.is_whole.all() and (self.can == always).all())

    def cells(self, rows: Rows) -> Ints:
        """`who` × groups × periods × the variables that sum to being on the group."""
        groups = self.group_of[rows.task[self.who]]
        cells = np.where(self.present[:, None] & self.counted, rows.cell[self.who], MISSING)
        is_in = groups[:, None] == np.arange(len(self.groups))[:, None]
        slots = np.argsort(~is_in, axis=2, kind="stable")[..., : max(is_in.sum(axis=2).max(), 1)]
        picked = cells[np.arange(len(cells))[:, None, None], slots]
        return np.where(np.take_along_axis(is_in, slots, axis=2)[..., None], picked, MISSING).swapaxes(2, 3)

    def by_span(self, cells: Ints) -> Ints:
        """Periods × variables, the last two axes, become spans × variables."""
        spare = np.full((*cells.shape[:-2], 1, cells.shape[-1]), MISSING)
        inside = np.concatenate([cells, spare], axis=-2)[..., self.members, :]
        return inside.reshape(*inside.shape[:-2], -1)

    def at_span_ends(self, counts: Ints) -> Ints:
        """Rows × spans become rows × periods."""
        cells = np.zeros((len(counts), self.n_days), np.int64)
        if self.overlaps and not self.counted.all():
            np.add.at(cells.T, self.ends, counts.T)
        else:
            cells[:, self.ends] = counts
        return cells


def scopes_of(
    rule: Rule,
    timeline: Timeline,
    spans: Callable[[int], list[Span]] | None = None,
    groups: list[Group] | None = None,
) -> Iterator[Scope]:
    """One for all, unless people have shifts of their own."""
    problem, alike = timeline.problem, defaultdict(list)
    spans = spans or partial(timeline.spans, rule.per)
    for worker in rule.workers(problem):
        alike[problem.calendar.first_slot(worker) if rule.per == "shift" else None].append(worker)
    for who in alike.values():
        yield Scope(rule, timeline, who, spans(who[0]), groups or rule.groups(problem))


def carried_on(symbols: Ints) -> Ints:
    """Along the last axis, each cell with no group takes the last one before it."""
    latest = np.maximum.accumulate(np.where(symbols == NO_GROUP, 0, np.arange(symbols.shape[-1])), axis=-1)
    return np.take_along_axis(symbols, latest, axis=-1)


def running_sums(values: np.ndarray) -> np.ndarray:
    """Along the last axis, from a first sum of 0."""
    sums = np.zeros(
        (*values.shape[:-1], values.shape[-1] + 1), np.int32 if values.dtype == bool else values.dtype
    )
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums
