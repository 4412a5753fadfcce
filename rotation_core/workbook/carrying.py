"""The written workbook is the one that people go on with. So it is their own, with the results added."""

import io
from dataclasses import replace
from itertools import count
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from rotation_core.words import listed
from rotation_core.workbook.ownership import (
    KEPT,
    OUTDATED_BY_A_SCHEDULE,
    Tag,
    digest_of,
    tags_in,
)
from rotation_core.workbook.pages.copies import copy_of
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.pages.schedule import remarks_beside
from rotation_core.workbook.pages.sections import charts_on
from rotation_core.workbook.painting.into_workbook import Revision, TheirWorkbook
from rotation_core.workbook.painting.package import CannotEdit
from rotation_core.workbook.painting.saving import new_workbook
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.sheet_roles import GRID_ROLES, role_of
from rotation_core.workbook.saved_settings import saving
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Book, split_reference


def save_with_inputs(plan: Plan, results: list[Page], path: Path) -> list[str]:
    """Returns what the user should know of what was carried."""
    if plan.book.xlsx is not None:
        try:
            theirs = TheirWorkbook(plan.book.xlsx)
            revision = _revision(plan, results, theirs)
            theirs.save(revision, content := io.BytesIO())
        except (CannotEdit, BadZipFile, ExpatError, LookupError, ValueError):
            pass
        else:
            with new_workbook(path) as file:
                file.write(content.getvalue())
            notes = ["Not carried: the macros, which an .xlsx file cannot hold."] if theirs.has_macros else []
            return notes + _moved(revision)
    revision = _revision(plan, results, None)
    save_pages([*revision.results, *_copies(plan, revision), *revision.inputs], path)
    if plan.grid.sheet.delimiter:
        return []
    lost = "Only values were carried, not formulas, formats, comments or charts."
    return [f"{lost} To keep those, first save the workbook from Excel as .xlsx.", *_moved(revision)]


def _revision(plan: Plan, results: list[Page], theirs: TheirWorkbook | None) -> Revision:
    book, saved = plan.book, saving(plan.book, plan.settings, _settings_to_keep(plan))
    revision = Revision([], saved.pages, saved.cells)
    for key, label in (("max_consecutive", "B_m"), ("max_total", "T_m")):
        # A flag replaced each worker's own limit.
        for sheet, *spot in (
            plan.grid.worker_details.get(label, {}).values() if key in plan.settings.overridden else ()
        ):
            revision.cells.setdefault(sheet.name, {})[spot[0], spot[1]] = None
    by_role = {page.role: page for page in results}
    for tag in (tag for tag in tags_in(book.names) if tag.title in book.titles):
        if tag.role in by_role or ("schedule" in by_role and tag.role in OUTDATED_BY_A_SCHEDULE):
            _retire(revision, book, tag, by_role.get(tag.role), theirs)
    taken = {
        title.casefold(): title
        for title in book.titles
        if title not in revision.dropped | set(revision.set_aside)
    }
    for page in results:
        title = taken.get(page.title.casefold())
        if title == plan.grid.sheet.name:
            page = replace(page, title=_free_title(book, page.title, "rotation"))
        elif title:
            revision.renamed[title] = _free_title(book, title, "original")
        revision.results.append(page)
    return revision


def _retire(revision: Revision, book: Book, tag: Tag, new: Page | None, theirs: TheirWorkbook | None) -> None:
    """An old result goes, unless that would lose something that someone added."""
    title = str(tag.title)
    sheet = book.load(title)
    has_comments = theirs is not None and theirs.has_comments(title)
    has_drawings = theirs is not None and theirs.count_drawings(title) > charts_on(sheet)
    is_edited = has_comments or tag.digest != digest_of(sheet)
    remarks = (
        remarks_beside(sheet, new)
        if new and new.title == title and tag.role in ("schedule", "past")
        else None
    )
    if not has_drawings and is_edited and remarks is not None and (theirs or not remarks):
        revision.dropped.add(title)
        if remarks or has_comments:
            revision.remarks[title] = remarks
    elif new is None and theirs and theirs.is_referred_to(title):
        return
    elif has_drawings or (is_edited and tag.role != "questions"):
        revision.set_aside[title] = _free_title(book, title, "edited")
    else:
        revision.dropped.add(title)


def _settings_to_keep(plan: Plan) -> Values:
    settings, grid = plan.settings, plan.grid
    values = {key: settings.values[key] for key in settings.overridden if key != "maximize"}
    if "start_date" in values:
        values["start_date"] = plan.periods.dates[0]
    if grid.sheet.delimiter:
        area = split_reference(f"Sheet!{(values.get('grid') or '').rpartition('!')[2].upper()}")
        values["grid"] = area and grid.source.replace(grid.sheet.name, plan.tables.kind.capitalize(), 1)
    elif role_of(grid.sheet.name) not in (None, *GRID_ROLES) and not settings.values["grid"]:
        values["grid"] = grid.sheet.name
    is_plain = grid.sheet.delimiter or role_of(grid.sheet.name) == plan.tables.kind.capitalize()
    if (
        not is_plain
        and not settings.values["table"]
        and not ("maximize" in settings.homes and "maximize" not in settings.overridden)
    ):
        # The file's name may have been the clue, and the new file has another.
        values["table"] = plan.tables.kind
    if "maximize" in settings.overridden and "maximize" in settings.homes:
        values["maximize"] = settings.values["maximize"]
    return values | dict.fromkeys(settings.spent)


def _copies(plan: Plan, revision: Revision) -> list[Page]:
    pages, titles = [], revision.renamed | revision.set_aside
    roles = {tag.title: tag.role for tag in tags_in(plan.book.names)} | dict.fromkeys(
        revision.set_aside, KEPT
    )
    for title in (title for title in plan.book.titles if title not in revision.dropped):
        sheet = plan.book.load(title).edited(revision.cells.get(title, {}))
        page = copy_of(
            sheet, plan.tables.kind.capitalize() if sheet.delimiter else titles.get(title, title), plan
        )
        pages.append(replace(page, role=roles.get(title)))
    return pages


def _moved(revision: Revision) -> list[str]:
    titles = revision.renamed | revision.set_aside
    return (
        [f"Kept under a new name: {listed(f'{old} as {new}' for old, new in titles.items())}."]
        if titles
        else []
    )


def _free_title(book: Book, title: str, remark: str) -> str:
    taken = {one.casefold() for one in book.titles}
    choices = (
        f"{title.partition(' (')[0]} ({remark}{f' {number}' if number > 1 else ''})" for number in count(1)
    )
    return next(choice for choice in choices if choice.casefold() not in taken)
