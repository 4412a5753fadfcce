"""The plan in an open workbook: the grid that is selected, the questions about it, and their answers."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rotation_addin.excel import selection_in
from rotation_addin.live_book import LiveBook
from rotation_addin.live_source import area_of
from rotation_core.errors import InputError
from rotation_core.options import FIRST_DAYS
from rotation_core.words import counted
from rotation_core.workbook.ownership import GRID_NAME
from rotation_core.workbook.pages.page import name_formula
from rotation_core.workbook.pages.questions import answer_to, answers_on, questions_page
from rotation_core.workbook.questions import Question
from rotation_core.workbook.reading.grid.matrix import NoGridError
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import Further, Proposal, propose
from rotation_core.workbook.reading.sheet_roles import role_of, settings_titles
from rotation_core.workbook.reading.sheets.settings import with_answers
from rotation_core.workbook.saved_settings import saving


class Unanswered(Exception):
    """The Questions sheet is to be shown, and the button has no more to do."""


def read_live_plan(live: LiveBook, further: Further = None, *, offers_gaps: bool = True) -> Plan:
    """A bare grid gets a Settings sheet, since a button has no other way to ask how many days."""
    pointer = {} if further else _selected_grid(live)
    proposing = partial(propose, live.cells, further=further, offers_gaps=offers_gaps)
    plan, answers = _answered(live, pointer, proposing)
    if not plan.settings.values["days"] and not settings_titles(live.cells) and not further:
        plan, more = _answered(live, pointer | answers | {"days": FIRST_DAYS}, proposing)
        answers = with_answers(answers, more) | {"days": FIRST_DAYS}
        live.changes_told.append(
            f"A Settings sheet was added, with {FIRST_DAYS} days and no limits. Set your own there."
        )
    if pointer and "grid" in plan.settings.homes:
        # The selection is remembered by its name, which the setting would overrule.
        live.write_settings(saving(live.cells, plan.settings, {"grid": None}).cells, [])
    if answers:
        saved = saving(live.cells, plan.settings, {key: plan.settings.values[key] for key in answers})
        live.write_settings(saved.cells, saved.pages)
    live.retire("questions", even_if_edited=True)
    return plan


def _answered(
    live: LiveBook, given: dict[str, Any], proposing: Callable[[dict[str, Any]], Proposal]
) -> tuple[Plan, dict[str, Any]]:
    tag = live.tag_of("questions")
    on_the_sheet = answers_on(live.cells.load(str(tag.title))) if tag else {}
    answers: dict[str, Any] = {}
    settled: list[Question] = []
    while (proposal := proposing(with_answers(given, answers))).questions:
        question = proposal.questions[0]
        if question in settled or not (choice := answer_to(question, on_the_sheet)):
            page = questions_page([*settled, *proposal.questions], proposal.plan, on_the_sheet)
            live.end_on(live.show(page, keeps_edits=False))
            raise _stop_for(live, proposal)
        settled.append(question)
        answers = with_answers(answers, choice.settings)
    if proposal.plan is None:
        raise proposal.error or AssertionError("a proposal has a plan, a question or an error")
    return proposal.plan, answers


def _stop_for(live: LiveBook, proposal: Proposal) -> Exception:
    first = proposal.questions[0]
    if first.is_slip:
        way_out = "Mend that, or pick an answer on the Questions sheet. Then press the button again."
        return InputError(f"{first.text}\n{way_out}", sheet=first.sheet, cell=first.cell)
    count = counted(len(proposal.questions), "question")
    live.changes_told.append(f"Please answer {count} on the Questions sheet. Then press the button again.")
    return Unanswered()


def _selected_grid(live: LiveBook) -> dict[str, Any]:
    """A range selected on a sheet of the user's own, as a setting. A defined name remembers it."""
    selection, names = selection_in(live.book), live.cells.names
    title = selection.sheet.name if selection is not None else ""
    if role_of(title) in ("Costs", "Scores"):
        # A press on this sheet means its grid, whatever was selected before.
        names.pop(GRID_NAME, None)
        live.set_name(GRID_NAME, None)
    is_own_sheet = title and not role_of(title) and title not in {tag.title for tag in live.tags}
    if not is_own_sheet or min(selection.shape) < 2 or "," in selection.address:
        return {}
    formula = name_formula(title, area_of(selection))
    proposal = propose(live.cells, {"grid": formula})
    if isinstance(proposal.error, NoGridError) or any(question.is_open for question in proposal.questions):
        # A few cells left selected by chance.
        return {}
    names[GRID_NAME] = formula
    live.set_name(GRID_NAME, formula)
    return {"grid": formula}
