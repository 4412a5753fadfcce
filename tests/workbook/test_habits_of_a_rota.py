"""Rules that are planted in a rota are found again, and none are found in one drawn at random."""

import datetime as dt
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plans import edit, rotation, values_of, write_xlsx
from rotation_core import After, Order, Problem, Rules, Running, Together, Total, check
from rotation_core.analysis.habits import Rota, habits_in

generators = st.integers(0, 2**32).map(np.random.default_rng)


def found_in(grid, n_tasks, weekdays=()):
    held = grid[:, None] == np.arange(n_tasks)[:, None]
    return habits_in(Rota(held, np.ones(grid.shape, bool), np.zeros(n_tasks, bool), weekdays))


def drawn(rng, n_people, places, n_periods):
    column = np.pad(
        np.repeat(np.arange(len(places)), places), (0, n_people - sum(places)), constant_values=-1
    )
    return np.array([rng.permutation(column) for _ in range(n_periods)]).T


def test_rotas_drawn_at_random_have_no_habits():
    rng, n_with_habits = np.random.default_rng(0), 0
    for _ in range(150):
        places, n_periods = rng.integers(1, 3, rng.integers(1, 5)), int(rng.integers(6, 60))
        grid = drawn(rng, places.sum() + rng.integers(1, 9), places, n_periods)
        n_with_habits += bool(found_in(grid, len(places), np.arange(n_periods) % rng.choice([1, 5, 7])))
    assert n_with_habits == 0


def pairs(rng):
    grid = np.repeat(drawn(rng, 5, [1, 1], 26), 2, axis=0)
    return grid, 2, [Together(who=(at, at + 1), each=True) for at in range(0, 10, 2)]


def long_turns(rng):
    length, people = int(rng.integers(3, 8)), [0]
    while len(people) < 12:
        people.append((people[-1] + rng.integers(1, 6)) % 6)
    grid = np.where(np.arange(6)[:, None] == np.repeat(people, length), 0, -1)
    return grid, 1, [Running(at_least=length, at_most=length)]


def in_turn(rng):
    order = rng.permutation(int(rng.integers(4, 9)))
    grid = np.where(np.arange(len(order))[:, None] == np.tile(order, 4), 0, -1)
    return grid, 1, [Total(at_most=1, per=len(order))]


def wheel(rng):
    ring = [0, *rng.permutation([1, 2, 3]).tolist()]
    steps = np.cumsum(rng.random(40) < 0.7)
    return np.array(ring)[(np.arange(4)[:, None] + steps) % 4], 4, [Order(tasks=ring)]


def rest_after_nights(rng):
    columns = [drawn(rng, 8, [2, 2, 2], 1)[:, 0]]
    while len(columns) < 56:
        column = drawn(rng, 8, [2, 2, 2], 1)[:, 0]
        columns += [column] * (not ((columns[-1] == 2) & (column == 0)).any())
    return np.array(columns).T, 3, [After(tasks=2, then=0, at_most=0)]


@pytest.mark.parametrize("planted", [pairs, long_turns, in_turn, wheel, rest_after_nights])
@settings(max_examples=10)
@given(generators)
def test_what_is_planted_is_found_and_what_is_found_was_kept(planted, rng):
    grid, n_tasks, rules = planted(rng)
    found = found_in(grid, n_tasks)
    assert set(rules) <= {one.rule for one in found}
    places = (grid[:, None] == np.arange(n_tasks)[:, None]).sum(axis=0)
    problem = Problem(np.ones((len(grid), n_tasks)), grid.shape[1], headcount=places, open_start=True)
    for one in (one for one in found if not one.lapses):
        assert check(problem, Rules(rows=[one.rule]), grid) == []


NAMES = ["Ana", "Ben", "Cy", "Di", "Eli", "Fay", "Gus", "Hal"]


@pytest.fixture
def couples(tmp_path):
    order = [0, 1, 2, 3, 1, 0, 3, 2, 0, 2, 1, 3, 2, 0, 3, 1]
    rows = [
        [dt.datetime(2027, 1, 3) + dt.timedelta(weeks=week), name]
        for week, at in enumerate(order)
        for name in NAMES[2 * at : 2 * at + 2]
    ]
    return write_xlsx(tmp_path / "tea.xlsx", Rota=[["Date", "Name"], *rows])


def crews(result):
    days = {one["day"] for one in result["entries"]}
    return {frozenset(one["worker"] for one in result["entries"] if one["day"] == day) for day in days}


def test_a_script_takes_habits_only_when_told_and_then_they_are_rules(capsys, couples, tmp_path):
    habits = rotation(capsys, "read", couples, "--json")[1]["habits"]
    assert {"Who": "Ana, Ben", "Rule": "together", "Strength": "prefer"}.items() <= habits[0]["row"].items()
    assert habits[0]["text"] == "Ana and Ben work together or not at all (kept 4 times of 4)"
    assert len(crews(rotation(capsys, "solve", couples, "--json")[1])) > 4
    first = rotation(capsys, "solve", couples, "--json", "--habits", "yes", "-o", tmp_path / "1.xlsx")[1]
    second = rotation(capsys, "next", tmp_path / "1.xlsx", "--json", "-o", tmp_path / "2.xlsx")[1]
    assert len(crews(first)) == 4 and crews(second) == crews(first)
    rows = [row for row in values_of(tmp_path / "2.xlsx", "Rules") if row[8] == "prefer"]
    assert len(rows) == len(habits)


def test_setup_offers_them_ticked_and_one_can_be_refused(capsys, couples, tmp_path):
    rotation(capsys, "setup", couples, "-o", setup := tmp_path / "setup.xlsx")
    row = next(
        at for at, cells in enumerate(values_of(setup, "Setup"), start=1) if "Ana and Ben" in str(cells[2])
    )
    edit(setup, "Setup", **{f"B{row}": "no"})
    assert rotation(capsys, "solve", setup, "-o", tmp_path / "1.xlsx")[0] == 0
    pairs = {
        cells[0] for cells in values_of(tmp_path / "1.xlsx", "Rules") if cells[1::7] == ["together", "prefer"]
    }
    assert pairs == {"Cy, Di", "Eli, Fay", "Gus, Hal"}


def test_as_before_keeps_each_share_and_setup_proposes_it(capsys, tmp_path):
    who = ["Ana"] * 8 + ["Ben"] * 3 + ["Cy"] * 1
    np.random.default_rng(0).shuffle(who)
    rows = [[dt.datetime(2027, 1, 3) + dt.timedelta(weeks=week), name] for week, name in enumerate(who)]
    path = write_xlsx(tmp_path / "0.xlsx", Rota=[["Date", "Flowers"], *rows])
    rotation(capsys, "setup", path, "-o", path := tmp_path / "1.xlsx")
    assert ["Ana", "yes", None, 8, 8] in [row[:5] for row in values_of(path, "Setup")]
    for at, command in enumerate(("solve", "next", "next"), start=2):
        _, result, _ = rotation(
            capsys, command, path, "--json", "--days", 12, "-o", path := tmp_path / f"{at}.xlsx"
        )
        assert Counter(one["worker"] for one in result["entries"]) == Counter(who)
