"""The `rotation` command: its JSON, its exit status and its files."""

import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from plans import GRID, edit, rotation, text_of_sheet, values_of, write_xlsx


@pytest.fixture
def plan(tmp_path):
    return write_xlsx(tmp_path / "plan.xlsx", Costs=GRID, Settings=[["Days", 4], ["T_m", 2]])


def test_json_has_the_promised_keys_and_writes_no_file(plan, capsys):
    status, result, _ = rotation(capsys, "solve", plan, "--json", "--days", 1)
    assert (status, list(plan.parent.iterdir())) == (0, [plan])
    assert result == {
        "workers": ["Ana", "Ben", "Cy"],
        "tasks": ["Cut", "Weld", "Pack"],
        "days": ["Day 1"],
        "assignment": [["Cut"], ["Weld"], ["Pack"]],
        "total_cost": 6,
        "baseline_cost": 6,
        "bound": 6,
        "optimal": True,
        "unproven": None,
        "violations": [],
        "unmet": [],
        "entries": [
            {"worker": worker, "task": task, "day": "Day 1", "slot": None}
            for worker, task in (("Ana", "Cut"), ("Ben", "Weld"), ("Cy", "Pack"))
        ],
        "read": "3 people, 3 tasks, costs, from Costs!A1:D4",
        "notes": [],
    }


def test_an_output_that_was_not_named_never_replaces_a_file(plan, capsys):
    for name in ("plan-schedule.xlsx", "plan-schedule-2.xlsx"):
        status, printed, messages = rotation(capsys, "solve", plan)
        assert (status, printed) == (0, "") and messages.endswith(f"{name}\n")


def test_a_flag_overrides_the_workbook_and_is_carried(plan, capsys):
    rotation(capsys, "solve", plan, "--max-total", 3, "-o", out := plan.with_stem("out"))
    assert values_of(out, "Settings") == [["Days", 4], ["T_m", 3]]


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--days", "2.5"], 2, "whole number"),
        (["--dais", "2"], 2, "unrecognized"),
        (["--max-total", "1"], 3, "T_m = 1 covers only 3 of 4 days with 3 tasks; 2 works"),
        (["--method", "paper", "--max-rotations", "1"], 2, "cannot honour Max rotations"),
        (["--method", "paper", "--days", "6", "--max-consecutive", "1"], 3, "dead end on Day 6"),
    ],
)
def test_exit_status(plan, capsys, flags, status, said):
    found, _, message = rotation(capsys, "solve", plan, *flags)
    assert found == status and said in message
    assert list(plan.parent.iterdir()) == [plan]


def test_check_names_and_marks_an_edit_that_breaks_a_rule(plan, capsys):
    rotation(capsys, "solve", plan, "--days", 1, "-o", out := plan.with_stem("out"))
    edit(out, "Schedule", B3="cut")
    status, result, _ = rotation(capsys, "check", out, "--json", "-o", checked := plan.with_stem("checked"))
    assert (status, result["total_cost"]) == (1, 10)
    assert [(one["worker"], one["task"]) for one in result["violations"]] == [("Ben", "Cut"), (None, "Weld")]
    assert "2 breaches" in text_of_sheet(checked, "Summary")


def test_the_frontier_and_the_comparison(plan, capsys):
    points = rotation(capsys, "frontier", plan, "--json")[1]["frontier"]
    assert [(point["limit"], point["total_cost"]) for point in points] == [(2, 50), (3, 37), (4, 24)]
    assert rotation(capsys, "compare", plan, "--json")[1]["paper"]["total_cost"] >= 50


def test_a_template_has_the_size_asked_for_and_replaces_nothing(tmp_path, capsys):
    path = tmp_path / "new.xlsx"
    assert rotation(capsys, "template", path, "--workers", 2, "--tasks", 1, "--days", 7)[0] == 0
    assert [row[:2] for row in values_of(path, "Costs")[:4]] == [
        ["Worker", "Task 1"],
        ["Worker 1", None],
        ["Worker 2", None],
        [None, None],
    ]
    assert rotation(capsys, "template", path)[0] == 2
    assert values_of(path, "Settings")[1][1] == 7


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "rotation_core", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--days-of-rotation" in done.stdout and "argparse" in done.stderr
    assert [name for name in ("numpy", "scipy", "openpyxl") if name in done.stderr] == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_solve_shows_progress_on_a_terminal_and_ctrl_c_hands_over_the_best(tmp_path, capsys):
    import pty

    costs = [
        [f"W{row}", *((row * 37 + at * at * 11 + row * at * 7) % 97 for at in range(24))] for row in range(28)
    ]
    absences = [["Worker", "Day"], *([f"W{row}", row % 20 + 1] for row in range(28))]
    path = write_xlsx(tmp_path / "in.xlsx", Costs=[["Worker", *range(101, 125)], *costs], Absences=absences)
    flags = ["--days=20", "--days-of-rotation=3", "--max-total=4", "--time-limit=600"]
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "rotation_core", "solve", path, *flags]
    # A shell starts its background jobs deaf to Ctrl-C.
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with (
        subprocess.Popen(command, stderr=terminal, preexec_fn=listening) as process,
        os.fdopen(screen, "rb", 0) as shown,
        os.fdopen(terminal),
    ):
        while b"of 600 s: best so far" not in shown.read(1000):
            assert process.poll() is None
        process.send_signal(signal.SIGINT)
        try:
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert rotation(capsys, "check", tmp_path / "in-schedule.xlsx")[0] == 0
