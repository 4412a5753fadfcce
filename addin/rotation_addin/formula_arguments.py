"""How a formula's arguments arrive: as cells that know their place, so that a message can name one."""

from typing import Any

import numpy as np
from xlwings.conversion import Accessor, Pipeline, ValueAccessor

from rotation_addin.live_source import read_cells
from rotation_addin.native import named_errors
from rotation_core.errors import InputError
from rotation_core.workbook.sources.cells import Sheet, Value, sheet_of


class Placed(Accessor):  # type: ignore[misc]
    """An xlwings converter. It hands on the range itself, or the rows of a typed or computed value."""

    @classmethod
    def reader(cls, options: dict[str, Any]) -> Any:
        def take(context: Any) -> None:
            if context.range is not None:
                context.value = context.range
                return
            ValueAccessor.reader({"ndim": 2, "err_to_str": True})(context)
            # VBA may pass a typed number as a whole one, and errors are far below zero.
            context.value = [
                named_errors([float(one) if type(one) is int and one > -(2**30) else one for one in row])
                for row in context.value
            ]

        return Pipeline([take])


def as_sheet(name: str, given: Any) -> Sheet:
    if hasattr(given, "sheet"):
        return read_cells(given)
    rows = given.tolist() if isinstance(given, np.ndarray) else given
    rows = rows if isinstance(rows, list | tuple) else [rows]
    if not all(isinstance(row, list | tuple) for row in rows):
        rows = [rows]
    return sheet_of(name, rows)


def values_in(name: str, given: Any) -> list[Value]:
    """Every cell of a row or column, blanks included."""
    if hasattr(given, "sheet"):
        sheet, top, left, shape = read_cells(given), given.row - 1, given.column - 1, given.shape
    else:
        sheet, top, left, shape = as_sheet(name, given), 0, 0, np.atleast_2d(np.array(given, object)).shape
    if min(shape) > 1 or max(shape) > 2**16:
        raise InputError(f"{name} must be one cell, or one cell for each worker.")
    return [sheet.value(top + row, left + column) for row, column in np.ndindex(shape)]
