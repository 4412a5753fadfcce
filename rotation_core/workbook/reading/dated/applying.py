"""Lays a diary over the plan's people, tasks and periods: its absences, its places and its past."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from rotation_core.model.arrays import NO_TASK, Bools, Duty, Ints
from rotation_core.model.layers import staffing
from rotation_core.model.sizes import require_size
from rotation_core.words import WEEKDAYS, counted, listed
from rotation_core.workbook.layout.dating import UNDATED
from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.pattern import Headcounts, headcounts_of
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.roster import AWAY, Roster
from rotation_core.workbook.sources.cells import Sheet, Value, label_key
from rotation_core.workbook.values.dates import MONTHS
from rotation_core.workbook.values.names import Names


@dataclass
class Applied:
    """`stands` says that the plan is the rota's own days, to be checked as they are."""

    diary: Diary
    floor: Floor
    stands: bool

    def __post_init__(self) -> None:
        self.periods = self.floor.days.periods
        self._workers = self._matched(self.floor.workers, list(self.diary.people.values()))
        self._tasks = self._matched(self.floor.tasks, list(self.diary.duties.values()))
        self._slots, self._periods = cache(self._slots_of), cache(self._periods_of)

    def _matched(self, names: Names, theirs: list[str]) -> dict[str, int]:
        """Beside a skills sheet, a rota may spell a name otherwise, or hold one that the sheet lacks."""
        found = {name: at for name in theirs if (at := names.get(name)) is not None}
        strangers = [name for name in theirs if name not in found and not names.is_left_out(name)]
        free = set(names.names) - {names.names[at] for at in found.values()}
        for name in (name for name in strangers if free.intersection(names.likely(name)[:1])):
            raise names.unknown(self.diary.sheet, *self.diary.corners[:2], name)
        if strangers and self.diary.turns:
            self._note(
                f"{listed(strangers)} {'is' if len(strangers) == 1 else 'are'} not in {names.source}, "
                "and not planned."
            )
        return found

    def _note(self, text: str) -> None:
        self.floor.notes.append(f"{self.diary.sheet.name}: {text}")

    def _slots_of(self, slot: str) -> list[int]:
        """The plan's slots that one of the diary's stands for."""
        named = [at for at, one in enumerate(self.periods.slots) if label_key(one) == label_key(slot)]
        is_alike = len(self.periods.slots) == len(self.diary.slots) and slot in self.diary.slots
        return named or ([self.diary.slots.index(slot)] if is_alike else list(range(self.periods.per_day)))

    def _periods_of(self, day: dt.date, slot: str) -> list[int]:
        periods, diary = self.periods, self.diary
        if diary.is_dated:
            days = list(periods.days_on(day))
        elif self.stands:
            days = [diary.worked.index(day)] if day in diary.worked else []
        elif diary.turns:
            days = []
        elif diary.has_weekdays and periods.weekdays and len(diary.days) <= 7:
            days = [at for at, weekday in enumerate(periods.weekdays) if weekday == day.weekday()]
        else:
            days = [at for at in [diary.days.index(day)] if at < periods.n_days]
        return [at * periods.per_day + one for at in days for one in self._slots(slot)]

    def absent(self) -> Bools:
        away = np.zeros((len(self.floor.workers), len(self.periods.labels)), bool)
        for person, day, slot in self.diary.away:
            if person in self._workers:
                away[self._workers[person], self._periods(day, slot)] = True
        if self.stands:
            away &= self.roster.assignment == NO_TASK
        elif (
            self.diary.kind == "availability"
            and self.diary.is_dated
            and not set(self.periods.dates) <= set(self.diary.days)
        ):
            self._note("it does not cover all of the plan's days. On the others, everyone counts as free.")
        return away

    def pins(self, on_top: list[bool]) -> list[Duty]:
        """A name that has been entered for a date of the plan. Of two that exclude each other, the first."""
        found: dict[tuple[int, int, int | None], int] = {}
        for turn in () if self.stands else self.diary.pencilled:
            if turn.person in self._workers and (task := self._tasks.get(turn.duty)) is not None:
                for period in self._periods(turn.day, turn.slot):
                    found.setdefault(
                        (self._workers[turn.person], period, task if on_top[task] else None), task
                    )
        if found:
            self._note(f"{counted(len(found), 'name')} already entered for these dates will stay.")
        return [(worker, period, task) for (worker, period, _), task in found.items()]

    @cached_property
    def headcounts(self) -> Headcounts:
        return headcounts_of(self.diary)

    def usual(self) -> list[int]:
        """For each task. One of a skills sheet that the rota lacks takes nobody."""
        given = [one for one in self.diary.places.values() if one]
        usual = [Counter(given).most_common(1)[0][0] if given and len(self.floor.tasks) == 1 else 1] * len(
            self.floor.tasks
        )
        if self.diary.turns and self.floor.tasks.source != self.diary.sheet.name:
            usual = [0] * len(usual)
        for duty, task in self._tasks.items():
            usual[task] = self.headcounts.usual[duty] if self.diary.turns else usual[task]
        return usual

    def places(self, usual: list[int]) -> Ints:
        """Tasks × periods."""
        periods = self.periods
        places = np.repeat(np.array(usual)[:, None], len(periods.labels), axis=1)
        if self.stands:
            return self._as_staffed()
        weekdays = np.repeat(periods.weekdays or [0] * periods.n_days, periods.per_day)
        is_weekly = self.diary.has_weekdays and self.diary.period == "day"
        slot_of = np.arange(len(weekdays)) % periods.per_day
        for duty, task in (
            self._tasks.items() if self.diary.turns and (periods.weekdays or not is_weekly) else ()
        ):
            for (weekday, slot), count in self.headcounts.weekly[duty].items():
                places[
                    task, np.isin(slot_of, self._slots(slot)) & ((weekdays == weekday) | (not is_weekly))
                ] = count
        for (day, slot), count in self.diary.places.items():
            if len(usual) == 1 or not count:
                places[:, self._periods(day, slot)] = count
        return places

    def _as_staffed(self) -> Ints:
        """The usual headcount is only our guess, so a day that differs from it is no breach."""
        return staffing(self.roster.assignment, self.roster.further, len(self.floor.tasks))

    def differences(self, task: int) -> str:
        """The weekdays and slots on which a task differs from its usual headcount, in words."""
        duty = next((duty for duty, at in self._tasks.items() if at == task and self.diary.turns), None)
        weekly = self.headcounts.weekly[duty].items() if duty else ()
        is_weekly = self.diary.has_weekdays and self.diary.period == "day"
        return listed(
            (
                " ".join(filter(None, [WEEKDAYS[weekday][:3] * is_weekly, slot, str(count or "closed")]))
                for (weekday, slot), count in sorted(weekly)
                if duty
                and count != self.headcounts.usual[duty]
                and (weekday in self.periods.working or not is_weekly)
            ),
            most=7,
        )

    @cached_property
    def roster(self) -> Roster:
        """The rota's days before the plan; or all of them, as it stands."""
        diary, periods, workers = self.diary, self.periods, self.floor.workers
        start = periods.dates[0] if periods.dates and diary.is_dated and not self.stands else dt.date.max
        days = {day: at for at, day in enumerate(day for day in diary.worked if day < start)}
        if len(days) < len(diary.worked):
            self._note(f"its days from {start} on are planned afresh.")
        labels = [f"{self._label(day)} {slot}".strip() for day in days for slot in periods.slots or [""]]
        require_size(len(workers), 1, max(len(labels), 1))
        assignment = np.full((len(workers), len(labels)), NO_TASK)
        lines: list[list[int]] = assignment.tolist()
        further: dict[Duty, None] = {}
        for turn in diary.turns:
            if turn.day in days and turn.person in self._workers and turn.duty in self._tasks:
                worker, task = self._workers[turn.person], self._tasks[turn.duty]
                for at in self._slots(turn.slot):
                    period = days[turn.day] * periods.per_day + at
                    if lines[worker][period] in (NO_TASK, task):
                        lines[worker][period] = task
                    else:
                        further[worker, period, task] = None
        assignment[:] = lines
        rows: dict[int, list[Value]] = {at: [None] * len(labels) for at in self._workers.values()}
        for person, day, slot in diary.away:
            for at in self._slots(slot) if day in days and person in self._workers else ():
                rows[self._workers[person]][days[day] * periods.per_day + at] = AWAY
        sheet, columns = Sheet(diary.sheet.name, rows), list(range(len(labels)))
        return Roster(sheet, 0, assignment, labels, {at: at for at in rows}, columns, further=list(further))

    def _label(self, day: dt.date) -> str:
        diary, days = self.diary, (day - UNDATED).days
        if diary.is_dated:
            return f"{MONTHS[day.month - 1]} {day.year}" if diary.period == "month" else day.isoformat()
        if diary.period == "week" or diary.has_weekdays:
            return f"Week {days // 7 + 1} {WEEKDAYS[day.weekday()][:3] * (diary.period == 'day')}".strip()
        return f"Day {days + 1}"
