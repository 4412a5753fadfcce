"""A real floor's inputs, from their sheets to the schedule and the summary."""

import datetime as dt
from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import openpyxl
import pytest

from plans import GRID, edit, plan_of, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.jobs import solve_plan
from rotation_core.workbook.pages.page import ALERT
from rotation_core.workbook.pages.schedule import task_names


@pytest.fixture
def solved(tmp_path):
    def solve(settings, **sheets):
        solve_workbook(write_xlsx(tmp_path / "in.xlsx", **sheets), tmp_path / "out.xlsx", **settings)
        return tmp_path / "out.xlsx"

    return solve


def rows(settings, **sheets):
    return task_names(solve_plan(plan_of(settings, **{"Costs": GRID} | sheets)).schedule)


def marked(path):
    sheet = openpyxl.load_workbook(path)["Schedule"]
    boxed = (cell for row in sheet.rows for cell in row if cell.border.top and cell.border.top.color)
    return {cell.coordinate for cell in boxed if cell.border.top.color.rgb.endswith(ALERT)}


def test_skills_alone_give_even_and_interleaved_shares(solved):
    out = solved({"days": 28}, Skills=[["Worker", *"ABCD"], *([f"P{at}", *"xxxx"] for at in range(7))])
    for row in values_of(out, "Schedule")[1:]:
        assert Counter(row[1:]) == {"A": 4, "B": 4, "C": 4, "D": 4, "(spare)": 12}
        assert max(len(list(run)) for _, run in groupby(row)) <= 2
    assert "P6 4 4 4 4 12" in text_of_sheet(out, "Summary") and "%" not in text_of_sheet(out, "Summary")


def test_skills_beside_costs_bar_pairs():
    skills = [["Worker", "Pack", "Weld", "Cut"], ["Cy", *"xxx"], ["Ben", *"xxx"], ["Ana", "x", "x"]]
    assert rows({}, Skills=skills) == [["Weld"], ["Cut"], ["Pack"]]


def test_priority_decides_which_place_stays_empty_and_it_is_shown(solved):
    tasks = [["Task", "Priority"], ["Cut", 3], ["Weld", 1], ["Pack", 2]]
    out = solved({"days": 2}, Costs=GRID, Tasks=tasks, Absences=[["Worker", "Day"], ["Ben", 2]])
    assert [row[2] for row in values_of(out, "Schedule")] == ["Day 2", "Weld", "(away)", "Pack", "Cut"]
    assert values_of(out, "By task")[1] == ["Cut", "Ana", "(empty)"]
    assert "Unstaffed places Day 2: Cut." in text_of_sheet(out, "Summary")


def test_headcounts_by_day_as_a_list_or_a_grid():
    listed = [["Task", "Headcount", "From"], ["Cut", 0, 2], ["Weld", 2, 2]]
    for sheet in (listed, [["Task", "Day 1", "Day 2"], ["Cut", 1, "closed"], ["Weld", None, 2]]):
        assert rows({"days": 2}, Headcount=sheet) == [["Cut", "Weld"], ["Weld", "Weld"], ["Pack", "Pack"]]


def test_periods_follow_the_working_days_and_slots():
    settings = {"days": 2, "start_date": dt.date(2027, 1, 8), "working_days": "Mon, Fri", "slots": "AM, PM"}
    plan = plan_of(settings, Costs=GRID)
    assert plan.problem.days == ("Fri 8 Jan AM", "Fri 8 Jan PM", "Mon 11 Jan AM", "Mon 11 Jan PM")
    assert plan.rules.shift_length == 2


def test_pins_history_and_limits_for_one_worker():
    assert rows({"days": 2}, Pins=[["Worker", "Task", "Day"], ["Ana", "Pack", 2]])[0] == ["Cut", "Pack"]
    assert rows({"days": 1, "days_of_rotation": 1}, History=[["Worker", "Fri"], ["Ana", "Cut"]])[0] == [
        "Weld"
    ]
    assert rows({"days": 2}, Workers=[["Worker", "T_m"], ["Cy", 1]])[0] == ["Cut", "Cut"]


def test_the_next_period_does_not_repeat_the_last_day(solved, capsys):
    out = solved({"days": 5, "days_of_rotation": 1, "start_date": "2027-01-04"}, Costs=GRID)
    assert rotation(capsys, "next", out, "-o", following := out.with_stem("next"))[0] == 0
    (_, *old), (days, *new) = values_of(out, "Schedule"), values_of(following, "Schedule")
    assert days[1] == "Mon 11 Jan" and all(a[-1] != b[1] for a, b in zip(old, new, strict=True))
    assert values_of(following, "Past days")[1:4] == old
    assert rotation(capsys, "check", following)[0] == 0


def test_a_re_plan_changes_little_and_highlights_it(solved, capsys):
    out = solved({"days": 4}, Costs=[*GRID, ["Di", 9, 9, 9]])
    edit(out, "Absences", A1="Worker", B1="Day", A2="Cy", B2=3)
    assert rotation(capsys, "check", out)[0] == 1
    _, _, message = rotation(capsys, "replan", out, "-o", mended := out.with_stem("mended"))
    assert "2 changes from Day 3 on, the fewest possible" in message
    assert marked(mended) == {"D4", "D5"}
    assert values_of(mended, "Schedule")[4][1:] == ["(spare)", "(spare)", "Pack", "(spare)"]


