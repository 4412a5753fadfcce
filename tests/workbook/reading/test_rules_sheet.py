import json

import pytest

from plans import GRID, plan_of, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core import (
    Different,
    InfeasibleError,
    InputError,
    Load,
    People,
    Problem,
    Rules,
    Running,
    Total,
    With,
    solve,
)
from rotation_core.solvers.instance import Instance
from rotation_core.workbook import solve_workbook
from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS

TASKS = [
    ["Task", "Group", "Load back"],
    ["Cut", "heavy, wet", 5],
    ["Weld", "heavy", 3],
    ["Pack", "wet", None],
]
WORKERS = [["Worker", "Team"], ["Ana", "leads, old hands"], ["Ben", "old hands"]]
WEEK = {"days": 10, "start_date": "2027-01-04"}
NAMED = "ball_game keeper dealers interns specialists upkeep trainee stand_ins body_regions weekends rest"


def sheet(*rows):
    return [COLUMNS, *([cell or None for cell in row.split("|")] for row in rows)]


def rules_of(*rows, settings=WEEK):
    return plan_of(settings, Costs=GRID, Tasks=TASKS, Workers=WORKERS, Rules=sheet(*rows)).rules.rows


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        ("everyone|total|each task|1|||", Total(each=True, at_least=1)),
        ("leads, Cy|Total|each heavy||2|any 4", Total(who=[0, 2], tasks=[0, 1], each=True, at_most=2, per=4)),
        ("Ben|total|Weld||0||every Friday||prefer", Total(who=1, tasks=1, at_most=0, when=[4, 9], weight=1)),
        ("|running|wet, spare|2||week|||2.5", Running(tasks=[0, 2, -1], at_least=2, per="week", weight=2.5)),
        ("|different|any|2||month", Different(at_least=2, per="month")),
        ("|load|back||7.5|day", Load(loads=[5, 3, 0], name="back", at_most=7.5, per="day")),
        ("Cy|with|any|||||old hands", With(who=2, partners=[0, 1])),
        ("old hands|people|each task||1", People(who=[0, 1], each=True, at_most=1)),
    ],
)
def test_a_row_means(row, meant):
    assert vars(rules_of(row)[0]) | {"tasks_called": ""} == vars(meant) | {"label": "Rules, row 2"}


@pytest.mark.parametrize(
    ("row", "cell", "said"),
    [
        ("|runing|Cut||1", "B2", 'Did you mean "running"'),
        ("Anna|total|Cut||1", "A2", 'Did you mean "Ana"'),
        ("old hand|total|Cut||1", "A2", 'Did you mean "old hands"'),
        ("|total|Sweep||1", "C2", "no task"),
        ("|total|Cut", "E2", "needs a number"),
        ("|total|Cut|3|2", "D2", "more than the most"),
        ("|total|Cut|1.5", "D2", "whole number"),
        ("|total|Cut||1|fortnight", "F2", "not a span"),
        ("|running|Cut||1|any 3", "F2", "cannot be a number"),
        ("|running|Cut||1||every Friday", "G2", "no meaning"),
        ("|total|Cut||1||soon", "G2", "not a day"),
        ("Cy|with|Cut", "H2", "needs a name"),
        ("|total|Cut||1||||maybe", "I2", "not a strength"),
        ("|load|neck||9", "C2", 'no column "Load neck"'),
        ("|order", "C2", "in order"),
    ],
)
def test_a_row_that_cannot_be_understood_names_its_cell(row, cell, said):
    with pytest.raises(InputError, match=said) as caught:
        rules_of(row)
    assert (caught.value.sheet, caught.value.cell) == ("Rules", cell)


@pytest.mark.parametrize(
    "prose", [[["House rules"], ["Be on time."]], [["Who", "Rule"], ["Everyone", "Wear gloves at the press"]]]
)
def test_a_sheet_of_prose_called_rules_is_not_read(prose):
    plan = plan_of(Costs=GRID, Rules=prose)
    assert not plan.rules.rows and "Not read: the sheet Rules." in plan.notes


def test_a_task_in_several_groups_escapes_none():
    permitted = plan_of({"no_move_within": "wet"}, Costs=GRID, Tasks=TASKS).rules.permitted
    assert (permitted[0][2], permitted[0][1]) == (False, True)


