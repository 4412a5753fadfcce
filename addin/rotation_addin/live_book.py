"""Puts pages into an open workbook. Excel cannot undo a macro, so this is where nothing may be lost.

A sheet without our tag is never written to, and one of ours that has been edited is copied first.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from rotation_addin import live_painter, native
from rotation_addin.live_source import read_book
from rotation_core.errors import InputError
from rotation_core.workbook.ownership import KEPT, Tag, digest_of, tag_for, tags_in
from rotation_core.workbook.pages.page import Page, name_formula
from rotation_core.workbook.pages.sections import charts_on
from rotation_core.workbook.sources.cells import Sheet, Spot, Value


class LiveBook:
    """`cells` is the workbook as it was before any change. `notices` are what the user should be told."""

    def __init__(self, book: Any) -> None:
        self.book, self.cells = book, read_book(book)
        self.notices: list[str] = []
        self.tags = tags_in(self.cells.names)
        self._titles = {title.casefold() for title in self.cells.titles}
        self._names = {name.casefold() for name in self.cells.names}

    def tag_of(self, role: str | None) -> Tag | None:
        return next((tag for tag in self.tags if tag.role == role and tag.title in self.cells.titles), None)

    def is_edited(self, tag: Tag) -> bool:
        return tag.digest != digest_of(self.cells.load(str(tag.title))) or self.has_additions(tag)

    def has_additions(self, tag: Tag) -> bool:
        """Notes, comments or drawings, which would be lost."""
        sheet = self.book.sheets[tag.title]
        charts = charts_on(self.cells.load(str(tag.title)))
        return len(sheet.notes) > 0 or len(sheet.shapes) > charts or native.has_comments(sheet)

    def require_writable(self, roles: Iterable[str | None]) -> None:
        """Asked before the first change, so that no job is left half done."""
        for tag in filter(None, map(self.tag_of, roles)):
            if native.is_protected(self.book.sheets[tag.title]):
                cure = "Unprotect it, or rename it to keep it as it is."
                raise InputError(f"The sheet {tag.title} is protected. {cure}", sheet=tag.title)

    def show(self, page: Page, *, holds_the_edits: bool = False, keeps_edits: bool = True) -> Any:
        """Replace the result of the page's role. `holds_the_edits` says that the page carries them over."""
        old = self.tag_of(page.role)
        is_edited = keeps_edits and old is not None and self.is_edited(old)
        if old:
            sheet = self.book.sheets[old.title]
            sheet.visible = True
            if is_edited and not holds_the_edits:
                self._keep(sheet.copy(after=sheet, name=self._free_title(str(old.title), "edited")), old)
            # A copy gets its own twin of each name, which would be found first while it is the active sheet.
            sheet.activate()
            live_painter.clear(sheet)
        else:
            sheet = self._new_sheet(page.title)
        # The tag comes first, so that a sheet left half-drawn is still known as ours.
        drawn = Sheet(sheet.name, {}) if is_edited and holds_the_edits else page.as_sheet(sheet.name)
        name, formula = tag_for(str(page.role), drawn)
        self.set_name(name, formula)
        for tag in self.tags:
            if tag.role == page.role and tag.name != name:
                self.set_name(tag.name, None)
        live_painter.paint(sheet, page)
        if len(live_painter.marked_runs(page.marks)) > live_painter.MOST_MARKS:
            self.notices.append(f"{sheet.name} has too many cells to mark them all. See the Summary.")
        return sheet

    def retire(self, role: str, even_if_edited: bool = False) -> None:
        """Remove a result that no longer matches the others. If it was edited, it stays under a new name."""
        if not (tag := self.tag_of(role)):
            return
        sheet = self.book.sheets[tag.title]
        is_edited = not even_if_edited and self.is_edited(tag)
        self.tags.remove(tag)
        self.set_name(tag.name, None)
        if is_edited:
            sheet.name = self._free_title(str(tag.title), "edited")
            self._keep(sheet, tag)
        else:
            sheet.delete()

    def add_inputs(self, pages: list[Page]) -> list[Any]:
        sheets = []
        for page in pages:
            sheets.append(sheet := self._new_sheet(page.title))
            live_painter.paint(sheet, replace(page, title=sheet.name))
            for name, area in page.names.items():
                if name.casefold() not in self._names:
                    self.set_name(name, name_formula(sheet.name, area))
        return sheets

    def write_settings(self, cells: dict[str, dict[Spot, Value]], pages: list[Page]) -> None:
        for title, values in cells.items():
            if native.is_protected(sheet := self.book.sheets[title]):
                raise InputError(
                    f"The sheet {title} is protected, so a setting cannot be saved. Unprotect it.",
                    sheet=title,
                )
            for (row, column), value in values.items():
                sheet.range((row + 1, column + 1)).value = live_painter.as_typed(value)
        self.add_inputs(pages)

    def has_sheet(self, title: str) -> bool:
        return title.casefold() in self._titles

    def set_name(self, name: str, formula: str | None) -> None:
        if name.casefold() in self._names:
            self.book.names[name].delete()
            self._names.remove(name.casefold())
        if formula:
            self.book.names.add(name, formula)
            self._names.add(name.casefold())

    def _keep(self, copy: Any, original: Tag) -> None:
        self.set_name(*tag_for(KEPT, Sheet(copy.name, {})))
        self.notices.append(f'{original.title} had edits by hand. They are kept on the sheet "{copy.name}".')

    def _new_sheet(self, title: str) -> Any:
        return self.book.sheets.add(self._free_title(title, "rotation"), after=self.book.sheets[-1])

    def _free_title(self, title: str, remark: str) -> str:
        stem = title.partition(" (")[0]
        choices = (f"{stem} ({remark}{f' {at}' * (at > 1)})" if at else title for at in count())
        free = next(choice for choice in choices if choice.casefold() not in self._titles)
        self._titles.add(free.casefold())
        return free
