"""What a heading says of when, which is often only a part: "Sun 7 March", "Week 12", "09:00 - 13:00"."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from rotation_core.workbook.sources.cells import Value, label_key, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of, weekday_of

_TO = rf" ?(?:[-–—~]|{words.any_of(words.marks('through'))}) ?"
_HALF = r" ?[ap]\.?m\b\.?"
_LOOSE_CLOCK = rf"\d\d?(?:[:.h]\d\d)?(?:{_HALF}|[ap]\b| ?(?:h|uhr)\b)?"
_CLOCK = rf"(?:\d\d?[:h]\d\d(?::\d\d)?(?:{_HALF}| ?uhr)?|\d\d?(?:\.\d\d)?(?:{_HALF}|[ap]\b| ?(?:h|uhr)\b))"
TIME = re.compile(
    rf"(?<![\d/.-])(?:{_LOOSE_CLOCK}{_TO}{_CLOCK}|{_CLOCK}(?:{_TO}{_LOOSE_CLOCK})?)(?![\d/])", re.IGNORECASE
)
ANY_HOURS = re.compile(rf"{TIME.pattern}|\b\d[\d.:]* ?[-–] ?\d[\d.:]*\b", re.IGNORECASE)
_BARE_HOURS = re.compile(rf"(?:\d\d?(?:[.,]\d\d?)?|\d{{3,4}}){_TO}(?:\d\d?(?:[.,]\d\d?)?|\d{{3,4}})")
_PART_OF_DAY = re.compile(rf"\b(?:{words.any_of(words.phrases('parts_of_day'))})\b")
_DAY, _MONTH = r"(?P<d>[0-3]?\d)(?:st|nd|rd|th|er|\.)?", r"(?P<name>[^\W\d]{3,10})\.?"
_THROUGH, _YEAR = rf"(?P<through>{_TO}[0-3]?\d(?:st|nd|rd|th|\.)?)?", r"(?:,? (?:de )?(?P<y>(?:19|20)\d\d))?"
_DATES = [
    re.compile(rf"(?<![\d./]){pattern}(?![\d/]|\.\d)")
    for pattern in (
        r"(?P<y>(?:19|20)\d\d) ?[-./年] ?(?P<m>\d\d?) ?[-./月] ?(?P<d>\d\d?)日?",
        r"(?P<m>\d\d?)月(?P<d>\d\d?)日?",
        r"(?P<d>\d\d?)(?P<mark>[-./])(?P<m>\d\d?)(?P=mark)(?P<y>(?:19|20)?\d\d)",
        r"(?P<d>\d\d?)(?P<mark>/)(?P<m>\d\d?)",
        r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.",
        rf"(?P<d>\d\d?)[-/ ]?{_MONTH}[-/](?P<y>(?:20)?\d\d)",
        rf"{_DAY}{_THROUGH}[-/ ]?(?:of |de )?{_MONTH}{_YEAR}",
        rf"\b{_MONTH}[- ]?{_DAY}{_THROUGH}{_YEAR}",
    )
]
_WEEK, _NTH_DAY = (
    re.compile(rf"\b(?:{words.any_of(words.phrases(key))})\.? ?#?(\d\d?)\b")
    for key in ("week_words", "day_words")
)
_WEEK_OF = re.compile(rf"\b(?:{words.any_of(words.phrases('week_of'))})\b")
_ASIAN_WEEKDAYS = re.compile(r"(?:星期|周|週)([一二三四五六日])|^\(?([月火水木金土日])(?:曜日?)?\)?$")
_DAY_NUMBER = re.compile(r"(?:[^\W\d]{2,3}\.? )?(\d\d?)(?:st|nd|rd|th|\.|日)?")
_MOST_WORDS_BESIDE_A_DATE, _LONGEST = 4, 200


@dataclass(frozen=True)
class Moment:
    """What is not said is None.

    Attributes:
        week, count: the number of a week, and of a day that is only counted.
        may_swap: day and month were both written as numbers, and are given here day first.
        is_span: it begins a run of days, such as a week.
    """

    year: int | None = None
    month: int | None = None
    day: int | None = None
    weekday: int | None = None
    week: int | None = None
    count: int | None = None
    time: str | None = None
    may_swap: bool = False
    is_span: bool = False

    @property
    def is_a_date(self) -> bool:
        return self.day is not None and self.month is not None

    @property
    def grain(self) -> int:
        """How closely it names a day: 0 for a time alone, up to 5 for a date."""
        parts = (self.month, self.week, self.count if self.weekday is None else 0, self.day)
        return (
            5
            if self.is_a_date
            else max((at + 1 for at, one in enumerate(parts) if one is not None), default=0)
        )

    @property
    def roughly(self) -> int:
        """A number of days, good enough to tell how far apart two dates are."""
        return round(365.25 * (self.year or 0) + 30.44 * (self.month or 0)) + (self.day or self.weekday or 0)

    @property
    def swapped(self) -> "Moment":
        """Month first, where it may be."""
        return replace(self, day=self.month, month=self.day) if self.may_swap else self

    def may_fall_on(self, other: "Moment") -> bool:
        """Whether this date can be the weekday that `other` names."""
        if not (self.year and self.month and self.day) or self.may_swap:
            return self.weekday in (None, other.weekday)
        with suppress(ValueError):
            return dt.date(self.year, self.month, self.day).weekday() == other.weekday
        return False

    def within(self, other: "Moment") -> "Moment":
        """With what only `other` says."""
        missing: dict[str, Any] = {
            name: one for name, one in vars(other).items() if getattr(self, name) is None
        }
        return replace(self, **missing)


@lru_cache(maxsize=50_000, typed=True)
def day_number(value: Value) -> int | None:
    """From 7, "7th" or "Mo 7"."""
    found = _DAY_NUMBER.fullmatch(text_of(value))
    return int(found[1]) if found else None


def counted_as(label: Value) -> str | None:
    """week or day, for the label of a line that numbers them."""
    key = label_key(label).removesuffix("no") if isinstance(label, str) else ""
    units = (unit for unit in ("week", "day") if len(key) > 1 and key in words.labels(f"{unit}_words"))
    return next(units, None)


def weekdays_of_letters(texts: list[str]) -> list[int]:
    """For a run such as M T W T F. Empty if it is none."""
    if len(texts) < 5 or not all(0 < len(text) < 3 and text.isalpha() for text in texts):
        return []
    run = "".join(text[0] for text in texts).casefold()
    for week in sorted(words.labels("weekday_letters"), key=lambda week: (week[0] != "m", -len(week), week)):
        if (first := (week * (len(run) // len(week) + 2)).find(run)) >= 0:
            return [(first + step) % len(week) for step in range(len(run))]
    return []


@lru_cache(maxsize=50_000, typed=True)
def is_hours(value: Value) -> bool:
    """Such as 08:00, "9-5" or "0700-1500"."""
    text = words.mark_of(value)
    return isinstance(value, dt.timedelta) or bool(_BARE_HOURS.fullmatch(text) or TIME.fullmatch(text))


@lru_cache(maxsize=50_000, typed=True)
def moment_of(value: Value) -> Moment | None:
    if isinstance(value, dt.datetime):
        return Moment(
            value.year, value.month, value.day, time=f"{value:%H:%M}" if value.time() != dt.time() else None
        )
    if isinstance(value, dt.timedelta):
        return Moment(time=text_of(value))
    if not isinstance(value, str) or len(value) > _LONGEST:
        return None
    text = text_of(value)
    # A form's heading is its question, with the day in brackets.
    bracketed = re.search(r"\[(.+)\]$", text)
    return _from_text(bracketed[1] if bracketed else re.sub(r"(?<=\d)T(?=\d\d:)| ?00:00:00$", " ", text))


def _from_text(text: str) -> Moment | None:
    time = TIME.search(text)
    rest = re.sub("[- ]feiras?", "", words.unaccented(text.replace(time[0], " ") if time else text))
    moment, rest = _date_in(rest)
    if moment.is_a_date:
        second, rest = _date_in(rest)
        moment = replace(moment, is_span=moment.is_span or second.is_a_date or bool(_WEEK_OF.search(rest)))
        moment = replace(moment, year=moment.year or _year_before(moment, second))
    for name, pattern in (("week", _WEEK), ("count", _NTH_DAY)):
        # "D1" and "S2" are as often shifts or stations.
        if (found := pattern.search(rest)) and not re.match(r"d ?\d|s ?\d$", found[0]):
            numbered: dict[str, Any] = {name: int(found[1])}
            moment, rest = replace(moment, **numbered), rest.replace(found[0], " ")
    part = None if time else _PART_OF_DAY.search(rest)
    if time or part:
        moment = replace(
            moment,
            time=time[0].strip()
            if time
            else part and (part[0].upper() if len(part[0]) < 3 else part[0].capitalize()),
        )
        rest = rest.replace(part[0], " ") if part else rest
    if asian := _ASIAN_WEEKDAYS.search(rest.strip()):
        weekday = "一二三四五六日".find(asian[1]) if asian[1] else "月火水木金土日".find(asian[2])
        moment, rest = replace(moment, weekday=weekday), rest.replace(asian[0], " ")
    moment, others = _with_words(
        moment, re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", rest))
    )
    if moment == Moment() or (part and moment.grain == 0):
        return None
    return moment if len(others) <= (_MOST_WORDS_BESIDE_A_DATE if moment.is_a_date else 0) else None


def _year_before(first: Moment, last: Moment) -> int | None:
    """That of a span's first day, where only its last has one, as in "12/29-1/2/26"."""
    orders = [(first, last), (first.swapped, last.swapped)] if last.year else []
    possible = [pair for pair in orders if all((one.month or 0) <= 12 for one in pair)]
    years = {(end.year or 0) - ((start.month or 0) > (end.month or 0)) for start, end in possible}
    return years.pop() if len(years) == 1 else None


