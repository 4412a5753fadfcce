"""Setup by file and at a terminal, and the settings that it fills in."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pytest

from plans import GRID, plan_of, rotation, values_of, write_xlsx
from rotation_core.analysis.spread import evenly
from rotation_core.cli import terminal

NAMES = ["Kwame", "Ines", "Tuva", "Zoran", "Mirela", "Oskar", "Yara"]
SKILLS = [["Name", "Till", "Floor", "Years"], *([name, "x", "x", 12 + at] for at, name in enumerate(NAMES))]


def fill_in(path, *changes, title="Setup"):
    """Each change is a label and the cells beside it. None is a blank line: 1 a task, -1 a person."""
    workbook = openpyxl.load_workbook(path)
    for label, *values in changes:
        rows = [row for row in workbook[title].iter_rows() if row[0].value == label]
        if label is None:
            rows = [row for row in rows if row[3].value == "Add one here"][:: values.pop(0)]
        for cell, value in zip(rows[0][label is not None :], values, strict=False):
            cell.value = value
    workbook.save(path)


@pytest.fixture
def set_up(tmp_path, capsys):
    def write(**sheets):
        assert rotation(capsys, "setup", write_xlsx(tmp_path / "in.xlsx", **sheets))[0] == 0
        return tmp_path / "in-setup.xlsx"

    return write


def solved(capsys, path):
    status, result, said = rotation(capsys, "solve", path, "--json", "-o", out := path.with_name("out.xlsx"))
    assert status == 0, said
    return result, out


def by_label(path, title):
    return {row[0]: row[1:] for row in values_of(path, title)}


def test_its_values_move_to_settings_and_tasks_and_come_back(set_up, capsys):
    form = set_up(Sheet1=SKILLS)
    assert by_label(form, "Setup")["Years"][:3] == [
        "no",
        None,
        "Left out: a fact, by its label.",
    ]
    fill_in(
        form,
        ("Start date", dt.date(2027, 3, 1)),
        ("Days", 4),
        ("Till", "yes", 2),
        ("Floor", "yes", "1 to 3"),
        ("Yara", None),
        ("Rotation", "Not the same task two days running"),
    )
    result, out = solved(capsys, form)
    assert (result["days"][0], len(result["days"]), result["workers"]) == ("Mon 1 Mar", 4, NAMES[:-1])
    assert [day.count("Till") for day in zip(*result["assignment"], strict=True)] == [2] * 4
    assert "Setup" not in openpyxl.load_workbook(out).sheetnames
    assert by_label(out, "Settings")["Most days running on a task"][:2] == [1, "B_m"]
    assert [by_label(out, "Tasks")[task][0] for task in ("Till", "Floor")] == [2, "1 to 3"]
    assert by_label(out, "More settings")["Skip"][0] == "Yara" and "Use" not in by_label(out, "More settings")
    rotation(capsys, "setup", out, "-o", again := out.with_name("again.xlsx"))
    shown = by_label(again, "Setup")
    assert (shown["Days"][0], shown["Floor"][1], shown["Yara"][0]) == (4, "1 to 3", "no")
    fill_in(again, ("Yara", "x"), ("Till", "yes", 3), ("Rotation", "No limit"), ("Start date", None))
    out.unlink()
    result, out = solved(capsys, again)
    assert (result["workers"], result["days"][0]) == (NAMES, "Mon")
    assert rotation(capsys, "read", out, "--json")[1]["headcount"] == [3, 3]
    assert by_label(out, "Settings")["Most days running on a task"][0] is None


def test_it_is_valid_xml(tmp_path, capsys, xml_errors):
    (path := tmp_path / "in.csv").write_text("Name,Till,Floor\nInes,4,1\nTuva,2,3\n")
    assert rotation(capsys, "setup", path)[0] == 0 and xml_errors(tmp_path / "in-setup.xlsx") == []


def test_a_line_that_was_left_out_comes_back_with_a_tick(set_up, capsys):
    form = set_up(Sheet1=[["Name", "Till", "Floor", "Active"], *([name, "x", "x", "x"] for name in NAMES)])
    fill_in(form, ("Active", "yes", 2))
    result, out = solved(capsys, form)
    assert result["tasks"] == ["Till", "Floor", "Active"]
    assert rotation(capsys, "read", out, "--json")[1]["headcount"] == [1, 1, 2]


def test_names_alone_get_their_tasks_and_a_newcomer(set_up, capsys):
    form = set_up(Sheet1=[[name] for name in NAMES[:3]])
    workbook = openpyxl.load_workbook(form)
    next(row[0] for row in workbook["Setup"].iter_rows() if row[0].value == "Duty").value = "Tea"
    workbook.save(form)
    fill_in(
        form,
        (None, 1, "Door", "yes", 2),
        (None, -1, "Ines B"),
        ("Period", "week"),
        ("Days", 4),
        ("Start date", "2027-03-01"),
    )
    result, out = solved(capsys, form)
    assert (result["tasks"], result["workers"][3:], result["days"][1]) == (
        ["Tea", "Door"],
        ["Ines B"],
        "Week of 8 Mar",
    )
    assert values_of(out, "Workers")[1][0] == "Ines B"
    assert rotation(capsys, "next", out, "--json")[1]["days"][0] == "Week of 29 Mar"


def test_none_of_these_leads_to_lists_that_are_typed_in(set_up, capsys):
    form = set_up(Sheet1=[["Product", "North", "South"], ["Bolts", 410, 380], ["Nuts", 220, 260]])
    fill_in(
        form,
        ("Your answer", "None of these: leave out the sheet Sheet1"),
        (None, 1, "Tea"),
        (None, -1, "Ines"),
        (None, -1, "Tuva"),
    )
    result, out = solved(capsys, form)
    assert (result["tasks"], sorted(result["workers"])) == (["Tea"], ["Ines", "Tuva"])
    assert rotation(capsys, "check", out)[0] == 0


def test_any_set_of_marks_can_be_ticked(set_up, capsys):
    marks = ["a1", "zz", "k", "mm"] * 3
    form = set_up(Skills=[["Name", "Till", "Floor"], *zip(NAMES, marks, marks[1:], strict=False)])
    workbook = openpyxl.load_workbook(form)
    for row in workbook["Setup"].iter_rows():
        if row[1].value in ("a1", "zz", "k", "mm"):
            row[2].value = "yes" if row[1].value in ("zz", "mm") else "no"
    workbook.save(form)
    assert rotation(capsys, "read", form, "--json")[1]["allowed"] == ([[0, 1], [1, 0]] * 4)[:7]


@pytest.mark.parametrize(
    ("label", "values"),
    [("Days", ["ten"]), ("Working days", ["often"]), ("Till", ["yes", "lots"]), ("Ines", ["perhaps"])],
)
def test_a_slip_on_it_names_the_cell(set_up, capsys, label, values):
    fill_in(form := set_up(Sheet1=SKILLS), (label, *values))
    row = [one[0] for one in values_of(form, "Setup")].index(label) + 1
    status, _, said = rotation(capsys, "solve", form)
    assert status == 2 and said.startswith(f"Setup, cell {'ABC'[len(values)]}{row}: ")


def test_someone_s_own_sheet_called_setup_is_left_alone(set_up, capsys):
    own = [["Days", 99], ["Machine", "Press 4"]]
    form = set_up(Skills=SKILLS, Setup=own)
    fill_in(form, ("Days", 3), title="Setup (rotation)")
    result, out = solved(capsys, form)
    assert (len(result["days"]), values_of(out, "Setup")) == (3, own)


def test_costs_with_no_limit_get_one_on_setup_and_a_note_without_it(set_up, capsys, tmp_path):
    result, _ = solved(capsys, set_up(Costs=GRID))
    assert all(row[0] != row[1] for row in result["assignment"])
    notes = rotation(capsys, "solve", tmp_path / "in.xlsx", "--days", 3, "--json")[1]["notes"]
    assert any("nobody has to rotate" in note for note in notes)


def test_a_terminal_shows_it_once(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "can_ask", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("2\nmany\n2\n3\n9\n4\n\n10\nYara\n\n"))
    said = rotation(
        capsys, "solve", write_xlsx(tmp_path / "in.xlsx", Sheet1=SKILLS), "-o", out := tmp_path / "out.xlsx"
    )[2]
    assert (
        "7 people for 2 places: 5 spare each day" in said
        and "6 people for 5 places: 1 spare each day" in said
    )
    read = rotation(capsys, "read", out, "--json")[1]
    assert (len(read["dates"]), read["headcount"], len(read["workers"])) == (3, [4, 1], 6)
    assert "Setup" not in rotation(capsys, "solve", out)[2]


def test_a_script_gets_its_one_day_with_a_warning_until_it_gives_headcounts(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Sheet1=SKILLS)
    result = rotation(capsys, "solve", path, "--json")[1]
    assert result["days"] == ["Day 1"] and "7 people for 2 places, so 5 are spare" in result["notes"][-1]
    result = rotation(capsys, "solve", path, "--json", "--headcount", "Till=3; floor=2")[1]
    assert sum(row != [None] for row in result["assignment"]) == 5 and "spare" not in str(result["notes"])
    assert 'Did you mean "Till"' in rotation(capsys, "solve", path, "--headcount", "Til=3")[2]


def test_everyone_is_spread_evenly_and_can_still_alternate(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Sheet1=SKILLS, Absences=[["Name", "Day"], ["Ines", 3]])
    result = rotation(
        capsys, "solve", path, "--json", "--headcount", "everyone", "--days", 3, "--max-consecutive", 1
    )[1]
    days = list(zip(*result["assignment"], strict=True))
    assert [sorted([day.count("Till"), day.count("Floor")]) for day in days] == [[3, 4], [3, 4], [3, 3]]


@pytest.mark.parametrize("seed", range(40))
def test_the_spread_is_as_even_as_any(seed):
    able = np.random.default_rng(seed).random((6, 3)) < 0.45
    options = [np.flatnonzero(row) for row in able if row.any()]
    every = np.array(np.meshgrid(*options)).reshape(len(options), -1).T
    counts = {tuple(np.bincount(one, minlength=3)) for one in every}
    assert tuple(found := evenly(able)) in counts and (found**2).sum() == min(
        np.square(one).sum() for one in counts
    )


@pytest.mark.parametrize(
    ("period", "days", "away"),
    [
        ("week", ("Week of 1 Mar", "Week of 8 Mar"), [False, True]),
        ("month", ("March 2027", "April 2027"), [True, False]),
    ],
)
def test_a_period_may_be_a_week_or_a_month(period, days, away):
    settings = {"period": period, "days": 2, "start_date": "2027-03-01"}
    leave = [["Name", "From", "To"], ["Kwame", "2027-03-08", "2027-03-19"]]
    problem = plan_of(settings, Skills=SKILLS, Absences=leave).problem
    assert (problem.days, problem.unit, problem.absent[0].tolist()) == (days, period, away)
