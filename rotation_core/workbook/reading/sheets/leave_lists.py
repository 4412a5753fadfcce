"""A list of leave with its own labels, rewritten with Worker, From and To."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.day_tables import LENGTHS, WHEN
from rotation_core.workbook.reading.day_words import with_choices
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.places import Places, line_words, place_of
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, plain, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import Unclear, looks_like_a_date
from rotation_core.workbook.values.names import names_in

_LONGEST = 3660


def with_usual_labels(sheet: Sheet, floor: Floor, use: Places) -> Sheet:
    """Any other kind of sheet comes back as it is."""
    for header in islice(sheet.rows, 10):
        labels = {at: text_of(sheet.at(header, at)) for at in sheet.filled(header)}
        if any(floor.workers.get(label) is not None or looks_like_a_date(label) for label in labels.values()):
            break
        found = _List(sheet, floor, use, header, labels)
        if 1 < len(labels) < 30 and found.has_people_and_days():
            return sheet.edited(found.edits())
    return sheet


@dataclass
class _List:
    sheet: Sheet
    floor: Floor
    use: Places
    header: int
    labels: dict[int, str]

    def __post_init__(self) -> None:
        self.rows = [row for row in self.sheet.rows if row > self.header]
        self.columns = {
            field: at
            for field, known in (("To", WHEN["To"]), ("Worker", words.WORKER))
            for at, label in reversed(self.labels.items())
            if label_key(label) in known
        }
        self.dated = [at for at in self.labels if self._mostly(at, self._is_a_date)]

    def has_people_and_days(self) -> bool:
        named = [at for at in self.labels if self._mostly(at, self._names_someone)]
        if "Worker" not in self.columns and len(named) == 1:
            self.columns["Worker"] = named[0]
        return "Worker" in self.columns and 0 < len(self.dated) < 6

    def edits(self) -> dict[Spot, Value]:
        columns, edits = self.columns, dict[Spot, Value]()
        starts = [
            at for at, label in self.labels.items() if label_key(label) in WHEN["From"] - LENGTHS
        ] or self._speaking_of("from")
        starts = [at for at in starts if at != columns["Worker"]]
        if not starts:
            return {}
        columns["From"] = next((at for at in starts if at in self.dated), starts[0])
        if "To" not in columns:
            edits = self._ends()
        known = WHEN | {"Worker": words.WORKER}
        return edits | {
            (self.header, at): field
            for field, at in columns.items()
            if label_key(self.labels[at]) not in known[field]
        }

    def _ends(self) -> dict[Spot, Value]:
        """Finds the column for To, and gives the last day wherever it says that in another way."""
        free = [at for at in self.labels if at not in self.columns.values()]
        for at in (at for at in free if at in self.dated and self._may_be_an_end(at)):
            self.columns["To"], label = at, self.labels[at]
            if self._is_the_last_day(at):
                return {}
            self.floor.notes.append(f"{self.sheet.name}: leave ends the day before {shown(label)}.")
            return {
                (row, at): plain(day - dt.timedelta(1)) for row in self.rows if (day := self._date(row, at))
            }
        for at in (
            at for at in free if label_key(self.labels[at]) in LENGTHS and self._mostly(at, _is_a_length)
        ):
            self.columns["To"] = at
            are_working = self._asked(at, "working days", "calendar days") == 0
            return {(row, at): self._last_day(row, at, are_working) for row in self.rows}
        return {}

    def _is_the_last_day(self, at: int) -> bool:
        """As against the day of return."""
        if at in self._speaking_of("back"):
            return False
        return at in self._speaking_of("to") or self._asked(at, "the last day", "the day of return") == 0

    def _may_be_an_end(self, at: int) -> bool:
        """A date of asking or approving comes before the leave."""
        pairs = ((self._date(row, self.columns["From"]), self._date(row, at)) for row in self.rows[:200])
        later = [last > first for first, last in pairs if first and last and first != last]
        is_named = at in self._speaking_of("to") + self._speaking_of("back")
        return is_named or 2 * sum(later) > len(later)

    def _asked(self, at: int, *meanings: str) -> int:
        label = self.labels[at]
        for nth, meaning in enumerate(meanings):
            if self.use.has(f"{label} as {meaning}"):
                return nth
        raise asking(
            self.sheet.error(self.header, at, f"what does {shown(label)} give?"),
            *(choice(meaning.capitalize(), use=f"{label} as {meaning}") for meaning in meanings),
            choice("Neither: each row is one day", skip=place_of(self.sheet, line_words(False, at))),
        )

    def _last_day(self, row: int, at: int, are_working: bool) -> Value:
        first, length = self._date(row, self.columns["From"]), self.sheet.at(row, at)
        if first is None or not _is_a_length(length):
            if length is None or not self._names_someone(self.sheet.at(row, self.columns["Worker"])):
                return None
            raise self.sheet.error(row, at, "this needs a number of days, and a date for the first of them.")
        assert isinstance(length, float)
        week = [not are_working or day in self.floor.days.periods.working for day in range(7)]
        return plain(np.busday_offset(first, math.ceil(length) - 1, "forward", week).item())

    def _speaking_of(self, key: str) -> list[int]:
        return [at for at in self.dated if words.mentions(self.labels[at], words.phrases(f"says_{key}"))]

    def _mostly(self, at: int, holds: Callable[[Value], bool]) -> bool:
        cells = [cell for row in self.rows[:50] if (cell := self.sheet.at(row, at)) is not None]
        return 2 * sum(map(holds, cells)) > len(cells)

    def _names_someone(self, value: Value) -> bool:
        return any(self.floor.workers.get(name) is not None for name in names_in(value, self.floor.workers))

    def _is_a_date(self, value: Value) -> bool:
        return looks_like_a_date(value) or (isinstance(value, str) and self._as_date(value) is not None)

    def _date(self, row: int, at: int) -> dt.date | None:
        try:
            return self.floor.days.periods.date_in(self.sheet.at(row, at))
        except Unclear as unclear:
            raise with_choices(self.sheet.error(row, at, str(unclear)), unclear) from None

    def _as_date(self, value: Value) -> dt.date | None:
        try:
            return self.floor.days.periods.date_in(value)
        except Unclear:
            return None


def _is_a_length(value: Value) -> bool:
    return isinstance(value, float) and 0 < value < _LONGEST
