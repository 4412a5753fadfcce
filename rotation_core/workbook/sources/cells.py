"""Plain rows of values: what the one reader sees, whether they came from Excel, a formula, .xlsx or CSV."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from rotation_core.errors import InputError

Value = str | float | bool | dt.datetime | dt.timedelta | None
Spot = tuple[int, int]
Corners = tuple[int, int, int, int]

UNSAVED = "#UNSAVED!"
MOST_CELLS = 6_000_000
_ERROR = re.compile(
    r"#(N/A|NV|N/D|NAME\?|NOM\?|¿NOMBRE\?|GETTING_DATA|#{2,}|"
    r"(DIV/0|REF|VALUE|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|PYTHON|ERROR|UNSAVED"
    r"|WERT|BEZUG|ZAHL|VALEUR|NOMBRE|¡VALOR|¡REF|¡DIV/0)!)|Err:\d{3}"
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_SPACES = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_DAY_ZERO = dt.datetime(1899, 12, 30)


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    @property
    def fixed_address(self) -> str:
        first, last = (f"${column_letters(column)}${row + 1}" for row, column in (self[:2], self[2:]))
        return first if first == last else f"{first}:{last}"


class Looks:
    """What a sheet shows besides its values. A source overrides what it can tell."""

    def number_format(self, spot: Spot) -> str:
        return "General"

    def font(self, spot: Spot) -> str:
        return ""

    def merges(self) -> list[Corners]:
        return []

    def formulas(self) -> dict[Spot, str]:
        return {}

    def hidden(self) -> tuple[set[int], set[int]]:
        """The rows, and the columns, that are hidden or filtered out."""
        return set(), set()

    def struck(self, spots: list[Spot]) -> set[Spot]:
        return set()

    def fills(self, area: Corners) -> dict[Spot, str]:
        """The colour, as RRGGBB, of each cell that has one."""
        return {}


class KnownMerges(Looks):
    def __init__(self, merges: Sequence[Corners]) -> None:
        self._merges = list(merges)

    def merges(self) -> list[Corners]:
        return self._merges


@dataclass
class Sheet:
    """`rows` holds only the rows with something in them. Rows and columns count from 0, at A1."""

    name: str
    rows: dict[int, list[Value]]
    delimiter: str | None = None
    looks: Looks = field(default_factory=Looks)
    is_turned: bool = False
    counts_from_1904: bool = False
    # Cells that the reader made up, and the cell that each was taken from.
    origins: dict[Spot, Spot] = field(default_factory=dict)

    def at(self, row: int, column: int | None) -> Value:
        cells = self.rows.get(row, ())
        return cells[column] if column is not None and 0 <= column < len(cells) else None

    def filled(self, row: int) -> list[int]:
        return [column for column, value in enumerate(self.rows[row]) if value is not None]

    def value(self, row: int, column: int | None) -> Value:
        """The cell's value, unless it holds one of Excel's errors."""
        value = self.at(row, column)
        if column is not None and is_error(value):
            if value == UNSAVED:
                cure = "Open the file in Excel and save it, or type the value in."
                raise self.error(row, column, f"its formula has no saved value. {cure}")
            raise self.error(row, column, f"it holds the error {value}. Mend its formula, or type a value.")
        return value

    def address(self, row: int, column: int) -> str:
        row, column = self.origins.get((row, column), (row, column))
        return address(column, row) if self.is_turned else address(row, column)

    def error(self, row: int, column: int, fault: str) -> InputError:
        cell = self.address(row, column)
        return InputError(f"{self.name}, cell {cell}: {fault}", sheet=self.name, cell=cell)

    def edited(self, values: Mapping[Spot, Value]) -> "Sheet":
        """A copy with other values in some cells. None clears one."""
        rows = dict(self.rows)
        for row in {row for row, _ in values}:
            rows[row] = list(rows.get(row, ()))
        for (row, column), value in values.items():
            rows[row] += [None] * (column + 1 - len(rows[row]))
            rows[row][column] = value
        for row in {row for row, _ in values}:
            while rows[row] and rows[row][-1] is None:
                rows[row].pop()
        return replace(self, rows={at: rows[at] for at in sorted(rows) if rows[at]})

    def turned(self) -> "Sheet":
        """Rows become columns. Messages still name the cells as they stand."""
        if max(self.rows, default=0) * max(map(len, self.rows.values()), default=0) > MOST_CELLS:
            raise too_many_cells(self.name)
        rows = (self.rows.get(at, ()) for at in range(max(self.rows, default=-1) + 1))
        return replace(sheet_of(self.name, zip_longest(*rows)), is_turned=not self.is_turned)

    def unmerged(self) -> "Sheet":
        """With a merged cell's value in each cell that it covers. A title, alone in its row, stays."""
        rows = {at: list(row) for at, row in self.rows.items()}
        last = max(rows, default=0)
        for top, left, bottom, right in self.looks.merges():
            if (value := self.at(top, left)) is not None and len(self.filled(top)) > 1:
                for cells in (rows[at] for at in range(top, min(bottom, last) + 1) if at in rows):
                    cells += [None] * (left - len(cells))
                    cells[left : right + 1] = [value] * (right + 1 - left)
        return replace(self, rows=rows)

    def part(self, top: int, left: int, bottom: int, right: int) -> "Sheet":
        rows = {
            at: [None] * left + row[left : right + 1] for at, row in self.rows.items() if top <= at <= bottom
        }
        return replace(self, rows={at: row for at, row in rows.items() if any(v is not None for v in row)})


