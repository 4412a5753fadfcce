"""What can be seen of a line: its label, its cells, where it stands, and how it differs from the others."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile

from rotation_core.workbook.reading.grid.entries import SAMPLE, Entries, is_known_entry
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.grid.sides import Side, counts_up
from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date, weekday_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number, reading

FACTS = words.TOTAL | words.IDENTIFIER | words.ABOUT_A_WORKER | words.WORK_DETAILS
SUMMING = words.SUMMARY_WORDS | words.ABOUT_WORDS
_KNOWN_LABELS = FACTS | words.WORKER | words.TOTAL_OR_NAME | words.labels("about_a_task")
_MARK = "a mark"


@dataclass
class Lines:
    """One side of a grid, and how its lines have been judged so far.

    Attributes:
        noun: worker or task.
        across: the other side's lines, as far as they are known.
        kept: the people or tasks.
        extras: lines that the plan uses in some other way.
        skipped: why each of the rest is left out.
        facts: the labels of the other side's skipped lines, which may say more about these.
    """

    side: Side
    noun: str
    across: list[int]
    is_entry: Entries
    may_be_costs: bool
    kept: dict[int, str] = field(default_factory=dict)
    extras: dict[int, str] = field(default_factory=dict)
    headings: dict[int, str] = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)
    facts: dict[int, str] = field(default_factory=dict)
    is_past_a_total: bool = False
    _lines: dict[int, "Line"] = field(default_factory=dict)

    def __getitem__(self, at: int) -> "Line":
        if at not in self._lines:
            self._lines[at] = Line(self, at, self.side.names.get(at, ""))
        return self._lines[at]

    def look_across(self, across: list[int], facts: dict[int, str]) -> None:
        """Once the other side is settled."""
        self.across, self.facts, self._lines = across, facts, {}

    @cached_property
    def last_filled(self) -> int:
        return next((at for at in reversed(self.side.names) if self[at].has_entries), -1)

    @cached_property
    def names_column(self) -> int:
        """On the side of the columns: the one that is missing from them, since it holds the names."""
        sheet, lines = self.side.sheet, self.side.names
        return next((at for row in self.across[:3] for at in sheet.filled(row) if at not in lines), -1)

    @cached_property
    def header_rows(self) -> list[int]:
        first = next(iter(self.side.names), 0)
        return [row for row in self.side.sheet.rows if row < first][-3:]

    @cached_property
    def weekdays(self) -> set[int]:
        """Several, beside other lines."""
        found = {at for at, name in self.side.names.items() if weekday_of(name) is not None}
        return found if 2 < len(found) < len(self.side.names) - 1 and not self.may_be_costs else set()

    @cached_property
    def filled(self) -> list["Line"]:
        return list(islice((self[at] for at in self.kept if self[at].has_entries), SAMPLE))

    @cached_property
    def inside(self) -> list[Value]:
        """A sample of the entries on the lines whose labels raise no doubt."""
        plain = (self[at] for at, name in self.side.names.items() if name and not self[at].has_a_known_label)
        return [one for line in islice(plain, SAMPLE) for one in line.values[:50] if self.is_entry(one)]

    @cached_property
    def has_sections(self) -> bool:
        """The table is full but for its empty lines, or opens with one of several."""
        room = len(self.filled) * min(len(self.across), SAMPLE)
        empty = [at for at in self.kept if not self[at].has_entries and at < self.last_filled]
        is_dense = sum(len(line.values) for line in self.filled) > 0.9 * room
        return is_dense or (len(empty) > 1 and empty[0] < self.filled[0].at)

    @cached_property
    def merged_rows(self) -> set[int]:
        return {area[0] for area in self.side.sheet.looks.merges() if area[3] > area[1]}

    @cached_property
    def struck(self) -> set[int]:
        spots = {self.side.name_spot(at): at for at in self.kept}
        return {spots[spot] for spot in self.side.sheet.looks.struck(list(spots))}

    @cached_property
    def hidden(self) -> set[int]:
        return self.side.sheet.looks.hidden()[not self.side.is_rows]

    @cached_property
    def under_leavers(self) -> set[int]:
        below, is_under = set(), False
        for at, name in self.side.names.items():
            if at in self.headings or (label_key(name) in words.GONE and not self[at].values):
                is_under = label_key(name) in words.GONE
            if is_under:
                below.add(at)
        return below

    @cached_property
    def odd_ends(self) -> set[int]:
        """Lines at either end that hold another kind of thing, as Hours does beside ticks."""
        if self.may_be_costs or not 3 < len(self.kept) <= SAMPLE:
            return set()
        kinds = {at: [_kind_of(value) for value in self[at].values] for at in self.kept}
        users = Counter(kind for found in kinds.values() for kind in set(found))

        def is_odd(at: int) -> bool:
            strange = [kind for kind in kinds[at] if kind != _MARK and 3 * users[kind] <= len(kinds) - 1]
            return 2 * len(strange) > len(self.across) > 2 and not is_a_person(self.kept[at])

        return {*takewhile(is_odd, kinds), *takewhile(is_odd, reversed(kinds))}


@dataclass
class Line:
    lines: Lines
    at: int
    name: str

    def __post_init__(self) -> None:
        self.key, self.words = label_key(self.name), words.plain_words(self.name)
        self.is_task, self.is_row = self.lines.noun == "task", self.lines.side.is_rows

    def cell(self, across: int) -> Value:
        return self.lines.side.at(self.at, across)

    @cached_property
    def values(self) -> list[Value]:
        """A sample, unless that is empty."""
        for part in (self.lines.across[:SAMPLE], self.lines.across[SAMPLE:]):
            if found := [value for value in map(self.cell, part) if value is not None]:
                return list(found)
        return []

    @cached_property
    def has_entries(self) -> bool:
        return any(map(self.lines.is_entry, self.values))

    @property
    def has_marks(self) -> bool:
        return any(words.mark_of(value) in words.YES | words.CROSS for value in self.values)

    @property
    def is_text(self) -> bool:
        entries = (self.lines.is_entry(one) or _is_near_number(one) for one in self.values)
        return 4 * sum(entries) < len(self.values)

    @property
    def has_a_known_label(self) -> bool:
        """One that is usual for a fact or a figure."""
        return self.key in _KNOWN_LABELS or not SUMMING.isdisjoint(self.words)

    @cached_property
    def is_like_the_rest(self) -> bool:
        """It holds only what the other lines hold, or numbers in their range."""
        rest = self.lines.inside
        if not self.values or not all(map(self.lines.is_entry, self.values)) or counts_up(self.values):
            return False
        marks, numbers = set(map(words.mark_of, rest)), [n for one in rest if (n := _amount(one)) is not None]
        low, high = min(numbers, default=1), max(numbers, default=0)
        if self.lines.may_be_costs and high > 1:
            low, high = low / 2, high * 2
        return all(
            words.mark_of(one) in (marks or words.YES | words.CROSS) | words.NO
            or ((number := _amount(one)) is not None and low <= number <= high)
            for one in self.values
        )

    @property
    def is_ticked_like_the_rest(self) -> bool:
        are_ticks = all(_amount(one) in (None, 0, 1) for one in [*self.values, *self.lines.inside])
        return are_ticks and self.is_like_the_rest and not set(map(words.mark_of, self.values)) <= words.NO

    @property
    def is_like_a_person(self) -> bool:
        return is_a_person(self.name)

    @property
    def is_before_names(self) -> bool:
        return not self.is_row and self.at < self.lines.names_column

    @property
    def is_past_the_end(self) -> bool:
        return self.at > self.lines.last_filled

    @property
    def is_among_others(self) -> bool:
        return bool(self.lines.kept) and self.at < self.lines.last_filled

    @property
    def follows_a_gap(self) -> bool:
        return self.at - 1 not in self.lines.side.names

    @property
    def repeats_labels(self) -> bool:
        """A header, typed again halfway down."""
        if not self.is_row or (self.has_entries and len(self.values) < 2):
            return False
        side, filled = self.lines.side, [at for at in self.lines.across[:3] if self.cell(at) is not None]
        is_same = any(
            all(name_key(self.cell(at)) == name_key(side.at(row, at)) for at in filled)
            for row in self.lines.header_rows
        )
        return bool(filled) and is_same and (self.key in words.WORKER or not self.has_entries)

    def combines(self, combine: Callable[[list[float]], float] = sum) -> bool:
        """Whether its numbers are the sums, or the like, of the lines before it."""
        before, sample = [at for at in self.lines.kept if at < self.at], self.lines.across[:SAMPLE]
        given = {across: number for across in sample if (number := _amount(self.cell(across)))}

        def fits(across: int) -> bool:
            parts = [one for at in before if (one := _amount(self.lines.side.at(at, across))) is not None]
            return bool(parts) and math.isclose(given[across], combine(parts), rel_tol=1e-6)

        return 2 * len(given) > len(sample) and all(map(fits, given))

    @property
    def is_the_sum(self) -> bool:
        kept = self.lines.kept
        return len(kept) > 2 and len(self.lines.across) > 1 and self.at == max(kept) and self.combines()

    @cached_property
    def is_out_of_scale(self) -> bool:
        """Numbers or dates beside marks, or numbers that pass the top of a short scale."""
        others = [at for at in self.lines.kept if at != self.at][:SAMPLE]
        mine, rest = self.values, [value for at in others for value in self.lines[at].values[:50]]
        if not mine or len(others) < 2 or not rest:
            return False
        if all(map(looks_like_a_date, mine)):
            return not any(map(looks_like_a_date, rest))
        numbers, theirs = ([n for one in side if (n := _amount(one)) is not None] for side in (mine, rest))
        if len(numbers) < len(mine) - 1 or not numbers:
            return False
        if 2 * len(theirs) < len(rest):
            is_full = 2 * len(mine) > len(self.lines.across[:SAMPLE])
            return is_full and len(theirs) < len(rest) / 10 + len(mine)
        scale = set(theirs)
        is_whole = not any(one % 1 for one in scale)
        beyond = [number for number in numbers if number > max(scale) + 1 or (number % 1 and is_whole)]
        is_short = len(scale) <= 11 and len(theirs) > 2 * len(scale) and max(scale) <= 10
        return is_short and len(beyond) > max(1, len(numbers) / 4)


def _amount(value: Value) -> float | None:
    if isinstance(value, str) and (found := reading(value)):
        return found.comma if found.point is None else found.point
    return value if isinstance(value, float) else None


def _is_near_number(value: Value) -> bool:
    """A number with a slip or an unknown unit, which must be asked about and not passed over."""
    return (
        isinstance(value, str)
        and re.fullmatch(r"\W?\d[\d.,]* ?\D{1,8}", value.strip()) is not None
        and not re.fullmatch(r"\d+(st|nd|rd|th|[A-Z]| ?(years?|yrs?))", value.strip())
    )


def _kind_of(value: Value) -> str:
    if words.mark_of(value) in ("0", "1"):
        return _MARK
    if is_number(value) or looks_like_a_date(value):
        return "a number" if is_number(value) else "a date"
    return _MARK if is_known_entry(text_of(value)) else words.mark_of(value)
