"""Nobody is planned on a lapsed skill or against a restriction, and what is not understood is asked about."""

import datetime as dt

import numpy as np
import pytest

from line_sheets import MONDAY, SLOTS, Line
from plans import edit, plan_of, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core.workbook import jobs
from rotation_core.workbook.questions import QuestionError

WEEK = {"start_date": "2027-01-04", "days": 5}
TASKS = ["Press", "Weld", "Pack"]
SKILLS = [["Name", *TASKS], *([name, "x", "x", "x"] for name in ("Ana", "Ben", "Cy", "Di"))]
STATIONS = [
    ["Station", "Back", "Wrist", "Group"],
    ["Press", 3, 1, "hot"],
    ["Weld", 2, 3, "hot"],
    ["Pack", 1, 1],
]
KEY = ["1 = green, 2 = amber, 3 = red"]


def day(number):
    return MONDAY + dt.timedelta(number)


def days_allowed(plan, worker=0):
    costs = np.broadcast_to(np.atleast_3d(plan.problem.costs), plan.problem.shape)
    return (~np.isnan(costs[worker])).sum(axis=1).tolist()


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Skills": [
                ["Name", "Press", None, "Weld", None, "Pack"],
                [None, *["Level", "Expires"] * 3],
                ["Ana", 3, day(2), 1, day(90), 3],
                ["Ben", 3, day(90), 3, "never", 3, day(90)],
            ]
        },
        {
            "Skills": [
                ["Name", "Press", "Press expiry", "Weld", "Weld expiry", "Pack", "Pack expiry"],
                ["Ana", 3, day(2), 3, "expired", 3],
                ["Ben", 3, day(90), 3, day(90), 3, day(90)],
            ]
        },
        {
            "Skills": SKILLS,
            "Tickets": [
                ["Name", "Certificate", "Valid until"],
                ["Ana", "Press licence", day(-300)],
                ["Ana", "Press licence", day(2)],
                ["Ana", "Weld", day(-1)],
                ["Zoltan", "Weld", day(-1)],
            ],
        },
        {
            "Skills": SKILLS,
            "Expiry_dates": [["Name", "Press", "Weld"], ["Ana", day(2), day(-1)], ["Ben", day(90), None]],
        },
    ],
)
def test_a_skill_counts_until_it_expires(sheets):
    levels = {} if "x" in sheets["Skills"][-1] else {"min_level": 3, "level_direction": "higher"}
    plan = plan_of(WEEK | levels, **sheets)
    assert plan.problem.tasks == tuple(TASKS) and plan.is_judged
    assert (days_allowed(plan), days_allowed(plan, 1)) == ([2, 0, 5], [5, 5, 5])


def test_a_certificate_for_no_known_task_is_not_called_kept():
    plan = plan_of(WEEK, Skills=SKILLS, Certs=[["Name", "Course", "Expires"], ["Ana", "Hot work", day(-1)]])
    assert (
        "Certs, row 2" in " ".join(plan.warnings) and "keeps every rule" not in jobs.solve_plan(plan).message
    )
    told = plan_of(
        WEEK | {"means": "Hot work = Weld"},
        Skills=SKILLS,
        Certs=[["Name", "Course", "Expires"], ["Ana", "Hot work", day(-1)]],
    )
    assert told.is_judged and days_allowed(told) == [5, 0, 5]


def test_what_is_no_date_of_expiry_is_asked_about():
    rows = [
        ["Name", "Press", None, "Weld", None],
        [None, *["Level", "Expires"] * 2],
        ["Ana", "x", "ask HR", "x", day(9)],
        ["Ben", "x", day(9), "x", day(9)],
    ]
    with pytest.raises(QuestionError, match=r"cell C3.*no date of expiry"):
        plan_of(WEEK, Skills=rows)


def restricted(text, *dates, stations=(*STATIONS, KEY), **settings):
    rows = [["Name", "Restriction", "From", "Until"], ["Ana", text, *dates]]
    return plan_of(WEEK | settings, Skills=SKILLS, Ergo=list(stations), Medical=rows)


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        ("No Press", [0, 5, 5]),
        ("Not on Press or Weld.", [0, 0, 5]),
        ("Pack only", [0, 0, 5]),
        ("No hot work", [0, 0, 5]),
        ("No red back stations", [0, 5, 5]),
        ("No amber back tasks", [0, 0, 5]),
        ("Avoid red wrist; no Pack", [5, 0, 0]),
        ("No red back or wrist stations", [0, 0, 5]),
        ("No red stations", [0, 0, 5]),
        ("wrist >= 3", [5, 0, 5]),
        ("None", [5, 5, 5]),
    ],
)
def test_a_restriction_bars(text, allowed):
    plan = restricted(text)
    assert days_allowed(plan) == allowed and plan.is_judged and not plan.problem.absent.any()


