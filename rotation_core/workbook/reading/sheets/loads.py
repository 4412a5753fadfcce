"""The tasks' loads by name, and the tasks that words such as "back >= 3" pick."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from rotation_core.errors import InputError
from rotation_core.workbook.reading.sheets.workers_and_tasks import Cell, Details, each, number_at
from rotation_core.workbook.sources.cells import label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

RATING_WORDS = {
    word: float(level) for level, some in enumerate(words.in_order("ratings"), 1) for word in some
}
EACH_LOAD = ("each load", "every load", "any load")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_FROM_A_LEVEL = re.compile(rf"(.+?) ?(?:(>=|≥|=>|>) ?{_NUMBER}|(?:of )?{_NUMBER}(?: ?\+| or more| and up))")
# Without a key, what lies in this top share of the scale is heavy.
_HEAVY_SHARE = 0.7


@dataclass
class Loads:
    """`colours` holds the lowest rating that each word, such as red, stands for."""

    by_name: dict[str, list[float]] = field(default_factory=dict)
    colours: dict[str, float] = field(default_factory=dict)

    @property
    def levels(self) -> list[float]:
        return sorted({load for loads in self.by_name.values() for load in loads if load})

    @property
    def heavy(self) -> float:
        levels = self.levels or [1.0]
        return self.colours.get("red") or next(one for one in levels if one >= _HEAVY_SHARE * levels[-1])

    def named(self, text: str) -> list[str]:
        key = name_key(text)
        if key in EACH_LOAD:
            return list(self.by_name)
        key = key.removeprefix("load").removesuffix("load").strip()
        return [name for name in (key, key.removesuffix("s"), f"{key}s") if name in self.by_name][:1]

    def tasks_by(self, text: str) -> list[tuple[str, list[int]]]:
        """For each load that is meant, its tasks in words and by index. Empty for any other text."""
        if not (found := _FROM_A_LEVEL.fullmatch(name_key(text))):
            return []
        level, is_above = float((found[3] or found[4]).replace(",", ".")), found[2] == ">"
        amount = f"over {level:g}" if is_above else f"{level:g} or more"
        return [
            (
                f"tasks with a {name} load of {amount}".replace("  ", " "),
                [
                    at
                    for at, load in enumerate(self.by_name[name])
                    if load > level or (load == level and not is_above)
                ],
            )
            for name in self.named(found[1])
        ]


def is_by_load(text: str) -> bool:
    return _FROM_A_LEVEL.fullmatch(name_key(text)) is not None


def loads_in(details: Details, count: int, mark: str | None, asked_for: Collection[str]) -> Loads:
    """A column such as "Load back" that no rule has `asked_for` may hold anything, and is then no load."""
    found = Loads()

    def rating(cell: Cell) -> float:
        if (word := label_key(cell[0].at(*cell[1:]))) in RATING_WORDS:
            found.colours |= RATING_WORDS
            return RATING_WORDS[word]
        return number_at(cell, "A load", 0, mark=mark)

    for name in (one[5:] for one in details if one.startswith("Load ")):
        with suppress(*([] if name in asked_for else [InputError])):
            if loads := each(details, f"Load {name}", count, rating, 0.0):
                found.by_name[name] = loads
    return found
