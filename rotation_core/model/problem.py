"""The floor to be planned: who, what, when, and at what cost."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rotation_core.errors import InputError
from rotation_core.model.arrays import (
    NO_TASK,
    Bools,
    Duty,
    Floats,
    Ints,
    as_bools,
    as_flag,
    as_floats,
    as_ints,
    as_whole,
    frozen,
    is_list,
    require_shape,
    total,
)
from rotation_core.model.calendar import Calendar
from rotation_core.model.labels import is_pandas, labels_of, matched
from rotation_core.model.sizes import require_size
from rotation_core.model.totals import Totals, totals_of

LARGEST_COST = 1e100
LEAST_SHARE, MOST_SHARE = 0.05, 20


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """Workers, tasks and days. Each day fills min(people present, places) places.

    Args:
        costs: workers × tasks, or workers × tasks × days. None or NaN bars a pair. A DataFrame gives the
            names too, and other pandas tables are matched to them by label.
        days: a count, or a list of labels.
        workers, tasks: names.
        maximize: the table holds scores, and higher is better.
        absent: workers × days, true where away.
        headcount: places per task, or tasks × days. 0 closes a task.
        priority: a rank per task. When people are short, rank 1 is filled first.
        pinned: (worker, day, task) index triples that must hold.
        history: workers × past days of task indices or -1, oldest first.
        allow_gaps: a place stays empty where skills, absences, pins or a must leave nobody for it.
        min_headcount: as headcount, the fewest that a task must have; None where it has no such number.
            The places above it are optional.
        calendar: a `Calendar`, for rules per day, week, month or shift.
        past_absent: workers × past days, true where away.
        totals: `Totals` of all past periods, for fairness. By default, those of the history.
        open_start: the work was already under way. With no history, a run in the first period may be short.
        learning: (worker, task) index pairs. Where not qualified, the worker may be an extra on the task:
            beside someone who is, and filling no place.
        on_top: a flag per task. Such a task may be held beside any other in the same period.
        past_further: (worker, past day, task) index triples: the duties that `history` has no room for.
        shares: a number per worker. 2 is twice the usual turns, and 0.5 half.

    >>> Problem([[10, 20], [30, 40]], days=7)
    Problem(2 workers, 2 tasks, 7 days)
    """

    costs: Floats
    days: tuple[str, ...]
    workers: tuple[str, ...]
    tasks: tuple[str, ...]
    maximize: bool
    absent: Bools
    headcount: Ints
    priority: Floats
    pinned: tuple[Duty, ...]
    history: Ints
    allow_gaps: bool
    min_headcount: Floats
    calendar: Calendar
    past_absent: Bools
    totals: Totals | None
    open_start: bool
    learning: tuple[tuple[int, int], ...]
    on_top: Bools
    past_further: tuple[Duty, ...]
    shares: Floats

    def __init__(
        self,
        costs: Any,
        days: int | Iterable[object],
        *,
        workers: Iterable[object] | None = None,
        tasks: Iterable[object] | None = None,
        maximize: bool = False,
        absent: Any = None,
        headcount: Any = None,
        priority: Any = None,
        pinned: Any = None,
        history: Any = None,
        allow_gaps: bool = False,
        min_headcount: Any = None,
        calendar: Calendar | None = None,
        past_absent: Any = None,
        totals: Totals | None = None,
        open_start: bool = False,
        learning: Any = None,
        on_top: Any = None,
        past_further: Any = None,
        shares: Any = None,
    ) -> None:
        table = _costs(costs)
        n_workers, n_tasks = table.shape[:2]
        names, people = _axis(workers, costs, 0, n_workers, "Worker")
        task_names, jobs = _axis(tasks, costs, 1, n_tasks, "Task")
        labels = tuple(map(str, days)) if isinstance(days, Iterable) and is_list(days) else None
        if is_pandas(costs):
            table = _costs(matched(costs, "costs", people, jobs))
        absent, shares = matched(absent, "absent", people, labels), matched(shares, "shares", people)
        past_absent = matched(past_absent, "past_absent", people, [None, *labels_of(history)][-1])
        history = _by_index(matched(history, "history", people, None), task_names)
        headcount = matched(headcount, "headcount", jobs, labels)
        min_headcount = matched(min_headcount, "min_headcount", jobs, labels)
        priority, on_top = matched(priority, "priority", jobs), matched(on_top, "on_top", jobs)
        n_days = as_whole(days if labels is None else len(labels), "days", 1)
        require_size(n_workers, n_tasks, n_days, dated_costs=table.ndim == 3)
        if table.ndim == 3:
            require_shape(table, (n_workers, n_tasks, n_days), "costs", "workers × tasks × days")
        away = as_bools(np.zeros((n_workers, n_days)) if absent is None else absent, "absent")
        require_shape(away, (n_workers, n_days), "absent", "workers × days")
        past = as_assignment(history, "history", n_workers, n_tasks)
        places = _headcount(headcount, n_tasks, n_days)
        was_away = as_bools(np.zeros(past.shape) if past_absent is None else past_absent, "past_absent")
        require_shape(was_away, past.shape, "past_absent", "workers × past days")
        if not isinstance(calendar, Calendar | None) or not isinstance(totals, Totals | None):
            raise InputError("calendar must be a Calendar, and totals must be Totals.")
        if calendar:
            calendar.require_fit(n_workers, n_days)
        if totals:
            require_shape(totals.on_task, (n_workers, n_tasks), "totals", "workers × tasks")
        is_on_top = as_bools(np.zeros(n_tasks) if on_top is None else on_top, "on_top")
        require_shape(is_on_top, (n_tasks,), "on_top", "one flag per task")
        vars(self).update(
            costs=table,
            days=labels or tuple(f"Day {day + 1}" for day in range(n_days)),
            workers=names,
            tasks=task_names,
            maximize=as_flag(maximize, "maximize"),
            absent=away,
            headcount=places,
            priority=_priority(priority, n_tasks),
            pinned=as_duties(pinned, "pinned", n_workers, n_tasks, n_days),
            history=past,
            allow_gaps=as_flag(allow_gaps, "allow_gaps"),
            min_headcount=_min_headcount(min_headcount, places),
            calendar=calendar or Calendar(),
            past_absent=was_away,
            totals=totals,
            open_start=as_flag(open_start, "open_start"),
            learning=_index_tuples(learning, "learning", worker=n_workers, task=n_tasks),
            on_top=is_on_top,
            past_further=as_duties(past_further, "past_further", n_workers, n_tasks, past.shape[1]),
            shares=_shares(shares, n_workers),
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of workers, tasks and days."""
        return len(self.workers), len(self.tasks), len(self.days)

    @property
    def unit(self) -> str:
        """What a period is called."""
        return "slot" if self.calendar.has_slots else self.calendar.period

    def __repr__(self) -> str:
        return "Problem({} workers, {} tasks, {} days)".format(*self.shape)


