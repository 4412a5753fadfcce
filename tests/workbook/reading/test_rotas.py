"""What a rota gives beyond its layout, and the layouts that the seeded ones lack."""

import datetime as dt

import pytest

from plans import plan_of, rotation, values_of, write_xlsx
from rotation_core import InputError
from rotation_core.workbook.reading.proposal import propose
from rotation_core.workbook.sources.cells import book_of, sheet_of

NAMES = ["Kwame", "Ines", "Tuva", "Zoran"]


def march(day):
    return dt.date(2027, 3, 1) + dt.timedelta(day - 1)


def in_turn(days, filled=None):
    return [
        ["Date", "Tea"],
        *([day, NAMES[at % 4] if at < (filled or 999) else None] for at, day in enumerate(days)),
    ]


def proposal_of(**sheets):
    return propose(
        book_of(*(sheet_of(title.replace("_", " "), rows) for title, rows in sheets.items())),
        offers_gaps=False,
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ([7, 21, 35, 49], [63, 77, 91, 105]),
        ([1, 4, 8, 15, 18], [22, 25, 29, 32, 36, 39]),
        ([7, 35, 63, 98], [126, 154, 189]),
        (range(1, 190, 7), range(190, 281, 7)),
    ],
    ids=["fortnightly", "with a gap", "first Sundays", "13 weeks at most"],
)
def test_the_next_rota_keeps_the_rhythm(old, new):
    assert plan_of(Sheet1=in_turn(map(march, old))).periods.dates == list(map(march, new))


def test_dates_that_stand_ready_are_the_plan():
    plan = plan_of(Sheet1=in_turn(map(march, [7, 14, 21, 28, 35, 40, 49]), filled=4))
    assert (plan.periods.dates, plan.problem.history.shape[1]) == ([march(35), march(40), march(49)], 4)


def test_the_new_rota_is_fair_against_the_old_and_the_same_way_round(tmp_path, capsys):
    rows = [
        ["Date", "Tea"],
        *(
            [march(day), name]
            for day, name in zip(range(7, 43, 7), [*NAMES[:2], *NAMES[:2], "Tuva", "Zoran"], strict=True)
        ),
    ]
    rotation(
        capsys,
        "solve",
        write_xlsx(tmp_path / "in.xlsx", Sheet1=rows),
        "--days",
        2,
        "-o",
        out := tmp_path / "out.xlsx",
    )
    header, *days = values_of(out, "New rota")[:3]
    assert header == ["Date", "Tea"] and [day.date() for day, _ in days] == [march(49), march(56)]
    assert {name for _, name in days} == {"Tuva", "Zoran"}


def test_two_duties_on_one_date_both_count_and_that_is_said():
    rows = [
        ["Date", "Tea", "Door"],
        [march(7), "Ines", "Ines"],
        [march(14), "Tuva", "Kwame"],
        [march(21), "Kwame", "Tuva"],
    ]
    plan = plan_of(Sheet1=rows)
    assert plan.problem.totals.on_task.tolist() == [[1, 1]] * 3
    assert any("two duties at once" in note and "Ines on 2027-03-07" in note for note in plan.notes)


def test_people_can_do_what_they_have_done_or_everything():
    rows = [
        ["Date", "Tea", "Door"],
        [march(7), "Ines", "Tuva"],
        [march(14), "Tuva", "Kwame"],
        [march(21), "Ines", "Kwame"],
    ]
    assert (plan_of(Sheet1=rows).problem.costs == 0).sum() == 4
    assert (plan_of({"can_do": "everything"}, Sheet1=rows).problem.costs == 0).all()


def test_beside_skills_a_rota_gives_all_but_the_skills_and_goes_on_doing_so(tmp_path, capsys):
    skills = [["Name", "Tea", "Door", "Lights"], *([name, "x", "x", "x"] for name in NAMES)]
    rota = [["Date", "Tea", "Door"], *([march(day), "Ines, Tuva", "Kwame"] for day in (7, 14, 21))]
    path = write_xlsx(tmp_path / "in.xlsx", Skills=skills, Schedule=rota)
    rotation(capsys, "solve", path, "-o", out := tmp_path / "out.xlsx")
    for file in (path, out):
        read = rotation(capsys, "read", file, "--json")[1]
        assert (read["table"], read["headcount"], read["dates"][0], read["past"][0]) == (
            "skills",
            [2, 1, 0],
            "2027-03-28",
            ["Door"] * 3,
        )
    before = rotation(capsys, "solve", path, "--json", "--days", 2)[1]
    assert before["days"] == ["Day 1", "Day 2"] and "hold the days just before" in before["notes"][-1]


