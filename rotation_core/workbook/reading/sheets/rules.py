"""The Rules sheet: one rule a row, read as a sentence."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from rotation_core.model.arrays import Bools
from rotation_core.model.timeline import SPANS, SPARE
from rotation_core.rules.after import After
from rotation_core.rules.company import With
from rotation_core.rules.kinds import KINDS
from rotation_core.rules.load import Load
from rotation_core.rules.meet import Meet
from rotation_core.rules.moves import Moves
from rotation_core.rules.order import IN_TURN, Order
from rotation_core.rules.people import WHOLE_PLAN, People
from rotation_core.rules.rule import FieldError, Rule, as_tuple
from rotation_core.rules.running import Running
from rotation_core.rules.share import Share
from rotation_core.rules.weeks import Weeks
from rotation_core.words import listed
from rotation_core.workbook.reading.day_words import NeedsWeekdays, with_choices
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.records import Records, read_records
from rotation_core.workbook.reading.sheets.loads import EACH_LOAD, Loads, is_by_load
from rotation_core.workbook.reading.sheets.rule_columns import RULE_FIELDS
from rotation_core.workbook.reading.sheets.workers_and_tasks import items_in, number_at
from rotation_core.workbook.sources.cells import Sheet, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key, suggestion

# A row with one of these as its Strength has no effect.
SWITCHED_OFF = ("off", "example")

_COLUMN_OF = {
    "tasks": "Task",
    "at_least": "At least",
    "at_most": "At most",
    "per": "Per",
    "when": "When",
    "weight": "Strength",
    "then": "With",
}
_EVERYONE = words.set_of("everyone everybody all anyone anybody")
_ALL_WORK = words.set_of("any all anytask alltasks task tasks work")
_COST = words.set_of("cost costs score scores")
_NO_WORK = words.set_of("off dayoff rest free break none nothing")
_MUST, _PREFER = words.set_of("must hard required"), words.set_of("prefer preferred preference wish soft")

# What someone may have meant, by the kind of rule and the field that was refused.
_INSTEAD: dict[tuple[type[Rule], str], str] = {
    (After, "at_least"): ' With At most blank, "after" already says what must follow.',
    (
        Moves,
        "at_least",
    ): ' To make people change task, use "different" with At least, or "running" with At most.',
    (Order, "at_least"): ' For the time on each step, add a row with "running" and "each task".',
    (Order, "at_most"): ' For the time on each step, add a row with "running" and "each task".',
    (Order, "when"): ' The rule "after" takes When.',
    (Running, "per"): ' For so many in any 5 days, use "total".',
    (Running, "when"): ' For some days only, use "total" or "after".',
    (Share, "at_least"): ' For so many turns each, use "total".',
    (Weeks, "per"): ' Write the number like "any 4 weeks". For the days within a week, use "total".',
    (With, "at_least"): ' For how often two people work together, use "meet".',
    (With, "at_most"): ' To keep two people apart, use "meet" with At most 0.',
}
# Words that people try for a rule, and how to write what they mean.
_MEANT = {
    "never not no avoid off unavailable cannot": '"total" with At most 0',
    "max min maximum minimum limit count days shifts times": '"total" with At least or At most',
    "consecutive inarow row streak block": '"running"',
    "hours minutes contract": '"load", with a column such as Load hours on Tasks',
    "weekend weekends": '"weeks", with every Sat and Sun under When',
    "follows then next rest": '"after"',
    "before": '"after", with the earlier task under Task and the later one under With',
    "apart separate notwith without": '"meet" with At most 0',
    "pair pairs partner partners couple": '"together" for the same days, or "meet" for how often',
    "fair even evenly equal balance": '"share"',
    "cover staff headcount": '"people"',
    "sequence cycle rotate rotation": '"order"',
    "changes change switches": '"moves"',
}


_EXCEPT = re.compile(r"(?i)(.+?),? (?:except(?: for)?|but(?: not)?|apart from|other than) (.+)")
_JOINING = re.compile(r"(?i)(?:^| )(?:and|or|&) ")


def _items(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Commas part a list. So do "and" and "or", unless they are part of a name."""
    items: list[str] = []
    for item in [text] if is_known(text) else items_in(text):
        parts = [part.strip() for part in _JOINING.split(item) if part.strip()]
        items += parts if not is_known(item) and any(map(is_known, parts)) else [item]
    return items


