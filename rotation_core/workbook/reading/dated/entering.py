"""Enters what was extracted into a diary. It settles whether times are slots or shifts."""

import datetime as dt
import re
from collections import Counter, defaultdict
from functools import cache, partial
from itertools import product
from statistics import median_high

from rotation_core.model.sizes import require_size
from rotation_core.words import listed
from rotation_core.workbook.layout.dating import UNDATED
from rotation_core.workbook.layout.days import When
from rotation_core.workbook.layout.extract import Entry, Extract
from rotation_core.workbook.layout.table import ONE_DUTY
from rotation_core.workbook.layout.words import SLOT, Item, Words
from rotation_core.workbook.reading.dated.diary import Diary, Turn
from rotation_core.workbook.reading.guess.marks import MOST_SHIFTS
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import name_key

_MOST_SLOTS, _LONGEST_LIST = 48, 400
Asked = tuple[dt.date, str]


def diary_of(extracts: list[Extract]) -> Diary:
    """They are all of one kind, and follow one another."""
    diary = Diary(extracts, period=extracts[0].days.period)
    headed = [when for extract in extracts for when in extract.days.headed]
    for extract in extracts:
        for name in extract.people:
            diary.people.add(name)
        diary.labels |= {when.day: when.label for when in extract.days.whens.values() if when.label}
    diary.days = sorted({when.day for when in headed})
    if diary.kind == "availability":
        _enter_offers(diary, headed)
    elif extracts[0].cells.lists_days:
        diary.days = _days_around(diary.days)
    else:
        absences = (entry for extract in extracts for entry in extract.absences if entry.when)
        diary.away = {
            (diary.people.add(one.person), day, "") for one in absences for day in _days_of(one.when)
        }
    if diary.kind == "rota":
        _enter_turns(diary)
    require_size(max(len(diary.people), 1), max(len(diary.duties), 1), max(len(diary.days), 1))
    return diary


def _days_of(when: When | None) -> list[dt.date]:
    if when is None or when.last is None:
        return [when.day if when else UNDATED]
    return [when.day + dt.timedelta(step) for step in range((when.last - when.day).days + 1)]


def _days_around(listed_days: list[dt.date]) -> list[dt.date]:
    """Those that a plan might cover, where a list of leave is all that there is."""
    if not listed_days:
        return []
    worked = {*range(5), *(day.weekday() for day in listed_days)}
    length = min((listed_days[-1] - listed_days[0]).days + 1, _LONGEST_LIST)
    days = (listed_days[0] + dt.timedelta(step) for step in range(length))
    return [day for day in days if day.weekday() in worked]


def turns_in(extract: Extract) -> list[Entry]:
    """Beside a named duty, hours say only when it was."""
    if extract.cells.has("tasks") or not any(entry.item.is_a_figure for entry in extract.entries):
        return extract.entries
    named = {(entry.person, entry.when) for entry in extract.entries if not entry.item.is_a_figure}
    return [one for one in extract.entries if not one.item.is_a_figure or (one.person, one.when) not in named]


