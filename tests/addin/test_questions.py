"""From someone's own sheet to a schedule, by button."""

import pytest

LEVELS = [
    ["Line 2 skills"],
    ["Name", "Press", "Weld", "Pack"],
    ["Ana", 4, 3, 1],
    ["Ben", 2, 4, 3],
    ["Cy", 3, 0, 4],
    ["Dee", 3, 2, 2],
]


def with_levels(live):
    workbook = live()
    workbook.type("Sheet1", "A1", [row + [None] * (4 - len(row)) for row in LEVELS])
    return workbook


def answer(workbook, number, starting):
    """Pick from the drop-down of a question."""
    rows = [at for at, row in enumerate(workbook.rows("Setup")) if row[0] == "Your answer"]
    cell = f"B{rows[number] + 1}"
    source = workbook.cells("Setup", cell).Validation.Formula1.rpartition(".")[2]
    (label,) = [row[0] for row in workbook.cells("Setup", source).DataArray if row[0].startswith(starting)]
    workbook.type("Setup", cell, "'" + label)


def tasks_of(workbook, name):
    return {task for row in workbook.rows("Schedule") if row[0] == name for task in row[1:]} - {"(spare)"}


def test_a_question_is_asked_beside_the_grid_and_its_answer_is_kept(live):
    workbook = with_levels(live)
    before = workbook.rows("Sheet1")
    assert "1 question on the Setup sheet" in workbook.press("solve")
    assert workbook.titles == ["Sheet1", "Setup", "As read"]
    assert ["Ana", "✓", "✓", None] in [[row[0], *row[3:6]] for row in workbook.rows("Setup")]
    answer(workbook, 0, "Level 2 and up")
    workbook.press("solve")
    assert "Setup" not in workbook.titles
    assert tasks_of(workbook, "Dee") == {"Press", "Weld", "Pack"}
    assert workbook.press("solve") == ""
    assert "4 people, 3 tasks, level 2 and up, from Sheet1!A2:D6" in str(workbook.rows("Summary"))
    assert workbook.rows("Sheet1") == before


@pytest.mark.slow
def test_hidden_and_struck_out_people_are_asked_about_together(live):
    workbook = with_levels(live)
    workbook.cells("Sheet1", "A6").Rows.IsVisible = False
    workbook.cells("Sheet1", "A3").CharStrikeout = 1
    assert "questions" in workbook.press("solve")
    assert all(text in str(workbook.rows("Setup")) for text in ("(Ana) is struck out", "(Dee) is hidden"))
    answer(workbook, 0, "Plan with Ana")
    workbook.press("solve")
    assert [row[0] for row in workbook.rows("Schedule")] == ["Worker", "Ana", "Ben", "Cy"]


def test_colour_alone_is_read(live):
    workbook = live()
    workbook.type(
        "Sheet1", "A1", [["Name", "Press", "Weld"], *([name, None, None] for name in ("Ana", "Ben"))]
    )
    for cell, colour in (("B2", 0x00B050), ("C2", 0xFF0000), ("B3", 0xFF0000), ("C3", 0x00B050)):
        workbook.cells("Sheet1", cell).CellBackColor = colour
    workbook.press("solve")
    workbook.press("solve")
    assert (tasks_of(workbook, "Ana"), tasks_of(workbook, "Ben")) == ({"Press"}, {"Weld"})


@pytest.mark.slow
def test_a_slip_is_never_passed_by_pressing_again(live):
    workbook = with_levels(live)
    workbook.type("Absences", "A1", [["Worker", "From"], ["Anna", 1]])
    for _ in range(3):
        message = workbook.press("solve")
    assert 'Did you mean "Ana"' in message and "Schedule" not in workbook.titles
    answer(workbook, 1, '"Anna" is Ana')
    workbook.press("solve")
    assert workbook.rows("Schedule")[1][1] == "(away)"


def test_train_does_not_ask_about_the_gaps_that_it_reports(live):
    workbook = live()
    workbook.type("Sheet1", "A1", [["Name", "Press", "Weld"], ["Ana", "x", None], ["Ben", "x", None]])
    workbook.press("train")
    assert "Train Ana on Weld: fills 10 empty places." in str(workbook.rows("Training"))


def test_where_nobody_can_fill_a_place_the_rest_is_planned(live):
    workbook = live()
    workbook.type("Sheet1", "A1", [["Name", "Press", "Weld"], ["Ana", "x", None], ["Ben", "x", None]])
    workbook.press("solve")
    assert "Plan the rest?" in " ".join(str(row[1]) for row in workbook.rows("Setup"))
    workbook.press("solve")
    assert workbook.rows("Schedule")[3][:2] == ["(unstaffed)", "Weld"]
