"""The one reader: propose a reading, and gather all that must be asked about it.

Any step may raise a question. Its likeliest choice is then assumed and the book is read again, so that the
later questions come out too, and can all be asked at once.
"""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from rotation_core.errors import InputError
from rotation_core.explaining.explain import gap_in_skills
from rotation_core.workbook.layout.writing import read_layout
from rotation_core.workbook.questions import Choice, Question, QuestionError, choice
from rotation_core.workbook.reading.plan import Needs, Plan, plan_from, table_reader
from rotation_core.workbook.reading.sheets.settings import Settings, with_answers
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.sources.cells import Book, Sheet

_MOST_QUESTIONS = 25
# Among the overrides, the keys that are no settings.
LAYOUT, DATES = "layout", "dates of the schedule"
# Reads what a job needs besides the plan, such as the schedule, and so may raise questions too.
Further = Callable[[Plan], object] | None


@dataclass
class Proposal:
    """`plan` is the likeliest reading. Without one, `error` or an open question says why.

    `reader` knows the tables that were used, as far as the reading got.
    """

    plan: Plan | None = None
    questions: list[Question] = field(default_factory=list)
    error: InputError | None = None
    reader: TableReader | None = None

    @property
    def notes(self) -> list[str]:
        return self.plan.notes + self.plan.warnings if self.plan else [str(self.error)] if self.error else []


def propose(
    book: Book,
    overrides: Mapping[str, Any] | None = None,
    *,
    past: Mapping[str, Sheet] | None = None,
    further: Further = None,
    needs_a_schedule: bool = False,
    is_script: bool = False,
    offers_gaps: bool = True,
    guesses_days: bool = False,
) -> Proposal:
    """`overrides` replace settings, and may give a layout.

    `past` replaces the book's Past days and Totals.
    """
    overrides = dict(overrides or {})
    dates = overrides.pop(DATES, ())
    layout = read_layout(given) if (given := overrides.pop(LAYOUT, None)) else None
    if layout:
        overrides = with_answers(
            layout.settings, {key: one for key, one in overrides.items() if one is not None}
        )
    proposal, assumed = Proposal(), list[Choice]()
    while len(proposal.questions) < _MOST_QUESTIONS:
        try:
            settings = Settings()
            settings.override(overrides)
            for answer in assumed:
                settings.assume(answer.settings)
            proposal.reader = table_reader(book, settings, layout)
            proposal.reader.given = layout
            with _collector_paused():
                plan = plan_from(proposal.reader, past or {}, Needs(needs_a_schedule, guesses_days, dates))
            if further:
                further(plan)
        except QuestionError as asked:
            question = asked.questions[0]
            if question in proposal.questions:
                break
            proposal.questions.append(question)
            if question.is_open:
                break
            assumed.append((is_script and question.for_a_script) or question.choices[0])
        except InputError as error:
            proposal.error = error
            break
        else:
            proposal.plan = plan
            if offers_gaps and not is_script:
                proposal.questions += _offer_gaps(plan)
            break
    return proposal


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large rota makes a million small tuples, and scanning them again and again takes half of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_plan(
    book: Book,
    overrides: Mapping[str, Any] | None = None,
    past: Mapping[str, Sheet] | None = None,
    *,
    further: Further = None,
) -> Plan:
    return for_a_script(
        propose(book, overrides, past=past, further=further, needs_a_schedule=bool(further), is_script=True)
    )


def for_a_script(proposal: Proposal) -> Plan:
    """A script cannot be asked. It gets every question at once, or a warning."""
    if any(not question.for_a_script for question in proposal.questions):
        raise QuestionError(sorted(proposal.questions, key=lambda question: bool(question.for_a_script)))
    if proposal.plan is None:
        raise proposal.error or QuestionError(proposal.questions)
    proposal.plan.warnings += map(_warning, proposal.questions)
    return proposal.plan


def _warning(question: Question) -> str:
    assert question.for_a_script is not None
    others = [one for one in question.choices if one is not question.for_a_script][:2]
    ways = "; or ".join(f"{one.command_line} ({one.label})" for one in others)
    return (
        f'Warning: {question.text} Taken as "{question.for_a_script.label}". If that is wrong, give {ways}.'
    )


def _offer_gaps(plan: Plan) -> list[Question]:
    values = plan.settings.values
    if (
        values["allow_gaps"] is not None
        or values["best_effort"]
        or not (reason := gap_in_skills(plan.problem))
    ):
        return []
    choices = (
        choice("Plan the rest, and show the places left empty", allow_gaps="yes"),
        choice("Stop, so that I can mend it", allow_gaps="no"),
    )
    return [Question(f"{reason}. Plan the rest?", choices, for_a_script=choices[1])]
