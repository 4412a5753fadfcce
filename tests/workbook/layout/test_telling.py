"""What is told binds: by a flag, on Setup, at a terminal and on the Layout sheet."""

import datetime as dt
import io
import json

import openpyxl
import pytest

from plans import GRID, edit, rotation, values_of, write_xlsx
from rotation_core.cli import terminal
from rotation_core.workbook import solve_workbook
from told_tables import read

DAYS = [dt.datetime(2027, 3, day) for day in (1, 2, 3, 4, 5)]
ROTA = [
    ["Duty", *DAYS],
    ["Door", "Ines", "Tuva", "Kwame", "Ines", "Zoran"],
    ["Tea", "Kwame", "Ines", "Zoran", "Tuva", "Kwame"],
    ["Key", "Oskar", "Oskar", "Yara", "Oskar", "Yara"],
]
TOLD = {
    "holds": "rota",
    "sheets": ["Plan"],
    "people": None,
    "tasks": "A2:A3",
    "dates": "B1:F1",
    "cells": "B2:F3",
}


def layout(words=None, **changes):
    return {"tables": [TOLD | changes], "words": words or {}}


def test_ranges_and_words_outrank_the_guess():
    found = read({"Plan": ROTA}, layout=layout({"Zoran": "= Ines", "Tuva": "nothing"}))
    assert (found["workers"], found["tasks"]) == (["Ines", "Kwame"], ["Door", "Tea"])
    assert found["entries"][0] == {
        "worker": "Ines",
        "task": "Door",
        "day": "2027-03-01",
        "slot": None,
        "cell": "Plan!B2",
    }
    assert len(found["entries"]) == 8


def test_only_what_is_left_out_is_guessed():
    found = read({"Plan": ROTA}, layout={"tables": [{"tasks": "A2:A3"}]})
    assert (found["tasks"], len(found["entries"])) == (["Door", "Tea"], 10)


def test_blocks_that_repeat_take_one_range_and_any_heading_is_a_period():
    later = [["Duty", *(day + dt.timedelta(7) for day in DAYS)], *ROTA[1:3]]
    found = read({"Plan": [*ROTA[:3], [], *later]}, layout=layout(tasks="A2:A7", cells="B2:F7"))
    assert (len(found["entries"]), found["entries"][-1]["day"]) == (20, "2027-03-12")
    sprints = [["Duty", *(f"Sprint {number}" for number in range(4, 9))], *ROTA[1:]]
    assert read({"Plan": sprints}, layout=layout())["entries"][1]["day"] == "Sprint 5"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cells": "B2-F3"}, 'Cells "B2-F3" is not a range'),
        ({"cells": "#REF!"}, "points at cells that have been deleted"),
        ({"tasks": "A200:A300"}, "Tasks A200:A300 is outside Plan, which ends at F4"),
        ({"cells": "B2:XFD1048576"}, "is far larger than any table"),
        ({"sheets": ["Plans"]}, 'Did you mean "Plan"?'),
        ({"keep": "half"}, "Keep must be all"),
        ({"first_date": "2027-04-09"}, "does not fit the first heading"),
        ({"cels": "B2"}, 'Did you mean "cells"?'),
    ],
)
def test_a_bad_part_is_named(tmp_path, capsys, changes, said):
    (told := tmp_path / "layout.json").write_text(json.dumps(layout(**changes)))
    status, _, messages = rotation(
        capsys, "solve", write_xlsx(tmp_path / "in.xlsx", Plan=ROTA), "--layout", told
    )
    assert status == 2 and said in messages


@pytest.mark.parametrize(
    ("sheets", "flags", "status", "said"),
    [
        ({"Sheet1": GRID}, ["--table", "rota"], 2, "Table holds says rota, but no such table"),
        ({"Costs": GRID}, ["--table", "leave"], 2, "Table holds says leave, but no such table"),
        ({"Plan": ROTA}, ["--min-level", 2], 2, "no people were found"),
        ({"Plan": ROTA}, ["--skip", "Zelda"], 0, 'Skip names "Zelda", which is not in the workbook'),
        ({"Plan": ROTA}, ["--tasks-in", "Post"], 0, "Tasks in was not used"),
        ({"Costs": GRID}, ["--away-mark", "u"], 0, "Away mark was not used"),
    ],
)
def test_a_flag_is_obeyed_or_refused_with_the_reason(tmp_path, capsys, sheets, flags, status, said):
    result = rotation(capsys, "solve", write_xlsx(tmp_path / "in.xlsx", **sheets), "--json", *flags)
    assert result[0] == status and said in result[2]


@pytest.fixture
def solved(tmp_path):
    solve_workbook(
        write_xlsx(tmp_path / "in.xlsx", Plan=ROTA),
        out := tmp_path / "out.xlsx",
        layout=layout({"Zoran": "= Ines"}),
    )
    return out


def changed(path, change):
    workbook = openpyxl.load_workbook(path)
    change(workbook)
    workbook.save(path)


