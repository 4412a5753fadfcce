"""What each command does with its arguments."""

import json
import logging
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rotation_core.cli import terminal
from rotation_core.cli.as_json import as_json, reading_as_json
from rotation_core.errors import InputError
from rotation_core.solvers import trace
from rotation_core.workbook import jobs
from rotation_core.workbook.export.folder import export
from rotation_core.workbook.offline import read_on_file, run_on_file, write_setup
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.summary import notes_said_before
from rotation_core.workbook.pages.wall import file_stem
from rotation_core.workbook.painting.saving import unused_name
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.reading.proposal import LAYOUT, read_plan
from rotation_core.workbook.settings import SETTINGS, Values
from rotation_core.workbook.sources.cells import book_of

# Each job, and the end of its output's name. `check` writes a workbook only when asked.
_JOBS: dict[str, tuple[jobs.Job, str | None]] = {
    "inputs": (jobs.more_inputs, "inputs"),
    "solve": (jobs.solve_plan, "schedule"),
    "frontier": (jobs.sweep_plan, "trade-off"),
    "compare": (jobs.compare_plan, "compare"),
    "check": (jobs.check_plan, None),
    "replan": (jobs.replan_plan, "replan"),
    "next": (jobs.next_plan, "next"),
    "train": (jobs.train_plan, "training"),
    "report": (jobs.report_plan, "report"),
    "print": (jobs.print_plan, "print"),
}


def perform(options: Namespace) -> bool:
    """False if a check found violations."""
    if options.command in _JOBS:
        return _on_a_file(options)
    if options.command == "export":
        return _export(options)
    if options.command == "setup":
        output = options.output or unused_name(options.input.with_name(f"{options.input.stem}-setup.xlsx"))
        proposal = write_setup(options.input, output, _flags(options), options.encoding)
        if options.json:
            print(json.dumps(reading_as_json(proposal)))
        _say(f"Wrote {output}\nCheck its Setup sheet, save it, and solve that file.")
        return True
    if options.command == "read":
        proposal = read_on_file(options.input, _flags(options), options.encoding)
        print(
            json.dumps(reading_as_json(proposal))
            if options.json
            else "\n".join(terminal.reading_lines(proposal))
        )
        return True
    output = options.output or unused_name(Path(f"rotation-{options.command}.xlsx"))
    if options.command == "template":
        if output.exists():
            raise InputError(
                f"{output} already exists, and may hold your work. Delete it, or choose another name."
            )
        blank = templates.blank(options.workers, options.tasks, options.days, full=options.full)
        pages = templates.TEMPLATES[options.example]() if options.example else blank
    elif options.command == "demo":
        inputs = templates.demo()
        plan = read_plan(book_of(*(page.as_sheet() for page in inputs)))
        outcomes = [job(plan, None) for job in (jobs.solve_plan, jobs.sweep_plan, jobs.compare_plan)]
        pages = [page for outcome in outcomes for page in outcome.pages()] + inputs
        _say(outcomes[0].message)
    else:
        from rotation_core.workbook.pages.study import study_pages

        with _progress() as progress:
            pages = study_pages(progress)
    save_pages(pages, output)
    _say(f"Wrote {output}")
    return True


def _on_a_file(options: Namespace) -> bool:
    job, ending = _JOBS[options.command]
    output = options.output
    if not output and ending and not options.json:
        output = unused_name(options.input.parent / f"{options.input.stem}-{ending}.xlsx")
    outcome = _run(job, options, output)
    if output:
        _say(f"Wrote {output}")
    return not (options.command == "check" and outcome.schedule and outcome.schedule.violations)


def _export(options: Namespace) -> bool:
    outcome = _run(jobs.print_plan, options, None)
    assert outcome.schedule is not None
    folder = options.output or unused_name(options.input.with_name(f"{file_stem(outcome.plan)}-export"))
    if options.output or not options.json:
        _say(export(outcome.plan, outcome.schedule, folder, options.input))
    return True


def _run(job: jobs.Job, options: Namespace, output: Path | None) -> Outcome:
    settings = _flags(options) | {"encoding": options.encoding}
    person = terminal if terminal.can_ask() and not options.json else None
    with _explaining() if options.explain else _progress() as progress:
        arguments: Values = {"dates": (options.first, options.last)} if job is jobs.report_plan else {}
        arguments |= {"titles": options.sheet or ()} if job is jobs.more_inputs else {}
        outcome = run_on_file(job, options.input, output, settings, progress, person, **arguments)
    known = notes_said_before(outcome.plan)
    for line in [f"Read: {outcome.plan.reading}.", *(one for one in outcome.remarks if one not in known)]:
        _say(line)
    if options.json:
        print(json.dumps(as_json(outcome), allow_nan=False))
    elif outcome.message:
        _say(outcome.message)
    return outcome


def _flags(options: Namespace) -> Values:
    return {key: getattr(options, key) for key in (*SETTINGS, LAYOUT)}


def _say(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def _explaining() -> Iterator[None]:
    """The trace takes the place of the line of progress."""
    handler, level = logging.StreamHandler(), trace.log.level
    trace.log.addHandler(handler)
    trace.log.setLevel(logging.INFO)
    try:
        yield
    finally:
        trace.log.removeHandler(handler)
        trace.log.setLevel(level)


@contextmanager
def _progress() -> Iterator[jobs.Progress]:
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda line: print(f"\r{line[:78]:78}", end="", file=sys.stderr, flush=True)
    finally:
        print(f"\r{'':78}\r", end="", file=sys.stderr, flush=True)
