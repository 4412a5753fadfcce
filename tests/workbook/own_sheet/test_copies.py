"""New rota is their own sheet continued, and holds exactly the schedule."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from openpyxl.styles import Font, PatternFill

from plans import edit, rotation, values_of, write_xlsx
from rota_dressing import dressed
from rotation_core.workbook import jobs
from rotation_core.workbook.own_sheet.date_texts import DateWriter
from rotation_core.workbook.own_sheet.new_rota import new_rota
from rotation_core.workbook.own_sheet.titles import retitled
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.cells import book_of, sheet_of
from their_sheets import NAMES, SUNDAYS, church_rota, ward_rota


def turns_of(schedule, dates):
    problem = schedule.problem
    return {
        (problem.workers[one], dates[day], problem.tasks[schedule.assignment[one, day]])
        for one, day in np.argwhere(schedule.assignment >= 0)
    }


def fault_in_the_copy(seed):
    """The copy is read as a stranger's file would be, without the layout that it was made with."""
    rng = random.Random(seed)
    rota = dressed(rng)
    if rng.random() < 0.4:
        rota.sheets["Workers"] = [["Worker"], *([name] for name in [*rota.people, "Noor"])]
    n_days = max(len(rota.days) + rng.choice([-3, 0, 0, 2, 9]), 5)
    proposal = propose(
        rota.book,
        {"days": n_days, "can_do": "everything", "fair": False},
        offers_gaps=False,
    )
    if proposal.questions:
        return "asked"
    plan = proposal.plan
    schedule = jobs.solve_plan(plan).schedule
    schedule = replace(schedule, assignment=np.random.default_rng(seed).permuted(schedule.assignment, axis=0))
    (page,) = new_rota(plan, schedule)
    if page.copy is None:
        return plan.notes[-1]
    again = propose(book_of(sheet_of("Rota", page.rows)), {"table": "rota"}, offers_gaps=False).plan
    found = {(turn.person, turn.day, turn.duty) for turn in again.tables.diary.turns}
    planned = turns_of(schedule, plan.periods.dates)
    # The guesser passes over a block of only one or two dates.
    alone = {plan.periods.dates[at] for at in (0, -2, -1)} - {day for _, day, _ in found}
    return None if found == {turn for turn in planned if turn[1] not in alone} else "reads otherwise"


@pytest.mark.parametrize(
    "seeds", [[*range(40), 188, 246], pytest.param(range(40, 400), marks=pytest.mark.slow)]
)
def test_any_mix_of_habits_reads_back_as_the_schedule(seeds):
    faults = {seed: fault for seed in seeds if (fault := fault_in_the_copy(seed))}
    assert {seed: fault for seed, fault in faults.items() if fault != "asked"} == {}
    assert len(faults) < 0.15 * len(seeds)


def solved(capsys, path, *flags):
    status, _, messages = rotation(capsys, "solve", path, "-o", out := path.with_name("out.xlsx"), *flags)
    assert status == 0 and "not in your own layout" not in messages, messages
    return openpyxl.load_workbook(out)


def test_a_rota_with_its_dates_down_keeps_its_look(capsys, tmp_path, xml_errors):
    book = solved(capsys, church_rota(tmp_path / "in.xlsx"), "--days", 9)
    old, new = book["Autumn"], book["New rota"]
    assert len(xml_errors(tmp_path / "out.xlsx")) == len(xml_errors(tmp_path / "in.xlsx"))
    assert values_of(tmp_path / "out.xlsx", "Autumn") == values_of(tmp_path / "in.xlsx", "Autumn")
    assert new["A1"].value == "Hall rota, January to February 2027" and new["A1"].font.name == "Georgia"
    assert new.column_dimensions["B"].width == 30 and new.page_setup.orientation == "landscape"
    assert [cell.value for cell in new["A"][3:16]] == [
        "January",
        *(dt.datetime(2027, 1, day) for day in (3, 10, 17, 24, 31)),
        "February",
        *(dt.datetime(2027, 2, day) for day in (7, 14, 21, 28)),
        None,
        "Swap among yourselves",
    ]
    assert new["A10"].fill.fgColor == old["A4"].fill.fgColor and new["A11"].number_format == "d mmm"
    assert {str(one) for one in new.merged_cells.ranges} == {"A1:D1", "A4:D4", "A10:D10"}
    assert all(" & " in new.cell(row, 2).value for row in (5, 14))
    assert [cell.value for cell in new["D"] if cell.value] == ["Notes"]
    # The tally beside it stays where it was, and counts the new rows.
    assert (new["F4"].value, new["G4"].value) == (NAMES[0], '=COUNTIF($B$5:$C$14,"*"&F4&"*")')
    assert new.print_area == "'New rota'!$A$1:$G$16"


