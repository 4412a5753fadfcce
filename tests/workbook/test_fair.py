"""Plans with no costs, where people count their turns."""

import datetime as dt
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from plans import rotation, text_of_sheet, values_of, write_xlsx
from rotation_core import Problem, Rules, solve
from rotation_core.workbook import jobs
from rotation_core.workbook.moving_on import handed_on
from rotation_core.workbook.pages.schedule import by_worker
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.reading.roster import read_roster
from rotation_core.workbook.sources.cells import book_of, sheet_of


def fair(workers, tasks, days, rules=None, **floor):
    schedule = solve(Problem(np.zeros((workers, tasks)), days, **floor), Rules(**rules or {}), time_limit=60)
    assert schedule.optimal
    return schedule.assignment


def turns(grid):
    return (grid >= 0).sum(axis=1).tolist()


def meetings(grid):
    return Counter(
        pair
        for day in grid.T
        for pair in combinations(range(len(grid)), 2)
        if day[pair[0]] == day[pair[1]] >= 0
    )


def test_time_away_costs_only_its_share_of_turns():
    absent = np.zeros((4, 12))
    absent[0, :4] = 1
    assert sorted(turns(grid := fair(4, 1, 12, absent=absent))) == [2, 3, 3, 4] and turns(grid)[0] == 2
    assert turns(fair(4, 1, 12, {"turns": "equal"}, absent=absent)) == [3] * 4


def test_part_timers_get_their_turns():
    absent = (np.arange(21) < 5)[:, None] & np.isin(np.arange(105) % 5, (2, 4))
    assert set(turns(fair(21, 1, 105, absent=absent))[:5]) <= {3, 4}
    assert turns(fair(21, 1, 105, {"turns": "equal"}, absent=absent)) == [5] * 21


def test_every_pair_meets_once():
    assert list(meetings(fair(6, 1, 15, headcount=2)).values()) == [1] * 15


def test_most_pairs_meet_under_a_limit_on_runs():
    assert len(meetings(fair(12, 6, 12, {"max_consecutive": 1}, headcount=2))) >= 62


def test_large_groups_do_not_stay_together():
    assert max(meetings(fair(100, 5, 5, {"max_total": 1}, headcount=20)).values()) <= 3


def test_partners_by_day():
    together = meetings(np.minimum(fair(6, 2, 15, {"mix_partners": "day"}), 0))
    assert list(together.values()) == [1] * 15


def test_turns_lie_apart_in_short_runs():
    rows = {tuple(row) for row in (fair(4, 2, 8, {"min_consecutive": 2}) >= 0).tolist()}
    assert rows == {(True, True, False, False) * 2, (False, False, True, True) * 2}


def test_a_draw_picks_another_schedule_and_the_same_one_again():
    draws = [fair(7, 4, 5, {"draw": draw}).tobytes() for draw in (None, 1, 2, 3, 1)]
    assert len(set(draws)) == 4 and draws[1] == draws[4]


def test_past_periods_count_in_python():
    assert turns(fair(3, 1, 1, history=[[0, -1], [-1, -1], [-1, 0]])) == [0, 1, 0]
    first = solve(Problem(np.zeros((3, 1)), 2))
    assert np.add(turns(first.assignment), turns(fair(3, 1, 1, totals=first.totals))).tolist() == [1, 1, 1]


@pytest.mark.parametrize("setting", ["by presence", "equal"])
def test_a_long_debt_is_repaid_a_little_at_a_time(setting):
    history = np.array([[0, 0, -1] * 20, [1, -1, 1] * 20, [-1, 1, 0] * 20, [-1] * 60])
    assert turns(fair(4, 2, 8, {"turns": setting}, history=history))[3] == 5


def test_the_lowest_load_comes_before_cost():
    schedule = solve(Problem([[1, 9], [9, 1]], 2), Rules(load=[5, 1], max_load="lowest"))
    assert (schedule.rules.max_load, schedule.total_cost, schedule.optimal) == (6, 20, True)


