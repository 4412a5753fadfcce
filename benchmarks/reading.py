"""How long a large rota takes to read, beside the time that its file takes to open."""

import datetime as dt
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
from measuring import timed

from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.files import read_file

FIRST_DAY = dt.datetime(2022, 1, 3)


def list_rota(n_rows):
    rng, duties = np.random.default_rng(0), ["Desk", "Phones", "Door", "Stores", "Van", "Kitchen"]
    rows = [["Date", "Duty", "Name"]]
    for day in range(n_rows // len(duties)):
        crew = rng.choice(40, len(duties), replace=False)
        date = FIRST_DAY + dt.timedelta(day)
        rows += [[date, duty, f"Worker {one + 1}"] for duty, one in zip(duties, crew, strict=True)]
    return rows


def year_planner(n_people, n_days):
    rng = np.random.default_rng(0)
    header = ["Name", *(FIRST_DAY + dt.timedelta(day) for day in range(n_days))]
    shifts = rng.choice(
        ["Early", "Late", "Night", "OFF", "AL"], (n_people, n_days), p=[0.25, 0.25, 0.15, 0.3, 0.05]
    )
    return [header, *([f"Worker {at + 1}", *row] for at, row in enumerate(shifts.tolist()))]


def measured(rows):
    with tempfile.TemporaryDirectory() as folder:
        workbook, path = openpyxl.Workbook(write_only=True), Path(folder) / "rota.xlsx"
        sheet = workbook.create_sheet("Rota")
        for row in rows:
            sheet.append(row)
        workbook.save(path)
        opening, book = timed(lambda: opened(path), 1)
        reading, proposal = timed(lambda: propose(book, offers_gaps=False), 1)
    n_turns = len(proposal.plan.tables.diary.turns)
    return (
        f"{n_turns:,} turns: "
        f"opened in {opening:.2f} s, read in {reading:.2f} s, ratio {reading / opening:.1f}"
    )


def opened(path):
    book = read_file(path)
    book.load("Rota")
    return book


def long_list():
    for n_rows in (11_000, 44_000):
        yield f"{n_rows:,} rows, {measured(list_rota(n_rows))}"


def five_years():
    for n_people in (75, 300):
        yield f"{n_people} people × 1,826 days, {measured(year_planner(n_people, 1826))}"


BENCHMARKS = (long_list, five_years)
