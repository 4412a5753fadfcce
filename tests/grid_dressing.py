"""A known table of skills, dressed in a random mix of the habits that people's sheets have."""

import datetime as dt
from dataclasses import dataclass

from rotation_core.workbook.sources.cells import book_of, sheet_of

PEOPLE = ["Ana", "Ben Okoro", "Chen", "Dara", "Eli", "Femi", "Hana", "Jürgen", "Maria Silva", "Tuva", "Zoran"]
TASKS = ["Press", "Weld", "Paint", "Pack", "Forklift", "Deburr", "Final inspection", "Kitting", "Oven 2"]
START = dt.datetime(2027, 1, 4)
# What stands for qualified, what for not, and a legend that could go with it.
SCALES = [
    (["x"], [None], []),
    (["✓"], [None, "✗"], []),
    (["yes"], ["no"], []),
    (["ja"], ["nein", None], []),
    ([1], [0], []),
    ([3, 4], [0, 1, 2], [(1, "Trainee"), (2, "With help"), (3, "Works alone"), (4, "Can train others")]),
    ([75, 100], [0, 25, 50], []),
    (["Competent", "Trainer"], ["Trainee", None], []),
    (
        ["U", "O"],
        ["I", "L", None],
        [("I", "Learning"), ("L", "Supervised"), ("U", "Alone"), ("O", "Trainer")],
    ),
    (["◕", "●"], ["○", "◔", "◑"], []),
    ([dt.datetime(2091, 5, 1), dt.datetime(2092, 2, 9)], [None], []),
]


@dataclass
class Dressed:
    people: list
    tasks: list
    pairs: set
    away: set
    sheets: dict

    @property
    def book(self):
        return book_of(*(sheet_of(title, rows) for title, rows in self.sheets.items()))


def dressed(rng):
    people, tasks = rng.sample(PEOPLE, rng.randint(5, 9)), rng.sample(TASKS, rng.randint(3, 6))
    pairs = {(one, task) for one in people for task in tasks if rng.random() < 0.45}
    pairs |= {(one, tasks[at % len(tasks)]) for at, one in enumerate(people * 2)}
    pairs -= {(people[at % len(people)], task) for at, task in enumerate(tasks[1:] + tasks[:1])}
    pairs |= {(one, tasks[at % len(tasks)]) for at, one in enumerate(people)}
    yes, no, legend = rng.choice(SCALES)
    cells = {(one, task): rng.choice(yes if (one, task) in pairs else no) for one in people for task in tasks}
    # A scale can be told only if each of its values is there.
    cells |= dict(zip(sorted(pairs), yes, strict=False)) | dict(
        zip(sorted(cells.keys() - pairs), no, strict=False)
    )
    table = Dressed(people, tasks, pairs, set(), {})
    shape = rng.choice([_grid] * 5 + [_long_list, _skills_in_one_cell])
    rows = shape(rng, table, cells)
    if shape is not _skills_in_one_cell and legend and rng.random() < 0.6:
        rows = _with_block(rng, rows, [["Legend"], *map(list, legend)])
    if rng.random() < 0.5:
        rows = [
            [rng.choice(["Skills matrix", "Line 2", "Qualifikationsmatrix"])],
            *[[]] * rng.randrange(2),
            *rows,
        ]
    indent = [None] * rng.choice([0, 0, 1, 2])
    table.sheets[rng.choice(["Sheet1", "Skills", "Team A", "Compétences"])] = [indent + row for row in rows]
    if rng.random() < 0.4:
        _add_leave(rng, table)
    return table


def _grid(rng, table, cells):
    def figure():
        return rng.randint(11, 35)

    people, tasks = table.people, table.tasks
    rows = [[rng.choice(["Name", "Operator", "Mitarbeiter", "Nom", None]), *tasks]]
    rows += [[one, *(cells[one, task] for task in tasks)] for one in people]
    if rng.random() < 0.3:
        rows.append(["No. trained", *(sum(task == other for _, other in table.pairs) for task in tasks)])
    if rng.random() < 0.25:
        rows = [list(line) for line in zip(*rows, strict=True)]
        if rng.random() < 0.4:
            rows = [rows[0], ["Area A:"], *rows[1:3], ["Area B:"], *rows[3:]]
        return rows
    for label, draw in (
        ("Employee ID", lambda: rng.randint(1000, 9999)),
        ("Years of service", figure),
        ("Shift", lambda: rng.choice(["Early", "Late"])),
    ):
        if rng.random() < 0.25:
            at = rng.choice([1, len(rows[0])])
            for row, value in zip(rows, [label, *(draw() for _ in people), None], strict=False):
                row.insert(at, value)
    return rows


def _long_list(rng, table, cells):
    header = rng.choice(
        [["Employee", "Skill", "Level"], ["Name", "Station", "Status"], ["Nome", "Tarefa", "Nível"]]
    )
    rows = [[one, task, value] for (one, task), value in cells.items() if value is not None]
    return (
        [[*header, "Department"], *([*row, "Plant"] for row in rows)]
        if rng.random() < 0.5
        else [header, *rows]
    )


def _skills_in_one_cell(rng, table, cells):
    between = rng.choice([", ", "; ", "\n"])
    rows = [
        [one, between.join(task for task in table.tasks if (one, task) in table.pairs)]
        for one in table.people
    ]
    return [["Name", "Skills"], *rows]


def _with_block(rng, rows, block):
    if rng.random() < 0.5:
        return [*rows, [], *block]
    width = max(map(len, rows)) + 1
    rows = rows + [[] for _ in range(len(block) - len(rows))]
    return [
        row + [None] * (width - len(row)) + (block[at] if at < len(block) else [])
        for at, row in enumerate(rows)
    ]


def _add_leave(rng, table):
    who, day = rng.choice(table.people), rng.randrange(4)
    table.away = {(who, day), (who, day + 1)}
    dates = [START + dt.timedelta(step) for step in range(5)]
    calendar = [
        [one, *("AL" if (one, at) in table.away else None for at in range(5))] for one in table.people
    ]
    table.sheets[rng.choice(["Annual leave", "Urlaub", "Congés", "Vacaciones", "Férias"])] = rng.choice(
        [[["Name", "From", "To"], [who, *dates[day : day + 2]]], [["Name", *dates], *calendar]]
    )
