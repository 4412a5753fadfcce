"""Guesses the ranges of a rota with names in its cells, under each duty or in a list."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from rotation_core.words import listed
from rotation_core.workbook.layout.ranges import cell_area
from rotation_core.workbook.layout.table import KEEP_MARK, Table
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.grid.evidence import is_a_person, is_a_task, share_of_people
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.guess.cell_kinds import NAMED, Kind, kind_of, parts_of
from rotation_core.workbook.reading.guess.frames import WEEKDAY, Frame
from rotation_core.workbook.reading.guess.framing import Ranges, along
from rotation_core.workbook.reading.guess.guessing import Guessing
from rotation_core.workbook.reading.guess.labels import DUTY_LABELS, PLAIN, is_plain, names_people, stem
from rotation_core.workbook.reading.guess.names import MOST_WORDS_IN_A_NAME, is_nobody
from rotation_core.workbook.reading.guess.rows import Row
from rotation_core.workbook.sources.cells import Area, Spot, Value, column_letters, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.names import name_key

_ASIDES = (words.ABOUT_A_WORKER | words.TOTAL | words.labels("asides")) - words.labels("aside_or_duty")


@dataclass(eq=False)
class _Line:
    """The rows that share a label, in all the bands. `cells` and `parts` count each value."""

    rows: list[Row]
    lines: list["_Line"]
    workers: set[str]

    def __post_init__(self) -> None:
        self.label, self.key = self.rows[0].label, self.rows[0].key
        self.cells = Counter(cell for row in self.rows for cell in row.cells.values())
        self.parts: Counter[str] = Counter()
        for cell, count in self.cells.items():
            self.parts.update({part: count for part in parts_of(cell) if not is_nobody(part)})
        self.keys = set(map(name_key, self.parts))

    @property
    def others(self) -> list["_Line"]:
        return [line for line in self.lines if line is not self]

    def share_of_parts(self, holds: Callable[[str], object]) -> float:
        return sum(count for part, count in self.parts.items() if holds(part)) / max(self.parts.total(), 1)

    def share_of_cells(self, holds: Callable[[Value], object]) -> float:
        return sum(count for cell, count in self.cells.items() if holds(cell)) / max(self.cells.total(), 1)

    def is_called(self, given: str | None) -> bool:
        """By a setting, which gives its label or its column's letter."""
        letter = column_letters(self.rows[0].at).lower() if self.rows[0].band.sheet.is_turned else None
        return bool(given) and label_key(given).removeprefix("column") in (self.key, letter)

    @cached_property
    def people(self) -> float:
        known = len(self.keys & self.workers) / max(len(self.keys), 1)
        return max(known, share_of_people(sorted(self.parts)))

    @cached_property
    def shared(self) -> float:
        """The share of its names that stand in another line too."""
        elsewhere = set().union(*(line.keys & self.keys for line in self.others))
        return len(elsewhere) / max(len(self.keys), 1)

    @property
    def is_labelled_as_people(self) -> bool:
        return stem(self.key) in words.WORKER | PLAIN or names_people(self.label)

    @cached_property
    def is_named_like_people(self) -> bool:
        return self.share_of_parts(_is_shaped_like_a_name) > 2 / 3

    @cached_property
    def has_digits(self) -> bool:
        return self.share_of_parts(_is_a_numbered_thing) > 0.5

    @property
    def lists_the_staff(self) -> bool:
        """Each name once, beside the rota: beyond a gap, or as a tally that ends early."""
        row, sheet = self.rows[0], self.rows[0].band.sheet
        if not sheet.is_turned or not len(self.keys) == self.parts.total() > 3:
            return False
        is_apart = any(at not in sheet.rows for at in range(row.band.header[-1], row.at))
        counts = row.band.cells(row.at + 1)
        is_a_tally = counts.keys() == row.cells.keys() and all(
            text_of(cell).isdecimal() for cell in counts.values()
        )
        return (is_apart or is_a_tally) and any(
            line.repeats and line.is_surely_people for line in self.others
        )

    @cached_property
    def is_surely_people(self) -> bool:
        return self.is_named_like_people and (
            self.is_labelled_as_people or self.people > 0.2 or self.shared > 0.3
        )

    @cached_property
    def names_duties(self) -> bool:
        """Its cells say what the names beside them do."""
        speaks_of_duties = words.mentions(self.label, DUTY_LABELS)
        is_shared = self.shared > 0.3 and not (self.are_duties and speaks_of_duties)
        # Under Shift and beside Who, one of two duties may well be called like a person.
        is_headed_so = self.key in DUTY_LABELS and any(line.is_labelled_as_people for line in self.others)
        if not self.cells or self.people > (0.5 if is_headed_so else 0.3) or is_shared or not self.others:
            return False
        if self.holds_numbers and not any(line.is_surely_people for line in self.others):
            return False
        if self.key in DUTY_LABELS or (speaks_of_duties and self.repeats and self.are_duties):
            return not all(kind_of(cell) in (Kind.TICK, Kind.NO) for cell in self.cells)
        rivals = (line for line in self.others if line.is_named_like_people)
        is_lesser = any(line.people > self.people or len(line.keys) > len(self.keys) for line in rivals)
        is_first = self is self.lines[0] or self.rows[0].band.sheet.is_turned
        looks_the_part = self.are_duties or (is_lesser and self.has_one_item_a_day and not self.holds_numbers)
        return not self.label and is_first and self.repeats and looks_the_part

    @property
    def holds_numbers(self) -> bool:
        return bool(self.parts) and all(part.isdecimal() for part in self.parts)

    @property
    def has_one_item_a_day(self) -> bool:
        is_mostly_filled = self.cells.total() >= 0.9 * sum(len(row.band.moments) for row in self.rows)
        return is_mostly_filled and self.parts.total() <= self.cells.total()

    @cached_property
    def are_duties(self) -> bool:
        parts_of_day = words.phrases("parts_of_day")
        return (
            self.share_of_cells(lambda cell: is_a_task(text_of(cell)) or words.mentions(cell, parts_of_day))
            >= 0.5
        )

    @property
    def repeats(self) -> bool:
        return len(self.cells) <= 0.6 * self.cells.total()

    @cached_property
    def holds_hours(self) -> bool:
        return self.share_of_cells(is_hours) > 0.8

    @property
    def areas(self) -> list[Area]:
        return [along(row.band, row.at) for row in self.rows]


