"""The further rules from the sheet to the Summary, which says only what is so."""

import pytest

from plans import edit, plan_of, rotation, text_of_sheet, values_of, write_xlsx
from rotation_core import InfeasibleError, InputError, check
from rotation_core.workbook import jobs
from rotation_core.workbook.pages.rules_sheet import rules_page
from rotation_core.workbook.reading.sheets.rule_columns import COLUMNS

NAMES = ["Ana", "Ben", "Cy", "Dee"]
SKILLS = [["Worker", "Early", "Late", "Night"], *([name, "x", "x", "x"] for name in NAMES)]
TASKS = [
    ["Task", "Headcount", "Group", "Load hours"],
    ["Early", 2, "days", 8],
    ["Late", 1, "days", 6],
    ["Night", 1, None, 10],
]
MONTH = {"days": 35, "start_date": "2027-01-04", "working_days": "Mon-Sun"}


def sheet(*rows):
    return [COLUMNS, *([cell or None for cell in row.split("|")] for row in rows)]


def plan_with(*rows, settings=MONTH, **sheets):
    return plan_of(settings, **{"Skills": SKILLS, "Tasks": TASKS, "Rules": sheet(*rows)} | sheets)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("|after|Night|||||Night, spare", "Right after Night, only Night or spare comes."),
        ("Ana|after|Night||0|any 2||days", "In the 2 days after Night, Early or Late never comes for Ana."),
        (
            "|weeks|any||2|any 28 days",
            "Everyone spends time on any task in at most 2 weeks in any 4 weeks running.",
        ),
        ("|after|any||||every Sat|any", "Whoever works also works the next day, counting only Saturdays."),
        ("|meet|any|1", "Every pair shares a task for at least 1 day in all."),
        (
            "Ana|meet|Early||1|week||everyone",
            "Ana shares Early with everyone for at most 1 day in each week.",
        ),
        ("|moves|any||2|any 1 week", "Everyone makes at most 2 changes of task in any 7 days running."),
        ("Ana, Ben|people|Night||9|plan", "Between them, Ana and Ben spend at most 9 days on Night in all."),
        ("Ana|load|hours|30|37.5|week", "Ana takes an hours load of 30 to 37.5 in each week."),
        ("|share|hours||4.5", "Share the hours load among everyone, at most 4.5 apart."),
        (
            "|order|days, spare, Night, spare",
            "the order Early or Late, then spare, then Night, then spare, and",
        ),
        ("|order|days", "the order Early, then Late, and"),
        ("everyone except Ana|total|Night||0", "Ben, Cy and Dee each spend no time on Night."),
        ("all but Ana and Ben|total|Early or Late||0", "Cy and Dee each spend no time on Early or Late."),
        ("Ana, Ben, and Cy|total|days except Late||0", "Ana, Ben and Cy each spend no time on Early."),
        ("Ana|total|each task except Night|1", "Ana spends at least 1 day on each of Early and Late in all."),
    ],
)
def test_a_row_is_said_back(row, said):
    plan = plan_with(row)
    assert said in plan.rules.rows[0].sentence(plan.problem)


@pytest.mark.parametrize(
    ("row", "cell", "cure"),
    [
        ("|after|Night", "H2", "the tasks that come next"),
        ("|after|Night|||||Ana", "H2", "With holds tasks"),
        ("|after|Night||2|||spare", "E2", "any 2"),
        ("|order|Ana, Ben", "C2", "in the order in which they are listed"),
        ("Ana, Ben|order|any", "C2", "in the order in which they are listed"),
        ("|order|days, Early, Night", "C2", "names a task twice"),
        ("|weeks|any||1|week", "F2", '"total"'),
        ("|weeks|any||1|any 10 days", "F2", "any 4 weeks"),
        ("|after|each task||0|||each task", "H2", '"running"'),
        ("|after|Night|||||off", "H2", '"spare"'),
        ("|total|hours||40|week", "C2", '"load"'),
        ("|order|Early > Late > Night", "C2", "commas"),
        ("|total|any||1|weekend", "F2", '"every Sat and Sun" under When'),
        ("Ana and Zoe|total|any||1", "A2", '"Zoe"'),
        ("|total|any||1||first week of the month", "G2", "is not a day"),
        ("|moves|any|1", "D2", '"different"'),
        ("Ana|with|any||0|||Ben", "E2", '"meet"'),
        ("Ana|never|Night", "B2", '"total" with At most 0'),
    ],
)
def test_a_refusal_says_what_to_write(row, cell, cure):
    with pytest.raises(InputError, match=f"cell {cell}.*{cure}"):
        plan_with(row)


