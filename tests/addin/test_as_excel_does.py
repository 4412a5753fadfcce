"""The buttons through xlwings' engine for Windows, over a stand-in that behaves as Excel is said to."""

import datetime as dt
import tempfile
import traceback
from pathlib import Path

import excel_model
import openpyxl
import pytest
from windows_engine import OpenWorkbook

from plans import GRID, rotation, write_xlsx
from rotation_addin import functions, live_painter, macros, native, rescue, ribbon
from rotation_addin.live_source import read_book
from rotation_addin.session import Button
from rotation_core.options import INPUT_SHEETS
from rotation_core.workbook import jobs
from rotation_core.workbook.pages import templates
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.files import read_file
from rotation_core.workbook.sources.number_formats import shows_a_moment

FIRST_BUTTONS = ("new_plan", "example", "floor_example", "show_help")
LATER_BUTTONS = ("more_inputs", "set_up", "solve", "trade_off", "compare", "check", "replan", "next_period")
LATER_BUTTONS += ("train", "report", "print_pages", "calendars")
ADDING = [f"add_{title.lower().replace(' ', '_')}" for title in INPUT_SHEETS]
TELLING = [f"these_are_{part}" for part in ("people", "tasks", "dates", "entries", "not_used")]
SKILLS = [["Worker", "Saw", "Pack"], ["Ana", "x", "x"], ["Ben", "x", "x"], ["Cy", "x", "x"]]


