"""Whatever is done to a file, the reader ends in a plan or an InputError."""

import datetime as dt
import random
from collections import Counter
from functools import partial

import pytest

from plans import GRID, write_xlsx
from rota_dressing import dressed
from rotation_core import InputError
from rotation_core.workbook.pages import templates
from rotation_core.workbook.pages.copies import copy_of
from rotation_core.workbook.pages.setup import setup_page
from rotation_core.workbook.pages.setup_reading import form_on
from rotation_core.workbook.reading.proposal import propose, read_plan
from rotation_core.workbook.reading.sheet_roles import ROLES
from rotation_core.workbook.setup import form_for
from rotation_core.workbook.sources.cells import book_of, sheet_of
from rotation_core.workbook.sources.files import read_file

ODD = [
    *(None, "", " ", 0, 1, -1, 2.5, 7, 1e300, float("inf"), 10**400, True, "²", "٣", "\x00", "a" * 300),
    *(dt.date(2027, 1, 5), dt.date.max, dt.time(3), dt.timedelta(2), "31/02/2027", "5-8 Jan", "3 to", "Mon"),
    *("x", "o", "no", "all", "#N/A", "1,200", "1.2.3", "$", "50%", "1:30", "=1", "Tip: x", "Costs!A1:B2"),
    *("Worker", "Task", "Total", "Cost", "From", "Days", "B_m", "Headcount", "Noise", "Slot", "Ana", "Cut"),
]
MORE = {
    "Changes": [["Worker", "Task", "Cost", "From"], ["Ana", "Cut", 3, 2]],
    "Moves": [["Task", "Cut", "Weld"], ["Cut", None, "no"]],
    "Past days": [["Worker", "Thu", "Fri"], ["Ana", "Cut", "Weld"]],
    "Absences": [["Worker", 1, 2], ["Ana", "away"]],
    "Costs": [["Worker", "Task", "Cost"], ["Ana", "Cut", 1], ["Ana", "Weld", 2], ["Ben", "Cut", 3]],
}


def spoil(rng, sheets):
    title = rng.choice(list(sheets))
    rows = sheets[title] or [[]]
    at = rng.randrange(len(rows))
    column = rng.randrange(len(rows[at]) + 1)
    match rng.randrange(12):
        case 0:
            del rows[at : at + rng.randint(1, 9)]
        case 1:
            rows.insert(at, rng.choices(ODD, k=rng.randrange(5)))
        case 2:
            sheets[title] = [row[:column] + row[column + 1 :] for row in rows]
        case 3:
            sheets[title] = [[*row[:column], rng.choice(ODD), *row[column:]] for row in rows]
        case 4:
            sheets[rng.choice([*ROLES, "Sheet1"])] = sheets.pop(title)
        case 5:
            rows.insert(rng.randrange(len(rows)), list(rows[at]))
        case _:
            rows[at][column : column + 1] = [rng.choice(ODD)]


def ending(read):
    try:
        book = read()
        proposal = propose(book, guesses_days=True)
        assert all(question.choices for question in proposal.questions)
        assert form_on(setup_page(form_for(proposal.plan), proposal.questions, proposal.plan).as_sheet()).when
        plan = read_plan(book)
        copy_of(plan.grid.sheet, "Copy", plan)
    except InputError:
        return "refused"
    return "read"


STARTS = [
    [["People", "Tasks"], ["Ana", "Cut"], ["Ben", "Weld"], ["Cy"]],
    [
        [None, 2, 1, 2],
        [None, "March 2027"],
        [None, "Mon 1", None, "Tue 2"],
        [None, *["9:00", "13:00", "9:00"]],
        ["Ana", "OK", None, "OK"],
        ["Ben", "OK", "(OK)"],
    ],
    [
        ["Timestamp", "Name", "When? [9-10am]"],
        ["2/20/2027 10:10", "Ana", "Monday, Friday"],
        [None, "Ben", "Friday"],
    ],
    [
        ["Name", "From", "To"],
        ["Ana", dt.date(2027, 1, 4), dt.date(2027, 1, 6)],
        ["Ben", *[dt.date(2027, 1, 5)] * 2],
    ],
    [["Name", *(dt.date(2027, 1, day) for day in (4, 5, 6))], ["Ana", 1, 0, 1], ["Ben", 1, 1, 0]],
    [
        ["March 2027"],
        ["Mon", "Tue", "Wed"],
        [1, 2, 3],
        ["Ana", "Ben", "Cy"],
        [8, 9, 10],
        ["Ben", "Cy", "Ana"],
    ],
]


def spoilt_start(seed):
    rng = random.Random(seed)
    sheets = dressed(rng).sheets if seed % 2 else {"Sheet1": [list(row) for row in rng.choice(STARTS)]}
    for _ in range(rng.randint(1, 5)):
        spoil(rng, sheets)
    return book_of(*(sheet_of(title, rows) for title, rows in sheets.items()))


def spoilt_book(seed):
    rng = random.Random(seed)
    sheets = {page.title: page.rows for page in rng.choice(list(templates.TEMPLATES.values())[1:])()}
    sheets |= {
        title: [list(row) for row in MORE[title]] for title in rng.sample(list(MORE), rng.randrange(3))
    }
    for _ in range(rng.randint(1, 5)):
        spoil(rng, sheets)
    return book_of(*(sheet_of(title, rows) for title, rows in sheets.items()))


@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 600), marks=pytest.mark.slow)])
def test_spoilt_cells(seeds):
    books = (partial(spoilt, seed) for seed in seeds for spoilt in (spoilt_book, spoilt_start))
    endings = Counter(map(ending, books))
    assert min(endings["read"], endings["refused"]) > len(seeds) / 3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["in.csv", "in.xlsx"])
def test_spoilt_bytes(tmp_path, name):
    rng, path = random.Random(0), write_xlsx(tmp_path / name, Costs=GRID)
    clean = (
        path.read_bytes()
        if name == "in.xlsx"
        else "\n".join(",".join(map(str, row)) for row in GRID).encode()
    )
    endings = Counter()
    for _ in range(300):
        at = rng.randrange(len(clean))
        path.write_bytes(
            clean[:at] + rng.choice([b'"', b",", b"\n", b"\0", rng.randbytes(1)]) + clean[at + 1 :]
        )
        endings[ending(lambda: read_file(path))] += 1
    assert min(endings["read"], endings["refused"]) > 5
