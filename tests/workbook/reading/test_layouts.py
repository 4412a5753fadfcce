"""An ordinary layout gives the clean grid's problem, and a doubtful one a question that names the cell."""

import datetime as dt

import pytest

from plans import GRID, plan_of
from rotation_core import InputError

HEADER, *BODY = GRID
PAIRS = [[row[0], task, cost] for row in BODY for task, cost in zip(HEADER[1:], row[1:], strict=True)]


def beside(column, at):
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(GRID, column, strict=True)]


ORDINARY = {
    "titles": [["Line 2"], ["Week", 14], [], *GRID],
    "notes below": [*GRID, [], ["Checked by the late shift"], ["Note: in euros"]],
    "away from A1": [[], [], *([None, None, *row] for row in GRID)],
    "empty row": [HEADER, BODY[0], [], *BODY[1:]],
    "empty column": beside([None] * 4, 2),
    "no corner": [[None, *HEADER[1:]], *BODY],
    "merged title": [[None, "Tasks"], *GRID],
    "merged corner": [["Worker", "Station"], [None, *HEADER[1:]], *BODY],
    "units": [HEADER, [None, "€/day", "€/day", "€/day"], *BODY],
    "mixed units": [HEADER, ["(name)", "(eur)", "[eur]", "per day"], *BODY],
    "ruled": [["```"], HEADER, [None, "-", "-", "-"], *BODY, ["```"]],
    "header repeated": [HEADER, BODY[0], HEADER, *BODY[1:]],
    "total row": [*GRID, ["Total", 15, 11, 19]],
    "unnamed total row": [*GRID, [None, 15, 11, 19]],
    "total column": beside(["Sum of line", 15, 15, 15], 4),
    "shift": beside(["Shift", 1, 2, 1], 1),
    "text column": beside(["Trade", "fitter", "welder", "packer"], 4),
    "id first": beside(["Emp #", 4711, 815, 33], 0),
    "numbered rows": beside(["Pos.", 1, 2, 3], 0),
    "names last": [[*row[1:], row[0]] for row in GRID],
    "turned": [["Task", "Ana", "Ben", "Cy"], *list(zip(*GRID, strict=True))[1:]],
    "long list": [["Name", "Job", "Cost"], *PAIRS],
    "long list, other labels": [["Wer", "Was", "Preis"], *PAIRS],
}


