"""Names of workers and tasks: each stands once, and is found whatever its case, spaces or Unicode form."""

import copy
import difflib
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from rotation_core.words import listed
from rotation_core.workbook.questions import MOST_CHOICES, QuestionError, asking, choice
from rotation_core.workbook.settings import items_of, list_of
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, address, shown, text_of
from rotation_core.workbook.values.vocabulary import any_of, marks, plain_words

LONGEST_NAME = 200
_BETWEEN_ITEMS = re.compile(
    r"[,;&+|\r\n、，]|(?<=[\u4e00-\u9fff]{2})\s+(?=[\u4e00-\u9fff]{2})|(?<!\d)/|/(?!\d)"
    rf"| (?:{any_of(marks('and'))}) "
)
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
        self._aliases: dict[str, int] = {}
        self._left_out: set[str] = set()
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

    def learn(self, same_as: str | None, left_out: Iterable[str]) -> None:
        """`same_as` is the setting, such as "Anna = Ana". Rows about those `left_out` are passed over."""
        for item in items_of(same_as):
            other, _, name = item.rpartition("=")
            if (index := self.get(name)) is not None:
                self._aliases[name_key(other)] = index
        self._left_out.update(map(name_key, left_out))

    def with_more(self, names: Iterable[str]) -> "Names":
        longer = copy.deepcopy(self)
        for name in names:
            longer._index[name_key(name)] = len(longer.names)
            longer.names.append(name)
        return longer

    @property
    def every_spelling(self) -> list[str]:
        return [*self._index, *self._aliases]

    def is_left_out(self, value: Value) -> bool:
        return name_key(value) in self._left_out and self.get(value) is None

    def likely(self, value: Value) -> list[str]:
        """The names that `value` may be a slip or a short form for, the closest first."""
        close = difflib.get_close_matches(name_key(value)[:LONGEST_NAME], self._index, n=3, cutoff=0.6)
        return list(dict.fromkeys([*self._akin(value)[:3], *(self.names[self._index[one]] for one in close)]))

    def is_short_for_one(self, value: Value) -> bool:
        return len(self._akin(value)) == 1

    def whole_name_of(self, value: Value) -> str | None:
        """The one name of which `value` is the first word."""
        words = plain_words(value)
        found = [
            name
            for name in self.names
            if len(words) == 1 and words[0].isalpha() and words[0] in plain_words(name)
        ]
        return found[0] if len(found) == 1 and plain_words(found[0])[0] == words[0] else None

    def _akin(self, value: Value) -> list[str]:
        parts = set(plain_words(value))
        return [
            name
            for name in self.names
            if parts and (parts <= (own := set(plain_words(name))) or parts > own > set())
        ]

    def _short_forms_on(self, sheet: Sheet) -> dict[str, str]:
        """Such as first names, each of which fits only one of the names."""
        cells = dict.fromkeys(cell for row in islice(sheet.rows.values(), 200) for cell in row[:100])
        texts = (text_of(part) for cell in islice(cells, 300) for part in names_in(cell, self))
        return {
            text: akin[0]
            for text in texts
            if len(akin := self._akin(text)) == 1
            and set(plain_words(text)) <= set(plain_words(akin[0]))
            and not text.isdecimal()
            and self.get(text) is None
        }

    def unknown(
        self, sheet: Sheet, row: int, column: int, value: Value, suspects: Iterable[str] = ()
    ) -> QuestionError:
        likely, text = list(dict.fromkeys([*self.likely(value), *suspects])), text_of(value)
        hint = f'Did you mean "{likely[0]}"?' if likely else "Correct the name, or add it there."
        doubt = sheet.error(row, column, f"there is no {self.kind} {shown(value)} in {self.source}. {hint}")
        same, others = (
            [choice(f"{shown(value)} is {name}", same_as=f"{text} = {name}") for name in names]
            for names in (likely, [name for name in self.names[:MOST_CHOICES] if name not in likely])
        )
        if text in (short := self._short_forms_on(sheet)) and len(short) > 1:
            pairs = "; ".join(f"{form} = {name}" for form, name in short.items())
            more = listed((one for one in short if one != text), most=3)
            same.insert(0, choice(f"{shown(value)} is {short[text]}, and likewise {more}", same_as=pairs))
        skip = choice(f"{shown(value)} is not part of this plan", skip=list_of([text]))
        return asking(doubt, *same, skip, *others, is_slip=True)

    def get(self, value: Value) -> int | None:
        key = name_key(value)
        if key in self._index:
            return self._index[key]
        if key in self._aliases:
            return self._aliases[key]
        # Excel turns a typed 007 into 7, and people drop spaces.
        loose = [at for known, at in self._index.items() if _loosely(known) == _loosely(key)] if key else []
        return loose[0] if len(loose) == 1 else None

    def resembles(self, value: Value, besides: Iterable[Value] = ()) -> bool:
        """Whether `value` is likelier a slip for one of the names than another name, as "Post 9" is.

        It is no slip for a name that stands `besides` it.
        """
        key, there = name_key(value), set(map(self.get, besides))
        others = [known for known, at in self._index.items() if at not in there]
        close = difflib.get_close_matches(key[:LONGEST_NAME], others, n=1, cutoff=0.8)
        return bool(close) and not any(char.isdigit() for char in key)

    def find(self, sheet: Sheet, row: int, column: int, name: str | None = None) -> int:
        value = name or sheet.value(row, column)
        if value is None:
            raise sheet.error(row, column, f"a {self.kind}'s name is missing. Type one, or clear the row.")
        index = self.get(value)
        if index is None:
            raise self.unknown(sheet, row, column, value)
        return index


def names_in(value: Value, names: Names) -> list[Value]:
    """Those in a cell such as "Ana, Ben and Cy"."""
    return [*_BETWEEN_ITEMS.split(value)] if isinstance(value, str) and names.get(value) is None else [value]


def split(value: Value) -> list[str]:
    """The items of a list in a cell, whole."""
    pieces = _BETWEEN_ITEMS.split(value[:2000]) if isinstance(value, str) else [value]
    return [text for piece in pieces if (text := text_of(piece))]


def _loosely(key: str) -> str:
    return key.lstrip("0") if key.isdigit() else key.replace(" ", "")