@pytest.mark.parametrize(
    "row", ["Ana, Ben|order|Night", "|order|days, Night", "Ana|share|Night", "|meet|Night|1"]
)
def test_a_row_that_cannot_mean_what_it_seems_to_is_warned_of(row):
    assert [line[:22] for line in plan_with(row).warnings] == ["Warning: Rules, row 2:"]


SLOTS = {"days": 4, "slots": "10:00, 12:00, 14:00, Night"}


@pytest.mark.parametrize(
    ("settings", "when", "periods"),
    [
        (SLOTS, "Night", [3, 7, 11, 15]),
        (SLOTS, "12:00 to 14:00", [1, 2, 5, 6, 9, 10, 13, 14]),
        (SLOTS, "2 to 3 Night", [7, 11]),
        (SLOTS, "1, 2 to 3 Night", [0, 1, 2, 3, 7, 11]),
        ({"days": 2, "slots": 3}, "2, Slot 1", [3]),
        (SLOTS, "1 Night to 2 12:00", [3, 4, 5]),
        ({"days": 2, "slots": 3}, "2", [3, 4, 5]),
        ({"days": 3, "slots": 3}, "1 to 2", [*range(6)]),
        ({"days": 3, "slots": 3}, "1, 3", [0, 1, 2, 6, 7, 8]),
        ({"days": 4, "slots": 3}, "1, 2 and 3", [*range(9)]),
        ({"days": 2, "slots": 3}, "Slot 1 to Slot 2", [0, 1, 3, 4]),
        ({"days": 2, "slots": "6-14, 14-22"}, "14-22", [1, 3]),
        (MONTH, "February", [*range(28, 35)]),
        (MONTH, "weekend", [day for day in range(35) if day % 7 > 4]),
        (MONTH, "first Monday of the month", [0, 28]),
        (MONTH, "every 2nd Sunday of each month", [6]),
        (MONTH, "last Friday in the month", [25]),
        (MONTH, "every other week", [*range(7), *range(14, 21), *range(28, 35)]),
        (MONTH, "every other weekend from 26 Dec 2026", [5, 6, 19, 20, 33, 34]),
        (MONTH, "every other Friday from 15 Jan", [11, 25]),
    ],
)
def test_when_absences_and_pins_take_the_same_words(settings, when, periods):
    plan = plan_with(
        f"Ana|total|any||0||{when}",
        settings=settings,
        Absences=[["Worker", "From"], ["Ben", when]],
        Pins=[["Worker", "Task", "From"], ["Cy", "Late", when]],
    )
    assert list(plan.rules.rows[0].when) == periods == plan.problem.absent[1].nonzero()[0].tolist()
    assert [period for _, period, _ in plan.problem.pinned] == periods


@pytest.mark.parametrize(
    ("when", "said"),
    [
        ("Night", "Day 1 Night, and likewise each day."),
        ("12:00 to 14:00", "Day 1 12:00 to Day 1 14:00, and likewise each day."),
        ("2 to 4 Night", "Day 2 Night, Day 3 Night and Day 4 Night."),
    ],
)
def test_a_slot_of_every_day_is_said_once(when, said):
    plan = plan_with(f"Ana|total|any||0||{when}", settings=SLOTS)
    assert plan.rules.rows[0].sentence(plan.problem).endswith(f"counting only {said}")


def test_the_recipes_do_nothing_until_switched_on_and_then_each_reads():
    rows = rules_page([], NAMES, ["Early", "Late", "Night"], ["A", "B", "C", "D"]).rows
    settings = MONTH | {"slots": "A, B, C, D"}
    asleep = plan_with(settings=settings, Rules=rows)
    assert not asleep.rules.rows and not [note for note in asleep.notes if "Rules" in note]
    awake = plan_with(
        settings=settings, Rules=[["must" if cell == "example" else cell for cell in row] for row in rows]
    )
    assert len(awake.rules.rows) == sum("example" in row for row in rows) > 15 and not awake.warnings


