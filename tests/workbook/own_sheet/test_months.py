"""From one period to the next, nothing that was worked is lost, and what was worked out stays put."""

import datetime as dt
import errno
import itertools
import os
from contextlib import suppress

import pytest

from plans import edit, rotation, text_of_sheet, values_of, write_xlsx
from their_sheets import NAMES, SUNDAYS, church_rota

SKILLS = [["Name", "Day", "Night"], *([name, "x", "x"] for name in NAMES)]
JANUARY = [["Start date", dt.datetime(2027, 1, 1)], ["Days", 31], ["Working days", "Mon-Sun"]]


@pytest.fixture
def run(capsys, tmp_path):
    """Gives the new file, and all that was said."""
    numbers = itertools.count()

    def command(name, path, *flags):
        _, said, messages = rotation(
            capsys, name, path, "-o", out := tmp_path / f"{next(numbers)}.xlsx", *flags
        )
        return out, f"{said}{messages}"

    return command


@pytest.fixture
def january(run, tmp_path):
    def solved(**sheets):
        return run("solve", write_xlsx(tmp_path / "in.xlsx", Skills=SKILLS, Settings=JANUARY, **sheets))[0]

    return solved


def span(path, title="Schedule"):
    labels = values_of(path, title)[0]
    return labels[1], labels[-1]


def test_after_a_month_comes_the_next_unless_told_otherwise(run, january):
    february, _ = run("next", path := january())
    assert span(february) == ("Mon 1 Feb", "Sun 28 Feb")
    assert span(run("next", february)[0]) == ("Mon 1 Mar", "Wed 31 Mar")
    later, _ = run("next", path, "--days", 3, "--start-date", "2027-02-08")
    assert span(later) == ("Mon 8 Feb", "Wed 10 Feb")
    assert span(later, "Past days") == ("Fri 1 Jan 2027", "Sun 31 Jan 2027")
    assert "cannot start on 2027-01-20" in run("next", path, "--start-date", "2027-01-20")[1]


def test_new_dates_and_solve_keep_the_days_that_were_worked(run, january):
    edit(path := january(), "Settings", B1=dt.datetime(2027, 2, 1), B2=28)
    out, said = run("solve", path)
    assert "Were the days before that worked?" in said
    worked = [[cell or "(spare)" for cell in row] for row in values_of(out, "Past days")[1:7]]
    assert worked == values_of(path, "Schedule")[1:7]
    replaced, _ = run("solve", path, "--means", "Schedule = as read")
    with pytest.raises(KeyError):
        values_of(replaced, "Past days")


def test_a_rule_that_is_added_late_sees_all_that_was_worked(run, january):
    path = run("next", run("next", january())[0])[0]
    edit(
        path,
        "Rules",
        A1="Rule",
        B1="Task",
        C1="At most",
        D1="Per",
        A2="total",
        B2="Night",
        C2=20,
        D2="any 80 days",
    )
    out, said = run("next", path)
    assert "keeps every rule" in said and "Kept" in text_of_sheet(out, "Summary")
    edit(path, "Rules", D2="any 182 days", C2=40)
    out, said = run("next", path)
    assert "too short to judge" in said and "keeps every rule" not in said
    assert "Kept" not in text_of_sheet(out, "Summary")


def test_leave_without_a_year_does_not_come_back(run, january):
    path = january(Absences=[["Worker", "From"], ["Ines", "11 to 15 Jan"]])
    assert values_of(path, "Schedule")[1].count("(away)") == 5
    out, said = run("next", path, "--start-date", "2028-01-01")
    assert "(away)" not in values_of(out, "Schedule")[1] and "has no year" not in said


def test_replan_from_is_for_one_run(run, january):
    path, _ = run("replan", january(Absences=[["Worker", "From"]]), "--replan-from", "2027-01-20")
    name = values_of(path, "By task")[1][6]
    edit(path, "Absences", A2=name, B2=dt.datetime(2027, 1, 6))
    assert f"Wed 6 Jan: {name}, from Day to (away)." in run("replan", path)[1]


def test_a_leaver_lowers_no_headcount(run, tmp_path):
    out, _ = run("solve", church_rota(tmp_path / "in.xlsx"), "--skip", "Ines", "--can-do", "everything")
    assert {str(row[1]).count(" & ") for row in values_of(out, "New rota")[3:] if row[2]} == {1}


def test_a_new_name_in_the_first_plan_is_asked_about(run, january):
    edit(path := january(), "Skills", A2="Ines Roy")
    out, said = run("next", path)
    assert not out.exists() and "Is that a change of name?" in said


def test_where_both_sheets_were_changed_and_disagree_that_is_asked(run, tmp_path):
    path, _ = run("solve", church_rota(tmp_path / "in.xlsx"), "--can-do", "everything")
    rows = values_of(path, "Schedule")[1:7]
    first, second = [at for at, row in enumerate(rows) if row[1] == "(spare)"][:2]
    on_tea = next(at for at, row in enumerate(rows) if row[1] == "Tea")
    edit(path, "New rota", C5=rows[first][0])
    edit(path, "Schedule", **{f"B{on_tea + 2}": "(spare)", f"B{second + 2}": "Tea"})
    assert "were both changed for Sun 3 Jan, and they disagree" in run("check", path)[1]
    out, _ = run("check", path, "--means", "New rota = schedule")
    assert values_of(out, "Schedule")[first + 1][1] == "Tea"


