"""A blank plan and the worked examples. All names and figures in them are invented."""

import datetime as dt
from collections.abc import Callable, Sequence, Set
from itertools import product

from rotation_core.model.sizes import require_size
from rotation_core.workbook.pages.inputs import LISTS, grid_page, list_page, settings_pages, show_dates
from rotation_core.workbook.pages.page import ACROSS, ENTRY, HEADER, REMARK, Page, Style
from rotation_core.workbook.pages.recipes import Row
from rotation_core.workbook.pages.rules_sheet import rules_page
from rotation_core.workbook.reading.sheet_roles import TIP

_WORKERS = ("Ana", "Ben", "Chen", "Dara", "Eli", "Femi", "Gus", "Hana")
_TASKS = ("Cut", "Weld", "Paint", "Assemble", "Inspect", "Pack")
_COSTS = (
    (112, 135, 128, 150, 141, 126),
    (131, 118, 146, 127, 152, 139),
    (144, 137, 115, 122, 133, 148),
    (125, 149, 138, 110, 121, 143),
    (153, 129, 134, 142, 116, 124),
    (136, 151, 123, 132, 145, 114),
)
_MONDAY = dt.date(2027, 1, 4)


def _with_settings(grids: list[Page], lists: list[Page], **settings: object) -> list[Page]:
    first, more = settings_pages(settings)
    return [*grids, first, *lists, more]


def blank(n_workers: int = 6, n_tasks: int = 6, n_days: int = 10, *, full: bool = False) -> list[Page]:
    require_size(n_workers, n_tasks, n_days)
    workers = [f"Worker {at + 1}" for at in range(n_workers)]
    tasks = [f"Task {at + 1}" for at in range(n_tasks)]
    return _with_settings(
        [grid_page("Costs", workers, tasks)], optional_pages(workers, tasks) if full else [], days=n_days
    )


def optional_pages(
    workers: list[str], tasks: list[str], slots: Sequence[str] = (), traits: Set[str] | None = None
) -> list[Page]:
    """The further input sheets, empty, and so without effect until they are filled in."""
    lists = [list_page(role, [[task] for task in tasks] if role == "Tasks" else []) for role in LISTS]
    return [
        grid_page("Skills", workers, tasks),
        *lists,
        grid_page("Moves", tasks, tasks),
        rules_page([], workers, tasks, slots, traits),
    ]


def _costs_example(lists: list[Page], **settings: object) -> list[Page]:
    return _with_settings([grid_page("Costs", _WORKERS[:6], _TASKS, _COSTS)], lists, days=10, **settings)


def shop_floor() -> list[Page]:
    """A line, with the sheets that its team leader keeps."""
    stations = (
        ("Cut", 1, 3, 2, 1),
        ("Weld", 1, 2, 3, 3),
        ("Paint", 1, 1, 1, 3),
        ("Inspect", 1, 1, 1, 1),
        ("Pack", 2, 2, 2, 1),
    )
    levels = ("33323", "30233", "03332", "33303", "02333", "33033", "30333", "33333")
    ratings = Page("Stations", widths=[14.0] * 5)
    ratings.add_table(("Station", "Operators", "Back", "Wrist", "Shoulder"), stations, ENTRY)
    ratings.add()
    ratings.add(["Ratings: 1 = green, 2 = amber, 3 = red"], REMARK)
    restrictions = Page("Restrictions", widths=[14, 28, 14, 14])
    row = ("Femi", "No red wrist stations", _day(-14), _day(11))
    restrictions.add_table(("Name", "Restriction", "From", "Until"), [row], ENTRY)
    show_dates(restrictions)
    absences = list_page("Absences", [("Ben", _day(2)), ("Hana", _day(3), _day(4))])
    return _with_settings(
        [_skills_matrix([name for name, *_ in stations], levels), ratings, restrictions],
        [absences],
        days=5,
        start_date=_MONDAY,
        slots="06:00, 08:00, 10:00, 12:00",
        heavy_load=3,
        learners=True,
        min_level=3,
        level_direction="higher",
    )


def _day(number: int) -> dt.date:
    return _MONDAY + dt.timedelta(number)


