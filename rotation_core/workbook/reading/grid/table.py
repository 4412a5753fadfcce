"""The table of people and tasks, whichever way it was laid out: where each pair's entry stands."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rotation_core.model.arrays import Bools, Floats, Ints
from rotation_core.workbook.layout.ranges import Areas
from rotation_core.workbook.layout.table import Source, Table
from rotation_core.workbook.reading.grid.legend import Legend
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheets.workers_and_tasks import Details
from rotation_core.workbook.sources.cells import Corners, Sheet, Spot, Value, address, text_of
from rotation_core.workbook.values.names import Names

# The type keeps TRUE apart from 1.
Entry = tuple[type, Value]
BLANK: Entry = (type(None), None)


class LeftOut(NamedTuple):
    """A line that is no worker, or no task. `place` is how Use names it."""

    noun: str
    name: str
    reason: str
    place: str


def skipped_among(workers: Iterable[Value], tasks: Iterable[Value], skip: Places) -> list[LeftOut]:
    sides = (("worker", workers), ("task", tasks)) if skip.items else ()
    named = dict.fromkeys((noun, text_of(one)) for noun, cells in sides for one in cells)
    return [LeftOut(noun, name, "as Skip says", name) for noun, name in named if skip.has(name)]


@dataclass
class Grid:
    """`cell_rows` and `cell_columns` say where each pair stands; -1 where a list leaves it out.

    Attributes:
        clues: labels and titles that may say what the values are, the nearest first.
        pairs_only: a list with no values, in which every pair is qualified.
        expiry_spots: by pair, the further cell with the date on which the skill lapses.
        unjudged: the label and first cell of each line of such dates whose skills are not known.
        required_levels: each task's cell in a row such as "Required level".
        leave: each column about days away, with its label and each worker's cell.
        remarks: likewise the columns that were skipped, which may still speak of days away.
        whole: the sheet with what stands around the grid.
        left_out: the rows and columns that were skipped.
        invites_crosses: the sheet carries our own tip, which says to mark skills with x or a tick.
        table: its ranges. `also` are the cells beside those that were used.
    """

    sheet: Sheet
    corners: Corners
    workers: Names
    tasks: Names
    cell_rows: Ints
    cell_columns: Ints
    notes: list[str]
    clues: list[Value] = field(default_factory=list)
    legend: Legend = field(default_factory=Legend)
    worker_details: Details = field(default_factory=dict)
    task_details: Details = field(default_factory=dict)
    pairs_only: bool = False
    expiry_spots: dict[tuple[int, int], Spot] = field(default_factory=dict)
    unjudged: list[tuple[str, Spot]] = field(default_factory=list)
    required_levels: list[Spot] = field(default_factory=list)
    leave: list[tuple[str, list[Spot]]] = field(default_factory=list)
    remarks: list[tuple[str, list[Spot]]] = field(default_factory=list)
    whole: Sheet | None = None
    times_listed: dict[str, int] = field(default_factory=dict, kw_only=True)
    left_out: list[LeftOut] = field(default_factory=list)
    is_coloured: bool = False
    invites_crosses: bool = False
    table: Table | None = None
    also: Areas = ()

    @property
    def source(self) -> str:
        return f"{self.sheet.name}!{address(*self.corners[:2])}:{address(*self.corners[2:])}"

    @property
    def holds(self) -> str | None:
        return self.table.holds if self.table else None

    @property
    def table_is_told(self) -> bool:
        return self.table is not None and self.table.source is Source.TOLD

    def spots(self) -> Iterator[Spot]:
        return zip(self.cell_rows.ravel().tolist(), self.cell_columns.ravel().tolist(), strict=True)

    @cached_property
    def _coded(self) -> tuple[dict[Entry, int], Ints]:
        codes: dict[Entry, int] = {}
        at = self.sheet.at
        found = [codes.setdefault((type(value := at(*spot)), value), len(codes)) for spot in self.spots()]
        return codes, np.array(found, np.int64).reshape(self.cell_rows.shape)

    @cached_property
    def entries(self) -> dict[Entry, Spot]:
        """Each different value, and where it first stands."""
        codes, found = self._coded
        first = np.unique(found, return_index=True)[1]
        spots = zip(
            self.cell_rows.ravel()[first].tolist(), self.cell_columns.ravel()[first].tolist(), strict=True
        )
        return dict(zip(codes, spots, strict=True))

    def where(self, holds: dict[Entry, bool]) -> Bools:
        return np.asarray(self.by_pair({entry: float(is_so) for entry, is_so in holds.items()}) == 1)

    def by_pair(self, meanings: dict[Entry, float]) -> Floats:
        """Workers × tasks. An entry without a meaning is NaN."""
        codes, found = self._coded
        return np.array([meanings.get(entry, np.nan) for entry in codes], np.float64)[found]
