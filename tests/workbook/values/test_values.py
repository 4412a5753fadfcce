"""Numbers, marks and dates as people type them."""

import datetime as dt
import math

import numpy as np
import pytest

from plans import GRID, plan_of
from rotation_core import InputError
from rotation_core.workbook.jobs import solve_plan
from rotation_core.workbook.pages.inputs import grid_page


def costs(*cells, **settings):
    rows = [["Worker", *"ABCDEF"[: len(cells)]], ["Ana", *cells], ["Ben", *"x" * len(cells)]]
    return plan_of(settings, Costs=rows).problem.costs[0].tolist()


def qualified(rows, **settings):
    table = [["Worker", "A", "B"], *([name, *row] for name, row in zip(("Ana", "Ben"), rows, strict=True))]
    return (~np.isnan(plan_of(settings, Skills=table).problem.costs)).tolist()


def days_away(*cells, **settings):
    settings = {"days": 10, "start_date": "2027-01-04"} | settings
    plan = plan_of(settings, Costs=GRID, Absences=[["Worker", "From", "To"], ["Ana", *cells]])
    return (np.flatnonzero(plan.problem.absent[0]) + 1).tolist()


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (" 12 ", 12),
        ("$1,200.50", 1200.5),
        ("1.200,50 €", 1200.5),
        ("1\u00a0200,5", 1200.5),
        ("CHF 1'200.50", 1200.5),
        ("12,5", 12.5),
        ("1,23,456", 123456),
        ("(3.5)", -3.5),
        ("−4", -4),
        ("1e9", 1e9),
        ("50%", 0.5),
        ("1:30", 1.5),
        ("2h 15min", 2.25),
        (dt.timedelta(minutes=45), 0.75),
        (dt.time(2, 30), 2.5),
    ],
)
def test_a_number(typed, value):
    assert costs(typed) == [value]


@pytest.mark.parametrize("mark", [None, "x", "X", "-", "n/a", "N/A", "no", "not allowed", "✗", "∞"])
def test_a_mark_bars_the_pair(mark):
    assert math.isnan(costs(mark, 1)[0])


def test_the_other_numbers_settle_a_separator():
    assert costs("1,200", "2.5") == [1200, 2.5]
    assert costs("1,200", "2,5") == [1.2, 2.5]
    assert costs("1.200", 950, decimal_mark="comma") == [1200, 950]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ((950, "1.200"), "could be 1.2 or 1200"),
        (("$5", "€5"), "another unit"),
        (("1:30", 90), "another unit"),
        ((1, "#REF!"), "holds the error #REF!"),
        ((1, dt.date(2027, 5, 1)), "a date"),
    ],
)
def test_a_doubtful_cost_is_asked_about(cells, said):
    with pytest.raises(InputError, match=f"cell C2: .*{said}"):
        costs(*cells)


@pytest.mark.parametrize("never", [999999, 1e9, "1e12"])
def test_a_huge_cost_leaves_the_answer_exact_and_its_use_is_warned_of(never):
    grid = [
        ["Worker", "A", "B", "C"],
        ["P", 0.01, 0.02, never],
        ["Q", 0.02, 0.04, never],
        ["R", 0.05, 0.05, 0.03],
    ]
    avoided = solve_plan(plan_of(Costs=grid))
    assert (avoided.schedule.total_cost, avoided.schedule.optimal, avoided.cautions) == (0.07, True, [])
    forced = solve_plan(plan_of({"days": 2, "max_total": 1}, Costs=grid))
    assert forced.schedule.total_cost - float(never) == pytest.approx(0.13, abs=1e-3)
    assert "Q on C" in forced.cautions[0]


@pytest.mark.parametrize(
    ("yes", "no"), [("x", None), ("Y", "N"), ("✓", "-"), (1, 0), (True, False), ("Yes", None)]
)
def test_marks_of_skill(yes, no):
    assert qualified([[yes, no], [yes, yes]]) == [[True, False], [True, True]]


def test_two_marks_that_could_each_mean_yes_are_asked_about():
    with pytest.raises(InputError, match="which of o and x means qualified"):
        qualified([["x", "o"], ["o", "x"]])
    assert qualified([["x", "o"], ["o", "x"]], qualified_mark="o") == [[False, True], [True, False]]


def test_levels_need_a_direction_and_a_minimum():
    levels = [[1, 3], [0, 2]]
    with pytest.raises(InputError, match="Which level is enough"):
        qualified(levels)
    assert qualified(levels, min_level=2, level_direction="higher") == [[False, True], [False, True]]
    assert qualified(levels, min_level=2, level_direction="lower") == [[True, False], [False, True]]


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ((3,), [3]),
        (("Day 3",), [3]),
        (("2 to 4",), [2, 3, 4]),
        (("1, 3 and 5",), [1, 3, 5]),
        ((2, 3), [2, 3]),
        ((dt.date(2027, 1, 11),), [6]),
        ((dt.date(2026, 12, 28), dt.date(2027, 1, 5)), [1, 2]),
        (("2027-01-08", "2027-01-11"), [5, 6]),
        (("13/01/2027",), [8]),
        (("1/13/27",), [8]),
        (("13.01.2027",), [8]),
        (("Jan 13, 2027",), [8]),
        (("Wed 13th January",), [8]),
        (("7-11 Jan",), [4, 5, 6]),
        (("every Friday",), [5, 10]),
        (("2027-03-01",), []),
    ],
)
def test_an_absence(cells, days):
    assert days_away(*cells) == days


def test_a_date_that_could_be_swapped_is_asked_about():
    with pytest.raises(InputError, match=r"B2: .* could be 5 January or 1 May"):
        days_away("05/01/2027")
    assert days_away("05/01/2027", date_order="day first") == [2]
    assert days_away("05/01/2027", "13/01/2027") == [2, 3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("cells", "said"),
    [(("Monday",), "which Monday"), ((4, 2), "comes before"), (("soon",), "not a day"), ((12,), "no day 12")],
)
def test_a_doubtful_day_is_asked_about(cells, said):
    with pytest.raises(InputError, match=said):
        days_away(*cells)


def test_a_day_away_covers_its_slots():
    assert days_away("5 Jan", slots="Early, Late") == [3, 4]
    assert days_away("5 Jan Late", slots="Early, Late") == [4]


def test_a_number_can_be_the_qualified_mark():
    assert qualified([[1, 3], [3, 2]], qualified_mark="3") == [[False, True], [True, False]]


def test_a_cross_beside_a_tick_qualifies_under_our_own_tip():
    page = grid_page("Skills", ["Ana", "Ben"], ["Cut", "Weld"], [["x", None], [None, "✓"]])
    assert (plan_of(Skills=page.rows).problem.costs == 0).tolist() == [[True, False], [False, True]]
