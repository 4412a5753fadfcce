"""What a sheet says in passing: in a key, a status, a remark, or the labels of its leave."""

import datetime as dt

import numpy as np
import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font, PatternFill

from plans import write_xlsx
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import propose, read_plan
from rotation_core.workbook.sources.cells import book_of, sheet_of
from rotation_core.workbook.sources.files import read_file

WEEK = {"start_date": "2027-01-04", "days": 5}
TASKS = ["Press", "Weld", "Pack"]
CAN = {"Ana Ruiz": {"Press", "Weld"}, "Ben Cole": {"Weld", "Pack"}, "Dan Park": {"Press", "Pack"}}
PAST, FUTURE = dt.date(2020, 3, 1), dt.date(2090, 3, 1)


def grid(yes="x", no=None):
    return [
        ["Name", *TASKS],
        *([name, *(yes if one in can else no for one in TASKS)] for name, can in CAN.items()),
    ]


def beside(rows, *column):
    return [[*row, cell] for row, cell in zip(rows, column, strict=True)]


def in_parts(labels, yes, no):
    """Several columns under each task."""
    heads = [cell for task in TASKS for cell in [task, *[None] * (len(labels) - 1)]]
    rows = ([name, *(c for one in TASKS for c in (yes if one in can else no))] for name, can in CAN.items())
    return [["Name", *heads], [None, *labels * len(TASKS)], *rows]


def january(day):
    return dt.date(2027, 1, day)


def book(**sheets):
    return book_of(*(sheet_of(title.replace("_", " "), rows) for title, rows in sheets.items()))


def likeliest(source, **settings):
    """Who can do what, who is away when, and how many questions that took."""
    proposal = propose(source, WEEK | settings, offers_gaps=False)
    problem = proposal.plan.problem
    able = ~np.isnan(np.atleast_3d(problem.costs)[:, :, 0])
    can = {
        name: {problem.tasks[at] for at in row.nonzero()[0]}
        for name, row in zip(problem.workers, able, strict=True)
    }
    away = {
        name: row.nonzero()[0].tolist()
        for name, row in zip(problem.workers, problem.absent, strict=True)
        if row.any()
    }
    return can, away, len(proposal.questions)


