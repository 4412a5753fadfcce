"""A plan leaves the next one possible, or warns that it cannot."""

import pytest

from plans import rotation, write_xlsx

HEADER = ["Who", "Rule", "Task", "At least", "At most", "Per", "When", "With"]
COSTS = [["Cost", "Early", "Night"], ["Ana", 5, 1], ["Ben", 1, 5], ["Cy", 9, 9], ["Di", 9, 9]]
WEEK = [["Days", 7], ["Start date", "2027-01-04"], ["Working days", "Mon-Sun"], ["Time limit", 60]]
TWELVE = ["Ana", "Ben", "Cy", "Di", "Eli", "Fay", "Gus", "Hal", "Ida", "Jo", "Kim", "Lea"]
REST = ["everyone", "after", "Night", None, 0, None, None, "Early"]


def chain(capsys, tmp_path, n_plans, **sheets):
    write_xlsx(tmp_path / "0.xlsx", **{"Costs": COSTS, "Settings": WEEK} | sheets)
    for at in range(n_plans):
        arguments = tmp_path / f"{at}.xlsx", "-o", tmp_path / f"{at + 1}.xlsx", "--json"
        status, result, messages = rotation(capsys, "next" if at else "solve", *arguments)
        assert status == 0, messages
        yield result, messages


def test_the_last_night_does_not_go_to_whoever_is_pinned_for_the_next_morning(capsys, tmp_path):
    pins = [["Worker", "Day", "Task"], ["Ana", "2027-01-11", "Early"]]
    (first, _), (second, _) = chain(capsys, tmp_path, 2, Rules=[HEADER, REST], Pins=pins)
    assert first["assignment"][0][-1] != "Night" and second["assignment"][0][0] == "Early"
    assert first["assignment"][0].count("Night") == 6


@pytest.mark.parametrize("n_weeks", [4, pytest.param(52, marks=pytest.mark.slow)])
def test_weekends_are_not_used_up(capsys, tmp_path, n_weeks):
    """Twelve people have 24 weekends in any four, of which at least 20 are needed."""
    sheets = {
        "Costs": [],
        "Skills": [["Worker", "Early", "Late", "Night"], *([name, "x", "x", "x"] for name in TWELVE)],
        "Tasks": [["Task", "Headcount"], ["Early", 2], ["Late", 2], ["Night", 1]],
        "Rules": [HEADER, ["everyone", "weeks", "any", None, 2, "any 4 weeks", "every Sat and Sun"]],
        "Settings": [*WEEK[:3], ["Time limit", 5]],
    }
    for result, messages in chain(capsys, tmp_path, n_weeks, **sheets):
        assert not result["violations"] and "Warning" not in messages


def test_it_plans_and_warns_where_the_days_after_are_impossible(capsys, tmp_path):
    away = [["Worker", "From", "To"], *([name, "2027-01-11", "2027-01-17"] for name in ("Cy", "Di"))]
    rules = [HEADER, ["everyone", "running", "any", None, 5]]
    ((result, messages),) = chain(capsys, tmp_path, 1, Rules=rules, Absences=away)
    assert not result["violations"] and "whatever is planned now" in messages


def test_a_public_request_with_a_pin_after_its_end_goes_on(capsys, tmp_path, cases):
    rotation(capsys, "solve", cases / "requests/pin_after_the_end.xlsx", "-o", tmp_path / "1.xlsx")
    assert rotation(capsys, "next", tmp_path / "1.xlsx")[0] == 0


def test_a_range_on_one_task_does_not_let_another_stay_empty(capsys, tmp_path):
    skills = [["Skills", "Weld", "Pack"], ["Ana", None, "x"], ["Ben", None, "x"], ["Cy", "x", "x"]]
    sheets = {
        "Skills": skills,
        "Tasks": [["Task", "Headcount"], ["Weld", 1], ["Pack", "1-3"]],
        "Absences": [["Worker", "From"], ["Cy", "2027-01-05"]],
    }
    status, _, messages = rotation(capsys, "solve", write_xlsx(tmp_path / "in.xlsx", Settings=WEEK, **sheets))
    assert status != 0 and "Weld" in messages
