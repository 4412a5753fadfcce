"""Workbooks in and out: cells become a plan, and results become pages that two painters draw.

`solve_workbook` is the public interface; the modules in here may change.
"""

import warnings
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rotation_core.model.schedule import Schedule

__all__ = ["solve_workbook"]


def solve_workbook(
    source: str | PathLike[str], output: str | PathLike[str] | None = None, **settings: Any
) -> "Schedule":
    """Solve a workbook or CSV file, and write the results with their inputs to `output` if it is given.

    Keywords override the workbook's settings. They are the command's flags, such as `days_of_rotation=3`.
    `layout` says where the tables are: it is a dict, or the path of a JSON file.
    Where the file can be read in several ways, an InputError gives the questions and their answers. Where a
    reading had to be assumed, a UserWarning says which.
    """
    from rotation_core.workbook.jobs import solve_plan
    from rotation_core.workbook.offline import run_on_file

    outcome = run_on_file(solve_plan, source, output, settings)
    for warning in outcome.plan.warnings:
        warnings.warn(warning.removeprefix("Warning: "), stacklevel=2)
    assert outcome.schedule is not None
    return outcome.schedule
