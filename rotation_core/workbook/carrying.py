"""The written workbook is the one that people go on with. So it is their own, with the results added."""

import io
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from rotation_core.words import listed
from rotation_core.workbook import ownership
from rotation_core.workbook.layout.table import Layout
from rotation_core.workbook.layout.writing import read_layout
from rotation_core.workbook.ownership import (
    EARLIER,
    FORMS,
    KEPT,
    OUTDATED_BY_A_SCHEDULE,
    Tag,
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
from rotation_core.workbook.reading import layout_sheet
from rotation_core.workbook.reading.new_rota import NEW_ROTA
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import LAYOUT
from rotation_core.workbook.reading.sheet_roles import (
    settings_titles,
    without_tips,
)
from rotation_core.workbook.reading.sheets.settings import Settings, with_answers
from rotation_core.workbook.saved_layout import layout_to_save
from rotation_core.workbook.saved_lists import saving_all, settings_to_keep
from rotation_core.workbook.saved_settings import SavedSettings, saving
from rotation_core.workbook.settings import Values, list_of
from rotation_core.workbook.sources.cells import Book, split_reference


def save_with_inputs(plan: Plan, results: list[Page], path: Path, more: Sequence[Page] = ()) -> list[str]:
    """Returns what the user should know of what was carried. `more` are input sheets to add."""
    has_schedule = any(page.role == "schedule" for page in results)
    values = settings_to_keep(plan, has_schedule) | _no_longer_as_typed(plan)
    saved = saving_all(plan, values)
    saved.pages += [page for page in more if page.title not in {one.title for one in saved.pages}]
    csv_title = plan.tables.kind.capitalize() if plan.grid.sheet.delimiter else None
    saved.pages += filter(None, [layout_to_save(plan.reader, values, results, csv_title)])
    for key, label in (("max_consecutive", "B_m"), ("max_total", "T_m")):
        # A flag replaced each worker's own limit.
        for sheet, *spot in (
            plan.grid.worker_details.get(label, {}).values() if plan.settings.overridden.get(key) else ()
        ):
            saved.cells.setdefault(sheet.name, {})[spot[0], spot[1]] = None
    return _save(plan.book, plan, results, saved, path)


def save_setup(book: Book, flags: Mapping[str, Any], pages: list[Page], path: Path) -> list[str]:
    """Flags that the form has no cell for are kept as settings."""
    settings = Settings()
    for title in settings_titles(book):
        settings.read_sheet(without_tips(book.load(title)))
    layout = read_layout(flags[LAYOUT]) if flags.get(LAYOUT) else Layout()
    told = {"means": list_of(f"{text} = {said}" for text, said in layout.words.items()), **layout.settings}
    settings.override(
        with_answers(
            told, {key: value for key, value in flags.items() if key != LAYOUT and value is not None}
        )
    )
    return _save(
        book,
        None,
        pages,
        saving(book, settings, {key: settings.values[key] for key in settings.overridden}),
        path,
    )


def _save(book: Book, plan: Plan | None, results: list[Page], saved: SavedSettings, path: Path) -> list[str]:
    if book.xlsx is not None:
        try:
            theirs = TheirWorkbook(book.xlsx)
            revision = _revision(book, results, saved, theirs)
            theirs.save(revision, content := io.BytesIO())
        except (CannotEdit, BadZipFile, ExpatError, LookupError, ValueError):
            pass
        else:
            with new_workbook(path) as file:
                file.write(content.getvalue())
            notes = ["Not carried: the macros, which an .xlsx file cannot hold."] if theirs.has_macros else []
            notes += _moved(revision)
            return notes + [
                f"The table on {old} is now on {new}. Formulas that use it still show the old values."
                for old, new in revision.set_aside.items()
                if theirs.has_tables(old) and old != NEW_ROTA
            ]
    revision = _revision(book, results, saved, None)
    save_pages([*revision.results, *_copies(book, plan, revision), *revision.inputs], path)
    if plan and plan.grid.sheet.delimiter:
        return []
    lost = "Only values were carried, not formulas, formats, comments or charts."
    return [f"{lost} To keep those, first save the workbook from Excel as .xlsx.", *_moved(revision)]


def _revision(
    book: Book, results: list[Page], saved: SavedSettings, theirs: TheirWorkbook | None
) -> Revision:
    """A result makes way for any sheet of theirs, so that whatever points at that sheet still does."""
    revision = Revision([], [], saved.cells)
    tags = [tag for tag in tags_in(book.names) if tag.title in book.titles]
    displaced = {
        tag.role: str(tag.title) for tag in tags if " (rotation" in str(tag.title) and tag.role != EARLIER
    }
    results = [replace(page, title=displaced.get(str(page.role), page.title)) for page in results]
    by_role = {page.role: page for page in results if page.role != EARLIER}
    outdated = OUTDATED_BY_A_SCHEDULE if by_role.keys() & {"schedule", "checked"} else ()
    for tag in tags:
        if tag.role in FORMS or (
            tag.role == layout_sheet.ROLE and any(page.role == tag.role for page in saved.pages)
        ):
            revision.dropped.add(str(tag.title))
        elif tag.role in by_role or tag.role in outdated:
            _retire(revision, book, tag, by_role.get(tag.role), theirs)
    taken = {title.casefold() for title in set(book.titles) - revision.dropped - set(revision.set_aside)}
    for pages, placed in ((results, revision.results), (saved.pages, revision.inputs)):
        for page in pages:
            if page.title.casefold() in taken:
                gone = {*revision.dropped, *revision.set_aside}
                revision.displaced[page.title] = title = _free_title(book, page.title, "rotation", gone)
                page = replace(page, title=title)
            placed.append(page)
    return revision


def _retire(revision: Revision, book: Book, tag: Tag, new: Page | None, theirs: TheirWorkbook | None) -> None:
    """An old result goes, unless that would lose something that someone added."""
    title = str(tag.title)
    sheet = book.load(title)
    has_comments = theirs is not None and theirs.has_comments(title)
    has_objects = theirs is not None and (
        theirs.count_drawings(title) > charts_on(sheet) or theirs.has_tables(title)
    )
    if new and new.keeps_old_as:
        revision.set_aside[title] = _free_title(book, new.keeps_old_as, "")
        return
    if theirs and new and new.copy:
        # Its pictures and tables came from their sheet.
        has_objects = (
            theirs.count_drawings(title) > theirs.count_drawings(new.copy.source)
            if new.copy.source in book.titles
            else has_objects
        )
    is_carried = new is not None and new.copy is not None and new.copy.source == title
    is_edited = has_comments or (ownership.is_edited(tag, sheet) and not is_carried)
    remarks = (
        remarks_beside(sheet, new)
        if new and new.title == title and tag.role in ("schedule", "past")
        else None
    )
    if not has_objects and is_edited and remarks is not None and (theirs or not remarks):
        revision.dropped.add(title)
        if remarks or has_comments:
            revision.remarks[title] = remarks
    elif new is None and theirs and theirs.is_referred_to(title):
        revision.outdated.append(title)
    elif has_objects or is_edited:
        revision.set_aside[title] = _free_title(book, title, "edited")
    else:
        revision.dropped.add(title)


def _no_longer_as_typed(plan: Plan) -> Values:
    """A CSV file's sheet gets a title, and Maximize is saved only where it had a cell."""
    settings, grid, values = plan.settings, plan.grid, Values()
    if grid.sheet.delimiter:
        area = split_reference(f"Sheet!{(settings.values['grid'] or '').rpartition('!')[2].upper()}")
        values["grid"] = area and grid.source.replace(grid.sheet.name, plan.tables.kind.capitalize(), 1)
    if "maximize" in settings.overridden:
        values["maximize"] = settings.values["maximize"] if "maximize" in settings.homes else None
    return values


def _copies(book: Book, plan: Plan | None, revision: Revision) -> list[Page]:
    pages, titles = [], revision.set_aside
    roles = {tag.title: tag.role for tag in tags_in(book.names)} | dict.fromkeys(revision.set_aside, KEPT)
    for title in (title for title in book.titles if title not in revision.dropped):
        sheet = book.load(title).edited(revision.cells.get(title, {}))
        page = copy_of(
            sheet,
            plan.tables.kind.capitalize() if plan and sheet.delimiter else titles.get(title, title),
            plan,
        )
        pages.append(replace(page, role=roles.get(title)))
    return pages


def _moved(revision: Revision) -> list[str]:
    lines = [
        f'You have a sheet {old} of your own, so ours is "{new}".' for old, new in revision.displaced.items()
    ]
    lines += [
        f"The sheet {title} is out of date. It stays because a formula, link, name or chart refers to it."
        for title in revision.outdated
    ]
    kept = listed(f"{old} as {new}" for old, new in revision.set_aside.items())
    return [*lines, *([f"Kept under a new name: {kept}."] if kept else [])]


def _free_title(book: Book, title: str, remark: str, dropped: Container[str] = ()) -> str:
    taken = {one.casefold() for one in book.titles if one not in dropped}
    stem, remarks = (
        title.partition(" (")[0],
        (f"{remark} {number}".strip() if number > 1 else remark for number in count(1)),
    )
    choices = (f"{stem} ({one})" if one else stem for one in remarks)
    return next(choice for choice in choices if choice.casefold() not in taken)
