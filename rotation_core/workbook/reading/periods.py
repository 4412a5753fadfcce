"""The plan's days and slots: their labels, and which of them a cell such as "5 Jan - 8 Jan" means."""

import datetime as dt
import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from itertools import islice, pairwise, takewhile

from rotation_core.model.sizes import MOST_DAYS
from rotation_core.words import WEEKDAYS
from rotation_core.workbook.reading.day_words import (
    EVERY_DAY,
    NeedsDates,
    NeedsWeekdays,
    NotADay,
    with_choices,
)
from rotation_core.workbook.reading.recurring import EverySoOften, OfTheMonth, is_at_a_place, recurrence_in
from rotation_core.workbook.reading.rhythm import Rhythm
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.working_days import working_days
from rotation_core.workbook.sources.cells import Sheet, Value, label_key, shown, text_of
from rotation_core.workbook.values.dates import (
    MONTHS,
    DateStyle,
    Unclear,
    date_of,
    month_in,
    month_of,
    months_after,
    weekday_of,
)
from rotation_core.workbook.values.names import name_key
from rotation_core.workbook.values.slot_times import hours_of
from rotation_core.workbook.values.weekdays import AND, EVERY, FROM, SPAN, spans_in, weekdays_in

# A century of each.
_MOST_OF = {"week": 5200, "month": 1200}
# A list of a year's dates, one a week.
_LONGEST_TEXT = 700
_MONTH = re.compile(r"(?:in |all of |all )?([^\W\d]+)\.?(?: (\d{4}))?")


