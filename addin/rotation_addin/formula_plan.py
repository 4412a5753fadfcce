"""A formula's arguments as a plan. Each range plays the part of the sheet that it would be in a workbook."""

from dataclasses import replace
from typing import Any

from rotation_addin.formula_arguments import as_sheet, values_in
from rotation_core.errors import InputError
from rotation_core.model.problem import changed
from rotation_core.workbook.questions import QuestionError
from rotation_core.workbook.reading.day_tables import WHEN
from rotation_core.workbook.reading.plan import Plan
from rotation_core.workbook.reading.proposal import read_plan
from rotation_core.workbook.reading.roster import Roster, has_other_dates, read_roster
from rotation_core.workbook.reading.sheet_roles import GRID_ROLES, role_of
from rotation_core.workbook.reading.sheets.rule_columns import holds_rules
from rotation_core.workbook.reading.sheets.settings import Settings
from rotation_core.workbook.reading.sheets.workers_and_tasks import TASK_SHEET_FIELDS
from rotation_core.workbook.settings import SETTINGS
from rotation_core.workbook.sources.cells import Book, Sheet, Value, label_key

_LIMITS = {"b_m": "max_consecutive", "t_m": "max_total"}
_ROLES = {"absences": "Absences", "headcounts": "Headcount", "rules": "Rules", "settings": "Settings"}


class Arguments:
    """The ranges are read once, since each reading is a call into Excel."""

    def __init__(self, costs: Any, **others: Any) -> None:
        self._grid = as_sheet("grid", costs)
        self._limits = {name: values_in(name, others.get(name)) for name in _LIMITS}
        self._settings = {
            "days_of_rotation": one_value("days_of_rotn", others.get("days_of_rotn")),
            "method": one_value("method", others.get("method")),
            **{_LIMITS[name]: values[0] for name, values in self._limits.items() if len(values) == 1},
        }
        sheets = {name: as_sheet(name, others.get(name)) for name in _ROLES}
        self._sheets = {_role_of(name, sheet): sheet for name, sheet in sheets.items() if sheet.rows}

    @classmethod
    def of_costs(cls, costs: Any) -> "Arguments":
        """For the formulas that are about cost, to which numbers are never levels."""
        given = cls(costs)
        if role_of(given._grid.name) not in ("Scores", "Skills") and _has_numbers(given._grid):
            given._settings["table"] = "costs"
        return given

    @property
    def has_further_ranges(self) -> bool:
        return bool(self._sheets)

    def plan(self, days: Value) -> Plan:
        plan = self._read({"days": days}, self._sheets)
        if plan.settings.values["days"] is None:
            raise InputError("days is blank. Say how many days to plan.")
        for name, values in self._limits.items():
            if len(values) > 1:
                n_workers = len(plan.problem.workers)
                if len(values) != n_workers:
                    raise InputError(f"{name} has {len(values)} cells for {n_workers} workers.")
                each: Any = [_limit(_LIMITS[name], value) for value in values]
                plan.rules = replace(plan.rules, **{_LIMITS[name]: each})
        return plan

    def with_schedule(self, schedule: Any) -> tuple[Plan, Roster]:
        one_day = self._read(
            {"days": 1}, {role: one for role, one in self._sheets.items() if role == "Settings"}
        )
        roster = read_roster(as_sheet("schedule", schedule), one_day.grid.workers, one_day.grid.tasks)
        n_days, odd_slots = divmod(len(roster.labels), one_day.periods.per_day)
        if not n_days or odd_slots:
            raise InputError(
                "schedule must have whole days. Include its row of days and its column of workers."
            )
        first, *_ = one_day.periods.dates_of(roster.labels)
        if first and self._sheets and not one_day.periods.dates:
            self._settings["start_date"] = first.isoformat()
        plan = self.plan(n_days)
        if has_other_dates(roster, plan.periods):
            raise InputError(
                f"schedule is not headed with the plan's days, {plan.periods.days[0]} to "
                f"{plan.periods.days[-1]}. Make Start date and Working days in settings agree with it."
            )
        if len(set(roster.labels)) == len(roster.labels):
            plan.problem = changed(plan.problem, days=roster.labels)
        return plan, roster

    def _read(self, settings: dict[str, Any], others: dict[str, Sheet]) -> Plan:
        title = self._grid.name if role_of(self._grid.name) in GRID_ROLES else "Grid"
        sheets = {title: self._grid, **others}
        try:
            return read_plan(Book(list(sheets), sheets.__getitem__), self._settings | settings)
        except QuestionError as asked:
            raise InputError(_in_one_line(asked)) from None


def one_value(name: str, given: Any) -> Value:
    values = values_in(name, given)
    if len(values) > 1:
        raise InputError(f"{name} must be one cell.")
    return values[0] if values else None


def _role_of(name: str, sheet: Sheet) -> str:
    if name == "rules" and not holds_rules(sheet):
        raise InputError("rules must include its row of headings, as on the Rules sheet.")
    header = {label_key(cell) for cell in next(iter(sheet.rows.values())) if cell is not None}
    is_by_day = not header.isdisjoint(WHEN["From"] | WHEN["To"])
    if name == "headcounts" and header & TASK_SHEET_FIELDS["Headcount"] and not is_by_day:
        # One number a task, not one a day.
        return "Tasks"
    return _ROLES[name]


def _has_numbers(sheet: Sheet) -> bool:
    return any(float in map(type, row[sheet.filled(at)[0] + 1 :]) for at, row in list(sheet.rows.items())[1:])


def _in_one_line(asked: QuestionError) -> str:
    """A formula cannot ask, so it shows the likeliest answer as an argument."""
    question = asked.questions[0]
    if question.is_slip or not question.choices:
        return question.text
    answer = question.choices[0]
    rows = ";".join(f'"{SETTINGS[key].label}","{value}"' for key, value in answer.settings.items())
    return f"{question.text} Answer in settings, such as {{{rows}}}."


def _limit(key: str, value: Value) -> Any:
    settings = Settings()
    settings.override({key: value})
    return settings.values[key]
