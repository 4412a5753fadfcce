"""The plan in an open workbook: the grid that is selected, and what Setup says of it."""

from dataclasses import replace
from functools import partial
from typing import Any

from rotation_addin.excel import selection_in
from rotation_addin.live_book import LiveBook
from rotation_addin.live_values import area_of
from rotation_core.errors import InputError
from rotation_core.words import counted
from rotation_core.workbook.jobs import (
    FURTHER_QUESTIONS,
    NEEDING_A_SCHEDULE,
    PLANNING,
    Job,
    more_inputs,
    replan_plan,
    solve_plan,
    train_plan,
)
from rotation_core.workbook.layout.ranges import Unreadable, areas_in
from rotation_core.workbook.layout.table import Source
from rotation_core.workbook.ownership import FORMS, GRID_NAME, digest_of, ever_ours
from rotation_core.workbook.pages import as_read
from rotation_core.workbook.pages.page import Page, name_formula
from rotation_core.workbook.pages.setup_reading import form_on
from rotation_core.workbook.reading.grid.context import NoGridError
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import Proposal, propose
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.saved_layout import layout_to_save
from rotation_core.workbook.saved_lists import saving_all, settings_to_keep
from rotation_core.workbook.setup import Setup, lacks_days, setup_sheet
from rotation_core.workbook.setup_tables import with_selection


class Unanswered(Exception):
    """Setup is to be shown, and the button has no more to do."""


def read_live_plan(live: LiveBook, job: Job | None = None) -> Plan:
    """The plan, once its questions are answered and, for a first plan, Setup has been seen."""
    further = job in NEEDING_A_SCHEDULE
    pointer = {} if further else _selected_grid(live)
    setup = _setup_of(live, pointer, job)
    proposal = setup.read()
    plan, has_been_seen = proposal.plan, bool(setup.form.when)
    is_first = job in PLANNING and plan is not None and lacks_days(plan) and not has_been_seen
    if (
        proposal.questions
        or is_first
        or (isinstance(proposal.error, NoGridError) and (has_been_seen or _has_cells(live)))
    ):
        _show(live, setup.pages(proposal, asks_only=bool(further) and not has_been_seen))
        raise _stop_for(live, proposal)
    if plan is None:
        raise proposal.error or AssertionError("a proposal has a plan, a question or an error")
    values = (
        settings_to_keep(plan, job is replan_plan)
        if has_been_seen or job is replan_plan
        else {
            key: plan.settings.values[key]
            for key in plan.settings.overridden
            if key not in ("means", "replan_from")
        }
    )
    if pointer:
        # The selection is remembered by its name, which the setting would overrule.
        values["grid"] = None
    if any(value is not None or key in plan.settings.homes for key, value in values.items()):
        saved = saving_all(plan, values)
        live.write_settings(saved.cells, saved.pages)
    live.saved_settings = values
    if job not in (*PLANNING, *NEEDING_A_SCHEDULE) and (has_been_seen or setup.settled or job is more_inputs):
        save_layout(live, plan, [])
    for role in FORMS:
        live.retire(role, even_if_edited=True)
    return plan


def _has_cells(live: LiveBook) -> bool:
    """Whether there is anything that could be told to be a table."""
    return any(len(live.cells.load(title).rows) > 1 for title in live.cells.titles if not role_of(title))


def save_layout(live: LiveBook, plan: Plan, pages: list[Page]) -> None:
    page = layout_to_save(plan.reader, live.saved_settings, pages)
    old = live.tag_of(page.role) if page else None
    if page and not (old and digest_of(live.cells.load(str(old.title))) == digest_of(page.as_sheet())):
        live.show(page, keeps_edits=False)


def these_are(live: LiveBook, key: str) -> None:
    """The selected cells are one part of a table. Setup and As read show what follows from that."""
    selection = selection_in(live.book)
    title = selection.sheet.name if selection is not None else ""
    shown = live.tag_of(as_read.ROLE)
    if not title or (title in ever_ours(live.cells.names) and not (shown and shown.title == title)):
        raise InputError("First select the cells, on your own sheet or on As read. Then press These are.")
    try:
        areas = areas_in(selection.address)
    except Unreadable as fault:
        raise InputError(f"The selection {fault}") from None
    if shown and shown.title == title:
        title, areas = as_read.their_cells(live.cells.load(title), areas)
    setup = _setup_of(live, {}, solve_plan)
    form = replace(
        setup.form,
        tables=with_selection(setup.tables_shown(setup.read()), live.cells.load(title), key, areas),
    )
    setup = Setup(live.cells, setup.proposing, {}, form, setup.sheet)
    proposal = setup.read()
    titles = _show(live, setup.pages(proposal))
    live.end_on(titles[-1])
    live.changes_told += (
        [str(proposal.error)] if proposal.error and not isinstance(proposal.error, NoGridError) else []
    )


def show_setup(live: LiveBook) -> None:
    """Filled in from the settings, and from what is on it already."""
    setup = _setup_of(live, _selected_grid(live), solve_plan)
    _show(live, setup.pages(setup.read()))


def _setup_of(live: LiveBook, pointer: dict[str, Any], job: Job | None) -> Setup:
    further = FURTHER_QUESTIONS.get(job) if job else None
    proposing = partial(
        propose,
        live.cells,
        further=further,
        needs_a_schedule=job in NEEDING_A_SCHEDULE,
        offers_gaps=job is not train_plan,
        guesses_days=True,
    )
    return Setup.of(live.cells, proposing, pointer)


def _show(live: LiveBook, pages: list[Page]) -> list[str]:
    live.retire("questions", even_if_edited=True)
    titles = [live.show(page, keeps_edits=False) for page in pages]
    live.end_on(titles[0])
    return titles


def _stop_for(live: LiveBook, proposal: Proposal) -> Exception:
    if proposal.questions and (first := proposal.questions[0]).is_slip:
        way_out = "Mend that, or pick an answer on the Setup sheet. Then press the button again."
        return InputError(f"{first.text}\n{way_out}", sheet=first.sheet, cell=first.cell)
    if proposal.error and not proposal.questions:
        way_out = "Or select its cells and press These are, or type its ranges on the Setup sheet."
        return InputError(f"{proposal.error}\n{way_out}")
    asking = (
        f"answer {counted(len(proposal.questions), 'question')} on" if proposal.questions else "look over"
    )
    live.changes_told.append(f"Please {asking} the Setup sheet. Then press the button again.")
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
    if (
        not is_own_sheet
        or _is_told_on_setup(live)
        or min(selection.shape) < 2
        or {",", ";"} & set(selection.address)
    ):
        return {}
    formula = name_formula(title, area_of(selection))
    proposal = propose(live.cells, {"grid": formula})
    is_told = proposal.reader is None or any(
        table.source is Source.TOLD for table in proposal.reader.layout.tables
    )
    if (
        is_told
        or isinstance(proposal.error, NoGridError)
        or any(question.is_open for question in proposal.questions)
    ):
        # A few cells left selected by chance, or from These are.
        return {}
    names[GRID_NAME] = formula
    live.set_name(GRID_NAME, formula)
    return {"grid": formula}


def _is_told_on_setup(live: LiveBook) -> bool:
    sheet = setup_sheet(live.cells)
    return sheet is not None and any(table.source is Source.TOLD for table in form_on(sheet).tables)