def _enter_turns(diary: Diary) -> None:
    found = [(extract, turns_in(extract)) for extract in diary.extracts]
    timed = [(entry.when, entry) for _, entries in found for entry in entries if entry.when]
    times = list(dict.fromkeys(when.time for when, _ in timed if when.time))
    are_slots = 1 < len(times) <= _MOST_SLOTS and (len(diary.days) == 1 or _do_several_a_day(timed))
    diary.slots = in_order_of_time(times) if are_slots else []
    with_shifts = _duties_in_shifts(timed) if not are_slots and 1 < len(times) <= MOST_SHIFTS else set()
    lengths = Counter((when.last - when.day).days if when.last else 0 for when, _ in timed)
    if lengths and lengths.most_common(1)[0][0] in (4, 6, 7):
        diary.period = "week"
    for extract, entries in found:
        duty_of = cache(partial(_duty, diary, extract.words, with_shifts))
        for entry in entries:
            time = entry.when.time if entry.when else ""
            if duty := duty_of(entry.task, time):
                person = diary.people.add(entry.person)
                for day in _days_of(entry.when)[: None if diary.period == "day" else 1]:
                    diary.turns.setdefault(Turn(day, time if are_slots else "", person, duty), entry)
        for entry in (entry for entry in extract.of_leavers if entry.when):
            time = entry.when.time if entry.when else ""
            named = _duty(Diary([]), extract.words, with_shifts, entry.task, time)
            diary.of_leavers |= {
                Turn(day, time if are_slots else "", entry.person, named or "")
                for day in _days_of(entry.when)
            }
    diary.days = sorted({*diary.days, *(turn.day for turn in diary.turns)})
    if diary.is_dated and (first := _first_unfinished_day(diary)):
        diary.pencilled = {turn: entry for turn, entry in diary.turns.items() if turn.day >= first}
        diary.turns = {turn: entry for turn, entry in diary.turns.items() if turn.day < first}


def _first_unfinished_day(diary: Diary) -> dt.date | None:
    """Where the dates that stand ready begin, if a few names have been pencilled in among them."""
    counts = Counter(turn.day for turn in (*diary.turns, *diary.of_leavers))
    by_weekday: dict[int, list[int]] = defaultdict(list)
    for day, count in counts.items():
        by_weekday[day.weekday()].append(count)
    usual = {weekday: median_high(found) for weekday, found in by_weekday.items() if len(found) > 1}
    days = [day for day in diary.days if day.weekday() in usual]
    first, n_filled, n_usual = None, 0, 0
    for at in range(len(days) - 1, 0, -1):
        count, full = counts[days[at]], usual[days[at].weekday()]
        n_filled, n_usual = n_filled + count, n_usual + full
        # Two whole days running were worked, whatever lies before them.
        if 2 * count > full and 2 * counts[days[at - 1]] > usual[days[at - 1].weekday()]:
            break
        if 2 * count <= full and 2 * n_filled < n_usual and at < len(days) - 1:
            first = days[at]
    if first is None or not min(counts) < first <= max(counts):
        return None
    ready = [day for day in days if day >= first]
    is_mostly_empty = 2 * sum(not counts[day] for day in ready) >= len(ready)
    return first if is_mostly_empty and (not counts[days[-1]] or len(ready) > 3) else None


def _do_several_a_day(timed: list[tuple[When, Entry]]) -> bool:
    daily = Counter((when.day, person) for when, person in {(when, entry.person) for when, entry in timed})
    return 7 * sum(count > 1 for count in daily.values()) > len(daily)


def _duties_in_shifts(timed: list[tuple[When, Entry]]) -> set[str]:
    """Those that are done at several times of a day, and the one that has no name."""
    held = {(entry.task, when.day, when.time) for when, entry in timed}
    n_times = Counter(duty for duty, _, _ in held)
    n_days = Counter(duty for duty, _ in {(duty, day) for duty, day, _ in held})
    return {duty for duty in n_times if not duty or n_times[duty] > 1.5 * n_days[duty]}


def _duty(diary: Diary, said: Words, with_shifts: set[str], task: str, time: str) -> str | None:
    """None for one that the words leave out."""
    whole = f"{time} {task}".strip() if task in with_shifts else task
    duty = said.heading(whole or ONE_DUTY) if whole != task or not task else Item(task, task)
    return diary.duties.add(duty.name) if duty.is_a_name else None


