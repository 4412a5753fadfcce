"""What the guesser and the reader of a grid are both given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rotation_core.errors import InputError
from rotation_core.workbook.layout.table import Table
from rotation_core.workbook.layout.words import Words
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Value


class NoGridError(InputError):
    """The sheet holds nothing like a grid, as against a grid with a fault in it."""


@dataclass(frozen=True)
class Context:
    """What the rest of the workbook says.

    `clues` are titles, and `workers` the names that other sheets use. `own_words` are those of the Layout,
    and `words` also have what settings say.
    """

    values: Values
    clues: list[Value]
    workers: set[str]
    words: Words
    own_words: Mapping[str, str]


class Guess(NamedTuple):
    """A grid's ranges, with what the guesser passed over."""

    table: Table
    notes: list[str]
    left_out: list[LeftOut]
