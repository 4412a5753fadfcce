"""Names of workers and tasks: each stands once, and is found whatever its case, spaces or Unicode form."""

import difflib
import unicodedata
from collections.abc import Iterable

from rotation_core.workbook.sources.cells import Sheet, Spot, Value, address, shown, text_of

LONGEST_NAME = 200
_APOSTROPHES = str.maketrans("’‘`´‐‑–—", "''''----")


def name_key(value: Value) -> str:
    return " ".join(unicodedata.normalize("NFKC", text_of(value).translate(_APOSTROPHES)).casefold().split())


def suggestion(key: str, choices: dict[str, str], cutoff: float = 0.6) -> str:
    """A question that names the closest choice, or nothing. `choices` maps keys to what is shown."""
    close = difflib.get_close_matches(key[:LONGEST_NAME], choices, n=1, cutoff=cutoff)
    return f' Did you mean "{choices[close[0]]}"?' if close else ""


class Names:
    def __init__(self, kind: str, sheet: Sheet, entries: Iterable[tuple[str, Spot]]) -> None:
        self.kind, self.source = kind, sheet.name
        self.names: list[str] = []
        self.spots: list[Spot] = []
        self._index: dict[str, int] = {}
        for name, spot in entries:
            sheet.value(*spot)
            if len(name) > LONGEST_NAME:
                raise sheet.error(
                    *spot, f"this is too long for a {kind}'s name. Keep it under {LONGEST_NAME} letters."
                )
            first = self._index.setdefault(name_key(name), len(self.names))
            if first < len(self.names):
                fault = f"the {kind} {shown(name)} is also in {address(*self.spots[first])}."
                raise sheet.error(*spot, f"{fault} Give each their own name, or delete one.")
            self.names.append(name)
            self.spots.append(spot)

    def __len__(self) -> int:
        return len(self.names)

    def get(self, value: Value) -> int | None:
        key = name_key(value)
        if key in self._index:
            return self._index[key]
        # Excel turns a typed 007 into 7, and people drop spaces.
        loose = [at for known, at in self._index.items() if _loosely(known) == _loosely(key)] if key else []
        return loose[0] if len(loose) == 1 else None

    def resembles(self, value: Value) -> bool:
        """Whether `value` is likelier a slip for one of the names than another name, as "Post 9" is."""
        key = name_key(value)
        close = difflib.get_close_matches(key[:LONGEST_NAME], self._index, n=1, cutoff=0.8)
        return bool(close) and not any(char.isdigit() for char in key)

    def find(self, sheet: Sheet, row: int, column: int, name: str | None = None) -> int:
        value = name or sheet.value(row, column)
        if value is None:
            raise sheet.error(row, column, f"a {self.kind}'s name is missing. Type one, or clear the row.")
        index = self.get(value)
        if index is None:
            hint = suggestion(name_key(value), dict(zip(self._index, self.names, strict=True)))
            fault = f"there is no {self.kind} {shown(value)} in {self.source}."
            raise sheet.error(row, column, fault + (hint or " Correct the name, or add it there."))
        return index


def _loosely(key: str) -> str:
    return key.lstrip("0") if key.isdigit() else key.replace(" ", "")