def _is_shaped_like_a_name(part: str) -> bool:
    if kind_of(part) not in NAMED or len(part.split()) > MOST_WORDS_IN_A_NAME:
        return False
    # Sam and April are names as much as they are days or months.
    is_a_time = (moment := moment_of(part)) is not None and (moment.grain > WEEKDAY or not part.isalpha())
    return is_a_person(part) or not (is_a_time or re.search(r"\d:\d|://|^www", part))


def _is_a_numbered_thing(part: str) -> bool:
    is_a_team = words.mentions(part, words.phrases("groups") | words.phrases("numbered_people"))
    return any(map(str.isdigit, part)) and not is_a_person(part) and not is_a_team


def _holds_staff_numbers(line: _Line) -> bool:
    if not line.holds_numbers or len(line.keys) < 2:
        return False
    is_alone = not any(other.is_named_like_people and not other.names_duties for other in line.others)
    is_labelled = line.is_labelled_as_people or is_identifier(line.label) or line.key in DUTY_LABELS
    return is_alone and (is_labelled or not line.label or line.shared > 0.5)


def _holds_numbered_things(line: _Line) -> bool:
    return line.has_digits and any(other.is_surely_people and not other.has_digits for other in line.others)


def _is_a_footnote(line: _Line) -> bool:
    row = line.rows[0]
    stands_alone = len(line.rows) == 1 == len(row.cells) and row.at - 1 not in row.band.sheet.rows
    return (
        stands_alone
        and not line.label
        and not line.shared
        and not row.band.sheet.is_turned
        and bool(line.others)
    )


def _is_an_aside(line: _Line) -> bool:
    return (line.key in _ASIDES or is_identifier(line.label)) and line.people < 0.5


def _may_be_a_duty(line: _Line) -> bool:
    are_names = all(len(part.split()) < 3 and part.istitle() for part in line.parts)
    return is_a_task(line.label) or not line.label or are_names


