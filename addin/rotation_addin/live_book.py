"""Puts pages into an open workbook. Excel cannot undo a macro, so this is where nothing may be lost.

A sheet without our tag is never written to, and one of ours that has been edited is copied first. Nothing
changes until `commit`: first the cells and names, all or none, and then the looks, as far as Excel allows.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, count
from typing import Any

from rotation_addin import live_copy, native
from rotation_addin.excel import bring_forward
from rotation_addin.live_edits import Edits
from rotation_addin.live_painter import MOST_MARKS, Painter, marked_runs
from rotation_addin.live_source import read_book, references_in
from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.ownership import (
    EARLIER,
    KEPT,
    Tag,
    is_edited,
    mention_of,
    tag_for,
    tags_in,
)
from rotation_core.workbook.pages.copying import Copy
from rotation_core.workbook.pages.page import Page, name_formula
from rotation_core.workbook.pages.sections import charts_on
from rotation_core.workbook.sources.cells import Sheet, Spot, Value


class LiveBook:
    """`cells` is the workbook as it was before any change.

    `notices` are what the user should be told, and `changes_told` what they should be told once it is done.
    """

    def __init__(self, book: Any) -> None:
        self.book, self.cells = book, read_book(book)
        self.notices: list[str] = []
        self.saved_settings: dict[str, Any] = {}
        self.changes_told: list[str] = []
        self.tags = tags_in(self.cells.names)
        self.edits, self.painter = Edits(book, self.cells), Painter(book)
        self._titles = {title.casefold() for title in self.cells.titles}
        self._steps: list[Callable[[], None]] = []
        self._touched: list[str] = []
        self._changes_structure = False
        self._drawn: dict[str, Page] = {}
        self._dropped: dict[str, str | None] = {}
        self._last_shown: str | None = None
        # A copy has the pictures and notes of their sheet, which are no additions.
        self.has_their_sheet = False
        self._copies: dict[str, Copy] = {}
        self._renewed: set[str] = set()

    def tag_of(self, role: str | None) -> Tag | None:
        return next((tag for tag in self.tags if tag.role == role and tag.title in self.cells.titles), None)

    def has_sheet(self, title: str) -> bool:
        return title.casefold() in self._titles

    def has_added(self, title: str) -> bool:
        return title in self._drawn

    def is_edited(self, tag: Tag) -> bool:
        is_a_copy = tag.role in ("rota", "days") and self.has_their_sheet
        return is_edited(tag, self.cells.load(str(tag.title))) or (not is_a_copy and self.has_additions(tag))

    def has_additions(self, tag: Tag) -> bool:
        """Notes, comments or drawings, which would be lost."""
        sheet = self.book.sheets[tag.title]
        charts = charts_on(self.cells.load(str(tag.title)))
        has_drawings = len(shapes := sheet.shapes) > charts and sum(map(native.is_a_drawing, shapes)) > charts
        return len(sheet.notes) > 0 or has_drawings or native.has_comments(sheet)

    def show(self, page: Page, *, holds_the_edits: bool = False, keeps_edits: bool = True) -> str:
        """Replace the result of the page's role, and return its title.

        `holds_the_edits` says that the page carries over what was edited by hand.
        """
        old = self.tag_of(page.role) if page.role != EARLIER else None
        self.has_their_sheet = page.copy is not None
        has_edits = keeps_edits and old is not None and self.is_edited(old)
        if page.copy or (old and page.keeps_old_as):
            title = self._as_a_new_sheet(page, old, has_edits)
        elif old:
            title = self._redraw(str(old.title), page, keeps_a_copy=has_edits and not holds_the_edits)
        else:
            title = self._add(page)
        name, formula = replace(page, holds_edits=page.holds_edits or (has_edits and holds_the_edits)).tag(
            title
        )
        self.set_name(name, formula)
        self._add_names(page, title)
        for tag in self.tags:
            if tag.role == page.role != EARLIER and tag.name != name:
                self.set_name(tag.name, None)
        if len(marked_runs(page.marks)) > MOST_MARKS:
            self.changes_told.append(f"{title} has too many cells to mark them all. See the Summary.")
        return title

    def retire(self, role: str, even_if_edited: bool = False) -> None:
        """Remove a result that no longer matches the others. If it was edited, it stays under a new name.

        One that is referred to stays as it is, since deleting it would leave #REF! for good.
        """
        if not (tag := self.tag_of(role)):
            return
        title, is_edited = str(tag.title), not even_if_edited and self.is_edited(tag)
        self.tags.remove(tag)
        if is_edited:
            self._changes_structure, kept = True, self._free_title(title, "edited")
            self.set_name(tag.name, None)
            self._steps.append(lambda: self.edits.rename_sheet(title, kept))
            self._mark_as_kept(title, kept)
        elif not even_if_edited and any(map(re.compile(mention_of(title)).search, self._their_formulas)):
            self.changes_told.append(
                f"{title} is out of date. It stays because a formula, chart or pivot table refers to it."
            )
        else:
            self.drop(title, tag.name)

    @cached_property
    def _their_formulas(self) -> list[str]:
        """In the user's names, cells, charts and pivot tables."""
        names = self.cells.names
        ours = tags_in(names)
        # A name with a sheet before it, such as a print area, belongs to that sheet.
        formulas = [names[name] for name in names.keys() - {tag.name for tag in ours} if "!" not in name]
        return formulas + references_in(self.book, set(self.cells.titles) - {tag.title for tag in ours})

    def drop(self, title: str, name: str | None = None) -> None:
        """Deleting cannot be undone, so it comes last. The sheet's `name` goes with it."""
        self._dropped[title] = name

    def add_inputs(self, pages: list[Page]) -> list[str]:
        titles = []
        for page in pages:
            titles.append(title := self._add(page))
            self._add_names(page, title)
        return titles

    def _add_names(self, page: Page, title: str) -> None:
        for name, area in page.names.items():
            if self.cells.name(name) is None:
                self.set_name(name, name_formula(title, area))

    def write_settings(self, cells: dict[str, dict[Spot, Value]], pages: list[Page]) -> None:
        def write() -> None:
            for title, values in cells.items():
                for spot, value in values.items():
                    self.edits.replace_cell(title, spot, value)

        self._touched += cells
        self._steps.append(write)
        self.add_inputs(pages)

    def set_name(self, name: str, formula: str | None) -> None:
        self._steps.append(lambda: self.edits.set_name(name, formula))

    def end_on(self, title: str) -> None:
        self._last_shown = title

    def commit(self) -> None:
        """If this raises, `edits` can take back what was done."""
        self._require_writable()
        for step in self._steps:
            step()
        for title, page in self._drawn.items():
            if page.role:
                self.edits.require_written(title, page.rows)
        if self.edits.unfiltered:
            self.changes_told.append(f"The filter on {listed(self.edits.unfiltered)} was cleared.")
        self._finish()

    def _require_writable(self) -> None:
        if self._changes_structure and native.is_structure_protected(self.book):
            raise InputError(
                "The workbook's structure is protected, so no sheet can be added. "
                "On the Review tab, turn off Protect Workbook."
            )
        for title in self._touched:
            if native.is_protected(self.book.sheets[title]):
                raise InputError(
                    f"The sheet {title} is protected. On the Review tab, press Unprotect Sheet.", sheet=title
                )

    def _finish(self) -> None:
        painter = self.painter
        for title, page in self._drawn.items():
            with painter.trying("formats"):
                sheet = self.book.sheets[title]
                is_fresh = title not in self.cells.titles or title in self._renewed
                if not is_fresh:
                    painter.strip(sheet)
                    # Excel's mark for text counts as a format, and has gone with the rest.
                    with painter.trying("formats"):
                        self.edits.write(title, page.rows)
                painter.paint(sheet, page, is_fresh)
        for title, copy in self._copies.items():
            with painter.trying("merged cells"):
                live_copy.finish(self.book.sheets[title], copy)
        for title, name in self._dropped.items():
            with painter.trying("tidying of outdated sheets"):
                self.book.sheets[title].delete()
                if name:
                    self.edits.set_name(name, None)
        if self._last_shown:
            with painter.trying("view"):
                bring_forward(self.book.sheets[self._last_shown])

    def _add(self, page: Page) -> str:
        self._changes_structure, title = True, self._free_title(page.title, "rotation")
        self._steps.append(lambda: self.edits.add_sheet(title, page.rows))
        self._drawn[title] = page
        return title

    def _as_a_new_sheet(self, page: Page, old: Tag | None, has_edits: bool) -> str:
        """The old sheet makes way, unless it can simply be written on."""
        copy, title = page.copy, str(old.title) if old else self._free_title(page.title, "rotation")
        source = copy.source if copy else ""
        if copy and source == title and not copy.steps and not copy.looks:
            self._touched.append(title)
            if block := live_copy.written_block(page):
                self._steps.append(partial(self.edits.replace_block, title, *block))
            return title
        self._changes_structure = True
        if old:
            aside = (
                self._free_title(page.keeps_old_as, "again")
                if page.keeps_old_as
                else self._free_title(title, "edited")
            )
            self._steps.append(lambda: self.edits.rename_sheet(title, aside))
            is_referred_to = any(map(re.compile(mention_of(title)).search, self._their_formulas))
            if page.keeps_old_as or is_referred_to or (has_edits and source != title):
                self.set_name(*tag_for(KEPT, Sheet(aside, {})))
                self.changes_told.append(f'The earlier {title} is kept as "{aside}".')
            else:
                self.drop(aside)
            source = aside if source == title else source
        self._steps.append(partial(self._put, title, source, page))
        return title

    def _put(self, title: str, source: str, page: Page) -> None:
        if page.copy is None:
            self.edits.add_sheet(title, page.rows)
        elif self.edits.add_copy(title, source, page):
            self._copies[title] = page.copy
            return
        else:
            self.changes_told.append(
                f"Excel would not rearrange a copy of {source}, so {title} has only its cells."
            )
        self._drawn[title] = page
        self._renewed.add(title)

    def _redraw(self, title: str, page: Page, keeps_a_copy: bool) -> str:
        self._touched.append(title)
        if title in self.cells.hidden:
            self._changes_structure = True
            self._steps.append(lambda: self.edits.unhide(title))
        if keeps_a_copy:
            self._changes_structure, kept = True, self._free_title(title, "edited")
            self._steps.append(lambda: self.edits.copy_sheet(title, kept))
            self._mark_as_kept(title, kept)
        self._steps.append(lambda: self.edits.replace_sheet(title, page.rows))
        self._drawn[title] = page
        return title

    def _mark_as_kept(self, title: str, kept: str) -> None:
        self.set_name(*tag_for(KEPT, Sheet(kept, {})))
        self.changes_told.append(f'{title} had edits by hand. They are kept on the sheet "{kept}".')

    def _free_title(self, title: str, remark: str) -> str:
        stem = title.partition(" (")[0]
        numbered = (f"{stem} ({remark} {number})" for number in count(2))
        free = next(one for one in chain([title, f"{stem} ({remark})"], numbered) if not self.has_sheet(one))
        self._titles.add(free.casefold())
        return free
