"""People are shown what they asked for, and what can apply to their plan."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from plans import edit, rotation, text_of_sheet, write_xlsx
from rotation_core.workbook import jobs
from rotation_core.workbook.pages import templates
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.sources.cells import book_of
from their_sheets import church_rota


@pytest.fixture
def church(capsys, tmp_path):
    rotation(capsys, "solve", church_rota(tmp_path / "in.xlsx"), "-o", path := tmp_path / "1.xlsx")
    return path


def test_a_church_rota_is_shown_nothing_of_costs_or_nights(capsys, church, tmp_path):
    before = set(openpyxl.load_workbook(church).sheetnames)
    rotation(
        capsys,
        "inputs",
        church,
        "--sheet",
        "rules",
        "--sheet",
        "More settings",
        "-o",
        out := tmp_path / "2.xlsx",
    )
    assert set(openpyxl.load_workbook(out).sheetnames) - before == {"Rules", "More settings"}
    text = text_of_sheet(out, "Rules") + text_of_sheet(out, "More settings")
    assert (
        "Turns" in text
        and "same days" in text
        and not re.search("Surcharge|Budget|Noise|nights|weekends", text)
    )
    assert "Partners" not in text_of_sheet(out, "Summary")
    assert rotation(capsys, "check", out)[0] == 0


def test_notes_on_the_reading_are_said_once(capsys, tmp_path):
    skills = [["Worker", "Cut"], ["Ana", "x"], ["Ben", "x"]]
    path = write_xlsx(
        tmp_path / "0.xlsx", Skills=skills, Settings=[["Days", 3]], Phones=[["Call the office"]]
    )
    said = []
    for at, command in enumerate(("solve", "replan", "replan"), start=1):
        said.append("Not read" in rotation(capsys, command, path, "-o", path := tmp_path / f"{at}.xlsx")[2])
    assert said == [True, False, False] and "Not read" in text_of_sheet(path, "Summary")


@pytest.mark.parametrize("example", ["model-3", "strain", "trainee", "noise"])
def test_no_chart_is_cut_by_a_page(example):
    plan = read_plan(
        book_of(*(page.as_sheet() for page in templates.TEMPLATES[example]())), {"time_limit": 1}
    )
    pages = [page for page in jobs.solve_plan(plan).pages() if page.charts]
    assert pages
    for page in pages:
        breaks = page.printing.paging.first_rows
        assert not [one for one in page.charts for row in breaks if 0 < row - one.anchor[0] < one.rows]


def identities(capsys, path):
    folder = path.with_suffix("")
    rotation(capsys, "export", path, "-o", folder)
    return set(re.findall(r"UID:(\S+)", (folder / "Ana.ics").read_text("utf-8")))


def test_two_rotas_do_not_share_events_and_each_keeps_its_own(capsys, tmp_path):
    found = []
    for task in ("Door", "Tea"):
        path = write_xlsx(tmp_path / f"{task}.xlsx", Skills=[["Worker", task], ["Ana", "x"], ["Ben", "x"]])
        rotation(
            capsys,
            "solve",
            path,
            "--days",
            4,
            "--start-date",
            "2027-01-04",
            "-o",
            path := tmp_path / f"{task}1.xlsx",
        )
        found.append(identities(capsys, path))
        edit(path, "Skills", A4="Cy", B4="x")
        rotation(capsys, "solve", path, "-o", path := tmp_path / f"{task}2.xlsx")
        assert identities(capsys, path) == found[-1]
    assert len(found[0]) == 4 and found[0].isdisjoint(found[1])


def test_a_released_workbook_keeps_the_events_that_it_has_exported(capsys, tmp_path):
    path = Path(
        shutil.copy(Path(__file__).with_name("released") / "0.1.0-shop-floor.xlsx", tmp_path / "old.xlsx")
    )
    rotation(capsys, "solve", path, "-o", again := tmp_path / "again.xlsx")
    # As version 0.3.0 gave it for Ana on 4 January 2027.
    assert "aecfcde0-f41c-5675-bd35-ec5eb6dd3018" in identities(capsys, path) == identities(capsys, again)
