"""The worksheet functions: called plainly, and through xlwings' own Windows code with COM stood in for."""

import importlib.util
import sys
from inspect import signature
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings as xw

from plans import GRID
from rotation_addin import functions
from rotation_addin.functions import (
    ROTATION_CHECK,
    ROTATION_COST,
    ROTATION_FRONTIER,
    ROTATION_PENALTY,
    ROTATION_SCHEDULE,
)
from rotation_core.workbook import jobs

STUCK = [["Worker", "Mon", "Tue"], ["ana", "Cut", "Cut"], ["Ben", "Weld", "Pack"], ["Cy", "Pack", "Weld"]]
OMITTED = -2147352572


def test_a_schedule_has_its_header_row_and_name_column_and_can_be_costed():
    schedule = ROTATION_SCHEDULE(GRID, 3.0, 2.0)
    assert schedule[0] == ["Worker", "Day 1", "Day 2", "Day 3"]
    assert [(row[0], sorted(row[1:])) for row in schedule[1:]] == [
        (name, ["Cut", "Pack", "Weld"]) for name in ("Ana", "Ben", "Cy")
    ]
    assert ROTATION_COST(GRID, schedule) == 45
    assert ROTATION_PENALTY(GRID, schedule) == pytest.approx(45 / 18 - 1)
    assert ROTATION_CHECK(GRID, schedule, 2) == [["OK"]]


@pytest.mark.parametrize("blank", [None, "", [[None]]])
def test_a_blank_limit_is_none(blank):
    assert ROTATION_COST(GRID, ROTATION_SCHEDULE(GRID, 4, blank, blank, blank, blank)) == 24


def test_a_limit_for_each_worker():
    schedule = ROTATION_SCHEDULE(GRID, 2, None, [[None], [1], [None]])
    assert schedule[1][1:] == ["Cut", "Cut"] and sorted(schedule[2][1:]) == ["Pack", "Weld"]


def test_the_paper_s_method_starts_with_the_cheapest_day():
    assert [row[1] for row in ROTATION_SCHEDULE(GRID, 3, 1, method="Paper")[1:]] == ["Cut", "Weld", "Pack"]


def test_check_lists_each_breach():
    assert ROTATION_CHECK(GRID, STUCK, None, 1) == [["Tue: Ana does Cut for 2 days running (B_m = 1)."]]


def test_the_frontier_runs_from_the_strictest():
    assert ROTATION_FRONTIER([["", "A", "B"], ["P", 1, 2], ["Q", 2, 1]], 4) == [
        ["T_m", "Cost", "Penalty"],
        [2, 12, 0.5],
        [3, 10, 0.25],
        [4, 8, 0],
    ]


@pytest.mark.parametrize(
    ("function", "arguments", "said"),
    [
        (ROTATION_SCHEDULE, (GRID, 2.5), "whole number"),
        (ROTATION_SCHEDULE, (GRID, None), "days is blank"),
        (ROTATION_SCHEDULE, (GRID, 10, None, None, 2), "4 works"),
        (ROTATION_SCHEDULE, (GRID, 2, None, [[1], [1]]), "2 cells for 3 workers"),
        (ROTATION_SCHEDULE, (GRID, 2, None, None, None, "fast"), "best or paper"),
        (ROTATION_SCHEDULE, ([row[1:] for row in GRID[1:]], 2), "no column of names"),
        (ROTATION_SCHEDULE, ([row[1:] for row in GRID], 2), "names"),
        (ROTATION_SCHEDULE, ([*GRID, ["Di", 1, "#N/A", 2]], 2), "#N/A"),
        (ROTATION_SCHEDULE, (None, 2), "no grid"),
        (ROTATION_COST, (GRID, [STUCK[0], ["Ana", "Cutt", "Cut"]]), 'Did you mean "Cut"'),
        (ROTATION_COST, (GRID, "Job Rotation: days is blank."), "no schedule"),
        (ROTATION_COST, ([GRID[0], ["Ana", "x", 5, 9], *GRID[2:]], STUCK), "not qualified"),
    ],
)
def test_bad_input_gives_a_short_message(function, arguments, said):
    message = function(*arguments)
    assert message.startswith("Job Rotation: ") and said in message and len(message) < 256


