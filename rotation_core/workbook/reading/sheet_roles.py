"""Which sheet of a workbook plays which part in the plan."""

from dataclasses import replace
from pathlib import PurePath

from rotation_core.errors import InputError
from rotation_core.workbook.ownership import tags_in
from rotation_core.workbook.sources.cells import Book, Sheet, label_key
from rotation_core.workbook.values.names import suggestion

# Each input sheet's usual title, and the others that it answers to. Excel reserves the title "History".
ROLES = {
    "Costs": "cost costgrid costmatrix costtable",
    "Scores": "",
    "Skills": "skill skillsmatrix skillmatrix trainingmatrix qualifications",
    "Settings": "setting parameters",
    "More settings": "",
    "Workers": "",
    "Tasks": "",
    "Absences": "absence absent timeoff leave holidays holiday vacation vacations",
    "Headcount": "headcounts",
    "Pins": "pin pinned",
    "Changes": "costchanges",
    "Moves": "permitted permittedmoves permittedrotations",
    "Past days": "history pastschedule",
}
GRID_ROLES = ("Costs", "Scores", "Skills")
TIP = "Tip: "
_ROLE_OF = {label_key(title): role for role, others in ROLES.items() for title in (role, *others.split())}


def role_of(title: str) -> str | None:
    is_file = title.lower().endswith((".csv", ".tsv", ".txt"))
    return _ROLE_OF.get(label_key(PurePath(title).stem if is_file else title))


def input_titles(book: Book) -> tuple[dict[str, str], list[str]]:
    """The title of each role's sheet, and the titles of the sheets that are neither inputs nor results."""
    tags = {tag.title: tag.role for tag in tags_in(book.names) if tag.title}
    candidates = [title for title in book.titles if title not in tags]
    our_past = next((title for title, role in tags.items() if role == "past"), None)
    titles = {"Past days": our_past} if our_past else {}
    if len(candidates) == 1 and role_of(candidates[0]) not in GRID_ROLES:
        return titles, candidates
    others = []
    for title in candidates:
        role = role_of(title)
        if role and not _is_copy(title, book) and not (role == "Past days" and our_past):
            if titles.setdefault(role, title) != title:
                fault = f"The sheets {titles[role]} and {title} could both be {role}."
                raise InputError(f"{fault} Rename one.", sheet=title)
        elif title not in book.hidden:
            others.append(title)
    _refuse_misspelt(others, {key: role for key, role in _usual_keys().items() if role not in titles})
    return titles, others


def without_tips(sheet: Sheet) -> Sheet:
    """Our own hints on a template are not worth a note."""
    rows = {}
    for at, row in sheet.rows.items():
        if not str(row[-1]).startswith(TIP):
            rows[at] = row
        elif len(filled := sheet.filled(at)) > 1:
            rows[at] = row[: filled[-2] + 1]
    return replace(sheet, rows=rows)


def _is_copy(title: str, book: Book) -> bool:
    """Such as "Costs (2)" beside "Costs"."""
    return "(" in title and any(
        role_of(other) == role_of(title) and "(" not in other for other in book.titles
    )


def _usual_keys() -> dict[str, str]:
    return {label_key(role): role for role in ROLES} | {"history": "Past days"}


def _refuse_misspelt(titles: list[str], missing: dict[str, str]) -> None:
    for title in titles:
        key = label_key(title)
        is_deliberate = key in _ROLE_OF or any(char.isdigit() for char in key)
        if not is_deliberate and (hint := suggestion(key, missing, cutoff=0.85)):
            fault = f'The sheet "{title}" is not one that is read.{hint}'
            raise InputError(f"{fault} Rename it either way.", sheet=title)