class Floor:
    """A workbook in memory, on which Next period is pressed again and again."""

    def __init__(self, workers, tasks, **settings):
        self.tasks, self.settings = (
            [f"Post {at}" for at in range(tasks)],
            settings | {"start_date": dt.date(2027, 1, 4)},
        )
        self.skills = {f"Worker {at}": set(self.tasks) for at in range(workers)}
        self.absences, self.carried = [], {}
        self.done = Counter()

    def week(self):
        rows = [
            [name, *("x" if task in can else None for task in self.tasks)]
            for name, can in self.skills.items()
        ]
        leave = [["Worker", "From"], *(row for row in self.absences if row[0] in self.skills)]
        book = book_of(sheet_of("Skills", [["Worker", *self.tasks], *rows]), sheet_of("Absences", leave))
        plan = read_plan(book, self.settings, self.carried)
        schedule = jobs.solve_plan(plan).schedule
        assert schedule.optimal
        worked = read_roster(by_worker(plan, schedule, []).as_sheet(), plan.grid.workers, plan.grid.tasks, [])
        pages = handed_on(plan, worked, plan.periods.n_days)
        self.carried = {page.title: page.as_sheet() for page in pages}
        self.settings["start_date"] = plan.periods.next_start
        week = Counter(
            (name, self.tasks[task])
            for name, row in zip(self.skills, schedule.assignment, strict=True)
            for task in row
            if task >= 0
        )
        self.done += week
        return week

    def turns(self, done=None):
        return {name: sum((done or self.done)[name, task] for task in self.tasks) for name in self.skills}


def test_seven_weeks_come_out_level_and_are_never_more_than_one_apart():
    floor = Floor(7, 4, days=5)
    for _ in range(7):
        floor.week()
        assert np.ptp(list(floor.turns().values())) <= 1
        assert np.ptp([floor.done[name, task] for name in floor.skills for task in floor.tasks]) <= 1
    assert set(floor.done.values()) == {5}


def test_a_day_at_a_time_everyone_works():
    floor = Floor(10, 4, days=1)
    for _ in range(6):
        floor.week()
    assert set(floor.turns().values()) == {2, 3}


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["by presence", "equal"])
def test_in_a_year_nobody_drifts_and_nobody_is_flooded(setting):
    rng, floor = random.Random(1), Floor(9, 4, days=5, turns=setting)
    floor.skills["Worker 1"] -= {"Post 0"}
    present = Counter()
    for week in range(52):
        if week == 20:
            floor.skills["Newcomer"] = set(floor.tasks)
        if week == 26:
            floor.skills["Worker 1"] |= {"Post 0"}
        if week == 30:
            del floor.skills["Worker 8"]
        days = [floor.settings["start_date"] + dt.timedelta(day) for day in range(5)]
        floor.absences = [
            [name, day]
            for name in floor.skills
            for day in days
            if rng.random() < 0.05 or (name == "Worker 2" and 8 <= week < 16)
        ]
        present.update([*floor.skills] * 5)
        present.subtract(name for name, _ in floor.absences)
        done = floor.week()
        assert max(floor.turns(done).values()) <= 4 and max(done.values()) <= 2
    had = floor.turns()
    rate = sum(had.values()) / sum(present[name] for name in had)
    if setting == "equal":
        assert np.ptp([count for name, count in had.items() if name != "Newcomer"]) <= 1
        assert had["Newcomer"] == pytest.approx(had["Worker 0"] * 32 / 52, abs=4)
    else:
        assert max(abs(count - rate * present[name]) for name, count in had.items()) <= 1.2
    assert floor.done["Worker 1", "Post 0"] < 0.75 * floor.done["Worker 0", "Post 0"]


def test_the_summary_sets_turns_beside_fair_shares_and_says_why(tmp_path, capsys):
    skills = [
        ["Worker", "Weld", "Pack"],
        ["Ana", "x", "x"],
        ["Ben", "x", "x"],
        *([name, None, "x"] for name in ("Cy", "Di", "Ed", "Flo")),
    ]
    path = write_xlsx(tmp_path / "in.xlsx", Skills=skills, Settings=[["Days", 12]])
    rotation(capsys, "solve", path, "-o", first := path.with_stem("first"))
    rotation(capsys, "next", first, "-o", second := path.with_stem("second"))
    assert "Only Ana and Ben can do Weld." in text_of_sheet(second, "Summary")
    assert ["Ana", 6, 4, 12, 8] in [row[:5] for row in values_of(second, "Summary")]