@pytest.mark.parametrize(
    ("most", "turns", "said"),
    [
        ("", 0, "uneven: Ben has 4 turns, and Ana has 0. Nothing more even fits with"),
        ("1", 2, "Kept. It is even. Each has 2 turns."),
    ],
)
def test_a_share_is_called_even_only_where_it_is(tmp_path, capsys, most, turns, said):
    source = write_xlsx(
        tmp_path / "duty.xlsx",
        Skills=[["Worker", "Duty", "On call"], ["Ana", "x", "x"], ["Ben", "x"]],
        Tasks=[["Task", "Headcount"], ["On call", "up to 1"]],
        Rules=sheet(f"|share|Duty||{most}"),
        Pins=[["Worker", "Task", "From"], *([] if most else [["Ana", "On call", "1 to 4"]])],
    )
    status, *printed = rotation(capsys, "solve", source, "--days", 4, "-o", plan := tmp_path / "plan.xlsx")
    summary, message = text_of_sheet(plan, "Summary"), "".join(printed)
    assert status == 0 and said in summary
    assert ("Yes, proven" in summary) == ("proven the most even" in message) == bool(most)
    assert (
        ("uneven: see Rules, row 2" in summary)
        == ("Not shared evenly: Rules, row 2" in message)
        != bool(most)
    )
    assert next(row for row in values_of(plan, "Schedule") if row[0] == "Ana").count("Duty") == turns


@pytest.mark.parametrize(
    ("days", "said"), [(6, "All 6 pairs share a task at least once."), (5, "Never together: ")]
)
def test_the_summary_counts_the_pairs(tmp_path, capsys, days, said):
    sheets = {"Skills": [row[:2] for row in SKILLS], "Tasks": TASKS[:2]}
    source, plan = write_xlsx(tmp_path / "pairs.xlsx", **sheets), tmp_path / "plan.xlsx"
    assert rotation(capsys, "solve", source, "--days", days, "-o", plan)[0] == 0
    assert said not in text_of_sheet(plan, "Summary")
    asked = write_xlsx(tmp_path / "asked.xlsx", **sheets, Settings=[["Mix partners", "task"]])
    assert rotation(capsys, "solve", asked, "--days", days, "-o", plan)[0] == 0
    assert said in text_of_sheet(plan, "Summary")


def test_a_part_timer_s_contract_hours_fall_only_for_leave():
    plan = plan_with(
        "|load|hours|24||week",
        settings=MONTH | {"days": 7},
        Workers=[["Worker", "Working days"], ["Ana", "Mon-Wed"]],
        Absences=[["Worker", "From"], ["Ben", "Mon"]],
    )
    short = [one.message for one in check(plan.problem, plan.rules, [[-1] * 7] * 4) if one.rule == "load"]
    assert [line.partition(" of 0, of ")[2].split()[0] for line in short] == ["24", "20.5714", "24", "24"]


def test_alternate_weeks_that_the_next_plan_would_lose_are_warned_of():
    assert "from 2027-01-04" in plan_with("Ana|total|any||0||every other weekend").warnings[0]
    assert not plan_with("Ana|total|any||0||every other weekend", settings=MONTH | {"days": 28}).warnings


def test_one_day_may_have_a_plain_number_where_every_task_has_a_range():
    tasks = [["Task", "Headcount"], *([task, "up to 2"] for task in SKILLS[0][1:])]
    plan = plan_with(Tasks=tasks, Headcount=[["Task", "Headcount", "From"], ["Late", 3, "2"]])
    assert plan.problem.headcount[1, :3].tolist() == [2, 3, 2]


def test_a_name_with_and_in_it_stays_whole():
    skills = [["Worker", "Pick", "Pick and pack"], ["Ana", "x", "x"], ["Ben", "x", "x"]]
    plan = plan_of({"days": 2}, Skills=skills, Rules=sheet("|total|Pick and pack||1"))
    assert plan.rules.rows[0].tasks == (1,)


def summary_of(plan):
    page = next(page for page in jobs.solve_plan(plan).pages() if page.title == "Summary")
    return " ".join(str(cell).strip() for row in page.rows for cell in row if cell is not None)


