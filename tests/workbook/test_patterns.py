"""A pattern goes on from period to period, and leave does not shift it."""

import numpy as np
import pytest

from plans import edit, rotation, values_of, write_xlsx

NAMES = ["Ana", "Ben", "Cy", "Di", "Eli"]
RULES = [
    ["Who", "Rule", "Task", "At least", "At most", "With"],
    ["everyone", "running", "any", 2, 5],
    ["everyone", "after", "Night", None, 0, "Day"],
]


def periods(capsys, tmp_path, cycle, count, **sheets):
    path = write_xlsx(
        tmp_path / "0.xlsx",
        Skills=[["Worker", "Day", "Night"], *([name, "x", "x"] for name in NAMES)],
        Settings=[["Days", 7], ["Start date", "2027-01-04"], ["Working days", "Mon-Sun"], ["Cycle", cycle]],
        Tasks=[["Task", "Headcount"], ["Day", 2], ["Night", 1]],
        Rules=RULES,
        **sheets,
    )
    for at in range(count):
        output = tmp_path / f"{at + 1}.xlsx"
        status, result, messages = rotation(capsys, "next" if at else "solve", path, "-o", output, "--json")
        assert status == 0 and not result["violations"] and "Warning" not in messages, messages
        assert rotation(capsys, "check", output)[0] == 0
        path = output
        yield np.array(result["assignment"])


@pytest.mark.parametrize(("cycle", "step"), [("repeat", 0), ("roll", -1)])
def test_each_period_is_the_pattern(capsys, tmp_path, cycle, step):
    first, *later = periods(capsys, tmp_path, cycle, 4)
    assert all((one == np.roll(first, step * at, axis=0)).all() for at, one in enumerate(later, start=1))


def test_leave_is_mended_and_then_the_pattern_goes_on(capsys, tmp_path):
    leave = [["Worker", "From", "To"], ["Ana", "2027-01-12", "2027-01-16"]]
    first, second, _, fourth = periods(capsys, tmp_path, "roll", 4, Absences=leave)
    assert not any(second[0, 1:6]) and (second != np.roll(first, -1, axis=0)).any()
    assert (fourth == np.roll(first, -3, axis=0)).all()


def test_a_newcomer_brings_a_new_pattern_and_a_warning(capsys, tmp_path):
    list(periods(capsys, tmp_path, "roll", 1))
    edit(tmp_path / "1.xlsx", "Skills", A7="Fay", B7="x", C7="x")
    _, _, messages = rotation(capsys, "next", tmp_path / "1.xlsx", "-o", tmp_path / "2.xlsx")
    assert "a new pattern was made" in messages and values_of(tmp_path / "2.xlsx", "Pattern")[6][0] == "Fay"