def changed(problem: Problem, **fields: Any) -> Problem:
    if "history" in fields:
        fields = {"past_absent": None, "past_further": None} | fields
    return Problem(**(vars(problem) | fields))


def from_day(problem: Problem, first_day: int) -> Problem:
    """The days from `first_day` on, with no past and no calendar."""
    if not first_day:
        return problem
    by_day = ("absent", "headcount", "min_headcount", *(["costs"] if problem.costs.ndim == 3 else []))
    return changed(
        problem,
        **{name: getattr(problem, name)[..., first_day:] for name in by_day},
        days=problem.days[first_day:],
        pinned=[(worker, day - first_day, task) for worker, day, task in problem.pinned if day >= first_day],
        history=None,
        calendar=None,
        open_start=False,
    )


def totals_before(problem: Problem) -> Totals:
    return problem.totals or totals_of(
        problem.history, problem.past_absent, ever_allowed(problem), problem.past_further
    )


def totals_after(
    problem: Problem, worked: Ints, days: Ints | None = None, further: Iterable[Duty] = ()
) -> Totals:
    """The past, and the plan's first periods as `worked` has them: all of those, or only `days`."""
    allowed, days = ~np.isnan(problem.costs), np.arange(worked.shape[1]) if days is None else days
    allowed = allowed if allowed.ndim == 2 else allowed[:, :, days]
    return totals_before(problem) + totals_of(
        worked[:, days], problem.absent[:, days], allowed, (duty for duty in further if duty[1] in days)
    )