_CLUES: list[Clue[_Line]] = [
    Clue(Verdict.LEAVE, "nobody is named for it", lambda line: not line.parts and not line.holds_hours),
    Clue(Verdict.LEAVE, "a note under the rota", _is_a_footnote),
    Clue(Verdict.LEAVE, "says more of the duty", lambda line: line.names_duties),
    Clue(Verdict.KEEP, "holds staff numbers", _holds_staff_numbers),
    Clue(Verdict.LEAVE, "holds no names", lambda line: not line.is_named_like_people),
    Clue(Verdict.LEAVE, "a list beside the rota", lambda line: line.lists_the_staff),
    Clue(Verdict.LEAVE, "holds no names", _holds_numbered_things),
    Clue(Verdict.KEEP, "holds the same names as the rest", lambda line: line.shared > 0.5),
    Clue(Verdict.LEAVE, "a note, by its label", _is_an_aside),
    Clue(Verdict.KEEP, "holds names", lambda line: line.is_surely_people),
    Clue(
        Verdict.KEEP,
        "holds the only names",
        lambda line: not any(one.is_surely_people for one in line.others),
    ),
    Clue(Verdict.LEAVE, "a fact about the person", lambda line: any(one.key in PLAIN for one in line.others)),
    Clue(Verdict.RATHER_KEEP, "", _may_be_a_duty),
    Clue(Verdict.RATHER_LEAVE, "", lambda line: True),
]


def guess_by_duty(frame: Frame, rows: list[Row], guessing: Guessing, holds: str) -> Table:
    lines = _lines_of(rows, guessing.workers)
    times = [
        line
        for line in lines
        if line.holds_hours and not words.mentions(line.label, words.phrases("lengths"))
    ]
    rest = [line for line in lines if line not in times]
    duties = _line_of_duties(rest, guessing)
    kept = _lines_of_names(frame, [line for line in rest if line is not duties], guessing)
    if duties and not guessing.values["tasks_in"] and _describes_the_date(duties, kept):
        duties.rows[0].is_kept(frame, guessing, "task", "says more of the date")
        duties = None
    ranges = Ranges(frame, [row for line in kept for row in line.rows])
    ranges.times = [area for line in times[:2] for area in line.areas] or ranges.beside(lambda row: row.hours)
    is_alone = len(kept) == 1 and (duties is not None or kept[0].key in DUTY_LABELS)
    labels = [line.label for line in kept if line.label and not is_plain(line.label) and not is_alone]
    if labels and all(map(is_hours, labels)):
        ranges.times += ranges.beside(lambda row: row.label_columns)
        labels = []
    ranges.tasks = [
        *(duties.areas if duties else []),
        *_groups_that_tell_apart(ranges, kept, has_labels=bool(labels)),
        *(ranges.beside(lambda row: row.label_columns) if labels else []),
    ]
    return _with_whole_names(ranges.table(holds), frame, kept)


def _lines_of(rows: list[Row], workers: set[str]) -> list[_Line]:
    """A row without a label goes on with the duty above it. An empty one heads those below."""
    in_cells = {name_key(part) for row in rows for cell in set(row.cells.values()) for part in parts_of(cell)}
    by_label: dict[tuple[str, int], list[Row]] = defaultdict(list)
    above, section = None, None
    for row in rows:
        is_turned = row.band.sheet.is_turned
        if above and above.band is not row.band:
            above, section = None, None
        if row.cells and is_turned and name_key(row.label) in in_cells:
            row.label = ""
        if not row.label and above and above.at + 1 == row.at and above.key not in PLAIN | DUTY_LABELS:
            row.label = above.label
        row.section = section or row.section
        if not row.cells:
            section = row.spot if row.label else None
        above = row
        # Rows without a label are told apart by their place, but under one another they are one crew.
        is_alike = row.label or (not is_turned and row.at > row.band.rows[0])
        by_label[name_key(row.label), 0 if is_alike else row.at - row.band.header[0]].append(row)
    lines: list[_Line] = []
    filled = (same for same in by_label.values() if any(row.cells or row.label for row in same))
    lines += [_Line(same, lines, workers) for same in filled]
    return lines


def _line_of_duties(lines: list[_Line], guessing: Guessing) -> _Line | None:
    """In a list, the column that says what each name does."""
    if chosen := [line for line in lines if line.is_called(guessing.values["tasks_in"])]:
        return chosen[0]

    def unlikeliness(line: _Line) -> tuple[bool, ...]:
        is_vague = line.key in words.PLACE | words.labels("vague_duties")
        return (
            len(line.cells) < 2,
            words.mentions(line.label, words.IDENTIFIER),
            line.key not in words.TASK,
            is_vague,
        )

    names_in = guessing.values["names_in"]
    lines = sorted(
        (line for line in lines if line.names_duties and not line.is_called(names_in)), key=unlikeliness
    )
    rivals = [line for line in lines if line.label and len(line.cells) > 1]
    if len(rivals) > 1:
        choices = [
            choice(f"{shown(line.label)}: {listed(map(text_of, line.cells), most=4)}", tasks_in=line.label)
            for line in rivals
        ]
        row = rivals[0].rows[0]
        doubt = row.band.sheet.error(*row.spot, "which of these holds the duties?")
        guessing.doubts.append(asking(doubt, *choices, for_a_script=choices[0]))
        return rivals[0]
    return lines[0] if lines else None


