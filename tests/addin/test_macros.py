"""Every macro, through xlwings, against a workbook that is open in LibreOffice."""

import datetime as dt
import sys

import calc_engine
import numpy as np
import openpyxl
import pytest

from plans import GRID
from rotation_core.workbook import jobs
from rotation_core.workbook.offline import run_on_file
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.inputs import grid_page, settings_pages
from rotation_core.workbook.pages.page import ALERT
from rotation_core.workbook.painting.xlsx import save_pages
from rotation_core.workbook.sources.files import read_file

COSTS = [["Cost", *GRID[0][1:]], *GRID[1:]]
RESULTS = ["Schedule", "By task", "Summary"]


def assert_same_cells(live, offline, titles):
    for title in titles:
        ours, theirs = live.load(title).rows, offline.load(title).rows
        assert list(ours) == list(theirs), title
        for at, row in theirs.items():
            assert ours[at] == [pytest.approx(cell) if type(cell) is float else cell for cell in row], title


def offline_result(job, workbook):
    workbook.saved()
    run_on_file(job, workbook.path, output := workbook.path.with_stem("offline"), {})
    return read_file(output)


def marked(workbook, title):
    sheet = workbook.document.Sheets.getByName(title)
    rows, columns = np.shape(workbook.rows(title))
    spots = np.ndindex(rows, columns)
    return {spot for spot in spots if sheet.getCellByPosition(*spot[::-1]).CharColor == int(ALERT, 16)}


@pytest.mark.parametrize(
    ("macro", "template"),
    [("new_plan", templates.blank), ("example", templates.demo), ("floor_example", templates.shop_floor)],
)
def test_a_new_workbook_has_the_template_s_cells_and_names(live, tmp_path, macro, template):
    workbook = live()
    assert workbook.press(macro) == ""
    save_pages(template(), tmp_path / "template.xlsx")
    offline = read_file(tmp_path / "template.xlsx")
    assert workbook.titles == offline.titles
    assert_same_cells(workbook.saved(), offline, offline.titles)
    assert set(workbook.saved().names) == set(offline.names)
    assert (
        workbook.document.NamedRanges.getByName("Method").ReferredCells.Validation.Formula1
        == '"best";"paper"'
    )


