"""Which dates a plan falls on."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, takewhile

from rotation_core.words import WEEKDAYS
from rotation_core.workbook.reading.recurring import is_at_a_place
from rotation_core.workbook.values.dates import months_after


@dataclass(frozen=True)
class Rhythm:
    """What a rota or a poll shows, beyond its working days.

    Attributes:
        listed: dates that stand ready. They come before the pattern goes on.
        weekdays: those for which `weeks` and `places` hold.
        weeks: 2 for every other week.
        places: from 0 for the first such weekday of each month. Without any, all count.
        anchor: a day in a week that counts. By default, the plan's first.
        closed: dates that are left out, such as public holidays.
        is_whole: there are no dates but those listed.
        is_settled: those listed are a schedule's own, whatever the settings now say.
    """

    listed: tuple[dt.date, ...] = ()
    weekdays: tuple[int, ...] = ()
    weeks: int = 1
    places: tuple[int, ...] = ()
    anchor: dt.date | None = None
    closed: frozenset[dt.date] = frozenset()
    is_whole: bool = False
    is_settled: bool = False

    def dates(self, start: dt.date, working: list[int], period: str) -> Iterator[dt.date]:
        """Each period's first day, without end."""
        listed = [
            day for day in self.listed if day >= start and (period != "day" or day.weekday() in working)
        ]
        listed = [day for day in listed if self.is_settled or day not in self.closed]
        pattern = self._pattern(start, working, period)
        if listed and start < self.listed[0] and not self.is_whole:
            yield from takewhile(lambda day: day < listed[0], pattern)
        yield from listed
        if listed:
            pattern = (day for day in self._pattern(listed[-1], working, period) if day > listed[-1])
        yield from pattern

    def whole_months(self, days: list[dt.date], working: list[int], period: str) -> int:
        """How many calendar months these days make up: 1 for a month, 3 for a quarter, or else 0."""
        if period == "month" or len(days) < 4:
            return 0
        after = next(
            day for day in replace(self, listed=()).dates(days[-1], working, period) if day > days[-1]
        )
        n_months = 12 * (after.year - days[0].year) + after.month - days[0].month
        is_whole = after.month != days[-1].month and self.opens_a_month(days[0], working, period)
        return n_months if is_whole and (n_months == 1 or (n_months == 3 and days[0].month % 3 == 1)) else 0

    def opens_a_month(self, day: dt.date, working: list[int], period: str) -> bool:
        if period == "week" or self.weeks > 1:
            return day.day <= 7 * self.weeks
        return next(replace(self, listed=()).dates(day.replace(day=1), working, period)) >= day

    def _pattern(self, start: dt.date, working: list[int], period: str) -> Iterator[dt.date]:
        is_ours = set(working) == set(self.weekdays)
        weeks, places = (self.weeks, self.places) if is_ours else (1, ())
        if period == "month":
            return (months_after(start, step) for step in count())
        if period == "week":
            return (start + dt.timedelta(weeks=step * weeks) for step in count())
        days = (day for step in count() if (day := start + dt.timedelta(step)).weekday() in working)
        first = self.anchor or start + dt.timedelta(min((one - start.weekday()) % 7 for one in working))
        monday = first - dt.timedelta(first.weekday())
        return (
            day
            for day in days
            if (day - monday).days // 7 % weeks == 0 and (not places or is_at_a_place(day, places))
            if day not in self.closed
        )


def weekdays_as_text(weekdays: list[int]) -> str:
    """As Working days takes them."""
    names = [WEEKDAYS[one][:3] for one in weekdays]
    is_a_run = len(names) > 2 and all((one - weekdays[0]) % 7 == at for at, one in enumerate(weekdays))
    return f"{names[0]}-{names[-1]}" if is_a_run else ", ".join(names)


def next_monday() -> dt.date:
    today = dt.date.today()
    return today + dt.timedelta(7 - today.weekday())