def test_check_finds_what_breaks_a_limit_in_the_rota_itself(tmp_path, capsys):
    rows = [
        ["Date", "Tea"],
        *([march(day), name] for day, name in enumerate(["Ines", "Tuva", "Tuva", "Kwame"], start=1)),
    ]
    status, result, _ = rotation(
        capsys, "check", write_xlsx(tmp_path / "in.xlsx", Sheet1=rows), "--max-consecutive", 1, "--json"
    )
    assert (status, [(one["worker"], one["day"]) for one in result["violations"]]) == (
        1,
        [("Tuva", "Wed 3 Mar")],
    )


LAYOUTS = {
    "a calendar": [["March 2027"], ["Mon", "Tue"], [1, 2], NAMES[:2], [8, 9], NAMES[2:]],
    "weeks down and weekdays across": [
        ["Week of", "Mon", "Tue"],
        [march(1), *NAMES[:2]],
        [march(8), *NAMES[2:]],
    ],
    "numbers under a month": [[None, "March 2027"], [None, "Mon", "Tue", "Mon", "Tue"], ["Name", 1, 2, 8, 9]]
    + [[name, *[None] * at, "x"] for at, name in enumerate(NAMES)],
    "dates without their format": [
        ["Date", "Who"],
        *([46446 + day, name] for day, name in zip((1, 2, 8, 9), NAMES, strict=True)),
    ],
    "numbers in either order": [
        ["Date", "Who"],
        *([f"{march(day):%a} 3/{day}/2027", name] for day, name in zip((1, 2, 8, 9), NAMES, strict=True)),
    ],
    "hours for each person": [
        ["Name", "Date", "Start", "End"],
        *([name, march(day), "8:00", "16:00"] for day, name in zip((1, 2, 8, 9), NAMES, strict=True)),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_further_layouts(layout):
    plan = proposal_of(Sheet1=LAYOUTS[layout]).plan
    assert (list(plan.problem.workers), plan.periods.dates) == (NAMES, list(map(march, (15, 16, 22, 23))))
    assert plan.problem.history.argmax(axis=0).tolist() == [0, 1, 2, 3]


def test_times_are_slots_where_someone_has_several_in_a_day():
    rows = [
        ["Time", "Pool", "Gate"],
        *([f"{hour}:00", NAMES[at % 3], NAMES[(at + 1) % 3]] for at, hour in enumerate((9, 10, 11, 12))),
    ]
    plan = plan_of(Sheet1=rows)
    assert (plan.periods.slots, plan.problem.tasks) == (["9:00", "10:00", "11:00", "12:00"], ("Pool", "Gate"))


def test_weeks_on_call_are_periods_of_a_week():
    rows = [
        ["Name", "From", "To"],
        *([name, march(1 + 7 * at), march(7 + 7 * at)] for at, name in enumerate(NAMES)),
    ]
    assert plan_of(Sheet1=rows).problem.days[:2] == ("Week of 29 Mar", "Week of 5 Apr")


def test_a_legend_says_which_codes_are_leave_and_other_letters_are_asked_about():
    rows = [
        ["Name", *map(march, (1, 2, 3))],
        ["Ines", "F", "U", "S"],
        ["Tuva", "S", "S", "K"],
        ["Kwame", "K", "F", "F"],
    ]
    proposal = proposal_of(Sheet1=[*rows, [], ["U = Urlaub"]])
    assert (proposal.plan.problem.tasks, proposal.plan.problem.past_absent.sum()) == (("F", "S"), 1)
    assert [one.choices[0].settings for one in proposal.questions] == [{"skip": "K"}]


def test_a_rota_that_reads_oddly_is_never_taken_in_silence():
    rows = [
        ["Date", "Who"],
        *([march(day), one] for day, one in enumerate(["Welding", "Packing", "Cleaning"] * 2, start=1)),
    ]
    assert "may be misread" in plan_of(Sheet1=rows).warnings[0]


def test_ones_for_those_present_are_never_taken_for_leave_in_silence():
    skills = [["Name", "Tea", "Door"], ["Ines", "x", "x"], ["Tuva", "x", "x"]]
    days = [["Name", *map(march, (1, 2, 3))], ["Ines", 1, 0, 1], ["Tuva", 1, 1, 1]]
    settings = {"use": "Sheet2", "start_date": march(1), "days": 3}
    with pytest.raises(InputError, match="does 1 mean present or away"):
        plan_of(settings, Skills=skills, Sheet2=days)
    assert plan_of(settings | {"away_mark": "blank"}, Skills=skills, Sheet2=days).problem.absent.tolist() == [
        [0, 1, 0],
        [0, 0, 0],
    ]


def test_a_skills_sheet_with_a_date_on_each_row_is_no_rota():
    rows = [
        ["Name", "Date", "Tea", "Door"],
        *([name, march(day), "x", "x"] for name, day in zip(NAMES, (1, 4, 12, 13), strict=True)),
    ]
    assert plan_of(Sheet1=rows).tables.kind == "skills"


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Sheet1": [
                ["Chores", "People"],
                ["Tea", "Kwame"],
                ["Door", "Ines"],
                [None, "Tuva"],
                [None, "Zoran"],
            ]
        },
        {"Sheet1": [["People"], *zip(NAMES), [], ["Tasks"], ["Tea"], ["Door"]]},
        {
            "Team": [["Name", "Email"], *([name, f"{name}@example.org"] for name in NAMES)],
            "Chores": [["Tea"], ["Door"]],
        },
        {"Workers": [["Name"], *zip(NAMES)], "Tasks": [["Task"], ["Tea"], ["Door"]]},
    ],
)
def test_two_lists_wherever_they_stand(sheets):
    problem = plan_of(**sheets).problem
    assert (list(problem.workers), problem.tasks, (problem.costs == 0).all()) == (
        NAMES,
        ("Tea", "Door"),
        True,
    )


