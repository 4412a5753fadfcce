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
from rotation_core import Rules, check
from rotation_core.cli import main
from rotation_core.model import sizes
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.jobs import next_plan
from rotation_core.workbook.offline import run_on_file
from rotation_core.workbook.pages import recipes as sheet_recipes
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
    found = []
    for section in page("rules").partition("## Recipes\n")[2].partition("\n## ")[0].split("### ")[1:]:
        rows = [[cell.strip() or None for cell in line.split("|")[1:-1]] for line in section.splitlines()]
        header, _, *rows = filter(None, rows)
        for title, *row in rows:
            found += [(title, section.partition("\n")[0], [header[1:]])] if title else []
            found[-1][2].append(row)
    return found


NAMES = ["Ana", "Ben", "Chen", "Dara", "Eli", "Femi", "Gus", "Hana"]
DUTIES = ["Door", "Reading", "Coffee"]
ANA_EVERY_TIME = [
    ["Worker", *(f"Day {day + 1}" for day in range(10))],
    ["Ana", *["Door"] * 10],
    *(
        [name, *np.roll(["Reading", "Coffee", None, None, None] * 2, at)]
        for at, name in enumerate(NAMES[1:6])
    ),
]
# By heading: the number of people, the Tasks sheet, and the settings.
FLOORS = {
    "On a line": (
        8,
        [["Cut", 1, "heavy", 8], ["Weld", 2, "heavy", 6], ["Pack", 2, None, 2], ["Paint", 1, None, 1]],
        [["Days", 2], ["Start date", "2027-01-07"], ["Working days", "Thu, Fri"], ["Slots", 4]],
    ),
    "Nights, weekends and hours": (
        7,
        [["Early", 1, "days", None, 8], ["Late", 1, "days", None, 7.5], ["Night", 1, None, None, 10]],
        [["Days", 28], ["Start date", "2027-01-04"], ["Working days", "Mon-Sun"]],
    ),
    "Posts and breaks": (
        4,
        [["Deep end", 1], ["Slide", 1], ["Shallows", 1]],
        [["Days", 1], ["Slots", ", ".join(f"{hour}:00" for hour in range(10, 18))]],
    ),
    "Mixing people": (8, [[f"Table {number}", 2] for number in "1234"], [["Days", 7]]),
}


def floor(heading, rules):
    """With costs, which would keep everyone on one task."""
    n_people, tasks, settings = FLOORS[heading]
    costs = np.random.default_rng(2).integers(1, 50, (n_people, len(tasks))).tolist()
    return write_xlsx(
        Path("crew.xlsx"),
        Costs=[
            ["Worker", *(task[0] for task in tasks)],
            *([name, *row] for name, row in zip(NAMES, costs, strict=False)),
        ],
        Workers=[["Worker", "Team"], ["Ana", "trainers"], ["Ben", "trainers"]],
        Tasks=[["Task", "Headcount", "Group", "Load back", "Load hours"], *tasks],
        Settings=[*settings, ["Time limit", 1]],
        Rules=rules,
    )


@pytest.mark.parametrize(("heading", "rules"), [pytest.param(*rest, id=title) for title, *rest in recipes()])
def test_a_recipe_is_kept_and_forbids_something(heading, rules):
    schedule = solve_workbook(floor(heading, rules))
    assert not schedule.violations and not schedule.unmet and len(schedule.rules.rows) == len(rules) - 1
    rng = np.random.default_rng(0)
    for rule in schedule.rules.rows:
        shuffles = (rng.permuted(schedule.assignment, axis=0) for _ in range(20))
        assert not rule.doubt(schedule.problem)
        assert any(check(schedule.problem, Rules(rows=[replace(rule, weight=None)]), one) for one in shuffles)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rules",
    [pytest.param(rules, id=title) for title, heading, rules in recipes() if heading.startswith("Nights")],
)
def test_a_recipe_lasts_a_year(rules):
    """The other recipes start afresh each day, or each plan."""
    path = floor("Nights, weekends and hours", rules)
    solve_workbook(path, "0.xlsx", days=14, time_limit=5)
    for at in range(25):
        outcome = run_on_file(next_plan, f"{at}.xlsx", f"{at + 1}.xlsx", {})
        assert not outcome.schedule.violations
        assert not any("cannot keep the rules" in warning for warning in outcome.plan.warnings)