@dataclass
class RulesSheet:
    """`teams` and `groups` are by name, as `name_key` gives it.

    `ahead` gives the past of a share.
    """

    floor: Floor
    teams: dict[str, list[int]]
    groups: dict[str, list[int]]
    loads: Loads
    ahead: Callable[[str], list[float] | None]
    decimal_mark: str | None
    n_past: int
    off_duty: Bools
    has_costs: bool

    def read(self, sheet: Sheet) -> list[Rule]:
        records = read_records(sheet, RULE_FIELDS, "Rule", self.floor.notes)
        rows = (_Row(self, records, row) for row in records.rows)
        rules = (
            rule
            for row in rows
            if label_key(row.text("Strength")) not in SWITCHED_OFF
            for rule in row.rules()
        )
        return [part for rule in rules for part in self._by_working_pattern(rule)]

    def _by_working_pattern(self, rule: Rule) -> list[Rule]:
        """A load is owed in proportion to the time present. Only leave may cut it, not regular days off."""
        if not isinstance(rule, Load) or not rule.at_least:
            return [rule]
        alike = defaultdict(list)
        for worker in map(int, as_tuple(rule.who) or range(len(self.off_duty))):
            alike[tuple(np.flatnonzero(self.off_duty[worker]).tolist())].append(worker)
        if not any(alike):
            return [rule]
        counted = range(-self.n_past, self.off_duty.shape[1]) if rule.when is None else rule.when
        return [
            replace(rule, who=who, when=sorted({*counted} - {*off}) if off else rule.when)
            for off, who in alike.items()
        ]


