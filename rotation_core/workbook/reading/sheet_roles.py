"""Which sheet of a workbook plays which part in the plan."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from rotation_core.errors import InputError
from rotation_core.options import GRID_KINDS
from rotation_core.workbook.ownership import EARLIER, Tag, tags_in
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheets.rule_columns import holds_rules
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Book, Sheet, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of
from rotation_core.workbook.values.names import name_key, suggestion

# Each input sheet's usual title. The others that it answers to are in `languages/`. Excel reserves "History".
ROLES = (
    *("Costs", "Scores", "Skills", "Settings", "More settings", "Workers", "Tasks"),
    *("Absences", "Headcount", "Pins", "Changes", "Moves", "Past days"),
)
GRID_ROLES = ("Costs", "Scores", "Skills")
TIP = "Tip: "
SKILLS_TIP = "mark each task that a worker is qualified for, with x, yes or a tick."
_OURS = {"past": "Past days", "totals": "Totals"}
_RULES_TITLES = {"rules", "rule", *map(label_key, words.sheet_titles("Rules"))}
_ROLE_OF = {label_key(title): role for role in ROLES for title in (role, *words.sheet_titles(role))}


@dataclass
class Titles:
    """By role; then the sheets of leave, those that are neither input nor result, and those of rules."""

    roles: dict[str, str] = field(default_factory=dict)
    leave: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)


def role_of(title: str) -> str | None:
    is_file = title.lower().endswith((".csv", ".tsv", ".txt"))
    return _ROLE_OF.get(label_key(PurePath(title).stem if is_file else title))


def is_a_rota(title: str) -> bool:
    return words.mentions(title, words.ROTA)


def is_titled_as_leave(title: str) -> bool:
    return words.mentions(title, (words.ABOUT_LEAVE - {"off"}) | words.CANNOT)


def newest_first(titles: list[str]) -> list[str]:
    """Where each is named by a month or numbered, as "Week 12" is. Other titles stay in their order."""

    def age(title: str) -> list[int]:
        found = words.plain_words(title)
        numbers = [int(word[:9]) for word in found if word.isdecimal()]
        months = [month for word in found if (month := month_of(word))]
        is_a_time = (
            months
            or not {"week", "wk", "kw", "v", "rev", "q"}.isdisjoint(found)
            or max(numbers, default=0) > 1999
        )
        return [*(one for one in numbers if one > 1999), *months, *numbers] if is_a_time else []

    return sorted(titles, key=age, reverse=True) if all(map(age, titles)) else titles


def input_titles(book: Book, values: Values, taken: Collection[str]) -> Titles:
    """Without those that the Layout has `taken`, whatever their titles say."""
    tags = {tag.title: tag.role for tag in tags_in(book.names) if tag.title}
    skip, use = Places(values["skip"]), Places(values["use"])
    renamed = {
        name_key(item.rpartition("=")[0]): item.rpartition("=")[2] for item in Places(values["same_as"]).items
    }
    candidates = [title for title in book.titles if title not in tags]
    our_past = next((title for title, role in tags.items() if role == "past"), None)
    found = Titles(
        {role: title for title, tag in tags.items() if (role := _OURS.get(tag)) and title in book.titles}
    )
    # A workbook's only sheet is its table, whatever its title. So it is where a setting says what the table
    # holds.
    is_said_to_be_no_grid = values["table"] not in (None, *GRID_KINDS)
    if (
        len(candidates) == 1
        and not taken
        and (role_of(candidates[0]) not in GRID_ROLES or is_said_to_be_no_grid)
    ):
        return replace(found, others=[title for title in candidates if not skip.has(title)])
    for title in (title for title in candidates if not skip.has(title)):
        role = None if _is_copy(title, book) else role_of(renamed.get(name_key(title), title))
        if title in taken and role not in ("Workers", "Tasks"):
            continue
        if label_key(title) in _RULES_TITLES and holds_rules(book.load(title)):
            if not found.rules or "(" not in title:
                found.rules.append(title)
            continue
        if role not in GRID_ROLES and name_key(title) == name_key(values["grid"]):
            found.others.append(title)
            continue
        is_leave = is_titled_as_leave(title) and title not in book.hidden and not _is_copy(title, book)
        if role == "Absences" or (not role and (is_leave or use.has(title))):
            found.leave.append(title)
        elif role and not (role == "Past days" and our_past):
            if (first := found.roles.setdefault(role, title)) != title:
                doubt = InputError(
                    f"The sheets {first} and {title} could both be {role}. Which is it?", sheet=title
                )
                raise asking(doubt, choice(first, skip=title), choice(title, skip=first))
        elif title not in book.hidden:
            found.others.append(title)
    _ask_about_misspelt(
        found.others, {key: role for key, role in _usual_keys().items() if role not in found.roles}
    )
    return found


def settings_titles(book: Book) -> list[str]:
    """They are read first, since they may say what the other sheets are."""
    titles = [
        title
        for title in book.titles
        if role_of(title) in ("Settings", "More settings") and not _is_copy(title, book)
    ]
    return sorted(titles, key=lambda title: role_of(title) != "Settings") if len(book.titles) > 1 else []


def tag_of(book: Book, role: str) -> Tag | None:
    return next((tag for tag in tags_in(book.names) if tag.role == role and tag.title in book.titles), None)


def earlier_titles(book: Book) -> list[str]:
    """Of the sheets that hold what no longer fits on Past days, the oldest first."""
    titles = {
        str(tag.title) for tag in tags_in(book.names) if tag.role == EARLIER and tag.title in book.titles
    }
    return sorted(titles, key=lambda title: (len(title), title))


def has_a_schedule(book: Book) -> bool:
    """One that we wrote."""
    return tag_of(book, "schedule") is not None


def has_a_tip(sheet: Sheet) -> bool:
    """As the sheets that we add do."""
    return any(str(row[-1]).startswith(TIP) for row in sheet.rows.values())


def has_skills_tip(sheet: Sheet) -> bool:
    return any(row[-1] == TIP + SKILLS_TIP for row in sheet.rows.values())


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
        label_key(other) == label_key(title) and "(" not in other for other in book.titles
    )


def _usual_keys() -> dict[str, str]:
    return {label_key(role): role for role in ROLES} | {"history": "Past days"}


def _ask_about_misspelt(titles: list[str], missing: dict[str, str]) -> None:
    for title in titles:
        key = label_key(title)
        is_deliberate = key in _ROLE_OF or any(char.isdigit() for char in key)
        if not is_deliberate and (hint := suggestion(key, missing, cutoff=0.85)):
            fault = f'The sheet "{title}" is not one that is read.{hint}'
            role = hint.split('"')[1]
            choices = (
                choice(f"It is {role}", same_as=f"{title} = {role}"),
                choice("It is not part of the plan", skip=title),
            )
            raise asking(InputError(fault, sheet=title), *choices, is_slip=True)
