"""What of a reading is kept in the workbook. Headcounts and newcomers go on Tasks and Workers."""

from rotation_core.workbook.pages.inputs import list_page
from rotation_core.workbook.reading.guess.lists import lists_on
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.records import find_records
from rotation_core.workbook.reading.sheet_roles import role_of, without_tips
from rotation_core.workbook.reading.sheets.headcount import EVERYONE, headcounts_given
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS
from rotation_core.workbook.saved_settings import SavedSettings, saving
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Value
from rotation_core.workbook.values import vocabulary as words


def settings_to_keep(plan: Plan, has_schedule: bool) -> Values:
    """Flags and answers. Our guesses are kept once a schedule rests on them, or Setup has shown them."""
    settings = plan.settings
    keys = [*settings.overridden, *(sorted(settings.guessed) if has_schedule or not plan.stands else ())]
    values = {key: settings.as_given(key) for key in keys if key not in ("maximize", "means", "replan_from")}
    if values.get("start_date") and (has_schedule or not plan.stands):
        values["start_date"] = plan.periods.dates[0]
    # What values mean goes on the Layout sheet.
    return values | dict.fromkeys([*settings.spent, *settings.homes.keys() & {"means"}])


def saving_all(plan: Plan, values: Values) -> SavedSettings:
    """What cannot go on those sheets stays a setting."""
    lists, values = SavedSettings(), dict(values)
    if (given := headcounts_given(values.get("headcount"))) and _save_headcounts(plan, given, lists):
        values["headcount"] = EVERYONE if plan.places.takes_everyone else None
    if values.get("newcomers") and _save_newcomers(plan, Places(values["newcomers"]).items, lists):
        values["newcomers"] = None
    saved = saving(plan.book, plan.settings, values)
    for title, cells in lists.cells.items():
        saved.cells.setdefault(title, {}).update(cells)
    saved.pages[1:1] = lists.pages
    return saved


def _sheet_of(plan: Plan, role: str) -> Sheet | None:
    titles = [title for title in plan.book.titles if role_of(title) == role]
    return without_tips(plan.book.load(titles[0])) if titles else None


def _save_headcounts(plan: Plan, given: dict[str, str], saved: SavedSettings) -> bool:
    tasks, homes, sheet = (
        plan.grid.tasks,
        plan.grid.task_details.get("Headcount", {}),
        _sheet_of(plan, "Tasks"),
    )
    spelt = {name.replace(";", ","): at for at, name in enumerate(tasks.names)}
    counts: dict[int, Value] = {
        task: float(count) if count.isdecimal() else count
        for name, count in given.items()
        if (task := spelt.get(name, tasks.get(name))) is not None
    }
    homeless = {task: count for task, count in counts.items() if task not in homes}
    records = sheet and find_records(sheet, {"Task": words.TASK | {"name"}, **TASK_SHEET_FIELDS}, "Task")
    if homeless and sheet and (not records or sheet.name == plan.grid.sheet.name):
        return False
    for task in counts.keys() & homes.keys():
        home, row, column = homes[task]
        if plan.places.in_cells.get(task) != plan.places.usual[task]:
            saved.cells.setdefault(home.name, {})[row, column] = counts[task]
    if homeless and records:
        cells, names = saved.cells.setdefault(records.sheet.name, {}), records.columns["Task"]
        column = records.columns.get(
            "Headcount", max(map(len, plan.book.load(records.sheet.name).rows.values()))
        )
        rows, end = (
            {tasks.get(records.sheet.at(row, names)): row for row in records.rows},
            max(records.sheet.rows),
        )
        if "Headcount" not in records.columns:
            cells[records.header, column] = "Headcount"
        for task, count in homeless.items():
            if task not in rows:
                rows[task] = end = end + 1
                cells[end, names] = tasks.names[task]
            cells[rows[task], column] = count
    elif homeless:
        saved.pages.append(
            list_page("Tasks", [(tasks.names[task], count) for task, count in homeless.items()])
        )
    return True


def _save_newcomers(plan: Plan, names: list[str], saved: SavedSettings) -> bool:
    if not (sheet := _sheet_of(plan, "Workers")):
        saved.pages.append(list_page("Workers", [[name] for name in names]))
        return True
    if not (columns := lists_on(sheet)):
        return False
    spots = ((row, columns[0].at) for row in range(max(sheet.rows) + 1, max(sheet.rows) + 1 + len(names)))
    saved.cells.setdefault(sheet.name, {}).update(zip(spots, names, strict=True))
    return True