@dataclass
class _Row:
    context: RulesSheet
    records: Records
    row: int

    # Stands for the Task cell, where that takes the loads one by one.
    task: str | None = None

    def rules(self) -> list[Rule]:
        text, loads = name_key(self.text("Task")), self.context.loads.by_name
        each = next((one for one in EACH_LOAD if text.startswith(one)), None)
        if each is None or self.context.floor.tasks.get(text) is not None:
            return [rule] if (rule := self._rule()) else []
        if not loads:
            raise self._error("Task", 'the tasks have no loads. Add a column such as "Load back" to Tasks.')
        rows = (replace(self, task=f"load {name}{text.removeprefix(each)}") for name in loads)
        return [rule for row in rows if (rule := row._rule())]

    def _rule(self) -> Rule | None:
        """None if it is only about people or tasks that Skip leaves out."""
        kind, context = self._kind(), self.context
        is_a_load = kind is Load or (kind is Share and self._names_a_load())
        is_cost = kind is Share and not is_a_load and self._names_the_cost()
        fields: dict[str, Any] = {
            "who": self._people("Who"),
            "per": self._per(kind),
            "when": self._when(kind),
            "weight": self._weight(),
        }
        fields |= {
            name: self._number(_COLUMN_OF[name], is_whole=not (is_a_load or is_cost))
            for name in ("at_least", "at_most")
        }
        if is_a_load:
            fields |= self._load("name" if kind is Load else "load_name")
        else:
            fields |= {"of_cost": True} if is_cost else self._tasks(kind)
        fields |= self._with(kind)
        if kind is Share:
            fields["name"] = ", ".join(filter(None, map(self.text, ("Who", "Task", "When"))))
            fields["ahead"] = context.ahead(fields["name"])
        if [] in (fields["who"], fields.get("tasks"), fields.get("then")) or (
            kind is Meet and fields["partners"] == []
        ):
            return None
        try:
            return kind(**fields, label=f"{self.records.sheet.name}, row {self.row + 1}")
        except FieldError as error:
            label = _COLUMN_OF.get(error.name, "Rule")
            label = (
                "At least"
                if label not in self.records.columns and "At least" in self.records.columns
                else label
            )
            raise self._error(label, f"{label} {error.fault}{_INSTEAD.get((kind, error.name), '')}") from None

    def text(self, label: str) -> str:
        if label == "Task" and self.task:
            return self.task
        return text_of(self.records.sheet.value(self.row, self.records.columns.get(label)))

    def _column(self, label: str) -> int:
        return self.records.columns.get(label, self.records.columns["Rule"])

    def _error(self, label: str, fault: str) -> Exception:
        return self.records.sheet.error(self.row, self._column(label), fault)

    def _kind(self) -> type[Rule]:
        if (key := label_key(self.text("Rule"))) not in KINDS:
            meant = next((f" Write {way}." for tried, way in _MEANT.items() if key in tried.split()), "")
            hint = (
                meant or suggestion(key, {one: one for one in KINDS}) or f" Write {listed(KINDS, 20, 'or')}."
            )
            raise self._error(
                "Rule",
                (f"{shown(self.text('Rule'))} is not a rule." if key else "the rule is missing.") + hint,
            )
        return KINDS[key]

    def _people(self, label: str) -> list[int] | None:
        text, workers = self.text(label), self.context.floor.workers
        if workers.get(text) is None and (not text or label_key(text) in _EVERYONE):
            return None
        return list(chain(*self._members(label, text, workers, self.context.teams, "team")))

    def _with(self, kind: type[Rule]) -> dict[str, Any]:
        if kind is After and self.text("With"):
            if (later := self._tasks(kind, "With"))["each"]:
                cure = 'For never the same task twice running, use "running", "each task" and At most 1.'
                raise self._error("With", f'the rule "after" cannot take the tasks one by one. {cure}')
            return {"then": later.get("tasks")}
        if kind is After:
            raise self._error(
                "With", 'the rule "after" needs the tasks that come next under With, or any, or spare.'
            )
        if kind is With and not self.text("With"):
            raise self._error("With", 'the rule "with" needs a name or a team under With, or everyone.')
        if kind in (With, Meet):
            partners = self._people("With")
            is_everyone = partners is None and kind is Meet and self.text("With")
            return {"partners": list(range(len(self.context.floor.workers))) if is_everyone else partners}
        if self.text("With"):
            raise self._error(
                "With",
                f'With has no meaning for the rule "{kind.keyword}". Clear it, or for people together use '
                '"with", "meet", or "together" with all their names under Who.',
            )
        return {}

    def _tasks(self, kind: type[Rule], label: str = "Task") -> dict[str, Any]:
        text, tasks = self.text(label), self.context.floor.tasks
        each = None if tasks.get(text) is not None else re.match(r"(?i)(each|every)( of)?\b ?", text)
        text = text[each.end() :] if each else text
        if (
            tasks.get(text) is None
            and (not text or label_key(text) in _ALL_WORK)
            and name_key(text) not in self.context.groups
        ):
            if kind is Order:
                raise self._error(
                    "Task", f'the rule "order" needs its tasks in order, with commas between. {IN_TURN}'
                )
            return {"each": bool(each)}
        if tasks.get(text) is None and is_by_load(text) and kind is not Order:
            if not (picked := self.context.loads.tasks_by(text)):
                known_loads = listed(filter(None, self.context.loads.by_name), last="or")
                cure = (
                    f"Write {known_loads}." if known_loads else 'Add a column such as "Load back" to Tasks.'
                )
                raise self._error(label, f"{shown(text)} names no load. {cure}")
            return {
                "each": bool(each),
                "tasks": [task for _, some in picked for task in some],
                "tasks_called": picked[0][0] if len(picked) == 1 else "",
            }
        known = {"any": list(range(len(tasks)))} | ({} if kind in (With, Meet) else {"spare": [SPARE]})
        items = self._members(label, text, tasks, known | self.context.groups, "group")
        are_steps = kind is Order and len(items) > 1 and not each
        is_a_group = tasks.get(text) is None and len(self.context.groups.get(name_key(text), ())) > 1
        called = f"{text} tasks" if is_a_group and kind is not Order else ""
        return {
            "each": bool(each),
            "tasks": items if are_steps else list(chain(*items)),
            "tasks_called": called,
        }

    def _members(
        self, label: str, text: str, names: Names, sets: dict[str, list[int]], set_noun: str
    ) -> list[list[int]]:
        """What each item of the list stands for."""
        found, floor = [], self.context.floor
        others = floor.workers if names is floor.tasks else floor.tasks

        def is_known(item: str) -> bool:
            return names.get(item) is not None or name_key(item) in sets

        if not is_known(text) and (parts := _EXCEPT.fullmatch(text)):
            whole = parts[1]
            is_all = names.get(whole) is None and label_key(whole) in _EVERYONE | _ALL_WORK
            kept = [[*range(len(names))]] if is_all else self._members(label, whole, names, sets, set_noun)
            barred = set(chain(*self._members(label, parts[2], names, sets, set_noun)))
            return [[one] for one in chain(*kept) if one not in barred]
        for item in _items(text, is_known):
            if (one := names.get(item)) is not None:
                found.append([one])
            elif name_key(item) in sets:
                found.append(sets[name_key(item)])
            elif names is floor.tasks and (cure := self._meant_for_a_task(item)):
                raise self._error(label, f"there is no task {shown(item)}. {cure}")
            elif others.get(item) is not None:
                rule = label_key(self.text("Rule"))
                cure = IN_TURN if rule == "order" and label == "Task" else "Move it, or correct it."
                raise self._error(
                    label,
                    f"{shown(item)} is a {others.kind}, "
                    f'but for the rule "{rule}" {label} holds {names.kind}s. {cure}',
                )
            elif hint := not names.likely(item) and suggestion(name_key(item), {key: key for key in sets}):
                raise self._error(label, f"there is no {names.kind} or {set_noun} {shown(item)}.{hint}")
            elif not names.is_left_out(item):
                raise names.unknown(self.records.sheet, self.row, self._column(label), item)
        return found

    def _meant_for_a_task(self, item: str) -> str | None:
        if name_key(item) in self.context.loads.by_name:
            return (
                "It is a load: "
                f'use the rule "load" or "share", or pick its heavy tasks, as "{item} >= 3" does.'
            )
        if label_key(item) in _NO_WORK and not self.context.floor.tasks.is_left_out(item):
            return 'For a day or slot with no task, write "spare".'
        return "Put commas between the tasks." if re.search(">|→| then ", item) else None

    @property
    def _load_key(self) -> str:
        return name_key(self.text("Task")).removeprefix("load").strip()

    def _names_a_load(self) -> bool:
        text, context = self.text("Task"), self.context
        is_work = not text or context.floor.tasks.get(text) is not None or name_key(text) in context.groups
        return not is_work and self._load_key in context.loads.by_name

    def _names_the_cost(self) -> bool:
        text, context = self.text("Task"), self.context
        if label_key(text) not in _COST or context.floor.tasks.get(text) is not None:
            return False
        if not context.has_costs:
            raise self._error("Task", "there are no costs to share. Add a Costs sheet, or name tasks.")
        return True

    def _load(self, name_field: str) -> dict[str, Any]:
        loads, key = self.context.loads.by_name, self._load_key
        key = next(iter(loads)) if len(loads) == 1 and key in ("", "any") else key
        if key not in loads:
            column = f"Load {self.text('Task')}".strip()
            hint = suggestion(key, {one: one for one in loads if one}) or " Add it, or name another load."
            raise self._error("Task", f'the Tasks sheet has no column "{column}".{hint}')
        return {"loads": loads[key], name_field: key}

    def _number(self, label: str, is_whole: bool) -> float | None:
        if not self.text(label):
            return None
        cell = self.records.sheet, self.row, self._column(label)
        return number_at(cell, label, 0, whole=is_whole, mark=self.context.decimal_mark)

    def _per(self, kind: type[Rule]) -> str | int | None:
        periods, text = self.context.floor.days.periods, self.text("Per")
        key = re.sub("^(per|each|every|a) ", "", name_key(text))
        unit = "slots" if periods.slots else f"{periods.period}s"
        window = re.fullmatch(
            r"any ([1-9]\d{0,4})(?: (slot|day|week|weekend|month|period)s?(?: running)?)?", key
        )
        if key == "week" and periods.period == "week":
            return "day"
        needs_weeks = key == "week" or kind is Weeks or (window and "week" in (window[2] or ""))
        if needs_weeks and not periods.weekdays and periods.period == "day":
            needs = NeedsWeekdays(text)
            raise with_choices(
                self.records.sheet.error(
                    self.row, self._column("Per"), "the plan's days have no weeks. Which days does it cover?"
                ),
                needs,
            )
        if key == "month" and not periods.dates:
            raise self._error("Per", 'the plan has no dates, and so no months. Set "Start date".')
        if window:
            return self._window(int(window[1]), window[2], kind)
        if key in ("plan", "whole plan"):
            return WHOLE_PLAN if kind is People else None
        if key in (*SPANS, ""):
            return key or None
        if key.startswith("weekend"):
            raise self._error(
                "Per",
                f'{shown(text)} is not a span. Write "week" here, and "every Sat and Sun" under When. '
                'To count weekends, use the rule "weeks".',
            )
        raise self._error(
            "Per",
            f'{shown(text)} is not a span. Write {", ".join(SPANS)}, "any 2 weeks", '
            f'or "any 5" for any 5 {unit} running.',
        )

    def _window(self, count: int, unit: str | None, kind: type[Rule]) -> int:
        """In periods, or for the rule "weeks" in weeks."""
        periods = self.context.floor.days.periods
        lengths = {"period": 1, "slot": 1, periods.period: periods.per_day}
        if periods.period == "day":
            lengths |= dict.fromkeys(
                ("week", "weekend") if kind is Weeks else ["week"], len(periods.working) * periods.per_day
            )
        step = lengths.get("week", 1) if kind is Weeks else 1
        if unit and (unit not in lengths or count * lengths[unit] % step):
            wanted = "week" if kind is Weeks else periods.period
            raise self._error(
                "Per",
                f"{shown(self.text('Per'))} is no whole number of {wanted}s. "
                f'Write it like "any 4 {wanted}s".',
            )
        return count * lengths[unit] // step if unit else count

    def _when(self, kind: type[Rule]) -> list[int] | None:
        periods = self.context.floor.days.periods
        if not (text := self.text("When")):
            return None
        days = self.context.floor.days.read(self.records.sheet, self.row, self._column("When"))
        return [
            *periods.weekly_before(text, self.context.n_past if self.text("Per") or kind is After else 0),
            *days,
        ]

    def _weight(self) -> float | None:
        key = label_key(self.text("Strength"))
        if key in _MUST | _PREFER | {""}:
            return 1.0 if key in _PREFER else None
        if not key.isdecimal():
            raise self._error(
                "Strength",
                f"{shown(self.text('Strength'))} is not a strength. Write must, prefer, "
                "or a weight such as 3.",
            )
        return self._number("Strength", is_whole=False)
