"""What a diary shows of the plan to come: its rhythm, its length, and each duty's usual headcount."""

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import chain, pairwise, takewhile
from statistics import median_high, median_low, multimode

from rotation_core.workbook.reading.dated.diary import Diary
from rotation_core.workbook.reading.dated.entering import closed_days
from rotation_core.workbook.reading.recurring import place_in_month
from rotation_core.workbook.reading.rhythm import Rhythm, next_monday, weekdays_as_text
from rotation_core.workbook.settings import Values
from rotation_core.workbook.values.dates import months_after

_LONGEST = dt.timedelta(weeks=13)
_EVERY_DAY = list(range(7))


def when_next(diary: Diary) -> tuple[Values, Rhythm]:
    """Settings for the plan that follows a rota, or that a poll or a sheet of leave covers."""
    worked = diary.worked
    if not worked:
        return when_covered(diary, _days_to_cover(diary))
    period, rhythm = _rhythm_of(diary, worked)
    working = list(rhythm.weekdays)
    # A plan that starts within the rota keeps to its dates.
    known = replace(rhythm, listed=tuple(worked) if diary.is_dated else ())

    ready = [
        day for day in diary.days if day > worked[-1] and (day.weekday() in working or not _is_daily(diary))
    ]
    closed = {day for extract in diary.extracts for day in closed_days(extract)} if ready else set()
    if diary.is_dated and (ready := [day for day in ready if day not in closed]):
        working = sorted({*working, *(day.weekday() for day in ready)})
        return _settings(diary, period, working, ready), replace(known, listed=(*worked, *ready))
    past = list(takewhile(lambda day: day <= worked[-1], rhythm.dates(worked[0], working, period)))
    coming = (day for day in rhythm.dates(worked[-1], working, period) if day > worked[-1])
    days = [next(coming) for _ in past[: _LONGEST.days] or worked[:1]]
    last_title = diary.turns[max(diary.turns)].sheet.name
    # After a sheet for each week or month comes one more, and after a quarter a quarter.
    on_last_sheet = sorted(
        {turn.day for turn, entry in diary.turns.items() if entry.sheet.name == last_title}
    )
    if diary.is_dated and (months := rhythm.whole_months(on_last_sheet, working, period)):
        end = months_after(days[0].replace(day=1), months)
        days = list(takewhile(lambda day: day < end, chain(days, coming)))
        return _settings(diary, period, working, days), known
    if diary.is_dated and 1 < len(on_last_sheet) < len(worked):
        days = days[: sum(day >= on_last_sheet[0] for day in past)] or days
    return _settings(diary, period, working, [day for day in days if day < days[0] + _LONGEST]), known


def when_covered(diary: Diary, days: list[dt.date]) -> tuple[Values, Rhythm]:
    """Settings for just these days."""
    if not days:
        return {}, Rhythm()
    working = sorted({day.weekday() for day in days}) if diary.period == "day" else _EVERY_DAY
    if not diary.is_dated:
        working = list(dict.fromkeys(day.weekday() for day in days))
    return _settings(diary, diary.period, working, days), Rhythm(tuple(days) if diary.is_dated else ())


def _is_daily(diary: Diary) -> bool:
    return any((after - before).days == 1 for before, after in pairwise(diary.days))


def _days_to_cover(diary: Diary) -> list[dt.date]:
    if diary.kind != "leave" or not diary.is_dated or not diary.days:
        return diary.days
    first = max(diary.days[0], next_monday()) if next_monday() <= diary.days[-1] else diary.days[0]
    away = Counter(day for _, day, _ in diary.away)
    days = [day for day in diary.days if first <= day < first + _LONGEST]
    return [day for day in days if away[day] < len(diary.people)] or days


def _settings(diary: Diary, period: str, working: list[int], days: list[dt.date]) -> Values:
    return {
        "start_date": days[0] if diary.is_dated else None,
        "days": len(days),
        "working_days": weekdays_as_text(working) if diary.has_weekdays and period == "day" else None,
        "slots": ", ".join(slot.replace(",", ".").replace(";", " ") for slot in diary.slots) or None,
        "period": None if period == "day" else period,
    }


def _rhythm_of(diary: Diary, worked: list[dt.date]) -> tuple[str, Rhythm]:
    gap = median_low([(after - before).days for before, after in pairwise(worked)] or [1])
    if diary.period == "month" or (27 < gap < 32 and len({day.day for day in worked}) == 1):
        return "month", Rhythm()
    if diary.period == "week":
        return "week", Rhythm(weekdays=tuple(_EVERY_DAY), weeks=max(round(gap / 7), 1))
    if not diary.has_weekdays:
        return "day", Rhythm(weekdays=tuple(_EVERY_DAY))
    if by_month := _by_place_in_month(worked):
        return "day", by_month
    mondays = sorted({day - dt.timedelta(day.weekday()) for day in worked})
    weeks = median_low([(after - before).days // 7 for before, after in pairwise(mondays)] or [1])
    span = (monday + dt.timedelta(step) for monday in mondays for step in range(7))
    chances = Counter(day.weekday() for day in span if worked[0] <= day <= worked[-1])
    taken = Counter(day.weekday() for day in worked)
    usual = [one for one in taken if 2 * taken[one] >= chances[one]] or [taken.most_common(1)[0][0]]
    return "day", Rhythm(weekdays=tuple(sorted(usual) if diary.is_dated else usual), weeks=weeks)


def _by_place_in_month(worked: list[dt.date]) -> Rhythm | None:
    """Such as the first and third Sundays.

    Only a month with five of them tells that from every other Sunday.
    """
    places = tuple(sorted(set(map(place_in_month, worked))))
    gaps = {(after - before).days for before, after in pairwise(worked)}
    if len({day.weekday() for day in worked}) > 1 or len(places) > 3 or len(worked) < 2 * len(places) + 1:
        return None
    rhythm = Rhythm(weekdays=(worked[0].weekday(),), places=places)
    expected = list(
        takewhile(lambda day: day <= worked[-1], rhythm.dates(worked[0], list(rhythm.weekdays), "day"))
    )
    return rhythm if (len(gaps) > 1 or len(places) == 1) and 5 * len(worked) >= 4 * len(expected) else None


@dataclass
class Headcounts:
    """By duty: the usual number, and the number on each weekday and slot. `actual` is by day and slot."""

    usual: dict[str, int]
    weekly: dict[str, dict[tuple[int, str], int]]
    actual: Counter[tuple[str, dt.date, str]]


def headcounts_of(diary: Diary) -> Headcounts:
    """A weekday differs from the usual only where it does so most weeks."""
    actual = Counter((turn.duty, turn.day, turn.slot) for turn in (*diary.turns, *diary.of_leavers))
    found, worked = Headcounts({}, {}, actual), diary.worked
    is_weekly = diary.has_weekdays and diary.period == "day"
    for duty in diary.duties.values():
        counts: dict[tuple[int, str], list[int]] = defaultdict(list)
        for day in worked:
            for slot in diary.slots or [""]:
                counts[day.weekday() if is_weekly else 0, slot].append(
                    actual[duty, day, slot] + (actual[duty, day, ""] if slot else 0)
                )
        open_on = {when: some for when, some in counts.items() if 2 * some.count(0) <= len(some)}
        filled = [one for some in open_on.values() for one in some if one]
        usual = found.usual[duty] = median_high(multimode(filled)) if filled else 0
        found.weekly[duty] = {
            when: 0
            if when not in open_on
            else next((one for one in set(some) if 2 * some.count(one) > len(some)), usual)
            for when, some in counts.items()
        }
    return found
