"""Changes to the sheets, cells and names of an open workbook, made so that all of them can be taken back."""

from collections.abc import Callable
from itertools import zip_longest
from typing import Any

from rotation_addin import live_copy, native
from rotation_addin.excel import bring_forward
from rotation_addin.live_values import LiveValues, area_of, as_typed, cells_at
from rotation_core.errors import RotationError
from rotation_core.workbook.pages.page import Formula, Page
from rotation_core.workbook.sources.cells import Area, Book, Spot, Value, address, tidy


class Edits:
    """Each step notes how to undo itself before it acts, since a call may fail half-way."""

    def __init__(self, book: Any, before: Book) -> None:
        self._book, self._titles = book, set(before.titles)
        self._names = {name.casefold(): formula for name, formula in before.names.items()}
        self._undoings: list[Callable[[], None]] = []
        self._values, self.unfiltered = LiveValues(book), list[str]()
        # To add a sheet at the end, xlwings moves the last one, which Excel refuses if that is very hidden.
        shown = [title for title in before.titles if title not in before.hidden]
        self._ends_hidden, self._last = before.titles[-1] in before.hidden, (shown or before.titles)[-1]

    def add_sheet(self, title: str, rows: list[list[Value]]) -> None:
        self._undoings.append(self._delete_new_sheets)
        sheets = self._book.sheets
        place = {"before": sheets[self._last]} if self._ends_hidden else {"after": sheets[-1]}
        sheets.add(**place).name = title
        self.write(title, rows)

    def copy_sheet(self, title: str, new_title: str) -> None:
        self._undoings.append(self._delete_new_sheets)
        sheet = self._book.sheets[title]
        sheet.copy(after=sheet, name=new_title)
        # A copy gets its own twin of each name, which would be found first while it is the active sheet.
        bring_forward(sheet)

    def add_copy(self, title: str, source: str, page: Page) -> bool:
        """False if Excel refused to rearrange it. The page's cells then stand on a plain sheet."""
        assert page.copy is not None
        self.copy_sheet(source, title)
        try:
            sheet = self._book.sheets[title]
            native.clear_filters(sheet)
            live_copy.rearrange(sheet, self._book.sheets[source], page.copy)
            if block := live_copy.written_block(page):
                self.write(title, block[1], block[0])
        except Exception:
            self._book.sheets[title].delete()
            self.add_sheet(title, page.rows)
            return False
        return True

    def replace_block(self, title: str, area: Area, rows: list[list[Value]]) -> None:
        self._replace(title, rows, area)

    def rename_sheet(self, title: str, new_title: str) -> None:
        def undo() -> None:
            self._titles.remove(new_title)
            if title in self._present() and new_title in self._present():
                # A new sheet has taken its place.
                self._book.sheets[title].delete()
            if title not in self._present():
                self._book.sheets[new_title].name = title

        self._titles.add(new_title)
        self._undoings.append(undo)
        self._book.sheets[title].name = new_title
        self._last = new_title if self._last == title else self._last

    def unhide(self, title: str) -> None:
        self._undoings.append(lambda: setattr(self._book.sheets[title], "visible", False))
        self._book.sheets[title].visible = True

    def write(self, title: str, rows: list[list[Value]], area: Area | None = None) -> None:
        """In one block, which is blank wherever `area` is larger than the rows."""
        area = area or Area(0, 0, len(rows) - 1, max(map(len, rows)) - 1)
        width, height = area.right - area.left + 1, area.bottom - area.top + 1
        padded = [[*row, *[None] * (width - len(row))] for row in [*rows, *[[]] * (height - len(rows))]]
        self._values.write(
            cells_at(self._book.sheets[title], area), [list(map(as_typed, row)) for row in padded]
        )

    def require_written(self, title: str, rows: list[list[Value]]) -> None:
        """Excel can drop or move values without a word, as it does in merged cells."""
        area = Area(0, 0, len(rows) - 1, max(map(len, rows)) - 1)
        found = self._values.as_given(cells_at(self._book.sheets[title], area), area)
        for row, (meant, there) in enumerate(zip(rows, found, strict=True)):
            for column, (one, other) in enumerate(zip_longest(meant, there)):
                if not _has_arrived(one, other):
                    raise RotationError(
                        f"Excel did not take what was written to {title}, cell {address(row, column)}. "
                        "Undo any merging or filter on that sheet, or delete the sheet."
                    )

    def replace_cell(self, title: str, spot: Spot, value: Value) -> None:
        self._replace(title, [[value]], Area(*spot, *spot))

    def replace_sheet(self, title: str, rows: list[list[Value]]) -> None:
        """The sheet itself stays, since the user's formulas may refer to it."""
        sheet = self._book.sheets[title]
        self.unfiltered += [title] if native.clear_filters(sheet) else []
        old = area_of(sheet.used_range)
        bottom, right = max(old.bottom, len(rows) - 1), max(old.right, max(map(len, rows)) - 1)
        self._replace(title, rows, Area(0, 0, bottom, right))

    def set_name(self, name: str, formula: str | None) -> None:
        before = self._names.get(name.casefold())
        if formula != before:
            self._undoings.append(lambda: self._define(name, before))
            self._define(name, formula)

    def take_back(self) -> bool:
        """Whether the workbook is as it was."""
        is_whole = True
        while self._undoings:
            try:
                self._undoings.pop()()
            except Exception:
                is_whole = False
        return is_whole

    def _replace(self, title: str, rows: list[list[Value]], area: Area) -> None:
        before = self._values.to_restore(cells_at(self._book.sheets[title], area), area)

        def undo() -> None:
            cells = cells_at(self._book.sheets[title], area)
            if self._values.to_restore(cells, area) != before:
                self._values.write(cells, before)

        self._undoings.append(undo)
        self.write(title, rows, area)

    def _define(self, name: str, formula: str | None) -> None:
        key = name.casefold()
        if self._names.get(key) == formula:
            return
        if key in self._names:
            self._book.names[name].delete()
            del self._names[key]
        if formula:
            self._book.names.add(name, formula)
            self._names[key] = formula

    def _present(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    def _delete_new_sheets(self) -> None:
        for title in self._present():
            if title not in self._titles:
                self._book.sheets[title].delete()


def _has_arrived(meant: Value, found: Any) -> bool:
    """A number need only be there, since a format that someone set may show it as a date or as text."""
    if isinstance(meant, Formula):
        return True
    if isinstance(meant, str):
        return tidy(meant) == tidy(str(found or ""))
    return (meant is None) == (found is None)