@pytest.mark.parametrize("rows", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_layout_reads_as_the_clean_one(rows):
    problem = plan_of(Sheet1=rows).problem
    assert (problem.workers, problem.tasks) == (("Ana", "Ben", "Cy"), ("Cut", "Weld", "Pack"))
    assert problem.costs.tolist() == [row[1:] for row in BODY]


def test_what_was_skipped_is_said():
    plan = plan_of({"days": 1}, Costs=[["Line 2"], *beside(["Shift", 1, 2, 1], 1)], Budget=[["for later"]])
    assert plan.notes == [
        "Not read: the sheet Budget.",
        'Costs: skipped row 1 ("Line 2") and column B ("Shift").',
    ]


@pytest.mark.parametrize("corner", ["Worker", None, "Operator ID"])
def test_numbers_can_be_names(corner):
    problem = plan_of(Costs=[[corner, "Cut", 20], [107, 1, 2], [33, 3, 4]]).problem
    assert (problem.workers, problem.tasks, problem.costs.sum()) == (("107", "33"), ("Cut", "20"), 10)


@pytest.mark.parametrize(
    ("rows", "cell", "said"),
    [
        ([row[1:] for row in GRID], "A1", "no column of names"),
        ([[row[1], row[0], *row[2:]] for row in GRID], "A1", "left of the names"),
        ([HEADER, *([None, *row[1:]] for row in BODY)], "A2", "no name"),
        ([*GRID, [" ANA", 1, 2, 3]], "A5", "also in A2"),
        (beside([None, 4, 4, 4], 2), "C1", "column has no name"),
        (beside(["Sand", "about 3", 4, 4], 2), "C2", "not a cost"),
        ([HEADER, ["Ana", "?", "?", "?"], *BODY[1:]], "B2", "not a cost"),
        ([["Name", "Job", "Cost"], *PAIRS, PAIRS[0]], "A11", "also in A2"),
        ([HEADER], "A1", "no grid"),
    ],
)
def test_a_doubtful_layout_is_asked_about(rows, cell, said):
    with pytest.raises(InputError, match=said) as error:
        plan_of(Costs=rows)
    assert (error.value.sheet, error.value.cell) == ("Costs", cell)


def test_sheets_and_labels_in_any_case_or_spacing():
    settings = [["Plan for May"], ["DAYS ", "10"], ["days of rotation", 1], ["Bm", "2 days"], ["t_M:", 5.0]]
    plan = plan_of(COSTS=GRID, _settings=settings)
    rules = plan.rules
    assert (len(plan.problem.days), rules.days_of_rotation, rules.max_consecutive, rules.max_total) == (
        10,
        1,
        2,
        5,
    )


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Settings": [["Days", 5], ["Days of rotaton", 2]]}, 'A2: .* Did you mean "DAYS-OF-ROTN"'),
        ({"Settings": [["Days", 2.5]]}, "B1: Days must be a whole number"),
        (
            {"Settings": [["Slots", dt.date(2027, 1, 2)], ["Qualified mark", dt.date(2027, 1, 2)]]},
            "B1: Slots",
        ),
        ({"Settings": [["B_m", 2]]}, "how many days"),
        ({"Settings": [["Days", 5]], "More_settings": [["Days", 6]]}, "also set in Settings, cell B1"),
        ({"Absenses": [["Worker", "Day"], ["Ana", 1]]}, 'Did you mean "Absences"'),
        ({"Tasks": [["Task", "Hedcount"], ["Cut", 2]]}, 'B1: .* Did you mean "Headcount"'),
        ({"Absences": [["Worker", "Day"], ["Anna", 1]]}, 'A2: .* Did you mean "Ana"'),
    ],
)
def test_a_slip_is_never_ignored(sheets, said):
    with pytest.raises(InputError, match=said):
        plan_of(Costs=GRID, **sheets)


def test_a_name_matches_whatever_its_case_spaces_or_unicode_form():
    grid = [HEADER, ["Zoë O'Neil", 1, 2, 3], *BODY[1:]]
    plan = plan_of(Costs=grid, Absences=[["Who", "When"], [" ZOE\u0308\u00a0 o’neil", 1]])
    assert plan.problem.absent[:, 0].tolist() == [True, False, False]


def test_names_that_are_also_labels():
    grid = [["Worker", "Cut", "Supervisor", "Phone"], *BODY, ["Max", 2, 2, 2]]
    problem = plan_of(Costs=grid, Absences=[["Worker", "Day"], ["Max", 1]]).problem
    assert (problem.shape, problem.absent[3, 0]) == ((4, 3, 1), True)
    assert plan_of(Costs=[*GRID, ["Max", 8, 5, 9]]).problem.shape == (3, 3, 1)


def test_a_long_list_takes_the_column_that_says_most():
    rows = [["Worker", "Task", "Rate", "Cost"], ["Ana", "Cut", 10, 80]]
    assert plan_of(Costs=rows).problem.costs.tolist() == [[80]]
    rows = [["Name", "Skill", "Status"], ["Ana", "Cut", "Trained"], ["Ben", "Cut", "Expired"]]
    assert str(plan_of(Skills=rows).problem.costs.tolist()) == "[[0.0], [nan]]"


@pytest.mark.parametrize("third", [["Default", 5], ["Description", "number of days"]])
def test_settings_come_from_the_column_headed_value(third):
    settings = [["Setting", third[0], "Value"], ["Days", third[1], 10]]
    assert len(plan_of(Costs=GRID, Settings=settings).problem.days) == 10


@pytest.mark.parametrize(
    "row", [["Days", 2, "weeks"], ["T_m", None, 4], ["Working days", "Mon", "Wed"], ["Budget", 10, "%"]]
)
def test_a_value_beyond_its_cell_is_asked_about(row):
    with pytest.raises(InputError, match=r"C2: .* belongs to no setting"):
        plan_of(Costs=GRID, Settings=[["B_m", 2], row])
