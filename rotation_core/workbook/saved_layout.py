"""What of a reading goes on the Layout sheet, so that later readings follow it without guessing."""

from collections.abc import Sequence
from dataclasses import replace

from rotation_core.workbook.layout.ranges import as_text
from rotation_core.workbook.layout.table import OF_A_LINE, RANGES, Source, Table
from rotation_core.workbook.layout.words import LAST_ROTA, NEAR, meanings_in
from rotation_core.workbook.ownership import ever_ours
from rotation_core.workbook.pages.layout import layout_page
from rotation_core.workbook.pages.page import Page
from rotation_core.workbook.reading.layout_sheet import OUR_ROTA, layout_title, sealed_row
from rotation_core.workbook.reading.sheet_roles import has_a_tip, role_of, tag_of, without_tips
from rotation_core.workbook.reading.table_reader import TableReader
from rotation_core.workbook.settings import Values, items_of
from rotation_core.workbook.sources.cells import UNSAVED, Sheet, Value


def layout_to_save(
    reader: TableReader, saved: Values, pages: Sequence[Page] = (), new_title: str | None = None
) -> Page | None:
    """`saved` are the settings that are saved with it.

    `new_title` is the one that a CSV file's sheet gets.
    """
    book, title = reader.book, layout_title(reader.book)
    is_new = (
        reader.given or reader.settings.values["means"] or reader.settled or any(page.table for page in pages)
    )
    if title and title not in ever_ours(book.names) and not is_new:
        # It was typed by hand, and stays theirs.
        return None
    values = (
        reader.settings.values | dict.fromkeys(reader.settings.assumed) | reader.settings.overridden | saved
    )
    values |= {key: reader.settings.values[key] for key in reader.settings.overridden.keys() - saved.keys()}
    rows: list[list[Value]] = []
    said: list[tuple[str, str, str | None]] = [(*word, None) for word in _answers(reader).items()]
    for used in reader.used:
        sheets = [without_tips(book.load(title)) for title in used.table.sheets]
        table = _settled(used.table, reader)
        is_in_doubt = used is reader.used[0] and not reader.settings.assumed.isdisjoint(("table", "grid"))
        is_known = table.holds in OF_A_LINE or _is_known_by_its_labels(book.load(table.sheets[0]))
        if is_in_doubt or (is_known and table.source is not Source.TOLD):
            continue
        table = replace(table, sheets=(new_title,)) if new_title else table
        rows.append(sealed_row(table, values, sheets))
        own = (table.words or {}).items()
        said += [(*word, " / ".join(table.sheets)) for word in own if word[0] not in reader.words]
    if rota := _new_rota(reader, pages):
        table = replace(rota[0], holds=OUR_ROTA)
        rows.append(sealed_row(table, values, [rota[1]]))
        said += [
            (*word, table.sheets[0]) for word in (table.words or {}).items() if word[0] not in reader.words
        ]
    said = [one for one in said if one[0] != UNSAVED]
    return layout_page(rows, said) if rows or said or title else None


def _new_rota(reader: TableReader, pages: Sequence[Page]) -> tuple[Table, Sheet] | None:
    """The copy that is being written, or else the one that stays."""
    if page := next((page for page in pages if page.role == "rota"), None):
        return (page.table, page.as_sheet()) if page.table else None
    tag = tag_of(reader.book, "rota")
    return (reader.new_rota, reader.book.load(str(tag.title))) if tag and reader.new_rota else None


def _answers(reader: TableReader) -> dict[str, str]:
    """Without those that were only assumed, or were for one run, or whose entries have gone."""
    assumed, ours = (
        meanings_in(items_of(reader.settings.assumed_items.get("means"))),
        ever_ours(reader.book.names),
    )
    kept = {
        text: meaning
        for text, meaning in reader.own_words.items()
        if meaning != LAST_ROTA and text not in assumed and text not in ours and not NEAR.fullmatch(meaning)
    }
    return kept | reader.settled


def _settled(table: Table, reader: TableReader) -> Table:
    """Ranges that rest on an answer that nobody has given are left out, so that the question comes again."""
    is_too_long = any(len(as_text(table.areas(key))) > 25_000 for key in RANGES)
    if table.source is Source.GUESSED and (reader.settings.assumed or is_too_long):
        return Table(table.holds, table.sheets)
    return table


def _is_known_by_its_labels(sheet: Sheet) -> bool:
    """As the sheets that we add are, under the titles that we gave them."""
    return bool(role_of(sheet.name)) and (has_a_tip(sheet) or role_of(sheet.name) in ("Workers", "Tasks"))
