"""Moves the dates in a title on to the new rota's, and leaves all else in it as it is."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, product

from rotation_core.workbook.own_sheet.date_texts import in_the_case_of, parts_in, rewritten
from rotation_core.workbook.sources.cells import Value, label_key
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.dates import month_of, months_after, weekday_of

Ends = Sequence[dt.date]
_IN_FIGURES = r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?(?:[./](?:\d{4}|\d\d)\b|\.)?"
_TOKEN = re.compile(rf"(?<![\d:.])(?:{_IN_FIGURES}|\d+(?:st|nd|rd|th|\.)?)(?![\d:])|[^\W\d_]+|\S")
_LINKS = {"-", "–", "/", ",", ".", "of", "de", "&", *words.marks("through"), *words.marks("and")}
_NUMBERED_THINGS = words.PLACE | words.labels("groups") | words.labels("numbered_places") | {"ward", "term"}
_WEEK = re.compile(rf"(?i)\b((?:{words.any_of(words.phrases('week_words'))})\.? ?)(\d\d?)\b")


def _is_a_month(text: str) -> bool:
    """ "may" and "mar" are words too."""
    return month_of(text) is not None and (len(text) > 3 or not text.islower())


def _is_a_date(text: str) -> bool:
    return _is_a_month(text) or re.fullmatch(_IN_FIGURES, text) is not None


def _dates_in(text: str) -> Iterator[tuple[int, int]]:
    """Where each run of words starts and ends that says when, as "7 to 20 Dec 2026" does."""

    def belongs(token: re.Match[str]) -> bool:
        word = token[0]
        return (
            _is_a_date(word) or word[0].isdecimal() or word.lower() in _LINKS or weekday_of(word) is not None
        )

    for is_run, group in groupby(_TOKEN.finditer(text), belongs):
        run = list(group)
        while run and run[-1][0].lower() in _LINKS:
            run.pop()
        # As in "Ward 3, January".
        before = text[: run[0].start()].split()[-1:] if run else []
        if before and run[0][0].isdecimal() and label_key(before[0]) in _NUMBERED_THINGS:
            run.pop(0)
        while run and run[0][0].lower() in _LINKS:
            run.pop(0)
        # As in "May we remind you" and "May Smith".
        after = text[run[-1].end() :].split()[:1] if run else []
        is_a_word = (
            len(run) == 1
            and run[0][0] == "May"
            and after
            and after[0].isalpha()
            and not words.mentions(after[0], words.phrases("about_turns"))
        )
        if is_run and any(_is_a_date(token[0]) for token in run) and not is_a_word:
            yield run[0].start(), run[-1].end()


def _ways_to_name(ends: Ends) -> list[tuple[dt.date, dt.date]]:
    """A rota is named by its own first and last days, or by those of its weeks or its months."""
    first, last = ends
    mondays = [day - dt.timedelta(day.weekday()) for day in ends]
    month_end = months_after(last.replace(day=1), 1) - dt.timedelta(1)
    return list(
        product((first, mondays[0], first.replace(day=1)), (last, mondays[1] + dt.timedelta(6), month_end))
    )


def _moved(run: str, old: Ends, new: Ends) -> str | None:
    """None unless every number and month in it is one of the old rota's ends."""
    needed = [
        one.start() for one in re.finditer(r"\d+|[^\W\d_]+", run) if one[0].isdecimal() or _is_a_month(one[0])
    ]
    for was, now in zip(_ways_to_name(old), _ways_to_name(new), strict=True):
        parts = {at: part for at, part in parts_in(run, was).items() if part[0] != "week"}
        if not parts.keys() >= set(needed):
            continue
        months = [at for at, part in parts.items() if part[0] == "month name"]
        years = [at for at, part in parts.items() if part[0] == "year"]
        parts |= {at: ("year", 1) for at in years if len(years) == 1 and len(months) > 1}
        text = rewritten(run, parts, now, bool(re.search(r"(?<!\d)0\d|-\d\d-", run)))
        has_days = any(part[0] == "day" for part in parts.values())
        if (
            len(months) == 1
            and not has_days
            and was[0].month == was[1].month
            and now[0].month != now[1].month
        ):
            model = words.plain_words(run[months[0] :])[0]
            first, last = (words.spelling("months", day.month - 1, like=model) for day in now)
            stop = text.casefold().index(first.casefold()) + len(first)
            text = f"{text[:stop]} – {in_the_case_of(text[stop - len(first) : stop], last)}{text[stop:]}"
        return text
    return None


def retitled(value: Value, old: Ends, new: Ends) -> Value:
    """One that tells of some other day of the old rota is emptied."""
    if isinstance(value, dt.datetime):
        if value.date() == old[0].replace(day=1) != old[0]:
            return dt.datetime.combine(new[0].replace(day=1), value.time())
        end = int(abs(value.date() - old[1]) < abs(value.date() - old[0]))
        return value + (new[end] - old[end]) if abs(value.date() - old[end]).days < 7 else value
    if not isinstance(value, str):
        return value
    runs = list(_dates_in(value))
    for start, stop in reversed(runs):
        if (moved := _moved(value[start:stop], old, new)) is None and _names_a_day(value[start:stop], old):
            return None
        value = value[:start] + (moved or value[start:stop]) + value[stop:]
    if not runs:
        value = re.sub(rf"\b{old[0].year}\b", str(new[0].year), value)
    quarters = [f"Q{(ends[0].month + 2) // 3}" for ends in (old, new)]
    was, now = (ends[0].isocalendar()[1] for ends in (old, new))
    value = re.sub(rf"\b{quarters[0]}\b", quarters[1], value)
    return _WEEK.sub(lambda week: f"{week[1]}{now}" if int(week[2]) == was else week[0], value)


def tells_of_old_days(value: Value, old: Ends) -> bool:
    """For a note, as "Party on 18 December" is."""
    return isinstance(value, str) and any(
        _names_a_day(value[start:stop], old) for start, stop in _dates_in(value)
    )


def _names_a_day(run: str, old: Ends) -> bool:
    days = (old[0] + dt.timedelta(step) for step in range(min((old[1] - old[0]).days + 1, 400)))
    years = {int(one) for one in re.findall(r"\d{4}", run)}
    found = ({part for part, _ in parts_in(run, [day]).values()} for day in days if years <= {day.year})
    return any("day" in parts and not parts.isdisjoint(("month", "month name")) for parts in found)


def counted_on(value: Value, steps: int) -> Value:
    """As "Week 2" becomes "Week 3"."""
    return (
        _WEEK.sub(lambda week: f"{week[1]}{int(week[2]) + steps}", value) if isinstance(value, str) else value
    )
