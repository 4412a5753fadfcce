"""The Layout as a workbook holds it, on its own sheet and on Setup, and what of it still applies."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count, islice, takewhile
from typing import NamedTuple

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.landmarks import fits, followed, landmarks_of
from rotation_core.workbook.layout.ranges import Unreadable, around, columns_of, rows_of
from rotation_core.workbook.layout.table import (
    BESIDE,
    DATED_KINDS,
    HEADINGS,
    RANGES,
    Home,
    Layout,
    Source,
    Table,
)
from rotation_core.workbook.layout.telling import NOT_USED, with_implied_cells
from rotation_core.workbook.layout.words import meaning_in
from rotation_core.workbook.layout.writing import KEYS, as_cells, from_cells
from rotation_core.workbook.ownership import ever_ours
from rotation_core.workbook.reading.guess.frames import find_frame
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.sheet_roles import role_of, tag_of, without_tips
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.settings import OF_PLACE, SETTINGS, Values
from rotation_core.workbook.sources.cells import Book, Sheet, Value, label_key, plain, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import moment_of
from rotation_core.workbook.values.names import name_key, suggestion

TITLE, ROLE = "Layout", "layout"
# What the row for New rota says that it holds.
OUR_ROTA = "new rota"
LABELS = [key.replace("_", " ").capitalize() for key in KEYS]
WORD_LABELS = ["Value", "Means", "On sheet"]
# A guess rests on these, and is made again when one of them changes.
_GUESSED_BY = (*OF_PLACE, "skip", "use", "values_in", "away_mark", "date_order")


class Seal(NamedTuple):
    """What stands, unseen, at the end of a table's row. `row` and `settings` are digests."""

    source: str = ""
    row: str = ""
    settings: str = ""
    landmarks: str = ""

    def __str__(self) -> str:
        return "#" + ":".join(self)


def _digest(values: Iterable[object]) -> str:
    return hashlib.sha256(repr([text_of(plain(one)) for one in values]).encode(errors="replace")).hexdigest()[
        :8
    ]


def _of_settings(values: Values) -> str:
    return _digest(values[key] or None for key in _GUESSED_BY)


def sealed_row(table: Table, values: Values | None = None, sheets: Sequence[Sheet] = ()) -> list[Value]:
    cells = as_cells(table)
    landmarks = "|".join(landmarks_of(table, sheet) for sheet in sheets if table.has_all_ranges)
    seal = Seal(
        "told" if table.source is Source.TOLD else "guessed",
        _digest(cells),
        _of_settings(values) if values else "",
        landmarks if len(landmarks) < 30_000 else "",
    )
    return [*cells, str(seal)]


def _columns_in(sheet: Sheet, row: int) -> dict[str, int]:
    """Empty unless the row has the labels of a Layout."""
    keys = {label_key(key): key for key in KEYS} | {"sheet": "sheets"}
    found = {
        keys[key]: at for at, cell in enumerate(sheet.rows[row][:20]) if (key := label_key(cell)) in keys
    }
    return found if {"sheets", "holds"} <= found.keys() and not found.keys().isdisjoint(RANGES) else {}


def tables_on(sheet: Sheet) -> list[tuple[Table, Seal]]:
    """A row that has been changed since it was written is told, and has no seal."""
    header = next((row for row in sheet.rows if _columns_in(sheet, row)), None)
    if header is None:
        return []
    columns, found = _columns_in(sheet, header), []
    for row in takewhile(
        lambda row: row in sheet.rows and len(sheet.rows[row]) > 1 and not _heads_words(sheet, row),
        count(header + 1),
    ):
        cells = {key: sheet.at(row, at) for key, at in columns.items()}
        if all(cell is None for cell in cells.values()):
            continue
        parts = text_of(sheet.at(row, max(columns.values()) + 1)).removeprefix("#").split(":")
        seal = Seal(*parts) if len(parts) == len(Seal._fields) else Seal()
        is_as_written = seal.row == _digest(cells.get(key) for key in KEYS)
        source = Source.SAVED if is_as_written and seal.source == "guessed" else Source.TOLD
        blank = Table(None, (), source=source, home=Home(sheet, row, columns))
        if name_key(cells["holds"]) == OUR_ROTA:
            found.append((replace(from_cells(cells | {"holds": "rota"}, blank), holds=OUR_ROTA), seal))
            continue
        is_out = name_key(cells["holds"]) == NOT_USED
        table = (
            replace(from_cells({"sheets": cells["sheets"]}, blank), holds=NOT_USED)
            if is_out
            else from_cells(cells, blank)
        )
        found.append((table, seal if is_as_written else Seal(settings=seal.settings)))
    return found


def _heads_words(sheet: Sheet, row: int) -> bool:
    return [label_key(sheet.at(row, at)) for at in (0, 1)] == list(map(label_key, WORD_LABELS[:2]))


