"""Enters a table's cells into a diary, as far as the answers so far let them in."""

import datetime as dt
import re
from collections import Counter
from dataclasses import dataclass, field

from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.questions import QuestionError, asking, choice
from rotation_core.workbook.reading.clues import Verdict
from rotation_core.workbook.reading.dated.diary import ONE_DUTY, Diary, Turn
from rotation_core.workbook.reading.grid.table import LeftOut
from rotation_core.workbook.reading.guess.cell_kinds import Kind, kind_of
from rotation_core.workbook.reading.guess.rows import Row, Table, When
from rotation_core.workbook.reading.places import Places, place_of
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of
from rotation_core.workbook.values.names import name_key

# More different hours than this are people's own, and no set of shifts.
MOST_SHIFTS = 8
_MOST_SLOTS = 48
_PLAIN_TITLE_WORDS = (
    words.ROTA
    | words.phrases("week_words")
    | words.set_of(
        "sheet tabelle feuil feuille hoja planilha folha blad foglio grid data plan copy final new "
        "old current last main "
        "master template export untitled shifts shift duties table availability leave poll attendance lists"
    )
)


@dataclass
class Entering:
    """`workers` are the keys of the names that other sheets use."""

    table: Table
    diary: Diary
    values: Values
    workers: set[str]
    _turns: list[tuple[When, str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.skip, self.use = Places(self.values["skip"]), Places(self.values["use"])
        pairs = (item.rpartition("=") for item in Places(self.values["same_as"]).items)
        self._same = {name_key(other): name.strip() for other, _, name in pairs}

    def place(self, row: Row) -> str:
        return row.label if row.label and ";" not in row.label else place_of(self.diary.sheet, row.place)

    def is_used(self, row: Row) -> bool:
        return self.use.has(self.place(row))

    def keeps(self, row: Row, noun: str, reason: str | None) -> bool:
        """`reason` is why the row is likely no person or duty. An answer overrules it."""
        reason = "as Skip says" if self.skip.has(self.place(row)) else None if self.is_used(row) else reason
        if reason:
            self.leave_out(noun, row.label or row.place.capitalize(), reason, self.place(row))
        return not reason

    def leave_out(self, noun: str, name: str, reason: str, place: str | None = None) -> None:
        if all(one.name != name for one in self.diary.left_out):
            self.diary.left_out.append(LeftOut(noun, name, reason, place or name))

    def doubt(self, rows: list[Row], text: str, verdict: Verdict) -> QuestionError:
        places, them = (
            "; ".join(map(self.place, rows)),
            listed((shown(one.label) if one.label else one.place for one in rows), most=4),
        )
        choices = [choice(f"Plan with {them}", use=places), choice(f"Plan without {them}", skip=places)]
        choices = choices if verdict is Verdict.RATHER_KEEP else choices[::-1]
        return asking(rows[0].band.sheet.error(*rows[0].spot, text), *choices, for_a_script=choices[0])

    def person(self, name: str) -> str | None:
        name = self._same.get(name_key(name), name)
        if self.skip.has(name):
            self.leave_out("worker", name, "as Skip says")
            return None
        return self.diary.people.add(name)

    def enter(self, when: When, name: str, duty: str) -> None:
        """An empty `duty` is the table's only one. One such as "Leave" is an absence."""
        kind = Kind.WORDS if self.use.has(duty) or not duty else kind_of(duty)
        if (person := self.person(name)) and kind is Kind.LEAVE:
            self.away(when, person)
            self.leave_out("task", duty, "leave")
        elif person and kind is not Kind.OFF:
            self._turns.append((when, person, duty))

    def away(self, when: When, person: str) -> None:
        self.diary.away.update((person, day, "") for day in _days_of(when))

    def close(self) -> None:
        """Settles whether times are slots or shifts, and names each duty."""
        diary, turns = self.diary, self._turns
        times = list(dict.fromkeys(when.time for when, _, _ in turns if when.time))
        daily = Counter((when.day, person) for when, person in {(when, person) for when, person, _ in turns})
        are_slots = 1 < len(times) <= _MOST_SLOTS and (
            7 * sum(count > 1 for count in daily.values()) > len(daily) or len(diary.days) == 1
        )
        diary.slots = in_order_of_time(times) if are_slots else diary.slots
        duties_at = Counter(duty for duty, _, _ in {(duty, when.day, when.time) for when, _, duty in turns})
        days_of = Counter(duty for duty, _ in {(duty, when.day) for when, _, duty in turns})
        are_shifts = not are_slots and 1 < len(times) <= MOST_SHIFTS
        lengths = Counter((when.last - when.day).days if when.last else 0 for when, _, _ in turns)
        if lengths and lengths.most_common(1)[0][0] in (4, 6, 7):
            diary.period = "week"
        for when, person, duty in turns:
            has_shifts = are_shifts and (not duty or duties_at[duty] > 1.5 * days_of[duty])
            name = f"{when.time if has_shifts else ''} {duty}".strip() or self.only_duty
            name = self._same.get(name_key(name), name)
            if self.skip.has(name):
                self.leave_out("task", name, "as Skip says")
                continue
            days = [when.day] if diary.period != "day" else _days_of(when)
            diary.turns += [
                Turn(day, when.time if are_slots else "", person, diary.duties.add(name)) for day in days
            ]
        diary.days = sorted({*diary.days, *diary.worked})
        require_size(max(len(diary.people), 1), max(len(diary.duties), 1), max(len(diary.days), 1))

    @property
    def only_duty(self) -> str:
        """The sheet's name, if that says more than "Sheet1" or "Rota March"."""
        sheet = self.diary.sheet
        found = words.plain_words(sheet.name)
        is_plain = (
            any(word.isdecimal() or month_of(word) for word in found) or set(found) <= _PLAIN_TITLE_WORDS
        )
        return ONE_DUTY if sheet.delimiter or is_plain or self.diary.kind != "rota" else text_of(sheet.name)


def _days_of(when: When) -> list[dt.date]:
    return [when.day + dt.timedelta(step) for step in range(((when.last or when.day) - when.day).days + 1)]


def in_order_of_time(times: list[str]) -> list[str]:
    """As they come, unless each plainly gives its hour."""

    def hour(time: str) -> float | None:
        found = re.match(r"(\d\d?)(?:[:.h]?(\d\d))?", time)
        half = re.search(r"([ap])\.?m", time.lower())
        if not found or not (half or any(re.match(r"0\d|1[3-9]|2\d", one) for one in times)):
            return None
        end = re.search(r"[-–] ?(\d\d?)", time)
        is_after_noon = (
            half
            and half[1] == "p"
            and not (end and end.start() < half.start() and int(end[1]) % 12 < int(found[1]) % 12)
        )
        return (int(found[1]) % 12 + 12 * bool(is_after_noon) if half else int(found[1])) + int(
            found[2] or 0
        ) / 60

    hours = {time: hour(time) for time in times}
    return times if None in hours.values() else sorted(times, key=lambda time: hours[time] or 0)