def _skills_matrix(tasks: list[str], levels: Sequence[str]) -> Page:
    page = Page("Skills", freeze=(2, 1), widths=[14.0, *[8.0, 13.0] * len(tasks)])
    page.add(["Worker", *(cell for task in tasks for cell in (task, None))], Style(align=ACROSS).over(HEADER))
    rows: list[list[object]] = [[name] for name in _WORKERS]
    for (worker, row), task in product(enumerate(rows), range(len(tasks))):
        level, weeks = int(levels[worker][task]), 6 + (worker * 19 + task * 11) % 50
        row += [level or None, _day(7 * weeks) if level == 3 else None]
    page.add_table([None, *["Level", "Expires"] * len(tasks)], rows, ENTRY)
    page.add()
    page.add(
        [f"{TIP}level 3 works alone, and 2 is learning. A skill counts until the day on which it expires."],
        REMARK,
    )
    show_dates(page)
    return page


def noise() -> list[Page]:
    levels = zip(_TASKS, (95, 91, 82, 86, 72, 78), strict=True)
    return _with_settings(
        [grid_page("Costs", _WORKERS[:6], _TASKS, [[cost / 4 for cost in row] for row in _COSTS])],
        [list_page("Tasks", levels, ("Task", "Noise (dBA)"))],
        days=2,
        slots="06:00, 08:00, 10:00, 12:00",
        noise_standard="osha-action",
        hours=2,
        max_load=85,
    )


def _recipe(
    n_workers: int, tasks: Sequence[str], lists: list[Page], rows: list[Row], **settings: object
) -> list[Page]:
    workers = _WORKERS[:n_workers]
    skills = grid_page("Skills", workers, tasks, [["✓"] * len(tasks)] * n_workers)
    return _with_settings([skills, rules_page(rows, workers, tasks)], lists, **settings)


def breaks() -> list[Page]:
    tables = ("Table 1", "Table 2", "Table 3")
    rows: list[Row] = [
        {"Who": "everyone", "Rule": "running", "Task": "any", "At most": 3},
        {"Who": "everyone", "Rule": "order", "Task": ", ".join(tables)},
        {"Who": "everyone", "Rule": "running", "Task": "each task", "At least": 2, "Strength": "prefer"},
    ]
    return _recipe(
        4,
        tables,
        [],
        rows,
        days=1,
        slots=", ".join(f"{hour}:{minute}" for hour in (18, 19, 20, 21) for minute in ("00", "20", "40")),
    )


def trainee() -> list[Page]:
    tasks = ("Cut", "Weld", "Pack")
    lists = [
        list_page("Workers", [("Ana", "trainers"), ("Ben", "trainers")], ("Worker", "Team")),
        list_page("Tasks", [(task, 2) for task in tasks], ("Task", "Headcount")),
    ]
    rows: list[Row] = [
        {"Who": "Gus", "Rule": "with", "Task": "any", "With": "trainers"},
        {"Who": "everyone", "Rule": "total", "Task": "each task", "At least": 1, "Per": "week"},
        {
            "Who": "Chen",
            "Rule": "total",
            "Task": "Weld",
            "At most": 0,
            "When": "every Friday",
            "Strength": "prefer",
        },
    ]
    return _recipe(7, tasks, lists, rows, days=10, start_date=_MONDAY)


def strain() -> list[Page]:
    posts = zip(
        _TASKS,
        ("back", "back, shoulder", "shoulder", None, None, "back"),
        (8, 6, 2, 3, 1, 7),
        (2, 7, 8, 3, 1, 3),
        strict=True,
    )
    rows: list[Row] = [
        *(
            {"Who": "everyone", "Rule": "running", "Task": part, "At most": 1, "Per": "day"}
            for part in ("back", "shoulder")
        ),
        *(
            {"Who": "everyone", "Rule": "load", "Task": part, "At most": 17, "Per": "day"}
            for part in ("back", "shoulder")
        ),
    ]
    lists = [list_page("Tasks", posts, ("Task", "Group", "Load back", "Load shoulder"))]
    return _recipe(7, _TASKS, lists, rows, days=3, slots="06:00, 08:00, 10:00, 12:00", start_date=_MONDAY)


TEMPLATES: dict[str, Callable[[], list[Page]]] = {
    "blank": blank,
    "model-1": lambda: _costs_example([], max_total=4),
    "model-2": lambda: _costs_example([], days_of_rotation=2),
    "model-3": lambda: _costs_example(
        [list_page("Workers", [("Ben", 1), ("Femi", None, 3)])], max_consecutive=2, max_total=4
    ),
    "shop-floor": shop_floor,
    "noise": noise,
    "breaks": breaks,
    "trainee": trainee,
    "strain": strain,
}


def demo() -> list[Page]:
    return _costs_example([], max_consecutive=2, max_total=4)