SKILLS = [["Name", "Cut", "Weld"], ["Ana", "x", "x"], ["Ben", "x", None], ["Cy", "x", "x"], ["Di", "x", "x"]]
LEVELS = [["Skill levels", "Cut", "Weld"], ["Ana", 4, 1], ["Ben", 2, 3], ["Cy", 0, 0]]
RULES = [["Rule", "Who", "Tasks", "At most"], ["total", "Cy", "Weld", 0]]
FLOOR = {
    "absences": [["Worker", "From", "To"], ["Ana", 2, 3]],
    "headcounts": [["Task", "Headcount"], ["Cut", 2]],
    "rules": RULES,
}


def test_a_skills_grid_with_absences_headcounts_and_rules():
    schedule = ROTATION_SCHEDULE(SKILLS, 4, **FLOOR)
    assert schedule[0][0] == "Worker" and schedule[1][2:4] == ["(away)"] * 2
    assert [row[2] for row in schedule[2:]] == ["Cut", "Cut", "Weld"]
    assert ROTATION_CHECK(SKILLS, schedule, **FLOOR) == [["OK"]]
    schedule[3][2], schedule[4][2], schedule[1][3] = "Weld", "Cut", "Cut"
    breaches = str(ROTATION_CHECK(SKILLS, schedule, **FLOOR))
    assert "Day 2: Cy" in breaches and "Day 3: Ana" in breaches


def test_headcounts_by_day_and_settings_with_dates_and_slots():
    settings = [["Start date", "2027-01-04"], ["Slots", "Early, Late"]]
    more = {"headcounts": [["Task", "Day", "Headcount"], ["Weld", "2027-01-05", 0]], "settings": settings}
    schedule = ROTATION_SCHEDULE(SKILLS, 2, **more)
    assert schedule[0][4] == "Tue 5 Jan Late"
    assert ["Weld" in column for column in zip(*schedule, strict=True)] == [False, True, True, False, False]
    assert ROTATION_CHECK(SKILLS, schedule, **more) == [["OK"]]


def test_levels_are_asked_about_with_an_answer_that_can_be_typed():
    assert ';"Minimum level","3";' in ROTATION_SCHEDULE(LEVELS, 1)
    schedule = ROTATION_SCHEDULE(LEVELS, 1, settings=[["Minimum level", "3"], ["Level direction", "higher"]])
    assert [row[1] for row in schedule[1:]] == ["Cut", "Weld", "(spare)"]


def test_the_corner_warns_of_an_assumption_a_breach_and_a_gap():
    bare = [["Name", "Cut", "Weld"], *LEVELS[1:]]
    assert "Taken as" in ROTATION_SCHEDULE(bare, 3, absences=FLOOR["absences"])[0][0]
    few = {
        "headcounts": [["Task", "Headcount"], ["Weld", 4], ["Cut", 0]],
        "settings": [["Allow gaps", "yes"]],
    }
    assert "places are empty" in ROTATION_SCHEDULE(SKILLS, 1, **few)[0][0]
    assert "breaks a rule" in ROTATION_SCHEDULE(GRID, 4, t_m=1, settings=[["Best effort", "yes"]])[0][0]


def test_a_changed_range_is_not_answered_from_memory():
    for day in (1, 2):
        assert ROTATION_SCHEDULE(SKILLS, 2, absences=[["Worker", "From"], ["Di", day]])[4][day] == "(away)"


def test_rules_without_their_headings_are_refused():
    assert "row of headings" in ROTATION_SCHEDULE(SKILLS, 2, rules=RULES[1:])


def test_unchanged_input_is_not_solved_again(monkeypatch):
    first = ROTATION_SCHEDULE(GRID, 7, 1)
    monkeypatch.setattr(jobs, "solve", None)
    assert ROTATION_SCHEDULE(GRID, 7.0, 1.0) == first
    with pytest.raises(TypeError):
        ROTATION_SCHEDULE([*GRID[:3], ["Cy", 8, 4, 3.5]], 7, 1)