@pytest.fixture(autouse=True)
def on_windows_with_files_kept_here(monkeypatch, tmp_path):
    monkeypatch.setattr(native, "is_mac", lambda: False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(rescue, "documents_folder", lambda: tmp_path)


@pytest.fixture
def floor(tmp_path):
    workbook = OpenWorkbook(templates.shop_floor(), tmp_path / "floor.xlsx")
    workbook.press("solve")
    return workbook


@pytest.mark.parametrize("is_german", [False, True])
def test_every_button_works_and_leaves_excel_as_it_was(is_german):
    buttons = {name for name, one in vars(macros).items() if isinstance(one, Button)}
    assert buttons == {*FIRST_BUTTONS, *LATER_BUTTONS, *TELLING, *ADDING} and len(ribbon.buttons()) == len(
        buttons
    )
    for button in FIRST_BUTTONS:
        (workbook := OpenWorkbook(is_german=is_german)).press(button)
        assert "Sheet1" not in workbook.titles
    (workbook := OpenWorkbook(is_german=is_german)).press("example")
    for button in LATER_BUTTONS:
        workbook.press(button)
        held = vars(workbook.app)
        assert [held[name] for name in ("ScreenUpdating", "EnableEvents", "PrintCommunication")] == [True] * 3
        assert (held["Calculation"], held["StatusBar"]) == (-4105, False)
    assert {"Schedule", "Summary", "Past days", "Rules"} <= set(workbook.titles)


@pytest.mark.parametrize("as_table", [False, True])
def test_a_filter_on_the_schedule_is_cleared_before_it_is_written(floor, as_table):
    floor.book.sheets["Absences"].range("A9").value = [["Ben", "all"]]
    floor["Schedule"].filter([2, 4, 5], as_table)
    assert "The filter on Schedule was cleared" in floor.press("solve")
    assert set(floor.rows("Schedule")[3][1:]) == {"(away)"}
    assert floor.press("check").startswith("The schedule keeps every rule")


def test_a_schedule_that_does_not_arrive_goes_into_a_file(floor):
    floor.book.sheets["Schedule"].range("C3").value = None
    floor["Schedule"].merges.append((3, 2, 3, 3))
    before = {title: floor.rows(title) for title in floor.titles}
    said = floor.press("solve", may_fail=True)
    assert "did not take what was written to Schedule, cell C3" in said and "as it was" in said
    assert {title: floor.rows(title) for title in floor.titles} == before
    assert read_file(Path(*floor.app.opened)).load("Schedule").at(2, 2)


@pytest.mark.parametrize(
    "code", ["h:mm", 'h"h "m"min"', 'h"時"m"分"', '[=0]"";[h]:mm', '[=0]"-";h:mm', "h:m:s.00", "[s].00"]
)
def test_hours_typed_as_a_time_give_the_dose_that_the_command_gives(tmp_path, capsys, code):
    path = write_xlsx(
        tmp_path / "noise.xlsx",
        Skills=SKILLS,
        Tasks=[["Task", "Noise"], ["Saw", 100], ["Pack", 80]],
        Settings=[["Days", 2], ["Noise standard", "osha"], ["Hours per period", dt.time(8)]],
    )
    (saved := openpyxl.load_workbook(path))["Settings"]["B3"].number_format = code
    saved.save(path)
    status, _, said = rotation(capsys, "solve", path, "--json")
    assert status == 3 and "400" in said
    assert OpenWorkbook(path).press("solve", may_fail=True) in said


CELLS = [
    *((dt.time(8), code) for code in ("h:mm", "h:mm AM/PM", "hh:mm:ss", "[$-F400]h:mm:ss")),
    *((dt.timedelta(hours=hours), "[h]:mm") for hours in (0, 7.5, 24, 37.5)),
    *((dt.datetime(2027, 1, 5, 6, 30), code) for code in ("yyyy-mm-dd h:mm", "h:mm", "d-mmm", "dddd")),
    *((1.23456789, code) for code in ("General", '"$"#,##0.00', "0%", '0.0 "hrs"', "# ?/?", "0.00E+00", "@")),
    *((3.5, code) for code in ('0.0 "h:m"', '"Cost:EUR" 0.00', "[Red]0_);(0)", 'General "days"')),
    *((value, "General") for value in (True, 0, "007", "8:00", " x ", "#N/A", "#DIV/0!", "é✓")),
]


@pytest.mark.slow
@pytest.mark.parametrize(("from_1904", "is_german"), [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize("odd_one", [(1, "0"), (8001990029363, "yyyy-mm-dd")])
@pytest.mark.filterwarnings("ignore:Cell")
def test_every_kind_of_cell_is_read_as_from_the_file(tmp_path, from_1904, is_german, odd_one):
    """Formats run down the columns, along the rows, and across both."""
    saved = openpyxl.Workbook()
    saved.epoch = dt.datetime(1904, 1, 1) if from_1904 else saved.epoch
    for title, step in (("down", (0, 1)), ("along", (1, 0)), ("mixed", (1, 5))):
        sheet = saved.create_sheet(title)
        for row in range(len(CELLS)):
            for column in range(len(CELLS)):
                value, code = CELLS[(row * step[0] + column * step[1]) % len(CELLS)]
                sheet.cell(row + 3, column + 2, value).number_format = code
        sheet.cell(1, 4, odd_one[0]).number_format = odd_one[1]
    saved.save(path := tmp_path / "cells.xlsx")
    workbook = OpenWorkbook(path, is_german=is_german)
    for title in saved.sheetnames[1:]:
        workbook[title].values[1, 4] = float(odd_one[0])
        assert workbook.rows(title) == read_file(path).load(title).rows


def test_a_number_format_is_understood_in_any_language():
    moments = ("u:mm", "[t]:mm", "TT.MM.JJJJ", "jj/mm/aaaa", "ч:мм", "t.mm", "mm:ss,0", "h:mm AM/PM", "[h]")
    numbers = ("Standard", "Standaard", "Estándar", "Allmänt", "Základní", "Yleinen", "Основной", "G/標準")
    numbers += ("# ##0,00 zł", "R 0.00", "0,00E+00", "[Rot]0", "@", ";;;", '[=0]"";Standard', "-;0;h")
    assert [code for code in moments + numbers if shows_a_moment(code)] == list(moments)


def test_a_printer_that_refuses_is_not_left_disconnected(floor, monkeypatch):
    def refuse(member, frame):
        if "PrintCommunication" in member and not vars(floor.app)["PrintCommunication"]:
            stack = {one.name for one in traceback.extract_stack(frame)}
            if "_printer_left_alone" in stack:
                raise excel_model.ComError("The printer is off")

    monkeypatch.setattr(excel_model, "WATCHERS", [refuse])
    floor.press("print_pages", may_fail=True)
    assert "Slips" in floor.titles and vars(floor.app)["PrintCommunication"]


def test_a_formula_reads_a_time_as_a_button_does(tmp_path):
    away = [["Worker", "From", "Slot"], ["Ana", 1, dt.time(8)]]
    sheets = OpenWorkbook(write_xlsx(tmp_path / "in.xlsx", Absences=away)).book.sheets
    arguments = {"absences": sheets["Absences"].range("A1:C2"), "settings": [["Slots", "8:00, 12:00"]]}
    rows = functions.ROTATION_SCHEDULE(SKILLS, 1, **arguments)
    assert [cell == "(away)" for cell in next(row for row in rows if row[0] == "Ana")[1:]] == [True, False]


@pytest.mark.parametrize(
    ("template", "is_german"), [("shop-floor", False), ("noise", True), ("trainee", False), ("model-3", True)]
)
def test_a_button_writes_the_cells_of_the_command(tmp_path, template, is_german):
    workbook = OpenWorkbook(templates.TEMPLATES[template](), path := tmp_path / "in.xlsx", is_german)
    workbook.press("solve")
    for page in jobs.solve_plan(read_plan(read_file(path)), None).pages():
        assert workbook.rows(page.title) == page.as_sheet().rows


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["sheets", "starts", "everyday", "rules", "claims"])
def test_other_people_s_workbooks_hold_the_same_cells_live_as_in_their_files(cases, folder):
    paths = [path for path in sorted((cases / folder).glob("**/*.xlsx")) if path.stat().st_size < 100_000]
    assert paths
    for path in paths:
        live, saved = read_book(OpenWorkbook(path).book), read_file(path)
        assert live.titles == saved.titles and live.hidden == saved.hidden
        for title in live.titles:
            rows = saved.load(title).rows
            assert "#UNSAVED!" in str(rows) or live.load(title).rows == rows, (path.name, title)


def test_sheets_are_added_where_the_last_is_very_hidden(tmp_path):
    workbook = OpenWorkbook(
        write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2]], Secret=[[1]])
    )
    vars(workbook["Secret"])["Visible"] = excel_model.VERY_HIDDEN
    workbook.press("solve")
    assert workbook.titles[-1] == "Secret" and len(workbook.rows("Schedule")) == 4


