"""Habits that public sheets showed."""

import pytest

from rotation_core.model.problem import ever_allowed
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.cells import book_of, sheet_of


def likeliest(rows):
    problem = propose(book_of(sheet_of("Sheet1", rows))).plan.problem
    return {
        name: {problem.tasks[at] for at in row.nonzero()[0]}
        for name, row in zip(problem.workers, ever_allowed(problem), strict=True)
    }


@pytest.mark.parametrize(
    "cells",
    [("Weld (4), Press (1)", "Weld (2), Press (3)"), ("Weld: expert; Press: trainee", "Press: competent")],
)
def test_levels_beside_the_skills_in_one_cell(cells):
    assert likeliest([["Name", "Skills"], ["Ana", cells[0]], ["Ben", cells[1]]]) == {
        "Ana": {"Weld"},
        "Ben": {"Press"},
    }


def test_columns_of_skills_whose_names_repeat():
    rows = [
        ["Ana", "Oven", "Mix", "Bar"],
        ["Ben", "Till", "Floor", "Prep"],
        ["Cy", "Stock", "Mix", "Bar"],
        ["Dee", "Oven", "Prep", "Mix"],
    ]
    assert likeliest([["Employee name", "Skill 1", "Skill 2", "Skill 3"], *rows]) == {
        row[0]: set(row[1:]) for row in rows
    }


def test_a_corner_that_says_name_beside_people_across_the_top():
    rows = [
        ["Name", "Frank", "Thijs", "Joep", "Wouter"],
        ["Kanban", "x", None, "x", None],
        ["Azure", None, "x", "x", "x"],
    ]
    assert likeliest(rows)["Joep"] == {"Kanban", "Azure"}


def test_a_legend_that_repeats_its_marks_in_a_column():
    key = ["1 - Trainee", "2 - With help", "3 - Alone"]
    rows = [["Tool", "Ana", "Ben"], ["Git", 3, 1], ["SQL", 2, 3]]
    assert likeliest([[*row, None, key[at], None, at + 1] for at, row in enumerate(rows)]) == {
        "Ana": {"Git"},
        "Ben": {"SQL"},
    }
