"""The part of Setup that says where the tables are and what their values mean."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from rotation_core.errors import InputError
from rotation_core.workbook.layout.ranges import Areas, as_text
from rotation_core.workbook.layout.table import BESIDE, DATED_KINDS, RANGES, Layout, Source, Table
from rotation_core.workbook.layout.telling import NOT_USED, with_part
from rotation_core.workbook.layout.words import NUMBERS, PERSON, TIMES, Item, same_as
from rotation_core.workbook.ownership import ever_ours
from rotation_core.workbook.reading.layout_sheet import layout_title
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheet_roles import (
    has_a_tip,
    is_titled_as_leave,
    role_of,
    settings_titles,
    without_tips,
)
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.setup_form import Meaning
from rotation_core.workbook.sources.cells import Area, Book, Sheet, label_key, overlap, text_of
from rotation_core.workbook.values.moments import is_hours
from rotation_core.workbook.values.names import name_key, split

_MOST_VALUES, _SAMPLE = 300, 200


def tables_to_show(reader: TableReader) -> list[Table]:
    """Those that were used or told, and then the unused sheets that may hold one."""
    used = [one.table for one in reader.used if not _is_our_own(one.table, reader.book)]
    told = [table for table in reader.layout.tables if table.source is Source.TOLD]
    tables = [_as_typed(table, told) for table in used]
    tables += [table for table in told if all(table.sheets != one.sheets for one in used)]
    taken = {title for one in reader.used for title in one.table.sheets} | {
        title for one in told for title in one.sheets
    }
    return tables + [Table(NOT_USED, (sheet.name,)) for sheet in _unused_sheets(reader, taken)]


def _is_our_own(table: Table, book: Book) -> bool:
    return (
        table.source is not Source.TOLD and table.holds == "leave" and has_a_tip(book.load(table.sheets[0]))
    )


def _as_typed(table: Table, told: list[Table]) -> Table:
    """How a cell is split was guessed for these ranges.

    It stays blank, so that it is guessed anew for others.
    """
    given = next(
        (one for one in told if one.sheets == table.sheets and one.holds in (None, table.holds)),
        Table(None, ()),
    )
    return replace(table, first_date=given.first_date, split=given.split, keep=given.keep)


def _unused_sheets(reader: TableReader, taken: set[str]) -> Iterator[Sheet]:
    """Those that name the plan's people; or, where there is no table yet, all that hold anything."""
    book, people = reader.book, set(map(name_key, reader.people))
    ours = {*ever_ours(book.names), layout_title(book), *settings_titles(book), *book.hidden}
    for title in (title for title in book.titles if title not in taken | ours):
        if people and (role_of(title) not in (None, "Absences") or label_key(title) == "rules"):
            continue
        with suppress(InputError):
            sheet = without_tips(book.load(title))
            cells = {cell for row in islice(sheet.rows.values(), _SAMPLE) for cell in row[:_SAMPLE]}
            names = {
                name_key(part) for cell in cells if isinstance(cell, str) for part in (cell, *split(cell))
            }
            if (not people.isdisjoint(names)) if people else len(sheet.rows) > 1:
                yield sheet


def meanings_to_show(reader: TableReader) -> list[Meaning]:
    """Each different value in the cells, and each heading that was given a meaning. Names come last."""
    skip, found = Places(reader.settings.values["skip"]), dict[str, Meaning]()
    for extract in filter(None, (one.extract for one in reader.used)):
        headings = {text_of(label) for kind in ("people", "tasks") for label in extract.cells.labels(kind)}
        for item, role in extract.items:
            text = (
                _kind_of_figure(item)
                if item.is_a_figure
                and item.text not in extract.words
                and _kind_of_figure(item) in extract.words
                else item.text
            )
            said = same_as(item.name) if item.name != item.text else item.meaning
            if not skip.has(item.name) and (said or item.text not in headings):
                shown_as = role if said in ("", PERSON) else said
                found.setdefault(
                    name_key(text), Meaning(text, shown_as, "" if text in reader.own_words else shown_as)
                )
    return sorted(found.values(), key=lambda one: one.means == PERSON)[:_MOST_VALUES]


def _kind_of_figure(item: Item) -> str:
    return TIMES if is_hours(item.text) else NUMBERS


def told_by(tables: list[Table], guessed: list[Table]) -> tuple[Layout | None, list[str]]:
    """The layout that the form's rows give, if any of them is told.

    Also the sheets that are to be left out.
    """
    out = [table for table in tables if table.holds == NOT_USED]
    skipped = [title for table in out if table.source is Source.TOLD for title in table.sheets]
    told = [
        _with_ranges_that_apply(one, guessed)
        for one in tables
        if one.source is Source.TOLD and one not in out
    ]
    if not told:
        return None, skipped
    kinds = {table.holds for table in told}

    def stays(table: Table) -> bool:
        is_a_start = table.holds in ("rota", "availability", "lists")
        return (
            table.holds in kinds
            or kinds <= BESIDE
            or not (is_a_start and kinds & {"rota", "availability", "lists"})
        )

    rest = [
        Table(one.holds, one.sheets, source=Source.SAVED)
        for one in tables
        if one.source is not Source.TOLD and one not in out and stays(one)
    ]
    first = [table for table in rest if kinds <= BESIDE or table.holds in kinds]
    return Layout((*first, *told, *(table for table in rest if table not in first))), skipped


def _with_ranges_that_apply(table: Table, guessed: list[Table]) -> Table:
    """Where only Holds has been changed, the ranges were those of another kind of table."""
    for old in guessed:
        is_another_kind = len({one.holds in DATED_KINDS for one in (old, table)}) > 1 or (
            old.holds == "lists"
        ) != (table.holds == "lists")
        if (
            is_another_kind
            and old.sheets == table.sheets
            and all(old.areas(key) == table.areas(key) for key in RANGES)
        ):
            return table.with_ranges(dict.fromkeys(RANGES))
    return table


def with_selection(tables: list[Table], sheet: Sheet, key: str, selected: Areas) -> list[Table]:
    """After These are has been pressed. `key` is one of RANGES, or NOT_USED."""
    filled = Area(0, 0, max(sheet.rows, default=0), max(map(len, sheet.rows.values()), default=1) - 1)
    areas = tuple(
        area._replace(bottom=min(area.bottom, filled.bottom), right=min(area.right, filled.right))
        for area in selected
        if overlap(area, filled)
    )
    if not any(sheet.part(*area).rows for area in areas):
        raise InputError(
            f"{as_text(selected)} on {sheet.name} is empty. Select the cells that you mean, and press again."
        )
    old = next((table for table in tables if sheet.name in table.sheets), Table(NOT_USED, (sheet.name,)))
    holds = None if old.holds == NOT_USED or (key == "dates" and old.holds not in DATED_KINDS) else old.holds
    holds = holds or ("leave" if is_titled_as_leave(sheet.name) else None)
    new = with_part(replace(old, holds=holds, source=Source.TOLD, home=None), key, areas)
    new = replace(new, first_date=None) if key == "dates" else new
    return [new if table is old else table for table in tables] if old in tables else [*tables, new]