def test_a_slip_lists_only_that_person_s_turns(run, tmp_path):
    out, _ = run("print", run("solve", church_rota(tmp_path / "in.xlsx"))[0])
    header, own = values_of(out, "Schedule")[:2]
    title, *lines = itertools.takewhile(any, values_of(out, "Slips"))
    assert title[0] == f"{own[0]}: Hall rota, Sun 3 Jan to Sun 28 Mar 2027"
    assert [line[:2] for line in lines] == [
        [day, duty] for day, duty in zip(header[1:], own[1:], strict=True) if duty != "(spare)"
    ]


@pytest.mark.parametrize(
    "spelling", ["new/../in.xlsx", "link/in.xlsx", "soft.xlsx", "hard.xlsx", "./in.xlsx"]
)
@pytest.mark.parametrize("command", ["solve", "setup", "inputs"])
def test_no_spelling_of_a_path_replaces_the_input(capsys, tmp_path, command, spelling):
    before = (path := church_rota(tmp_path / "in.xlsx")).read_bytes()
    with suppress(OSError):
        (tmp_path / "link").symlink_to(tmp_path)
        (tmp_path / "soft.xlsx").symlink_to(path)
    if os.name == "nt" and spelling.startswith(("link", "soft")) and not (tmp_path / spelling).exists():
        pytest.skip("Windows needs a privilege for symbolic links, and Wine makes none")
    (tmp_path / "hard.xlsx").hardlink_to(path)
    status, _, messages = rotation(capsys, command, path, "-o", f"{tmp_path}/{spelling}")
    assert status == 2 and "would replace the input" in messages and path.read_bytes() == before


def test_a_full_disk_gives_a_message_and_leaves_nothing(capsys, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = church_rota(tmp_path / "in.xlsx")
    monkeypatch.setattr(os, "fsync", fail)
    status, _, messages = rotation(capsys, "solve", path)
    assert status == 2 and "Free some space" in messages and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "command", "said", "first", "last"),
    [
        ("church_rota", "solve", "keeps every rule", "Sun 3 Jan", "Sun 28 Mar"),
        ("same_sheet_pencilled", "solve", "1 name already entered", "Sun 3 Jan", "Sun 24 Jan"),
        ("january", "next", "keeps every rule", "Mon 1 Feb", "Sun 28 Feb"),
        ("january_then_feb", "solve", "Yes: keep it", "Mon 1 Feb", "Sun 28 Feb"),
    ],
)
def test_the_cases(cases, run, name, command, said, first, last):
    out, messages = run(command, cases / "months" / f"{name}.xlsx")
    assert said in messages and span(out) == (first, last)


def test_four_weeks_that_happen_to_be_february_are_followed_by_four_weeks(run, tmp_path):
    path, _ = run(
        "solve", write_xlsx(tmp_path / "in.xlsx", Skills=SKILLS), "--days", 20, "--start-date", "2027-01-04"
    )
    assert span(run("next", run("next", path)[0])[0]) == ("Mon 1 Mar", "Fri 26 Mar")


def test_a_newcomer_who_stood_in_is_recorded(run, tmp_path):
    path, _ = run("solve", church_rota(tmp_path / "in.xlsx"))
    edit(path, "Workers", A1="Worker", **{f"A{row}": name for row, name in enumerate([*NAMES, "Noor"], 2)})
    edit(path, "New rota", C5="Noor")
    header, *rows = values_of(run("next", path)[0], "Past days")
    assert next(row for row in rows if row[0] == "Noor")[header.index("Sun 3 Jan 2027")] == "Tea"


def test_someone_who_is_unticked_keeps_the_days_that_they_worked(run, tmp_path):
    path, _ = run("solve", church_rota(tmp_path / "in.xlsx"), "--can-do", "everything")
    out, _ = run("replan", path, "--skip", "Ines", "--replan-from", "2027-02-07")
    assert values_of(out, "New rota")[:9] == values_of(path, "New rota")[:9]
    assert "Ines" in str([row[:3] for row in values_of(out, "New rota")[:9]])
    assert "Ines" not in str([row[:3] for row in values_of(out, "New rota")[9:]])


def test_a_date_that_is_moved_on_new_rota_still_counts(run, tmp_path):
    path, _ = run("solve", church_rota(tmp_path / "in.xlsx"))
    as_planned = values_of(run("next", path)[0], "Totals")
    edit(path, "New rota", A6=dt.datetime(2027, 1, 9))
    out, said = run("next", path)
    assert "It counts as 2027-01-10" in said and values_of(out, "Totals") == as_planned


def test_a_date_that_says_no_service_is_left_alone(run, tmp_path):
    rows = [[day, NAMES[at % 6], NAMES[(at + 2) % 6]] for at, day in enumerate(SUNDAYS[:8])]
    rows += [[day, "No service" if at == 1 else None] for at, day in enumerate(SUNDAYS[8:])]
    out, _ = run("solve", write_xlsx(tmp_path / "in.xlsx", Rota=[["Date", "Door", "Tea"], *rows]))
    assert [row[1:] for row in values_of(out, "New rota") if not row[2]] == [["No service", None]]
