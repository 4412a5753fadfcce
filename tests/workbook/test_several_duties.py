"""A rota in which people hold two duties at once, from its first plan to its third."""

import csv
import datetime as dt
from collections import Counter

import pytest

from plans import edit, rotation, text_of_sheet, values_of, write_xlsx

PEOPLE = ["Ana Diaz", "Ben Okafor", "Cy Lund"]
SUNDAYS = [dt.datetime(2027, 1, 3) + dt.timedelta(weeks=week) for week in range(6)]
DUTIES = ["Reader", "Door", "Sound", "Tea"]
IN_THE_CELLS = ("--people", "in the cells")


def crew(week):
    return [PEOPLE[(week + at) % 3] for at in (0, 1, 2, week // 3)]


LAYOUTS = {
    "duties across": [["Date", *DUTIES], *([day, *crew(week)] for week, day in enumerate(SUNDAYS))],
    "a list": [
        ["Date", "Duty", "Name"],
        *([day, *pair] for week, day in enumerate(SUNDAYS) for pair in zip(DUTIES, crew(week), strict=True)),
    ],
    "people down": [
        ["Name", *SUNDAYS],
        *(
            [
                name,
                *(
                    ", ".join(d for d, one in zip(DUTIES, crew(week), strict=True) if one == name)
                    for week in range(6)
                ),
            ]
            for name in PEOPLE
        ),
    ],
}


def run(capsys, command, source, *flags):
    output = source.with_stem(source.stem + "x")
    status, result, messages = rotation(capsys, command, source, "-o", output, "--json", *flags)
    assert status == 0, messages
    return output, result


def duties(result):
    return {(one["day"], one["task"], one["worker"]) for one in result["entries"]}


@pytest.fixture
def planned(capsys, tmp_path):
    return run(capsys, "solve", write_xlsx(tmp_path / "r.xlsx", Rota=LAYOUTS["duties across"]), *IN_THE_CELLS)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_duty_is_planned_kept_and_counted(capsys, tmp_path, layout):
    flags = IN_THE_CELLS * (layout == "duties across")
    path, result = run(capsys, "solve", write_xlsx(tmp_path / "r.xlsx", Rota=LAYOUTS[layout]), *flags)
    assert not any("not in your own layout" in note for note in result["notes"])
    assert [row[-3] for row in values_of(path, "Tasks") if row[0] == "Tea"] == ["yes"]
    worked = Counter(name for week in range(6) for name in crew(week))
    for _ in range(2):
        assert len(duties(result)) == 24 and duties(run(capsys, "check", path)[1]) == duties(result)
        worked.update(one["worker"] for one in result["entries"])
        path, result = run(capsys, "next", path)
    assert {row[0]: sum(row[3:]) for row in values_of(path, "Totals")[1:4]} == worked
    worked.update(one["worker"] for one in result["entries"])
    assert {
        one["worker"]: sum(one["tasks"].values()) for one in run(capsys, "report", path)[1]["people"]
    } == worked
    assert set(worked.values()) == {32}


def test_a_swap_of_a_duty_on_top_counts(capsys, planned):
    path, result = planned
    _, first, *_ = values_of(path, "New rota")
    other = next(name for name in PEOPLE if name != first[4])
    edit(path, "New rota", E2=other)
    day = first[0].date().isoformat()
    assert duties(run(capsys, "check", path)[1]) ^ duties(result) == {
        (day, "Tea", first[4]),
        (day, "Tea", other),
    }


def test_two_duties_that_exclude_each_other_are_a_breach(capsys, planned):
    path, _ = planned
    edit(path, "New rota", B2=values_of(path, "New rota")[1][2])
    status, result, _ = rotation(capsys, "check", path, "--json")
    assert status == 1 and "on_top" in {one["rule"] for one in result["violations"]}
    assert not run(capsys, "replan", path)[1]["violations"]


def test_a_replan_hands_over_both_duties(capsys, planned):
    path, result = planned
    day, _, name = min(duty for duty in duties(result) if duty[1] == "Tea")
    edit(path, "Absences", A1="Worker", B1="From", A2=name, B2=day)
    path, after = run(capsys, "replan", path)
    assert {duty[0] for duty in duties(after) ^ duties(result)} == {day}
    assert (day, name) not in {(duty[0], duty[2]) for duty in duties(after)}
    assert " + Tea to (away)" in text_of_sheet(path, "Summary")


def test_slips_and_the_export_have_every_duty(capsys, planned, tmp_path):
    path, result = planned
    assert text_of_sheet(run(capsys, "print", path)[0], "Slips").count("Tea") == 6
    rotation(capsys, "export", path, "-o", tmp_path / "out")
    rows = csv.DictReader(next(tmp_path.glob("out/*.csv")).read_text("utf-8-sig").splitlines())
    assert {(row["Date"], row["Task"], row["Worker"]) for row in rows} == duties(result)


def test_a_script_gets_nothing_on_top_that_it_can_do_without(capsys, tmp_path):
    path = write_xlsx(tmp_path / "r.xlsx", Rota=LAYOUTS["duties across"])
    flags = ("--newcomers", "Dee Roy", *IN_THE_CELLS)
    _, result = run(capsys, "solve", path, *flags)
    assert max(Counter((one["day"], one["worker"]) for one in result["entries"]).values()) == 1
    assert any("To allow two, set On top" in note for note in result["notes"])
    rotation(capsys, "setup", path, "-o", tmp_path / "setup.xlsx", *flags)
    assert ["On top", "Tea"] in [row[:2] for row in values_of(tmp_path / "setup.xlsx", "Setup")]


def test_a_misspelt_task_on_top_is_refused(capsys, planned):
    status, _, messages = rotation(capsys, "solve", planned[0], "--on-top", "Tee")
    assert status == 2 and 'Did you mean "Tea"?' in messages
