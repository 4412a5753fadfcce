"""The manual's examples run, and what it names exists."""

import doctest
import importlib
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from plans import write_xlsx
from rotation_addin import functions, ribbon
from rotation_core import Rules, Share, check, solve
from rotation_core.cli import main
from rotation_core.model import sizes
from rotation_core.model.problem import changed
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.reading.sheet_roles import ROLES
from rotation_core.workbook.settings import SETTINGS

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_python_page():
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize(
    "module", ["rules.checking", "model.noise", "model.problem", "solving", "analysis.sweep"]
)
def test_the_docstrings(module):
    failed, tried = doctest.testmod(importlib.import_module(f"rotation_core.{module}"))
    assert tried and not failed


def test_the_commands():
    lines = "".join(re.findall(r"```console\n(.*?)```", "".join(PAGES.values()), re.DOTALL)).splitlines()
    assert {main(shlex.split(line.removeprefix("python run.py "))) for line in lines} == {0}


def test_the_formulas():
    rows = [line.strip("| ").split(" | ") for line in page("formulas").splitlines() if line.startswith("| ")]
    cells = {"A1:D4": rows[:4], "": None}
    for formula, said in rows[5:]:
        name, arguments = re.fullmatch(r"`=(\w+)\((.*)\)`", formula).groups()
        result = getattr(functions, name)(*(cells.get(one, one) for one in arguments.split(", ")))
        cells.setdefault("F1#", result)
        if " " in said:
            assert len(result) == 4 and isinstance(result, list)
        else:
            assert said == (result[0][0] if isinstance(result, list) else f"{result:.4g}")
    assert len(rows[5:]) == len(functions.FUNCTIONS)


def recipes():
    table = page("rules").partition("## Recipes")[2].partition("## The columns")[0]
    rows = [[cell.strip() or None for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    header, _, *recipes = filter(None, rows)
    return [pytest.param([header[1:], row[1:]], id=row[0]) for row in recipes]


def crew(rules):
    names = ["Ana", "Ben", "Chen", "Dara", "Eli", "Femi", "Gus", "Hana"]
    tasks = [["Cut", 1, "heavy", 8], ["Weld", 2, "heavy", 6], ["Pack", 2, None, 2], ["Paint", 1, None, 1]]
    costs = np.random.default_rng(2).integers(1, 50, (len(names), 4)).tolist()
    return write_xlsx(
        Path("crew.xlsx"),
        Costs=[
            ["Worker", "Cut", "Weld", "Pack", "Paint"],
            *([name, *row] for name, row in zip(names, costs, strict=True)),
        ],
        Workers=[["Worker", "Team"], ["Ana", "trainers"], ["Ben", "trainers"]],
        Tasks=[["Task", "Headcount", "Group", "Load back"], *tasks],
        Settings=[["Days", 2], ["Start date", "2027-01-07"], ["Working days", "Thu, Fri"], ["Slots", 4]],
        Rules=rules,
    )


@pytest.mark.parametrize("rules", recipes())
def test_a_recipe_is_kept_and_forbids_something(rules):
    schedule = solve_workbook(crew(rules))
    problem, (rule,) = schedule.problem, schedule.rules.rows
    assert not schedule.violations and not schedule.unmet
    if isinstance(rule, Share):
        spare = (solve(changed(problem, costs=np.ones((8, 4))), schedule.rules).assignment[:, 4:] < 0).sum(
            axis=1
        )
        assert spare.tolist() == [1] * 8
    else:
        rng, musts = np.random.default_rng(0), Rules(rows=[replace(rule, weight=None)])
        shuffles = (rng.permuted(schedule.assignment, axis=0) for _ in range(20))
        assert any(check(problem, musts, shuffled) for shuffled in shuffles)


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, heading in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
            linked = (path.parent / target).resolve()
            assert linked.exists(), target
            assert not heading or f"# {heading.replace('-', ' ')}\n" in PAGES[linked].lower(), heading


def test_every_button_sheet_setting_and_size_is_in_the_manual():
    labels = [one.label for one in (*ribbon.buttons(), *SETTINGS.values()) if one.label != "Maximize"]
    limits = [f"{value:,}" for name, value in vars(sizes).items() if name.startswith("MOST_")]
    manual = page("workbook") + page("input")
    assert [text for text in (*labels, *ROLES, *limits) if text not in manual] == []
