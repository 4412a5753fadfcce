"""How a plan's periods fall into days, weeks, months and people's own shifts."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_whole, is_list
from rotation_core.model.labels import labels_of
from rotation_core.options import PERIODS

_MONDAY_TO_FRIDAY = range(5)
LONGEST_MONTH = 31


class Span(NamedTuple):
    """The periods from `start` up to `stop`.

    A week or month that the plan covers only in part is not whole. One that began in the past starts below 0.
    """

    start: int
    stop: int
    is_whole: bool = True


@dataclass(frozen=True, kw_only=True)
class Calendar:
    """What the spans "day", "week", "month" and "shift" mean in a `Problem`.

    Args:
        slots: periods in a day.
        dates: one for each day.
        weekdays: those that are worked, from 0 for Monday. A week starts on the first one listed.
        hours: for each worker, their first and last slot, or None. The last may be after midnight.
        period: what one of its days stands for: "day", "week" or "month". `dates` then begin each.
        past_dates: those of the history's last days. A week, month or shift that began then counts them.
    """

    slots: int = 1
    dates: Sequence[dt.date] | None = None
    weekdays: Sequence[int] | None = None
    hours: Sequence[tuple[int, int] | None] | None = None
    past_dates: Sequence[dt.date] | None = None
    period: str = "day"
    # Above 1 only inside the planner: see `layers.py`. Each real slot then counts so many times in `slots`.
    layers: int = field(default=1, repr=False)

    def __post_init__(self) -> None:
        slots = as_whole(self.slots, "slots", 1)
        if self.period not in PERIODS:
            raise InputError('period must be "day", "week" or "month".')
        lists = {name: getattr(self, name) for name in ("dates", "weekdays", "hours", "past_dates")}
        if not all(value is None or is_list(value) for value in lists.values()):
            raise InputError("dates, weekdays, hours and past_dates must each be a list.")
        if any(labels_of(self.hours)):
            raise InputError("hours go by position. Pass .tolist(), in the order of the workers.")
        vars(self).update(
            {name: None if value is None else tuple(value) for name, value in lists.items()}, slots=slots
        )
        dates = [*(self.past_dates or ()), *(self.dates or ())]
        if not all(isinstance(date, dt.date) for date in dates) or dates != sorted(set(dates)):
            raise InputError("dates must be different dates, in order.")
        if not all(weekday in range(7) for weekday in self.weekdays or ()):
            raise InputError("weekdays must be numbers from 0 for Monday to 6 for Sunday.")
        for own in filter(None, self.hours or ()):
            if not is_list(own) or len(own) != 2 or not all(slot in range(slots) for slot in own):
                raise InputError(f"hours must hold pairs of slots, each from 0 to {slots - 1}, or None.")

    @property
    def has_slots(self) -> bool:
        return self.slots > self.layers

    def require_fit(self, n_workers: int, n_periods: int) -> None:
        if self.dates is not None and len(self.dates) * self.slots != n_periods:
            raise InputError(
                f"The calendar has {len(self.dates) * self.slots} periods, and the problem {n_periods}."
            )
        if self.hours is not None and len(self.hours) != n_workers:
            raise InputError(f"hours must have one entry per worker ({n_workers}).")

    def first_slot(self, worker: int) -> int | None:
        """Where one of the worker's shifts gives way to the next, if they have hours of their own."""
        own = self.hours[worker] if self.hours else None
        return None if own is None else own[0] if own[1] < own[0] else 0

    def own_shifts(self, n_periods: int, first_slot: int) -> list[Span]:
        first, *rest = blocks(n_periods, self.slots, first_slot)
        if first_slot and self.dates and self.dates[0] - dt.timedelta(1) in (self.past_dates or ()):
            first = first._replace(start=first_slot - self.slots)
        return [first, *rest]

    def weeks(self, n_periods: int) -> list[Span]:
        if not self.dates:
            if not self.weekdays:
                raise InputError('A rule per "week" needs a Calendar with dates or weekdays.')
            length = len(self.weekdays) * self.slots
            return [Span(start, stop, stop - start == length) for start, stop, _ in blocks(n_periods, length)]
        first = self.weekdays[0] if self.weekdays else 0
        return self._spans([date - dt.timedelta((date.weekday() - first) % 7) for date in self.dates], 7)

    def weeks_before(self, n_periods: int) -> list[int]:
        """For each of the periods before the plan, its week: 0 for the plan's first, and -1 for the last."""
        days = range(-(-n_periods // self.slots), 0, -1)
        worked = list(
            self.weekdays or sorted({*_MONDAY_TO_FRIDAY, *(one.weekday() for one in self.dates or ())})
        )
        begun = (
            worked.index(self.dates[0].weekday()) if self.dates and self.dates[0].weekday() in worked else 0
        )
        weeks = [(begun - back) // len(worked) for back in days]
        if self.dates and (known := self.past_dates):
            opening = self.dates[0] - dt.timedelta((self.dates[0].weekday() - worked[0]) % 7)
            dated = [(date - opening).days // 7 for date in known][-len(weeks) :]
            weeks = [min(week, dated[0]) for week in weeks[: -len(dated)]] + dated
        return (
            [week for week in weeks for _ in range(self.slots)][len(days) * self.slots - n_periods :]
            if days
            else []
        )

    def months(self) -> list[Span]:
        if not self.dates:
            raise InputError('A rule per "month" needs a Calendar with dates.')
        return self._spans([date.replace(day=1) for date in self.dates], LONGEST_MONTH)

    def _spans(self, firsts: list[dt.date], length: int) -> list[Span]:
        """`firsts` holds, for each day, the date on which its week or month begins."""
        assert self.dates
        worked = set(self.weekdays or {*_MONDAY_TO_FRIDAY, *(date.weekday() for date in self.dates)})
        spans, start = [], 0
        for first, days in groupby(firsts):
            stop = start + len(list(days)) * self.slots
            inside = [first + dt.timedelta(step) for step in range(length)]
            due = [
                date
                for date in inside
                if date.weekday() in worked and (length == 7 or date.month == first.month)
            ]
            before = self.slots * sum(date >= first for date in self.past_dates or ())
            spans.append(
                Span(start - before, stop, all(self.dates[0] <= date <= self.dates[-1] for date in due))
            )
            start = stop
        return spans


def blocks(n_periods: int, length: int, offset: int = 0) -> list[Span]:
    starts = range(offset - length if offset else 0, n_periods, length)
    return [Span(max(start, 0), min(start + length, n_periods)) for start in starts]