def recipes_with_no_rule():
    lines = page("rules").partition("## Recipes with no rule")[2].splitlines()
    found = []
    for title, *cell in ([one.strip() for one in line.split("|")[1:-1]] for line in lines if "| " in line):
        found += [(title, [])] if title else []
        found[-1][1].append(cell)
    return dict(found[1:])


def turns(schedule):
    return (schedule.assignment >= 0).sum(axis=1)


def wraps_round(schedule, shift):
    """Nobody serves on the last Sunday and then on the first of the row that they go on to."""
    serves = schedule.assignment >= 0
    return not (serves[:, -1] & np.roll(serves[:, 0], -shift)).any()


# By title: the number of people and of Sundays, and what is then true, though not without the recipe.
EFFECTS = {
    "Let someone do a small job beside another": (2, 4, lambda plan: len(plan.further) == 4),
    "Keep people's visits few": (6, 4, lambda plan: turns(plan).sum() == 8 and len(plan.further) == 4),
    "Give someone half the turns": (6, 11, lambda plan: turns(plan).tolist() == [3, 6, 6, 6, 6, 6]),
    "Ask someone only on some Sundays": (6, 4, lambda plan: plan.problem.absent[0].tolist() == [0, 1, 0, 1]),
    "Keep everyone's share as it has been": (6, 4, lambda plan: turns(plan)[0] == 4),
    "Have a pattern that is the same each time": (8, 4, lambda plan: wraps_round(plan, 0)),
    "Have a rolling rota": (8, 4, lambda plan: wraps_round(plan, 1)),
    "Leave out a holiday": (6, 4, lambda plan: plan.problem.days[2] == "Sun 24 Jan"),
}


@pytest.mark.parametrize(("title", "cells"), recipes_with_no_rule().items(), ids=list(EFFECTS))
def test_a_recipe_with_no_rule_has_its_effect(title, cells):
    n_people, n_days, has_effect = EFFECTS[title]

    def planned(cells):
        settings = {"Days": n_days, "Start date": "2027-01-03", "Working days": "Sun", "Time limit": 5}
        sheets = {"Skills": [["Worker", *DUTIES], *([name, *"xxx"] for name in NAMES[:n_people])]}
        if "as it has been" in title:
            sheets["Past days"] = ANA_EVERY_TIME
        if "pattern" in title or "rolling" in title:
            sheets["Rules"] = [["Who", "Rule", "Task", "At most"], ["everyone", "running", "any", 1]]
        for sheet, row, column, value in cells:
            if sheet == "Settings":
                settings[row] = value
            else:
                sheets[sheet] = [[sheet.removesuffix("s"), column], [row, value]]
        return solve_workbook(write_xlsx(Path("sundays.xlsx"), **sheets, Settings=list(settings.items())))

    assert has_effect(planned(cells)) and not has_effect(planned([]))


def test_the_rules_sheet_offers_recipes_from_the_manual():
    offered = sheet_recipes.recipes(NAMES, ["Early", "Late", "Night"], ["1", "2", "3", "4"])
    manual = {title: [row[1] for row in rules[1:]] for title, _, rules in recipes()}
    assert len(offered) > 15
    for title, rows in offered.items():
        assert manual[title.partition(", with ")[0]] == [row["Rule"] for row in rows]


def test_links_lead_somewhere():
    """All but those to the Releases and Issues pages, which GitHub has above the repository's files."""
    for path, text in PAGES.items():
        for target, heading in re.findall(r"\]\((?!http|[./]+(?:releases|issues))([^)#]+)#?([^)]*)\)", text):
            linked = (path.parent / target).resolve()
            assert linked.exists(), target
            assert not heading or f"# {heading.replace('-', ' ')}\n" in PAGES[linked].lower(), heading


def test_every_button_sheet_setting_and_size_is_in_the_manual():
    labels = [one.label for one in (*ribbon.buttons(), *SETTINGS.values()) if one.label != "Maximize"]
    labels = [label.removeprefix("Add ") for label in labels]
    limits = [f"{value:,}" for name, value in vars(sizes).items() if name.startswith("MOST_")]
    manual = (page("workbook") + page("input")).replace("\n", " ")
    assert [text for text in (*labels, *ROLES, *limits) if text not in manual] == []
