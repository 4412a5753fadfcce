"""Sheets that were once misread, with their right readings."""

import json

import pytest

from plans import rotation


@pytest.fixture(scope="module")
def told(cases):
    expected = json.loads((cases / "told" / "expected.json").read_text("utf-8"))
    return {cases / "told" / name: one for name, one in expected.items() if "layout" in one}


def is_right(found, expected):
    return (
        (found["table"], set(found["workers"] or ())) == (expected["table"], set(expected["workers"]))
        and set(expected.get("tasks", found["tasks"])) == set(found["tasks"])
        and expected.get("entries", 0) == len(found["entries"] or ())
    )


def test_each_reads_rightly_when_told_and_else_is_right_or_asks(told, tmp_path, capsys):
    for path, expected in told.items():
        (layout := tmp_path / "layout.json").write_text(json.dumps(expected["layout"]))
        flags = ["--layout", layout, *expected.get("flags", ())]
        found = rotation(capsys, "read", path, "--json", *flags)[1]
        assert is_right(found, expected) and not found["questions"], path.name
        guessed = rotation(capsys, "read", path, "--json")[1]
        assert is_right(guessed, expected) or guessed["questions"], path.name


@pytest.mark.slow
def test_each_rota_leads_to_the_next_and_the_one_after(told, tmp_path, capsys):
    for path, expected in told.items():
        (layout := tmp_path / "layout.json").write_text(json.dumps(expected["layout"]))
        flags, out = ["--layout", layout, *expected.get("flags", ())], tmp_path / path.name
        status, first, said = rotation(capsys, "solve", path, "--json", "-o", out, "--time-limit", 1, *flags)
        assert status == 0 and first["entries"], (path.name, said)
        status, second, said = rotation(capsys, "next", out, "--json")
        assert status == 0 and second["workers"] == first["workers"], (path.name, said)


@pytest.mark.parametrize(
    ("name", "key", "right"),
    [
        ("service_column.xlsx", "tasks", ["Welcome", "Reader", "Coffee"]),
        ("rota_sam.csv", "tasks", ["Early", "Late", "Night"]),
        ("lists_blank_row.csv", "table", "lists"),
        ("rota_serial_dates.csv", "table", "rota"),
    ],
)
def test_the_guess_is_right(cases, capsys, name, key, right):
    assert rotation(capsys, "read", cases / "told" / name, "--json")[1][key] == right


def test_other_faults_stay_mended(cases, capsys):
    def read(name, command="read"):
        return rotation(capsys, command, cases / "told" / name, "--json")[1]

    costs = read("grid_stdev.xlsx", "solve")
    assert (len(costs["workers"]), costs["total_cost"]) == (12, 296)
    assert "cell A6" in read("rota_typo_year.csv")["questions"][0]["text"]
    assert {"2027-02-07", "2027-02-21"} <= set(read("rota_1st_3rd.csv")["dates"])