def _date_in(text: str) -> tuple[Moment, str]:
    """The first date, and the text without it."""
    matches = (found for pattern in _DATES for found in pattern.finditer(text))
    for found in sorted(matches, key=lambda one: (one.start(), -len(one[0]))):
        parts = found.groupdict()
        month, day = month_of(parts["name"]) if "name" in parts else int(parts["m"]), int(parts["d"])
        may_swap = "mark" in parts
        if month and day and (max(day, month) <= 31 and (min(day, month) if may_swap else month) <= 12):
            year = (
                int(parts["y"]) % 100 + (1900 if parts["y"][:-2] == "19" else 2000)
                if parts.get("y")
                else None
            )
            moment = Moment(year, month, day, may_swap=may_swap, is_span=bool(parts.get("through")))
            return moment, text.replace(found[0], " ", 1)
    return Moment(), text


def _with_words(moment: Moment, found: list[str]) -> tuple[Moment, list[str]]:
    """With a weekday, a month, its year and a day's number. Also the words that are none of these."""
    others = []
    for word in found:
        weekday, month = weekday_of(word.removesuffix("s") if word.endswith("days") else word), month_of(word)
        if (
            weekday is not None
            and moment.weekday is None
            and (moment.is_a_date or not month or word == "mar")
        ):
            moment = replace(moment, weekday=weekday)
        elif month and moment.month is None:
            moment = replace(moment, month=month)
        elif re.fullmatch(r"(19|20)\d\d", word) and moment.month and moment.year is None:
            moment = replace(moment, year=int(word))
        else:
            others.append(word)
    if (
        moment.weekday is not None
        and moment.day is None
        and len(others) == 1
        and re.fullmatch(r"[0-3]?\d", others[0])
    ):
        return replace(moment, day=int(others[0])), []
    return moment, others
