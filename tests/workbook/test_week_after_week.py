"""Re-plan and Next period say only what is so, and lose nothing."""

import openpyxl
import pytest

from plans import GRID, edit, rotation, values_of, write_xlsx
from rotation_core import Problem, Rules, frontier, replan, solve
from rotation_core.analysis import sweep

SKILLS = [GRID[0], *([name, "x", "x", "x"] for name in ("Ana", "Ben", "Cy", "Dee"))]


def test_days_already_worked_are_neither_judged_nor_changed():
    assert replan(Problem([[1, 1]], 2, priority=[1, 2]), None, [[1, 0]], first_day=1).assignment.tolist() == [
        [1, 0]
    ]
    mended = replan(Problem([[1, 2], [None, 1]], 2), None, [[1, 0], [0, 1]], first_day=1, best_effort=True)
    assert (mended.assignment.tolist(), mended.violations) == ([[1, 0], [0, 1]], ())


def test_days_already_worked_still_count_toward_a_limit():
    mended = replan(Problem([[1, 2], [2, 1]], 4), Rules(max_total=2), [[0] * 4, [1] * 4], first_day=3)
    assert mended.assignment.tolist() == [[0, 0, 0, 1], [1, 1, 1, 0]]


def test_best_effort_takes_the_cheapest_of_those_with_the_fewest_breaches():
    schedule = solve(Problem([[9, 1]], 2, priority=[1, 2]), Rules(max_total=1), best_effort=True)
    assert (schedule.total_cost, len(schedule.violations), schedule.unproven) == (10, 1, None)


def test_best_effort_says_when_its_count_is_not_proven():
    schedule = solve(Problem([[1, 1], [1, 1]], 2), Rules(load=[5, 1], max_load=5), best_effort=True)
    assert schedule.summary().endswith("2 breaches of the rules, not proven the fewest.")


COSTS = [[1, 11, 2, 9], [9, 8, 8, 5], [12, 4, 2, 8], [14, 11, 3, 4]]


def test_a_budget_buys_the_most_rotation_that_it_can():
    points = frontier(Problem(COSTS, 7), Rules(max_rotations=2), limit="max_consecutive", time_limit=200)
    assert next(point.limit for point in points if point.total_cost <= 101) == 5


def test_a_dropped_point_that_was_not_proven_leaves_its_doubt_behind():
    def point(limit, cost, optimal):
        return sweep.FrontierPoint(
            limit=limit, total_cost=cost, baseline_cost=1, optimal=optimal, _build=None
        )

    kept = sweep._undominated([point(4, 102, True), point(5, 102, False), point(6, 99, True)], 1)
    assert [(one.limit, one.optimal) for one in kept] == [(4, False), (6, True)]


@pytest.fixture
def solved(tmp_path, capsys):
    settings = [["Days", 3], ["Slots", "Early, Late"], ["Start date", "2027-01-04"]]
    rotation(
        capsys,
        "solve",
        write_xlsx(tmp_path / "in.xlsx", Skills=SKILLS, Settings=settings),
        "-o",
        path := tmp_path / "one.xlsx",
    )
    return path


def test_a_task_renamed_everywhere_but_in_the_past_is_asked_about(solved, capsys):
    rotation(capsys, "next", solved, "-o", path := solved.with_stem("two"))
    workbook = openpyxl.load_workbook(path)
    for cell in (cell for title in ("Skills", "Schedule") for row in workbook[title] for cell in row):
        cell.value = "Join" if cell.value == "Weld" else cell.value
    workbook.save(path)
    status, _, said = rotation(capsys, "next", path)
    assert status == 2 and '"Weld" is Join' in said.splitlines()[1]
    assert (
        rotation(capsys, "next", path, "--same-as", "Weld = Join", "-o", third := path.with_stem("three"))[0]
        == 0
    )
    assert sum(row.count("Join") for row in values_of(third, "Past days")) == 12
    assert sum(row[4] for row in values_of(third, "Totals")[1:5]) == 12


@pytest.mark.parametrize("typed", ["Wled", "zzz"])
def test_a_slip_on_the_schedule_is_asked_about(solved, capsys, typed):
    edit(solved, "Schedule", C3=typed)
    status, _, said = rotation(capsys, "replan", solved)
    assert status == 2 and said.startswith(f'Schedule, cell C3: there is no task "{typed}"')


def test_someone_who_leaves_keeps_the_slots_that_they_worked(solved, capsys):
    before = values_of(solved, "Schedule")
    edit(solved, "Skills", A2=None, B2=None, C2=None, D2=None)
    status, result, _ = rotation(
        capsys,
        "replan",
        solved,
        "--replan-from",
        "5 Jan Late",
        "--json",
        "-o",
        out := solved.with_stem("out"),
    )
    after = {row[0]: row[1:] for row in values_of(out, "Schedule")}
    assert (status, result["violations"], after["Ana"][3:]) == (0, [], ["(left)"] * 3)
    assert all(
        after[name][:3] == [task if name != "Ana" or task != "(spare)" else "(left)" for task in row[:3]]
        for name, *row in before[2:]
    )
    assert rotation(capsys, "check", out)[0] == rotation(capsys, "next", out)[0] == 0


def test_a_re_plan_asks_when_a_leaver_left(solved, capsys):
    edit(solved, "Skills", A2=None, B2=None, C2=None, D2=None)
    assert "Ana is on the schedule, but no longer in Skills" in rotation(capsys, "replan", solved)[2]
