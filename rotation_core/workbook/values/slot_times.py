"""When each slot starts and ends, where the slots are named by the hour."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import NamedTuple

_DAY, _HALF_A_DAY = dt.timedelta(1), dt.timedelta(hours=12)
_TIME = r"(\d\d?)(?:[:.h]?([0-5]\d))? ?(?:([ap])\.?m?\b\.?|h\b|uhr)?"
_SLOT = re.compile(rf"{_TIME}(?: ?(?:-|–|to|bis) ?{_TIME})?")
# Among words, as in "Early 06:00" but not in "Slot 1", only an unmistakable time counts.
_PLAINLY_A_TIME = re.compile(r"(?<![\d.])\b\d\d?([:.]\d\d| ?[ap]m\b|h| ?[-–] ?\d).*")
# After these, numbers count something, or give a length.
_COUNTED = re.compile(
    r"\b(hours?|slots?|periods?|lessons?|rounds?|lines?|bays?|first|last|next) \d\d?(h\b| ?[-–])"
)


class Hours(NamedTuple):
    """Both count from the midnight before the day's first slot."""

    start: dt.timedelta
    end: dt.timedelta


class _Reading(NamedTuple):
    hour: str
    minute: str | None
    half: str | None


def hours_of(slots: Sequence[str], last_hours: float | None = None) -> list[Hours] | None:
    """A slot without its own end lasts until the next.

    The last one takes `last_hours`, or else as long as the one before it.
    """
    named = [_readings(slot.lower()) for slot in slots]
    if not named or not all(named) or list(slots) == [str(at + 1) for at in range(len(slots))]:
        return None
    is_24_hour = any(int(one.hour) > 12 for slot in named for one in slot)
    starts: list[dt.timedelta] = []
    for slot in named:
        starts.append(_first_after(starts[-1] if starts else -dt.timedelta.resolution, slot[0], is_24_hour))
    last = dt.timedelta(hours=last_hours) if last_hours else starts[-1] - starts[-2]
    return [
        Hours(start, _first_after(start, slot[1], is_24_hour) if len(slot) > 1 else following)
        for slot, start, following in zip(named, starts, [*starts[1:], starts[-1] + last], strict=True)
    ]


def _readings(name: str) -> list[_Reading]:
    """Its start and perhaps its end, or nothing."""
    plain = _PLAINLY_A_TIME.search(name)
    found = _SLOT.match(plain[0]) if plain else _SLOT.fullmatch(name)
    if not found or _COUNTED.search(name):
        return []
    start, end = _Reading(*found.groups()[:3]), _Reading(*found.groups()[3:])
    if not end.hour:
        return [start] if int(start.hour) <= 24 else []
    if end.half and not start.half and int(start.hour) % 12 < int(end.hour) % 12:
        # "2-4pm"
        start = start._replace(half=end.half)
    return [start, end] if max(int(start.hour), int(end.hour)) <= 24 else []


def _first_after(before: dt.timedelta, reading: _Reading, is_24_hour: bool) -> dt.timedelta:
    """So "11, 1" goes on to the afternoon, and "22:00, 02:00" to the next day."""
    hour = int(reading.hour)
    if reading.half:
        hour = hour % 12 + (12 if reading.half == "p" else 0)
    time = dt.timedelta(hours=hour, minutes=int(reading.minute or 0))
    while time <= before:
        time += _DAY if reading.half or is_24_hour or reading.hour[0] == "0" else _HALF_A_DAY
    return time
