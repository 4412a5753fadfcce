"""Puts pages into a copy of someone's .xlsx.

openpyxl would drop their charts, drawings and the values of their formulas. So our pages are drawn in a file
of their own, and its sheets are then moved into theirs, part by part.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO
from xml.dom.minidom import Element, Text

from rotation_core.workbook.ownership import KEPT, mention_of, reference_to, tag_for, tags_in
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.painting.package import (
    LINKS,
    MAIN,
    CannotEdit,
    Package,
    child,
    children,
    kind_of,
    new_element,
)
from rotation_core.workbook.painting.package_cells import SheetCells
from rotation_core.workbook.painting.package_copy import copy_part, moved_name
from rotation_core.workbook.painting.package_styles import MergedStyles
from rotation_core.workbook.painting.xlsx import write_pages
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, quoted

_PLAIN_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_AFTER_CALCULATION = """oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing
fileRecoveryPr webPublishObjects extLst"""
_POINTER = re.compile(
    rb'(?:<(?:\w+:)?(?:f|formula\d?)(?: [^<>]*)?>|<(?:\w+:)?hyperlink [^<>]*location=")([^<]+)'
)
_COMMENTS = ("comments", "vmlDrawing", "threadedComment")


@dataclass
class Revision:
    """What is to change in a workbook. All else stays.

    Attributes:
        results, inputs: the pages to put before its sheets, and after them.
        cells: new values, by sheet.
        displaced: the results whose title one of their sheets has, and the titles that they get.
        set_aside: old results that hold someone's edits, and their new titles. Formulas go to the new result.
        dropped: old results.
        outdated: old results that stay as they are, since something refers to them.
        remarks: for a dropped result, the cells that move to the new one, along with its comments.
    """

    results: list[Page]
    inputs: list[Page] = field(default_factory=list)
    cells: dict[str, dict[Spot, Value]] = field(default_factory=dict)
    displaced: dict[str, str] = field(default_factory=dict)
    set_aside: dict[str, str] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)
    remarks: dict[str, list[Spot]] = field(default_factory=dict)
    outdated: list[str] = field(default_factory=list)


class TheirWorkbook:
    def __init__(self, content: bytes) -> None:
        self._package = package = Package(content)
        self._root = package.root(package.workbook)
        if self._root.namespaceURI != MAIN:
            raise CannotEdit
        self._sheets = {sheet.getAttribute("name"): sheet for sheet in children(child(self._root, "sheets"))}
        self._links = {link.getAttribute("Id"): link for link in package.links(package.workbook)}

    @property
    def has_macros(self) -> bool:
        return "vbaProject" in map(kind_of, self._links.values())

    def has_comments(self, title: str) -> bool:
        return any(kind_of(link) in _COMMENTS for link in self._package.links(self._part(title)))

    def has_tables(self, title: str) -> bool:
        return any(
            kind_of(link) in ("table", "pivotTable") for link in self._package.links(self._part(title))
        )

    def count_drawings(self, title: str) -> int:
        drawings = self._package.linked(self._part(title), "drawing")
        return sum(len(children(self._package.root(drawing))) for drawing in drawings)

    def is_referred_to(self, title: str) -> bool:
        """By a formula, link, chart or pivot on another sheet, or by a name of the user's."""
        package, place = self._package, str(list(self._sheets).index(title))
        others = [self._part(other) for other in self._sheets if other != title]
        drawings = [drawing for part in others for drawing in package.linked(part, "drawing")]
        others += [chart for drawing in drawings for chart in package.linked(drawing, "chart")]
        texts = [found for part in others for found in _POINTER.findall(package.parts[part])]
        names = [
            name
            for name in self._root.getElementsByTagNameNS(MAIN, "definedName")
            if name.getAttribute("localSheetId") != place
        ]
        texts += [
            _text_in(name).encode()
            for name in names
            if not tags_in({name.getAttribute("name"): _text_in(name)})
        ]
        pivots = (package.parts[part] for part in package.linked(package.workbook, "pivotCacheDefinition"))
        return any(map(re.compile(mention_of(title).encode()).search, texts)) or any(
            f' sheet="{title}"'.encode() in xml for xml in pivots
        )

    def save(self, revision: Revision, file: BinaryIO) -> None:
        dates = child(self._root, "workbookPr", before="workbookProtection bookViews sheets")
        counts_from_1904 = dates.getAttribute("date1904") in ("1", "true")
        write_pages([*revision.results, *revision.inputs], drawn := io.BytesIO(), counts_from_1904)
        ours = TheirWorkbook(drawn.getvalue())
        self._deselect_tabs()
        for title, values in revision.cells.items():
            cells = SheetCells(self._package.root(self._part(title)))
            for spot, value in values.items():
                cells.write(spot, value)
        copies = {
            page.title: page for page in revision.results if page.copy and page.copy.source in self._sheets
        }
        parts = {
            title: copy_part(self._package, self._part(page.copy.source), page, counts_from_1904)
            for title, page in copies.items()
            if page.copy
        }
        added = self._take_sheets(ours, revision.remarks, parts)
        printing = [(title, *name) for title, page in copies.items() for name in self._printing_of(page)]
        kept = {title: sheet for title, sheet in self._sheets.items() if title not in revision.dropped}
        for old, new in revision.set_aside.items():
            kept[old].setAttribute("name", new)
        order = [*added[: len(revision.results)], *kept.values(), *added[len(revision.results) :]]
        self._list_names(ours, revision, order, added)
        for title, label, formula in printing:
            place = [sheet.getAttribute("name") for sheet in order].index(title)
            self._add_name(formula, name=label, localSheetId=str(place))
        self._list_sheets(order)
        self._open_afresh()
        self._package.save(file)

    def _printing_of(self, page: Page) -> Iterator[tuple[str, str]]:
        """A copy's print area and print titles."""
        assert page.copy is not None
        place = str(list(self._sheets).index(page.copy.source))
        for name in children(self._names()):
            label = name.getAttribute("name")
            if name.getAttribute("localSheetId") == place and label.startswith("_xlnm.Print_"):
                moved = moved_name(_text_in(name), page.title, page.copy)
                yield from [(label, moved)] if moved else []

    def _link(self, sheet: Element) -> Element:
        return self._links[sheet.getAttributeNS(LINKS, "id")]

    def _part(self, title: str) -> str:
        return self._package.target(self._package.workbook, self._link(self._sheets[title]))

    def _deselect_tabs(self) -> None:
        """With two tabs selected, whatever is typed goes on both."""
        parts = self._package.parts
        for name in (name for name in parts if re.search(r"sheets/[^/]+\.xml$", name)):
            parts[name] = re.sub(rb'(sheetView [^<>]*?)tabSelected="\w+"', rb"\1", parts[name], count=1)

    def _take_sheets(
        self, ours: "TheirWorkbook", remarks: dict[str, list[Spot]], copies: dict[str, str]
    ) -> list[Element]:
        package, styles, added = self._package, MergedStyles(self._package, ours._package), []
        last_id = max(int(sheet.getAttribute("sheetId")) for sheet in self._sheets.values())
        for number, title in enumerate(ours._sheets, start=last_id + 1):
            if not (part := copies.get(title, "")):
                part = package.take(ours._package, ours._part(title))
                package.parts[part] = styles.renumbered(package.parts[part])
            if title in remarks:
                self._move_remarks(self._part(title), part, remarks[title])
            added.append(sheet := new_element(self._root, "sheet", name=title, sheetId=str(number)))
            sheet.setAttribute("xmlns:r", LINKS)
            sheet.setAttributeNS(LINKS, "r:id", package.link(package.workbook, f"{LINKS}/worksheet", part))
        return added

    def _move_remarks(self, old: str, new: str, spots: list[Spot]) -> None:
        package = self._package
        cells = SheetCells(package.root(new))
        cells.copy_from(SheetCells(package.root(old)), spots)
        for link in (link for link in package.links(old) if kind_of(link) in _COMMENTS):
            number = package.link(new, link.getAttribute("Type"), package.target(old, link))
            if kind_of(link) == "vmlDrawing":
                boxes = child(cells.sheet, "legacyDrawing")
                boxes.setAttribute("xmlns:r", LINKS)
                boxes.setAttributeNS(LINKS, "r:id", number)

    def _list_sheets(self, order: list[Element]) -> None:
        sheets = child(self._root, "sheets")
        for sheet in children(sheets):
            sheets.removeChild(sheet)
            if sheet not in order:
                self._package.unlink(self._package.workbook, self._link(sheet))
        for sheet in order:
            sheets.appendChild(sheet)

    def _names(self) -> Element:
        return child(self._root, "definedNames", before=f"calcPr {_AFTER_CALCULATION}")

    def _list_names(
        self, ours: "TheirWorkbook", revision: Revision, order: list[Element], added: list[Element]
    ) -> None:
        """A name that belongs to one sheet knows it by its place in the order."""
        names, seen = self._names(), set()
        gone = {None, *revision.dropped, *revision.set_aside}
        by_title = {sheet.getAttribute("name"): sheet for sheet in added}
        successors = {self._sheets[title]: by_title[title] for title in by_title.keys() & gone if title}
        entries = [(name, list(self._sheets.values())) for name in children(names)]
        entries += [(name, added) for name in children(ours._names())]
        for name in children(names):
            names.removeChild(name)
        for name, sheets in entries:
            label = name.getAttribute("name")
            formula = _text_in(name)
            place = name.getAttribute("localSheetId")
            owner = sheets[int(place)] if place else None
            if owner and sheets is not added and not label.startswith("_xlnm."):
                # Formulas go to the new result, and so must the names that they use on it.
                owner = successors.get(owner, owner)
            is_old_tag = sheets is not added and any(tag.title in gone for tag in tags_in({label: formula}))
            if is_old_tag or (owner and owner not in order) or (label.lower(), owner) in seen:
                continue
            seen.add((label.lower(), owner))
            if owner and owner not in added:
                formula = _following(formula.encode(), revision.set_aside).decode()
            attributes = dict(name.attributes.items()) | (
                {"localSheetId": str(order.index(owner))} if owner else {}
            )
            self._add_name(formula, **attributes)
        for title in revision.set_aside.values():
            label, formula = tag_for(KEPT, Sheet(title, {}))
            self._add_name(formula.removeprefix("="), name=label)

    def _add_name(self, formula: str, /, **attributes: str) -> None:
        name = self._names().appendChild(new_element(self._root, "definedName"))
        for key, value in attributes.items():
            name.setAttribute(key, value)
        assert name.ownerDocument is not None
        name.appendChild(name.ownerDocument.createTextNode(formula))

    def _open_afresh(self) -> None:
        """On the first sheet, with every formula worked out again, and as a workbook without macros."""
        package = self._package
        for view in self._root.getElementsByTagNameNS(MAIN, "workbookView"):
            view.setAttribute("activeTab", "0")
            view.setAttribute("firstSheet", "0")
        child(self._root, "calcPr", before=_AFTER_CALCULATION).setAttribute("fullCalcOnLoad", "1")
        for link in self._links.values():
            if kind_of(link) in ("calcChain", "vbaProject"):
                package.unlink(package.workbook, link)
        package.declaration(package.workbook).setAttribute("ContentType", _PLAIN_WORKBOOK)


def _text_in(element: Element) -> str:
    return "".join(node.data for node in element.childNodes if isinstance(node, Text))


def _following(formula: bytes, renamed: dict[str, str]) -> bytes:
    for old, new in renamed.items():
        formula = re.sub(reference_to(old).encode(), f"{quoted(new)}!".encode(), formula)
    return formula
