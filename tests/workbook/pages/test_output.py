"""The workbook that is written."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from plans import GRID, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core import InputError
from rotation_core.cli import main
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.pages.study import study_pages
from rotation_core.workbook.pages.templates import TEMPLATES
from rotation_core.workbook.painting import xlsx as xlsx_painter
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.sources.files import read_file

FOLDER = Path(__file__).parents[3] / "workbook_templates"
EXAMPLES = [name for name in TEMPLATES if name != "blank"]


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist() if "docProps" not in name}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    assert main(["demo", "-o", str(path := tmp_path_factory.mktemp("demo") / "demo.xlsx")]) == 0
    return path


def test_the_demo_is_valid_ooxml(demo, xml_errors):
    assert xml_errors(demo) == []


def test_the_schedule_is_fit_for_the_wall(demo):
    sheet = openpyxl.load_workbook(demo)["Schedule"]
    assert (sheet.freeze_panes, sheet.page_setup.orientation, sheet.print_title_rows) == (
        "B2",
        "landscape",
        "$1:$1",
    )
    looks = {(cell.value, cell.fill.fgColor.rgb) for row in sheet["B2:K7"] for cell in row}
    assert len(looks) == len({colour for _, colour in looks}) == 6


def test_both_views_say_the_same(demo):
    def cells(title):
        return {(row[0], day, cell) for row in values_of(demo, title)[1:] for day, cell in enumerate(row[1:])}

    assert cells("Schedule") == {one[::-1] for one in cells("By task")}


def test_the_summary_s_figures_follow_from_the_schedule(demo):
    (_, *tasks), *rows = values_of(demo, "Costs")[:7]
    prices = {row[0]: dict(zip(tasks, row[1:], strict=True)) for row in rows}
    cost = sum(prices[row[0]][task] for row in values_of(demo, "Schedule")[1:] for task in row[1:])
    facts = {row[0]: row[1] for row in values_of(demo, "Summary")}
    assert (facts["Cost"], facts["Cost without rotation"], facts["Proven cheapest"]) == (cost, 6850, "Yes")
    assert facts["Penalty for rotation"] == pytest.approx(cost / 6850 - 1)
    assert (
        facts["Saving over the paper's heuristic"] == solve_workbook(demo, method="paper").total_cost - cost
    )


def test_charts_are_native_with_both_axes_shown_and_titled(demo):
    charts = [xml.decode() for name, xml in parts(demo).items() if "charts/chart" in name]
    assert len(charts) == 4
    for chart in charts:
        assert len(re.findall(r'<(c:)?delete val="0"', chart)) == 2
        assert len(re.findall(r"<(c:)?title>", chart)) == 3


def test_columns_start_at_zero_and_curves_need_not(demo):
    charts = [xml.decode() for name, xml in parts(demo).items() if "charts/chart" in name]
    kinds = {("barChart" in chart, 'min val="0"' in chart) for chart in charts}
    assert kinds == {(True, True), (False, False)}


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_not_stale(name, tmp_path):
    save_pages(TEMPLATES[name](), tmp_path / "fresh.xlsx")
    assert parts(tmp_path / "fresh.xlsx") == parts(FOLDER / f"{name}.xlsx"), "run workbook_templates/make.py"


def test_the_blank_template_has_help_validation_and_names(xml_errors):
    workbook = openpyxl.load_workbook(FOLDER / "blank.xlsx")
    assert {"Costs", "Days", "DAYS_OF_ROTN", "B_m", "T_m"} <= set(workbook.defined_names)
    assert all(row[3].value for row in workbook["Settings"].rows)
    assert len(workbook["Settings"].data_validations.dataValidation) == 5
    assert xml_errors(FOLDER / "blank.xlsx") == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_result_carries_its_inputs_and_solves_again_the_same(name, tmp_path, capsys, xml_errors):
    first = rotation(capsys, "solve", FOLDER / f"{name}.xlsx", "--json", "-o", tmp_path / "out.xlsx")[1]
    assert first["optimal"] and first["notes"] == []
    assert rotation(capsys, "solve", tmp_path / "out.xlsx", "--json")[1] == first
    assert rotation(capsys, "check", tmp_path / "out.xlsx")[0] == 0
    assert xml_errors(tmp_path / "out.xlsx") == []


def test_names_stay_text_in_cells_rules_and_charts(tmp_path, xml_errors):
    names = ["=1+1", "+x", "-y", "@z", "007", "1-2", 'say "hi"', "<&>", "_x0041_", "bell\x07ed"]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    lines = [["Worker", *quoted], *([name, *("21"[name == one] for one in quoted)] for name in quoted)]
    (source := tmp_path / "in.csv").write_text("\n".join(map(",".join, [*lines, ["Noise", *["80"] * 10]])))
    solve_workbook(source, out := tmp_path / "out.xlsx", days=2, noise_standard="osha", hours=8)
    assert list(read_file(out).load("Schedule").rows.values())[1:] == [
        [name.replace("\x07", " ")] * 3 for name in names
    ]
    written = parts(out)
    assert not any(b"<f>" in xml for name, xml in written.items() if "worksheets/" in name)
    assert b'<formula>"=1+1"</formula>' in written["xl/worksheets/sheet1.xml"]
    assert re.search(rb"strCache>.*v>007<", written["xl/charts/chart2.xml"])
    assert xml_errors(out) == []


def test_the_input_is_never_written_over(tmp_path):
    before = write_xlsx(path := tmp_path / "in.xlsx", Costs=GRID).read_bytes()
    with pytest.raises(InputError, match="replace the input"):
        solve_workbook(path, tmp_path / "." / "in.xlsx")
    assert path.read_bytes() == before


def test_a_failure_leaves_the_old_output_and_nothing_else(tmp_path, monkeypatch):
    (out := tmp_path / "out.xlsx").write_text("old")
    monkeypatch.setattr(xlsx_painter, "native_chart", None)
    with pytest.raises(TypeError):
        solve_workbook(FOLDER / "model-1.xlsx", out)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_output_that_is_open_in_excel_gets_the_cure(tmp_path):
    for name in ("out.xlsx", "~$out.xlsx"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match=r"open in Excel\. Close it"):
        solve_workbook(FOLDER / "model-1.xlsx", tmp_path / "out.xlsx")


def test_the_study_sets_the_heuristic_beside_the_optimum(tmp_path, xml_errors):
    save_pages(study_pages(None, n_tables=1), path := tmp_path / "study.xlsx")
    header, *rows = values_of(path, "Study")[3:]
    assert len(rows) == 18
    assert all(0 < row[header.index("Optimum")] <= row[header.index("Heuristic")] + 1e-12 for row in rows)
    assert "13.4%" in text_of_sheet(path, "Figure 7") and xml_errors(path) == []
