"""Mending a reading by selecting cells, through xlwings' Windows engine."""

import datetime as dt
import json

import pytest
from windows_engine import OpenWorkbook

from plans import write_xlsx
from rotation_addin import native
from rotation_core.errors import InputError

# Nothing here looks like a date, so nothing can be guessed.
SPRINTS = [
    ["Who does what"],
    [None, "Alpha", "Bravo", "Delta", "Echo"],
    ["Pager", "Ines", "Tuva", "Kwame", "Ines"],
    ["Release", "Kwame", "Ines", "Tuva", "Tuva"],
]


@pytest.fixture(autouse=True)
def on_windows(monkeypatch):
    monkeypatch.setattr(native, "is_mac", lambda: False)


def say(workbook, title, cells, part):
    sheet = workbook.book.sheets[title]
    sheet.impl.activate()
    sheet.range(cells).select()
    return workbook.press(f"these_are_{part}")


def ranges_on(workbook, title):
    return next(row[1:6] for row in workbook.rows(title).values() if row[0] == "Plan")


def test_a_sheet_that_cannot_be_guessed_is_told_in_three_selections(tmp_path):
    workbook = OpenWorkbook(write_xlsx(tmp_path / "in.xlsx", Plan=SPRINTS))
    say(workbook, "Plan", "B2:E2", "dates")
    say(workbook, "Plan", "A3:A4", "tasks")
    say(workbook, "Plan", "B3:E4", "people")
    assert ranges_on(workbook, "Setup") == ["rota", "none", "A3:A4", "B2:E2", "B3:E4"]
    workbook.press("solve")
    assert {"Setup", "As read"}.isdisjoint(workbook.titles)
    assert ranges_on(workbook, "Layout") == ["rota", "none", "A3:A4", "B2:E2", "B3:E4"]
    workbook.press("next_period")
    assert [row[0] for row in workbook.rows("Schedule").values()][1:4] == ["Ines", "Tuva", "Kwame"]


def test_a_selection_on_as_read_stands_for_their_cells(tmp_path):
    days = [dt.datetime(2027, 3, day) for day in (1, 2, 3, 4)]
    rows = [["Duty", *days], *SPRINTS[2:], ["Shadow", "Tuva", "Kwame", "Ines", "Kwame"]]
    workbook = OpenWorkbook(write_xlsx(tmp_path / "in.xlsx", Plan=rows))
    workbook.press("solve")
    row = next(at for at, cells in workbook.rows("As read").items() if "Shadow" in cells) + 1
    say(workbook, "As read", f"B{row}", "not_used")
    assert ranges_on(workbook, "Setup") == ["rota", "none", "A2:A3", "B1:E1", "B2:E3"]
    with pytest.raises(InputError, match="First select the cells"):
        say(workbook, "Setup", "A1", "people")


@pytest.mark.slow
def test_each_told_rota_leads_to_the_next_by_button(cases):
    for name, expected in json.loads((cases / "told" / "expected.json").read_text("utf-8")).items():
        if expected.get("table") != "rota":
            continue
        workbook, told = OpenWorkbook(cases / "told" / name), expected["layout"]["tables"][0]
        workbook.press("set_up")
        row = next(at for at, cells in workbook.rows("Setup").items() if cells[0] == told["sheets"][0]) + 1
        typed = [
            " / ".join(told["sheets"]),
            "rota",
            *(told[key] or "none" for key in ("people", "tasks", "dates", "cells")),
        ]
        typed += [told.get("first_date"), "none" if "split" in told else None, told.get("keep")]
        setup = workbook.book.sheets["Setup"]
        setup.range(f"A{row}").value = [f"'{text}" if text else None for text in typed]
        for other in range(row + 1, row + len(told["sheets"])):
            setup.range(f"A{other}:I{other}").value = [None] * 9
        for _ in range(3):
            if "Schedule" not in workbook.titles:
                workbook.press("solve")
        assert set(expected["workers"]) <= {row[0] for row in workbook.rows("Schedule").values()} | {
            "Bram (2)"
        }, name
