"""Which rows and columns are people or tasks, and which are totals, headings, or facts about them.

Whatever is left out is said in a note. Where a line could be either, the reader asks.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from rotation_core.workbook.questions import QuestionError, asking, choice
from rotation_core.workbook.reading.grid.entries import SAMPLE, Entries
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.grid.sides import Side, counts_up, is_identifier
from rotation_core.workbook.reading.places import Places, line_words, place_of
from rotation_core.workbook.sources.cells import Value, column_letters, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import looks_like_a_date, weekday_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import reading

_EXTREMES: dict[str, Callable[[list[float]], float]] = {"max": max, "min": min}
_FACTS = words.TOTAL | words.IDENTIFIER | words.ABOUT_A_WORKER | words.WORK_DETAILS
_TASK_OR_FACT = words.set_of("count active")
_ABOUT_A_TASK = words.labels("about_a_task")
_SUMMING = words.SUMMARY_WORDS | words.ABOUT_WORDS
_FILLERS = words.WORKER | words.TASK | words.SKILL | words.LEVEL | words.IDENTIFIER | words.TOTAL_OR_NAME
_FILLERS |= words.set_of("of de per at in and service fully")
_GROUPS = words.PLACE | words.labels("groups")


@dataclass
class Sorted:
    """`kept` holds the people or tasks. `extras` are lines that the plan uses in some other way."""

    kept: dict[int, str] = field(default_factory=dict)
    extras: dict[int, str] = field(default_factory=dict)
    headings: dict[int, str] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Sorter:
    """`across` is the other side's lines, as far as they are known.

    `may_be_costs` spares a script questions.
    """

    side: Side
    noun: str
    across: list[int]
    is_entry: Entries
    skip: Places
    use: Places
    is_extra: Callable[[str], bool]
    may_be_costs: bool

    def __post_init__(self) -> None:
        self.values = cache(self._values)
        self.found = Sorted()
        self._last_data = next((line for line in reversed(self.side.names) if self._has_entries(line)), -1)
        self._after_total = False
        weekdays = {line for line, name in self.side.names.items() if weekday_of(name) is not None}
        self._weekdays = (
            weekdays if 2 < len(weekdays) < len(self.side.names) - 1 and not self.may_be_costs else set()
        )
        first = next(iter(self.side.names), 0)
        self._header_rows = [row for row in self.side.sheet.rows if row < first][-3:]

    def sort(self) -> Sorted:
        side, found = self.side, self.found
        for line, name in side.names.items():
            if self.skip.has(name):
                found.skipped.append(line)
            elif self._is_used(line):
                found.kept[line] = name or line_words(side.is_rows, line).capitalize()
            elif self.is_extra(name) and not self._repeats_labels(line):
                found.extras[line] = name
            elif self._is_aside(line, name):
                found.skipped.append(line)
            elif name:
                found.kept[line] = name
        self._take_headings()
        self._trim_edges()
        self._ask_about_the_nameless()
        self._ask_about_strays()
        found.skipped.sort()
        return found

    def _values(self, line: int) -> list[Value]:
        """A sample, unless that is empty."""
        sample: list[Value] = [
            value for at in self.across[:SAMPLE] if (value := self.side.at(line, at)) is not None
        ]
        return sample or [
            value for at in self.across[SAMPLE:] if (value := self.side.at(line, at)) is not None
        ]

    def _has_entries(self, line: int) -> bool:
        return any(map(self.is_entry, self.values(line)))

    def _is_used(self, line: int) -> bool:
        return self.use.has_line(self.side.sheet, self.side.is_rows, line, self.side.names[line])

    def _repeats_labels(self, line: int) -> bool:
        """A header, typed again halfway down."""
        side = self.side
        if not side.is_rows or (self._has_entries(line) and len(self.values(line)) < 2):
            return False
        filled = [at for at in self.across[:3] if side.at(line, at) is not None]
        return (
            bool(filled)
            and any(
                all(name_key(side.at(line, at)) == name_key(side.at(row, at)) for at in filled)
                for row in self._header_rows
            )
            and (label_key(side.names[line]) in words.WORKER or not self._has_entries(line))
        )

    def _is_aside(self, line: int, name: str) -> bool:
        key, values = label_key(name), self.values(line)
        if not name:
            return bool(values) and (not self._has_entries(line) or self._sums_up(line))
        if key in words.TOTAL or (words.mentions(name, words.TOTAL) and self._is_sum(line)):
            self._after_total = True
            return True
        if key in words.TOTAL_OR_NAME:
            is_extreme = len(self.found.kept) > 2 and self._is_sum(line, _EXTREMES.get(key, sum))
            return self.noun == "task" or self._after_total or is_extreme
        if self._repeats_labels(line) or self._is_a_note(line, name):
            return True
        if self.noun == "task" and line in self._weekdays:
            return True
        if self.noun == "worker":
            return (key in _FACTS | _ABOUT_A_TASK and key not in words.DETAIL_OR_TASK and len(key) > 2) or (
                self._only_sums(name) and bool(values) and not self._holds_marks(line)
            )
        is_among_tasks = bool(self.found.kept) and line < self._last_data
        if key in _TASK_OR_FACT and (is_among_tasks or (self.may_be_costs and not self._holds_marks(line))):
            return not self._has_entries(line)
        if key in words.DETAIL_OR_TASK and values and all(len(text_of(one)) < 7 for one in values):
            return not self._has_entries(line)
        is_before_names = not self.side.is_rows and line < self._names_column()
        is_text = 5 * len(values) > 3 * min(len(self.across), SAMPLE) and self._is_text(line)
        return (
            key in _FACTS | words.WORKER | words.LAST_NAME
            or name in ("#", "%")
            or is_text
            or (is_before_names and (key in words.PLACE or is_identifier(name) or counts_up(values)))
            or (self._only_sums(name) and not self._holds_marks(line))
        )

    def _names_column(self) -> int:
        """On the side of the columns: the one that is missing from them, since it holds the names."""
        sheet, lines = self.side.sheet, self.side.names
        return next((at for row in self.across[:3] for at in sheet.filled(row) if at not in lines), -1)

    def _is_text(self, line: int) -> bool:
        values = self.values(line)
        return bool(values) and 4 * sum(self.is_entry(one) or _is_near_number(one) for one in values) < len(
            values
        )

    def _holds_marks(self, line: int) -> bool:
        return any(words.mark_of(value) in words.YES | words.CROSS for value in self.values(line))

    def _only_sums(self, name: str) -> bool:
        """Such as "No. trained", "Required level" or "Years of service"."""
        found = [word for word in words.plain_words(name) if not word.isdecimal()]
        return not _SUMMING.isdisjoint(found) and set(found) <= _SUMMING | _FILLERS and not is_a_person(name)

    def _is_a_note(self, line: int, name: str) -> bool:
        lines, values = self.side.names, self.values(line)
        if not self.side.is_rows:
            return not values and (
                (len(name.split()) > 4 and self.noun == "worker")
                or (line - 1 not in lines and line - 1 != self._names_column() and line > self._last_data)
            )
        follows_a_gap = line > self._last_data >= 0 and any(
            at not in lines for at in range(self._last_data + 1, min(line, self._last_data + 10_000))
        )
        is_below = line > self._last_data >= 0 and (self._after_total or follows_a_gap)
        is_legend = (
            len(values) == 1
            and words.mark_of(name) in words.MARKS
            and line >= self._last_data
            and line - 1 not in lines
        )
        is_set_apart = line == self._last_data and (line - 1 not in lines or not self._has_entries(line - 1))
        before = (len(self.values(one)) for one in islice(self.found.kept, SAMPLE) if self._has_entries(one))
        if (
            is_set_apart
            and len(values) == 1
            and min(before, default=0) > 2
            and self.may_be_costs
            and not is_a_person(name)
        ):
            # A figure worked out from a full table above.
            return True
        is_remark = (
            _is_remark(name)
            if self.noun == "worker"
            else line > self._last_data and bool(re.search(r"[:=]\s|^[*#(]", name))
        )
        return (
            is_legend
            or (len(values) == 1 and name.endswith(":"))
            or ((is_below or is_remark) and not self._has_entries(line))
        )

    def _sums_up(self, line: int) -> bool:
        """A line with no name: a rule of dashes, zeros, a numbering, or totals after the last name."""
        values = self.values(line)
        is_last = not any(
            name for other, name in self.side.names.items() if other > line and self._has_entries(other)
        )
        is_leading = not self.found.kept and not self.side.is_rows and line < self._names_column()
        return (
            all(set(text_of(value)) <= set("-–—0") for value in values)
            or is_leading
            or self._is_sum(line)
            or (is_last and bool(self.found.kept) and self._is_out_of_scale(line))
        )

    def _is_sum(self, line: int, combine: Callable[[list[float]], float] = sum) -> bool:
        before = [one for one in self.found.kept if one < line]

        def combines(at: int) -> bool:
            given = _amount(self.side.at(line, at))
            parts = (
                [part for one in before if (part := _amount(self.side.at(one, at))) is not None]
                if given
                else []
            )
            return bool(given and parts and math.isclose(given, combine(parts), rel_tol=1e-6))

        filled = [at for at in self.across[:SAMPLE] if _amount(self.side.at(line, at))]
        return 2 * len(filled) > len(self.across[:SAMPLE]) and all(map(combines, filled))

    def _is_out_of_scale(self, line: int) -> bool:
        """Numbers or dates beside marks, or numbers that pass the top of a short scale."""
        others = [one for one in self.found.kept if one != line][:SAMPLE]
        mine, rest = self.values(line), [value for one in others for value in self.values(one)[:50]]
        if not mine or len(others) < 2 or not rest:
            return False
        if all(map(looks_like_a_date, mine)):
            return not any(map(looks_like_a_date, rest))
        numbers, theirs = (
            [n for value in side if (n := _amount(value)) is not None] for side in (mine, rest)
        )
        if len(numbers) < len(mine) - 1 or not numbers:
            return False
        if 2 * len(theirs) < len(rest):
            return 2 * len(mine) > len(self.across[:SAMPLE]) and len(theirs) < len(rest) / 10 + len(mine)
        scale = set(theirs)
        beyond = [
            number
            for number in numbers
            if number > max(scale) + 1 or (number % 1 and not any(one % 1 for one in scale))
        ]
        return (
            len(scale) <= 11
            and len(theirs) > 2 * len(scale)
            and max(scale) <= 10
            and len(beyond) > max(1, len(numbers) / 4)
        )

    def _take_headings(self) -> None:
        """An empty line is a heading if its name, or the table's being full everywhere else, says so."""
        kept = self.found.kept
        empty = [line for line in kept if not self._has_entries(line) and not self._is_used(line)]
        full = [line for line in kept if line not in set(empty)][:SAMPLE] if empty else []
        if not full:
            return
        is_dense = sum(len(self.values(line)) for line in full) > 0.9 * len(full) * min(
            len(self.across), SAMPLE
        )
        opens = empty[0] < full[0] and sum(line < self._last_data for line in empty) > 1
        merged = (
            {area[0] for area in self.side.sheet.looks.merges() if area[3] > area[1]}
            if self.side.is_rows and self.noun == "task"
            else set()
        )
        shouts = not any(kept[line].isupper() and len(kept[line]) > 4 for line in full)
        for line in (line for line in empty if line < self._last_data):
            name = kept[line]
            is_group = not _GROUPS.isdisjoint(words.plain_words(name)) and not any(
                _GROUPS.intersection(words.plain_words(kept[one])) for one in full
            )
            is_set_off = (
                self.noun == "task"
                and self.side.is_rows
                and (is_dense or opens or line in merged or (shouts and name.isupper() and len(name) > 4))
            )
            if name.endswith(":") or is_group or is_set_off:
                self.found.headings[line] = kept.pop(line)
                self.found.skipped.append(line)

    def _trim_edges(self) -> None:
        """Facts about people, and totals, stand before or after the tasks, and seldom among them."""
        kept = self.found.kept
        for order in (list(kept)[::-1], list(kept)):
            for line in (line for line in order if line in kept and len(kept) > 1):
                if not self.values(line):
                    continue
                if self._is_used(line) or not self._is_an_edge_fact(line):
                    break
                del kept[line]
                self.found.skipped.append(line)

    def _is_an_edge_fact(self, line: int) -> bool:
        name = self.found.kept[line]
        if self.noun == "task" and self._is_text(line):
            return True
        is_labelled = (
            words.mentions(name, _SUMMING)
            or "%" in name
            or name.startswith("#")
            or label_key(name) in words.LEVEL
        )
        is_labelled = is_labelled and not self._holds_marks(line) and not is_a_person(name)
        is_strange = self._is_out_of_scale(line) and not is_a_person(name)
        is_sum = (
            len(self.found.kept) > 2
            and len(self.across) > 1
            and line == max(self.found.kept)
            and self._is_sum(line)
        )
        if is_labelled and (is_strange or is_sum):
            return True
        if self.may_be_costs and not is_labelled:
            if is_sum:
                self.found.notes.append(
                    f"{self.side.sheet.name}: {shown(name)} was read as a {self.noun}, "
                    "though it equals the sum of the others. If it is a total, add it to Skip."
                )
        elif is_labelled or is_strange or is_sum:
            raise self._doubt(
                line,
                f"{shown(name)} could be a {self.noun}, or a figure about the others.",
                skip_first=is_strange
                or is_sum
                or self.noun == "worker"
                or words.plain_words(name)[0] in _SUMMING
                or "%" in name,
                is_soft=self.may_be_costs,
            )
        return False

    def _ask_about_the_nameless(self) -> None:
        side, kept = self.side, self.found.kept
        nameless = [
            line
            for line, name in side.names.items()
            if not name and line not in kept and line not in self.found.skipped and self._has_entries(line)
        ]
        if (nameless and kept) or len(nameless) == len(side.names) > 0:
            word, row = (
                ("row", nameless[0])
                if side.is_rows
                else ("column", next(at for at in self.across if side.at(nameless[0], at) is not None))
            )
            fault = (
                "this row has entries but no name."
                if side.is_rows
                else f"row {row + 1} has an entry in this column, but the column has no name."
            )
            if side.sheet.delimiter and not side.is_rows and nameless[0] > max(kept, default=0):
                fault += f' If a number or name holds a "{side.sheet.delimiter}", put it in quotation marks.'
            places = "; ".join(
                place_of(side.sheet, line_words(side.is_rows, line)) for line in nameless[:200]
            )
            which = f"the {len(nameless)} {word}s without a name" if len(nameless) > 1 else f"the {word}"
            letters, leads = column_letters(nameless[0]), nameless[0] < min(kept, default=0)
            as_names = choice(f"Column {letters} holds the names", names_in=letters)
            raise asking(
                side.sheet.error(*side.name_spot(nameless[0]), fault),
                choice(f"Leave out {which}", skip=places),
                choice(f"Plan {which} too", use=places),
                *([as_names] if leads and not side.is_rows else []),
                is_slip=True,
            )

    def _ask_about_strays(self) -> None:
        side, kept = self.side, self.found.kept
        lines = [line for line in kept if not self._is_used(line)]
        if (
            not side.is_rows
            and 0 < sum(line < self._names_column() for line in lines) < len(kept)
            and lines[0] < self._names_column()
        ):
            raise self._doubt(
                lines[0],
                f"the column {shown(kept[lines[0]])} stands left of the names, "
                f"and could be a {self.noun} or not.",
                skip_first=True,
            )
        last = self._last_data
        is_apart = side.is_rows and last in lines and last - 1 not in side.names and last > min(side.names)
        if (
            is_apart
            and len(self.across) > 2
            and len(self.values(last)) == 1
            and side.at(last, self.across[0]) is not None
        ):
            raise self._doubt(
                last,
                f"{shown(kept[last])} stands apart from the grid, and could be a {self.noun} or a note.",
                skip_first=not is_a_person(kept[last]),
            )

    def _doubt(self, line: int, text: str, skip_first: bool, is_soft: bool = False) -> QuestionError:
        side, name = self.side, self.side.names[line]
        place = place_of(side.sheet, line_words(side.is_rows, line)) if ";" in name else name
        leave = choice(f"Leave out {shown(name)}", skip=place)
        keep = choice(f"{shown(name)} is a {self.noun}", use=place)
        choices = (leave, keep) if skip_first else (keep, leave)
        return asking(
            side.sheet.error(*side.name_spot(line), text), *choices, for_a_script=keep if is_soft else None
        )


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


def _is_remark(text: str) -> bool:
    parts = text.split()
    is_sentence = len(parts) > 2 and any(part.islower() for part in parts[1:]) and not parts[0].islower()
    is_prose = (is_sentence or len(parts) > 4) and not (
        is_a_person(text) and parts[-1].istitle() and len(parts) < 6
    )
    return is_prose or re.search(r"[:=]\s|:$|^[*#(]|^notes?\b|^\W*$", text, re.IGNORECASE) is not None