def needed(problem: Problem) -> Ints:
    """Tasks × days: a task with fewer people than this is called unstaffed."""
    return np.where(np.isnan(problem.min_headcount), problem.headcount, problem.min_headcount).astype(
        np.int64
    )


def costs_on(problem: Problem, day: int) -> Floats:
    return problem.costs if problem.costs.ndim == 2 else problem.costs[:, :, day]


def ever_allowed(problem: Problem) -> Bools:
    """Workers × tasks: the pairs that are allowed on at least one day."""
    allowed = ~np.isnan(problem.costs)
    return allowed if allowed.ndim == 2 else np.asarray(allowed.any(axis=2))


def cell_costs(problem: Problem, assignment: Ints) -> Floats:
    """Workers × days: 0 without a task or as an extra, NaN on a barred task."""
    is_free = (assignment == NO_TASK) | extras_in(problem, assignment)
    return np.where(is_free, 0.0, _costs_of(problem, assignment))


def _costs_of(problem: Problem, assignment: Ints) -> Floats:
    workers, days = np.arange(len(assignment))[:, None], np.arange(assignment.shape[1])
    where = (workers, assignment) if problem.costs.ndim == 2 else (workers, assignment, days)
    return np.asarray(problem.costs[where])


def extras_in(problem: Problem, assignment: Ints) -> Bools:
    """Workers × days: where a learner is on a task that they are not qualified for."""
    found = np.zeros(assignment.shape, bool)
    for worker, task in problem.learning:
        found[worker] |= assignment[worker] == task
    return found & np.isnan(_costs_of(problem, assignment)) if problem.learning else found


def without_extras(problem: Problem, assignment: Ints) -> Ints:
    return np.where(extras_in(problem, assignment), NO_TASK, assignment)


def daily_costs(problem: Problem, assignment: Ints, further: Iterable[Duty] = ()) -> Floats:
    days = cell_costs(problem, assignment).T.tolist()
    for worker, day, task in further:
        days[day].append(costs_on(problem, day)[worker, task])
    return np.array([total(day) for day in days])


def has_equal_costs(problem: Problem) -> bool:
    allowed = problem.costs[~np.isnan(problem.costs)]
    return bool((allowed == allowed[:1]).all())


def as_assignment(value: Any, name: str, n_workers: int, n_tasks: int, n_days: int | None = None) -> Ints:
    table = as_floats([] if value is None else value, name)
    if table.size == 0 and n_days is None:
        return frozen(np.empty((n_workers, 0), np.int64))
    width = n_days or (table.shape[-1] if table.ndim else 1)
    require_shape(table, (n_workers, width), name, "workers × days")
    indices = as_ints(np.where(np.isnan(table), NO_TASK, table), name, NO_TASK)
    if indices.max() >= n_tasks:
        raise InputError(f"{name} must hold task indices up to {n_tasks - 1}, or -1; it has {indices.max()}.")
    return indices


def as_duties(given: Any, name: str, n_workers: int, n_tasks: int, n_days: int) -> tuple[Duty, ...]:
    triples = _index_tuples(given, name, worker=n_workers, day=n_days, task=n_tasks)
    return tuple((worker, day, task) for worker, day, task in triples)


def _costs(costs: Any) -> Floats:
    table = as_floats(costs, "costs")
    if table.ndim not in (2, 3) or table.size == 0:
        raise InputError("costs must be a table with a row for each worker and a column for each task.")
    if (np.abs(table) > LARGEST_COST).any():
        raise InputError("costs must be finite and at most 1e100. To bar a pair, use None or NaN.")
    return table


