"""Text files as spreadsheets export them: any usual encoding, and commas, semicolons or tabs."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice

from rotation_core.errors import InputError
from rotation_core.workbook.sources.cells import MOST_CELLS, Book, book_of, sheet_of, too_many_cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 950, 850)]
# The Korean and Chinese pages in their narrow forms, since the wide ones accept almost any bytes.
_CODE_PAGES += ["euc_kr", "gb2312", "mac_roman"]
_DELIMITERS = "\t;,|"
_MOST_LINES = 2**22


def read_csv(name: str, content: bytes, encoding: str | None) -> Book:
    text, note = _decoded(name, content, encoding)
    text = text.rstrip("\x1a\x00")
    if 0 < text.count("\x00") < 3:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{name}, line {line}: it holds a hidden NUL character. Type the line again.")
    if "\x00" in text or re.match(r"\s*(%PDF|<\?xml|<html|<!doctype)", text[:200], re.IGNORECASE):
        raise InputError(
            f"{name} is not a table that can be read. Open it in Excel and save it as .xlsx or CSV."
        )
    declared = re.match(r'"?sep=(.)"?[,;]*[\r\n]+', text[:20], re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text[:200_000])
    lines = max(text.count("\n"), text.count("\r"))
    if lines > _MOST_LINES or text.count(delimiter) > 4 * MOST_CELLS:
        raise too_many_cells(name)
    text = text.rstrip(f"{delimiter}\r\n ")
    if text.count(delimiter) > MOST_CELLS:
        raise too_many_cells(name)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    # Equal cells share one string, which keeps a large table small.
    seen: dict[str, str] = {}
    try:
        sheet = sheet_of(name, ([seen.setdefault(cell, cell) or None for cell in row] for row in reader))
    except csv.Error:
        raise InputError(
            f"{name}, line {reader.line_num}: a quotation mark is never closed. Add or remove one."
        ) from None
    for row, cells in sheet.rows.items() if '"' in text else ():
        for column, cell in enumerate(cells):
            if (
                isinstance(cell, str)
                and "\n" in cell.replace("\r", "\n")
                and cell.count(delimiter) > 2
                and row == max(sheet.rows)
            ):
                raise sheet.error(row, column, "a quotation mark is never closed. Add or remove one.")
            if isinstance(cell, str) and (kept := re.fullmatch(r'="([^"]*)"', cell)):
                cells[column] = kept[1] or None
    sheet.delimiter = delimiter
    book = book_of(sheet)
    book.notes += [note] if note else []
    return book


def _decoded(name: str, content: bytes, encoding: str | None) -> tuple[str, str | None]:
    encoding = encoding or next((known for mark, known in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if not encoding and head.count(0) > len(head) // 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), None
    except LookupError:
        raise InputError(f"There is no encoding called {encoding}. Try utf-8 or cp1252.") from None
    except ValueError:
        if encoding:
            raise InputError(
                f"{name} is not {encoding} text, or is damaged. Save it again as CSV UTF-8."
            ) from None
    _refuse_spoilt_utf8(name, content)
    guess = _code_page(content)
    if guess is None:
        raise InputError(f"{name} is not text that can be read. Save it again as CSV UTF-8, or as .xlsx.")
    cure = "If names look wrong, save it as CSV UTF-8, or give --encoding."
    note = f"{name} does not say its encoding, and was read as {guess}. {cure}"
    return content.decode(guess, "replace"), note


def _refuse_spoilt_utf8(name: str, content: bytes) -> None:
    """Read in a code page, its good letters would all come out wrong."""
    text = content.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    # A double-byte code page is valid UTF-8 here and there by chance, but not in Latin letters.
    if good > 4 * bad or len(re.findall("[À-ž]", text[:500_000])) >= 2 * bad:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{name}, line {line}: one character is not UTF-8, as the others are. Type it again."
        )


def _code_page(content: bytes) -> str | None:
    """Detectors go astray on a few short names, so a Western reading that makes sense is taken first."""
    sample = b" ".join(
        islice(
            (word[0] for word in re.finditer(rb"[^\s,;]+", content[:500_000]) if not word[0].isascii()), 500
        )
    )
    for western in ("cp1252", "mac_roman", "cp850"):
        if _reads_well(sample.decode(western, "replace")):
            return western
    from charset_normalizer import from_bytes

    best = from_bytes(content[:500_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None


def _reads_well(text: str) -> bool:
    for word in text.split():
        foreign = [char for char in word if not char.isascii()]
        letters = sum(char.isalpha() for char in word)
        if any(
            char not in "€£¥°–—’×½µ§²³“”·•" and "LATIN" not in unicodedata.name(char, "") for char in foreign
        ):
            return False
        if len(foreign) > max(2, letters // 2) or re.search(
            r"[^\W\d][£¥°½µ§²³“×•][^\W\d]|[a-z][À-ÖØ-ÞŠŽŒŸ]|[ƒÿð]", word
        ):
            return False
    return True


def _delimiter(sample: str) -> str:
    """The one that splits the most lines into the same number of cells. Decimal commas lose a tie."""

    def fit(delimiter: str) -> int:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 200))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=fit)
    return best if fit(best) else ","
