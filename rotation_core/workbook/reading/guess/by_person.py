"""People against days, with a duty, a shift, a tick or a mark of leave in each cell."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rotation_core.words import counted, listed
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.reading.clues import Clue, Verdict, first_that_holds
from rotation_core.workbook.reading.dated.entering import MOST_SHIFTS, Entering
from rotation_core.workbook.reading.grid.entries import marks_in
from rotation_core.workbook.reading.grid.evidence import is_a_person
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of, parts_of, without_hours
from rotation_core.workbook.reading.guess.rows import Row, When
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.moments import is_hours, moment_of
from rotation_core.workbook.values.numbers import is_number

ONE_SHIFT = "Shift"
_ENDS_OF_A_SHIFT = (
    words.labels("from")
    | words.labels("to")
    | words.set_of("in out finish hours hrs break starttime endtime timein timeout")
)
_NOT_PEOPLE = words.TOTAL | words.ABOUT_A_WORKER | words.WORKER | words.LEGEND | words.labels("asides")
_NOT_WORKED = (Kind.NO, Kind.OFF, Kind.LEAVE)
_KEY_LINE = re.compile(
    r"(?:^|[\s,;|(])(\w{1,3}) ?(?:[=:]| [-–] ) ?([^\W\d][^,;|=:]*?)(?=$|[,;|)]| +\w{1,3} ?[=:])"
)
# Letters that often stand for a day off or leave, unless a shift that goes with them is there too.
_MAY_BE_OFF = {
    "o": "",
    "x": "",
    "r": "",
    "u": "",
    "k": "",
    "v": "",
    "h": "",
    "w": "",
    "f": "s",
    "l": "e",
}


@dataclass
class Person:
    """A row with a name, and the cells of the rows without one below it."""

    row: Row
    cells: dict[int, list[Value]]
    everyone: list["Person"]

    @cached_property
    def kinds(self) -> Counter[Kind]:
        return Counter(kind_of(cell) for cells in self.cells.values() for cell in cells)

    @cached_property
    def holds_figures(self) -> bool:
        cells = [
            text_of(one)
            for cells in self.cells.values()
            for one in cells
            if kind_of(one) not in _NOT_WORKED or is_number(one)
        ]
        return bool(cells) and all(re.fullmatch(r"[\d.,%]+", cell) for cell in cells)

    @property
    def is_named(self) -> bool:
        return is_a_person(self.row.label)


def _is_unlike_the_rest(one: Person) -> bool:
    others = [other for other in one.everyone[:200] if other.cells and other is not one]
    if one.holds_figures:
        is_larger = one.kinds[Kind.NUMBER] > 0 and all(
            not other.kinds[Kind.NUMBER] for other in others if other.is_named
        )
        return 2 * sum(other.holds_figures for other in others) < len(others) or (
            is_larger and 2 * sum(bool(other.kinds[Kind.NUMBER]) for other in others) < len(others)
        )
    are_marks = 4 * sum(bool(other.kinds[Kind.WORDS]) for other in others) < len(others)
    return are_marks and 2 * one.kinds[Kind.WORDS] > one.kinds.total() and len(others) > 3


def _is_past_the_end(one: Person) -> bool:
    last = max(
        (other.row.at for other in one.everyone if other.cells and other.row.band is one.row.band),
        default=None,
    )
    rows = one.row.band.sheet.rows
    return last is not None and any(at not in rows for at in range(last, min(one.row.at, last + 100)))


def _is_a_note(one: Person) -> bool:
    label = one.row.label
    return (
        len(label.partition("(")[0].split()) > 5
        or re.search(r"[:=]( |$)|^[*#(]", label) is not None
        or _is_past_the_end(one)
    )


def _is_a_heading(one: Person) -> bool:
    groups = words.PLACE | words.labels("groups") | words.phrases("parts_of_day") | words.WORKER
    found = words.plain_words(one.row.label)
    is_a_group = any(word in groups or word.removesuffix("s") in groups for word in found)
    return not one.cells and (
        is_a_group
        or (
            one.row.label.isupper()
            and not all(other.row.label.isupper() for other in one.everyone if other.cells)
        )
    )


def _is_empty_among_full(one: Person) -> bool:
    others = [other for other in one.everyone[:200] if other.cells] if not one.cells else []
    return sum(len(other.cells) for other in others) > 0.8 * sum(len(other.row.whens) for other in others)


_CLUES: list[Clue[Person]] = [
    Clue(
        Verdict.LEAVE,
        "a note or a legend",
        lambda one: _is_a_note(one) and len(one.cells) < 3 and not (one.is_named and one.cells),
    ),
    Clue(
        Verdict.KEEP,
        "someone's name",
        lambda one: one.is_named and not (one.row.key in words.TOTAL_OR_NAME and _is_unlike_the_rest(one)),
    ),
    Clue(
        Verdict.LEAVE,
        "a total or a note, by its label",
        lambda one: (
            one.row.key in _NOT_PEOPLE or words.mentions(one.row.label, words.SUMMARY_WORDS | {"notes"})
        ),
    ),
    Clue(
        Verdict.LEAVE,
        "about leave, by its label",
        lambda one: kind_of(one.row.label) in (Kind.LEAVE, Kind.OFF),
    ),
    Clue(Verdict.LEAVE, "holds other things than the rest", _is_unlike_the_rest),
    Clue(Verdict.LEAVE, "the heading of a group", _is_a_heading),
    Clue(Verdict.LEAVE, "empty, where the others are filled in", _is_empty_among_full),
    Clue(
        Verdict.LEAVE,
        "a place that nobody holds",
        lambda one: (
            one.row.key in words.labels("nobody")
            or not words.STAND_INS.isdisjoint(words.plain_words(one.row.label)[:1])
        ),
    ),
]


class People:
    """The rows of people, what heads each column within its day, and a row that gives the places."""

    def __init__(self, entering: Entering) -> None:
        self.entering, self.found = entering, list[Person]()
        self.subheadings: dict[tuple[int, int], str] = {}
        rows = entering.table.rows
        everyone: list[Person] = []
        for row in rows:
            last = everyone[-1] if everyone and everyone[-1].row.band is row.band else None
            is_headed = not row.label or row.key in words.WORKER | words.labels("asides")
            if (is_headed and not last and _heads_columns(row)) or _heads_ends(row):
                self.subheadings |= {(id(row.band), at): text_of(cell) for at, cell in row.cells.items()}
            elif row.label:
                everyone.append(Person(row, {at: [cell] for at, cell in row.cells.items()}, everyone))
            elif last and row.at - last.row.at < 4 and not _are_counts(row):
                for at, cell in row.cells.items():
                    last.cells.setdefault(at, []).append(cell)
            elif not _are_counts(row):
                entering.diary.n_passed_over += len(row.cells)
        for one in everyone:
            clue = first_that_holds(_CLUES, one)
            if entering.keeps(
                one.row, "worker", clue.reason if clue and clue.verdict is Verdict.LEAVE else None
            ):
                self.found.append(one)

    @cached_property
    def marks(self) -> Counter[Value]:
        return Counter(cell for one in self.found for cells in one.cells.values() for cell in cells)

    @cached_property
    def kinds(self) -> set[Kind]:
        is_no = any(words.mark_of(mark) == "y" for mark in self.marks)
        return {Kind.NO if is_no and words.mark_of(mark) == "n" else kind_of(mark) for mark in self.marks}

    @property
    def has_ends(self) -> bool:
        """Each day has a Start and a Finish."""
        return any(label_key(one) in _ENDS_OF_A_SHIFT for one in self.subheadings.values())

    def when(self, row: Row, column: int) -> When:
        when, heading = row.whens[column], self.subheadings.get((id(row.band), column), "")
        return (
            when._replace(time=heading)
            if is_hours(heading) or (heading and self.entering.diary.kind != "rota")
            else when
        )

    def places(self) -> dict[When, int]:
        """From a row of numbers, unless those only count the ticks."""
        found: dict[When, int] = {}
        for band in self.entering.table.frame.bands:
            ours = [one for one in self.found if one.row.band is band]
            taken = {one.row.at for one in ours} | set(band.header)
            for at in (
                at
                for at in band.sheet.rows
                if ours and at not in taken and band.header[0] - 5 < at <= band.rows[-1]
            ):
                label, cells = band.sheet.at(at, ours[0].row.label_at), band.cells(at)
                is_above = label is None and at < ours[0].row.at
                is_labelled = label_key(label) in TASK_SHEET_FIELDS["Headcount"] or words.mentions(
                    label, words.set_of("needed required places wanted")
                )
                numbers = {
                    column: int(text)
                    for column, cell in cells.items()
                    if re.fullmatch(r"\d{1,3}", text := text_of(cell))
                }
                if (is_above or is_labelled) and len(numbers) == len(cells) > len(ours[0].row.whens) / 2:
                    found |= {
                        self.when(ours[0].row, column): one
                        for column, one in numbers.items()
                        if column in ours[0].row.whens
                    }
        return found


def _heads_columns(row: Row) -> bool:
    """Such as Start and Finish, or the hours, under each day."""
    has_several = len(set(row.whens.values())) < len(row.whens)
    return (
        bool(row.cells) and (has_several or all(map(is_hours, row.cells.values()))) and not _are_counts(row)
    )


def _heads_ends(row: Row) -> bool:
    # A lone A is a shift, though it means "to" in some languages.
    ends = [key for key in map(label_key, row.cells.values()) if key in _ENDS_OF_A_SHIFT]
    return 3 * len(ends) > len(row.cells) > 3 and len(set(ends)) > 1


def _are_counts(row: Row) -> bool:
    return len(row.cells) > 2 and all(re.fullmatch(r"\d\d?", text_of(cell)) for cell in row.cells.values())


def legend_of(sheet: Sheet, marks: set[str]) -> dict[str, str]:
    """What the sheet says its codes mean: "U = Urlaub", or a code with its meaning in the next cell."""
    meanings: dict[str, str] = {}
    for cells in sheet.rows.values():
        texts = [text_of(cell) for cell in cells if cell is not None]
        pairs = [pair for text in texts if len(text) > 4 for pair in _KEY_LINE.findall(text[:500])]
        pairs += [
            (one, after)
            for one, after in pairwise(texts)
            if len(after) > 3 and words.mark_of(after) not in marks
        ]
        meanings = {
            words.mark_of(mark): meaning
            for mark, meaning in pairs
            if words.mark_of(mark) in marks and len(mark) < 4
        } | meanings
    return meanings


def read_turns(people: People) -> None:
    entering = people.entering
    meaning = _Meanings(people)
    for one in people.found:
        if not (person := entering.person(one.row.label)):
            continue
        by_day: dict[When, list[tuple[Value, str]]] = defaultdict(list)
        for column, cells in one.cells.items():
            heading = people.subheadings.get((id(one.row.band), column), "")
            by_day[people.when(one.row, column)] += [
                (cell, "" if is_hours(heading) else heading) for cell in cells
            ]
        for when, cells_of_day in by_day.items():
            if any(meaning.kind(cell) is Kind.LEAVE for cell, _ in cells_of_day):
                entering.away(when, person)
            for duty in meaning.duties(cells_of_day):
                entering.enter(when, person, duty)


class _Meanings:
    """What the cells of one rota mean. They settle it between them, with the legend and the answers."""

    def __init__(self, people: People) -> None:
        self.entering = entering = people.entering
        self._marks = {words.mark_of(mark): text_of(mark) for mark in people.marks}
        self._parts = Counter(words.mark_of(part) for mark in people.marks for part in parts_of(mark))
        self._legend = legend_of(entering.diary.sheet, set(self._marks))
        self._away = marks_in(entering.values["away_mark"])
        hours = {words.mark_of(mark) for mark in people.marks if kind_of(mark) is Kind.HOURS}
        self._are_shifts = len(hours) <= MOST_SHIFTS and all(
            re.search(r"\d.*[-–to].*\d", one) for one in hours
        )
        numbers = {mark for mark in people.marks if kind_of(mark) is Kind.NUMBER}
        self._numbers_are_codes = bool(numbers) and set(map(text_of, numbers)) <= set("2345")
        self._has_duties = bool(people.kinds & {Kind.WORDS, Kind.CODE, Kind.HOURS})
        self._has_ends = people.has_ends
        self._ask_about_days_off(people)
        for mark, text in self._marks.items():
            if (kind := self.kind(text)) in (Kind.LEAVE, Kind.OFF) and not mark.isdecimal():
                entering.leave_out("task", text, "leave" if kind is Kind.LEAVE else "a day off")

    def kind(self, cell: Value) -> Kind:
        mark = words.mark_of(cell)
        if self.entering.use.has(text_of(cell)):
            return Kind.CODE
        if mark in self._away:
            return Kind.LEAVE
        said = kind_of(self._legend[mark]) if mark in self._legend else None
        return said if said in (Kind.LEAVE, Kind.OFF) and said else kind_of(cell)

    def duties(self, cells: list[tuple[Value, str]]) -> list[str]:
        """Of one person on one day. Each cell comes with what heads its column within the day."""
        named: list[str] = []
        worked = []
        for cell, heading in cells:
            kind, is_an_end = self.kind(cell), self._has_ends and bool(heading)
            if kind in (Kind.WORDS, Kind.CODE):
                named += self._named_in(cell)
            elif kind in (Kind.TICK, Kind.NUMBER, Kind.HOURS) and heading and not is_an_end:
                named.append(heading)
            elif is_an_end and label_key(heading) not in _ENDS_OF_A_SHIFT:
                continue
            elif kind is Kind.HOURS or (kind is Kind.NUMBER and is_an_end):
                worked.append(text_of(cell) if self._are_shifts and not is_an_end else ONE_SHIFT)
            elif kind in (Kind.TICK, Kind.NUMBER):
                worked.append(
                    text_of(cell)
                    if self._numbers_are_codes or (self._has_duties and kind is Kind.TICK)
                    else ""
                )
        return list(dict.fromkeys(named or worked[:1]))

    def _named_in(self, cell: Value) -> list[str]:
        parts = parts_of(cell)
        are_known = len(parts) > 1 and all(
            self._parts[words.mark_of(part)] > 1 for part in parts[: 1 if "\n" in str(cell) else None]
        )
        return (
            [part for part in parts if self.kind(part) is not Kind.NO]
            if are_known
            else [without_hours(cell) or ONE_SHIFT]
        )

    def _ask_about_days_off(self, people: People) -> None:
        """Some letters may stand for one, and so may the odd word among hours."""
        entering, marks = self.entering, self._marks
        counts = Counter(map(kind_of, people.marks.elements()))
        are_hours = counts[Kind.HOURS] > 5 * (counts[Kind.WORDS] + counts[Kind.CODE])

        def may_be_off(mark: str, text: str) -> bool:
            if mark in _MAY_BE_OFF and self._has_duties and len(marks) > 1:
                return _MAY_BE_OFF[mark] not in marks
            return are_hours and kind_of(text) in (Kind.WORDS, Kind.CODE) and not any(map(str.isdigit, text))

        doubtful = [
            text
            for mark, text in marks.items()
            if may_be_off(mark, text)
            and mark not in self._legend.keys() | self._away
            and not (entering.use.has(text) or entering.skip.has(text) or ";" in text)
        ]
        if doubtful:
            them, row = listed(map(shown, doubtful)), people.found[0].row
            choices = [
                choice(f"No duty: leave out {them}", skip="; ".join(doubtful)),
                choice(
                    f"{counted(len(doubtful), 'duty', 'duties').capitalize()} to be planned",
                    use="; ".join(doubtful),
                ),
                *(
                    choice(
                        f"Only {shown(one)} is a duty",
                        use=one,
                        skip="; ".join(other for other in doubtful if other != one),
                    )
                    for one in doubtful
                    if len(doubtful) > 1
                ),
            ]
            doubt = row.band.sheet.error(*row.spot, f"may {them} mean a day off or leave, and no duty?")
            raise asking(doubt, *choices, for_a_script=choices[0])


def is_a_day_s_part(cell: Value) -> bool:
    return is_hours(cell) or label_key(cell) in words.labels("parts_of_day") or bool(moment_of(cell))
