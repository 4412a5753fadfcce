"""Workbooks that a release saved open whole. The files are never written again."""

from pathlib import Path

import pytest

from plans import values_of
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.jobs import check_plan, next_plan
from rotation_core.workbook.offline import run_on_file
from rotation_core.workbook.ownership import KEPT, digest_of, tags_in
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.files import read_file

FOLDER = Path(__file__).with_name("released")


def opened(name):
    book = read_file(FOLDER / name)
    plan, tags = read_plan(book), [tag for tag in tags_in(book.names) if tag.role != KEPT]
    assert len(tags) >= 3 and all(tag.digest == digest_of(book.load(tag.title)) for tag in tags)
    schedule = check_plan(plan).schedule
    assert schedule.violations == ()
    return plan.problem, plan.rules, schedule


def test_costs_and_limits():
    problem, rules, schedule = opened("0.1.0-model-3.xlsx")
    assert (problem.shape, schedule.baseline_cost) == ((6, 6, 10), 6850)
    assert (rules.max_consecutive, rules.max_total) == ((2, 1, 2, 2, 2, 2), (4, 4, 4, 4, 4, 3))


def test_a_shop_floor():
    problem, _, _ = opened("0.1.0-shop-floor.xlsx")
    assert (problem.days[0], problem.pinned, problem.priority.tolist()) == (
        "Mon 4 Jan",
        ((2, 0, 1),),
        [2, 1, 2, 1, 3],
    )
    assert (problem.absent.sum(), problem.headcount.sum()) == (8, 60)


def test_noise_and_history():
    problem, rules, _ = opened("0.1.0-noise-next.xlsx")
    assert (problem.history.shape, rules.shift_length, rules.max_load) == ((6, 8), 4, 85)
    assert rules.load[:2] == pytest.approx([50, 28.717], abs=0.001)


def test_someone_s_own_sheet_with_its_answers_and_leave():
    problem, _, _ = opened("0.2.0-own-sheet.xlsx")
    assert (problem.shape, problem.workers[2], problem.absent[2].tolist()) == (
        (5, 3, 5),
        "Chen",
        [0, 1, 1, 0, 0],
    )
    assert (problem.costs == 0).sum(axis=1).tolist() == [2, 1, 3, 1, 1]


def test_rules_teams_and_totals():
    problem, rules, schedule = opened("0.2.0-rules-next.xlsx")
    assert [(row.keyword, row.weight) for row in rules.rows] == [
        ("with", None),
        ("total", None),
        ("total", 1),
    ]
    assert (rules.rows[0].partners, rules.turns, rules.draw, schedule.unmet) == ((0, 1), "equal", 3, ())
    assert (problem.days[0], problem.totals.worked.sum(), problem.history.shape) == (
        "Mon 18 Jan",
        60,
        (7, 10),
    )


def test_days_headed_over_their_slots_and_several_loads():
    problem, rules, _ = opened("0.2.0-slots-print.xlsx")
    assert (problem.shape, problem.days[5]) == ((7, 6, 12), "Tue 5 Jan 08:00")
    assert [(row.name, row.loads[0]) for row in rules.rows[2:]] == [("back", 8), ("shoulder", 2)]


def test_a_rota_on_their_own_schedule_sheet_two_periods_on():
    problem, _, _ = opened("0.3.0-rota-next.xlsx")
    assert (problem.days[:2], problem.history.shape) == (("Sat 30 Jan", "Sat 6 Feb"), (8, 12))
    assert (problem.headcount[:, 0].tolist(), problem.totals.worked.sum()) == ([1, 2, 1], 48)


def test_two_lists_with_setup_waiting():
    problem = solve_workbook(FOLDER / "0.3.0-setup.xlsx").problem
    assert (problem.shape, problem.days[0]) == ((6, 3, 4), "Mon 4 Jan")
    assert problem.headcount[:, 0].tolist() == [1, 2, 1]


def test_a_ward_with_nights_weekends_and_hours():
    problem, rules, schedule = opened("0.3.0-ward-rules.xlsx")
    after, weeks, meet, moves, load, share, order, people, wish = rules.rows
    assert (after.then, weeks.per, weeks.when, meet.partners) == ((2, -1), 2, (6, 13), (3,))
    assert (moves.keyword, load.at_least, share.at_most, share.loads) == ("moves", 30, 30, (8, 7.5, 10))
    assert (order.tasks, people.per, wish.when) == (((0, 1), -1, 2, -1), "week", (5, 6))
    assert problem.open_start and schedule.unmet == ()
    assert (problem.min_headcount[0, 0], problem.headcount[0, 0]) == (1, 2)


def test_a_new_rota_with_duties_on_top_and_habits():
    problem, rules, schedule = opened("0.4.0-new-rota-on-top.xlsx")
    assert (problem.days[0], problem.history.shape) == ("Sun 28 Mar", (8, 29))
    assert (problem.on_top.tolist(), rules.few_visits) == ([False, False, True], True)
    assert (len(problem.past_further), len(schedule.further), problem.totals.worked.sum()) == (29, 13, 87)
    assert [row.keyword for row in rules.rows].count("together") == 4 and schedule.unmet == ()


def test_a_rota_with_its_habits_waiting_on_setup():
    schedule = solve_workbook(FOLDER / "0.4.0-setup-habits.xlsx")
    assert (schedule.problem.days[0], len(schedule.rules.rows), schedule.unmet) == ("Sun 27 Dec", 7, ())


def test_a_rolling_pattern_goes_on(tmp_path):
    problem, rules, _ = opened(name := "0.4.0-rolling-pattern.xlsx")
    assert (rules.cycle, problem.days[0], problem.absent.sum()) == ("roll", "Mon 11 Jan", 1)
    run_on_file(next_plan, FOLDER / name, following := tmp_path / "next.xlsx", {})
    rows, later = (
        [row[1:8] for row in values_of(path, "Pattern") if row[0] in problem.workers]
        for path in (FOLDER / name, following)
    )
    assert len(rows) == 5 and later == [*rows[1:], rows[0]]


def test_a_line_with_expiry_dates_learners_and_a_report():
    problem, rules, _ = opened("0.4.0-line-report.xlsx")
    assert (problem.days[0], problem.history.shape) == ("Mon 11 Jan 06:00", (8, 20))
    assert problem.learning == ((0, 3), (1, 2), (2, 4), (4, 1))
    assert [row.keyword for row in rules.rows] == ["running", "running", "running", "total"]