def test_solve_saves_the_layout_and_it_follows_the_sheet(solved, capsys):
    def rearrange(workbook):
        sheet = workbook["Plan"]
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet.insert_rows(5)
        sheet["B1"], sheet["B5"], sheet["C5"] = "Hall rota", "Bell", "Mirela"
        sheet["H3"], sheet["H4"] = dt.datetime(2027, 2, 26), "Tuva"
        sheet.title = "Spring"

    assert values_of(solved, "Layout")[1][:6] == ["Plan", "rota", "none", "A2:A3", "B1:F1", "B2:F3"]
    changed(solved, lambda workbook: setattr(workbook["Plan"], "title", "Spring"))
    assert rotation(capsys, "read", solved, "--json")[1]["layout"]["tables"][0]["sheets"] == ["Spring"]
    changed(solved, lambda workbook: setattr(workbook["Spring"], "title", "Plan"))
    changed(solved, lambda workbook: (rearrange(workbook), setattr(workbook["Spring"], "title", "Plan")))
    found = rotation(capsys, "read", solved, "--json")[1]
    assert (found["tasks"], found["workers"]) == (
        ["Door", "Bell", "Tea"],
        ["Ines", "Tuva", "Kwame", "Mirela"],
    )
    assert found["layout"]["tables"][0]["cells"] == "C4:H6"


def test_the_layout_sheet_can_be_typed_on(solved, capsys):
    edit(solved, "Layout", D2="A2:A4", F2="B2:F4", A6="Yara", B6="same as Oskar")
    found = rotation(capsys, "read", solved, "--json")[1]
    assert (found["tasks"][-1], found["workers"][-1]) == ("Key", "Oskar")
    edit(solved, "Layout", F2="B2:")
    assert "Layout, cell F2: Cells" in rotation(capsys, "solve", solved)[2]


def test_new_rows_beside_a_told_table_are_said(solved, capsys):
    edit(solved, "Plan", A7="Bell", B7="Mirela")
    assert "row 7 is new, and outside the Layout" in rotation(capsys, "solve", solved, "--json")[2]


def test_someone_s_own_sheet_called_layout_stays_theirs(tmp_path, capsys):
    floor_plan = [["Door", "Stage"], ["Bar", "Stairs"]]
    rotation(
        capsys,
        "solve",
        write_xlsx(tmp_path / "in.xlsx", Plan=ROTA, Layout=floor_plan),
        "-o",
        out := tmp_path / "out.xlsx",
    )
    assert rotation(capsys, "next", out, "-o", again := tmp_path / "again.xlsx")[0] == 0
    assert values_of(again, "Layout") == floor_plan and values_of(again, "Layout (rotation)")[1][0] == "Plan"


def typed_on_setup(path, label, **by_column):
    row = [cells[0] for cells in values_of(path, "Setup")].index(label) + 1
    edit(path, "Setup", **{f"{column}{row}": value for column, value in by_column.items()})


def test_ranges_meanings_and_unused_sheets_are_changed_on_setup(tmp_path, capsys):
    busy = [["Who", "Note"], ["Ines", "9 Mar 2027"]]
    rotation(
        capsys,
        "setup",
        write_xlsx(tmp_path / "in.xlsx", Plan=ROTA, Busy=busy),
        "-o",
        form := tmp_path / "form.xlsx",
    )
    assert openpyxl.load_workbook(form).sheetnames[:2] == ["Setup", "As read"]
    typed_on_setup(form, "Plan", D="A2:A3", F="B2:F3")
    typed_on_setup(form, "Busy", B="leave")
    row = max(at for at, cells in enumerate(values_of(form, "Setup"), start=1) if cells[0] == "Zoran")
    edit(form, "Setup", **{f"B{row}": "nothing"})
    assert rotation(capsys, "solve", form, "-o", out := tmp_path / "out.xlsx")[0] == 0
    found = rotation(capsys, "read", out, "--json")[1]
    assert (found["tasks"], found["workers"]) == (["Door", "Tea"], ["Ines", "Tuva", "Kwame"])
    assert found["absent"][0] == [False, True, False, False, False]
    assert not {"Setup", "As read"} & set(openpyxl.load_workbook(out).sheetnames)


def test_a_name_with_a_semicolon_stays_one_name(tmp_path, capsys):
    rotation(
        capsys, "setup", write_xlsx(tmp_path / "in.xlsx", Plan=ROTA), "-o", form := tmp_path / "form.xlsx"
    )
    row = max(at for at, cells in enumerate(values_of(form, "Setup"), start=1) if cells[3] == "Add one here")
    edit(form, "Setup", **{f"A{row}": "Lee; Jo"})
    rotation(capsys, "solve", form, "-o", out := tmp_path / "out.xlsx")
    assert rotation(capsys, "read", out, "--json")[1]["workers"][-1] == "Lee; Jo"


def test_ranges_are_typed_at_a_terminal(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "can_ask", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n13\n\n\nA2:A3\n\nB2:F3\n\n\n"))
    messages = rotation(
        capsys, "solve", write_xlsx(tmp_path / "in.xlsx", Plan=ROTA), "-o", out := tmp_path / "out.xlsx"
    )[2]
    assert "13. On Plan: rota, tasks A2:A4, dates B1:F1, cells B2:F4" in messages
    assert [row[0] for row in values_of(out, "Schedule")[1:5]] == ["Ines", "Tuva", "Kwame", "Zoran"]
    assert values_of(out, "Layout")[1][5] == "B2:F3"
