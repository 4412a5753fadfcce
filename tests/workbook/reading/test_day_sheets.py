"""Absences, changes, moves and history, in the shapes that people give them."""

import datetime as dt

import numpy as np
import openpyxl
import pytest

from plans import GRID, plan_of, write_xlsx
from rotation_core import InputError
from rotation_core.workbook import solve_workbook

WEEK = {"days": 5, "start_date": "2027-01-04"}
TUE, WED = dt.date(2027, 1, 5), dt.date(2027, 1, 6)


def problem(settings=None, **sheets):
    return plan_of(WEEK | (settings or {}), **{"Costs": GRID} | sheets).problem


@pytest.mark.parametrize(
    "rows",
    [
        [["Employee", "Days", "Leave start", "Leave end"], ["Ana", 2, TUE, WED]],
        [["Name", "Day", "Date"], ["Ana", "Tue", TUE], ["Ana", "Wed", WED]],
        [["First name", "Last name", "Date from", "Date to"], ["Ana", None, TUE, WED]],
        [["Name", "From", "To", "Status"], ["Ana", TUE, WED, "Approved"], ["Ben", TUE, WED, "Rejected"]],
        [["Leave", "Line 2"], ["Name", "Dept", "Mon", "Tue", "Wed"], ["Ana", "A", None, "sick", "x"]],
        [["Name", TUE, WED], ["Ana", "U", "U"], ["Ben"]],
    ],
)
def test_absences(rows):
    assert np.argwhere(problem(Absences=rows).absent).tolist() == [[0, 1], [0, 2]]


def test_a_merged_cell_covers_its_days(tmp_path):
    path = write_xlsx(
        tmp_path / "in.xlsx", Costs=GRID, Absences=[["Name", "Mon", "Tue", "Wed"], ["Ana", "off"]]
    )
    workbook = openpyxl.load_workbook(path)
    workbook["Absences"].merge_cells("B2:C2")
    workbook.save(path)
    assert solve_workbook(path, **WEEK).problem.absent[0, :3].tolist() == [True, True, False]


def test_a_shift_column_names_the_slot():
    rows = [["Name", "Date", "Shift"], ["Ana", TUE, "Late"]]
    assert np.argwhere(problem({"slots": "Early, Late"}, Absences=rows).absent).tolist() == [[0, 3]]


def test_an_exception_wins_over_the_usual_headcount():
    rows = [["Task", "Headcount", "From"], ["Cut", 0, WED], ["Cut", 2]]
    assert problem(Headcount=rows).headcount[0].tolist() == [2, 2, 0, 2, 2]


def test_a_change_of_skill_is_no_cost_and_a_change_of_cost_no_skill():
    lapsed = problem(Changes=[["Worker", "Task", "Qualified", "From"], ["Ana", "Cut", 0, WED]])
    assert np.isnan(lapsed.costs[0, 0]).tolist() == [False, False, True, True, True]
    skills = [GRID[0], ["Ana", None, "x", "x"], ["Ben", *"xxx"], ["Cy", *"xxx"]]
    repriced = problem(Skills=skills, Changes=[["Worker", "Task", "Cost", "From"], ["Ana", "Cut", 2, WED]])
    assert np.isnan(repriced.costs[0, 0]).all()


def test_history_is_put_in_the_order_of_its_dates():
    rows = [["Worker", dt.date(2027, 1, 1), dt.date(2026, 12, 31)], ["Ana", "Cut", "Pack"]]
    assert problem(History=rows).history[0].tolist() == [2, 0]


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Absences": [["Name", "Mon", "Tue"], ["Ana", "W", "H"]]}, "B2: .* present or away"),
        ({"Absences": [["Name", "Mon", "Tue"], ["Ana", 8, 0]]}, "B2: .* present or away"),
        ({"Absences": [["Name", 4, 5], ["Ana", "x"]]}, "B1: .* day of the month, or of the plan"),
        ({"Absences": [["Name", "Start", "Days"], ["Ana", TUE, 3]]}, 'C1: what does "Days" give'),
        ({"Absences": [["Name", "Date"], ["Ana", "Tue", "Thu"]]}, "C2: this column has no label"),
        ({"Absences": [["Name", "Date", "Date 2"], ["Ana", TUE, WED]]}, 'C1: what does "Date 2" give'),
        ({"Absences": [["Zed", 1], ["Yan", 2]]}, "no worker"),
        ({"Moves": [["From", "To"], ["Cut", "Weld"], ["Weld", "Pack"]]}, "down the side and across the top"),
        ({"History": [["Worker", "Task", "Date"], ["Ana", "Cut", TUE]]}, "this is a list"),
        ({"History": [["Worker", TUE], ["Ana", "Cut"]]}, "not before the plan's start"),
        ({"Settings": [["Noise standard", "osha"]]}, "needs a Noise column"),
    ],
)
def test_what_could_be_misread_is_asked_about(sheets, said):
    with pytest.raises(InputError, match=said):
        problem(**sheets)


@pytest.mark.parametrize(
    ("when", "days"),
    [
        ("every Tuesday and Thursday", [1, 3, 6, 8]),
        ("every Mon-Wed", [0, 1, 2, 5, 6, 7]),
        ("jeden Dienstag und Donnerstag", [1, 3, 6, 8]),
        ("chaque vendredi", [4, 9]),
        ("5 de enero", [1]),
        ("6. Januar bis 8. Januar", [2, 3, 4]),
    ],
)
def test_days_in_words(when, days):
    plan = plan_of(
        {"days": 10, "start_date": "2027-01-04"}, Costs=GRID, Absences=[["Name", "Date"], ["Ana", when]]
    )
    assert plan.problem.absent[0].nonzero()[0].tolist() == days


def test_a_span_of_slots():
    absences = [["Name", "Day", "Slot"], ["Ana", 2, "Early to Mid"]]
    plan = plan_of({"days": 2, "slots": "Early, Mid, Late"}, Costs=GRID, Absences=absences)
    assert plan.problem.absent[0].nonzero()[0].tolist() == [3, 4]


def test_days_away_in_the_skills_sheet_and_a_skill_that_lapses():
    later, soon = dt.date(2030, 1, 1), dt.date(2027, 1, 6)
    rows = [
        ["Expiry dates"],
        ["Name", "Cut", "Weld", "Days off"],
        ["Ana", soon, later, "Fri"],
        ["Ben", later, later],
    ]
    problem = plan_of({"days": 5, "start_date": "2027-01-04"}, Sheet1=rows).problem
    assert problem.absent[0].tolist() == [False] * 4 + [True]
    assert (problem.costs[0, 0] == 0).tolist() == [True, True, False, False, False]


def test_a_rota_typed_by_hand_serves_as_past_days():
    past = [["Task", "Thu", "Fri"], ["Cut", "Ana", "Ben"], ["Weld", "Ben & Cy", "Ana"]]
    assert plan_of(Costs=GRID, Past_days=past).problem.history.tolist() == [[0, 1], [1, 0], [1, -1]]
