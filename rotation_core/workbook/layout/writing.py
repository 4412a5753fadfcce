"""How a Layout is written down: as JSON, and as the texts in the cells of a sheet."""

import datetime as dt
import json
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rotation_core.errors import InputError
from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import Areas, Unreadable, areas_in, as_text
from rotation_core.workbook.layout.table import KEEPS, KINDS, RANGES, Layout, Source, Table
from rotation_core.workbook.layout.words import meaning_in
from rotation_core.workbook.sources.cells import Value, plain, shown, text_of
from rotation_core.workbook.values.dates import DateStyle, Unclear, date_of
from rotation_core.workbook.values.names import name_key, suggestion

KEYS = ("sheets", "holds", *RANGES, "first_date", "split", "keep")
TAB, NONE = "tab", "none"
# On a sheet, spaces stand between the marks that split a cell. These marks could not be seen there.
_SPELT_OUT = {"\n": "line", " ": "space", " - ": "dash", " – ": "long-dash"}
_LARGEST_FILE = 5 * 2**20


def as_json(layout: Layout) -> dict[str, Any]:
    """The tables' words stand at the top, unless they would then mean something in another table."""
    tables = [_table_as_json(table) for table in layout.tables]
    words = dict(layout.words)
    own = [
        (name_key(text), meaning) for table in layout.tables for text, meaning in (table.words or {}).items()
    ]
    are_shared = len({table.holds for table in layout.tables}) == 1 and all(
        table.words == layout.tables[0].words for table in layout.tables
    )
    if own and are_shared:
        told = set(map(name_key, words))
        words |= {
            text: meaning
            for text, meaning in (layout.tables[0].words or {}).items()
            if name_key(text) not in told
        }
    elif own:
        for written, table in zip(tables, layout.tables, strict=True):
            written["words"] = dict(table.words or {})
    return {"tables": tables, "words": words} | (
        {"settings": dict(layout.settings)} if layout.settings else {}
    )


def _table_as_json(table: Table) -> dict[str, Any]:
    written: dict[str, Any] = {"holds": table.holds, "sheets": list(table.sheets)}
    written |= {key: _range_text(table, key) or None for key in RANGES if getattr(table, key) is not None}
    if table.first_date:
        written["first_date"] = table.first_date.isoformat()
    if table.split is not None:
        written["split"] = list(table.split)
    return written | ({"keep": table.keep} if table.keep else {})


def _range_text(table: Table, key: str) -> str:
    by_tab = [TAB] if key == "dates" and table.is_dated_by_tab else []
    return ",".join(filter(None, [*by_tab, as_text(table.areas(key))]))


def as_cells(table: Table) -> list[Value]:
    """In the order of KEYS. A blank is a part that is left to be guessed."""
    ranges = [
        None if getattr(table, key) is None else _range_text(table, key).replace(",", ", ") or NONE
        for key in RANGES
    ]
    marks = [_SPELT_OUT.get(mark, mark.strip()) for mark in table.split or ()]
    return [
        # No sheet's name has a slash in it.
        " / ".join(table.sheets),
        table.holds,
        *ranges,
        table.first_date.isoformat() if table.first_date else None,
        None if table.split is None else " ".join(marks) or NONE,
        table.keep,
    ]


def in_words(table: Table) -> str:
    ranges = [
        f"{key} {text}"
        for key in RANGES
        if (text := textwrap.shorten(_range_text(table, key).replace(",", ", "), 40))
    ]
    return ", ".join([str(table.holds), *ranges])


def from_cells(cells: Mapping[str, Value], blank: Table) -> Table:
    """`cells` is by key, and `blank` knows where they stand."""
    given: dict[str, Any] = {key: text_of(value) for key, value in cells.items() if value is not None}
    given |= {key: None for key in RANGES if given.get(key, "").casefold() == NONE}
    if "sheets" in given:
        given["sheets"] = [title.strip() for title in given["sheets"].split("/")]
    if "split" in given:
        by_name = {name: mark for mark, name in _SPELT_OUT.items()}
        marks = [] if given["split"].casefold() == NONE else given["split"].split()
        given["split"] = [by_name.get(mark.casefold(), mark) for mark in marks]
    return _table_from(given, blank)