@pytest.mark.parametrize(
    "text", ["No lifting over 10 kg", "No Press after lunch", "Press max 2 hours", "No red knee stations"]
)
def test_one_that_is_not_understood_is_named_and_nothing_is_called_kept(text):
    plan = restricted(text)
    outcome = jobs.solve_plan(plan)
    assert "Medical, row 2" in " ".join(plan.warnings) and not plan.problem.absent.any()
    assert "keeps every rule" not in outcome.message
    assert ["Keeps every rule", "Not known: see the warning"] in next(
        page for page in outcome.pages() if page.title == "Summary"
    ).rows
    assert days_allowed(restricted(text, means=f"{text} = no back 3 or more")) == [0, 5, 5]


def test_a_restriction_holds_between_its_dates_and_a_colour_may_be_asked_about():
    assert days_allowed(restricted("No Press", day(1), day(2))) == [3, 5, 5]
    assert days_allowed(restricted("No Press", day(3), "permanent")) == [3, 5, 5]
    assert restricted("No lifting", day(-9), day(-2)).is_judged
    guessed = restricted("No red back stations", stations=STATIONS)
    assert 'what does "red" mean?' in guessed.warnings[0] and not guessed.is_judged
    assert days_allowed(restricted("No red back stations", stations=STATIONS, means="red = 2")) == [0, 0, 5]


def test_a_note_that_speaks_of_a_restriction_must_be_borne_out():
    skills = [[*SKILLS[0], "Notes"], [*SKILLS[1], "Restricted - see OH"], *SKILLS[2:]]
    assert not plan_of(WEEK, Skills=skills).is_judged
    assert plan_of(WEEK, Skills=skills, OH=[["Name", "Restriction"], ["Ana", "No Press"]]).is_judged


def test_not_even_best_effort_breaks_a_restriction():
    skills = [["Name", "Press"], ["Ana", "x"], ["Ben", "x"]]
    plan = plan_of(
        WEEK | {"best_effort": True, "max_total": 1},
        Skills=skills,
        OH=[["Name", "Restriction"], ["Ana", "No Press"]],
    )
    assert (jobs.solve_plan(plan).schedule.assignment[0] == -1).all()


def test_rules_pick_tasks_by_their_load_and_are_said_back_so():
    rules = [
        ["Who", "Rule", "Task", "At most", "Per"],
        ["everyone", "running", "each load >= 3", 1, "day"],
        ["Ana", "total", "wrist >= 3", 0],
        ["everyone", "share", "each load"],
    ]
    outcome = jobs.solve_plan(
        plan_of(WEEK | {"slots": "2", "time_limit": 1}, Skills=SKILLS, Ergo=STATIONS, Rules=rules)
    )
    assert [rule.tasks for rule in outcome.plan.rules.rows] == [(0,), (1,), (1,), None, None]
    said = " ".join(
        str(row[0]) for page in outcome.pages() if page.title == "Summary" for row in page.rows if row
    )
    assert (
        said.count("Nobody is on tasks with the same load of 3 or more twice running in each day. Kept.") == 1
    )
    assert "Ana spends no time on tasks with a wrist load of 3 or more. Kept." in said


@pytest.mark.parametrize(
    ("header", "row", "away"),
    [
        (["From", "To"], [day(0) + dt.timedelta(hours=10), day(0) + dt.timedelta(hours=14)], [2, 3]),
        (["From", "To"], ["2027-01-04 07:00", "2027-01-04 10:00"], [0, 1]),
        (["From", "To"], [day(0) + dt.timedelta(hours=11), day(1)], [2, 3, 4, 5, 6, 7]),
        (["From"], [day(0) + dt.timedelta(hours=12)], [3]),
        (["Date", "Start time", "End time"], [day(1), "08:00", "12:00"], [5, 6]),
        (["Date", "From", "To"], [day(1), dt.timedelta(hours=8), dt.timedelta(hours=12)], [5, 6]),
    ],
)
def test_an_absence_with_times_covers_the_slots_that_it_overlaps(header, row, away):
    plan = plan_of(
        WEEK | {"slots": ", ".join(SLOTS)}, Skills=SKILLS, Absences=[["Worker", *header], ["Ana", *row]]
    )
    assert np.flatnonzero(plan.problem.absent[0]).tolist() == away


@pytest.mark.parametrize("labels", [["Joins", "Leaves"], ["Start", "End"]])
def test_people_are_planned_only_between_their_dates(labels):
    plan = plan_of(
        WEEK, Skills=SKILLS, Workers=[["Worker", *labels], ["Ana", day(1), day(3)], ["Ben", None, day(-9)]]
    )
    assert plan.problem.absent[:2].tolist() == [[True, False, False, False, True], [True] * 5]


