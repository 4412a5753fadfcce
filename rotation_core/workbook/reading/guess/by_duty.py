"""A rota with names in its cells: under or beside each duty, or in a list of date, duty and name."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from rotation_core.words import listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.dated.entering import Entering
from rotation_core.workbook.reading.grid.evidence import is_a_person, is_a_task, share_of_people
from rotation_core.workbook.reading.grid.sides import is_identifier
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of, without_hours
from rotation_core.workbook.reading.guess.rows import Row
from rotation_core.workbook.sources.cells import Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.numbers import is_number

_DUTY_LABELS = words.TASK | words.labels("duty_labels") | words.labels("chores")
_ASIDES = (words.ABOUT_A_WORKER | words.TOTAL | words.labels("asides")) - words.set_of(
    "supervisor manager team crew"
)
# Labels that say only that the row holds people.
_PLAIN = words.WORKER - words.set_of("nurse technician operator teacher engineer agent consultant developer")
_PLAIN |= words.LAST_NAME | words.FIRST_NAME | words.labels("assignees") | {"members", "volunteers"}
_NAME_WORDS = words.set_of("name names nom nombre nome")
_NUMBERED = re.compile(r"(.+?)[ #._-]*(?:\d\d?|\(\d\))")
_NAMED_DUTY = re.compile(r"(.+?)(?: ?: ?| [-–] )(.+)")
_MOST_WORDS_IN_A_NAME = 4


@dataclass
class _Line:
    """The rows that share a label, in all the bands."""

    rows: list[Row]
    others: list["_Line"]
    workers: set[str]

    def __post_init__(self) -> None:
        self.label, self.key = self.rows[0].label, self.rows[0].key
        self.cells = [cell for row in self.rows for cell in row.cells.values()]
        self.parts = [part for cell in self.cells for part in parts_of(cell) if not _is_nobody(part)]
        self.keys = set(map(name_key, self.parts))

    @cached_property
    def people(self) -> float:
        known = len(self.keys & self.workers) / max(len(self.keys), 1)
        return max(known, share_of_people(sorted(set(self.parts))))

    @cached_property
    def shared(self) -> float:
        """The share of its names that stand in another line too."""
        return sum(any(key in one.keys for one in self.others if one is not self) for key in self.keys) / max(
            len(self.keys), 1
        )

    @property
    def is_labelled_as_people(self) -> bool:
        return _stem(self.key) in words.WORKER | _PLAIN or names_people(self.label)

    @cached_property
    def is_named_like_people(self) -> bool:
        def is_name_shaped(part: str) -> bool:
            is_word = kind_of(part) in (Kind.WORDS, Kind.CODE) and len(part.split()) <= _MOST_WORDS_IN_A_NAME
            return is_word and (
                is_a_person(part) or not (moment_of(part) or re.search(r"\d:\d|://|^www", part))
            )

        return 3 * sum(map(is_name_shaped, self.parts)) > 2 * len(self.parts)

    @property
    def has_digits(self) -> bool:
        numbered = (part for part in self.parts if any(map(str.isdigit, part)) and not is_a_person(part))
        return 2 * sum(
            not words.mentions(part, words.phrases("groups") | {"group"}) for part in numbered
        ) > len(self.parts)

    @property
    def lists_the_staff(self) -> bool:
        """Each name once, beside the rota and with a gap between."""
        row = self.rows[0]
        is_apart = row.band.sheet.is_turned and any(
            at not in row.band.sheet.rows for at in range(row.band.header[-1], row.at)
        )
        return (
            is_apart
            and len(self.keys) == len(self.parts) > 3
            and any(one.repeats and one.is_surely_people for one in self.others)
        )

    @property
    def is_surely_people(self) -> bool:
        return self.is_named_like_people and (
            self.is_labelled_as_people or self.people > 0.2 or self.shared > 0.3
        )

    @property
    def names_duties(self) -> bool:
        """Its cells say what the names beside them do."""
        is_shared = self.shared > 0.3 and not (self.are_duties and words.mentions(self.label, _DUTY_LABELS))
        if not self.cells or self.people > 0.3 or is_shared or len(self.others) < 2:
            return False
        if self.holds_numbers and not any(one.is_surely_people for one in self.others):
            return False
        if self.key in _DUTY_LABELS or (
            words.mentions(self.label, _DUTY_LABELS) and self.repeats and self.are_duties
        ):
            return not all(kind_of(cell) in (Kind.TICK, Kind.NO) for cell in self.cells)
        rivals = (one for one in self.others if one is not self and one.is_named_like_people)
        is_lesser = any(one.people > self.people or len(one.keys) > len(self.keys) for one in rivals)
        is_first = self is self.others[0] or self.rows[0].band.sheet.is_turned
        return (
            not self.label
            and is_first
            and self.repeats
            and (self.are_duties or (is_lesser and self.is_full and not self.holds_numbers))
        )

    @property
    def holds_numbers(self) -> bool:
        return bool(self.parts) and all(part.isdecimal() for part in self.parts)

    @property
    def is_full(self) -> bool:
        return len(self.parts) <= len(self.cells) >= 0.9 * sum(len(row.whens) for row in self.rows)

    @property
    def are_duties(self) -> bool:
        named = (
            is_a_task(one) or words.mentions(one, words.phrases("parts_of_day"))
            for one in map(text_of, self.cells)
        )
        return 2 * sum(named) >= len(self.cells)

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) <= 0.6 * len(self.cells)

    @property
    def holds_hours(self) -> bool:
        return bool(self.cells) and 5 * sum(map(is_hours, self.cells)) > 4 * len(self.cells)


def _holds_staff_numbers(line: _Line) -> bool:
    is_alone = not any(one.is_named_like_people and not one.names_duties for one in line.others)
    is_labelled = line.is_labelled_as_people or is_identifier(line.label) or line.key in _DUTY_LABELS
    return (
        line.holds_numbers
        and len(line.keys) > 1
        and is_alone
        and (is_labelled or not line.label or line.shared > 0.5)
    )


_CLUES: list[Clue[_Line]] = [
    Clue(Verdict.LEAVE, "nobody is named for it", lambda line: not line.parts and not line.holds_hours),
    Clue(Verdict.LEAVE, "says more of the duty", lambda line: line.names_duties),
    Clue(Verdict.KEEP, "holds staff numbers", _holds_staff_numbers),
    Clue(Verdict.LEAVE, "holds no names", lambda line: not line.is_named_like_people),
    Clue(Verdict.LEAVE, "a list beside the rota", lambda line: line.lists_the_staff),
    Clue(
        Verdict.LEAVE,
        "holds no names",
        lambda line: (
            line.has_digits and any(one.is_surely_people and not one.has_digits for one in line.others)
        ),
    ),
    Clue(Verdict.KEEP, "holds the same names as the rest", lambda line: line.shared > 0.5),
    Clue(
        Verdict.LEAVE,
        "a note, by its label",
        lambda line: (line.key in _ASIDES or is_identifier(line.label)) and line.people < 0.5,
    ),
    Clue(Verdict.KEEP, "holds names", lambda line: line.is_surely_people),
    Clue(
        Verdict.KEEP,
        "holds the only names",
        lambda line: not any(one.is_surely_people for one in line.others),
    ),
    Clue(
        Verdict.LEAVE, "a fact about the person", lambda line: any(one.key in _PLAIN for one in line.others)
    ),
    Clue(
        Verdict.RATHER_KEEP,
        "",
        lambda line: (
            is_a_task(line.label)
            or not line.label
            or all(len(one.split()) < 3 and one.istitle() for one in line.parts)
        ),
    ),
    Clue(Verdict.RATHER_LEAVE, "", lambda line: True),
]


def read_by_duty(entering: Entering) -> None:
    lines = _lines_of(entering.table.rows, entering.workers)
    times = [
        line
        for line in lines
        if line.holds_hours
        and not words.mentions(line.label, words.set_of("hours duration total lunch break"))
    ]
    duties = _column_of_duties(entering, [line for line in lines if line not in times and line.names_duties])
    rest = [line for line in lines if line not in times and line is not duties]
    kept = [line for line in rest if _stays(entering, line, _CLUES)]
    _ask_about_doubts(entering, [line for line in kept if not entering.is_used(line.rows[0])])
    is_list = duties is not None and all(not line.label or line.key in _PLAIN for line in kept)
    entering.diary.layout = entering.diary.layout._replace(
        by_person=False, is_list=is_list and entering.table.frame.is_down
    )
    split, names = (
        _Splitter([cell for line in kept for cell in line.cells]),
        _duty_names(kept, has_duties=duties is not None),
    )
    said, hours = _by_column([duties] if duties else []), _by_column(times[:2])
    has_numbers = any(line.holds_numbers for line in kept)
    # In a list of hours, someone without any has the day off.
    is_timed = (
        len(times) > 1
        and not duties
        and all(line.key in _PLAIN or line.is_labelled_as_people for line in kept)
    )
    for row in sorted(
        (row for line in _with_whole_names(kept) for row in line.rows),
        key=lambda row: (row.band.header, row.at),
    ):
        for column, cell in row.cells.items():
            where = (id(row.band), column)
            when = row.whens[column]
            if is_timed and where not in hours:
                continue
            time = when.time or hours.get(where) or row.time or (row.label if is_hours(row.label) else "")
            is_a_stray = text_of(cell).endswith(":") or (is_number(cell) and not has_numbers)
            named = [] if is_a_stray else split(cell)
            entering.diary.n_passed_over += is_a_stray or (
                not named and len(text_of(cell).split()) > _MOST_WORDS_IN_A_NAME
            )
            for person, own_duty in named:
                duty = " ".join(filter(None, [said.get(where), names[id(row)], own_duty]))
                entering.enter(when._replace(time=time), person, duty)


def _lines_of(rows: list[Row], workers: set[str]) -> list[_Line]:
    """A row without a label goes on with the duty above it. An empty one heads those below."""
    in_cells = {name_key(part) for row in rows for cell in set(row.cells.values()) for part in parts_of(cell)}
    by_label: dict[tuple[str, int], list[Row]] = defaultdict(list)
    above, section = None, ""
    for row in rows:
        if above and above.band is not row.band:
            above, section = None, ""
        if row.cells and name_key(row.label) in in_cells and row.band.sheet.is_turned:
            row.label = ""
        if (
            not row.label
            and above
            and above.label
            and above.at + 1 == row.at
            and above.key not in _PLAIN | _DUTY_LABELS
        ):
            row.label, row.time = above.label, row.time or above.time
        row.groups[0] = section or row.groups[0]
        section, above = section if row.cells else row.label, row
        place = (
            0
            if row.label or (not row.band.sheet.is_turned and row.at > row.band.rows[0])
            else row.at - row.band.header[0]
        )
        by_label[name_key(row.label), place].append(row)
    lines: list[_Line] = []
    lines += [
        _Line(same, lines, workers)
        for same in by_label.values()
        if any(row.cells or row.label for row in same)
    ]
    return lines


def _column_of_duties(entering: Entering, lines: list[_Line]) -> _Line | None:
    given = label_key(entering.values["tasks_in"])
    if chosen := [line for line in lines if given and line.key == given]:
        return chosen[0]
    lines = sorted(
        lines,
        key=lambda line: (
            len(set(line.cells)) < 2,
            words.mentions(line.label, words.IDENTIFIER),
            line.key not in words.TASK,
            line.key in words.PLACE | words.set_of("role position type location"),
        ),
    )
    rivals = [line for line in lines if line.label and len(set(line.cells)) > 1]
    if len(rivals) > 1:
        choices = [
            choice(
                f"{shown(one.label)}: {listed(dict.fromkeys(map(text_of, one.cells)), most=4)}",
                tasks_in=one.label,
            )
            for one in rivals
        ]
        row = rivals[0].rows[0]
        raise asking(
            row.band.sheet.error(*row.spot, "which of these holds the duties?"),
            *choices,
            for_a_script=choices[0],
        )
    return lines[0] if lines else None


def _stays(entering: Entering, line: _Line, clues: list[Clue[_Line]]) -> bool:
    row = line.rows[0]
    clue = first_that_holds(clues, line)
    reason = clue.reason if clue and clue.verdict is Verdict.LEAVE else None
    return entering.keeps(row, "task", reason)


def _ask_about_doubts(entering: Entering, lines: list[_Line]) -> None:
    for verdict in (Verdict.RATHER_LEAVE, Verdict.RATHER_KEEP):
        doubtful = [
            line for line in lines if (clue := first_that_holds(_CLUES, line)) and clue.verdict is verdict
        ]
        if doubtful:
            sample = listed(
                (part for line in doubtful for part in list(dict.fromkeys(line.parts))[:2]), most=4
            )
            raise entering.doubt([line.rows[0] for line in doubtful], f"are {sample} people?", verdict)


def _by_column(lines: list[_Line]) -> dict[tuple[int, int], str]:
    found: dict[tuple[int, int], list[str]] = defaultdict(list)
    for row in (row for line in lines for row in line.rows):
        for column, cell in row.cells.items():
            found[id(row.band), column].append(text_of(cell))
    return {where: "-".join(texts) for where, texts in found.items()}


def _with_whole_names(lines: list[_Line]) -> list[_Line]:
    first, last = (
        [line for line in lines if line.key in known] for known in (words.FIRST_NAME, words.LAST_NAME)
    )
    if not (first and last):
        return lines
    for row, other in zip(first[0].rows, last[0].rows, strict=False):
        row.cells = {at: f"{text_of(cell)} {text_of(other.cells.get(at))}" for at, cell in row.cells.items()}
    return [line for line in lines if line is not last[0]]


def names_people(label: str) -> bool:
    """Such as "Staff name" or "Nom du vendeur"."""
    found = words.plain_words(label)
    return (
        1 < len(found) < 4
        and not _NAME_WORDS.isdisjoint((found[0], found[-1]))
        and _DUTY_LABELS.isdisjoint(found)
    )


def _stem(key: str) -> str:
    return key.rstrip("0123456789")


def _duty_names(lines: list[_Line], has_duties: bool) -> dict[int, str]:
    """By row. "Usher 1" and "Usher 2" are one duty. A label that two sections share takes their names."""
    rows = [row for line in lines for row in line.rows]
    is_alone = len(lines) == 1 and (has_duties or lines[0].key in _DUTY_LABELS)
    stems = Counter(name_key(found[1]) for line in lines if (found := _NUMBERED.fullmatch(line.label)))

    def name(row: Row) -> str:
        if is_alone or _stem(row.key) in _PLAIN or names_people(row.label) or is_hours(row.label):
            return ""
        found = _NUMBERED.fullmatch(row.label)
        is_a_place = found and label_key(found[1]) in words.TASK | words.PLACE | words.labels(
            "duty_labels"
        ) | words.set_of("room table bay till lane gate")
        is_one_of_several = (
            found
            and stems[name_key(found[1])] > 1
            and not (is_a_place or (found[1].isupper() and len(found[1]) < 4))
        )
        return found[1] if found and is_one_of_several else row.label.rstrip(":")

    names = {id(row): name(row) for row in rows}
    for depth in range(max((len(row.groups) for row in rows), default=0)):
        groups: dict[tuple[str, object], set[str]] = defaultdict(set)
        for row in rows:
            groups[name_key(names[id(row)]), min(row.whens.values(), default=None)].update(
                row.groups[-1 - depth :][:1]
            )
        if any(len(found) > 1 and (label or len(groups) == 1) for (label, _), found in groups.items()):
            return {
                id(row): f"{row.groups[-1 - depth :][0].rstrip(':')} {names[id(row)]}".strip() for row in rows
            }
    return names


def _is_nobody(part: str) -> bool:
    is_a_mark = kind_of(part) in (Kind.NO, Kind.OFF, Kind.LEAVE, Kind.MAYBE) and not is_a_person(part)
    says_none = words.plain_words(part)[:1] in (("no",), ("kein",), ("keine",), ("pas",), ("sin",), ("sem",))
    return (is_a_mark and part != "Al") or says_none or label_key(part) in words.labels("nobody")


def _items_in(text: str) -> list[str]:
    """Without splitting at commas."""
    items = map(without_hours, re.split(r"[;\n/&]", text))
    return [item for item in items if item and not _is_nobody(item)]


class _Splitter:
    """A cell's people, each with a duty of their own if it reads "Door: Ana". The cells settle how."""

    def __init__(self, cells: list[Value]) -> None:
        texts = {cell for cell in cells if isinstance(cell, str)}
        pairs = [list(map(str.strip, item.split(","))) for text in texts for item in _items_in(text)]
        firsts, seconds = ([pair[at] for pair in pairs if len(pair) == 2] for at in (0, 1))
        self._has_surnames_first = (
            len(firsts) > 0.9 * len(pairs)
            and set(firsts).isdisjoint(seconds)
            and len(set(zip(firsts, seconds, strict=True))) <= 1.2 * max(len(set(firsts)), len(set(seconds)))
            and share_of_people(firsts) <= share_of_people(seconds) / 2
        )
        parts = [part for text in texts for part in parts_of(text)]
        halves = [found.groups() for part in parts if (found := _NAMED_DUTY.fullmatch(part))]
        self._has_surnames = sum(" " in part for part in set(parts)) > 0.6 * len(set(parts))
        self._person_at = None
        if 2 * len(halves) > len(parts):
            sides = [sorted(set(side)) for side in zip(*halves, strict=True)]
            merits = [
                (share_of_people(side) - sum(map(is_a_task, side)) / len(side), len(side)) for side in sides
            ]
            self._person_at = merits.index(max(merits))

    def __call__(self, cell: Value) -> list[tuple[str, str]]:
        if self._has_surnames_first and isinstance(cell, str):
            return [(item, "") for item in _items_in(cell)]
        found, duty, parts = [], "", parts_of(cell)
        if self._has_surnames and len(parts) == 2 and " " not in parts[0] and " " in parts[1]:
            # "John & Mary Smith"
            parts[0] += " " + parts[1].rpartition(" ")[2]
        for part in parts:
            if self._person_at is not None and (halves := _NAMED_DUTY.fullmatch(part)):
                part, duty = halves[1 + self._person_at], halves[2 - self._person_at]
            if not _is_nobody(part) and len(part.split()) <= _MOST_WORDS_IN_A_NAME + 1:
                found.append((part, duty))
        return found
