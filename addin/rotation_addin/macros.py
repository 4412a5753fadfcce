"""The buttons. VBA calls each of these by name, with no arguments."""

from functools import partial

from rotation_addin.live_plan import read_live_plan, save_layout, show_setup, these_are
from rotation_addin.rescue import folders_for
from rotation_addin.session import Button, Session
from rotation_core.workbook import jobs
from rotation_core.workbook.export.folder import export
from rotation_core.workbook.layout.telling import NOT_USED
from rotation_core.workbook.outcome import Outcome
from rotation_core.workbook.ownership import OUTDATED_BY_A_SCHEDULE
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.schedule import holds_only_the_schedule
from rotation_core.workbook.pages.wall import file_stem
from rotation_core.workbook.painting.saving import unused_name
from rotation_core.workbook.saved_settings import saving


@Button
def new_plan(session: Session) -> None:
    _fill_new_workbook(session, templates.blank())


@Button
def example(session: Session) -> None:
    _fill_new_workbook(session, templates.demo())


@Button
def floor_example(session: Session) -> None:
    _fill_new_workbook(session, templates.shop_floor())


@Button
def show_help(session: Session) -> None:
    from rotation_addin.help_page import help_page

    _fill_new_workbook(session, [help_page()])


def _add_inputs(titles: tuple[str, ...], session: Session) -> None:
    outcome = jobs.more_inputs(read_live_plan(session, jobs.more_inputs), titles=titles)
    added = session.add_inputs([page for page in outcome.inputs if not session.has_added(page.title)])
    if shown := added or [title for title in titles if session.has_sheet(title)]:
        session.end_on(shown[0])
    if not (titles and shown):
        session.notices.append(outcome.message)


more_inputs = Button(partial(_add_inputs, ()))
add_absences = Button(partial(_add_inputs, ("Absences",)))
add_rules = Button(partial(_add_inputs, ("Rules",)))
add_tasks = Button(partial(_add_inputs, ("Tasks",)))
add_workers = Button(partial(_add_inputs, ("Workers",)))
add_headcount = Button(partial(_add_inputs, ("Headcount",)))
add_pins = Button(partial(_add_inputs, ("Pins",)))
add_skills = Button(partial(_add_inputs, ("Skills",)))
add_changes = Button(partial(_add_inputs, ("Changes",)))
add_moves = Button(partial(_add_inputs, ("Moves",)))
add_more_settings = Button(partial(_add_inputs, ("More settings",)))


@Button
def set_up(session: Session) -> None:
    show_setup(session)


@Button
def these_are_people(session: Session) -> None:
    these_are(session, "people")


@Button
def these_are_tasks(session: Session) -> None:
    these_are(session, "tasks")


@Button
def these_are_dates(session: Session) -> None:
    these_are(session, "dates")


@Button
def these_are_entries(session: Session) -> None:
    these_are(session, "cells")


@Button
def these_are_not_used(session: Session) -> None:
    these_are(session, NOT_USED)


@Button
def solve(session: Session) -> None:
    plan = read_live_plan(session, jobs.solve_plan)
    _show_schedule(session, jobs.solve_plan(plan, session.progress))


@Button
def trade_off(session: Session) -> None:
    _show(session, jobs.sweep_plan(read_live_plan(session, jobs.sweep_plan), session.progress))


@Button
def compare(session: Session) -> None:
    _show(session, jobs.compare_plan(read_live_plan(session, jobs.compare_plan), session.progress))


@Button
def check(session: Session) -> None:
    outcome = jobs.check_plan(read_live_plan(session, jobs.check_plan), session.progress)
    assert outcome.roster is not None
    session.notices += [outcome.message, *outcome.cautions]
    pages = session.hold(outcome.pages(), outcome.plan)
    marked = next(page for page in pages if page.role in ("schedule", "checked"))
    ours = session.tag_of("schedule")
    is_whole = ours and holds_only_the_schedule(outcome.roster, marked) and not session.has_additions(ours)
    title = session.show(marked, holds_the_edits=bool(is_whole))
    for page in (page for page in pages if page is not marked):
        session.show(page)
    save_layout(session, outcome.plan, pages)
    for role in ("days", "slips"):
        session.retire(role)
    session.end_on(title)


@Button
def replan(session: Session) -> None:
    outcome = jobs.replan_plan(read_live_plan(session, jobs.replan_plan), session.progress)
    session.notices.append(outcome.message)
    _show_schedule(session, outcome, tell_breaches=False)
    if "replan_from" in (settings := outcome.plan.settings).homes:
        session.write_settings(saving(session.cells, settings, {"replan_from": None}).cells, [])


@Button
def next_period(session: Session) -> None:
    plan = read_live_plan(session, jobs.next_plan)
    outcome = jobs.next_plan(plan, session.progress)
    _show_schedule(session, outcome)
    settings = outcome.plan.settings
    changes = {
        key: settings.values[key]
        for key in ("replan_from", "start_date", "days")
        if plan.settings.values[key]
    }
    saved = saving(
        session.cells, plan.settings, changes | {key: settings.values[key] for key in settings.guessed}
    )
    session.write_settings(
        saved.cells, [page for page in saved.pages if plan.stands and not session.has_sheet(page.title)]
    )
    if plan.periods.dates[:1] != outcome.plan.periods.dates[:1] and not plan.stands:
        moved = f"Start date moved from {plan.periods.dates[0]} to {outcome.plan.periods.dates[0]}."
        session.changes_told.append(moved)


@Button
def train(session: Session) -> None:
    _show(session, jobs.train_plan(read_live_plan(session, jobs.train_plan)))


@Button
def report(session: Session) -> None:
    outcome = jobs.report_plan(read_live_plan(session, jobs.report_plan))
    # The dates that were typed on the old one are on the new one too.
    session.end_on(session.show(session.hold(outcome.pages(), outcome.plan)[0], keeps_edits=False))


@Button
def print_pages(session: Session) -> None:
    _show(session, _as_it_stands(session))


@Button
def calendars(session: Session) -> None:
    outcome = _as_it_stands(session)
    assert outcome.schedule is not None
    folder = unused_name(next(folders_for(session.book)) / f"{file_stem(outcome.plan)}-export")
    session.notices.append(export(outcome.plan, outcome.schedule, folder))


def _as_it_stands(session: Session) -> Outcome:
    outcome = jobs.print_plan(read_live_plan(session, jobs.print_plan))
    session.notices += outcome.cautions
    return outcome


def _fill_new_workbook(session: Session, pages: list[Page]) -> None:
    """VBA has just added the workbook. Its empty sheets go; anything else stays."""
    empty = [title for title in session.cells.titles if not session.cells.load(title).rows]
    session.end_on(session.add_inputs(session.hold(pages))[0])
    if len(empty) == len(session.cells.titles):
        for title in empty:
            session.drop(title)


def _show_schedule(session: Session, outcome: Outcome, tell_breaches: bool = True) -> None:
    if tell_breaches and outcome.schedule and outcome.schedule.violations:
        session.notices.append(outcome.message)
    session.notices += outcome.cautions
    shown = {page.role for page in _show(session, outcome)}
    for role in OUTDATED_BY_A_SCHEDULE:
        if role not in shown:
            session.retire(role)


def _show(session: Session, outcome: Outcome) -> list[Page]:
    pages = session.hold(outcome.pages(), outcome.plan)
    first, *_ = [session.show(page) for page in pages]
    if outcome.schedule or outcome.points:
        save_layout(session, outcome.plan, pages)
    session.end_on(first)
    return pages
