"""Plans after public requests. See the README beside the files."""

import shutil
from collections import Counter

import numpy as np
import pytest

from plans import edit, rotation, text_of_sheet, values_of


@pytest.fixture
def solved(capsys, cases, tmp_path):
    def solve(name, *flags, **sheets):
        path = shutil.copy(cases / "requests" / f"{name}.xlsx", tmp_path / "in.xlsx")
        for title, cells in sheets.items():
            edit(path, title, **cells)
        status, result, messages = rotation(
            capsys, "solve", path, "-o", tmp_path / "out.xlsx", "--json", *flags
        )
        assert status == 0 and not result["violations"], messages
        return result

    return solve


def turns(result, *tasks):
    return Counter(one["worker"] for one in result["entries"] if not tasks or one["task"] in tasks)


@pytest.mark.slow
def test_lates_are_shared_before_optional_places_are_filled(solved):
    assert list(turns(solved("lates_and_home_days"), "Late").values()) == [8] * 6


@pytest.mark.slow
def test_gaps_are_spread(solved):
    entries = solved("gaps_bunch")["entries"]
    assert len(entries) == 105 and len({(one["day"], one["task"]) for one in entries}) == 84


def test_ranks_are_shared(solved):
    rule = {
        "A1": "Who",
        "B1": "Rule",
        "C1": "Task",
        "D1": "At most",
        "A2": "everyone",
        "B2": "share",
        "C2": "cost",
    }
    result = solved("ranked_rotations", Rules=rule | {"D2": 2})
    assert result["total_cost"] == 50 and result["optimal"]
    assert (
        solved("ranked_rotations", Rules=rule)["total_cost"] >= 50 > solved("ranked_rotations")["total_cost"]
    )


def test_small_jobs_on_top(solved):
    small = ("Waste run", "Wipe-down log", "Night report")
    result = solved("small_jobs_on_top", "--on-top", "; ".join(small))
    assert len(result["entries"]) == 55 and set(turns(result, *small).values()) == {1, 2}
    assert len(turns(result, *small)) == 8 and not set(small) & set(np.ravel(result["assignment"]))


def test_several_chores(solved):
    efforts, borne = {"Dishes": 3, "Bins": 1, "Cook": 5, "Floor": 4, "Cat": 1}, Counter()
    for one in solved("several_chores", Tasks={"C1": "On top", **{f"C{row}": "yes" for row in range(2, 7)}})[
        "entries"
    ]:
        borne[one["worker"]] += efforts[one["task"]]
    assert sorted(borne.values()) == [32, 33, 33]


def test_a_name_listed_twice(capsys, cases, solved):
    _, reading, _ = rotation(capsys, "read", cases / "requests/listed_twice.xlsx", "--json")
    (question,) = reading["questions"]
    assert turns(solved("listed_twice", *question["choices"][0]["flags"])) == {"Ada": 6, "Bo": 3, "Cyd": 3}
    assert set(turns(solved("listed_twice", *question["choices"][1]["flags"])).values()) == {4}


def test_two_days_off_do_not_take_away_a_month(solved, tmp_path):
    result = solved("two_days_off_in_a_month")
    assert "(away)" not in values_of(tmp_path / "out.xlsx", "Schedule")[1]
    if task := result["assignment"][0][1]:
        assert f"Thu 11 Feb: Ada is away from {task}." in text_of_sheet(tmp_path / "out.xlsx", "Summary")


def test_days_that_come_round(solved):
    days = {one["day"] for one in solved("only_first_and_third")["entries"] if one["worker"] == "Ada"}
    assert days and days <= {"2027-01-17", "2027-02-07", "2027-02-21"}
    readers = [one["worker"] for one in solved("every_five_weeks")["entries"]]
    assert readers == (["Ada", "Bo", "Cyd", "Dev", "Eva"] * 3)[:12]
    assert len(solved("list_of_iso_dates", "--time-limit", 3)["entries"]) == 31