def _words_on(sheet: Sheet) -> dict[str, dict[str, str]]:
    """By the sheet that they are for, which is empty for all sheets."""
    header = next((row for row in sheet.rows if _heads_words(sheet, row)), None)
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for row in (row for row in sheet.rows if header is not None and row > header):
        text, said, title = (text_of(sheet.value(row, at)) for at in range(3))
        if text and said:
            found[name_key(title)][text] = meaning_at(sheet, row, 1)
    return found


def meaning_at(sheet: Sheet, row: int, column: int) -> str:
    """Excel takes "= Ana" for a formula, so a sheet has "same as Ana"."""
    try:
        return meaning_in(re.sub("(?i)^same as ", "= ", text_of(sheet.value(row, column))))
    except Unreadable as fault:
        raise sheet.error(row, column, str(fault).replace("= NAME", "same as NAME")) from None


def as_shown(meaning: str) -> str:
    return re.sub("^= ", "same as ", meaning)


def layout_title(book: Book) -> str | None:
    """Ours, or one that was typed by hand. Someone's own sheet called Layout may be a floor plan."""
    ours = [title for title in book.titles if label_key(title) == "layout"]
    return next(
        (
            title
            for title in reversed(ours)
            if any(map(partial(_columns_in, book.load(title)), islice(book.load(title).rows, 5)))
        ),
        None,
    )


def new_rota_table(book: Book) -> Table | None:
    """Where New rota has its cells, if it is a copy of their sheet."""
    title, tag = layout_title(book), tag_of(book, "rota")
    if not title or not tag:
        return None
    sheet, rota = without_tips(book.load(title)), book.load(str(tag.title))
    for table, seal in (one for one in tables_on(sheet) if one[0].holds == OUR_ROTA):
        table = replace(table, words=_words_on(sheet).get(_key_of(table), {}), source=Source.TOLD)
        with suppress(InputError):
            return replace(
                followed(table, rota, seal.landmarks, partial(_belongs, rota)).table,
                first_date=table.first_date,
            )
    return None


def layout_in_force(book: Book, settings: Settings, given: Layout | None, warnings: list[str]) -> Layout:
    """`given` by a flag or on Setup, it takes the place of the workbook's tables, and of its settings of
    place.
    """
    title = layout_title(book)
    sheet = without_tips(book.load(title)) if title else Sheet(TITLE, {})
    said = _words_on(sheet)
    tables: list[Table] = []
    if given and given.tables:
        for table in (_on_its_sheets(table, book) for table in given.tables):
            tables.append(replace(table, words=said.get(_key_of(table))) if table.words is None else table)
        _put_aside_settings(settings, [table for table in tables if table.source is Source.TOLD])
    else:
        for table, seal in (one for one in tables_on(sheet) if one[0].holds not in (NOT_USED, OUR_ROTA)):
            own = said.get(_key_of(table), {} if seal.row and table.has_all_ranges else None)
            tables += _as_it_applies(replace(table, words=own), seal, book, settings, warnings, tables)
    if (
        tables
        and not tables[0].has_all_ranges
        and any(settings.values[key] for key in ("table", "maximize", "grid"))
    ):
        # Such a setting says anew which table the plan starts from.
        tables = [one for one in tables if one.source is Source.TOLD or one.holds != tables[0].holds]
    return Layout(tuple(tables), {**said[""], **(given.words if given else {})})


def _key_of(table: Table) -> str:
    return name_key(" / ".join(table.sheets))


def _put_aside_settings(settings: Settings, tables: list[Table]) -> None:
    if all(table.holds in BESIDE for table in tables):
        return
    for key in (key for key in OF_PLACE if settings.values[key] is not None):
        if key not in settings.overridden.keys() | settings.assumed:
            settings.values[key] = None
            settings.spent.add(key)
        elif tables[0].has_all_ranges or key == "table":
            _refuse_unless_agreed(settings, key, tables)


def _refuse_unless_agreed(settings: Settings, key: str, tables: list[Table]) -> None:
    value, setting = settings.values[key], SETTINGS[key]
    agrees = {
        "table": any(table.holds in (None, value) for table in tables),
        "maximize": bool(value) == any(table.holds == "scores" for table in tables),
        "grid": any(name_key(value) == name_key(title) for table in tables for title in table.sheets),
    }
    is_beside = all(table.holds in BESIDE for table in tables)
    if not agrees.get(key) and not is_beside:
        fault = (
            f"{setting.label} ({setting.flag}) and the Layout both say where the table is, or what it holds."
        )
        raise settings.error(key, f"{fault} Clear the setting, or change the Layout.")