@pytest.mark.parametrize("holder", ["chart", "chart sheet", "pivot table", "pivot table of two ranges"])
def test_an_outdated_result_stays_if_a_chart_or_a_pivot_table_draws_on_it(tmp_path, holder):
    settings = [["Days", 2], ["DAYS-OF-ROTN", 1]]
    workbook = OpenWorkbook(write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=settings))
    for button in ("solve", "trade_off", "compare"):
        workbook.press(button)
    model, chart, cells = workbook.model, excel_model.Chart(), "'Trade-off'!R3C1:R5C2"
    chart.series = [excel_model.Com(Formula="=SERIES(,,'Trade-off'!$B$4:$B$5,1)")]
    model.pivot_caches.append(excel_model.PivotCache(source=None))
    holders, held = {
        "chart": (workbook["Costs"].shapes, excel_model.Com(Chart=chart)),
        "chart sheet": (model.chart_sheets, chart),
        "pivot table": (model.pivot_caches, excel_model.PivotCache(source=cells)),
        "pivot table of two ranges": (
            model.pivot_caches,
            excel_model.PivotCache(source=(("Costs!R1C1:R2C2", "a"), (cells, "b"))),
        ),
    }[holder]
    holders.append(held)
    assert "Trade-off is out of date" in workbook.press("solve")
    assert "Trade-off" in workbook.titles and "Compare" not in workbook.titles
    holders.remove(held)
    assert workbook.press("solve") == "" and "Trade-off" not in workbook.titles


def test_the_floor_example_and_its_solve_take_few_calls():
    """Through xlwings' converters and a border at a time, they take 4,024 and 1,584."""
    workbook = OpenWorkbook()
    for button, most in (("floor_example", 1030), ("solve", 960)):
        workbook.press(button)
        assert workbook.calls.total() - workbook.calls["Application.StatusBar"] < most
        assert workbook.app.printer_talks <= 4


def test_joining_areas_changes_no_cell_s_look():
    def looks(styles):
        cells = {}
        for area, style in styles:
            for row in range(area.top, area.bottom + 1):
                for column in range(area.left, area.right + 1):
                    cells[row, column] = style.over(cells.get((row, column), style))
        return cells

    pages = [*templates.blank(full=True), *templates.shop_floor()]
    assert sum(len(live_painter.joined(page.styles)) for page in pages) < 0.7 * sum(
        len(page.styles) for page in pages
    )
    assert all(looks(live_painter.joined(page.styles)) == looks(page.styles) for page in pages)


def site_of(member, frame):
    while frame and "rotation_addin" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame and (Path(frame.f_code.co_filename).name, frame.f_lineno, member)


@pytest.mark.slow
def test_each_call_may_fail_and_the_workbook_is_then_finished_or_as_it_was(tmp_path, monkeypatch):
    path = write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2], ["Start date", "2027-01-04"]])

    def contents(workbook):
        return {title: dict(workbook[title].values) for title in workbook.titles}

    def press(watcher):
        (workbook := OpenWorkbook(path)).press("solve")
        workbook["Schedule"].values[9, 1] = "by hand"
        before = contents(workbook)
        with monkeypatch.context() as patch:
            patch.setattr(excel_model, "WATCHERS", [watcher])
            said = workbook.press("next_period", may_fail=True)
        return before, contents(workbook), said

    sites = set()
    before, finished, _ = press(lambda member, frame: sites.add(site_of(member, frame)))
    assert len(sites) > 100 and finished != before
    for site in sorted(sites):
        waiting = [site]

        def refuse(member, frame, waiting=waiting):
            if [site_of(member, frame)] == waiting:
                waiting.clear()
                raise excel_model.ComError("Excel says no")

        _, after, said = press(refuse)
        assert not waiting and "Traceback" not in said and "partly changed" not in said, site
        assert after == finished or (after == before and "could not finish" in said), site


@pytest.mark.parametrize(("button", "title"), list(zip(ADDING, INPUT_SHEETS, strict=True)))
def test_more_inputs_adds_only_the_sheet_that_was_asked_for(tmp_path, button, title):
    workbook = OpenWorkbook(templates.demo()[:2], tmp_path / "plan.xlsx")
    before = set(workbook.titles)
    assert not workbook.press(button) and set(workbook.titles) - before - {"Layout"} == {title}


def test_setup_keeps_its_arrows_and_has_no_formula_too_long_for_a_mac(floor):
    floor.press("set_up")
    (arrow,) = floor["Setup"].shapes
    floor.press("set_up")
    assert floor["Setup"].shapes == [arrow]
    formulas = [one for one in floor["Setup"].formulas.values() if str(one).startswith("=")]
    assert formulas and max(map(len, formulas)) < 230
