"""Days are read one way everywhere."""

import datetime as dt

import numpy as np
import pytest

from plans import GRID, plan_of
from rotation_core import InputError

SUNDAYS = {"start_date": "2027-01-03", "days": 10, "working_days": "Sun"}
DAYS = {
    "every 5 weeks from 10 Jan 2027": [1, 6],
    "every third Sunday from 2027-01-03": [0, 3, 6, 9],
    "every 2 weeks from 27 Dec 2026": [1, 3, 5, 7, 9],
    "1st and 3rd Sunday": [0, 2, 5, 7, 9],
    "first, third and last Sunday of the month": [0, 2, 4, 5, 7, 8, 9],
    "fifth Sunday of the month": [4],
    "2027-01-10, 2027-01-24, 2027-02-07": [1, 3, 5],
    "2027-01-10 to 2027-01-24": [1, 2, 3],
}


@pytest.mark.parametrize(("text", "days"), DAYS.items())
def test_on_every_sheet(text, days):
    plan = plan_of(
        SUNDAYS,
        Costs=GRID,
        Absences=[["Worker", "From"], ["Ana", text]],
        Workers=[["Worker", "Working days"], ["Ben", text]],
        Pins=[["Worker", "Task", "From"], ["Cy", "Cut", text]],
        Headcount=[["Task", "Headcount", "From"], ["Pack", 0, text]],
        Rules=[["Who", "Rule", "Task", "At most", "When"], ["Cy", "total", "Weld", 0, text]],
    )
    problem = plan.problem
    for flags in (problem.absent[0], ~problem.absent[1], problem.headcount[2] == 0):
        assert np.flatnonzero(flags).tolist() == days
    assert [pin[1] for pin in problem.pinned] == list(plan.rules.rows[0].when) == days


@pytest.mark.parametrize(("text", "days"), DAYS.items())
def test_as_the_plans_own_working_days(text, days):
    if " to " not in text:
        plan = plan_of(SUNDAYS | {"working_days": text, "days": len(days)}, Costs=GRID)
        assert plan.periods.dates == [dt.date(2027, 1, 3) + dt.timedelta(weeks=day) for day in days]


def test_public_holidays_are_left_out():
    when = {
        "start_date": "2027-03-24",
        "days": 5,
        "working_days": "Mon-Fri except 26 Mar, 2027-03-29 to 2027-03-30",
    }
    assert [day.day for day in plan_of(when, Costs=GRID).periods.dates] == [24, 25, 31, 1, 2]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (SUNDAYS | {"working_days": "every third Sunday"}, "can mean two things"),
        (SUNDAYS | {"working_days": "Sun except Easter"}, "is not a date"),
        (SUNDAYS | {"working_days": "2027-01-03, 2027-01-09"}, "lists only 2 dates"),
        ({"days": 3, "working_days": "1st and 3rd Sunday"}, "Start date"),
    ],
)
def test_what_is_unclear_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        plan_of(settings, Costs=GRID)


@pytest.mark.parametrize(
    ("leave", "away", "n_short"),
    [
        (["2027-01-12", "2027-01-13"], [], 2),
        (["2027-01-12", "2027-01-14"], [1], 0),
        (["2027-01-08", "2027-01-15"], [1], 1),
        (["2027-01-11"], [1], 0),
        ([2], [1], 0),
        (["Week of 11 Jan"], [1], 0),
    ],
)
def test_short_leave_does_not_take_away_a_weeks_turn(leave, away, n_short):
    when = {"start_date": "2027-01-04", "days": 3, "period": "week"}
    plan = plan_of(when, Costs=GRID, Absences=[["Worker", "From", "To"], ["Ana", *leave]])
    assert np.flatnonzero(plan.problem.absent[0]).tolist() == away
    assert sum(map(len, plan.short_leave.values())) == n_short