def test_a_holiday_s_colour_is_not_handed_on(capsys, tmp_path):
    path = church_rota(tmp_path / "in.xlsx")
    book = openpyxl.load_workbook(path)
    book["Autumn"]["A6"].fill = PatternFill("solid", fgColor="FF0000")
    book.save(path)
    assert not any(cell.fill.fgColor.rgb.endswith("FF0000") for cell in solved(capsys, path)["New rota"]["A"])


def test_a_newcomer_gets_a_row_and_the_totals_count_a_shorter_month(capsys, tmp_path, xml_errors):
    path = ward_rota(tmp_path / "in.xlsx")
    edit(path, "Workers", A1="Worker", **{f"A{row}": name for row, name in enumerate([*NAMES, "=1+1"], 2)})
    book = openpyxl.load_workbook(path)
    book["Workers"]["A8"].data_type = "s"
    book.save(path)
    new = solved(capsys, path, "--can-do", "everything")["New rota"]
    assert len(xml_errors(tmp_path / "out.xlsx")) == len(xml_errors(tmp_path / "in.xlsx"))
    assert new["A1"].value == "Ward 3, February 2027"
    assert [cell.value for cell in new[2]][1:] == [*range(1, 29), "Nights"]
    assert (new["A9"].value, new["A9"].data_type, new["A9"].font.b) == ("=1+1", "s", True)
    assert (new["AD9"].value, new["B10"].value) == ('=COUNTIF(B9:AC9,"N")', '=COUNTIF(B3:B9,"D")')
    fills = {(cell.value, cell.fill.fgColor.rgb) for row in new["B3:AC9"] for cell in row}
    assert fills == {("D", "00FFFF99"), ("N", "0099CCFF"), ("off", "00000000")}


def test_what_is_typed_beside_each_day_s_cell_is_emptied(capsys, tmp_path):
    days = [dt.datetime(2027, 1, 4 + day) for day in range(5)]
    rows = [["Name", *(cell for day in days for cell in (day, None))], [None, *["Shift", "Hours"] * 5]]
    rows += [
        [name, *(cell for day in range(5) for cell in (["Early", "Late", "OFF"][(at + day) % 3], 7.5 + day))]
        for at, name in enumerate(NAMES)
    ]
    layout = tmp_path / "layout.json"
    layout.write_text(
        '{"tables": [{"holds": "rota", "sheets": ["Rota"], "people": "A3:A8", "tasks": null,'
        ' "dates": "B1:K1", "cells": "B3:B8,D3:D8,F3:F8,H3:H8,J3:J8"}]}'
    )
    new = list(
        solved(capsys, write_xlsx(tmp_path / "in.xlsx", Rota=rows), "--layout", layout)["New rota"].values
    )
    assert new[0][1::2] == tuple(day + dt.timedelta(7) for day in days) and list(new[1]) == rows[1]
    assert {cell for row in new[2:] for cell in row[2::2]} == {None}


def test_dates_that_stand_ready_are_filled_in_around_a_pencilled_name(capsys, tmp_path):
    rows = [
        ["Date", "Door", "Tea"],
        *([day, NAMES[at % 6], NAMES[(at + 2) % 6]] for at, day in enumerate(SUNDAYS)),
    ]
    ready = [SUNDAYS[-1] + dt.timedelta(weeks=week) for week in range(1, 5)]
    rows += [[day, NAMES[4] if at == 1 else None] for at, day in enumerate(ready)]
    new = list(solved(capsys, write_xlsx(tmp_path / "in.xlsx", Rota=rows))["New rota"].values)
    assert [list(row) for row in new[:-4]] == rows[:-4] and [row[0] for row in new[-4:]] == ready
    assert new[-3][1] == NAMES[4] and all(all(row) for row in new)


