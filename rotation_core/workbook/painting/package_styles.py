"""Adds the styles of our sheets to someone's workbook, where they get other numbers."""

import re
from xml.dom.minidom import Element

from rotation_core.workbook.painting.package import Package, child, children, copied_for, new_element

_ORDER = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
_FIRST_OWN_FORMAT = 164


class MergedStyles:
    """A style that is there already is used again, so that a workbook does not grow week by week."""

    def __init__(self, theirs: Package, ours: Package) -> None:
        self._theirs, self._ours = (one.root(one.linked(one.workbook, "styles")[0]) for one in (theirs, ours))
        parts = {
            "fontId": self._merge("fonts"),
            "fillId": self._merge("fills"),
            "borderId": self._merge("borders"),
        }
        formats = self._merge_number_formats()
        for style in children(child(self._ours, "cellXfs")):
            for key, numbers in parts.items():
                style.setAttribute(key, str(numbers[int(style.getAttribute(key))]))
            number = style.getAttribute("numFmtId")
            style.setAttribute("numFmtId", formats.get(number, number))
        self._numbers = {b"s": self._merge("cellXfs"), b"dxfId": self._merge("dxfs")}

    def renumbered(self, sheet: bytes) -> bytes:
        return re.sub(
            rb'(<(?:c|cfRule) [^<>]*?\b(s|dxfId)=")(\d+)',
            lambda found: b"%s%d" % (found[1], self._numbers[found[2]][int(found[3])]),
            sheet,
        )

    def _list(self, name: str) -> Element:
        return child(self._theirs, name, before=_ORDER.partition(name)[2])

    def _merge(self, name: str) -> list[int]:
        theirs, numbers = self._list(name), []
        known = [one.toxml() for one in children(theirs)]
        for copy in (copied_for(theirs, one) for one in children(child(self._ours, name))):
            if copy.toxml() not in known:
                known.append(theirs.appendChild(copy).toxml())
            numbers.append(known.index(copy.toxml()))
        theirs.setAttribute("count", str(len(known)))
        return numbers

    def _merge_number_formats(self) -> dict[str, str]:
        theirs, numbers = self._list("numFmts"), {}
        known = {one.getAttribute("formatCode"): one.getAttribute("numFmtId") for one in children(theirs)}
        used = [
            int(one.getAttribute("numFmtId")) for one in self._theirs.getElementsByTagNameNS("*", "numFmt")
        ]
        free = max([_FIRST_OWN_FORMAT - 1, *used]) + 1
        for ours in children(child(self._ours, "numFmts")):
            if (code := ours.getAttribute("formatCode")) not in known:
                known[code], free = str(free), free + 1
                theirs.appendChild(new_element(theirs, "numFmt", numFmtId=known[code], formatCode=code))
            numbers[ours.getAttribute("numFmtId")] = known[code]
        theirs.setAttribute("count", str(len(children(theirs))))
        return numbers