def by_person(shifts):
    days = [march(day) for day in range(1, 8)]
    return [["Name", *days], *([name, *cells] for name, cells in zip(NAMES, shifts, strict=True))]


def test_a_week_of_shift_a_is_no_heading_and_a_summary_below_drops_nobody():
    rows = by_person(["AAAAAAA", "BBBBBBB", "AAABBBB", "BBBAAAA"])
    plan = proposal_of(Rota=[*rows, [], ["Totals"], *([name, 7] for name in NAMES)]).plan
    assert (plan.problem.workers, plan.problem.tasks) == (tuple(NAMES), ("A", "B"))
    assert [one.name for one in plan.grid.left_out] == ["Totals"]


def test_a_table_above_a_rota_gives_it_no_labels():
    above = [["Staff", "Team", "Off", "Back"], *([name, "Blue", 0, f"Note {name}"] for name in NAMES), []]
    rota = [
        ["Date", "Till", "Floor"],
        *([march(at + 1), NAMES[at % 4], NAMES[at % 4 - 1]] for at in range(8)),
    ]
    assert proposal_of(Rota=above + rota).plan.problem.tasks == ("Till", "Floor")


def test_a_remark_that_clings_to_a_name_is_asked_about():
    rows = in_turn([march(day) for day in range(1, 22)])
    rows[-1][1] += "-swap"
    assert "hold remarks" in proposal_of(Rota=rows).questions[0].text


def test_an_empty_grid_is_not_taken_for_names_alone():
    proposal = proposal_of(Sheet1=[["Name", "Press", "Weld"], *([name] for name in NAMES)])
    assert "the grid is empty" in str(proposal.error)
    assert proposal_of(Sheet1=[["Name", "Phone", "Notes"], *([name] for name in NAMES)]).plan


@pytest.mark.slow
def test_the_limits_on_size_hold():
    crowd = [["Date", "Who"], *([march(1 + at % 300), f"Worker {at}"] for at in range(5100))]
    with pytest.raises(InputError, match="too large"):
        plan_of(Sheet1=crowd)
    with pytest.raises(InputError, match="too large"):
        plan_of({"days": 5000, "period": "month"}, Sheet1=in_turn(map(march, (1, 2, 3, 4))))
