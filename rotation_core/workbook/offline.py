"""Run a job on a file, with no Excel: read it, and write the results with their inputs to another."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rotation_core.errors import InputError
from rotation_core.workbook.jobs import Job, Progress
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.pages.inputs import carried_inputs
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.reading.plan import read_plan
from rotation_core.workbook.sources.files import read_file


def run_on_file(
    job: Job,
    source: str | PathLike[str],
    output: str | PathLike[str] | None,
    settings: Mapping[str, Any],
    progress: Progress = None,
) -> Outcome:
    source, target = Path(source), None if output is None else Path(output)
    overrides = dict(settings)
    book = read_file(source, overrides.pop("encoding", None))
    if target and target.exists() and target.samefile(source):
        raise InputError(f"The output would replace the input, {source.name}. Choose another output file.")
    outcome = job(read_plan(book, overrides), progress)
    if target:
        results = outcome.pages()
        inputs = [
            page for page in carried_inputs(outcome.plan) if page.title not in {one.title for one in results}
        ]
        save_pages(results + inputs, target)
    return outcome
