"""A known schedule, laid out as a rota in a random mix of the habits that people have."""

import datetime as dt
from dataclasses import dataclass, field

from rotation_core.workbook.sources.cells import book_of, sheet_of

PEOPLE = [
    ["Kwame", "Ines", "Tuva", "Zoran", "Mirela", "Sunniva", "Oskar", "Yara", "Teodor", "Leilani", "Bongani"],
    [
        "J. Okoro",
        "P. Lindqvist",
        "M. Haddad",
        "S. Novak",
        "T. Adeyemi",
        "R. Costa",
        "L. Weiss",
        "D. Ito",
        "A. Roy",
    ],
    [
        "Mary Hale",
        "John Pike",
        "Sarah Lund",
        "Peter Voss",
        "Ravi Rao",
        "Lucy Orr",
        "Tom Beck",
        "Max Roth",
        "Eve Ash",
    ],
]
DUTIES = [
    ["Early", "Late", "Night"],
    ["Welcome", "Reader", "Coffee", "Flowers"],
    ["Parking", "Stock", "Raffle", "Kiosk"],
]
RHYTHMS = [range(5), range(7), [6], [0, 3], range(6)]
SPELLINGS = [
    lambda day: dt.datetime.combine(day, dt.time()),
    lambda day: day.isoformat(),
    lambda day: f"{day:%a} {day.day} {day:%b %Y}",
    lambda day: f"{day:%A}, {day:%B} {day.day}, {day.year}",
    lambda day: f"{day:%a %d.%m.%Y}",
    lambda day: f"{day.day}-{day:%b-%y}",
]


@dataclass
class Rota:
    """`turns` maps a person and a day to a duty."""

    people: list
    places: dict
    days: list
    following: list
    turns: dict
    away: set = field(default_factory=set)
    sheets: dict = field(default_factory=dict)

    @property
    def book(self):
        return book_of(*(sheet_of(title, rows) for title, rows in self.sheets.items()))

    def crew(self, duty, day):
        return [one for one in self.people if self.turns.get((one, day)) == duty]


def drawn(rng):
    duties = rng.choice(DUTIES)[: rng.randint(2, 4)]
    places = {duty: rng.choice([1, 1, 2]) for duty in duties}
    people = rng.sample(rng.choice(PEOPLE), min(sum(places.values()) + rng.randint(1, 3), 9))
    weekdays, monday = rng.choice(RHYTHMS), dt.date(2027, 1, 4) + dt.timedelta(weeks=rng.randrange(60))
    n_weeks = rng.randint(6, 10) if len(weekdays) < 3 else rng.randint(1, 4)
    days = [monday + dt.timedelta(7 * week + day) for week in range(2 * n_weeks) for day in weekdays]
    rota = Rota(people, places, days[: len(days) // 2], days[len(days) // 2 :], {})
    seats = [duty for duty, count in places.items() for _ in range(count)]
    for at, day in enumerate(rota.days):
        order = people[-at * len(seats) % len(people) :] + people[: -at * len(seats) % len(people)]
        working = rng.sample(order[: len(seats)], len(seats))
        rota.turns |= {(one, day): duty for one, duty in zip(working, seats, strict=True)}
    return rota


def dressed(rng):
    rota, spell = drawn(rng), rng.choice(SPELLINGS)
    shape, is_down = rng.choice([_by_person, _by_duty, _by_duty, _as_list]), rng.random() < 0.5
    half = len(rota.days) // 2
    parts = [rota.days[:half], rota.days[half:]] if half > 3 and rng.random() < 0.3 else [rota.days]
    seed, blocks = rng.random(), []
    for days in parts:
        rows = shape(type(rng)(seed), rota, days, spell)
        blocks.append(turned(rows) if is_down or shape is _as_list else rows)
    indent, title = [None] * rng.choice([0, 0, 1]), rng.choice([[], [], [["Hall rota"], []], [["Team B"]]])
    if len(blocks) > 1 and rng.random() < 0.5:
        blocks = [[*blocks[0], [], *blocks[1]]]
    for number, rows in enumerate(blocks):
        footer = rng.choice([[], [], [[], ["Please swap among yourselves, and tell the office."]]])
        rota.sheets[f"Sheet{number + 1}"] = [indent + row for row in title + rows + footer]
    return rota


def turned(rows):
    width = max(map(len, rows))
    return [list(line) for line in zip(*(row + [None] * (width - len(row)) for row in rows), strict=True)]


def _header(rng, corner, days, spell):
    rows = [[corner, *map(spell, days)]]
    if rng.random() < 0.3:
        rows.insert(rng.randrange(2), [None, *(f"{day:%a}" for day in days)])
    return rows


def _by_person(rng, rota, days, spell):
    off, with_hours = rng.choice([None, "OFF", "-"]), rng.random() < 0.2
    rows = _header(rng, rng.choice(["Name", "Staff", None]), days, spell)
    for one in rota.people:
        cells = []
        for day in days:
            duty = rota.turns.get((one, day))
            if duty is None and rng.random() < 0.15:
                rota.away.add((one, day))
            hours = f"{rng.randint(7, 12):02}:00 - {rng.randint(14, 20)}:30\n" * with_hours
            cells.append(hours + duty if duty else "Holiday" if (one, day) in rota.away else off)
        rows.append([one, *cells])
    if rng.random() < 0.3:
        rows.append(["Total", *[sum(rota.places.values())] * len(days)])
    return rows


def _by_duty(rng, rota, days, spell):
    rows = _header(rng, rng.choice(["Date", None]), days, spell)
    between = rng.choice([", ", " & ", " / ", "\n", " and ", "numbered", "below"])
    for duty, count in rota.places.items():
        crews = [rota.crew(duty, day) for day in days]
        if between not in ("numbered", "below"):
            rows.append([duty, *map(between.join, crews)])
            continue
        for place in range(count):
            label = f"{duty} {place + 1}" if between == "numbered" and count > 1 else None if place else duty
            rows.append([label, *(crew[place] for crew in crews)])
    if rng.random() < 0.3:
        rows.append(["Notes", "Bring the keys", *[None] * (len(days) - 2), "Last one"])
    return rows


def _as_list(rng, rota, days, spell):
    entries = [(day, duty, one) for day in days for duty in rota.places for one in rota.crew(duty, day)]
    says_once = rng.random() < 0.3
    dates = [
        None if says_once and at and entries[at - 1][0] == one[0] else spell(one[0])
        for at, one in enumerate(entries)
    ]
    rows = [
        ["Date", *dates],
        [rng.choice(["Duty", "Shift", "Role", "Aufgabe"]), *(duty for _, duty, _ in entries)],
        [rng.choice(["Name", "Employee", "Who"]), *(one for _, _, one in entries)],
    ]
    return rows if says_once else rng.sample(rows, 3)