@pytest.mark.parametrize(
    "row", ["Ana|load|hours|8||week", "Ana|total|Night|1||week", "Ana|meet|any|1||week||Ben"]
)
@pytest.mark.parametrize(
    ("start", "days", "is_warned", "is_partial"),
    [("2027-01-04", 7, False, False), ("2027-01-04", 9, False, True), ("2027-01-06", 7, True, True)],
)
def test_it_is_said_where_at_least_is_not_applied(row, start, days, is_warned, is_partial):
    plan = plan_with(row, settings=MONTH | {"start_date": start, "days": days, "fair": False})
    assert ("covers no whole week" in "".join(plan.warnings)) == is_warned
    assert ("Kept. At least does not apply to a week" in summary_of(plan)) == is_partial


def test_a_share_says_what_absence_does_to_it():
    away, desk = [["Worker", "From", "To"], ["Dee", 1, 4]], [row[:2] for row in SKILLS]
    equal = plan_of({"days": 9, "turns": "equal"}, Skills=desk, Absences=away, Rules=sheet("|share|Early"))
    assert "It is even. Each has 2 to 3 turns. " in summary_of(equal)
    rules = sheet("|share|Early||1", "Dee|total|Early|5")
    with pytest.raises(InfeasibleError, match="at most 1 turn apart, in proportion to the time present"):
        summary_of(plan_of({"days": 9}, Skills=desk, Absences=away, Rules=rules))


def test_a_share_that_is_even_in_each_plan_says_what_has_built_up(tmp_path, capsys):
    rules = sheet("|share|Early||1", "Ana|total|Early|2|||||prefer")
    path = write_xlsx(tmp_path / "in.xlsx", Skills=[row[:2] for row in SKILLS], Rules=rules)
    for number, command in enumerate(("solve", "next", "next")):
        assert rotation(capsys, command, path, "--days", 5, "-o", path := tmp_path / f"{number}.xlsx")[0] == 0
    summary = text_of_sheet(path, "Summary")
    assert (
        "apart in this plan. Kept. It is even in this plan." in summary and "Ana is 3 turns ahead" in summary
    )


@pytest.mark.parametrize(
    "row",
    [
        "Ana|total|any|3||week|1 to 4",
        "Ana|load|hours|24",
        "Ana|weeks|any|2",
        "Ana, Ben|people|any|3||plan",
        "Ana|meet|any|2||||Ben",
        "|share|any||1",
    ],
)
def test_a_re_plan_goes_back_far_enough_to_make_up_a_shortfall(tmp_path, capsys, row):
    """Cy and Dee have every turn, and then the rule is switched on."""
    rules = sheet("Ana, Ben|total|any||0")
    skills, tasks = [line[:2] for line in SKILLS], TASKS[:2]
    source = write_xlsx(tmp_path / "in.xlsx", Skills=skills, Tasks=tasks, Rules=rules)
    flags = "--days", 10, "--start-date", "2027-01-04"
    assert rotation(capsys, "solve", source, *flags, "-o", path := tmp_path / "plan.xlsx")[0] == 0
    cells = [*row.split("|"), *[""] * 9]
    edit(
        path,
        "Rules",
        **{f"{column}2": cell or None for column, cell in zip("ABCDEFGHI", cells, strict=False)},
    )
    assert rotation(capsys, "check", path)[0] == 1
    assert rotation(capsys, "replan", path, "-o", mended := tmp_path / "mended.xlsx")[0] == 0
    assert rotation(capsys, "check", mended)[0] == 0


def test_a_breach_on_several_tasks_is_not_put_down_to_one():
    plan = plan_with("Ana|total|any||1|week|every Sat and Sun", settings=MONTH | {"days": 7})
    found = check(plan.problem, plan.rules, [[0] * 6 + [1], [0] * 7, [1] * 6 + [0], [2] * 7])
    assert "Ana does Late, and so has more than 1 day on any task on the days that count in the week" in str(
        *found
    )


@pytest.mark.parametrize(
    ("hours", "slots", "is_warned"), [(1 / 3, 1, True), (1 / 3, 12, False), (8, 1, False)]
)
def test_hours_that_look_like_a_fraction_of_a_day_are_warned_of(hours, slots, is_warned):
    settings = {"days": 1, "slots": slots, "hours": hours, "noise_standard": "osha"}
    plan = plan_of(settings, Skills=SKILLS, Tasks=[["Task", "Noise"], ["Early", 85]])
    assert ("If you mean 8 hours" in "".join(plan.warnings)) == is_warned
