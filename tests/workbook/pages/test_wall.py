"""The schedule on paper: its headings, lines, page breaks and colours, the day pages and the slips."""

import re
import shutil
import subprocess
from itertools import combinations

import numpy as np
import openpyxl
import pytest

from plans import edit, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core.workbook.pages.palette import task_style
from tools import missing

SLOTS = ["06:00", "08:00", "10:00", "12:00"]
SHARES_OF_WHITE = [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]]  # X, Y and Z of sRGB
# What is seen in grey, and with no red, green or blue cones (Machado, Oliveira and Fernandes, 2009).
SIGHTS = [
    [SHARES_OF_WHITE[1]] * 3,
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
]


def solved(capsys, folder, n_people=28, n_days=5, slots=SLOTS):
    tasks = [f"Post {at}" for at in range(n_people - 2)]
    costs = np.random.default_rng(0).integers(10, 99, (n_people, len(tasks))).tolist()
    source = write_xlsx(
        folder / "final2.xlsx",
        Costs=[
            ["Cut & Sew"],
            [],
            ["Name", *tasks],
            *([f"Person {at}", *row] for at, row in enumerate(costs)),
        ],
        Settings=[["Days", n_days], ["Start date", "2027-01-04"], ["Slots", ", ".join(slots) or None]],
    )
    assert rotation(capsys, "solve", source)[0] == 0
    return folder / "final2-schedule.xlsx"


def seen(task, sight):
    """CIE L*, a* and b*."""
    light = np.clip(
        np.asarray(sight) @ (np.array(list(bytes.fromhex(task_style(task).fill))) / 255) ** 2.2, 0, 1
    )
    x, y, z = np.cbrt(np.asarray(SHARES_OF_WHITE) @ light)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("sight", SIGHTS)
def test_tasks_differ_in_fill_or_in_type_and_black_text_stays_readable(sight):
    for one, other in combinations(range(24), 2):
        types = {(task_style(task).bold, task_style(task).italic) for task in (one, other)}
        assert len(types) == 2 or np.linalg.norm(seen(one, sight) - seen(other, sight)) > 5, (one, other)
    assert min(seen(task, sight)[0] for task in range(200)) > 55


@pytest.mark.parametrize("title", ["Schedule", "By task"])
def test_each_day_is_headed_once_and_ruled_off_and_pages_break_between_days(capsys, tmp_path, title):
    path = solved(capsys, tmp_path, n_days=10)
    days, slots, *_ = values_of(path, title)
    assert days[1:6] == ["Mon 4 Jan", None, None, None, "Tue 5 Jan"] and slots[1:] == SLOTS * 10
    sheet = openpyxl.load_workbook(path)[title]
    lines = [cell.border.left.style for cell in sheet[5][1:]]
    assert (lines[4:8], lines[20]) == (["medium", "thin", "thin", "thin"], "thick")
    breaks = [one.id - 1 for one in sheet.col_breaks.brk]
    assert 20 in breaks and all(column % 4 == 0 for column in breaks)
    assert sheet.page_setup.scale >= 80 and sheet.freeze_panes == "B3"


def test_a_schedule_with_slots_is_read_back_with_its_edits_and_remarks(capsys, tmp_path):
    path = solved(capsys, tmp_path, n_people=4, n_days=2)
    edit(path, "Schedule", G3="Post 0", G4="Post 0", K4="agreed")
    status, result, _ = rotation(capsys, "check", path, "--json", "-o", checked := tmp_path / "checked.xlsx")
    assert status == 1 and {one["day"] for one in result["violations"]} == {"Tue 5 Jan 08:00"}
    assert values_of(checked, "Schedule")[3][10] == "agreed"
    assert "has 8 slots from Mon 4 Jan 06:00" in rotation(capsys, "check", path, "--days", 3)[2]


def test_with_slots_no_message_counts_days(capsys, tmp_path):
    grid = [["Worker", "Cut", "Weld"], ["Ana", 1, 5], ["Ben", 6, 2]]
    source = write_xlsx(tmp_path / "in.xlsx", Costs=grid, Settings=[["Days", 2], ["Slots", 3]])
    said = rotation(capsys, "solve", source, "--max-total", 1)[2]
    for command, title in (("solve", "Summary"), ("frontier", "Trade-off"), ("compare", "Compare")):
        said += rotation(capsys, command, source, "-o", out := tmp_path / f"{command}.xlsx")[2]
        said += text_of_sheet(out, title)
    limits = "--max-consecutive", 1, "--days-of-rotation", 1, "--max-total", 2
    said += rotation(capsys, "check", tmp_path / "solve.xlsx", *limits)[2]
    assert "of 6 slots" in said and "slots running" in said
    assert re.findall(r"(?:\d|every|most) days?\b", said) == []


def printed(path):
    """The text of each page."""
    if not shutil.which("soffice") or not shutil.which("pdftotext"):
        missing("LibreOffice or poppler")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", "--headless", profile, "--convert-to", "pdf", path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    return subprocess.check_output(["pdftotext", "-layout", path.with_suffix(".pdf"), "-"], text=True).split(
        "\f"
    )


@pytest.mark.parametrize(
    ("n_people", "slots"),
    [
        (30, SLOTS),
        pytest.param(6, [], marks=pytest.mark.slow),
        pytest.param(120, SLOTS[:2], marks=pytest.mark.slow),
    ],
)
def test_printed_pages_hold_whole_days_and_whole_slips(capsys, tmp_path, xml_errors, n_people, slots):
    assert (
        rotation(capsys, "print", solved(capsys, tmp_path, n_people, 5, slots), "-o", tmp_path / "p.xlsx")[0]
        == 0
    )
    assert xml_errors(tmp_path / "p.xlsx") == []
    heading = r"Cut & Sew +Mon 4 Jan to Fri 8 Jan 2027"
    pages = [page.partition("2027")[2] for page in printed(tmp_path / "p.xlsx") if re.search(heading, page)]
    slips = [page for page in pages if "Cut & Sew," in page]
    day_pages, wall = pages[: pages.index(slips[0])], pages[pages.index(slips[-1]) + 1 :]
    assert len(day_pages) == 5 * (1 if n_people < 50 else -(-n_people // 28)) and all(
        page.count(" Jan") == 1 for page in day_pages
    )
    assert sum(page.count("Cut & Sew,") for page in slips) == n_people
    for page in slips if slots else ():
        assert page.count(slots[-1]) == page.count("Cut & Sew,") - page.count("No duty")
    assert 2 <= len(wall) <= 2 + n_people // 10
    for page in wall if slots else ():
        assert page.count(" Jan") == page.count(slots[0]) == page.count(slots[-1]) > 0
    assert openpyxl.load_workbook(tmp_path / "p.xlsx")["Day pages"]["B3"].font.size >= (16 if slots else 18)


def test_solve_makes_no_pages_for_print_and_drops_outdated_ones(capsys, tmp_path):
    path = solved(capsys, tmp_path, n_people=4)
    edit(path, "Schedule", B3="Post 0", B4="Post 0")
    assert "breach" in rotation(capsys, "print", path, "-o", tmp_path / "p.xlsx")[2]
    assert values_of(tmp_path / "p.xlsx", "Slips")[2][:2] == ["Mon 4 Jan", "Post 0"]
    rotation(capsys, "solve", tmp_path / "p.xlsx", "-o", tmp_path / "again.xlsx")
    assert not {"Day pages", "Slips"} & set(openpyxl.load_workbook(tmp_path / "again.xlsx").sheetnames)