class Periods:
    """A period is a day, or a slot of one; by Period, a day stands for a week or a month.

    `uses_numbers` says that a cell named a day by its place."""

    def __init__(self, settings: Settings, style: DateStyle, rhythm: Rhythm | None = None) -> None:
        values = settings.values
        self.style, self.uses_numbers = style, False
        self.working, self.rhythm = working_days(settings, style, rhythm or Rhythm())
        # A date without a year is taken near this one, or else near the plan's middle.
        self.near: dt.date | None = None
        self.doubts: list[str] = []
        self.n_days: int = values["days"] or 1
        self.period: str = values["period"] or "day"
        self.slots = _slots(settings)
        self.per_day = max(len(self.slots), 1)
        most = _MOST_OF.get(self.period, MOST_DAYS)
        if self.n_days * self.per_day > most:
            raise settings.error(
                "days", f"The plan is too large: the limit is {most:,} {self.period}s or slots."
            )
        working = self.working
        self.dates: list[dt.date] = []
        self.next_start: dt.date | None = None
        self.weekdays: list[int] = []
        names = [f"{self.period.capitalize()} {day + 1}" for day in range(self.n_days)]
        if values["start_date"] is not None:
            start = _start(settings, style)
            calendar = self.rhythm.dates(start, working, self.period)
            *self.dates, self.next_start = islice(calendar, self.n_days + 1)
            self.weekdays = [date.weekday() for date in self.dates] if self.period == "day" else []
            names = [_name_of(day, self.period, (self.dates[-1] - start).days > 180) for day in self.dates]
        elif values["working_days"] and self.period == "day":
            self.weekdays = [working[day % len(working)] for day in range(self.n_days)]
            names = [WEEKDAYS[weekday][:3] for weekday in self.weekdays]
            if self.n_days > len(working):
                names = [f"Week {day // len(working) + 1} {name}" for day, name in enumerate(names)]
        self.days = names
        self.labels = [f"{name} {slot}" for name in names for slot in self.slots] or names
        self._day_named = {name_key(name): day for day, name in enumerate(names)}

    @property
    def middle(self) -> dt.date:
        return self.dates[len(self.dates) // 2] if self.dates else dt.date(2000, 6, 1)

    @property
    def weeks(self) -> list[range]:
        """The days of each week. Days without weekdays are all one."""
        places = [(weekday - self.working[0]) % 7 for weekday in self.weekdays]
        starts = [day for day in range(1, len(places)) if places[day] <= places[day - 1]]
        return [range(start, stop) for start, stop in pairwise([0, *starts, self.n_days])]

    @property
    def labels_with_years(self) -> list[str]:
        names = [_name_of(day, self.period, with_year=True) for day in self.dates] or self.days
        return [f"{name} {slot}" for name in names for slot in self.slots] or names

    def dates_before(self, start: dt.date, stop: dt.date) -> list[dt.date]:
        """Those of a plan in the same rhythm."""
        return list(takewhile(lambda day: day < stop, self.rhythm.dates(start, self.working, self.period)))

    def dates_in_turn(self, labels: list[str], before: bool = False) -> list[dt.date]:
        """Of a schedule that is near the plan, or `before` it. Empty unless each day is headed with one."""
        names = [
            label.removesuffix(f" {self.slots[0]}" if self.slots else "") for label in labels[:: self.per_day]
        ]
        for years_back in (0, 1, -1):
            found, near = list[dt.date](), self.dates[0] - dt.timedelta(365 * years_back)
            with suppress(Unclear):
                for name in reversed(names) if before else names:
                    month = month_in(name) if self.period == "month" else None
                    date = (
                        dt.date(month[0], month[1], 1)
                        if month and month[0]
                        else date_of(name, self.style, near)
                    )
                    if date is None:
                        return []
                    found.append(near := date)
                return sorted(found)
        return []

    def end_of(self, date: dt.date) -> dt.date:
        """The day after the last of the period that begins on `date`."""
        return (
            months_after(date, 1)
            if self.period == "month"
            else date + dt.timedelta(7 if self.period == "week" else 1)
        )

    def last_worked(self, date: dt.date) -> dt.date:
        """Of the period that begins on `date`."""
        days = (self.end_of(date) - dt.timedelta(back) for back in range(1, 8))
        return date if self.period == "day" else next(day for day in days if day.weekday() in self.working)

    def during(self, start: dt.datetime, end: dt.datetime) -> list[int] | None:
        """The slots that overlap these times. None unless the slots are named by the hour."""
        if not (hours := hours_of(self.slots)) or not self.dates or self.period != "day":
            return None
        midnights = (dt.datetime.combine(date, dt.time()) for date in self.dates)
        slots = enumerate((day + slot.start, day + slot.end) for day in midnights for slot in hours)
        return [period for period, (begins, ends) in slots if begins < end and start < ends]

    def days_on(self, date: dt.date) -> range:
        """The day, week or month that holds a date. It is empty, but in the right place, if none does."""
        stop = bisect_right(self.dates, date)
        is_inside = stop > 0 and date < self.end_of(self.dates[stop - 1])
        return range(stop - (is_inside and (self.period == "day" or date.weekday() in self.working)), stop)

    def lacking_weekdays(self, value: Value) -> Unclear:
        if self.period == "day":
            return NeedsWeekdays(value)
        return Unclear(
            f"{shown(value)} names weekdays, but each period is a whole {self.period}. Give dates."
        )

    def slots_named(self, value: Value) -> list[int] | None:
        """One slot, a span such as "Early to Mid", or several with commas."""
        keys = [label_key(slot) for slot in self.slots]

        def one(text: Value) -> int | None:
            return next(
                (
                    at
                    for at, known in enumerate(keys)
                    if known.lstrip("0") in (label_key(text).lstrip("0"), f"slot{label_key(text)}")
                ),
                None,
            )

        text = name_key(value)
        if (slot := one(value)) is not None:
            return [slot]
        for dash in SPAN.finditer(text):
            first, last = one(text[: dash.start()]), one(text[dash.end() :])
            if first is not None and last is not None and first <= last:
                return list(range(first, last + 1))
        parts = [self.slots_named(part.strip()) for part in AND.split(text)] if AND.search(text) else [None]
        return None if None in parts else sorted({slot for part in parts for slot in part or ()})

    def weekly(self, text: str) -> list[int] | None:
        """The periods of each week that "Tue and Thu" or "Mon-Wed Late" names."""
        cuts = [len(text), *(space.start() for space in re.finditer(" ", text) if self.slots)]
        for cut in cuts:
            days = weekdays_in(text[:cut])
            slots = range(self.per_day) if cut == len(text) else self.slots_named(text[cut:].strip())
            if days and slots and not self.weekdays:
                raise self.lacking_weekdays(text)
            if days and slots:
                return [
                    day * self.per_day + slot
                    for day, weekday in enumerate(self.weekdays)
                    if weekday in days
                    for slot in slots
                ]
        return None

    def weekly_before(self, text: str, n_periods: int) -> list[int]:
        """As `weekly`, for the periods before the plan. They run back from -1."""
        if self._is_only_a_slot(alone := EVERY.sub("", name_key(text))):
            return [at for at in range(-n_periods, 0) if at % self.per_day in (self.slots_named(alone) or ())]
        if not self.weekdays:
            return []
        earlier, first = copy(self), self.working.index(self.weekdays[0])
        days = range(-math.ceil(n_periods / self.per_day), 0)
        earlier.weekdays = [self.working[(first + day) % len(self.working)] for day in days]
        found = earlier.weekly(EVERY.sub("", FROM.sub("", name_key(text)))) if days else None
        return [at for one in found or () if (at := one + days.start * self.per_day) >= -n_periods]

    def date_in(self, value: Value) -> dt.date | None:
        """One without a year is taken near the plan's start, or else near today."""
        if self.period == "month" and (month := month_in(value)) and month[0]:
            return dt.date(month[0], month[1], 1) if 1900 < month[0] < 2200 else None
        return date_of(value, self.style, self.dates[0] if self.dates else dt.date.today())

    def dates_of(self, labels: list[str]) -> list[dt.date | None]:
        """For each day of a schedule, the date that heads it, if one does."""
        found: list[dt.date | None] = []
        for label in labels[len(labels) % self.per_day :: self.per_day]:
            try:
                found.append(self.date_in(label.removesuffix(f" {self.slots[0]}" if self.slots else "")))
            except Unclear:
                found.append(None)
        return found

    def read(
        self, sheet: Sheet, row: int, first: int | None, last: int | None = None, onward: bool = False
    ) -> list[int]:
        """The periods that a cell names, or that two cells span. With `onward`, a day means from then on."""
        column = first if first is not None and sheet.at(row, first) is not None else last
        assert column is not None
        try:
            start, end = sheet.value(row, first), sheet.value(row, last)
            if end is None:
                return self.meant(start, onward)
            if self.slots and all(self._is_only_a_slot(one) for one in (start, end)):
                return self.meant(f"{text_of(start)} to {text_of(end)}", False)
            begins = 0 if start is None else self._one(start).start
            column = last if last is not None else column
            return self._between(begins, end, start)
        except Unclear as unclear:
            raise with_choices(sheet.error(row, column, str(unclear)), unclear) from None

    def _is_only_a_slot(self, value: Value) -> bool:
        """A bare number opens days, as in "1 to 2", unless a slot has that very name, as "6-14" may."""
        text = name_key(value)
        is_a_name = not text.isdecimal() and text in map(name_key, self.slots)
        opens_with_a_day = _items(text)[0].isdecimal() and not is_a_name
        return value is not None and not opens_with_a_day and bool(self.slots_named(value))

    def meant(self, value: Value, onward: bool = False) -> list[int]:
        """As `named`, and in words that would not show a heading to be a day, such as "Night" or "May"."""
        text = EVERY.sub("", name_key(value))
        if self._is_only_a_slot(text) and self._days(text) is None:
            return self._in_slots(range(self.n_days), self.slots_named(text))
        if text in ("weekend", "the weekend"):
            return self.named("weekends")
        recurrence = recurrence_in(name_key(value))
        if isinstance(recurrence, OfTheMonth) and weekdays_in(recurrence.which.partition(" ")[0]):
            return self._of_each_month(recurrence, value)
        if isinstance(recurrence, EverySoOften):
            return self._every_so_often(recurrence, value)
        if (month := _MONTH.fullmatch(text)) and (number := month_of(month[1])) and not weekday_of(text):
            if not self.dates:
                raise Unclear(f'{shown(value)} is a month, but the plan has no dates. Set "Start date".')
            days = [
                at
                for at, date in enumerate(self.dates)
                if date.month == number
                and str(date.year) == (month[2] or str(date.year))
                and (month[2] or not self.near or abs(date - self.near).days < 300)
            ]
            return self._in_slots(range(days[0], self.n_days) if onward and days else days, None)
        return self.named(value, onward)

    def _of_each_month(self, days: OfTheMonth, value: Value) -> list[int]:
        if (periods := self.weekly(days.which)) is None:
            raise NotADay(value)
        if not self.dates:
            raise Unclear(f'{shown(value)} needs dates, but the plan has none. Set "Start date".')
        return [at for at in periods if is_at_a_place(self.dates[at // self.per_day], days.places)]

    def _every_so_often(self, days: EverySoOften, value: Value) -> list[int]:
        """From the plan's first week, or from that of a day. A date keeps the rhythm from plan to plan."""
        periods = range(len(self.labels)) if days.which == "week" else self.weekly(days.which)
        if periods is None:
            raise NotADay(value)
        if not self.weekdays and self.period != "week":
            raise self.lacking_weekdays(value)
        week_of, first = [self._week_of(date) for date in self.dates], 0
        if not self.dates:
            weeks = self.weeks if self.weekdays else [range(day, day + 1) for day in range(self.n_days)]
            week_of = [number for number, some in enumerate(weeks) for _ in some]
        if days.since and self.dates and (date := self.date_in(days.since)):
            first = self._week_of(date)
        elif days.since:
            first = week_of[min(self._one(days.since).start // self.per_day, self.n_days - 1)]
        elif self.dates and (week_of[-1] + 1) % days.weeks:
            text = text_of(value)
            self.doubts.append(
                f'"{text}" starts afresh in each plan, so the next will be out of step. '
                f'Write "{text} from {self.dates[0]}".'
            )
        weeks_on = ((at, week_of[at // self.per_day] - first) for at in periods)
        return [at for at, week in weeks_on if week >= 0 and not week % days.weeks]

    def _week_of(self, date: dt.date) -> int:
        """0 for the plan's first."""
        opening = self.working[0] if self.weekdays else self.dates[0].weekday()
        return ((date - self.dates[0]).days + (self.dates[0].weekday() - opening) % 7) // 7

    def by_day(self) -> "Periods":
        """The working days of a plan whose turns are weeks or months."""
        daily, length = copy(self), (self.end_of(self.dates[-1]) - self.dates[0]).days
        days = (self.dates[0] + dt.timedelta(step) for step in range(length))
        daily.dates = [day for day in days if self.days_on(day)]
        daily.period, daily.n_days, daily.uses_numbers = "day", len(daily.dates), False
        daily.weekdays, daily.slots, daily.per_day = [day.weekday() for day in daily.dates], [], 1
        daily.labels = daily.days = list(map(str, daily.dates))
        daily._day_named = {}
        return daily

    def _in_slots(self, days: Iterable[int], slots: list[int] | None) -> list[int]:
        return [
            day * self.per_day + slot
            for day in days
            if day < self.n_days
            for slot in slots or range(self.per_day)
        ]

    def _whole_days(self, text: str) -> Sequence[int] | None:
        """One day, or a span that names no slot. In a list, a slot belongs to its own item alone."""
        if (days := self._days(text)) is not None or AND.search(text):
            return days
        plain = copy(self)
        plain.slots, plain.per_day, plain.labels = [], 1, self.days
        try:
            found = plain.named(text)
        except NotADay:
            return None
        self.uses_numbers |= plain.uses_numbers
        return found

    def named(self, value: Value, onward: bool = False) -> list[int]:
        text = FROM.sub("", name_key(value))
        if text in EVERY_DAY:
            return list(range(len(self.labels)))
        if len(text) > _LONGEST_TEXT:
            raise NotADay(value)
        is_weekly = EVERY.match(text) or re.match(r"\w+(days|tags)\b|weekends|mittwochs", text)
        if is_weekly and (weekly := self.weekly(EVERY.sub("", text))) is not None:
            return weekly
        if (single := self._maybe(value if isinstance(value, dt.datetime) else text)) is not None:
            return list(range(single.start, len(self.labels)) if onward else self._clipped(single))
        may_end_in_slots = self.slots and not all(map(str.isdecimal, _items(text)))
        for space in re.finditer(" ", text) if may_end_in_slots else ():
            slots = self.slots_named(text[space.end() :])
            is_named = slots and (len(slots) > 1 or not text[space.end() :].isdecimal())
            if is_named and (days := self._whole_days(text[: space.start()].rstrip(","))) is not None:
                return self._in_slots(days, slots)
        for start, end in spans_in(text):
            if (found := self._span(start, end)) is not None:
                return found
        parts = [part for part in AND.split(text) if part.strip()]
        if len(parts) < 2:
            raise NotADay(value)
        month = re.search(r" [^\W\d]{3,}( \d{4})?$", text) if self.dates else None
        parts = [
            part + month[0]
            if month and part.strip().isdigit() and date_of(part + month[0], self.style, self.dates[0])
            else part
            for part in parts
        ]
        return sorted({period for part in parts for period in self.named(part, onward)})

    def _span(self, start: str, end: str) -> list[int] | None:
        # "5-8 Jan" and "Jan 5-8" name the month once.
        if re.fullmatch(r"\d\d?(\.|st|nd|rd|th)?", start) and (
            month := re.fullmatch(r"\d\d?(?:st|nd|rd|th)?(\.? ?[^\W\d]{3,}.*|[./]\d.*)", end)
        ):
            start = (
                start.rstrip(".") + month[1] if name_key(month[1]) not in map(name_key, self.slots) else start
            )
        elif (
            re.fullmatch(r"\d\d?(,? \d{4})?", end)
            and (month := re.fullmatch(r"([^\W\d]{3,}\.? )\d\d?", start))
            and not start.startswith("day")
        ):
            end = month[1] + end
        elif re.fullmatch(r"\d\d?", end) and re.search(r"[^\W\d]{3}|[./]", re.sub("^days?", "", start)):
            return None
        first = self._maybe(start)
        return None if first is None or self._maybe(end) is None else self._between(first.start, end, start)

    def _between(self, begins: int, end: Value, start: Value) -> list[int]:
        last = self._one(end)
        dates = (
            [date_of(one, self.style, self.near or self.dates[0]) for one in (start, end)]
            if self.dates
            else []
        )
        if (
            last.stop < begins
            or (last and last.stop == begins and not all(dates or [None]))
            or (dates and dates[0] and dates[1] and dates[1] < dates[0])
        ):
            raise Unclear(f"{shown(end)} comes before {shown(start)}. Put the earlier day first.")
        return list(self._clipped(range(begins, last.stop)))

    def _clipped(self, periods: range) -> range:
        return range(periods.start, min(periods.stop, len(self.labels)))

    def _one(self, value: Value) -> range:
        found = self._maybe(value)
        if found is None:
            raise NotADay(value)
        return found

    def _maybe(self, value: Value) -> range | None:
        """One day or slot. It is empty, but in the right place, for a date that the plan does not hold."""
        if (days := self._days(value)) is not None:
            return range(days.start * self.per_day, days.stop * self.per_day)
        text = name_key(value)
        for at, slot in enumerate(map(name_key, self.slots)):
            if (
                text.endswith(f" {slot}")
                and (days := self._days(text.removesuffix(slot).strip(" ,"))) is not None
            ):
                start = days.start * self.per_day
                return range(start + at, start + at + 1) if days else range(start, start)
        return None

    def _days(self, value: Value) -> range | None:
        text = name_key(value)
        day = self._day_named.get(text)
        if number := re.fullmatch(rf"(?:(?:day|{self.period})s? ?)?(\d{{1,4}})", text):
            day = int(number[1]) - 1
            if day < 0 or (day >= self.n_days and self.dates):
                raise Unclear(
                    f"there is no day {day + 1}: the plan has days 1 to {self.n_days}. For a date, "
                    "add its month."
                )
        elif day is None and (weekday := weekday_of(text)) is not None:
            if not self.weekdays:
                raise self.lacking_weekdays(value)
            if self.weekdays.count(weekday) != 1:
                many = f'more than one. Give its date, or write "every {WEEKDAYS[weekday]}".'
                none = 'none. Give another day, or change "Working days".'
                raise Unclear(
                    f"which {WEEKDAYS[weekday]} is meant? The plan has "
                    f"{many if weekday in self.weekdays else none}"
                )
            day = self.weekdays.index(weekday)
        if day is not None:
            self.uses_numbers |= not (self.dates and text in self._day_named)
            return range(day, day + 1)
        date = date_of(value, self.style, self.near or self.middle)
        if date and not self.dates:
            raise NeedsDates(value, date)
        return self.days_on(date) if date else None


def _items(text: str) -> list[str]:
    """What stands between the commas and dashes of "1 to 2, 5"."""
    return [item.strip() for part in AND.split(text) for item in SPAN.split(part)]


def _name_of(day: dt.date, period: str, with_year: bool) -> str:
    if period == "month" and day.day == 1:
        return f"{MONTHS[day.month - 1]} {day.year}"
    opening = {"week": "Week of", "month": "Month from"}.get(period) or WEEKDAYS[day.weekday()][:3]
    return f"{opening} {day.day} {MONTHS[day.month - 1][:3]}" + (f" {day.year}" if with_year else "")


def _start(settings: Settings, style: DateStyle) -> dt.date:
    value = settings.values["start_date"]
    try:
        start = date_of(value, style, None)
    except Unclear as unclear:
        raise with_choices(settings.error("start_date", str(unclear)), unclear) from None
    if start is None or start.year > 2200:
        raise settings.error(
            "start_date", f"Start date must be a date such as 2027-01-04, not {shown(value)}."
        )
    return start


def _slots(settings: Settings) -> list[str]:
    text = text_of(settings.values["slots"])
    if re.fullmatch(r"[0-9]{1,3}", text) and int(text):
        return [f"Slot {slot + 1}" for slot in range(int(text))] if int(text) > 1 else []
    slots = [slot.strip() for slot in re.split("[,;]", text) if slot.strip()]
    if len(set(map(name_key, slots))) < len(slots) or len(slots) == 1:
        raise settings.error(
            "slots", "Slots must be a number, or different names with commas between: Early, Late."
        )
    return slots
