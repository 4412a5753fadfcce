"""What holds for every kind of table, however it is laid out."""

import json
import random
import re

import pytest

from rotation_core.workbook.pages.as_read import as_read_page
from rotation_core.workbook.reading.cell_roles import roles_on
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.cells import text_of
from told_tables import KINDS, book_from, read, reading_in

SEEDS = [range(12), pytest.param(range(12, 150), marks=pytest.mark.slow)]
AWKWARD = ["Sam", "Mo", "Di", "Dom", "Sun", "Mar", "Sem", "Do", "No Min-ho", "May", "April", "Friday", "June"]
pytestmark = [pytest.mark.parametrize("kind", KINDS), pytest.mark.parametrize("seeds", SEEDS)]


def renamed(value, old, new):
    return json.loads(
        re.sub(rf"(?:(?<=\\n)|(?<!\w)){re.escape(old)}(?!\w)", new, json.dumps(value, ensure_ascii=False))
    )


def test_a_printed_layout_gives_the_same_reading_with_no_question(kind, seeds):
    for seed in seeds:
        sheets, _, _ = kind(random.Random(seed))
        first = read(sheets, days=5, start_date="2027-03-01") if kind.__name__ == "skills" else read(sheets)
        settings = {"days": 5, "start_date": "2027-03-01"} if kind.__name__ == "skills" else {}
        again = read(sheets, layout=first["layout"], **settings)
        assert first["table"] and (reading_in(again), again["questions"]) == (reading_in(first), []), seed


def test_a_new_name_changes_nothing_else_or_raises_a_question(kind, seeds):
    for seed in seeds:
        rng = random.Random(seed)
        sheets, people, tasks = kind(rng)
        old, new = rng.choice(people + tasks), rng.choice(AWKWARD)
        changed = {
            title: [
                [renamed(cell, old, new) if isinstance(cell, str) else cell for cell in row] for row in rows
            ]
            for title, rows in sheets.items()
        }
        before, after = read(sheets), read(changed)
        is_the_same = reading_in(after) == renamed(reading_in(before), old, new)
        assert is_the_same or after["questions"], (seed, old, new)


def test_each_filled_cell_is_used_or_shown_as_not_used(kind, seeds):
    """Emptying all that As read shows in grey must leave the reading as it was."""
    for seed in seeds:
        sheets, people, _ = kind(random.Random(seed))
        book = book_from(sheets)
        used = propose(book, offers_gaps=False).reader.used
        on_show = [
            book.load(title) for title in dict.fromkeys(title for one in used for title in one.table.sheets)
        ]
        shown = {text_of(cell) for row in as_read_page(on_show, used).rows for cell in row}
        assert all(text_of(cell) in shown for sheet in on_show for row in sheet.rows.values() for cell in row)
        roles = {sheet.name: roles_on(sheet, used) for sheet in on_show}
        bare = {
            title: [
                [cell if (row, at) in roles[title] else None for at, cell in enumerate(cells)]
                for row, cells in enumerate(sheets[title])
            ]
            for title in roles
        }
        whole = read(sheets)
        again = read(bare, layout=whole["layout"])
        keys = ("workers", "tasks", "absent", "entries", "past")
        assert [again[key] for key in keys] == [whole[key] for key in keys], seed
        assert set(people) >= set(whole["workers"]) or whole["questions"]
