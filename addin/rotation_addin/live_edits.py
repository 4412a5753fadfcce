"""Changes to the sheets, cells and names of an open workbook, made so that all of them can be taken back."""

from collections.abc import Callable
from typing import Any

from rotation_addin.excel import bring_forward
from rotation_addin.live_source import area_of, cells_at
from rotation_core.workbook.pages.page import Area, Formula
from rotation_core.workbook.sources.cells import Book, Spot, Value

_Rows = list[list[Any]]


class Edits:
    """Each step notes how to undo itself before it acts, since a call may fail half-way."""

    def __init__(self, book: Any, before: Book) -> None:
        self._book, self._titles = book, set(before.titles)
        self._names = {name.casefold(): formula for name, formula in before.names.items()}
        self._undoings: list[Callable[[], None]] = []

    def add_sheet(self, title: str, rows: list[list[Value]]) -> None:
        self._undoings.append(self._delete_new_sheets)
        self._book.sheets.add(title, after=self._book.sheets[-1])
        self.write(title, rows)

    def copy_sheet(self, title: str, new_title: str) -> None:
        self._undoings.append(self._delete_new_sheets)
        sheet = self._book.sheets[title]
        sheet.copy(after=sheet, name=new_title)
        # A copy gets its own twin of each name, which would be found first while it is the active sheet.
        bring_forward(sheet)

    def rename_sheet(self, title: str, new_title: str) -> None:
        def undo() -> None:
            self._titles.remove(new_title)
            if title not in self._present():
                self._book.sheets[new_title].name = title

        self._titles.add(new_title)
        self._undoings.append(undo)
        self._book.sheets[title].name = new_title

    def unhide(self, title: str) -> None:
        self._undoings.append(lambda: setattr(self._book.sheets[title], "visible", False))
        self._book.sheets[title].visible = True

    def write(self, title: str, rows: list[list[Value]], area: Area | None = None) -> None:
        """In one block, which is blank wherever `area` is larger than the rows."""
        area = area or Area(0, 0, len(rows) - 1, max(map(len, rows)) - 1)
        width, height = area.right - area.left + 1, area.bottom - area.top + 1
        padded = [[*row, *[None] * (width - len(row))] for row in [*rows, *[[]] * (height - len(rows))]]
        cells_at(self._book.sheets[title], area).value = [list(map(_as_typed, row)) for row in padded]

    def replace_cell(self, title: str, spot: Spot, value: Value) -> None:
        self._replace(title, [[value]], Area(*spot, *spot))

    def replace_sheet(self, title: str, rows: list[list[Value]]) -> None:
        """The sheet itself stays, since the user's formulas may refer to it."""
        old = area_of(self._book.sheets[title].used_range)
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
        before = _contents(cells_at(self._book.sheets[title], area))

        def undo() -> None:
            if _contents(cells := cells_at(self._book.sheets[title], area)) != before:
                cells.value = before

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


def _as_typed(value: Any) -> Any:
    """A leading apostrophe is Excel's mark for text, and is not part of the value."""
    if isinstance(value, Formula):
        return str(value)
    return f"'{value}" if value and isinstance(value, str) else value


def _contents(cells: Any) -> _Rows:
    """What to type to get these cells back: each one's formula, or else its value."""
    values, formulas = cells.options(ndim=2).value, cells.formula
    formulas = [[formulas]] if isinstance(formulas, str) else formulas
    return [
        [
            formula if str(formula).startswith("=") and formula != value else _as_typed(value)
            for value, formula in zip(*rows, strict=True)
        ]
        for rows in zip(values, formulas, strict=True)
    ]
