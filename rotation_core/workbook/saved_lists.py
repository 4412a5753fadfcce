"""What of a reading is kept in the workbook. Headcounts and newcomers go on Tasks and Workers."""

from itertools import count

from rotation_core.workbook.pages.inputs import list_page
from rotation_core.workbook.pages.rules_sheet import rules_page
from rotation_core.workbook.pages.traits import traits_of
from rotation_core.workbook.reading.guess.lists import lists_on
from rotation_core.workbook.reading.places import Places
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.records import Records, find_records
from rotation_core.workbook.reading.sheet_roles import role_of, without_tips
from rotation_core.workbook.reading.sheets.headcount import EVERYONE, headcounts_given
from rotation_core.workbook.reading.sheets.rule_columns import RULE_FIELDS, holds_rules
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS
from rotation_core.workbook.saved_settings import SavedSettings, saving
from rotation_core.workbook.settings import Values
from rotation_core.workbook.sources.cells import Sheet, Spot, Value, label_key, plain
from rotation_core.workbook.values import vocabulary as words


def settings_to_keep(plan: Plan, has_schedule: bool) -> Values:
    """Flags and answers. Our guesses are kept once a schedule rests on them, or Setup has shown them."""
    settings = plan.settings
    keys = [*settings.overridden, *(sorted(settings.guessed) if has_schedule or not plan.stands else ())]
    values = {key: settings.as_given(key) for key in keys if key not in ("maximize", "means", "replan_from")}
    values |= {"habits": settings.values["habits"]} if plan.habits else {}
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
    if values.get("on_top") and _save_on_top(plan, lists):
        values["on_top"] = None
    if plan.habits and "habits" in values:
        _save_habits(plan, lists)
    values |= {"habits": None} if "habits" in values else {}
    saved = saving(plan.book, plan.settings, values, traits_of(plan))
    for title, cells in lists.cells.items():
        saved.cells.setdefault(title, {}).update(cells)
    saved.pages[1:1] = lists.pages
    return saved


def _sheet_of(plan: Plan, role: str) -> Sheet | None:
    titles = [title for title in plan.book.titles if role_of(title) == role]
    return without_tips(plan.book.load(titles[0])) if titles else None


def _save_headcounts(plan: Plan, given: dict[str, str], saved: SavedSettings) -> bool:
    tasks = plan.grid.tasks
    spelt = {name.replace(";", ","): at for at, name in enumerate(tasks.names)}
    counts: dict[int, Value] = {
        task: float(text) if text.isdecimal() else text
        for name, text in given.items()
        if (task := spelt.get(name, tasks.get(name))) is not None
        and plan.places.in_cells.get(task) != plan.places.usual[task]
    }
    return _save_on_tasks(plan, "Headcount", counts, saved)


def _save_on_top(plan: Plan, saved: SavedSettings) -> bool:
    marks: dict[int, Value] = {task: "yes" if flag else "no" for task, flag in enumerate(plan.problem.on_top)}
    return _save_on_tasks(plan, "On top", marks, saved)


def _save_on_tasks(plan: Plan, label: str, values: dict[int, Value], saved: SavedSettings) -> bool:
    """Each in the cell that it has, or else on the Tasks sheet. False if that sheet has no room for them."""
    homes, sheet = plan.grid.task_details.get(label, {}), _sheet_of(plan, "Tasks")
    homeless = {task: value for task, value in values.items() if task not in homes}
    if homeless and sheet and (not _task_records(sheet) or sheet.name == plan.grid.sheet.name):
        return False
    for task in values.keys() & homes.keys():
        home, row, column = homes[task]
        saved.cells.setdefault(home.name, {})[row, column] = values[task]
    if homeless and sheet:
        cells = saved.cells.setdefault(sheet.name, {})
        width = max(map(len, plan.book.load(sheet.name).edited(cells).rows.values()))
        cells |= _in_a_column(plan, sheet.edited(cells), label, homeless, width)
    elif homeless:
        if not (pages := [page for page in saved.pages if page.title == "Tasks"]):
            pages = [list_page("Tasks", [[name] for name in plan.grid.tasks.names])]
            saved.pages += pages
        rows = pages[0].rows
        for task, value in homeless.items():
            rows[task + 1] += [None] * (rows[0].index(label) + 1 - len(rows[task + 1]))
            rows[task + 1][rows[0].index(label)] = value
    return True


def _task_records(sheet: Sheet) -> Records | None:
    return find_records(sheet, {"Task": words.TASK | {"name"}, **TASK_SHEET_FIELDS}, "Task")


def _in_a_column(
    plan: Plan, sheet: Sheet, label: str, values: dict[int, Value], width: int
) -> dict[Spot, Value]:
    """With the heading and the rows that the sheet lacks."""
    records, tasks = _task_records(sheet), plan.grid.tasks
    assert records is not None
    names, column = records.columns["Task"], records.columns.get(label, width)
    rows, end = {tasks.get(sheet.at(row, names)): row for row in records.rows}, max(sheet.rows)
    cells: dict[Spot, Value] = {} if label in records.columns else {(records.header, column): label}
    for task, value in values.items():
        if task not in rows:
            rows[task] = end = end + 1
            cells[end, names] = tasks.names[task]
        cells[rows[task], column] = value
    return cells


def _save_habits(plan: Plan, saved: SavedSettings) -> None:
    """In the first empty rows of the Rules sheet. One that lacks a column for them is left as it is."""
    rows = [one.row for one in plan.habits]
    for sheet in (
        plan.book.load(title) for title in plan.book.titles if label_key(title).startswith("rules")
    ):
        records = find_records(sheet, RULE_FIELDS, "Rule") if holds_rules(sheet) else None
        if records and len(records.columns) == len(RULE_FIELDS):
            empty = (row for row in count(records.header + 1) if row not in sheet.rows)
            saved.cells.setdefault(sheet.name, {}).update(
                ((at, records.columns[label]), plain(value))
                for row, at in zip(rows, empty, strict=False)
                for label, value in row.items()
                if value is not None
            )
            return
    saved.pages.append(
        rules_page(rows, plan.grid.workers.names, plan.grid.tasks.names, plan.periods.slots, traits_of(plan))
    )


def _save_newcomers(plan: Plan, names: list[str], saved: SavedSettings) -> bool:
    if not (sheet := _sheet_of(plan, "Workers")):
        saved.pages.append(list_page("Workers", [[name] for name in names]))
        return True
    if not (columns := lists_on(sheet)):
        return False
    spots = ((row, columns[0].at) for row in range(max(sheet.rows) + 1, max(sheet.rows) + 1 + len(names)))
    saved.cells.setdefault(sheet.name, {}).update(zip(spots, names, strict=True))
    return True
