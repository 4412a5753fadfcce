"""A line's workbook: its first week, and whether it slows down as its years of history grow."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path

import openpyxl
from measuring import in_turns

from rotation_core.workbook import jobs
from rotation_core.workbook.offline import run_on_file

WEEKS_A_PERIOD, PERIODS_A_YEAR = 4, 13


def line_of_30(path):
    workbook, stations = openpyxl.Workbook(), [f"Station {at + 1}" for at in range(28)]
    workbook.active.title = "Skills"
    workbook.active.append(["Name", *stations])
    for at in range(30):
        workbook.active.append(
            [f"Worker {at + 1}", *("x" if (at - one) % 28 < 8 else None for one in range(28))]
        )
    workbook.save(path)


def tenth_year():
    """The solver's share is kept small, so that it hides nothing."""
    settings = {
        "days": 5 * WEEKS_A_PERIOD,
        "start_date": "2027-01-04",
        "slots": "4",
        "max_consecutive": 1,
        "fair": False,
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.xlsx") for number in range(10 * PERIODS_A_YEAR + 1)]
        line_of_30(paths[0])
        run_on_file(jobs.solve_plan, paths[0], paths[1], settings)
        for source, output in pairwise(paths[1:]):
            run_on_file(jobs.next_plan, source, output, {})
        first, tenth = in_turns(
            *(
                lambda path=path: run_on_file(jobs.next_plan, path, Path(folder, "out.xlsx"), {})
                for path in (paths[PERIODS_A_YEAR - 1], paths[-2])
            ),
            rounds=5,
        )
    yield (
        f"Next period at the end of year 1: {first:.2f} s; of year 10: "
        f"{tenth:.2f} s; ratio {tenth / first:.2f}"
    )


def first_week():
    source = Path(os.environ["ROTATION_CASES"], "line/line3.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        solving = [
            "-m",
            "rotation_core",
            "solve",
            source,
            "--start-date",
            "2027-01-04",
            "--days",
            "5",
            "-o",
            Path(folder, "out.xlsx"),
        ]
        run = partial(subprocess.run, check=True, capture_output=True)
        commands = solving, ["-c", "import scipy.optimize, openpyxl"]
        whole, bare = in_turns(*(partial(run, [sys.executable, *command]) for command in commands), rounds=5)
    yield f"from file to file {whole:.2f} s; the bare imports {bare:.2f} s; ratio {whole / bare:.1f}"


BENCHMARKS = (first_week, tenth_year)