@pytest.fixture
def excel_calls(live, monkeypatch):
    """A workbook with the grid at C5, and the call that Excel makes for a formula."""
    workbook = live()
    workbook.type("Sheet1", "C5", GRID)
    for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    com = SimpleNamespace(Range=lambda xl: (xl or cells("A1")).impl)
    com.is_range_instance = lambda given: isinstance(given, xw.Range)
    monkeypatch.setattr(xw, "_xlwindows", com, raising=False)
    udfs = fresh_module("xlwings.udfs")
    for name in ("func", "arg", "ret"):
        monkeypatch.setattr(xw, name, getattr(udfs, f"xl{name}"))
    udfs.udf_modules["ours"] = {"module": fresh_module(functions.__name__), "filetime": None}
    cells = workbook.book.sheets["Sheet1"].range
    return workbook, cells, lambda name, *arguments: udfs.call_udf("ours", name, padded(name, arguments))


def padded(name, arguments):
    """VBA passes every argument."""
    return (*arguments, *[OMITTED] * (len(signature(getattr(functions, name)).parameters) - len(arguments)))


def fresh_module(name):
    spec = importlib.util.find_spec(name)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def test_ranges_arrays_and_omitted_arguments_arrive_through_xlwings(excel_calls):
    _, cells, call = excel_calls
    schedule = call("ROTATION_SCHEDULE", cells("C:F"), 3.0, 2, cells("A1"), OMITTED, OMITTED)
    assert schedule == ROTATION_SCHEDULE(GRID, 3, 2)
    assert call("ROTATION_COST", cells("C5:F8"), tuple(map(tuple, schedule))) == [[45]]


def test_further_ranges_may_lie_on_the_grid_s_own_sheet(excel_calls):
    workbook, cells, call = excel_calls
    workbook.type("Sheet1", "H2", [["Worker", "From"], ["Anna", 2]])
    workbook.cells("Sheet1", "C7").CharStrikeout = 1
    arguments = cells("C5:F8"), 2.0, *[OMITTED] * 4, cells("H2:I3")
    assert "Sheet1, cell H3" in call("ROTATION_SCHEDULE", *arguments)[0][0]
    workbook.type("Sheet1", "H3", "Ana")
    schedule = call("ROTATION_SCHEDULE", *arguments)
    assert (schedule[1][2], len(schedule)) == ("(away)", 4)


def test_a_message_names_the_cell_on_the_sheet(excel_calls):
    workbook, cells, call = excel_calls
    workbook.type("Sheet1", "E7", "=1/0")
    [[message]] = call("ROTATION_FRONTIER", cells("C5:F8"), 3.0)
    assert "Sheet1, cell E7" in message and "#DIV/0!" in message
    [[message]] = call("ROTATION_FRONTIER", tuple(map(tuple, GRID)), -2146826281)
    assert "#DIV/0!" in message


def test_a_dated_schedule_is_checked_against_absences_on_those_dates():
    skills, away = [["Name", "Cut"], ["Ana", "x"], ["Ben", "x"]], [["Worker", "From"], ["Ana", "2027-01-05"]]
    schedule = [["Worker", "2027-01-04", "2027-01-05"], ["Ana", None, "Cut"], ["Ben", "Cut", None]]
    assert "Ana does Cut but is away" in ROTATION_CHECK(skills, schedule, absences=away)[0][0]
    assert "agree" in ROTATION_CHECK(skills, schedule, absences=away, settings=[["Start date", "2026-12-28"]])


def test_headcounts_may_hold_a_priority():
    places = [["Task", "Headcount", "Priority"], ["Cut", 1, 2], ["Weld", 1, 2], ["Pack", 3, 1]]
    assert [row[1] for row in ROTATION_SCHEDULE(GRID, 1, headcounts=places)[1:]] == ["Pack"] * 3


def test_the_corner_warns_where_the_costs_are_very_like_levels():
    assert "may be skill levels" in ROTATION_SCHEDULE([["Name", "Cut"], ["Ana", 4], ["Ben", 0]], 1)[0][0]
