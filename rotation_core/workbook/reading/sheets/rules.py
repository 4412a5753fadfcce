"""The Rules sheet: one rule a row, read as a sentence."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rotation_core.model.timeline import SPANS, SPARE
from rotation_core.rules.company import With
from rotation_core.rules.kinds import KINDS
from rotation_core.rules.load import Load
from rotation_core.rules.order import Order
from rotation_core.rules.rule import FieldError, Rule
from rotation_core.rules.share import Share
from rotation_core.words import listed
from rotation_core.workbook.reading.day_words import NeedsWeekdays, with_choices
from rotation_core.workbook.reading.floor import Floor
from rotation_core.workbook.reading.records import Records, find_records, read_records
from rotation_core.workbook.reading.sheets.workers_and_tasks import items_in, number_at
from rotation_core.workbook.sources.cells import Sheet, label_key, shown, text_of
from rotation_core.workbook.values import vocabulary as words
from rotation_core.workbook.values.names import Names, name_key, suggestion

COLUMNS = ("Who", "Rule", "Task", "At least", "At most", "Per", "When", "With", "Strength")
# A row with one of these as its Strength has no effect.
SWITCHED_OFF = ("off", "example")

_FIELDS = {label: frozenset([label_key(label)]) for label in COLUMNS}
_FIELDS |= {"Who": words.WORKER - {"people"}, "Task": words.set_of("task tasks")}
_FIELDS |= {"At least": words.set_of("atleast min minimum"), "At most": words.set_of("atmost max maximum")}
_COLUMN_OF = {
    "tasks": "Task",
    "at_least": "At least",
    "at_most": "At most",
    "per": "Per",
    "when": "When",
    "weight": "Strength",
}
_EVERYONE = words.set_of("everyone everybody all anyone anybody")
_ALL_WORK = words.set_of("any all anytask alltasks task tasks work")
_MUST, _PREFER = words.set_of("must hard required"), words.set_of("prefer preferred preference wish soft")


def holds_rules(sheet: Sheet) -> bool:
    """As against someone's own sheet of that name, which holds prose."""
    records = find_records(sheet, _FIELDS, "Rule", least=2)
    if records is None:
        return False
    cells = [text_of(sheet.at(row, records.columns["Rule"])) for row in records.rows]
    labels = {label_key(sheet.at(records.header, at)) for at in records.columns.values()}
    if labels & {"atleast", "atmost"} or any(label_key(cell) in KINDS for cell in cells):
        return True
    is_misspelt = any(suggestion(label_key(cell), {one: one for one in KINDS}, 0.75) for cell in cells[:50])
    return len(labels) > 2 and (is_misspelt or not cells or len(labels) > 5)


@dataclass
class RulesSheet:
    """`teams`, `groups` and `loads` are by name, as `name_key` gives it.

    `ahead` gives the past of a share.
    """

    floor: Floor
    teams: dict[str, list[int]]
    groups: dict[str, list[int]]
    loads: dict[str, list[float]]
    ahead: Callable[[str], list[float] | None]
    decimal_mark: str | None
    n_past: int

    def read(self, sheet: Sheet) -> list[Rule]:
        records = read_records(sheet, _FIELDS, "Rule", self.floor.notes)
        rows = (_Row(self, records, row) for row in records.rows)
        return [
            rule
            for row in rows
            if label_key(row.text("Strength")) not in SWITCHED_OFF and (rule := row.rule())
        ]


