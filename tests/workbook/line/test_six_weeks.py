"""Six weeks on a line, with a count of our own beside the Report's."""

import datetime as dt
from collections import Counter
from itertools import groupby, pairwise

import openpyxl
import pytest

from line_sheets import MONDAY, PARTS, Line
from plans import edit, rotation, values_of

LEARNING = " (learning)"


def on_the_wall(path, monday):
    """By day, slot and person."""
    rows = (row for row in values_of(path, "Schedule")[2:] if str(row[0]).startswith(("Worker", "Noor")))
    return {
        (monday + dt.timedelta(at // 4), at % 4, row[0]): cell
        for row in rows
        for at, cell in enumerate(row[1:21])
        if not cell.startswith("(")
    }


@pytest.mark.slow
def test_the_report_agrees_with_our_own_count(capsys, tmp_path):
    line, worked, files = Line(), {}, [Line().write(tmp_path / "0.xlsx")]

    def run(command, *flags):
        files.append(tmp_path / f"{len(files)}.xlsx")
        status, _, messages = rotation(capsys, command, files[-2], "-o", files[-1], "--time-limit", 1, *flags)
        assert status == 0, messages

    run("solve", "--start-date", "2027-01-04", "--days", 5, "--learners")
    for week in range(6):
        monday = MONDAY + dt.timedelta(weeks=week)
        planned = on_the_wall(files[-1], monday)
        assert all(
            line.may(name, task, day) for (day, _, name), task in planned.items() if LEARNING not in task
        )
        if week % 2:
            name = next(key[2] for key in planned if key[:2] == (monday + dt.timedelta(2), 2))
            hours = (monday + dt.timedelta(days=2, hours=hour) for hour in (10, 14))
            edit(
                files[-1],
                "Absences",
                **dict(zip((f"{at}{week // 2 + 2}" for at in "ABC"), (name, *hours), strict=True)),
            )
            run("replan")
            before, cut = on_the_wall(files[-1], monday), (monday + dt.timedelta(2), 2)
            assert {key: one for key, one in before.items() if key[:2] < cut} == {
                key: one for key, one in planned.items() if key[:2] < cut
            }
            assert (*cut, name) not in before
        if week == 2:
            book = openpyxl.load_workbook(files[-1])
            first, second = book["Schedule"]["B3"], book["Schedule"]["B4"]
            first.value, second.value = second.value, first.value
            book.save(files[-1])
        worked |= on_the_wall(files[-1], monday)
        if week < 5:
            run("next")
    first, last = dt.datetime(2027, 1, 13), dt.datetime(2027, 2, 10)
    _, report, _ = rotation(
        capsys,
        "report",
        files[-1],
        "--json",
        "--from",
        first.date(),
        "--to",
        last.date(),
        "-o",
        out := tmp_path / "report.xlsx",
    )
    turns = [
        (*key, task.removesuffix(LEARNING)) for key, task in sorted(worked.items()) if first <= key[0] <= last
    ]
    assert any(LEARNING in task for task in worked.values())
    rows = values_of(out, "Report")
    for person in report["people"]:
        own = [(day, slot, task) for day, slot, name, task in turns if name == person["worker"]]
        assert person["tasks"] == Counter(task for *_, task in own)
        assert person["loads"] == {
            part.lower(): sum(line.ratings[task][at] for *_, task in own) for at, part in enumerate(PARTS)
        }
        days = [list(some) for _, some in groupby(own, key=lambda turn: turn[0])]
        heavy = [[slot for _, slot, task in day if line.ratings[task][0] == 3] for day in days]
        longest = any(heavy) + any(
            after - before == 1 for slots in heavy for before, after in pairwise(slots)
        )
        _, _, worst, run_of, *_ = (row for row in rows if row[0] == person["worker"])
        assert (worst[1], run_of[1]) == (
            max(sum(line.ratings[task][0] for *_, task in day) for day in days),
            longest,
        )
    assert len(report["people"]) == len(line.people)
    soon = {
        (*pair, day.date().isoformat())
        for pair, day in line.expiry.items()
        if dt.datetime(2027, 2, 8) <= day <= last + dt.timedelta(60)
    }
    assert {tuple(one.values()) for one in report["lapsing"]} == soon != set()
    unsafe = [
        name
        for day, _, name, task in turns
        if not line.may(name, task, day) and line.levels[name, task] != "I"
    ]
    assert all(
        "18 Jan 2027 06:00" in breach or "18 Jan 2027 08:00" in breach for breach in report["breaches"]
    )
    assert all(any(name in breach for breach in report["breaches"]) for name in unsafe)
    most = max(report["people"], key=lambda one: one["loads"]["back"])
    assert most["worker"] in next(row[3] for row in rows if row[0] == "Back")
