"""A heading such as "02/23-02/27" is read, and written anew, with each number in its right part."""

import datetime as dt

import pytest

from rotation_core.workbook.own_sheet.date_texts import DateWriter
from rotation_core.workbook.values.moments import moment_of


def test_a_last_day_that_is_like_the_year_is_still_a_day():
    samples = [("02/16-02/20", dt.date(2027, 2, 16)), ("02/23-02/27", dt.date(2027, 2, 23))]
    assert DateWriter(samples, (0, 4, 6))(dt.date(2027, 3, 30)) == "03/30-04/03"


@pytest.mark.parametrize(
    ("text", "year"),
    [("12/29-1/2/26", 2025), ("29 Dec - 2 Jan 2026", 2025), ("23/2 - 27/2/26", 2026), ("2/3-6/3", None)],
)
def test_a_year_at_the_end_of_a_span_dates_its_start(text, year):
    assert moment_of(text).year == year
