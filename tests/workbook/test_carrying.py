"""A written workbook is the user's own, with the results added."""

import itertools
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

from plans import GRID, edit, rotation, values_of, write_xlsx


@pytest.fixture
def rich(tmp_path):
    """With a formula and its value, a comment, a chart, a text box, a hidden sheet and a Summary."""
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as workbook:
        costs, mine = workbook.add_worksheet("Costs"), workbook.add_worksheet("Summary")
        for at, row in enumerate(GRID):
            costs.write_row(at, 0, row, workbook.add_format({"italic": True}))
        costs.write_formula("B2", "=Summary!A1-6", None, 1)
        costs.write_comment("C2", "ask Ben")
        mine.write("A1", 7)
        mine.insert_textbox("C1", "keep me")
        (chart := workbook.add_chart({"type": "bar"})).add_series({"values": "=Summary!$A$1:$A$2"})
        mine.insert_chart("C9", chart)
        mine.print_area("A1:K30")
        workbook.add_worksheet("Old").hide()
    return path


def parts_of(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def zipped(parts, path):
    with zipfile.ZipFile(path, "w") as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return path


def test_all_that_was_in_the_workbook_is_still_there(rich, capsys, xml_errors):
    before = rich.read_bytes()
    status, first, said = rotation(
        capsys, "solve", rich, "--days", 3, "--json", "-o", out := rich.with_stem("out")
    )
    assert status == 0 and 'ours is "Summary (rotation)"' in said and rich.read_bytes() == before
    workbook = openpyxl.load_workbook(out)
    ours, theirs = ["Schedule", "By task", "Summary (rotation)"], ["Costs", "Summary", "Old"]
    assert workbook.sheetnames == [*ours, *theirs, "Settings", "Layout"]
    costs = workbook["Costs"]
    assert (costs["B2"].value, costs["C2"].comment.text, costs["A1"].font.italic) == (
        "=Summary!A1-6",
        "ask Ben",
        True,
    )
    assert workbook["Summary"].print_area == "'Summary'!$A$1:$K$30"
    assert [sheet.title for sheet in workbook if sheet.sheet_view.tabSelected] in ([], ["Schedule"])
    assert workbook["Old"].sheet_state == "hidden" and workbook["Schedule"]["A1"].font.bold
    parts = parts_of(out)
    assert parts["xl/drawings/drawing1.xml"] == parts_of(rich)["xl/drawings/drawing1.xml"]
    assert parts["xl/charts/chart1.xml"] == parts_of(rich)["xl/charts/chart1.xml"]
    assert xml_errors(out) == xml_errors(rich)
    assert rotation(capsys, "solve", out, "--json")[1]["assignment"] == first["assignment"]


def test_a_workbook_does_not_grow_from_week_to_week(rich, capsys):
    paths = [rich.with_stem(f"week{week}") for week in range(4)]
    rotation(capsys, "solve", rich, "--days", 3, "-o", paths[0])
    for old, new in itertools.pairwise(paths):
        assert rotation(capsys, "next", old, "-o", new)[0] == 0
    third, fourth = map(parts_of, paths[2:])
    assert len(third) == len(fourth) and third["xl/styles.xml"] == fourth["xl/styles.xml"]


@pytest.fixture
def solved(tmp_path, capsys):
    plan = write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2]])
    rotation(capsys, "solve", plan, "-o", path := tmp_path / "solved.xlsx")
    return path


@pytest.mark.parametrize("command", ["solve", "check", "replan", "next"])
def test_remarks_and_comments_stay_on_the_schedule(solved, capsys, command, xml_errors):
    workbook = openpyxl.load_workbook(solved)
    workbook["Schedule"]["B2"].comment = Comment("swapped", "Ana")
    workbook.save(solved)
    edit(
        solved,
        "Schedule",
        E1="Remarks",
        E3="leaves at 3",
        F3='=COUNTIF(B3:C3,"Weld")',
        A9="Agreed with the late shift",
    )
    assert rotation(capsys, command, solved, "-o", out := solved.with_stem("out"))[0] == 0
    sheet = openpyxl.load_workbook(out)["Schedule"]
    assert [sheet[cell].value for cell in ("E3", "F3", "A9")] == [
        "leaves at 3",
        '=COUNTIF(B3:C3,"Weld")',
        "Agreed with the late shift",
    ]
    assert sheet["B2"].comment.text == "swapped"
    assert len(xml_errors(out)) <= len(xml_errors(solved))


def test_remarks_that_a_longer_schedule_would_cover_keep_their_sheet(solved, capsys):
    edit(solved, "Schedule", E3="leaves at 3")
    edit(solved, "Summary", H1="show the boss")
    said = rotation(capsys, "solve", solved, "--days", 5, "-o", out := solved.with_stem("out"))[2]
    assert "Schedule (edited)" in said
    assert values_of(out, "Schedule (edited)")[2][4] == "leaves at 3"
    assert values_of(out, "Summary (edited)")[0][7] == "show the boss"
    assert rotation(capsys, "check", out, "--json")[1]["days"][-1] == "Day 5"