@dataclass
class Book:
    """`load` reads a sheet when it is first needed. `names` maps each defined name to its formula.

    `xlsx` is the file itself, where it is of that format.
    """

    titles: list[str]
    load: Callable[[str], Sheet]
    names: dict[str, str] = field(default_factory=dict)
    hidden: frozenset[str] = frozenset()
    notes: list[str] = field(default_factory=list)
    file_name: str = ""
    counts_from_1904: bool = False
    xlsx: bytes | None = None

    def name(self, wanted: str) -> str | None:
        """The formula of a defined name, whatever its case."""
        return next((formula for name, formula in self.names.items() if name.lower() == wanted.lower()), None)


def book_of(*sheets: Sheet) -> Book:
    return Book([sheet.name for sheet in sheets], {sheet.name: sheet for sheet in sheets}.__getitem__)


def sheet_of(name: str, rows: Iterable[Sequence[Any]], top: int = 0, left: int = 0) -> Sheet:
    kept, count = {}, 0
    for at, row in enumerate(rows, start=top):
        count += len(row)
        if count > 4 * MOST_CELLS:
            raise too_many_cells(name)
        if row.count(None) == len(row):
            continue
        cells = [None] * left + [
            value if type(value) is float and value == value else plain(value) for value in row
        ]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept[at] = cells
    return Sheet(name, kept)


def too_many_cells(name: str) -> InputError:
    return InputError(
        f"{name} is too large: the limit is {MOST_CELLS:,} cells a sheet. "
        "Delete what is not part of the plan, or copy the table to a new workbook."
    )


def plain(value: Any) -> Value:
    """One kind of value for each kind of cell, whatever library it came through."""
    if isinstance(value, str):
        return value if value.isalnum() or tidy(value) else None
    if value is None or isinstance(value, bool | dt.timedelta):
        return value
    if isinstance(value, dt.datetime):
        # Excel keeps a duration as a date near its day zero.
        return value.replace(tzinfo=None) - _DAY_ZERO if value.year <= 1900 else value.replace(tzinfo=None)
    if isinstance(value, dt.date):
        return dt.datetime.combine(value, dt.time())
    if isinstance(value, dt.time):
        return dt.datetime.combine(_DAY_ZERO, value, None) - _DAY_ZERO
    if isinstance(value, int) and abs(value) > 1e300:
        return str(value)
    try:
        return None if value != value else float(value)
    except (TypeError, ValueError):
        return str(value)


def is_error(value: Value) -> bool:
    return isinstance(value, str) and _ERROR.fullmatch(value.strip()) is not None


@lru_cache(maxsize=50_000)
def tidy(text: str) -> str:
    return _SPACES.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).strip()


def text_of(value: Value) -> str:
    """A cell as a name or a word: 7.0 is "7"."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, dt.datetime):
        return value.date().isoformat() if value.time() == dt.time() else value.isoformat(" ", "minutes")
    if isinstance(value, dt.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return tidy(value or "")


def shown(value: Value) -> str:
    text = text_of(value)
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


@lru_cache(maxsize=50_000, typed=True)
def label_key(value: Value) -> str:
    """A label without its case, accents, spacing, punctuation or bracketed remark: "B_m (days)" is "bm"."""
    text = unicodedata.normalize("NFKD", text_of(value)[:200]).casefold()
    return "".join(filter(str.isalnum, re.sub(r"(?<=\S)\s*[(\[].*", "", text)))


def overlap(one: Corners, other: Corners) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def line_words(is_row: bool, index: int) -> str:
    return f"row {index + 1}" if is_row else f"column {column_letters(index)}"


def quoted(title: str) -> str:
    return "'" + title.replace("'", "''") + "'"


def split_reference(formula: str) -> tuple[str, Corners] | None:
    """ "='My sheet'!$B$2:$D$9" as a sheet's name and its top, left, bottom and right."""
    found = re.fullmatch(
        r"=?(.+)!([A-Z]{0,3})(\d{0,7})(?::([A-Z]{0,3})(\d{0,7}))?", re.sub(r"\$(?!.*!)", "", formula)
    )
    if not found or not (found[2] or found[3]):
        return None
    title = found[1][1:-1].replace("''", "'") if found[1].startswith("'") else found[1]

    def column(letters: str) -> int:
        return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(letters[::-1])) - 1

    right, bottom = (found[2], found[3]) if found[4] is None else (found[4], found[5])
    return title, (
        int(found[3] or 1) - 1,
        column(found[2] or "A"),
        int(bottom or 2**20) - 1,
        column(right or "XFD"),
    )