def _axis(
    given: Iterable[object] | None, costs: Any, axis: int, count: int, kind: str
) -> tuple[tuple[str, ...], tuple[str, ...] | None]:
    """The names, and the labels by which other tables are matched. The two differ where `given` renames."""
    own = labels_of(costs)[axis] if is_pandas(costs) else None
    # A frame may repeat a label, as an array may have no names at all.
    own = own if own and len(set(own)) == len(own) else None
    names = _names(own if given is None else given, count, kind)
    if own and set(own) != set(names):
        return names, tuple(own)
    return names, None if given is None and not own else names


def names_to_match(problem: Problem) -> tuple[tuple[str, ...] | None, ...]:
    """Of the workers, tasks and days. None for those that were never named."""
    axes = zip((problem.workers, problem.tasks, problem.days), ("Worker", "Task", "Day"), strict=True)
    return tuple(None if names == _names(None, len(names), kind) else names for names, kind in axes)


def as_schedule(problem: Problem, value: Any, name: str) -> Ints:
    workers, _, days = names_to_match(problem)
    return as_assignment(_by_index(matched(value, name, workers, days), problem.tasks), name, *problem.shape)


def _by_index(table: Any, tasks: tuple[str, ...]) -> Any:
    """A frame may name its tasks, as `Schedule.to_frame` does."""
    if not is_pandas(table):
        return table
    index = {name: at for at, name in enumerate(tasks)}
    cells = np.where(table.isna().to_numpy(), NO_TASK, table.to_numpy(object))
    return np.frompyfunc(lambda cell: index.get(cell, cell) if isinstance(cell, str) else cell, 1, 1)(cells)


def _names(given: Iterable[object] | None, count: int, kind: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{kind} {index + 1}" for index in range(count))
    names = tuple(map(str, given)) if is_list(given) else ()
    if len(names) != count:
        raise InputError(f"{kind.lower()}s must be a list of {count} names, to match costs.")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{kind.lower()}s has {name!r} {times} times. Give each its own name.")
    return names


def _headcount(given: Any, n_tasks: int, n_days: int) -> Ints:
    places = as_ints(1 if given is None else given, "headcount", 0)
    if places.ndim == 1:
        require_shape(places, (n_tasks,), "headcount", "one number per task")
        places = places[:, None]
    elif places.ndim:
        require_shape(places, (n_tasks, n_days), "headcount", "tasks × days")
    return np.broadcast_to(places, (n_tasks, n_days))


def _min_headcount(given: Any, places: Ints) -> Floats:
    least = as_floats(given, "min_headcount")
    if np.isnan(least).all():
        return np.broadcast_to(np.nan, places.shape)
    whole = _headcount(np.nan_to_num(least), *places.shape)
    is_given = np.broadcast_to(~np.isnan(least[:, None] if least.ndim == 1 else least), places.shape)
    return frozen(np.where(is_given, np.minimum(whole, places), np.nan))


def _priority(given: Any, n_tasks: int) -> Floats:
    ranks = as_floats(np.ones(n_tasks) if given is None else given, "priority")
    require_shape(ranks, (n_tasks,), "priority", "one rank per task")
    return frozen(np.where(np.isnan(ranks), np.inf, ranks))


def _shares(given: Any, n_workers: int) -> Floats:
    shares = as_floats(np.ones(n_workers) if given is None else given, "shares")
    require_shape(shares, (n_workers,), "shares", "one number per worker")
    if ((shares < LEAST_SHARE) | (shares > MOST_SHARE)).any():
        raise InputError(f"shares must each be from {LEAST_SHARE} to {MOST_SHARE}.")
    return frozen(np.nan_to_num(shares, nan=1))


def _index_tuples(given: Any, name: str, **sizes: int) -> tuple[tuple[int, ...], ...]:
    table = as_ints(list(given) if is_list(given) else [] if given is None else given, name, 0)
    if table.size == 0:
        return ()
    limits = tuple(sizes.values())
    if table.ndim != 2 or table.shape[1] != len(sizes) or (table >= limits).any():
        raise InputError(f"{name} must be a list of ({', '.join(sizes)}) indices, each below {limits}.")
    return tuple(dict.fromkeys(map(tuple, table.tolist())))
