"""A rule as the solvers see it: the cells that break it, and the linear rows that forbid that.

Each kind of rule has a file in this folder, which registers its form with `form_of`. No solver names a kind,
except to take a shortcut.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotation_core.model.arrays import Bools, Ints
from rotation_core.model.timeline import Timeline
from rotation_core.rules.rule import Group, Rule
from rotation_core.solvers.forms.rows import Rows
from rotation_core.solvers.forms.scope import Scope
from rotation_core.solvers.forms.window import Layout, Window, count

NO_LIMIT = 10**6


class Cap(NamedTuple):
    """Worker who[n] spends at most most[n] periods on the tasks."""

    who: Ints
    tasks: Group
    most: Ints


class Limit(ABC):
    """Periods count from the first one that is open.

    Attributes:
        packing: every row is a sum of cells with positive weights, so doing less never breaks it.
        is_personal: it looks at each worker's row alone.
        weight: 0 for a must.
        reach: a breach may be mended this many periods before the one on which it is counted.
        least_run: how long a run on a task must last.
        limits_repeats: it only limits how often or how soon someone has the same task again.
        ties_neighbours: it only ties each period to those next to it.
        least_gap: the periods that must pass before the same task again.
        is_a_plain_count: it only counts periods, so an LP loses little by having it as a row.
    """

    packing = True
    is_personal = True
    weight = 0
    reach = 0
    least_run = 1
    limits_repeats = False
    ties_neighbours = False
    least_gap = 0
    is_a_plain_count = False

    @abstractmethod
    def breaches(self, rows: Ints, who: Ints) -> Ints | Bools:
        """The breaches on each cell, if worker who[n] follows rows[n]. Unless personal, it needs everyone."""

    @abstractmethod
    def write(self, rows: Rows) -> None:
        """Add the limit's rows to a program."""

    def pressure(self, schedule: Ints, rows: Ints, who: Ints) -> Ints:
        """The breaches that hang on each of `rows`, while everyone else follows `schedule`."""
        return np.asarray(self.breaches(rows, who).sum(axis=1))

    def entries(self, n_tasks: int, n_days: int) -> int:
        """About how many rows each cell stands in, so that a program too large is never built."""
        return 2

    @property
    def share_of_cells(self) -> float:
        """Of all the program's cells, about how many its rows hold."""
        return 1.0

    def bars(self, day: int) -> Bools | None:
        """Workers × tasks: the pairs that the limit keeps apart outright on a day."""
        return None

    def fits(self, layout: Layout) -> bool:
        """Whether `in_window` sees every breach. A limit need not have that."""
        return False

    def in_window(self, window: Window) -> Any:
        """The breaches in each way to fill the window."""
        raise NotImplementedError

    def concerns(self, worker: int) -> bool:
        return True

    def memory(self, rows: Ints, who: Ints, day: int) -> NDArray[Any] | None:
        """For each row, all that its periods before `day` can matter to the later ones.

        A limit need not have that. Where it has, the search can weigh all of a worker's valid rows at once.
        """
        return None

    def by_cell(self, worker: int) -> Ints | None:
        """(Tasks, then no task) × periods: the worker's breaches, where each cell is judged alone."""
        return None

    def own_numbers(self, worker: int) -> Ints:
        """Whatever the limit asks of this worker and not of all whom it concerns."""
        return np.empty(0, np.int64)

    def caps(self) -> list[Cap]:
        """What it allows in all the open periods together, if it says."""
        return []

    def takes_in(self, other: "Limit") -> bool:
        """Do the work of another limit of the same weight too, if it can, which saves time."""
        return False

    def learn_from(self, musts: list["Limit"]) -> None:  # noqa: B027
        """Note what the other limits imply, where that makes this one's rows tighter."""


class ScopedLimit(Limit):
    """A personal limit on the people, tasks and spans of a `Scope`."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def breaches(self, rows: Ints, who: Ints) -> Ints | Bools:
        place = self.scope.place[who]
        if (place >= 0).all():
            return self.breaches_of(rows, place)
        found, mine = np.zeros(rows.shape, np.int64), np.flatnonzero(place >= 0)
        if len(mine):
            found[mine] = self.breaches_of(rows[mine], place[mine])
        return found

    def fits(self, layout: Layout) -> bool:
        return layout.holds_spans(self.scope.block_length) and bool(self.scope.counted.all())

    def in_window(self, window: Window) -> Any:
        place = self.scope.place[window.who]
        found = [self.in_span(cells, place) for cells in window.spans(self.scope.block_length or 1)]
        return count(found) * (place >= 0) if found else 0

    @property
    def share_of_cells(self) -> float:
        return self.scope.share_of_cells

    def concerns(self, worker: int) -> bool:
        return bool(self.scope.place[worker] >= 0)

    def memory(self, rows: Ints, who: Ints, day: int) -> NDArray[Any] | None:
        return self.memory_of(rows, self.scope.place[who], day)

    def memory_of(self, rows: Ints, place: Ints, day: int) -> NDArray[Any] | None:
        return None

    def in_span(self, cells: list[Ints], place: Ints) -> Any:
        """As `in_window`, for one whole span."""
        raise NotImplementedError

    @abstractmethod
    def breaches_of(self, rows: Ints, place: Ints) -> Ints | Bools:
        """As `breaches`, where rows[n] is followed by the worker scope.who[place[n]]."""


@singledispatch
def form_of(rule: Rule, timeline: Timeline, is_must: bool) -> Iterator[Limit]:
    """The limits that say what `rule` says. A preference may be tried as a must."""
    raise NotImplementedError(f"the rule {rule.keyword} has no form for the solvers")


def days_into_run(line: Ints) -> Ints:
    """For each cell, how many equal cells stand right before it."""
    day = np.arange(line.shape[1])
    starts = np.zeros(line.shape, np.int64)
    starts[:, 1:] = (line[:, 1:] != line[:, :-1]) * day[1:]
    return np.asarray(day - np.maximum.accumulate(starts, axis=1))


def for_everyone(scope: Scope, most: int) -> Ints:
    return np.where(scope.place >= 0, most, NO_LIMIT)