def _enter_offers(diary: Diary, headed: list[When]) -> None:
    """What is not offered is an absence. A time that a day does not have is closed."""
    entries = [(entry.when, entry) for extract in diary.extracts for entry in extract.entries if entry.when]
    own_slots = [text for one in diary.extracts for text, said in one.words.as_told.items() if said == SLOT]

    def asked_at(when: When, item: Item | None = None) -> list[Asked]:
        named = [
            slot
            for slot in own_slots
            if item and (slot in item.text if len(slot) == 1 else slot == item.text)
        ]
        return [
            (when.day, slot) for slot in ([when.time] if when.time or not own_slots else named or own_slots)
        ]

    asked = dict.fromkeys(pair for when in headed for pair in asked_at(when))
    offers: dict[str, set[Asked]] = {person: set() for person in diary.people.values()}
    for when, entry in _last_answers(diary, entries):
        offers[diary.people.add(entry.person)].update(asked_at(when, entry.item))
    times = list(dict.fromkeys(time for _, time in asked if time))
    if diary.extracts[0].cells.lists_days and diary.extracts[0].cells.has("dates"):
        asked = dict.fromkeys(product(diary.days, times)) | asked
    has_slots = len(diary.days) < len(asked) and 1 < len(times) <= _MOST_SLOTS
    diary.slots = in_order_of_time(times) if has_slots else []
    by_day: dict[dt.date, set[Asked]] = defaultdict(set)
    for pair in asked:
        by_day[pair[0]].add(pair)
    for day, slot in product(diary.days, diary.slots or [""]):
        fitting = {(day, slot), (day, "")} & by_day[day] if slot else by_day[day]
        if not fitting:
            diary.places[day, slot] = 0
        diary.away.update(
            (person, day, slot) for person, theirs in offers.items() if theirs.isdisjoint(fitting)
        )


def _last_answers(diary: Diary, entries: list[tuple[When, Entry]]) -> list[tuple[When, Entry]]:
    """Someone may fill in a form twice. A list with one date to a row is no form."""
    in_a_row = Counter(entry.spot[0] for _, entry in entries)
    if not diary.extracts[0].cells.lists_days or max(in_a_row.values(), default=0) < 2:
        return entries
    last: dict[str, int] = {}
    for _, entry in entries:
        last[name_key(entry.person)] = max(entry.spot[0], last.get(name_key(entry.person), 0))
    if twice := dict.fromkeys(one.person for _, one in entries if one.spot[0] < last[name_key(one.person)]):
        diary.notes.append(
            f"{diary.sheet.name}: {listed(twice)} answered more than once, and the last answer counts."
        )
    return [(when, entry) for when, entry in entries if entry.spot[0] == last[name_key(entry.person)]]


def in_order_of_time(times: list[str]) -> list[str]:
    """As they come, unless each plainly gives its hour."""
    has_24_hours = any(re.match(r"0\d|1[3-9]|2\d", time) for time in times)
    hours = {time: _hour(time, has_24_hours) for time in times}
    return times if None in hours.values() else sorted(times, key=lambda time: hours[time] or 0)


def _hour(time: str, has_24_hours: bool) -> float | None:
    start, half = re.match(r"(\d\d?)(?:[:.h]?(\d\d))?", time), re.search(r"([ap])\.?m", time.lower())
    if not start or not (half or has_24_hours):
        return None
    hour, minutes = int(start[1]), int(start[2] or 0)
    if not half:
        return hour + minutes / 60
    # In "11-1pm", only the end is after noon.
    end = re.search(r"[-–] ?(\d\d?)", time)
    crosses_noon = end is not None and end.start() < half.start() and int(end[1]) % 12 < hour % 12
    return hour % 12 + 12 * (half[1] == "p" and not crosses_noon) + minutes / 60


def closed_days(extract: Extract) -> set[dt.date]:
    """Those that have no turn, and a cell such as "No service"."""
    closing = {value for value in extract.cells.values if words.mentions(value, words.phrases("closed"))}
    found = {
        when.day
        for body in (extract.cells.bodies if closing else ())
        for strip in body.strips
        for value, heads in zip(body.values(strip), strip.headings("dates", tuple), strict=False)
        if value in closing and (when := extract.days.whens.get((body.sheet.name, heads)))
    }
    return found - {entry.when.day for entry in extract.entries if entry.when} if found else found