SKILLS = {
    "stars": (grid("⭐⭐⭐", "⭐"), 1),
    "due soon": (beside(grid("Due soon", "Overdue"), "% compliant", 0.5, 0.5, 0.5), 0),
    "levels beside a number": (beside(grid("L3", "L1"), "Locker", 4410, 4411, 4412), 2),
    "hours": (beside(grid("Y", "N"), "Max hours", 40, 38, 20), 1),
    "a row of other things": ([grid()[0], ["Repeat", "Yearly", "Monthly", "Weekly"], *grid()[1:]], 1),
    "placeholders": ([*beside(grid(), "Skill 4", None, None, None), ["Employee 4"]], 2),
    "primary and backup": (
        [
            ["Process", "Primary", "Backup"],
            *([task, *(one for one in CAN if task in CAN[one])] for task in TASKS),
        ],
        0,
    ),
    "first and second skill": (
        [["Name", "Primary skill", "Secondary skill"], *([name, *can] for name, can in CAN.items())],
        0,
    ),
    "skills and levels in turn": (
        [
            ["Name", "Skill 1", "Level 1", "Skill 2", "Level 2", "Skill 3", "Level 3"],
            *(
                [name, *(c for one in TASKS for c in (one, 3 if one in can else 1))]
                for name, can in CAN.items()
            ),
        ],
        1,
    ),
    "a title's cross": ([["X = must NOT work this station"], [], *grid(None, "X")], 1),
    "a key of one line": ([*grid(None, "X"), [], ["Key:"], ["X", "Not trained"]], 1),
    "only a title": ([["Training needs"], [], *grid(None, "x")], 1),
    "only no": (grid(None, "no"), 1),
    "a cross that is explained": ([["x = trained"], [], *grid()], 0),
    "marks of two letters": ([*grid("TR", "P"), [], ["P = Planned   TR = Trainer"]], 0),
    "a key of pictures": ([*grid("⭐", "⏳"), [], ["⭐ trainer"], ["⏳ learning"]], 0),
    "a status": (beside([*grid(), ["Eve Lim", "x", "x", "x"]], "Status", *["Active"] * 3, "Left"), 1),
    "not active": (beside([*grid("yes"), ["Eve Lim", "yes", None, None]], "Active", *["yes"] * 3, "no"), 1),
    "leavers": ([*grid(), ["LEAVERS"], ["Eve Lim", "x", "x", "x"]], 1),
    "stand-ins": ([*grid(), ["Vacancy"], ["Example: Jane Doe", "x", None, "x"]], 1),
    "a fact": (beside(grid(), "Own car", "x", None, "x"), 1),
    "two dates": (in_parts(["Completed", "Expires"], [PAST, FUTURE], [PAST, PAST]), 1),
    "tick boxes": (in_parts([1, 2, 3, 4], ["x", "x", "x", None], ["x", None, None, None]), 1),
    "level and target": (grid("3/3", "1/3"), 1),
    "initials": ([*grid("JB 12/03/26", "booked")], 1),
    "validity": ([["Last trained, valid for 2 years"], *grid(dt.date(2026, 1, 5), dt.date(2025, 1, 3))], 1),
    "codes": ([[None, *TASKS], ["SOP no.", "S-1", "S-2", "S-3"], ["Criticality", 3, 1, 2], *grid()[1:]], 0),
    "crews": ([TASKS, ["Ana Ruiz", "Ana Ruiz", "Ben Cole"], ["Dan Park", "Ben Cole", "Dan Park"]], 0),
    "a form": (
        [["Your name", "Which stations can you work?"], *([k, ";".join(v)] for k, v in CAN.items())],
        0,
    ),
    "all but": (
        [
            ["Name", "Skills"],
            ["Ana Ruiz", "All except Pack"],
            ["Ben Cole", "Weld, Pack"],
            ["Dan Park", "Press, Pack"],
        ],
        0,
    ),
    "in training": (
        [
            ["Name", "Skills"],
            ["Ana Ruiz", "Press, Weld, Pack (in training)"],
            ["Ben Cole", "Weld, Pack"],
            ["Dan Park", "Press, Pack"],
        ],
        0,
    ),
}


@pytest.mark.parametrize("habit", SKILLS)
def test_the_likeliest_reading_of_the_skills(habit):
    rows, n_questions = SKILLS[habit]
    assert likeliest(book(Sheet1=rows)) == (CAN, {}, n_questions)


@pytest.mark.parametrize(
    "look", [{"font": Font(strike=True)}, {"fill": PatternFill("solid", fgColor="FF0000")}]
)
def test_a_withdrawn_mark_is_asked_about(tmp_path, look):
    rows = [*grid(), [], [None, "Red = licence expired"]]
    rows[1][3] = "x"
    workbook = load_workbook(path := write_xlsx(tmp_path / "in.xlsx", Sheet1=rows))
    setattr(workbook.active["D2"], *next(iter(look.items())))
    workbook.save(path)
    assert likeliest(read_file(path)) == (CAN, {}, 1)


LEAVE = {
    "back": (
        [["Employee", "First day off", "Back at work"], ["Ben Cole", january(5), january(7)]],
        [1, 2],
        0,
    ),
    "ends": ([["Name", "Leave begins", "Leave ends"], ["Ben Cole", january(5), january(7)]], [1, 2, 3], 0),
    "french": (
        [["Nom", "Premier jour", "Dernier jour"], ["Ben Cole", "5 janv. 2027", "6 janv. 2027"]],
        [1, 2],
        0,
    ),
    "unknown": ([["Name", "From", "Expected"], ["Ben Cole", january(5), january(6)]], [1, 2], 1),
    "asked on": ([["Name", "Date", "Asked"], ["Ben Cole", january(5), january(1)]], [1], 0),
    "length": ([["Name", "Start", "Days"], ["Ben Cole", january(1), 3]], [0, 1], 1),
    "ongoing": (
        [["Name", "From", "To", "Why"], ["Ben Cole", PAST, None, "Sick, ongoing"]],
        [0, 1, 2, 3, 4],
        0,
    ),
    "no end": ([["Name", "From", "To"], ["Ben Cole", january(7), "until further notice"]], [3, 4], 0),
    "by day": ([["Date", "Off"], [january(5), "Ben Cole"], [january(8), "Ben Cole"]], [1, 4], 0),
}