def test_help_lists_every_button_and_formula(live):
    workbook = live()
    workbook.press("show_help")
    text = str(workbook.rows("Help"))
    assert all(word in text for word in ("Re-plan", "ROTATION_SCHEDULE(costs, days, [days_of_rotn]"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("macro", "job", "template", "titles"),
    [
        ("solve", jobs.solve_plan, "model-3", RESULTS),
        ("solve", jobs.solve_plan, "shop-floor", RESULTS),
        ("solve", jobs.solve_plan, "noise", [*RESULTS, "Load"]),
        ("trade_off", jobs.sweep_plan, "model-1", ["Trade-off"]),
        ("train", jobs.train_plan, "shop-floor", ["Training"]),
        ("compare", jobs.compare_plan, "model-2", ["Compare"]),
    ],
)
def test_a_button_writes_the_same_cells_as_the_command(live, macro, job, template, titles):
    workbook = live(templates.TEMPLATES[template]())
    offline = offline_result(job, workbook)
    assert workbook.press(macro) == ""
    assert_same_cells(workbook.saved(), offline, titles)
    assert workbook.document.CurrentController.ActiveSheet.Name == titles[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("macro", "job", "titles"),
    [
        ("check", jobs.check_plan, RESULTS),
        ("replan", jobs.replan_plan, RESULTS),
        ("next_period", jobs.next_plan, [*RESULTS, "Past days"]),
    ],
)
def test_a_button_on_a_schedule_writes_the_same_cells_as_the_command(live, macro, job, titles):
    workbook = live(templates.shop_floor())
    workbook.press("solve")
    workbook.type("Absences", "A6", [["Chen", 2]])
    offline = offline_result(job, workbook)
    assert workbook.press(macro)
    assert_same_cells(workbook.saved(), offline, titles)


@pytest.mark.slow
def test_next_period_moves_the_start_date_and_can_be_pressed_again(live):
    workbook = live(templates.shop_floor())
    workbook.press("solve")
    assert "from 2027-01-04 to 2027-01-11" in workbook.press("next_period")
    workbook.press("next_period")
    assert workbook.book.sheets["Settings"].range("B3").value == dt.datetime(2027, 1, 18)
    assert workbook.rows("Schedule")[0][1] == "Mon 18 Jan"
    assert len(workbook.rows("Past days")[0]) == 1 + 10 * 4


def test_the_chart_is_native_with_titled_axes_and_the_headers_are_frozen(live):
    workbook = live(templates.demo())
    workbook.press("solve")
    (chart,) = workbook.document.Sheets.getByName("Summary").Charts
    diagram = chart.EmbeddedObject.Diagram
    assert (diagram.XAxisTitle.String, diagram.YAxisTitle.String) == ("Day", "Penalty over no rotation")
    workbook.saved()
    schedule = openpyxl.load_workbook(workbook.path)["Schedule"]
    assert (schedule.freeze_panes, schedule.page_setup.orientation) == ("B2", "landscape")


@pytest.mark.slow
def test_pages_for_print_are_made_on_request_and_go_when_outdated(live):
    workbook = live(templates.TEMPLATES["noise"]())
    # The plan's name is printed, so both must come from a file of one name.
    workbook.path = workbook.path.with_stem(f"{workbook.path.stem}-start-print")
    workbook.press("solve")
    offline = offline_result(jobs.print_plan, workbook)
    assert workbook.press("print_pages") == ""
    assert_same_cells(workbook.saved(), offline, ["Day pages", "Slips"])
    assert len(openpyxl.load_workbook(workbook.path)["Day pages"].row_breaks) == 1
    assert "schedule.csv" in workbook.press("calendars")
    assert len(list(workbook.path.parent.glob("*-export/schedule.csv"))) == 1
    workbook.press("check")
    assert not {"Day pages", "Slips", "Schedule (edited)"} & set(workbook.titles)


def test_a_second_solve_replaces_the_results_and_leaves_nothing_stale(live):
    workbook = live(templates.demo())
    for macro in ("solve", "trade_off", "compare"):
        workbook.press(macro)
    workbook.type("Settings", "B2", 3)
    offline = offline_result(jobs.solve_plan, workbook)
    assert workbook.press("solve") == ""
    assert workbook.titles == ["Costs", "Settings", "More settings", *RESULTS]
    assert_same_cells(workbook.saved(), offline, RESULTS)
    assert workbook.document.Sheets.getByName("Summary").Charts.Count == 1
    assert workbook.cells("Schedule", "K1").CellBackColor == -1
    assert len([name for name in workbook.saved().names if name.startswith("JobRotation")]) == 4


@pytest.mark.slow
def test_an_outdated_result_stays_for_as_long_as_a_formula_refers_to_it(live):
    workbook = live(templates.demo())
    for macro in ("solve", "trade_off", "compare"):
        workbook.press(macro)
    workbook.type("Mine", "A1", "Compare!A1")
    (theirs := workbook.cells("Mine", "B1")).Formula = "=$'Trade-off'.A1"
    heading = theirs.String
    assert workbook.press("solve") == (
        "Trade-off is out of date. It stays because a formula, chart or pivot table refers to it."
    )
    assert theirs.String == heading == workbook.rows("Trade-off")[0][0] and "Compare" not in workbook.titles
    theirs.Formula = ""
    assert workbook.press("solve") == "" and "Trade-off" not in workbook.titles


def test_results_written_offline_are_known_as_ours(live, tmp_path):
    save_pages(templates.demo(), tmp_path / "in.xlsx")
    run_on_file(jobs.solve_plan, tmp_path / "in.xlsx", tmp_path / "out.xlsx", {})
    workbook = live(tmp_path / "out.xlsx")
    before = workbook.titles
    assert workbook.press("solve") == ""
    assert workbook.titles == before


def test_a_sheet_that_we_did_not_make_is_never_touched(live):
    workbook = live(templates.demo())
    for title in ("Schedule", "summary"):
        workbook.type(title, "A1", "mine")
    workbook.press("solve")
    workbook.press("solve")
    assert workbook.rows("Schedule") == workbook.rows("summary") == [["mine"]]
    assert workbook.titles[5:] == ["Schedule (rotation)", "By task", "Summary (rotation)"]
    assert workbook.press("check").startswith("The schedule keeps every rule")


def test_a_renamed_result_is_the_user_s_to_keep(live):
    workbook = live(templates.demo())
    workbook.press("solve")
    workbook.book.sheets["Schedule"].name = "January"
    before = workbook.rows("January")
    workbook.type("Settings", "B2", 3)
    workbook.press("solve")
    assert workbook.rows("January") == before
    assert len(workbook.rows("Schedule")[0]) == 4


@pytest.mark.slow
@pytest.mark.parametrize("between", [[], ["check"], ["check", "check"]])
def test_edits_by_hand_are_kept_on_a_copy(live, between):
    workbook = live(templates.demo())
    workbook.press("solve")
    workbook.type("Schedule", "B2", "Pack")
    for macro in between:
        workbook.press(macro)
    assert '"Schedule (edited)"' in workbook.press("solve")
    assert workbook.rows("Schedule (edited)")[1][1] == "Pack"
    assert workbook.rows("Schedule")[1][1] != "Pack"
    assert workbook.press("solve") == ""


def test_a_drawing_counts_as_an_edit(live):
    workbook = live(templates.demo())
    workbook.press("compare")
    arrow = workbook.document.createInstance("com.sun.star.drawing.LineShape")
    workbook.document.Sheets.getByName("Compare").DrawPage.add(arrow)
    assert '"Compare (edited)"' in workbook.press("compare")
    assert workbook.press("compare") == ""
    assert workbook.document.Sheets.getByName("Compare (edited)").DrawPage.Count == 3


def test_a_note_on_a_cell_counts_as_an_edit(live):
    workbook = live(templates.demo())
    workbook.press("solve")
    sheet = workbook.document.Sheets.getByName("Schedule")
    sheet.Annotations.insertNew(workbook.cells("Schedule", "B2").CellAddress, "ask first")
    assert "kept" in workbook.press("solve")
    assert workbook.document.Sheets.getByName("Schedule (edited)").Annotations.Count == 1


def test_an_outdated_result_with_edits_is_kept(live):
    workbook = live(templates.demo())
    workbook.press("trade_off")
    workbook.type("Trade-off", "H1", "show the boss")
    workbook.press("solve")
    assert workbook.rows("Trade-off (edited)")[0][7] == "show the boss"


def test_check_marks_the_cells_that_break_a_rule_and_unmarks_them_once_mended(live):
    workbook = live([grid_page("Costs", *_parts(GRID)), *settings_pages({"days": 2, "days_of_rotation": 1})])
    workbook.press("solve")
    workbook.type("Schedule", "B2", [["Cut", "Cut"], ["Weld", "Pack"], ["Pack", "Weld"]])
    message = workbook.press("check")
    assert message.startswith("1 breach of the rules. Cost 18.\nDay 2: Ana does Cut")
    assert marked(workbook, "Schedule") == {(1, 2)}
    workbook.type("Schedule", "C2", [["Weld"], ["Pack"], ["Cut"]])
    assert workbook.press("check") == "The schedule keeps every rule. Cost 26."
    assert marked(workbook, "Schedule") == set()
    assert "Schedule (edited)" not in workbook.titles


def test_check_keeps_remarks_typed_beside_the_schedule(live):
    workbook = live(templates.demo())
    workbook.press("solve")
    workbook.type("Schedule", "A12", "Agreed with the late shift")
    workbook.press("check")
    assert workbook.rows("Schedule (edited)")[11][0] == "Agreed with the late shift"


def test_check_marks_a_copy_of_the_user_s_own_schedule(live):
    workbook = live([grid_page("Costs", *_parts(GRID)), *settings_pages({"days": 2, "max_total": 1})])
    own = [["Name", "Mon", "Tue"], ["ana", "Cut", "Cut"], ["Ben", "Weld", "Pack"], ["Cy", "Pack", "Weld"]]
    workbook.type("Schedule", "A1", own)
    assert workbook.press("check").startswith("1 breach")
    assert (workbook.rows("Schedule"), marked(workbook, "Schedule")) == (own, set())
    assert marked(workbook, "Checked schedule") == {(1, 2)}


def test_a_selected_grid_works_and_is_remembered(live):
    workbook = live()
    workbook.type("Sheet1", "A1", [["Worker", "Sweep", "Mop"], ["Zed", 1, 2], ["Yan", 2, 1]])
    workbook.type("Sheet1", "F8", COSTS)
    before = workbook.rows("Sheet1")
    workbook.select("Sheet1", "F8:I11")
    assert "look over the Setup sheet" in workbook.press("solve")
    assert workbook.press("solve") == ""
    workbook.type("Settings", "B7", 2)
    assert workbook.press("solve") == ""
    assert [row[0] for row in workbook.rows("Schedule")] == ["Worker", "Ana", "Ben", "Cy"]
    assert len(set(workbook.rows("Schedule")[1][1:4])) == 3
    assert "Only Sheet1!F8:I11 was read" in str(workbook.rows("Summary"))
    assert workbook.rows("Sheet1") == before


def test_cells_selected_by_chance_are_not_taken_for_the_grid(live):
    workbook = live()
    workbook.type("Sheet1", "A1", COSTS)
    workbook.select("Sheet1", "B2:D4")
    workbook.press("solve")
    workbook.press("solve")
    assert len(workbook.rows("Schedule")) == 4


def test_with_the_whole_sheet_selected_its_grid_is_solved(live):
    workbook = live()
    workbook.type("Sheet1", "A1", COSTS)
    workbook.select("Sheet1", "A1:XFD1048576")
    workbook.press("solve")
    workbook.press("solve")
    assert len(workbook.rows("Schedule")) == 4


@pytest.mark.parametrize("separator", [";", ","])
def test_drop_downs_and_number_formats_suit_a_german_excel(live, monkeypatch, separator):
    monkeypatch.setattr(calc_engine.DataValidation, "separator", separator)
    workbook = live()
    workbook.press("example")
    workbook.press("solve")
    method = workbook.document.NamedRanges.getByName("Method").ReferredCells
    assert method.Validation.Formula1 == '"best";"paper"'
    row = next(at for at, cells in enumerate(workbook.rows("Summary"), start=1) if 7316 in cells)
    assert workbook.cells("Summary", f"B{row}").String == "7,316"


def test_limits_are_read_from_named_cells(live):
    workbook = live()
    workbook.type("Sheet1", "A1", COSTS)
    workbook.type("Mine", "A1", [["How long", 4], ["Running", 1]])
    workbook.book.names.add("Days", "=Mine!$B$1")
    workbook.book.names.add("B_m", "=Mine!$B$2")
    assert workbook.press("solve") == ""
    assert "4 days. Limits: B_m = 1" in workbook.rows("Summary")[1][0]


@pytest.mark.slow
def test_more_inputs_change_nothing_until_they_are_filled_in(live):
    workbook = live()
    workbook.type("Sheet1", "A1", COSTS)
    workbook.press("solve")
    workbook.press("solve")
    before = workbook.rows("Schedule")
    workbook.press("more_inputs")
    assert "already has" in workbook.press("more_inputs")
    assert workbook.press("solve") == ""
    assert workbook.rows("Schedule") == before
    workbook.type("Skills", "B2", [[None, "x", "x"], ["x", "x", "x"], ["x", "x", "x"]])
    workbook.type("Absences", "A2", [["Cy", 1]])
    workbook.press("solve")
    assert workbook.rows("Schedule")[3][1] == "(away)"
    assert "Cut" not in workbook.rows("Schedule")[1]
    assert "Cost without rotation" in str(workbook.rows("Summary"))


@pytest.mark.parametrize(
    ("typed", "said"), [("lots", '"lots" is not a cost'), ("=1/0", "#DIV/0!"), ("=SQRT(-1)", "#SPILL!")]
)
def test_an_error_is_one_plain_message_with_its_cell_selected(live, typed, said):
    workbook = live(templates.demo())
    workbook.press("solve")
    before = workbook.rows("Schedule")
    workbook.type("Costs", "C3", typed)
    message = workbook.press("solve")
    assert message.startswith("Costs, cell C3: ") and said in message
    assert workbook.document.CurrentSelection.AbsoluteName == "$Costs.$C$3"
    assert workbook.rows("Schedule") == before


def test_limits_that_cannot_be_met_say_why(live):
    workbook = live(templates.demo())
    workbook.type("Settings", "B9", 1)
    assert "2 works" in workbook.press("solve")
    assert "Schedule" not in workbook.titles


def test_a_merged_absence_covers_its_days(live):
    workbook = live(templates.demo())
    workbook.type("Absences", "A1", [["Name", 1, 2, 3], ["Ana", "holiday", None, None]])
    workbook.cells("Absences", "B2:C2").merge(True)
    workbook.press("solve")
    assert [cell == "(away)" for cell in workbook.rows("Schedule")[1][1:4]] == [True, True, False]


def test_names_stay_text(live):
    names = ["=1+1", "007", "1-2", "+x", "@y", "'quoted", 'say "hi"', "TRUE"]
    costs = (1 - np.eye(8) + 1).tolist()
    workbook = live([grid_page("Costs", names, names, costs), *settings_pages({"days": 2})])
    assert workbook.press("solve") == ""
    assert workbook.rows("Schedule")[1:] == [[name] * 3 for name in names]
    rules = workbook.cells("Schedule", "B2").ConditionalFormat
    # LibreOffice gives a text constant back with its doubled quotes made single.
    assert {rule.Formula1 for rule in rules} >= {f'"{name}"' for name in names}
    assert workbook.press("solve") == ""


def test_a_workbook_whose_name_was_left_out_is_the_active_one(live, monkeypatch):
    workbook = live(templates.demo())
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=", "--from_xl=1"])
    monkeypatch.setattr("xlwings.Book.caller", None)
    workbook.press("solve")
    assert "Schedule" in workbook.titles


@pytest.mark.slow
def test_calls_into_excel_do_not_grow_with_workers_times_days(live):
    def calls(n_workers, n_days):
        costs = np.random.default_rng(0).integers(1, 50, (n_workers, 5)).tolist()
        grid = grid_page("Costs", [f"W{at}" for at in range(n_workers)], list("ABCDE"), costs)
        workbook = live([grid, *settings_pages({"days": n_days, "days_of_rotation": 2})])
        calc_engine.CALLS.clear()
        workbook.press("solve")
        workbook.press("check")
        return calc_engine.CALLS.total() - calc_engine.CALLS["status_bar"]

    # A hundred times the cells add only page breaks, and a few halvings in the search for number formats.
    assert 0 < calls(60, 40) <= 1.1 * calls(6, 4)


def test_a_whole_column_is_read_only_as_far_as_it_is_filled(live):
    from rotation_addin.live_source import read_cells

    workbook = live()
    workbook.type("Sheet1", "B3", GRID)
    sheet = read_cells(workbook.book.sheets["Sheet1"].range("A1:Z1048576"))
    assert sheet.rows == {at: [None, *row] for at, row in enumerate(GRID, start=2)}


def _parts(grid):
    return [row[0] for row in grid[1:]], grid[0][1:], [row[1:] for row in grid[1:]]
