"""Writes another date as an old one was written: in the same order, language and abbreviations."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from rotation_core.workbook.sources.cells import Value, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of, weekday_of
from rotation_core.workbook.values.moments import TIME

_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_ENDINGS = ("st", "nd", "rd", "th")
_DAY_ZERO = dt.date(1899, 12, 30)
# What a token gives: its part of a date, and which of the dates, where there are a first and a last.
Part = tuple[str, int]


def _numbers(day: dt.date) -> dict[str, int]:
    return {
        "day": day.day,
        "month": day.month,
        "year": day.year,
        "yy": day.year % 100,
        "week": day.isocalendar()[1],
    }


class DateWriter:
    """Learns from the cells of one line of headings, each with its day."""

    def __init__(self, samples: Sequence[tuple[Value, dt.date]], lengths: Sequence[int] = (0,)) -> None:
        """`lengths` are how many days after its own a heading may end."""
        self._samples, self._lengths = samples, lengths
        self._by_weekday = {day.weekday(): value for value, day in samples}
        is_fixed = len(set(self._by_weekday.values())) == len({value for value, _ in samples})
        self._is_by_weekday = is_fixed and all(
            self._by_weekday[day.weekday()] == value
            and isinstance(value, str)
            and not re.search(r"\d", value)
            and not month_of(value)
            for value, day in samples
        )

    def __call__(self, day: dt.date) -> Value:
        value, old = self._model
        if self._is_by_weekday and day.weekday() in self._by_weekday:
            return self._by_weekday[day.weekday()]
        if isinstance(value, dt.datetime):
            is_a_month = all(
                isinstance(one, dt.datetime) and one.date() == its.replace(day=1)
                for one, its in self._samples
            )
            is_a_title = is_a_month and any(one.day != 1 for _, one in self._samples)
            return (
                dt.datetime.combine(day.replace(day=1), value.time()) if is_a_title else value + (day - old)
            )
        if isinstance(value, float) and value > 3000:
            return value + (day - old).days
        text = rewritten(
            text_of(value) if isinstance(value, float) else str(value),
            self._parts,
            self._ends(day),
            self._is_padded,
        )
        return float(text) if isinstance(value, float) and text.isdecimal() else text

    def _ends(self, day: dt.date) -> list[dt.date]:
        return [day, day + dt.timedelta(self._length)]

    @cached_property
    def _model(self) -> tuple[Value, dt.date]:
        """One in which no number could be two parts of the date, and no short word a whole one."""

        def clearness(sample: tuple[Value, dt.date]) -> tuple[int, bool]:
            day = sample[1]
            last_days = ((day + dt.timedelta(length)).day for length in self._lengths)
            return len({*_numbers(day).values(), *last_days}), len(
                words.spelling("months", day.month - 1)
            ) > 4

        return max(reversed(self._samples), key=clearness)

    @cached_property
    def _length(self) -> int:
        value, day = self._model
        return max(
            self._lengths, key=lambda days: len(parts_in(text_of(value), [day, day + dt.timedelta(days)]))
        )

    @cached_property
    def _parts(self) -> dict[int, Part]:
        value, day = self._model
        return parts_in(text_of(value) if isinstance(value, float) else str(value), self._ends(day))

    @cached_property
    def _is_padded(self) -> bool:
        texts = (TIME.sub("", text_of(value)) for value, _ in self._samples)
        return any(re.search(r"(?<!\d)0\d(?!\d)|\d{4}-\d\d-", text) for text in texts)


def parts_in(text: str, ends: Sequence[dt.date]) -> dict[int, Part]:
    """By the place where each token starts. Each part of each date is taken once."""
    tokens = list(_TOKEN.finditer(TIME.sub(lambda time: " " * len(time[0]), text)))
    left = [
        (part, end)
        for end in range(len(set(ends)))
        for part in (*_numbers(ends[end]), "month name", "weekday")
    ]
    if re.match(r"\s*\d{4}\D", text):
        left.sort(key=lambda part: (part[1], part[0] == "day"))
    found: dict[int, Part] = {}
    for token in sorted(tokens, key=lambda token: token[0].isdecimal()):
        fitting = [part for part in left if _fits(token[0], part[0], ends[part[1]])]
        if fitting and (token[0].isdecimal() or len(token[0]) > 1):
            found[token.start()] = fitting[0]
            # Where the month is named, no number is the month.
            left = [
                part
                for part in left
                if part != fitting[0] and not (fitting[0][0] == "month name" and part[0] == "month")
            ]
    # A month or a year that stands once, after both days, is the last day's.
    last_day = max((at for at, part in found.items() if part == ("day", 1)), default=len(text))
    once = Counter(part for part, _ in found.values())
    return {
        at: (part, 1) if at > last_day and once[part] == 1 else (part, end)
        for at, (part, end) in found.items()
    }


def _fits(token: str, part: str, day: dt.date) -> bool:
    if token.isdecimal():
        return part in _numbers(day) and len(token) < 5 and int(token) == _numbers(day)[part]
    if part == "month name":
        return month_of(token) == day.month
    return part == "weekday" and weekday_of(token) == day.weekday()


def rewritten(text: str, parts: Mapping[int, Part], ends: Sequence[dt.date], is_padded: bool) -> str:
    last_number = 0

    def anew(token: re.Match[str]) -> str:
        nonlocal last_number
        if token.start() not in parts:
            follows_a_day = (
                last_number and text[token.start() - 1].isdecimal() and token[0].lower() in _ENDINGS
            )
            return _ending(last_number) if follows_a_day else token[0]
        part, day = parts[token.start()][0], ends[parts[token.start()][1]]
        if part in ("month name", "weekday"):
            key, at = ("months", day.month - 1) if part == "month name" else ("weekdays", day.weekday())
            return in_the_case_of(token[0], words.spelling(key, at, token[0], text))
        last_number = _numbers(day)[part]
        return f"{last_number:02}" if is_padded or part == "yy" else str(last_number)

    return _TOKEN.sub(anew, text)


def _ending(number: int) -> str:
    return _ENDINGS[number % 10 - 1] if 0 < number % 10 < 4 and number // 10 != 1 else "th"


def in_the_case_of(model: str, word: str) -> str:
    return word.upper() if model.isupper() else word.lower() if model.islower() else word.capitalize()
