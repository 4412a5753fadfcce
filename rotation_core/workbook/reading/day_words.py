"""The words in which people write days, and the questions that an unclear day raises."""

import datetime as dt

from rotation_core.errors import InputError
from rotation_core.workbook.questions import asking, choice
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, shown
from rotation_core.workbook.values.dates import (
    MONTHS,
    DateStyle,
    TwoOrders,
    Unclear,
    date_of,
)

EVERY_DAY = ("all", "every day", "daily", "all days", "all week")


class NotADay(Unclear):
    def __init__(self, value: Value) -> None:
        cure = (
            'Write a day\'s number, a date such as 2027-01-04, a span such as "3 to 5", "every Friday", '
            '"every other week", a month or a slot.'
        )
        super().__init__(f"{shown(value)} is not a day. {cure}")


class NeedsDates(Unclear):
    def __init__(self, value: Value, date: dt.date) -> None:
        self.date = date
        super().__init__(
            f'{shown(value)} is a date, but the plan has none. Set "Start date", or give day '
            'numbers; write a span as "3 to 5", since Excel makes a date of 3-5.'
        )


class NeedsWeekdays(Unclear):
    def __init__(self, value: Value) -> None:
        super().__init__(
            f"{shown(value)} names weekdays, but the plan's days have none. Which days does it cover?"
        )


def with_choices(error: InputError, unclear: Unclear) -> InputError:
    """The error as a question, if a setting would clear it up."""
    if isinstance(unclear, TwoOrders):
        return asking(
            error,
            *(
                choice(f"The {order.replace(' ', ' comes ')}", date_order=order)
                for order in ("day first", "month first")
            ),
        )
    if isinstance(unclear, NeedsWeekdays):
        return asking(
            error,
            *(
                choice(f"{days}, from a Monday", working_days=days)
                for days in ("Mon-Fri", "Mon-Sat", "Mon-Sun")
            ),
        )
    if isinstance(unclear, NeedsDates):
        today = dt.date.today()
        days = [day - dt.timedelta(day.weekday()) for day in (today + dt.timedelta(7), today, unclear.date)]
        starts = dict.fromkeys(day for day in days if day.year > 2000)
        return asking(
            error,
            *(
                choice(f"Start on Monday {day.day} {MONTHS[day.month - 1]} {day.year}", start_date=str(day))
                for day in starts
            ),
        )
    return error


def date_at(sheet: Sheet, spot: Spot, style: DateStyle, near: dt.date | None = None) -> dt.date:
    """For a cell that looks like a date."""
    try:
        date = date_of(sheet.at(*spot), style, near)
    except Unclear as unclear:
        raise with_choices(sheet.error(*spot, str(unclear)), unclear) from None
    assert date is not None
    return date
