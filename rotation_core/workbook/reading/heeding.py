"""What a user tells us is obeyed or refused. This finds the settings of reading that have had no effect."""

import re
from contextlib import suppress
from itertools import chain, islice

from rotation_core.errors import InputError
from rotation_core.workbook.layout.ranges import around, columns_of, is_one_cell, rows_of
from rotation_core.workbook.layout.table import DATED_KINDS, ONE_DUTY
from rotation_core.workbook.layout.words import AS_READ
from rotation_core.workbook.reading.grid.choosing import Tables
from rotation_core.workbook.reading.grid.context import NoGridError
from rotation_core.workbook.reading.places import is_a_place
from rotation_core.workbook.reading.sheet_roles import role_of
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.table_reader import TableReader, UsedTable
from rotation_core.workbook.settings import SETTINGS, items_of
from rotation_core.workbook.sources.cells import column_letters, label_key, shown, text_of
from rotation_core.workbook.values.vocabulary import plain_words

_OF_SKILLS = ("qualified_mark", "unqualified_mark", "min_level", "level_direction", "dates_mean")


def unheeded(reader: TableReader, tables: Tables) -> list[str]:
    """Warnings. A flag that asks for another kind of table than was read is an error."""
    settings, used = reader.settings, reader.used
    values, kinds = settings.values, [one.table.holds for one in used]
    is_outranked = (
        "table" not in settings.overridden and not tables.is_open and role_of(tables.grid.sheet.name)
    )
    if (
        values["table"]
        and used
        and values["table"] not in kinds
        and not is_outranked
        and not values["maximize"]
    ):
        raise lacking_table(settings, tables.grid.sheet.name)
    reasons = dict.fromkeys(_OF_SKILLS if "skills" not in kinds else (), "no table of skills was read")
    reasons |= {"away_mark": "no calendar was read"} if set(DATED_KINDS).isdisjoint(kinds) else {}
    reasons |= (
        {"can_do": "the plan does not start from a rota"}
        if tables.kind != "rota" and "can_do" in settings.overridden
        else {}
    )
    for key, part in (("names_in", "people"), ("tasks_in", "tasks"), ("values_in", "cells")):
        if values[key] and used and not _is_in(values[key], used[0], part, key == "values_in"):
            reasons[key] = f"the {part} were not read from there"
    if values["people"] and used and (found := _where_people_are(used[0])) not in (values["people"], None):
        reasons["people"] = f"they were found {found}"
    said = [
        f"{SETTINGS[key].label} was not used, since {reason}"
        for key, reason in reasons.items()
        if values[key] is not None and key not in settings.assumed
    ]
    said += _strangers(reader)
    return [f"Warning: {one}. Correct it, or clear it." for one in said]


def lacking_table(settings: Settings, title: str) -> InputError:
    fault = f"Table holds says {settings.values['table']}, but no such table was found on {title}."
    error = settings.error(
        "table", f"{fault} Give its ranges on Setup or with --layout, or clear the setting."
    )
    return NoGridError(str(error), sheet=error.sheet, cell=error.cell)


def _is_in(given: str, used: UsedTable, part: str, may_be_a_row: bool) -> bool:
    """Whether a column that is named by its letter or its label lies in that part of the table."""
    table, sheet, key = used.table, used.sheets[0], label_key(given).removeprefix("column")
    areas = table.areas(part) or table.areas("cells")
    if key in ("none", "all") or (may_be_a_row and table.holds not in DATED_KINDS):
        return True
    columns = {at for area in areas for at in columns_of(area)[:200]}
    rows = [row for row in islice(sheet.rows, 200) if areas and row <= areas[0].top]
    labels = {label_key(sheet.at(row, at)) for row in rows for at in columns}
    labels |= {label_key(cell) for area in areas for cell in sheet.rows.get(area.top, [])[: area.left]}
    return key in labels | {column_letters(at).lower() for at in columns}


def _where_people_are(used: UsedTable) -> str | None:
    people = used.table.areas("people")
    if not people:
        return "in the cells" if used.extract else None
    whole = around(people)
    if is_one_cell(whole):
        return None
    is_down = any(
        row in rows_of(whole) for area in used.table.areas("cells") for row in (area.top, area.bottom)
    )
    return "down the side" if is_down or len(rows_of(whole)) > len(columns_of(whole)) else "across the top"


def _strangers(reader: TableReader) -> list[str]:
    """The flags' items that name nothing in the workbook.

    One in a setting may be left from an earlier period.
    """
    given = {
        key: items_of(text_of(reader.settings.overridden.get(key)))
        for key in ("skip", "use", "same_as", "means")
    }
    wanted = [
        (key, item)
        for key, items in given.items()
        for item in items
        if not is_a_place(item) and " as " not in item and not item.endswith((" rows", AS_READ))
    ]
    if not wanted:
        return []
    texts = set(reader.book.titles)
    for title in reader.book.titles:
        with suppress(InputError):
            texts |= {
                text_of(cell) for cell in set(chain.from_iterable(reader.book.load(title).rows.values()))
            }
    known = {word for text in texts for word in plain_words(text)}
    return [
        f"{SETTINGS[key].label} names {shown(item)}, which is not in the workbook"
        for key, item in wanted
        if not known.issuperset(plain_words(re.sub(r" \(\d+\)$", "", item.partition("=")[0].strip())))
        and item != ONE_DUTY
    ]
