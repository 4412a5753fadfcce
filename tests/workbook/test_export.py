"""Calendars and the long table."""

import csv
import datetime as dt

import pytest
from icalendar import Calendar

from plans import edit, rotation, write_xlsx
from rotation_core.workbook.export.calendars import calendar_of
from rotation_core.workbook.export.duties import Duty
from rotation_core.workbook.values.slot_times import hours_of


def solved(capsys, folder, names=("Ana", "Ben", "Cy"), **settings):
    source = write_xlsx(
        folder / "line.xlsx",
        Skills=[["Name", "Cut, trim; pack", "Weld"], *([name, "x", "x"] for name in names)],
        Settings=[["Days", 2], *([key.replace("_", " "), value] for key, value in settings.items())],
    )
    assert rotation(capsys, "solve", source)[0] == 0
    return folder / "line-schedule.xlsx"


def events(path):
    return {str(one["uid"]): one for one in Calendar.from_ical(path.read_bytes()).walk("VEVENT")}


def table(folder):
    with (folder / "schedule.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("slots", "hours"),
    [
        ("06:00, 08:00, 10:30", [(6, 8), (8, 10.5), (10.5, 13)]),
        ("8, 10, 1, 3", [(8, 10), (10, 13), (13, 15), (15, 17)]),
        ("6-10, 10:30-14", [(6, 10), (10.5, 14)]),
        ("11am, 12pm, 1 p.m.", [(11, 12), (12, 13), (13, 14)]),
        ("2-4pm, 4-6pm", [(14, 16), (16, 18)]),
        ("22h, 0h30, 3h", [(22, 24.5), (24.5, 27), (27, 29.5)]),
        ("Early 06:00-14:00, Night 22:00-06:00", [(6, 14), (22, 30)]),
        ("0800, 1000", [(8, 10), (10, 12)]),
        *((names, None) for names in ("Early, Late", "Slot 1, Slot 2", "1, 2, 3", "06:00, Late", "30, 40")),
        ("6.00-8.00, 8.30-10.30", [(6, 8), (8.5, 10.5)]),
        ("09:00-11:00, 11:00-1:00, 1:00-3:00", [(9, 11), (11, 13), (13, 15)]),
        ("First 4h, Last 4h", None),
        ("Hour 1-2, Hour 3-4", None),
    ],
)
def test_slots_named_by_the_hour_give_times(slots, hours):
    found = hours_of(slots.split(", "))
    assert (found and [tuple(time / dt.timedelta(hours=1) for time in one) for one in found]) == hours


def test_calendars_and_the_table_say_what_the_schedule_does(capsys, tmp_path):
    path = solved(capsys, tmp_path, Start_date="2027-01-08", Slots="22:00, 02:00")
    assignment = rotation(capsys, "check", path, "--json")[1]["assignment"]
    assert "3 calendars" in rotation(capsys, "export", path)[2]
    ana = list(events(tmp_path / "line-export/Ana.ics").values())
    assert [str(one["summary"]) for one in ana] == [task or "Spare" for task in assignment[0]]
    here = [one.astimezone().replace(tzinfo=None) for one in (ana[1].start, ana[1].end)]
    assert here == [dt.datetime(2027, 1, 9, 2), dt.datetime(2027, 1, 9, 6)]
    rows = table(tmp_path / "line-export")
    assert [row["Task"] for row in rows if row["Worker"] == "Ben"] == [
        one or "(spare)" for one in assignment[1]
    ]
    assert (len(rows), rows[-1]["Date"], rows[-1]["Start"]) == (12, "2027-01-11", "2027-01-12 02:00")


def test_after_a_replan_the_same_events_are_updated_or_cancelled(capsys, tmp_path):
    path = solved(capsys, tmp_path, Start_date="2027-01-04", Slots="Early, Late")
    rotation(capsys, "export", path, "-o", tmp_path / "first")
    edit(path, "Absences", A1="Worker", B1="From", A2="Ana", B2="2027-01-05")
    rotation(capsys, "replan", path, "-o", tmp_path / "other name.xlsx")
    rotation(capsys, "export", tmp_path / "other name.xlsx", "-o", tmp_path / "second")
    before, after = (events(tmp_path / folder / "Ana.ics") for folder in ("first", "second"))
    assert list(before) == list(after) and not set(before) & set(events(tmp_path / "first/Ben.ics"))
    assert [one["status"] for one in after.values()] == ["CONFIRMED"] * 2 + ["CANCELLED"] * 2
    first = next(iter(after.values()))
    assert (first.start, first.end, first["summary"][:7]) == (
        dt.date(2027, 1, 4),
        dt.date(2027, 1, 5),
        "Early: ",
    )


def test_a_later_export_is_a_later_version():
    duty, now = Duty("Ana", "Mon", dt.date(2027, 1, 4), "", None, None, "Cut", False), dt.datetime.now(dt.UTC)
    files = (calendar_of([duty], "", now + dt.timedelta(seconds=later)) for later in (0, 1))
    first, second = (Calendar.from_ical(file).walk("VEVENT")[0]["sequence"] for file in files)
    assert first < second


def test_names_stay_text_and_each_gets_a_file_inside_the_folder(capsys, tmp_path):
    names = ["+1", "../up", "a/b", "a:b", "NUL", "Zoë"]
    rotation(
        capsys, "export", solved(capsys, tmp_path, names, Start_date="2027-01-04"), "-o", tmp_path / "out"
    )
    files = {path.stem for path in tmp_path.rglob("*.ics") if path.parent.name == "out"}
    assert files == {"+1", "_._up", "a_b", "a_b (2)", "_NUL", "Zoë"}
    assert [row["Worker"] for row in table(tmp_path / "out")[:6]] == ["'+1", *names[1:]]


def test_without_dates_there_is_the_table_and_the_cure(capsys, tmp_path):
    path = solved(capsys, tmp_path)
    assert "Start date" in rotation(capsys, "export", path, "-o", tmp_path / "out")[2]
    assert [one.name for one in (tmp_path / "out").iterdir()] == ["schedule.csv"]
    assert "3 calendars" in rotation(capsys, "export", path, "--start-date", "2027-01-04")[2]
    assert "Solve first" in rotation(capsys, "export", tmp_path / "line.xlsx")[2]


def test_times_follow_the_time_zone_into_summer_time(capsys, tmp_path):
    path = solved(capsys, tmp_path, Start_date="2027-03-26", Slots="06:00, 14:00")
    assert "in Europe/Berlin" in rotation(capsys, "export", path, "--time-zone", "Europe/Berlin")[2]
    starts = [one.start for one in events(tmp_path / "line-export/Ana.ics").values()]
    assert [(one.hour, one.utcoffset()) for one in starts] == [
        (hour, dt.timedelta()) for hour in (5, 13, 4, 12)
    ]
    status, _, said = rotation(capsys, "export", path, "--time-zone", "Berlin")
    assert status == 2 and "like Europe/Berlin" in said
