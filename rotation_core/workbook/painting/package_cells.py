"""Edits the cells of a sheet's XML, and leaves the rest of it alone."""

from collections.abc import Collection
from xml.dom.minidom import Element

from rotation_core.workbook.painting.package import CannotEdit, child, children, copied_for, new_element
from rotation_core.workbook.painting.xlsx import escaped
from rotation_core.workbook.sources.cells import Spot, Value, address, split_reference, text_of


class SheetCells:
    def __init__(self, sheet: Element) -> None:
        self.sheet, self._data = sheet, child(sheet, "sheetData")
        # It is optional, and a reader that trusts it would miss the new cells.
        for extent in children(sheet, "dimension"):
            sheet.removeChild(extent)
        self._rows = {int(row.getAttribute("r")) - 1: row for row in children(self._data)}
        self.cells = {spot_of(cell): cell for row in self._rows.values() for cell in children(row, "c")}

    def write(self, spot: Spot, value: Value) -> None:
        """The cell keeps its look. A date goes in as text, which needs no format."""
        cell, old = new_element(self._data, "c", r=address(*spot)), self.cells.get(spot)
        if old and any(formula.hasAttribute("ref") for formula in children(old, "f")):
            # Other cells take their formula from this one.
            raise CannotEdit
        if old and old.hasAttribute("s"):
            cell.setAttribute("s", old.getAttribute("s"))
        assert cell.ownerDocument is not None
        if isinstance(value, float):
            child(cell, "v").appendChild(cell.ownerDocument.createTextNode(text_of(value)))
        elif value is not None:
            cell.setAttribute("t", "inlineStr")
            child(child(cell, "is"), "t").appendChild(
                cell.ownerDocument.createTextNode(escaped(text_of(value)))
            )
        self._put(spot, cell)

    def copy_from(self, other: "SheetCells", spots: Collection[Spot]) -> None:
        for spot in spots:
            self._put(spot, copied_for(self._data, other.cells[spot]))

    def _put(self, spot: Spot, cell: Element) -> None:
        if spot[0] not in self._rows:
            below = min((at for at in self._rows if at > spot[0]), default=-1)
            self._rows[spot[0]] = new_element(self._data, "row", r=str(spot[0] + 1))
            self._data.insertBefore(self._rows[spot[0]], self._rows.get(below))
        row = self._rows[spot[0]]
        if row.hasAttribute("spans"):
            row.removeAttribute("spans")
        if spot in self.cells:
            row.removeChild(self.cells[spot])
        row.insertBefore(cell, next((one for one in children(row, "c") if spot_of(one) > spot), None))
        self.cells[spot] = cell


def spot_of(cell: Element) -> Spot:
    if not (found := split_reference("Sheet!" + cell.getAttribute("r"))):
        raise CannotEdit
    return found[1][:2]