def _on_its_sheets(table: Table, book: Book) -> Table:
    """With the titles as the book spells them. A CSV file has one sheet, whatever it is called."""
    titles = {name_key(title): title for title in book.titles}
    theirs = [
        title for title in book.titles if title not in ever_ours(book.names) and not role_of(title)
    ] or book.titles
    if (not table.sheets and len(theirs) == 1) or (
        len(book.titles) == 1 == len(table.sheets) and book.load(theirs[0]).delimiter
    ):
        return _with_holds(replace(table, sheets=(theirs[0],)), book)
    if not table.sheets:
        raise table.error("sheets", f"is missing. Say which of {listed(theirs, last='or')} holds the table.")
    for title in table.sheets:
        if name_key(title) not in titles:
            hint = suggestion(name_key(title), titles) or " Correct it, or delete this table."
            raise table.error("sheets", f"names {shown(title)}, but there is no such sheet.{hint}")
    if table.holds not in (None, *DATED_KINDS) and len(table.sheets) > 1:
        raise table.error(
            "sheets", f"names several, but a table of {table.holds} stands on one. Give that one."
        )
    return _with_holds(
        replace(table, sheets=tuple(dict.fromkeys(titles[name_key(one)] for one in table.sheets))), book
    )


def _with_holds(table: Table, book: Book) -> Table:
    """It stays unsaid only for a grid, whose values will tell."""
    if table.holds:
        return table
    if (
        table.dates
        or table.is_dated_by_tab
        or (table.dates is None and find_frame(book.load(table.sheets[0])))
    ):
        return replace(table, holds="rota")
    return replace(table, holds="lists") if table.people and not with_implied_cells(table).cells else table


def _as_it_applies(
    table: Table, seal: Seal, book: Book, settings: Settings, warnings: list[str], earlier: list[Table]
) -> list[Table]:
    landmarks = seal.landmarks.split("|") if seal.landmarks else []
    table = _under_its_new_name(table, landmarks, book)
    is_saved, skip = table.source is Source.SAVED, Places(settings.values["skip"])
    if any(map(skip.has, table.sheets)) or (is_saved and not set(table.sheets) <= set(book.titles)):
        return []
    table = _on_its_sheets(table, book)
    has_changed = seal.settings != _of_settings(settings.values)
    if is_saved and has_changed:
        return [_to_be_guessed(table)]
    if has_changed and not earlier and table.has_all_ranges:
        for key in (key for key in OF_PLACE if settings.values[key] is not None):
            _refuse_unless_agreed(settings, key, [table])
    found = []
    for title, marks in zip(table.sheets, landmarks, strict=False):
        sheet = without_tips(book.load(title))
        try:
            now = followed(replace(table, sheets=(title,)), sheet, marks, partial(_belongs, sheet))
        except InputError:
            if not is_saved:
                raise
            return [_to_be_guessed(table)]
        # A grid's new lines may be totals or details, which only the guesser can tell.
        if is_saved and (now.strays or not now.is_alike or (now.new and table.holds not in DATED_KINDS)):
            return [_to_be_guessed(table)]
        if now.strays:
            warnings.append(
                f"Warning: on {title}, {listed(now.strays, most=4)} is new, and outside the Layout. "
                "To use it, change the ranges on Setup."
            )
        found.append(now.table)
    if not found or all(replace(one, sheets=()) == replace(found[0], sheets=()) for one in found):
        return [replace(found[0], sheets=table.sheets) if found else table]
    return [found[0], *(replace(one, first_date=None) for one in found[1:])]


def _under_its_new_name(table: Table, landmarks: list[str], book: Book) -> Table:
    titles = list(table.sheets)
    for at, marks in enumerate(landmarks[: len(titles)]):
        if titles[at] not in book.titles:
            others = (
                title for title in book.titles if title not in titles and title not in ever_ours(book.names)
            )
            titles[at] = next(
                (title for title in others if fits(marks, without_tips(book.load(title)))), titles[at]
            )
    return replace(table, sheets=tuple(titles))


def _to_be_guessed(table: Table) -> Table:
    """What it holds, and its words, may have been answers."""
    said = None if table.holds == "leave" else table.words
    return Table(table.holds, table.sheets, words=said, source=Source.SAVED, home=table.home)


def _belongs(sheet: Sheet, table: Table, line: int, is_row: bool) -> bool:
    """A new line must be headed as the others are, and be no total."""
    labels: dict[str, list[Value]] = defaultdict(list)
    body = around(table.cells or (*table.areas("people"), *table.areas("tasks")))
    for kind in HEADINGS:
        for area in table.areas(kind):
            if is_row and area.top <= body.bottom and body.top <= area.bottom:
                labels[kind] += [sheet.at(line, at) for at in columns_of(area)]
            elif not is_row and table.cells and area.left <= body.right and body.left <= area.right:
                labels[kind] += [sheet.at(row, line) for row in rows_of(area)]
    filled = [cell for cells in labels.values() for cell in cells if cell is not None]
    if any(words.mentions(cell, words.SUMMARY_WORDS | words.phrases("notes")) for cell in filled):
        return False
    if dates := [cell for cell in labels["dates"] if cell is not None]:
        return any(moment_of(cell) or any(map(str.isdigit, text_of(cell))) for cell in dates)
    return bool(filled) or (is_row and not table.people)