def test_a_re_plan_does_not_put_back_someone_typed_in_as_sick(solved, capsys):
    edit(out := solved({"days": 2}, Costs=GRID), "Schedule", C2="sick")
    status, _, message = rotation(capsys, "replan", out)
    assert status == 2 and "cell C2: Ana is away here, but not on the Absences sheet" in message


def test_the_next_period_drops_a_leaver_and_the_old_re_plan_day(solved, capsys):
    out = solved({"days": 2}, Costs=[*GRID, ["Di", 9, 9, 9]])
    edit(out, "Costs", A5=None, B5=None, C5=None, D5=None)
    edit(out, "Settings", A20="Replan from", B20=2)
    status, _, message = rotation(capsys, "next", out, "-o", following := out.with_stem("next"))
    assert status == 0 and "Di is no longer in Costs" in message
    rows = [row[:2] for sheet in openpyxl.load_workbook(following) for row in sheet.values]
    assert ("Days", 2) in rows and ("Replan from", 2) not in rows


def test_the_summary_lists_weak_spots(solved):
    out = solved(
        {"days": 2}, Skills=[["Worker", "Cut", "Weld"], ["Ana", "x", "x"], ["Ben", "x"], ["Cy", "x"]]
    )
    summary = text_of_sheet(out, "Summary")
    assert "Weld is left short without Ana (every day)" in summary and "Cut is left" not in summary


@pytest.mark.slow
def test_a_week_of_slots_with_a_post_that_only_four_can_do(tmp_path, capsys):
    able = np.random.default_rng(1).random((28, 24)) < 0.5
    able[:, 0] = np.arange(28) < 4
    skills = [["Worker", "Crane", *(f"Post {at}" for at in range(1, 24))]]
    skills += [[f"P{at}", *("x" if one else None for one in row)] for at, row in enumerate(able)]
    settings = [["Days", 5], ["Start date", dt.date(2027, 1, 4)], ["Slots", 4], ["Max per shift", 1]]
    path = write_xlsx(tmp_path / "week.xlsx", Skills=skills, Settings=settings)
    status, result, _ = rotation(capsys, "solve", path, "--json")
    assert (status, result["violations"]) == (0, [])
    assert [row.count("Crane") for row in result["assignment"][:5]] == [5, 5, 5, 5, 0]
    edit(path, "Absences", A1="Worker", B1="Date", A2="P1", B2="6 Jan")
    status, _, message = rotation(capsys, "solve", path)
    assert status == 3 and all(part in message for part in ("Wed 6 Jan", "Crane", "only P0, P2 and P3"))
    result = rotation(capsys, "solve", path, "--json", "--best-effort", "-o", out := tmp_path / "out.xlsx")[1]
    assert [one["task"] for one in result["violations"]] == ["Crane"] and len(marked(out)) == 1
    assert result["assignment"][1][8:12] == [None] * 4


@pytest.mark.parametrize(
    ("settings", "sheets"),
    [
        ({}, {"Moves": [["Task", "Cut", "Weld", "Pack"], ["Weld", None, None, "no"], ["Pack", None, "no"]]}),
        ({"no_move_within": "Heavy"}, {"Tasks": [["Task", "Group"], ["Weld", "heavy"], ["Pack", "heavy"]]}),
    ],
)
def test_moves_are_barred_by_a_matrix_or_by_group(settings, sheets):
    def moves(settings, **sheets):
        grid = [*GRID, ["Di", 20, 20, 20]]
        found = rows({"days": 3, "days_of_rotation": 1} | settings, Costs=grid, **sheets)
        return {frozenset(move) for row in found for move in pairwise(row)}

    assert {"Weld", "Pack"} in moves({}) and {"Weld", "Pack"} not in moves(settings, **sheets)


def test_a_cost_or_a_skill_changes_from_a_day_on():
    changes = [
        ["Worker", "Task", "Cost or qualified", "From"],
        ["Ana", "Cut", "yes", 2],
        ["Ana", "Cut", 50, 4],
    ]
    skills = [GRID[0], ["Ana", None, "x", "x"], ["Ben", *"xxx"], ["Cy", *"xxx"]]
    assert rows({"days": 5}, Skills=skills, Changes=changes)[0] == ["Weld", "Cut", "Cut", "Weld", "Weld"]


@pytest.mark.parametrize("budget", [38, "55%"])
def test_a_budget_buys_the_most_rotation_and_is_marked_on_the_chart(solved, budget):
    out = solved({"days": 4, "budget": budget}, Costs=GRID)
    assert "buys T_m = 3, proven" in text_of_sheet(out, "Summary")
    assert [row[:3] for row in values_of(out, "Trade-off")[-3:]] == [
        [2, 50, None],
        [3, 37, 37],
        [4, 24, None],
    ]


def test_noise_gives_each_worker_s_dose_or_the_lowest_limit_that_works(solved, capsys):
    tasks = [["Task", "Noise (dBA)"], ["Cut", "95 dBA"], ["Weld", 90], ["Pack", 70]]
    out = solved({"days": 1, "slots": 2, "hours": 4, "noise_standard": "osha"}, Costs=GRID, Tasks=tasks)
    assert [row[1:3] for row in values_of(out, "Load")[-3:]] == [[100, 100]] * 3
    status, _, message = rotation(capsys, "solve", out, "--max-load", 60)
    assert status == 3 and "100 is the lowest that works" in message