def test_those_columns_may_stand_beside_the_skills():
    skills = [
        ["Name", "Press", "Weld", "Joins", "Leaves", "Learning"],
        ["Ana", "x", None, day(1), None, "Weld"],
        ["Ben", "x", "x", None, day(3)],
        ["Cy", "x", "x"],
    ]
    problem = plan_of(WEEK, Skills=skills).problem
    assert problem.tasks == ("Press", "Weld") and problem.learning == ((0, 1),)
    assert np.argwhere(problem.absent).tolist() == [[0, 0], [1, 4]]


def test_a_replan_gives_a_joiner_their_share_and_leaves_earlier_days(capsys, tmp_path):
    source = write_xlsx(tmp_path / "in.xlsx", Skills=SKILLS)
    rotation(
        capsys,
        "solve",
        source,
        "--start-date",
        "2027-01-04",
        "--days",
        10,
        "--max-consecutive",
        1,
        "-o",
        path := tmp_path / "a.xlsx",
    )
    edit(path, "Skills", A6="Noor", B6="x", C6="x")
    edit(path, "Workers", A1="Worker", B1="Joins", A2="Noor", B2=day(7))
    status, result, _ = rotation(capsys, "replan", path, "--json")
    before = [
        [None if cell == "(spare)" else cell for cell in row[1:6]] for row in values_of(path, "Schedule")[1:5]
    ]
    assert status == 0 and [row[:5] for row in result["assignment"]] == [*before, [None] * 5]
    assert 2 <= sum(map(bool, result["assignment"][4])) <= 3


def test_lapses_are_warned_of_and_train_counts_renewals(capsys, tmp_path):
    skills = [
        ["Name", "Press", "Pack"],
        ["Ana", day(20), day(300)],
        ["Ben", day(300), day(300)],
        ["Cy", None, day(300)],
    ]
    source = write_xlsx(tmp_path / "in.xlsx", Skills=skills)
    flags = "--start-date", "2027-01-04", "--days", 5, "--dates-mean", "expiry"
    assert (
        "Ana on Press (24 Jan 2027)"
        in rotation(capsys, "solve", source, *flags, "-o", out := tmp_path / "out.xlsx")[2]
    )
    assert "Skills that lapse soon 24 Jan 2027: Ana on Press." in text_of_sheet(out, "Summary")
    assert "1. Renew Ana on Press" in rotation(capsys, "train", out)[2]


def test_a_line_is_planned_from_its_own_sheets_after_one_look_at_setup(capsys, tmp_path):
    line = Line()
    rotation(
        capsys,
        "setup",
        line.write(tmp_path / "in.xlsx"),
        "--start-date",
        "2027-01-04",
        "-o",
        path := tmp_path / "setup.xlsx",
    )
    assert 'Worker 1, "No red back stations": not on OP10 or OP70.' in text_of_sheet(path, "Setup")
    _, result, _ = rotation(capsys, "solve", path, "--json", "--time-limit", 1)
    entries = result["entries"]
    assert len(entries) == 10 * 4 * 7 and {one["slot"] for one in entries} == set(SLOTS)
    assert all(line.may(one["worker"], one["task"], dt.datetime.fromisoformat(one["day"])) for one in entries)
    reds = {
        (one["worker"], one["day"], SLOTS.index(one["slot"]), part)
        for one in entries
        for part, rating in enumerate(line.ratings[one["task"]])
        if rating == 3
    }
    assert not any((name, date, slot + 1, part) in reds for name, date, slot, part in reds)


def test_the_cases(capsys, cases):
    def solved(name, *flags):
        return rotation(capsys, "solve", cases / "line" / f"{name}.xlsx", "--json", *flags)

    week = "--start-date", "2027-01-04", "--days", 5
    _, result, said = solved("line3", *week)
    assert len(result["entries"]) == 18 * 20 and "Not read" not in said and not result["violations"]
    pairs = {
        (one["worker"], one["task"])
        for one in solved("level_and_expiry", *week, "--qualified-mark", "L, U, O")[1]["entries"]
    }
    assert pairs.isdisjoint({("Ana", "Press"), ("Ben", "Press")})
    assert set(solved("restriction", *week)[1]["assignment"][0]) == {"Pack", None}
    result = solved("lowest_of_three_loads")[1]
    loads = {row[0]: row[1:] for row in values_of(cases / "line/lowest_of_three_loads.xlsx", "Tasks")}
    assert max(sum(loads[task][at] for task in row) for row in result["assignment"] for at in range(3)) == 173