def test_a_csv_rota_comes_back_in_its_own_columns(capsys, tmp_path):
    lines = [f"{NAMES[at % 6]};{day:%d.%m.%Y};Door;hall" for at, day in enumerate(SUNDAYS)]
    (path := tmp_path / "rota.csv").write_text("\n".join(["Name;Date;Duty;Place", *lines]))
    header, first, *_ = solved(capsys, path, "--days", 3)["New rota"].values
    assert header == ("Name", "Date", "Duty", "Place") and first[1:] == ("03.01.2027", "Door", "hall")


def test_where_no_copy_can_be_made_that_is_said(capsys, tmp_path):
    path = church_rota(tmp_path / "in.xlsx")
    _, _, messages = rotation(
        capsys, "solve", path, "--slots", "AM, PM", "--days", 2, "-o", tmp_path / "o.xlsx"
    )
    assert "New rota is not in your own layout, since the plan has other slots" in messages
    assert len(values_of(tmp_path / "o.xlsx", "New rota")) > 4


def test_their_empty_form_for_a_day_is_filled_in_for_each(capsys, tmp_path, xml_errors):
    form = [["Line 2 board"], ["Date:"], ["Station", "Early", "Late"], ["Press"], ["Weld"]]
    skills = [["Name", "Press", "Weld"], *([name, "x", "x"] for name in NAMES[:2])]
    path = write_xlsx(tmp_path / "in.xlsx", Skills=skills, Board=form)
    book = openpyxl.load_workbook(path)
    book["Board"]["A1"].font = Font(size=30)
    book.save(path)
    solved(capsys, path, "--days", 2, "--start-date", "2027-01-04", "--slots", "Early, Late")
    rotation(capsys, "print", tmp_path / "out.xlsx", "-o", out := tmp_path / "print.xlsx")
    pages, planned = openpyxl.load_workbook(out)["Day pages"], values_of(out, "By task")
    assert len(xml_errors(out)) == len(xml_errors(path)) and [one.id for one in pages.row_breaks.brk] == [6]
    assert (pages["B2"].value, pages["B8"].value, pages["A7"].font.size) == ("Mon 4 Jan", "Tue 5 Jan", 30)
    assert [pages[cell].value for cell in ("B4", "C4", "B10", "C10")] == planned[2][1:]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Sun 22nd Nov", "Wed 3rd Feb"),
        ("22/11/26", "3/2/27"),
        ("2026-11-22", "2027-02-03"),
        ("SONNTAG, 22. November", "MITTWOCH, 3. Februar"),
        ("November 22, 2026", "February 3, 2027"),
    ],
)
def test_a_date_typed_as_text_is_written_the_same_way(old, new):
    assert DateWriter([(old, dt.date(2026, 11, 22))])(dt.date(2027, 2, 3)) == new


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Rota Oct-Dec 2026", "Rota Jan-Mar 2027"),
        ("Ward 4: w/c 4 Oct 2026", "Ward 4: w/c 3 Jan 2027"),
        ("Ward 10 rota 04/10/2026 to 27/12/2026", "Ward 10 rota 03/01/2027 to 28/03/2027"),
        ("1st October to 31st December", "1st January to 31st March"),
        ("Q4 2026 rota", "Q1 2027 rota"),
        ("Bob on leave 14-16 Dec", None),
        *((text, text) for text in ("You may swap, room 4", "Approved 30/09/2026", "Policy of March 2026")),
    ],
)
def test_a_title_names_the_new_dates(old, new):
    spans = (dt.date(2026, 10, 4), dt.date(2026, 12, 27)), (dt.date(2027, 1, 3), dt.date(2027, 3, 28))
    assert retitled(old, *spans) == new
