"""An .xlsx file as its parts. A part that is not edited keeps its bytes."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count
from typing import BinaryIO
from urllib.parse import unquote
from xml.dom.minidom import Document, Element, parseString

from rotation_core.workbook.sources.xlsx_file import LARGEST_UNPACKED

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_LARGEST_EDITED = 20 * 2**20


class CannotEdit(Exception):
    """The file is too large or too unusual to be edited safely."""


def children(parent: Element, name: str | None = None) -> list[Element]:
    return [one for one in parent.childNodes if isinstance(one, Element) and name in (None, one.localName)]


def new_element(beside: Element, name: str, /, **attributes: str) -> Element:
    """In the same document and namespace as `beside`."""
    assert beside.ownerDocument is not None
    tag = f"{beside.prefix}:{name}" if beside.prefix else name
    element = beside.ownerDocument.createElementNS(beside.namespaceURI, tag)
    for key, value in attributes.items():
        element.setAttribute(key, value)
    return element


def child(parent: Element, name: str, before: str = "") -> Element:
    """Made if it is missing. The schema fixes the order, so `before` names all that may follow it."""
    if found := children(parent, name):
        return found[0]
    later = next((one for one in children(parent) if one.localName in before.split()), None)
    parent.insertBefore(made := new_element(parent, name), later)
    return made


def add_text(element: Element, text: str) -> None:
    assert element.ownerDocument is not None
    element.appendChild(element.ownerDocument.createTextNode(text))


def copied_for(parent: Element, element: Element) -> Element:
    """A copy of another document's element that can stand in `parent`."""
    assert parent.ownerDocument is not None
    copy = parent.ownerDocument.importNode(element, True)
    if copy.prefix != parent.prefix:
        copy.setAttribute(f"xmlns:{copy.prefix}" if copy.prefix else "xmlns", MAIN)
    return copy


class Package:
    """minidom is used since it keeps namespace prefixes, which Excel's files refer to by name."""

    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as file:
            if sum(part.file_size for part in file.infolist()) > LARGEST_UNPACKED:
                raise CannotEdit
            self.parts = {name: file.read(name) for name in file.namelist() if not name.endswith("/")}
        self._documents: dict[str, Document] = {}
        self.workbook = self.linked("", "officeDocument")[0]

    @cached_property
    def _missing(self) -> set[str]:
        return set(self._reached()) - set(self.parts)

    def root(self, part: str) -> Element:
        """From here on, the part is saved from this tree."""
        if part not in self._documents:
            if len(self.parts[part]) > _LARGEST_EDITED or b"<!DOCTYPE" in self.parts[part]:
                raise CannotEdit
            self._documents[part] = parseString(self.parts[part])
        root = self._documents[part].documentElement
        assert root is not None
        return root

    def links(self, part: str) -> list[Element]:
        return children(self.root(_links_of(part))) if _links_of(part) in self.parts else []

    def target(self, part: str, link: Element) -> str:
        path = posixpath.join("/", posixpath.dirname(part), unquote(link.getAttribute("Target")))
        name = posixpath.normpath(path).lstrip("/")
        return (
            name
            if name in self.parts
            else next((one for one in self.parts if one.lower() == name.lower()), name)
        )

    def linked(self, part: str, kind: str) -> list[str]:
        return [self.target(part, link) for link in self.links(part) if kind_of(link) == kind]

    def link(self, part: str, kind: str, target: str) -> str:
        """`kind` is the link's whole type. Returns its id."""
        self.parts.setdefault(_links_of(part), _NO_LINKS)
        root, used = self.root(_links_of(part)), {link.getAttribute("Id") for link in self.links(part)}
        free = next(name for number in count(1) if (name := f"rId{number}") not in used)
        path = posixpath.relpath("/" + target, "/" + posixpath.dirname(part))
        root.appendChild(new_element(root, "Relationship", Id=free, Type=kind, Target=path))
        return free

    def unlink(self, part: str, link: Element) -> None:
        self.root(_links_of(part)).removeChild(link)

    def declaration(self, part: str) -> Element:
        """The element that gives the part's content type."""
        types = children(self.root(_TYPES))
        own = [one for one in types if one.getAttribute("PartName").lower() == "/" + part.lower()]
        return (own or [one for one in types if one.getAttribute("Extension") == part.rpartition(".")[2]])[0]

    def take(self, other: "Package", part: str) -> str:
        """Copy a part of `other`, with all that it links to. Returns its name here."""
        name = self._added(other, part)
        for link in other.links(part):
            self.link(name, link.getAttribute("Type"), self.take(other, other.target(part, link)))
            self.links(name)[-1].setAttribute("Id", link.getAttribute("Id"))
        return name

    def duplicate(self, part: str) -> str:
        """A second part like it, with no links yet."""
        return self._added(self, part)

    def share_links(self, old: str, new: str, links: Iterable[Element]) -> None:
        """`new` links to the same parts as `old` does, under the same ids."""
        for link in links:
            self.link(new, link.getAttribute("Type"), self.target(old, link))
            for name, value in link.attributes.items():
                self.links(new)[-1].setAttribute(name, value)

    def _added(self, other: "Package", part: str) -> str:
        # Some programs declare a part, or link to it, and then leave it out. Its name is not free.
        declared = (one.getAttribute("PartName").lstrip("/") for one in children(self.root(_TYPES)))
        used = {name.lower() for name in (*self.parts, *declared, *self._missing)}
        stem = part.removesuffix(".xml").rstrip("0123456789")
        name = next(one for number in count(1) if (one := f"{stem}{number}.xml").lower() not in used)
        self.parts[name] = other.parts[part]
        types, kind = self.root(_TYPES), other.declaration(part).getAttribute("ContentType")
        types.appendChild(new_element(types, "Override", PartName="/" + name, ContentType=kind))
        return name

    def save(self, file: BinaryIO) -> None:
        """Parts that nothing links to any more are left out."""
        kept = {_TYPES, *self._reached()}
        types, names = self.root(_TYPES), {"/" + name.lower() for name in kept}
        for override in children(types, "Override"):
            if unquote(override.getAttribute("PartName")).lower() not in names:
                types.removeChild(override)
        if all(one.getAttribute("Extension").lower() != "rels" for one in children(types, "Default")):
            # Older LibreOffice declares each list of links singly, which leaves out those that we add.
            default = new_element(types, "Default", Extension="rels", ContentType=_LINKS_TYPE)
            types.insertBefore(default, types.firstChild)
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as package:
            for name in (name for name in self.parts if name in kept):
                edited = self._documents.get(name)
                package.writestr(name, edited.toxml("UTF-8", standalone=True) if edited else self.parts[name])

    def _reached(self) -> Iterator[str]:
        seen, waiting = {""}, [""]
        while waiting:
            part = waiting.pop()
            yield from (part, _links_of(part))
            targets = {self.target(part, link) for link in self.links(part)} - seen
            seen |= targets
            waiting += targets


def kind_of(link: Element) -> str:
    return link.getAttribute("Type").rpartition("/")[2]


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")
