"""How the command asks: `read`, a terminal, and a script."""

import io
import shlex

import pytest

from plans import rotation, write_xlsx
from rotation_core.cli import terminal

LEVELS = [["Name", "Press", "Weld"], ["Ana", 4, 3], ["Ben", 2, 4], ["Cy", 3, 0]]


@pytest.fixture
def path(tmp_path):
    return write_xlsx(
        tmp_path / "in.xlsx", Sheet1=[["Skill levels"], *LEVELS], Leave=[["Name", "Day"], ["Anna", 1]]
    )


def test_read_gives_the_likeliest_reading_and_every_question(path, capsys):
    status, read, _ = rotation(capsys, "read", path, "--json")
    assert (status, read["table"], read["absent"]) == (0, "skills", [[True], [False], [False]])
    assert read["allowed"] == [[True, True], [False, True], [True, False]]
    assert [one["choices"][0]["label"] for one in read["questions"]] == [
        "Level 3 and up: 4 of 6 pairs",
        '"Anna" is Ana',
    ]
    assert "  Ana: Press and Weld; away Day 1" in rotation(capsys, "read", path)[1]


def test_a_script_gets_all_the_questions_with_flags_to_paste(path, capsys):
    status, _, said = rotation(capsys, "solve", path, "--json")
    first_choices = [question.splitlines()[1].partition(":  ")[2] for question in said.split("\n\n")]
    assert status == 2 and len(first_choices) == 2
    result = rotation(capsys, "solve", path, "--json", *shlex.split(" ".join(first_choices)))[1]
    assert result["assignment"] == [[None], ["Weld"], ["Press"]]


def test_a_terminal_is_asked_and_the_answers_are_kept(path, capsys, monkeypatch):
    monkeypatch.setattr(terminal, "can_ask", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("ninety\n2\n\n"))
    status, _, said = rotation(capsys, "solve", path, "-o", out := path.with_stem("out"))
    assert status == 0 and "Read: 3 people, 2 tasks, level 2 and up, from Sheet1!A2:C5." in said
    assert rotation(capsys, "read", out, "--json")[1]["questions"] == []


def test_bare_numbers_are_costs_to_a_script_with_a_warning(tmp_path, capsys):
    status, result, _ = rotation(capsys, "solve", write_xlsx(tmp_path / "in.xlsx", Sheet1=LEVELS), "--json")
    assert (status, result["total_cost"]) == (0, 2) and "may be skill levels" in result["notes"][-1]


def test_a_table_without_people_is_asked_about(tmp_path, capsys):
    sales = [["Product", "January", "February"], ["Bolts", 410, 380], ["Nuts", 220, 260]]
    path = write_xlsx(tmp_path / "in.xlsx", Sheet1=sales)
    status, read, _ = rotation(capsys, "read", path, "--json")
    assert (status, read["workers"]) == (0, None) and "no people" in read["questions"][0]["text"]
    assert rotation(capsys, "solve", path)[0] == 2


def test_where_skills_leave_a_gap_the_rest_can_be_planned(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Skills=[LEVELS[0], ["Ana", "x"], ["Ben", "x"]])
    status, _, said = rotation(capsys, "solve", path, "--json")
    assert status == 3 and "--allow-gaps" in said
    result = rotation(capsys, "solve", path, "--json", "--allow-gaps", "--days", 2)[1]
    assert [row.count("Press") for row in result["assignment"]] == [1, 1] and result["optimal"]