def test_only_a_place_below_a_headcount_s_range_is_unstaffed(tmp_path, capsys):
    tasks = [["Task", "Headcount"], ["Cut", "up to 2"], ["Weld", "0 to 1"], ["Pack", "2 to 3"]]
    _, result, _ = rotation(
        capsys,
        "solve",
        write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Tasks=tasks),
        "--json",
        "-o",
        out := tmp_path / "out.xlsx",
    )
    assert result["assignment"] == [["Cut"], ["Pack"], ["Pack"]] and len(values_of(out, "Schedule")) == 4


def test_own_days_and_a_shift_across_midnight():
    workers = [["Worker", "Working days", "Start", "End"], ["Ana", "Mon", "Night", "Early"], ["Ben", "Tue"]]
    plan = plan_of(
        {"days": 2, "start_date": "2027-01-04", "slots": "Early, Day, Night"},
        Costs=GRID,
        Workers=workers,
        Rules=sheet("Ana|total|each task||1|shift"),
    )
    assert (~plan.problem.absent[:2]).astype(int).tolist() == [[0, 0, 1, 1, 0, 0], [0, 0, 0, 1, 1, 1]]
    assert len(set(solve(plan.problem, plan.rules).assignment[0, 2:4])) == 2


def test_the_summary_says_each_row_back_and_lists_what_is_unmet(tmp_path, capsys):
    rules = sheet("|running|each task||1", "Ana|total|any||0||||prefer", "|load|back||9|any 2")
    path = write_xlsx(tmp_path / "in.xlsx", Costs=GRID, Tasks=TASKS, Rules=rules)
    _, result, _ = rotation(capsys, "solve", path, "--days", 2, "--json", "-o", out := tmp_path / "out.xlsx")
    assert [(one["rule"], one["worker"], one["weight"]) for one in result["unmet"]] == [
        ("total", "Ana", 1)
    ] * 2
    summary = text_of_sheet(out, "Summary")
    assert "Rules, row 2: Everyone stays on each task for at most 1 day running. Kept." in summary
    assert "if possible. Not met twice." in summary and "Ana: 2 unmet" in summary and "Back load" in summary


def test_a_clash_names_its_rows_and_the_nearest_number():
    rows = [Total(who=0, tasks=0, at_least=4), Total(tasks=0, at_least=1), Running(each=True, at_most=4)]
    with pytest.raises(InfeasibleError) as caught:
        solve(Problem([row[1:] for row in GRID[1:]], 5), Rules(rows=rows), time_limit=60)
    assert "rule 3" not in str(caught.value) and "For rule 1, at least 3 works; or for rule 2," in str(
        caught.value
    )


def test_the_paper_takes_its_own_limits_in_long_form_and_refuses_the_rest():
    problem = Problem([row[1:] for row in GRID[1:]], 4)
    long, short = Rules(rows=[Total(each=True, at_most=1, per=2)]), Rules(days_of_rotation=1)
    assert solve(problem, long, method="paper").total_cost == solve(problem, short, method="paper").total_cost
    with pytest.raises(InputError, match="cannot honour rule 1"):
        solve(problem, Rules(rows=[Different(at_most=2)]), method="paper")


def test_either_spelling_reaches_the_same_limits():
    problem = Problem([row[1:] for row in GRID[1:]], 9)
    rows = [Total(each=True, at_most=1, per=2), Running(each=True, at_most=2), Total(each=True, at_most=4)]
    short = Rules(days_of_rotation=1, max_consecutive=2, max_total=4)
    assert repr(Instance(problem, Rules(rows=rows)).limits) == repr(Instance(problem, short).limits)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*NAMED.split(), *(f"mixed_{number:02}" for number in range(1, 25))])
def test_a_shared_plan_gets_its_answer(name, cases, stop_at_unmet):
    expected = json.loads((cases / "rules/expected.json").read_text("utf-8"))[f"{name}.xlsx"]
    if expected.get("impossible"):
        with pytest.raises(InfeasibleError):
            solve_workbook(cases / f"rules/{name}.xlsx")
        return
    if expected["unmet"] and "cost" not in expected:
        stop_at_unmet(expected["unmet"])
    schedule = solve_workbook(cases / f"rules/{name}.xlsx", time_limit=60, fair="no")
    assert sum(one.weight for one in schedule.unmet) == expected["unmet"]
    assert schedule.total_cost == expected.get("cost", 0)
