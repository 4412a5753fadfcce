"""Which sheets are our results, and whether someone has edited them since.

Each result sheet has a defined name, JobRotation_<role>_<digest>, that points at it. The digest covers the
sheet's title and values. A sheet's title alone never makes it ours.
"""

import hashlib
import re
from dataclasses import dataclass

from rotation_core.workbook.sources.cells import Sheet, quoted, split_reference, text_of

GRID_NAME = "JobRotation_Grid"
# The role of a copy that holds edits by hand. It is neither read nor replaced.
KEPT = "kept"
# The role of the sheets that hold the oldest of the record. There may be several, and none is replaced.
EARLIER = "earlier"
OUTDATED_BY_A_SCHEDULE = ("load", "tradeoff", "compare", "checked", "questions", "days", "slips", "rota")
# Forms, which go once their values have been taken. Setup took the place of Questions.
FORMS = ("setup", "questions", "asread")
_TAG = re.compile(r"JobRotation_([a-z]+)_([0-9a-f]{8})([0-9a-f]{16})")


@dataclass(frozen=True)
class Tag:
    """`title` is None once the sheet is deleted or renamed; a renamed sheet is the user's to keep."""

    name: str
    role: str
    title: str | None
    digest: str


def tags_in(names: dict[str, str]) -> list[Tag]:
    tags = []
    for name, formula in names.items():
        if found := _TAG.fullmatch(name):
            title, _ = split_reference(formula) or ("", None)
            tags.append(Tag(name, found[1], title if _title_digest(title) == found[2] else None, found[3]))
    return tags


def ever_ours(names: dict[str, str]) -> set[str]:
    """The titles of our results, whether or not they have been renamed."""
    return {found[0] for name in names if _TAG.fullmatch(name) and (found := split_reference(names[name]))}


def tag_for(role: str, sheet: Sheet) -> tuple[str, str]:
    """The defined name for a result sheet, and its formula. It is wide, so deleting a row cannot break it."""
    return (
        f"JobRotation_{role}_{_title_digest(sheet.name)}{digest_of(sheet)}",
        f"={quoted(sheet.name)}!$A$1:$Z$9999",
    )


def is_edited(tag: Tag, sheet: Sheet) -> bool:
    """A copy of someone's sheet has their formulas, whose results are no edits."""
    formulas = sheet.looks.formulas() if tag.role in ("rota", "days") else {}
    return tag.digest != digest_of(sheet.edited(dict.fromkeys(formulas)))


def digest_of(sheet: Sheet) -> str:
    digest = hashlib.sha256()
    for at, row in sheet.rows.items():
        cells = (f"{value + 0.0:.10g}" if type(value) is float else value or "" for value in row)
        digest.update(f"{at} {text_of('|'.join(map(str, cells)))}\n".encode())
    return digest.hexdigest()[:16]


def reference_to(title: str) -> str:
    """A pattern for formulas, in Excel or in XML. The titles of our results need no escaping there."""
    name = re.escape(title)
    return rf"(?i)(?<![\w.'\]])(?:{name}|(?:'|&apos;){name}(?:'|&apos;))!"


def mention_of(title: str) -> str:
    """As `reference_to`, or as either end of a span of sheets, as in Jan:Summary!A1."""
    name = re.escape(title)
    return rf"{reference_to(title)}|:{name}(?:'|&apos;)!|(?<![\w.\]]){name}:[^!:()]{{1,40}}!"


def _title_digest(title: str) -> str:
    return hashlib.sha256(title.encode(errors="replace")).hexdigest()[:8]
