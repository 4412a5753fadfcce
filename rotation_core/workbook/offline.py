"""Run a job on a file, with no Excel: read it, and write the results with their inputs to another."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rotation_core.errors import InputError
from rotation_core.workbook.carrying import save_with_inputs
from rotation_core.workbook.jobs import FURTHER_QUESTIONS, Job, Progress, train_plan
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.questions import Choice, Question
from rotation_core.workbook.reading.proposal import read_plan, read_with_answers
from rotation_core.workbook.sources.files import read_file


def run_on_file(
    job: Job,
    source: str | PathLike[str],
    output: str | PathLike[str] | None,
    settings: Mapping[str, Any],
    progress: Progress = None,
    ask: Callable[[Question], Choice] | None = None,
) -> Outcome:
    """Without `ask`, the caller is a script."""
    source, target = Path(source), None if output is None else Path(output)
    overrides, further = dict(settings), FURTHER_QUESTIONS.get(job)
    book = read_file(source, overrides.pop("encoding", None))
    if target and target.exists() and target.samefile(source):
        raise InputError(f"The output would replace the input, {source.name}. Choose another output file.")
    if ask:
        plan = read_with_answers(book, overrides, ask, further=further, offers_gaps=job is not train_plan)
    else:
        plan = read_plan(book, overrides, further=further)
    outcome = job(plan, progress)
    if target:
        outcome.cautions += save_with_inputs(outcome.plan, outcome.pages(), target)
    return outcome