def _describes_the_date(duties: _Line, kept: list[_Line]) -> bool:
    """As the kind of service does, where each date stands once and the duties have their own columns."""
    days = [day for row in duties.rows for day in row.band.moments.values()]
    n_duties = sum(bool(line.label) and not is_plain(line.label) for line in kept)
    return n_duties > 1 and len(set(days)) > 0.8 * len(days)


def _lines_of_names(frame: Frame, lines: list[_Line], guessing: Guessing) -> list[_Line]:
    if chosen := [line for line in lines if line.is_called(guessing.values["names_in"])]:
        return chosen[:1]
    kept, doubtful = [], defaultdict(list)
    for line in lines:
        clue, row = first_that_holds(_CLUES, line), line.rows[0]
        assert clue is not None
        if clue.verdict in (Verdict.KEEP, Verdict.LEAVE) or guessing.use.has(row.place(frame)):
            reason = clue.reason if clue.verdict is Verdict.LEAVE else None
        elif guessing.skip.has(row.place(frame)):
            reason = "as Skip says"
        else:
            doubtful[clue.verdict].append(line)
            reason = "may hold no names" if clue.verdict is Verdict.RATHER_LEAVE else None
        kept += [line] if row.is_kept(frame, guessing, "task", reason) else []
    for verdict in (Verdict.RATHER_LEAVE, Verdict.RATHER_KEEP):
        if doubtful[verdict]:
            _doubt(frame, doubtful[verdict], guessing, verdict)
    return kept


def _doubt(frame: Frame, lines: list[_Line], guessing: Guessing, verdict: Verdict) -> None:
    rows = [line.rows[0] for line in lines]
    places = "; ".join(row.place(frame) for row in rows)
    them = listed((shown(row.label) if row.label else row.line for row in rows), most=4)
    keep, leave = choice(f"Plan with {them}", use=places), choice(f"Plan without {them}", skip=places)
    choices = (keep, leave) if verdict is Verdict.RATHER_KEEP else (leave, keep)
    sample = listed((part for line in lines for part in list(line.parts)[:2]), most=4)
    doubt = rows[0].band.sheet.error(*rows[0].spot, f"are {sample} people?")
    guessing.doubts.append(asking(doubt, *choices, for_a_script=choices[0]))


def _groups_that_tell_apart(ranges: Ranges, lines: list[_Line], has_labels: bool) -> list[Area]:
    """A label that two sections share takes their names. The nearest labels further out are tried first."""
    rows = [row for line in lines for row in line.rows]

    def differ(spot_of: Callable[[Row], Spot | None]) -> bool:
        groups: dict[tuple[str, object], set[Value]] = defaultdict(set)
        for row in rows:
            spot = spot_of(row)
            label = name_key(row.label) if has_labels else ""
            groups[label, _first_day(row)].add(spot and row.band.sheet.at(*spot))
        return any(len(found) > 1 and (label or len(groups) == 1) for (label, _), found in groups.items())

    for column in sorted({column for row in rows for column in row.groups}, reverse=True):
        if differ(lambda row, column=column: row.groups.get(column)):  # type: ignore[misc]
            return ranges.beside(lambda row, column=column: [column])  # type: ignore[misc]
    sections = dict.fromkeys(row.section for row in rows if row.section)
    return list(map(cell_area, sections)) if differ(lambda row: row.section) else []


def _first_day(row: Row) -> object:
    """Under weekdays alone, the labels of weeks beside the row tell its days from those of another row."""
    band = row.band
    weeks = (moment_of(band.sheet.at(row.at, column)) for column in range(band.left))
    return band.moments[band.left], *(week for week in weeks if week and not week.time)


def _with_whole_names(table: Table, frame: Frame, lines: list[_Line]) -> Table:
    """First and last names in two columns of a list head its rows.

    The duties, or the dates, are then the body.
    """
    first = [line for line in lines if line.key in words.FIRST_NAME]
    last = [line for line in lines if line.key in words.LAST_NAME]
    if not (first and last and table.dates):
        return table
    people = frame.as_it_stands((*first[0].areas, *last[0].areas))
    if table.tasks:
        return replace(table, people=people, tasks=(), cells=table.tasks[:1], split=())
    band = first[0].rows[0].band
    return replace(
        table, people=people, cells=frame.as_it_stands((along(band, band.header[-1]),)), keep=KEEP_MARK
    )
