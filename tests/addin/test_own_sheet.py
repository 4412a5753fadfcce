"""New rota by button: the same cells as by command, and swaps on it count."""

import openpyxl
import pytest
from windows_engine import OpenWorkbook

from line_sheets import SLOTS, Line
from plans import rotation, values_of
from rotation_core.workbook.sources.files import read_file
from their_sheets import church_rota, ward_rota


def solve(workbook):
    workbook.press("solve")
    return workbook.press("solve")


@pytest.mark.slow
@pytest.mark.parametrize("rota", [church_rota, ward_rota])
def test_the_button_and_the_command_give_the_same_sheet(live, capsys, tmp_path, rota):
    rotation(capsys, "setup", path := rota(tmp_path / "in.xlsx"), "-o", setup := tmp_path / "setup.xlsx")
    rotation(capsys, "solve", setup, "-o", out := tmp_path / "out.xlsx")
    workbook = live(path)
    assert "would not" not in solve(workbook)
    workbook.saved()
    assert values_of(workbook.path, "New rota") == values_of(out, "New rota")
    pressed, written = (openpyxl.load_workbook(one)["New rota"] for one in (workbook.path, out))
    assert set(map(str, pressed.merged_cells.ranges)) == set(map(str, written.merged_cells.ranges))
    for ours, theirs in zip(pressed.iter_rows(), written.iter_rows(), strict=True):
        assert [one.fill.fgColor.rgb[2:] for one in ours] == [one.fill.fgColor.rgb[2:] for one in theirs]


@pytest.mark.slow
def test_their_formulas_count_the_new_month(live, tmp_path):
    workbook = live(ward_rota(tmp_path / "in.xlsx"))
    solve(workbook)
    rows = workbook.rows("New rota")
    assert [row[-1] for row in rows[2:8]] == [row.count("N") for row in rows[2:8]]
    assert rows[8][1:29] == [2] * 28


def test_a_swap_counts_and_the_old_rota_is_kept_under_its_dates(tmp_path):
    workbook = OpenWorkbook(path := church_rota(tmp_path / "in.xlsx"))
    assert "would not" not in solve(workbook)
    cells = workbook["New rota"].values
    spare = next(row[0] for row in workbook.rows("Schedule").values() if row[1] == "(spare)")
    cells[5, 3] = spare
    workbook.press("next_period")
    past = {row[0]: row for row in workbook.rows("Past days").values()}
    assert past[spare][past["Worker"].index("Sun 3 Jan 2027")] == "Tea"
    assert workbook["Rota 3 Jan to 28 Mar 2027"].values[5, 3] == spare
    assert workbook.rows("New rota")[0] == ["Hall rota, April to June 2027"]
    assert workbook.rows("Autumn")[4][:3] == read_file(path).load("Autumn").rows[4][:3]


def test_a_line_goes_from_its_own_sheets_to_its_board_and_its_report(tmp_path):
    workbook = OpenWorkbook(Line().write(tmp_path / "line.xlsx"))
    workbook.press("solve")
    setup = workbook["Setup"].values
    setup[next(row for (row, _), label in setup.items() if label == "Days"), 2] = 2.0
    workbook.press("solve")
    assert workbook.rows("Schedule")[1][1:5] == SLOTS
    assert "would not" not in workbook.press("print_pages")
    assert workbook.rows("Day pages")[1][1] == workbook.rows("By task")[2][1]
    workbook.press("report")
    assert "2 days of the present plan" in workbook.rows("Report")[2][0]
    workbook["Report"].values[2, 4] = workbook.rows("Schedule")[0][1]
    workbook.press("report")
    assert (
        "1 day of the present plan" in workbook.rows("Report")[2][0]
        and "Report (edited)" not in workbook.titles
    )
