"""All that a schedule is asked for: limits in short form, rows of rules, and how to be fair."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import as_bools, as_flag, as_number, as_whole, is_list
from rotation_core.model.labels import Labelled, is_pandas, matched
from rotation_core.model.problem import Problem, has_equal_costs, names_to_match
from rotation_core.options import AS_BEFORE, CYCLES, PARTNERS, TURNS
from rotation_core.rules.load import Load, as_loads
from rotation_core.rules.rule import Rule
from rotation_core.words import listed, number

PerWorker = int | Sequence[int | None] | None

# The name that messages and the Settings sheet give each rule.
LABELS = {
    "days_of_rotation": "DAYS-OF-ROTN",
    "max_consecutive": "B_m",
    "max_total": "T_m",
    "max_per_shift": "Max per shift",
    "min_consecutive": "Min time on a task",
    "max_rotations": "Max rotations",
    "max_load": "Max load",
    "most_at_once": "Most at once",
    "permitted": "the permitted moves",
}

LOWEST = "lowest"
_CHOICES = {"turns": TURNS, "mix_partners": PARTNERS, "cycle": CYCLES}

_LEAST = {
    "days_of_rotation": 0,
    "max_consecutive": 1,
    "max_total": 0,
    "max_per_shift": 1,
    "min_consecutive": 1,
    "max_rotations": 0,
    "shift_length": 1,
    "draw": 0,
    "most_at_once": 1,
}
_PER_WORKER = ("max_consecutive", "max_total")


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Limits that a schedule must keep. None means no limit, and any may be combined.

    Args:
        days_of_rotation: after a task, not that task again for this many days (Model 2).
        max_consecutive: most days running on one task (B_m); one value, or one per worker.
        max_total: most days in all on one task (q or T_m); one value, or one per worker.
        fair: of the cheapest schedules take the most even. None: on where all costs are equal.
        max_per_shift: most periods on one task within a shift.
        min_consecutive: a run on a task lasts this long, unless an absence or the last day ends it.
        permitted: tasks × tasks; false at [a][b] bars b on the day right after a. Staying on a
            task is no move, so the diagonal is not read: to bar staying, use `max_consecutive` or `After`.
        max_rotations: most changes of task from one day to the next, per worker and shift.
        load, max_load: a number per task, and the most that one worker may sum in a shift, or "lowest".
            For several loads under the one limit, `load` is a dict of them by name.
        shift_length: periods in a shift. By default a day's slots, or else all the periods.
        rows: further rules, such as `Total` and `Running`, as musts or preferences.
        turns: "by presence" (the default), "equal", or "as before" for each person's share of the past.
        mix_partners: "task" (the default), "day" or "no": who counts as working together.
        draw: a whole number that picks among equally good schedules.
        most_at_once: where tasks are on top, the most duties for one worker in a period. By default 2.
        few_visits: duties on top go to those who have one already, not to those who are free.
        cycle: every rule holds across the plan's end. With "repeat" each row joins its own start, and with
            "roll" the start of the next worker's.
    """

    days_of_rotation: int | None = None
    max_consecutive: PerWorker = None
    max_total: PerWorker = None
    fair: bool | None = None
    max_per_shift: int | None = None
    min_consecutive: int | None = None
    permitted: Sequence[Sequence[bool]] | None = None
    max_rotations: int | None = None
    load: Sequence[float] | Mapping[str, Sequence[float]] | None = None
    max_load: float | str | None = None
    shift_length: int | None = None
    rows: Sequence[Rule] = ()
    turns: str | None = None
    mix_partners: str | None = None
    draw: int | None = None
    most_at_once: int | None = None
    few_visits: bool | None = None
    cycle: str | None = None

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if value is not None:
                object.__setattr__(self, name, _validated(name, value))
        if self.max_load is not None and self.load is None:
            raise InputError("max_load needs load: a number for each task.")


class _NamedLoads(dict[str, tuple[float, ...]]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))


def shift_loads(rules: Rules, at_most: float = 0) -> list[Load]:
    """Max load, written out for each load."""
    named = rules.load if isinstance(rules.load, Mapping) else {"": rules.load} if rules.load else {}
    return [Load(loads=loads, name=name, at_most=at_most, per="shift") for name, loads in named.items()]


