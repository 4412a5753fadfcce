"""What one plan owes to the last: spans that began there, and people who came or changed their name."""

import pytest

from plans import edit, plan_of, rotation, values_of, write_xlsx
from rotation_core import InputError, solve

COSTS = [["Cost", "Cut", "Weld"], ["Ana", 1, 9], ["Ben", 9, 1]]
HEADER = ["Who", "Rule", "Task", "At least", "At most", "Per", "When"]
WEEK = [["Days", 5], ["Start date", "2027-01-04"]]


def chain(capsys, tmp_path, n_plans, **sheets):
    """Ana's tasks in all the plans, end to end."""
    write_xlsx(tmp_path / "0.xlsx", Costs=COSTS, **sheets)
    tasks = []
    for at in range(n_plans):
        arguments = tmp_path / f"{at}.xlsx", "-o", tmp_path / f"{at + 1}.xlsx", "--json"
        tasks += rotation(capsys, "next" if at else "solve", *arguments)[1]["assignment"][0]
    return tasks


@pytest.mark.parametrize(("per", "days"), [("month", 5), ("week", 1)])
def test_a_week_or_month_counts_its_days_in_earlier_plans(capsys, tmp_path, per, days):
    rules = [HEADER, ["Ana", "total", "Cut", None, 2, per]]
    assert chain(capsys, tmp_path, 3, Rules=rules, Settings=[["Days", days], WEEK[1]]).count("Cut") == 2


def test_so_does_a_night_shift(capsys, tmp_path):
    hours = [["Worker", "Start", "End"], ["Ana", "Late", "Early"], ["Ben", "Late", "Early"]]
    rules, settings = [HEADER, ["Ana", "total", "Cut", None, 1, "shift"]], [["Slots", "Early, Late"]]
    tasks = chain(capsys, tmp_path, 2, Rules=rules, Workers=hours, Settings=[["Days", 1], WEEK[1], *settings])
    assert tasks == ["Cut", "Cut", "Weld", "Cut"]


def test_every_friday_includes_the_past_ones(capsys, tmp_path):
    rules = [HEADER, ["Ana", "total", "Cut", None, 1, "any 15", "every Friday"]]
    assert chain(capsys, tmp_path, 4, Rules=rules, Settings=WEEK)[4::5] == ["Cut", "Weld", "Weld", "Cut"]


@pytest.fixture
def solved(capsys, tmp_path):
    chain(capsys, tmp_path, 1, Settings=WEEK)
    return tmp_path / "1.xlsx"


def test_a_newcomer_is_not_counted_in_the_period_before(capsys, tmp_path, solved):
    edit(solved, "Costs", A4="Cy", B4=5, C4=5)
    rotation(capsys, "next", solved, "-o", tmp_path / "2.xlsx")
    assert values_of(tmp_path / "2.xlsx", "Totals")[3] == ["Cy", 0, 0, None, None]


def test_a_new_name_is_asked_about_and_keeps_its_history(capsys, tmp_path):
    chain(capsys, tmp_path, 2, Settings=WEEK)
    for title in ("Costs", "Schedule"):
        edit(path := tmp_path / "2.xlsx", title, A2="Mrs Ruiz")
    assert "Ana is now called Mrs Ruiz" in rotation(capsys, "next", path, "-o", tmp_path / "3.xlsx")[2]
    rotation(capsys, "next", path, "-o", tmp_path / "4.xlsx", "--same-as", "Ana = Mrs Ruiz")
    assert values_of(tmp_path / "4.xlsx", "Totals")[1][:2] == ["Mrs Ruiz", 10]


def test_a_replan_opens_early_enough_for_a_shortfall_or_says_that_it_stays(capsys, tmp_path, solved):
    edit(
        solved, "Rules", A1="Who", B1="Rule", C1="Task", D1="At least", A2="Ana", B2="total", C2="Weld", D2=3
    )
    assert rotation(capsys, "replan", solved, "--json")[1]["assignment"][0].count("Weld") == 3
    assert "can no longer be kept" in rotation(capsys, "replan", solved, "--replan-from", 5)[2]


@pytest.mark.parametrize("cells", [{"G1": "Overtime", "G2": "ask HR"}, {"H1": "Days on Cut", "H2": 5}])
def test_any_column_of_remarks_may_stand_beside_the_schedule(capsys, solved, cells):
    edit(solved, "Schedule", **cells)
    assert rotation(capsys, "check", solved)[0] == 0


def test_print_redraws_by_task_after_an_edit(capsys, tmp_path, solved):
    edit(solved, "Schedule", B2="Weld", B3="Cut")
    rotation(capsys, "print", solved, "-o", tmp_path / "2.xlsx")
    assert values_of(tmp_path / "2.xlsx", "By task")[1][:3] == ["Cut", "Ben", "Ana"]


def test_a_range_s_further_places_are_filled_last():
    plan = plan_of({"days": 2}, Costs=COSTS, Tasks=[["Task", "Headcount"], ["Cut", 2], ["Weld", "up to 2"]])
    assert not solve(plan.problem, plan.rules).assignment.any()


@pytest.mark.parametrize(
    ("row", "cell"),
    [(["Ben", "no more than", "Weld", None, 1], "B2"), ([None, "order", "Cut, Weld, Cut"], "C2")],
)
def test_a_row_that_cannot_be_kept_as_written_names_its_cell(row, cell):
    with pytest.raises(InputError, match=cell):
        plan_of(Costs=COSTS, Rules=[HEADER, row])


def test_prose_under_headings_like_ours_is_left_alone():
    assert not plan_of(
        Costs=COSTS, Rules=[["Who", "Rule", "Per"], ["All", "Wear goggles", "shift"]]
    ).rules.rows