def test_a_flag_goes_beside_the_settings_that_are_there(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", "B_m"], [4, 2]])
    rotation(capsys, "solve", path, "--max-total", 3, "--days", 5, "-o", out := path.with_stem("out"))
    assert values_of(out, "Settings") == [["Days", "B_m", "T_m"], [5, 2, 3]]


def test_an_assumed_answer_is_not_saved(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Sheet1=GRID)
    assert "Warning" in rotation(capsys, "solve", path, "-o", out := path.with_stem("out"))[2]
    assert rotation(capsys, "read", out, "--json")[1]["questions"]


def test_a_table_on_the_schedule_is_kept_for_the_formulas_that_use_it(solved, capsys):
    workbook = openpyxl.load_workbook(solved)
    workbook["Schedule"].add_table(Table(displayName="Rota", ref="A1:C4"))
    workbook.save(solved)
    said = rotation(capsys, "solve", solved, "-o", out := solved.with_stem("out"))[2]
    assert "is now on Schedule (edited). Formulas that use it still show the old values" in said
    assert list(openpyxl.load_workbook(out)["Schedule (edited)"].tables) == ["Rota"]


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_name_that_belongs_to_the_schedule_goes_to_the_new_one(solved, capsys, is_edited):
    workbook = openpyxl.load_workbook(solved)
    workbook["Schedule"].defined_names["Duties"] = DefinedName("Duties", attr_text="Schedule!$B$2:$C$4")
    if is_edited:
        workbook["Schedule"].add_table(Table(displayName="Rota", ref="A1:C4"))
    workbook.save(solved)
    rotation(capsys, "solve", solved, "-o", out := solved.with_stem("out"))
    assert openpyxl.load_workbook(out)["Schedule"].defined_names["Duties"].attr_text == "Schedule!$B$2:$C$4"


@pytest.mark.parametrize("pointer", [None, "name", "chart", "link", "Costs:Trade-off", "Trade-off:Costs"])
def test_an_outdated_result_stays_while_something_points_at_it(solved, capsys, pointer):
    rotation(capsys, "frontier", solved, "-o", path := solved.with_stem("swept"))
    workbook = openpyxl.load_workbook(path)
    if pointer == "name":
        workbook.defined_names["Cheapest"] = DefinedName("Cheapest", attr_text="'Trade-off'!$B$5")
    elif pointer == "chart":
        (chart := BarChart()).add_data(Reference(workbook["Trade-off"], 2, 4, 2, 6))
        workbook["Costs"].add_chart(chart, "H1")
    elif pointer == "link":
        workbook["Costs"]["A1"].hyperlink = Hyperlink("A1", location="'Trade-off'!A1")
    elif pointer:
        workbook.create_sheet("Mine")["A1"] = f"=SUM('{pointer}'!B4)"
    workbook.save(path)
    said = rotation(capsys, "solve", path, "-o", out := solved.with_stem("out"))[2]
    assert (
        ("Trade-off" in openpyxl.load_workbook(out)) == ("Trade-off is out of date" in said) == bool(pointer)
    )


def test_a_schedule_made_by_hand_stays_the_one_that_is_checked(tmp_path, capsys):
    skills = [["Worker", "Saw", "Pack"], ["Ana", "x", "x"], ["Ben", None, "x"]]
    by_hand = [["Worker", "Day 1"], ["Ana", "Saw"], ["Ben", "Pack"]]
    path = write_xlsx(tmp_path / "in.xlsx", Skills=skills, Settings=[["Days", 1]], Schedule=by_hand)
    assert rotation(capsys, "check", path, "-o", out := path.with_stem("out"))[0] == 0
    edit(out, "Schedule", B2="Pack", B3="Saw")
    assert rotation(capsys, "check", out)[0] == 1


def test_beside_their_own_schedule_ours_keeps_its_name_and_its_remarks(tmp_path, capsys):
    path = write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2]], Schedule=[["Deliveries"]])
    rotation(capsys, "solve", path, "-o", first := path.with_stem("first"))
    edit(first, "Schedule (rotation)", E3="leaves at 3")
    assert rotation(capsys, "next", first, "-o", out := path.with_stem("out"))[0] == 0
    assert (
        values_of(out, "Schedule") == [["Deliveries"]]
        and values_of(out, "Schedule (rotation)")[2][4] == "leaves at 3"
    )


def test_a_drawing_that_is_declared_but_missing_does_not_become_ours(tmp_path, capsys):
    parts = parts_of(write_xlsx(path := tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2]]))
    kind = b"application/vnd.openxmlformats-officedocument.drawing+xml"
    declared = b'<Override PartName="/xl/drawings/drawing1.xml" ContentType="%s"/></Types>' % kind
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", declared)
    rotation(capsys, "solve", zipped(parts, path), "-o", out := path.with_stem("out"))
    written = parts_of(out)
    assert (
        written["[Content_Types].xml"].count(b"/xl/drawings/") == 1 and "xl/drawings/drawing2.xml" in written
    )


def test_our_links_get_a_type_where_each_of_theirs_is_declared_singly(tmp_path, capsys, xml_errors):
    parts = parts_of(write_xlsx(path := tmp_path / "in.xlsx", Costs=GRID, Settings=[["Days", 2]]))
    kind = "application/vnd.openxmlformats-package.relationships+xml"
    singly = "".join(f'<Override PartName="/{one}" ContentType="{kind}"/>' for one in parts if ".rels" in one)
    types, count = re.subn(rb'<Default Extension="rels"[^>]*>', singly.encode(), parts["[Content_Types].xml"])
    rotation(
        capsys,
        "solve",
        zipped(parts | {"[Content_Types].xml": types}, path),
        "-o",
        out := path.with_stem("out"),
    )
    assert count == 1 and not xml_errors(out)