def read_layout(given: "Layout | Mapping[str, Any] | str | Path") -> Layout:
    """From JSON, or from the name of a file that holds it."""
    if isinstance(given, Layout):
        return given
    content = given if isinstance(given, Mapping) else _loaded(Path(given))
    # All that `read --json` prints will do.
    content = content.get("layout", content) if isinstance(content, Mapping) else content
    if not isinstance(content, Mapping) or not isinstance(content.get("tables", []), list):
        raise InputError('A layout must be like {"tables": [{"holds": "rota", "sheets": ["March"]}]}.')
    _refuse_unknown_keys(content, ("tables", "words", "settings"))
    # Where words are given, they are all that there is to say.
    blank = Table(None, (), words={} if "words" in content else None, source=Source.TOLD)
    tables = tuple(_table_from(table, blank) for table in content.get("tables", []))
    return Layout(tables, _words_from(content.get("words")), _texts_in(content.get("settings"), "settings"))


def _loaded(path: Path) -> Any:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(f"The layout {path.name} is too large to be one.")
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"The layout {path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"The layout {path.name} is not JSON: {error}.") from None


def _refuse_unknown_keys(content: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in content:
        if key not in known:
            hint = suggestion(key, {one: one for one in known}) or f" It may have {listed(known)}."
            raise InputError(f"The layout has the unknown key {shown(key)}.{hint}")


def _texts_in(given: Any, key: str) -> dict[str, str]:
    if not isinstance(given, Mapping | None):
        raise InputError(f'The layout\'s "{key}" must be like {{"AL": "away"}}.')
    return {str(name): str(value) for name, value in (given or {}).items()}


def _words_from(given: Any) -> dict[str, str]:
    words = {}
    for text, meaning in _texts_in(given, "words").items():
        try:
            words[text] = meaning_in(meaning)
        except Unreadable as fault:
            raise InputError(f"The layout's word {shown(text)}: {fault}") from None
    return words


def _table_from(given: Any, blank: Table) -> Table:
    if not isinstance(given, Mapping):
        raise InputError('Each table of a layout must be like {"holds": "rota", "sheets": ["March"]}.')
    _refuse_unknown_keys(given, (*KEYS, "words"))
    sheets = given.get("sheets") or []
    table = replace(blank, sheets=tuple(map(str, sheets if isinstance(sheets, list) else [sheets])))
    parts: dict[str, Any] = {"words": _words_from(given["words"])} if "words" in given else {}
    for key in given.keys() - {"sheets", "words"}:
        try:
            parts[key] = _part(key, given[key], table.sheets)
        except Unreadable as fault:
            raise table.error(key, str(fault)) from None
    is_by_tab = TAB in [part.strip().casefold() for part in str(given.get("dates")).split(",")]
    return replace(table, is_dated_by_tab=is_by_tab, **parts)


def _part(key: str, given: Any, titles: tuple[str, ...]) -> Any:
    if key in RANGES:
        return _areas(key, given, titles)
    if given is None:
        return None
    if key == "first_date":
        return _date(given)
    if key == "split":
        marks = given if isinstance(given, list) else [given]
        if not all(isinstance(mark, str) and mark for mark in marks):
            raise Unreadable('must be a list of marks, such as [",", "&"], or [] for none.')
        return tuple(marks)
    choices = KINDS if key == "holds" else KEEPS
    if name_key(str(given)) not in choices:
        raise Unreadable(f"must be {listed(choices, last='or')}, not {shown(str(given))}.")
    return name_key(str(given))


def _areas(key: str, given: Any, titles: tuple[str, ...]) -> Areas:
    text = ",".join(map(str, given)) if isinstance(given, list) else "" if given is None else str(given)
    for title in titles if len(titles) == 1 else ():
        text = text.replace(f"'{title}'!", "").replace(f"{title}!", "")
    parts = [part for part in text.split(",") if key != "dates" or part.strip().casefold() != TAB]
    return areas_in(",".join(parts))


def _date(given: Any) -> dt.date:
    try:
        date = date_of(plain(given), DateStyle(), None)
    except Unclear:
        date = None
    if date is None:
        raise Unreadable(f"must be a date such as 2027-01-04, not {shown(str(given))}.")
    return date
