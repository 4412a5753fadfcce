"""Days that come round, in words: "every 5 weeks from 3 Jan", or "1st and 3rd Sunday of the month"."""

import datetime as dt
import re
from typing import NamedTuple

from rotation_core.workbook.sources.cells import shown
from rotation_core.workbook.values.dates import Unclear
from rotation_core.workbook.values.weekdays import AND, EVERY

LAST = -1
_PLACES = {
    word: place
    for words in ("first second third fourth fifth", "1st 2nd 3rd 4th 5th")
    for place, word in enumerate(words.split())
} | {"last": LAST}
_STEPS = {"other": 2, "alternate": 2, "second": 2, "two": 2, "third": 3, "three": 3, "fourth": 4, "four": 4}
_STEPS |= {"fifth": 5, "five": 5, "sixth": 6, "six": 6}
_PLACE = f"(?:the )?(?:{'|'.join(_PLACES)})"
_OF_THE_MONTH = re.compile(
    rf"({_PLACE}(?:(?: ?(?:{AND.pattern}) ?)+{_PLACE})*) (.+?)( (?:of|in) (?:the |each |every |a )?month)?"
)
_EVERY_SO_OFTEN = re.compile(
    rf"({'|'.join(_STEPS)}|[1-9]\d?)(?:st|nd|rd|th)? (.+?)(?:,? (?:from|starting(?: on| from)?) (.+))?"
)


class OfTheMonth(NamedTuple):
    """`places` count from 0 for the month's first such weekday. `which` names weekdays, and perhaps slots."""

    places: tuple[int, ...]
    which: str


class EverySoOften(NamedTuple):
    """`which` is "week", or names weekdays. `since` is a day of the first week."""

    weeks: int
    which: str
    since: str | None


def recurrence_in(text: str) -> OfTheMonth | EverySoOften | None:
    """`text` is as `name_key` gives it. What `which` holds is not checked."""
    bare = EVERY.sub("", text)
    monthly, weekly = _OF_THE_MONTH.fullmatch(bare), _EVERY_SO_OFTEN.fullmatch(bare)
    is_weekly = weekly and (bare != text or weekly[1] in ("other", "alternate", "second") or weekly[3])
    if weekly and is_weekly and not (monthly and (monthly[3] or AND.search(monthly[1]))):
        weeks = _STEPS.get(weekly[1]) or int(weekly[1])
        which = re.sub(r"^weeks?(?: on (.+))?$", lambda found: found[1] or "week", weekly[2])
        if monthly and weeks > 2 and which != "week" and not weekly[3]:
            raise Unclear(f'{shown(text)} can mean two things. Add "of the month", or "from" and a date.')
        return EverySoOften(weeks, which, weekly[3])
    if monthly:
        places = (_PLACES[word] for word in re.findall("|".join(_PLACES), monthly[1]))
        return OfTheMonth(tuple(places), monthly[2])
    return None


def is_at_a_place(day: dt.date, places: tuple[int, ...]) -> bool:
    return place_in_month(day) in places or (LAST in places and (day + dt.timedelta(7)).month != day.month)


def place_in_month(day: dt.date) -> int:
    """0 for the month's first such weekday, 1 for its second, and so on."""
    return (day.day - 1) // 7