@dataclass
class _Row:
    context: RulesSheet
    records: Records
    row: int

    def rule(self) -> Rule | None:
        """None if it is only about people or tasks that Skip leaves out."""
        kind, context = self._kind(), self.context
        fields: dict[str, Any] = {
            "who": self._people("Who"),
            "per": self._per(),
            "when": self._when(),
            "weight": self._weight(),
        }
        fields |= {
            name: self._number(_COLUMN_OF[name], is_whole=kind is not Load)
            for name in ("at_least", "at_most")
        }
        fields |= self._load() if kind is Load else self._tasks(kind)
        if kind is With:
            fields["partners"] = self._people("With")
            if not self.text("With"):
                raise self._error("With", 'the rule "with" needs a name or a team under With, or everyone.')
        elif self.text("With"):
            raise self._error("With", f'With has no meaning for the rule "{kind.keyword}". Clear it.')
        if kind is Share:
            fields["name"] = ", ".join(filter(None, map(self.text, ("Who", "Task", "When"))))
            fields["ahead"] = context.ahead(fields["name"])
        if [] in (fields["who"], fields.get("tasks")):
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
            raise self._error(label, f"{label} {error.fault}") from None

    def text(self, label: str) -> str:
        return text_of(self.records.sheet.value(self.row, self.records.columns.get(label)))

    def _column(self, label: str) -> int:
        return self.records.columns.get(label, self.records.columns["Rule"])

    def _error(self, label: str, fault: str) -> Exception:
        return self.records.sheet.error(self.row, self._column(label), fault)

    def _kind(self) -> type[Rule]:
        if (key := label_key(self.text("Rule"))) not in KINDS:
            hint = suggestion(key, {one: one for one in KINDS}) or f" Write {listed(KINDS, last='or')}."
            raise self._error(
                "Rule",
                (f"{shown(self.text('Rule'))} is not a rule." if key else "the rule is missing.") + hint,
            )
        return KINDS[key]

    def _people(self, label: str) -> list[int] | None:
        text, workers = self.text(label), self.context.floor.workers
        if workers.get(text) is None and (not text or label_key(text) in _EVERYONE):
            return None
        return self._members(label, text, workers, self.context.teams, "team")

    def _tasks(self, kind: type[Rule]) -> dict[str, Any]:
        text, tasks = self.text("Task"), self.context.floor.tasks
        each = None if tasks.get(text) is not None else re.match(r"(?i)(each|every)( of)?\b ?", text)
        text = text[each.end() :] if each else text
        if (
            tasks.get(text) is None
            and (not text or label_key(text) in _ALL_WORK)
            and name_key(text) not in self.context.groups
        ):
            if kind is Order:
                raise self._error("Task", 'the rule "order" needs its tasks in order, with commas between.')
            return {"each": bool(each)}
        known = {"any": list(range(len(tasks)))} | ({} if kind is With else {"spare": [SPARE]})
        return {
            "each": bool(each),
            "tasks": self._members("Task", text, tasks, known | self.context.groups, "group"),
        }

    def _members(
        self, label: str, text: str, names: Names, sets: dict[str, list[int]], set_noun: str
    ) -> list[int]:
        found: list[int] = []
        for item in [text] if names.get(text) is not None else items_in(text):
            if (one := names.get(item)) is not None:
                found.append(one)
            elif name_key(item) in sets:
                found += sets[name_key(item)]
            elif hint := not names.likely(item) and suggestion(name_key(item), {key: key for key in sets}):
                raise self._error(label, f"there is no {names.kind} or {set_noun} {shown(item)}.{hint}")
            elif not names.is_left_out(item):
                raise names.unknown(self.records.sheet, self.row, self._column(label), item)
        return found

    def _load(self) -> dict[str, Any]:
        loads, key = self.context.loads, name_key(self.text("Task")).removeprefix("load").strip()
        key = next(iter(loads)) if len(loads) == 1 and key in ("", "any") else key
        if key not in loads:
            column = f"Load {self.text('Task')}".strip()
            hint = suggestion(key, {one: one for one in loads if one}) or " Add it, or name another load."
            raise self._error("Task", f'the Tasks sheet has no column "{column}".{hint}')
        return {"loads": loads[key], "name": key}

    def _number(self, label: str, is_whole: bool) -> float | None:
        if not self.text(label):
            return None
        cell = self.records.sheet, self.row, self._column(label)
        return number_at(cell, label, 0, whole=is_whole, mark=self.context.decimal_mark)

    def _per(self) -> str | int | None:
        periods, text = self.context.floor.days.periods, self.text("Per")
        key = re.sub("^(per|each|every|a) ", "", name_key(text))
        unit = "slots" if periods.slots else f"{periods.period}s"
        if window := re.fullmatch(rf"any ([1-9]\d{{0,4}})(?: (?:{unit}|periods)(?: running)?)?", key):
            return int(window[1])
        if key == "week" and periods.period == "week":
            return "day"
        if key == "week" and not periods.weekdays and periods.period == "day":
            needs = NeedsWeekdays(text)
            raise with_choices(
                self.records.sheet.error(
                    self.row, self._column("Per"), "the plan's days have no weeks. Which days does it cover?"
                ),
                needs,
            )
        if key == "month" and not periods.dates:
            raise self._error("Per", 'the plan has no dates, and so no months. Set "Start date".')
        if key in (*SPANS, "", "plan", "whole plan"):
            return key if key in SPANS else None
        raise self._error(
            "Per",
            f'{shown(text)} is not a span. Write {", ".join(SPANS)}, or "any 5" for any 5 {unit} running.',
        )

    def _when(self) -> list[int] | None:
        periods = self.context.floor.days.periods
        if not (text := self.text("When")):
            return None
        days = periods.read(self.records.sheet, self.row, self._column("When"))
        return [*periods.weekly_before(text, self.context.n_past if self.text("Per") else 0), *days]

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
