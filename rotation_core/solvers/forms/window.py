"""A few periods running, with every way to fill them at once. See `search/chains.py`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rotation_core.model.arrays import Ints


@dataclass(frozen=True)
class Layout:
    """The plan as a cycle of blocks of periods. A window is two blocks running."""

    blocks: tuple[int, ...]

    @property
    def cycle(self) -> int:
        return sum(self.blocks)

    def holds_spans(self, length: int | None) -> bool:
        return length in (1, self.cycle)

    def holds_any(self, periods: int) -> bool:
        """Whether any so many periods running lie in one window."""
        return periods <= min(self.blocks) + 1


@dataclass(frozen=True)
class Window:
    """`cells` holds, for each period, a task, SPARE or AWAY. They broadcast together, and with `who`.

    A breach belongs to the window in which it ends on or after the index `split`.
    """

    cells: list[Ints]
    who: Ints
    first: int
    split: int

    @property
    def ends(self) -> range:
        return range(self.split, len(self.cells))

    def span_start(self, end: int, length: int | None) -> int:
        """The index at which the span around `end` begins, which may be before the window."""
        return -(10**6) if length is None else end - (self.first + end) % length

    def spans(self, length: int) -> list[list[Ints]]:
        starts = (self.span_start(end, length) for end in self.ends if (self.first + end + 1) % length == 0)
        return [self.cells[start : start + length] for start in starts if start >= 0]


def count(facts: Any) -> Any:
    """How many of some arrays of true and false hold, in each place."""
    return sum((np.asarray(fact, np.int8) for fact in facts), np.zeros((), np.int8))