def _validated(name: str, value: Any) -> object:
    if name == "load" and isinstance(value, Mapping) and value and all(map(is_list, value.values())):
        return _NamedLoads({str(key): as_loads(loads, name) for key, loads in value.items()})
    if isinstance(value, Mapping | Set):
        raise InputError(f"{name} must be one value, or a list in order, not a {type(value).__name__}.")
    if name in _PER_WORKER and is_list(value):
        own = np.where(value.isna(), None, value.astype(object)) if is_pandas(value) else value
        return Labelled.like(
            value, (None if one is None else as_whole(one, name, _LEAST[name]) for one in own)
        )
    if name in _LEAST:
        return as_whole(value, name, _LEAST[name])
    if name == "rows":
        rows = tuple(value) if is_list(value) else (None,)
        if not all(isinstance(row, Rule) for row in rows):
            raise InputError("rows must be a list of rules, such as Total or Running.")
        return rows
    if name in _CHOICES:
        if value not in _CHOICES[name]:
            raise InputError(f"{name} must be {listed(map(repr, _CHOICES[name]), last='or')}, not {value!r}.")
        return value
    if name == "max_load" and isinstance(value, str) and value == LOWEST:
        return value
    if name in ("fair", "few_visits"):
        return as_flag(value, name)
    if name == "permitted":
        moves = as_bools(value, name)
        if moves.ndim != 2 or moves.shape[0] != moves.shape[1]:
            raise InputError("permitted must be a square table, tasks × tasks.")
        return Labelled.like(value, map(tuple, moves.tolist()))
    if name == "load":
        return as_loads(value, name)
    if as_number(value, name) < 0:
        raise InputError(f"{name} must be 0 or more, not {value!r}.")
    return float(value)


def fitted(problem: Problem, rules: Rules | None) -> Rules:
    """The rules, once their lists are known to match the problem."""
    rules = Rules() if rules is None else rules
    if not isinstance(problem, Problem) or not isinstance(rules, Rules):
        raise InputError("Pass a Problem, then its Rules.")
    for names, each, count in (
        (_PER_WORKER, "worker", len(problem.workers)),
        (("permitted", "load"), "task", len(problem.tasks)),
    ):
        for name in names:
            value = getattr(rules, name)
            for one in value.values() if isinstance(value, Mapping) else [value]:
                if isinstance(one, tuple) and len(one) != count:
                    raise InputError(f"{name} must have one entry per {each} ({count}), not {len(one)}.")
    workers, tasks, _ = names_to_match(problem)
    lists = {name: matched(getattr(rules, name), name, workers) for name in _PER_WORKER}
    lists["permitted"] = matched(rules.permitted, "permitted", tasks, tasks)
    if isinstance(rules.load, Mapping):
        lists["load"] = {key: matched(loads, "load", tasks) for key, loads in rules.load.items()}
    else:
        lists["load"] = matched(rules.load, "load", tasks)
    return replace(rules, rows=[row.fitted(problem) for row in rules.rows or ()], **lists)


def is_to_be_fair(problem: Problem, rules: Rules) -> bool:
    """Whether turns are to be evened. In a rolling pattern they are even by themselves."""
    if rules.fair is not None:
        return rules.fair
    return has_own_shares(problem, rules) or (has_equal_costs(problem) and rules.cycle != "roll")


def has_own_shares(problem: Problem, rules: Rules) -> bool:
    return rules.turns == AS_BEFORE or bool((problem.shares != 1).any())


def with_rule(rules: Rules, name: str, value: Any) -> Rules:
    return replace(rules, **{name: value})


def rules_in_force(rules: Rules) -> list[str]:
    return [name for name in LABELS if getattr(rules, name) is not None]


def described(rules: Rules, name: str) -> str:
    value = getattr(rules, name)
    if name == "permitted":
        return LABELS[name]
    return (
        f"each worker's {LABELS[name]}"
        if isinstance(value, tuple)
        else f"{LABELS[name]} = {value if value == LOWEST else number(value)}"
    )


def row_label(rules: Rules, row: int) -> str:
    return rules.rows[row].label or f"rule {row + 1}"
