"""The ribbon's XML declares each button once; the buttons on the sheet and the help page are read from it."""

from importlib.resources import files
from typing import NamedTuple
from xml.etree import ElementTree


class Button(NamedTuple):
    macro: str
    label: str
    tip: str


def ribbon_xml() -> bytes:
    return (files("rotation_addin") / "vba" / "ribbon.xml").read_text("ascii").encode()


def buttons() -> list[Button]:
    """One in a menu has the menu's label too, as its screen tip has."""
    return [
        Button(element.attrib["id"], element.attrib["screentip"], element.attrib["supertip"])
        for element in ElementTree.fromstring(ribbon_xml()).iterfind(".//{*}button")
    ]
