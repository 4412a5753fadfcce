"""Whatever Excel refuses, the user gets the schedule, and the workbook is either finished or as it was."""

import re
import tempfile
from contextlib import contextmanager
from pathlib import Path

import calc_engine
import numpy as np
import pytest

from plans import GRID
from rotation_addin import native, session
from rotation_core.solvers import clock
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.inputs import grid_page, settings_pages
from rotation_core.workbook.sources.files import read_file


@pytest.fixture(autouse=True)
def logs_kept_here(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)


@contextmanager
def watching(watcher):
    calc_engine.WATCHERS.append(watcher)
    try:
        yield
    finally:
        calc_engine.WATCHERS.clear()


def site_of(member, frame):
    """The member, and the line of ours that led to the call."""
    while frame and "rotation_addin" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame and (Path(frame.f_code.co_filename).name, frame.f_lineno, member)


def contents(workbook):
    """Each sheet's formulas and values in order, and the names."""
    sheets = {}
    for sheet in workbook.document.Sheets:
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(True)
        sheets[sheet.Name] = [re.sub(r"\|+$", "", "|".join(row)) for row in cursor.FormulaArray if any(row)]
    return list(sheets.items()), {name.Name: name.Content for name in workbook.document.NamedRanges}


@pytest.fixture
def in_use(live):
    """A workbook on which Next period adds, copies, renames, rewrites and deletes sheets."""
    rows = [row[0] for row in GRID[1:]], GRID[0][1:], [row[1:] for row in GRID[1:]]
    settings = {"days": 2, "days_of_rotation": 1, "start_date": "2027-01-04"}
    workbook = live([grid_page("Costs", *rows), *settings_pages(settings)])
    for macro in ("solve", "trade_off", "compare"):
        workbook.press(macro)
    workbook.type("Schedule", "A7", [["=1+1", "'007"]])
    workbook.type("Trade-off", "H1", "show the boss")
    workbook.saved()
    return workbook.path


def refusing_once(sites):
    """Each is taken out of `sites` when it is refused."""

    def refuse(member, frame):
        if (site := site_of(member, frame)) in sites:
            sites.remove(site)
            raise OSError("Excel says no")

    return watching(refuse)


def is_for_looks(frame):
    return bool(frame) and (
        frame.f_code.co_filename.endswith("live_painter.py") or is_for_looks(frame.f_back)
    )


@pytest.mark.slow
def test_each_call_into_excel_may_fail(live, in_use):
    """A refused look does not end the press, so one press can refuse many. The rest fail one at a time."""
    has_result, essential, workbook = {}, set(), live(in_use)
    before = contents(workbook)

    def note(member, frame):
        if site := site_of(member, frame):
            has_result.setdefault(
                site, "writing" in str(vars(calc_engine.App.engine.apps[0]).get("status_bar"))
            )
            essential.update([] if is_for_looks(frame) else [site])

    def press(sites):
        workbook, n_sites = live(in_use), len(sites)
        workbook.expects_a_crash = True
        with refusing_once(sites):
            message = workbook.press("next_period")
        assert len(sites) < n_sites and "Traceback" not in message and "partly changed" not in message, sites
        return workbook, message

    def is_finished(workbook):
        return [sheet for sheet in contents(workbook)[0] if sheet[0] != "Compare"] == finished

    with watching(note):
        workbook.press("next_period")
    (finished, _), schedule = contents(workbook), workbook.saved().load("Schedule").rows
    looks = has_result.keys() - essential
    assert len(has_result) > 100 and sum(has_result.values()) > 60
    while looks:
        workbook, _ = press(looks)
        assert is_finished(workbook)
        workbook.close()
    for site in sorted(essential):
        workbook, message = press({site})
        if contents(workbook) != before:
            assert is_finished(workbook), site
        elif has_result[site]:
            (rescued,) = workbook.opened
            assert rescued in message and read_file(Path(rescued)).load("Schedule").rows == schedule, site
        else:
            assert "could not finish" in message, site
        workbook.close()


@pytest.mark.slow
@pytest.mark.parametrize("member", ["color", "add_cell_value", "charts", "NumberFormatLocal", "column_width"])
def test_a_look_that_is_always_refused_is_said_and_costs_nothing_else(live, member):
    def refuse(name, frame):
        if name == member:
            raise OSError("Excel says no")

    workbook = live(templates.demo())
    workbook.expects_a_crash = True
    with watching(refuse):
        assert workbook.press("solve").startswith("Excel refused some ")
    assert len(workbook.rows("Schedule")) == 7 and not workbook.opened
    workbook.expects_a_crash = False
    assert workbook.press("solve") == ""


@pytest.mark.slow
@pytest.mark.parametrize("locked", ["Summary", "Settings", None])
def test_protection_leaves_the_workbook_as_it_was_and_gives_a_file(live, locked):
    workbook = live(templates.shop_floor())
    workbook.press("solve")
    (workbook.document.Sheets.getByName(locked) if locked else workbook.document).protect("")
    before = contents(workbook)
    message = workbook.press("next_period")
    assert f"{locked or 'structure'} is protected" in message and "moved" not in message
    assert contents(workbook) == before
    rescued = live(Path(*workbook.opened))
    assert rescued.rows("Schedule")[0][1] == "Mon 11 Jan"
    assert rescued.press("check").startswith("The schedule keeps every rule")


def test_a_workbook_that_cannot_be_put_back_is_said_to_be_so(live):
    def refuse(member, frame):
        if member in ("names", "delete") and "live_edits" in str(site_of(member, frame)):
            raise OSError("Excel says no")

    workbook = live(templates.demo())
    workbook.expects_a_crash = True
    with watching(refuse):
        assert "Close it without saving" in workbook.press("solve")
    assert workbook.opened


@pytest.mark.parametrize(("status", "has_result"), [("first schedule", False), ("best so far", True)])
def test_esc_hands_over_the_best_so_far(live, monkeypatch, status, has_result):
    costs = np.random.default_rng(0).integers(1, 99, (20, 20)).tolist()
    names = [f"N{at}" for at in range(40)]
    settings = {"days": 20, "days_of_rotation": 2, "max_rotations": 19, "max_total": 3, "time_limit": 100}
    workbook = live([grid_page("Costs", names[:20], names[20:], costs), *settings_pages(settings)])
    workbook.type("Pins", "A1", [["Worker", "Task", "Day"], ["N1", "N25", 3]])
    monkeypatch.setattr(clock, "_REPORT_EVERY", 0)
    monkeypatch.setattr(session, "_SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr(native, "is_esc_pressed", lambda app: status in str(app.status_bar))
    assert "Stopped by Esc" in workbook.press("solve")
    assert ("Schedule" in workbook.titles) == has_result
