"""Setup and last month's rota, by button."""

import datetime as dt

import pytest

from plans import ROTAS
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.files import read_file

LISTS = [["People", "Tasks"], ["Ana", "Cut"], ["Ben", "Weld"], ["Cy", None], ["Dee", None], ["Eli", None]]
ROTA = [["Date", "Till", "Floor"]] + [
    [dt.datetime(2027, 3, 1 + day), *names]
    for day, names in enumerate([["Ana", "Ben"], ["Cy", "Ana"], ["Ben", "Cy"], ["Ana", "Ben"], ["Ana", "Cy"]])
]


def starting_from(live, rows, title="Sheet1"):
    workbook = live()
    workbook.type(title, "A1", rows)
    return workbook


def fill_in(workbook, label, column, value, title="Setup"):
    row = [cells[0] for cells in workbook.rows(title)].index(label) + 1
    workbook.type(title, f"{column}{row}", value)


def the_sum(workbook):
    return workbook.cells("Setup", "B3").String


def test_the_sum_follows_what_is_typed_and_the_plan_follows_the_sum(live):
    workbook = starting_from(live, LISTS)
    assert "look over the Setup sheet" in workbook.press("solve")
    assert the_sum(workbook) == "5 people for 2 places: 3 spare each day"
    fill_in(workbook, "Cut", "C", "2 to 12")
    assert the_sum(workbook) == "5 people for 13 places: 8 empty each day"
    fill_in(workbook, "Use everyone", "B", "yes")
    assert the_sum(workbook) == "5 people, all of whom work each day"
    fill_in(workbook, "Use everyone", "B", "no")
    fill_in(workbook, "Cut", "C", 3)
    fill_in(workbook, "Eli", "B", "no")
    assert the_sum(workbook) == "4 people for 4 places: 0 spare each day"
    workbook.press("solve")
    assert "Setup" not in workbook.titles and workbook.rows("Sheet1") == LISTS
    assert sorted(row[1] for row in workbook.rows("Schedule")[1:]) == ["Cut", "Cut", "Cut", "Weld"]
    assert workbook.press("solve") == ""
    workbook.press("set_up")
    assert the_sum(workbook) == "4 people for 4 places: 0 spare each day"


@pytest.mark.slow
def test_set_up_changes_a_plan_that_has_its_days(live):
    workbook = live()
    workbook.press("floor_example")
    workbook.press("set_up")
    fill_in(workbook, "Days", "B", 3)
    workbook.press("solve")
    assert (workbook.rows("Settings")[1][:2], len(workbook.rows("Schedule")[0])) == (["Days", 3], 1 + 3 * 4)


@pytest.mark.slow
def test_someone_s_own_sheet_called_setup_is_left_alone(live):
    workbook = starting_from(live, LISTS)
    workbook.type("Setup", "A1", "Switch on the press first")
    workbook.press("solve")
    fill_in(workbook, "Days", "B", 2, "Setup (rotation)")
    workbook.press("solve")
    assert workbook.rows("Setup") == [["Switch on the press first"]]
    assert len(workbook.rows("Schedule")[0]) == 3


@pytest.mark.slow
def test_a_rota_is_checked_as_it_stands_and_then_carried_on(live):
    workbook = starting_from(live, ROTA)
    assert workbook.press("check").startswith("The schedule keeps every rule")
    assert workbook.rows("Checked schedule")[1] == ["Ana", "Till", "Floor", "(spare)", "Till", "Till"]
    workbook.press("next_period")
    assert workbook.rows("Schedule")[0][1] == "Mon 8 Mar"
    assert workbook.rows("New rota")[0] == ROTA[0]
    workbook.press("next_period")
    assert workbook.rows("Schedule")[0][1] == "Mon 15 Mar"
    assert workbook.rows("Sheet1") == ROTA


@pytest.mark.slow
@pytest.mark.parametrize("name", ROTAS)
def test_solve_leads_from_each_rota_to_the_next(live, cases, name):
    book = read_file(cases / "starts" / name)
    plan, workbook = propose(book).plan, live(cases / "starts" / name)
    assert "look over the Setup sheet" in workbook.press("solve")
    workbook.press("solve")
    assert "New rota" in workbook.titles
    schedule = workbook.rows("Schedule")
    assert [day[:3] for day in schedule[0][1:]] == [day[:3] for day in plan.problem.days]
    assert [row[0] for row in schedule[1:]] == list(plan.problem.workers)
    assert workbook.press("check").startswith("The schedule keeps every rule")