@pytest.mark.parametrize("habit", LEAVE)
def test_a_list_of_leave_with_its_own_labels(habit):
    rows, days, n_questions = LEAVE[habit]
    assert likeliest(book(Skills=grid(), Leave=rows)) == (CAN, {"Ben Cole": days}, n_questions)


def test_several_people_off_in_one_cell():
    rows = [["Date", "Off"], [january(5), "Ana Ruiz, Ben Cole"], [january(6), "Ben Cole"]]
    assert likeliest(book(Skills=grid(), Diary=rows)) == (CAN, {"Ana Ruiz": [1], "Ben Cole": [1, 2]}, 1)


@pytest.mark.parametrize(
    ("column", "days", "n_questions"),
    [
        (["Comments", None, "Off sick until 6 Jan", "Left-handed"], [0, 1, 2], 1),
        (["Notes", "Was on leave until 3 Dec 2026", "Maternity leave", None], [0, 1, 2, 3, 4], 1),
        (["Days worked", "Mon-Fri", "Mon-Wed", "Mon-Fri"], [3, 4], 0),
        (["Pattern", "Mon-Fri", "Tue, Thu", "Mon-Fri"], [0, 2, 4], 1),
    ],
)
def test_a_column_that_says_when_someone_works(column, days, n_questions):
    assert likeliest(book(Skills=beside(grid(), *column))) == (CAN, {"Ben Cole": days}, n_questions)


def test_a_column_for_each_weekday():
    rows = grid()
    for day in ("Mon", "Tue", "Wed", "Thu", "Fri"):
        rows = beside(rows, day, "x", None if day == "Wed" else "x", "x")
    assert likeliest(book(Skills=rows)) == (CAN, {"Ben Cole": [2]}, 1)


@pytest.mark.parametrize("task", ["Count", "Active", "Car"])
def test_a_task_with_costs_stays_whatever_its_name(task):
    rows = beside([["Worker", "Cut", "Weld"], ["Left", 11, 15], ["Ben", 16, 12]], task, 14, 19)
    assert read_plan(book(Costs=rows)).problem.shape[:2] == (2, 3)


def test_what_only_sounds_like_leave_takes_nobody_away():
    balances = [["Name", "Entitlement", "Taken"], ["Ben Cole", 25, 3]]
    skills = beside(grid(), "Notes", None, "Sick pay form done", None)
    assert likeliest(book(Skills=skills, Leave_balance=balances)) == (CAN, {}, 0)
    physio = [["Worker", "From", "To", "Reason"], ["Ben Cole", 2, None, "ongoing physio"]]
    assert read_plan(book(Skills=grid(), Absences=physio), WEEK).problem.absent.sum() == 1


def test_a_remark_does_not_stop_a_script():
    plan = read_plan(book(Skills=beside(grid(), "Notes", None, "On holiday soon", None)), WEEK)
    assert not plan.problem.absent.any() and "Ben Cole" in plan.warnings[0]


ROTA = [["Station", "Mon", "Tue"], ["Press", "Ana", "Dan"], ["Weld", "Ben", "Ana"], ["Pack", "Dan", "Ben"]]


def test_a_rota_of_first_names_under_any_title():
    proposal = propose(
        book(Skills=grid(), Week_1=ROTA), {"days": 2}, further=Plan.roster, needs_a_schedule=True
    )
    assert len(proposal.questions) == 2 and not any("Not read" in note for note in proposal.notes)
    assert proposal.plan.roster().assignment.tolist() == [[0, 1], [1, 2], [2, 0]]


def test_last_week_s_rota_is_offered_as_the_past():
    assert propose(book(Skills=grid(), Last_week=ROTA)).plan.problem.history.tolist() == [
        [0, 1],
        [1, 2],
        [2, 0],
    ]
