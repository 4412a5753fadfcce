"""What polls, forms and sheets of attendance read as."""

import datetime as dt

import pytest

from told_tables import read

DAYS = [dt.datetime(2027, 3, day) for day in (1, 2, 3)]


def away(found):
    return {
        name: [at for at, is_away in enumerate(days) if is_away]
        for name, days in zip(found["workers"], found["absent"], strict=True)
    }


def test_a_poll_gives_its_dates_who_can_come_and_how_many_are_needed():
    rows = [
        ["Name", *DAYS],
        ["Ines", "yes", "no", "if need be"],
        ["Tuva", None, "yes", "yes"],
        ["Kwame", "yes", "yes", None],
        ["Needed", 2, 2, 2],
    ]
    found = read({"Poll": rows})
    assert (found["table"], found["dates"], found["headcount"]) == (
        "availability",
        ["2027-03-01", "2027-03-02", "2027-03-03"],
        [2],
    )
    assert away(found) == {"Ines": [1], "Tuva": [0], "Kwame": [2]}


def test_letters_in_a_poll_are_slots():
    rows = [["Name", *DAYS[:2]], ["Ines", "E", "EL"], ["Tuva", "L", None], ["Kwame", "EL", "E"]]
    assert away(read({"Availability": rows})) == {"Ines": [1], "Tuva": [0, 2, 3], "Kwame": [3]}


def test_a_form_lists_days_and_the_last_answer_counts():
    rows = [
        ["Timestamp", "Your name", "When can you come?"],
        ["2027-02-01 10:00", "Ines", "Monday, Tuesday"],
        ["2027-02-01 11:00", "Tuva", "Tuesday, Friday"],
        ["2027-02-02 09:00", "Ines", "Monday, Friday"],
    ]
    found = read({"Responses": rows})
    assert (found["table"], away(found)) == ("availability", {"Ines": [1], "Tuva": [0]})


@pytest.mark.parametrize(("there", "absent"), [("P", "A"), (1, 0), ("present", None), ("✓", None)])
def test_attendance_marks_who_is_there(there, absent):
    rows = [
        ["Name", *DAYS],
        ["Ines", there, absent, there],
        ["Tuva", there, there, there],
        ["Kwame", absent, there, there],
    ]
    found = read({"Attendance": rows}, start_date="2027-03-01", days=3)
    assert (found["table"], away(found)) == ("leave", {"Ines": [1], "Tuva": [], "Kwame": [0]})


def test_dates_that_people_cannot_do_are_absences():
    rota = [
        ["Date", "Door"],
        *(
            [dt.datetime(2027, 2, day), name]
            for day, name in zip((7, 14, 21, 28), ["Ines", "Tuva"] * 2, strict=True)
        ),
    ]
    found = read(
        {"Rota": rota, "Can't do": [["Name", "Can't do"], ["Ines", "7 Mar, 21 Mar"], ["Tuva", "14 Mar"]]}
    )
    assert (away(found), found["questions"]) == ({"Ines": [0, 2], "Tuva": [1]}, [])
