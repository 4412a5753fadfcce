"""Run a job on a file, with no Excel: read it, and write the results with their inputs to another."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from rotation_core.options import GRID_KINDS
from rotation_core.workbook.carrying import save_setup, save_with_inputs
from rotation_core.workbook.jobs import (
    FURTHER_QUESTIONS,
    NEEDING_A_SCHEDULE,
    PLANNING,
    Job,
    Progress,
    train_plan,
)
from rotation_core.workbook.layout.writing import read_layout
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.pages.setup_reading import form_on
from rotation_core.workbook.painting.saving import refuse_to_replace
from rotation_core.workbook.questions import Choice, Question, QuestionError
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import LAYOUT, Proposal, for_a_script, propose
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.setup import Setup, habits_for, lacks_days, left_over, setup_sheet, whole_form_for
from rotation_core.workbook.setup_form import SetupForm
from rotation_core.workbook.sources.cells import Book, book_of
from rotation_core.workbook.sources.files import read_file


class Person(Protocol):
    """Someone who can be asked."""

    def ask(self, question: Question) -> Choice: ...

    def tell(self, fault: str) -> None: ...

    def review(self, form: SetupForm, plan: Plan) -> SetupForm: ...


def run_on_file(
    job: Job,
    source: str | PathLike[str],
    output: str | PathLike[str] | None,
    settings: Mapping[str, Any],
    progress: Progress = None,
    person: Person | None = None,
    **arguments: Any,
) -> Outcome:
    """Without a `person`, the caller is a script. `arguments` are the job's own."""
    overrides, further = dict(settings), FURTHER_QUESTIONS.get(job)
    book = _opened(Path(source), output, overrides.pop("encoding", None))
    has_setup = _has_setup(book)
    proposing = partial(
        propose,
        book,
        further=further,
        needs_a_schedule=job in NEEDING_A_SCHEDULE,
        is_script=not (person or has_setup),
        offers_gaps=job is not train_plan,
        guesses_days=has_setup or (person is not None and job in PLANNING and overrides.get("days") is None),
    )
    setup = Setup.of(book, proposing, overrides)
    if person:
        proposal = setup.read(person.ask)
        plan = _answered(proposal)
        if job in PLANNING and lacks_days(plan) and not has_setup:
            plan = _reviewed(setup, proposal, person)
    else:
        proposal = setup.read()
        if has_setup and proposal.questions:
            proposal = proposing(setup.overrides, is_script=True)
        plan = for_a_script(proposal)
    outcome = job(plan, progress, **arguments)
    outcome.cautions += left_over(plan) if job in PLANNING and not (person or has_setup) else []
    if output:
        outcome.cautions += save_with_inputs(outcome.plan, outcome.pages(), Path(output), outcome.inputs)
    return outcome


def _reviewed(setup: Setup, proposal: Proposal, person: Person) -> Plan:
    """A change to a range or a meaning changes all the rest, so Setup is then shown again."""
    answers = setup.overrides
    while True:
        shown = whole_form_for(proposal)
        shown.habits = habits_for(proposal.plan, setup.form)
        form = person.review(
            replace(shown, tables=list(shown.tables), meanings=list(shown.meanings)), _answered(proposal)
        )
        form.unchanged = shown.tables
        setup = Setup(setup.book, setup.proposing, answers, form)
        is_retold = (form.tables, form.meanings) != (shown.tables, shown.meanings)
        retold = setup.read(person.ask)
        if not is_retold:
            return _answered(retold)
        if retold.plan and not retold.questions:
            proposal, answers = (
                retold,
                {
                    key: one
                    for key, one in setup.overrides.items()
                    if key not in (LAYOUT, "headcount", "habits")
                },
            )
        else:
            person.tell(str(retold.error or retold.questions[0].text))


def read_on_file(source: Path, settings: Mapping[str, Any], encoding: str | None) -> Proposal:
    return proposal_for(read_file(source, encoding), settings)


def proposal_for(book: Book, settings: Mapping[str, Any]) -> Proposal:
    """Whoever gives a layout asks how that reads, and not yet whether it can be staffed."""
    proposing = partial(propose, book, guesses_days=_has_setup(book), offers_gaps=not settings.get(LAYOUT))
    return Setup.of(book, proposing, settings).read()


def write_setup(source: Path, output: Path, settings: Mapping[str, Any], encoding: str | None) -> Proposal:
    """A copy of the file, with Setup in front."""
    book = _opened(source, output, encoding)
    setup = Setup.of(book, partial(propose, book, guesses_days=True), settings)
    if (proposal := setup.read()).plan and proposal.plan.tables.kind in GRID_KINDS:
        # The file's name may have been the clue, and the copy has another.
        asked = {key for question in proposal.questions for one in question.choices for key in one.settings}
        if asked.isdisjoint({"table", "grid"}) and not role_of(proposal.plan.grid.sheet.name):
            settings = {**settings, "table": settings.get("table") or proposal.plan.tables.kind}
    if len(book.titles) == 1 and (sheet := book.load(book.titles[0])).delimiter:
        title = role_of(sheet.name) or "Sheet1"
        book = replace(book_of(replace(sheet, name=title, delimiter=None)), notes=book.notes)
        if settings.get(LAYOUT):
            layout = read_layout(settings[LAYOUT])
            tables = tuple(replace(table, sheets=(title,)) for table in layout.tables)
            settings = {**settings, LAYOUT: replace(layout, tables=tables)}
    book = replace(book, file_name=output.stem)
    setup = Setup.of(book, partial(propose, book, guesses_days=True), settings)
    proposal = setup.read()
    save_setup(book, settings, setup.pages(proposal), output)
    return proposal


def _opened(source: Path, output: str | PathLike[str] | None, encoding: str | None) -> Book:
    book = read_file(source, encoding)
    if output:
        refuse_to_replace(source, Path(output))
    return book


def _has_setup(book: Book) -> bool:
    return (sheet := setup_sheet(book)) is not None and bool(form_on(sheet).when)


def _answered(proposal: Proposal) -> Plan:
    if proposal.questions or proposal.plan is None:
        raise QuestionError(proposal.questions) if proposal.questions else proposal.error or AssertionError()
    return proposal.plan
