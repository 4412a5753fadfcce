"""A year in one workbook, with a count of our own of what was worked."""

import datetime as dt
import random
from collections import Counter

import openpyxl
import pytest

from plans import rotation, values_of, write_xlsx

DUTIES = ["Door", "Tea"]
RULES = [
    ["Who", "Rule", "Task", "At least", "At most", "Per"],
    ["all", "total", "Door", None, 3, "any 8 days"],
    ["all", "total", "Tea", None, 16, "any 40 days"],
]
WINDOWS = {"Door": (8, 3), "Tea": (40, 16)}


class Hall:
    """It meets on Wednesdays and Sundays. `worked` gives each date's names, as the wall showed them."""

    def __init__(self, capsys, folder, rng):
        self.capsys, self.folder, self.rng, self.n_files = capsys, folder, rng, 0
        self.people = ["Ines", "Kwame", "Tuva", "Zoran", "Mirela", "Oskar"]
        self.unused_names = ["Yara", "Teodor", "Leilani", "Bongani", "Sunniva", "Ravi", "Lucy", "Max"]
        days = [
            dt.datetime(2026, 11, 4) + dt.timedelta(7 * week + step) for week in range(6) for step in (0, 4)
        ]
        self.worked = {day: [self.people[at % 6], self.people[(at + 3) % 6]] for at, day in enumerate(days)}
        self.flags, self.away = [], set()
        self.path = write_xlsx(
            folder / "0.xlsx",
            Rota=[["Date", *DUTIES], *([day, *names] for day, names in self.worked.items())],
            Skills=[["Name", *DUTIES], *([name, "x", "x"] for name in self.people)],
            Absences=[["Worker", "From"]],
            Rules=RULES,
        )

    def run(self, command, *flags):
        self.n_files += 1
        out = self.folder / f"{self.n_files}.xlsx"
        status, said, messages = rotation(self.capsys, command, self.path, "-o", out, *flags, *self.flags)
        assert status in (0, 1) and "not in your own layout" not in messages, messages
        self.path, self.flags = out, []
        return f"{said}{messages}"

    def change(self, how):
        book = openpyxl.load_workbook(self.path)
        how(book)
        book.save(self.path)

    @property
    def wall(self):
        return {day: names for day, *names in values_of(self.path, "New rota")[1:] if day}

    def swap(self, book):
        cell = book["New rota"].cell(row := self.rng.randint(2, len(self.wall) + 1), self.rng.randint(2, 3))
        day, *busy = (one.value for one in book["New rota"][row])
        cell.value = self.rng.choice(
            [one for one in self.people if one not in busy and (one, day) not in self.away]
        )

    def fall_ill(self, book):
        day, names = self.rng.choice(list(self.wall.items()))
        book["Absences"].append([names[0], day])
        self.away.add((names[0], day))

    def join(self, book):
        self.people.append(self.unused_names.pop())
        book["Skills"].append([self.people[-1], "x", "x"])

    def leave(self, book):
        name = self.people.pop(at := self.rng.randrange(len(self.people)))
        book["Skills"].delete_rows(at + 2)
        self.forget_absences(book, name)
        self.flags += ["--means", f"{name} = a leaver"]

    def marry(self, book):
        at = self.rng.randrange(len(self.people))
        old, new = self.people[at], self.unused_names.pop()
        self.people[at] = book["Skills"].cell(at + 2, 1).value = new
        self.worked = {
            day: [new if one == old else one for one in names] for day, names in self.worked.items()
        }
        self.flags += ["--same-as", f"{old} = {new}"]

    @staticmethod
    def forget_absences(book, name):
        for (cell,) in reversed(list(book["Absences"].iter_rows(max_col=1))):
            if cell.value == name:
                book["Absences"].delete_rows(cell.row)

    def duties_broken(self):
        """By a window that ends on the wall."""
        days = {**self.worked, **self.wall}
        found = set()
        for at, (duty, (length, most)) in enumerate(WINDOWS.items()):
            names = [crew[at] for crew in days.values()]
            for stop in range(len(self.worked) + 1, len(names) + 1):
                window = names[max(stop - length, 0) : stop]
                found |= {duty} if window.count(window[-1]) > most else set()
        return found

    def verdicts(self):
        lines = [" ".join(str(cell) for cell in row if cell) for row in values_of(self.path, "Summary")]
        return {
            duty: line
            for line in lines
            for duty in DUTIES
            if duty in line and "in any" in line and "Kept" in line
        }

    def recorded(self):
        header, *rows = values_of(self.path, "Past days")
        days = [
            dt.datetime.strptime(label, "%a %d %b %Y")
            if label[0].isalpha()
            else dt.datetime.fromisoformat(label)
            for label in header[1:]
        ]
        return {
            (row[0], day, duty)
            for row in rows
            for day, duty in zip(days, row[1:], strict=True)
            if duty in DUTIES
        }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_history_and_every_verdict_agree_with_our_own_count(capsys, tmp_path, seed):
    hall = Hall(capsys, tmp_path, rng := random.Random(seed))
    hall.run("solve", "--days", 8, "--means", "Rota = last rota")
    events = [hall.join, hall.marry, hall.leave, hall.join, None, hall.leave, hall.marry]
    while len(hall.worked) < 12 + 104:
        assert not hall.duties_broken()
        if rng.random() < 0.5:
            hall.change(hall.fall_ill)
            hall.run("replan")
            assert not {(name, day) for day, names in hall.wall.items() for name in names} & hall.away
        for _ in range(rng.randrange(4)):
            hall.change(hall.swap)
        if rng.random() < 0.5:
            swapped = hall.wall
            hall.run("check")
            assert hall.wall == swapped and set(hall.verdicts()).isdisjoint(hall.duties_broken())
        hall.worked |= hall.wall
        if events and (event := events.pop(0)):
            hall.change(event)
        hall.run("next", "--days", n_days := rng.randint(6, 16))
        assert len(hall.wall) == n_days and (min(hall.wall) - max(hall.worked)).days in (3, 4)
        counted = {
            (name, day, duty)
            for day, names in hall.worked.items()
            for name, duty in zip(names, DUTIES, strict=True)
        }
        assert hall.recorded() == counted
        assert set(hall.verdicts()) == {
            duty for duty, (length, _) in WINDOWS.items() if length <= len(hall.worked) + n_days
        }
    turns = Counter((name, duty) for name, _, duty in counted)
    header, *rows = (row for row in values_of(hall.path, "Totals") if row[0] in ("Worker", *hall.people))
    assert {row[0]: row[header.index("Door")] for row in rows} == {
        name: turns[name, "Door"] for name in hall.people
    }
