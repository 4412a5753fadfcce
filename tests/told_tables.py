"""Seeded tables of every kind, and what a reading of one comes to."""

import datetime as dt
import json
from unittest import mock

import grid_dressing
import rota_dressing
from rotation_core.cli.as_json import reading_as_json
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.cells import book_of, sheet_of

MONDAY = dt.datetime(2027, 3, 1)
READING = ("table", "workers", "tasks", "allowed", "absent", "headcount", "dates", "past", "entries")


def _people(rng):
    return rng.sample(rota_dressing.PEOPLE[0], rng.randint(5, 9))


def _either_way(rng, rows):
    return rota_dressing.turned(rows) if rng.random() < 0.4 else rows


def rota(rng):
    drawn = rota_dressing.dressed(rng)
    return drawn.sheets, drawn.people, list(drawn.places)


def skills(rng):
    drawn = grid_dressing.dressed(rng)
    return drawn.sheets, drawn.people, drawn.tasks


def costs(rng):
    people, tasks = _people(rng), rng.sample(rota_dressing.DUTIES[2], 3)
    rows = [["Worker", *tasks], *([one, *(rng.randint(11, 99) for _ in tasks)] for one in people)]
    return {"Costs": [["Week plan"], [], *rows, ["Total", 1, 2, 3]]}, people, tasks


def poll(rng):
    people, days = _people(rng), [MONDAY + dt.timedelta(7 * week) for week in range(6)]
    rows = [
        ["Name", *days],
        *([one, *(rng.choice(["yes", "yes", "no", None]) for _ in days)] for one in people),
    ]
    return {"Availability": _either_way(rng, rows)}, people, []


def leave_calendar(rng):
    people, days = _people(rng), [MONDAY + dt.timedelta(day) for day in range(12)]
    rows = [
        ["Name", *days],
        *([one, *(rng.choice(["AL", "sick", None, None, None]) for _ in days)] for one in people),
    ]
    return {"Plan": _either_way(rng, rows)}, people, []


def leave_list(rng):
    people = _people(rng)
    firsts = [MONDAY + dt.timedelta(rng.randrange(20)) for _ in people]
    rows = [
        [one, first, first + dt.timedelta(rng.randrange(5)), "Holiday"]
        for one, first in zip(people, firsts, strict=True)
    ]
    return {"Requests": [["Name", "From", "To", "Reason"], *rows]}, people, []


def lists(rng):
    people, tasks = _people(rng), rng.sample(rota_dressing.DUTIES[2], 3)
    if rng.random() < 0.5:
        return {"Team": [["Name"], *zip(people)], "Chores": [["Task"], *zip(tasks)]}, people, tasks
    return {"Sheet1": rota_dressing.turned([["People", *people], ["Tasks", *tasks]])}, people, tasks


KINDS = [rota, skills, costs, poll, leave_calendar, leave_list, lists]


def book_from(sheets):
    return book_of(*(sheet_of(title, rows) for title, rows in sheets.items()))


def read(sheets, **settings):
    """As `rotation read --json` prints it, but for the habits, which take a trial plan."""
    proposal = propose(book_from(sheets), settings, offers_gaps=False)
    with mock.patch("rotation_core.cli.as_json.habits_offered", return_value=[]):
        return json.loads(json.dumps(reading_as_json(proposal)))


def reading_in(printed):
    return {key: printed[key] for key in READING}
